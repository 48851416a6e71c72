"""Fares v2: the ways to pay for a leg, and the transfers by which a ticket reaches it."""

import datetime as dt
import math
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from .feed import cents, has_pass, seconds


def how_priced_v2(ride, rider):
    """The ride's network, as far as any rule names it."""
    files = ride.files
    named = [{row["network_id"] for row in files.table("fare_leg_rules")}]
    named += [{row["from_network_id"] for row in files.table("fare_leg_join_rules")}]
    return [_network(ride) * (_network(ride) in names) for names in named], has_pass(ride, rider)


def _network(ride):
    listed = [row["network_id"] for row in ride.files.table("route_networks") if row["route_id"] == ride.route]
    return listed[0] if listed else ride.files.routes[ride.route]["network_id"]


def are_joined(files, before, after):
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


def _matching_rules(rules, leg, network):
    """Among `rules`, those that match exactly, and then those that match when empty fields are considered."""
    files, start, end = leg[0].files, leg[0].stops[0], leg[-1].stops[-1]
    values = {"network_id": {network}, "from_area_id": _areas(files, start), "to_area_id": _areas(files, end)}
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


def _categories(files, rider):
    """The rider's own, and the default rider's."""
    rows = files.table("rider_categories")
    adults = {"", *(row["rider_category_id"] for row in rows if row["is_default_fare_category"] == "1")}
    return {"", rider.category} if any(row["rider_category_id"] == rider.category for row in rows) else adults, adults


@cache
def _media(files, rider):
    """Every way to pay, and the rider's own if the feed knows it."""
    chosen = {row["fare_media_id"] for row in files.table("fare_media")} & {rider.medium}
    eligible = set.union(*_categories(files, rider))
    named = {row["fare_media_id"] for row in files.table("fare_products") if row["rider_category_id"] in eligible}
    return sorted((named | chosen) - {""}) or [""], chosen


@cache
def _amount(files, product, rider, medium):
    """Whether the rider must fall back on an adult's price, and that price. None if the product is not open to them."""
    if not product or f"{files.name}:fare:{product}" in rider.passes:
        return False, 0
    own, adults = _categories(files, rider)
    return min(
        (
            (row["rider_category_id"] not in own, cents(row["amount"]))
            for row in files.table("fare_products")
            if row["fare_product_id"] == product
            and row["rider_category_id"] in own | adults
            and row["fare_media_id"] in ("", medium)
        ),
        default=None,
    )


class Option(NamedTuple):
    """A way to pay for a leg, in one medium."""

    group: str
    product: str
    medium: str
    amount: int
    is_sold: bool  # it can start a ticket


def _options_of(files, rules, rider):
    (media, chosen), options = _media(files, rider), []
    for medium in media:
        found = [(rule, amount) for rule in rules if (amount := _amount(files, rule["fare_product_id"], rider, medium))]
        for rule, (is_fallback, amount) in found:
            if is_fallback == min(each[0] for _, each in found):
                is_sold = rule["transfer_only"] != "1"
                options.append(Option(rule["leg_group_id"], rule["fare_product_id"], medium, amount, is_sold))
    if chosen & {option.medium for option in options}:
        return [option._replace(is_sold=option.is_sold and option.medium in chosen) for option in options]
    return options


def _best_rules(rules, rides, network, rider):
    for found in _matching_rules(rules, rides, network):
        if usable := [rule for rule in found if _options_of(rides[0].files, [rule], rider)]:
            highest = max(int(rule["rule_priority"] or 0) for rule in usable)
            return [rule for rule in usable if int(rule["rule_priority"] or 0) == highest]
    return []


@cache
def leg_options(leg, rider):
    files, rules = leg.files, leg.files.table("fare_leg_rules")

    def ordinary(ride):
        found = _best_rules([rule for rule in rules if rule["transfer_only"] != "1"], leg.rides, _network(ride), rider)
        sold = [rule for rule in rules if rule["transfer_only"] != "1"]
        fitting = next(
            filter(
                None, (_options_of(files, each, rider) for each in _matching_rules(sold, leg.rides, _network(ride)))
            ),
            [],
        )
        held = [each._replace(group="") for each in fitting if f"{files.name}:fare:{each.product}" in rider.passes]
        return _options_of(files, found, rider) + held

    options = ordinary(leg.rides[0])
    is_unpriced = not options and not leg.switches
    best = _best_rules(rules, leg.rides, _network(leg.rides[0]), rider)
    options += _options_of(files, [rule for rule in best if rule["transfer_only"] == "1"], rider)
    for ride in leg.switches:
        sold = {option.product for option in ordinary(ride) if option.is_sold}
        options = [option for option in options if option.product in sold]
    if all(has_pass(ride, rider) for ride in leg.rides):
        return [*options, Option("", "", "", 0, True)]
    return options + [Option("", "", "", rider.unpriced, True)] * is_unpriced


class Chain(NamedTuple):
    """A ticket under Fares v2, as the next transfer sees it."""

    group: str
    medium: str
    product: str  # the last that was bought
    refund: int
    leg: int = 0  # the position of the leg that the next transfer starts from
    run: int = 0
    had_gap: bool = False
    has_branched: bool = False  # the last transfer started from `leg` too
    came: tuple = ()  # the last transfer: the leg that it was timed from, its groups, and its limit if it bought no leg


def _rules_for(files, rider, chain, option):
    """(rule, its amount) for the transfers to an option, whatever their times."""
    if not (chain.group and option.group and chain.medium == option.medium):
        return []
    key = _rule_key(files, chain.group, option.group)
    return [
        (rule, amount[1] - chain.refund * (rule["fare_transfer_type"] == "2"))
        for rule in _rules_between(files, key)
        if _count(rule) >= (chain.run + 1 if key[0] == key[1] else 1)
        and (amount := _amount(files, rule["fare_product_id"], rider, chain.medium))
        and (
            (needed := rule["filter_fare_product_id"]) in ("", chain.product)
            or f"{files.name}:fare:{needed}" in rider.passes
        )
    ]


@cache
def _rules_between(files, key):
    return [r for r in files.table("fare_transfer_rules") if (r["from_leg_group_id"], r["to_leg_group_id"]) == key]


def _after(files, chain, rule, option):
    key = _rule_key(files, chain.group, option.group)
    goes_on = key[0] == key[1] == _rule_key(files, option.group, option.group)[0]
    product = {"0": chain.product, "1": option.product, "2": rule["fare_product_id"]}[rule["fare_transfer_type"]]
    return Chain(option.group, chain.medium, product, 0, run=min(chain.run + 1, 20) * goes_on)


@cache
def can_go_below_zero(files, rider):
    """Whether some chain of legs, wherever and whenever they are, has discounts that outweigh its prices."""
    options = {option for rule in files.table("fare_leg_rules") for option in _options_of(files, [rule], rider)}
    least = {}
    todo = [
        (Chain(each.group, each.medium, each.product, each.amount), each.amount) for each in options if each.is_sold
    ]
    while todo:
        chain, total = todo.pop()
        if total < 0:
            return True
        if total < least.get(chain, math.inf):
            least[chain] = total
            todo += [
                (_after(files, chain, rule, option), total + amount + option.amount * _adds_leg(rule))
                for option in options
                for rule, amount in _rules_for(files, rider, chain, option)
            ]
    return False


def _adds_leg(rule):
    return rule["fare_transfer_type"] == "1"


def is_nonconsecutive(rule):
    return "1" in (rule["nonconsecutive_transfers_allowed"], rule["nonconsecutive_transfer_allowed"])


@cache
def _rule_key(files, *groups):
    """A transfer between two leg groups as the rules name it: an empty field stands for the groups that none lists."""
    rules, fields = files.table("fare_transfer_rules"), ("from_leg_group_id", "to_leg_group_id")
    return tuple(g if any(rule[f] == g for rule in rules) else "" for g, f in zip(groups, fields, strict=True))


def _count(rule):
    return math.inf if rule["transfer_count"] in ("", "-1") else int(rule["transfer_count"])


def purchases(legs, at, rider, previous):
    """(cost, chain) for each way to start a ticket. `previous` paid for the leg before, if that is of the same feed."""
    files, options = legs[at].files, leg_options(legs[at], rider)
    is_bound = previous and not previous.chain.had_gap
    is_bound = is_bound and not any(map(is_nonconsecutive, files.table("fare_transfer_rules")))
    found = set()
    for option in (option for option in options if option.is_sold):
        same = [each for each in options if each[:2] == option[:2]] if is_bound else []
        extras = [cost - each.amount for each in same for cost, _ in transfers(legs, at, rider, previous, each)]
        if min(extras, default=0) <= 0:
            found.add((option.amount, Chain(option.group, option.medium, option.product, option.amount, at)))
    return found


def transfers(legs, at, rider, ticket, option):
    """(cost, chain) for each way in which a ticket can reach a leg under an option."""
    files, chain, between = legs[at].files, ticket.chain, legs[ticket.legs[-1] + 1 : at]
    key, rules = _rule_key(files, chain.group, option.group), _rules_for(files, rider, chain, option)
    if not rules:
        return
    if chain.has_branched or any(leg.files is files for leg in between):
        rules = [(rule, amount) for rule, amount in rules if is_nonconsecutive(rule)]
    elif between:
        rules = [
            (r, a) for r, a in rules if is_nonconsecutive(r) or (r["duration_limit"] and not _has_areas(files, key))
        ]
    had_gap, first = chain.had_gap or bool(between), _timed_from(files, chain, key)
    timely = [(rule, amount) for rule, amount in rules if _is_in_time(rule, legs[first].rides, legs[at].rides)]
    for rule, amount in timely:
        if any(
            _count(other) < _count(rule) and (cost > amount or _adds_leg(other) > _adds_leg(rule))
            for other, cost in (rules if had_gap else timely)
        ):
            continue
        cost = amount + option.amount * _adds_leg(rule)
        cost = max(0, cost) if had_gap or can_go_below_zero(files, rider) else cost
        came = first, key, "" if _adds_leg(rule) else rule["duration_limit"]
        after = _after(files, chain, rule, option)
        yield cost, after._replace(leg=at, had_gap=had_gap, came=came)
        if not after.run and any(map(is_nonconsecutive, files.table("fare_transfer_rules"))):
            run = chain.run + (key[0] == key[1])
            yield cost, chain._replace(refund=0, run=run, had_gap=True, has_branched=True, came=came)


@cache
def _has_areas(files, key):
    return any(
        rule["leg_group_id"] and _rule_key(files, rule["leg_group_id"], "")[0] == key[0]
        for rule in files.table("fare_leg_rules")
        if rule["from_area_id"] or rule["to_area_id"]
    )


def _timed_from(files, chain, key):
    if not chain.came:
        return chain.leg
    first, last_key, limit = chain.came
    timed = [rule for rule in _rules_between(files, key) if rule["duration_limit"]]
    in_run = timed and last_key == key and key[0] == key[1]
    shares_limit = any(rule["duration_limit"] == limit and not _adds_leg(rule) for rule in timed)
    return first if chain.has_branched or in_run or shares_limit else chain.leg


def _is_in_time(rule, first, last):
    start = first[0].departure if rule["duration_limit_type"] in ("0", "1") else first[-1].arrival
    end = last[0].departure if rule["duration_limit_type"] in ("1", "2") else last[-1].arrival
    return end - start <= float(rule["duration_limit"] or math.inf)
