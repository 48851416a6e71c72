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
        self.relations[len(self.relations) + 1] = members, {"type": "multipolygon"} | _tags(tags)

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
            add("relation", relation, "", [f'<member type="way" ref="{w}" role="{r}"/>' for w, r in members], tags)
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
    if start is None or goal is None or straight_metres(a, b) <= ADJACENT:
        return straight_metres(a, b)
    (segment, foot), (last, last_foot) = start, goal
    ways = [
        straight_metres(foot, town.nodes[u]) + network.lengths(u)[v] + straight_metres(town.nodes[v], last_foot)
        for u in segment
        for v in last
        if v in network.lengths(u)
    ]
    if segment == last:
        ways.append(straight_metres(foot, last_foot))
    return straight_metres(a, foot) + min(ways, default=math.inf) + straight_metres(last_foot, b)


def is_straight(town, a, b, step_free=False):
    """Whether either end is beyond the reach of the streets."""
    return any(_network(town, step_free).join(point) is None for point in (a, b))


def walkable_segments(town, step_free=False):
    """The pairs of nodes that a point may join between."""
    return _network(town, step_free).segments


def _network(town, step_free):
    if step_free not in town._networks:
        town._networks[step_free] = _BruteNetwork(town, step_free)
    return town._networks[step_free]


def _may_walk(tags, step_free):
    if tags.get("highway") in (None, "motorway", "motorway_link", "raceway", "bus_guideway", "construction"):
        return False
    if tags.get("foot") == "no" or ("foot" not in tags and tags.get("access") in ("no", "private")):
        return False
    has_steps = tags["highway"] == "steps" and "yes" not in (tags.get("ramp:wheelchair"), tags.get("wheelchair"))
    return not (step_free and (has_steps or tags.get("wheelchair") == "no"))


class _BruteNetwork:
    def __init__(self, town, step_free):
        self.town, self.neighbours, self._lengths, self._joins = town, defaultdict(list), {}, {}
        segments = {
            (u, v): straight_metres(town.nodes[u], town.nodes[v])
            for nodes, tags in town.ways.values()
            for u, v in pairwise(nodes)
            if _may_walk(tags, step_free) and u in town.nodes and v in town.nodes
        }
        for (u, v), metres in segments.items():
            self.neighbours[u].append((v, metres))
            self.neighbours[v].append((u, metres))
        component, sizes = {}, defaultdict(float)
        for (u, _), metres in segments.items():
            if u not in component:
                component |= dict.fromkeys(self.lengths(u), u)
            sizes[component[u]] += metres
        least = min(ISLAND, max(sizes.values()) / 10)
        self.segments = [segment for segment in segments if sizes[component[segment[0]]] >= least]

    def lengths(self, source):
        if source not in self._lengths:
            found, heap = {}, [(0.0, source)]
            while heap:
                metres, node = heapq.heappop(heap)
                if node not in found:
                    found[node] = metres
                    for other, step in self.neighbours[node]:
                        heapq.heappush(heap, (metres + step, other))
            self._lengths[source] = found
        return self._lengths[source]

    def join(self, point):
        """The nearest segment and the nearest point on it, or None."""
        point = tuple(point)
        if point not in self._joins:
            feet = [(segment, self._foot(point, segment)) for segment in self.segments]
            best = min(feet, key=lambda each: straight_metres(point, each[1]))
            low, high = self.town.bounds or ((-90, -180), (90, 180))
            inside = all(
                straight_metres(point, edge) <= BORDER
                for edge in (
                    (min(max(point[0], low[0]), high[0]), point[1]),
                    (point[0], min(max(point[1], low[1]), high[1])),
                )
            )
            self._joins[point] = best if inside and straight_metres(point, best[1]) < LONGEST_STUB else None
        return self._joins[point]

    def _foot(self, point, segment):
        scale = math.cos(math.radians(point[0]))
        p, u, v = (complex(lon * scale, lat) for lat, lon in (point, *map(self.town.nodes.get, segment)))
        foot = u + (v - u) * min(1, max(0, ((p - u) / (v - u)).real))
        return foot.imag, foot.real / scale
