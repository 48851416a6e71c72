"""The budget: drag it, and see what the money buys."""

import math
from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from farewise.engine import Currency

from ..state import State
from ..words import format
from ..words.rounding import round_step
from .field import ValueField
from .parts import STRETCH, Button, column, label, row
from .slider import Mark, Scale, Slider

_NO_LIMIT = "No limit"
_WORDS_FOR_NO_LIMIT = ("", "no limit", "none", "any", "∞")


class BudgetPanel(QWidget):
    """The slider's range fits the trip, has a tick at each option's price, and ends in "no limit"."""

    def __init__(self, state: State, beside_title: QWidget) -> None:
        super().__init__()
        self._state = state
        self._fitted: object = None  # what the slider's scale was made for; most moves leave it as it is
        planning = state.planning
        self.field = ValueField("Budget", "amount", 112, self._type)
        self.slider = Slider("Budget slider", filled=True)
        self.cheapest = Button("Cheapest", self._toggle_cheapest, role="chip")
        self.cheapest.setCheckable(True)
        self.cheapest.setToolTip("Always choose the cheapest journey, however long it takes")
        heading = row(label("Budget", "title"), STRETCH, beside_title, self.cheapest, self.field, spacing=6)
        self.setLayout(column(heading, self.slider, spacing=2))
        self.slider.moved.connect(self._slide)
        self.field.nudged.connect(lambda direction: self.slider.nudge(0, direction))
        for signal in (planning.trip_changed, planning.outcome_changed, state.pricing.changed):
            signal.connect(self._show)

    def _show(self) -> None:
        planning = self._state.planning
        planner, trip, outcome = planning.planner, planning.trip, planning.outcome
        if planner is None or trip is None:
            return
        fares = [journey.fare for journey in outcome.journeys] if outcome else []
        fitted = fares, self._state.pricing.usual_fare, planner.currency
        scale, self._fitted = self.slider.scale if fitted == self._fitted else budget_scale(*fitted), fitted
        limited = trip.budget is not None
        self.slider.show_values(scale, [min(trip.budget or 0, scale.high - scale.key_step) if limited else scale.high])
        self.field.show_value(format.money(trip.budget or 0, planner.currency) if limited else _NO_LIMIT)
        self.cheapest.setChecked(trip.cheapest)

    def _slide(self, _handle: int, value: int) -> None:
        scale = self.slider.scale
        self._state.planning.set_budget(None if value > scale.high - scale.key_step else value)

    def _type(self, text: str) -> None:
        if planner := self._state.planning.planner:
            unlimited = text.strip().lower() in _WORDS_FOR_NO_LIMIT
            self._state.planning.set_budget(None if unlimited else planner.currency.parse(text))

    def _toggle_cheapest(self) -> None:
        self._state.planning.change(cheapest=self.cheapest.isChecked())


def budget_scale(fares: Sequence[int], usual_fare: int, currency: Currency) -> Scale:
    """Round steps from nothing to past the dearest fare. The last step stands for no limit."""
    dearest = max(fares, default=0) or usual_fare or 5 * 10**currency.digits
    key_step = round_step(dearest / 30)
    high = (dearest * 5 // 4 // key_step + 2) * key_step
    ticks = [Mark(fare, format.money(fare, currency), stop=True) for fare in sorted(set(fares))]
    if not ticks:
        every = round_step(high / 7)
        ticks = [Mark(value, format.money(value, currency)) for value in range(0, high * 9 // 10, every)]
    return Scale(0, high, math.gcd(key_step, round_step(dearest / 150)), key_step, (*ticks, Mark(high, "Any")))
