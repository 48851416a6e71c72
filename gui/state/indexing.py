"""Keeps an index ready for the trip's date and α. The search answers meanwhile."""

import math
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from farewise.engine import IndexInfo, LimitError, Options, Progress
from farewise.engine.frontend import BuildCost, cost_of_index

from ..words import format
from ..workers import Fault, Workers
from .messages import BannerMessage, Messages
from .planning import IndexKey, Planning
from .trip import Trip

# Long enough for the answer to be drawn, and for someone stepping through dates to move on.
_DELAY = 0.4
_TOO_LARGE = "These timetables are too large to prepare in advance."
_SAME = "You get the same answers, since each trip is searched."


class Indexing(QObject):
    """Builds or loads the index after an answer has been shown, so that it never delays one."""

    changed = Signal()  # `info` was set or cleared, or a build was stopped

    def __init__(self, parent: QObject, workers: Workers, messages: Messages, planning: Planning) -> None:
        super().__init__(parent)
        self._messages, self._planning = messages, planning
        self._wanted: IndexKey | None = None
        self._has_declined = False  # for the present planner
        self.automatic = True
        self.problem = ""  # why the last build failed, in the engine's words
        self.info: IndexInfo | None = None  # of the index for the present planner, date and α
        self.lane = workers.lane("index")
        self.lane.stopped.connect(self.changed)
        planning.planner_changed.connect(self._start_afresh)
        planning.trip_changed.connect(self._drop_if_unwanted)
        planning.outcome_changed.connect(self._follow)

    @property
    def given_up(self) -> bool:
        """Whether the build for the present trip was declined, was cancelled or has failed."""
        return self._wanted is not None and self.info is None and not self.lane.busy

    def build(self, delay: float = 0, *, is_asked_for: bool = True) -> None:
        """Build or load the index now, even after a build was stopped. Unasked, only if that takes little."""
        self._wanted = wanted = self._planning.index_key
        if wanted is not None:
            self.problem = ""
            self._messages.dismiss("index")
            work = partial(_prepare, wanted, self._planning.trip, is_asked_for)
            self.lane.submit("Building the index", work, self._built, failed=self._failed, delay=delay)

    def _start_afresh(self) -> None:
        self._has_declined = False

    def _drop_if_unwanted(self) -> None:
        if self._wanted is not None and self._wanted != self._planning.index_key:
            self._wanted = self.info = self._planning.indexed = None
            self.lane.cancel()
            self._messages.dismiss("index")
            self.changed.emit()

    def _follow(self) -> None:
        outcome = self._planning.outcome
        if self.automatic and self._wanted is None and outcome is not None and outcome.has_service:
            self.build(_DELAY, is_asked_for=False)

    def _built(self, info: IndexInfo | BuildCost) -> None:
        if isinstance(info, BuildCost):
            self._decline(info)
            return
        self.info, self._planning.indexed = info, self._wanted
        self._messages.post("index", BannerMessage(info.warning, "warning"))
        self.changed.emit()
        outcome = self._planning.outcome
        if outcome is not None and outcome.answered_by != "index":
            self._planning.refresh()

    def _decline(self, cost: BuildCost) -> None:
        if cost.should_fit:
            minutes, gigabytes = format.count(max(round(cost.seconds / 60), 1), "minute"), math.ceil(cost.bytes / 1e9)
            takes = f"would take about {minutes} and up to {gigabytes} GB of memory"
            self.problem = f"Building the index {takes}, so it was not begun unasked."
            text = f"Preparing this day {takes}. You get the same answers either way, but some come sooner."
            message = BannerMessage(text, "info", "Prepare this day", self.build)
        else:
            self.problem = "The index would be too large, so it was not built."
            message = BannerMessage(f"{_TOO_LARGE} {_SAME}", "info")
        if not self._has_declined:  # once is enough, whatever the date
            self._has_declined = True
            self._messages.post("index", message)
        self.changed.emit()

    def _failed(self, fault: Fault) -> None:
        self.problem = fault.text
        cause = _TOO_LARGE if isinstance(fault.error, LimitError) else fault.text
        self._messages.post("index", BannerMessage(f"{cause} {_SAME}", "error" if fault.is_bug else "info"))
        self.changed.emit()


def _prepare(key: IndexKey, trip: Trip | None, is_asked_for: bool, progress: Progress) -> IndexInfo | BuildCost:
    """Build the index and ask it once, so that no answer waits for its kernels. Unasked, give a large cost instead."""
    if not is_asked_for and not (cost := cost_of_index(key.planner, key.date, key.alpha, progress)).is_small:
        return cost
    info = key.planner.build_index(key.date, alpha=key.alpha, progress=progress)
    if query := trip and replace(trip, kind="depart", options=Options()).query:
        progress.report("Trying the index")
        key.planner.front(query, alpha=key.alpha, progress=progress)
        if key.alpha == 1:
            key.planner.through_the_day(query, progress=progress)
    return info
