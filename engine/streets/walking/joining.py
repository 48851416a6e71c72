"""Joins a point to a walkable way by a straight *stub*: the nearest at its own level and on its side of the water."""

import math

import numpy as np

from ...arrays import Floats, Longs
from ...geo import EARTH_RADIUS
from ...kernel import Record, Records, inline, kernel, records, subroutine
from ..vicinity import CELLS_PER_DEGREE, METRES_PER_DEGREE
from .graph import (
    ABOVE,
    BELOW,
    ENDS_ONLY,
    ISLAND,
    MILLIMETRES,
    PIECE_CELLS_PER_DEGREE,
    PIECE_METRES,
    STEP_FREE_ISLAND,
    StreetGraph,
    cell_of,
    first_at_least,
    point_key,
)
from .squares import TALLEST, holds
from .water import BOTH_SHORES, shores_crossed

#: A point further than this from every walkable way is beyond the extract's reach.
LONGEST_STUB = 500.0
_FIRST_RADIUS = LONGEST_STUB / 16
#: An address joins its own street if that is within so many metres, however near other ways are.
_TO_OWN_STREET = 100.0
#: A way counts as this many metres further than it is if it is restricted, above the ground or below it. So a point
#: joins a bridge or a tunnel only where there is nothing else. The distance to a restricted way also counts twice.
_FOR_RESTRICTED, _FOR_ABOVE, _FOR_BELOW = 10.0, 75.0, 200.0
#: A stop that is within so many metres of a bridge is on it, whereas a house there is under it.
_KERBSIDE = 8.0
#: A stub may cross one shore, as from a berth to the quay, if it is no longer than this. It counts as a bridge does.
_FROM_BERTH = 150.0
_ANY_STREET = -1

#: A point, its place in space, and where it joins: `offset` from the tail of `edge`. That is -1 if it joins nothing.
#: If `square` is not -1, the walk may also cross that from `square_lat, square_lon`, which is `to_square` away.
JOINT = np.dtype(
    [(name, np.float64) for name in ("lat", "lon", "x", "y", "z", "square_lat", "square_lon")]
    + [(name, np.int64) for name in ("edge", "offset", "stub", "square", "to_square", "is_covered", "is_stop")]
)


def joints_of(
    graph: StreetGraph, barred: int, stop_keys: Longs, lat: Floats, lon: Floats, reach: float = LONGEST_STUB
) -> Records:
    """Join points, on edges within `reach` that have none of the `barred` flags. `stop_keys` are sorted."""
    joints = records(JOINT, lat=lat, lon=lon)
    join(graph, barred, stop_keys, joints, reach)
    return joints


@inline
def _place_of(values: Longs, wanted: int) -> int:
    """Its position among sorted values, or -1."""
    found = first_at_least(values, wanted)
    return found if found < len(values) and values[found] == wanted else -1


@inline
def _is_covered(graph: StreetGraph, lat: float, lon: float) -> bool:
    for box in graph.covered_boxes:
        if box.south <= lat <= box.north and box.west <= lon <= box.east:
            return _place_of(graph.covered_cells, cell_of(lat, lon, CELLS_PER_DEGREE)) >= 0
    return False


@inline
def _handicap(edge: Record, metres: float, is_stop: int) -> float:
    is_raised = edge.flags & ABOVE > 0 and edge.square < 0  # a square on a deck is the ground of those who are there
    is_raised = is_raised and not (is_stop > 0 and metres <= _KERBSIDE)
    for_level = _FOR_BELOW if edge.flags & BELOW else _FOR_ABOVE if is_raised else 0.0
    return for_level + (_FOR_RESTRICTED + metres if edge.flags & ENDS_ONLY else 0.0)


@subroutine
def _join_within(graph: StreetGraph, barred: int, street: int, joint: Record, radius: float) -> bool:
    """Returns whether a way was passed over for lying across water.

    Distances are taken on a plane that touches the Earth at the point, in degrees of latitude.
    """
    narrowing, least, met_water = max(math.cos(math.radians(joint.lat)), 1e-3), radius, False
    high = (radius + PIECE_METRES / 2 + 1) / METRES_PER_DEGREE
    wide, row = high / narrowing, 361 * PIECE_CELLS_PER_DEGREE
    south_west = cell_of(joint.lat - high, max(joint.lon - wide, -180.0), PIECE_CELLS_PER_DEGREE)
    cells = cell_of(joint.lat - high, min(joint.lon + wide, 180.0), PIECE_CELLS_PER_DEGREE) - south_west
    for west in range(south_west, cell_of(joint.lat + high, 180.0, PIECE_CELLS_PER_DEGREE) + 1, row):
        for piece in range(first_at_least(graph.piece_cell, west), len(graph.piece_cell)):
            if graph.piece_cell[piece] > west + cells:
                break
            bend = graph.piece_segment[piece]
            x, y = (joint.lon - graph.bend_lon[bend]) * narrowing, joint.lat - graph.bend_lat[bend]
            east = (graph.bend_lon[bend + 1] - graph.bend_lon[bend]) * narrowing
            north = graph.bend_lat[bend + 1] - graph.bend_lat[bend]
            share = min(1.0, max(0.0, (x * east + y * north) / (east * east + north * north)))
            metres = math.sqrt((x - share * east) ** 2 + (y - share * north) ** 2) * METRES_PER_DEGREE
            if metres >= least:
                continue
            edge = graph.edges[graph.piece_edge[piece]]
            cost = metres + _handicap(edge, metres, joint.is_stop)
            if cost >= least or edge.flags & barred or _ANY_STREET != street != edge.street:
                continue
            lat, lon = graph.bend_lat[bend] + share * north, graph.bend_lon[bend] + share * east / narrowing
            shores = shores_crossed(graph, joint.lat, joint.lon, lat, lon) if metres > 1 else 0
            if shores >= BOTH_SHORES or (shores and metres > _FROM_BERTH):
                met_water = True
            elif cost + shores * _FOR_ABOVE < least:
                least, joint.edge = cost + shores * _FOR_ABOVE, graph.piece_edge[piece]
                along = round(share * (graph.bend_position[bend + 1] - graph.bend_position[bend]))
                joint.offset, joint.stub = graph.bend_position[bend] + along - edge.start, round(metres * MILLIMETRES)
                joint.square, joint.to_square, joint.square_lat, joint.square_lon = edge.square, joint.stub, lat, lon
    return met_water


@inline
def _stand_on_square(graph: StreetGraph, barred: int, joint: Record) -> None:
    """If the point is on a square, it sets out across that from where it is. Of several, it is the largest."""
    largest = 0.0
    for number in range(first_at_least(graph.square_south, joint.lat - TALLEST), len(graph.squares)):
        square = graph.squares[number]
        if square.south > joint.lat:
            break
        size = (square.north - square.south) * (square.east - square.west)
        is_near = joint.lat <= square.north and square.west <= joint.lon <= square.east
        if not is_near or size <= largest or square.flags & (barred | BELOW | ENDS_ONLY):
            continue
        if holds(graph.square_sides[square.first_side : square.end_side], joint.lat, joint.lon):
            largest, joint.square, joint.to_square = size, number, 0
            joint.square_lat, joint.square_lon = joint.lat, joint.lon


@kernel
def join(graph: StreetGraph, barred: int, stop_keys: Longs, joints: Records, reach: float) -> None:
    """Fill in each joint from its latitude and longitude.

    Invariant: no way is within the radius last tried. Every way within a radius is looked at, so the first is nearest.
    """
    for joint in joints:
        joint.edge = joint.square = -1
        joint.is_covered = _is_covered(graph, joint.lat, joint.lon)
        if not joint.is_covered:
            continue
        phi, lam, scale = math.radians(joint.lat), math.radians(joint.lon), EARTH_RADIUS * MILLIMETRES
        joint.x, joint.y = scale * math.cos(phi) * math.cos(lam), scale * math.cos(phi) * math.sin(lam)
        joint.z = scale * math.sin(phi)
        key = point_key(joint.lat, joint.lon)
        joint.is_stop, address = _place_of(stop_keys, key) >= 0, _place_of(graph.address_keys, key)
        if address >= 0:
            _join_within(graph, barred, graph.address_streets[address], joint, _TO_OWN_STREET)
        radius, met_water = min(reach, _FIRST_RADIUS), False
        while joint.edge < 0 and radius <= reach:
            met_water = _join_within(graph, barred, _ANY_STREET, joint, radius)
            radius *= 4
        if joint.edge < 0 and met_water:  # then a small island of ways is a real island
            _join_within(graph, barred & ~(ISLAND | STEP_FREE_ISLAND), _ANY_STREET, joint, reach)
        _stand_on_square(graph, barred, joint)
