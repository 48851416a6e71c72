"""What is to change about one run, in the timetable's own terms, be it for a trip update, a delay or an alert."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from ..network import live
from ..network.live import LiveTrip, RunName
from .schedule import Schedule, ScheduledRun

#: What an update says of one call: its step, its relation, and its arrival and departure or None.
#: Times count from the start of the service day.
CallUpdate = tuple[int, int, int | None, int | None]


class CarriedDelay(NamedTuple):
    """How late a run leaves one of its calls, because its vehicle is late on the trip before."""

    step: int
    delay: int


class MatchedUpdate(NamedTuple):
    """A trip update that is matched to a run, before `propagate` gives every call a time."""

    trip: LiveTrip
    first_model: int  # the models of its calls follow one another from this row of `Region.calls`
    due: Ints  # rows of (arrival, departure)
    doors: Ints  # rows of (pickup, drop_off)
    call_updates: Sequence[CallUpdate] = ()
    delay: int | None = None  # of the whole trip. It holds until the first call with an update of its own
    carried: CarriedDelay | None = None
    other_models: Sequence[tuple[int, int]] = ()  # a step and its model, where a change of platform calls for another

    @property
    def has_times(self) -> bool:
        """Whether its publisher predicts any time for it."""
        return self.delay is not None or any(each[2:] != (None, None) for each in self.call_updates)


#: By `LiveTrip.replaces`, or for a trip that replaces none by its name.
Updates = dict[tuple[int, int] | RunName, MatchedUpdate]


def as_scheduled(schedule: Schedule, run: ScheduledRun, fate: int = live.UPDATED) -> MatchedUpdate:
    """A run with no live times, in place of the planned one."""
    trips, trip = schedule.region.trips, run.trip
    name = RunName(schedule.feed.name, trips.id[trip], schedule.unix_start(run, run.shift))
    replaces = None if run.planned is None else (trip, schedule.unix_start(run, run.planned))
    about, calls = (trips.headsign[trip], trips.short_name[trip], trips.wheelchair.item(trip)), schedule.calls(trip)
    own = LiveTrip(name, fate, run.date, run.day_start, replaces, *about)
    return MatchedUpdate(own, calls.start, *scheduled_calls(schedule, calls, run.shift))


def scheduled_calls(schedule: Schedule, calls: range, shift: int) -> tuple[Ints, Ints]:
    """`MatchedUpdate.due` and `doors` for some rows of `Region.calls`."""
    table, rows = schedule.region.calls, slice(calls.start, calls.stop)
    columns = np.array((table.arrival[rows], table.departure[rows], table.pickup[rows], table.drop_off[rows]))
    return columns[:2].T + shift, columns[2:].T
