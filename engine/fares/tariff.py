"""The fares of a whole region for one rider."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property, lru_cache

import numpy as np

from ..arrays import Floats, Integers, Ints
from ..geo import haversine
from ..gtfs.model import Feed, Region
from .compiled import CompiledFares
from .coverage import coverage
from .exchange import Converter, Exchange, main_currency, unpriced_fares
from .model import FareReport, Price, Ride, Ticket
from .patterns import Patterns
from .rider import find_holdings, list_choices
from .scheme import Scheme, Source, Terms, number_alike
from .settings import DistanceFare, FareSettings
from .tables import FareTables
from .v1.custom import custom_source
from .v1.pricing import V1Scheme
from .v1.source import V1Source, read_v1
from .v2.pricing import V2Scheme
from .v2.source import V2Source, read_v2


class Tariff:
    """Immutable, so any thread may use it. `price` and the automaton of `compile` agree on every journey."""

    def __init__(self, region: Region, settings: FareSettings) -> None:
        self._region = region
        self._tables = {feed.name: FareTables(feed) for feed in region.feeds}
        published = {name: _read(region, tables) for name, tables in self._tables.items()}
        self.choices = list_choices(region, published)
        holdings = find_holdings(region, published, settings, self.choices)
        self._sources = dict(published)
        for feed in region.feeds:
            if own := settings.custom.get(feed.name):
                code = own.currency or ("" if settings.currency else main_currency(published[feed.name]))
                self._sources[feed.name] = custom_source(region, feed, own, code)
                self._tables[feed.name] = FareTables(feed)  # faults in the fares that it replaces no longer matter
        exchange = Exchange(self._sources, settings)
        self.currency = exchange.currency
        converters = {name: Converter(exchange, tables) for name, tables in self._tables.items()}
        standard = {
            name: [price for price in map(converters[name], source.standard) if price is not None]
            for name, source in self._sources.items()
        }
        unpriced = unpriced_fares(standard, settings, exchange)
        self._schemes = [
            self._scheme(feed, Terms(holdings[feed.name], unpriced[feed.name], converters[feed.name]))
            for feed in region.feeds
        ]
        self.notices = tuple(notice for tables in self._tables.values() for notice in tables.notices)
        self._scheme_of = [s for feed, s in zip(region.feeds, self._schemes, strict=True) for _ in feed.routes]
        pairs = list(enumerate(self._scheme_of))
        self._route_class = number_alike((scheme.feed, scheme.route_class[route]) for route, scheme in pairs)
        #: By route: equal for routes of one feed that are priced alike.
        self.route_class: Ints = np.array(self._route_class, np.int32)
        networks = [(scheme.feed, scheme.joinable[r]) if r in scheme.joinable else None for r, scheme in pairs]
        #: By route: 0, or a number for its network if a leg join rule names that.
        self.join_class: Ints = np.array(number_alike([None, *networks])[1:], np.int32)
        self._rates = self._rates_per_metre(settings, exchange, {r for own in holdings.values() for r in own.routes})
        self._compiled = lru_cache(maxsize=4)(self._compile)

    def _scheme(self, feed: Feed, terms: Terms) -> Scheme:
        source, tables = self._sources[feed.name], self._tables[feed.name]
        if len(terms.holdings.routes) == len(feed.routes):
            source = Source()  # a pass covers every ride, so the feed's own tickets would only add states
        if not isinstance(source, V2Source):
            return V1Scheme(self._region, feed, source if isinstance(source, V1Source) else V1Source(), terms)
        scheme = V2Scheme(self._region, feed, source, terms)
        if scheme.transfers.clamped:
            message = "Discounts could make a total negative, so no leg or transfer is counted below zero."
            tables.note("fare_products", None, message)
        used = {rule.product for rule in source.leg_rules} | {rule.product for rule in source.transfer_rules}
        for product in sorted(terms.holdings.products - used):
            tables.note("fare_products", None, "No rule uses the product {}, so holding it changes no price.", product)
        return scheme

    def _rates_per_metre(self, settings: FareSettings, exchange: Exchange, held: set[int]) -> Floats | None:
        """By route, in minor units. None if no feed charges by distance."""
        region, rates = self._region, np.zeros(len(self._region.routes))
        for position, feed in enumerate(region.feeds):
            fare = settings.custom.get(feed.name)
            if isinstance(fare, DistanceFare):
                per_metre = fare.per_km * (exchange.rate(main_currency(self._sources[feed.name])) or 1) / 1000
                courses = [np.array(pattern.stops) for pattern in self._patterns[position].all]
                longest = max((float(self._metres(stops[:-1], stops[1:]).sum()) for stops in courses), default=1.0)
                exchange.checked(
                    per_metre * Decimal(max(longest, 1.0)), f"The fare for the longest ride of {feed.name}"
                )
                rates[[route for route in feed.routes if route not in held]] = per_metre.scaleb(self.currency.digits)
        return rates if rates.any() else None

    def _metres(self, from_stops: Integers, to_stops: Integers) -> Floats:
        lat, lon = self._region.lat, self._region.lon
        return np.nan_to_num(haversine(lat[from_stops], lon[from_stops], lat[to_stops], lon[to_stops]))

    @cached_property
    def _patterns(self) -> list[Patterns]:
        return [Patterns(self._region, feed) for feed in self._region.feeds]

    def price(self, rides: Sequence[Ride]) -> Price:
        """The cheapest way to pay for a journey's rides."""
        merged, spans = self._merge_seated(rides)
        tickets: list[Ticket] = []
        start = saving = 0
        for end, ride in enumerate(merged, 1):
            scheme = self._scheme_of[ride.route]
            if end == len(merged) or self._scheme_of[merged[end].route] is not scheme:
                bought, saved = scheme.price(merged[start:end], spans[start:end])
                tickets += bought
                saving += saved
                start = end
        if self._rates is not None:
            tickets = [self._with_distance(ticket, rides) for ticket in tickets]
        estimated = tuple([ticket.estimated for ticket in tickets for _ in ticket.rides])
        return Price(sum([ticket.price for ticket in tickets]), tuple(tickets), estimated, saving)

    def _merge_seated(self, rides: Sequence[Ride]) -> tuple[list[Ride], list[tuple[int, ...]]]:
        """The rides as fares see them, and the positions of the rides that each stands for."""
        merged: list[Ride] = []
        spans: list[tuple[int, ...]] = []
        for position, ride in enumerate(rides):
            if ride.seated and merged and self._route_class[ride.route] == self._route_class[merged[-1].route]:
                merged[-1] = merged[-1]._replace(stops=[*merged[-1].stops, *ride.stops], arrival=ride.arrival)
                spans[-1] += (position,)
            else:
                merged.append(ride)
                spans.append((position,))
        return merged, spans

    def _with_distance(self, ticket: Ticket, rides: Sequence[Ride]) -> Ticket:
        price = ticket.price
        for ride in (rides[position] for position in ticket.rides):
            stops = np.asarray(ride.stops)
            costs = self.hop_costs(np.full(len(stops) - 1, ride.route), stops[:-1], stops[1:])
            price += 0 if costs is None else int(costs.sum())
        return Ticket(ticket.name, price, ticket.feed, ticket.rides, ticket.estimated)

    def hop_costs(self, routes: Integers, from_stops: Integers, to_stops: Integers) -> Ints | None:
        """What each hop costs outside the automaton, or None if no feed charges by distance."""
        if self._rates is None:
            return None
        return np.floor(self._rates[routes] * self._metres(from_stops, to_stops) + 0.5).astype(np.int32)

    def joins(self, from_route: int, from_stop: int, to_route: int, to_stop: int) -> bool:
        """Whether a change makes its two rides one fare leg."""
        return self._scheme_of[from_route].joins(from_route, from_stop, to_route, to_stop)

    def compile(self, start: int, end: int) -> CompiledFares:
        """The automaton for events between two Unix times. Without timeframes, one serves every date."""
        is_timed = any(scheme.timeframes for scheme in self._schemes)
        return self._compiled(int(start), int(end)) if is_timed else self._compiled(0, 0)

    def _compile(self, start: int, end: int) -> CompiledFares:
        return CompiledFares(self._region, self._schemes, self._patterns, start, end)

    def reports(self) -> tuple[FareReport, ...]:
        """One for each feed. The first call looks at every ride."""
        return self._reports

    @cached_property
    def _reports(self) -> tuple[FareReport, ...]:
        reports = []
        for feed, scheme, patterns in zip(self._region.feeds, self._schemes, self._patterns, strict=True):
            source = self._sources[feed.name]
            share, routes = coverage(self._region, feed, scheme, patterns)
            currency = main_currency(source) or (self.currency.code if source.standard else "")
            count, notices = len(source.products or source.standard), self._tables[feed.name].notices
            reports.append(
                FareReport(feed.name, source.version, currency, count, share, scheme.unpriced, routes, notices)
            )
        return tuple(reports)


def _read(region: Region, tables: FareTables) -> Source:
    """Fares v2 where they are usable, else v1, and never a mix."""
    if "fare_leg_rules" not in tables:
        return read_v1(region, tables) or Source()
    found = read_v2(region, tables)
    if isinstance(found, V2Source):
        return found
    older = read_v1(region, tables)
    outcome = "Fares v1 is used" if older else "The feed's rides are unpriced"
    tables.note("fare_leg_rules", None, f"{outcome}, because Fares v2 is unusable here: {found}.")
    return older or Source()
