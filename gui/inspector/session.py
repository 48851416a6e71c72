"""The inspector's state. It has no widgets, and does no work while the inspector is out of sight."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, islice

from PySide6.QtCore import QObject, Signal

from farewise.engine import Inspector, Progress
from farewise.engine.inspection import Group, Label, Pruning, SideName, Vertex

from ..state import State
from .reading import Focus, Reading, focus_on, in_own_index, read
from .wording import Wording

_DELAY = 0.06  # seconds; a slider that is still moving comes first
_BUILD_DELAY = 0.3


class Session(QObject):
    """Follows the trip, its index and the selected journey."""

    reading_changed = Signal()  # or `note`; then also `focus_changed`
    focus_changed = Signal()
    pruning_changed = Signal()

    def __init__(self, parent: QObject, state: State) -> None:
        super().__init__(parent)
        self.state, self._active = state, False
        self.reading: Reading | None = None
        self.note = ""  # why there is no reading
        self.focus, self.wording = Focus(), Wording()
        self.pruning: Pruning | None = None  # while two values of α are compared
        self._read_lane, self._focus_lane = state.workers.lane("labels"), state.workers.lane("paths")
        self._read_lane.stopped.connect(lambda: self._clear("Cancelled."))
        planning = state.planning
        for signal in (planning.outcome_changed, planning.selection_changed, state.indexing.changed):
            signal.connect(self.refresh)
        state.indexing.lane.changed.connect(self._explain_wait)

    def set_active(self, active: bool) -> None:
        """Start or stop following."""
        if active != self._active:
            self._active = active
            self._clear("Reading the labels…")
            self.refresh()

    def refresh(self) -> None:
        """Read the labels of the trip as it is now, and look at the pair behind the selected journey."""
        planning, indexing = self.state.planning, self.state.indexing
        planner, trip = planning.planner, planning.trip
        if not self._active:
            return
        if planner is None or trip is None:
            self._clear("Open a feed or a graph to see its labels.")
        elif indexing.info is None:
            if not (indexing.lane.busy or indexing.given_up):
                indexing.build(_BUILD_DELAY)
            self._explain_wait()
        else:
            journey = planning.journey if planning.outcome and planning.outcome.trip == trip else None
            last, wanted = self.reading, (planner, trip.date, trip.alpha)
            if last and (last.inspector.planner, last.inspector.date, last.inspector.alpha) != wanted:
                last = None

            def work(progress: Progress) -> tuple[Reading, Focus]:
                inspector = last.inspector if last else Inspector(*wanted, progress=progress)
                return read(inspector, last.figures if last else None, trip, journey, progress)

            failed = self._read_lane.explain(self._clear, "The labels could not be read.")
            self._read_lane.submit("Reading the labels", work, self._adopt, failed=failed, delay=_DELAY)

    def show_groups(self, *groups: Group) -> None:
        """Select groups, and no label."""
        self._look(lambda _: (groups, ()))

    def show_labels(self, *labels: Label) -> None:
        """Select labels, and restore their paths."""
        self._look(lambda _: ([label.group for label in labels], labels))

    def show_vertex(self, side: SideName, vertex: Vertex) -> None:
        """Put another vertex on show."""
        self._look(lambda inspector: (inspector.groups(vertex, side)[:1], ()))

    def show_hub(self, hub: Vertex) -> None:
        """Select a hub's group on each side: of the vertex on show, or else of the nearest one that has it."""
        ends, shown = self.reading.ends if self.reading else {}, self.focus.shown

        def groups(inspector: Inspector) -> Iterator[Group]:
            for side, listed in shown.items():
                others = (inspector.groups(vertex, side) for vertex in ends[side])
                yield from islice((each for each in chain(listed, *others) if each.hub == hub), 1)

        self._look(lambda inspector: (list(groups(inspector)), ()))

    def follow_pointer(self, label: Label) -> None:
        """Select the label that this one points to."""

        def prefix(inspector: Inspector) -> tuple[Sequence[Group], Sequence[Label]]:
            found = inspector.label(label.group.side, label.pointer)
            return [found.group], [found]

        if label.pointer >= 0:
            self._look(prefix)

    def set_pruning(self, pruning: Pruning | None) -> None:
        """Have the plot show what MarkPrune drops."""
        self.pruning = pruning
        self.pruning_changed.emit()
        self._leave_exact_labels()

    def _leave_exact_labels(self) -> None:
        """Two α selects labels of the exact index. Everything else shows the index of the trip's α."""
        focus, alpha = self.focus, self.reading and self.reading.inspector.alpha
        if self.pruning is None and not self._focus_lane.busy and any(group.alpha != alpha for group in focus.groups):
            self._look(partial(in_own_index, focus=focus))

    def _look(self, find: Callable[[Inspector], tuple[Sequence[Group], Sequence[Label]]]) -> None:
        if self.reading is not None:
            inspector = self.reading.inspector
            work = partial(focus_on, inspector, self.focus.shown)
            self._focus_lane.submit("Restoring the path", lambda _: work(*find(inspector)), self._set_focus)

    def _set_focus(self, focus: Focus) -> None:
        self.focus = focus
        self.focus_changed.emit()
        self._leave_exact_labels()

    def _explain_wait(self) -> None:
        indexing = self.state.indexing
        if self._active and indexing.info is None:
            cause = indexing.problem or "Its build was stopped."
            stopped = f"There is no index. {cause} “Build the index” below starts it again."
            self._clear(stopped if indexing.given_up else "The labels will show when the index is ready.")

    def _adopt(self, found: tuple[Reading, Focus]) -> None:
        planner = found[0].inspector.planner
        self.wording = Wording(planner.currency, planner.timescale)
        self._publish(*found, "")

    def _clear(self, note: str) -> None:
        self._read_lane.cancel()
        self._publish(None, Focus(), note)

    def _publish(self, reading: Reading | None, focus: Focus, note: str) -> None:
        self._focus_lane.cancel()
        self.reading, self.focus, self.note = reading, focus, note
        self.reading_changed.emit()
        self.focus_changed.emit()
