"""Parting a region's feeds into areas that lie far from one another."""

from itertools import combinations

import numpy as np

from ..arrays import Floats
from ..geo import EARTH_RADIUS
from .model import Feed, Region

_STOPS_AT_ONCE = 256


def find_areas(region: Region, gap: float) -> list[tuple[str, ...]]:
    """The names of each area's feeds. Every stop is over `gap` metres from all those of other areas.

    A ride never leaves its feed, so only a walk across that gap could join two areas.
    """
    points = {feed.name: _in_space(region, feed) for feed in region.feeds}
    areas = {name: frozenset([name]) for name in points}
    for one, other in combinations(region.feeds, 2):
        if other.name in areas[one.name]:
            continue
        if other.name in one.editions or _come_within(points[one.name], points[other.name], gap):
            joined = areas[one.name] | areas[other.name]
            areas |= dict.fromkeys(joined, joined)
    return [tuple(name for name in points if name in area) for area in dict.fromkeys(areas.values())]


def _in_space(region: Region, feed: Feed) -> Floats:
    """A feed's stops as rows of metres from the Earth's centre, which have no seam at 180° or at the poles."""
    lat, lon = np.radians(region.lat[feed.stops]), np.radians(region.lon[feed.stops])
    points = EARTH_RADIUS * np.column_stack((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)))
    placed: Floats = points[np.isfinite(points).all(axis=1)]
    return placed


def _come_within(points: Floats, others: Floats, gap: float) -> bool:
    for start in range(0, len(points), _STOPS_AT_ONCE):
        some = points[start : start + _STOPS_AT_ONCE]
        near = others[((others >= some.min(axis=0) - gap) & (others <= some.max(axis=0) + gap)).all(axis=1)]
        if (2 * (EARTH_RADIUS**2 - some @ near.T) <= gap**2).any():  # the square of the chord
            return True
    return False
