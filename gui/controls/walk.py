"""How long a walk the rider will take at each end."""

import re

from PySide6.QtWidgets import QWidget

from farewise.engine import InputError
from farewise.engine.frontend import LONGEST_WALK

from ..state.planning import Planning
from ..words import format
from .field import ValueField
from .parts import label, row
from .slider import Scale, Slider

_MINUTES = Scale(0, 45, 1, 1)


class WalkPanel(QWidget):
    """The trip holds metres. This shows them as minutes at the rider's speed."""

    def __init__(self, planning: Planning) -> None:
        super().__init__()
        self._planning = planning
        self.slider = Slider("Walk slider", filled=True, marked=False)
        self.field = ValueField("Walk up to", "value", 74, self._type)
        layout = row(label("Walk up to", "heading"), self.slider, self.field, spacing=6)
        layout.setStretchFactor(self.slider, 1)
        self.setLayout(layout)
        self._shown: object = None
        self.slider.moved.connect(lambda _, minutes: self._set(minutes))
        self.field.nudged.connect(lambda direction: self.slider.nudge(0, direction))
        planning.planner_changed.connect(lambda: self.setVisible("walking" in planning.presenter.features))
        planning.trip_changed.connect(self._show)

    @property
    def _pace(self) -> float:
        """Metres a minute."""
        assert self._planning.planner is not None  # the panel is disabled until there is one
        return 60 * self._planning.planner.rules.walk_speed

    def _show(self) -> None:
        if (trip := self._planning.trip) is not None and (trip.end_walk, self._pace) != self._shown:
            self._shown, minutes = (trip.end_walk, self._pace), round(trip.end_walk / self._pace)
            self.slider.show_values(_MINUTES, [minutes])
            self.field.show_value(f"{minutes} min")
            limit = format.distance(trip.end_walk)
            self.setToolTip(f"Up to {limit} to the first stop and from the last, or twice that with no ride")

    def _set(self, minutes: int) -> None:
        self._planning.change(end_walk=min(round(minutes * self._pace), LONGEST_WALK))

    def _type(self, text: str) -> None:
        match, most = re.fullmatch(r"\s*(\d{1,4})\s*(min\w*)?\s*", text), round(LONGEST_WALK / self._pace)
        if match is None or int(match[1]) > most:
            raise InputError(f"{text!r} is not a number of minutes from 0 to {most}.")
        self._set(int(match[1]))
