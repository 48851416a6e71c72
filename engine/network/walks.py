"""Which stops a rider can walk between."""

import itertools
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Integers, Ints, Longs, offsets, ranges
from ..errors import LimitError
from ..geo import EARTH_RADIUS, haversine
from ..gtfs.model import Region
from .rules import Rules

_MOST_CANDIDATES = 60_000_000


class Walks(NamedTuple):
    """The walks from stop i are rows `first[i]` to `first[i + 1]`. Every stop has one of no length to itself."""

    first: Ints
    origin: Ints
    destination: Ints
    metres: Floats
    seconds: Ints


def walking_seconds(metres: Floats, rules: Rules) -> Ints:
    """How long walks take, rounded up."""
    return np.ceil(metres / rules.walk_speed).astype(np.int32)


def metres_between(region: Region, origins: Integers, destinations: Integers) -> Floats:
    """The length of each walk; 0 where a stop has no position."""
    lat, lon = region.lat, region.lon
    return np.nan_to_num(haversine(lat[origins], lon[origins], lat[destinations], lon[destinations]))


def platforms_by_station(region: Region) -> dict[int, list[int]]:
    """The stops of each station that has any."""
    platforms = defaultdict(list)
    for position, stop in enumerate(region.stops):
        if stop.parent >= 0:
            platforms[stop.parent].append(position)
    return dict(platforms)


def find_walks(region: Region, rules: Rules) -> Walks:
    """Walks within the limit, and between any two platforms of a station."""
    placed = np.isfinite(region.lat) & ~np.array([stop.is_station for stop in region.stops], bool)
    placed[region.calls.stop] = np.isfinite(region.lat)[region.calls.stop]
    pairs = [_close_pairs(region, np.flatnonzero(placed), rules.max_walk)]
    for platforms in platforms_by_station(region).values():
        pairs.append(np.add.outer(np.multiply(platforms, len(region.stops), dtype=np.int64), platforms).ravel())
    return walks_between(region, rules, pairs)


def walks_between(region: Region, rules: Rules, pairs: list[Longs]) -> Walks:
    """The walks of these pairs, each `origin * stops + destination`, and those from each stop to itself."""
    count = len(region.stops)
    pairs = [np.arange(count, dtype=np.int64) * (count + 1), *pairs]
    origin, destination = (side.astype(np.int32) for side in np.divmod(np.unique(np.concatenate(pairs)), count))
    first = offsets(np.bincount(origin, minlength=count))
    metres = metres_between(region, origin, destination)
    return Walks(first, origin, destination, metres, walking_seconds(metres, rules))


def _close_pairs(region: Region, stops: Longs, limit: float) -> Longs:
    """`origin * stops + destination` for the stops at most `limit` apart, found through a grid of cubes in space."""
    lat, lon = np.radians(region.lat[stops]), np.radians(region.lon[stops])
    points = EARTH_RADIUS * np.column_stack((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)))
    strides = np.array([1 << 42, 1 << 21, 1])
    cells = np.floor(points / (limit + 10)).astype(np.int64) @ strides
    order = np.argsort(cells)
    stops, cells = stops[order], cells[order]
    found, candidates = [], 0
    for step in itertools.product((-1, 0, 1), (-1, 0, 1), (0,)):
        middle = cells + np.array(step) @ strides
        starts = np.searchsorted(cells, middle - 1)
        counts = np.searchsorted(cells, middle + 1, "right") - starts
        candidates += int(counts.sum())
        if candidates > _MOST_CANDIDATES:
            raise LimitError(f"Walks of up to {limit:g} m join too many pairs of stops. Choose a shorter walk.")
        origin, destination = np.repeat(stops, counts), stops[ranges(starts, counts)]
        close = metres_between(region, origin, destination) <= limit
        found.append(origin[close] * len(region.stops) + destination[close])
    return np.concatenate(found)
