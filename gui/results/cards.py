"""The list of options. It paints its cards itself, since a slider may change them sixty times a second."""

from dataclasses import replace
from itertools import compress

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QListWidget, QStyleOptionViewItem, QToolTip

from ..controls.painting import RowPainter
from ..state.planning import Planning
from ..words import format
from .captions import Caption, arrange
from .card import GAP, Card
from .directions import DirectionWriter, Instruction
from .live import with_live_data
from .summary import summarise

_GLIMPSE = 24  # how much of the last card may be cut off
_GUTTER = 10  # kept for the scroll bar, so that the cards do not reflow when it appears
_REACHABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable


class CardList(QListWidget):
    """The answer's card opens by itself if that pushes no other out of sight. One that the user chooses always opens.

    Space, or a click on its head, folds or opens it. Enter, or a click on its steps, lists every stop.
    """

    def __init__(self, planning: Planning) -> None:
        super().__init__()
        self._planning = planning
        self._open: bool | None = None  # as the user left it
        self._every_stop = False
        self._sized_for = QSize()
        self._shown: object = None
        self._written: object = None  # what `_steps` were written for
        self.rows: list[Card | Caption] = []
        self.positions: list[int] = []  # of each row's journey, or -1 for a caption
        self.setAccessibleName("Journeys")
        self.setProperty("role", "bare")
        RowPainter(self, self._paint_row)
        self.setAutoScroll(False)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalScrollBar().setSingleStep(16)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.currentRowChanged.connect(self._choose_row)
        planning.outcome_changed.connect(self._show_outcome)
        planning.list_changed.connect(self._show_list)
        planning.selection_changed.connect(self._show_choice)
        planning.trip_changed.connect(self._forget_choice)
        planning.hover_changed.connect(self.viewport().update)

    def _make_rows(self) -> tuple[list[Card | Caption], list[int]]:
        planning = self._planning
        planner, outcome = planning.planner, planning.outcome
        if planner is None or outcome is None:
            return [], []
        width, on_front = self.width() - _GUTTER, len(outcome.journeys)

        def card(position: int) -> Card:
            return Card(
                summarise(outcome, planning.journeys[position], position, planner.currency, planning.presenter),
                (),
                width,
            )

        order = arrange(planning, on_front, width)
        rows = [card(each) if isinstance(each, int) else each for each in order]
        positions = [each if isinstance(each, int) else -1 for each in order]
        if planning.journey is not None and self._open is not False:
            how = outcome.trip.date, planner.currency, planning.presenter, self._every_stop
            if (planning.journey, how) != self._written:  # a drag of the budget opens the same card many times
                steps = with_live_data(DirectionWriter(*how).steps(planning.journey), planning.journey, planning.clock)
                self._written, self._steps = (planning.journey, how), steps
            at = positions.index(planning.selected)
            closed = rows[at]
            assert isinstance(closed, Card)
            opened = replace(closed, steps=self._steps)
            # Only the front counts, or the card would close again when the alternatives arrive.
            front = [0 <= each < on_front and each not in planning.folded for each in positions]
            below = [row.height + GAP for row in compress(rows[at + 1 :], front[at + 1 :])]
            above = sum(row.height + GAP for row in rows[:at])
            if self._open or above + (opened.height + sum(below) - _GLIMPSE if below else 0) <= self.height():
                rows[at] = opened
        return rows, positions

    def _show_outcome(self) -> None:
        planning, outcome = self._planning, self._planning.outcome
        before = self.currentRow()
        if planning.is_updating and self._open is None and before >= 0:  # it stays as it is, whatever else now fits
            self._open = bool(self._steps_of(before))
        # Most moves of the time slider find the same journeys again.
        shown = outcome and (planning.journeys, planning.notes, outcome.best, replace(outcome.trip, depart=0, arrive=0))
        if (shown, planning.selected, self._open) != self._shown:
            self._shown, scrolled = (shown, planning.selected, self._open), self.verticalScrollBar().value()
            self._show()
            if planning.is_updating and self.currentRow() == before:
                self.verticalScrollBar().setValue(scrolled)

    def _show_list(self) -> None:
        """What is added or unfolded leaves the view, and the keyboard's place in it, where they are."""
        scrolled, on_switch = self.verticalScrollBar().value(), self._is_switch(self.currentRow())
        self._shown = None
        self._show()
        for row in filter(self._is_switch, range(len(self.rows))) if on_switch else ():
            self.setCurrentRow(row)
        self.verticalScrollBar().setValue(scrolled)

    def _show_choice(self) -> None:
        self._open = True
        self._show_outcome()

    def _forget_choice(self) -> None:
        self._open = None

    def _show(self) -> None:
        (rows, self.positions), selected = self._make_rows(), self._planning.selected
        current = self.positions.index(selected) if selected >= 0 else -1
        if rows == self.rows and current == self.currentRow():
            return
        self.rows = rows
        self.blockSignals(True)
        while self.count() > len(rows):
            self.takeItem(self.count() - 1)
        self.addItems([""] * (len(rows) - self.count()))
        for at, row in enumerate(rows):
            item, steps = self.item(at), self._steps_of(at)
            item.setText(row.summary.spoken if isinstance(row, Card) else row.text)
            item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, "\n".join(map(_spoken, steps)))
            item.setSizeHint(QSize(0, row.height + GAP))
            item.setFlags(_REACHABLE if isinstance(row, Card) or row.is_switch else Qt.ItemFlag.NoItemFlags)
        self.setCurrentRow(current)
        self.blockSignals(False)
        self.doItemsLayout()
        self._reveal(current)
        self.viewport().update()

    def _steps_of(self, at: int) -> tuple[Instruction, ...]:
        return row.steps if at >= 0 and isinstance(row := self.rows[at], Card) else ()

    def _is_switch(self, at: int) -> bool:
        return 0 <= at < len(self.rows) and isinstance(row := self.rows[at], Caption) and row.is_switch

    def _choose_row(self, at: int) -> None:
        if self._is_switch(at):
            self.scrollToItem(self.item(at))
        elif at >= 0:
            self._planning.select(self.positions[at])

    def _paint_row(self, painter: QPainter, option: QStyleOptionViewItem, at: int) -> None:
        row, position, planning = self.rows[at], self.positions[at], self._planning
        focused = self.hasFocus() and at == self.currentRow()
        if isinstance(row, Caption):
            row.paint(painter, option.rect.top(), focused)
        else:
            selected, hovered = position == planning.selected, position == planning.hovered
            row.paint(painter, option.rect.top(), selected=selected, hovered=hovered, focused=focused)

    def _reveal(self, at: int) -> None:
        """Scroll as little as shows the whole of a card, or at least its head."""
        heights = [row.height + GAP for row in self.rows[: max(at, 0) + 1]]
        whole = sum(heights) - self.viewport().height()
        self.verticalScrollBar().setValue(min(whole, sum(heights[:-1])))

    def _toggle(self, head: bool) -> None:
        was_open, scrolled = any(map(self._steps_of, range(len(self.rows)))), self.verticalScrollBar().value()
        self._open = not (head and was_open)
        self._every_stop ^= was_open and not head
        self._shown = None
        self._show()
        if was_open:
            self.verticalScrollBar().setValue(scrolled)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        index = self.indexAt(point)
        if not index.isValid():
            return
        row, position = self.rows[index.row()], self.positions[index.row()]
        if isinstance(row, Caption):
            if row.is_switch:
                self._planning.toggle_folded()
        elif position != self._planning.selected:
            self._planning.select(position)
        elif event.button() == Qt.MouseButton.LeftButton:
            self._toggle(head=point.y() - self.visualRect(index).top() < row.head_height)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = self.indexAt(event.position().toPoint()).row()
        self._planning.hover(self.positions[at] if at >= 0 else -1)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        activates = event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if activates and self._is_switch(self.currentRow()):
            self._planning.toggle_folded()
        elif activates:
            self._toggle(head=event.key() == Qt.Key.Key_Space)
        elif event.key() in (Qt.Key.Key_PageDown, Qt.Key.Key_PageUp):
            self.verticalScrollBar().keyPressEvent(event)  # an open card may be taller than the list
        else:
            super().keyPressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._planning.hover(-1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.size() != self._sized_for:  # and not just the viewport, for the scroll bar
            self._sized_for = self.size()
            self._show()

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().viewportEvent(event)
        if steps := self._steps_of(self.indexAt(event.pos()).row()):  # in full, where the card cuts names short
            lines = [_spoken(step) for step in steps if step.kind != "call"]
            QToolTip.showText(event.globalPos(), format.tooltip("\n".join([*lines, "", "Click for every stop."])), self)
        return True


def _spoken(step: Instruction) -> str:
    line = step.route.name if step.route and step.kind == "ride" else ""
    return " ".join(filter(None, (step.time, line, step.text, step.aside and f"({step.aside})")))
