"""Walks between stops and points by way of the street. One to a platform goes by an entrance, where it has any."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Integers, Ints
from ..gtfs.model import Region, Stop
from ..kernel import Record, Records, fields, record, records
from ..streets import Directions, Streets, Walker, entering, leaving
from .pathways import Gateway, PathwayWalks
from .stations import Groups

#: A walk to `stop`. `straight` is 1 if it is a straight line, for want of streets to follow.
WALK = record("stop seconds metres straight")


class OutdoorWalk(NamedTuple):
    """A walk, and the gateways between which it is on the street."""

    walk: Record  # WALK, to no stop
    start: Gateway
    end: Gateway


class _Gateways(NamedTuple):
    """The ways into all stops, or out of them, as columns."""

    at_point: Groups  # the rows at each of the walker's points
    stop: Ints
    seconds: Ints
    metres: Floats


class Outdoors:
    """For one kind of rider. A limit counts only the metres on the street, and none of those inside a station.

    The walker's first points are the stops that `is_open` flags, and the rest are entrances.
    """

    def __init__(
        self,
        region: Region,
        is_open: Flags,
        inside: PathwayWalks,
        streets: Streets | None,
        speed: float,
        step_free: bool,
    ) -> None:
        self._speed, self._has_gateways = speed, bool(inside.ways_in or inside.ways_out)
        by_direction = [
            {stop: ways for stop, ways in each.items() if is_open[stop]} for each in (inside.ways_in, inside.ways_out)
        ]
        #: Like `_tables`, it has the ways in and then the ways out.
        self._by_stop = [{region.stops[stop].key: ways for stop, ways in each.items()} for each in by_direction]
        entrances = list(dict.fromkeys(way[:2] for each in by_direction for ways in each.values() for way in ways))
        point_of = {position: len(is_open) + number for number, position in enumerate(entrances)}
        self._tables, is_point = [], np.zeros(len(is_open), bool)
        for each in by_direction:
            is_plain = is_open.copy()
            is_plain[list(each)] = False
            is_point, plain = is_point | is_plain, np.flatnonzero(is_plain)
            rows = [(point_of[way[:2]], stop, way.seconds, way.metres) for stop, ways in each.items() for way in ways]
            table = np.vstack((np.column_stack((plain, plain, 0 * plain, 0 * plain)), np.reshape(rows, (-1, 4))))
            point, stop, seconds = table[:, :3].T.astype(np.int32)
            at_point = Groups.of(point, np.arange(len(point)), len(is_open) + len(entrances))
            self._tables.append(_Gateways(at_point, stop, seconds, table[:, 3]))
        lat, lon = np.reshape(entrances, (-1, 2)).T
        self.walker = Walker(
            streets, np.append(np.where(is_point, region.lat, np.nan), lat), np.append(region.lon, lon), step_free
        )
        self.directions = lru_cache(4096)(self._directions)

    def seconds(self, metres: Floats | float) -> Ints:
        """How long walks take, rounded up."""
        return np.asarray(np.ceil(metres / self._speed), np.int32)

    def gateways(self, place: Stop, *, outward: bool) -> Sequence[Gateway]:
        """The ways out of a stop or a made-up stop, or into it."""
        return self._by_stop[outward].get(place.key) or (Gateway(place.lat, place.lon),)

    def near(self, place: Stop, limit: float, *, backward: bool = False) -> Records:
        """The quickest WALK from a place to each stop in reach or, if `backward`, from each stop, by `stop`."""
        table, found = self._tables[backward], []
        for own in self.gateways(place, outward=not backward):
            points, metres, straight = self.walker.near(own.lat, own.lon, limit, backward=backward)
            if not self._has_gateways:
                return self._walks(points, metres, straight)
            which, rows = table.at_point.expand(points)
            walks = self._walks(table.stop[rows], metres[which], straight[which], own.metres + table.metres[rows])
            walks["seconds"] += own.seconds + table.seconds[rows]
            found.append(walks)
        walks = np.concatenate(found)
        return walks[_quickest(walks["stop"], walks)]

    def pairs(self, limit: float) -> tuple[Ints, Records]:
        """The quickest WALK for each pair of stops in reach of each other, after where each starts."""
        origins, destinations, metres, straight = self.walker.pairs(limit)
        if not self._has_gateways:
            return origins, self._walks(destinations, metres, straight)
        # Two stops may share an entrance.
        points, (into, out_of) = np.arange(len(self.walker.joined)), self._tables
        metres, straight = np.append(metres, 0.0 * points), np.append(straight, ~self.walker.joined)
        which, first, last = out_of.at_point.cross(
            np.append(origins, points), into.at_point, np.append(destinations, points)
        )
        walks = self._walks(into.stop[last], metres[which], straight[which], out_of.metres[first] + into.metres[last])
        walks["seconds"] += out_of.seconds[first] + into.seconds[last]
        chosen = _quickest(out_of.stop[first].astype(np.int64) * len(points) + walks["stop"], walks)
        return out_of.stop[first[chosen]], walks[chosen]

    def between(self, origin: Stop, destination: Stop, limit: float) -> list[OutdoorWalk]:
        """The walk by each pair of gateways that is within the limit, the quickest first."""
        found = []
        for start, end in product(self.gateways(origin, outward=True), self.gateways(destination, outward=False)):
            if street := self.walker.between(start[:2], end[:2], limit):
                seconds = start.seconds + math.ceil(street[0] / self._speed) + end.seconds
                walk = fields(WALK)(-1, seconds, round(street[0] + (start.metres + end.metres)), street[1])
                found.append(OutdoorWalk(walk, start, end))
        return sorted(found, key=lambda each: each.walk)

    def gateways_used(self, origin: Stop, destination: Stop, metres: int) -> tuple[Gateway, Gateway]:
        """Those of a walk that was found to have this length. The quickest may have been over its limit."""
        starts, ends = self.gateways(origin, outward=True), self.gateways(destination, outward=False)
        if len(starts) == len(ends) == 1 or not (found := self.between(origin, destination, metres + 1)):
            return starts[0], ends[0]
        return min(found, key=lambda each: abs(each.walk.metres - metres))[1:]

    def _directions(self, origin: Stop, destination: Stop, metres: int) -> Directions:
        start, end = self.gateways_used(origin, destination, metres)
        steps, notes = self.walker.directions(start[:2], end[:2])
        before = [] if start.entrance is None else [leaving(start.entrance, round(start.metres))]
        after = [] if end.entrance is None else [entering(end.entrance, round(end.metres))]
        return Directions((*before, *steps, *after), notes)

    def _walks(self, stops: Integers, metres: Floats, straight: Flags, inside: Floats | float = 0) -> Records:
        return records(
            WALK, stop=stops, seconds=self.seconds(metres), metres=np.rint(metres + inside), straight=straight
        )


def _quickest(keys: Integers, walks: Records) -> Integers:
    """The row of the quickest walk for each key, by key."""
    order = np.lexsort((walks["metres"], walks["seconds"], keys))
    return order[np.diff(keys[order], prepend=-1) > 0]
