"""The CSV that `batch` reads: what its columns may be called, and the date of each row."""

import datetime as dt
import re
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from .. import Planner
from ..errors import InputError, named
from ..text import Layout, Row, parse_date, read_rows
from ..text.amounts import is_unit
from .console import Console
from .opening import choose_date
from .queries import FIELDS
from .row_dates import RowDates

# No bare "fare" or "time": a file of results has such columns, and they are no limits.
_OTHER_NAMES = {
    "from": "origin from_stop from_place",
    "to": "destination to_stop to_place",
    "depart": "departure depart_at depart_after depart_time departure_time leave leave_at leave_after",
    "arrive": "arrival arrive_by arrive_before arrive_time arrival_time",
    "budget": "max_budget max_fare maximum_fare max_price maximum_price max_cost maximum_cost fare_limit",
    "date": "travel_date trip_date service_date",
}
_ALIASES = {other: column for column, others in _OTHER_NAMES.items() for other in others.split()}
_BY_LETTERS = {name.replace("_", ""): name for name in (*_OTHER_NAMES, *_ALIASES)}
_WITH_HINT = re.compile(r"(.+?)_?(?:[(\[](.*)[)\]]|_(?:in_)?([^_]+)|([^\w.:?*]))")
_FORMAT = re.compile(r"hh?:?mm(?::?ss)?|(?:[dmy]{2,4}[/._]?){3}|(?:12|24)_?h|local(?:_time)?|optional")


class DatedRow(NamedTuple):
    """A query as it was written, and its date."""

    row: Row
    date: dt.date


def _respell(name: str) -> str:
    """A known name without what people add to it, as in "Budget (€)". A unit such as cents changes the meaning."""
    stems = [name]
    if match := _WITH_HINT.fullmatch(name):
        hint = (match[2] or match[3] or match[4] or "").removeprefix("in_")
        stem = _BY_LETTERS.get(re.sub(r"[_.]", "", match[1]), "")
        is_money = _ALIASES.get(stem, stem) == "budget" and is_unit(hint.upper() if match[2] else hint)
        stems += [stem] if is_money or _FORMAT.fullmatch(hint) else []
    return next(filter(None, (_BY_LETTERS.get(re.sub(r"[_.:?*]", "", stem)) for stem in stems)), name)


QUERY_LAYOUT = Layout(required=FIELDS[:2], optional=(*FIELDS[2:], "date"), aliases=_ALIASES, respell=_respell)
_WITH_ID = replace(QUERY_LAYOUT, optional=(*QUERY_LAYOUT.optional, "id"))


def read_queries(name: str, planner: Planner, usual_date: str | None, console: Console) -> Iterator[DatedRow]:
    """The rows with their dates. What there is to say about a date is said once."""
    settle = cache(lambda text: choose_date(planner, text, console))
    if usual_date is not None:
        usual_date = settle(named("--date", parse_date, usual_date).isoformat()).isoformat()
    is_file = name != "-" and Path(name).is_file()  # a pipe can be read only once, so only its earlier rows count
    dates = RowDates(lambda: read_rows(Path(name), _WITH_ID, lambda _: None) if is_file else (), console.warn)
    for row in read_file(name, _WITH_ID, console):
        text = usual_date
        try:
            row, date = dates.settle(row)
            text = date.isoformat() if date else text
        except InputError as error:
            row = row._replace(error=row.error or str(error))
        yield DatedRow(row, settle(text))


def read_file(name: str, layout: Layout, console: Console) -> Iterator[Row]:
    """The rows of a file, or of standard input for "-"."""
    if name != "-":
        yield from read_rows(Path(name), layout, console.warn)
        return
    # Python cannot exit while a thread waits inside `sys.stdin`, so read beneath it.
    with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as stream:
        yield from read_rows(stream, layout, console.warn)
