"""Turns a query into a request on one date's timetable."""

import datetime
import functools
import threading
from dataclasses import replace
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ..arrays import INFINITY
from ..checks import as_instance
from ..errors import InputError
from ..graph.goals import EARLIEST, LATEST, SHORTEST
from ..gtfs.model import Stop
from ..index.cache import IndexCache
from ..index.settings import IndexSettings, cache_limit
from ..live.alerts import AlertedRide
from ..live.snapshot import RealtimeSnapshot
from ..network.ends import End, WholeWalk, whole_walk
from ..network.network import Network
from ..network.timetable import check_date
from ..network.walks import Footpaths
from ..places import Places
from ..places.place import named_point, place_at
from ..progress import Progress
from ..search.request import NO_SLOT_FLAGS, Itinerary, Request
from ..text.times import DAY
from .day import Day
from .describe import describe_journey, describe_walk, moment
from .journey import Journey, Leg
from .query import NO_OPTIONS, Location, Options, Query

_DAYS_KEPT = 3
#: The earliest time of an open-ended query; the timetable begins later than this.
LONG_AGO = -16 * DAY


class Question(NamedTuple):
    """A query, ready for the search or the index."""

    day: Day
    request: Request
    origin: End
    destination: End
    whole_walk: WholeWalk | None
    has_options: bool
    footpaths: Footpaths
    end_walk: float | None
    date: datetime.date  # the query's. A time past 24:00 is answered on a later date's timetable
    snapshot: RealtimeSnapshot | None = None  # what live data says

    def on_foot(self) -> Itinerary | None:
        """The journey with no ride, if there is time for it."""
        request, walk = self.request, self.whole_walk and self.whole_walk.walk
        if not walk or walk.seconds > request.end - request.start:
            return None
        departure = request.end - walk.seconds if request.goal == LATEST else request.start
        return Itinerary(departure, departure + walk.seconds, 0, (0, walk.metres))

    def describe(self, itinerary: Itinerary) -> Journey:
        """The journey at its real fare."""
        if self.whole_walk is not None and not itinerary.rides:
            return describe_walk(self.day.timetable.epoch + itinerary.departure, self.footpaths, self.whole_walk)
        journey = describe_journey(self.day.timetable, self.footpaths, itinerary, self.origin, self.destination)
        return journey if self.snapshot is None else replace(journey, legs=tuple(map(self.with_alerts, journey.legs)))

    def with_alerts(self, leg: Leg) -> Leg:
        """A leg with the alerts that touch it. Its calls become those of the published trip, whose shape it follows."""
        if self.snapshot is None or leg.route is None or leg._run is None:
            return leg
        times = leg.departure.timestamp(), leg.arrival.timestamp()
        alerts = self.snapshot.alerts_of(AlertedRide(leg._run, leg.route, (leg.origin, leg.destination), *times))
        timetable = self.day.timetable
        is_published = timetable.live is None and timetable.network is not self.snapshot.base.network
        calls = leg._calls if is_published else self.snapshot.published_calls(leg._calls, timetable.live)
        return replace(leg, alerts=alerts, _calls=calls)

    def midnight(self, days: int, end: End) -> int:
        """The timetable's time when, at one end of the trip, its date begins (0) or ends (1)."""
        timetable = self.day.timetable
        return instant(timetable.date, days * timetable.network.timescale.day, end.stop) - timetable.epoch

    def clock(self, seconds: int, stop: Stop) -> int:
        """A timetable's time as a query would give it at this stop."""
        return clock_time(self.date, self.day.timetable.epoch + seconds, stop)


class Questions:
    """Keeps what consecutive queries share. Any number of threads may use it at once."""

    def __init__(self, network: Network, places: Places, settings: IndexSettings) -> None:
        self.network, self._places, self._settings = network, places, settings
        self._index_cache = IndexCache(cache_limit(settings))
        self._days: dict[datetime.date, Day] = {}
        self._laying_out = threading.Lock()
        self.end = functools.lru_cache(4096)(functools.partial(_find_end, network, places))

    def day(self, date: datetime.date, progress: Progress) -> Day:
        """The date's timetable and indexes."""
        as_instance(progress, Progress, "The progress")
        if (day := self._days.get(date)) is None:
            with progress.holding(self._laying_out):
                day = self._days.get(date) or self._new_day(date, progress)
                self._days = dict([*self._days.items(), (date, day)][-_DAYS_KEPT:])
        return day

    def date_of(self, query: Query) -> datetime.date:
        """The date whose timetable answers a query."""
        anchor, scale = query.depart if query.depart is not None else query.arrive or 0, self.network.timescale
        if max(anchor, query.arrive or 0) > scale.last:
            raise InputError(f"A time cannot be later than {scale.last_text}.")
        check_date(query.date)
        return query.date + datetime.timedelta(anchor // scale.day)

    def ends_of(self, query: Query) -> tuple[End, End]:
        """The origin and the destination. It lays out no timetable."""
        footpaths, end_walk = self.network.footpaths(query.options.wheelchair), self.network.end_walk(query.end_walk)
        try:
            return self.end(footpaths, query.origin, end_walk), self.end(footpaths, query.destination, end_walk)
        except InputError:  # a kind of place, such as "chemist", is found only with the other end
            if not (isinstance(query.origin, str) and isinstance(query.destination, str)):
                raise
        origin = self._places.find_end(query.origin, query.destination)
        destination = self._places.find_end(query.destination, query.origin)
        return self.end(footpaths, origin, end_walk), self.end(footpaths, destination, end_walk)

    def for_index(self, query: Query, progress: Progress) -> Question:
        """Like `prepare`, for an answer that keeps within the query's times, and so may come from an index."""
        return self.prepare(query, progress)

    def prepare(self, query: Query, progress: Progress) -> Question:
        """Resolve the query's places, times and options."""
        as_instance(query, Query, "The query")
        footpaths, end_walk = self.network.footpaths(query.options.wheelchair), self.network.end_walk(query.end_walk)
        origin, destination = self.ends_of(query)
        day, scale = self.day(self.date_of(query), progress), self.network.timescale
        epoch = day.timetable.epoch
        start = LONG_AGO if query.depart is None else instant(query.date, query.depart, origin.stop) - epoch
        end = INFINITY - 1 if query.arrive is None else instant(query.date, query.arrive, destination.stop) - epoch
        if end < start:
            raise InputError(f"The time to arrive is before the time to depart.{scale.late_hint}")
        goal = LATEST if query.depart is None else EARLIEST if query.arrive is None else SHORTEST
        budget = INFINITY - 1 if query.budget is None else min(query.budget, INFINITY - 1)
        request = Request(goal, origin.boards, destination.alights, start, end, budget)
        has_options = query.options is not NO_OPTIONS and query.options != NO_OPTIONS
        if has_options:
            request = self._limit(day, request, query.options, origin.place.stops + destination.place.stops)
        walk = None if request.needs_via else whole_walk(self.network, footpaths, origin, destination, end_walk)
        return Question(day, request, origin, destination, walk, has_options, footpaths, end_walk, query.date)

    def _new_day(self, date: datetime.date, progress: Progress) -> Day:
        return Day(self.network, self._places, self._settings, self._index_cache, date, progress)

    def _limit(self, day: Day, request: Request, options: Options, visited: tuple[int, ...]) -> Request:
        via: tuple[int, ...] = ()
        if options.via is not None:
            end = self.end(self.network.footpaths(False), options.via, None)
            via = end.place.stops or tuple(end.walks["stop"].tolist())
            if not via:
                raise InputError(f"There is no stop within a walk of the via point {end.place.name}.")
            via = via if set(via).isdisjoint(visited) else ()
        limits = options.avoid_modes, options.avoid_operators, options.wheelchair, via
        vehicles = INFINITY if options.max_changes is None else min(options.max_changes + 1, INFINITY)
        flags = day.slot_flags(*limits) if any(limits) else NO_SLOT_FLAGS
        request = request._replace(slot_flags=flags, needs_via=bool(via), most_vehicles=vehicles)
        return request._replace(spare_time=options.spare_time, step_free=options.wheelchair)


def _find_end(
    network: Network, places: Places, footpaths: Footpaths, location: Location, end_walk: float | None
) -> End:
    if isinstance(location, tuple):
        place = places.find(place_at(*location).key)
    elif isinstance(location, str):
        place = places.find(location)
    elif isinstance(location, Stop) and not location.feed:  # where an earlier journey began or ended at a point
        place = named_point(location.name, location.lat, location.lon)
    elif isinstance(location, Stop) or location.stops:
        # It may come from another planner, whose stops have other positions, so it is looked up again.
        place = places.find(location.key)
    else:
        place = location
    return End(network, footpaths, place, end_walk)


def instant(date: datetime.date, seconds: int, stop: Stop) -> int:
    """The Unix time of a date's clock time at a stop. Of an hour that comes twice it is the first."""
    midnight = datetime.datetime(date.year, date.month, date.day, tzinfo=ZoneInfo(stop.timezone))
    return int((midnight + datetime.timedelta(seconds=seconds)).timestamp())


def clock_time(date: datetime.date, time: int, stop: Stop) -> int:
    """The reverse of `instant`."""
    local = moment(time, stop).replace(tzinfo=None)
    return (local - datetime.datetime.combine(date, datetime.time())) // datetime.timedelta(seconds=1)
