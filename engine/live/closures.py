"""What alerts of NO_SERVICE take out of a date's timetable. Their periods may be long, so each date is done apart."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..network.live import CANCELLED, UPDATED
from ..network.network import Network
from ..network.runs import find_runs
from ..text.times import DAY
from .decoding import SKIPPED
from .schedule import Schedule, ScheduledRun
from .updates import MatchedUpdate, Updates, as_scheduled


class Closure(NamedTuple):
    """The trips, or their calls at some stops, that one selector of such an alert names."""

    schedule: Schedule
    periods: Sequence[tuple[float, float]]  # Unix times, the second excluded
    trips: Sequence[int]
    stops: frozenset[int]  # none for whole trips
    is_of_trip: bool  # it names a trip, and not a line
    start: int | None  # the Unix start of the one run that it names, if it names one

    def holds(self, first: float, last: float) -> bool:
        """Whether it is in force at any time between two others."""
        return any(start <= last and first < end for start, end in self.periods)

    def touches(self, network: Network, date: dt.date) -> bool:
        """Whether it is in force while any run of a date's timetable is under way."""
        start = self.schedule.day_start(date)
        return self.holds(
            start + (network.days[0] - 1) * DAY, start + (network.days[-1] + 1) * DAY + network.latest_time
        )


def with_closures(updates: Updates, closures: Sequence[Closure], network: Network, date: dt.date) -> Updates:
    """The updates, and more for the runs of a date's timetable that are cancelled or pass a closed stop."""
    updates, epoch = dict(updates), closures[0].schedule.day_start(date)
    runs = find_runs(network.region, date, network.days, epoch)
    for closure in closures:
        schedule = closure.schedule
        for trip, day, shift in runs[np.isin(runs["trip"], closure.trips)].tolist():
            service_day = date + dt.timedelta(day)
            shift += epoch - (day_start := schedule.day_start(service_day))
            run = ScheduledRun(trip, service_day, day_start, shift, shift)
            start, end = schedule.unix_start(run, shift), schedule.unix_end(run)
            if closure.start in (None, start) and closure.holds(start, end):
                update = updates.get((trip, start)) or as_scheduled(schedule, run)
                if update.trip.fate == UPDATED and (closed := _closed(update, closure, run)) is not None:
                    updates[trip, start] = closed
    return updates


def _closed(update: MatchedUpdate, closure: Closure, run: ScheduledRun) -> MatchedUpdate | None:
    """None if nothing changes. Live times for a run, or for its call at a closed stop, say that it is made."""
    calls, times = closure.schedule.calls(run.trip), (update.due + run.day_start).tolist()
    if not closure.stops and update.has_times:
        return None
    if not closure.stops and (closure.is_of_trip or closure.holds(times[0][1], times[0][1])):
        return update._replace(trip=update.trip._replace(fate=CANCELLED))
    stops = closure.schedule.region.calls.stop[[dict(update.other_models).get(*each) for each in enumerate(calls)]]
    timed = {step for step, _, *stated in update.call_updates if stated != [None, None]}
    skipped = [
        (step, SKIPPED, None, None)
        for step, stop in enumerate(stops.tolist())
        if (stop in closure.stops or not closure.stops) and step not in timed and closure.holds(*times[step])
    ]
    return update._replace(call_updates=[*update.call_updates, *skipped]) if skipped else None
