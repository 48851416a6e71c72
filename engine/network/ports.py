"""Where riders get on and off.

A *port* is a stop as one kind of vehicle sees it. Most stops are one port, with the stop's own number. A stop gets
more where transfers.txt or a fare join rule treats some routes or trips differently, so that whether a change is
allowed, and how long it takes, depends on its two ports alone. Vehicles that the rules treat alike share a port.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ..arrays import Integers, Ints, Longs
from ..gtfs.model import Region
from .rulings import Party
from .stations import Groups


class Ports(NamedTuple):
    """The ports for boarding, or those for alighting."""

    of_call: Ints  # for each row of `Region.calls`
    stop: Ints  # for each port
    route: Ints  # a route that uses it, if it is not the stop's ordinary port; else -1
    first: Ints  # the ports of stop s are `by_stop[first[s]:first[s + 1]]`
    by_stop: Ints

    @classmethod
    def one_a_stop(cls, of_call: Ints, count: int) -> "Ports":
        """Where each of so many stops is one port."""
        first = np.arange(count + 1, dtype=np.int32)
        return cls(of_call, first[:-1], np.full(count, -1, np.int32), first, first[:-1])


class PortSide:
    """The ports for boarding or for alighting, and which of them each party to a rule uses.

    `terms` has, for each party, a value for each thing that the rules say of it. Equal terms make equal ports.
    """

    def __init__(self, region: Region, join_class: Ints, terms: Iterable[tuple[Party, Hashable]]) -> None:
        self._region, count = region, len(region.stops)
        self._of_party: dict[Party, list[int]] = defaultdict(list)
        numbers = number_terms(terms)
        if numbers or join_class.any():
            self.ports = self._split(join_class, numbers)
        else:
            self.ports = Ports.one_a_stop(region.calls.stop, count)
        used = np.flatnonzero(np.bincount(self.ports.of_call))
        #: For each stop, the ports that some call uses.
        self.used = Groups.of(self.ports.stop[used], used, count)

    def of_party(self, party: Party) -> list[int]:
        """The ports of a party that was in the terms."""
        return self.used.members_of(party.stop) if max(party.route, party.trip) < 0 else self._of_party[party]

    def _split(self, join_class: Ints, numbers: Mapping[Party, int]) -> Ports:
        trips, stops, count = self._region.trips, self._region.calls.stop, len(self._region.stops)
        is_named = np.zeros(count, bool)
        is_named[[party.stop for party in numbers]] = True
        calls = np.flatnonzero(is_named[stops] | np.repeat(join_class[trips.route] > 0, np.diff(trips.first_call)))
        trip = trips.first_call.searchsorted(calls, "right") - 1
        stop, route = stops[calls].astype(np.int64), trips.route[trip]
        parties = list(numbers)
        by_route = _party_of_call([party.route for party in parties], parties, route, stop)
        by_trip = _party_of_call([party.trip for party in parties], parties, trip, stop)
        number = np.array([*numbers.values(), 0])  # the last is for calls with no party
        traits = (number[by_route], number[by_trip], join_class[route])
        own = np.flatnonzero(np.any(traits, axis=0))
        kind = stop[own]
        for trait in traits:
            _, sample, kind = np.unique(kind * (trait.max(initial=0) + 1) + trait[own], True, True)
        of_call = stops.copy()
        of_call[calls[own]] = count + kind
        for party in (by_route, by_trip):
            pairs = np.unique(party[party >= 0] << 32 | of_call[calls[party >= 0]])
            for pair in pairs.tolist():
                self._of_party[parties[pair >> 32]].append(pair & 0xFFFFFFFF)
        of_stop = np.append(np.arange(count), stop[own[sample]]).astype(np.int32)
        of_route = np.append(np.full(count, -1), route[own[sample]]).astype(np.int32)
        return Ports(of_call, of_stop, of_route, *Groups.of(of_stop, np.arange(len(of_stop)), count))


def number_terms(terms: Iterable[tuple[Party, Hashable]]) -> dict[Party, int]:
    """For each party that is a route or a trip, a number from 1 that is equal for those with the same terms."""
    by_party = defaultdict(set)
    for party, term in terms:
        if max(party.route, party.trip) >= 0:
            by_party[party].add(term)
    numbers: dict[frozenset[Hashable], int] = {}
    return {party: numbers.setdefault(frozenset(own), len(numbers) + 1) for party, own in by_party.items()}


def _party_of_call(named: list[int], parties: list[Party], vehicles: Integers, stops: Longs) -> Longs:
    """For calls of these routes or trips at these stops, the party that names each, or -1."""
    keys = np.array([vehicle << 32 | party.stop for vehicle, party in zip(named, parties, strict=True)], np.int64)
    if not len(keys):
        return np.full(len(stops), -1, np.int64)
    order, wanted = np.argsort(keys), vehicles.astype(np.int64) << 32 | stops
    nearest = order[keys[order].searchsorted(wanted).clip(max=len(keys) - 1)]
    return np.where(keys[nearest] == wanted, nearest, -1)
