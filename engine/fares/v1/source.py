"""Reading Fares v1: fare_attributes.txt, fare_rules.txt, and the prices by rider category that some feeds add."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...gtfs.model import Region
from ..scheme import MAX_TRANSFERS, UNLIMITED, Money, Source
from ..tables import FareTables

#: In a rule, any zone. At a stop, no zone. Named zones are numbered from FIRST_ZONE.
ANY_ZONE = 0
#: Stands for every zone that no rule in question names.
OTHER_ZONE = 1
FIRST_ZONE = 2
ANY_ROUTE = -1

#: (position of the fare, origin, destination)
Rule = tuple[int, int, int]


class Attributes(NamedTuple):
    """A row of fare_attributes.txt."""

    id: str
    money: Money
    transfers: int = 0
    duration: int = UNLIMITED
    agency: str = ""


@dataclass(frozen=True)
class V1Source(Source):
    """Fares and their rules. A fare with no rule in the feed has one here that matches everything."""

    fares: Sequence[Attributes] = ()
    rules: Mapping[int, Sequence[Rule]] = field(default_factory=dict)  # by route, or ANY_ROUTE
    contains: Mapping[int, frozenset[int]] = field(default_factory=dict)  # by position of the fare
    zoned: frozenset[int] = frozenset()  # the fares with a rule that names a zone
    zones: Mapping[str, int] = field(default_factory=dict)
    reduced: Mapping[tuple[str, str], Money] = field(default_factory=dict)  # by fare id and rider category


def read_v1(region: Region, tables: FareTables) -> V1Source | None:
    """None if the feed has no usable fare."""
    fares = _read_attributes(tables)
    if not fares:
        return None
    if "fare_rules" in tables and not any(tables["fare_rules"].column("fare_id")):
        tables.note("fare_rules", None, "No rule names a fare_id, so the feed's fares are not used.")
        return None
    names = dict.fromkeys(region.stops[stop].zone for stop in tables.feed.stops if region.stops[stop].zone)
    zones = {"": ANY_ZONE} | {name: number for number, name in enumerate(names, FIRST_ZONE)}
    rules, contains, ruled = _read_rules(region, tables, fares, zones)
    bare = [position for position in range(len(fares)) if position not in ruled]
    rules[ANY_ROUTE] += [(position, ANY_ZONE, ANY_ZONE) for position in bare]
    _check_fares(tables, fares, bare)
    reduced = _read_reduced(tables, fares)
    zoned = {fare for found in rules.values() for fare, origin, destination in found if origin or destination}
    zoned.update(contains)
    products = {fare.id: _pass_name(tables, fare) for fare in fares}
    return V1Source(
        version="v1",
        standard=[fare.money for fare in fares],
        categories={category: category for _, category in reduced} | tables.category_names() if reduced else {},
        products=products,
        passes={fare.id: products[fare.id] for at, fare in enumerate(fares) if at not in zoned and fare.money.amount},
        fares=fares,
        rules=dict(rules),
        contains=contains,
        zoned=frozenset(zoned),
        zones=zones,
        reduced=reduced,
    )


def _pass_name(tables: FareTables, fare: Attributes) -> str:
    operator = next((each for each in tables.feed.agencies if each.id == fare.agency), tables.feed.agencies[0])
    return f"{operator.name} fare {fare.id} ({fare.money.amount} {fare.money.currency})"


def _read_attributes(tables: FareTables) -> list[Attributes]:
    file, fares = "fare_attributes", {}
    agencies = {agency.id for agency in tables.feed.agencies}
    for line, key, price, currency, *limits, agency in tables.rows(
        file, "fare_id price currency_type transfers transfer_duration agency_id"
    ):
        transfers, duration = (tables.count(file, text, UNLIMITED) for text in limits)
        if not key:
            tables.note(file, line, "A fare has no fare_id, so it is left out.")
        elif key in fares:
            tables.note(file, line, "The fare {} is given twice. The first is used.", key)
        elif transfers is None or duration is None:
            tables.note(file, line, "The fare {} has a bad transfers or transfer_duration, so it is left out.", key)
        elif money := tables.money(file, line, price, currency):
            if agency and agency not in agencies and len(agencies) == 1:
                tables.note(file, line, "The agency {} is unknown. The fare is used for the feed's only one.", agency)
                agency = ""
            elif agency and agency not in agencies:
                tables.note(file, line, "The agency {} is unknown, so its fare covers no ride.", agency)
            transfers = transfers if transfers <= MAX_TRANSFERS else UNLIMITED
            fares[key] = Attributes(key, money, transfers, duration if transfers else UNLIMITED, agency)
    return list(fares.values())


def _read_rules(
    region: Region, tables: FareTables, fares: list[Attributes], zones: dict[str, int]
) -> tuple[defaultdict[int, list[Rule]], dict[int, frozenset[int]], set[int]]:
    """The rules by route, the zones that each fare must pass, and the fares that have any row, good or bad."""
    file = "fare_rules"
    positions = {fare.id: position for position, fare in enumerate(fares)}
    routes = {"": ANY_ROUTE} | {region.routes[route].id: route for route in tables.feed.routes}
    rules: defaultdict[int, list[Rule]] = defaultdict(list)
    contains = defaultdict(set)
    for line, key, route, origin, destination, passed in tables.rows(
        file, "fare_id route_id origin_id destination_id contains_id"
    ):
        fare = positions.get(key)
        if fare is None:
            tables.note(file, line, "The fare {} is unknown or unusable, so its rule is left out.", key)
            continue
        if passed:
            contains[fare].add(zones.get(passed, -1))  # no ride passes zone -1
        if route not in routes:
            tables.note(file, line, "The route {} is unknown, so the rule matches no ride.", route)
        elif origin in zones and destination in zones and passed in zones:
            rules[routes[route]].append((fare, zones[origin], zones[destination]))
        else:
            unknown = next(zone for zone in (origin, destination, passed) if zone not in zones)
            tables.note(file, line, "No stop is in the zone {}, so the rule matches no ride.", unknown)
    ruled = {positions[key] for key in set(tables[file].column("fare_id")) if key in positions}
    return rules, {fare: frozenset(passed) for fare, passed in contains.items()}, ruled


def _read_reduced(tables: FareTables, fares: list[Attributes]) -> dict[tuple[str, str], Money]:
    file = "fare_rider_categories"
    reduced: dict[tuple[str, str], Money] = {}
    currencies = {fare.id: fare.money.currency for fare in fares}
    for line, key, category, price in tables.rows(file, "fare_id rider_category_id price"):
        if key not in currencies or not category:
            tables.note(file, line, "The fare {} is unknown or has no category here, so the price is left out.", key)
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
        ]
        if dearer:
            message = (
                "A fare with no rules matches every ride, so dearer fares are never charged and prices may be too "
                "low. The cheapest is {}."
            )
            tables.note(file, cheapest.money.line, message, cheapest.id, len(found))
    for fare in fares:
        if fare.duration == 0:
            message = "The fare {} allows transfers, but its transfer_duration of 0 leaves no time for one."
            tables.note(file, fare.money.line, message, fare.id)
