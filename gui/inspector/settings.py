"""What the index is built from: the costs, the vertex order, and pruning by higher hubs."""

import csv
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QWidget

from farewise.engine import Planner

from ..controls.field import TextField
from ..controls.parts import Dropdown, label, row
from ..state import State
from ..words.presenter import presenter_for

_COSTS = {"fares": "Real fares", "A": "Costs A", "B": "Costs B"}
_ABOUT_COSTS = "A: the mean duration between two stops.\nB: 0.7 to 1.3 times a hop’s duration, at random."
_ORDERS = {"trees": "Sampled trees", "degree": "Degree", "random": "Random", "given": "Given"}


class Settings(QWidget):
    """A change reopens the same feeds. A given order applies when its names are entered."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.costs = Dropdown("Costs", [(text, value) for value, text in _COSTS.items()])
        self.costs.setMinimumWidth(140)
        self.costs.setToolTip(_ABOUT_COSTS)
        self.order = Dropdown("Vertex order", [(text, value) for value, text in _ORDERS.items()])
        self.names = TextField(placeholderText="Names, highest first, with commas")
        self.names.setAccessibleName("Given order")
        self.names.setToolTip("Press Enter to apply it. Put a name that has a comma in quotes.")
        self.prune = QCheckBox("Prune by higher hubs")
        self.setLayout(row(self.costs, label("Order", "muted"), self.order, self.names, self.prune))
        self.costs.activated.connect(self._apply)
        self.order.activated.connect(self._choose_order)
        self.names.returnPressed.connect(self._apply)
        self.prune.clicked.connect(self._apply)
        for lane in (state.feeds.lane, state.feeds.revising):
            lane.changed.connect(self._show_planner)
        self._show_planner()

    def _show_planner(self) -> None:
        planner = self._state.feeds.planner
        self.setEnabled(planner is not None)
        if planner is None or self._state.feeds.revising.busy:
            return
        order = planner.index_settings.order
        self.costs.setItemText(0, presenter_for(planner).own_costs)
        self.costs.setCurrentIndex(list(_COSTS).index(planner.costs))
        self.order.setCurrentIndex(list(_ORDERS).index(order if isinstance(order, str) else "given"))
        self.names.setEnabled(not isinstance(order, str))
        self.names.setText("" if isinstance(order, str) else ", ".join(map(_quoted, order)))
        self.prune.setChecked(planner.index_settings.prune)

    def _choose_order(self) -> None:
        self.names.setEnabled(given := self.order.value == "given")
        if given:
            self.names.setFocus()
        else:
            self._apply()

    def _apply(self) -> None:
        if (planner := self._state.feeds.planner) is None:
            return
        cells = next(csv.reader([" ".join(self.names.text().split())], skipinitialspace=True), [])
        names = tuple(filter(None, map(str.strip, cells)))
        order = names if self.order.value == "given" else self.order.value
        index = replace(planner.index_settings, order=order, prune=self.prune.isChecked())  # type: ignore[arg-type]
        if (self.costs.value, index) != (planner.costs, planner.index_settings) or self._state.feeds.revising.busy:
            self._state.feeds.reopen(costs=self.costs.value, index=index)


def settings_text(planner: Planner) -> str:
    """A planner's costs, order and pruning in a few words."""
    order, prune = planner.index_settings.order, planner.index_settings.prune
    costs = presenter_for(planner).own_costs if planner.costs == "fares" else _COSTS[planner.costs]
    named = _ORDERS[order].lower() if isinstance(order, str) else "given order"
    return f"{costs}, {named}{'' if prune else ', no pruning'}"


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if "," in name or '"' in name else name
