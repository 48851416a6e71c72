"""stop_times.txt: each trip's calls in order, with times that never run backwards."""

from bisect import bisect_right
from collections.abc import Container, Mapping
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Integers, Ints
from ..text.columns import BLANK, INVALID, Column
from ..text.sheet import Sheet
from ..text.times import DAY, LATEST_TIME
from .faults import FeedFault
from .interpolation import fill_blank_times, impossible_repeats, timed_neighbours
from .model import Calls
from .report import FileReport

# A clock that falls by more than this has passed midnight and started again from 00:00.
_MIDNIGHT_FALL = 18 * 3600


class _RawCalls(NamedTuple):
    """Calls on their way to being sound. Both times of a call are `BLANK`, or neither is."""

    row: Ints  # in the sheet
    trip: Ints
    arrival: Ints
    departure: Ints

    def only(self, kept: Flags) -> "_RawCalls":
        return self if kept.all() else _RawCalls(*(column[kept] for column in self))


class CallReader:
    """Turns the rows of stop_times.txt into calls, and reports those that it repairs or leaves out."""

    def __init__(self, sheet: Sheet, report: FileReport, trips_left_out: Container[str]) -> None:
        self._sheet, self._trips_left_out = sheet, trips_left_out
        self._report = report
        self._trip_ids = sheet["trip_id"]
        self.stop_ids = sheet["stop_id"]

    def read(
        self, trips: Mapping[str, int], stops: Mapping[str, int], lat: Floats, lon: Floats, detail: Integers
    ) -> tuple[Ints, Calls]:
        """The trip of each call, in rising order, and the calls. `detail` has that of each row."""
        stop = self.stop_ids.positions(stops)
        sequence = self._sheet["stop_sequence"].integers()
        draft = self._with_timed_ends(self._forwards(self._in_order(self._trip_ids.positions(trips), stop, sequence)))
        stop, sequence = stop[draft.row], sequence[draft.row]
        if (is_rough := (self._sheet["timepoint"].integers() == 0)[draft.row]).any():
            repeats = impossible_repeats(draft.trip, draft.arrival, draft.departure, is_rough, lat[stop], lon[stop])
            self._note(draft, repeats, FeedFault.REPEATED_TIME)
            draft.arrival[repeats] = draft.departure[repeats] = BLANK
        if (draft.arrival == BLANK).any():
            along = self._sheet["shape_dist_traveled"].floats()[draft.row]
            fill_blank_times(draft.arrival, draft.departure, along, lat[stop], lon[stop])
        pickup, drop_off = (
            self._report.choices(self._sheet, name, 3)[draft.row] for name in ("pickup_type", "drop_off_type")
        )
        return draft.trip, Calls(stop, draft.arrival, draft.departure, pickup, drop_off, sequence, detail[draft.row])

    def _in_order(self, trip: Ints, stop: Ints, sequence: Ints) -> _RawCalls:
        """The rows that make sense on their own, by trip and then by stop_sequence."""
        lines, numbers = self._sheet.lines, self._sheet["stop_sequence"]
        arrival, departure, is_unreadable = self._times()
        usable = ~is_unreadable
        if (trip < 0).any():
            usable &= self._trip_ids.map(self._trips_left_out.__contains__) == 0
        for faulty, fault, examples in (
            (trip < 0, FeedFault.UNKNOWN_TRIP, self._trip_ids),
            (stop == BLANK, FeedFault.NO_STOP, None),
            (stop == INVALID, FeedFault.UNKNOWN_STOP, self.stop_ids),
            (sequence < 0, FeedFault.BAD_SEQUENCE, numbers),
            (self._has_only_window(arrival), FeedFault.ONLY_A_WINDOW, self._trip_ids),
        ):
            self._report.rows(faulty & usable, lines, fault, examples)
            usable &= ~faulty
        draft = _RawCalls(np.arange(len(lines), dtype=np.int32), trip, arrival, departure).only(usable)
        keys = draft.trip.astype(np.int64) << 32 | sequence[usable]
        if (keys[1:] < keys[:-1]).any():
            order = np.argsort(keys, kind="stable")
            draft, keys = _RawCalls(*(column[order] for column in draft)), keys[order]
        repeated = np.zeros(len(keys), np.bool_)
        repeated[1:] = keys[1:] == keys[:-1]
        self._note(draft, repeated, FeedFault.REPEATED_SEQUENCE)
        return draft.only(~repeated)

    def _has_only_window(self, arrival: Ints) -> Flags:
        """Which rows give a pickup window in place of a time. A time shared out to them would be invented."""
        found = np.zeros(len(arrival), np.bool_)
        for name in {"start_pickup_drop_off_window", "end_pickup_drop_off_window"} & self._sheet.pieces.keys():
            found |= ~self._sheet[name].is_blank() & (arrival == BLANK)
        return found

    def _times(self) -> tuple[Ints, Ints, Flags]:
        """Arrivals and departures, each standing in for the other, and the rows where neither can be read."""
        times = []
        for name in ("arrival_time", "departure_time"):
            column = self._sheet[name]
            seconds = column.times()
            seconds[seconds > LATEST_TIME] = INVALID
            faulty, hours = seconds == INVALID, LATEST_TIME // 3600
            self._report.rows(faulty, self._sheet.lines, FeedFault.BAD_TIME, column, column=name, hours=hours)
            times.append(seconds)
        arrival, departure = times
        is_unreadable = (np.maximum(arrival, departure) < 0) & (np.minimum(arrival, departure) == INVALID)
        return np.where(arrival < 0, departure, arrival), np.where(departure < 0, arrival, departure), is_unreadable

    def _forwards(self, draft: _RawCalls) -> _RawCalls:
        """The calls, less the fewest that must go for no time to run backwards."""
        _, trip, arrival, departure = draft.only(draft.arrival >= 0)
        falls = departure < arrival
        falls[1:] |= (arrival[1:] < departure[:-1]) & (trip[1:] == trip[:-1])
        if not falls.any():
            return draft
        timed = np.flatnonzero(draft.arrival >= 0)
        wrapped, trimmed, dropped = np.zeros((3, len(draft.row)), np.bool_)
        faulty = np.flatnonzero(np.bincount(trip[falls]))
        for start, end in zip(np.searchsorted(trip, faulty), np.searchsorted(trip, faulty, "right"), strict=True):
            dropped[timed[start:end]] = True
            real = start + np.flatnonzero(~_is_placeholder(departure[start:end]))
            calls, written = timed[real], np.column_stack([arrival[real], departure[real]])
            times = _past_midnight(written)
            wrapped[calls] = (times != written).any(axis=1)
            # Nobody arrives at the first stop or leaves from the last, so those two times can give way.
            trimmed[calls[[0, -1]]] = times[[0, -1], 0] > times[[0, -1], 1]
            times[0, 0], times[-1, 1] = times[0].min(), times[-1].max()
            draft.arrival[calls], draft.departure[calls] = times.T
            dropped[calls[_longest_forward_run(times.tolist())]] = False
        self._note(draft, wrapped & ~dropped, FeedFault.CLOCK_RESTARTS)
        self._note(draft, trimmed, FeedFault.DEPARTS_BEFORE_ARRIVAL)
        self._note(draft, dropped, FeedFault.TIME_RUNS_BACKWARDS)
        return draft.only(~dropped)

    def _with_timed_ends(self, draft: _RawCalls) -> _RawCalls:
        """The calls that have a time, or lie between two of their trip that do."""
        if not (draft.arrival == BLANK).any():
            return draft
        before, after = timed_neighbours(draft.arrival)
        trip = np.append(draft.trip, -1)  # what lies beyond either end
        loose = (trip[before] != draft.trip) | (trip[after] != draft.trip)
        self._note(draft, loose, FeedFault.UNTIMED_END)
        return draft.only(~loose)

    def _note(self, draft: _RawCalls, faulty: Flags, fault: FeedFault) -> None:
        if faulty.any():
            trips = Column(self._trip_ids.values, self._trip_ids.codes[draft.row])
            self._report.rows(faulty, self._sheet.lines[draft.row], fault, trips)


def _is_placeholder(times: Ints) -> Flags:
    """Which of one trip's times are a 00:00:00 that stands for "unknown", as midnight is not near."""
    latest = np.maximum.accumulate(times)
    placeholder: Flags = (times == 0) & (latest > 0) & (latest < DAY - 3600)
    return placeholder


def _past_midnight(times: Ints) -> Ints:
    """One trip's (arrival, departure) rows, a day later from where the clock starts again."""
    clock = times.ravel()
    steps = np.diff(clock, prepend=clock[0])
    restarts = (steps < -_MIDNIGHT_FALL) & (steps > -DAY)
    # One stray early time also falls, but the clock then leaps back up.
    days = np.maximum(np.cumsum(restarts.astype(np.int32) - (steps > _MIDNIGHT_FALL)), 0)
    later: Ints = (clock + DAY * np.minimum(days, LATEST_TIME // DAY)).astype(np.int32).reshape(-1, 2)
    return later if later.max() <= LATEST_TIME else times.copy()


def _longest_forward_run(times: list[list[int]]) -> list[int]:
    """The most (arrival, departure) pairs that can be kept in order, by patience sorting."""
    departures: list[int] = []  # the earliest that a run of each length can end
    ends: list[int] = []
    previous = {}
    for call, (arrival, departure) in enumerate(times):
        length = bisect_right(departures, arrival)
        if arrival > departure:
            continue
        previous[call] = ends[length - 1] if length else -1
        if length == len(ends) or departure < departures[length]:
            departures[length : length + 1], ends[length : length + 1] = [departure], [call]
    run = ends[-1:]
    while run and previous[run[-1]] >= 0:
        run.append(previous[run[-1]])
    if len(run) > 1:  # of the calls that could start the run, the latest is the least likely to be the slip
        starts = [call for call in previous if call < run[-2] and times[call][1] <= times[run[-2]][0]]
        run[-1] = max(starts, key=lambda call: times[call][1])
    return run
