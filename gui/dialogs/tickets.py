"""My tickets: who is riding, how they pay, and which passes they hold."""

from collections import Counter
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from farewise.engine.frontend import Choice, Choices

from ..controls.parts import Dropdown, label
from ..state.feeds import Feeds
from .form import Checklist, FormDialog, NamedField

_PASS_ROWS = 8


class TicketsDialog(FormDialog):
    """Offers what the open feeds sell."""

    def __init__(self, parent: QWidget, feeds: Feeds, choices: Choices) -> None:
        super().__init__(parent, "My tickets", "Rides that a pass of yours covers cost nothing in the search.")
        self._feeds = feeds
        self._fares = fares = feeds.fares_and_rules[0]
        self.category = _dropdown("Rider", "Adult, the standard fare", choices.categories, fares.category)
        self.medium = _dropdown("Paying by", "Whatever is cheapest", choices.media, fares.medium)
        passes = [(f"Any ride with {choice.name}", choice.id) for choice in choices.operators]
        names = Counter(choice.name for choice in choices.products)
        for choice in choices.products:
            where = f" in {', '.join(choice.feeds)}" if names[choice.name] > 1 else ""
            passes.append((choice.name + where, choice.id))
        self.passes = Checklist("Passes I hold", passes, fares.passes, _PASS_ROWS)
        self.form.add(self.category, self.medium)
        if not (choices.categories or choices.media):
            self.form.addRow("", label("These feeds name no reduced fares or ways to pay.", "caption"))
        if len(passes) > _PASS_ROWS:
            search = NamedField("Find a pass")
            search.textChanged.connect(self.passes.narrow)
            self.form.add(search)
        self.form.add(self.passes)

    def apply(self) -> None:
        category, medium = str(self.category.value), str(self.medium.value)
        fares = replace(self._fares, category=category, medium=medium, passes=self.passes.ticked())
        if fares != self._fares:
            self._feeds.reopen(fares=fares)


def _dropdown(name: str, default: str, choices: tuple[Choice, ...], chosen: str) -> Dropdown:
    result = Dropdown(name, [(default, ""), *((choice.name, choice.id) for choice in choices)], chosen)
    result.setEnabled(bool(choices))
    return result
