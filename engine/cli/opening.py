"""What the commands do first: open the feeds, settle the date, and get the index ready."""

import datetime as dt
import os
from argparse import Namespace

from .. import IndexInfo, Planner
from ..errors import LimitError
from ..index.settings import exact_alpha
from ..planner.query import NO_OPTIONS, Engine
from ..progress import Progress
from ..text import parse_date
from . import settings
from .console import Console
from .notation import now

_MOST_NOTICES = 8


def open_planner(arguments: Namespace, console: Console) -> Planner:
    """The planner that the arguments describe."""
    planner = Planner.open(
        arguments.feeds,
        streets=arguments.streets,
        rules=settings.rules(arguments),
        fares=settings.fare_settings(arguments),
        costs=arguments.costs,
        index=settings.index_settings(arguments),
        progress=Progress(console.show_progress),
    )
    if planner.is_demo:
        console.tell("No feed was given, so this is the fictional demo region.")
    if arguments.realtime:
        return planner.with_realtime(
            arguments.realtime, languages=_languages(), progress=Progress(console.show_progress)
        )
    return planner


def _languages() -> list[str]:
    """The user's, for alerts."""
    setting = next(filter(None, map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))), "")
    return [each.partition(".")[0] for each in setting.split(":") if each]


def warn_of_notices(planner: Planner, console: Console) -> None:
    """Show the first of the faults that were found in the feeds."""
    for notice in planner.notices[:_MOST_NOTICES]:
        console.warn(str(notice))
    if len(planner.notices) > _MOST_NOTICES:
        console.warn(f"and {len(planner.notices) - _MOST_NOTICES} more, which `farewise-cli info` lists")


def choose_date(planner: Planner, text: str | None, console: Console) -> dt.date:
    """The date that was given, or today, or the nearest date of feeds that do not cover today."""
    date = _date_with_service(planner, text, console)
    for notice in planner.notices_on(date):
        console.warn(str(notice))
    return date


def _date_with_service(planner: Planner, text: str | None, console: Console) -> dt.date:
    date = now(planner).date() if text is None else settings.named("--date", parse_date, text)
    if planner.runs_on(date):
        return date
    if planner.dates is None:
        console.warn("No trip of these feeds runs on any date.")
        return date
    first, last = planner.dates
    span = f"the {'feed runs' if len(planner.region.feeds) == 1 else 'feeds run'} from {first} to {last}"
    if text is None and not first <= date <= last:
        date = planner.nearest_date(date)
        console.warn(f"No service today; {span}. Using {date:%A} {date}.")
    else:
        console.warn(f"No service on {date:%A} {date}; {span}.")
    return date


def build_index(planner: Planner, date: dt.date, alpha: str, console: Console) -> IndexInfo:
    """Build or find the index of a date."""
    info = planner.build_index(date, alpha=alpha, progress=Progress(console.show_progress))
    if info.warning:
        console.warn(info.warning)
    return info


def ready_engine(planner: Planner, date: dt.date, arguments: Namespace, console: Console) -> Engine:
    """The engine to ask. An index that was asked for is built now, and the search stands in if it is too big."""
    engine: Engine = arguments.engine
    exact_alpha(arguments.alpha)  # refuses a bad α once, and not for each query
    if engine == "index" and settings.options(arguments) == NO_OPTIONS:
        try:
            build_index(planner, date, arguments.alpha, console)
        except LimitError as error:
            console.warn(f"{error} Answering by search.")
            return "search"
    return engine
