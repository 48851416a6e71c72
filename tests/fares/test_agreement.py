"""On random tariffs, direct pricing, the automaton and the brute-force pricer give the same fare."""

import datetime as dt
import random

import numpy as np
import pytest

from farewise.engine.fares import Ride, Tariff
from farewise.engine.fares.automaton import model as fa
from farewise.engine.gtfs import read_region
from tests.fares import oracle
from tests.fares.interpreter import Stretch, run
from tests.fares.random_feeds import START, random_feed, random_rider

MIDNIGHT = int(dt.datetime(2026, 3, 4, tzinfo=dt.UTC).timestamp())
KINDS = [("v1",), ("v2",), ("v2",), ("v2", "v1"), ("v2", "v2"), ("v1", "none")]


def random_rides(rng, region):
    """Parts of trips in any order and at any times, since fares do not care whether they connect."""
    seated = {row.from_trip: row.to_trip for row in region.transfers if row.type == 4}
    time, trip, stays = MIDNIGHT + START + 300 * rng.randrange(6), rng.randrange(len(region.trips.id)), False
    for _ in range(rng.randint(1, 5)):
        calls = list(range(*region.trips.first_call[trip : trip + 2]))
        goes_on = trip in seated and rng.random() < 0.7
        first = 0 if stays else rng.randrange(len(calls) - 1)
        calls = calls[first : len(calls) if goes_on else rng.randint(first + 2, len(calls))]
        times = [time, *(time := time + rng.choice((0, 150, 300)) for _ in calls[1:])]
        ride = Ride(int(region.trips.route[trip]), region.calls.stop[calls].tolist(), times[0], time, stays)
        yield Stretch(ride, calls, times)
        time += rng.choice((0, 0, 1, 150, 300, 900))
        trip, stays = seated[trip] if goes_on else rng.randrange(len(region.trips.id)), goes_on


def for_oracle(region, feeds, rides):
    files = {each.name: each for each in feeds}
    for ride in rides:
        route, stops = region.routes[ride.route], tuple(region.stops[stop].id for stop in ride.stops)
        yield oracle.Ride(files[route.feed], route.id, stops, ride.departure, ride.arrival, ride.seated)


def check_shape(machine):
    between = set(machine.boarding.table["source"]) | set(machine.alighting.table["target"])
    assert not between & (set(machine.alighting.table["source"]) | set(machine.boarding.table["target"]))
    assert machine.states[fa.FREE].tolist() == (1, 0, 0, 0)
    assert not machine.passing.table["cost"].any()
    for moves in (machine.boarding, machine.passing, machine.alighting):
        assert (moves.table["cost"] >= 0).all()
        assert all((np.diff(part["source"]) >= 0).all() for part in np.split(moves.table, moves.first))
        waits = (machine.timings["at_least"][moves.table["timing"]] > 0).any(axis=1)
        assert machine.states["rigid"][moves.table["source"][waits]].all()


def check_seed(folder, seed):
    rng = random.Random(seed)
    kinds = KINDS[seed % len(KINDS)]
    paths = [random_feed(rng, folder / f"feed{n}", kind, transfers=rng.random() < 0.4) for n, kind in enumerate(kinds)]
    region, feeds = read_region(paths), [oracle.Files(path) for path in paths]
    settings, rider = random_rider(rng, feeds)
    tariff = Tariff(region, settings)
    compiled = tariff.compile(MIDNIGHT, MIDNIGHT + 86_400)
    check_shape(compiled.automaton)
    warned = {notice.feed for notice in tariff.notices if "negative" in notice.message}
    assert warned <= {files.name for files in feeds if oracle.can_go_below_zero(files, rider)}, seed
    for _ in range(30):
        stretches = list(random_rides(rng, region))
        rides = [stretch.ride for stretch in stretches]
        price = tariff.price(rides)
        assert price.total == oracle.price(list(for_oracle(region, feeds, rides)), rider), (seed, rides)
        assert price.total == run(tariff, compiled, stretches), (seed, rides)
        assert [ride for ticket in price.tickets for ride in ticket.rides] == list(range(len(rides)))
        assert min(ticket.price for ticket in price.tickets) >= 0
        assert price.split_saving >= 0


@pytest.mark.parametrize("batch", range(6))
def test_three_pricers_agree(tmp_path, batch):
    for seed in range(batch * 20, batch * 20 + 20):
        check_seed(tmp_path / str(seed), seed)
