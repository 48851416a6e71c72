"""α, in a traveller's words."""

from fractions import Fraction

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QWidget

from ..state.planning import Planning
from .parts import Line, label, row
from .segments import Segments

_USUAL = (Fraction(1), Fraction(11, 10), Fraction(6, 5), Fraction(3, 2))


class AlphaPanel(QWidget):
    """An α from the command line that is not one of the usual ones takes the last place."""

    def __init__(self, planning: Planning) -> None:
        super().__init__()
        self._planning = planning
        self._values = list(_USUAL)
        self.segments = Segments("Price tolerance α", [""] * len(_USUAL))
        self.meaning = Line("caption")
        self.setLayout(row(label("α", "muted"), self.segments, self.meaning, spacing=6))
        self.setToolTip("A higher α saves memory, and lets an answer cost a little more than the best one.")
        self._name_buttons()
        self.segments.chosen.connect(lambda position: planning.change(alpha=self._values[position]))
        planning.trip_changed.connect(self._show_trip)

    def _name_buttons(self) -> None:
        for button, alpha in zip(self.segments.buttons, self._values, strict=True):
            button.setText("Exact" if alpha == 1 else QLocale().toString(float(alpha), "g", 4))
            button.setAccessibleDescription(_meaning(alpha))

    def _show_trip(self) -> None:
        if trip := self._planning.trip:
            if trip.alpha not in self._values:
                self._values[-1] = trip.alpha
                self._name_buttons()
            self.segments.show_choice(self._values.index(trip.alpha))
            self.meaning.setText(_meaning(trip.alpha))


def _meaning(alpha: Fraction) -> str:
    if alpha == 1:
        return "The best journey, at its lowest price"
    return f"Up to {float(alpha - 1) * 100:.4g}% dearer, never slower"
