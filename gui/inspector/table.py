"""A table that asks only for the rows in view, so that its length does not matter."""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QAbstractTableModel, QItemSelection, QItemSelectionModel, QModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from ..controls.painting import ModelIndex, draw_text, text_width
from ..look.theme import DETAIL, DETAIL_BOLD, SMALL_BOLD, SPACE_L, SPACE_XS, Theme, blend, current_theme
from ..words import format

_ROW_HEIGHT, _NARROWEST = 22, 56
_ROOT = QModelIndex()
_Role, _Select = Qt.ItemDataRole, QItemSelectionModel.SelectionFlag


class TableColumn(NamedTuple):
    """Columns of width 0 share what the others leave."""

    title: str
    width: int = 0
    numeric: bool = False


class TableRow(NamedTuple):
    """Plain text for each column. `tone` names a colour of the theme."""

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
        rows.setDefaultSectionSize(_ROW_HEIGHT)
        header.setHighlightSections(False)
        header.setSectionsClickable(False)
        header.setMinimumSectionSize(min(column.width or _NARROWEST for column in columns))
        header.sectionResized.connect(self._follow_drag)
        self.set_columns(columns)

    def set_columns(self, columns: Sequence[TableColumn]) -> None:
        """Name and size the columns, and empty the table."""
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
        """Evenly among the columns with no width of their own, but never so that a title is cut."""
        columns = dict(enumerate(self._model.columns))
        least = {at: max(_title_width(each), _NARROWEST) for at, each in columns.items() if not each.width}
        room = self.viewport().width() - sum(self.columnWidth(at) for at in columns if at not in least)
        for left, at in zip(range(len(least), 0, -1), sorted(least, key=least.__getitem__, reverse=True), strict=True):
            self.setColumnWidth(at, max(least[at], room // left))
            room -= self.columnWidth(at)

    def _follow_drag(self, position: int) -> None:
        if self._model.columns[position].width:
            self._share_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """This is also told when a scroll bar comes or goes."""
        super().resizeEvent(event)
        self._share_width()

    def set_rows(self, count: int, row: Callable[[int], TableRow]) -> None:
        """Show so many rows, with none selected. `row` makes one when it comes into view."""
        self._model.beginResetModel()
        self._model.count, self._model.row = count, functools.lru_cache(256)(row)
        self._model.endResetModel()
        self.updateGeometries()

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
        theme, current, top, viewport = current_theme(), self.current, self.rowAt(0), self.viewport()
        with QPainter(viewport) as painter:
            for position in range(top, min(top + viewport.height() // _ROW_HEIGHT + 2, self.count)) if top >= 0 else ():
                box = QRect(0, self.rowViewportPosition(position), viewport.width(), _ROW_HEIGHT)
                if position == current:
                    painter.fillRect(box, blend(theme.surface, theme.accent, 0.28 if self.hasFocus() else 0.16))
                self.paint_row(painter, theme, box, position)

    def paint_row(self, painter: QPainter, theme: Theme, box: QRect, position: int) -> None:
        """Draw the text of a row's cells. Names and verdicts differ at both ends, so a long one loses its middle."""
        row = self._model.row(position)
        face, color = DETAIL_BOLD if row.bold else DETAIL, getattr(theme, row.tone)
        for place, (text, column) in enumerate(zip(row.cells, self._model.columns, strict=True)):
            left, width = self.columnViewportPosition(place) + SPACE_XS, self.columnWidth(place) - 2 * SPACE_XS
            cell = QRect(left, box.top(), width, box.height())
            draw_text(painter, cell, text, face, color, column.numeric, middle=True)


def _title_width(column: TableColumn) -> int:
    return text_width(column.title, SMALL_BOLD) + SPACE_L
