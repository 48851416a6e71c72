"""What was read from each feed, what was repaired, and how well it is priced."""

import html
from collections.abc import Iterator, Sequence
from dataclasses import replace

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QTextBrowser, QWidget

from farewise.engine import Planner
from farewise.engine.frontend import FareReport, FeedSummary

from ..controls.parts import STRETCH, Button, row
from ..look.theme import SPACE_M, TEXT_LARGE, current_theme
from ..words import format
from ..words.presenter import presenter_for
from .form import PageDialog

_SOURCES = {"v1": "Fares v1", "v2": "Fares v2", "custom": "Your own fares"}
_NAMED_ROUTES = 12


class ReportDialog(PageDialog):
    """A page to read or copy."""

    def __init__(self, parent: QWidget, planner: Planner, reports: Sequence[FareReport]) -> None:
        super().__init__(parent, "Feed report", 700, 540)
        self.page = QTextBrowser()
        self.page.setAccessibleName("Feed report")
        self.page.setTabChangesFocus(True)
        self.page.document().setDocumentMargin(SPACE_M)
        by_feed = {report.feed: report for report in reports}
        self.page.setHtml("".join(_section(planner, feed, by_feed.get(feed.name)) for feed in planner.summary.feeds))
        copy = Button("Copy", lambda: QGuiApplication.clipboard().setText(self.page.toPlainText()), picture="copy")
        close = Button("Close", self.accept, role="primary")
        close.setDefault(True)
        self.fill(self.page, row(copy, STRETCH, close))


def coverage(report: FareReport) -> str:
    """How much of a feed is priced, in a sentence."""
    if report.version == "none" and report.priced_share:
        return "This feed publishes no fares. Some of its operators have yours."
    if report.version == "none":
        return f"{report.name or 'This feed'} publishes no fares."
    share = int(report.priced_share * 1000) / 10  # rounded down, so that 100% means all
    return f"{_SOURCES[report.version]}: {format.count(report.fares, 'fare')}, pricing {share:g}% of rides."


def _section(planner: Planner, feed: FeedSummary, report: FareReport | None) -> str:
    """HTML, in which all text is escaped."""
    theme = current_theme()
    rows = "".join(
        f'<tr><td width="96" style="color:{theme.muted}">{name}</td><td>{html.escape(text)}</td></tr>'
        for name, text in _facts(planner, feed, report)
    )
    heading = f'<p style="font-size:{TEXT_LARGE}px; font-weight:600; margin-bottom:2px">{html.escape(feed.name)}</p>'
    return f'{heading}<table cellspacing="3" style="margin-bottom:{SPACE_M}px">{rows}</table>'


def _facts(planner: Planner, feed: FeedSummary, report: FareReport | None) -> Iterator[tuple[str, str]]:
    yield "Source", "A fictional region that comes with Farewise" if planner.is_demo else str(feed.path)
    yield from presenter_for(planner).facts(feed)
    if report is not None:
        yield from _fare_facts(planner, report)
    notices = dict.fromkeys(notice for notice in planner.notices if notice.feed == feed.name)
    notices |= dict.fromkeys(report.warnings if report else ())
    texts = [str(replace(notice, feed="")) for notice in notices]
    for position, text in enumerate(texts or ["None"]):
        yield "" if position else "Warnings", text


def _fare_facts(planner: Planner, report: FareReport) -> Iterator[tuple[str, str]]:
    yield "Fares", coverage(report)
    if report.priced_share < 1 and planner.currency.is_money:
        yield "Other rides", f"Estimated at {format.money(report.unpriced_fare, planner.currency)} each"
    if report.operators and report.without_fares:
        yield "No fares for", ", ".join(each.name for each in report.without_fares)
    if (routes := report.unpriced_routes) and report.version != "none":
        more = f" and {len(routes) - _NAMED_ROUTES} more" if routes[_NAMED_ROUTES:] else ""
        yield "On lines", ", ".join(routes[:_NAMED_ROUTES]) + more
