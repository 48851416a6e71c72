"""What a window shows of the open feeds as a whole. It gives plain values, and hides the region's arrays."""

import datetime
from collections import Counter
from collections.abc import Hashable
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..geo import haversine
from ..gtfs.model import Agency, Feed, Region, Route
from ..places import Place, Shapes
from .journey import Leg


class FeedSummary(NamedTuple):
    """One open feed."""

    name: str
    path: Path
    timezone: str
    agencies: tuple[Agency, ...]
    modes: frozenset[str]
    stop_count: int
    route_count: int
    trip_count: int
    dates: tuple[datetime.date, datetime.date] | None  # the first and the last with service
    unread_files: tuple[str, ...]  # sentences that name the files which came with it and were not read


class RegionSummary:
    """All the open feeds. It never changes, so any thread may use it."""

    def __init__(self, region: Region) -> None:
        self._region = region
        #: Remembers its last answers, as a slider over times with no journey asks the same for each.
        self.idle_operators = lru_cache(8)(partial(_idle_operators, region))

    @cached_property
    def feeds(self) -> tuple[FeedSummary, ...]:
        """In the order in which they were opened."""
        return tuple(_summarise(self._region, feed) for feed in self._region.feeds)

    def lines(self) -> list[tuple[Route, Floats]]:
        """Each distinct line that a route runs, as rows of (lat, lon). It may read shapes.txt, which takes long."""
        return Shapes(self._region).lines()

    def path_key(self, leg: Leg) -> Hashable:
        """Equal for legs with the same `Planner.path`, such as the departures of one line, and quicker to find."""
        trips, shape = self._region.trips, -1
        if leg._calls:
            shape = trips.shape.item(trips.first_call.searchsorted(np.int32(leg._calls.start), "right") - 1)
        return leg.route, leg.stops, shape, leg.metres, leg.straight, leg._step_free

    def call_count(self, place: Place) -> int:
        """How many stop times the place's stops have."""
        return sum(self._calls_by_stop[stop] for stop in place.stops)

    def operators_by_size(self) -> list[str]:
        """The operators' names, from that with the most trips to that with the fewest."""
        region, trips = self._region, Counter[str]()
        for route, count in zip(region.routes, np.bincount(region.trips.route).tolist(), strict=False):
            trips[route.agency.name] += count
        names = dict.fromkeys(agency.name for feed in self.feeds for agency in feed.agencies if agency.name)
        return sorted(names, key=lambda name: -trips[name])

    @cached_property
    def times(self) -> tuple[int, int]:
        """The earliest departure and the latest arrival, as the feeds give them."""
        return int(self._region.calls.departure.min()), int(self._region.calls.arrival.max())

    @cached_property
    def dearest_edge(self) -> int | None:
        """The highest cost in a CSV of edges. GTFS feeds have none."""
        return None if self._region.edge_costs is None else int(self._region.edge_costs.max())

    @cached_property
    def _calls_by_stop(self) -> list[int]:
        counts: list[int] = np.bincount(self._region.calls.stop, minlength=len(self._region.stops)).tolist()
        return counts


def _summarise(region: Region, feed: Feed) -> FeedSummary:
    modes = frozenset(region.routes[route].mode for route in feed.routes)
    counts = len(feed.stops), len(feed.routes), len(feed.trips)
    dates = region.calendar.span([*feed.services.values()])
    return FeedSummary(feed.name, feed.path, feed.timezone, feed.agencies, modes, *counts, dates, feed.passed_over)


def _idle_operators(
    region: Region, place: Place, metres: float, date: datetime.date
) -> list[tuple[str, datetime.date | None]]:
    """The operators that serve a place on other dates only: the name of each, and the nearest such date.

    A point is served by the stops within so many metres.
    """
    stops = place.stops or np.flatnonzero(haversine(place.lat, place.lon, region.lat, region.lon) <= metres)
    trips = region.trips.first_call.searchsorted(np.flatnonzero(np.isin(region.calls.stop, stops)), "right") - 1
    services: dict[str, set[int]] = {}
    for route, service in np.unique([region.trips.route[trips], region.trips.service[trips]], axis=1).T.tolist():
        services.setdefault(region.routes[route].agency.name, set()).add(service)
    running = region.calendar.running(date)
    idle = {name: own for name, own in services.items() if not running[list(own)].any()}
    return [(name, region.calendar.nearest_run(own, date)) for name, own in idle.items()]
