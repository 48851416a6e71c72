"""The current query, one decision at a time."""

import numpy as np

from farewise.engine.arrays import Ints
from farewise.engine.inspection import SIDES, SYMBOLS, Label, Trace, Verdict

from ..controls.parts import Button, Dropdown, Line, label, row
from .page import Page
from .session import Session
from .table import LazyTable, TableColumn, TableRow
from .wording import number, vertex_text

_COMMON: tuple[Verdict, ...] = ("skipped", "opened", "rejected", "accepted")
_FILTERS: dict[str, tuple[Verdict, ...]] = {
    "Steps at common hubs": _COMMON,
    "All steps": (*_COMMON, "one-sided"),
    "Hubs only": ("skipped", "opened"),
    "Accepted pairs only": ("accepted",),
}
_STEP, _DECISION = TableColumn("Step", 40, numeric=True, grows=True), TableColumn("Decision", weight=4)
_LABELS = [TableColumn(f"{SYMBOLS[side]} label", 80, grows=True) for side in SIDES]
# A timetable's hubs have long names. A graph's have short ones, and no tickets or walks for a second line.
_TIMETABLE_COLUMNS = _STEP, TableColumn("Hub and open ticket", weight=5), *_LABELS, _DECISION
_GRAPH_COLUMNS = _STEP, TableColumn("Hub", 60, grows=True), *_LABELS, _DECISION
_TONES = {"one-sided": "muted", "skipped": "muted", "opened": "text", "rejected": "text", "accepted": "good"}


class StepsPage(Page):
    """Selecting a step selects its labels, or else its hub's groups."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._trace: Trace | None = None
        self._listed: Ints = np.zeros(0, np.int32)  # positions in the trace
        self._last_accepted = -1
        self.outcome, self.place = label(wrap=True), Line("muted")
        self.filter = Dropdown("Steps to list", [(name, name) for name in _FILTERS])
        self.table = table = LazyTable("Steps of the query", _GRAPH_COLUMNS)
        self.back = Button("Back", lambda: table.choose(table.current - 1), role="link", picture="left")
        self.next = Button("Next", lambda: table.choose(table.current + 1), role="link", picture="right")
        self.winner = Button("Go to the winner", self._go_to_winner, role="link", picture="check")
        self.set_body(self.outcome, row(self.back, self.next, self.winner, self.place, self.filter), table)
        table.chosen.connect(self._show_step)
        self.filter.currentIndexChanged.connect(self._list_steps)
        session.reading_changed.connect(self._show_reading)

    def _show_reading(self) -> None:
        reading = self.session.reading
        self._trace = trace = reading.trace if reading else None
        self.set_note(reading.problem if reading else self.session.note)
        is_timetable = self.session.wording.timescale.dated
        self.table.set_columns(_TIMETABLE_COLUMNS if is_timetable else _GRAPH_COLUMNS, two_lines=is_timetable)
        if trace is not None:
            self._last_accepted = int(trace.steps.where("accepted").max(initial=-1))
            self.outcome.setText(self._in_words(trace))
            self._list_steps()

    def _list_steps(self) -> None:
        if (trace := self._trace) is not None:
            self._listed = trace.steps.where(*_FILTERS[self.filter.currentText()])
            self.table.set_rows(len(self._listed), lambda position: self._row(trace, int(self._listed[position])))
            self.winner.setEnabled(trace.winner is not None)
            self._show_place()

    def _row(self, trace: Trace, position: int) -> TableRow:
        step, wording, wins = trace.steps[position], self.session.wording, position == self._last_accepted
        text = step.text.replace("so far", "of all") if wins else step.text
        hub = f"{step.hub.name}\n{step.hub.details}" if wording.timescale.dated else step.hub.name
        labels = (f"{wording.label(each)}\n{self._walk(trace, each)}".strip() for each in (step.up, step.down))
        cells = (str(position + 1), hub, *labels, text)
        return TableRow(cells, _TONES[step.verdict], wins, f"{text}\n{vertex_text(step.hub)}")

    def _walk(self, trace: Trace, label: Label | None) -> str:
        """The walk at the label's end of the trip, which a decision's times include."""
        if label is None or not (seconds := trace.steps.walk(label)):
            return ""
        when = "first" if label.group.side == "up" else "then"
        return f"{when} walk {self.session.wording.timescale.span_text(seconds)}"

    def _go_to_winner(self) -> None:
        if self._last_accepted not in self._listed:
            self.filter.setCurrentIndex(0)
        self.table.choose(int(self._listed.searchsorted(self._last_accepted)))

    def _show_step(self, position: int) -> None:
        assert self._trace is not None
        step = self._trace.steps[int(self._listed[position])]
        if labels := [label for label in (step.up, step.down) if label is not None]:
            self.session.show_labels(*labels)
        else:
            self.session.show_hub(step.hub)
        self._show_place()

    def _show_place(self) -> None:
        current, count = self.table.current, self.table.count
        assert self._trace is not None
        steps, total = self._trace.steps, number(len(self._trace.steps))
        if current < 0:
            self.place.setText(f"{number(count)} of {total} steps are listed")
        else:
            position = int(self._listed[current])
            self.place.setText(f"{number(position + 1)} of {total}, at {steps[position].hub.name}")
        self.back.setEnabled(current > 0)
        self.next.setEnabled(current + 1 < count)

    def _in_words(self, trace: Trace) -> str:
        wording, pair, answer = self.session.wording, trace.winner, trace.answer
        said = ["No pair of labels fits the times and the budget."]
        if pair is not None:
            times = f"{wording.time(pair.departure)} → {wording.time(pair.arrival)}"
            walking = trace.steps.walk(pair.up) + trace.steps.walk(pair.down)
            times += f" with {wording.timescale.span_text(walking)} on foot at the ends" if walking else ""
            said = [f"The winning pair meets at {pair.hub.name}: {times}, cost {wording.cost(pair.cost)}."]
        if answer.answered_by == "search":
            said.append(f"The search took over. {answer.reason}")
        elif answer.within_budget is not None:
            said.append(f"{answer.reason} The search found the best journey within it.")
        if answer.journey is not None and not answer.journey.rides:
            said.append("The answer needs no ride, so it has no labels.")
        return " ".join(said)
