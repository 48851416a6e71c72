"""Plain widgets with a role in the style sheet. Their text is never taken for markup or a shortcut."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QBoxLayout, QComboBox, QFrame, QLabel, QLayout, QPushButton, QSizePolicy, QWidget

from ..look.icons import icon
from ..look.theme import SPACE_S, current_theme, follow_theme
from ..words import format

Action = Callable[[], object]
Margins = tuple[int, int, int, int]
#: In a row or a column, a gap that takes up the slack.
STRETCH = None


def literal(text: str) -> str:
    """Text for a button or a menu, where "&" would otherwise mark a shortcut."""
    return text.replace("&", "&&")


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """A label of plain text."""
    result = QLabel()
    result.setTextFormat(Qt.TextFormat.PlainText)
    result.setText(text)
    result.setWordWrap(wrap)
    result.setProperty("role", role)
    return result


def frame(role: str, layout: QLayout) -> QFrame:
    """A background for a layout."""
    result = QFrame()
    result.setProperty("role", role)
    result.setLayout(layout)
    return result


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Change a property that the style sheet selects on."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def row(*items: QWidget | QLayout | None, spacing: int = SPACE_S, margins: Margins = (0, 0, 0, 0)) -> QBoxLayout:
    """Items side by side."""
    return _filled(QBoxLayout(QBoxLayout.Direction.LeftToRight), items, spacing, margins)


def column(*items: QWidget | QLayout | None, spacing: int = SPACE_S, margins: Margins = (0, 0, 0, 0)) -> QBoxLayout:
    """Items one above another."""
    return _filled(QBoxLayout(QBoxLayout.Direction.TopToBottom), items, spacing, margins)


def _filled(box: QBoxLayout, items: tuple[QWidget | QLayout | None, ...], spacing: int, margins: Margins) -> QBoxLayout:
    box.setSpacing(spacing)
    box.setContentsMargins(*margins)
    for item in items:
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QWidget):
            box.addWidget(item)
        else:
            box.addLayout(item)
    return box


class Button(QPushButton):
    """A button whose icon follows the theme. With no text, `name` is its accessible name and its tooltip."""

    def __init__(
        self, text: str = "", action: Action | None = None, *, role: str = "", picture: str = "", name: str = ""
    ) -> None:
        super().__init__(literal(text))
        self._picture = picture
        self.setProperty("role", role)
        self.setAutoDefault(False)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        if name:
            self.setAccessibleName(name)
            self.setToolTip(format.tooltip(name))
        if action is not None:
            self.clicked.connect(lambda: action())
        if picture:
            follow_theme(self._tint)

    def _tint(self) -> None:
        theme = current_theme()
        colors = {"link": theme.accent, "primary": theme.on_accent, "tool": theme.text}
        self.setIcon(icon(self._picture, colors.get(self.property("role"), theme.muted)))


class Line(QLabel):
    """One line of plain text that is cut short when there is no room. Changing it moves nothing else."""

    def __init__(self, role: str = "", align: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setAlignment(align | Qt.AlignmentFlag.AlignVCenter)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    minimumSizeHint = sizeHint

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), text)


class Dropdown(QComboBox):
    """A choice among (text, value) pairs."""

    def __init__(self, name: str, choices: Sequence[tuple[str, object]], chosen: object = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._values = [value for _, value in choices]
        self.addItems([text for text, _ in choices])
        self.setCurrentIndex(self._values.index(chosen) if chosen in self._values else 0)

    @property
    def value(self) -> object:
        """The chosen one."""
        return self._values[self.currentIndex()]

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            icon("down", current_theme().muted).paint(painter, QRect(self.width() - 22, 0, 14, self.height()))
