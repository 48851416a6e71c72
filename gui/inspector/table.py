"""A table that asks only for the rows in view, so that its length does not matter."""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QAbstractTableModel, QItemSelection, QItemSelectionModel, QModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from ..controls.painting import ModelIndex, draw_text, text_width
from ..look.theme import DETAIL, DETAIL_BOLD, SMALL_BOLD, SPACE_L, SPACE_XS, Face, Theme, blend, current_theme
from ..words import format

_ROW_HEIGHT, _SECOND_LINE, _NARROWEST = 22, 16, 56
_ROOT = QModelIndex()
_Role, _Select = Qt.ItemDataRole, QItemSelectionModel.SelectionFlag


class TableColumn(NamedTuple):
    """Columns of width 0 share what the others leave, by `weight`. One that `grows` widens to show its cells whole."""

    title: str
    width: int = 0
    numeric: bool = False
    grows: bool = False
    weight: int = 1


class TableRow(NamedTuple):
    """Plain text for each column, with a line break before any second line. `tone` names a colour of the theme."""

    cells: Sequence[str]
    tone: str = "text"
    bold: bool = False
    tip: str = ""


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: Sequence[TableColumn] = ()
        self.count = 0
        self.row: Callable[[int], TableRow] = lambda _: TableRow(())

    def rowCount(self, parent: ModelIndex = _ROOT) -> int:
        return 0 if parent.isValid() else self.count

    def columnCount(self, parent: ModelIndex = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: ModelIndex, role: int = _Role.DisplayRole) -> object:
        if role == _Role.DisplayRole:
            return self.row(index.row()).cells[index.column()]
        if role == _Role.ToolTipRole:
            row = self.row(index.row())
            return format.tooltip(text) if (text := row.tip or row.cells[index.column()]) else None
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> object:
        if orientation == Qt.Orientation.Horizontal and role in (_Role.DisplayRole, _Role.TextAlignmentRole):
            column = self.columns[section]
            side = Qt.AlignmentFlag.AlignRight if column.numeric else Qt.AlignmentFlag.AlignLeft
            return column.title if role == _Role.DisplayRole else side | Qt.AlignmentFlag.AlignVCenter
        return None


class LazyTable(QTableView):
    """One row is selected at a time. `chosen` is for the user's choices only."""

    chosen = Signal(int)

    def __init__(self, name: str, columns: Sequence[TableColumn]) -> None:
        super().__init__()
        self._model, self._quiet = _Model(self), False
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setProperty("role", "rows")
        self.setShowGrid(False)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerItem)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setMinimumSize(120, 3 * _ROW_HEIGHT)
        rows, header = self.verticalHeader(), self.horizontalHeader()
        rows.hide()
        rows.setMinimumSectionSize(_ROW_HEIGHT)
        header.setHighlightSections(False)
        header.setSectionsClickable(False)
        header.setMinimumSectionSize(min(column.width or _NARROWEST for column in columns))
        header.sectionResized.connect(self._follow_drag)
        self.verticalScrollBar().valueChanged.connect(self._grow_columns)
        self.set_columns(columns)

    def set_columns(self, columns: Sequence[TableColumn], two_lines: bool = False) -> None:
        """Name and size the columns, and empty the table. In rows of `two_lines`, a long cell goes on below."""
        self.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT + _SECOND_LINE * two_lines)
        self._model.beginResetModel()
        self._model.columns, self._model.count = columns, 0
        self._model.endResetModel()
        for position, column in enumerate(columns):
            mode = QHeaderView.ResizeMode.Interactive if column.width else QHeaderView.ResizeMode.Fixed
            self.horizontalHeader().setSectionResizeMode(position, mode)
            if column.width:
                self.setColumnWidth(position, max(column.width, _title_width(column)))
        self._share_width()

    def _share_width(self) -> None:
        """By weight among the columns with no width of their own, but never so that a title is cut."""
        columns = dict(enumerate(self._model.columns))
        least = {at: max(_title_width(each), _NARROWEST) for at, each in columns.items() if not each.width}
        room = self.viewport().width() - sum(self.columnWidth(at) for at in columns if at not in least)
        weights = sum(columns[at].weight for at in least)
        for at in sorted(least, key=least.__getitem__, reverse=True):
            self.setColumnWidth(at, max(least[at], room * columns[at].weight // weights))
            room, weights = room - self.columnWidth(at), weights - columns[at].weight

    def _grow_columns(self) -> None:
        """For the rows in view, since the others are not made yet. No column takes over a third of the table."""
        for place in (place for place, column in enumerate(self._model.columns) if column.grows):
            rows = map(self._model.row, self._rows_in_view())
            needed = max((_cell_width(row.cells[place]) for row in rows), default=0)
            self.setColumnWidth(place, max(self.columnWidth(place), min(needed, self.viewport().width() // 3)))

    def _rows_in_view(self) -> range:
        top, count = self.rowAt(0), self.viewport().height() // self.verticalHeader().defaultSectionSize() + 2
        return range(top, min(top + count, self.count)) if top >= 0 else range(0)

    def _follow_drag(self, position: int) -> None:
        if self._model.columns[position].width:
            self._share_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """This is also told when a scroll bar comes or goes."""
        super().resizeEvent(event)
        self._grow_columns()
        self._share_width()

    def set_rows(self, count: int, row: Callable[[int], TableRow]) -> None:
        """Show so many rows, with none selected. `row` makes one when it comes into view."""
        self._model.beginResetModel()
        self._model.count, self._model.row = count, functools.lru_cache(256)(row)
        self._model.endResetModel()
        self.updateGeometries()
        self._grow_columns()

    @property
    def count(self) -> int:
        """Of the rows."""
        return self._model.count

    @property
    def current(self) -> int:
        """The selected row, or -1."""
        selection = self.selectionModel().selection()
        return -1 if selection.isEmpty() else selection.first().top()

    def mark(self, position: int) -> None:
        """Select a row, or with -1 none, without a signal."""
        if position != self.current:
            index, self._quiet = self._model.index(position, 0), True
            in_view = self.viewport().rect().adjusted(0, 1, 0, 0).contains(self.visualRect(index))
            self.selectionModel().setCurrentIndex(index, _Select.ClearAndSelect | _Select.Rows)
            self._quiet = False
            if index.isValid() and not in_view:
                self.scrollTo(index, QTableView.ScrollHint.PositionAtCenter)

    def choose(self, position: int) -> None:
        """Select a row as the user would."""
        if 0 <= position < self.count:
            self.mark(position)
            self.chosen.emit(position)

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        """Keys and clicks both end here."""
        super().selectionChanged(selected, deselected)
        if not self._quiet and not selected.isEmpty():
            self.chosen.emit(selected.first().top())

    def paintEvent(self, event: QPaintEvent) -> None:
        """Row by row, which is several times quicker than a delegate's cell by cell."""
        theme, current, viewport = current_theme(), self.current, self.viewport()
        with QPainter(viewport) as painter:
            for position in self._rows_in_view():
                box = QRect(0, self.rowViewportPosition(position), viewport.width(), self.rowHeight(position))
                if position == current:
                    painter.fillRect(box, blend(theme.surface, theme.accent, 0.28 if self.hasFocus() else 0.16))
                self.paint_row(painter, theme, box, position)

    def paint_row(self, painter: QPainter, theme: Theme, box: QRect, position: int) -> None:
        """Draw the text of a row's cells. Names and verdicts differ at both ends, so a long one loses its middle."""
        row = self._model.row(position)
        face, color = DETAIL_BOLD if row.bold else DETAIL, getattr(theme, row.tone)
        for place, (text, column) in enumerate(zip(row.cells, self._model.columns, strict=True)):
            left, width = self.columnViewportPosition(place) + SPACE_XS, self.columnWidth(place) - 2 * SPACE_XS
            first, *below = _lines(text, face, width) if box.height() > _ROW_HEIGHT else [text]
            draw_text(painter, QRect(left, box.top(), width, _ROW_HEIGHT), first, face, color, column.numeric, True)
            for second in below:
                own_face, ink = (DETAIL, theme.muted) if "\n" in text else (face, color)
                cell = QRect(left, box.top() + _SECOND_LINE, width, _ROW_HEIGHT)
                draw_text(painter, cell, second, own_face, ink, column.numeric, True)


def _lines(text: str, face: Face, width: int) -> list[str]:
    """One or two: split at the line break, or else after the last word that fits."""
    if "\n" in text or text_width(text, face) <= width:
        return text.split("\n", 1)
    gaps = [at for at, letter in enumerate(text) if letter == " " and text_width(text[:at], face) <= width]
    return [text[: gaps[-1]], text[gaps[-1] + 1 :]] if gaps else [text]


def _cell_width(text: str) -> int:
    """In bold, as any row may be."""
    return max(text_width(line, DETAIL_BOLD) for line in text.split("\n")) + SPACE_L


def _title_width(column: TableColumn) -> int:
    return text_width(column.title, SMALL_BOLD) + SPACE_L
