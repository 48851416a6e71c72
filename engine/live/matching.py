"""Matches a message's trip updates to the runs of one feed, and their stop time updates to those runs' calls."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ..network import live
from ..network.live import LiveTrip, RunName
from ..progress import Progress
from ..text.times import DAY
from . import decoding
from .decoding import EncodedUpdate, Prediction, StopUpdate, TripUpdate
from .schedule import Schedule, ScheduledRun
from .stop_patterns import StopPattern, StopPatterns
from .updates import CallUpdate, MatchedUpdate, as_scheduled, scheduled_calls
from .wording import UpdateFault

#: A prediction that is further than this from the schedule, in seconds, is about another day's run or is a slip.
LONGEST_DELAY = DAY // 2
#: An added trip may not last longer, nor have more calls.
_LONGEST_TRIP, _MOST_CALLS = 2 * DAY, 1000
_OPEN, _SHUT = 0, 1
_UNTIMED = decoding.SKIPPED, decoding.NO_DATA


class _UnusableUpdate(Exception):
    """An update cannot be used. The argument is an `UpdateFault`."""


class UpdateMatcher:
    """Reads the updates of one message against one feed. `now` is when the message was made."""

    def __init__(
        self, schedule: Schedule, patterns: StopPatterns, updates: Sequence[EncodedUpdate], now: int, progress: Progress
    ) -> None:
        self._schedule, self._patterns, self._region, self._now = schedule, patterns, schedule.region, now
        self._claimed: dict[tuple[int, int], RunName] = {}
        self.matched: list[MatchedUpdate] = []
        #: The stop patterns that no scheduled trip runs. Their updates are incomplete until the network has them.
        self.new_patterns: set[StopPattern] = set()
        self.used, self.left_out, self.unused = 0, Counter[UpdateFault](), list[EncodedUpdate]()
        self._misfits, ours = Counter[UpdateFault](), list[tuple[EncodedUpdate, TripUpdate]]()
        for encoded in updates:
            progress.check()
            if fault := self._why_not_ours(encoded):
                self._leave_out(encoded, fault)
            else:
                ours.append((encoded, encoded.decode()))
        duplicates = _Duplicates([update for _, update in ours])
        for encoded, update in ours:
            progress.check()
            try:
                for each in [] if duplicates.repeat(update) else list(self._match(update)):
                    access = each.trip.wheelchair if update.wheelchair is None else update.wheelchair
                    self.matched.append(each._replace(trip=each.trip._replace(wheelchair=access)))
                self.used += 1
            except _UnusableUpdate as error:
                self._leave_out(encoded, error.args[0])
                self._misfits[error.args[0]] += names_feed(encoded, schedule)

    @property
    def is_for_another_timetable(self) -> bool:
        """Whether most updates that name this feed's routes or stops do not fit. A source may serve a country."""
        unknown, other = self._misfits[UpdateFault.UNKNOWN_TRIP], self._misfits[UpdateFault.OTHER_STOPS]
        return bool(self.left_out) and (not self.used or other > self.used or unknown > 3 * self.used)

    @property
    def has_misfits(self) -> bool:
        """Whether any update that names this feed's routes or stops does not fit."""
        return any(self._misfits.values())

    def _leave_out(self, update: EncodedUpdate, fault: UpdateFault) -> None:
        self.left_out[fault] += 1
        self.unused.append(update)

    def _why_not_ours(self, update: EncodedUpdate) -> UpdateFault | None:
        """What can be told without decoding it."""
        schedule = self._schedule
        if update.trip_id in schedule.trips:
            return None
        if update.route_id and update.route_id not in schedule.routes:
            return UpdateFault.UNKNOWN_ROUTE
        if update.end_stop_ids:
            return None if names_feed(update, schedule) else UpdateFault.UNKNOWN_STOPS
        return None if update.route_id or schedule.trips_called(update.trip_id, "") else UpdateFault.UNKNOWN_TRIP

    def _match(self, update: TripUpdate) -> Iterator[MatchedUpdate]:
        schedule, named, relation = self._schedule, update.run, update.relation
        template, run = schedule.trips.get(named.trip_id), schedule.find(named, _nearest_time(update, self._now))
        if relation == decoding.DUPLICATED and template is None:
            template = next(iter(schedule.trips_called(named.trip_id, named.route_id)), None)
        if relation == decoding.DUPLICATED and template is not None and update.copy.start is not None:
            yield from self._copied(update, template, update.copy)
        elif relation in (decoding.ADDED, decoding.NEW) and template is None:
            yield from self._added(update, self._route_of(update))
        elif (
            relation in (decoding.ADDED, decoding.NEW)
            and template is not None
            and not self._is_scheduled_run(update, run)
        ):
            yield from self._copied(update, template, named)  # how publishers gave a copy before DUPLICATED existed
        elif run is None or relation == decoding.DUPLICATED:
            raise _UnusableUpdate(
                UpdateFault.UNKNOWN_ROUTE
                if named.route_id and named.route_id not in schedule.routes
                else UpdateFault.UNKNOWN_TRIP
            )
        elif relation in (decoding.CANCELED, decoding.DELETED):
            yield self._of_run(run, live.CANCELLED if relation == decoding.CANCELED else live.HIDDEN)
        elif relation == decoding.REPLACEMENT:
            yield from self._added(update, self._region.trips.route.item(run.trip))
            yield self._of_run(run, live.HIDDEN)
        else:
            stated, moves = self._call_updates(update, run.trip, run.day_start, run.shift)
            timed = self._of_run(run, live.UPDATED)._replace(call_updates=stated, delay=_plausible(update.delay))
            yield self._moved(timed, run.trip, moves)

    def _is_scheduled_run(self, update: TripUpdate, run: ScheduledRun | None) -> bool:
        """Whether a trip that is called added is just a scheduled run."""
        if run is None or run.planned is None:
            return False
        return update.run.start in (None, self._schedule.start(run.trip) + run.planned)

    def _of_run(self, run: ScheduledRun, fate: int) -> MatchedUpdate:
        """Where there is only a headway, two vehicles may be nearest to one planned run. The second is one more."""
        update = as_scheduled(self._schedule, run, fate)
        trip = update.trip
        is_first = trip.replaces is None or self._claimed.setdefault(trip.replaces, trip.name) == trip.name
        return update if is_first else update._replace(trip=trip._replace(replaces=None))

    def _moved(self, update: MatchedUpdate, trip: int, moves: Mapping[int, int]) -> MatchedUpdate:
        """With other stops at some steps. Those calls, and the hops that leave them, need other models."""
        if not moves:
            return update
        stops = self._region.calls.stop[update.first_model : update.first_model + len(update.due)].tolist()
        route, course = self._region.trips.route.item(trip), tuple(moves.get(*each) for each in enumerate(stops))
        if (first := self._model(StopPattern(route, course))) is None:
            return update
        steps = {step + later for step in moves for later in (0, 1)} - {len(stops)}
        return update._replace(other_models=[(step, first + step) for step in steps])

    def _copied(self, update: TripUpdate, template: int, own: decoding.Descriptor) -> Iterator[MatchedUpdate]:
        schedule, trips, calls = self._schedule, self._region.trips, self._schedule.own_calls(template)
        date = own.date or update.run.date or schedule.date_at(self._now)
        shift, day_start = 0 if own.start is None else own.start - schedule.start(template), schedule.day_start(date)
        stated, moves = self._call_updates(update, template, day_start, shift, calls)
        name = RunName(schedule.feed.name, own.trip_id or update.run.trip_id, 0)
        if name.trip_id in schedule.trips:
            name = name._replace(start=day_start + schedule.start(template) + shift)
        about = update.headsign or trips.headsign[template], update.short_name, trips.wheelchair.item(template)
        pattern = StopPattern(
            trips.route.item(template), tuple(self._region.calls.stop[calls.start : calls.stop].tolist())
        )
        if (first := calls.start if self._patterns.is_model(template) else self._model(pattern)) is not None:
            trip = LiveTrip(name, live.ADDED, date, day_start, None, *about)
            copy = MatchedUpdate(
                trip, first, *scheduled_calls(schedule, calls, shift), stated, _plausible(update.delay)
            )
            yield self._moved(copy, template, moves)

    def _added(self, update: TripUpdate, route: int | None) -> Iterator[MatchedUpdate]:
        """A trip whose stops and times are all in its update. A stop with no time is passed."""
        schedule = self._schedule
        known = [each for each in update.stops if each.stop_id in schedule.stops]
        timed = [step for step, each in enumerate(known) if _own_times(each)]
        if len(timed) == 1 and len(known) == len(update.stops):  # only its last stop is left, so nobody can ride it
            return
        if len(timed) < 2 or len(known) > _MOST_CALLS:
            raise _UnusableUpdate(UpdateFault.INCOMPLETE)
        known = known[timed[0] : timed[-1] + 1]
        times = [_own_times(each) for each in known]
        moments = [time for pair in times if pair for time in pair]
        date = update.run.date or schedule.date_at(moments[0])
        day_start, stops = schedule.day_start(date), tuple(schedule.stops[each.stop_id] for each in known)
        if not day_start - DAY <= min(moments) <= max(moments) <= day_start + _LONGEST_TRIP:
            raise _UnusableUpdate(UpdateFault.INCOMPLETE)
        if route is None and (route := self._patterns.route_along(stops, schedule.feed)) is None:
            raise _UnusableUpdate(UpdateFault.UNKNOWN_ROUTE)
        if (first := self._model(StopPattern(route, stops))) is not None:
            due = np.maximum.accumulate(np.ravel([pair or (0, 0) for pair in times])).reshape(-1, 2) - day_start
            stated = [_call_update(step, each, due[step].tolist(), day_start) for step, each in enumerate(known)]
            doors = np.array([(_OPEN, _OPEN) if pair else (_SHUT, _SHUT) for pair in times], np.int32)
            name = RunName(schedule.feed.name, update.run.trip_id or f"{update.run.route_id} {moments[-1]}", 0)
            trip = LiveTrip(name, live.ADDED, date, day_start, None, update.headsign, update.short_name, 0)
            yield MatchedUpdate(trip, first, due.astype(np.int32), doors, [*filter(None, stated)])

    def _route_of(self, update: TripUpdate) -> int | None:
        if update.run.route_id and update.run.route_id not in self._schedule.routes:
            raise _UnusableUpdate(UpdateFault.UNKNOWN_ROUTE)
        return self._schedule.routes.get(update.run.route_id)

    def _model(self, pattern: StopPattern) -> int | None:
        if (first := self._patterns.first_call(pattern)) is None:
            self.new_patterns.add(pattern)
        return first

    def _call_updates(
        self, update: TripUpdate, trip: int, day_start: int, shift: int, counted: range | None = None
    ) -> tuple[list[CallUpdate], dict[int, int]]:
        """With them, by step, the stops that take the place of scheduled ones. At least half of the updates must fit.

        Steps count the trip's calls, or those of `counted`.
        """
        own = self._schedule.own_calls(trip)
        lead, due = (
            own.start - (counted or self._schedule.calls(trip)).start,
            scheduled_calls(self._schedule, own, shift)[0].tolist(),
        )
        stops = self._region.calls.stop[own.start : own.stop].tolist()
        by_sequence: dict[int | None, int] = dict(zip(self._schedule.sequences(trip), range(len(own)), strict=True))
        found, moves, step, known_stops = [], {}, -1, self._schedule.stops
        for each in update.stops:
            at, stop = by_sequence.get(each.sequence), known_stops.get(each.stop_id)
            # Where another stop is assigned, the id is that one's, and only the sequence names the call.
            is_named = at is not None and (
                each.assigned_stop_id or stops[at] == stop or self._share_station(stops[at], stop)
            )
            if each.stop_id and not is_named:
                later = range(step + 1, len(stops))
                visits = [visit for visit in later if stops[visit] == stop]
                visits = visits or [visit for visit in later if self._share_station(stops[visit], stop)]
                if len(visits) > 1 and (times := _own_times(each)):  # on a loop, the visit that is due nearest
                    visits.sort(key=lambda visit: abs(day_start + due[visit][0] - times[0]))
                at = next(iter(visits), None)
            if at is not None:
                step, stop = at, known_stops.get(each.assigned_stop_id) if each.assigned_stop_id else stop
                if stop is not None and stop != stops[at] and not self._region.stops[stop].is_station:
                    moves[lead + at] = stop
                if stated := _call_update(lead + at, each, due[at], day_start):
                    found.append(stated)
        if 2 * len(found) < len(update.stops):
            raise _UnusableUpdate(UpdateFault.OTHER_STOPS)
        return found, moves

    def _share_station(self, stop: int, other: int | None) -> bool:
        parent = self._region.stops[stop].parent
        return other is not None and parent >= 0 and parent in (other, self._region.stops[other].parent)


class _Duplicates:
    """A message's DUPLICATED trips. For older programs, a publisher may give each again as ADDED."""

    def __init__(self, updates: Sequence[TripUpdate]) -> None:
        copies = [each for each in updates if each.relation == decoding.DUPLICATED]
        self._ids = {each.copy.trip_id for each in copies} - {""}
        self._starts = {(each.run.trip_id, start) for each in copies for start in (each.copy.start, None)}

    def repeat(self, update: TripUpdate) -> bool:
        """Whether an update is such a repeat, under the id of the copy or of its original."""
        is_named = update.run.trip_id in self._ids or (update.run.trip_id, update.run.start) in self._starts
        return is_named and update.relation in (decoding.ADDED, decoding.NEW)


def names_feed(update: EncodedUpdate, schedule: Schedule) -> bool:
    """Whether an update's stops, or else its route, are a feed's. A trip's id alone may be the same by chance."""
    if update.end_stop_ids:
        return any(each in schedule.stops for each in update.end_stop_ids)
    return update.route_id in schedule.routes


def _plausible(delay: int | None) -> int | None:
    return delay if delay is not None and abs(delay) <= LONGEST_DELAY else None


def _time(event: Prediction | None, due: int, day_start: int) -> int | None:
    if event is None:
        return None
    time, delay, _ = event
    delay = time - day_start - due if time else delay
    return due + delay if delay is not None and abs(delay) <= LONGEST_DELAY else None


def _call_update(step: int, update: StopUpdate, due: Sequence[int], day_start: int) -> CallUpdate | None:
    """None if it gives times, and none of them can be believed."""
    _, _, relation, arriving, leaving, _ = update
    if relation in _UNTIMED or not (arriving or leaving):
        return step, relation, None, None
    arrival = _time(arriving, due[0], day_start)
    departure = arrival if leaving == arriving and due[0] == due[1] else _time(leaving, due[1], day_start)
    return None if arrival is None and departure is None else (step, relation, arrival, departure)


def _own_times(update: StopUpdate) -> tuple[int, int] | None:
    """The Unix times when a call is due by its update alone."""
    events = filter(None, (update.arrival, update.departure))
    times = [scheduled or time for time, _, scheduled in events if scheduled or time]
    return (times[0], times[-1]) if times and update.relation != decoding.SKIPPED else None


def _nearest_time(update: TripUpdate, now: int) -> int:
    """Of the times that it states, the nearest to now. It tells which day's run an update with no date is about."""
    stated = () if update.run.date else filter(None, map(_own_times, update.stops))
    return min((times[0] for times in stated), key=lambda time: abs(time - now), default=now)
