"""Which stops a rider can walk between, and how long it takes."""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Integers, Ints, offsets
from ..geo import haversine
from ..gtfs.model import Region
from ..kernel import Record, Records, fields, read, record, records
from ..streets import Streets, Walker
from .rules import Rules

#: A walk to `stop`. `straight` is 1 if it is a straight line, for want of streets to follow.
WALK = record("stop seconds metres straight")


class WalkTable(NamedTuple):
    """The walks from stop i are `walks[first[i]:first[i + 1]]`, by `stop`. Every stop has one to itself."""

    first: Ints
    walks: Records

    @property
    def origins(self) -> Ints:
        """Where each walk starts."""
        return np.repeat(np.arange(len(self.first) - 1, dtype=np.int32), np.diff(self.first))

    def of(self, stop: int) -> Records:
        """The walks from one stop."""
        return self.walks[self.first[stop] : self.first[stop + 1]]


def platforms_by_station(region: Region) -> dict[int, list[int]]:
    """The stops of each station that has any."""
    platforms = defaultdict(list)
    for position, stop in enumerate(region.stops):
        if stop.parent >= 0:
            platforms[stop.parent].append(position)
    return dict(platforms)


class Footpaths:
    """The walks of a region, for a rider who can take steps or for one who cannot. Any thread may use it."""

    def __init__(self, region: Region, rules: Rules, streets: Streets | None, step_free: bool) -> None:
        self._region, self._speed, self.step_free = region, rules.walk_speed, step_free
        walkable = ~np.array([stop.is_station for stop in region.stops], bool)
        walkable[region.calls.stop] = True
        self.walker = Walker(streets, np.where(walkable, region.lat, np.nan), region.lon, step_free)
        self.within = lru_cache(2)(self._find_table)
        self.between = lru_cache(4096)(self._measure)

    def seconds(self, metres: Floats | float) -> Ints:
        """How long walks take, rounded up."""
        return np.asarray(np.ceil(metres / self._speed), np.int32)

    def near(self, lat: float, lon: float, limit: float) -> Records:
        """The walks from a point to the stops within so many metres."""
        return self._walks(*self.walker.near(lat, lon, limit))

    def direct(self, start: tuple[float, float], end: tuple[float, float], limit: float) -> Record | None:
        """The WALK between two points, to no stop, if it is within the limit."""
        if (found := self.walker.between(start, end, limit)) is None:
            return None
        metres, straight = found
        return fields(WALK)(stop=-1, seconds=self.seconds(metres).item(), metres=round(metres), straight=straight)

    def within_station(self, origins: Integers, destinations: Integers) -> Records:
        """Walks between platforms, which streets know nothing of. They have no length if a position is unknown."""
        lat, lon = self._region.lat, self._region.lon
        metres = np.nan_to_num(haversine(lat[origins], lon[origins], lat[destinations], lon[destinations]))
        return self._walks(destinations, metres, np.zeros(len(metres), bool))

    def _walks(self, stops: Integers, metres: Floats, straight: Flags) -> Records:
        return records(WALK, stop=stops, seconds=self.seconds(metres), metres=metres.round(), straight=straight)

    def _find_table(self, limit: float | None) -> WalkTable:
        """The walks of at most so many metres, and those between any two platforms of a station. None allows none."""
        count = len(self._region.stops)
        pairs = [np.arange(count, dtype=np.int64) * (count + 1)]
        for platforms in platforms_by_station(self._region).values():
            pairs.append(np.add.outer(np.multiply(platforms, count, dtype=np.int64), platforms).ravel())
        keys = np.concatenate(pairs)
        walks = self.within_station(*np.divmod(keys, count))
        if limit is not None:
            origins, destinations, metres, straight = self.walker.pairs(limit)
            keys = np.append(keys, origins.astype(np.int64) * count + destinations)
            walks = np.concatenate((walks, self._walks(destinations, metres, straight)))
        keys, chosen = np.unique(keys, return_index=True)
        return WalkTable(offsets(np.bincount(keys // count, minlength=count)), walks.take(chosen))

    def _measure(self, origin: int, destination: int) -> Record:
        """The WALK between any two stops, however far: transfers.txt may allow a change beyond the longest walk."""
        one, other = self._region.stops[origin], self._region.stops[destination]
        in_station = origin == destination or one.parent == other.parent >= 0
        walk = None if in_station else self.direct((one.lat, one.lon), (other.lat, other.lon), np.inf)
        return walk or read(self.within_station(np.array([origin]), np.array([destination])), 0)._replace(
            straight=not in_station
        )
