"""Prices by brute force, straight from a feed's files. It shares no code with the engine and tries every way to pay."""

import csv
import datetime as dt
import io
import itertools
import math
import zipfile
from collections import defaultdict
from decimal import Decimal
from functools import cache, lru_cache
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
    return min(_least(tuple(legs), rider) for legs in _cuts(rides, rider))


class Leg(NamedTuple):
    """Rides that are paid for as one."""

    rides: tuple
    switches: tuple = ()  # those that the rider stays on board onto, though they are priced otherwise

    @property
    def files(self):
        return self.rides[0].files


def _cuts(rides, rider):
    """Each way to cut rides into legs."""
    if len(rides) < 2:
        yield [Leg(tuple(rides))] if rides else []
        return
    before, ride = rides[-2:]
    is_joined = before.files is ride.files and _is_joined(ride.files, before, ride)
    for *legs, last in _cuts(rides[:-1], rider):
        if is_joined or (ride.seated and _how_priced(ride, rider) == _how_priced(before, rider)):
            yield [*legs, Leg((*last.rides, ride), last.switches)]
        else:
            yield [*legs, last, Leg((ride,))]
            if ride.seated:
                yield [*legs, Leg((*last.rides, ride), (*last.switches, ride))]


class Ticket(NamedTuple):
    legs: tuple  # positions. Under Fares v2 only the last, since `chain` has the rest
    chain: object = None  # under Fares v2


def _least(legs, rider):
    """Give each leg to a new ticket or to any earlier one. No leg may be spanned by two that do not pay for it."""

    @cache
    def rest(at, tickets, spanned):
        if at == len(legs):
            return sum(_price_v1(legs, ticket.legs, rider) for ticket in tickets if ticket.chain is None)
        # Forget a Fares v2 ticket once it cannot be used again, so that more of the ways meet.
        tickets = frozenset(t for t in tickets if t.chain is None or (t.legs[-1] >= spanned and _leads_on(legs, t)))
        ways = (_ways_v2 if legs[at].files.table("fare_leg_rules") else _ways_v1)(legs, at, rider, tickets)
        return min(
            (
                cost + rest(at + 1, tickets - {old} | {new}, at - 1 if old and old.legs[-1] < at - 1 else spanned)
                for cost, old, new in ways
                if old is None or old.legs[-1] >= spanned
            ),
            default=math.inf,
        )

    return rest(0, frozenset(), -1)  # `spanned` is the last leg that some ticket spans


def _own(legs, at, tickets):
    return [ticket for ticket in tickets if legs[ticket.legs[0]].files is legs[at].files]


def _ways_v1(legs, at, rider, tickets):
    """(cost, the ticket that is used or None, what it becomes) for each way to pay for a leg."""
    return [(0, None, Ticket((at,))), *((0, old, Ticket((*old.legs, at))) for old in _own(legs, at, tickets))]


def _ways_v2(legs, at, rider, tickets):
    own, options = _own(legs, at, tickets), _leg_options(legs[at], rider)
    previous = next((ticket for ticket in own if ticket.legs == (at - 1,)), None)
    ways = {(cost, None, chain) for cost, chain in _purchases(legs, at, rider, previous)}
    for old, option in itertools.product(own, options):
        ways |= {(cost, old, chain) for cost, chain in _transfers(legs, at, rider, old, option)}
    return [(cost, old, Ticket((at,), chain)) for cost, old, chain in ways]


def _leads_on(legs, ticket):
    files, group = legs[ticket.legs[0]].files, ticket.chain.group
    return group and any(rule["from_leg_group_id"] in ("", group) for rule in files.table("fare_transfer_rules"))


def _agency(ride):
    return ride.files.routes[ride.route]["agency_id"]


def _has_pass(ride, rider):
    return f"{ride.files.name}:{_agency(ride)}" in rider.passes


@lru_cache(4096)
def _how_priced(ride, rider):
    """Equal for routes that are priced alike: the same tickets are sold for them, under the same rules."""
    files, agency = ride.files, ride.files.routes[ride.route]["agency_id"]
    if all(f"{files.name}:{route['agency_id']}" in rider.passes for route in files.routes.values()):
        return "free"
    if files.table("fare_leg_rules"):
        named = [{row["network_id"] for row in files.table("fare_leg_rules")}]
        named += [{row["from_network_id"] for row in files.table("fare_leg_join_rules")}]
        return [_network(ride) * (_network(ride) in names) for names in named], _has_pass(ride, rider)
    sold = defaultdict(set)
    for fare in (fare for fare in _on_sale(files, rider) if fare["agency_id"] in ("", agency)):
        for route, *ends in _rules(files, fare["fare_id"]):
            sold[route].add((_v1_ticket(files, fare, rider), *ends))
    return sold[""], (sold[ride.route] - sold[""]) | ({((0, True), "", "")} if _has_pass(ride, rider) else set())


def _v1_ticket(files, fare, rider):
    """Equal for fares that allow no change, and differ only in their rules."""
    key, amount = fare["fare_id"], _v1_amount(files, fare, rider)
    is_simple = (fare["transfers"] == "0" or not (amount or _is_zoned(files, key))) and not _contains(files, key)
    return (amount, f"{files.name}:fare:{key}" in rider.passes) if is_simple else key


def _price_v1(legs, positions, rider):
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
        valid[(0, True), 0] |= {ride.route for ride in rides if _has_pass(ride, rider)}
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
    return {ride.route for ride in rides if named & {"", ride.route} and fare["agency_id"] in ("", _agency(ride))}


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
        is_foreign = all(ride.files is not files or _agency(ride) not in operators for ride in skipped)
        if not (is_foreign and 0 < duration < math.inf) or _is_zoned(files, fare["fare_id"]):
            return False
    elapsed = legs[-1].rides[0].departure - legs[0].rides[0].departure
    return len(legs) - 1 <= float(fare["transfers"] or math.inf) and elapsed <= duration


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
def _leg_options(leg, rider):
    files, rules = leg.files, leg.files.table("fare_leg_rules")

    def ordinary(ride):
        found = _best_rules([rule for rule in rules if rule["transfer_only"] != "1"], leg.rides, _network(ride), rider)
        return _options_of(files, found, rider)

    options = ordinary(leg.rides[0])
    is_unpriced = not options and not leg.switches
    options += [each._replace(group="") for each in options if f"{files.name}:fare:{each.product}" in rider.passes]
    best = _best_rules(rules, leg.rides, _network(leg.rides[0]), rider)
    options += _options_of(files, [rule for rule in best if rule["transfer_only"] == "1"], rider)
    for ride in leg.switches:
        sold = {option.product for option in ordinary(ride) if option.is_sold}
        options = [option for option in options if option.product in sold]
    if all(_has_pass(ride, rider) for ride in leg.rides):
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


def _purchases(legs, at, rider, previous):
    """(cost, chain) for each way to start a ticket. `previous` paid for the leg before, if that is of the same feed."""
    files, options = legs[at].files, _leg_options(legs[at], rider)
    is_bound = previous and not previous.chain.had_gap
    is_bound = is_bound and not any(map(is_nonconsecutive, files.table("fare_transfer_rules")))
    found = set()
    for option in (option for option in options if option.is_sold):
        same = [each for each in options if each[:2] == option[:2]] if is_bound else []
        extras = [cost - each.amount for each in same for cost, _ in _transfers(legs, at, rider, previous, each)]
        if min(extras, default=0) <= 0:
            found.add((option.amount, Chain(option.group, option.medium, option.product, option.amount, at)))
    return found


def _transfers(legs, at, rider, ticket, option):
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
