"""Live data as trips. The search knows only trips and runs, so it plans on these as on any others.

A *live trip* is one run with times of its own. It is put after the region's trips, and each of its calls has a
scheduled call as its *model*, whose stop, ports and fare class it shares. In a date's timetable it takes the place of
the run that it updates. A cancelled run is a live trip whose doors stay shut.
"""

import datetime
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Integers, Ints
from ..fares import CompiledFares
from ..gtfs.model import Calls, Region, Trips
from ..kernel import Records, records
from .network import Network
from .runs import RUN

#: What has become of a run. One that is HIDDEN is cancelled, and riders are not to be told of it.
UPDATED, ADDED, CANCELLED, HIDDEN = range(4)


class RunName(NamedTuple):
    """What tells a run from all others, in any timetable of the same feeds."""

    feed: str
    trip_id: str
    start: int  # the Unix time when it is due to leave its first call; 0 for one that has its trip_id to itself


class LiveTrip(NamedTuple):
    """A live trip, apart from its calls, which are in `LiveCalls`."""

    name: RunName
    fate: int
    date: datetime.date  # its service day
    day_start: int  # the Unix time from which its times count
    replaces: tuple[int, int] | None  # the trip and the Unix start of a scheduled run
    headsign: str
    short_name: str
    wheelchair: int

    @property
    def is_off(self) -> bool:
        """Whether it does not run."""
        return self.fate in (CANCELLED, HIDDEN)


class LiveCalls(NamedTuple):
    """Columns with a row for each call of the live trips."""

    model: Ints
    scheduled: Ints  # the same, but where the platform has changed it is still the call that was to be made
    times: Ints  # rows of (arrival, departure), which never run backwards
    delays: Ints  # the same, less the scheduled times
    is_predicted: Flags
    doors: Ints  # rows of (pickup, drop_off)
    is_skipped: Flags
    is_struck: Flags  # riders could board here by the schedule, and now cannot


class LiveRuns:
    """Immutable. In `network`, trip `first_trip + i` is `trips[i]`, and call `first_call + i` is row i of `calls`."""

    def __init__(self, scheduled: Network, trips: list[LiveTrip], bounds: Ints, calls: LiveCalls) -> None:
        """Live trip i has the calls from `bounds[i]` to `bounds[i + 1]`."""
        self.scheduled, self.trips, self.calls = scheduled, trips, calls
        self.first_trip, self.first_call = len(scheduled.region.trips.id), len(scheduled.region.calls.stop)
        templates = scheduled.trip_of_call[calls.scheduled[bounds[:-1]]]
        self.network = scheduled.with_trips(self._extended(scheduled.region, templates, bounds), calls.model)
        day_start = np.repeat(np.array([trip.day_start for trip in trips], np.int64), np.diff(bounds))[:, None]
        moments = np.concatenate((calls.times + day_start, calls.times - calls.delays + day_start))
        #: The Unix times between which every live trip runs, and would have run by the schedule.
        self.span = int(moments.min()), int(moments.max())
        self._dates = {trip.date for trip in trips}
        self._named = {trip.name: position for position, trip in enumerate(trips)}
        for position, trip in enumerate(trips):
            if trip.replaces is not None:  # under a frequency, it may start at another time than the run it replaces
                self._named.setdefault(trip.name._replace(start=trip.replaces[1]), position)
                self.span = self._widened(*trip.replaces)

    def touches(self, date: datetime.date) -> bool:
        """Whether a date's timetable has any of these live trips."""
        return any((own - date).days in self.scheduled.days for own in self._dates)

    def position(self, name: RunName) -> int | None:
        """Where the live trip of a run is in `trips`, if it has one."""
        return self._named.get(name)

    def enter(
        self, runs: Records, linked: Records, date: datetime.date, epoch: int, fares: CompiledFares
    ) -> tuple[Records, Records]:
        """A date's scheduled RUN and RUN_LINK records, with the live trips in them."""
        region, runs = self.scheduled.region, runs.copy()
        starts = region.calls.departure[region.trips.first_call[runs["trip"]]] + runs["shift"] + np.int64(epoch)
        rows = np.flatnonzero(np.isin(runs["trip"], [trip.replaces[0] for trip in self.trips if trip.replaces]))
        keys = zip(runs["trip"][rows].tolist(), starts[rows].tolist(), runs["day"][rows].tolist(), strict=True)
        row_of, extra = dict(zip(keys, rows.tolist(), strict=True)), []
        for number, trip in enumerate(self.trips, self.first_trip):
            if (day := (trip.date - date).days) not in self.scheduled.days:
                continue
            if trip.replaces is None:
                extra.append((number, day, trip.day_start - epoch))
            elif (row := row_of.get((*trip.replaces, day))) is not None:
                runs["trip"][row], runs["shift"][row] = number, trip.day_start - epoch
        added = np.array(extra, np.int32).reshape(-1, 3)
        runs = np.concatenate((runs, records(RUN, trip=added[:, 0], day=added[:, 1], shift=added[:, 2])))
        return runs, linked[self._still_go_on(runs, linked, epoch, fares)]

    def _still_go_on(self, runs: Records, linked: Records, epoch: int, fares: CompiledFares) -> Flags:
        """A rider stays on board only if both runs are made, and the second leaves once the first has arrived.

        The fares must also know the two calls, which they do not if one has moved to a platform in another zone.
        """
        region, before, after = self.network.region, runs[linked["from_run"]], runs[linked["to_run"]]
        from_call, to_call = self.network.link_calls(linked["link"], before["trip"], after["trip"])
        is_off = np.concatenate((np.zeros(self.first_trip, bool), [trip.is_off for trip in self.trips]))
        in_time = region.calls.arrival[from_call] + before["shift"] <= region.calls.departure[to_call] + after["shift"]
        kept: Flags = in_time & ~is_off[before["trip"]] & ~is_off[after["trip"]]
        for own, scheduled in ((from_call, region.links.from_call), (to_call, region.links.to_call)):
            models, times = (
                self.network.scheduled_calls(own),
                epoch + after["shift"] + region.calls.departure[to_call].astype(np.int64),
            )
            kept &= fares.classes(models, times) == fares.classes(scheduled[linked["link"]], times)
        return kept

    def _widened(self, trip: int, start: int) -> tuple[int, int]:
        calls, first_call = self.scheduled.region.calls, self.scheduled.region.trips.first_call
        length = calls.arrival.item(first_call.item(trip + 1) - 1) - calls.departure.item(first_call.item(trip))
        return min(self.span[0], start), max(self.span[1], start + length)

    def _extended(self, region: Region, templates: Integers, bounds: Ints) -> Region:
        live, own = self.calls, slice(self.first_call, None)
        calls = Calls(*(np.concatenate((column, column[live.model])) for column in region.calls))
        (calls.arrival[own], calls.departure[own]), (calls.pickup[own], calls.drop_off[own]) = (
            live.times.T,
            live.doors.T,
        )
        calls.detail[own] = region.calls.detail[live.scheduled]
        # An added trip may not go where its model goes, so it takes none of the model's headsigns or booking rules.
        calls.detail[own][
            np.repeat([not trip.headsign and trip.fate == ADDED for trip in self.trips], np.diff(bounds))
        ] = 0
        old = region.trips
        given = {
            "id": old.id + [trip.name.trip_id for trip in self.trips],
            "headsign": old.headsign + [trip.headsign for trip in self.trips],
            "short_name": old.short_name + [trip.short_name for trip in self.trips],
            "wheelchair": np.append(old.wheelchair, [trip.wheelchair for trip in self.trips]).astype(np.int32),
            "first_call": np.concatenate((old.first_call, bounds[1:] + old.first_call[-1])),
        }
        copied = {
            name: np.append(column, column[templates]) for name, column in old._asdict().items() if name not in given
        }
        return replace(region, calls=calls, trips=Trips(**given, **copied))  # type: ignore[arg-type]
