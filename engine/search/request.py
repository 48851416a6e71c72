"""A query in the timetable's own terms, and a journey found for it."""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Ints
from ..fares import Price, Ride
from ..graph.goals import EARLIEST, LATEST
from ..kernel import Records
from ..network.timetable import Timetable
from .least_fares import NO_LEAST_FARES, LeastFares

NO_MARKS: Ints = np.zeros(0, np.int32)


class Request(NamedTuple):
    """The best journey by `goal` that leaves at or after `start`, arrives by `end` and costs at most `budget`."""

    goal: int
    origin: Records  # ACCESS
    destination: Records
    start: int
    end: int
    budget: int = INFINITY - 1
    last_departure: int = INFINITY - 1  # not for a latest departure
    longest: int = INFINITY  # only for a shortest duration
    floor: int = 0  # it is known that no journey is cheaper
    least: LeastFares = NO_LEAST_FARES  # the index's, aimed at the destination
    # The rider's options.
    marks: Ints = NO_MARKS  # by slot
    needs_via: bool = False
    most_vehicles: int = INFINITY
    spare_time: int = 0
    step_free: bool = False
    longest_walk: int = INFINITY  # of a change, in metres

    def within(self, outline: "Itinerary") -> "Request":
        """The journeys that keep to an outline's times and cost, the last to leave being best."""
        return self._replace(
            goal=LATEST, start=outline.departure, end=outline.arrival, budget=outline.cost, floor=outline.cost
        )

    def exactly(self, outline: "Itinerary", least: LeastFares = NO_LEAST_FARES) -> "Request":
        """An outline's *own* request: those of these journeys that leave just when it does."""
        return self.within(outline)._replace(last_departure=outline.departure, least=least)

    def as_good_as(self, other: "Itinerary", margin: int = 0) -> "Request":
        """For an earliest arrival or a latest departure: the journeys that lose at most `margin` on another."""
        if self.goal == EARLIEST:
            return self._replace(end=min(self.end, other.arrival + margin))
        return self._replace(start=max(self.start, other.departure - margin))


class Span(NamedTuple):
    """A ride as the rows of `Region.calls` where it begins and ends. Its times are theirs plus `shift`."""

    first_call: int
    last_call: int
    shift: int
    is_seated: bool = False  # it begins by staying on board
    spare: int | None = None  # the seconds in hand at the change before it

    def trip(self, timetable: Timetable) -> int:
        """Its position in `Region.trips`."""
        return timetable.network.trip_of_call.item(self.first_call)

    def as_ride(self, timetable: Timetable) -> Ride:
        """What the tariff prices."""
        region, start = timetable.network.region, timetable.epoch + self.shift
        times = start + region.calls.departure.item(self.first_call), start + region.calls.arrival.item(self.last_call)
        stops = region.calls.stop[self.first_call : self.last_call + 1].tolist()
        return Ride(region.trips.route.item(self.trip(timetable)), stops, *times, self.is_seated)


class Itinerary(NamedTuple):
    """A journey as the search and the index find it. An *outline* is one with only its times and cost."""

    departure: int
    arrival: int
    cost: int
    tidiness: tuple[int, ...] = ()  # less is better: vehicles, metres, awkwardness and tightness
    rides: tuple[Span, ...] = ()
    price: Price | None = None  # if it is known already

    def priced(self, timetable: Timetable) -> Price:
        """What its rides really cost."""
        return self.price or timetable.network.price([span.as_ride(timetable) for span in self.rides], self.cost)

    def time(self, goal: int) -> int:
        """What the goal wants to be small."""
        if goal == EARLIEST:
            return self.arrival
        return -self.departure if goal == LATEST else self.arrival - self.departure

    def rank(self, goal: int) -> tuple[int, ...]:
        """Smaller is better: time, fare, duration, tidiness, and last the earlier of two equals."""
        return self.time(goal), self.cost, self.arrival - self.departure, *self.tidiness, self.departure


def pareto(itineraries: list[Itinerary], goal: int) -> list[Itinerary]:
    """Those that no other beats in both time and cost, from the best in time to the cheapest."""
    front: list[Itinerary] = []
    for itinerary in sorted(itineraries, key=lambda each: each.rank(goal)):
        if not front or itinerary.cost < front[-1].cost:
            front.append(itinerary)
    return front
