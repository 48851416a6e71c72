"""The next departures from one place, at the trip's date and time."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from farewise.engine import Leg, Place, Query

from ..workers import Workers
from .planning import Planning
from .trip import find_saved

_COUNT = 40


class Departures(QObject):
    """Follows the time control and the options for as long as it has a place."""

    opened = Signal()
    changed = Signal()

    def __init__(self, parent: QObject, workers: Workers, planning: Planning) -> None:
        super().__init__(parent)
        self._planning = planning
        self._asked: Query | None = None
        self.place: Place | None = None
        self.query: Query | None = None  # that `rides` answer
        self.rides: tuple[Leg, ...] = ()
        self._lane = workers.lane("departures")
        planning.planner_changed.connect(self._carry_over)
        planning.trip_changed.connect(self._follow)
        planning.live_changed.connect(self._ask_again)

    def open(self, place: Place) -> None:
        """Show the board of a stop, or of the stops within a walk of any other place."""
        self._reset(place)
        self._follow()
        self.opened.emit()

    def close(self) -> None:
        """Stop following."""
        self._reset(None)

    def _reset(self, place: Place | None) -> None:
        self._lane.cancel()
        self.place, self._asked = place, None
        self._show(None, ())

    def _carry_over(self) -> None:
        if self.place is not None and (planner := self._planning.planner) is not None:
            self._reset(find_saved(planner, self.place.key) if self.place.stops else self.place)

    def _ask_again(self) -> None:
        self._asked = None
        self._follow()

    def _follow(self) -> None:
        planner, trip, place = self._planning.current, self._planning.trip, self.place
        if planner is None or trip is None or place is None:
            return
        time, options = trip.arrive if trip.kind == "arrive" else trip.depart, replace(trip.options, via=None)
        query = Query(place, place, trip.date, time, options=options, end_walk=trip.end_walk)
        if query != self._asked:
            self._asked = query
            self._lane.submit(
                "Listing the departures",
                lambda progress: planner.departure_board(query, _COUNT, progress=progress),
                lambda rides: self._show(query, rides),
                queue=True,
            )

    def _show(self, query: Query | None, rides: tuple[Leg, ...]) -> None:
        self.query, self.rides = query, rides
        self.changed.emit()
