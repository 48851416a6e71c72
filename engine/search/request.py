"""A query in the timetable's own terms, and a journey found for it."""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Ints
from ..fares import Price, Ride
from ..graph.goals import EARLIEST, LATEST
from ..kernel import Records
from ..network.timetable import Timetable

NO_LIMIT = INFINITY - 1
NO_SLOT_FLAGS: Ints = np.zeros(0, np.int32)


class Request(NamedTuple):
    """The best journey by `goal` that leaves at or after `start`, arrives by `end` and costs at most `budget`."""

    goal: int
    origin: Records  # ACCESS: the ports within a walk
    destination: Records
    start: int
    end: int
    budget: int = NO_LIMIT
    last_departure: int = NO_LIMIT  # a journey leaves by this time too. Not for the goal LATEST, except in `exactly`
    longest: int = INFINITY  # only for a shortest duration: the most seconds that it may take
    min_cost: int = 0  # a known lower bound on real fares, but not on relaxed ones. A front ends once it gets there
    # The rider's options.
    slot_flags: Ints = NO_SLOT_FLAGS  # by slot: AVOID_TRIP, AVOID_STOP and VIA_STOP
    needs_via: bool = False
    most_vehicles: int = INFINITY
    spare_time: int = 0
    step_free: bool = False
    longest_walk: int = INFINITY  # of a change, in metres

    def within(self, itinerary: "Itinerary") -> "Request":
        """The journeys that leave no sooner than an itinerary and arrive no later, at its cost."""
        cost = itinerary.cost
        return self._replace(start=itinerary.departure, end=itinerary.arrival, budget=cost, min_cost=cost)

    def exactly(self, itinerary: "Itinerary") -> "Request":
        """Those of the journeys `within` an itinerary that leave just when it does."""
        return self.within(itinerary)._replace(last_departure=itinerary.departure)

    def as_good_as(self, other: "Itinerary", margin: int = 0) -> "Request":
        """The journeys that are at most `margin` worse in time than another, so -1 leaves the strictly better ones.

        That limits the arrival for the goal EARLIEST, and the departure for LATEST. It is not for SHORTEST.
        """
        if self.goal == EARLIEST:
            return self._replace(end=min(self.end, other.arrival + margin))
        return self._replace(start=max(self.start, other.departure - margin))


class RideCalls(NamedTuple):
    """A ride as the rows of `Region.calls` where it begins and ends. Its times are theirs plus `shift`."""

    first_call: int
    last_call: int
    shift: int
    is_seated: bool = False  # it begins by staying on board
    spare: int | None = None  # the seconds in hand at the change before it

    def trip(self, timetable: Timetable) -> int:
        """The position of the ride's trip in `Region.trips`."""
        return timetable.network.trip_of_call.item(self.first_call)

    def as_ride(self, timetable: Timetable) -> Ride:
        """The ride in the form that the tariff prices."""
        region, start = timetable.network.region, timetable.epoch + self.shift
        times = start + region.calls.departure.item(self.first_call), start + region.calls.arrival.item(self.last_call)
        stops = region.calls.stop[self.first_call : self.last_call + 1].tolist()
        return Ride(region.trips.route.item(self.trip(timetable)), stops, *times, self.is_seated)


class Itinerary(NamedTuple):
    """A journey in the timetable's terms. Until the exact search has broken its ties, it has only times and a cost."""

    departure: int
    arrival: int
    cost: int
    tie_break: tuple[int, ...] = ()  # less is better: vehicles, metres, awkwardness and tightness, as in EXACT_LABEL
    rides: tuple[RideCalls, ...] = ()
    price: Price | None = None  # if the rides have been priced already

    def priced(self, timetable: Timetable) -> Price:
        """What the rides really cost."""
        return self.price or timetable.network.price([span.as_ride(timetable) for span in self.rides], self.cost)

    def time(self, goal: int) -> int:
        """The time that a goal minimises: the arrival, the negated departure or the duration."""
        if goal == EARLIEST:
            return self.arrival
        return -self.departure if goal == LATEST else self.arrival - self.departure

    def time_and_cost(self, goal: int) -> tuple[int, int]:
        """Its point on a front."""
        return self.time(goal), self.cost

    def rank(self, goal: int) -> tuple[int, ...]:
        """Smaller is better: time, fare, duration, the tie-break, and last the earlier of two equals."""
        return self.time(goal), self.cost, self.arrival - self.departure, *self.tie_break, self.departure


def pareto(itineraries: list[Itinerary], goal: int) -> list[Itinerary]:
    """The itineraries that no other beats in both time and cost, from the best in time to the cheapest."""
    front: list[Itinerary] = []
    for itinerary in sorted(itineraries, key=lambda each: each.rank(goal)):
        if not front or itinerary.cost < front[-1].cost:
            front.append(itinerary)
    return front
