"""The families of random regions. Each function takes a `random.Random` and a folder, and opens one region twice."""

import datetime as dt
from functools import partial
from typing import NamedTuple

from farewise.engine import Planner, Rules
from tests.fares.oracle import Files
from tests.fares.random_feeds import (
    MORNING,
    NIGHTS,
    ROUTES,
    STOPS,
    random_rider,
    random_tables,
    random_timetable,
    write_tables,
)
from tests.journeys.drawn.rivals import GAP, INTERLUDE, RACE, relay_tables, rival_tables
from tests.journeys.drawn.through_trips import add_through_trips
from tests.journeys.drawn.towns import Surveyor, hilly_town
from tests.journeys.oracle import Point, Stop, World

DATE = dt.date(2026, 3, 4)
_LATE = (("once", 84_000), ("once", 85_200))


class Region(NamedTuple):
    planner: Planner
    world: World
    stops: list  # those with service, and stations
    end_walk: float | None  # of a query that sets none
    trips: list  # pairs of places that are worth asking about. If there are none, some are looked for


def tangle(rng, folder, periods=MORNING):
    """Trips in all directions, under fares that are drawn rule by rule."""
    kinds = rng.choice([("v1",), ("v2",)] * 2 + [("v2", "v1"), ("none",), ("v1", "none")])
    feeds = [random_tables(rng, kind, *random_timetable(rng, periods), transfers=rng.random() < 0.7) for kind in kinds]
    for tables in feeds:
        add_through_trips(rng, tables, 4 // len(feeds))
    return _open(rng, folder, feeds, {"end_walk": rng.choice((None, None, None, 100, 1200))})


def through(rng, folder):
    """A few trips, and many that go on from them."""
    trips, calls = random_timetable(rng, rng.choice((MORNING, _LATE)))
    calls = [call for call in calls if call["trip_id"] in {trip["trip_id"] for trip in trips[:5]}]
    tables = random_tables(rng, rng.choice(("v1", "v2")), trips[:5], calls, transfers=False)
    add_through_trips(rng, tables, 10)
    region = _open(rng, folder, [tables], {})
    return region._replace(trips=[tuple(rng.sample(region.stops, 2))])


def rivals(rng, folder, rivalry=RACE):
    """One to three feeds whose operators compete from one end of the line to the other."""
    region = _open(rng, folder, _rival_feeds(rng, rng.choice((1, 2, 2, 3)), rivalry), {})
    first = region.stops[0].files
    return region._replace(trips=[(Stop(first, rng.choice("SSA")), Stop(first, "F"))])


def relay(rng, folder):
    """One feed with a change at every stop of the line."""
    region = _open(rng, folder, [relay_tables(rng)], {"max_walk": 0})
    stop = partial(Stop, region.stops[0].files)
    return region._replace(trips=[(stop("A"), stop("F")), (stop("A"), stop("E"))])


def town(rng, folder):
    """Rival operators in a town with a river, and doors in it and beyond it."""
    streets, has_gap = hilly_town(rng), rng.random() < 0.5
    feeds = [rival_tables(rng, ROUTES, GAP, False)] if has_gap else _rival_feeds(rng, rng.choice((1, 1, 2)), RACE)
    limits = rng.choice(({}, {"max_walk": 700}, {"max_walk": 900, "end_walk": 500}, {"max_walk": 600, "end_walk": 900}))
    speed, terminus = rng.choice((1.1, 1.4)), rng.choice((1300, 2300))  # the second is beyond the streets
    surveyor = Surveyor(rng, streets, speed)
    for tables in feeds:
        surveyor.move_stops(tables["stops"], terminus)
    west, middle, east = (Point(surveyor.point(each, 0, 220)) for each in (-1200, -200, terminus))
    region = _open(rng, folder, feeds, limits | {"walk_speed": speed}, streets)
    trips = [(west, east), (west, middle), (middle, rng.choice(region.stops)), (region.stops[0], east)]
    return region._replace(trips=trips, end_walk=region.end_walk if limits else 1200)


FAMILIES = {
    "tangle": tangle,
    "night": partial(tangle, periods=NIGHTS),
    "through": through,
    "rivals": rivals,
    "interlude": partial(rivals, rivalry=INTERLUDE),
    "relay": relay,
    "town": town,
}


def _rival_feeds(rng, count, rivalry):
    """The first has the trunk, and the other routes are dealt among them."""
    feeds, routes = [], rng.sample(ROUTES[1:], 3) + rng.sample(ROUTES, 1)
    for number in range(count):
        feeds.append(rival_tables(rng, routes[count - 1 - number :: count], rivalry, has_trunk=number == 0))
    add_through_trips(rng, feeds[0], rng.randrange(3))
    return feeds


def _open(rng, folder, feeds, rules, streets=None):
    paths = [write_tables(folder / f"feed{number}", tables) for number, tables in enumerate(feeds)]
    files = [Files(path) for path in paths]
    settings, rider = random_rider(rng, files[: rng.choice((0, 1, 3))])  # passes flatten fronts, so not for all
    rules = Rules(min_change=rng.choice((0, 120, 120)), ignore_blocks=rng.random() < 0.15, **rules)
    extracts = [streets.write(folder / "town.osm")] if streets else []
    world = World(files, DATE, rules, rider, days=(-1, 0, 1), town=streets)
    served = {call.stop for trip in world.trips for call in trip.calls}
    stops = [stop for each in files for key in "S" + STOPS if not served.isdisjoint((stop := Stop(each, key)).doors)]
    return Region(Planner.open(paths, streets=extracts, rules=rules, fares=settings), world, stops, rules.end_walk, [])
