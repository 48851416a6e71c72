"""The fares of a whole region for one rider."""

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from dataclasses import replace
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import combinations, groupby

import numpy as np

from ..arrays import INFINITY, Integers, Ints
from ..gtfs.model import Feed, Region, Route
from ..messages import Message
from .checkout import Checkout
from .compiled import CompiledFares
from .coverage import coverage, with_coverage
from .distance import DistanceRates
from .exchange import Converter, Exchange, main_currency, unpriced_fares
from .faults import FareFault
from .model import FareReport, PlannedRide, Price, Ride
from .offers import Offer
from .owners import keys_by_route, names_in
from .party import RiderKind
from .patterns import Patterns
from .published import published_offers
from .rider import category_of, find_holdings, list_choices, offer_routes
from .scheme import Money, Scheme, Source, Terms, number_alike
from .settings import DistanceFare, FareSettings, FlatFare
from .tables import FareTables
from .unused import ChoiceTrials
from .v1.custom import custom_source
from .v1.pricing import V1Scheme
from .v1.source import V1Source, read_v1
from .v2.prices import has_no_singles
from .v2.pricing import V2Scheme
from .v2.source import V2Source, read_v2
from .valid_tickets import ValidTickets, WayToPay, ways_to_pay

_NO_CALLS: Ints = np.zeros(0, np.int32)


class Tariff:
    """Immutable, so any thread may use it. `price` and the automaton of `compile` agree on every journey.

    A `rider` of a party takes the place of the settings' category. Rides on `free_routes` cost nothing, as with a pass.
    """

    def __init__(
        self,
        region: Region,
        settings: FareSettings,
        rider: RiderKind | None = None,
        free_routes: frozenset[int] = frozenset(),
    ) -> None:
        self._region, self._settings = region, settings
        self._tables = {feed.name: FareTables(feed) for feed in region.feeds}
        published = {name: _read(region, tables) for name, tables in self._tables.items()}
        self.choices = list_choices(region, published, settings.passes)
        #: By route, for those with a fare of the rider's own: its key in `settings.custom`.
        self._own_keys = keys_by_route(region, settings.custom, "fares of your own")
        holdings = find_holdings(region, published, settings, self.choices)
        own = {key: self._own_source(key, published) for key in settings.custom}
        #: By feed: the key of a fare that replaces all of its own.
        self._replaced = {feed.name: key for key in own for feed in self._feeds_replaced_by(key)}
        self._sources = published | {name: own[key] for name, key in self._replaced.items()}
        for name in self._replaced:
            self._tables[name] = FareTables(self._tables[name].feed)  # faults in replaced fares no longer matter
        of_operators = {key: source for key, source in own.items() if key not in self._replaced.values()}
        exchange = Exchange(of_operators | self._sources, settings)
        self.currency = exchange.currency
        converters = {name: Converter(exchange, tables) for name, tables in self._tables.items()}
        self._unpriced = unpriced = self._unpriced_by_route(exchange, converters, of_operators)
        held = free_routes.union(*(each.routes for each in holdings.values()))
        terms = {n: Terms(each._replace(routes=held), unpriced, converters[n]) for n, each in holdings.items()}
        offer_terms = {name: _for_rider(each, rider, self._sources[name], True) for name, each in terms.items()}
        self._scheme_of = self._make_schemes(own, terms, rider)
        #: The passes, books and caps that the feeds publish, at this rider's prices.
        self.offers = tuple(
            offer
            for name, source in self._sources.items()
            for offer in published_offers(region, self._tables[name], source, offer_terms[name], self.currency)
        )
        self.notices = tuple(notice for tables in self._tables.values() for notice in tables.notices)
        pairs = list(enumerate(self._scheme_of))
        #: By route: equal for routes of one scheme that are priced alike.
        self.route_class: Ints = np.array(number_alike((s, s.route_class[route]) for route, s in pairs), np.int32)
        networks = [(scheme, scheme.joinable[r]) if r in scheme.joinable else None for r, scheme in pairs]
        #: By route: 0, or a number for its network if a leg join rule names that.
        self.join_class: Ints = np.array(number_alike([None, *networks])[1:], np.int32)
        self.has_timeframes = any(scheme.timeframes for scheme in self._scheme_of)
        self._checkout = Checkout(region, self._scheme_of)
        self._distance = self._distance_rates(exchange, own, held, rider.percent_off if rider else 0)
        self._compiled = lru_cache(maxsize=4)(self._compile)
        self._trials = ChoiceTrials(
            region, settings, published, self._sources, self.price, lambda other: Tariff(region, other).price
        )

    def _routes_with(self, key: str) -> list[int]:
        return sorted(route for route, own in self._own_keys.items() if own == key)

    def _feeds_of(self, routes: Sequence[int]) -> list[Feed]:
        return [feed for feed in self._region.feeds if any(route in feed.routes for route in routes)]

    def _feeds_replaced_by(self, key: str) -> list[Feed]:
        """Those that a key names, themselves or by their only operator."""
        named, touched = names_in(self._region, key), self._feeds_of(self._routes_with(key))
        operators = [{self._region.routes[route].agency for route in feed.routes} for feed in touched]
        return [feed for feed, own in zip(touched, operators, strict=True) if feed.name in named or len(own) == 1]

    def _own_source(self, key: str, published: Mapping[str, Source]) -> Source:
        fare, routes = self._settings.custom[key], self._routes_with(key)
        usual = next(filter(None, (main_currency(published[feed.name]) for feed in self._feeds_of(routes))), "")
        return custom_source(self._region, routes, fare, fare.currency or ("" if self._settings.currency else usual))

    def _unpriced_by_route(
        self, exchange: Exchange, converters: Mapping[str, Converter], of_operators: Mapping[str, Source]
    ) -> list[int]:
        """A fare for an operator tells little of the others, so it counts only where there is nothing else to go by."""
        region, settings = self._region, self._settings

        def prices(source: Source, feed: str) -> list[int]:
            return [price for price in map(converters[feed], source.standard) if price is not None]

        given = {key: exchange.checked(fare, "The unpriced fare") for key, fare in settings.unpriced_by_feed.items()}
        figures = [*given.values(), *(p for each in of_operators.values() for p in prices(each, region.feeds[0].name))]
        usual = unpriced_fares(
            {name: prices(source, name) for name, source in self._sources.items()}, figures, exchange
        )
        if settings.unpriced_fare is not None:
            usual = dict.fromkeys(usual, exchange.checked(settings.unpriced_fare, "The unpriced fare"))
        keys = keys_by_route(region, given, "unpriced fares")
        return [given[keys[at]] if at in keys else usual[route.feed] for at, route in enumerate(region.routes)]

    def _make_schemes(
        self, own: Mapping[str, Source], terms: Mapping[str, Terms], rider: RiderKind | None
    ) -> list[Scheme]:
        """By route. Feeds share a scheme where one ticket of the rider's own is valid in all of them."""
        groups: defaultdict[tuple[str, str], list[int]] = defaultdict(list)  # by own fare and by feed
        for at, route in enumerate(self._region.routes):
            fare = self._settings.custom.get(key := self._own_keys.get(at, ""))
            groups[key, "" if isinstance(fare, FlatFare) and fare.window else route.feed].append(at)
        schemes: dict[int, Scheme] = {}
        for (key, name), routes in groups.items():
            feeds, source = self._feeds_of(routes), own[key] if key else self._sources[name]
            ceded = frozenset(route for feed in feeds for route in feed.routes).difference(routes)
            own_terms = _for_rider(terms[feeds[0].name], rider, source)._replace(ceded=ceded)
            if key:  # the feed's products are not these fares, even where the ids are the same
                own_terms = own_terms._replace(holdings=own_terms.holdings._replace(products=frozenset()))
            schemes |= dict.fromkeys(routes, self._scheme(feeds, source, own_terms))
        return [schemes[route] for route in range(len(self._region.routes))]

    def _scheme(self, feeds: Sequence[Feed], source: Source, terms: Terms) -> Scheme:
        tables = self._tables[feeds[0].name]
        if all(terms.holdings.routes.issuperset(feed.routes) for feed in feeds):
            source = Source()  # a pass covers every ride, so the feed's own tickets would only add states
        if not isinstance(source, V2Source):
            return V1Scheme(self._region, feeds, source if isinstance(source, V1Source) else V1Source(), terms)
        scheme = V2Scheme(self._region, feeds[0], source, terms)
        if scheme.transfers.clamped:
            tables.note("fare_products", None, FareFault.NEGATIVE_TOTAL)
        for product in sorted(terms.holdings.products - source.used):
            tables.note("fare_products", None, FareFault.UNUSED_PRODUCT, product)
        return scheme

    def _distance_rates(
        self, exchange: Exchange, own: Mapping[str, Source], held: frozenset[int], percent_off: Decimal | int
    ) -> DistanceRates | None:
        """None if no feed charges by distance."""
        rates = DistanceRates(self._region, exchange)
        for key, fare in self._settings.custom.items():
            if isinstance(fare, DistanceFare):
                per_km = fare.per_km * (exchange.rate(main_currency(own[key])) or 1) * (100 - percent_off) / 100
                for feed, patterns in zip(self._region.feeds, self._patterns, strict=True):
                    if routes := set(self._routes_with(key)).intersection(feed.routes):
                        rates.charge(feed, patterns, per_km, routes - held)
        return rates if rates.per_metre.any() else None

    @cached_property
    def _patterns(self) -> list[Patterns]:
        return [Patterns(self._region, feed) for feed in self._region.feeds]

    def price(self, rides: Sequence[Ride]) -> Price:
        """The cheapest way to pay for a journey's rides."""
        tickets, saving = self._checkout.buy(rides)
        if distance := self._distance:
            tickets = [replace(t, price=t.price + sum(distance.ride_cost(rides[r]) for r in t.rides)) for t in tickets]
        doubtful = {ride for ticket in tickets if ticket.estimated for ride in ticket.rides}
        estimated = tuple([ride in doubtful for ride in range(len(rides))])
        return Price(sum([ticket.price for ticket in tickets]), tuple(tickets), estimated, saving)

    def ways_to_pay(self, rides: Sequence[Ride], free: Set[int], valid: ValidTickets, next_trip: int) -> list[WayToPay]:
        """For a journey among others: the cheapest way for each choice of tickets that stay valid until `next_trip`.

        A pass pays for the rides at the positions in `free`, and `valid` are the tickets of earlier journeys.
        """
        ride_cost = self._distance.ride_cost if self._distance else lambda ride: 0
        return ways_to_pay(self._checkout, ride_cost, rides, free, valid, next_trip)

    def most_saved(self, rides: Sequence[Ride], routes: Set[int]) -> int:
        """An upper bound on what a journey saves if any stretch of its rides on these routes is free, or INFINITY."""
        saved = 0
        for (is_covered, scheme), group in groupby(
            rides, lambda ride: (ride.route in routes, self._scheme_of[ride.route])
        ):
            if is_covered:
                run = list(group)
                stretches = (run[first:end] for first, end in combinations(range(len(run) + 1), 2))
                saved += max(self.price(each).total for each in stretches) if scheme.is_separable else INFINITY
        return min(saved, INFINITY)

    def has_prices_for(self, kind: str) -> bool:
        """Whether some feed has prices of its own for a kind of rider in a party."""
        return any(category_of(kind, source, of_offers=True) for source in self._sources.values())

    def routes_of(self, offer: Offer) -> frozenset[int]:
        """The routes that an offer covers. Raises InputError if it names an operator that is not here."""
        return offer_routes(self._region, offer)

    def rides_of(self, planned: Sequence[PlannedRide]) -> list[Ride]:
        """A journey's `rides`, in the form that is priced."""
        routes, stops = self._positions
        return [
            Ride(
                routes[ride.route],
                [stops[stop.key] for stop in ride.stops],
                int(ride.departure.timestamp()),
                int(ride.arrival.timestamp()),
                ride.stays_on_board,
            )
            for ride in planned
            if ride.route
        ]

    @cached_property
    def _positions(self) -> tuple[dict[Route, int], dict[str, int]]:
        region = self._region
        return {route: at for at, route in enumerate(region.routes)}, {s.key: at for at, s in enumerate(region.stops)}

    def unused_choices(self, rides: Sequence[PlannedRide]) -> tuple[Message, ...]:
        """A sentence for the rider's category and for each pass, if it changes nothing on a journey's `rides`.

        The first call may read the fares again, so it does not belong on a window's thread.
        """
        return self._trials.unused(self.rides_of(rides))

    def hop_costs(self, routes: Integers, from_stops: Integers, to_stops: Integers) -> Ints | None:
        """What each hop costs outside the automaton, or None if no feed charges by distance."""
        return None if self._distance is None else self._distance.hop_costs(routes, from_stops, to_stops)

    def may_split(self, from_route: int, to_route: int) -> bool:
        """Whether a rider who stays on board may also pay as if they changed: the routes are not priced alike."""
        return bool(self.route_class[from_route] != self.route_class[to_route])

    def joins(self, from_route: int, from_stop: int, to_route: int, to_stop: int) -> bool:
        """Whether a change makes its two rides one fare leg."""
        scheme = self._scheme_of[from_route]
        return to_route in scheme.routes and scheme.joins(from_route, from_stop, to_route, to_stop)

    def compile(self, start: int, end: int, from_calls: Ints = _NO_CALLS, to_calls: Ints = _NO_CALLS) -> CompiledFares:
        """The automaton for events between two Unix times. Without timeframes, one serves every date.

        A rider may stay on board from each of `from_calls` to its match in `to_calls`, which is in the same feed.
        """
        seats = np.column_stack((from_calls, to_calls)).astype(np.int32)
        return self._compiled((int(start), int(end)) if self.has_timeframes else (0, 0), seats.tobytes())

    def _compile(self, span: tuple[int, int], seats: bytes) -> CompiledFares:
        pairs = np.frombuffer(seats, np.int32).reshape(-1, 2)
        return CompiledFares(self._region, self._scheme_of, self._patterns, span, pairs)

    def reports(self) -> tuple[FareReport, ...]:
        """One for each feed. The first call looks at every ride."""
        return self._reports

    @cached_property
    def _reports(self) -> tuple[FareReport, ...]:
        reports = []
        for feed, patterns in zip(self._region.feeds, self._patterns, strict=True):
            rides, source = coverage(feed, self._scheme_of, patterns), self._sources[feed.name]
            currency = main_currency(source) or (self.currency.code if source.standard else "")
            count, notices = len(source.products or source.standard), self._tables[feed.name].notices
            key = self._replaced.get(feed.name, "")
            whole = FareReport(feed.name, source.version, currency, count, 0, 0, (), notices, key)
            reports.append(with_coverage(whole, self._region, rides, self._unpriced, self._own_keys))
        return tuple(reports)


def _for_rider(terms: Terms, rider: RiderKind | None, source: Source, of_offers: bool = False) -> Terms:
    """The feed's own prices for a kind of rider if it has any, and else the adult's less the kind's discount."""
    if rider is None:
        return terms

    def discounted(money: Money) -> int | None:
        price = terms.convert(money)
        return price and rider.discounted(price)

    holdings = terms.holdings._replace(category=category_of(rider.name, source, of_offers))
    return Terms(holdings, [*map(rider.discounted, terms.unpriced)], terms.convert if holdings.category else discounted)


def _read(region: Region, tables: FareTables) -> Source:
    """Fares v2 where they are usable, else v1, and never a mix."""
    if "fare_leg_rules" not in tables or ("fare_attributes" in tables and has_no_singles(tables)):
        return read_v1(region, tables) or Source()
    found = read_v2(region, tables)
    if isinstance(found, V2Source):
        return found
    older = read_v1(region, tables)
    tables.note("fare_leg_rules", None, FareFault.V1_IN_PLACE_OF_V2 if older else FareFault.V2_UNUSABLE, cause=found)
    return older or Source()
