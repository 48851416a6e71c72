"""The scale of times: a day of a timetable, or the plain numbers of a graph."""

import datetime
import re
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

from PySide6.QtCore import QLocale

from farewise.engine import InputError, Planner
from farewise.engine.frontend import Timescale, parse_time

from ..words import format
from ..words.format import DAY
from .trip import Kind, Trip

HOUR = 3600


@dataclass(frozen=True)
class Clock:
    """The range of the time slider, and how times are typed and shown."""

    low: int = 0
    high: int = DAY
    step: int = 300  # of the slider
    unit: int = 60  # the smallest difference that shows
    page: int = HOUR
    plain: bool = False

    @classmethod
    def of(cls, planner: Planner) -> "Clock":
        """The scale that suits a planner's network."""
        if not planner.is_graph:
            return cls()
        calls = planner.region.calls
        low, high = int(calls.departure.min()), int(calls.arrival.max())
        return cls(low, max(high, low + 1), max((high - low) // 300, 1), 1, max((high - low) // 10, 1), plain=True)

    def text(self, time: int) -> str:
        """A time as it is shown."""
        return format.clock(time, self.plain)

    def parse(self, text: str) -> int:
        """A typed time: anything that `text` gives, and whatever the command line takes."""
        if self.plain:
            if not re.fullmatch(r"\s*\d{1,9}\s*", text):
                raise InputError(f"{text!r} is not a time. In a graph, times are whole numbers.")
            return int(text)
        clock, tomorrow = re.subn(r"\s*\+1\s*$", "", text)
        local = QLocale().toTime(clock, QLocale.FormatType.ShortFormat)
        time = (local.msecsSinceStartOfDay() // 1000 if local.isValid() else parse_time(clock)) + tomorrow * DAY
        if time > Timescale.last:
            raise InputError(f"{text!r} is past the end of the next day. Choose a later date instead.")
        return time

    def with_kind(self, trip: Trip, kind: Kind) -> Trip:
        """Another query, whose new time lies a sensible way from the one that is already set."""
        gap = self.high - self.low if self.plain else (3 * HOUR if kind == "within" else HOUR)
        if trip.kind == "depart":
            return replace(trip, kind=kind, arrive=max(min(trip.depart + gap, self.high), trip.depart))
        if trip.kind == "arrive":
            return replace(trip, kind=kind, depart=min(max(trip.arrive - gap, self.low), trip.arrive))
        return replace(trip, kind=kind)

    def shifted(self, trip: Trip, by: int) -> Trip:
        """The trip with both times moved, onto another date if the one that counts passes midnight."""
        days = 0 if self.plain else ((trip.arrive if trip.kind == "arrive" else trip.depart) + by) // DAY
        last = max(self.high, trip.arrive) if self.plain else Timescale.last
        depart, arrive = (min(max(time + by - days * DAY, 0), last) for time in (trip.depart, trip.arrive))
        return replace(trip, date=trip.date + datetime.timedelta(days), depart=depart, arrive=arrive)


def local_now(planner: Planner) -> tuple[datetime.date, int]:
    """The date, and the time to the minute, where the feeds are."""
    now = datetime.datetime.now(ZoneInfo(str(planner.timezone)))
    return now.date(), now.hour * HOUR + now.minute * 60
