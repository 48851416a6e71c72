"""From and To."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu, QWidget

from farewise.engine import Place

from ..look.icons import icon
from ..look.theme import SPACE_XS
from ..state import State
from .parts import Button, column, row
from .picker import PlacePicker


class EndsPanel(QWidget):
    """The two pickers, and the button that swaps them."""

    rename_requested = Signal(object)

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._aim = "destination"
        self.origin = PlacePicker(state, "From", "origin", "Where from?", menu=True)
        self.destination = PlacePicker(state, "To", "pin", "Where to? Leave empty to see your reach", menu=True)
        self.origin.other_end, self.destination.other_end = self.destination, self.origin
        self.swap = Button(action=state.planning.swap, role="flat", picture="swap", name="Swap From and To")
        self.setLayout(row(column(self.origin, self.destination, spacing=SPACE_XS), self.swap, spacing=SPACE_XS))
        for end, picker in (("origin", self.origin), ("destination", self.destination)):
            picker.picked.connect(partial(self._choose, end))
            picker.menu_requested.connect(partial(self._open_menu, picker))
            picker.focused.connect(partial(setattr, self, "_aim", end))
        state.planning.trip_changed.connect(self._show_trip)

    def take(self, place: Place) -> None:
        """A stop clicked on the map becomes From if that is empty or was just entered, and otherwise To."""
        self._choose("origin" if self.origin.place is None else self._aim, place)

    def toggle_favourite(self) -> None:
        """Star the present end, or take its star away."""
        self._present.toggle_favourite()

    def rename(self) -> None:
        """Ask for a name for the present end."""
        if self._present.place is not None:
            self.rename_requested.emit(self._present.place)

    def show_departures(self) -> None:
        """Open the board of From, or of To if that has the focus."""
        if place := (self.destination if self.destination.hasFocus() else self.origin).place:
            self._state.departures.open(place)

    @property
    def _present(self) -> PlacePicker:
        """From if it has the focus or is the only place, and otherwise To."""
        return self.origin if self.origin.hasFocus() or not self.destination.place else self.destination

    def _open_menu(self, picker: PlacePicker) -> None:
        if (place := picker.place) is not None:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction(icon("clock"), "Departures", lambda: self._state.departures.open(place))
            menu.addAction(icon("star"), "Name this place…", lambda: self.rename_requested.emit(place))
            menu.adjustSize()
            menu.popup(picker.mapToGlobal(picker.rect().bottomRight() - menu.rect().topRight()))

    def _choose(self, end: str, place: Place | None) -> None:
        self._aim = "destination"
        self._state.choose(end, place)

    def _show_trip(self) -> None:
        if trip := self._state.planning.trip:
            self.origin.show_place(trip.origin)
            self.destination.show_place(trip.destination)
