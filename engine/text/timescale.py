"""How a region counts time. A timetable has clock times on dates, and a list of edges has bare numbers."""

from .columns import whole_number
from .times import DAY, parse_time


class Timescale:
    """Seconds on the clock of a date."""

    #: Different dates may have different trips.
    dated = True
    #: How long a date lasts.
    day = DAY
    #: The last time that a query may name, and the same in words.
    last, last_text = 2 * DAY, "48:00, the end of the next day"
    #: Advice for someone whose time to arrive is before their time to depart.
    late_hint = " For a time after midnight, write 25:00 for 01:00."

    def parse(self, text: str) -> int:
        """A typed time."""
        return parse_time(text)

    def time_text(self, seconds: int) -> str:
        """A time as it is stored, unrounded: "08:12", or after midnight "25:10:30"."""
        minutes, rest = divmod(abs(seconds), 60)
        text = f"{'−' if seconds < 0 else ''}{minutes // 60:02}:{minutes % 60:02}"
        return f"{text}:{rest:02}" if rest else text

    def span_text(self, seconds: int) -> str:
        """A duration, unrounded: "21 min" or "1 min 28 s"."""
        minutes, rest = divmod(seconds, 60)
        return f"{minutes} min" if not rest else f"{minutes} min {rest} s" if minutes else f"{rest} s"


class BareNumbers(Timescale):
    """One day that outlasts every edge, and is the same on any date."""

    dated, day, late_hint = False, 1 << 29, ""
    last, last_text = day - 1, f"{day - 1:,}"

    def parse(self, text: str) -> int:
        """A whole number, or a clock time as its seconds, like the times in a list of edges."""
        number = whole_number(text, False)
        return number if number >= 0 else parse_time(text)

    def time_text(self, seconds: int) -> str:
        return str(seconds)

    span_text = time_text
