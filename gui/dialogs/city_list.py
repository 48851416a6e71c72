"""My cities: what is on this computer."""

import datetime

from PySide6.QtCore import QRect, QSize
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyleOptionViewItem, QWidget

from farewise.engine.cities import City

from ..controls.painting import RowPainter, draw_text, fill_rounded
from ..controls.parts import STRETCH, Button, row
from ..look.theme import BODY, BODY_BOLD, DETAIL, SMALL_BOLD, SPACE_M, SPACE_S, SPACE_XS, current_theme
from ..state.cities import NOTICE_DAYS, Cities
from ..words import format
from ..words.sizes import file_size
from .form import FormDialog, PageDialog

_ROW = 48


class CityList(PageDialog):
    """Opens, updates and removes them."""

    def __init__(self, parent: QWidget, cities: Cities) -> None:
        super().__init__(parent, "My cities", 680, 420)
        self._cities = cities
        self._rows: list[tuple[City, str]] = []  # each with its size
        self.list = QListWidget()
        self.list.setAccessibleName("Cities")
        RowPainter(self.list, self._paint_row)
        self.confirm = Button("Open", self._open, role="primary")
        self.confirm.setDefault(True)
        self._actions = (Button("Update", self._update), Button("Remove…", self._remove), self.confirm)
        find = Button("Find a city…", self._find, picture="plus")
        self.fill(self.list, row(find, *self._actions[:2], STRETCH, Button("Close", self.reject), self.confirm))
        self.list.itemDoubleClicked.connect(self._open)
        cities.changed.connect(self._show)
        self._show()

    @property
    def _city(self) -> City:
        return self._rows[self.list.currentRow()][0]

    def _show(self) -> None:
        store, current = self._cities.store, self._cities.current
        cities = store.cities()
        self.list.clear()
        self._rows = [(city, file_size(store.size(city))) for city in cities]
        for city, size in self._rows:
            text = ", ".join((city.name, _contents(city), _validity(city)[0], size))
            QListWidgetItem(text, self.list).setSizeHint(QSize(0, _ROW))
        self.list.setCurrentRow(
            next((at for at, city in enumerate(cities) if current and city.name == current.name), 0)
        )
        for button in self._actions:
            button.setEnabled(bool(cities))
        total = f"They are kept on this computer, and take {file_size(store.size(*cities))}."
        self.introduce("My cities", total if cities else "You have none yet. Find yours by its name.")

    def _open(self) -> None:
        self._cities.open(self._city)
        self.accept()

    def _update(self) -> None:
        self._cities.update(self._city)
        self.accept()

    def _remove(self) -> None:
        RemovalDialog(self, self._cities, self._city).open()

    def _find(self) -> None:
        self.accept()
        self._cities.finder_wanted.emit()

    def _paint_row(self, painter: QPainter, option: QStyleOptionViewItem, position: int) -> None:
        theme, (city, size), box, current = (
            current_theme(),
            self._rows[position],
            QRect(option.rect),
            self._cities.current,
        )
        if position == self.list.currentRow():
            edge = QPen(QColor(theme.accent)) if self.list.hasFocus() else None
            fill_rounded(painter, box, QColor(theme.accent_soft), 6, edge)
        box.adjust(SPACE_S, SPACE_XS, -SPACE_S, -SPACE_XS)
        top, bottom = box.adjusted(0, 0, 0, -box.height() // 2), box.adjusted(0, box.height() // 2, 0, 0)
        validity, is_ending = _validity(city)
        top.adjust(0, 0, -draw_text(painter, top, size, BODY, theme.text, right=True) - SPACE_M, 0)
        top.adjust(draw_text(painter, top, city.name, BODY_BOLD, theme.text) + SPACE_S, 0, 0, 0)
        draw_text(painter, top, "Open now" if current and current.name == city.name else "", SMALL_BOLD, theme.accent)
        taken = draw_text(painter, bottom, validity, DETAIL, theme.warning if is_ending else theme.muted, right=True)
        draw_text(
            painter, bottom.adjusted(0, 0, -taken - SPACE_M, 0), _contents(city), DETAIL, theme.muted, middle=True
        )


class RemovalDialog(FormDialog):
    """Asks before anything is deleted."""

    def __init__(self, parent: QWidget, cities: Cities, city: City) -> None:
        about = (
            "Its timetables and streets are deleted, unless another city has them. Your favourites and fares are kept."
        )
        super().__init__(parent, f"Remove {city.name}?", about, "Remove")
        self._cities, self._city = cities, city

    def apply(self) -> None:
        self._cities.remove(self._city)


def _contents(city: City) -> str:
    operators = ", ".join(dict.fromkeys(feed.listing.operator or feed.name for feed in city.feeds))
    return " · ".join(filter(None, (operators, "streets" * bool(city.streets), "live" * city.is_live)))


def _validity(city: City) -> tuple[str, bool]:
    """Of the timetable that ends first, and whether that is soon or past."""
    if (last := min(filter(None, (feed.last_date for feed in city.feeds)), default=None)) is None:
        return "No dates", True
    days = (last - datetime.date.today()).days
    return f"{'Ran out on' if days < 0 else 'Until'} {format.day(last, year=True)}", days <= NOTICE_DAYS
