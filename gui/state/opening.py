"""Opens feeds with what was saved for them, on a worker. Nothing that was saved may lock the user out of the feeds."""

from dataclasses import replace
from typing import Any, NamedTuple

from farewise.assets import demo_streets
from farewise.engine import FareSettings, FeedError, InputError, Planner, Progress, Rules
from farewise.engine.frontend import CurrencyError

from ..storage.entries import sift
from .preferences import Paths
from .saved_fares import changed_entries, parse


class Opening(NamedTuple):
    """A planner, and why it lacks some fares or the streets that were wanted, if it does."""

    planner: Planner
    fares_problem: str = ""
    streets_problem: str = ""


def open_planner(paths: Paths, streets: Paths, fares: FareSettings, rules: Rules, progress: Progress) -> Opening:
    """A saved pass may have left a newer feed, and an extract may have gone. The demo has streets of its own."""
    streets = streets or (() if paths else (demo_streets(),))
    try:
        return Opening(Planner.open(paths, streets=streets, rules=rules, fares=fares, progress=progress))
    except (FeedError, CurrencyError):
        raise
    except InputError as error:
        problem = str(error)
    if streets:
        try:
            return Opening(Planner.open(paths, rules=rules, fares=fares, progress=progress), streets_problem=problem)
        except CurrencyError:
            raise
        except InputError as error:
            problem = str(error)
    planner = _with_fitting_fares(paths, fares, rules, progress)
    try:
        return Opening(planner.with_settings(streets=streets, progress=progress) if streets else planner, problem)
    except InputError as error:
        return Opening(planner, problem, str(error))


def _with_fitting_fares(paths: Paths, fares: FareSettings, rules: Rules, progress: Progress) -> Planner:
    """Feeds in several currencies do not open without their rates, so those come first."""
    money = FareSettings(currency=fares.currency, rates=fares.rates)
    planner = Planner.open(paths, rules=rules, fares=money, progress=progress)

    def apply(saved: dict[str, Any]) -> None:
        nonlocal planner
        tried = replace(parse(saved)[0], currency=fares.currency, rates=fares.rates)
        planner = planner.with_settings(fares=tried, progress=progress)

    sift(changed_entries(replace(fares, currency="", rates={})), apply, (InputError,))
    return planner


def warmed(planner: Planner) -> Planner:
    """Make the tables of names here, so that the first keystroke or click does not."""
    planner.places.search("a")
    if stop := planner.places.nearest(0, 0):
        planner.places.at(stop.lat, stop.lon)
    return planner
