"""Adds trips that go on from others, by a block or by a rule of type 4, on both sides of every limit."""

from tests.fares.oracle import seconds
from tests.fares.random_feeds import ROUTES, STOPS, clock, maybe

_DAY = 86_400
_NEXT_SERVICE = {"before": "once", "once": "after"}
_BESIDE = {"A": "B", "B": "A", "C": "D", "D": "C", "E": "F", "F": "E"}


def add_through_trips(rng, tables, count):
    for _ in range(count):
        trip = rng.choice([*tables["trips"], *tables["trips"][-1:] * 4])  # so that some vehicles make three trips
        calls = [call for call in tables["stop_times"] if call["trip_id"] == trip["trip_id"]]
        rng.choice((_by_block, _by_rule))(rng, tables, trip, calls)


def _by_block(rng, tables, trip, calls):
    end = calls[-1]
    course = _course(rng, rng.choice((end["stop_id"],) * 2 + (_BESIDE[end["stop_id"]],)))
    if rng.random() < 0.2:
        course = [call["stop_id"] for call in calls][:: rng.choice((-1, -1, 1))]
    leaves = seconds(end["arrival_time"]) + rng.choice((0, 60, 60, 300, 600, 600, 601))
    following, _ = _add_trip(rng, tables, trip, trip["service_id"], course, 0, leaves)
    following["block_id"] = trip.setdefault("block_id", f"block of {trip['trip_id']}")
    if rng.random() < 0.2:
        _add_rule(tables, 5, trip, following, rng.choice((("", ""), (end["stop_id"], course[0]))))
    elif rng.random() < 0.2:
        _by_rule(rng, tables, trip, calls)
    if rng.random() < 0.4:
        end["drop_off_type"] = "1"


def _by_rule(rng, tables, trip, calls):
    end = rng.choice((calls[-1], rng.choice(calls[1:])))
    stop = rng.choice((end["stop_id"],) * 3 + (_BESIDE[end["stop_id"]], *rng.sample(STOPS, 2)))
    before = [rng.choice(STOPS.replace(stop, ""))] if rng.random() < 0.3 else []
    service, leaves = trip["service_id"], seconds(end["arrival_time"]) + rng.choice((-60, 0, 0, 24, 26, 60, 300, 900))
    if service in _NEXT_SERVICE and leaves > _DAY - 3600 and rng.random() < 0.7:
        wait = rng.choice((1800, 1800, 6 * 3600, 6 * 3600 + 1))
        service, leaves = _NEXT_SERVICE[service], seconds(end["arrival_time"]) + wait - _DAY
    following, onward = _add_trip(rng, tables, trip, service, before + _course(rng, stop), len(before), leaves)
    named = ("S" if each in "AB" and rng.random() < 0.3 else each for each in (end["stop_id"], stop))
    _add_rule(tables, 4, trip, following, [maybe(rng, 0.6, [each]) for each in named])
    if rng.random() < 0.4:
        onward[len(before)]["pickup_type"] = "1"


def _course(rng, start):
    """Mostly onward, so that riders have a use for it."""
    course = [start]
    for _ in range(rng.randint(1, 2)):
        course.append(rng.choice(STOPS.partition(course[-1])[2] * 4 + STOPS.replace(course[-1], "")))
    return course


def _add_trip(rng, tables, previous, service, course, position, leaves):
    """A trip that leaves the stop at `position` in its course at that time, or as soon after as the day allows."""
    route = rng.choice((previous["route_id"], rng.choice(ROUTES)))
    trip = {"trip_id": f"t{len(tables['trips'])}", "route_id": route, "service_id": service}
    pace = rng.choice((120, 300))
    times = [clock(max(0, leaves - position * pace) + at * pace) for at in range(len(course))]
    calls = [
        {"trip_id": trip["trip_id"], "stop_id": stop, "stop_sequence": at, "arrival_time": time, "departure_time": time}
        for at, (stop, time) in enumerate(zip(course, times, strict=True))
    ]
    tables["trips"].append(trip)
    tables["stop_times"] += calls
    return trip, calls


def _add_rule(tables, kind, trip, following, stops):
    row = {"from_stop_id": stops[0], "to_stop_id": stops[1], "transfer_type": kind}
    tables["transfers"].append(row | {"from_trip_id": trip["trip_id"], "to_trip_id": following["trip_id"]})
