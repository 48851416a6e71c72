"""A list of places, each with its modes and operators to tell namesakes apart."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QRect, QSize, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyleOptionViewItem, QWidget

from farewise.engine import Place

from ..look.icons import icon
from ..look.theme import BODY, BODY_BOLD, SMALL, SPACE_S, current_theme
from .painting import RowPainter, draw_text, fill_rounded

ROW_HEIGHT = 40


class PlaceRow(NamedTuple):
    """A place, the icon before it (by default its mode's), and a few words after it."""

    place: Place
    picture: str = ""
    aside: str = ""

    @property
    def details(self) -> str:
        """Such as "Rail, bus · Caltrain"."""
        if not self.place.stops:
            return "A point on the map"
        return " · ".join(filter(None, (", ".join(self.place.modes).capitalize(), ", ".join(self.place.operators))))


class PlaceList(QListWidget):
    """A click or Enter picks a place."""

    picked = Signal(object)

    def __init__(self, name: str, role: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.rows: list[PlaceRow] = []
        self.setAccessibleName(name)
        self.setProperty("role", role)
        RowPainter(self, self._paint_row)
        self.itemClicked.connect(self._pick)
        self.itemActivated.connect(self._pick)

    def show_rows(self, rows: Sequence[PlaceRow]) -> None:
        """Replace the rows."""
        self.clear()
        self.rows = list(rows)
        for each in rows:
            item = QListWidgetItem(", ".join(filter(None, (each.place.name, each.details, each.aside))), self)
            item.setSizeHint(QSize(0, ROW_HEIGHT))

    def _pick(self, item: QListWidgetItem) -> None:
        self.picked.emit(self.rows[self.row(item)].place)

    def _paint_row(self, painter: QPainter, option: QStyleOptionViewItem, position: int) -> None:
        theme, each, box = current_theme(), self.rows[position], option.rect
        if option.state & (QStyle.StateFlag.State_Selected | QStyle.StateFlag.State_MouseOver):
            chosen = option.state & QStyle.StateFlag.State_Selected
            fill_rounded(painter, box, QColor(theme.accent_soft if chosen else theme.hover), 6)
        picture = each.picture or (each.place.modes[0] if each.place.modes else "pin")
        icon(picture, theme.muted).paint(painter, QRect(box.left() + SPACE_S, box.top(), 18, box.height()))
        text = box.adjusted(36, 2, -SPACE_S, -2)
        aside = draw_text(painter, text, each.aside, BODY_BOLD, theme.accent, right=True)
        text.adjust(0, 0, -aside - SPACE_S, 0)
        draw_text(painter, text.adjusted(0, 0, 0, -16), each.place.name, BODY, theme.text)
        draw_text(painter, text.adjusted(0, 19, 0, 0), each.details, SMALL, theme.muted)
