"""On random tariffs, direct pricing, the automaton and the brute-force pricer give the same fare."""

import datetime as dt
import itertools
import random

import numpy as np
import pytest

from farewise.engine.arrays import INFINITY
from farewise.engine.fares import Ride, Tariff
from farewise.engine.fares.automaton import model as fa
from farewise.engine.gtfs import read_region
from tests.fares import oracle
from tests.fares.interpreter import Interpreter, Stretch
from tests.fares.random_feeds import START, random_feed, random_rider

MIDNIGHT = int(dt.datetime(2026, 3, 4, tzinfo=dt.UTC).timestamp())
KINDS = [("v1",), ("v2",), ("v2",), ("v2", "v1"), ("v2", "v2"), ("v1", "none"), ("v1", "v1")]


def random_seats(rng, region):
    """Pairs of calls of one feed, between which a rider may stay on board. Most join the ends of two trips."""
    first_call, seats = region.trips.first_call.tolist(), []
    for feed in region.feeds:
        for _ in range(rng.choice((0, 2, 8))):
            one, other = (range(*first_call[trip : trip + 2]) for trip in rng.choices(feed.trips, k=2))
            seats.append((one[-1], other[0]) if rng.random() < 0.7 else (rng.choice(one), rng.choice(other)))
    return seats


def random_rides(rng, region, seats):
    """Parts of trips in any order and at any times, since fares do not care whether they connect."""
    first_call, time, entered = region.trips.first_call, MIDNIGHT + START + 300 * rng.randrange(6), None
    for _ in range(rng.randint(1, 5)):
        stays = entered is not None
        trip = int(np.searchsorted(first_call, entered, "right")) - 1 if stays else rng.randrange(len(first_call) - 1)
        start, end = first_call[trip : trip + 2].tolist()
        first = entered if stays else rng.randrange(start, end - 1)
        onward = [seat for seat in seats if first <= seat[0] < end]
        last, entered = rng.randrange(min(first + 1, end - 1), end), None
        if onward and rng.random() < 0.7:
            last, entered = rng.choice(onward)
        last = last if entered is not None or stays else max(last, first + 1)
        calls = list(range(first, last + 1))
        times = [time, *(time := time + rng.choice((0, 150, 300)) for _ in calls[1:])]
        ride = Ride(int(region.trips.route[trip]), region.calls.stop[calls].tolist(), times[0], time, stays)
        yield Stretch(ride, calls, times)
        time += rng.choice((0, 0, 1, 150, 300, 900))


def for_oracle(region, feeds, rides):
    files = {each.name: each for each in feeds}
    for ride in rides:
        route, stops = region.routes[ride.route], tuple(region.stops[stop].id for stop in ride.stops)
        yield oracle.Ride(files[route.feed], route.id, stops, ride.departure, ride.arrival, ride.seated)


def check_shape(machine):
    between = set(machine.boarding.table["source"]) | set(machine.alighting.table["target"])
    assert not between & (set(machine.alighting.table["source"]) | set(machine.boarding.table["target"]))
    assert machine.states[fa.FREE].tolist() == (1, 0, 0, 0, -1, 0)
    kept = machine.states[machine.carry[machine.carry != fa.FREE]]
    assert (kept["carry_row"] >= 0).all() and machine.carry.size
    aside = machine.states[machine.states["carry_row"] >= 0]
    assert not (aside["rigid"] | aside["joined"] | aside["final"]).any()
    assert not set(np.flatnonzero(machine.states["carry_row"] >= 0)) & set(machine.alighting.table["source"])
    assert not machine.passing.table["cost"].any()
    for moves in (machine.boarding, machine.passing, machine.alighting):
        assert (moves.table["cost"] >= 0).all()
        assert all((np.diff(part["source"]) >= 0).all() for part in np.split(moves.table, moves.first))
        waits = (machine.timings["at_least"][moves.table["timing"]] > 0).any(axis=1)
        assert machine.states["rigid"][moves.table["source"][waits]].all()


def check_worth(interpreter, stretches):
    """No ticket in the wallet saves more than its state says, on the rest of the journey."""
    for done in range(1, len(stretches)):
        for label in interpreter.labels(stretches, range(done)):
            if label.wallet != fa.FREE and (worth := interpreter.states["worth"][label.wallet]) < INFINITY:
                emptied = label._replace(wallet=fa.FREE, wallet_clocks=(0, 0))
                with_it, without = (interpreter.cost(stretches, done, each) for each in (label, emptied))
                assert with_it is None or with_it <= without <= with_it + worth


def check_seed(folder, seed):
    """The number of journeys on which a ticket was set aside, and on which one paid for two routes in one seat."""
    rng = random.Random(seed)
    kinds = KINDS[seed % len(KINDS)]
    paths = [random_feed(rng, folder / f"feed{n}", kind) for n, kind in enumerate(kinds)]
    region, feeds = read_region(paths), [oracle.Files(path) for path in paths]
    settings, rider = random_rider(rng, feeds)
    tariff = Tariff(region, settings)
    seats = random_seats(rng, region)
    compiled = tariff.compile(MIDNIGHT, MIDNIGHT + 86_400, *np.array(seats, np.int32).reshape(-1, 2).T)
    interpreter, met = Interpreter(tariff, compiled), np.zeros(2, int)
    check_shape(compiled.automaton)
    warned = {notice.feed for notice in tariff.notices if "negative" in notice.message}
    assert warned <= {files.name for files in feeds if oracle.can_go_below_zero(files, rider)}, seed
    for _ in range(30):
        stretches = list(random_rides(rng, region, seats))
        rides = [stretch.ride for stretch in stretches]
        price = tariff.price(rides)
        assert price.total == oracle.price(list(for_oracle(region, feeds, rides)), rider), (seed, rides)
        assert price.total == interpreter.cost(stretches), (seed, rides)
        check_worth(interpreter, stretches)
        assert sorted(ride for ticket in price.tickets for ride in ticket.rides) == list(range(len(rides)))
        assert min(ticket.price for ticket in price.tickets) >= 0
        assert price.split_saving >= 0
        pairs = [pair for ticket in price.tickets for pair in itertools.pairwise(ticket.rides)]
        met[0] += any(after > before + 1 for before, after in pairs)
        met[1] += any(rides[b].seated and tariff.may_split(rides[a].route, rides[b].route) for a, b in pairs)
    return met


@pytest.mark.parametrize("batch", range(6))
def test_three_pricers_agree(tmp_path, batch):
    assert sum(check_seed(tmp_path / str(seed), seed) for seed in range(batch * 21, batch * 21 + 21)).all()
