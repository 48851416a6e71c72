"""Reading Fares v1: fare_attributes.txt, fare_rules.txt, and the prices by rider category that some feeds add."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from ...gtfs.model import Region
from ..allowance import from_transfers, names_pass
from ..concessions import categories_for, find_concessions, names_adult
from ..faults import FareFault
from ..scheme import MAX_TRANSFERS, UNLIMITED, Holdings, Money, Source
from ..tables import FareTables
from ..wording import PassName, price_tag, readable, route_names, time_limit
from .rules import ANY_ROUTE, FareRules, Rule, read_rules
from .zones import ZoneLimit

_COLUMNS = "fare_id fare_name price currency_type transfers transfer_duration agency_id"


class Attributes(NamedTuple):
    """A row of fare_attributes.txt, and what its rules make of it."""

    id: str
    money: Money
    transfers: int = 0
    duration: int = UNLIMITED
    agency: str = ""
    name: str = ""  # if the feed gives one, or an id of several words
    routes: frozenset[int] = frozenset()  # those on which it is valid for some ride
    limit: ZoneLimit | None = None
    zoned: bool = False  # a rule names a zone
    categories: frozenset[str] = frozenset()  # the only riders that it is sold to, or none for all
    doubtful: bool = False  # it rests on a column that is not understood
    lasts: int = UNLIMITED  # with no transfers: the longest ride that it is good for, in seconds


@dataclass(frozen=True)
class V1Source(Source):
    """Fares and their rules."""

    fares: Sequence[Attributes] = ()
    rules: Mapping[int, Sequence[Rule]] = field(default_factory=dict)  # by route, or ANY_ROUTE
    zones: Mapping[str, int] = field(default_factory=dict)
    reduced: Mapping[tuple[str, str], Money] = field(default_factory=dict)  # by fare id and rider category

    def honouring(self, holdings: Holdings) -> set[int]:
        category, products = holdings.category, holdings.products
        own = (
            f for f in self.fares if f.id in products or category in f.categories or (f.id, category) in self.reduced
        )
        return {route for fare in own for route in fare.routes}


def read_v1(region: Region, tables: FareTables) -> V1Source | None:
    """None if the feed has no usable fare."""
    fares = _read_attributes(tables)
    if not fares:
        return None
    if "fare_rules" in tables and not any(tables["fare_rules"].column("fare_id")):
        tables.note("fare_rules", None, FareFault.RULES_NAME_NO_FARE)
        return None
    rules = read_rules(region, tables, {fare.id: position for position, fare in enumerate(fares)})
    reduced = _read_reduced(tables, fares)
    categories = {category: category for _, category in reduced} | tables.category_names()
    concessions = _find_concessions(tables, fares, rules, categories)
    concessions |= _tied_to_concessions(tables, fares, reduced, categories)
    fares = _with_ride_limits(_with_rules(region, tables, fares, rules, concessions), rules)
    _check_fares(tables, fares, [position for position in rules.bare if position not in concessions])
    products = {fare.id: _pass_name(region, tables, fare) for fare in fares}
    offer_categories = frozenset(tables["fare_products"].column("rider_category_id")) - {""}
    return V1Source(
        version="v1",
        standard=[fare.money for fare in fares if not fare.categories],
        categories=(categories if reduced or offer_categories else {})
        | {k: n for own in concessions.values() for k, n in own.items()},
        products=products,
        passes=frozenset(fare.id for fare in fares if not fare.zoned and _is_pass(fare)),
        offer_categories=offer_categories,
        aliases={f.id: f"{_operator(tables, f)} fare {f.id} ({f.money.amount} {f.money.currency})" for f in fares},
        fares=fares,
        rules=rules.by_route,
        zones=rules.zones,
        reduced=reduced,
    )


def _is_pass(fare: Attributes) -> bool:
    lasts = from_transfers(fare.transfers, fare.duration).is_pass
    return bool(fare.money.amount) and (lasts or names_pass(fare.name or fare.id))


def _find_concessions(
    tables: FareTables, fares: list[Attributes], rules: FareRules, known: Mapping[str, str]
) -> dict[int, dict[str, str]]:
    """For each fare that is only for some riders, the names of their categories by id."""
    conditions = (
        (at, (route - ANY_ROUTE, origin, destination, fares[at].agency, rules.contains.get(at)))
        for route, found in rules.by_route.items()
        for at, origin, destination in found
    )
    names = {at: f"{fare.id} {fare.name}" for at, fare in enumerate(fares)}
    found = find_concessions(names, {at: fare.money.amount for at, fare in enumerate(fares)}, conditions)
    for at in sorted(found):
        tables.note("fare_attributes", fares[at].money.line, FareFault.CONCESSION_FARE, fares[at].id)
    return {at: categories_for(kinds, known) for at, kinds in found.items()}


def _tied_to_concessions(
    tables: FareTables, fares: list[Attributes], reduced: Mapping[tuple[str, str], Money], names: Mapping[str, str]
) -> dict[int, dict[str, str]]:
    """The same for the fares that fare_rider_categories.txt gives, at their own price, to anyone but adults.

    That tells something only if it gives another fare to adults.
    """
    defaults = tables.rows("rider_categories", "rider_category_id is_default_fare_category")
    adults = {key for _, key, flag in defaults if flag == "1"} | {k for k in names if names_adult(f"{k} {names[k]}")}
    prices, found = defaultdict[str, dict[str, Decimal]](dict), {}
    for (key, category), money in reduced.items():
        prices[key][category] = money.amount
    for at, fare in enumerate(fares if any(category in adults for _, category in reduced) else ()):
        if adults.isdisjoint(own := prices[fare.id]) and set(own.values()) == {fare.money.amount}:
            found[at] = {category: names[category] for category in own}
            tables.note("fare_attributes", fare.money.line, FareFault.FARE_OF_CATEGORIES, fare.id)
    return found


def _with_ride_limits(fares: list[Attributes], rules: FareRules) -> list[Attributes]:
    """Of fares with no transfers that differ only in price and in how long they last, the longest pays for any ride."""
    if all(fare.lasts == UNLIMITED for fare in fares):
        return fares
    conditions: defaultdict[int, set[tuple[int, int, int]]] = defaultdict(set)
    for route, found in rules.by_route.items():
        for at, origin, destination in found:
            conditions[at].add((route, origin, destination))
    kinds = [
        (frozenset(conditions[at]), rules.contains.get(at), fare.transfers, fare.agency, fare.categories)
        for at, fare in enumerate(fares)
    ]
    longest = dict(sorted(zip(kinds, (fare.lasts for fare in fares), strict=True), key=lambda pair: pair[1]))
    pairs = zip(fares, kinds, strict=True)
    return [fare._replace(lasts=UNLIMITED) if fare.lasts == longest[kind] else fare for fare, kind in pairs]


def _with_rules(
    region: Region,
    tables: FareTables,
    fares: list[Attributes],
    rules: FareRules,
    concessions: Mapping[int, Mapping[str, str]],
) -> list[Attributes]:
    @cache
    def served(routes: frozenset[int], agency: str) -> frozenset[int]:
        every = tables.feed.routes if ANY_ROUTE in routes else routes
        return frozenset(route for route in every if agency in ("", region.routes[route].agency.id))

    named, zoned = defaultdict(set), set(rules.contains)
    for route, found in rules.by_route.items():
        zoned |= {fare for fare, origin, destination in found if origin or destination}
        for fare in {rule[0] for rule in found}:
            named[fare].add(route)
    fares = [
        fare._replace(
            routes=served(frozenset(named[at]), fare.agency),
            zoned=at in zoned,
            categories=frozenset(concessions.get(at, ())),
            doubtful=fare.doubtful or at in rules.doubtful,
        )
        for at, fare in enumerate(fares)
    ]
    by_lowest_zone = defaultdict(list)
    for at, zones in rules.contains.items():
        by_lowest_zone[min(zones)].append((zones, fares[at]))
    for at, zones in rules.contains.items():
        parts = [(part, other) for zone in zones for part, other in by_lowest_zone[zone] if part < zones]
        barred = frozenset(part for part, other in parts if _undercuts(fares[at], other))
        fares[at] = fares[at]._replace(limit=ZoneLimit(zones, barred))
    return fares


def _undercuts(fare: Attributes, other: Attributes) -> bool:
    is_rival = fare.categories == other.categories and not fare.routes.isdisjoint(other.routes)
    return is_rival and fare.money.amount < other.money.amount


def _operator(tables: FareTables, fare: Attributes) -> str:
    return next((each for each in tables.feed.agencies if each.id == fare.agency), tables.feed.agencies[0]).name


def _pass_name(region: Region, tables: FareTables, fare: Attributes) -> str:
    """By its own name if it has one, and else by its time limit and where it is valid."""
    routes = [] if fare.zoned else [region.routes[route] for route in sorted(fare.routes)]
    operators = tuple(dict.fromkeys(route.agency.name for route in routes)) or (_operator(tables, fare),)
    price = price_tag(fare.money)
    if name := fare.name or readable(fare.id):
        return PassName.NAMED(operators=operators, name=name, price=price)
    where = route_names(region, () if fare.zoned else fare.routes)
    is_timed = 0 < fare.duration < UNLIMITED
    if 0 < len(routes) < len(tables.feed.routes):
        code = PassName.TIMED_ROUTE_TICKET if is_timed else PassName.ROUTE_TICKET
    else:
        code = PassName.TIMED_TICKET if is_timed else PassName.TICKET
    return code(operators=operators, limit=time_limit(fare.duration), routes=where, price=price)


def _read_attributes(tables: FareTables) -> list[Attributes]:
    file, fares = "fare_attributes", {}
    agencies = {agency.id for agency in tables.feed.agencies}
    doubtful = tables.doubtful_lines(file, f"{_COLUMNS} payment_method")
    for line, key, name, price, currency, *limits, agency in tables.rows(file, _COLUMNS):
        transfers, duration = (tables.count(file, text, UNLIMITED) for text in limits)
        if not key:
            tables.note(file, line, FareFault.NO_FARE_ID)
        elif key in fares:
            tables.note(file, line, FareFault.REPEATED_FARE, key)
        elif transfers is None or duration is None:
            tables.note(file, line, FareFault.BAD_TRANSFER_LIMIT, key)
        elif money := tables.money(file, line, price, currency):
            if agency and agency not in agencies and len(agencies) == 1:
                tables.note(file, line, FareFault.SOLE_AGENCY_ASSUMED, agency)
                agency = ""
            elif agency and agency not in agencies:
                tables.note(file, line, FareFault.UNKNOWN_AGENCY, agency)
            transfers = transfers if transfers <= MAX_TRANSFERS else UNLIMITED
            duration, lasts = (duration, UNLIMITED) if transfers else (UNLIMITED, duration or UNLIMITED)
            phrase = readable(key)
            name = name or phrase * (" " in phrase)
            fares[key] = Attributes(
                key, money, transfers, duration, agency, name, doubtful=line in doubtful, lasts=lasts
            )
    return list(fares.values())


def _read_reduced(tables: FareTables, fares: list[Attributes]) -> dict[tuple[str, str], Money]:
    file = "fare_rider_categories"
    reduced: dict[tuple[str, str], Money] = {}
    currencies = {fare.id: fare.money.currency for fare in fares}
    for line, key, category, price in tables.rows(file, "fare_id rider_category_id price"):
        if key not in currencies or not category:
            tables.note(file, line, FareFault.BAD_CATEGORY_PRICE, key)
        elif money := tables.money(file, line, price, currencies[key]):
            reduced.setdefault((key, category), money)
    return reduced


def _check_fares(tables: FareTables, fares: list[Attributes], bare: list[int]) -> None:
    """Point out fares that are valid but unlikely to be what the agency meant."""
    file = "fare_attributes"
    by_agency = defaultdict(list)
    for position in bare:
        by_agency[fares[position].agency].append(fares[position])
    for agency, found in by_agency.items():
        cheapest = min(found, key=lambda fare: fare.money.amount)
        dearer = [
            fare
            for fare in fares
            if fare.money.amount > cheapest.money.amount
            and agency in ("", fare.agency)
            and fare.transfers <= cheapest.transfers
            and fare.duration <= cheapest.duration
            and fare.lasts <= cheapest.lasts
        ]
        if dearer:
            tables.note(file, cheapest.money.line, FareFault.FARE_WITHOUT_RULES, cheapest.id, len(found))
    for fare in fares:
        if fare.duration == 0:
            tables.note(file, fare.money.line, FareFault.NO_TIME_TO_TRANSFER, fare.id)
