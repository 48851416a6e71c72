"""Prices by brute force, straight from a feed's files. It shares no code with the engine and tries every way to pay."""

import csv
import datetime as dt
import io
import itertools
import math
import zipfile
from collections import defaultdict
from decimal import Decimal
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from tests.feeds import WEEKDAYS


class Files:
    """A feed's files as lists of rows, in which a missing field is empty."""

    def __init__(self, path):
        self.name, self._path = path.stem, path
        self.table = cache(self._read)
        self.stops = {row["stop_id"]: row for row in self.table("stops")}
        self.routes = {row["route_id"]: row for row in self.table("routes")}
        self.timezone = self.table("agency")[0]["agency_timezone"]
        self.has_priority = any("rule_priority" in rule for rule in self.table("fare_leg_rules"))

    def _read(self, name):
        file = (self._path if self._path.is_dir() else zipfile.Path(self._path)) / f"{name}.txt"
        text = file.read_bytes().decode("utf-8-sig") if file.exists() else ""
        return [defaultdict(str, row) for row in csv.DictReader(io.StringIO(text, newline=""))]

    def station(self, stop):
        return self.stops[stop]["parent_station"] or stop

    def inherited(self, stop, field):
        return self.stops[stop][field] or self.stops[self.station(stop)][field]

    def runs(self, service, date):
        day = f"{date:%Y%m%d}"
        for row in self.table("calendar_dates"):
            if (row["service_id"], row["date"]) == (service, day):
                return row["exception_type"] == "1"
        rows = (row for row in self.table("calendar") if row["service_id"] == service)
        return any(row["start_date"] <= day <= row["end_date"] and row[WEEKDAYS[date.weekday()]] == "1" for row in rows)


class Ride(NamedTuple):
    files: Files
    route: str
    stops: tuple
    departure: int  # Unix time
    arrival: int
    seated: bool = False  # the rider stayed on board from the ride before


class Rider(NamedTuple):
    unpriced: int
    category: str = ""
    medium: str = ""
    passes: frozenset = frozenset()  # FEED:agency_id, or FEED:fare:id


def seconds(clock):
    return sum(int(part) * unit for part, unit in zip(clock.split(":"), (3600, 60, 1), strict=False))


def cents(text):
    return int(Decimal(text) * 100)


def price(rides, rider):
    """The fare in cents."""
    merged = []
    for ride in rides:
        if ride.seated and _how_priced(ride, rider) == _how_priced(merged[-1], rider):
            merged[-1] = merged[-1]._replace(stops=merged[-1].stops + ride.stops, arrival=ride.arrival)
        else:
            merged.append(ride)
    return sum(
        (_price_v2 if files.table("fare_leg_rules") else _price_v1)(files, list(run), rider)
        for files, run in itertools.groupby(merged, key=lambda ride: ride.files)
    )


def _has_pass(ride, rider):
    return f"{ride.files.name}:{ride.files.routes[ride.route]['agency_id']}" in rider.passes


def _how_priced(ride, rider):
    """Equal for routes that are priced alike: the same tickets are sold for them, under the same rules."""
    files, agency = ride.files, ride.files.routes[ride.route]["agency_id"]
    if all(f"{files.name}:{route['agency_id']}" in rider.passes for route in files.routes.values()):
        return "free"
    if files.table("fare_leg_rules"):
        named = [{row["network_id"] for row in files.table("fare_leg_rules")}]
        named += [{row["from_network_id"] for row in files.table("fare_leg_join_rules")}]
        return [_network(ride) * (_network(ride) in names) for names in named], _has_pass(ride, rider)
    zones, sold = {"", *(files.inherited(stop, "zone_id") for stop in files.stops)}, defaultdict(set)
    for fare in (fare for fare in files.table("fare_attributes") if fare["agency_id"] in ("", agency)):
        every = _rules_by_fare(files)[fare["fare_id"]] or [defaultdict(str)]
        rows = [row for row in every if zones >= {row["origin_id"], row["destination_id"], row["contains_id"]}]
        amount, is_zoned = _v1_amount(files, fare, rider), any(r["origin_id"] or r["destination_id"] for r in rows)
        is_simple = (fare["transfers"] == "0" or not (amount or is_zoned)) and not any(r["contains_id"] for r in every)
        ticket = (amount, f"{files.name}:fare:{fare['fare_id']}" in rider.passes) if is_simple else fare["fare_id"]
        for row in rows:
            sold[row["route_id"]].add((ticket, row["origin_id"], row["destination_id"]))
    return sold[""], (sold[ride.route] - sold[""]) | ({((0, True), "", "")} if _has_pass(ride, rider) else set())


def _price_v1(files, rides, rider):
    if not rides:
        return 0
    totals = []
    for count in range(1, len(rides) + 1):
        valid = [fare for fare in files.table("fare_attributes") if _is_valid(files, fare, rides[:count])]
        prices = [_v1_amount(files, fare, rider) for fare in valid]
        if count == 1:
            prices = [0] if _has_pass(rides[0], rider) else prices or [rider.unpriced]
        if prices:
            totals.append(min(prices) + _price_v1(files, rides[count:], rider))
    return min(totals)


def _v1_amount(files, fare, rider):
    if f"{files.name}:fare:{fare['fare_id']}" in rider.passes:
        return 0
    for row in files.table("fare_rider_categories"):
        if (row["fare_id"], row["rider_category_id"]) == (fare["fare_id"], rider.category):
            return cents(row["price"])
    return cents(fare["price"])


@cache
def _rules_by_fare(files):
    rules = defaultdict(list)
    for row in files.table("fare_rules"):
        rules[row["fare_id"]].append(row)
    return rules


def _is_valid(files, fare, rides):
    rows = _rules_by_fare(files)[fare["fare_id"]]
    zones = [files.inherited(stop, "zone_id") for ride in rides for stop in ride.stops]
    contains = {row["contains_id"] for row in rows} - {""}
    routes = {
        r["route_id"] for r in rows if r["origin_id"] in ("", zones[0]) and r["destination_id"] in ("", zones[-1])
    }
    return (
        (not rows or all(routes & {"", ride.route} for ride in rides))
        and (not contains or contains == set(zones) - {""})
        and all(fare["agency_id"] in ("", files.routes[ride.route]["agency_id"]) for ride in rides)
        and len(rides) - 1 <= float(fare["transfers"] or math.inf)
        and rides[-1].departure - rides[0].departure <= float(fare["transfer_duration"] or math.inf)
    )


def _network(ride):
    listed = [row["network_id"] for row in ride.files.table("route_networks") if row["route_id"] == ride.route]
    return listed[0] if listed else ride.files.routes[ride.route]["network_id"]


def _is_joined(files, before, after):
    left, entered = before.stops[-1], after.stops[0]
    for row in files.table("fare_leg_join_rules"):
        if (row["from_network_id"], row["to_network_id"]) != (_network(before), _network(after)):
            continue
        if not row["from_stop_id"] and files.station(left) == files.station(entered):
            return True
        if row["from_stop_id"] in (left, files.station(left)) and row["to_stop_id"] in (
            entered,
            files.station(entered),
        ):
            return True
    return False


def _areas(files, stop):
    def listed(name):
        return {row["area_id"] for row in files.table("stop_areas") if row["stop_id"] == name}

    return listed(stop) or listed(files.station(stop))


def _in_timeframe(files, group, stop, time):
    local = dt.datetime.fromtimestamp(time, ZoneInfo(files.inherited(stop, "stop_timezone") or files.timezone))
    return not group or any(
        row["timeframe_group_id"] == group
        and files.runs(row["service_id"], local.date())
        and seconds(row["start_time"] or "0") <= seconds(f"{local:%H:%M:%S}") < seconds(row["end_time"] or "24")
        for row in files.table("timeframes")
    )


def _matching_rules(files, leg):
    """The rules that match exactly, and then those that match when empty fields are considered."""
    rules = files.table("fare_leg_rules")
    start, end = leg[0].stops[0], leg[-1].stops[-1]
    values = {"network_id": {_network(leg[0])}, "from_area_id": _areas(files, start), "to_area_id": _areas(files, end)}
    exact, loose = {}, {}
    for field, own in values.items():
        listed = {rule[field] for rule in rules} - {""}
        if files.has_priority:
            exact[field] = loose[field] = own | {""}
        else:
            exact[field] = own & listed or {""}
            loose[field] = exact[field] | ({""} if own - listed else set())
    timely = [
        rule
        for rule in rules
        if _in_timeframe(files, rule["from_timeframe_group_id"], start, leg[0].departure)
        and _in_timeframe(files, rule["to_timeframe_group_id"], end, leg[-1].arrival)
    ]
    return [[rule for rule in timely if all(rule[f] in keys[f] for f in values)] for keys in (exact, loose)]


def _amounts(files, product, rider, *, default, any_medium):
    """What the product may cost the rider, or with `default` an adult."""
    adults = {r["rider_category_id"] for r in files.table("rider_categories") if r["is_default_fare_category"] == "1"}
    knows_category = any(row["rider_category_id"] == rider.category for row in files.table("rider_categories"))
    knows_medium = any(row["fare_media_id"] == rider.medium for row in files.table("fare_media"))
    categories = adults if default or not knows_category else {rider.category}
    return [
        cents(row["amount"])
        for row in files.table("fare_products")
        if row["fare_product_id"] == product
        and row["rider_category_id"] in {"", *categories}
        and (any_medium or not knows_medium or row["fare_media_id"] in ("", rider.medium))
    ]


def _leg_options(files, leg, rider):
    """(leg group, price) for each way to pay for the leg alone."""
    held = [("", 0)] if all(_has_pass(ride, rider) for ride in leg) else []
    for rules in _matching_rules(files, leg):
        priorities = sorted({int(rule["rule_priority"] or 0) for rule in rules}, reverse=True)
        for any_medium, priority, default in itertools.product((False, True), priorities, (False, True)):
            options = []
            for rule in (rule for rule in rules if int(rule["rule_priority"] or 0) == priority):
                if f"{files.name}:fare:{rule['fare_product_id']}" in rider.passes:
                    options += [(rule["leg_group_id"], 0), ("", 0)]
                elif found := _amounts(files, rule["fare_product_id"], rider, default=default, any_medium=any_medium):
                    options.append((rule["leg_group_id"], min(found)))
            if options:
                return options + held
    return held or [("", rider.unpriced)]


def _transfer_amount(files, rule, rider):
    """None if the rule's product is not open to the rider."""
    product = rule["fare_product_id"]
    if not product:
        return 0
    found = _amounts(files, product, rider, default=False, any_medium=False)
    found = found or _amounts(files, product, rider, default=True, any_medium=False)
    return min(found, default=None)


@cache
def can_go_below_zero(files, rider):
    """Whether some chain of legs, wherever and whenever they are, has discounts that outweigh its prices."""
    rules, legs = files.table("fare_transfer_rules"), set()
    for rule in (rule for rule in files.table("fare_leg_rules") if rule["leg_group_id"]):
        product, ways = rule["fare_product_id"], itertools.product((False, True), repeat=2)
        found = (_amounts(files, product, rider, default=default, any_medium=medium) for medium, default in ways)
        amounts = [0] if f"{files.name}:fare:{product}" in rider.passes else next(filter(None, found), [])
        legs |= {(rule["leg_group_id"], min(amounts))} if amounts else set()
    least, todo = {}, [((group, amount, 0), amount) for group, amount in legs]
    while todo:
        (group, refund, run), total = situation, _ = todo.pop()
        if total < 0:
            return True
        if total >= least.get(situation, math.inf):
            continue
        least[situation] = total
        for (following, amount), rule in itertools.product(legs, rules):
            key, cost = _rule_key(files, group, following), _transfer_amount(files, rule, rider)
            count = run + 1 if key[0] == key[1] else 1
            if (
                key == (rule["from_leg_group_id"], rule["to_leg_group_id"])
                and cost is not None
                and count <= _count(rule)
            ):
                cost += {"0": 0, "1": amount, "2": -refund}[rule["fare_transfer_type"]]
                goes_on = key[0] == key[1] == _rule_key(files, following, following)[0]
                todo.append(((following, 0, min(count, 20) * goes_on), total + cost))
    return False


def _rule_key(files, *groups):
    """A transfer between two leg groups as the rules name it: an empty field stands for the groups that none lists."""
    rules, fields = files.table("fare_transfer_rules"), ("from_leg_group_id", "to_leg_group_id")
    return tuple(g if any(rule[f] == g for rule in rules) else "" for g, f in zip(groups, fields, strict=True))


def _count(rule):
    return math.inf if rule["transfer_count"] in ("", "-1") else int(rule["transfer_count"])


def _price_v2(files, rides, rider):
    legs = [[rides[0]]]
    for before, after in itertools.pairwise(rides):
        if _is_joined(files, before, after):
            legs[-1].append(after)
        else:
            legs.append([after])
    choices = itertools.product(*(set(_leg_options(files, leg, rider)) for leg in legs))
    return min(min(_totals(files, legs, options, rider, ())) for options in choices)


def _totals(files, legs, options, rider, keys):
    """Every total for the remaining legs. `keys` has, for each leg so far, the rule key that reached it, or None."""
    at = len(keys)
    if at == len(legs):
        yield 0
        return
    floor = 0 if can_go_below_zero(files, rider) else -math.inf
    afresh = max(floor, options[at][1])
    key, rules = _applicable(files, legs, options, rider, keys) if at else (None, [])
    costs = []
    for rule in rules:
        cost = _transfer_amount(files, rule, rider)
        if rule["fare_transfer_type"] == "1":
            cost += afresh
        elif rule["fare_transfer_type"] == "2" and keys[-1] is None:
            cost -= max(floor, options[at - 1][1])
        costs.append(max(floor, cost))
    if costs:
        yield from (min(costs) + rest for rest in _totals(files, legs, options, rider, (*keys, key)))
    if not costs or min(costs) <= afresh:
        yield from (afresh + rest for rest in _totals(files, legs, options, rider, (*keys, None)))


def _applicable(files, legs, options, rider, keys):
    at, rules = len(keys), files.table("fare_transfer_rules")
    groups, fields = (options[at - 1][0], options[at][0]), ("from_leg_group_id", "to_leg_group_id")
    if not all(groups):
        return None, []
    key, first = _rule_key(files, *groups), at - 1
    while key[0] == key[1] and keys[first] == key:
        first -= 1

    def is_in_time(rule):
        start = legs[first][0].departure if rule["duration_limit_type"] in ("0", "1") else legs[first][-1].arrival
        end = legs[at][0].departure if rule["duration_limit_type"] in ("1", "2") else legs[at][-1].arrival
        return end - start <= float(rule["duration_limit"] or math.inf)

    found = [
        rule
        for rule in rules
        if (rule[fields[0]], rule[fields[1]]) == key
        and _count(rule) >= at - first
        and is_in_time(rule)
        and _transfer_amount(files, rule, rider) is not None
    ]
    return key, [rule for rule in found if _count(rule) == min(map(_count, found))]
