"""Fares v1 as an automaton. Clock 0 is a ticket's first boarding."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cached_property
from typing import NamedTuple

from ...arrays import INFINITY
from ..automaton.classes import Classes
from ..automaton.draft import ALIGHT, BETWEEN_RIDES, BOARD, FREE_TRAITS, PASS, Draft, Machine, Timing, Traits
from ..automaton.model import CLEAR, NOW
from ..scheme import UNLIMITED
from .pricing import NO_ZONES, V1Scheme
from .source import ANY_ZONE

_START_CLOCK = Timing(set_to=(NOW, CLEAR, CLEAR))


class _Offer(NamedTuple):
    """A price at which an open ticket may still be closed."""

    price: int
    destination: int
    routes: int  # a bit for each route class that it admits
    contains: frozenset[int]


class _OpenTicket(NamedTuple):
    """A ticket for several rides. It holds what may still happen and not how it began, so equal futures meet."""

    offers: frozenset[_Offer]
    transfers: int  # that are left
    duration: int
    passed: frozenset[int] = NO_ZONES  # kept only while an offer depends on it
    route_class: int = BETWEEN_RIDES

    @property
    def tracks(self) -> bool:
        return any(offer.contains for offer in self.offers)


class _Single(NamedTuple):
    """A ride that is paid for on its own."""

    boarded: int
    passed: frozenset[int] | None  # None once no fare depends on it


def draft_v1(scheme: V1Scheme, classes: Classes) -> Machine:
    """Explore every state that the feed's rides can reach."""
    return _V1Explorer(scheme, classes).run()


class _V1Explorer:
    def __init__(self, scheme: V1Scheme, classes: Classes) -> None:
        self._scheme, self._classes = scheme, classes
        self._draft = Draft(scheme.feed)
        self._tickets_from = cache(self._find_tickets)
        self._origins: dict[frozenset[_Offer], set[int]] = defaultdict(set)

    def run(self) -> Machine:
        for state in self._draft.unexplored():
            if state is None:
                traits = self._free()
            elif isinstance(state, _Single):
                traits = self._single(state)
            else:
                traits = self._between(state) if state.route_class == BETWEEN_RIDES else self._on_board(state)
            self._draft.close(traits)
        return self._draft.machine()

    def _free(self) -> Traits:
        for number, (route_class, zone, _) in enumerate(self._classes.all):
            self._draft.add(BOARD, [number], _Single(number, self._single_passed(route_class, NO_ZONES, zone)))
            for ticket in self._tickets_from(zone) if self._scheme.most_transfers else ():
                if boarded := _reach(_board(ticket, route_class), zone):
                    self._origins[boarded.offers].add(zone)
                    self._draft.add(BOARD, [number], boarded, timing=_START_CLOCK)
        return FREE_TRAITS

    def _find_tickets(self, origin: int) -> list[_OpenTicket]:
        """The tickets that can be opened in a zone: one for each pair of limits."""
        fares = self._scheme.fares
        routes: defaultdict[tuple[int, int], int] = defaultdict(int)
        for route_class in self._classes.of_route:
            for destination, admitted in self._scheme.row(route_class, origin).items():
                for number in admitted:
                    if not fares[number].single:
                        routes[number, destination] |= 1 << route_class
        by_destination = defaultdict(set)
        for (number, destination), mask in routes.items():
            fare = fares[number]
            offer = _Offer(fare.price, destination, mask | routes.get((number, ANY_ZONE), 0), fare.contains)
            by_destination[destination].add(_Limited(offer, fare.transfers, fare.duration))
        by_limits = defaultdict(set)
        for found in by_destination.values():
            rivals = found.union(by_destination.get(ANY_ZONE, ()))
            for each in found:
                if not any(rival != each and rival.beats(each) for rival in rivals):
                    by_limits[each.transfers, each.duration].add(each.offer)
        return [_OpenTicket(frozenset(offers), *limits) for limits, offers in sorted(by_limits.items())]

    def _single_passed(self, route_class: int, passed: frozenset[int], zone: int) -> frozenset[int] | None:
        passed = passed if zone == ANY_ZONE else passed | {zone}
        return passed if any(passed <= zones for zones in self._scheme.contains[route_class]) else None

    def _single(self, state: _Single) -> Traits:
        """Alight only where no ticket for several rides is as cheap: that ticket's own states serve there."""
        scheme, every = self._scheme, self._classes.all
        route_class, origin, _ = every[state.boarded]
        meets = self._classes.ends(state.boarded)
        ends, costs = [], []
        for number in meets:
            fare = scheme.single_fare(route_class, origin, every[number].place, state.passed or NO_ZONES)
            if fare is None or fare.single:
                ends.append(number)
                costs.append(scheme.unpriced if fare is None else fare.price)
        self._draft.add_priced(ALIGHT, ends, None, costs)
        if state.passed is not None:
            meets = self._classes.of_route[route_class]
            for number in self._next_classes(route_class, state.passed):
                passed = self._single_passed(route_class, state.passed, every[number].place)
                self._draft.add(PASS, [number], _Single(state.boarded, passed))
        label = ("on board", "single ride", self._from([origin]))
        return Traits(label, route_class, meets, tracks=state.passed is not None)

    @cached_property
    def _neighbours(self) -> dict[tuple[int, int], set[int]]:
        return self._classes.neighbours()

    def _next_classes(self, route_class: int, passed: frozenset[int]) -> list[int]:
        """The rider is in one of the zones passed, or in none, so only their neighbours can come next."""
        zones = set().union(*(self._neighbours.get((route_class, zone), ()) for zone in (ANY_ZONE, *passed)))
        return [number for number in self._classes.of_route[route_class] if self._classes.all[number].place in zones]

    def _on_board(self, ticket: _OpenTicket) -> Traits:
        meets, every = self._classes.of_route[ticket.route_class], self._classes.all
        prices: dict[int, int] = {}
        for offer in sorted(ticket.offers, key=lambda offer: offer.price, reverse=True):
            if not offer.contains or offer.contains == ticket.passed:
                prices[offer.destination] = offer.price
        costs = {n: min(prices.get(every[n].place, INFINITY), prices.get(ANY_ZONE, INFINITY)) for n in meets}
        ends = [number for number in meets if costs[number] < INFINITY]
        self._draft.add_priced(ALIGHT, ends, None, [costs[number] for number in ends])
        if ticket.transfers:
            self._draft.add(ALIGHT, meets, ticket._replace(route_class=BETWEEN_RIDES))
        if tracks := ticket.tracks:
            for number in self._next_classes(ticket.route_class, ticket.passed):
                if following := _reach(ticket, every[number].place):
                    self._draft.add(PASS, [number], following)
        return Traits(("on board", *self._describe(ticket)), ticket.route_class, meets, tracks=tracks)

    def _between(self, ticket: _OpenTicket) -> Traits:
        timing = Timing(at_most=(ticket.duration, INFINITY, INFINITY))
        left = ticket.transfers - (ticket.transfers != UNLIMITED)
        used = ticket._replace(transfers=left, duration=ticket.duration if left else UNLIMITED)
        for route_class, numbers in self._classes.of_route.items():
            boarded = _board(used, route_class)
            for group in [[number] for number in numbers] if boarded.tracks else [numbers]:
                if following := _reach(boarded, self._classes.all[group[0]].place):
                    self._draft.add(BOARD, group, following, timing=timing)
        return Traits(("changing", *self._describe(ticket)))

    def _describe(self, ticket: _OpenTicket) -> tuple[str, ...]:
        return (
            "ticket" if ticket.duration == UNLIMITED else f"{ticket.duration / 60:g} min ticket",
            self._from(list(self._origins.get(ticket.offers, ()))),
            "" if ticket.transfers == UNLIMITED else f"changes left: {ticket.transfers}",
        )

    def _from(self, origins: Sequence[int]) -> str:
        name = self._scheme.zone_names.get(origins[0]) if len(origins) == 1 else None
        return f"from zone {name}" if name else ""


class _Limited(NamedTuple):
    offer: _Offer
    transfers: int
    duration: int

    def beats(self, other: "_Limited") -> bool:
        """Whether this is valid wherever the other is, and no dearer. Its destination is taken to fit."""
        mine, theirs = self.offer, other.offer
        return (
            mine.price <= theirs.price
            and not theirs.routes & ~mine.routes
            and mine.contains in (NO_ZONES, theirs.contains)
            and self.transfers >= other.transfers
            and self.duration >= other.duration
        )


def _board(ticket: _OpenTicket, route_class: int) -> _OpenTicket:
    offers = frozenset(offer for offer in ticket.offers if offer.routes >> route_class & 1)
    return ticket._replace(offers=offers, route_class=route_class)


def _reach(ticket: _OpenTicket, zone: int) -> _OpenTicket | None:
    """The ticket after a call in the zone, or None if no offer is left."""
    if ticket.tracks and zone != ANY_ZONE:
        offers = frozenset(offer for offer in ticket.offers if not offer.contains or zone in offer.contains)
        ticket = ticket._replace(offers=offers, passed=ticket.passed | {zone})
    if ticket.passed and not ticket.tracks:
        ticket = ticket._replace(passed=NO_ZONES)
    return ticket if ticket.offers else None
