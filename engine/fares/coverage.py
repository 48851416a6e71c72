"""How many of a feed's rides have a fare."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..gtfs.model import Feed
from .patterns import Pattern, Patterns
from .scheme import Scheme


class RouteCoverage(NamedTuple):
    """A ride is a pair of calls of one trip where a rider may board and then alight."""

    priced: int  # the rides that a fare covers
    offered: int


def coverage(feed: Feed, scheme_of: Sequence[Scheme], patterns: Patterns) -> dict[int, RouteCoverage]:
    """For each of a feed's routes. `scheme_of` is by route."""
    priced: Counter[int] = Counter()
    offered: Counter[int] = Counter()
    for pattern, trips in zip(patterns.all, np.bincount(patterns.of_trip).tolist(), strict=True):
        with_fare, every = _count_rides(scheme_of[pattern.route], pattern)
        priced[pattern.route] += trips * with_fare
        offered[pattern.route] += trips * every
    return {route: RouteCoverage(priced[route], offered[route]) for route in feed.routes}


def _count_rides(scheme: Scheme, pattern: Pattern) -> tuple[int, int]:
    """Rides with a fare, and all rides. Consecutive calls in one place are taken together."""
    route_class = scheme.route_class[pattern.route]
    calls = zip(scheme.places(route_class, pattern.stops), pattern.boards, pattern.alights, strict=True)
    places: list[int] = []
    boardings: list[int] = []
    priced = offered = 0
    for last, (place, stretch) in enumerate(groupby(calls, key=lambda call: call[0])):
        places.append(place)
        boarded = alighted = within = 0
        for _, boards, alights in stretch:
            within += boarded * alights
            boarded, alighted = boarded + boards, alighted + alights
        for first, rides in enumerate([*(count * alighted for count in boardings), within]):
            offered += rides
            priced += rides if rides and scheme.covers(route_class, places, first, last) else 0
        boardings.append(boarded)
    return priced, offered
