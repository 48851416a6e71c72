"""Fares v1: the price of one ticket for some legs."""

import itertools
import math
from collections import defaultdict
from functools import cache, lru_cache

from .feed import agency_of, cents, has_pass


def how_priced_v1(ride, rider):
    """The tickets that are sold for every route, and those for the ride's own."""
    files, agency = ride.files, agency_of(ride)
    sold = defaultdict(set)
    for fare in (fare for fare in _on_sale(files, rider) if fare["agency_id"] in ("", agency)):
        for route, *ends in _rules(files, fare["fare_id"]):
            sold[route].add((_v1_ticket(files, fare, rider), *ends))
    return sold[""], (sold[ride.route] - sold[""]) | (
        {((0, True, math.inf), "", "")} if has_pass(ride, rider) else set()
    )


def _v1_ticket(files, fare, rider):
    """Equal for fares that allow no change, and differ only in their rules."""
    key, amount = fare["fare_id"], _v1_amount(files, fare, rider)
    is_simple = (fare["transfers"] == "0" or not (amount or _is_zoned(files, key))) and not _contains(files, key)
    return (amount, f"{files.name}:fare:{key}" in rider.passes, _longest_ride(files, fare)) if is_simple else key


def _longest_ride(files, fare):
    """In seconds. A fare with no transfers has a limit only if one that is otherwise the same lasts longer."""

    def lasts(each):
        return float(each["transfer_duration"] or 0) or math.inf

    def terms(each):
        key = each["fare_id"]
        return (
            each["transfers"],
            each["agency_id"],
            set(_rules(files, key)),
            _contains(files, key),
            _is_for_children(files, each),
        )

    rivals = (
        each for each in files.table("fare_attributes") if lasts(each) > lasts(fare) and terms(each) == terms(fare)
    )
    return lasts(fare) if fare["transfers"] == "0" and any(rivals) else math.inf


def price_v1(legs, positions, rider):
    """The price of one ticket for these legs, or infinity."""
    skipped = (ride for at in range(positions[0], positions[-1]) if at not in positions for ride in legs[at].rides)
    return _cheapest_v1(tuple(legs[at] for at in positions), tuple(skipped), rider)


@lru_cache(4096)
def _cheapest_v1(paid, skipped, rider):
    files, rides = paid[0].files, [ride for leg in paid for ride in leg.rides]
    valid = defaultdict(set)
    for fare in _on_sale(files, rider):
        ticket = _v1_ticket(files, fare, rider)
        is_simple = ticket != fare["fare_id"]
        if (len(paid) == 1 or not is_simple) and _lasts(files, fare, paid, skipped) and _in_zones(fare, rides, rider):
            valid[ticket, _v1_amount(files, fare, rider)] |= _admitted(files, fare, rides)
    if len(paid) == 1:
        valid[(0, True, math.inf), 0] |= {ride.route for ride in rides if has_pass(ride, rider)}
    prices = [amount for (_, amount), routes in valid.items() if routes >= {ride.route for ride in rides}]
    return min(prices, default=rider.unpriced if len(paid) == 1 and not paid[0].switches else math.inf)


def _v1_amount(files, fare, rider):
    if f"{files.name}:fare:{fare['fare_id']}" in rider.passes:
        return 0
    return cents(_category_prices(files).get((fare["fare_id"], rider.category), fare["price"]))


@lru_cache(64)
def _category_prices(files):
    rows = reversed(files.table("fare_rider_categories"))  # so that the first of two holds
    return {(row["fare_id"], row["rider_category_id"]): row["price"] for row in rows}


@cache
def _rules_by_fare(files):
    rules = defaultdict(list)
    for row in files.table("fare_rules"):
        rules[row["fare_id"]].append(row)
    return rules


@cache
def _zones(files):
    return {"", *(files.inherited(stop, "zone_id") for stop in files.stops)}


@cache
def _rules(files, key):
    """A fare's (route, origin, destination). A row with only contains_id is none of them."""
    found = [
        ((row["route_id"] or row["contains_route_id"], row["origin_id"], row["destination_id"]), row["contains_id"])
        for row in _rules_by_fare(files)[key]
    ]
    rules = [rule for rule, zone in found if any(rule) or not zone] or [("", "", "")]
    return [rule for rule in rules if rule[0] in ("", *files.routes) and _zones(files) >= set(rule[1:])]


@cache
def _contains(files, key):
    return frozenset(row["contains_id"] for row in _rules_by_fare(files)[key]) - {""}


def _is_zoned(files, key):
    return _contains(files, key) or any(origin or destination for _, origin, destination in _rules(files, key))


def _routes(files, fare):
    named = {route for route, _, _ in _rules(files, fare["fare_id"])}
    return {
        key for key, row in files.routes.items() if named & {"", key} and fare["agency_id"] in ("", row["agency_id"])
    }


def _is_for_children(files, fare):
    """The fare called "child" is, if it undercuts another on some ride."""

    def conditions(each):
        key = each["fare_id"]
        return [(*rule, each["agency_id"], _contains(files, key)) for rule in _rules(files, key)]

    return fare["fare_id"] == "child" and any(
        all(not one or not other or one == other for one, other in zip(mine, theirs, strict=True))
        for rival in files.table("fare_attributes")
        if cents(rival["price"]) > cents(fare["price"])
        for mine, theirs in itertools.product(conditions(fare), conditions(rival))
    )


@cache
def _on_sale(files, rider):
    is_child = rider.category == "child" or f"{files.name}:fare:child" in rider.passes
    return [fare for fare in files.table("fare_attributes") if is_child or not _is_for_children(files, fare)]


def _admitted(files, fare, rides):
    """The routes of those rides that fit one of the fare's rules."""
    start, end = (files.inherited(stop, "zone_id") for stop in (rides[0].stops[0], rides[-1].stops[-1]))
    named = {
        route for route, first, last in _rules(files, fare["fare_id"]) if first in ("", start) and last in ("", end)
    }
    return {ride.route for ride in rides if named & {"", ride.route} and fare["agency_id"] in ("", agency_of(ride))}


def _in_zones(fare, rides, rider):
    files = rides[0].files
    if not (zones := _contains(files, fare["fare_id"])):
        return True
    passed = {files.inherited(stop, "zone_id") for ride in rides for stop in ride.stops} - {""}
    has_dearer_own = any(
        _contains(files, other["fare_id"]) == passed != zones
        and cents(other["price"]) > cents(fare["price"])
        and _routes(files, other) & _routes(files, fare)
        and _is_for_children(files, other) == _is_for_children(files, fare)
        for other in files.table("fare_attributes")
    )
    return passed and passed <= zones and (f"{files.name}:fare:{fare['fare_id']}" in rider.passes or not has_dearer_own)


def _lasts(files, fare, legs, skipped):
    """Whether the fare allows so many legs, at their times, with these rides on other tickets between them."""
    duration = float(fare["transfer_duration"] or math.inf)
    if skipped:
        operators = {files.routes[route]["agency_id"] for route in _routes(files, fare)}
        is_foreign = all(ride.files is not files or agency_of(ride) not in operators for ride in skipped)
        if not (is_foreign and 0 < duration < math.inf) or _is_zoned(files, fare["fare_id"]):
            return False
    if legs[-1].rides[-1].arrival - legs[0].rides[0].departure > _longest_ride(files, fare):
        return False
    elapsed = legs[-1].rides[0].departure - legs[0].rides[0].departure
    return len(legs) - 1 <= float(fare["transfers"] or math.inf) and elapsed <= duration
