"""The list of options. It paints its cards itself, since a slider may change them sixty times a second."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QListWidget, QStyleOptionViewItem, QToolTip

from ..controls.painting import RowPainter
from ..state.planning import Planning
from ..words import format
from .card import GAP, Card
from .directions import DirectionWriter, Instruction
from .summary import summarise

_GLIMPSE = 24  # how much of the last card may be cut off
_GUTTER = 10  # kept for the scroll bar, so that the cards do not reflow when it appears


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
        self.cards: list[Card] = []
        self.setAccessibleName("Journeys")
        self.setProperty("role", "bare")
        RowPainter(self, self._paint_card)
        self.setAutoScroll(False)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalScrollBar().setSingleStep(16)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.currentRowChanged.connect(planning.select)
        planning.outcome_changed.connect(self._show_outcome)
        planning.selection_changed.connect(self._show_choice)
        planning.trip_changed.connect(self._forget_choice)
        planning.hover_changed.connect(self.viewport().update)

    def _make_cards(self) -> list[Card]:
        planning = self._planning
        planner, outcome = planning.planner, planning.outcome
        if planner is None or outcome is None:
            return []
        currency, clock = planner.currency, planning.clock
        width, selected = self.width() - _GUTTER, planning.selected
        cards = [Card(summarise(outcome, i, currency, clock), (), width) for i in range(len(outcome.journeys))]
        if planning.journey is not None and self._open is not False:
            how = outcome.trip.date, currency, planning.presenter, self._every_stop
            if (planning.journey, how) != self._written:  # a drag of the budget opens the same card many times
                self._written, self._steps = (planning.journey, how), DirectionWriter(*how).steps(planning.journey)
            opened = replace(cards[selected], steps=self._steps)
            below = [card.height + GAP for card in cards[selected + 1 :]]
            above = sum(card.height + GAP for card in cards[:selected])
            if self._open or above + (opened.height + sum(below) - _GLIMPSE if below else 0) <= self.height():
                cards[selected] = opened
        return cards

    def _show_outcome(self) -> None:
        outcome = self._planning.outcome
        # Most moves of the time slider find the same journeys again.
        shown = outcome and (outcome.journeys, outcome.best, replace(outcome.trip, depart=0, arrive=0))
        if (shown, self._planning.selected, self._open) != self._shown:
            self._shown = shown, self._planning.selected, self._open
            self._show()

    def _show_choice(self) -> None:
        self._open = True
        self._show_outcome()

    def _forget_choice(self) -> None:
        self._open = None

    def _show(self) -> None:
        cards, selected = self._make_cards(), self._planning.selected
        if cards == self.cards and selected == self.currentRow():
            return
        self.cards = cards
        self.blockSignals(True)
        while self.count() > len(cards):
            self.takeItem(self.count() - 1)
        self.addItems([""] * (len(cards) - self.count()))
        for position, card in enumerate(cards):
            item = self.item(position)
            item.setText(card.summary.spoken)
            item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, "\n".join(map(_spoken, card.steps)))
            item.setSizeHint(QSize(0, card.height + GAP))
        self.setCurrentRow(selected)
        self.blockSignals(False)
        self.doItemsLayout()
        self._reveal(selected)
        self.viewport().update()

    def _paint_card(self, painter: QPainter, option: QStyleOptionViewItem, position: int) -> None:
        card, planning = self.cards[position], self._planning
        selected, hovered = position == planning.selected, position == planning.hovered
        card.paint(painter, option.rect.top(), selected=selected, hovered=hovered, focused=self.hasFocus())

    def _reveal(self, position: int) -> None:
        """Scroll as little as shows the whole of a card, or at least its head."""
        heights = [card.height + GAP for card in self.cards[: max(position, 0) + 1]]
        whole = sum(heights) - self.viewport().height()
        self.verticalScrollBar().setValue(min(whole, sum(heights[:-1])))

    def _toggle(self, head: bool) -> None:
        was_open, scrolled = any(card.steps for card in self.cards), self.verticalScrollBar().value()
        self._open = not (head and was_open)
        self._every_stop ^= was_open and not head
        self._shown = None
        self._show()
        if was_open:
            self.verticalScrollBar().setValue(scrolled)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        index = self.indexAt(point)
        if index.isValid() and index.row() != self._planning.selected:
            self._planning.select(index.row())
        elif index.isValid() and event.button() == Qt.MouseButton.LeftButton:
            self._toggle(head=point.y() - self.visualRect(index).top() < self.cards[index.row()].head_height)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._planning.hover(self.indexAt(event.position().toPoint()).row())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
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
        position = self.indexAt(event.pos()).row()
        if position >= 0 and (steps := self.cards[position].steps):  # in full, where the card cuts names short
            lines = [_spoken(step) for step in steps if step.kind != "call"]
            QToolTip.showText(event.globalPos(), format.tooltip("\n".join([*lines, "", "Click for every stop."])), self)
        return True


def _spoken(step: Instruction) -> str:
    line = step.route.name if step.route and step.kind == "ride" else ""
    return " ".join(filter(None, (step.time, line, step.text, step.aside and f"({step.aside})")))
