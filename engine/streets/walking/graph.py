"""The walkable ways as a graph.

A *vertex* is a node where ways meet or end, and an *edge* is the chain of segments between two of them. All edges are
laid end to end on one axis, so a single number, a *position*, names any point on any way.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Integers, Ints, Longs, offsets, ranges
from ...geo import EARTH_RADIUS, haversine
from ...kernel import Records, record, records
from ..osm.clipping import Clipping
from ..osm.unpacking import Tags
from ..vicinity import WORLD, Vicinity, cell_keys

MILLIMETRES = 1000
#: A connected set of ways is a small island if it is shorter than this, and than a tenth of the longest set.
ISLAND_METRES = 1000
#: Ways run on a little past an extract's bounds, so a point this far outside them still counts as covered.
BORDER_METRES = 100
#: For finding the nearest way, segments are cut into pieces no longer than this, each filed under its middle's cell.
PIECE_METRES, PIECE_CELLS_PER_DEGREE = 50, 1000

#: An edge's flags: it is not step-free; it is on a small island; it is on one once steps are left out.
STEPPED, ISLAND, STEP_FREE_ISLAND = 1, 2, 4

_NOT_BUILT = {"construction", "proposed", "planned", "abandoned", "disused", "razed", "demolished", "dismantled", "no"}
_NOT_FOR_WALKING = {"motorway", "motorway_link", "raceway", "bus_guideway", *_NOT_BUILT}

#: A point in space, in millimetres from the Earth's centre.
SPOT = np.dtype([("x", np.float64), ("y", np.float64), ("z", np.float64)])
EDGE = np.dtype([("start", "i8"), ("length", "i8"), ("tail", "i4"), ("head", "i4"), ("flags", "i4")], align=True)
#: An edge as seen from one of its ends. `direction` is 1 from the tail and -1 from the head.
LINK = record("vertex length flags edge direction")
BOX = np.dtype([(side, np.float64) for side in WORLD._fields])


class StreetGraph(NamedTuple):
    """The arrays. A *bend* is a node of an edge, its ends included; segment i runs from bend i to bend i + 1."""

    vertices: Records
    first_link: Ints
    links: Records
    edges: Records
    bend_lat: Floats
    bend_lon: Floats
    bend_position: Longs
    piece_cell: Longs  # sorted
    piece_segment: Ints
    piece_edge: Ints
    covered_cells: Longs  # the vicinity
    covered_boxes: Records  # the bounds of the extracts


def is_walkable(tags: Tags) -> bool:
    """Whether one may walk on a `highway`."""
    if tags["highway"] in _NOT_FOR_WALKING:
        return False
    return tags["foot"] != "no" if "foot" in tags else tags.get("access") not in ("no", "private")


def is_stepped(tags: Tags) -> bool:
    """Whether a wheelchair cannot use a `highway`."""
    wheelchair = tags.get("wheelchair")
    has_ramp = tags.get("ramp:wheelchair") == "yes" or wheelchair in ("yes", "designated")
    return wheelchair == "no" or (tags["highway"] == "steps" and not has_ramp)


def in_space(lat: Floats, lon: Floats) -> Floats:
    """Rows of (x, y, z), in metres from the Earth's centre."""
    phi, lam = np.radians(lat), np.radians(lon)
    across = EARTH_RADIUS * np.cos(phi)
    return np.column_stack((across * np.cos(lam), across * np.sin(lam), EARTH_RADIUS * np.sin(phi)))


def degrees_at(graph: StreetGraph, positions: Longs) -> Floats:
    """Rows of (latitude, longitude)."""
    bends = graph.bend_position
    after = np.searchsorted(bends, positions).clip(1, len(bends) - 1)
    share = (positions - bends[after - 1]) / (bends[after] - bends[after - 1])
    return np.column_stack([of[after - 1] * (1 - share) + of[after] * share for of in (graph.bend_lat, graph.bend_lon)])


def build_graph(clipping: Clipping, vicinity: Vicinity) -> StreetGraph | None:
    """None if there is no walkable way."""
    walkable = [(way, is_stepped(tags)) for way, tags in clipping.ways.having("highway") if is_walkable(tags)]
    ways, stepped = np.array(walkable, np.int64).reshape(-1, 2).T
    owner, first, nodes = clipping.runs(ways)
    if not len(owner):
        return None
    is_end = np.zeros(len(nodes), bool)
    is_end[first[:-1]] = is_end[first[1:] - 1] = True
    cuts = np.flatnonzero(is_end | (np.bincount(nodes)[nodes] > 1))
    run = np.searchsorted(first, cuts, "right") - 1
    is_edge = run[:-1] == run[1:]
    starts, counts = cuts[:-1][is_edge], np.diff(cuts)[is_edge] + 1

    bends, first_bend = nodes[ranges(starts, counts)], offsets(counts)
    tail_bend, head_bend = first_bend[:-1], first_bend[1:] - 1
    lat, lon = clipping.lat[bends], clipping.lon[bends]
    metres = haversine(lat[:-1], lon[:-1], lat[1:], lon[1:])
    metres[head_bend[:-1]] = 0  # from one edge to the next there is no segment
    position = np.append(0, np.cumsum(np.floor(metres * MILLIMETRES).astype(np.int64) + 1))

    vertex_nodes, ends = np.unique(np.stack((bends[tail_bend], bends[head_bend])), return_inverse=True)
    tail, head = ends.reshape(2, -1)
    length = position[head_bend] - position[tail_bend]
    edges = records(EDGE, start=position[tail_bend], length=length, tail=tail, head=head)
    has_steps = stepped[owner[run[:-1][is_edge]]] > 0
    edges["flags"] = STEPPED * has_steps + ISLAND * _on_islands(edges, len(vertex_nodes))
    edges["flags"][~has_steps] += STEP_FREE_ISLAND * _on_islands(edges[~has_steps], len(vertex_nodes))

    x, y, z = in_space(clipping.lat[vertex_nodes], clipping.lon[vertex_nodes]).T * MILLIMETRES
    piece_cell, piece_segment = _pieces(lat, lon, metres)
    return StreetGraph(
        records(SPOT, x=x, y=y, z=z),
        *_links(edges, len(vertex_nodes)),
        edges,
        lat,
        lon,
        position,
        piece_cell,
        piece_segment,
        np.repeat(np.arange(len(edges), dtype=np.int32), counts)[piece_segment],
        vicinity.cells,
        np.array([tuple(bounds.widened(BORDER_METRES) if bounds else WORLD) for bounds in clipping.bounds], BOX),
    )


def components(tail: Integers, head: Integers, count: int) -> Longs:
    """For each of `count` vertices, the lowest one that these edges connect it to."""
    root = np.arange(count)
    while (apart := root[tail] != root[head]).any():
        tail, head = root[tail[apart]], root[head[apart]]
        np.minimum.at(root, np.maximum(tail, head), np.minimum(tail, head))
        while (root[root] != root).any():
            root = root[root]
    return root


def _on_islands(edges: Records, vertices: int) -> Flags:
    component = components(edges["tail"], edges["head"], vertices)[edges["tail"]]
    length = np.bincount(component, edges["length"], 1)
    return np.asarray(length[component] < min(ISLAND_METRES * MILLIMETRES, length.max() / 10))


def _links(edges: Records, vertices: int) -> tuple[Ints, Records]:
    origin = np.append(edges["tail"], edges["head"])
    links = records(
        LINK,
        vertex=np.append(edges["head"], edges["tail"]),
        length=np.tile(edges["length"].clip(max=np.iinfo(np.int32).max), 2),
        flags=np.tile(edges["flags"], 2),
        edge=np.tile(np.arange(len(edges)), 2),
        direction=np.repeat((1, -1), len(edges)),
    )
    return offsets(np.bincount(origin, minlength=vertices)), links[np.argsort(origin, kind="stable")]


def piece_middles(lat: Floats, lon: Floats, metres: Floats, longest: float) -> tuple[Ints, Floats, Floats]:
    """Cut the segments between consecutive points into pieces. Gives each one's segment, and its middle."""
    counts = np.ceil(metres / longest).astype(np.int32)
    segment = np.repeat(np.arange(len(metres), dtype=np.int32), counts)
    share = (ranges(np.zeros_like(counts), counts) + 0.5) / counts[segment]
    middle_lat, middle_lon = (of[segment] * (1 - share) + of[segment + 1] * share for of in (lat, lon))
    return segment, middle_lat, middle_lon


def _pieces(lat: Floats, lon: Floats, metres: Floats) -> tuple[Longs, Ints]:
    segment, lat, lon = piece_middles(lat, lon, metres, PIECE_METRES)
    cells = cell_keys(lat, lon, PIECE_CELLS_PER_DEGREE)
    order = np.argsort(cells, kind="stable")
    return cells[order], segment[order]
