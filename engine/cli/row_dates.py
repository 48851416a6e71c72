"""The date of a row of queries or trips, however a spreadsheet wrote it: in either order, and perhaps with a time."""

import contextlib
import datetime as dt
import re
from collections.abc import Callable, Iterable, Iterator, Mapping

from ..errors import InputError, named
from ..text import DAY, Row, Timescale, parse_date, parse_time, quoted
from ..text.dates import cell_date_readings
from ..text.times import clock_seconds

_TIMES = ("depart", "arrive")
_WITH_TIME = re.compile(r"(.{5,}?),?[ T]+(\d\d?[:.]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?(?:\s?[ap]\.?m\.?)?)", re.IGNORECASE)


class RowDates:
    """01/02/2024 is read in the order that the file's other dates prove."""

    def __init__(self, every_row: Callable[[], Iterable[Row]], warn: Callable[[str], None]) -> None:
        """`every_row` is called at most once, for the first date that could be read either way."""
        self._every_row: Callable[[], Iterable[Row]] | None = every_row
        self._warn, self._warned = warn, set[str]()
        self._orders: set[str] = set()  # the fields of `Readings` that some date is possible in alone

    def settle(self, row: Row) -> tuple[Row, dt.date | None]:
        """The row with bare times, and its date if it gives one. Raises `InputError`."""
        self._learn(row)
        cells, (day, time) = dict(row.cells), _split(row.cells["date"])
        date = named("date", self._date, day) if day else None
        for name in _TIMES:
            day, cells[name] = _split(cells[name]) if _split(cells[name])[1] else ("", cells[name])
            if day and (own := named(name, self._date, day)).year > 1900:  # a bare time may come with the day zero
                date = date or own
                if not 0 <= (own - date).days <= (name == "arrive"):
                    raise InputError(f"{name}: {quoted(row.cells[name])} is not on the row's date, {date}.")
                cells[name] = Timescale().time_text((own - date).days * DAY + named(name, parse_time, cells[name]))
        if time and (seconds := named("date", parse_time, time)):
            if not any(cells.get(name) for name in (*_TIMES, "stay")):
                cells["depart"] = time
            elif seconds not in (clock_seconds(cells[name]) for name in _TIMES):
                self._warn_once("A time in the date column is ignored where the row has a time of its own.")
        return row._replace(cells=cells), date

    def _learn(self, row: Row) -> None:
        for readings in map(cell_date_readings, _date_texts(row.cells)):
            possible = [order for order, date in readings._asdict().items() if date and date.year > 1900]
            self._orders.update(possible if len(possible) == 1 else ())

    def _date(self, text: str) -> dt.date:
        day_first, month_first = readings = cell_date_readings(text)
        if day_first and month_first and day_first != month_first:
            with contextlib.suppress(InputError):  # a fault further down is reported when its turn comes
                every_row, self._every_row = self._every_row, None
                for row in every_row() if every_row else ():
                    self._learn(row)
            if len(self._orders) == 1:
                date: dt.date = getattr(readings, order := next(iter(self._orders)))
                self._warn_once(f"Dates are read with the {order.replace('_', ' ')}, as some can only be read so.")
                return date
        elif found := day_first or month_first:
            return found
        return parse_date(text)  # which says what is wrong with it

    def _warn_once(self, text: str) -> None:
        if text not in self._warned:
            self._warned.add(text)
            self._warn(text)


def _split(cell: str) -> tuple[str, str]:
    """A date and the time after it. Without both, it is the cell and nothing."""
    match = _WITH_TIME.fullmatch(cell) if clock_seconds(cell) is None else None
    return (match[1], match[2]) if match and any(cell_date_readings(match[1])) else (cell, "")


def _date_texts(cells: Mapping[str, str]) -> Iterator[str]:
    yield from filter(None, [_split(cells["date"])[0]])
    yield from (day for day, time in (_split(cells[name]) for name in _TIMES) if time)
