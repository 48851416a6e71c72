"""Keeps an index ready for the trip's date and α. The search answers meanwhile."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from farewise.engine import IndexInfo, LimitError, Options, Progress

from ..workers import Fault, Workers
from .messages import Message, Messages
from .planning import IndexKey, Planning
from .trip import Trip

# Long enough for the answer to be drawn, and for someone stepping through dates to move on.
_DELAY = 0.4
_TOO_LARGE = "Speeding up searches on these timetables would take too much memory."


class Indexing(QObject):
    """Builds or loads the index after an answer has been shown, so that it never delays one."""

    changed = Signal()  # `info` was set or cleared, or a build was stopped

    def __init__(self, parent: QObject, workers: Workers, messages: Messages, planning: Planning) -> None:
        super().__init__(parent)
        self._messages, self._planning = messages, planning
        self._wanted: IndexKey | None = None
        self.automatic = True
        self.problem = ""  # why the last build failed, in the engine's words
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
        self._wanted = wanted = self._planning.index_key
        if wanted is not None:
            self.problem = ""
            self._messages.dismiss("index")
            work = partial(_prepare, wanted, self._planning.trip)
            self.lane.submit("Building the index", work, self._built, failed=self._failed, delay=delay)

    def _drop_if_unwanted(self) -> None:
        if self._wanted is not None and self._wanted != self._planning.index_key:
            self._wanted = self.info = self._planning.indexed = None
            self.lane.cancel()
            self._messages.dismiss("index")
            self.changed.emit()

    def _follow(self) -> None:
        outcome = self._planning.outcome
        if self.automatic and self._wanted is None and outcome is not None and outcome.has_service:
            self.build(_DELAY)

    def _built(self, info: IndexInfo) -> None:
        self.info, self._planning.indexed = info, self._wanted
        self._messages.post("index", Message(info.warning, "warning"))
        self.changed.emit()
        outcome = self._planning.outcome
        if outcome is not None and outcome.answered_by != "index":
            self._planning.refresh()

    def _failed(self, fault: Fault) -> None:
        self.problem = fault.text
        cause = _TOO_LARGE if isinstance(fault.error, LimitError) else fault.text
        text = f"{cause} You get the same answers, a little more slowly."
        self._messages.post("index", Message(text, "error" if fault.is_bug else "info"))
        self.changed.emit()


def _prepare(key: IndexKey, trip: Trip | None, progress: Progress) -> IndexInfo:
    """Build the index and ask it once, so that no answer waits for its kernels to be loaded or compiled."""
    info = key.planner.build_index(key.date, alpha=key.alpha, progress=progress)
    if query := trip and replace(trip, kind="depart", options=Options()).query:
        progress.report("Trying the index")
        key.planner.front(query, alpha=key.alpha, progress=progress)
    return info
