"""The question above, and the options below."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame

from farewise.engine import Options

from ..controls.alpha import AlphaPanel
from ..controls.budget import BudgetPanel
from ..controls.ends import EndsPanel
from ..controls.parts import Button, column, frame, restyle
from ..controls.walk import WalkPanel
from ..controls.when import WhenPanel
from ..look.theme import SPACE_M, SPACE_S, SPACE_XS
from ..results.panel import ResultsPanel
from ..state import State

_WIDTH, _LOW = 416, 620


class Sidebar(QFrame):
    """The window connects `options` and `tickets`."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.setProperty("role", "sidebar")
        self.setFixedWidth(_WIDTH)
        self.ends = EndsPanel(state)
        self.options = Button("Options", role="chip", picture="sliders")
        self.tickets = Button("My tickets", role="chip", picture="ticket")
        self.when = WhenPanel(state.planning, self.options)
        self.budget, self.alpha = BudgetPanel(state, self.tickets), AlphaPanel(state.planning)
        self.walk = WalkPanel(state.planning)
        self.results = ResultsPanel(state)
        parts = (self.ends, self.when, self.budget, self.walk, self.alpha)
        self._rows = column(*parts)
        self._question = frame("panel", self._rows)
        self._space_rows()
        self._question.setEnabled(False)
        layout = column(self._question, self.results, spacing=0, margins=(0, 0, 1, 0))
        layout.setStretchFactor(self.results, 1)
        self.setLayout(layout)
        state.planning.trip_changed.connect(self._show_trip)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._space_rows()

    def _space_rows(self) -> None:
        """In a low window the question closes up, to leave room for the options."""
        gap, top = (SPACE_XS // 2, SPACE_XS) if self.height() < _LOW else (SPACE_S, SPACE_M)
        self._rows.setSpacing(gap)
        self._rows.setContentsMargins(SPACE_M, top, SPACE_M, gap)

    def _show_trip(self) -> None:
        planner, trip = self._state.planning.planner, self._state.planning.trip
        if planner is not None and trip is not None:
            self._question.setEnabled(True)
            fares = planner.fares
            self.tickets.setVisible(planner.currency.is_money)
            _mark(self.tickets, "My tickets", len(fares.passes) + bool(fares.category) + bool(fares.medium))
            _mark(self.options, "Options", _count(trip.options))


def _count(options: Options) -> int:
    switches = (options.max_changes is not None, options.wheelchair, options.via is not None, options.spare_time > 0)
    return len(options.avoid_modes) + len(options.avoid_operators) + sum(switches)


def _mark(button: Button, text: str, count: int) -> None:
    """A setting that changes the answers must not be out of sight."""
    button.setText(f"{text} · {count}" if count else text)
    restyle(button, "active", count > 0)
