"""A query in the timetable's own terms, and a journey found for it."""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Ints
from ..graph.goals import EARLIEST, LATEST
from ..kernel import Records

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
    most_vehicles: int | None = None
    longest: int = INFINITY
    relaxed: bool = False  # as if tickets had no time limits


class Itinerary(NamedTuple):
    """A journey as the positions of the first and the last connection of each ride."""

    departure: int
    arrival: int
    cost: int
    effort: int = 0
    rides: tuple[tuple[int, int], ...] = ()

    def time(self, goal: int) -> int:
        """What the goal wants to be small."""
        if goal == EARLIEST:
            return self.arrival
        return -self.departure if goal == LATEST else self.arrival - self.departure

    def rank(self, goal: int) -> tuple[int, ...]:
        """Smaller is better: time, fare, duration, effort, and last the earlier of two equals."""
        return self.time(goal), self.cost, self.arrival - self.departure, self.effort, self.departure


def pareto(itineraries: list[Itinerary], goal: int) -> list[Itinerary]:
    """Those that no other beats in both time and cost, from the best in time to the cheapest."""
    front: list[Itinerary] = []
    for itinerary in sorted(itineraries, key=lambda each: each.rank(goal)):
        if not front or itinerary.cost < front[-1].cost:
            front.append(itinerary)
    return front
