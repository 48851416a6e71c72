"""Feeds in which operators compete along the line of stops. Speed costs money, so fronts have several options."""

from itertools import pairwise, product
from typing import NamedTuple

from tests.fares.random_feeds import ROUTES, START, clock, maybe, random_tables

_LINE = ("AB", "C", "D", "E", "F")
_ZONES = {"S": 1, "A": 1, "B": 1, "C": 1, "D": 2, "E": 2, "F": 3}
#: By route: the seconds from one stop of the line to the next, and about what a ride costs.
_PACE = dict(zip(ROUTES, (600, 60, 360, 180), strict=True))
_CENTS = dict(zip(ROUTES, (100, 400, 150, 250), strict=True))
_TRUNK = ROUTES[0]


class Rivalry(NamedTuple):
    spans: tuple  # the positions in the line that a rival route may run between
    limits: tuple  # the seconds that a timed ticket may last
    fares: tuple  # "v1" or "v2". With " at random" they are drawn rule by rule, whatever the speed of a route


#: Most rivals reach the end of the line, and tickets run out on the way.
RACE = Rivalry(
    ((0, 2), (0, 3), (0, 4), (0, 4), (1, 2), (1, 3), (1, 3), (1, 4), (1, 4), (2, 4)),
    (600, 900, 1020, 1080, 1200, 1500, 3600),
    ("v1", "v1", "v1", "v2", "v2", "v2", "v1 at random", "v2 at random"),
)
#: A rival lies between two rides on the trunk, and a ticket may just last from the one to the other.
INTERLUDE = Rivalry(((1, 3), (1, 3), (1, 3), (1, 3), (2, 3)), (1200, 1500, 1800, 1800, 2400), ("v1", "v1", "v2"))
#: With no trunk, riders must walk from C to D.
GAP = RACE._replace(spans=((0, 1), (2, 4)))


def rival_tables(rng, routes, rivalry, has_trunk):
    """A feed of some routes and perhaps the trunk."""
    version, _, at_random = rng.choice(rivalry.fares).partition(" ")
    trips, calls = _timetable(rng, routes, rivalry.spans, has_trunk)
    tables = random_tables(rng, version if at_random else "none", trips, calls, transfers=rng.random() < 0.5)
    return tables if at_random else _with_fares(rng, tables, version, rivalry.limits)


def relay_tables(rng):
    """Each hop needs a change, and tickets are short. So it often pays to let a run go, and start a clock later."""
    trips, calls = [], []
    for place, ends in enumerate(pairwise("ACDEF")):
        for route in rng.sample(("r1", "r1", "r1", "r2", "r3"), rng.choice((1, 1, 2))):
            for slot in rng.sample(range(4), rng.randint(1, 3)):
                trips.append({"trip_id": f"t{len(trips)}", "route_id": route, "service_id": "once"})
                for step, stop in enumerate(ends):
                    time = clock(START + 900 * place + 300 * (slot + step))
                    call = {"trip_id": trips[-1]["trip_id"], "stop_id": stop, "stop_sequence": step}
                    calls.append(call | {"arrival_time": time, "departure_time": time})
    tables = random_tables(rng, "none", trips, calls, transfers=False)
    return _with_fares(rng, tables, rng.choice(("v1", "v2")), (300, 600, 600, 900, 1200))


def _with_fares(rng, tables, version, limits):
    for stop in tables["stops"]:
        stop["zone_id"] = _ZONES.get(stop["stop_id"], "")
    for route in tables["routes"]:
        route["network_id"] = route["route_id"]
    return tables | (_fares_v1(rng, tables["routes"], limits) if version == "v1" else _fares_v2(rng, limits))


def _timetable(rng, routes, spans, has_trunk):
    """The trunk runs the whole line and a shuttle at its far end, and the other routes run parts of it."""
    courses = [(_TRUNK, 0, 4), (_TRUNK, 3, 4)] if has_trunk else []
    courses += [(route, *rng.choice(spans)) for route in routes]
    trips, calls = [], []
    for route, first, last in courses:
        places = [first, *(place for place in range(first + 1, last) if rng.random() < 0.6 or route == _TRUNK), last]
        stops = [rng.choice(_LINE[place]) for place in places][:: -1 if route != _TRUNK and rng.random() < 0.05 else 1]
        # Most connect with the trunk's first run, and the shuttle with those that overtake it.
        start = START + (0, 840, 1380, 1200)[first] + 60 * rng.randrange(-1, 3)
        headway = rng.choice((240, 420, 600, 900))
        for run in range(3 if (first, last) == (3, 4) else rng.choice((1, 2, 2, 3))):
            trip, pace = f"t{len(trips)}", _PACE[route] + rng.choice((0, 0, 0, 0, -60, 120))
            access = maybe(rng, 0.1, "2")
            trips.append({"trip_id": trip, "route_id": route, "service_id": "once", "wheelchair_accessible": access})
            for place, stop in zip(places, stops, strict=True):
                time = clock(start + run * headway + (place - first) * pace)
                call = {"trip_id": trip, "stop_id": stop, "stop_sequence": place}
                calls.append(call | {"arrival_time": time, "departure_time": time})
    return trips, calls


def _about(rng, cents):
    return f"{(cents + rng.choice((-25, 0, 0, 10, 50))) / 100:.2f}"


def _fares_v1(rng, routes, limits):
    """Singles, flat or by zone. Each operator also has a timed ticket, and there may be one for a pair of zones."""
    fares, rules = [], []

    def sell(cents, conditions, **terms):
        key = f"f{len(fares)}"
        fares.append({"fare_id": key, "price": _about(rng, cents), "currency_type": "USD", **terms})
        rules.extend({"fare_id": key, **each} for each in conditions)

    for route in ROUTES:
        if route == _TRUNK or rng.random() < 0.5:
            sell(_CENTS[route], [{"route_id": route}], transfers=0)
            continue
        for crossed in range(3):
            ends = [(a, b) for a, b in product((1, 2, 3), repeat=2) if abs(a - b) == crossed]
            conditions = [{"route_id": route, "origin_id": a, "destination_id": b} for a, b in ends]
            sell(_CENTS[route] * (1 + crossed) // 2, conditions, transfers=0)
    for agency in ("north", "south"):
        own = [route["route_id"] for route in routes if route["agency_id"] == agency]
        own = [route for route in own if route == own[0] or rng.random() < 0.3]
        terms = {"agency_id": agency, "transfers": maybe(rng, 0.3, "12"), "transfer_duration": rng.choice(limits)}
        sell(max(map(_CENTS.get, own)) + 25, [{"route_id": route} for route in own], **terms)
    if rng.random() < 0.4:
        zones = [{"contains_id": zone} for zone in rng.choice(("12", "23"))]
        sell(300, zones, transfer_duration=rng.choice(limits))
    return {"fare_attributes": fares, "fare_rules": rules}


def _fares_v2(rng, limits):
    """Each route is a leg group, priced flat or by zone. Transfers are timed, and free, discounted or an upgrade."""
    cents, legs, transfers = {"step": 50, "discount": -25}, [], []
    for route in ROUTES:
        rule = {"leg_group_id": route, "network_id": route, "rule_priority": 0, "fare_product_id": route}
        cents[route] = _CENTS[route]
        legs.append(rule)
        for zone in (1, 2, 3) if route != _TRUNK and rng.random() < 0.4 else ():
            cents[f"{route} short"] = _CENTS[route] * 2 // 3
            within = {"from_area_id": zone, "to_area_id": zone, "rule_priority": 1}
            legs.append(rule | within | {"fare_product_id": f"{route} short"})
    limit, skips = rng.choice(limits), maybe(rng, 0.3, "1")
    for source, target in product(ROUTES, repeat=2):
        if source == target or rng.random() < 0.4:
            kind, extra = (0, "") if _CENTS[target] <= _CENTS[source] else rng.choice(((0, "step"), (1, "discount")))
            rule = {"from_leg_group_id": source, "to_leg_group_id": target, "nonconsecutive_transfers_allowed": skips}
            rule |= {"duration_limit": rng.choice((limit, limit, limit, 600)), "duration_limit_type": 1}
            count = rng.choice((-1, -1, 1)) if source == target else ""
            transfers.append(rule | {"transfer_count": count, "fare_transfer_type": kind, "fare_product_id": extra})
    return {
        "fare_products": [
            {"fare_product_id": key, "amount": _about(rng, amount), "currency": "USD"} for key, amount in cents.items()
        ],
        "fare_leg_rules": legs,
        "fare_transfer_rules": transfers,
        "stop_areas": [{"area_id": zone, "stop_id": stop} for stop, zone in _ZONES.items()],
    }
