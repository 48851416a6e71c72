"""Fares v1 as an automaton. Clock 0 is a ticket's first boarding."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from ...arrays import INFINITY
from ..automaton.classes import Classes, RideEnds
from ..automaton.draft import (
    ALIGHT,
    BETWEEN_RIDES,
    BETWEEN_TRIPS,
    BOARD,
    FREE_TRAITS,
    PASS,
    Draft,
    Machine,
    Timing,
    Traits,
)
from ..automaton.model import CLEAR, NOW
from ..scheme import UNLIMITED
from .closing import ClosingPrice, Validity, single_prices, transfer_prices
from .pricing import NOBODY, V1Scheme
from .zones import ANY_ZONE, Passed

_START_CLOCK = Timing(set_to=(NOW, CLEAR, CLEAR))
_LAST_RIDE = Validity(0, UNLIMITED, NOBODY)


class _OpenTicket(NamedTuple):
    """A ticket for several rides or routes. It holds only what may still happen, so equal futures meet."""

    closings: frozenset[ClosingPrice]
    validity: Validity  # with the transfers that are left
    passed: Passed
    route_class: int = BETWEEN_RIDES


class _Single(NamedTuple):
    """A ride that is paid for on its own."""

    boarded: int
    passed: Passed


class _Staying(NamedTuple):
    """On board between two trips."""

    riding: _Single | _OpenTicket


def draft_v1(scheme: V1Scheme, classes: Classes) -> Machine:
    """Explore every state that the scheme's rides can reach."""
    return _V1Explorer(scheme, classes).run()


class _V1Explorer:
    def __init__(self, scheme: V1Scheme, classes: Classes) -> None:
        self._scheme, self._classes = scheme, classes
        self._draft = Draft(scheme.name)
        self._tickets_from = cache(self._find_tickets)
        self._singles_from = cache(lambda origin: single_prices(scheme, classes.of_route, origin))
        self._outlook = cache(self._find_outlook)
        self._origins: dict[frozenset[ClosingPrice], set[int]] = defaultdict(set)

    def run(self) -> Machine:
        for state in self._draft.unexplored():
            if state is None:
                traits = self._free()
            elif isinstance(state, _Single):
                traits = self._single(state)
            elif isinstance(state, _Staying):
                traits = self._staying(state.riding)
            else:
                traits = self._between(state) if state.route_class == BETWEEN_RIDES else self._on_board(state)
            self._draft.close(traits)
        return self._draft.machine()

    def _free(self) -> Traits:
        for number in self._classes.ordinary:
            route_class, zone = self._classes.all[number][:2]
            single = _Single(number, Passed.start(self._scheme.limits[route_class]).reach(zone))
            self._draft.add(BOARD, [number], single, timing=_START_CLOCK)
            for ticket in self._tickets_from(zone) if self._scheme.most_transfers[route_class] else ():
                if isinstance(boarded := _reach(_board(ticket, route_class), zone), _OpenTicket):
                    self._origins[boarded.closings].add(zone)
                    self._draft.add(BOARD, [number], boarded, timing=_START_CLOCK)
        return FREE_TRAITS

    def _find_tickets(self, origin: int) -> list[_OpenTicket]:
        """The tickets that can be opened in a zone: one for each validity."""
        found = transfer_prices(self._scheme, self._classes.of_route, origin).items()
        return [_OpenTicket(frozenset(each), key, Passed.start(o.limit for o in each)) for key, each in found]

    def _single(self, state: _Single) -> Traits:
        """Alight only where no ticket for several rides is as cheap: that ticket's own states serve there."""
        scheme, every = self._scheme, self._classes.all
        route_class, origin = every[state.boarded][:2]
        ends, fits = self._classes.ends(state.boarded), state.passed.fits
        numbers, costs = [], []
        for number in ends.alighting:
            fares = scheme.fares_of_ride(route_class, origin, every[number].place, fits)
            while fares and fares[0].lasts < UNLIMITED:
                self._alight_within(fares[0].lasts, [number], fares.pop(0).price)
            if not fares or fares[0].single:
                numbers.append(number)
                costs.append(fares[0].price if fares else scheme.unpriced[route_class])
        self._draft.add_priced(ALIGHT, numbers, None, costs)
        return self._ride_on(state, route_class, ends, ("single ride", self._from([origin])))

    def _alight_within(self, seconds: int, numbers: Sequence[int], price: int) -> None:
        self._draft.add(ALIGHT, numbers, None, price, Timing(at_most=(seconds, INFINITY, INFINITY)))

    def _on_board(self, ticket: _OpenTicket) -> Traits:
        ends, every = self._classes.ends_of_route(ticket.route_class), self._classes.all
        prices: dict[int, int] = {}
        for closing in sorted(ticket.closings, key=lambda closing: closing.price, reverse=True):
            if ticket.passed.fits(closing.limit) and closing.lasts < UNLIMITED:
                fitting = [
                    number for number in ends.alighting if closing.destination in (every[number].place, ANY_ZONE)
                ]
                self._alight_within(closing.lasts, fitting, closing.price)
            elif ticket.passed.fits(closing.limit):
                prices[closing.destination] = closing.price
        costs = {n: min(prices.get(every[n].place, INFINITY), prices.get(ANY_ZONE, INFINITY)) for n in ends.alighting}
        numbers = [number for number in costs if costs[number] < INFINITY]
        self._draft.add_priced(ALIGHT, numbers, None, [costs[number] for number in numbers])
        if ticket.validity.transfers:
            self._draft.add(ALIGHT, ends.alighting, ticket._replace(route_class=BETWEEN_RIDES))
        return self._ride_on(ticket, ticket.route_class, ends, self._describe(ticket))

    def _ride_on(
        self, state: _Single | _OpenTicket, route_class: int, ends: RideEnds, phrases: Iterable[str]
    ) -> Traits:
        """Add the moves that keep the rider on board."""
        tracks, every = bool(state.passed.limits), self._classes.all
        for number in self._next_classes(route_class, state.passed) if tracks else ():
            if following := _reach(state, every[number].place):
                self._draft.add(PASS, [number], following)
        for number in ends.leaving:
            if following := _reach(state, every[number].place):
                self._draft.add(ALIGHT, [number], _Staying(following))
        meets = self._classes.of_route[route_class] if tracks else ends.alighting
        return Traits(("on board", *phrases), route_class, [*meets, *ends.leaving], tracks=tracks)

    @cached_property
    def _neighbours(self) -> dict[tuple[int, int], set[int]]:
        return self._classes.neighbours()

    def _next_classes(self, route_class: int, passed: Passed) -> list[int]:
        """The rider is in one of the zones passed, or in none, so only their neighbours can come next."""
        zones = set().union(*(self._neighbours.get((route_class, z), ()) for z in (ANY_ZONE, *passed.possible())))
        return [number for number in self._classes.of_route[route_class] if self._classes.all[number].place in zones]

    def _staying(self, state: _Single | _OpenTicket) -> Traits:
        """The next trip uses up no transfer. If it is priced otherwise, the fares that cover both are left."""
        classes = self._classes
        ends = classes.ends(state.boarded) if isinstance(state, _Single) else classes.ends_of_route(state.route_class)
        for number in ends.entering:
            route_class, zone = classes.all[number][:2]
            if isinstance(state, _OpenTicket):
                following = _reach(_board(state, route_class), zone)
            elif classes.all[state.boarded].route_class == route_class:
                following = _reach(state, zone)
            else:
                following = _reach(self._run_through(state, number), zone)
            if following:
                self._draft.add(BOARD, [number], following)
        return Traits(("staying on board",), BETWEEN_TRIPS, ends.entering)

    def _run_through(self, state: _Single, entered: int) -> _OpenTicket:
        """A single ride that goes on in another route class, with the closings that it can still come to use."""
        before, origin = self._classes.all[state.boarded][:2]
        route_class = self._classes.all[entered].route_class
        both, (zones, onward) = 1 << before | 1 << route_class, self._outlook(entered)
        closings = frozenset(
            closing
            for closing in self._singles_from(origin)
            if closing.routes & both == both
            and (closing.limit is None or closing.limit in state.passed.limits)
            and (closing.destination in zones or closing.routes & onward)
        )
        return _board(_OpenTicket(closings, _LAST_RIDE, state.passed), route_class)

    def _find_outlook(self, entered: int) -> tuple[set[int], int]:
        """From a class on: the zones where a ride can end, and a bit for each route class that it can stay on for."""
        ends, every = self._classes.ends(entered), self._classes.all
        onward = {every[number].route_class for number in ends.entering} - {every[entered].route_class}
        return {ANY_ZONE, *(every[number].place for number in ends.alighting)}, sum(1 << each for each in onward)

    def _between(self, ticket: _OpenTicket) -> Traits:
        classes, (transfers, duration, issuers) = self._classes, ticket.validity
        timing = Timing(at_most=(duration, INFINITY, INFINITY))
        left = transfers - (transfers != UNLIMITED)
        used = ticket._replace(validity=Validity(left, duration, issuers) if left else _LAST_RIDE)
        for route_class, numbers in classes.of_route.items():
            boarded = _board(used, route_class)
            for group in [[number] for number in numbers] if boarded.passed.limits else [numbers]:
                if following := _reach(boarded, classes.all[group[0]].place):
                    self._draft.add(BOARD, group, following, timing=timing)
        phrases = ("changing", *self._describe(ticket))
        if not issuers:
            return Traits(phrases)
        foreign = [number for number, each in enumerate(classes.all) if each.operator not in issuers]
        self._draft.carry([*foreign, classes.elsewhere], ticket)
        # Without it, the rider would buy the same fare anew, and so pay again just what has been paid for it.
        paid = min(closing.price for closing in ticket.closings)
        return Traits(phrases, owes=paid, worth=paid)

    def _describe(self, ticket: _OpenTicket) -> tuple[str, ...]:
        transfers, duration, _ = ticket.validity
        return (
            "ticket" if duration == UNLIMITED else f"{duration / 60:g} min ticket",
            self._from(list(self._origins.get(ticket.closings, ()))),
            "" if transfers == UNLIMITED else f"changes left: {transfers}",
        )

    def _from(self, origins: Sequence[int]) -> str:
        name = self._scheme.zone_names.get(origins[0]) if len(origins) == 1 else None
        return f"from zone {name}" if name else ""


def _board(ticket: _OpenTicket, route_class: int) -> _OpenTicket:
    closings = frozenset(closing for closing in ticket.closings if closing.routes >> route_class & 1)
    passed = ticket.passed.only(closing.limit for closing in closings) if ticket.passed.limits else ticket.passed
    return _OpenTicket(closings, ticket.validity, passed, route_class)


def _reach(state: _Single | _OpenTicket, zone: int) -> _Single | _OpenTicket | None:
    """The state after a call in the zone, or None for a ticket with no closing left."""
    passed = state.passed.reach(zone)
    if isinstance(state, _Single):
        return _Single(state.boarded, passed)
    if passed != state.passed:
        closings = frozenset(
            closing for closing in state.closings if closing.limit is None or closing.limit in passed.limits
        )
        state = state._replace(closings=closings, passed=passed)
    return state if state.closings else None
