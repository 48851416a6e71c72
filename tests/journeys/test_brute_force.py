"""On random feeds, the index, the search and a list of every possible journey give the same answers."""

import datetime as dt
import math
import random
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import pytest

from farewise.engine import Options, Planner, Query, Rules
from tests.fares.oracle import Files
from tests.fares.random_feeds import START, STOPS, clamped_feeds, random_feed, random_rider
from tests.journeys.oracle import Journey, Stop, TooManyJourneys, World, is_allowed

DATE = dt.date(2026, 3, 4)
KINDS = [("v1",), ("v2",), ("v2",), ("v1",), ("v2", "v1"), ("v2",), ("none",), ("v1", "none")]
ENGINES = ("search", "index")
ALPHA = Fraction(5, 4)


class Case:
    """One query, with every journey that fits its times and options."""

    def __init__(self, planner, world, query, journeys):
        self.planner, self.world, self.query = planner, world, query
        self.journeys = [
            journey
            for journey in journeys
            if (query.depart is None or journey.departure >= query.depart)
            and (query.arrive is None or journey.arrival <= query.arrive)
        ]
        budget = math.inf if query.budget is None else query.budget
        self.best = min((self.rank(journey) for journey in self.journeys if journey.fare <= budget), default=None)

    def rank(self, journey):
        """Time, and then the tie-breaks: fare, duration, vehicles."""
        duration = journey.arrival - journey.departure
        if self.query.arrive is None:
            return journey.arrival, journey.fare, duration, journey.vehicles
        return -journey.departure if self.query.depart is None else duration, journey.fare, duration, journey.vehicles

    def ridden(self, shown):
        """The rank of an engine's journey, which must be one of ours with the same times and the same fare."""
        if shown is None:
            return None
        assert sum(ticket.price for ticket in shown.tickets) == shown.fare
        for leg, following in pairwise(shown.legs):
            assert leg.arrival <= following.departure
            assert following.stays_on_board or leg.destination == following.origin
            assert leg.route or following.route
        departure, arrival = self._clock(shown.departure), self._clock(shown.arrival)
        rides = [
            (leg.trip_id, [stop.key for stop in leg.stops], self._clock(leg.departure), leg.stays_on_board)
            for leg in shown.rides
        ]
        for journey in self.journeys:
            ours = [(r.trip.id, [c.stop.key for c in r.calls], r.calls[0].departure, r.seated) for r in journey.rides]
            if ours == rides and (journey.departure, journey.arrival) == (departure, arrival):
                assert shown.fare == journey.fare, shown
                return self.rank(journey)
        pytest.fail(f"{rides} from {departure} to {arrival} cannot be ridden for {self.query}")

    def _clock(self, time):
        return int(time.timestamp()) - self.world.midnight

    def check_plan(self, engine):
        answer = self.planner.plan(self.query, engine=engine)
        assert self.ridden(answer.journey) == self.best, (engine, self.query, answer.answered_by)
        return answer.answered_by

    def check_front(self, engine):
        front = []
        for time, fare, *_ in sorted(map(self.rank, self.journeys)):
            if not front or fare < front[-1][1]:
                front.append((time, fare))
        shown = self.planner.front(self.query, engine=engine).journeys
        assert [self.ridden(journey)[:2] for journey in shown] == front, (engine, self.query)
        budget = math.inf if self.query.budget is None else self.query.budget
        assert [journey.over_budget for journey in shown] == [fare > budget for _, fare in front]
        cheapest = self.ridden(self.planner.cheapest(self.query, engine=engine).journey)
        if front and front[-1][1] <= budget:
            assert cheapest[:2] == front[-1], (engine, self.query)

    def check_alpha(self):
        answer = self.planner.plan(self.query, alpha=ALPHA, engine="index")
        found = self.ridden(answer.journey)
        assert (found is None) == (self.best is None), self.query
        if found is not None:
            assert found[0] <= self.best[0] and found[1] <= ALPHA * self.best[1], self.query
            assert answer.journey.over_budget == (self.query.budget is not None and found[1] > self.query.budget)
            if answer.journey.over_budget:
                assert self.ridden(answer.within_budget)[:2] == self.best[:2], self.query


def random_options(rng, places):
    via = rng.choice(places) if rng.random() < 0.3 else None
    options = Options(
        avoid_modes=rng.choice(((), (), ("tram",), ("metro",))),
        avoid_operators=rng.choice(((), (), (), ("feed0:north",))),
        max_changes=rng.choice((None, None, 0, 1, 2)),
        wheelchair=rng.random() < 0.3,
        via=via and via.key,
    )
    return options, via


def random_case(rng, planner, world, places, ends, journeys):
    options, via = random_options(rng, places) if rng.random() < 0.25 else (Options(), None)
    near = rng.choice(journeys) if journeys else Journey(START, START + 1800, 200, ())
    depart, arrive = near.departure - rng.choice((-1, 0, 0, 900)), near.arrival + rng.choice((-1, 0, 0, 900))
    depart, arrive = rng.choice(((depart, None), (None, arrive), (depart, max(depart + 1, arrive))))
    budget = rng.choice((None, near.fare, near.fare, max(0, near.fare - 1)))
    walk = world.shortest_walk(*map(world.platforms, ends))
    if walk < math.inf:
        start = arrive - walk if depart is None else depart
        journeys = [*journeys, Journey(start, start + walk, 0, ())]
    query = Query(ends[0].key, ends[1].key, DATE, depart, arrive, budget, options)
    return Case(planner, world, query, [journey for journey in journeys if is_allowed(world, journey, options, via)])


def open_world(rng, folder, kinds):
    paths = [random_feed(rng, folder / f"feed{n}", kind, transfers=rng.random() < 0.6) for n, kind in enumerate(kinds)]
    feeds = [Files(path) for path in paths]
    settings, rider = random_rider(rng, feeds)
    rules = Rules(min_change=rng.choice((0, 120, 120)))
    planner = Planner.open(paths, rules=rules, fares=settings)
    classes = {(r.feed, r.id): n for r, n in zip(planner.region.routes, planner.tariff.route_class, strict=True)}

    def alike(trip, other):
        return classes[trip.files.name, trip.route] == classes[other.files.name, other.route]

    world = World(feeds, DATE, rules, rider._replace(clamped=clamped_feeds(planner.tariff)), alike)
    served = {call.stop for trip in world.trips for call in trip.calls}
    places = [Stop(files, stop) for files in feeds for stop in STOPS + "S"]
    return planner, world, [place for place in places if served.issuperset(world.platforms(place))]


def check_seed(folder, seed, *engines):
    rng, seen = random.Random(seed), Counter()
    planner, world, places = open_world(rng, folder, KINDS[seed % len(KINDS)])
    for origin in rng.sample(places, 2):
        try:
            sequences = world.sequences(origin, most=1500)
        except TooManyJourneys:
            continue
        others = [place for place in places if not set(world.platforms(place)) & set(world.platforms(origin))]
        for destination in rng.sample(others, min(2, len(others))):
            journeys = list(world.journeys(sequences, origin, destination))
            for _ in range(4):
                case = random_case(rng, planner, world, places, (origin, destination), journeys)
                for engine in engines or ENGINES:
                    seen[case.check_plan(engine), case.best is not None] += 1
                    case.check_front(engine)
                    if engine == "index":
                        case.check_alpha()
    return seen


@pytest.mark.parametrize("batch", range(4))
def test_index_and_search_equal_brute_force(tmp_path, batch):
    seeds = range(batch * len(KINDS), (batch + 1) * len(KINDS))
    seen = sum((check_seed(tmp_path / str(seed), seed) for seed in seeds), Counter())
    assert seen["index", True] >= 10 and seen["search", True] >= 10
