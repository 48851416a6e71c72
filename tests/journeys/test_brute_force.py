"""On random feeds, the index, the search and a list of every possible journey give the same answers."""

import datetime as dt
import math
import random
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import pytest

from farewise.engine import Options, Planner, Query, Rules
from farewise.engine.search import exact
from tests.fares.oracle import Files
from tests.fares.random_feeds import MORNING, NIGHTS, START, STOPS, random_feed, random_rider
from tests.journeys.oracle import Journey, Stop, TooManyJourneys, World, is_allowed

DATE = dt.date(2026, 3, 4)
KINDS = [("v1",), ("v2",), ("v2",), ("v1",), ("v2", "v1"), ("v2",), ("none",), ("v1", "none")]
ENGINES = ("search", "index")
DAY = 86_400
ALPHA = Fraction(5, 4)


def is_recent(trip, arrive):
    """Whether the trip had not yet ended when the day before that of the arrival began."""
    return trip.calls[-1].arrival // DAY >= arrive // DAY - 1


class Case:
    """One query, with every journey that fits its times and options."""

    def __init__(self, planner, world, query, journeys):
        self.planner, self.world, self.query = planner, world, query
        self.journeys = [
            journey
            for journey in journeys
            if (query.depart is None or journey.departure >= query.depart)
            and (query.arrive is None or journey.arrival <= query.arrive)
            and (query.depart is not None or all(is_recent(ride.trip, query.arrive) for ride in journey.rides))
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
        raise AssertionError(f"{rides} from {departure} to {arrival} cannot be ridden for {self.query}")

    def _clock(self, time):
        return int(time.timestamp()) - self.world.midnight

    def check_plan(self, engine):
        answer = self.planner.plan(self.query, engine=engine)
        found = self.ridden(answer.journey)
        assert found == self.best, (engine, self.query, answer.answered_by, found, self.best)
        return answer.answered_by

    def check_front(self, engine):
        front = []
        for rank in sorted(map(self.rank, self.journeys)):
            if not front or rank[1] < front[-1][1]:
                front.append(rank)
        shown = self.planner.front(self.query, engine=engine).journeys
        found = [self.ridden(journey) for journey in shown]
        assert found == front, (engine, self.query, found, front)
        budget = math.inf if self.query.budget is None else self.query.budget
        assert [journey.over_budget for journey in shown] == [fare > budget for _, fare, *_ in front]
        cheapest = self.ridden(self.planner.cheapest(self.query, engine=engine).journey)
        assert cheapest == (front[-1] if front and front[-1][1] <= budget else None), (engine, self.query)

    def check_alpha(self):
        answer = self.planner.plan(self.query, alpha=ALPHA, engine="index")
        found = self.ridden(answer.journey)
        assert (found is None) == (self.best is None), self.query
        if found is not None:
            assert found[0] <= self.best[0] and found[1] <= ALPHA * self.best[1], self.query
            assert answer.journey.over_budget == (self.query.budget is not None and found[1] > self.query.budget)
            if answer.journey.over_budget:
                assert self.ridden(answer.within_budget)[:2] == self.best[:2], self.query


def check_whole_day(planner, world, ends, journeys):
    walk = world.shortest_walk(*map(world.platforms, ends))
    points = {journey[:3] for journey in journeys if journey.arrival - journey.departure < walk}
    best = [a for a in points if not any(b != a and b[0] >= a[0] and b[1] <= a[1] and b[2] <= a[2] for b in points)]
    shown = planner.through_the_day(Query(ends[0].key, ends[1].key, DATE, 0))
    assert sorted((each.depart, each.arrive, each.fare) for each in shown) == sorted(best), (ends, shown, sorted(best))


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
    if via and any(set(world.platforms(via)) & set(world.platforms(end)) for end in ends):
        via = None  # every journey passes its own ends
    near = rng.choice(journeys) if journeys else Journey(START, START + 1800, 200, ())
    depart, arrive = near.departure - rng.choice((-1, 0, 0, 900)), near.arrival + rng.choice((-1, 0, 0, 900))
    depart, arrive = max(0, depart), max(0, arrive)
    depart, arrive = rng.choice(((depart, None), (None, arrive), (depart, max(depart + 1, arrive))))
    budget = rng.choice((None, near.fare, near.fare, max(0, near.fare - 1)))
    if options.wheelchair:
        journeys = list(filter(None, (world.without_steps(journey, *ends) for journey in journeys)))
    walk = world.shortest_walk(*map(world.platforms, ends), options.wheelchair)
    if walk < math.inf:
        start = arrive - walk if depart is None else depart
        journeys = [*journeys, Journey(start, start + walk, 0, ())]
    query = Query(ends[0].key, ends[1].key, DATE, depart, arrive, budget, options)
    return Case(planner, world, query, [journey for journey in journeys if is_allowed(world, journey, options, via)])


def open_world(rng, folder, kinds, periods):
    paths = [
        random_feed(rng, folder / f"feed{n}", kind, transfers=rng.random() < 0.6, periods=periods)
        for n, kind in enumerate(kinds)
    ]
    feeds = [Files(path) for path in paths]
    settings, rider = random_rider(rng, feeds)
    rules = Rules(min_change=rng.choice((0, 120, 120)))
    planner = Planner.open(paths, rules=rules, fares=settings)
    world = World(feeds, DATE, rules, rider, days=(-1, 0, 1))
    served = {call.stop for trip in world.trips for call in trip.calls}
    places = [Stop(files, stop) for files in feeds for stop in STOPS + "S"]
    return planner, world, [place for place in places if served.issuperset(world.platforms(place))]


def check_seed(folder, seed, nights=False):
    rng, seen = random.Random(seed), Counter()
    planner, world, places = open_world(rng, folder, KINDS[seed % len(KINDS)], NIGHTS if nights else MORNING)
    for origin in rng.sample(places, 2):
        try:
            sequences = world.sequences(origin, most=1500)
        except TooManyJourneys:
            continue
        others = [place for place in places if not set(world.platforms(place)) & set(world.platforms(origin))]
        # One destination that needs a change, if there is any, and one that does not.
        direct, reached = ({r[-1].calls[-1].stop for r in sequences if len(r) <= most} for most in (1, math.inf))
        others = [place for place in others if not reached.isdisjoint(world.platforms(place))]
        others.sort(key=lambda place: (not direct.isdisjoint(world.platforms(place)), rng.random()))
        for destination in others[:1] + others[1:][-1:]:
            journeys = list(world.journeys(sequences, origin, destination))
            if not nights:  # these, like the front, stop near the end of the day
                check_whole_day(planner, world, (origin, destination), journeys)
            for _ in range(4):
                case = random_case(rng, planner, world, places, (origin, destination), journeys)
                for engine in ENGINES:
                    seen[case.check_plan(engine), case.best is not None] += 1
                    seen["with a change"] += case.best is not None and case.best[3] > 1
                    if not nights:
                        case.check_front(engine)
                    if engine == "index":
                        case.check_alpha()
    return seen


@pytest.mark.parametrize(("batch", "nights"), [(0, False), (1, False), (2, False), (3, False), (4, True), (5, True)])
def test_index_and_search_equal_brute_force(tmp_path, monkeypatch, batch, nights):
    if batch % 2:  # these feeds span little time, so make the search take the steps that it takes on long trips
        monkeypatch.setattr(exact, "_WINDOW", 100)
        monkeypatch.setattr(exact, "_PART", 400)
    seeds = range(batch * len(KINDS), (batch + 1) * len(KINDS))
    seen = sum((check_seed(tmp_path / str(seed), seed, nights) for seed in seeds), Counter())
    assert min(seen["index", True], seen["search", True], seen["with a change"]) >= 10
