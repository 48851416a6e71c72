"""From and To."""

from functools import partial

from PySide6.QtWidgets import QWidget

from farewise.engine import Place

from ..look.theme import SPACE_XS
from ..state import State
from .parts import Button, column, row
from .picker import PlacePicker


class EndsPanel(QWidget):
    """The two pickers, and the button that swaps them."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._aim = "destination"
        self.origin = PlacePicker(state, "From", "origin", "Where from?")
        self.destination = PlacePicker(state, "To", "pin", "Where to? Leave empty to see your reach")
        self.swap = Button(action=state.planning.swap, role="flat", picture="swap", name="Swap From and To")
        self.setLayout(row(column(self.origin, self.destination, spacing=SPACE_XS), self.swap, spacing=SPACE_XS))
        for end, picker in (("origin", self.origin), ("destination", self.destination)):
            picker.picked.connect(partial(self._choose, end))
            picker.focused.connect(partial(setattr, self, "_aim", end))
        state.planning.trip_changed.connect(self._show_trip)

    def take(self, place: Place) -> None:
        """A stop clicked on the map becomes From if that is empty or was just entered, and otherwise To."""
        self._choose("origin" if self.origin.place is None else self._aim, place)

    def toggle_favourite(self) -> None:
        """Star From if it has the focus or is the only place, and otherwise To."""
        (self.origin if self.origin.hasFocus() or not self.destination.place else self.destination).toggle_favourite()

    def _choose(self, end: str, place: Place | None) -> None:
        self._aim = "destination"
        self._state.choose(end, place)

    def _show_trip(self) -> None:
        if trip := self._state.planning.trip:
            self.origin.show_place(trip.origin)
            self.destination.show_place(trip.destination)
