"""What can be reached, while the trip has an origin but no destination."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from farewise.engine import Place, Planner, Progress, Query

from ..workers import Workers
from .planning import Planning
from .trip import Trip

_LANDMARKS = 12


@dataclass(frozen=True, eq=False)
class Reached:
    """What is reached from a trip's origin, within its budget and its `reach`."""

    trip: Trip
    query: Query  # from the origin to itself, for `Planner.reach_area`
    places: int  # how many are reached
    landmarks: list[tuple[Place, int]]  # the busiest of them with their travel times, the farthest first


class Reach(QObject):
    """Follows the trip."""

    changed = Signal()

    def __init__(self, parent: QObject, workers: Workers, planning: Planning) -> None:
        super().__init__(parent)
        self._planning = planning
        self.reached: Reached | None = None
        self._lane = workers.lane("reach")
        planning.planner_changed.connect(lambda: self._show(None))
        planning.trip_changed.connect(self._follow)
        planning.live_changed.connect(self._follow)

    def _follow(self) -> None:
        planner, trip = self._planning.current, self._planning.trip
        if planner and trip and trip.wants_reach:
            dragging = self.reached is not None and self.reached.trip.origin == trip.origin
            work = partial(_explore, planner, trip)
            self._lane.submit("Finding what can be reached", work, self._show, queue=dragging)
        else:
            self._lane.cancel()
            self._show(None)

    def _show(self, reached: Reached | None) -> None:
        if reached is not self.reached:
            self.reached = reached
            self.changed.emit()


def _explore(planner: Planner, trip: Trip, progress: Progress) -> Reached:
    assert trip.origin is not None
    depart = max(trip.arrive - trip.reach, 0) if trip.kind == "arrive" else trip.depart
    query = Query(trip.origin, trip.origin, trip.date, depart, None, trip.budget, trip.options, trip.end_walk)
    reach = partial(planner.reach, trip.origin, trip.date, depart, budget=trip.budget, options=trip.options)
    seconds = reach(within=trip.reach, end_walk=query.end_walk, progress=progress)
    times = {int(stop): int(seconds[stop]) for stop in np.flatnonzero(seconds >= 0)}
    busiest_first = planner.places.search("", len(planner.places.all))
    reached = [place for place in busiest_first if place != trip.origin and not times.keys().isdisjoint(place.stops)]
    landmarks = [(place, min(times[stop] for stop in place.stops if stop in times)) for place in reached[:_LANDMARKS]]
    return Reached(trip, query, len(reached), sorted(landmarks, key=lambda pair: -pair[1]))
