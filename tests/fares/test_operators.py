"""Fares and unpriced fares that are given for some of a feed's operators, on random feeds."""

import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from farewise.engine.fares import FlatFare, ModeFare, Ride, Tariff
from farewise.engine.gtfs import read_region
from tests.fares import oracle
from tests.fares.interpreter import Interpreter
from tests.fares.random_feeds import random_feed, random_rider
from tests.fares.test_agreement import KINDS, MIDNIGHT, check_shape, check_worth, random_rides, random_seats
from tests.journeys.drawn.regions import FAMILIES
from tests.journeys.questioning import question
from tests.journeys.test_brute_force import CHOSEN_SEEDS, seeds

FARES = FlatFare("1.10"), FlatFare("1.10", 1500), FlatFare("0.90", 3000, 1), ModeFare({"bus": "0.70"})


def with_operator_fares(rng, settings, feeds):
    """North has a fare of the rider's own, perhaps in every feed, and south may have its own unpriced fare."""
    custom = {rng.choice(("feed0:north", "north", "+".join(f"{feed}:north" for feed in feeds))): rng.choice(FARES)}
    return replace(settings, custom=custom, unpriced_by_feed={"south": "0.55"} if rng.random() < 0.5 else {})


@pytest.mark.parametrize("batch", range(2))
def test_the_pricers_agree_and_other_operators_are_priced_as_before(tmp_path, batch):
    for seed in range(batch * 21, batch * 21 + 21):
        rng = random.Random(f"operators {seed}")
        paths = [
            random_feed(rng, tmp_path / f"{seed}/feed{n}", kind) for n, kind in enumerate(KINDS[seed % len(KINDS)])
        ]
        region = read_region(paths)
        settings = with_operator_fares(
            rng, random_rider(rng, list(map(oracle.Files, paths)))[0], [p.name for p in paths]
        )
        if seed % 3 == 0:  # both operators are then in one scheme, with two unpriced fares
            settings = replace(settings, custom={}, unpriced_by_feed={"south": "0.55"})
        tariff, without, seats = (
            Tariff(region, settings),
            Tariff(region, replace(settings, custom={})),
            random_seats(rng, region),
        )
        compiled = tariff.compile(MIDNIGHT, MIDNIGHT + 86_400, *np.array(seats, np.int32).reshape(-1, 2).T)
        interpreter = Interpreter(tariff, compiled)
        check_shape(compiled.automaton)
        for _ in range(30):
            stretches = list(random_rides(rng, region, seats))
            rides = [stretch.ride for stretch in stretches]
            assert tariff.price(rides).total == interpreter.cost(stretches), (seed, rides)
            check_worth(interpreter, stretches)
            if all(region.routes[ride.route].agency.id == "south" for ride in rides):
                assert tariff.price(rides).total == without.price(rides).total, (seed, rides)


def cases():
    usual = {"tangle": (0, 1), "through": (0, 1), "rivals": (0, 1), "interlude": (1,)}
    return [(name, seed) for name in usual for seed in (seeds(name) if CHOSEN_SEEDS else usual[name])]


@pytest.mark.parametrize(("family", "seed"), cases())
def test_the_search_and_the_index_find_the_best_of_every_journey(tmp_path, family, seed):
    """Journeys are listed by brute force, and priced directly."""
    rng = random.Random(f"operators {family} {seed}")
    drawn = FAMILIES[family](rng, tmp_path)
    region = drawn.planner.region
    settings = with_operator_fares(
        rng,
        drawn.planner.fares,
        [feed.name for feed in region.feeds if f"{feed.name}:north" in {route.agency.key for route in region.routes}],
    )
    planner = drawn.planner.with_settings(fares=settings)
    stops = {stop.key: at for at, stop in enumerate(region.stops)}
    routes = {(route.feed, route.id): at for at, route in enumerate(region.routes)}

    def priced(ride):
        calls, start = ride.calls, drawn.world.midnight
        times = start + calls[0].departure, start + calls[-1].arrival
        return Ride(
            routes[ride.trip.files.name, ride.trip.route], [stops[c.stop.key] for c in calls], *times, ride.seated
        )

    drawn.world.price = cache(lambda rides: planner.tariff.price(list(map(priced, rides))).total)
    assert question(rng, drawn._replace(planner=planner)).total() or CHOSEN_SEEDS  # some have too many to list
