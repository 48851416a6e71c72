"""Fares of the user's own, and the price of a ride that no fare covers, for each feed or operator."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from farewise.engine import DistanceFare, FareSettings, FlatFare, InputError, ModeFare, Planner
from farewise.engine.frontend import MODES, CustomFare, FareReport

from ..controls.parts import Dropdown, label
from ..state.feeds import Feeds
from .form import Checklist, Form, FormDialog, NamedField
from .local_currency import local_currency
from .rates import RateFields
from .report import coverage


class FaresDialog(FormDialog):
    """Shows the page of one feed or operator at a time, and applies them all."""

    def __init__(self, parent: QWidget, feeds: Feeds, planner: Planner, reports: Sequence[FareReport]) -> None:
        about = (
            "Give a feed or an operator your own fares if it has none, or wrong ones. They are saved with these feeds."
        )
        super().__init__(parent, "Fares", about)
        self._feeds, self._fares = feeds, feeds.fares_and_rules[0]
        needs = [each for report in reports for each in report.without_fares]
        neediest = next(iter(needs), None) or min(reports, key=lambda report: report.priced_share)
        titles = {report.feed: report.feed + ": all operators" * bool(report.operators) for report in reports}
        titles |= {each.feed: f"{report.feed}: {each.name}" for report in reports for each in report.operators}
        self._titles = titles
        reports = [each for report in reports for each in (report, *report.operators)]
        self.pages = [FeedFares(planner, self._fares, report, reports, titles) for report in reports]
        self.feed = Dropdown("For", [(titles[each.feed], i) for i, each in enumerate(reports)], reports.index(neediest))
        self.form.add(self.feed)
        for page in self.pages:
            self.form.addRow(page)
        codes = sorted({report.currency for report in reports if report.currency} | {self._fares.currency} - {""})
        self._rates = RateFields(self.form, codes, self._fares) if len(codes) > 1 else None
        self.feed.currentIndexChanged.connect(self._show_page)
        self._show_page()

    def _show_page(self) -> None:
        for position, page in enumerate(self.pages):
            self.form.setRowVisible(page, position == self.feed.currentIndex())

    def apply(self) -> None:
        custom: dict[str, CustomFare] = {}
        unpriced: dict[str, Decimal] = {}
        covered: dict[str, str] = {}  # a feed, and the one on whose page its fare is
        for position, page in enumerate(self.pages):
            try:
                if (fare := page.own_fare()) is not None:
                    custom[page.key] = fare
                    for feed in page.feeds:
                        if (other := covered.setdefault(feed, page.feed)) != page.feed:
                            one, two = self._titles[feed], self._titles[other]
                            raise InputError(f"{one} can have one fare only, and that for {two} covers it too.")
                if (amount := page.unpriced.amount()) is not None:
                    unpriced[page.feed] = amount
            except InputError:
                self.feed.setCurrentIndex(position)
                raise
        fares: FareSettings = replace(self._fares, custom=custom, unpriced_by_feed=unpriced)
        fares = self._rates.applied_to(fares) if self._rates else fares
        if fares != self._fares:
            self._feeds.reopen(fares=fares)


class FeedFares(QWidget):
    """The page of a feed or an operator. Only the chosen kind's fields show. A shared fare is on the first page."""

    def __init__(
        self,
        planner: Planner,
        fares: FareSettings,
        report: FareReport,
        reports: Sequence[FareReport],
        titles: Mapping[str, str],
    ) -> None:
        super().__init__()
        self.feed = report.feed
        self._shared = shared = [each.feed for each in reports if each.own_fare and each.own_fare == report.own_fare]
        self._saved_key, leads = report.own_fare, shared[:1] == [self.feed]
        own, currency = fares.custom.get(report.own_fare) if leads else None, planner.currency
        others = [
            (titles[each.feed], each.feed) for each in reports if each is not report and each not in report.operators
        ]
        self.covers = Checklist("Also covers", others, shared if leads else (), 3)
        self._modes_run = {
            (name, mode)
            for feed in planner.summary.feeds
            for name in (feed.name, *(agency.key for agency in feed.agencies))
            for mode in feed.modes
        }
        published = "None" if report.version == "none" else "The feed's own"
        published = f"As for {titles[shared[0]]}" if shared and not leads else published
        kinds = [(published, None), ("A flat fare", FlatFare), ("By mode", ModeFare), ("By distance", DistanceFare)]
        self.kind = Dropdown("Fares", kinds, type(own) if own else FlatFare if report.version == "none" else None)
        self._optional = own is None and report.version == "none"
        self.currency = NamedField("Currency", (own and own.currency) or local_currency(planner))
        self._make_price_fields(own, {mode for _, mode in self._modes_run})
        default = f"{currency.plain(report.unpriced_fare)} {currency.code}, shown as an estimate"
        self.unpriced = NamedField("A ride with no fare", fares.unpriced_by_feed.get(report.feed), default)
        self._priced_in_money = currency.is_money
        self._form = Form()
        self._form.addRow("", label(coverage(report), "caption", wrap=True))
        self._form.add(self.kind, *(entry for entries in self._fields.values() for entry in entries))
        self._form.add(self.currency, self.covers, self.unpriced)
        self.setLayout(self._form)
        self.kind.currentIndexChanged.connect(self._show_fields)
        self.covers.itemChanged.connect(self._show_fields)
        self._show_fields()

    @property
    def feeds(self) -> list[str]:
        """Those that this page's fare is for."""
        return [self.feed, *sorted(self.covers.ticked())]

    @property
    def key(self) -> str:
        """What `FareSettings.custom` calls them."""
        return self._saved_key if set(self.feeds) == set(self._shared) else "+".join(self.feeds)

    def _make_price_fields(self, own: CustomFare | None, modes: set[str]) -> None:
        flat = own if isinstance(own, FlatFare) else None
        minutes = flat.window / 60 if flat and flat.window is not None else None
        self.price = NamedField("Price of a ticket", flat and flat.price)
        self.minutes = NamedField("Free changes for (min)", minutes, "None: each ride is paid")
        self.transfers = NamedField("Most free changes", flat and flat.transfers, "No limit")
        prices = own.prices if isinstance(own, ModeFare) else {}
        self.modes = {mode: NamedField(mode.capitalize(), prices.get(mode)) for mode in MODES if mode in modes}
        distance = own if isinstance(own, DistanceFare) else None
        self.base = NamedField("Each boarding", distance and distance.base)
        self.per_km = NamedField("Each kilometre", distance and distance.per_km)
        self._fields: dict[object, tuple[NamedField, ...]] = {
            FlatFare: (self.price, self.minutes, self.transfers),
            ModeFare: tuple(self.modes.values()),
            DistanceFare: (self.base, self.per_km),
        }

    def _show_fields(self) -> None:
        for kind, entries in self._fields.items():
            for entry in entries:
                self._form.setRowVisible(entry, kind is self.kind.value)
        for mode, entry in self.modes.items():
            if not any((feed, mode) in self._modes_run for feed in self.feeds):
                self._form.setRowVisible(entry, False)
        self._form.setRowVisible(self.covers, self.kind.value is not None and self.covers.count() > 0)
        self._form.setRowVisible(self.currency, self.kind.value is not None)
        self._form.setRowVisible(self.unpriced, self._priced_in_money)

    def own_fare(self) -> CustomFare | None:
        """What the fields say. A feed with no fares offers a flat one, which counts only once it is filled in."""
        kind, currency = self.kind.value, self.currency.text().strip()
        if kind is None or (self._optional and not any(entry.text().strip() for entry in self._fields[kind])):
            return None
        if kind is DistanceFare:
            return DistanceFare(self.base.amount() or Decimal(0), self.per_km.required_amount(), currency)
        if kind is ModeFare:
            prices = {mode: price for mode, entry in self.modes.items() if (price := entry.amount()) is not None}
            return ModeFare(prices, currency)
        minutes, transfers = self.minutes.amount(), self.transfers.amount()
        if transfers is not None and transfers % 1:
            raise InputError("The most free changes must be a whole number.")
        window = None if minutes is None else int(minutes * 60)
        return FlatFare(self.price.required_amount(), window, None if transfers is None else int(transfers), currency)
