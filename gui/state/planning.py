"""The trip, its outcome, and which option the cards, the map and the plots all point at."""

import datetime
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from farewise.engine import Front, Journey, Planner, Progress

from ..words.clock import Clock
from ..words.format import clock_seconds
from ..words.presenter import Presenter, presenter_for
from ..workers import Workers
from .outcome import Outcome, rebudget, solve
from .trip import Trip


class IndexKey(NamedTuple):
    """What an index depends on."""

    planner: Planner
    date: datetime.date
    alpha: Fraction


class Planning(QObject):
    """Every change to the trip is answered at once. Until then `outcome` is the last one, and `lane` is busy."""

    planner_changed = Signal()  # then also `trip_changed` and `outcome_changed`
    trip_changed = Signal()
    outcome_changed = Signal()  # `selected` may have changed with it
    selection_changed = Signal()
    hover_changed = Signal()

    def __init__(self, parent: QObject, workers: Workers) -> None:
        super().__init__(parent)
        self.planner: Planner | None = None
        self.trip: Trip | None = None
        self.presenter = Presenter()
        self.outcome: Outcome | None = None
        self.problem = ""  # why a complete trip has no outcome
        self.selected = self.hovered = -1
        self.indexed: IndexKey | None = None  # what an index is ready for
        self.lane = workers.lane("answers")
        self.lane.stopped.connect(lambda: self._show(None, "The search was cancelled."))
        self._stepping = workers.lane("steps")

    @property
    def clock(self) -> Clock:
        """How the planner's times read."""
        return self.presenter.clock

    @property
    def journey(self) -> Journey | None:
        """The selected option."""
        return self.outcome.journeys[self.selected] if self.outcome and self.selected >= 0 else None

    @property
    def index_key(self) -> IndexKey | None:
        """The index that would answer the trip."""
        return IndexKey(self.planner, self.trip.date, self.trip.alpha) if self.planner and self.trip else None

    def start(self, planner: Planner, trip: Trip) -> None:
        """Plan with another planner, to which the trip's places must belong."""
        self.planner, self.trip, self.presenter = planner, trip, presenter_for(planner)
        self.outcome, self.problem, self.selected, self.hovered = None, "", -1, -1
        self.planner_changed.emit()
        self._ask()
        self.outcome_changed.emit()

    def change(self, **values: Any) -> None:
        """Change some fields of the trip."""
        if self.trip is not None:
            self.set_trip(replace(self.trip, **values))

    def set_trip(self, trip: Trip) -> None:
        """Plan this trip."""
        if trip != self.trip:
            self.trip = trip
            self._ask()

    def set_budget(self, budget: int | None) -> None:
        """Setting a budget asks what it buys, and so ends "cheapest"."""
        self.change(budget=budget, cheapest=False)

    def swap(self) -> None:
        """Plan the way back."""
        if self.trip is not None:
            self.change(origin=self.trip.destination, destination=self.trip.origin)

    def refresh(self) -> None:
        """Answer the same trip afresh, as when the index has become ready."""
        if self.planner is not None and self.trip is not None and self.trip.query is not None:
            self._submit(self.planner, self.trip, None)

    def select(self, position: int) -> None:
        """Choose one of the outcome's journeys."""
        if self.outcome and position != self.selected and 0 <= position < len(self.outcome.journeys):
            self.selected = position
            self.selection_changed.emit()

    def hover(self, position: int) -> None:
        """Point at one of the outcome's journeys, or with -1 at none."""
        if position != self.hovered:
            self.hovered = position
            self.hover_changed.emit()

    def step(self, later: bool) -> None:
        """Move the time so that the journey after the selected one, or before it, becomes the answer."""
        if self.planner is not None and self.trip is not None and self.trip.query is not None:
            work = partial(_stepped, self.planner, self.trip, self.journey, later)
            self._stepping.submit("Finding the next journey", work, self.set_trip)

    def _ask(self) -> None:
        planner, trip, last = self.planner, self.trip, self.outcome
        assert planner is not None and trip is not None
        self._stepping.cancel()
        known = last if last and last.shares_front(trip) else None
        settled = known and rebudget(known, trip)
        if trip.query is None or settled:
            self.lane.cancel()
            self.trip_changed.emit()
            self._show(settled)
        else:
            self._submit(planner, trip, known.front if known else None)
            self.trip_changed.emit()

    def _submit(self, planner: Planner, trip: Trip, front: Front | None) -> None:
        # Left to itself, the planner would load a cached index and compile its kernels in the way of an answer.
        work = partial(solve, planner, trip, front, "auto" if self.indexed == self.index_key else "search")
        failed = self.lane.explain(partial(self._show, None), "The search failed.")
        self.lane.submit("Finding journeys", work, self._show, failed=failed)

    def _show(self, outcome: Outcome | None, problem: str = "") -> None:
        last, self.outcome, self.problem = self.outcome, outcome, problem
        refreshed = last and outcome and last.trip == outcome.trip and len(last.journeys) == len(outcome.journeys)
        if not (last and refreshed and self.selected != last.best):  # a refresh leaves the user's choice alone
            self.selected, self.hovered = outcome.best if outcome else -1, -1
        self.outcome_changed.emit()


def _stepped(planner: Planner, trip: Trip, journey: Journey | None, later: bool, progress: Progress) -> Trip:
    clock = presenter_for(planner).clock
    page, unit = clock.page if later else -clock.page, clock.unit
    if journey is None or not journey.rides or trip.kind == "within":
        return trip.shifted(page, clock)
    if later:
        beyond = replace(trip, kind="depart", depart=clock_seconds(journey.departure, trip.date) // unit * unit)
    else:
        beyond = replace(trip, kind="arrive", arrive=-(-clock_seconds(journey.arrival, trip.date) // unit) * unit)
    beyond = beyond.shifted(unit if later else -unit, clock)
    if beyond.kind == trip.kind:
        return beyond
    # The next journey in this direction is the answer to the opposite query.
    assert beyond.query is not None
    found = planner.plan(beyond.query, engine="search", progress=progress).journey
    if found is None:
        return trip.shifted(page, clock)
    if later:
        return trip.shifted(-(-clock_seconds(found.arrival, trip.date) // unit) * unit - trip.arrive, clock)
    return trip.shifted(clock_seconds(found.departure, trip.date) // unit * unit - trip.depart, clock)
