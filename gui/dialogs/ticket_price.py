"""What a ticket costs, for feeds that do not say."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from farewise.engine import FlatFare, InputError

from ..state import State
from .form import Checklist, FormDialog, NamedField
from .local_currency import local_currency


class TicketPriceDialog(FormDialog):
    """Two numbers. The fares dialog has the rest."""

    def __init__(self, parent: QWidget, state: State, names: Sequence[str]) -> None:
        stored, planner = filter(None, map(state.cities.store.feed, names)), state.feeds.planner
        listings = {feed.name: feed.listing for feed in stored if feed.path in state.feeds.paths}
        called = {name: listings[name].name if name in listings else name for name in names}
        who = f"{called[names[0]]} publishes" if len(names) == 1 else f"{len(names)} of these timetables have"
        about = f"{who} no fares. Say what you pay, and the budget counts money. Trip › Fares changes it later."
        super().__init__(parent, "What does a ticket cost?", about, "Use this fare", "Skip")
        self._question = state.fare_question
        country = next((listings[name].country for name in names if name in listings), "")
        currency = local_currency(planner, country) if planner else ""
        self.price = NamedField("Price of a ticket", placeholder="A single, for an adult")
        self.currency = NamedField("Currency", currency)
        self.minutes = NamedField("Minutes that it lasts", placeholder="Empty if each ride is paid for")
        self.covers = Checklist("It is valid on", [(text, name) for name, text in called.items()], names, 4)
        self.form.add(self.price, self.currency, self.minutes, *[self.covers] * (len(names) > 1))
        self._names = names

    def apply(self) -> None:
        price, minutes, ticked = self.price.required_amount(), self.minutes.amount(), self.covers.ticked()
        if not ticked:
            raise InputError("Tick the timetables that the ticket is valid on.")
        if not (currency := self.currency.text().strip()):
            raise InputError("Currency: give its code, such as EUR.")
        fare = FlatFare(price, int(minutes * 60) if minutes else None, None, currency)
        self._question.answer([name for name in self._names if name in ticked], fare)
