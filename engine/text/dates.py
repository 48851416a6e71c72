"""Dates, as people type them and as spreadsheets rewrite them."""

import contextlib
import datetime as dt
import re
from typing import NamedTuple

from ..errors import InputError
from .quoting import normalized, quoted

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_MIDNIGHT = re.compile(r"[ t](?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?am)(?:z|[+-]00:?00)?$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[.,]0+)?", re.ASCII)
# A date that was taken for a number: 20,180,829 or 2.0180829E+07. With fewer digits it may have been rounded.
_AS_NUMBER = re.compile(r"\d\d([,. '])\d{3}\1\d{3}|\d[.,]\d{7}0*e\+0?7", re.ASCII)
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)[日.]?", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", re.ASCII)
_DAY_NAME = re.compile(r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[- /]?(?P<month>[a-z]{3,})[.,]?[- /]?(?P<year>\d{4}|\d\d)")
_NAME_DAY = re.compile(r"(?P<month>[a-z]{3,})\.?[- ](?P<day>\d\d?)(?:st|nd|rd|th)?,?[- ](?P<year>\d{4}|\d\d)")
# A spreadsheet that shows a date as a number counts days from here. The range is the years 1982 to 2119.
_SERIAL_ZERO, _SERIALS = dt.date(1899, 12, 30), range(30_000, 80_000)


class Readings(NamedTuple):
    """What a text means to those who put the day first, and to those who put the month first."""

    day_first: dt.date | None
    month_first: dt.date | None


def parse_date(text: str) -> dt.date:
    """A date from `2018-08-29`, `20180829`, `29.08.2018`, `8/29/2018` or `29 Aug 2018`. `01/02/2024` is refused."""
    day_first, month_first = date_readings(text)
    if day_first and month_first and day_first != month_first:
        raise InputError(f"{quoted(text)} is ambiguous. Write {day_first} or {month_first}.")
    date = day_first or month_first
    if date is None:
        raise InputError(f"{quoted(text)} is not a date. Write it as year-month-day, like 2024-03-31.")
    return date


def date_readings(text: str) -> Readings:
    """Both readings of a date. They are equal where its form settles the order, and None where one is impossible."""
    text = _WEEKDAY.sub("", _MIDNIGHT.sub("", normalized(text).lower()))
    if _AS_NUMBER.fullmatch(text):
        text = re.sub(r"\D", "", text)[:8]
    date = None
    if match := _COMPACT.fullmatch(text) or _YEAR_FIRST.fullmatch(text):
        date = _date(match[1], match[2], match[3])
    elif match := _YEAR_LAST.fullmatch(text):
        date = _date(match[4], match[3], match[1])
        if match[2] != ".":  # with points, the day comes first wherever they are used
            return Readings(date, _date(match[4], match[1], match[3]))
    elif match := _DAY_NAME.fullmatch(text) or _NAME_DAY.fullmatch(text):
        months = [number for number, name in enumerate(_MONTHS, 1) if name.startswith(match["month"])]
        date = _date(match["year"], str(months[0]), match["day"]) if months else None
    return Readings(date, date)


def cell_date_readings(text: str) -> Readings:
    """The same for a cell of a file, which may also be a spreadsheet's day number."""
    if len(text) == 5 and text.isdecimal() and int(text) in _SERIALS:
        date = _SERIAL_ZERO + dt.timedelta(int(text))
        return Readings(date, date)
    return date_readings(text)


def _date(year: str, month: str, day: str) -> dt.date | None:
    with contextlib.suppress(ValueError):
        return dt.date(int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))
    return None
