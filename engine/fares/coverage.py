"""How many of a feed's rides have a fare."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..gtfs.model import Agency, Feed, Region
from .model import FareReport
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


def with_coverage(
    report: FareReport,
    region: Region,
    rides: Mapping[int, RouteCoverage],
    unpriced: Sequence[int],
    own_keys: Mapping[int, str],
) -> FareReport:
    """A feed's report with the figures of its `rides`, and with a report for each operator that runs any.

    `unpriced` and `own_keys` are by route: the unpriced fare, and the key of a fare of the rider's own.
    """

    def of_routes(base: FareReport, routes: Collection[int]) -> FareReport:
        priced, offered = sum(rides[at].priced for at in routes), sum(rides[at].offered for at in routes)
        lacking = dict.fromkeys(region.routes[at].name for at in routes if rides[at].priced < rides[at].offered)
        usual, share = statistics.mode(unpriced[at] for at in routes), priced / offered if offered else 0.0
        return replace(base, priced_share=share, unpriced_fare=usual, unpriced_routes=tuple(lacking))

    def of_operator(agency: Agency, routes: list[int]) -> FareReport:
        own = of_routes(replace(report, feed=agency.key, name=agency.name or agency.key, warnings=()), routes)
        if (key := own_keys.get(routes[0], "")) and key != report.own_fare:
            return replace(own, version="custom", fares=1, own_fare=key)
        return replace(own, version=own.version if own.priced_share else "none", own_fare="")

    running = defaultdict(list)
    for route in (route for route, each in rides.items() if each.offered):
        running[region.routes[route].agency].append(route)
    operators = tuple(of_operator(*pair) for pair in sorted(running.items(), key=lambda pair: -len(pair[1])))
    sole = operators[0].name if len(operators) == 1 else ""
    return replace(of_routes(report, rides), name=sole, operators=() if sole else operators)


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
