"""What a ticket costs, with operators that do not say."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from farewise.engine import FlatFare, InputError
from farewise.engine.frontend import FareReport

from ..controls.parts import STRETCH, Button, row
from ..state import State
from .form import Checklist, FormDialog, NamedField
from .local_currency import local_currency


class TicketPriceDialog(FormDialog):
    """Two numbers. The fares dialog has the rest."""

    def __init__(self, parent: QWidget, state: State, reports: Sequence[FareReport]) -> None:
        """`reports` are of the feeds that have operators with no fares."""
        called = {
            each.feed: f"{each.name} ({report.feed})" if reports[1:] and each.name != report.feed else each.name
            for report in reports
            for each in report.without_fares
        }
        who = f"{called[min(called)]} publishes" if len(called) == 1 else f"{len(called)} operators here publish"
        about = f"{who} no fares. Say what you pay, and the budget counts money. Trip › Fares changes it later."
        super().__init__(parent, "What does a ticket cost?", about, "Use this fare", "Skip")
        self._question, self._reports, planner = state.fare_question, reports, state.feeds.planner
        stored = (feed for feed in state.cities.store.feeds() if feed.path in state.feeds.paths)
        currency = local_currency(planner, next((feed.listing.country for feed in stored), "")) if planner else ""
        self.price = NamedField("Price of a ticket", placeholder="A single, for an adult")
        self.currency = NamedField("Currency", currency)
        self.minutes = NamedField("Minutes that it lasts", placeholder="Empty if each ride is paid for")
        largest = [report.without_fares[0].feed for report in reports]  # the others may be coaches or ferries
        self.covers = Checklist("It is valid with", [(text, key) for key, text in called.items()], largest)
        self.form.add(self.price, self.currency, self.minutes, *[self.covers] * (len(called) > 1))
        if len(called) > len(largest):
            self.form.addRow("", row(Button("Tick all", self._tick_all, role="link"), STRETCH))

    def _tick_all(self) -> None:
        for position in range(self.covers.count()):
            self.covers.item(position).setCheckState(Qt.CheckState.Checked)

    def apply(self) -> None:
        price, minutes, ticked = self.price.required_amount(), self.minutes.amount(), self.covers.ticked()
        if not ticked:
            raise InputError("Tick the operators that the ticket is valid with.")
        if not (currency := self.currency.text().strip()):
            raise InputError("Currency: give its code, such as EUR.")
        fare = FlatFare(price, int(minutes * 60) if minutes else None, None, currency)
        self._question.answer(self._reports, ticked, fare)
