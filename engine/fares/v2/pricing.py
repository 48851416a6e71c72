"""Pricing under Fares v2: rides are joined into legs, and legs are linked by transfers."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...gtfs.model import Feed, Region
from ..scheme import MAX_TRANSFERS, SHORTEST_PASS, UNLIMITED, FareLeg, Lasting, Payment, Scheme, Terms, number_alike
from ..timeframes import Timeframes
from ..wording import TicketName
from .legs import LegEnd, LegOption, Legs
from .products import Products, Quote
from .rules import ARRIVAL_TO_ARRIVAL, DEPARTURE_TO_ARRIVAL, DEPARTURE_TO_DEPARTURE, TransferRule
from .source import V2Source
from .transfers import OTHER_FEEDS, OWN_LEGS, OpenTransfer, Transfers, TransferStep

FROM_DEPARTURE = (DEPARTURE_TO_ARRIVAL, DEPARTURE_TO_DEPARTURE)
TO_ARRIVAL = (DEPARTURE_TO_ARRIVAL, ARRIVAL_TO_ARRIVAL)


class RouteKind(NamedTuple):
    """What routes of one class share."""

    network: str  # as leg rules see it: empty if none names it
    joining: str  # the network, if a join rule names it
    held: bool  # the rider has the operator's pass
    unpriced: int


class _Timed(NamedTuple):
    """An open transfer, and the legs that its time limits run from."""

    open: OpenTransfer
    leg: FareLeg
    earlier: FareLeg | None = None  # takes the place of `leg` for transfers to the groups in `keys`
    keys: frozenset[str | None] = frozenset()


class _Bought(NamedTuple):
    """The item of a payment."""

    quote: Quote  # of the leg
    step: TransferStep | None = None
    unpriced: bool = False


class V2Scheme(Scheme):
    """A held pass is one more option for a leg, outside every leg group, so it never makes a journey dearer."""

    def __init__(self, region: Region, feed: Feed, source: V2Source, terms: Terms) -> None:
        self._stops, self._routes, self._joins = region.stops, region.routes, source.joins
        self._source, self._media = source, source.media
        products = Products(source, terms)
        self.legs = Legs(source, products)
        self.transfers = Transfers(source, products, terms.holdings.products, self.legs.every_option())
        #: Whether the region has other schemes, for whose rides a ticket could be set aside.
        self.has_others = len(region.feeds) > 1 or bool(terms.ceded)
        joining = {network for network, _, _ in source.joins}
        kinds = [
            RouteKind(
                name if name in self.legs.networks else "",
                name * (name in joining),
                at in terms.holdings.routes,
                terms.unpriced[at],
            )
            for at, name in source.networks.items()
        ]
        super().__init__(feed.name, terms, dict(zip(feed.routes, number_alike(kinds), strict=True)))
        self.kinds = list(dict.fromkeys(kinds))
        self.joinable = {route: name for route, name in source.networks.items() if name in joining}
        self.is_separable = self.transfers.is_plain and not self.joinable
        self._areas_of = source.areas
        self._frames, self._named = [], []
        listed = set() if source.has_priority else {r.network for r in source.leg_rules if not r.transfer_only}
        for kind in self.kinds:
            networks = (kind.network,) if kind.network in listed else (kind.network, "")
            rules = [rule for rule in source.leg_rules if rule.network in networks]
            self._frames.append(frozenset(name for r in rules for name in (r.from_frame, r.to_frame) if name))
            self._named.append(any(rule.from_area or rule.to_area for rule in rules) or not source.has_priority)
        self._every_frame = frozenset(window.group for window in source.windows)
        if any(self._frames):
            self.timeframes = Timeframes(source.windows, region.calendar)
        ends = [self._ends(areas) for areas in source.areas.values()]
        self._place = dict(zip(source.areas, number_alike(ends), strict=True))
        #: For each place, the areas of one of its stops.
        self.areas = {self._place[stop]: areas for stop, areas in source.areas.items()}

    def _ends(self, areas: frozenset[str]) -> tuple[LegEnd, LegEnd]:
        return self.legs.start(areas, frozenset()), self.legs.end(areas, frozenset())

    def options(
        self, first: RouteKind, start: LegEnd, end: LegEnd, held: bool, only: Collection[str] | None = None
    ) -> Sequence[LegOption]:
        """The ways to pay for a leg, given its `first` route. `held` says that an operator's pass covers all its rides.

        If the rider stays on board onto routes that are priced otherwise, `only` has the products that cover those.
        """
        options = [
            each for each in self.legs.options(first.network, start, end) if only is None or each.product in only
        ]
        if held:
            return [self.legs.operator_pass, *(each for each in options if not each.unpriced)]
        return [self.legs.estimate(first.unpriced) if each.unpriced else each for each in options]

    def frames_used(self, route_class: int, mixed_legs: bool) -> frozenset[str]:
        return frozenset().union(*self._frames) if mixed_legs else self._frames[route_class]

    def places(self, route_class: int, stops: Iterable[int], mixed_legs: bool = False) -> list[int]:
        is_named = any(self._named) if mixed_legs else self._named[route_class]
        return [self._place[stop] if is_named else 0 for stop in stops]

    def covers(self, route_class: int, places: Sequence[int], first: int, last: int) -> bool:
        kind = self.kinds[route_class]
        start = self.legs.start(self.areas[places[first]], self._every_frame)
        end = self.legs.end(self.areas[places[last]], self._every_frame)
        return not self.options(kind, start, end, kind.held)[0].unpriced

    def joins(self, from_route: int, from_stop: int, to_route: int, to_stop: int) -> bool:
        return bool(self._join_rules(from_route, from_stop, to_route, to_stop))

    def _join_rules(self, from_route: int, from_stop: int, to_route: int, to_stop: int) -> list[bool]:
        """For each join rule that matches a change, whether it is doubtful."""
        network = self.joinable.get(from_route)
        if network is None or network != self.joinable.get(to_route):
            return []
        left, entered = (self._with_station(stop) for stop in (from_stop, to_stop))
        pairs = [(source, target) for source in left for target in entered] + [(-1, -1)] * (left[-1] == entered[-1])
        return [self._joins[network, *pair] for pair in pairs if (network, *pair) in self._joins]

    def _with_station(self, stop: int) -> tuple[int, ...]:
        parent = self._stops[stop].parent
        return (stop, parent) if parent >= 0 else (stop,)

    def pay(self, ticket: _Timed | None, leg: FareLeg) -> Iterator[Payment]:
        transfers = self.transfers
        joins = (self._join_rules(a.route, a.stops[-1], b.route, b.stops[0]) for a, b in pairwise(leg.rides))
        is_doubtful_join = any(found and all(found) for found in joins)
        for option in self._leg_options(leg):
            estimated = option.unpriced or option.doubtful or is_doubtful_join
            linked = list(self._transfer(ticket, leg, option, estimated)) if ticket else []
            yield from linked
            is_surcharge = linked and all(each.cost > transfers.price(each.item.quote) for each in linked)
            if ticket and is_surcharge and not transfers.may_decline(ticket.open):
                continue
            for quote, after in transfers.purchases(option):
                marks = estimated or quote.doubtful, quote.held, bool(linked)
                yield Payment(
                    transfers.price(quote),
                    after and _Timed(after, leg),
                    True,
                    _Bought(quote, unpriced=option.unpriced),
                    *marks,
                )

    def _leg_options(self, leg: FareLeg) -> Sequence[LegOption]:
        first, last = leg.rides[0], leg.rides[-1]
        start = self.legs.start(*self._where_and_when(first.stops[0], first.departure))
        end = self.legs.end(*self._where_and_when(last.stops[-1], last.arrival))
        kinds = [self.kinds[self.route_class[ride.route]] for ride in leg.rides]
        sold = [
            self.legs.products_sold(self.kinds[self.route_class[r]].network, start, end) for r in leg.through_routes
        ]
        only = frozenset.intersection(*sold) if sold else None
        return self.options(kinds[0], start, end, all(kind.held for kind in kinds), only)

    def _where_and_when(self, stop: int, time: int) -> tuple[frozenset[str], frozenset[str]]:
        frames = self.timeframes.in_force(self._stops[stop].timezone, time) if self.timeframes else frozenset()
        return self._areas_of[stop], frames

    def _transfer(self, ticket: _Timed, leg: FareLeg, option: LegOption, estimated: bool) -> Iterator[Payment]:
        """Each way to reach a leg under one of its options by a transfer."""
        transfers, before = self.transfers, ticket.open
        if not (quote := option.quotes[before.medium]):
            return
        first = ticket.earlier if ticket.earlier and option.to_key in ticket.keys else ticket.leg
        steps = [step for step in transfers.steps(before).get(option.to_key, ()) if _in_time(step.rule, first, leg)]
        for step in steps:
            if not any(other.goes_before(step) for other in steps):
                is_doubtful = estimated or step.rule.doubtful or step.quote.doubtful or quote.doubtful
                cost, item = transfers.cost(before, step, transfers.price(quote)), _Bought(quote, step)
                after = transfers.after_transfer(before, step, option)
                onward = after and _Timed(after, leg, first, transfers.timed_alike(before, step, option))
                yield Payment(cost, onward, False, item, is_doubtful, quote.held)
                if branch := transfers.after_branching(before, option):
                    yield Payment(cost, _Timed(branch, first), False, item, is_doubtful, quote.held)

    def set_aside(self, ticket: _Timed, leg: FareLeg) -> _Timed | None:
        after = self.transfers.after_gap(ticket.open, OWN_LEGS if leg.rides[0].route in self.routes else OTHER_FEEDS)
        return after and ticket._replace(open=after)

    def outlast(self, ticket: _Timed) -> Iterator[Lasting]:
        after, source = self.transfers.after_gap(ticket.open, OTHER_FEEDS), self._source
        if after is None or after.key in source.zoned_keys:
            return
        steps = self.transfers.steps(after)
        rules = [step.rule for found in steps.values() for step in found]
        # A transfer with no time limit is for one journey, and one that makes a pass is an offer.
        limits = [
            rule.limit
            for rule in rules
            if rule.limit < (SHORTEST_PASS if rule.transfers > MAX_TRANSFERS else UNLIMITED)
        ]
        if limits:
            networks = {rule.network for rule in source.leg_rules if rule.group in steps or "" in steps}
            routes = frozenset(route for route, name in source.networks.items() if networks & {name, ""}) & self.routes
            yield Lasting(ticket._replace(open=after), ticket.leg.rides[-1].arrival + max(limits), routes)

    def name_ticket(self, payments: Sequence[Payment], route: int) -> tuple[str, str]:
        """After the products that are paid for."""
        items: list[_Bought] = [payment.item for payment in payments]
        operator = self._routes[route].agency.name or self.name
        if items[0].unpriced:
            return TicketName.ESTIMATE(operator=operator), ""
        names = [
            items[0].quote.name or (TicketName.PASS if items[0].quote.held else TicketName.TICKET)(operator=operator)
        ]
        for position, (quote, step, _) in enumerate(items):
            if step and step.replaces and position == 1 and step.quote.name:
                names = [step.quote.name]
            elif step:
                names += [step.quote.name] * bool(step.amount) + [quote.name] * step.adds_leg
        media = [quote.medium for quote, *_ in items] + [step.quote.medium for _, step, _ in items if step]
        return " + ".join(filter(None, names)) if names[1:] else names[0], self._media.get(max(media), "")


def _in_time(rule: TransferRule, first: FareLeg, last: FareLeg) -> bool:
    start = first.rides[0].departure if rule.limit_type in FROM_DEPARTURE else first.rides[-1].arrival
    return (last.rides[-1].arrival if rule.limit_type in TO_ARRIVAL else last.rides[0].departure) - start <= rule.limit
