"""Makes the graph of walkable ways from a clipping."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, Longs, offsets, ranges
from ...geo import haversine
from ...kernel import Records, records
from ..basemap.model import Basemap
from ..osm.clipping import Clipping, Runs
from ..vicinity import WORLD, Vicinity, cell_keys
from .access import BETWEEN_LEVELS, WALKED_KEYS, Passage, WayLabel, is_area, node_passage, way_passage
from .graph import (
    ABOVE,
    BACKWARD_ONLY,
    BELOW,
    BOX,
    CORNER,
    EDGE,
    EXIT,
    FORWARD_ONLY,
    LINK,
    MILLIMETRES,
    PIECE_CELLS_PER_DEGREE,
    PIECE_METRES,
    SIDE,
    SQUARE,
    UNNAMED,
    VERTEX,
    StreetGraph,
    degrees_at,
    in_space,
    piece_middles,
    point_keys,
)
from .joining import joints_of
from .squares import Outline, Square, plan_squares
from .topology import Topology
from .water import find_shores

#: Ways run on a little past an extract's bounds, so a point this far outside them still counts as covered.
BORDER_METRES = 100
#: A path with no name that runs within so many metres of a road is its pavement.
_PAVEMENT_METRES = 22.0
_SHORTEST_PAVEMENT = 8 * MILLIMETRES  # a shorter edge gets no step of its own anyway
#: Which of the ways at a junction a barrier there stands in: see `Topology.add_barriers`.
_RANKS = {"square": 6, "road": 4, "platform": 2, "pier": 2}


class Frontage(NamedTuple):
    """A place that is reached from the street of its address."""

    lat: float
    lon: float
    street: str


class _Walked:
    """The ways that are walked. One that outlines a multipolygon is there again, with the multipolygon's passage."""

    def __init__(self, clipping: Clipping) -> None:
        self.ways: list[int] = []
        self.passages: list[Passage] = []
        self.outlines: list[range] = []  # of each area, as positions in the two lists
        is_ring = clipping.rings().tolist()
        for way, tags in clipping.ways.having(*WALKED_KEYS):
            if passage := way_passage(tags, is_ring[way]):
                self._add([way], passage, is_ring[way] and is_area(tags, passage.label))
        for number, tags in clipping.multipolygons.having(*WALKED_KEYS):
            ways = clipping.multipolygons.parts_of(number)
            if (passage := way_passage(tags, is_ring=True)) and (ways >= 0).any():
                self._add(ways[ways >= 0].tolist(), passage, is_area(tags, passage.label))

    def _add(self, ways: list[int], passage: Passage, is_open_ground: bool) -> None:
        if is_open_ground:
            self.outlines.append(range(len(self.ways), len(self.ways) + len(ways)))
        self.ways += ways
        self.passages += [passage] * len(ways)


def build_graph(
    clipping: Clipping, vicinity: Vicinity, basemap: Basemap, frontages: Iterable[Frontage]
) -> tuple[StreetGraph, list[WayLabel]] | None:
    """The graph, and the labels that its edges refer to. None if there is no walkable way."""
    walked = _Walked(clipping)
    runs = clipping.runs(walked.ways)
    if not len(runs.owner):
        return None
    labels: dict[WayLabel, int] = {}
    flags = np.array([each.flags for each in walked.passages])
    label = np.array([labels.setdefault(each.label, len(labels)) for each in walked.passages])
    streets: dict[str, int] = {}
    street = np.array([streets.setdefault(each.name.casefold(), len(streets)) for each in labels])
    rank = np.array([_RANKS.get(each.kind, 0) for each in labels])
    flags |= UNNAMED * np.array([not each.name or each.kind != "road" for each in labels])[label]

    squares = _find_squares(clipping, walked, runs, flags)
    square_of_way, firsts = np.full(len(flags), -1), [outline.start for outline, _ in squares]
    for number, (outline, _) in enumerate(squares):
        square_of_way[outline] = number
    barriers = _find_barriers(clipping, labels)
    corners = np.concatenate([np.zeros(0, np.int64), *(square.corners for _, square in squares)])
    is_cut = barriers[1] >= 0
    is_cut[corners] = True
    way, bends, counts, goes_on = _cut_into_edges(_with_crossings(runs, squares), is_cut)

    tail_bend, head_bend = offsets(counts)[:-1], offsets(counts)[1:] - 1
    lat, lon = clipping.lat[bends], clipping.lon[bends]
    metres = haversine(lat[:-1], lon[:-1], lat[1:], lon[1:])
    metres[head_bend[:-1]] = 0  # from one edge to the next there is no segment
    position = np.append(0, np.cumsum(np.floor(metres * MILLIMETRES).astype(np.int64) + 1))
    nodes, ends = np.unique(np.stack((bends[tail_bend], bends[head_bend])), return_inverse=True)
    edges = records(EDGE, start=position[tail_bend], length=position[head_bend] - position[tail_bend], flags=flags[way])
    edges["tail"], edges["head"] = ends.reshape(2, -1)
    edges["label"], edges["street"], edges["square"] = label[way], street[label[way]], square_of_way[way]

    topology = Topology(edges, nodes)
    topology.add_barriers(rank[label[way]] + goes_on, *barriers[:, nodes])
    topology.add_restricted_areas()
    topology.mark_islands()
    added, vertex_nodes = topology.edges[len(edges) :], topology.vertex_nodes
    added_bends = vertex_nodes[added["tail"]].repeat(2)

    x, y, z = in_space(clipping.lat[vertex_nodes], clipping.lon[vertex_nodes]).T * MILLIMETRES
    piece_cell, piece_segment = _pieces(lat, lon, metres)
    graph = StreetGraph(
        records(VERTEX, x=x, y=y, z=z, is_restricted=topology.is_restricted()),
        *_links(topology.edges, len(vertex_nodes)),
        topology.edges,
        np.append(lat, clipping.lat[added_bends]),
        np.append(lon, clipping.lon[added_bends]),
        np.append(position, position[-1] + 1 + np.arange(len(added_bends))),
        piece_cell,
        piece_segment,
        np.repeat(np.arange(len(edges), dtype=np.int32), counts)[piece_segment],
        *_square_tables([square for _, square in squares], flags[firsts], label[firsts]),
        records(CORNER, lat=clipping.lat[corners], lon=clipping.lon[corners], vertex=nodes.searchsorted(corners)),
        *find_shores(basemap, vicinity),
        *_address_tables(frontages, streets),
        vicinity.cells,
        np.array([tuple(bounds.widened(BORDER_METRES) if bounds else WORLD) for bounds in clipping.bounds], BOX),
    )
    _name_pavements(graph, labels)
    return graph, list(labels)


def _find_squares(clipping: Clipping, walked: _Walked, runs: Runs, flags: Longs) -> list[tuple[range, Square]]:
    """Each with the positions of its ways among those that are walked, from south to north."""
    uses, way = np.bincount(runs.nodes, minlength=len(clipping.lat)), runs.owner.repeat(np.diff(runs.first))
    is_junction = uses > 1
    is_junction[runs.nodes[runs.first[:-1]]] = is_junction[runs.nodes[runs.first[1:] - 1]] = True
    # A number for each level. Steps have none, so the foot of a flight is at the level of the passage that it leads to.
    level = np.array([each.layer for each in walked.passages]) * 1000 + (flags & (ABOVE | BELOW))
    is_level = np.array([each.label.kind not in BETWEEN_LEVELS for each in walked.passages])[way]
    lowest, highest = np.full(len(uses), np.inf), np.full(len(uses), -np.inf)
    np.minimum.at(lowest, runs.nodes[is_level], level[way[is_level]].astype(float))
    np.maximum.at(highest, runs.nodes[is_level], level[way[is_level]].astype(float))
    junctions = np.flatnonzero(is_junction & (lowest >= highest))
    outlines = [Outline(walked.ways[each.start : each.stop], level[each.start]) for each in walked.outlines]
    found = plan_squares(clipping, outlines, uses > 1, junctions, lowest[junctions])
    squares = [(walked.outlines[number], square) for number, square in found.items()]
    return sorted(squares, key=lambda each: min(each[1].sides["lat"].min(), each[1].sides["to_lat"].min()))


def _find_barriers(clipping: Clipping, labels: dict[WayLabel, int]) -> Longs:
    """Two rows, by node: the flags and the label of what a walker meets there, which is -1 for nothing."""
    barriers, nodes = np.full((2, len(clipping.lat)), -1), clipping.tagged_nodes
    for number, tags in nodes.having("barrier", "kerb", "highway", "entrance", "door"):
        if passage := node_passage(tags):
            barriers[:, nodes.parts[number]] = passage.flags, labels.setdefault(passage.label, len(labels))
    return barriers


def _with_crossings(runs: Runs, squares: list[tuple[range, Square]]) -> Runs:
    """Each straight edge across a square is one more run of its first way."""
    owner = np.concatenate([runs.owner, *(np.full(len(each.crossings), ways.start) for ways, each in squares)])
    counts = np.append(np.diff(runs.first), np.full(len(owner) - len(runs.owner), 2))
    return Runs(owner, offsets(counts), np.concatenate([runs.nodes, *(each.crossings.ravel() for _, each in squares)]))


def _cut_into_edges(runs: Runs, is_cut: Flags) -> tuple[Longs, Longs, Longs, Flags]:
    """Each edge's owner, all their bends, how many each has, and for tails and heads whether the way goes on there."""
    owner, first, nodes = runs
    is_end = np.zeros(len(nodes), bool)
    is_end[first[:-1]] = is_end[first[1:] - 1] = True
    cuts = np.flatnonzero(is_end | is_cut[nodes] | (np.bincount(nodes)[nodes] > 1))
    run = np.searchsorted(first, cuts, "right") - 1
    is_edge = run[:-1] == run[1:]
    starts, counts = cuts[:-1][is_edge], np.diff(cuts)[is_edge] + 1
    goes_on = ~is_end[np.stack((starts, starts + counts - 1))]
    return owner[run[:-1][is_edge]], nodes[ranges(starts, counts)], counts, goes_on


def _links(edges: Records, vertices: int) -> tuple[Ints, Records]:
    origin, flags = np.append(edges["tail"], edges["head"]), edges["flags"]
    one_way = FORWARD_ONLY | BACKWARD_ONLY
    links = records(
        LINK,
        vertex=np.append(edges["head"], edges["tail"]),
        length=np.tile(edges["length"].clip(max=np.iinfo(np.int32).max), 2),
        flags=np.append(flags, np.where(flags & one_way, flags ^ one_way, flags) & ~EXIT),
        edge=np.tile(np.arange(len(edges)), 2),
        direction=np.repeat((1, -1), len(edges)),
    )
    return offsets(np.bincount(origin, minlength=vertices)), links.take(np.argsort(origin, kind="stable"))


def _pieces(lat: Floats, lon: Floats, metres: Floats) -> tuple[Longs, Ints]:
    segment, lat, lon = piece_middles(lat, lon, metres, PIECE_METRES)
    cells = cell_keys(lat, lon, PIECE_CELLS_PER_DEGREE)
    order = np.argsort(cells, kind="stable")
    return cells[order], segment[order]


def _square_tables(squares: list[Square], flags: Longs, labels: Longs) -> tuple[Floats, Records, Records]:
    table = records(SQUARE, flags=flags, label=labels)
    sides = np.concatenate([np.zeros(0, SIDE), *(each.sides for each in squares)])
    for part, counts in (("side", [len(s.sides) for s in squares]), ("corner", [len(s.corners) for s in squares])):
        bounds = offsets(np.array(counts, np.int32))
        table[f"first_{part}"], table[f"end_{part}"] = bounds[:-1], bounds[1:]
    for low, high, axis in (("south", "north", "lat"), ("west", "east", "lon")) if squares else ():
        table[low] = np.minimum.reduceat(np.minimum(sides[axis], sides[f"to_{axis}"]), table["first_side"])
        table[high] = np.maximum.reduceat(np.maximum(sides[axis], sides[f"to_{axis}"]), table["first_side"])
    return table["south"].copy(), table, sides


def _address_tables(frontages: Iterable[Frontage], streets: dict[str, int]) -> tuple[Longs, Ints]:
    # Python's rounding is that of a place's key, and differs from numpy's in the last digit.
    found = [
        (round(float(lat), 6), round(float(lon), 6), streets.get(name.casefold(), -1)) for lat, lon, name in frontages
    ]
    lat, lon, street = np.reshape(found, (-1, 3)).T
    keys, rows = np.unique(point_keys(lat, lon)[street >= 0], return_index=True)
    return keys, street[street >= 0][rows].astype(np.int32)


def _name_pavements(graph: StreetGraph, labels: dict[WayLabel, int]) -> None:
    """Give a path with no name the name of the road that it runs beside, so that directions can go street by street."""
    known, edges = list(labels), graph.edges
    is_bare = np.array([not each.name and each.kind == "path" for each in known])
    paths = np.flatnonzero(
        is_bare[edges["label"]] & (edges["flags"] & BELOW == 0) & (edges["length"] > _SHORTEST_PAVEMENT)
    )
    probes = [degrees_at(graph, edges["start"][paths] + edges["length"][paths] * share // 4) for share in (1, 3)]
    one, other = (
        joints_of(graph, UNNAMED | BELOW, np.zeros(0, np.int64), at[:, 0], at[:, 1], _PAVEMENT_METRES) for at in probes
    )
    is_beside = (np.minimum(one["edge"], other["edge"]) >= 0) & (
        edges["street"][one["edge"]] == edges["street"][other["edge"]]
    )
    # A path that leads away from the road is much further from it at one probe than at the other.
    is_beside &= abs(one["stub"] - other["stub"]) < edges["length"][paths] / 6
    paths, roads = paths[is_beside], edges["label"][one["edge"][is_beside]].tolist()
    named = (
        WayLabel(known[road].name, "road", *known[own][2:])
        for own, road in zip(edges["label"][paths].tolist(), roads, strict=True)
    )
    edges["label"][paths] = [labels.setdefault(label, len(labels)) for label in named]
