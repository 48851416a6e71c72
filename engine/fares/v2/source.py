"""Reading Fares v2: products, leg rules, join rules and transfer rules, and the areas and times that they name."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError
from ...gtfs.model import Region
from ...text import parse_time
from ...text.times import DAY
from ..scheme import UNLIMITED, Money, Source
from ..tables import FareTables
from ..timeframes import Window

# Columns of early drafts. They narrow or price a rule, so a file that fills them cannot be read without them.
_DRAFT_COLUMNS = (
    *("amount", "min_amount", "max_amount", "rider_category_id", "fare_container_id", "service_id"),
    *("contains_area_id", "is_symmetrical", "from_timeframe_id", "to_timeframe_id", "min_distance", "max_distance"),
)
_ADULT = re.compile(r"\b(adult|adulte|adulto|regular|standard|general|full)s?\b", re.IGNORECASE)
_MEDIUM_TYPES = {"0": "Cash", "1": "Paper ticket", "2": "Transit card", "3": "Contactless card", "4": "Mobile app"}

# Values of fare_transfer_type.
PLUS_TRANSFER, PLUS_TRANSFER_AND_LEG, TRANSFER_ONLY = range(3)
# Values of duration_limit_type.
DEPARTURE_TO_ARRIVAL, DEPARTURE_TO_DEPARTURE, ARRIVAL_TO_DEPARTURE, ARRIVAL_TO_ARRIVAL = range(4)


class ProductRow(NamedTuple):
    """One price of a product. An empty category or medium is open to all."""

    name: str
    category: str
    medium: str
    money: Money


class LegRule(NamedTuple):
    """A row of fare_leg_rules.txt."""

    network: str
    from_area: str
    to_area: str
    from_frame: str
    to_frame: str
    group: str
    product: str
    priority: int


class TransferRule(NamedTuple):
    """A row of fare_transfer_rules.txt."""

    from_group: str
    to_group: str
    transfers: int  # transfer_count
    limit: int
    limit_type: int
    type: int
    product: str


@dataclass(frozen=True)
class V2Source(Source):
    """The rules, with stops and routes as positions in the region."""

    prices: Mapping[str, Sequence[ProductRow]] = field(default_factory=dict)  # by product
    default_categories: frozenset[str] = frozenset()
    leg_rules: Sequence[LegRule] = ()
    has_priority: bool = False
    transfer_rules: Sequence[TransferRule] = ()
    transfer_keys: frozenset[tuple[str, str]] = frozenset()  # the groups of every row, usable or not
    joins: frozenset[tuple[str, int, int]] = frozenset()  # (network, from stop, to stop); -1 where none is named
    networks: Mapping[int, str] = field(default_factory=dict)  # by route
    areas: Mapping[int, frozenset[str]] = field(default_factory=dict)  # by stop
    windows: Sequence[Window] = ()


def read_v2(region: Region, tables: FareTables) -> V2Source | str:
    """The feed's Fares v2, or the reason why they cannot be used."""
    if drafts := [name for name in _DRAFT_COLUMNS if any(tables["fare_leg_rules"].column(name))]:
        return f"it uses columns from a draft of the standard ({', '.join(drafts)})"
    prices = _read_products(tables)
    networks, areas, windows = _read_networks(region, tables), _read_areas(region, tables), _read_windows(tables)
    rules = _read_leg_rules(tables, prices, set(networks.values()), set().union(*areas.values()), windows)
    defaults = _default_categories(tables, prices)
    standard = _standard_fares(rules, prices, defaults, {"", *networks.values()})
    if not standard:
        return "no leg rule gives a usable price for any route"
    transfer_rules = _read_transfer_rules(tables, prices, {rule.group for rule in rules})
    pairs = tables.rows("fare_transfer_rules", "from_leg_group_id to_leg_group_id")
    products = {key: rows[0].name or key for key, rows in prices.items()}
    used = {rule.product for rule in rules} | {rule.product for rule in transfer_rules}
    every = [row for rows in prices.values() for row in rows]
    media = tables.rows("fare_media", "fare_media_id fare_media_name fare_media_type")
    return V2Source(
        version="v2",
        standard=standard,
        categories={row.category: row.category for row in every if row.category} | tables.category_names(),
        media={row.medium: row.medium for row in every if row.medium}
        | {key: name or _MEDIUM_TYPES.get(kind, key) for _, key, name, kind in media if key},
        products=products,
        passes={k: name for k, name in products.items() if k in used and any(r.money.amount > 0 for r in prices[k])},
        prices=prices,
        default_categories=defaults,
        leg_rules=rules,
        has_priority="rule_priority" in tables["fare_leg_rules"].columns,
        transfer_rules=transfer_rules,
        transfer_keys=frozenset((source, target) for _, source, target in pairs),
        joins=_read_joins(region, tables),
        networks=networks,
        areas=areas,
        windows=windows,
    )


def _read_products(tables: FareTables) -> dict[str, list[ProductRow]]:
    file = "fare_products"
    prices: dict[str, list[ProductRow]] = defaultdict(list)
    for line, key, name, category, medium, amount, currency in tables.rows(
        file, "fare_product_id fare_product_name rider_category_id fare_media_id amount currency"
    ):
        if not key:
            tables.note(file, line, "A product has no fare_product_id, so it is left out.")
        elif any(
            (row.category, row.medium, row.money.currency) == (category, medium, currency)
            for row in prices.get(key, ())
        ):
            tables.note(file, line, "The product {} is given twice. The first is used.", key)
        elif money := tables.money(file, line, amount, currency, signed=True):
            prices[key].append(ProductRow(name, category, medium, money))
    return dict(prices)


def _default_categories(tables: FareTables, prices: Mapping[str, Sequence[ProductRow]]) -> frozenset[str]:
    """Those marked as the default; else those named like an adult's; else the one that pays most."""
    marks = tables.rows("rider_categories", "rider_category_id is_default_fare_category")
    if marked := frozenset(key for _, key, mark in marks if tables.count("rider_categories", mark, 0) == 1):
        return marked
    amounts = defaultdict(list)
    for rows in prices.values():
        for row in rows:
            amounts[row.category].append(row.money.amount)
    names = {key: key for key in amounts if key} | tables.category_names()
    named = [key for key in amounts if key and _ADULT.search(f"{key} {names[key]}".replace("_", " "))]
    if not amounts or (not named and "" in amounts):
        return frozenset()
    dearest = max(named or amounts, key=lambda key: sum(amounts[key]) / len(amounts[key]))
    if not named:
        tables.note("rider_categories", None, "No category is the default, so the dearest is used: {}.", names[dearest])
    return frozenset([dearest])


def _standard_fares(
    rules: Sequence[LegRule], prices: Mapping[str, Sequence[ProductRow]], defaults: frozenset[str], networks: set[str]
) -> list[Money]:
    """For each kind of leg, the cheapest product of the default rider. A season ticket for the same leg is no fare."""
    by_leg = defaultdict(list)
    for rule in rules:
        for row in prices.get(rule.product, ()) if rule.network in networks else ():
            if not row.category or row.category in defaults:
                by_leg[rule[:5], rule.priority, row.money.currency].append(row.money)
    return list(dict.fromkeys(min(found) for found in by_leg.values()))


def _read_networks(region: Region, tables: FareTables) -> dict[int, str]:
    file, networks = "route_networks", {route: region.routes[route].network for route in tables.feed.routes}
    positions = {region.routes[route].id: route for route in tables.feed.routes}
    for line, network, route in tables.rows(file, "network_id route_id"):
        if route in positions:
            networks[positions[route]] = network
        else:
            tables.note(file, line, "The route {} is unknown, so the row is left out.", route)
    return networks


def _read_areas(region: Region, tables: FareTables) -> dict[int, frozenset[str]]:
    """A platform with no area of its own is in those of its station."""
    file, own = "stop_areas", defaultdict(set)
    positions = {region.stops[stop].id: stop for stop in tables.feed.stops}
    for line, area, stop in tables.rows(file, "area_id stop_id"):
        if stop in positions and area:
            own[positions[stop]].add(area)
        else:
            tables.note(file, line, "The stop {} is unknown or has no area here, so the row is left out.", stop)
    return {stop: frozenset(own.get(stop) or own[region.stops[stop].parent]) for stop in tables.feed.stops}


def _read_windows(tables: FareTables) -> list[Window]:
    file, windows = "timeframes", []
    for line, group, start, end, service in tables.rows(file, "timeframe_group_id start_time end_time service_id"):
        try:
            times = parse_time(start) if start else 0, parse_time(end) if end else DAY
        except InputError:
            times = 0, 0
        if not times[0] < times[1] <= DAY:
            tables.note(file, line, "The times of {} are not a part of one day, so the row is left out.", group)
        elif service not in tables.feed.services:
            tables.note(file, line, "The service {} is unknown, so the row is left out.", service)
        else:
            windows.append(Window(group, *times, tables.feed.services[service]))
    return windows


def _read_leg_rules(
    tables: FareTables, products: Collection[str], networks: set[str], areas: set[str], windows: Sequence[Window]
) -> list[LegRule]:
    """A rule with no usable product stays, so that its legs are unpriced and do not fall to a more general rule."""
    file, rules = "fare_leg_rules", []
    frames = {window.group for window in windows}
    known = (networks, areas, areas, frames, frames)
    faults = ("No route is in the network", *["No stop is in the area"] * 2, *["There is no usable timeframe"] * 2)
    for line, *leg, group, product, rank, transfer_only in tables.rows(
        file,
        "network_id from_area_id to_area_id from_timeframe_group_id to_timeframe_group_id "
        "leg_group_id fare_product_id rule_priority transfer_only",
    ):
        priority = tables.count(file, rank, 0)
        if transfer_only == "1":
            tables.note(file, line, "The transfer_only column is not in the standard, so such a rule is left out.")
            continue
        if priority is None:
            tables.note(
                file, line, "The rule_priority {} is not a whole number, so the rule's legs are unpriced.", rank
            )
            priority, product = UNLIMITED, ""
        elif product not in products:
            tables.note(file, line, "The product {} is unknown or unusable, so the rule gives no price.", product)
        for name, names, fault in zip(leg, known, faults, strict=True):
            if name and name not in names:
                tables.note(file, line, fault + " {}, so the rule matches no ride.", name)
                break
        rules.append(LegRule._make((*leg, group, product, priority)))
    return rules


def _read_transfer_rules(tables: FareTables, products: Collection[str], groups: set[str]) -> list[TransferRule]:
    file, rules = "fare_transfer_rules", []
    for line, source, target, count_text, limit_text, limit_type_text, type_text, product in tables.rows(
        file,
        "from_leg_group_id to_leg_group_id transfer_count duration_limit duration_limit_type fare_transfer_type "
        "fare_product_id",
    ):
        count, limit = tables.count(file, count_text, UNLIMITED), tables.count(file, limit_text, UNLIMITED)
        limit_type, kind = (
            tables.count(file, limit_type_text, DEPARTURE_TO_DEPARTURE),
            tables.count(file, type_text, -1),
        )
        if unknown := [group for group in (source, target) if group and group not in groups]:
            tables.note(file, line, "The leg group {} is unknown, so the rule matches no transfer.", unknown[0])
        elif product and product not in products:
            tables.note(file, line, "The product {} is unknown or unusable, so the rule is left out.", product)
        elif not count:
            tables.note(file, line, "The transfer_count {} is not valid, so the rule is left out.", count_text)
        elif limit is None or limit_type is None or limit_type not in range(4):
            tables.note(file, line, "The duration_limit or its type is not valid, so the rule is left out.")
        elif kind is None or kind not in range(3):
            tables.note(file, line, "The fare_transfer_type {} is not valid, so the rule is left out.", type_text)
        else:
            if limit_text and not limit_type_text:
                tables.note(file, line, "A duration_limit has no type, so it is taken from departure to departure.")
            count = count if source == target else UNLIMITED
            rules.append(TransferRule(source, target, count, limit, limit_type, kind, product))
    return rules


def _read_joins(region: Region, tables: FareTables) -> frozenset[tuple[str, int, int]]:
    file, joins = "fare_leg_join_rules", set()
    positions = {"": -1} | {region.stops[stop].id: stop for stop in tables.feed.stops}
    for line, network, other, *stops in tables.rows(file, "from_network_id to_network_id from_stop_id to_stop_id"):
        if not network or network != other:
            tables.note(file, line, "A join rule must name the same network twice, so this one is left out.")
        elif unknown := [stop for stop in stops if stop not in positions]:
            tables.note(file, line, "The stop {} is unknown, so the rule is left out.", unknown[0])
        elif any(stops) and not all(stops):
            tables.note(file, line, "A join rule must name both stops or neither, so this one is left out.")
        else:
            joins.add((network, positions[stops[0]], positions[stops[1]]))
    return frozenset(joins)
