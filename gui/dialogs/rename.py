"""A name of the rider's own for a place."""

from PySide6.QtWidgets import QWidget

from farewise.engine import Place

from ..state.shortlist import Shortlist
from .form import FormDialog, NamedField

_LONGEST_NAME = 80


class RenameDialog(FormDialog):
    """Naming a place also stars it."""

    def __init__(self, parent: QWidget, shortlist: Shortlist, place: Place) -> None:
        about = "It is kept among your favourites. Leave the name empty to have the usual one."
        super().__init__(parent, "Name this place", about, "Save")
        self._shortlist, self._place = shortlist, place
        self.name = NamedField("Name", place.name, "Such as Home")
        self.name.setMaxLength(_LONGEST_NAME)
        self.name.selectAll()
        self.form.add(self.name)

    def apply(self) -> None:
        name = " ".join(self.name.text().split())
        if name != self._place.name:
            self._shortlist.rename(self._place, name)
        elif not self._shortlist.is_favourite(self._place):
            self._shortlist.toggle_favourite(self._place)
