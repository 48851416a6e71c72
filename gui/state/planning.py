"""The trip, its outcome, and which option the cards, the map and the plots all point at."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, TypeVar

from PySide6.QtCore import QObject, Signal

from farewise.engine import Front, Journey, Planner, Progress, Query
from farewise.engine.frontend import DayProfile, Engine, affords, folded, whole_date

from ..words.clock import Clock
from ..words.presenter import Presenter, presenter_for
from ..workers import Workers
from .outcome import Outcome, rebudget, solve
from .trip import Trip
from .updating import Update, find_update

_Result = TypeVar("_Result")


class IndexKey(NamedTuple):
    """What an index depends on."""

    planner: Planner
    date: datetime.date
    alpha: Fraction


class ProfileKey(NamedTuple):
    """What a day's profile is made from."""

    planner: Planner
    query: Query
    engine: Engine


class Planning(QObject):
    """Every change to the trip is answered at once. Until then `outcome` is the last one, and `lane` is busy."""

    planner_changed = Signal()  # then also `trip_changed` and `outcome_changed`
    live_changed = Signal()  # the outcome follows, with `is_updating` set
    trip_changed = Signal()
    outcome_changed = Signal()  # `journeys` and `selected` may have changed with it
    list_changed = Signal()  # what is listed below the front, or whether the folded options show
    ran_out = Signal(bool)  # there are no more departures to list; says whether later ones were wanted
    selection_changed = Signal()
    hover_changed = Signal()

    def __init__(self, parent: QObject, workers: Workers) -> None:
        super().__init__(parent)
        self.planner: Planner | None = None
        self.live: Planner | None = None  # the same with live data
        self.is_updating = False  # the outcome is changing for new live data, and the view should keep still
        self._solved_by: Planner | None = None  # the outcome
        self._keeps_choice = True  # at the next update, also where the user has only left the best journey chosen
        self.trip: Trip | None = None
        self.presenter = Presenter()
        self.outcome: Outcome | None = None
        self.problem = ""  # why a complete trip has no outcome
        self.journeys: tuple[Journey, ...] = ()  # the outcome's, and then `others`
        self.others: tuple[Journey, ...] = ()  # alternatives, and more departures
        self.notes: tuple[str, ...] = ()  # on tickets that change nothing here
        self.folded: frozenset[int] = frozenset()  # positions in `journeys`, which are listed only if `unfolded`
        self.unfolded = False
        self.selected = self.hovered = -1  # positions in `journeys`
        self.indexed: IndexKey | None = None  # what an index is ready for
        self.profiles: dict[ProfileKey | None, DayProfile] = {}  # at most one
        self.lane = workers.lane("answers")
        self.lane.stopped.connect(lambda: self._show(None, "The search was cancelled."))

    @property
    def current(self) -> Planner | None:
        """The planner to ask."""
        return self.live or self.planner

    @property
    def clock(self) -> Clock:
        """How the planner's times read."""
        return self.presenter.clock

    @property
    def journey(self) -> Journey | None:
        """The selected option."""
        return self.journeys[self.selected] if self.selected >= 0 else None

    @property
    def index_key(self) -> IndexKey | None:
        """The index that would answer the trip."""
        return IndexKey(self.planner, self.trip.date, self.trip.alpha) if self.planner and self.trip else None

    @property
    def profile_key(self) -> ProfileKey | None:
        """What the day's profile that would answer the trip depends on, or None if the trip is to have none.

        A profile is exact, and is for one rider. Live data would outdate it twice a minute, and with a via stop it
        would keep a core busy for minutes.
        """
        planner, trip = self.planner, self.trip
        if planner is None or trip is None or (query := trip.query) is None:
            return None
        has_none = self.live or trip.alpha != 1 or trip.party or trip.options.via
        return None if has_none else ProfileKey(planner, whole_date(query), self.engine)

    def start(self, planner: Planner, trip: Trip) -> None:
        """Plan with another planner, to which the trip's places must belong."""
        self.planner, self.trip, self.presenter = planner, trip, presenter_for(planner)
        self.live, self.outcome, self.problem, self.selected, self.hovered = None, None, "", -1, -1
        self._list((), ())
        self.planner_changed.emit()
        self._ask()
        self.outcome_changed.emit()

    def set_live(self, live: Planner | None, keeps_choice: bool = True) -> None:
        """Plan on other live data. The chosen journey stays so, but without `keeps_choice` only if it was picked."""
        if live is not self.live:
            self.live, self._keeps_choice = live, keeps_choice
            self.live_changed.emit()
            self._catch_up()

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
        if self.live is not None:  # the next update will use it, and will leave the choice alone
            return
        if self.planner is not None and self.trip is not None and self.trip.query is not None:
            self._submit(self.planner, self.trip, None)

    def select(self, position: int) -> None:
        """Choose one of `journeys`, and unfold it if need be."""
        if position != self.selected and 0 <= position < len(self.journeys):
            self.selected = position
            self.unfolded |= position in self.folded
            self.selection_changed.emit()

    def hover(self, position: int) -> None:
        """Point at one of `journeys`, or with -1 at none."""
        if position != self.hovered:
            self.hovered = position
            self.hover_changed.emit()

    def list_others(self, others: Sequence[Journey], notes: tuple[str, ...]) -> None:
        """Replace what is listed below the front. The selected journey stays listed, and selected."""
        if self.outcome is not None:
            chosen, listed = self.journey, {_identity(each): each for each in self.outcome.journeys}
            for each in (*others, *filter(None, [chosen])):
                listed.setdefault(_identity(each), each)
            self.selected = list(listed).index(_identity(chosen)) if chosen else -1
            self.hovered = self.hovered if self.hovered < len(self.outcome.journeys) else -1
            self._list(tuple(listed.values())[len(self.outcome.journeys) :], notes)
            self.list_changed.emit()

    def position_of(self, journey: Journey) -> int:
        """Where a listed journey is in `journeys`."""
        return [_identity(each) for each in self.journeys].index(_identity(journey))

    def toggle_folded(self) -> None:
        """List the folded options too, or hide them again. A choice among them then goes back to the answer."""
        self.unfolded = not self.unfolded
        if self.outcome is not None and self.selected in self.folded and not self.unfolded:
            self.selected = self.outcome.best
            self.selection_changed.emit()
        self.list_changed.emit()

    def _ask(self) -> None:
        planner, trip, last = self.current, self.trip, self.outcome
        assert planner is not None and trip is not None
        known = last if last and self._solved_by is planner and last.shares_front(trip) else None
        settled = known and rebudget(known, trip)
        if trip.query is None or settled:
            self.lane.cancel()
            self.trip_changed.emit()
            self._show(settled)
        else:
            self._submit(planner, trip, known.front if known else None)
            self.trip_changed.emit()

    @property
    def engine(self) -> Engine:
        """Left to itself, the planner would load a cached index and compile its kernels in the way of an answer."""
        return "auto" if self.indexed == self.index_key else "search"

    def _submit(self, planner: Planner, trip: Trip, front: Front | None) -> None:
        profile = self.profiles.get(self.profile_key)
        self._run(planner, partial(solve, planner, trip, front, profile, self.engine), self._show)

    def _catch_up(self) -> None:
        """Answer on the latest live data. A search that is under way ends first, or a slow one would never end."""
        planner, outcome = self.current, self.outcome
        if planner is not None and outcome is not None and planner is not self._solved_by and not self.lane.busy:
            self._run(planner, partial(find_update, planner, outcome.trip, self.journeys, self.engine), self._update)

    def _run(self, planner: Planner, work: Callable[[Progress], _Result], show: Callable[[_Result], None]) -> None:
        def done(result: _Result) -> None:
            self._solved_by = planner
            show(result)
            self._catch_up()

        failed = self.lane.explain(partial(self._show, None), "The search failed.")
        self.lane.submit("Finding journeys", work, done, failed=failed)

    def _update(self, update: Update) -> None:
        was_picked = self.outcome is not None and self.selected != self.outcome.best
        others, self.selected = update.relist(self.others, self.journey if self._keeps_choice or was_picked else None)
        self.outcome, self.hovered, self._keeps_choice = update.outcome, -1, True
        self._list(others, self.notes)
        self.is_updating = True
        try:
            self.outcome_changed.emit()
        finally:
            self.is_updating = False

    def _show(self, outcome: Outcome | None, problem: str = "") -> None:
        last, self.outcome, self.problem = self.outcome, outcome, problem
        refreshed = last and outcome and last.trip == outcome.trip and len(last.journeys) == len(outcome.journeys)
        if not (last and refreshed and self.selected != last.best):  # a refresh leaves the user's choice alone
            self.selected, self.hovered = outcome.best if outcome else -1, -1
        if last and outcome and (refreshed or outcome.has_answer_of(last)):  # or they would blink during a drag
            kept = (each for each in self.others if refreshed or affords(outcome.trip.budget, each.fare))
            self._list(tuple(kept), self.notes)
        else:
            self.unfolded &= bool(last and outcome and last.front is outcome.front)
            self._list((), ())
        self.outcome_changed.emit()

    def _list(self, others: tuple[Journey, ...], notes: tuple[str, ...]) -> None:
        outcome, self.others, self.notes = self.outcome, others, notes
        self.journeys, self.folded = (*outcome.journeys, *others) if outcome else (), frozenset()
        if outcome is not None and (query := outcome.trip.query) is not None:
            in_sight = {outcome.best, outcome.within_budget, -1 if self.unfolded else self.selected}
            self.folded = folded(query, outcome.journeys, others) - in_sight


def _identity(journey: Journey) -> object:
    """The same journey may be found again with another reason."""
    return journey.departure, journey.arrival, journey.fare, journey.changes, journey.metres
