"""The operators' alerts in full."""

import html
from collections.abc import Sequence

from PySide6.QtWidgets import QTextBrowser, QWidget

from farewise.engine import Alert

from ..controls.parts import STRETCH, Button, row
from ..look.theme import SPACE_M, current_theme
from .form import PageDialog

_MOST_SHOWN = 300


class AlertsDialog(PageDialog):
    """Those of the chosen journey come first."""

    def __init__(self, parent: QWidget, own: Sequence[Alert], current: Sequence[Alert]) -> None:
        super().__init__(parent, "Service alerts", 640, 480)
        others = [alert for alert in current if alert not in own]
        self.introduce("Service alerts", "In the operators' own words." if own or others else "There are none now.")
        self.page = QTextBrowser()
        self.page.setAccessibleName("Service alerts")
        self.page.setTabChangesFocus(True)
        self.page.setOpenExternalLinks(True)
        self.page.document().setDocumentMargin(SPACE_M)
        self.page.setHtml(_group("On your journey", own) + _group("Elsewhere" * bool(own), others))
        close = Button("Close", self.accept, role="primary")
        close.setDefault(True)
        self.fill(self.page, row(STRETCH, close))


def _group(title: str, alerts: Sequence[Alert]) -> str:
    """HTML, in which all text is escaped."""
    theme = current_theme()
    parts = [f'<p style="color:{theme.warning}; font-weight:600">{title}</p>'] if title and alerts else []
    for alert in alerts[:_MOST_SHOWN]:
        link = alert.url and f'<a style="color:{theme.accent}" href="{html.escape(alert.url)}">Read more</a>'
        lines = f"<b>{html.escape(alert.header)}</b>", html.escape(alert.description).replace("\n", "<br>"), link
        parts.append(f"<p>{'<br>'.join(filter(None, lines))}</p>")
    return "".join(parts) + f"<p>and {len(alerts) - _MOST_SHOWN:,} more</p>" * (len(alerts) > _MOST_SHOWN)
