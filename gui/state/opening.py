"""Opens feeds with what was saved for them, on a worker. Nothing that was saved may lock the user out of the feeds."""

from typing import NamedTuple

from farewise.assets import demo_streets
from farewise.engine import FareSettings, FeedError, InputError, Planner, Progress, Rules
from farewise.engine.frontend import CurrencyError

from .preferences import Paths


class Opening(NamedTuple):
    """A planner, and why it lacks the fares or the streets that were wanted, if it does."""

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
    planner = Planner.open(paths, rules=rules, progress=progress)
    try:
        return Opening(planner.with_settings(streets=streets, progress=progress) if streets else planner, problem)
    except InputError as error:
        return Opening(planner, problem, str(error))


def warmed(planner: Planner) -> Planner:
    """Make the tables of names here, so that the first keystroke or click does not."""
    planner.places.search("a")
    if stop := planner.places.nearest(0, 0):
        planner.places.at(stop.lat, stop.lon)
    return planner
