"""Which stops a rider can walk between, and how long it takes."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Integers, Ints, Longs, offsets
from ..errors import LimitError
from ..geo import EARTH_RADIUS, haversine
from ..gtfs.model import ACCESSIBLE, NOT_ACCESSIBLE, Region, Stop
from ..kernel import Record, Records, read, records
from ..streets import Directions, Streets
from ..text import quoted
from .outdoors import WALK, Outdoors
from .pathways import find_pathway_walks
from .rules import Rules
from .stations import Stations

#: n stops close together make n² walks. This limits the stops in any square with sides of `_CROWD_SQUARE` metres.
MOST_CROWDED_STOPS, _CROWD_SQUARE = 1000, 400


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

    def reversed(self) -> "WalkTable":
        """The walks to each stop. Their `stop` is then where they start."""
        order = np.argsort(self.walks["stop"], kind="stable")
        walks = self.walks.take(order)
        walks["stop"] = self.origins[order]
        return WalkTable(offsets(np.bincount(self.walks["stop"], minlength=len(self.first) - 1)), walks)


class Footpaths:
    """The walks of a region, for a rider who can take steps or for one who cannot. Any thread may use it."""

    def __init__(self, region: Region, rules: Rules, streets: Streets | None, step_free: bool) -> None:
        self._region, self.step_free, self._has_streets = region, step_free, streets is not None
        walkable = ~np.array([stop.is_station for stop in region.stops], bool)
        walkable[region.calls.stop] = True
        self._stations = Stations(region)
        inside = find_pathway_walks(region, rules.walk_speed, step_free)
        self._pathways_between = inside.between
        #: By stop: the feed marks it as a platform that this rider can neither reach nor leave on foot.
        self._inaccessible = np.array(
            [step_free and s.parent >= 0 and s.wheelchair == NOT_ACCESSIBLE for s in region.stops]
        )
        #: By stop: the rider cannot get between it and the street, so no journey starts or ends there.
        self.cut_off: Flags = self._inaccessible.copy()
        self.cut_off[[stop for stop in inside.cut_off if region.stops[stop].wheelchair != ACCESSIBLE]] = True
        self._lat = np.where(walkable & ~self.cut_off, region.lat, np.nan)
        self.outdoors = Outdoors(region, np.isfinite(self._lat), inside, streets, rules.walk_speed, step_free)
        self._pathway_pairs, self._pathway_walks = self._along_pathways()
        #: Whether the way back may differ from the way there.
        self.has_one_way_walks = bool(region.concourses) or self._has_streets
        self.within = lru_cache(2)(self._find_table)
        #: Like `within`, for the walks that end at each stop.
        self.towards = lru_cache(2)(self._find_table_back)
        self.between = lru_cache(4096)(self._measure)

    def direct(self, origin: Stop, destination: Stop, limit: float) -> Record | None:
        """The quickest WALK by way of the street, to no stop, if it is within the limit."""
        return next((found.walk for found in self.outdoors.between(origin, destination, limit)), None)

    def directions(self, origin: Stop, destination: Stop, metres: int) -> Directions:
        """For the walk that has this length. One inside a station has none."""
        is_plain = not (self._has_streets or self._region.concourses)
        if is_plain or origin.parent == destination.parent >= 0:
            return Directions()
        return self.outdoors.directions(origin, destination, metres)

    def path(self, origin: Stop, destination: Stop, metres: int) -> Floats:
        """The same walk as rows of (lat, lon). Inside a station it is a straight line."""
        first, last = (origin.lat, origin.lon), (destination.lat, destination.lon)
        if origin.parent == destination.parent >= 0:
            return np.array([first, last])
        start, end = self.outdoors.gateways_used(origin, destination, metres)
        street = self.outdoors.walker.path(start[:2], end[:2])
        street = np.array([start[:2], end[:2]]) if street is None else street
        return np.vstack([*[first] * (first != start[:2]), street, *[last] * (last != end[:2])])

    def joins(self, origin: int, destination: int, limit: float) -> bool:
        """Whether `within(limit)` has this walk, without making that table."""
        if self._pathways_between.get((origin, destination), True) is None:
            return False
        one, other = self._region.stops[origin], self._region.stops[destination]
        in_station = origin == destination or one.parent == other.parent >= 0
        return in_station or self.direct(one, other, limit) is not None

    def follows_pathways(self, pairs: Longs) -> Flags:
        """For each `origin * len(stops) + destination`, whether pathways decide the walk."""
        return np.isin(pairs, self._pathway_pairs)

    def has_steps(self, pairs: Longs) -> Flags:
        """For each such pair, whether this rider cannot make the walk even if a rule allows the change."""
        if not self.step_free:
            return np.zeros(len(pairs), bool)
        origins, destinations = np.divmod(pairs, len(self.cut_off))
        is_inside = np.isin(pairs, self._pathway_pairs[self._pathway_walks["seconds"] >= 0])
        by_street = self.follows_pathways(pairs) | self.cut_off[origins] | self.cut_off[destinations]
        barred = self._inaccessible[origins] | self._inaccessible[destinations] | (by_street & ~is_inside)
        result: Flags = barred & (origins != destinations)
        return result

    def _along_pathways(self) -> tuple[Longs, Records]:
        """The pairs of stops that pathways connect, ascending, and their walks: -1 seconds if this rider has none."""
        found = sorted(self._pathways_between.items())
        origins, destinations = np.array([pair for pair, _ in found], np.int64).reshape(-1, 2).T
        seconds, metres = np.array([way or (-1, 0) for _, way in found]).reshape(-1, 2).T
        walks = self._within_station(origins, destinations)
        walks["seconds"], walks["metres"] = seconds, np.maximum(walks["metres"], metres.round())
        return origins * len(self._region.stops) + destinations, walks

    def _within_station(self, origins: Integers, destinations: Integers) -> Records:
        """Walks between platforms, which streets know nothing of. They have no length if a position is unknown."""
        lat, lon = self._region.lat, self._region.lon
        metres = np.nan_to_num(haversine(lat[origins], lon[origins], lat[destinations], lon[destinations]))
        return records(WALK, stop=destinations, seconds=self.outdoors.seconds(metres), metres=metres.round())

    def _find_table(self, limit: float | None) -> WalkTable:
        """The walks of at most so many metres, and those between any two platforms of a station. None allows none."""
        count, platforms = len(self._region.stops), self._stations.platforms
        stops = np.arange(count, dtype=np.int32)
        _, origins, destinations = platforms.cross(stops, platforms, stops)
        origins, destinations = np.append(stops, origins), np.append(stops, destinations)
        keys, walks = origins.astype(np.int64) * count + destinations, self._within_station(origins, destinations)
        if limit is not None:
            self._check_crowding(min(limit, _CROWD_SQUARE))
            origins, outdoors = self.outdoors.pairs(limit)
            keys = np.append(keys, origins.astype(np.int64) * count + outdoors["stop"])
            walks = np.concatenate((walks, outdoors))
        keys, chosen = np.unique(keys, return_index=True)
        walks = walks.take(chosen)
        if self._pathways_between or self.step_free:
            inside = self.follows_pathways(keys)
            walks[inside] = self._pathway_walks[self._pathway_pairs.searchsorted(keys[inside])]
            kept = (walks["seconds"] >= 0) & ~self.has_steps(keys)
            keys, walks = keys[kept], walks[kept]
        return WalkTable(offsets(np.bincount(keys // count, minlength=count)), walks)

    def _find_table_back(self, limit: float | None) -> WalkTable:
        return self.within(limit).reversed() if self.has_one_way_walks else self.within(limit)

    def _check_crowding(self, side: float) -> None:
        """Refuse too many stops in a square of so many metres. Squares overlap by half, so no edge splits a crowd."""
        stops = np.flatnonzero(np.isfinite(self._lat))
        if len(stops) <= MOST_CROWDED_STOPS:
            return
        lat, lon, half = np.radians(self._lat[stops]), np.radians(self._region.lon[stops]), max(side, 1) / 2
        north = np.floor(lat * EARTH_RADIUS / half).astype(np.int64)
        east = np.floor(lon * np.cos(lat.round(2)) * EARTH_RADIUS / half).astype(np.int64)
        squares = np.concatenate([((north + up) << 32) + east + across for up in (0, 1) for across in (0, 1)])
        found, counts = np.unique(squares, return_counts=True)
        if counts.max() > MOST_CROWDED_STOPS:
            stop = self._region.stops[stops[(squares == found[counts.argmax()]).argmax() % len(stops)]]
            raise LimitError(
                f"{counts.max():,} stops lie in a square of {side:g} m at {quoted(stop.key)}, more than the limit of "
                f"{MOST_CROWDED_STOPS:,}. Check their positions in stops.txt, or choose a shorter walk."
            )

    def _measure(self, origin: int, destination: int) -> Record:
        """The WALK between any two stops, however far: transfers.txt may allow a change beyond the longest walk."""
        if self._pathways_between.get((origin, destination)):
            pair = origin * len(self._region.stops) + destination
            return read(self._pathway_walks, self._pathway_pairs.searchsorted(pair).item())
        one, other = self._region.stops[origin], self._region.stops[destination]
        in_station = origin == destination or one.parent == other.parent >= 0
        walk = None if in_station else self.direct(one, other, np.inf)
        return walk or read(self._within_station(np.array([origin]), np.array([destination])), 0)._replace(
            straight=not in_station
        )
