"""The timetable around one date: every run from the start of the day before to the end of the day after."""

import datetime
from bisect import bisect_left, bisect_right
from functools import cached_property
from itertools import product

import numpy as np

from ..arrays import INFINITY, Flags, Ints
from ..errors import InputError, LimitError
from ..progress import Progress, Stage
from ..text.times import DAY
from .layout import PatternTable, lay_out
from .live import LiveRuns
from .network import Network
from .runs import find_runs, link_runs, service_day_start

MOST_CONNECTIONS = 150_000_000
#: A *whole day* ends so long after the next midnight, so that it holds the last journeys that leave on its date.
NIGHT = 6 * 3600


def check_date(date: datetime.date) -> None:
    """Refuse a date that no timetable can be laid out for."""
    if not 1900 <= date.year <= 2999:
        raise InputError(f"The date {date} is not between the years 1900 and 2999.")


class Timetable:
    """Immutable. Times are seconds after `epoch`.

    Given `live` runs, `network` includes their trips. No index is built for such a timetable.
    """

    def __init__(self, network: Network, date: datetime.date, progress: Progress, live: LiveRuns | None = None) -> None:
        check_date(date)
        progress.report(Stage.LAYING_OUT_TIMETABLE())
        self.network, self.date, self.live = live.network if live else network, date, live
        self.epoch = service_day_start(date, network.region.feeds[0].timezone)
        self.runs = find_runs(network.region, date, network.days, self.epoch)
        linked = link_runs(network.region, self.runs, network.links)
        self.fares = network.compile_fares(self.epoch)
        if live is not None:
            self.runs, linked = live.enter(self.runs, linked, date, self.epoch, self.fares)
        region = self.network.region
        self._first, self._last = (region.trips.first_call[self.runs["trip"] + end] - end for end in (0, 1))
        if (self._last - self._first).sum(dtype=np.int64) > MOST_CONNECTIONS:
            raise LimitError(f"The three days around {date} have more than {MOST_CONNECTIONS:,} connections.")
        progress.check()
        self.layout = lay_out(self.network, self.fares, self.epoch, self.runs, linked)

    def headway(self, trip: int, shift: int) -> int:
        """The seconds between vehicles if the trip's run with this shift has no timetable, else 0."""
        region, periods = self.network.region, self.network.region.frequencies
        rows = slice(bisect_left(periods.trip.data, trip), bisect_right(periods.trip.data, trip))
        if rows.start < rows.stop:
            leaves = region.calls.departure.item(region.trips.first_call.item(trip)) + shift
            lags = next(lags for feed, lags in zip(region.feeds, self._lags, strict=True) if trip in feed.trips)
            columns = (column[rows].tolist() for column in (periods.start, periods.end, periods.headway, periods.exact))
            for (start, end, headway, is_exact), lag in product(zip(*columns, strict=True), lags):
                if leaves - lag in range(start, end, headway):
                    return 0 if is_exact else int(headway)
        return 0

    @cached_property
    def _lags(self) -> list[list[int]]:
        """By feed: when each of its service days starts."""
        days = [self.date + datetime.timedelta(day) for day in self.network.days]
        return [
            [service_day_start(day, feed.timezone) - self.epoch for day in days] for feed in self.network.region.feeds
        ]

    @cached_property
    def _first_arrivals(self) -> Ints:
        """By run: when its first hop ends."""
        return np.asarray(self.network.region.calls.arrival[self._first + 1] + self.runs["shift"])

    @cached_property
    def _is_own(self) -> Flags:
        day, end = self.runs["day"], self.network.region.calls.arrival[self._last] + self.runs["shift"]
        is_own: Flags = (day == 0) | ((day < 0) & (end >= 0))
        if not self.network.shares_ports:  # the paper's graph is of one service day
            is_own |= (day > 0) & (self._first_arrivals <= DAY + NIGHT)
        return is_own

    @cached_property
    def own_layout(self) -> PatternTable:
        """The runs that the date's index holds: those of its service day, and all others of its whole day."""
        network, runs = self.network, self.runs[self._is_own]
        return lay_out(network, self.fares, self.epoch, runs, link_runs(network.region, runs, network.links))

    @cached_property
    def own_span(self) -> tuple[int, int]:
        """A journey that starts and ends within these times can only use the runs of `own_layout`."""
        last_departures = self.network.region.calls.departure[self._last - 1] + self.runs["shift"]
        earlier, later = ~self._is_own & (self.runs["day"] < 0), ~self._is_own & (self.runs["day"] > 0)
        last, first = last_departures[earlier], self._first_arrivals[later]
        return int(last.max(initial=-INFINITY - 1)) + 1, int(first.min(initial=INFINITY + 1)) - 1
