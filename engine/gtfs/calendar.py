"""Which services run on which dates."""

import datetime as dt
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Integers, Ints

EVERY_WEEKDAY = 0b1111111
_LONGEST_PAUSE = 200  # days that are looked through on each side: half a year, for a seasonal line


class Withdrawal(NamedTuple):
    """Days on which a feed's services do not run, because another edition of the feed is in force."""

    services: range
    days: range
    in_force: str  # the name of that edition


@dataclass(frozen=True, eq=False)
class Calendar:
    """Weekly patterns and their exceptions. Days are `date.toordinal()`, and a service is a position."""

    first: Ints  # by service
    last: Ints
    weekdays: Ints  # a bit for each weekday, with Monday lowest; 0 for a service that has only exceptions
    exception_service: Ints  # by exception; a service has at most one on a day
    exception_day: Ints
    exception_runs: Flags
    withdrawals: tuple[Withdrawal, ...] = ()

    def __len__(self) -> int:
        return len(self.first)

    def running(self, date: dt.date) -> Flags:
        """For each service, whether it runs on the date."""
        day = date.toordinal()
        runs: Flags = (self.first <= day) & (day <= self.last) & ((self.weekdays >> date.weekday()) & 1 == 1)
        today = self.exception_day == day
        runs[self.exception_service[today]] = self.exception_runs[today]
        for withdrawal in self.withdrawals:
            if day in withdrawal.days:
                runs[withdrawal.services.start : withdrawal.services.stop] = False
        return runs

    def is_empty(self) -> Flags:
        """For each service, whether it has neither a weekly pattern nor an added date."""
        empty: Flags = (self.weekdays == 0) | (self.last < self.first)
        empty[self.exception_service[self.exception_runs]] = False
        return empty

    def span(self, services: Iterable[int] | Integers) -> tuple[dt.date, dt.date] | None:
        """The first and the last date that the feeds give any of the services, or None if they give none."""
        chosen = np.zeros(len(self), np.bool_)
        chosen[services if isinstance(services, np.ndarray) else list(services)] = True
        relevant = chosen[self.exception_service]
        added = self.exception_day[relevant & self.exception_runs]
        days = [int(added.min()), int(added.max())] if len(added) else []
        dropped = relevant & ~self.exception_runs
        removed = set(zip(self.exception_service[dropped].tolist(), self.exception_day[dropped].tolist(), strict=True))
        for service in np.flatnonzero(chosen & (self.weekdays != 0)).tolist():
            period = range(self.first[service], self.last[service] + 1)
            days += self._first_run(service, period, removed) + self._first_run(service, period[::-1], removed)
        return (dt.date.fromordinal(min(days)), dt.date.fromordinal(max(days))) if days else None

    def nearest_run(self, services: Collection[int], date: dt.date) -> dt.date | None:
        """The next date on which any of the services runs, if that is within a week, or else the nearest."""
        if (span := self.span(services)) is None:
            return None
        chosen, anchor = list(services), min(max(date, span[0]), span[1]).toordinal()
        steps = (*range(8), *(sign * days for days in range(1, _LONGEST_PAUSE) for sign in (1, -1)))
        days = (anchor + step for step in steps if span[0].toordinal() <= anchor + step <= span[1].toordinal())
        return next((day for day in map(dt.date.fromordinal, days) if self.running(day)[chosen].any()), None)

    def _first_run(self, service: int, days: range, removed: set[tuple[int, int]]) -> list[int]:
        """The first of the days on which the weekly pattern holds, if there is one. Day 1 was a Monday."""
        weekdays = int(self.weekdays[service])
        for day in days:
            if weekdays >> (day - 1) % 7 & 1 and (service, day) not in removed:
                return [day]
        return []
