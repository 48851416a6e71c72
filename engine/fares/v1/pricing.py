"""Pricing under Fares v1: the cheapest split of the rides into tickets."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from ...gtfs.model import Agency, Feed, Region
from ..scheme import SHORTEST_PASS, UNLIMITED, FareLeg, Lasting, Payment, Scheme, Terms, number_alike
from ..wording import TicketName, time_limit, zones_in_words
from .rules import ANY_ROUTE, Rule
from .source import Attributes, V1Source
from .zones import ANY_ZONE, OTHER_ZONE, ZoneLimit

#: Fares by origin zone and then by destination zone.
_Matrix = dict[int, dict[int, list[int]]]
NOBODY: frozenset[Agency] = frozenset()


class Fare(NamedTuple):
    """A ticket on sale to this rider. Fares sort by price, and then with those that allow a change first."""

    price: int
    single: bool
    held: bool  # a pass stands for it
    position: int = -1  # in the source, or -1 for a fare that stands for all that differ only in their rules
    transfers: int = 0
    duration: int = UNLIMITED
    limit: ZoneLimit | None = None
    issuers: frozenset[Agency] = NOBODY  # if it outlasts the rides of other operators: those that it is valid with
    lasts: int = UNLIMITED  # a single's longest ride, from boarding to alighting


class _TicketInUse(NamedTuple):
    """A ticket that will pay for more legs. Its fare is chosen at its end, since that may depend on the destination."""

    legs: tuple[FareLeg, ...] = ()
    outlasted: frozenset[Agency] = NOBODY  # the operators whose rides it was set aside for
    paid: Fare | None = None  # its fare, if it was bought on an earlier journey


class V1Scheme(Scheme):
    """A held pass is one more fare, at no cost, so it never makes a journey dearer."""

    def __init__(self, region: Region, feeds: Sequence[Feed], source: V1Source, terms: Terms) -> None:
        self._source = source
        self._routes, routes = region.routes, [route for feed in feeds for route in feed.routes]
        self._zone = {at: source.zones.get(region.stops[at].zone, ANY_ZONE) for feed in feeds for at in feed.stops}
        self.zone_names = {number: name for name, number in source.zones.items()}
        offered = [_offer(region, source, position, terms) for position in range(len(source.fares))]
        operator_pass = Fare(0, True, True)
        self.fares = sorted({operator_pass, *filter(None, offered)}, key=lambda fare: (*fare[:4], -fare.lasts))
        self._stands_for: defaultdict[Fare, list[Attributes]] = defaultdict(list)
        for fare, row in zip(offered, source.fares, strict=True):
            if fare:
                self._stands_for[fare].append(row)
        self._name = cache(self._find_name)
        self._doubtful = {fare for fare, rows in self._stands_for.items() if any(row.doubtful for row in rows)}
        self._issuers = list({fare.issuers for fare in self.fares} - {NOBODY})
        agencies = list(dict.fromkeys(region.routes[route].agency for route in routes))
        alike = number_alike(tuple(agency in issuers for issuers in self._issuers) for agency in agencies)
        self._operator = {agency: agencies[alike.index(kind)] for agency, kind in zip(agencies, alike, strict=True)}
        numbers = {fare: number for number, fare in enumerate(self.fares)}

        def usable(route: int, agency: str) -> frozenset[Rule]:
            if agency not in by_agency:
                pairs = zip(offered, source.fares, strict=True)
                by_agency[agency] = [
                    numbers[fare] if fare and row.agency in ("", agency) else -1 for fare, row in pairs
                ]
            number = by_agency[agency]
            return frozenset((number[f], o, d) for f, o, d in source.rules.get(route, ()) if number[f] >= 0)

        by_agency: dict[str, list[int]] = {}
        general = {agency: usable(ANY_ROUTE, agency) for agency in {each.id for each in agencies}}
        signatures = []
        for route in routes:
            agency = region.routes[route].agency.id
            own = usable(route, agency) - general[agency]
            if route in terms.holdings.routes:
                own |= {(numbers[operator_pass], ANY_ZONE, ANY_ZONE)}
            signatures.append((own, general[agency], terms.unpriced[route]))
        name = "+".join(feed.name for feed in feeds)
        super().__init__(name, terms, dict(zip(routes, number_alike(signatures), strict=True)))
        self._index([signature[:2] for signature in dict.fromkeys(signatures)])

    def _index(self, classes: list[tuple[frozenset[Rule], frozenset[Rule]]]) -> None:
        """Lay out the rules of each route class, and find the zones that matter to it."""
        matrices = {rules: _matrix(rules) for rules in {rules for pair in classes for rules in pair}}
        self._matrices = [[matrices[rules] for rules in pair if rules] for pair in classes]
        self._rows: dict[tuple[int, int], Mapping[int, Sequence[int]]] = {}
        named = {rules: {rule[0] for rule in rules} for rules in matrices}
        on_class = [named[own] | named[general] for own, general in classes]
        #: For each route class, the most changes that one of its fares allows, and the zone limits of its fares.
        self.most_transfers = [max((self.fares[fare].transfers for fare in fares), default=0) for fares in on_class]
        self.limits = [{limit for fare in fares if (limit := self.fares[fare].limit)} for fares in on_class]
        # A ticket that starts or ends on this route may owe its validity to a rule for another route.
        through: dict[int, set[int]] = {}
        for rules in matrices if any(self.most_transfers) else ():
            for fare, origin, destination in rules:
                if not self.fares[fare].single:
                    through.setdefault(fare, set()).update((origin, destination))
        ends = {rules: set(matrix).union(*matrix.values()) for rules, matrix in matrices.items()}
        self._named = [
            ends[own].union(ends[general], *(each.zones for each in limits), *(through.get(f, ()) for f in fares))
            for (own, general), fares, limits in zip(classes, on_class, self.limits, strict=True)
        ]
        self._named_anywhere = set[int]().union(*self._named)

    def row(self, route_class: int, origin: int) -> Mapping[int, Sequence[int]]:
        """The fares whose rules admit a ride, cheapest first, by destination. ANY_ZONE serves those not listed."""
        row = self._rows.get((route_class, origin))
        if row is None:
            parts = [each[zone] for each in self._matrices[route_class] for zone in {origin, ANY_ZONE} if zone in each]
            if len(parts) == 1 and ANY_ZONE not in parts[0]:
                row = parts[0]
            else:
                row = {
                    destination: sorted({f for part in parts for z in (destination, ANY_ZONE) for f in part.get(z, ())})
                    for destination in set().union(*parts)
                }
            self._rows[route_class, origin] = row
        return row

    def _admitted(self, route_class: int, origin: int, destination: int) -> Sequence[int]:
        row = self.row(route_class, origin)
        return row.get(destination) or row.get(ANY_ZONE, ())

    def fares_of_ride(
        self, route_class: int, origin: int, destination: int, fits: Callable[[ZoneLimit], bool]
    ) -> list[Fare]:
        """For one ride, cheapest first, up to one that lasts however long it takes.

        `fits` says whether a limit admits the zones that it passes.
        """
        found = []
        for number in self._admitted(route_class, origin, destination):
            fare = self.fares[number]
            if fare.limit is None or fits(fare.limit):
                found.append(fare)
                if fare.lasts == UNLIMITED:
                    break
        return found

    def places(self, route_class: int, stops: Iterable[int], mixed_legs: bool = False) -> list[int]:
        named = self._named_anywhere if mixed_legs else self._named[route_class]
        other = OTHER_ZONE if self.limits[route_class] else ANY_ZONE
        return [zone if zone in named or zone == ANY_ZONE else other for zone in map(self._zone.__getitem__, stops)]

    def covers(self, route_class: int, places: Sequence[int], first: int, last: int) -> bool:
        def fits(limit: ZoneLimit) -> bool:
            return limit.admits(frozenset(places[first : last + 1]) - {ANY_ZONE})

        return bool(self.fares_of_ride(route_class, places[first], places[last], fits))

    def operator(self, route: int) -> Agency:
        return self._operator[self._routes[route].agency]

    def pay(self, ticket: _TicketInUse | None, leg: FareLeg) -> Iterator[Payment]:
        is_new = ticket is None
        ticket = ticket._replace(legs=(*ticket.legs, leg)) if ticket else _TicketInUse((leg,))
        if ticket.paid:
            yield from [Payment(0, ticket, False, ticket.paid)] if ticket.paid in self._valid_fares(ticket) else ()
            yield from self.pay(None, leg)
            return
        if fare := next(self._valid_fares(ticket), None):
            yield Payment(fare.price, None, is_new, fare, fare in self._doubtful, fare.held, splits=is_new)
        elif is_new and not leg.through_routes:
            yield Payment(
                self.unpriced[self.route_class[leg.rides[0].route]], None, is_new, estimated=True, splits=is_new
            )
        if len(ticket.legs) <= self.most_transfers[self.route_class[leg.rides[0].route]]:
            yield Payment(0, ticket, is_new, splits=is_new)

    def set_aside(self, ticket: _TicketInUse, leg: FareLeg) -> _TicketInUse | None:
        if not self._issuers:
            return None
        outlasted = ticket.outlasted.union(self._routes[ride.route].agency for ride in leg.rides)
        own = self._routes[ticket.legs[0].rides[0].route].agency
        may_last = any(own in issuers and issuers.isdisjoint(outlasted) for issuers in self._issuers)
        return ticket._replace(outlasted=outlasted) if may_last else None

    def is_owed(self, ticket: _TicketInUse) -> bool:
        return ticket.paid is None

    def outlast(self, ticket: _TicketInUse) -> Iterator[Lasting]:
        for fare in [ticket.paid] if ticket.paid else self._valid_fares(ticket):
            if fare in self._lasting and len(ticket.legs) <= fare.transfers:
                payment = None if ticket.paid else Payment(fare.price, None, False, fare, fare in self._doubtful)
                until = ticket.legs[0].rides[0].departure + fare.duration
                yield Lasting(ticket._replace(paid=fare), until, self._lasting[fare], payment)

    @cached_property
    def _lasting(self) -> dict[Fare, frozenset[int]]:
        """The fares that can pay for a later journey too, and their routes. A pass is an offer, and not among them."""
        rules = (rule for found in self._source.rules.values() for rule in found)
        one_way = {position for position, origin, destination in rules if origin or destination}
        return {
            fare: self._source.fares[fare.position].routes & self.routes
            for fare in self.fares
            if fare.price and fare.transfers and fare.duration < UNLIMITED and fare.position not in one_way
            if fare.limit or fare.transfers < UNLIMITED or fare.duration < SHORTEST_PASS
        }

    def _valid_fares(self, ticket: _TicketInUse) -> Iterator[Fare]:
        """The fares that can pay for all of a ticket's legs, cheapest first."""
        legs, outlasted = ticket.legs, ticket.outlasted
        rides = [ride for leg in legs for ride in leg.rides]
        ends = self._zone[rides[0].stops[0]], self._zone[rides[-1].stops[-1]]
        first, *others = [self._admitted(each, *ends) for each in {self.route_class[ride.route] for ride in rides}]
        for number in first:
            fare = self.fares[number]
            if (
                len(legs) - 1 <= fare.transfers
                and legs[-1].rides[0].departure - rides[0].departure <= fare.duration
                and rides[-1].arrival - rides[0].departure <= fare.lasts
                and all(number in admitted for admitted in others)
                and (not outlasted or (fare.issuers and fare.issuers.isdisjoint(outlasted)))
                and (fare.limit is None or fare.limit.admits(self._passed(legs)))
            ):
                yield fare

    def _passed(self, legs: Sequence[FareLeg]) -> frozenset[int]:
        return frozenset(self._zone[stop] for leg in legs for ride in leg.rides for stop in ride.stops) - {ANY_ZONE}

    def name_ticket(self, payments: Sequence[Payment], route: int) -> tuple[str, str]:
        return self._name(payments[-1].item, route), ""

    def _find_name(self, fare: Fare | None, route: int) -> str:
        operator = self._routes[route].agency.name or self._routes[route].feed
        if fare is None or fare.held:
            return TicketName.PASS(operator=operator) if fare else TicketName.ESTIMATE(operator=operator)
        names = {row.name for row in self._stands_for.get(fare, ()) if route in row.routes}
        if len(names) == 1 and (name := names.pop()):
            return f"{operator}: {name}"
        seconds = min(fare.duration, fare.lasts)
        is_timed, limit = 0 < seconds < UNLIMITED, time_limit(seconds)
        if not fare.limit:
            return (TicketName.TIMED_TICKET if is_timed else TicketName.TICKET)(operator=operator, limit=limit)
        zones = zones_in_words([self.zone_names[zone] for zone in fare.limit.zones])
        code = TicketName.TIMED_ZONE_TICKET if is_timed else TicketName.ZONE_TICKET
        return code(operator=operator, limit=limit, zones=zones)


def _offer(region: Region, source: V1Source, position: int, terms: Terms) -> Fare | None:
    row, category = source.fares[position], terms.holdings.category
    held = row.id in terms.holdings.products
    if row.categories and category not in row.categories and not held:
        return None
    price = 0 if held else terms.convert(source.reduced.get((row.id, category), row.money))
    if price is None:
        return None
    # A free fare that is valid anywhere needs no transfers: each ride can have a ticket of its own.
    if not row.limit and not (row.transfers and (price or row.zoned)):
        return Fare(price, True, held, lasts=row.lasts)
    issuers = NOBODY
    if not row.zoned and 0 < row.duration < UNLIMITED:
        own = frozenset(region.routes[route].agency for route in row.routes - terms.ceded)
        issuers = own if any(route.agency not in own for route in region.routes) else NOBODY
    limit = ZoneLimit(row.limit.zones) if row.limit and held else row.limit
    return Fare(price, not row.transfers, held, position, row.transfers, row.duration, limit, issuers, row.lasts)


def _matrix(rules: Iterable[Rule]) -> _Matrix:
    matrix: _Matrix = {}
    for fare, origin, destination in rules:
        row = matrix.get(origin)
        if row is None:
            row = matrix[origin] = {}
        if destination in row:
            row[destination] = sorted([*row[destination], fare])
        else:
            row[destination] = [fare]
    return matrix
