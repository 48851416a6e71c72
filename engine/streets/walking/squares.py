"""Open ground: squares, and platforms and piers that are mapped as areas. All are called *squares* here.

A shortest walk across one turns only at its *corners*: where other ways meet it, and where its outline juts in. So
corners that see each other are joined by straight edges, and an end that stands on a square may go to any that it sees.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Flags, Floats, Longs
from ...kernel import Records, kernel, records, subroutine
from ..osm.clipping import Clipping
from ..vicinity import METRES_PER_DEGREE, narrowing
from .graph import SIDE

#: An area that is higher than this many degrees is walked only round its edge. Of more corners, the least are left out.
TALLEST, MOST_CORNERS = 0.02, 300
#: A straight edge is not added where those that are there already make a way that is at most this much longer.
_DETOUR = 1.01
_TOUCHING, _STRAIGHT = 0.02 / METRES_PER_DEGREE, 1e-3  # in degrees of latitude, and in radians


class Outline(NamedTuple):
    """The ways round a square and its holes."""

    ways: list[int]
    level: int


class Square(NamedTuple):
    """Nodes are those of the clipping."""

    sides: Records  # SIDE
    corners: Longs
    crossings: Longs  # rows of two nodes to join by a straight edge


def plan_squares(
    clipping: Clipping, outlines: Sequence[Outline], is_shared: Flags, junctions: Longs, levels: Floats
) -> dict[int, Square]:
    """The square of each outline whose rings close. `is_shared` is by node: whether more than one way has it.

    Those of the `junctions` that lie inside a square are corners too, if their `levels` are its own or infinite.
    """
    order, squares = np.argsort(clipping.lat[junctions]), {}
    junctions, levels = junctions[order], levels[order]
    lats, lons = clipping.lat[junctions], clipping.lon[junctions]
    for number, (ways, level) in enumerate(outlines):
        sides, is_guess = map(np.concatenate, zip(*(_sides(clipping.ways.parts_of(way)) for way in ways), strict=True))
        if len(sides) > 2:
            lat, lon = clipping.lat[sides], clipping.lon[sides]
            south, north = lats.searchsorted((lat.min(), lat.max()))
            near = south + np.flatnonzero((lon.min() < lons[south:north]) & (lons[south:north] < lon.max()))
            near = junctions[near[(levels[near] == level) | np.isinf(levels[near])]]
            if np.ptp(lat) < TALLEST and (square := _square(clipping, sides, sides[is_guess], is_shared, near)):
                squares[number] = square
    return squares


def _sides(nodes: Longs) -> tuple[Longs, Flags]:
    """A way's pairs of consecutive nodes, and which pairs pass over nodes that the extract lacks."""
    present = np.flatnonzero(nodes >= 0)
    if nodes[0] == nodes[-1] < 0:  # a ring, if the two are the same missing node
        present = np.append(present, present[:1])
    return np.column_stack((nodes[present[:-1]], nodes[present[1:]])), np.diff(present) != 1


def _square(clipping: Clipping, sides: Longs, guessed: Longs, is_shared: Flags, near: Longs) -> Square | None:
    lat, lon, order = clipping.lat, clipping.lon, np.argsort(sides.ravel(), kind="stable")
    # In whole rings every node ends two sides, so sorting puts the two together.
    (nodes, again), (before, after) = (each.ravel()[order].reshape(-1, 2).T for each in (sides, sides[:, ::-1]))
    if (nodes != again).any():
        return None
    start, end = sides.T
    lines = records(SIDE, lat=lat[start], lon=lon[start], to_lat=lat[end], to_lon=lon[end])
    # The outline juts in where the smaller of the two angles at a node is off the square. `jut` is how sharply.
    here, back, on = (lon[each] + 1j * lat[each] for each in (nodes, before, after))
    back, on = (arm / abs(arm).clip(_TOUCHING) for arm in (back - here, on - here))
    jut = abs(back + on)
    probes = np.append(here + (back + on) / jut.clip(_STRAIGHT) * _TOUCHING, lon[near] + 1j * lat[near])
    is_held = np.empty(len(probes), bool)
    _mark_held(lines, probes, is_held)
    jut[is_held[: len(nodes)] | (jut < _STRAIGHT)] = 0
    inside = np.array(sorted(set(near[is_held[len(nodes) :]].tolist()).difference(nodes.tolist())), np.int64)
    is_met = is_shared[nodes] | (nodes[:, None] == guessed.ravel()).any(axis=1)
    weight = np.append(np.where(is_met, np.inf, jut), np.ones(len(inside)))
    most = np.argsort(-weight, kind="stable")[: min(MOST_CORNERS, np.count_nonzero(weight))]
    corners = np.append(nodes, inside)[most]
    steps = (lon[corners] + 1j * lat[corners]) - (lon[corners] + 1j * lat[corners])[:, None]
    # No walk begins where the outline only juts in. It grazes that corner, with both arms on one side.
    arms = (np.append(arm * ~is_met, 0 * inside)[most, None] for arm in (back, on))
    grazes = np.multiply(*((steps * arm.conj()).imag for arm in arms)) > -(_TOUCHING**2)
    apart = np.hypot(steps.real * narrowing(lat[nodes[0]]), steps.imag)
    pairs = np.flatnonzero(np.triu(apart * grazes * grazes.T))
    pairs = pairs[np.argsort(apart.ravel()[pairs], kind="stable")]
    count = _choose_crossings(lines, lat[corners], lon[corners], apart, np.full_like(apart, np.inf), pairs)
    crossings = corners[np.column_stack(np.divmod(pairs[:count], max(1, len(corners))))]
    return Square(lines, corners, np.vstack((crossings, guessed)))


@subroutine
def holds(sides: Records, lat: float, lon: float) -> bool:
    """Whether a point is on the square: a line due east from it crosses an odd number of sides."""
    is_inside = False
    for side in sides:
        if (side.lat > lat) != (side.to_lat > lat):
            is_inside ^= lon < side.lon + (side.to_lon - side.lon) * (lat - side.lat) / (side.to_lat - side.lat)
    return is_inside


@subroutine
def sees(sides: Records, lat: float, lon: float, to_lat: float, to_lon: float) -> bool:
    """Whether the line between two points stays on the square. It may touch the outline only with its ends."""
    length = math.hypot(to_lon - lon, to_lat - lat)
    if length < _TOUCHING:
        return True
    east, north = (to_lon - lon) / length, (to_lat - lat) / length
    for side in sides:
        x, y, to_x, to_y = side.lon - lon, side.lat - lat, side.to_lon - lon, side.to_lat - lat
        left, to_left = east * y - north * x, east * to_y - north * to_x
        if min(left, to_left) < _TOUCHING and max(left, to_left) > -_TOUCHING:
            share = min(1.0, max(0.0, left / (left - to_left))) if left != to_left else 0.0
            along = east * (x + share * (to_x - x)) + north * (y + share * (to_y - y))
            if _TOUCHING < along < length - _TOUCHING:
                return False
    return holds(sides, (lat + to_lat) / 2, (lon + to_lon) / 2)


@kernel
def _mark_held(sides: Records, points: NDArray[np.complex128], is_held: Flags) -> None:
    """For points as lon + lat j."""
    for row in range(len(points)):
        is_held[row] = holds(sides, points[row].imag, points[row].real)


@kernel
def _choose_crossings(sides: Records, lat: Floats, lon: Floats, apart: Floats, walk: Floats, pairs: Longs) -> int:
    """Move the pairs of corners that need an edge to the front of `pairs`, and count them: a greedy spanner.

    Invariant: `walk` has the shortest ways between corners along the edges chosen so far.
    """
    count, corners = 0, len(lat)
    for corner in range(corners):
        walk[corner, corner] = 0
    for pair in pairs:
        one, other = pair // corners, pair % corners
        length = apart[one, other]
        if walk[one, other] > _DETOUR * length and sees(sides, lat[one], lon[one], lat[other], lon[other]):
            pairs[count], count = pair, count + 1
            for start in range(corners):
                so_far = walk[one, start] + length
                if so_far < walk[other, start]:
                    for end in range(corners):
                        if so_far + walk[other, end] < walk[start, end]:
                            walk[start, end] = walk[end, start] = so_far + walk[other, end]
    return count
