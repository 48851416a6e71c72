"""Small random feeds that are dense in awkward cases: ties, loops, overtaking, instant hops and free rides."""

import csv
import io
from decimal import Decimal

from farewise.engine.fares import FareSettings
from tests.fares.oracle import Rider
from tests.feeds import METRES_PER_DEGREE, write_feed

STOPS = "ABCDEF"
ROUTES = ("r1", "r2", "r3", "r4")
UNPRICED = 310
START = 8 * 3600
SERVICES = {"before": 20260303, "once": 20260304, "after": 20260305}
# Services with the earliest start of their trips: one morning, or the two midnights of that day from both sides.
MORNING = (("once", START),)
NIGHTS = (("before", 85_200), ("once", 0), ("once", 85_200), ("once", 85_200), ("after", 0))


def clock(time):
    return f"{time // 3600:02}:{time // 60 % 60:02}:{time % 60:02}"


def random_feed(rng, folder, fares, *, transfers=False):
    """Write a feed whose `fares` are "v1", "v2" or "none". All feeds have their stops in about the same places."""
    return write_tables(folder, random_tables(rng, fares, *random_timetable(rng, MORNING), transfers=transfers))


def random_tables(rng, fares, trips, calls, *, transfers):
    """The files of a feed that has these trips and calls, each as a list of rows."""
    tables = {
        "agency": [
            {"agency_id": key, "agency_name": key, "agency_url": "https://example.org", "agency_timezone": "UTC"}
            for key in ("north", "south")
        ],
        "stops": _stops(rng),
        "routes": [
            {"route_id": route, "agency_id": agency, "route_type": rng.choice("33310"), "network_id": network}
            for route, agency, network in zip(
                ROUTES,
                ("north", "south", *rng.choices(("north", "south"), k=2)),
                ("n1", *rng.choices(("n1", "n1", "n2", ""), k=3)),
                strict=True,
            )
        ],
        "trips": trips,
        "stop_times": calls,
        "calendar": [],
        "calendar_dates": [{"service_id": key, "date": date, "exception_type": 1} for key, date in SERVICES.items()],
        "transfers": _transfers(rng, trips, calls) if transfers else [],
        "pathways": _pathways(rng) if transfers else [],
    }
    return tables | {"v1": _fares_v1, "v2": _fares_v2, "none": lambda _: {}}[fares](rng)


def write_tables(folder, tables):
    return write_feed(folder, "", **{name: _csv(rows) if rows else None for name, rows in tables.items()})


def random_rider(rng, feeds):
    """Settings for the engine, and the same for the oracle. `feeds` are the oracle's files."""

    def pick(table, column, chance):
        values = sorted({(files.name, row[column]) for files in feeds for row in files.table(table)})
        return rng.choice(values) if values and rng.random() < chance else None

    category, medium = pick("rider_categories", "rider_category_id", 0.3), pick("fare_media", "fare_media_id", 0.4)
    products = (pick("fare_attributes", "fare_id", 0.15), pick("fare_leg_rules", "fare_product_id", 0.15))
    passes = {f"{feed}:fare:{key}" for feed, key in filter(None, products)}
    passes |= {":".join(agency) for agency in [pick("agency", "agency_id", 0.15)] if agency}
    rider = Rider(UNPRICED, category[1] if category else "", medium[1] if medium else "", frozenset(passes))
    unpriced = Decimal(UNPRICED) / 100
    return FareSettings(category=rider.category, medium=rider.medium, passes=passes, unpriced_fare=unpriced), rider


def _csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def maybe(rng, chance, values):
    return rng.choice(values) if rng.random() < chance else ""


def _stops(rng):
    """A and B are the platforms of station S, with entrance X, node N, and Z a boarding area of B.

    Now and then D is a short walk from C. The names differ from feed to feed, or two would be editions of one.
    """
    north = {"S": 0, "A": 0, "B": rng.choice((0, 60, 450)), "C": 2000, "D": rng.choice((2050, 2300, 4000, 4000))}
    north |= {"E": 6000, "F": 8000, "X": -40, "N": 30, "Z": 50}
    town = rng.getrandbits(32)
    return [
        {
            "stop_id": stop,
            "stop_name": f"{stop} {town}",
            "stop_lat": f"{40 + metres / METRES_PER_DEGREE:.8f}",
            "stop_lon": -75,
            "zone_id": maybe(rng, 0.85, "123"),
            "location_type": {"S": 1, "X": 2, "N": 3, "Z": 4}.get(stop, 0),
            "parent_station": "S" if stop in "ABXN" else "B" if stop == "Z" else "",
            "wheelchair_boarding": maybe(rng, 0.2, "12"),
        }
        for stop, metres in north.items()
    ]


def _pathways(rng):
    rows, places = [], "AXN" + rng.choice("BZ")
    for number in range(rng.choice((0, 2, 3, 4, 6))):
        ends, mode = rng.sample(places, 2), rng.choice("1112245")
        row = {"pathway_id": number, "from_stop_id": ends[0], "to_stop_id": ends[1], "pathway_mode": mode}
        row |= {"is_bidirectional": rng.choice("0111"), "traversal_time": maybe(rng, 0.5, (20, 150, 400))}
        steps = maybe(rng, 0.5 * (mode == "2"), (-30, 90))
        rows.append(row | {"length": maybe(rng, 0.6, (10, 200)), "stair_count": steps})
    return rows


def random_timetable(rng, periods):
    trips, calls = [], []
    for route in (*ROUTES, rng.choice(ROUTES)):
        course = [rng.choice(STOPS)]
        for _ in range(rng.randint(1, 3)):
            course.append(rng.choice(STOPS.replace(course[-1], "")))
        for _ in range(rng.randint(1, 3)):
            service, start = rng.choice(periods) if len(periods) > 1 else periods[0]
            trip, time = f"t{len(trips)}", start + 300 * rng.randrange(10)
            access = maybe(rng, 0.2, "12")
            trips.append({"trip_id": trip, "route_id": route, "service_id": service, "wheelchair_accessible": access})
            for sequence, stop in enumerate(course):
                leaves = time + rng.choice((0, 0, 0, 60))
                times = {"arrival_time": clock(time), "departure_time": clock(leaves)}
                rules = {"pickup_type": maybe(rng, 0.1, "123"), "drop_off_type": maybe(rng, 0.1, "123")}
                calls.append({"trip_id": trip, "stop_id": stop, "stop_sequence": sequence, **times, **rules})
                time = leaves + rng.choice((0, 180, 300, 300, 600))
    return trips, calls


def _transfers(rng, trips, calls):
    rows = {}
    for _ in range(rng.randint(1, 6)):
        stop = rng.choice(STOPS + "S")
        row = {"from_stop_id": stop, "to_stop_id": maybe(rng, 0.4, STOPS + "S") or stop}
        for side in ("from", "to"):
            row[f"{side}_route_id"] = maybe(rng, 0.25, ROUTES)
            row[f"{side}_trip_id"] = "" if row[f"{side}_route_id"] else maybe(rng, 0.2, trips)
            row[f"{side}_trip_id"] = row[f"{side}_trip_id"] and row[f"{side}_trip_id"]["trip_id"]
        if rng.random() < 0.3:
            one, other = rng.choice(calls), rng.choice(calls)
            other = rng.choice([call for call in calls if call["stop_id"] == one["stop_id"]] * 9 + [other])
            row = dict.fromkeys(row, "") | {"from_stop_id": one["stop_id"], "to_stop_id": other["stop_id"]}
            row |= {"from_trip_id": one["trip_id"], "to_trip_id": other["trip_id"]}
        if any(list(row.values())[2:]) and rng.random() < 0.25:
            row["from_stop_id"] = row["to_stop_id"] = ""
        kind = rng.choice("01223" + "5" * bool(row["from_trip_id"] and row["to_trip_id"]))
        time = rng.choice((0, 60, 400)) if kind == "2" else maybe(rng, 0.3, (0, 60, 400))
        rows[tuple(row.values())] = row | {"transfer_type": kind, "min_transfer_time": time}
    ends = {call["trip_id"]: call for call in calls}
    starts = {call["trip_id"]: call for call in reversed(calls)}
    service = {trip["trip_id"]: trip["service_id"] for trip in trips}
    pairs = [
        (first, second)
        for first in ends
        for second in starts
        if ends[first]["departure_time"] < starts[second]["arrival_time"] and service[first] == service[second]
    ]
    seated = rng.sample(pairs, min(len(pairs), rng.randint(0, 3)))
    return [*rows.values(), *({"from_trip_id": a, "to_trip_id": b, "transfer_type": 4} for a, b in seated)]


def _amount(rng, choices=(0, 100, 100, 150, 200, 210, 220, 300, 450)):
    return f"{rng.choice(choices) / 100:.2f}"


def _fares_v1(rng):
    fares, rules = [], []
    by_agency, by_contains = rng.choice((0.2, 0.9)), rng.choice((0, 0.25, 0.8))
    for fare in [f"f{number}" for number in range(rng.randint(1, 5))] + ["child"] * (rng.random() < 0.25):
        duration = maybe(rng, 0.7, (0, 600, 900, 1800, 3600))
        limits = {"transfers": maybe(rng, 0.6, "0012"), "transfer_duration": duration}
        agency = maybe(rng, by_agency, ("north", "south"))
        fares.append({"fare_id": fare, "price": _amount(rng), "currency_type": "USD", "agency_id": agency, **limits})
        zoned = rng.choice((0, 0, 0.6))
        column = rng.choice(("route_id", "route_id", "contains_route_id"))
        for _ in range(rng.choice((0, 0, 1, 2, 3, 4, 5))):
            zones = {"origin_id": maybe(rng, zoned, "123"), "destination_id": maybe(rng, zoned, "123")}
            rules.append({"fare_id": fare, column: maybe(rng, 0.7, ROUTES), **zones})
        if rng.random() < by_contains:
            rules += [{"fare_id": fare, "contains_id": zone} for zone in rng.sample("123", rng.randint(1, 3))]
    for fare in [
        each
        for each in fares
        if each["fare_id"] != "child" and each["transfers"] == "0" and each["transfer_duration"] in (600, 1800)
    ]:
        shorter = {"fare_id": f"{fare['fare_id']} short"}  # which is cheaper, and lasts for a hop or two
        fares.append(fare | shorter | {"price": "0.40", "transfer_duration": fare["transfer_duration"] // 2})
        rules += [rule | shorter for rule in rules if rule["fare_id"] == fare["fare_id"]]
    return {
        "fare_attributes": fares,
        "fare_rules": rules,
        "rider_categories": [
            {"rider_category_id": key, "rider_category_description": key} for key in ("senior", "child")
        ],
        "fare_rider_categories": [{"fare_id": "f0", "rider_category_id": "senior", "price": "0.50"}],
    }


def _fares_v2(rng):
    products = [{"fare_product_id": "p0", "amount": _amount(rng), "currency": "USD"}]
    lowest = rng.choice((0, 0, -30, -150))
    for product in ("p1", "p2", "p3", "x1", "x2", "x3"):
        riders = {(maybe(rng, 0.3, ("adult", "senior")), maybe(rng, 0.3, ("card", "cash"))) for _ in range(2)}
        for category, medium in sorted(riders):
            amount = _amount(rng) if product[0] == "p" else _amount(rng, (lowest, lowest, 25, 50, 120, 350))
            row = {"fare_product_id": product, "rider_category_id": category, "fare_media_id": medium}
            products.append(row | {"amount": amount, "currency": "USD"})
    leg_rules = _leg_rules(rng)
    groups = ["", *sorted({rule["leg_group_id"] for rule in leg_rules} - {""}) * 3]
    transfers = [_transfer_rule(rng, groups) for _ in range(rng.randint(0, 6))]
    if rng.random() < 0.3:  # as most agencies have it: transfers between many groups, under one limit
        terms = {"duration_limit": rng.choice((1200, 2400)), "duration_limit_type": 1, "fare_transfer_type": 0}
        pairs = [(a, b) for a in sorted(set(groups)) for b in sorted(set(groups)) if a and b and rng.random() < 0.8]
        transfers = transfers[: rng.randrange(2)] + [
            _transfer_rule(rng, [a]) | terms | _between(a, b) for a, b in pairs
        ]
    column = maybe(rng, 0.35, ("nonconsecutive_transfers_allowed", "nonconsecutive_transfer_allowed"))
    return {
        "fare_products": products,
        "fare_leg_rules": leg_rules,
        "fare_transfer_rules": [rule | {column: rng.choice("011")} for rule in transfers] if column else transfers,
        "fare_leg_join_rules": [_join_rule(rng) for _ in range(rng.choice((0, 0, 1, 3)))],
        "stop_areas": [
            {"area_id": area, "stop_id": stop} for stop in STOPS + "S" for area in "abc" if rng.random() < 0.35
        ],
        "timeframes": [
            {"timeframe_group_id": group, "start_time": clock(start), "end_time": clock(end), "service_id": "once"}
            for group, start, end in (("early", 0, START + 1200), ("peak", START + 900, START + 2400))
        ],
        "rider_categories": [
            {"rider_category_id": key, "rider_category_name": key, "is_default_fare_category": int(key == "adult")}
            for key in ("adult", "senior")
        ],
        "fare_media": [
            {"fare_media_id": "card", "fare_media_type": 2},
            {"fare_media_id": "cash", "fare_media_type": 0},
        ],
    }


def _leg_rules(rng):
    by_area, by_time, has_priority = rng.choice((0, 0.4)), rng.choice((0, 0, 0.3)), rng.random() < 0.5
    rules = [{"leg_group_id": "g1", "network_id": rng.choice(("", "n1")), "fare_product_id": "p0"}]
    for _ in range(rng.randint(1, 6)):
        rule = {
            "leg_group_id": maybe(rng, 0.9, ("g1", "g1", "g2", "g3")),
            "network_id": maybe(rng, 0.6, ("n1", "n2")),
        }
        for side in ("from", "to"):
            rule[f"{side}_area_id"] = maybe(rng, by_area, "abc")
            rule[f"{side}_timeframe_group_id"] = maybe(rng, by_time, ("early", "peak"))
        if has_priority:
            rule["rule_priority"] = maybe(rng, 0.6, "012")
        rule["transfer_only"] = maybe(rng, 0.2, "011")
        rules.append(rule | {"fare_product_id": rng.choice(("p1", "p2", "p3"))})
    return rules


def _transfer_rule(rng, groups):
    source = rng.choice(groups)
    target = rng.choice((source, rng.choice(groups)))
    limit = maybe(rng, 0.65, (300, 900, 1200, 2400))
    return {
        "from_leg_group_id": source,
        "to_leg_group_id": target,
        "transfer_count": rng.choice((-1, 1, 2)) if source == target else "",
        "duration_limit": limit,
        "duration_limit_type": limit and rng.choice("0123"),
        "fare_transfer_type": rng.choice("012"),
        "fare_product_id": maybe(rng, 0.8, ("x1", "x2", "x3")),
        "filter_fare_product_id": maybe(rng, 0.12, ("p0", "p1", "p2")),
    }


def _between(source, target):
    free = {"from_leg_group_id": source, "to_leg_group_id": target, "fare_product_id": ""}
    return free if source == target else free | {"transfer_count": ""}


def _join_rule(rng):
    network = rng.choice(("n1", "n1", "n2"))
    stops = rng.choice((("", ""), ("", ""), ("S", "S"), ("C", "D"), ("A", "S"), ("E", "E")))
    return {"from_network_id": network, "to_network_id": network, "from_stop_id": stops[0], "to_stop_id": stops[1]}
