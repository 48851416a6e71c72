"""The index as a whole: its settings, its figures and its self-check."""

from functools import partial

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QCheckBox, QWidget

from farewise.engine.inspection import Check

from ..controls.parts import STRETCH, Button, Line, column, label, restyle, row
from ..words import format
from ..words.presenter import presenter_for
from .page import MARGINS
from .reading import Reading
from .session import Session
from .settings import Settings, settings_text
from .table import LazyTable, TableColumn, TableRow
from .wording import alpha_text, number

_FIGURES = ("Vertices", "Groups", "L⁺ labels", "L⁻ labels", "Size", "Build")
_COLUMNS = (TableColumn("Index"), *(TableColumn(title, 74, True) for title in _FIGURES))
_ABOUT_CHECK = "Restores labels to see that their paths are what they say, and puts random queries to the search too."


class IndexPage(QWidget):
    """It lists every index seen for the open feeds, so that settings can be compared.

    The window connects `largest`, `open_graph` and `open_example`.
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._seen: dict[object, tuple[str, ...]] = {}
        self._present: object = None
        self._lane = session.state.workers.lane("check")
        self.settings, self.status = Settings(session.state), Line("muted")
        self.table = LazyTable("Figures of each index", _COLUMNS)
        self.table.setSelectionMode(LazyTable.SelectionMode.NoSelection)
        self.largest = Button("Open the largest group", self._show_largest, role="link", picture="labels")
        self.check, self.thorough = Button("Run the self-check", self._run_check), QCheckBox("Restore every label")
        self.verdict = label(_ABOUT_CHECK, "muted", wrap=True)
        self.open_graph = Button("Open a CSV of edges…", role="flat", picture="open")
        self.open_example = Button("Open the paper’s example", role="flat", picture="open")
        checking, opening = (
            row(self.check, self.thorough, self.verdict),
            row(self.open_graph, self.open_example, STRETCH),
        )
        checking.setStretchFactor(self.verdict, 1)
        parts = self.settings, self.table, row(self.status, self.largest), checking, opening
        self.setLayout(layout := column(*parts, margins=(*MARGINS[:3], MARGINS[1])))
        layout.setStretchFactor(self.table, 1)
        self._lane.stopped.connect(lambda: self._say("The self-check was cancelled."))
        session.state.feeds.opened.connect(self._forget)
        session.reading_changed.connect(self._show_reading)

    def _forget(self) -> None:
        self._seen.clear()
        self._show_reading()

    def _show_reading(self) -> None:
        reading, present = self._session.reading, None
        largest = reading.figures.largest if reading else None
        if reading is not None:
            inspector, planner = reading.inspector, reading.inspector.planner
            settings = planner.costs, planner.index_settings, planner.fares, planner.rules
            present = inspector.date, inspector.alpha, settings
            self._seen[present] = _figures(reading)
        if present != self._present:
            self._present = present
            self._lane.cancel()
            self._say(_ABOUT_CHECK)
        seen = self._seen.items()
        rows = [TableRow(cells, "text" if key == present else "muted", key == present) for key, cells in seen]
        self.table.set_rows(len(rows), rows.__getitem__)
        size = largest and f"The largest group has {format.count(len(largest.labels), 'label')}: {largest}"
        self.status.setText(size or self._session.note)
        self.largest.setEnabled(largest is not None)
        self.check.setEnabled(reading is not None)

    def _show_largest(self) -> None:
        if (reading := self._session.reading) and (group := reading.figures.largest):
            self._session.show_labels(group.label(len(group.labels) // 2))

    def _run_check(self) -> None:
        if (reading := self._session.reading) is not None:
            check = reading.inspector.check
            work = partial(check, labels=None) if self.thorough.isChecked() else check
            total = reading.figures.up_labels + reading.figures.down_labels
            self._say("Checking…")
            self._lane.submit("Checking the index", lambda p: work(progress=p), partial(self._show_check, total))

    def _show_check(self, total: int, found: Check) -> None:
        if found.faults:
            self._say(f"Failed. {' '.join(found.faults[:2])}{' …' * (len(found.faults) > 2)}", "refusal")
            self.verdict.setToolTip(format.tooltip("\n".join(found.faults)))
        else:
            labels = f"{number(found.restored)} of {number(total)} labels were restored, and are what they say."
            queries = f"{found.queries} random queries agree with the search"
            self._say(f"Passed. {labels} {queries}; the index itself answered {found.by_index}.", "")

    def _say(self, text: str, role: str = "muted") -> None:
        self.verdict.setText(text)
        self.verdict.setToolTip("")
        restyle(self.verdict, "role", role)


def _figures(reading: Reading) -> tuple[str, ...]:
    inspector, figures, locale = reading.inspector, reading.figures, QLocale()
    name = f"{settings_text(inspector.planner)}, {alpha_text(inspector.alpha)}"
    counts = map(number, (figures.vertices, figures.groups, figures.up_labels, figures.down_labels))
    size = locale.formattedDataSize(figures.bytes, 1, QLocale.DataSizeFormat.DataSizeSIFormat)
    day = presenter_for(inspector.planner).clock.day(inspector.date)
    return ", ".join(filter(None, (name, day))), *counts, size, f"{locale.toString(float(figures.seconds), 'f', 1)} s"
