"""The walkable ways as a graph.

A *vertex* is a node where ways meet or end, and an *edge* is the chain of segments between two of them. All edges are
laid end to end on one axis, so a single number, a *position*, names any point on any way.

A *restricted area* is a connected set of ways that a walk may begin or end on, but never passes through, such as a
private estate. It has its own copy of each vertex that it shares with public ways.
"""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Integers, Ints, Longs, ranges
from ...geo import EARTH_RADIUS
from ...kernel import Records, inline, record
from ..vicinity import WORLD

MILLIMETRES = 1000
#: For finding what is near a point, lines are cut into pieces no longer than this, each filed under its middle's cell.
PIECE_METRES, PIECE_CELLS_PER_DEGREE = 50, 1000

# An edge's flags.
STEPPED = 1  # not step-free
ISLAND, STEP_FREE_ISLAND = 2, 4  # on a small island; on one once steps are left out
ENDS_ONLY = 8  # in a restricted area
ABOVE, BELOW = 16, 32  # off the ground
FORWARD_ONLY, BACKWARD_ONLY = 64, 128  # for a link, forward is its own direction
UNNAMED = 256  # no named road
EXIT = 512  # out of a restricted area, from its tail to its head. The link the other way lacks the flag
SHUT = 1024  # nobody passes, so no edge has it

#: A vertex: its point in space, in millimetres from the Earth's centre.
VERTEX = np.dtype([("x", np.float64), ("y", np.float64), ("z", np.float64), ("is_restricted", np.int64)])
#: `label` is a position in `Streets.way_labels`. `street` is equal for equal names. `square` may be -1.
EDGE = np.dtype(
    [
        ("start", "i8"),
        ("length", "i8"),
        *((name, "i4") for name in ["tail", "head", "flags", "label", "street", "square"]),
    ],
    align=True,
)
#: An edge as seen from one of its ends. `direction` is 1 from the tail and -1 from the head.
LINK = record("vertex length flags edge direction")
BOX = np.dtype([(side, np.float64) for side in WORLD._fields])
#: Open ground, with the ranges of its `square_sides` and `square_corners`.
SQUARE = np.dtype(BOX.descr + record("flags label first_side end_side first_corner end_corner").descr)
CORNER = np.dtype([("lat", np.float64), ("lon", np.float64), ("vertex", np.int64)])
#: A straight line from one point to another.
SIDE = np.dtype([(name, np.float64) for name in ("lat", "lon", "to_lat", "to_lon")])
#: A point of a walk, with the metres to the next one and the label of the way there, which is -1 for none.
TRACK_POINT = np.dtype([("lat", np.float64), ("lon", np.float64), ("metres", np.float64), ("label", np.int64)])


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
    square_south: Floats  # sorted
    squares: Records
    square_sides: Records
    square_corners: Records
    shore_cell: Longs  # sorted
    shores: Records  # SIDE
    address_keys: Longs  # sorted `point_key`s
    address_streets: Ints  # the `street` of each
    covered_cells: Longs  # the vicinity
    covered_boxes: Records  # the bounds of the extracts


@inline
def point_key(lat: float, lon: float) -> int:
    """One number for a point, to the six decimals that a place's key has."""
    return round(lat * 1e6) * (1 << 32) + round(lon * 1e6)


def point_keys(lat: Floats, lon: Floats) -> Longs:
    """`point_key` for many."""
    return np.asarray(np.rint(lat * 1e6).astype(np.int64) * (1 << 32) + np.rint(lon * 1e6).astype(np.int64))


@inline
def cell_of(lat: float, lon: float, per_degree: int) -> int:
    """`cell_keys` for one point."""
    return math.floor((lat + 90) * per_degree) * (361 * per_degree) + math.floor((lon + 180) * per_degree)


@inline
def first_at_least(values: Longs | Floats, wanted: float) -> int:
    """Where a value would go among sorted ones."""
    low, high = 0, len(values)
    while low < high:
        middle = (low + high) >> 1
        if values[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low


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


def components(tail: Integers, head: Integers, count: int) -> Longs:
    """For each of `count` vertices, the lowest one that these edges connect it to."""
    root = np.arange(count)
    while (apart := root[tail] != root[head]).any():
        tail, head = root[tail[apart]], root[head[apart]]
        np.minimum.at(root, np.maximum(tail, head), np.minimum(tail, head))
        while (root[root] != root).any():
            root = root[root]
    return root


def piece_middles(lat: Floats, lon: Floats, metres: Floats, longest: float) -> tuple[Ints, Floats, Floats]:
    """Cut the segments between consecutive points into pieces. Gives each one's segment, and its middle."""
    counts = np.ceil(metres / longest).astype(np.int32)
    segment = np.repeat(np.arange(len(metres), dtype=np.int32), counts)
    share = (ranges(np.zeros_like(counts), counts) + 0.5) / counts[segment]
    middle_lat, middle_lon = (of[segment] * (1 - share) + of[segment + 1] * share for of in (lat, lon))
    return segment, middle_lat, middle_lon
