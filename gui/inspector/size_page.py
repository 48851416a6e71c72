"""Why the index is as big as it is."""

from PySide6.QtCore import QLocale
from PySide6.QtGui import QShowEvent

from farewise.engine import Inspector
from farewise.engine.inspection import SPLITS, Breakdown, LabelShare

from ..controls.parts import Dropdown, label, row
from .page import Page
from .session import Session
from .table import LazyTable, TableColumn, TableRow
from .wording import number

_MOST_ROWS = 500
_FIGURES = ("Share", "L⁺ labels", "L⁻ labels", "Groups", "Vertices")


class SizePage(Page):
    """Counts only while it is in view, and once for each index."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._inspector: Inspector | None = None  # whose labels are counted, or being counted
        self._found: Breakdown | None = None
        self._lane = session.state.workers.lane("breakdown")
        self.summary = label(wrap=True)
        self.split = Dropdown("How the labels are split", [(title, key) for key, title in SPLITS.items()])
        self.table = LazyTable("Shares of the labels", [TableColumn("")])
        heading = row(self.summary, self.split)
        heading.setStretchFactor(self.summary, 1)
        self.set_body(heading, self.table)
        for line in self.details:
            line.hide()
        self.split.currentIndexChanged.connect(self._list_shares)
        self._lane.stopped.connect(lambda: self._give_up("Cancelled."))
        session.reading_changed.connect(self._count)

    def showEvent(self, event: QShowEvent) -> None:
        """Start."""
        self._count()

    def _count(self) -> None:
        reading = self.session.reading
        if reading is None:
            self._lane.cancel()
            self._give_up(self.session.note)
        elif self.isVisible() and reading.inspector is not self._inspector:
            self._give_up("Counting the labels…")
            self._inspector = inspector = reading.inspector
            failed = self._lane.explain(self._give_up, "The labels could not be counted.")
            self._lane.submit(
                "Counting the labels", lambda _: inspector.breakdown(_MOST_ROWS), self._show, failed=failed
            )

    def _give_up(self, note: str) -> None:
        self._inspector = self._found = None
        self.set_note(note)

    def _show(self, found: Breakdown) -> None:
        self._found = found
        self.set_note("")
        self.summary.setText(found.text)
        self._list_shares()

    def _list_shares(self) -> None:
        if (found := self._found) is not None:
            titles = _FIGURES if found.total.dropped is None else (*_FIGURES, "Dropped")
            figures = (TableColumn(title, 56, numeric=True, grows=True) for title in titles)
            parts = found.splits[str(self.split.value)]
            total = found.total._replace(vertices=sum(part.vertices for part in parts))  # hubs are fewer than holders
            shares = (total, *parts)
            self.table.set_columns([TableColumn(self.split.currentText()), *figures])
            self.table.set_rows(len(shares), lambda position: _row(shares[position], total))


def _row(share: LabelShare, total: LabelShare) -> TableRow:
    percent = f"{QLocale().toString(100 * share.labels / max(total.labels, 1), 'f', 1)}%"
    counts = share.up_labels, share.down_labels, share.groups, share.vertices, share.dropped
    return TableRow((share.name, percent, *(number(each) for each in counts if each is not None)), bold=share is total)
