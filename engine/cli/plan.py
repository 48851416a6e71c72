"""`farewise-cli plan`: one trip."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from .. import Answer, Journey, Planner, Query
from ..progress import Progress
from . import settings
from .console import Console
from .itinerary import Itinerary, money
from .opening import choose_date, now, open_planner, ready_engine, warn_of_notices
from .queries import FIELDS, make_query
from .records import Records


def run(arguments: Namespace, console: Console) -> None:
    """Print the answer, as text or as JSON."""
    planner = open_planner(arguments, console)
    warn_of_notices(planner, console)
    query = _query(planner, arguments, console)
    engine = ready_engine(planner, query.date, arguments, console)
    how: dict[str, Any] = {"alpha": arguments.alpha, "engine": engine, "progress": Progress(console.show_progress)}
    answer = (planner.cheapest if arguments.cheapest else planner.plan)(query, **how)
    front = planner.front(query, **how).journeys if arguments.front else ()
    if arguments.json:
        records = Records(planner, query.date)
        extra = {"front": [records.journey(journey) for journey in front]} if arguments.front else {}
        console.print_json(records.answer(answer) | extra)
    elif front or answer.journey:
        console.print_lines([_heading(planner, query), *_journeys(Itinerary(planner, query.date), answer, front)])
    else:
        cheapest = None if query.budget is None else planner.cheapest(replace(query, budget=None), **how).journey
        console.print_lines([_heading(planner, query), "", _no_journey(planner, query, cheapest)])


def _query(planner: Planner, arguments: Namespace, console: Console) -> Query:
    date = choose_date(planner, arguments.date, console)
    depart = arguments.depart
    if not (depart or arguments.arrive):
        depart = "0" if planner.is_graph else f"{now(planner):%H:%M}"
    values = (arguments.origin, arguments.destination, depart, arguments.arrive, arguments.budget)
    return make_query(planner, date, settings.options(arguments), dict(zip(FIELDS, values, strict=True)), "--")


def _heading(planner: Planner, query: Query) -> str:
    trip = " to ".join(end if isinstance(end, str) else end.name for end in (query.origin, query.destination))
    return trip if planner.is_graph else f"{trip}, {query.date:%A} {query.date}"


def _journeys(itinerary: Itinerary, answer: Answer, front: Sequence[Journey]) -> Iterator[str]:
    for journey in front or filter(None, [answer.journey]):
        yield from ("", *itinerary.lines(journey))
    if answer.within_budget and not front:
        yield from ("", "The best within the budget:", *itinerary.lines(answer.within_budget))


def _no_journey(planner: Planner, query: Query, cheapest: Journey | None) -> str:
    if cheapest is None or query.budget is None:
        return "No journey."
    summary = Itinerary(planner, query.date).summary(cheapest)
    return f"No journey for {money(planner.currency, query.budget)}. The cheapest is {summary}."
