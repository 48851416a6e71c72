"""Limits on the journeys, and how the rider walks."""

from PySide6.QtWidgets import QCheckBox, QWidget

from farewise.engine import Options, Place, Planner, Rules
from farewise.engine.frontend import MODES

from ..controls.parts import Dropdown, row
from ..controls.picker import PlacePicker
from ..state import State
from ..words import format
from .form import Checklist, FormDialog, NamedField


class OptionsDialog(FormDialog):
    """Options belong to the trip. Walking rules belong to the planner, so changing them reopens it."""

    def __init__(self, parent: QWidget, state: State, planner: Planner, options: Options) -> None:
        super().__init__(parent, "Options", "They hold for every trip in these feeds until you change them.")
        self._state, self._rules = state, state.feeds.fares_and_rules[1]
        self.via = PlacePicker(state, "Via", "pin", "Anywhere")
        self.via.show_place(options.via if isinstance(options.via, Place) else None)
        limits = ((f"At most {format.count(n, 'change')}", n) for n in range(1, 5))
        self.changes = Dropdown("Changes", [("Any number", None), ("None", 0), *limits], options.max_changes)
        self.wheelchair = QCheckBox("Only wheelchair-accessible trips and stops")
        self.wheelchair.setChecked(options.wheelchair)
        present = {route.mode for route in planner.region.routes} | options.avoid_modes
        modes = [(mode.capitalize(), mode) for mode in MODES if mode in present]
        self.modes = Checklist("Avoid modes", modes, options.avoid_modes, 4)
        operators = [(agency.name, agency.key) for feed in planner.region.feeds for agency in feed.agencies]
        self.operators = Checklist("Avoid operators", sorted(operators), options.avoid_operators, 4)
        self.walk = NamedField("Longest walk (m)", float(self._rules.max_walk))
        self.speed = NamedField("Walking speed (m/s)", float(self._rules.walk_speed))
        self.change = NamedField("Time to change (s)", self._rules.min_change)
        self.form.add(self.via, self.changes, self.modes, self.operators)
        self.form.addRow("", row(self.wheelchair))
        if "walking" in state.planning.presenter.features:
            self.form.add(self.walk, self.speed, self.change)

    def apply(self) -> None:
        self.via.accept_typed()
        walk, speed, change = (entry.required_amount() for entry in (self.walk, self.speed, self.change))
        rules = Rules(max_walk=float(walk), walk_speed=float(speed), min_change=int(change))
        changes = self.changes.value
        options = Options(
            avoid_modes=self.modes.ticked(),
            avoid_operators=self.operators.ticked(),
            max_changes=changes if isinstance(changes, int) else None,
            wheelchair=self.wheelchair.isChecked(),
            via=self.via.place,
        )
        self._state.planning.change(options=options)
        if rules != self._rules:
            self._state.feeds.reopen(rules=rules)
