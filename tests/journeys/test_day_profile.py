"""On random regions, a day's profile gives at each position of a time slider just what `front` gives."""

import random
from dataclasses import replace
from unittest.mock import patch

import pytest

from farewise.engine import Options, Progress, Query
from farewise.engine.frontend import DayProfile
from farewise.engine.search.solver import Solver
from tests.journeys.drawn.regions import DATE, FAMILIES

DAY = 86_400


def positions(rng, departures):
    """Both ends of the slider, some random times, and the seconds at which some journeys appear and vanish."""
    edges = [time + step for each in departures for time in (each.depart, each.arrive) for step in (-1, 0, 1)]
    times = {0, DAY - 1, *rng.sample(range(DAY), 2), *rng.sample(edges, min(len(edges), 6))}
    times = sorted(time for time in times if 0 <= time < DAY)
    spans = [sorted(rng.sample(times, 2)) for _ in times]
    return [*((time, None) for time in times), *((None, time) for time in times), *spans]


@pytest.mark.parametrize("family", FAMILIES)
def test_every_slider_position_is_looked_up_and_equals_the_front(family, tmp_path_factory):
    assert sum([check_positions(family, seed, tmp_path_factory.mktemp("feeds")) for seed in range(2)]) > 20


def check_positions(family, seed, folder):
    """How many rides were compared."""
    rng = random.Random(f"profile {family} {seed}")
    region = FAMILIES[family](rng, folder)
    planner, rides = region.planner, 0
    pairs = region.trips or [rng.sample(region.stops, 2) for _ in range(12)]
    queries = [Query(origin.key, destination.key, DATE, 0) for origin, destination in pairs]
    for query in sorted(queries, key=lambda each: -len(planner.through_the_day(each)))[:2]:
        ways = (query, "search"), (query, "index"), (replace(query, options=Options(spare_time=60)), "search")
        for asked, engine in ways:
            profile = DayProfile(planner, asked, engine, Progress())
            for depart, arrive in positions(rng, planner.through_the_day(asked)):
                moved = replace(asked, depart=depart, arrive=arrive, budget=rng.choice((None, 250)))
                with patch.object(Solver, "solve", side_effect=AssertionError("It searched.")):
                    shown = profile.front(moved, Progress()).journeys
                assert list(map(point, shown)) == list(map(point, planner.front(moved, engine="search").journeys)), (
                    moved
                )
                rides += sum(len(each.rides) for each in shown)
    return rides


def point(journey):
    return journey.departure, journey.arrival, journey.fare, journey.over_budget, journey.changes, journey.metres


def test_what_the_profile_does_not_hold_is_searched(tmp_path):
    rng = random.Random(1)
    region = FAMILIES["night"](rng, tmp_path)
    queries = [Query(*(stop.key for stop in rng.sample(region.stops, 2)), DATE, 0) for _ in range(6)]
    profile = DayProfile(region.planner, queries[0], "search", Progress())
    others = [*queries[1:], replace(queries[0], depart=DAY + 600), replace(queries[0], arrive=2 * DAY - 1)]
    fronts = [profile.front(each, Progress()).journeys for each in others]
    assert fronts == [region.planner.front(each, engine="search").journeys for each in others] and any(fronts)
