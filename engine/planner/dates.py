"""Which dates a region has service on, and how far a date's timetable can be trusted."""

import datetime
from collections.abc import Iterator

import numpy as np

from ..gtfs.model import Notice, Region

# How many weeks from the nearest end of the feed are looked through.
_WEEKS = 800
_USUAL_SHARE = 0.8


class ServiceDates:
    """The calendar, counting only services that have trips."""

    def __init__(self, region: Region) -> None:
        self._region, self._calendar = region, region.calendar
        self._services, self._trips = np.unique(region.trips.service, return_counts=True)
        self.span = region.calendar.span(self._services.tolist())

    def runs_on(self, date: datetime.date) -> bool:
        """Whether any trip runs."""
        return self._count(date) > 0

    def nearest(self, date: datetime.date) -> datetime.date:
        """See `Planner.nearest_date`. Feeds often trail off, so a date with few of the usual trips is passed over."""
        if self.span is None or self.runs_on(date):
            return date
        first, last = (each.toordinal() for each in self.span)
        anchor = min(max(date.toordinal(), first), last)
        days = range(max(first, anchor - 7 * _WEEKS), min(last, anchor + 7 * _WEEKS) + 1)
        for candidates in (days[(date.toordinal() - days[0]) % 7 :: 7], days):
            counts = {day: self._count(day) for day in map(datetime.date.fromordinal, candidates)}
            if usual := _USUAL_SHARE * max(counts.values(), default=0):
                return min((day for day, count in counts.items() if count >= usual), key=lambda day: abs(day - date))
        return self.span[0]

    def notices(self, date: datetime.date) -> Iterator[Notice]:
        """See `Planner.notices_on`."""
        in_force = {each.in_force for each in self._calendar.withdrawals if date.toordinal() in each.days}
        running = self._calendar.running(date)
        for feed in self._region.feeds:
            runs = running[self._region.trips.service[feed.trips.start : feed.trips.stop]].any()
            if feed.editions and (runs or feed.name in in_force):
                message = f"This edition is in force on {date}, in place of {', '.join(feed.editions)}"
                yield Notice(feed.name, "", message)
            start, end = feed.info.start or date, feed.info.end or date
            if runs and not start <= date <= end:
                validity = f"was valid until {end}" if end < date else f"is valid only from {start}"
                yield Notice(feed.name, "feed_info.txt", f"The feed {validity}, so its times for {date} may be wrong")

    def _count(self, date: datetime.date) -> int:
        return int(self._trips[self._calendar.running(date)[self._services]].sum())
