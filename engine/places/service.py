"""Who serves each stop, and how often."""

import re
from collections.abc import Iterable

import numpy as np

from ..gtfs.model import MODES, Region, Route

_MOST_LINES, _LONGEST_LINE_NAME = 8, 12


def _line_name(route: Route) -> str:
    """A name such as "Antioch - Millbrae" is too long for a list of lines."""
    name = route.short_name or route.long_name
    return name if len(name) <= _LONGEST_LINE_NAME else ""


def _in_counting_order(name: str) -> list[str]:
    return [part.zfill(_LONGEST_LINE_NAME) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]


class Service:
    """The routes and the number of calls at each stop, over all the days of the feeds."""

    def __init__(self, region: Region) -> None:
        self._routes = region.routes
        calls_of_trip = np.diff(region.trips.first_call)
        width = max(1, len(region.routes))
        pairs = np.sort(region.calls.stop.astype(np.int64) * width + np.repeat(region.trips.route, calls_of_trip))
        stop, route = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], width)
        self._route: list[int] = route.tolist()
        self._first: list[int] = np.searchsorted(stop, np.arange(len(region.stops) + 1)).tolist()
        self._summaries: dict[frozenset[int], str] = {}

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
        routes = [self._routes[route] for route in self._routes_at(stops)]
        modes = sorted({route.mode for route in routes}, key=MODES.index)
        return tuple(modes), tuple(sorted({route.agency.name for route in routes if route.agency.name}))

    def line_names(self, stops: Iterable[int]) -> list[str]:
        """The short names of the lines that call at these stops."""
        return sorted({_line_name(self._routes[route]) for route in self._routes_at(stops)} - {""})

    def summary(self, stops: Iterable[int]) -> str:
        """The modes and lines that call at these stops, such as "Tram 2, 14 · Bus 60"."""
        routes = self._routes_at(stops)
        if routes not in self._summaries:
            self._summaries[routes] = " · ".join(self._by_mode([self._routes[route] for route in routes]))
        return self._summaries[routes]

    def _routes_at(self, stops: Iterable[int]) -> frozenset[int]:
        return frozenset(route for stop in stops for route in self._route[self._first[stop] : self._first[stop + 1]])

    @staticmethod
    def _by_mode(routes: list[Route]) -> Iterable[str]:
        for mode in sorted({route.mode for route in routes}, key=lambda mode: (mode == "bus", MODES.index(mode))):
            names = sorted({_line_name(each) for each in routes if each.mode == mode} - {""}, key=_in_counting_order)
            shown = names if len(names) <= _MOST_LINES else names[: _MOST_LINES - 2]
            more = f" and {len(names) - len(shown)} more" if shown != names else ""
            yield f"{mode.capitalize()} {', '.join(shown)}{more}".strip()
