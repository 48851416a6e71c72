"""Pricing under Fares v2: rides are joined into legs, and legs are linked by transfers."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ...gtfs.model import Feed, Region
from ..model import Ride, Ticket
from ..scheme import Scheme, Spans, Terms, number_alike
from ..timeframes import Timeframes
from .legs import LegEnd, LegOption, Legs
from .source import ARRIVAL_TO_ARRIVAL, DEPARTURE_TO_ARRIVAL, DEPARTURE_TO_DEPARTURE, V2Source
from .transfers import OpenTransfer, Transfers, TransferStep, continues_run

FROM_DEPARTURE = (DEPARTURE_TO_ARRIVAL, DEPARTURE_TO_DEPARTURE)
TO_ARRIVAL = (DEPARTURE_TO_ARRIVAL, ARRIVAL_TO_ARRIVAL)
_OPERATOR_PASS = LegOption(0, held=True)


class RouteKind(NamedTuple):
    """What routes of one class share."""

    network: str  # as leg rules see it: empty if none names it
    joining: str  # the network, if a join rule names it
    held: bool  # the rider has the operator's pass


class _FareLeg(NamedTuple):
    route: int
    departure: int
    arrival: int
    options: Sequence[LegOption]
    rides: tuple[int, ...]


class _Payment(NamedTuple):
    """A way to pay for the first legs. The first two fields rank it."""

    total: int
    tickets: int
    before: "_Payment | None" = None
    option: LegOption = _OPERATOR_PASS
    step: TransferStep | None = None  # None if the last leg was bought afresh


#: What is open after a leg, and the first leg of the run of transfers that it belongs to.
_Situation = tuple[OpenTransfer | None, int]


class V2Scheme(Scheme):
    """A held pass is one more option for a leg, outside every leg group, so it never makes a journey dearer."""

    def __init__(self, region: Region, feed: Feed, source: V2Source, terms: Terms) -> None:
        self._stops, self._routes, self._joins = region.stops, region.routes, source.joins
        self.legs = Legs(source, terms)
        self.transfers = Transfers(source, terms, self.legs.every_option())
        joining = {network for network, _, _ in source.joins}
        kinds = [
            RouteKind(name if name in self.legs.networks else "", name * (name in joining), at in terms.holdings.routes)
            for at, name in source.networks.items()
        ]
        super().__init__(feed.name, terms.unpriced, dict(zip(feed.routes, number_alike(kinds), strict=True)))
        self.kinds = list(dict.fromkeys(kinds))
        self.joinable = {route: name for route, name in source.networks.items() if name in joining}
        self._areas_of = source.areas
        self._frames, self._named = [], []
        for kind in self.kinds:
            networks = (kind.network, "") if source.has_priority else (kind.network,)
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

    def options(self, network: str, start: LegEnd, end: LegEnd, held: bool) -> Sequence[LegOption]:
        """The ways to pay for a leg. `held` says that an operator's pass covers all its rides."""
        options = self.legs.options(network, start, end)
        return [_OPERATOR_PASS, *(each for each in options if not each.estimated)] if held else options

    def frames_used(self, route_class: int) -> frozenset[str]:
        return self._frames[route_class]

    def places(self, route_class: int, stops: Iterable[int]) -> list[int]:
        return [self._place[stop] if self._named[route_class] else 0 for stop in stops]

    def covers(self, route_class: int, places: Sequence[int], first: int, last: int) -> bool:
        network, _, held = self.kinds[route_class]
        start = self.legs.start(self.areas[places[first]], self._every_frame)
        end = self.legs.end(self.areas[places[last]], self._every_frame)
        return not self.options(network, start, end, held)[0].estimated

    def joins(self, from_route: int, from_stop: int, to_route: int, to_stop: int) -> bool:
        network = self.joinable.get(from_route)
        if network is None or network != self.joinable.get(to_route):
            return False
        left, entered = (self._with_station(stop) for stop in (from_stop, to_stop))
        if left[-1] == entered[-1] and (network, -1, -1) in self._joins:
            return True
        return any((network, source, target) in self._joins for source in left for target in entered)

    def _with_station(self, stop: int) -> tuple[int, ...]:
        parent = self._stops[stop].parent
        return (stop, parent) if parent >= 0 else (stop,)

    def price(self, rides: Sequence[Ride], spans: Spans) -> tuple[list[Ticket], int]:
        legs = list(self._join(rides, spans))
        best = self._cheapest(legs, may_decline=True)
        ways: list[_Payment] = []
        way = best
        while way.before is not None:
            ways.insert(0, way)
            way = way.before
        is_split = best.tickets > 1 and not any(way.option.held or way.option.estimated for way in ways)
        saving = self._cheapest(legs, may_decline=False).total - best.total if is_split else 0
        starts = [position for position, way in enumerate(ways) if way.step is None]
        parts = [slice(start, end) for start, end in zip(starts, [*starts[1:], len(ways)], strict=True)]
        return [self._ticket(legs[part], ways[part]) for part in parts], saving

    def _join(self, rides: Sequence[Ride], spans: Spans) -> Iterator[_FareLeg]:
        start = 0
        for end, last in enumerate(rides, 1):
            if end < len(rides) and self.joins(last.route, last.stops[-1], rides[end].route, rides[end].stops[0]):
                continue
            first, kinds = rides[start], [self.kinds[self.route_class[ride.route]] for ride in rides[start:end]]
            options = self.options(
                kinds[0].network,
                self.legs.start(*self._where_and_when(first.stops[0], first.departure)),
                self.legs.end(*self._where_and_when(last.stops[-1], last.arrival)),
                all(kind.held for kind in kinds),
            )
            yield _FareLeg(first.route, first.departure, last.arrival, options, sum(spans[start:end], ()))
            start = end

    def _where_and_when(self, stop: int, time: int) -> tuple[frozenset[str], frozenset[str]]:
        frames = self.timeframes.in_force(self._stops[stop].timezone, time) if self.timeframes else frozenset()
        return self._areas_of[stop], frames

    def _cheapest(self, legs: Sequence[_FareLeg], may_decline: bool) -> _Payment:
        ways: dict[_Situation, _Payment] = {(None, 0): _Payment(0, 0)}
        for position, leg in enumerate(legs):
            following: dict[_Situation, _Payment] = {}
            for situation, way in ways.items():
                for option in leg.options:
                    for after, cost, step in self._choices(legs, position, situation, option, may_decline):
                        new = _Payment(way.total + cost, way.tickets + (step is None), way, option, step)
                        if after not in following or new[:2] < following[after][:2]:
                            following[after] = new
            ways = following
        return min(ways.values(), key=lambda way: way[:2])

    def _choices(
        self, legs: Sequence[_FareLeg], position: int, situation: _Situation, option: LegOption, may_decline: bool
    ) -> Iterator[tuple[_Situation, int, TransferStep | None]]:
        """Each way to reach a leg under one of its options, with its cost."""
        transfers, (before, run_start) = self.transfers, situation
        price, costs = transfers.fresh_price(option), []
        if before is not None:
            first = run_start if option.to_key == before.key else position - 1
            steps = [s for s in transfers.steps(before, option.to_key) if _in_time(s, legs[first], legs[position])]
            after = transfers.after_transfer(before, option), first if continues_run(before.key, option) else position
            for step in steps:
                if step.transfers == min(each.transfers for each in steps):
                    costs.append(transfers.cost(step, price))
                    yield after, costs[-1], step
        if not costs or (may_decline and min(costs) <= price):
            yield (transfers.after_buying(option), position), price, None

    def _ticket(self, legs: Sequence[_FareLeg], ways: Sequence[_Payment]) -> Ticket:
        """One ticket for legs that transfers link, named after the products that are paid for."""
        first = ways[0]
        assert first.before is not None
        operator = self._routes[legs[0].route].agency.name or self.feed
        names = [first.option.name or f"{operator} {'pass' if first.option.held else 'ticket'}"]
        for way in ways[1:]:
            if way.step and way.step.replaces and way is ways[1] and way.step.name:
                names = [way.step.name]
            elif way.step:
                names += [way.step.name] * bool(way.step.amount) + [way.option.name] * way.step.adds_leg
        rides = tuple(ride for leg in legs for ride in leg.rides)
        price = ways[-1].total - first.before.total
        return Ticket(" + ".join(filter(None, names)), price, self.feed, rides, first.option.estimated)


def _in_time(step: TransferStep, first: _FareLeg, last: _FareLeg) -> bool:
    start = first.departure if step.limit_type in FROM_DEPARTURE else first.arrival
    return (last.arrival if step.limit_type in TO_ARRIVAL else last.departure) - start <= step.limit
