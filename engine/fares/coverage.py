"""How many of a feed's rides have a fare."""

from collections import Counter
from itertools import groupby

import numpy as np

from ..gtfs.model import Feed, Region
from .patterns import Pattern, Patterns
from .scheme import Scheme


def coverage(region: Region, feed: Feed, scheme: Scheme, patterns: Patterns) -> tuple[float, tuple[str, ...]]:
    """The share of rides that a fare covers, and the names of the routes with any that none does.

    A ride is a pair of calls of one trip where a rider may board and then alight.
    """
    priced: Counter[int] = Counter()
    offered: Counter[int] = Counter()
    for pattern, trips in zip(patterns.all, np.bincount(patterns.of_trip).tolist(), strict=True):
        with_fare, every = _count_rides(scheme, pattern)
        priced[pattern.route] += trips * with_fare
        offered[pattern.route] += trips * every
    lacking = dict.fromkeys(region.routes[route].name for route in feed.routes if priced[route] < offered[route])
    return priced.total() / offered.total() if offered.total() else 0.0, tuple(lacking)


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
