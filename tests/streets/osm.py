"""Small OpenStreetMap files, random towns, and walks on them by brute force. Nothing here uses the engine.

A point is (lat, lon). `Town.at(east, north)` gives the one that is so many metres from the town's centre.
"""

import bz2
import gzip
import heapq
import math
from collections import defaultdict
from itertools import pairwise
from xml.sax.saxutils import quoteattr

import osmium

RADIUS = 6_371_000.0
DEGREE = RADIUS * math.pi / 180
LONGEST_STUB, ADJACENT, ISLAND, BORDER = 500, 15, 1000, 100
# The stages of a walk: on private ways before any public one, on public ways, and on private ways after those.
BEFORE, PUBLIC, AFTER = range(3)


class Town:
    """Nodes, ways and relations. In the name of a tag, `__` stands for a colon."""

    def __init__(self, centre=(50.0, 10.0), bounds=None):
        self.centre, self.bounds = centre, bounds  # the bounds are a south-west and a north-east point
        self.nodes, self.node_tags, self.ways, self.relations = {}, {}, {}, {}
        self._ids, self._networks = {}, {}

    def at(self, east, north):
        lat, lon = self.centre
        return round(lat + north / DEGREE, 7), round(lon + east / DEGREE / math.cos(math.radians(lat)), 7)

    def node(self, east, north, **tags):
        """The id of the node at this place, which is made if there is none."""
        node = self._ids.setdefault(self.at(east, north), len(self._ids) + 1)
        self.nodes[node] = self.at(east, north)
        self.node_tags.setdefault(node, {}).update(_tags(tags))
        return node

    def way(self, *places, **tags):
        """A way through places given as (east, north). Ways that share a place are connected."""
        self._networks.clear()
        way = max(self.ways, default=0) + 1
        self.ways[way] = [self.node(*place) for place in places], _tags(tags)
        return way

    def box(self, west, south, east, north, **tags):
        """A closed way, anticlockwise."""
        return self.way((west, south), (east, south), (east, north), (west, north), (west, south), **tags)

    def multipolygon(self, outer, inner=(), **tags):
        members = [(way, "outer") for way in outer] + [(way, "inner") for way in inner]
        self.relation([("way", *member) for member in members], type="multipolygon", **tags)

    def relation(self, members, **tags):
        """Each member is its kind, its id and its role."""
        self.relations[len(self.relations) + 1] = members, _tags(tags)

    def xml(self, order=("node", "way", "relation")):
        elements = defaultdict(list)

        def add(kind, number, attributes, children, tags):
            children = [*children, *(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items())]
            elements[kind].append(f'<{kind} id="{number}"{attributes}>{"".join(children)}</{kind}>')

        for node, (lat, lon) in self.nodes.items():
            add("node", node, f' lat="{lat:.7f}" lon="{lon:.7f}"', [], self.node_tags[node])
        for way, (nodes, tags) in self.ways.items():
            add("way", way, "", [f'<nd ref="{node}"/>' for node in nodes], tags)
        for relation, (members, tags) in self.relations.items():
            add("relation", relation, "", ['<member type="{}" ref="{}" role="{}"/>'.format(*m) for m in members], tags)
        lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
        if self.bounds:
            (south, west), (north, east) = self.bounds
            lines.append(f'<bounds minlat="{south}" minlon="{west}" maxlat="{north}" maxlon="{east}"/>')
        return "\n".join([*lines, *(line for kind in order for line in elements[kind]), "</osm>"]).encode()

    def write(self, path):
        """Save as .osm, .osm.gz, .osm.bz2 or .osm.pbf, by the name. Returns the path."""
        if path.suffix == ".pbf":
            source = osmium.io.FileBuffer(self.xml(), "osm")
            with (
                osmium.io.Reader(source) as reader,
                osmium.SimpleWriter(path, header=reader.header(), overwrite=True) as writer,
            ):
                osmium.apply(reader, writer)
        else:
            path.write_bytes({".gz": gzip.compress, ".bz2": bz2.compress}.get(path.suffix, bytes)(self.xml()))
        return path


def _tags(tags):
    return {key.replace("__", ":"): str(value) for key, value in tags.items()}


def random_town(rng, centre=(50.0, 10.0), size=2000):
    """A crooked grid `size` metres across, drawn with a `random.Random`.

    A river runs from south to north, with two or three bridges, one of them stepped, and a motorway over it. Some
    streets are missing, private or steps, and some footpaths are connected to nothing.
    """
    town, count = Town(centre), max(4, min(12, round(size / 160)))
    block = size / count
    grid = {
        (i, j): tuple((n + rng.uniform(-0.2, 0.2)) * block - size / 2 for n in (i, j))
        for i in range(count + 1)
        for j in range(count + 1)
    }
    bank = rng.randrange(1, count - 1)
    stepped, motorway, *bridges = rng.sample(range(count + 1), rng.randint(3, 4))
    kinds = [{"highway": "residential"}] * 12 + [
        {"highway": "steps"},
        {"highway": "steps", "ramp__wheelchair": "yes"},
        {"highway": "path", "wheelchair": "no"},
        {"highway": "service", "access": "private"},
        {"highway": "service", "access": "private", "foot": "yes"},
        {"highway": "primary", "foot": "no"},
        {"barrier": "fence"},
    ]
    for (i, j), start in grid.items():
        for end in (grid.get((i + 1, j)), grid.get((i, j + 1))):
            if end is None:
                continue
            bend = tuple((a + b) / 2 + rng.uniform(-0.1, 0.1) * block for a, b in zip(start, end, strict=True))
            if i != bank or end != grid[i + 1, j]:
                town.way(start, bend, end, **rng.choice(kinds))
            elif j in (stepped, motorway, *bridges):
                town.way(start, end, highway={stepped: "steps", motorway: "motorway"}.get(j, "primary"), bridge="yes")
    river = (bank + 0.5) * block - size / 2
    town.box(river - block / 5, -size, river + block / 5, size, natural="water", water="river")
    for _ in range(3):
        east, north = (rng.uniform(-size / 2, size / 2) for _ in range(2))
        town.way((east, north), (east + 20, north + 30), highway="footway")
    return town


def straight_metres(a, b):
    (phi1, lam1), (phi2, lam2) = (map(math.radians, point) for point in (a, b))
    chord = math.sin((phi2 - phi1) / 2) ** 2 + math.cos(phi1) * math.cos(phi2) * math.sin((lam2 - lam1) / 2) ** 2
    return 2 * RADIUS * math.asin(math.sqrt(chord))


def walk_metres(town, a, b, step_free=False):
    """The length of the walk, or infinity if there is none. The engine's is within a few centimetres of it."""
    network = _network(town, step_free)
    start, goal = network.join(a), network.join(b)
    if start is None or goal is None:
        is_wet = network.covers(a) and network.covers(b) and network.shores_crossed(a, b) > 1
        return math.inf if is_wet else straight_metres(a, b)
    if straight_metres(a, b) <= ADJACENT:
        return straight_metres(a, b)
    (segment, foot), (last, last_foot) = start, goal
    stage = BEFORE if segment in network.private else PUBLIC
    ways = [
        straight_metres(foot, town.nodes[u]) + metres + straight_metres(town.nodes[v], last_foot)
        for u in segment
        for (v, reached), metres in network.lengths(u, stage).items()
        if v in last and (reached != AFTER or last in network.private)
    ]
    if segment == last:
        ways.append(straight_metres(foot, last_foot))
    return straight_metres(a, foot) + min(ways, default=math.inf) + straight_metres(last_foot, b)


def is_straight(town, a, b, step_free=False):
    """Whether either end is beyond the reach of the streets."""
    return any(_network(town, step_free).join(point) is None for point in (a, b))


def public_segments(town, step_free=False):
    """The pairs of nodes between which a point may join a public way."""
    network = _network(town, step_free)
    return [segment for segment in network.segments if segment not in network.private]


def lies_on_a_public_way(town, point, step_free=False):
    network = _network(town, step_free)
    joint = network.join(point)
    return joint is not None and joint[0] not in network.private and straight_metres(point, joint[1]) < 0.1


def _network(town, step_free):
    if step_free not in town._networks:
        town._networks[step_free] = _BruteNetwork(town, step_free)
    return town._networks[step_free]


def _may_walk(tags, step_free):
    if tags.get("highway") in (None, "motorway", "motorway_link", "raceway", "bus_guideway", "construction"):
        return False
    if tags.get("foot") == "no" or ("foot" not in tags and tags.get("access") == "no"):
        return False
    has_steps = tags["highway"] == "steps" and "yes" not in (tags.get("ramp:wheelchair"), tags.get("wheelchair"))
    return not (step_free and (has_steps or tags.get("wheelchair") == "no"))


def _sets(segments):
    """For each segment: the lowest node of its connected set, and the length of that set."""
    root = {node: node for segment in segments for node in segment}
    while apart := [(u, v) for u, v in segments if root[u] != root[v]]:
        for u, v in apart:
            root[u] = root[v] = min(root[u], root[v])
    lengths = defaultdict(float)
    for (u, _), metres in segments.items():
        lengths[root[u]] += metres
    return {segment: (root[segment[0]], lengths[root[segment[0]]]) for segment in segments}


def _on_small_islands(segments):
    sets = _sets(segments)
    least = min(ISLAND, max(length for _, length in sets.values()) / 10)
    return {segment for segment, (_, length) in sets.items() if length < least}


class _BruteNetwork:
    """It knows private ways, bridges and lakes, but no gates, squares or one-way passages."""

    def __init__(self, town, step_free):
        self.town, self.neighbours, self._lengths, self._joins = town, defaultdict(list), {}, {}
        every = {pair: tags for nodes, tags in town.ways.values() for pair in pairwise(nodes)}
        self.tags = {pair: tags for pair, tags in every.items() if all(map(town.nodes.get, pair))}
        self.shores = [pair for pair, tags in self.tags.items() if tags.get("natural") == "water"]
        on_foot, self.usable = (
            {
                pair: straight_metres(*map(town.nodes.get, pair))
                for pair, tags in self.tags.items()
                if _may_walk(tags, by)
            }
            for by in (False, step_free)
        )
        self.private = {
            pair
            for pair in on_foot
            if (self.tags[pair].get("access"), self.tags[pair].get("foot")) == ("private", None)
        }
        whole, public = _sets(on_foot), _sets({pair: on_foot[pair] for pair in on_foot.keys() - self.private})
        longest = defaultdict(float)
        for pair, (_, length) in public.items():
            longest[whole[pair][0]] = max(longest[whole[pair][0]], length)
        for pair, (_, length) in public.items():
            if length < min(longest[whole[pair][0]], max(ISLAND, longest[whole[pair][0]] / 10)):
                self.private.add(pair)
        for (u, v), metres in self.usable.items():
            self.neighbours[u].append((v, metres, (u, v) in self.private))
            self.neighbours[v].append((u, metres, (u, v) in self.private))
        public = {pair: metres for pair, metres in self.usable.items() if pair not in self.private}
        islands = _on_small_islands({pair: public.get(pair, 0) for pair in self.usable}) | _on_small_islands(public)
        self.segments = [segment for segment in self.usable if segment not in islands]

    def lengths(self, source, stage):
        """By node and stage."""
        if (source, stage) not in self._lengths:
            found, heap = {}, [(0.0, source, stage)]
            while heap:
                metres, node, at = heapq.heappop(heap)
                if (node, at) not in found:
                    found[node, at] = metres
                    for other, step, is_private in self.neighbours[node]:
                        if is_private or at != AFTER:
                            after = PUBLIC if not is_private else BEFORE if at == BEFORE else AFTER
                            heapq.heappush(heap, (metres + step, other, after))
            self._lengths[source, stage] = found
        return self._lengths[source, stage]

    def covers(self, point):
        low, high = self.town.bounds or ((-90, -180), (90, 180))
        edges = (min(max(point[0], low[0]), high[0]), point[1]), (point[0], min(max(point[1], low[1]), high[1]))
        return all(straight_metres(point, edge) <= BORDER for edge in edges)

    def shores_crossed(self, a, b):
        def parts(p, q, r, s):
            sides = (((complex(*each) - complex(*p)) * (complex(*q) - complex(*p)).conjugate()).imag for each in (r, s))
            return math.prod(sides) < 0

        shores = (tuple(map(self.town.nodes.get, shore)) for shore in self.shores)
        return sum(parts(a, b, *shore) and parts(*shore, a, b) for shore in shores)

    def join(self, point):
        """The best segment and the nearest point on it, or None."""
        point = tuple(point)
        if point not in self._joins:
            best, met_water = self._best(point, self.segments)
            best = best or (self._best(point, self.usable)[0] if met_water else None)
            self._joins[point] = best if self.covers(point) else None
        return self._joins[point]

    def _best(self, point, segments):
        feet = {segment: self._foot(point, segment) for segment in segments}
        metres = {segment: straight_metres(point, foot) for segment, foot in feet.items()}
        costs = {
            s: metres[s] + (10 + metres[s]) * (s in self.private) + 75 * ("bridge" in self.tags[s]) for s in segments
        }
        best, least, met_water = None, LONGEST_STUB, False
        for segment in sorted(segments, key=costs.get):
            if costs[segment] >= least:
                break
            shores = self.shores_crossed(point, feet[segment]) if metres[segment] > 1 else 0
            if shores > 1 or (shores and metres[segment] > 150):
                met_water = True
            elif costs[segment] + 75 * shores < least:
                best, least = (segment, feet[segment]), costs[segment] + 75 * shores
        return best, met_water

    def _foot(self, point, segment):
        scale = math.cos(math.radians(point[0]))
        p, u, v = (complex(lon * scale, lat) for lat, lon in (point, *map(self.town.nodes.get, segment)))
        foot = u + (v - u) * min(1, max(0, ((p - u) / (v - u)).real))
        return foot.imag, foot.real / scale
