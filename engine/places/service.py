"""Who serves each stop, and how often."""

from collections.abc import Iterable

import numpy as np

from ..gtfs.model import MODES, Region, Route


class Service:
    """The routes and the number of calls at each stop, over all the days of the feeds."""

    def __init__(self, region: Region) -> None:
        self._routes = region.routes
        calls_of_trip = np.diff(region.trips.first_call)
        width = max(1, len(region.routes))
        pairs = np.sort(region.calls.stop.astype(np.int64) * width + np.repeat(region.trips.route, calls_of_trip))
        stop, self._route = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], width)
        self._first = np.searchsorted(stop, np.arange(len(region.stops) + 1))

        frequencies = region.frequencies
        runs = np.ceil((frequencies.end - frequencies.start) / frequencies.headway)
        runs_of_trip = np.maximum(1, np.bincount(frequencies.trip, runs, len(calls_of_trip)))
        calls = np.bincount(region.calls.stop, np.repeat(runs_of_trip, calls_of_trip), len(region.stops))
        self._calls: list[int] = calls.astype(np.int64).tolist()

    def calls(self, stops: Iterable[int]) -> int:
        """How many vehicles call at these stops."""
        return sum(self._calls[stop] for stop in stops)

    def modes_and_operators(self, stops: Iterable[int]) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The modes that call at these stops, and the names of their operators."""
        routes: list[Route] = [
            self._routes[route]
            for stop in stops
            for route in self._route[self._first[stop] : self._first[stop + 1]].tolist()
        ]
        modes = sorted({route.mode for route in routes}, key=MODES.index)
        return tuple(modes), tuple(sorted({route.agency.name for route in routes if route.agency.name}))
