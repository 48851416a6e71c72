"""A stop's departure board."""

import datetime
from typing import NamedTuple

from PySide6.QtCore import QRect, QSize
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyleOptionViewItem, QWidget

from farewise.engine import Leg, Route

from ..controls.painting import RowPainter, draw_text, fill_rounded, text_width
from ..controls.parts import Button, Line, column, row
from ..look.theme import BODY, BODY_BOLD, DETAIL, SPACE_L, SPACE_M, SPACE_S, current_theme
from ..state import State
from ..words.clock import Clock
from . import badges

_ROW, _WIDEST = 24, 720


class BoardRow(NamedTuple):
    """One departure."""

    time: str
    route: Route
    direction: str
    where: str  # the platform, or the stop if the board has several


class DepartureBoard(QWidget):
    """Follows `Departures`."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.setAccessibleName("Departures")
        self.title = Line("heading")
        self.list = QListWidget()
        self.list.setAccessibleName("Departures")
        self.list.setProperty("role", "bare")
        self.rows: list[BoardRow] = []
        RowPainter(self.list, self._paint_row)
        close = Button(action=state.departures.close, role="quiet", picture="close", name="Close the departures")
        self.setLayout(column(row(self.title, close), self.list, spacing=2, margins=(SPACE_L, 2, SPACE_S, 0)))
        state.departures.changed.connect(self._show)

    def _show(self) -> None:
        departures, clock = self._state.departures, self._state.planning.clock
        query, name = departures.query, departures.place.name if departures.place else ""
        several = len({ride.origin.name for ride in departures.rides}) > 1
        is_stop = departures.place is not None and bool(departures.place.stops)
        self.rows = [_row(ride, query.date, clock, several or not is_stop) for ride in departures.rides if query]
        self.list.clear()
        for each in self.rows:
            item = QListWidgetItem(", ".join(filter(None, (each.time, each.route.name, *each[2:]))), self.list)
            item.setSizeHint(QSize(0, _ROW))
        if query is None:
            self.title.setText(name)
        else:
            when = ", ".join(filter(None, (clock.text(query.depart or 0), clock.day(query.date))))
            where = f"from {name}" if is_stop else f"near {name}"
            self.title.setText(f"{'Departures' if self.rows else 'No departures'} {where} after {when}")

    def _paint_row(self, painter: QPainter, option: QStyleOptionViewItem, position: int) -> None:
        theme, each = current_theme(), self.rows[position]
        box = QRect(0, option.rect.top(), min(option.rect.width(), _WIDEST), _ROW)
        if self.list.hasFocus() and position == self.list.currentRow():
            fill_rounded(painter, box, QColor(theme.accent_soft), 4)
        elif position % 2 == 0:
            fill_rounded(painter, box, QColor(theme.window), 4)
        box.adjust(SPACE_S, 0, -SPACE_S, 0)
        draw_text(painter, box, each.time, BODY_BOLD, theme.text)
        box.adjust(max(text_width(other.time, BODY_BOLD) for other in self.rows) + SPACE_M, 0, 0, 0)
        badges.paint_badge(painter, box.left(), box.top() + 3, badges.badge_width(each.route), each.route)
        box.adjust(max(badges.badge_width(other.route) for other in self.rows) + SPACE_M, 0, 0, 0)
        aside = draw_text(painter, box.adjusted(box.width() // 2, 0, 0, 0), each.where, DETAIL, theme.muted, right=True)
        draw_text(painter, box.adjusted(0, 0, -aside - SPACE_S, 0), each.direction, BODY, theme.text)


def _row(ride: Leg, date: datetime.date, clock: Clock, names_stop: bool) -> BoardRow:
    assert ride.route is not None
    stop = ride.origin
    where = " · ".join(filter(None, (stop.name * names_stop, stop.platform and f"Platform {stop.platform}")))
    return BoardRow(clock.moment(ride.departure, date), ride.route, ride.headsign or ride.destination.name, where)
