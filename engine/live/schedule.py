"""One feed's timetable, looked up by the ids and times that live data uses."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cached_property, partial
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from ..gtfs.model import BY_RULE, Feed, Region
from ..network.runs import service_day_start
from .decoding import Descriptor

#: What parts a timetable's id from the prefix that its live data leaves out.
_SEPARATOR = re.compile(r"[_:]")
#: New York's subway ends an id with its direction and a path code, as in "048000_1..S03R". Live ids may lack the code.
_PATH_CODE = re.compile(r"(?<=\.[NS])\d\w*$")


class ScheduledRun(NamedTuple):
    """A run that live data names. Its times are its trip's plus `shift`, counted from `day_start`."""

    trip: int
    date: dt.date
    day_start: int
    shift: int
    #: The shift of the timetable's own run. Where that has just a headway, it is of the nearest, if one is near.
    planned: int | None


class Schedule:
    """Immutable."""

    def __init__(self, region: Region, feed: Feed) -> None:
        self.region, self.feed = region, feed
        self.trips = dict(zip(region.trips.id[feed.trips.start : feed.trips.stop], feed.trips, strict=True))
        self.stops = {region.stops[stop].id: stop for stop in feed.stops}
        self.routes = {region.routes[route].id: route for route in feed.routes}
        self.day_start = cache(partial(service_day_start, zone=feed.timezone))
        self._running, self._tails = cache(region.calendar.running), cache(self._find_tails)
        self._periods: defaultdict[int, list[tuple[range, bool]]] = defaultdict(list)
        for trip, start, end, headway, exact in zip(*(column.tolist() for column in region.frequencies), strict=True):
            self._periods[trip].append((range(start, end, headway), bool(exact)))

    def date_at(self, time: int) -> dt.date:
        """The date of a Unix time where the feed is."""
        return dt.datetime.fromtimestamp(time, ZoneInfo(self.feed.timezone)).date()

    def calls(self, trip: int) -> range:
        """A trip's rows of `Region.calls`."""
        return range(self.region.trips.first_call.item(trip), self.region.trips.first_call.item(trip + 1))

    def own_calls(self, trip: int) -> range:
        """The same, less a first call that the reader took from the trip before, which live data does not know."""
        return self.calls(trip)[trip in self._lengthened :]

    def start(self, trip: int) -> int:
        """When a trip leaves its first stop, as the feed has it."""
        return self.region.calls.departure.item(self.own_calls(trip).start)

    def unix_start(self, run: ScheduledRun, shift: int) -> int:
        """When a run with this shift leaves its first call."""
        return run.day_start + self.region.calls.departure.item(self.calls(run.trip).start) + shift

    def sequences(self, trip: int) -> Sequence[int]:
        """The stop_sequence of each of a trip's own calls."""
        calls = self.own_calls(trip)
        sequences: list[int] = self.region.calls.sequence[calls.start : calls.stop].tolist()
        return sequences

    def direction(self, trip: int) -> int | None:
        """A trip's direction_id, if it has one."""
        direction: int = self.region.trips.direction.item(trip)
        return direction if direction >= 0 else None

    def unix_end(self, run: ScheduledRun) -> int:
        """When a run reaches its last call."""
        return run.day_start + self.region.calls.arrival.item(self.calls(run.trip)[-1]) + run.shift

    def stops_at(self, stop: int) -> frozenset[int]:
        """A stop, and its platforms if it is a station."""
        platforms = self.feed.stops if self.region.stops[stop].is_station else ()
        return frozenset((stop, *(each for each in platforms if self.region.stops[each].parent == stop)))

    def has_frequency(self, trip: int) -> bool:
        """Whether frequencies.txt repeats a trip."""
        return trip in self._periods

    def run_on(self, trip: int, date: dt.date) -> ScheduledRun | None:
        """The run of a trip with no frequency, if it has one on a service day."""
        return self._run(trip, date, None)

    def trips_called(self, trip_id: str, route_id: str) -> Sequence[int]:
        """The trip with an id, or else those whose ids end in it. A tail of one part must come with its route."""
        if trip_id in self.trips:
            return [self.trips[trip_id]]
        if not (route_id in self.routes if route_id else _SEPARATOR.search(trip_id)):
            return []
        tails = self._tails(self.routes.get(route_id))
        return tails.get(trip_id) or tails.get(_PATH_CODE.sub("", trip_id), [])

    def find(self, named: Descriptor, near: int) -> ScheduledRun | None:
        """The one run with its id, or else with its route, direction and start.

        With no date given, it is the one under way nearest to the Unix time `near`.
        """
        run = self._one_run(self.trips_called(named.trip_id, named.route_id), named, near) if named.trip_id else None
        if run is not None or named.trip_id in self.trips or named.start is None:
            return run
        starting = self._by_start.get((self.routes.get(named.route_id, -1), named.start), [])
        fitting = [
            trip for trip in starting if named.direction is None or self.direction(trip) in (None, named.direction)
        ]
        return self._one_run(fitting, named, near)

    def _one_run(self, trips: Sequence[int], named: Descriptor, near: int) -> ScheduledRun | None:
        dates = [named.date] if named.date else [self.date_at(near) + dt.timedelta(days) for days in (0, -1, 1)]
        found = [run for trip in trips for date in dates if (run := self._run(trip, date, named.start))]
        if len(found) < 2:
            return next(iter(found), None)
        best = min(found, key=partial(self._distance, near))
        return best if sum(run.date == best.date for run in found) == 1 else None

    def _run(self, trip: int, date: dt.date, start: int | None) -> ScheduledRun | None:
        if not self._running(date)[self.region.trips.service.item(trip)]:
            return None
        if trip not in self._periods:
            return ScheduledRun(trip, date, self.day_start(date), 0, 0)
        if start is None:
            return None
        near = [
            (abs(each - start), each)
            for starts, is_exact in self._periods[trip]
            if (each := _planned(starts, is_exact, start)) is not None
        ]
        if not near and all(is_exact for _, is_exact in self._periods[trip]):
            return None
        planned = min(near)[1] - self.start(trip) if near else None
        return ScheduledRun(trip, date, self.day_start(date), start - self.start(trip), planned)

    def _distance(self, time: int, run: ScheduledRun) -> int:
        return max(self.unix_start(run, run.shift) - time, time - self.unix_end(run), 0)

    def _find_tails(self, route: int | None) -> dict[str, list[int]]:
        """The trips of a route, or of all, by each way to cut the start off their ids."""
        own, found = self.feed.trips, dict[str, list[int]]()
        routes = self.region.trips.route[own.start : own.stop]
        for trip in own if route is None else (own.start + np.flatnonzero(routes == route)).tolist():
            for whole in {self.region.trips.id[trip], _PATH_CODE.sub("", self.region.trips.id[trip])}:
                for separator in _SEPARATOR.finditer(whole):
                    found.setdefault(whole[separator.end() :], []).append(trip)
        return found

    @cached_property
    def _by_start(self) -> dict[tuple[int, int | None], list[int]]:
        found: dict[tuple[int, int | None], list[int]] = {}
        for trip in self.feed.trips:
            if trip not in self._periods:
                found.setdefault((self.region.trips.route.item(trip), self.start(trip)), []).append(trip)
        return found

    @cached_property
    def _lengthened(self) -> frozenset[int]:
        """The trips whose first call is a copy of the last of the trip that goes on as them."""
        links, calls, first_call = self.region.links, self.region.calls, self.region.trips.first_call
        is_copy = (links.kind == BY_RULE) & np.isin(links.to_call, first_call)
        for column in calls:
            is_copy &= column[links.from_call] == column[links.to_call]
        return frozenset(first_call.searchsorted(links.to_call[is_copy]).tolist())


def _planned(starts: range, is_exact: bool, start: int) -> int | None:
    """Of a period's starts, the one that a vehicle with this start makes."""
    nearest = starts[min(max(round((start - starts.start) / starts.step), 0), len(starts) - 1)]
    return nearest if abs(nearest - start) <= (0 if is_exact else starts.step) else None
