"""Exchange rates, for feeds that do not share a currency."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from farewise.engine import FareSettings

from ..controls.parts import Dropdown
from .form import Form, FormDialog, NamedField


class RateFields:
    """The currency of the answers, and what each of the others is worth in it."""

    def __init__(self, form: Form, codes: Sequence[str], fares: FareSettings) -> None:
        self._form = form
        self.currency = Dropdown("Show prices in", [(code, code) for code in codes], fares.currency)
        self.rates = {code: NamedField(f"1 {code} is worth", fares.rates.get(code)) for code in codes}
        form.add(self.currency, *self.rates.values())
        self.currency.currentIndexChanged.connect(self._change_currency)
        self._show_rows()

    def applied_to(self, fares: FareSettings) -> FareSettings:
        """The settings with these rates."""
        currency = str(self.currency.value)
        rates = {code: entry.required_amount() for code, entry in self.rates.items() if code != currency}
        return replace(fares, currency=currency, rates=rates)

    def _change_currency(self) -> None:
        for entry in self.rates.values():
            entry.clear()  # they were rates into another currency
        self._show_rows()

    def _show_rows(self) -> None:
        for code, entry in self.rates.items():
            entry.setPlaceholderText(f"in {self.currency.value}")
            self._form.setRowVisible(entry, code != self.currency.value)


class RatesDialog(FormDialog):
    """Asked for when feeds were refused for their currencies."""

    def __init__(
        self, parent: QWidget, codes: Sequence[str], fares: FareSettings, use: Callable[[FareSettings], object]
    ) -> None:
        super().__init__(parent, "Exchange rates", "One budget needs one currency. The rates are saved with the feeds.")
        self._fares, self._use = fares, use
        self.fields = RateFields(self.form, codes, fares)

    def apply(self) -> None:
        self._use(self.fields.applied_to(self._fares))
