"""How the command line writes times, rides and money: for a timetable, or for a list of edges."""

import datetime as dt
from collections.abc import Sequence
from zoneinfo import ZoneInfo

from .. import Journey, Leg, Planner
from ..fares import Currency
from ..text.signs import bound_for


def counted(number: int, noun: str) -> str:
    """Such as "1 stop" or "2,000 stops"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def aligned(*rows: Sequence[str]) -> list[str]:
    """The lines of a table, with its first column to the left and the others to the right."""
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join((row[0].ljust(first), *map(str.rjust, row[1:], widths))) for row in rows]


def money(currency: Currency, amount: int) -> str:
    """Such as "6.00 USD" or "3 rides"."""
    if currency.is_money:
        return f"{currency.plain(amount)} {currency.code}"
    return counted(amount, currency.code.removesuffix("s"))


def hours_and_minutes(minutes: int) -> str:
    """Such as "44 min" or "2 h 05 min"."""
    return f"{minutes // 60:,} h {minutes % 60:02} min" if minutes >= 60 else f"{minutes} min"


def now(planner: Planner) -> dt.datetime:
    """The time in the region."""
    return dt.datetime.now(ZoneInfo(planner.timezone))


def notation_for(planner: Planner, date: dt.date) -> "Notation":
    """The notation for a planner's answers on a date."""
    return (_EdgeNotation if planner.is_graph else Notation)(planner, date)


class Notation:
    """A timetable's."""

    def __init__(self, planner: Planner, date: dt.date) -> None:
        self._planner, self._date, self.currency = planner, date, planner.currency

    def usual_departure(self) -> str:
        """What `--depart` is if no time is given."""
        return f"{now(self._planner):%H:%M}"

    def heading(self, trip: str) -> str:
        """The line above the answers."""
        return f"{trip}, {self._date:%A} {self._date}"

    def json_time(self, moment: dt.datetime) -> str | int:
        """A time for programs."""
        return moment.isoformat()

    def time(self, moment: dt.datetime) -> str:
        """A time for people."""
        return f"{moment:%H:%M}" if moment.date() == self._date else f"{moment:%a %H:%M}"

    def duration(self, span: Journey | Leg) -> str:
        """In agreement with the clock times shown, which leave out seconds."""
        return hours_and_minutes(max(int(span.duration > 0), (span.departure.second + span.duration) // 60))

    def changes(self, journey: Journey) -> str:
        """Empty if there is nothing to say."""
        return counted(journey.changes, "change") if journey.changes else "direct" if journey.rides else ""

    def way(self, leg: Leg) -> str:
        """How a leg is travelled."""
        if leg.route is None:
            return f"walk {leg.metres:,} m" + " in a straight line" * leg.straight
        line = f"{leg.route.mode} {leg.route.name}" + (f" ({leg.trip_name})" if leg.trip_name else "")
        line += f" {bound_for(leg.direction)}" if leg.direction else ""
        parts = (f"stay on board as {line}" if leg.stays_on_board else line, leg.route.agency.name)
        return ", ".join(filter(None, (*parts, counted(len(leg.stops) - 1, "stop"))))


class _EdgeNotation(Notation):
    def usual_departure(self) -> str:
        return "0"

    def heading(self, trip: str) -> str:
        return trip

    def json_time(self, moment: dt.datetime) -> int:
        return round((moment.replace(tzinfo=None) - dt.datetime.combine(self._date, dt.time())).total_seconds())

    def time(self, moment: dt.datetime) -> str:
        return str(self.json_time(moment))

    def duration(self, span: Journey | Leg) -> str:
        return f"takes {span.duration}"

    def changes(self, journey: Journey) -> str:
        return ""

    def way(self, leg: Leg) -> str:
        return f"edge {leg.trip_id}" if leg.route else super().way(leg)
