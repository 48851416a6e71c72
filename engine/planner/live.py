"""Questions under live data, and what becomes of a journey that was found before it."""

import datetime
from collections.abc import Hashable
from dataclasses import replace

from ..arrays import INFINITY
from ..checks import as_instance
from ..gtfs.model import Stop
from ..index.settings import IndexSettings
from ..live.alerts import Alert
from ..live.decoding import VehiclePosition
from ..live.snapshot import RealtimeSnapshot
from ..network.live import RunName
from ..network.timetable import Timetable
from ..places import Places
from ..progress import Progress
from ..search.request import Itinerary, RideCalls
from .day import Day
from .journey import Journey, Leg
from .query import Query
from .question import Question, Questions


class LiveStatus:
    """What a window shows of a planner's live data, apart from the times in its journeys."""

    def __init__(self, snapshot: RealtimeSnapshot) -> None:
        self._snapshot = snapshot
        #: The Unix time when the newest message in use was made, or 0.
        self.time = snapshot.time
        #: Why some sources are not used.
        self.problems = tuple(snapshot.problems)
        #: Whether any trip is delayed, cancelled, added or said to be on time.
        self.has_trip_updates = snapshot.has_trip_updates

    @property
    def alerts(self) -> tuple[Alert, ...]:
        """All that hold now."""
        return self._snapshot.alerts

    def covers(self, date: datetime.date) -> bool:
        """Whether the trip updates, or alerts of no service, bear on a date's journeys."""
        return self._snapshot.touches(date)

    def vehicle_of(self, ride: Leg) -> VehiclePosition | None:
        """Where a ride's vehicle was last seen."""
        return ride._run and self._snapshot.vehicle_of(ride._run)


class LiveQuestions(Questions):
    """Asks on the live timetable where a date has one, and on the scheduled one otherwise."""

    def __init__(
        self, scheduled: Questions, snapshot: RealtimeSnapshot, places: Places, settings: IndexSettings
    ) -> None:
        super().__init__(snapshot.base.network, places, settings)
        self._scheduled, self._snapshot = scheduled, snapshot
        if self.network is scheduled.network:
            self.end = scheduled.end

    def prepare(self, query: Query, progress: Progress) -> Question:
        if not self._snapshot.touches(self.date_of(as_instance(query, Query, "The query"))):
            return self._scheduled.prepare(query, progress)._replace(snapshot=self._snapshot)
        return super().prepare(query, progress)._replace(snapshot=self._snapshot)

    def for_index(self, query: Query, progress: Progress) -> Question:
        """On the schedule, if no live trip is under way within the query's times, nor would have been."""
        question = self.prepare(query, progress)
        timetable, request = question.day.timetable, question.request
        if timetable.live is None or question.has_options:
            return question
        first, last = (moment - timetable.epoch for moment in timetable.live.span)
        if request.start <= last and first <= request.end:
            return question
        return self._scheduled.prepare(query, progress)._replace(snapshot=self._snapshot)

    def _new_day(self, date: datetime.date, progress: Progress) -> Day:
        return Day(
            self.network, self._places, self._settings, self._index_cache, date, progress, self._snapshot.runs_on(date)
        )


def runs_of(journey: Journey) -> Hashable:
    """The vehicles and stations of a journey's rides. They identify it after live data moves its times or platforms."""
    return tuple((ride._run, _station(ride.origin), _station(ride.destination)) for ride in journey.rides)


def _station(stop: Stop) -> Hashable:
    return stop.key if stop.parent < 0 else stop.parent


def revisit(question: Question, journey: Journey) -> Journey | None:
    """The same rides at the question's own times and fare, or None if they can no longer be made."""
    timetable, spans = question.day.timetable, list[RideCalls]()
    for before, leg in zip((None, *journey.rides), journey.rides, strict=False):
        if (span := _span_of(timetable, leg)) is None:
            return None
        if before is not None:
            arriving, leaving = spans[-1].as_ride(timetable), span.as_ride(timetable)
            wait, stops = leaving.departure - arriving.arrival, timetable.network.region.stops
            needed = (
                0 if leg.spare is None else round(leg.departure.timestamp() - before.arrival.timestamp()) - leg.spare
            )
            is_moved = (stops[arriving.stops[-1]], stops[leaving.stops[0]]) != (before.destination, leg.origin)
            if is_moved and not leg.stays_on_board:
                needed = _change_time(question, spans[-1].last_call, span.first_call)
            if wait < needed:
                return None
            span = span._replace(spare=None if leg.stays_on_board else wait - needed)
        spans.append(span)
    if not spans:
        return journey
    network = timetable.network
    stays = [span.is_seated for span in spans]
    for span, stays_after in zip(spans, [*stays[1:], False], strict=True):
        boards, alights = network.board_port[span.first_call] >= 0, network.alight_port[span.last_call] >= 0
        if not (boards or span.is_seated) or not (alights or stays_after):
            return None
    first, last = (network.region.calls.stop.item(call) for call in (spans[0].first_call, spans[-1].last_call))
    if question.origin.walk_to(first) is None or question.destination.walk_from(last) is None:
        return None
    return replace(question.describe(Itinerary(0, 0, 0, rides=tuple(spans))), reason=journey.reason)


def _change_time(question: Question, alighting_call: int, boarding_call: int) -> int:
    """In seconds, and without end if there is no such change."""
    network = question.day.timetable.network
    changes, port = network.changes(question.request.step_free), network.alight_port.item(alighting_call)
    leaving = changes.leaving[changes.first_from[port] : changes.first_from[port + 1]]
    return int(leaving["seconds"][leaving["board"] == network.board_port[boarding_call]].min(initial=INFINITY))


def _span_of(timetable: Timetable, leg: Leg) -> RideCalls | None:
    if leg._run is None or (run := _find_run(timetable, leg._run)) is None:
        return None
    (trip, shift), region = run, timetable.network.region
    first, end = region.trips.first_call[trip : trip + 2].tolist()
    stations = [_station(region.stops[stop]) for stop in region.calls.stop[first:end].tolist()]
    wanted, count = [_station(stop) for stop in leg.stops], len(leg.stops)
    fitting = [first + step for step in range(len(stations)) if stations[step : step + count] == wanted]
    leaves = leg.departure.timestamp() - timetable.epoch - shift
    start = min(fitting, key=lambda call: abs(region.calls.departure.item(call) - leaves), default=None)
    return None if start is None else RideCalls(start, start + count - 1, shift, leg.stays_on_board)


def _find_run(timetable: Timetable, name: RunName) -> tuple[int, int] | None:
    """Its trip and its shift, unless it is cancelled or was added and has gone."""
    live, region = timetable.live, timetable.network.region
    if live is not None and (position := live.position(name)) is not None:
        trip = live.trips[position]
        return None if trip.is_off else (live.first_trip + position, trip.day_start - timetable.epoch)
    own = next(feed.trips for feed in region.feeds if feed.name == name.feed)
    if not name.start or name.trip_id not in (ids := region.trips.id[own.start : own.stop]):
        return None
    number = own.start + ids.index(name.trip_id)
    return number, name.start - timetable.epoch - region.calls.departure.item(region.trips.first_call.item(number))
