"""Fare classes: the kinds of call that a feed's fares tell apart, and which kinds one ride can join."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...gtfs.model import Feed, Region
from ..patterns import Patterns
from ..scheme import Scheme

_IN_SEAT = 4


class FareClass(NamedTuple):
    """All that a fare can know about a call."""

    route_class: int
    place: int
    frames: frozenset[str]  # the timeframes in force


class Classes:
    """The classes of one feed, numbered from 0. A *site* is a route class and a place: a class without the time."""

    def __init__(
        self, region: Region, feed: Feed, scheme: Scheme, patterns: Patterns, moments: Sequence[frozenset[str]]
    ) -> None:
        """`moments` are the sets of timeframes that are ever in force together."""
        sites: dict[tuple[int, int], int] = {}
        courses = []
        for pattern in patterns.all:
            route_class = scheme.route_class[pattern.route]
            places = scheme.places(route_class, pattern.stops)
            courses.append([sites.setdefault((route_class, place), len(sites)) for place in places])
        self.site_of_call = patterns.spread(courses)
        numbers: dict[FareClass, int] = {}
        table = [
            [numbers.setdefault(FareClass(*site, now & scheme.frames_used(site[0])), len(numbers)) for now in moments]
            for site in sites
        ]
        #: The class of each site at each moment.
        self.table = np.array(table, np.int32).reshape(len(sites), len(moments))
        self.all = list(numbers)
        self.of_route: defaultdict[int, list[int]] = defaultdict(list)
        for number, each in enumerate(self.all):
            self.of_route[each.route_class].append(number)
        #: The route classes on which a rider may stay seated from one trip to the next.
        self.seated = {
            scheme.route_class[int(region.trips.route[row.from_trip])]
            for row in region.transfers
            if row.type == _IN_SEAT and row.from_trip in feed.trips
        }
        self._sites, self._table, self._courses = sites, table, set(map(tuple, courses))
        self._later = _later_sites(self._courses, len(sites))

    def ends(self, boarded: int) -> Sequence[int]:
        """The classes in which a ride may end, given the class in which it starts."""
        route_class, place, _ = self.all[boarded]
        if route_class in self.seated:
            return self.of_route[route_class]
        return sorted({number for site in self._later[self._sites[route_class, place]] for number in self._table[site]})

    def neighbours(self) -> dict[tuple[int, int], set[int]]:
        """For each route class and place, the places that a ride may reach next."""
        sites = list(self._sites)
        found = {site: {site[1]} for site in sites}
        for course in self._courses:
            for site, following in pairwise(course):
                found[sites[site]].add(sites[following][1])
        for route_class in self.seated:
            places = {self.all[number].place for number in self.of_route[route_class]}
            found |= {(route_class, place): places for place in places}
        return found


def _later_sites(courses: Iterable[Sequence[int]], count: int) -> list[set[int]]:
    later: list[set[int]] = [set() for _ in range(count)]
    for course in courses:
        for site in set(course):
            later[site].update(course[course.index(site) + 1 :])
    return later
