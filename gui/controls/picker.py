"""A field that finds a place as its name is typed."""

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QAction, QFocusEvent, QHideEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QLineEdit, QToolButton

from farewise.engine import Place
from farewise.engine.geo import haversine

from ..look.icons import icon
from ..look.theme import current_theme, follow_theme
from ..state import State
from ..state.shortlist import shortlist_key
from ..words import format
from .field import SelectingEdit
from .parts import restyle
from .place_list import ROW_HEIGHT, PlaceList, PlaceRow

_ROWS = 8


class PlacePicker(SelectingEdit):
    """Its suggestions lie over the window as a child, not in a popup, so the keyboard stays with the field."""

    picked = Signal(object)  # a Place, or None when it is cleared
    focused = Signal()
    menu_requested = Signal()

    def __init__(self, state: State, name: str, picture: str, placeholder: str, *, menu: bool = False) -> None:
        super().__init__()
        self._state, self._picture = state, picture
        self.place: Place | None = None
        #: The picker of the trip's other end. What is nearest to its place is suggested first.
        self.other_end: PlacePicker | None = None
        self.setAccessibleName(name)
        self.setPlaceholderText(placeholder)
        self.setProperty("role", "place")
        self.suggestions = PlaceList(f"Suggestions for {name}", "popup", self)
        self.suggestions.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.suggestions.hide()
        self._lead = self._add_button(name, QLineEdit.ActionPosition.LeadingPosition)
        self._clear = self._add_button(f"Clear {name}", QLineEdit.ActionPosition.TrailingPosition)
        self._star = self._add_button(f"Favourite {name}", QLineEdit.ActionPosition.TrailingPosition)
        self._more = self._add_button(f"More for {name}", QLineEdit.ActionPosition.TrailingPosition)
        self._more.setToolTip("Departures from here, and a name of your own")
        self._more.triggered.connect(self.menu_requested)
        self._has_menu = menu
        self._clear.triggered.connect(lambda: self._pick(None))
        self._star.triggered.connect(self.toggle_favourite)
        self.suggestions.picked.connect(self._pick)
        self.textEdited.connect(self._suggest)
        state.shortlist.changed.connect(self._show_icons)
        follow_theme(self._show_icons)

    def show_place(self, place: Place | None) -> None:
        """Show the present place, without a signal."""
        if place != self.place:
            self.place = place
            self._revert()
            self._show_icons()

    def toggle_favourite(self) -> None:
        """Star the present place, or take its star away."""
        if self.place is not None:
            self._state.shortlist.toggle_favourite(self.place)

    def _add_button(self, name: str, position: QLineEdit.ActionPosition) -> QAction:
        action = QAction(name, self)
        self.addAction(action, position)
        for button in action.associatedObjects():
            if isinstance(button, QToolButton):
                button.setAccessibleName(name)
        return action

    def _show_icons(self) -> None:
        theme, place = current_theme(), self.place
        starred = place is not None and self._state.shortlist.is_favourite(place)
        restyle(self, "filled", place is not None)
        self._lead.setIcon(icon(self._picture, theme.accent))
        self._clear.setIcon(icon("close", theme.muted))
        self._clear.setVisible(place is not None)
        self._star.setIcon(icon("star-filled", theme.warning) if starred else icon("star", theme.muted))
        self._star.setToolTip("Remove from favourites" if starred else "Add to favourites")
        self._star.setVisible(place is not None)
        self._more.setIcon(icon("more", theme.muted))
        self._more.setVisible(place is not None and self._has_menu)
        self.setToolTip(format.tooltip(f"{place.name}\n{PlaceRow(place).details}") if place else "")

    def _rows(self, typed: str) -> list[PlaceRow]:
        planner, shortlist = self._state.planning.planner, self._state.shortlist
        if planner is None:
            return []
        starred = [place for place in shortlist.favourites() if _starts_a_word(typed, place.name)]
        rows = [PlaceRow(place, "star-filled") for place in starred]
        rows += [] if typed else [PlaceRow(place, "recent") for place in shortlist.recent()]
        near = self.other_end.place if self.other_end else None
        for place in planner.places.search(typed, _ROWS, near=near):
            rows.append(
                PlaceRow(shortlist.named(place), "star-filled") if shortlist.is_favourite(place) else PlaceRow(place)
            )
        if near and typed and "geography" in self._state.planning.presenter.features:
            rows = [each._replace(aside=_distance(near, each.place)) for each in rows]
        first: dict[str, PlaceRow] = {}
        for each in rows:
            first.setdefault(shortlist_key(each.place), each)
        return list(first.values())

    def _suggest(self) -> None:
        typed = self.text().strip() if self.isModified() else ""
        rows, window = self._rows(typed), self.window()
        restyle(self, "invalid", bool(typed) and not rows)
        hint = "" if self._state.feeds.streets else ". Addresses need streets"
        self.suggestions.show_rows(rows, f"Nothing matches{hint}" if typed else "")
        self.suggestions.setCurrentRow(0 if typed and rows else -1)
        if self.suggestions.parentWidget() is not window:
            self.suggestions.setParent(window)
        corner = self.mapTo(window, QPoint(0, self.height() + 2))
        height = min(min(self.suggestions.count(), _ROWS) * ROW_HEIGHT + 10, window.height() - corner.y())
        self.suggestions.setGeometry(corner.x(), corner.y(), self.width(), height)
        self.suggestions.setVisible(bool(rows or typed))
        self.suggestions.raise_()

    def accept_typed(self) -> None:
        """Pick the highlighted suggestion or, if the text was deleted, nothing."""
        position = self.suggestions.currentRow() if self.suggestions.isVisible() else -1
        if position >= 0:
            self._pick(self.suggestions.rows[position].place)
        elif self.isModified() and not self.text().strip():
            self._pick(None)

    def _pick(self, place: Place | None) -> None:
        self.show_place(place)
        self._revert()
        self.picked.emit(place)

    def _revert(self) -> None:
        self.suggestions.hide()
        self.setText(self.place.name if self.place else "")
        self.setCursorPosition(0)
        if self.hasFocus():
            self.setSelection(len(self.text()), -len(self.text()))
        restyle(self, "invalid", False)

    def _move_highlight(self, by: int) -> None:
        if not self.suggestions.isVisible():
            self._suggest()
        if count := len(self.suggestions.rows):
            current = self.suggestions.currentRow()
            self.suggestions.setCurrentRow((max(current, 0) + by if by < 0 else current + by) % count)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Tab:
            self.accept_typed()
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, engaged = event.key(), self.suggestions.isVisible() or self.isModified()
        if key in (Qt.Key.Key_Down, Qt.Key.Key_Up):
            self._move_highlight(1 if key == Qt.Key.Key_Down else -1)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and engaged:
            self.accept_typed()
        elif key == Qt.Key.Key_Escape and engaged:
            self._revert()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._suggest()

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.focused.emit()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            if self.isModified() and event.reason() != Qt.FocusReason.ActiveWindowFocusReason:
                self.accept_typed()
            self._revert()

    def hideEvent(self, event: QHideEvent) -> None:
        self.suggestions.hide()


def _distance(one: Place, other: Place) -> str:
    """In a straight line."""
    metres = float(haversine(one.lat, one.lon, other.lat, other.lon))
    return format.distance(round(metres, -1)) if metres >= 10 else ""


def _starts_a_word(typed: str, name: str) -> bool:
    return f" {typed.casefold()}" in f" {name.casefold()}"
