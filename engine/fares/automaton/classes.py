"""Fare classes: the kinds of call that a scheme's fares tell apart, and which kinds one ride can join."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays import Ints
from ...gtfs.model import Agency, Region
from ..patterns import Patterns
from ..scheme import Scheme


class FareClass(NamedTuple):
    """All that a fare can know about a call."""

    route_class: int
    place: int
    operator: Agency | None  # as `Scheme.operator` gives it
    frames: frozenset[str]  # the timeframes in force
    seated: bool  # the rider stays on board here from one trip to the next


class RideEnds(NamedTuple):
    """The classes that can follow on board, for as long as the route class stays the same."""

    alighting: tuple[int, ...]
    leaving: tuple[int, ...]  # seated: a trip is left here
    entering: tuple[int, ...]  # seated: the next trip is then entered here, on any route class


class Classes:
    """The classes of one scheme, numbered from 0. A *site* is a class without its time, and not seated."""

    def __init__(
        self,
        region: Region,
        scheme: Scheme,
        patterns: Sequence[Patterns],
        moments: Sequence[frozenset[str]],
        seats: Ints,
    ) -> None:
        """`moments` are the sets of timeframes that are ever in force together. `seats` has a row for each way to stay
        on board, with its two calls."""
        routes = region.trips.route[np.searchsorted(region.trips.first_call, seats, side="right") - 1]
        switching = any(scheme.route_class[one] != scheme.route_class[other] for one, other in _distinct_rows(routes))
        self._site_numbers: dict[tuple[int, int, Agency | None], int] = {}
        self._courses: set[tuple[int, ...]] = set()
        #: For each feed, the site of each of its calls.
        self.site_of_call = [self._lay_sites(scheme, each, switching) for each in patterns]
        self._sites = list(self._site_numbers)
        self._later = _later_sites(self._courses, len(self._sites))
        self._onward: defaultdict[int, set[int]] = defaultdict(set)
        for left, entered in self._seat_sites(patterns, seats):
            self._onward[left].add(entered)

        numbers: dict[FareClass, int] = {}

        def row(site: int, seated: bool) -> list[int]:
            used = scheme.frames_used(self._sites[site][0], switching)
            kinds = (FareClass(*self._sites[site], now & used, seated) for now in moments)
            return [numbers.setdefault(kind, len(numbers)) for kind in kinds]

        every, with_seats = range(len(self._sites)), set(self._onward).union(*self._onward.values())
        self._rows = [row(site, False) for site in every]
        #: The classes that are not seated, in all and by route class.
        self.ordinary = range(len(numbers))
        self.of_route: defaultdict[int, list[int]] = defaultdict(list)
        for number, each in enumerate(numbers):
            self.of_route[each.route_class].append(number)
        self._seated_rows = [row(site, True) if site in with_seats else [-1] * len(moments) for site in every]
        #: The class of each site at each moment: first the ordinary one, and then the seated one or -1.
        self.table = np.array([self._rows, self._seated_rows], np.int32).reshape(2, len(every), len(moments))
        self.all = list(numbers)
        #: Stands for every class of the other schemes.
        self.elsewhere = len(self.all)
        #: The `RideEnds` of a ride that is boarded in a class, and those of any ride on a route class.
        self.ends, self.ends_of_route = cache(self._find_ends), cache(self._find_ends_of_route)

    def _lay_sites(self, scheme: Scheme, patterns: Patterns, switching: bool) -> Ints:
        numbers, courses = self._site_numbers, []
        for pattern in patterns.all:
            route_class, operator = scheme.route_class[pattern.route], scheme.operator(pattern.route)
            places = scheme.places(route_class, pattern.stops, switching)
            sites = {at: numbers.setdefault((route_class, at, operator), len(numbers)) for at in dict.fromkeys(places)}
            courses.append(tuple(map(sites.__getitem__, places)))
        self._courses.update(courses)
        return patterns.spread(courses)

    def _seat_sites(self, patterns: Sequence[Patterns], seats: Ints) -> set[tuple[int, ...]]:
        found = set()
        for each, sites in zip(patterns, self.site_of_call, strict=True):
            found |= _distinct_rows(sites[each.own_rows(seats) - each.calls.start])
        return found

    def _find_ends(self, boarded: int) -> RideEnds:
        route_class, place, operator, _, _ = self.all[boarded]
        start = self._site_numbers[route_class, place, operator]
        # A ride may have no hop if the rider stays on board from or onto it.
        reached = self._later[start] | ({start} if self._seated_rows[start][0] >= 0 else set())
        entered, todo = {start}, [start] * bool(self._onward)
        while todo:
            site = todo.pop()
            for left in self._onward.keys() & (self._later[site] | {site}):
                for following in self._onward[left] - entered:
                    if self._sites[following][0] == route_class:
                        entered.add(following)
                        todo.append(following)
                        reached |= self._later[following] | {following}
        return self._ends_at(reached)

    def _find_ends_of_route(self, route_class: int) -> RideEnds:
        sites = {number for number, site in enumerate(self._sites) if site[0] == route_class}
        return self._ends_at(sites)

    def _ends_at(self, calling: set[int]) -> RideEnds:
        leaving = self._onward.keys() & calling
        entering = {site for left in leaving for site in self._onward[left]}
        seated = (_classes_at(self._seated_rows, sites) for sites in (leaving, entering))
        return RideEnds(_classes_at(self._rows, calling), *seated)

    def neighbours(self) -> dict[tuple[int, int], set[int]]:
        """For each route class and place, the places that a trip may reach next."""
        found = {(route_class, place): {place} for route_class, place, _ in self._sites}
        for course in self._courses:
            for site, following in pairwise(course):
                found[self._sites[site][:2]].add(self._sites[following][1])
        return found


def _classes_at(rows: Sequence[Sequence[int]], sites: Iterable[int]) -> tuple[int, ...]:
    return tuple(sorted({number for site in sites for number in rows[site]}))


def _distinct_rows(table: Ints) -> set[tuple[int, ...]]:
    return set(map(tuple, table.tolist()))


def _later_sites(courses: Iterable[Sequence[int]], count: int) -> list[set[int]]:
    later: list[set[int]] = [set() for _ in range(count)]
    for course in courses:
        for site in set(course):
            later[site].update(course[course.index(site) + 1 :])
    return later
