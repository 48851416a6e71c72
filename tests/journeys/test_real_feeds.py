"""Journeys on real feeds, checked against the feeds' own tables."""

import datetime as dt
import math
import random
from collections import defaultdict
from functools import cache
from itertools import pairwise, product

import pytest

from farewise.engine import Inspector, Planner, Query, Rules
from tests.fares.oracle import Files, Rider
from tests.journeys.oracle import Ride, World

# The date, the fares in use, and the dearest fare.
FEEDS = {
    "transcollines-2026": ("2026-04-20", "v2", 2000),
    "steelvalley-2024": ("2024-05-03", "v2", 500),
    "santacruz-metro-2022": ("2022-09-19", "v1", 700),
    "bart-2023": ("2023-04-03", "v1", 1760),
    "nyc-subway-2018": ("2018-06-25", "none", 1),
}


def neighbourhood(world, files):
    """A function that gives every stop from which a change to a stop might be allowed, and some more."""

    def cell(stop):
        return tuple(math.floor(float(files.stops[stop.id][field]) * 150) for field in ("stop_lat", "stop_lon"))

    cells, named, linked = defaultdict(set), defaultdict(set), defaultdict(set)
    for stop in {call.stop for trip in world.trips for call in trip.calls}:
        for group in (cells[cell(stop)], named[stop.id], named[stop.station.id]):
            group.add(stop)
    for row in files.table("transfers"):
        linked[row["to_stop_id"]] |= named[row["from_stop_id"]]

    @cache
    def near(stop):
        north, east = cell(stop)
        around = (other for y, x in product((-1, 0, 1), repeat=2) for other in cells[north + y, east + x])
        walkable = {other for other in around if world.walk(other, stop) < math.inf}
        return walkable | named[stop.station.id] | linked[stop.id] | linked[stop.station.id]

    return near


def earliest_arrival(world, near, origin, destination, depart, until):
    """A plain scan of the hops that leave between two times."""
    hops = [
        (call, following, trip)
        for trip in world.trips
        if trip.calls and trip.calls[0].departure <= until and trip.calls[-1].arrival >= depart
        for call, following in pairwise(trip.calls)
        if depart <= call.departure <= until
    ]
    best, aboard, alighted = depart + world.walk(origin, destination), set(), defaultdict(dict)
    for call, following, trip in sorted(hops, key=lambda hop: (hop[0].departure, hop[1].arrival)):
        if trip.id not in aboard and call.boards:
            arrivals = ((stop, *found) for stop in near(call.stop) for found in alighted[stop].values())
            if depart + world.walk(origin, call.stop) <= call.departure or any(
                time + world.change(before, stop, trip, call.stop) <= call.departure for stop, time, before in arrivals
            ):
                aboard.add(trip.id)
        if trip.id in aboard and following.alights:
            earliest = alighted[following.stop].get(trip.route, (math.inf,))[0]
            if following.arrival < earliest:
                alighted[following.stop][trip.route] = following.arrival, trip
            best = min(best, following.arrival + world.walk(following.stop, destination))
    return best


def look_up(world, trips, leg):
    """The leg as a ride in the feed's tables, or None if it starts or ends at a call with no time."""
    trip = trips[leg.trip_id]
    firsts = [at for at, call in enumerate(trip.calls) if call.stop.id == leg.origin.id]
    lasts = [at for at, call in enumerate(trip.calls) if call.stop.id == leg.destination.id]
    if not firsts or not lasts:
        return None
    (first, *_) = (at for at in firsts if world.midnight + trip.calls[at].departure == leg.departure.timestamp())
    (last, *_) = (
        at for at in lasts if at > first and world.midnight + trip.calls[at].arrival == leg.arrival.timestamp()
    )
    assert trip.calls[first].boards and trip.calls[last].alights
    return Ride(trip, first, last, leg.stays_on_board)


@pytest.mark.parametrize("name", FEEDS)
def test_journeys_match_the_feeds_tables(shared, name):
    day, version, dearest = FEEDS[name]
    path, date, rng = shared / "feeds" / f"{name}.zip", dt.date.fromisoformat(day), random.Random(1)
    planner, files = Planner.open([path]), Files(path)
    (report,) = planner.tariff.reports()
    assert (report.version, report.unpriced_fare) == (version, dearest)
    if version == "v1":
        files.table("fare_leg_rules").clear()
    world = World([files], date, Rules(), Rider(dearest))
    trips = {trip.id: trip for trip in world.trips}
    morning = [trip for trip in world.trips if len(trip.calls) > 1 and 6 * 3600 < trip.calls[0].departure < 11 * 3600]
    has_blanks = not all(row["arrival_time"] for row in files.table("stop_times"))
    near, checked = neighbourhood(world, files), 0
    for _ in range(4 if version == "none" else 8):
        start, end = rng.choice(rng.choice(morning).calls[:-1]), rng.choice(rng.choice(morning).calls[1:])
        query = Query(start.stop.key, end.stop.key, date, start.departure, None)
        journey = planner.plan(query, engine="search").journey
        arrival = int(journey.arrival.timestamp()) - world.midnight if journey else math.inf
        expected = earliest_arrival(world, near, start.stop, end.stop, query.depart, min(arrival, 86_400))
        if arrival > 86_400:
            assert expected > 86_400, query
            continue
        assert arrival <= expected if has_blanks else arrival == expected, query
        rides = [look_up(world, trips, leg) for leg in journey.rides]
        if rides and all(rides):
            for before, after in pairwise(rides):
                left, entered = before.calls[-1], after.calls[0]
                assert (
                    left.arrival + world.change(before.trip, left.stop, after.trip, entered.stop) <= entered.departure
                )
            assert (journey.fare, journey.estimated) == (world.price(tuple(rides)), version == "none"), query
            checked += 1
    assert checked >= 3


@pytest.mark.parametrize("name", list(FEEDS)[:4])  # New York's index takes a minute to build
def test_the_index_agrees_with_the_search(shared, name):
    planner = Planner.open(shared / "feeds" / f"{name}.zip")
    check = Inspector(planner, dt.date.fromisoformat(FEEDS[name][0])).check(queries=40, labels=200)
    assert not check.faults and check.by_index >= 10
