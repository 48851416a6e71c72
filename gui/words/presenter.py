"""The one place where the window tells a timetable from the paper's plain graph. The rest of it asks a `Presenter`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, get_args

from farewise.engine import Leg, Planner, Route
from farewise.engine.frontend import FeedSummary, edge_cost

from . import format
from .clock import Clock, GraphClock

#: The parts of the window that a network may have no use for.
Feature = Literal["dates", "walking", "fares", "more feeds", "geography"]


class Presenter:
    """A timetable's: how its times read, what is said about it, and which parts of the window apply to it."""

    clock = Clock()
    features: tuple[Feature, ...] = get_args(Feature)
    own_costs = "Real fares"  # as opposed to the paper's costs A and B

    def badge(self, leg: Leg) -> Route | None:
        """The line whose badge stands for a ride. A walk has none."""
        return leg.route

    def ride_extent(self, leg: Leg) -> str:
        """How long a ride is."""
        return f"{format.count(len(leg.stops) - 1, 'stop')} · {self.clock.span(leg.departure, leg.arrival)}"

    def facts(self, feed: FeedSummary) -> Iterator[tuple[str, str]]:
        """What a feed holds, as headings and texts."""
        sizes = ((feed.stop_count, "stop"), (feed.route_count, "line"), (feed.trip_count, "trip"))
        yield "Operators", ", ".join(agency.name for agency in feed.agencies)
        yield "Contents", ", ".join(format.count(count, noun) for count, noun in sizes)
        yield "Runs", " to ".join(format.day(date, year=True) for date in feed.dates) if feed.dates else "On no date"
        yield "Time zone", feed.timezone


class _GraphPresenter(Presenter):
    features, own_costs = (), "The file’s costs"

    def __init__(self, planner: Planner) -> None:
        self._planner, self.clock = planner, GraphClock(*planner.summary.times)

    def badge(self, leg: Leg) -> Route | None:
        return leg.route and replace(leg.route, short_name=f"{leg.origin.name} → {leg.destination.name}")

    def ride_extent(self, leg: Leg) -> str:
        return f"takes {self.clock.span(leg.departure, leg.arrival)} · costs {edge_cost(self._planner, leg):,}"

    def facts(self, feed: FeedSummary) -> Iterator[tuple[str, str]]:
        yield "Contents", f"{feed.stop_count:,} vertices, {format.count(feed.trip_count, 'edge')}"


def presenter_for(planner: Planner) -> Presenter:
    """The presenter that suits a planner's network."""
    return _GraphPresenter(planner) if planner.is_graph else Presenter()
