"""Joins a point to the nearest point on a walkable way, by a straight *stub*."""

import math

import numpy as np

from ...arrays import Floats, Longs
from ...geo import EARTH_RADIUS
from ...kernel import Record, Records, inline, kernel, records
from ..vicinity import CELLS_PER_DEGREE, METRES_PER_DEGREE
from .graph import MILLIMETRES, PIECE_CELLS_PER_DEGREE, PIECE_METRES, StreetGraph

#: A point further than this from every walkable way is beyond the extract's reach.
LONGEST_STUB = 500.0
_FIRST_RADIUS = LONGEST_STUB / 16

#: A point, its place in space, and where it joins: `offset` from the tail of `edge`. That is -1 if it joins nothing.
JOINT = np.dtype(
    [(name, np.float64) for name in ("lat", "lon", "x", "y", "z")]
    + [(name, np.int64) for name in ("edge", "offset", "stub")]
)


def joints_of(graph: StreetGraph, barred: int, lat: Floats, lon: Floats) -> Records:
    """Join points, on edges that have none of the `barred` flags."""
    joints = records(JOINT, lat=lat, lon=lon)
    join(graph, barred, joints)
    return joints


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


@inline
def _cell(lat: float, lon: float, per_degree: int) -> int:
    return math.floor((lat + 90) * per_degree) * (361 * per_degree) + math.floor((lon + 180) * per_degree)


@inline
def _is_covered(graph: StreetGraph, lat: float, lon: float) -> bool:
    for box in graph.covered_boxes:
        if box.south <= lat <= box.north and box.west <= lon <= box.east:
            cell = _cell(lat, lon, CELLS_PER_DEGREE)
            found = first_at_least(graph.covered_cells, cell)
            return bool(found < len(graph.covered_cells) and graph.covered_cells[found] == cell)
    return False


@inline
def _join_within(graph: StreetGraph, barred: int, joint: Record, radius: float) -> None:
    """Distances are taken on a plane that touches the Earth at the point, in degrees of latitude."""
    narrowing = max(math.cos(math.radians(joint.lat)), 1e-3)
    high = (radius + PIECE_METRES / 2 + 1) / METRES_PER_DEGREE
    wide, least = high / narrowing, (radius / METRES_PER_DEGREE) ** 2
    row = 361 * PIECE_CELLS_PER_DEGREE
    south_west = _cell(joint.lat - high, max(joint.lon - wide, -180.0), PIECE_CELLS_PER_DEGREE)
    cells = _cell(joint.lat - high, min(joint.lon + wide, 180.0), PIECE_CELLS_PER_DEGREE) - south_west
    for west in range(south_west, _cell(joint.lat + high, 180.0, PIECE_CELLS_PER_DEGREE) + 1, row):
        for piece in range(first_at_least(graph.piece_cell, west), len(graph.piece_cell)):
            if graph.piece_cell[piece] > west + cells:
                break
            bend = graph.piece_segment[piece]
            x, y = (joint.lon - graph.bend_lon[bend]) * narrowing, joint.lat - graph.bend_lat[bend]
            east = (graph.bend_lon[bend + 1] - graph.bend_lon[bend]) * narrowing
            north = graph.bend_lat[bend + 1] - graph.bend_lat[bend]
            share = min(1.0, max(0.0, (x * east + y * north) / (east * east + north * north)))
            square = (x - share * east) ** 2 + (y - share * north) ** 2
            if square < least and not graph.edges[graph.piece_edge[piece]].flags & barred:
                least, joint.edge = square, graph.piece_edge[piece]
                along = round(share * (graph.bend_position[bend + 1] - graph.bend_position[bend]))
                joint.offset = graph.bend_position[bend] + along - graph.edges[joint.edge].start
                joint.stub = round(math.sqrt(square) * METRES_PER_DEGREE * MILLIMETRES)


@kernel
def join(graph: StreetGraph, barred: int, joints: Records) -> None:
    """Fill in each joint from its latitude and longitude.

    Invariant: no way is within the radius last tried. Every way within a radius is looked at, so the first is nearest.
    """
    for joint in joints:
        joint.edge = -1
        if _is_covered(graph, joint.lat, joint.lon):
            phi, lam, scale = math.radians(joint.lat), math.radians(joint.lon), EARTH_RADIUS * MILLIMETRES
            joint.x, joint.y = scale * math.cos(phi) * math.cos(lam), scale * math.cos(phi) * math.sin(lam)
            joint.z = scale * math.sin(phi)
            radius = _FIRST_RADIUS
            while joint.edge < 0 and radius <= LONGEST_STUB:
                _join_within(graph, barred, joint, radius)
                radius *= 4
