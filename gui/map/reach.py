"""Turns travel times to stops into a field over the ground around them. This is a worker thread's job."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from farewise.engine import Planner
from farewise.engine.frontend import Floats, Ints

from ..words.clock import Clock
from ..words.presenter import presenter_for
from .frame import Bounds, bounds_of, project, stretch

#: The level of the time channel that stands for the time limit. Higher levels are out of reach.
LIMIT_LEVEL = 240
#: The level of the cover channel at the edge of a walk. Higher levels are inside it.
EDGE_LEVEL = 128

_MOST_BANDS = 6
_CELLS = 640  # along the longer side
_WALK_CELLS = (4, 14)  # the radius of a walk: enough to be seen in a wide region, and few enough to be quick
_LEAST_WALK = 150  # metres that are shaded where walking is not allowed
_STOPS_AT_ONCE = 256


@dataclass(frozen=True, eq=False)
class ReachDrawing:
    """A grid of 0xFF00CCTT pixels: CC is how far inside a walk from a reached stop, and TT the travel time.

    Both are smooth, so the grid can be enlarged before it is coloured, and bands keep sharp edges at any zoom.
    """

    field: NDArray[np.uint32]
    bounds: Bounds | None  # None when nothing with a position is reached
    limits: tuple[int, ...]  # where each band ends, in seconds
    labels: tuple[str, ...]


def band_limits(within: int, clock: Clock) -> tuple[int, ...]:
    """Round times that split the limit into a few bands."""
    step = clock.round_step(within / _MOST_BANDS)
    return (*range(step, within, step), within)


def prepare_reach(planner: Planner, seconds: Ints, within: int) -> ReachDrawing:
    """Shade a walk's distance around each stop that `Planner.reach` reached, by the time it takes to get there."""
    region, rules, within = planner.region, planner.rules, max(1, within)
    reached = (seconds >= 0) & (seconds <= within) & np.isfinite(region.lat + region.lon)
    points = project(region.lat[reached], region.lon[reached])
    presenter = presenter_for(planner)
    limits, max_walk = band_limits(within, presenter.clock), presenter.max_walk(planner)
    labels = tuple(map(presenter.clock.duration, limits))
    if (box := bounds_of(points)) is None:
        return ReachDrawing(np.zeros((1, 1), np.uint32), None, limits, labels)

    walk = max(max_walk, _LEAST_WALK) * stretch(box[1])
    cell = max(max(box[2] - box[0], box[3] - box[1]) / _CELLS, walk / _WALK_CELLS[1])
    radius = max(walk / cell, _WALK_CELLS[0])
    walk_levels = max_walk / rules.walk_speed / within * LIMIT_LEVEL
    margin = (math.ceil(radius) + 3) * cell
    left, top = box[0] - margin, box[1] - margin
    levels = seconds[reached] / within * LIMIT_LEVEL
    field = _field((points - np.array((left, top))) / cell, levels, radius, walk_levels / radius)
    bounds = (left, top, left + field.shape[1] * cell, top + field.shape[0] * cell)
    return ReachDrawing(field, bounds, limits, labels)


def _field(cells: Floats, levels: Floats, radius: float, levels_per_cell: float) -> NDArray[np.uint32]:
    """Stamp a cone of walking time around each stop, and keep the lowest in each cell."""
    span = math.ceil(radius) + 2
    width, height = (cells.max(axis=0).astype(int) + span + 2).tolist()
    down, across = np.mgrid[-span : span + 1, -span : span + 1].reshape(2, -1)
    time, away = np.full(width * height, 255, np.float32), np.full(width * height, np.inf, np.float32)
    for start in range(0, len(cells), _STOPS_AT_ONCE):
        batch = slice(start, start + _STOPS_AT_ONCE)
        home = cells[batch].astype(int)
        shift = (home + 0.5 - cells[batch]).astype(np.float32)
        east, south = across.astype(np.float32) + shift[:, :1], down.astype(np.float32) + shift[:, 1:]
        distance = np.sqrt(east**2 + south**2)
        near = distance <= radius + 1.5  # a little past the edge, so that enlarging mixes in no false times
        index = ((home[:, 1] * width + home[:, 0])[:, None] + down * width + across)[near]
        np.minimum.at(time, index, (levels[batch, None] + distance * levels_per_cell)[near].astype(np.float32))
        np.minimum.at(away, index, distance[near])
    cover = np.clip(EDGE_LEVEL + (radius - away) * 80, 0, 255).astype(np.uint32)
    return np.asarray(0xFF000000 | cover << 8 | time.astype(np.uint32), np.uint32).reshape(height, width)
