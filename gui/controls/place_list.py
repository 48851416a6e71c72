"""A list of places, each with a second line that tells namesakes apart."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyleOptionViewItem, QWidget

from farewise.engine import Place

from ..look.icons import icon
from ..look.theme import BODY, BODY_BOLD, SMALL, SPACE_S, current_theme
from .painting import RowPainter, draw_text, fill_rounded

ROW_HEIGHT = 40
# An icon, and what to say of a place that has no detail.
_KINDS = {
    "stop": ("pin", "Stop"),
    "point": ("pin", "A point on the map"),
    "address": ("address", "Address"),
    "street": ("street", "Street"),
    "district": ("district", "District"),
    "landmark": ("landmark", "Landmark"),
    "postcode": ("district", "Postcode"),
}


class PlaceRow(NamedTuple):
    """A place, the icon before it (if not the usual one), and a few words after it."""

    place: Place
    picture: str = ""
    aside: str = ""

    @property
    def details(self) -> str:
        """Such as "1, 2, 3 · Upper West Side · MTA", or "Hospital · Pillgwenlly"."""
        place = self.place
        usual = ", ".join(place.modes).capitalize() if place.stops else _KINDS[place.kind][1]
        return " · ".join(filter(None, (place.detail or usual, ", ".join(place.operators))))

    @property
    def icon_name(self) -> str:
        """Its own, or else that of its mode or its kind. Buses also call at most stations, so they come last."""
        usual = self.place.category or _KINDS[self.place.kind][0]
        return self.picture or min(self.place.modes, key=lambda mode: mode == "bus", default=usual)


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

    def show_rows(self, rows: Sequence[PlaceRow], if_none: str = "") -> None:
        """Replace the rows, or show why there are none."""
        self.clear()
        self.rows = list(rows)
        for each in rows:
            item = QListWidgetItem(", ".join(filter(None, (each.place.name, each.details, each.aside))), self)
            item.setSizeHint(QSize(0, ROW_HEIGHT))
        if if_none and not rows:
            item = QListWidgetItem(if_none, self)
            item.setSizeHint(QSize(0, ROW_HEIGHT))
            item.setFlags(Qt.ItemFlag.NoItemFlags)

    def _pick(self, item: QListWidgetItem) -> None:
        if self.rows:
            self.picked.emit(self.rows[self.row(item)].place)

    def _paint_row(self, painter: QPainter, option: QStyleOptionViewItem, position: int) -> None:
        theme, box = current_theme(), option.rect
        if not self.rows:
            draw_text(painter, box.adjusted(SPACE_S, 0, -SPACE_S, 0), self.item(position).text(), BODY, theme.muted)
            return
        each = self.rows[position]
        if option.state & (QStyle.StateFlag.State_Selected | QStyle.StateFlag.State_MouseOver):
            chosen = option.state & QStyle.StateFlag.State_Selected
            fill_rounded(painter, box, QColor(theme.accent_soft if chosen else theme.hover), 6)
        icon(each.icon_name, theme.muted).paint(painter, QRect(box.left() + SPACE_S, box.top(), 18, box.height()))
        text = box.adjusted(36, 2, -SPACE_S, -2)
        aside = draw_text(painter, text, each.aside, BODY_BOLD, theme.accent, right=True)
        text.adjust(0, 0, -aside - SPACE_S, 0)
        draw_text(painter, text.adjusted(0, 0, 0, -16), each.place.name, BODY, theme.text)
        draw_text(painter, text.adjusted(0, 19, 0, 0), each.details, SMALL, theme.muted)
