"""A late vehicle is late for its next trip too: the one that a rule of type 4 names, or else the next of its block."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from ..gtfs.model import BY_RULE
from ..network.live import UPDATED
from .propagation import propagate
from .schedule import Schedule, ScheduledRun
from .updates import CarriedDelay, Updates, as_scheduled


class NextTrips:
    """Which runs the vehicles of one feed go on as. It knows nothing of trips with a frequency. Immutable."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self._block = schedule, cache(self._trips_of_block)
        links, first_call = schedule.region.links, schedule.region.trips.first_call
        #: By trip: the step where it goes on, the other trip and its step, and the service days between the two.
        self._ruled: defaultdict[int, list[tuple[int, int, int, int]]] = defaultdict(list)
        from_call, to_call, days = (column[links.kind == BY_RULE] for column in links[:3])
        before, after = (first_call.searchsorted(calls, "right") - 1 for calls in (from_call, to_call))
        rows = np.column_stack((before, from_call - first_call[before], after, to_call - first_call[after], days))
        for trip, step, other, other_step, later in rows.tolist():
            self._ruled[trip].append((step, other, other_step, later))

    def after(self, trip: int, date: dt.date) -> Iterator[tuple[int, ScheduledRun, int]]:
        """The step of a run where its vehicle goes on, the run that it becomes, and the step of that."""
        schedule, trips = self.schedule, self.schedule.region.trips
        if schedule.has_frequency(trip):
            return
        ruled, last = self._ruled.get(trip, ()), len(schedule.calls(trip)) - 1
        for step, other, other_step, days in ruled:
            if run := schedule.run_on(other, date + dt.timedelta(days)):
                yield step, run, other_step
        if trips.block.item(trip) >= 0 and all(step != last for step, *_ in ruled):
            calls, own = schedule.region.calls, schedule.calls(trip)
            for leaves, other in self._block(trips.block.item(trip)):
                if other != trip and leaves >= calls.departure.item(own[0]) and (run := schedule.run_on(other, date)):
                    if leaves >= calls.arrival.item(own[-1]):  # trips that overlap are not one vehicle's
                        yield last, run, 0
                    return

    def _trips_of_block(self, block: int) -> list[tuple[int, int]]:
        """With the times when they leave, in order."""
        region, own = self.schedule.region, self.schedule.feed.trips
        trips = own.start + np.flatnonzero(region.trips.block[own.start : own.stop] == block)
        return sorted(zip(region.calls.departure[region.trips.first_call[trips]].tolist(), trips.tolist(), strict=True))


def carry_delays(updates: Updates, next_trips: Callable[[str], NextTrips]) -> None:
    """Add each delay to the trips that follow, until it is made up or a trip has live times of its own."""
    changed = list(updates.values())
    while changed := [each for each in changed if each.trip.fate == UPDATED and each.trip.replaces]:
        (bounds, calls), delayed = propagate(changed), {}
        for first, each in zip(bounds.tolist(), changed, strict=False):
            assert each.trip.replaces is not None
            finder = next_trips(each.trip.name.feed)
            for step, run, other_step in finder.after(each.trip.replaces[0], each.trip.date):
                key = run.trip, finder.schedule.unix_start(run, run.shift)
                leaves = finder.schedule.region.calls.departure.item(finder.schedule.calls(run.trip)[other_step])
                delay = each.trip.day_start + calls.times.item(first + step, 0) - run.day_start - leaves
                following = updates.get(key)
                if delay <= (following.carried.delay if following and following.carried else 0):
                    continue
                following = following or as_scheduled(finder.schedule, run)
                if following.trip.fate == UPDATED and not following.has_times:
                    delayed[key] = updates[key] = following._replace(carried=CarriedDelay(other_step, delay))
        changed = list(delayed.values())
