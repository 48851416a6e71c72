"""Times of day, as people type them and as spreadsheets rewrite them."""

import re

from ..errors import InputError
from .quoting import normalized, quoted

DAY = 86_400
#: The latest time of a timetable, in seconds after the start of its service day.
LATEST_TIME = 7 * DAY

_CLOCK = re.compile(r"(\d{1,6}):(\d\d?)(?::(\d\d?)(?:[.,]\d+)?)?", re.ASCII)
_HALF_DAY = re.compile(r"(\d\d?)(?:[:.]?(\d\d)(?:[:.](\d\d))?)? ?([ap])\.? ?(?:m\.?)?", re.ASCII)
# Whole days before a time: how Python and pandas write a duration, and how Excel writes 24:00 and later.
_DAYS = re.compile(r"(?:(\d) days?,?|1900-01-0(\d)|0?1/0?(\d)/1900|0?(\d)[/.]0?1[/.]1900)[ t](.+)", re.ASCII)
_DOTTED = re.compile(r"(\d\d?)\.(\d\d)\.(\d\d)", re.ASCII)
_SHORT = re.compile(r"(\d\d?)(?: ?[h時]? ?(\d\d)分?| ?[h時])?", re.ASCII)
_WORDS = {"noon": DAY // 2, "midday": DAY // 2, "midnight": 0}


def parse_time(text: str) -> int:
    """Seconds after midnight, from `8:05`, `25:10:00`, `8am`, `8:05 p.m.`, `8h05`, `0805`, `8` or `noon`."""
    typed = normalized(text).lower()
    seconds = _WORDS.get(typed, clock_seconds(typed))
    if seconds is None and (short := _SHORT.fullmatch(typed)):
        seconds = _seconds(short[1], short[2], None)
        if seconds is not None and seconds > DAY and typed.isdigit():
            seconds = None  # "30" is more likely a slip than six o'clock tomorrow
    if seconds is None or seconds > LATEST_TIME:
        raise InputError(f"{quoted(text)} is not a time. Write it like 08:05, 8:05 pm or 25:10:00.")
    return seconds


def clock_seconds(text: str) -> int | None:
    """Seconds of a time that cannot be taken for a plain number, or None. This is what a file may hold."""
    text = normalized(text).lower()
    if match := _CLOCK.fullmatch(text) or _DOTTED.fullmatch(text):
        return _seconds(match[1], match[2], match[3])
    if match := _HALF_DAY.fullmatch(text):
        hour = int(match[1])
        if hour > 12 or (hour == 0 and match[4] == "p"):
            return None
        return _seconds(str(hour % 12 + 12 * (match[4] == "p")), match[2], match[3])
    if (match := _DAYS.fullmatch(text)) and not _DAYS.fullmatch(match[5]):
        rest = clock_seconds(match[5])
        return None if rest is None else int(match[1] or match[2] or match[3] or match[4]) * DAY + rest
    return None


def _seconds(hours: str, minutes: str | None, seconds: str | None) -> int | None:
    minute, second = int(minutes or 0), int(seconds or 0)
    return int(hours) * 3600 + minute * 60 + second if minute < 60 and second < 60 else None
