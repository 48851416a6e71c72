"""Which dates a region has service on."""

import datetime

import numpy as np

from ..gtfs.model import Region

# How many weeks from the nearest end of the feed are looked through.
_WEEKS = 800
_USUAL_SHARE = 0.8


class ServiceDates:
    """The calendar, counting only services that have trips."""

    def __init__(self, region: Region) -> None:
        self._calendar = region.calendar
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

    def _count(self, date: datetime.date) -> int:
        return int(self._trips[self._calendar.running(date)[self._services]].sum())
