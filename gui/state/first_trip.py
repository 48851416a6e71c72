"""The trip that is shown when feeds open: the command line's, else the last one, else a fresh one."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from farewise.assets import DEMO_TRIP
from farewise.engine import InputError, Planner
from farewise.engine.frontend import check_walk, exact_alpha
from farewise.engine.text import parse_amount, parse_date

from ..start.arguments import Arguments
from ..words import format
from ..words.clock import HOUR, local_now
from ..words.presenter import presenter_for
from .trip import Trip, saved_end_walk, trip_from_json

_MORNING = 8 * HOUR


class FirstTrip(NamedTuple):
    """A trip, and what to say about it."""

    trip: Trip
    date_note: str  # why it is not for today
    refused: list[str]  # what was wrong with the command line


def first_trip(planner: Planner, saved: Mapping[str, Any], arguments: Arguments) -> FirstTrip:
    """Runs on a worker, since finding a place by name may take a moment."""
    today, now = local_now(planner)
    date = planner.nearest_date(today)
    depart, arrive, reach = presenter_for(planner).clock.first_times(now if date == today else _MORNING)
    trip = Trip(date=date, depart=depart, arrive=arrive, reach=reach, end_walk=saved_end_walk(saved))
    refused: list[str] = []
    if saved and not arguments.names_a_trip:
        trip = trip_from_json(saved, planner, trip)
        if (date == today and trip.date < today) or not planner.runs_on(trip.date):
            trip = replace(trip, date=date)
    else:
        if planner.is_demo and arguments.origin is None and arguments.destination is None:
            (origin, destination, depart, budget), find = DEMO_TRIP, planner.places.find
            trip = replace(trip, origin=find(origin), destination=find(destination), depart=depart, budget=budget)
    trip = _as_requested(planner, trip, arguments, refused)
    explain = date != today and arguments.date is None
    return FirstTrip(trip, _date_note(planner, today, trip.date) if explain else "", refused)


def _as_requested(planner: Planner, trip: Trip, arguments: Arguments, refused: list[str]) -> Trip:
    clock = presenter_for(planner).clock
    readers: dict[str, Callable[[str], object]] = {
        "origin": partial(planner.places.find_end, other_end=arguments.destination or ""),
        "destination": partial(planner.places.find_end, other_end=arguments.origin or ""),
        "date": parse_date,
        "depart": clock.parse,
        "arrive": clock.parse,
        "budget": planner.currency.parse,
        "end_walk": _parse_walk,
        "alpha": exact_alpha,
    }
    values: dict[str, Any] = {}
    for name, read in readers.items():
        if (text := getattr(arguments, name)) is not None:
            try:
                values[name] = read(text)
            except InputError as error:
                refused.append(str(error))
    if "arrive" in values and values["arrive"] < values.get("depart", 0):
        refused.append(f"The arrival, {arguments.arrive}, is before the departure, {arguments.depart}.")
        del values["arrive"]
    if "arrive" in values:
        values["kind"] = "within" if "depart" in values else "arrive"
    return replace(trip, **values)


def _parse_walk(text: str) -> float:
    check_walk(metres := float(parse_amount(text)))
    return metres


def _date_note(planner: Planner, today: datetime.date, shown: datetime.date) -> str:
    if planner.dates is None:
        return "These feeds have no service on any date."
    first, last = planner.dates
    subject = "This timetable" if len(planner.summary.feeds) == 1 else "The last of these timetables"
    if last < today:
        why, same_day = f"{subject} expired on {format.day(last, year=True)}", shown == last
    elif first > today:
        why, same_day = f"{subject.replace('last', 'first')} starts on {format.day(first, year=True)}", shown == first
    else:
        why, same_day = "There is no service today", False
    return f"{why}. The trip is set to {'that day' if same_day else format.day(shown, year=True)}."
