"""Pricing under Fares v1: the cheapest split of the rides into tickets."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ...gtfs.model import Feed, Region
from ..model import Ride, Ticket
from ..scheme import UNLIMITED, UNPRICED_NAME, Scheme, Spans, Terms, number_alike
from .source import ANY_ROUTE, ANY_ZONE, OTHER_ZONE, Rule, V1Source

#: Fares by origin zone and then by destination zone.
_Matrix = dict[int, dict[int, list[int]]]
NO_ZONES: frozenset[int] = frozenset()


class Fare(NamedTuple):
    """A ticket on sale to this rider. Fares sort by price, and then with those that allow a change first."""

    price: int
    single: bool
    transfers: int
    duration: int
    contains: frozenset[int]
    held: bool  # a pass stands for it
    position: int  # in the source, or -1 for a fare that stands for all that differ only in their rules


class _Split(NamedTuple):
    """A way to pay for the first rides. The first three fields rank it."""

    total: int
    estimated: int
    tickets: int
    start: int  # the last ticket's first ride
    fare: Fare | None


_NOTHING = _Split(0, 0, 0, 0, None)


class V1Scheme(Scheme):
    """A held pass is one more fare, at no cost, so it never makes a journey dearer."""

    def __init__(self, region: Region, feed: Feed, source: V1Source, terms: Terms) -> None:
        self._routes = region.routes
        self._zone = {stop: source.zones.get(region.stops[stop].zone, ANY_ZONE) for stop in feed.stops}
        self.zone_names = {number: name for name, number in source.zones.items()}
        offered = [_offer(source, position, terms) for position in range(len(source.fares))]
        operator_pass = Fare(0, True, 0, UNLIMITED, NO_ZONES, True, -1)
        self.fares = sorted({operator_pass, *filter(None, offered)}, key=lambda fare: (fare[:2], fare[5:]))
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
        general = {agency: usable(ANY_ROUTE, agency) for agency in {region.routes[r].agency.id for r in feed.routes}}
        signatures = []
        for route in feed.routes:
            agency = region.routes[route].agency.id
            own = usable(route, agency) - general[agency]
            if route in terms.holdings.routes:
                own |= {(numbers[operator_pass], ANY_ZONE, ANY_ZONE)}
            signatures.append((own, general[agency]))
        super().__init__(feed.name, terms.unpriced, dict(zip(feed.routes, number_alike(signatures), strict=True)))
        self._index(list(dict.fromkeys(signatures)))

    def _index(self, classes: list[tuple[frozenset[Rule], frozenset[Rule]]]) -> None:
        """Lay out the rules of each route class, and find the zones that matter to it."""
        matrices = {rules: _matrix(rules) for rules in {rules for pair in classes for rules in pair}}
        self._matrices = [[matrices[rules] for rules in pair if rules] for pair in classes]
        self._rows: dict[tuple[int, int], Mapping[int, Sequence[int]]] = {}
        named = {rules: {rule[0] for rule in rules} for rules in matrices}
        on_class = [named[own] | named[general] for own, general in classes]
        self.most_transfers = max((self.fares[fare].transfers for fares in on_class for fare in fares), default=0)
        #: For each route class, the sets of zones that its fares must pass.
        self.contains = [{self.fares[fare].contains for fare in fares} - {NO_ZONES} for fares in on_class]
        # A ticket that starts or ends on this route may owe its validity to a rule for another route.
        through: dict[int, set[int]] = {}
        for rules in matrices if self.most_transfers else ():
            for fare, origin, destination in rules:
                if not self.fares[fare].single:
                    through.setdefault(fare, set()).update((origin, destination))
        ends = {rules: set(matrix).union(*matrix.values()) for rules, matrix in matrices.items()}
        self._named = [
            ends[own].union(ends[general], *contains, *(through.get(fare, ()) for fare in fares))
            for (own, general), fares, contains in zip(classes, on_class, self.contains, strict=True)
        ]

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

    def single_fare(self, route_class: int, origin: int, destination: int, passed: frozenset[int]) -> Fare | None:
        """The cheapest fare for one ride."""
        for number in self._admitted(route_class, origin, destination):
            fare = self.fares[number]
            if not fare.contains or fare.contains == passed:
                return fare
        return None

    def places(self, route_class: int, stops: Iterable[int]) -> list[int]:
        named, zones = self._named[route_class], map(self._zone.__getitem__, stops)
        other = OTHER_ZONE if self.contains[route_class] else ANY_ZONE
        return [zone if zone in named or zone == ANY_ZONE else other for zone in zones]

    def covers(self, route_class: int, places: Sequence[int], first: int, last: int) -> bool:
        passed = frozenset(places[first : last + 1]) - {ANY_ZONE} if self.contains[route_class] else NO_ZONES
        return self.single_fare(route_class, places[first], places[last], passed) is not None

    def price(self, rides: Sequence[Ride], spans: Spans) -> tuple[list[Ticket], int]:
        best = [_NOTHING]
        fewest = [(0, 0)]  # (tickets, total) of the split into the fewest tickets
        for last in range(len(rides)):
            choice, few = None, None
            for start, fare in self._tickets_ending(rides, last):
                before, price = best[start], self.unpriced if fare is None else fare.price
                rank = (before.total + price, before.estimated + (fare is None), before.tickets + 1)
                if choice is None or rank < choice[:3]:
                    choice = _Split(*rank, start, fare)
                count = (fewest[start][0] + 1, fewest[start][1] + price)
                if few is None or count < few:
                    few = count
            assert choice is not None and few is not None  # one ride always has a price
            best.append(choice)
            fewest.append(few)
        tickets, end, plain = [], len(rides), not best[-1].estimated
        while end:
            start, fare = best[end].start, best[end].fare
            tickets.append(self._ticket(fare, rides[start].route, sum(spans[start:end], ())))
            plain = plain and fare is not None and not fare.held
            end = start
        return tickets[::-1], fewest[-1][1] - best[-1].total if plain else 0

    def _tickets_ending(self, rides: Sequence[Ride], last: int) -> Iterator[tuple[int, Fare | None]]:
        """(first ride, cheapest fare) for each ticket that can end with ride `last`. None is the unpriced fare."""
        ride = rides[last]
        route_class, destination = self.route_class[ride.route], self._zone[ride.stops[-1]]
        passed = self._passed([ride]) if self.contains[route_class] else NO_ZONES
        yield last, self.single_fare(route_class, self._zone[ride.stops[0]], destination, passed)
        for start in range(max(0, last - self.most_transfers), last):
            origin, elapsed = self._zone[rides[start].stops[0]], ride.departure - rides[start].departure
            for number in self._admitted(route_class, origin, destination):
                fare = self.fares[number]
                if (
                    last - start <= fare.transfers
                    and elapsed <= fare.duration
                    and all(
                        number in self._admitted(self.route_class[earlier.route], origin, destination)
                        for earlier in rides[start:last]
                    )
                    and (not fare.contains or fare.contains == self._passed(rides[start : last + 1]))
                ):
                    yield start, fare
                    break

    def _passed(self, rides: Sequence[Ride]) -> frozenset[int]:
        return frozenset(self._zone[stop] for ride in rides for stop in ride.stops) - {ANY_ZONE}

    def _ticket(self, fare: Fare | None, route: int, rides: tuple[int, ...]) -> Ticket:
        if fare is None:
            return Ticket(UNPRICED_NAME, self.unpriced, self.feed, rides, True)
        operator = self._routes[route].agency.name or self.feed
        return Ticket(f"{operator} {'pass' if fare.held else 'ticket'}", fare.price, self.feed, rides)


def _offer(source: V1Source, position: int, terms: Terms) -> Fare | None:
    row = source.fares[position]
    held = row.id in terms.holdings.products
    price = 0 if held else terms.convert(source.reduced.get((row.id, terms.holdings.category), row.money))
    if price is None:
        return None
    contains = source.contains.get(position, NO_ZONES)
    # A free fare that is valid anywhere needs no transfers: each ride can have a ticket of its own.
    if position not in source.zoned and not (row.transfers and price):
        return Fare(price, True, 0, UNLIMITED, NO_ZONES, held, -1)
    single = row.transfers == 0
    return Fare(price, single, row.transfers, row.duration, contains, held, -1 if single and not contains else position)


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
