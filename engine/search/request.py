"""A query in the timetable's own terms, and a journey found for it."""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Ints
from ..graph.goals import EARLIEST, LATEST
from ..kernel import Records

#: A goal besides those of a query: keep every journey that no other dominates.
FRONT = -1

NO_MARKS: Ints = np.zeros(0, np.int32)


class Request(NamedTuple):
    """The best journey by `goal` that leaves at or after `start`, arrives by `end` and costs at most `budget`."""

    goal: int
    origin: Records  # ACCESS
    destination: Records
    start: int
    end: int
    budget: int = INFINITY - 1
    marks: Ints = NO_MARKS  # what the options say about each hop
    needs_via: bool = False
    most_vehicles: int = INFINITY  # the rider's own limit
    longest: int = INFINITY  # in duration
    step_free: bool = False  # use only the changes that a wheelchair can make
    # The rest say how one scan is to look for it.
    relaxed: bool = False  # as if tickets had no time limits
    is_profile: bool = False  # try every departure, and prefer the later. Otherwise the departures found are INFINITY
    tidy_within: int | None = None  # break ties by vehicles and metres, among journeys of at most so many vehicles

    def within(self, outline: "Itinerary") -> "Request":
        """The journeys that keep to an outline's times and cost, the last to leave being best."""
        return self._replace(goal=LATEST, start=outline.departure, end=outline.arrival, budget=outline.cost)


class Itinerary(NamedTuple):
    """A journey as the positions of the first and the last connection of each ride. An *outline* has no rides."""

    departure: int
    arrival: int
    cost: int
    vehicles: int = 0
    metres: int = 0
    rides: tuple[tuple[int, int], ...] = ()

    def time(self, goal: int) -> int:
        """What the goal wants to be small."""
        if goal == EARLIEST:
            return self.arrival
        return -self.departure if goal == LATEST else self.arrival - self.departure

    def rank(self, goal: int) -> tuple[int, ...]:
        """Smaller is better: time, fare, duration, vehicles, metres, and last the earlier of two equals."""
        return self.time(goal), self.cost, self.arrival - self.departure, self.vehicles, self.metres, self.departure


def pareto(itineraries: list[Itinerary], goal: int) -> list[Itinerary]:
    """Those that no other beats in both time and cost, from the best in time to the cheapest."""
    front: list[Itinerary] = []
    for itinerary in sorted(itineraries, key=lambda each: each.rank(goal)):
        if not front or itinerary.cost < front[-1].cost:
            front.append(itinerary)
    return front
