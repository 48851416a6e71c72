"""How well the open feeds are priced."""

from PySide6.QtCore import QObject, Signal

from farewise.engine.frontend import RIDES, FareReport

from ..workers import Workers
from .messages import BannerMessage, Messages
from .planning import Planning


class Pricing(QObject):
    """Gets the fare reports in the background, and warns of operators with no fares."""

    changed = Signal()
    fares_wanted = Signal()  # the user would like to give a feed fares

    def __init__(self, parent: QObject, workers: Workers, messages: Messages, planning: Planning) -> None:
        super().__init__(parent)
        self._messages, self._planning = messages, planning
        self.reports: tuple[FareReport, ...] = ()
        self._lane = workers.lane("fares")
        planning.planner_changed.connect(self._follow)

    @property
    def applies(self) -> bool:
        """Whether costs are fares, and not a graph's or the paper's."""
        planner = self._planning.planner
        return planner is not None and "fares" in self._planning.presenter.features and planner.costs == "fares"

    @property
    def usual_fare(self) -> int:
        """A dear journey in these feeds. It sizes the budget slider while the trip has no options."""
        planner = self._planning.planner
        if planner is None or planner.currency == RIDES:
            return 4
        if planner.summary.dearest_edge is not None:
            return 3 * planner.summary.dearest_edge
        if not planner.currency.is_money:
            return 7200  # costs A and B are seconds of riding
        return max((report.unpriced_fare for report in self.reports), default=0)

    def _follow(self) -> None:
        planner = self._planning.planner
        self.reports = ()
        self._messages.dismiss("fares")
        self._lane.cancel()
        if planner is not None and self.applies:
            self._lane.submit("Checking the fares", lambda _: tuple(planner.tariff.reports()), self._show)

    def _show(self, reports: tuple[FareReport, ...]) -> None:
        self.reports = reports
        missing = [each.name if report.operators else each.feed for report in reports for each in report.without_fares]
        if missing and self._planning.planner is not None:
            who = missing[0] + (f" and {len(missing) - 1} more have" if missing[1:] else " has")
            counted = self._planning.planner.currency == RIDES
            text = f"{who} no fares, so {'the budget counts rides' if counted else 'those prices are estimates'}."
            self._messages.post("fares", BannerMessage(text, "info", "Set fares…", self.fares_wanted.emit))
        self.changed.emit()
