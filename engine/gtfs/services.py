"""calendar.txt and calendar_dates.txt."""

from collections.abc import Mapping, Set

import numpy as np

from ..arrays import Flags, Ints
from ..errors import FeedError
from ..text import quoted
from ..text.columns import BLANK, INVALID
from ..text.dates import cell_date_readings
from ..text.quoting import normalized
from ..text.sheet import Sheet
from .calendar import Calendar
from .faults import FeedFault
from .files import FeedFiles
from .layouts import WEEKDAYS
from .report import FileReport

_ADDED, _REMOVED = 1, 2


def read_calendar(files: FeedFiles) -> tuple[Calendar, dict[str, int]]:
    """The calendar, and the position in it of every service that either file names."""
    weekly, exceptions = files.sheet("calendar"), files.sheet("calendar_dates")
    if not len(weekly) and not len(exceptions):
        raise files.failure(
            "neither calendar.txt nor calendar_dates.txt gives a date of service", "calendar", "calendar_dates"
        )
    days = _days(
        [
            (files.report("calendar"), weekly, "start_date"),
            (files.report("calendar"), weekly, "end_date"),
            (files.report("calendar_dates"), exceptions, "date"),
        ]
    )
    names = dict.fromkeys(filter(None, weekly["service_id"].text() + exceptions["service_id"].text()))
    services = {name: position for position, name in enumerate(names)}
    patterns = _patterns(weekly, files.report("calendar"), services, days)
    _report_misspelt(exceptions, files.report("calendar_dates"), set(weekly["service_id"].text()))
    return Calendar(*patterns, *_exceptions(exceptions, files.report("calendar_dates"), services, days)), services


def _report_misspelt(sheet: Sheet, report: FileReport, weekly: Set[str]) -> None:
    """A slip in an id makes a service of its own, and would lose a holiday without a word."""

    def letters(key: str) -> str:
        return "".join(filter(str.isalnum, normalized(key).casefold()))

    ids, spellings = sheet["service_id"], set(map(letters, weekly))
    added = {key for key, kind in zip(ids.text(), sheet["exception_type"].integers(), strict=True) if kind == _ADDED}
    slips = ids.map(lambda key: key not in weekly and key not in added and letters(key) in spellings) == 1
    report.rows(slips, sheet.lines, FeedFault.MISSPELT_SERVICE, ids)


def _days(columns: list[tuple[FileReport, Sheet, str]]) -> dict[str, int]:
    """The day that each text means. 01/02/2024 is read in the order that the feed's other dates prove, or refused."""
    readings = {text: cell_date_readings(text) for _, sheet, name in columns for text in sheet[name].values}
    day_first = any(each.day_first and not each.month_first for each in readings.values())
    month_first = any(each.month_first and not each.day_first for each in readings.values())
    unclear = {text for text, each in readings.items() if all(each) and each.day_first != each.month_first}
    for report, sheet, name in columns if unclear else ():
        column = sheet[name]
        rows = column.map(unclear.__contains__) == 1
        if rows.any() and day_first == month_first:
            text = column[rows.argmax()]
            raise FeedError(
                f"the date {quoted(text)} in {report.file}, line {sheet.lines[rows.argmax()]}, is ambiguous: it may be "
                f"{readings[text].day_first} or {readings[text].month_first}. Write dates as YYYYMMDD"
            )
        report.rows(rows, sheet.lines, FeedFault.DAY_FIRST if day_first else FeedFault.MONTH_FIRST, column)
    dates = {text: (month_first and each.month_first) or each.day_first for text, each in readings.items()}
    return {text: date.toordinal() for text, each in readings.items() if (date := dates[text] or each.month_first)}


def _patterns(
    sheet: Sheet, report: FileReport, services: Mapping[str, int], days: Mapping[str, int]
) -> tuple[Ints, Ints, Ints]:
    ids = sheet["service_id"]
    start, end = sheet["start_date"].positions(days), sheet["end_date"].positions(days)
    report.rows(start < 0, sheet.lines, FeedFault.BAD_START_DATE, sheet["start_date"])
    report.rows(end < 0, sheet.lines, FeedFault.BAD_END_DATE, sheet["end_date"])
    report.rows((end >= 0) & (end < start), sheet.lines, FeedFault.SERVICE_ENDS_FIRST, ids)
    bits = np.zeros(len(sheet), np.int32)
    for bit, name in enumerate(WEEKDAYS):
        runs = sheet[name].integers()
        unclear = (runs == INVALID) | (runs > 1)
        report.rows(unclear, sheet.lines, FeedFault.BAD_WEEKDAY, sheet[name])
        report.rows(runs == BLANK, sheet.lines, FeedFault.BLANK_WEEKDAY, ids)
        bits |= (runs == 1).astype(np.int32) << bit
    first, last, weekdays = np.zeros((3, len(services)), np.int32)
    seen: set[str] = set()
    for row in np.flatnonzero((start >= 0) & (end >= 0)):
        if report.is_new(ids[row], seen, int(sheet.lines[row]), "service_id"):
            seen.add(ids[row])
            service = services[ids[row]]
            first[service], last[service], weekdays[service] = start[row], end[row], bits[row]
    return first, last, weekdays


def _exceptions(
    sheet: Sheet, report: FileReport, services: Mapping[str, int], days: Mapping[str, int]
) -> tuple[Ints, Ints, Flags]:
    ids, dates, kinds = sheet["service_id"], sheet["date"], sheet["exception_type"]
    service, day, kind = ids.positions(services), dates.positions(days), kinds.integers()
    is_known = (kind == _ADDED) | (kind == _REMOVED)
    report.rows(service == BLANK, sheet.lines, FeedFault.NO_ID, column="service_id")
    report.rows(day < 0, sheet.lines, FeedFault.BAD_DATE, dates)
    report.rows(~is_known, sheet.lines, FeedFault.BAD_EXCEPTION_TYPE, kinds)
    # Sorting puts a removal first, so that it wins whatever the order of the rows.
    rows = np.flatnonzero((service >= 0) & (day >= 0) & is_known)
    rows = rows[np.argsort(-kind[rows], kind="stable")]
    _, first, group = np.unique(service[rows].astype(np.int64) << 32 | day[rows], True, True)
    kept = rows[first]
    overruled = np.zeros(len(sheet), np.bool_)
    overruled[rows] = kind[rows] != kind[kept][group]
    report.rows(overruled, sheet.lines, FeedFault.ADDED_AND_REMOVED, dates)
    return service[kept], day[kept], kind[kept] == _ADDED
