"""The CSV that `agenda` reads. One bad row refuses it, since a total without that trip would mislead."""

import datetime as dt
import re
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from .. import AgendaTrip, Options, Planner
from ..errors import InputError, named
from ..messages import code_of
from ..text import Row, parse_date, quoted
from . import settings
from .console import Console
from .notation import counted
from .opening import date_with_service
from .queries import make_query
from .query_file import QUERY_LAYOUT, read_file
from .row_dates import RowDates

_MINUTES = r"m|mins?|minutes?"
_STAY_COLUMN = re.compile(rf"stay(_for|_time)?_?([(\[]?(in_)?({_MINUTES}|optional)[.]?[)\]]?)?[:?*]?")
_LAYOUT = replace(
    QUERY_LAYOUT,
    optional=(*QUERY_LAYOUT.optional, "stay"),
    respell=lambda name: "stay" if _STAY_COLUMN.fullmatch(name) else QUERY_LAYOUT.respell(name),
)
_MOST_FAULTS = 10


class RowTrip(NamedTuple):
    """A trip, and the line of the file that it is on."""

    line: int
    trip: AgendaTrip


def read_trip_rows(name: str, console: Console) -> list[Row]:
    """The rows of a file, or of standard input for "-". There is at least one."""
    if rows := list(read_file(name, _LAYOUT, console)):
        return rows
    raise InputError("There are no trips under the header.")


def make_trips(rows: Sequence[Row], planner: Planner, arguments: Namespace, console: Console) -> list[RowTrip]:
    """Raises InputError that names the line of each bad row."""
    usual = None if arguments.date is None else named("--date", parse_date, arguments.date)
    date, dates = usual, RowDates(lambda: rows, console.warn)
    trips, faults, options = list[RowTrip](), list[str](), settings.options(arguments)
    for written in rows:
        try:
            row, own = dates.settle(written)
            date = own or (None if row.cells["stay"] else usual) or date or date_with_service(planner, None, console)
            trip = _trip(row, planner, date, options)
            if written is rows[0] and trip.stay is not None:
                raise InputError("stay: there is no trip before this one. Give it a time.")
            if trips and date < trips[-1].trip.date:
                raise InputError(f"date: {date} is before that of line {trips[-1].line}. List the trips in order.")
            trips.append(RowTrip(row.line, trip))
        except InputError as error:
            date = date or dt.date.min  # the rows below are not to be blamed for its date
            faults.append(written.error or f"Line {written.line}: {error}")
    if faults:
        more = [f"And {counted(len(faults) - _MOST_FAULTS, 'more row')}."] * (len(faults) > _MOST_FAULTS)
        raise InputError("\n".join([*faults[:_MOST_FAULTS], *more]))
    _warn_of_dates(planner, {each.trip.date for each in trips}, console)
    return trips


def _trip(row: Row, planner: Planner, date: dt.date, options: Options) -> AgendaTrip:
    cells, stay = row.cells, named("stay", _stay, row.cells["stay"]) if row.cells["stay"] else None
    if row.error:
        raise InputError(row.error)
    if (stay is None) != bool(cells["depart"] or cells["arrive"]):
        raise InputError("Give a time to depart or arrive, or else a stay.")
    query = make_query(planner, date, options, cells if stay is None else {**cells, "depart": "0:00"})
    depart = query.depart if stay is None else None
    return AgendaTrip(query.origin, query.destination, date, depart, query.arrive, query.budget, options, stay=stay)


def _stay(text: str) -> int:
    if not (match := re.fullmatch(rf"([0-9]{{1,6}})(?:[.,]([0-9]{{1,2}}))?\s*(?:{_MINUTES})?", text.lower())):
        raise InputError(f"{quoted(text)} is not a number of minutes. Write it like 45.")
    return round(60 * float(f"{match[1]}.{match[2] or 0}"))


def _warn_of_dates(planner: Planner, dates: set[dt.date], console: Console) -> None:
    """Each kind of notice once for a feed, with its first date. A month of trips would repeat it daily."""
    notices = [notice for date in sorted(dates) for notice in planner.notices_on(date)]
    first = {(notice.feed, code_of(notice.message)): notice for notice in reversed(notices)}
    for notice in reversed(first.values()):
        console.warn(str(notice))
