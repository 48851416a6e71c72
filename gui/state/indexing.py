"""Keeps an index ready for the trip's date and α. The search answers meanwhile."""

import datetime
from fractions import Fraction
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from farewise.engine import IndexInfo, Planner

from ..workers import Fault, Workers
from .messages import Message, Messages
from .planning import Planning

# Long enough for the answer to be drawn, and for someone stepping through dates to move on.
_DELAY = 0.4


class _Wanted(NamedTuple):
    planner: Planner
    date: datetime.date
    alpha: Fraction


class Indexing(QObject):
    """Builds or loads the index after an answer has been shown, so that it never delays one."""

    changed = Signal()  # `info` was set or cleared, or a build was stopped

    def __init__(self, parent: QObject, workers: Workers, messages: Messages, planning: Planning) -> None:
        super().__init__(parent)
        self._messages, self._planning = messages, planning
        self._wanted: _Wanted | None = None
        self.automatic = True
        self.info: IndexInfo | None = None  # of the index for the present planner, date and α
        self.lane = workers.lane("index")
        self.lane.stopped.connect(self.changed)
        planning.trip_changed.connect(self._drop_if_unwanted)
        planning.outcome_changed.connect(self._follow)

    @property
    def given_up(self) -> bool:
        """Whether the build for the present trip was cancelled or has failed."""
        return self._wanted is not None and self.info is None and not self.lane.busy

    def build(self, delay: float = 0) -> None:
        """Build or load the index now, also after a build was cancelled or has failed."""
        self._wanted = wanted = self._needed()
        if wanted is not None:
            self._messages.dismiss("index")
            self.lane.submit(
                "Building the index",
                lambda progress: wanted.planner.build_index(wanted.date, alpha=wanted.alpha, progress=progress),
                self._built,
                failed=self._failed,
                delay=delay,
            )

    def _needed(self) -> _Wanted | None:
        planner, trip = self._planning.planner, self._planning.trip
        return _Wanted(planner, trip.date, trip.alpha) if planner and trip else None

    def _drop_if_unwanted(self) -> None:
        if self._wanted is not None and self._wanted != self._needed():
            self._wanted = self.info = None
            self.lane.cancel()
            self._messages.dismiss("index")
            self.changed.emit()

    def _follow(self) -> None:
        outcome = self._planning.outcome
        if self.automatic and self._wanted is None and outcome is not None and outcome.has_service:
            self.build(_DELAY)

    def _built(self, info: IndexInfo) -> None:
        self.info = info
        if info.warning:
            self._messages.post("index", Message(info.warning, "warning"))
        self.changed.emit()
        outcome = self._planning.outcome
        if outcome is not None and outcome.answered_by != "index":
            self._planning.refresh()

    def _failed(self, fault: Fault) -> None:
        text = f"{fault.text}\nThe exact search goes on answering."
        self._messages.post("index", Message(text, "error" if fault.is_bug else "info"))
        self.changed.emit()
