"""What both plots share: a headline, a grid, and an empty state.

They are painted directly, from cached text, because a slider's move must repaint one in a millisecond or two.
"""

from collections.abc import Iterable

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ..look.sprites import Sprite, round_pen, text_sprite
from ..look.theme import SPACE_L, SPACE_S, TEXT_BODY, TEXT_SMALL, Theme, current_theme, font, theme_signals, translucent

_HEADLINE_HEIGHT, _TICK_HEIGHT, _TICK_WIDTH = 32, 26, 92

#: A pixel along an axis, and its label.
Tick = tuple[float, str]


class Chart(QWidget):
    """A plot that shows a message while it has nothing else to show."""

    def __init__(self, name: str, message: str, parent: QWidget | None) -> None:
        super().__init__(parent)
        self._message = message
        self.setAccessibleName(name)
        self.setAccessibleDescription(message)
        self.setMinimumSize(320, 120)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        theme_signals().changed.connect(self.update)

    def sizeHint(self) -> QSize:
        """A strip under the map."""
        return QSize(850, 190)

    def show_message(self, text: str) -> None:
        """Show this in place of the plot, until there is data again."""
        self._message = text
        self._changed()

    def summary(self) -> str:
        """What the plot says, in words."""
        return self._message or self._describe()

    def paintEvent(self, event: QPaintEvent) -> None:
        """The plot, or its message."""
        theme = current_theme()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.surface))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self._message:
                painter.setFont(font(TEXT_BODY))
                painter.setPen(QColor(theme.muted))
                box = self.rect().adjusted(SPACE_L, 0, -SPACE_L, 0)
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self._message)
            else:
                self._paint(painter, theme)
            if self.hasFocus():
                painter.setPen(round_pen(theme.accent, 2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(self.rect().adjusted(1, 1, -1, -1))

    def _describe(self) -> str:
        raise NotImplementedError

    def _paint(self, painter: QPainter, theme: Theme) -> None:
        raise NotImplementedError

    def _changed(self) -> None:
        self.setAccessibleDescription(self.summary())
        self.update()

    def _area(self, right: int = SPACE_L) -> QRectF:
        """Where the data goes."""
        return QRectF(self.rect().adjusted(_TICK_WIDTH, _HEADLINE_HEIGHT, -right, -_TICK_HEIGHT))

    def _text(self, text: str, color: str, size: int = TEXT_SMALL, *, bold: bool = False, halo: str = "") -> Sprite:
        widest = self.width() - _TICK_WIDTH - SPACE_L
        return text_sprite(text, color, self.devicePixelRatioF(), size, bold=bold, halo=halo, widest=widest)

    def _paint_grid(
        self, painter: QPainter, theme: Theme, area: QRectF, title: str, across: Iterable[Tick], up: Iterable[Tick]
    ) -> None:
        """The rules and the labels of both axes. `title` names the upright one."""
        rule = translucent(theme.faint, 0.16)
        heading = self._text(title, theme.muted, bold=True)
        painter.rotate(-90)
        heading.draw(painter, -area.center().y() - heading.width / 2, SPACE_S - 2)
        painter.rotate(90)
        for y, text in up:
            painter.fillRect(QRectF(area.left(), round(y), area.width(), 1), rule)
            label = self._text(text, theme.muted)
            label.draw(painter, area.left() - SPACE_S - label.width, y - label.height / 2)
        painter.fillRect(QRectF(area.left(), area.bottom(), area.width(), 1), QColor(theme.border))
        for x, text in across:
            painter.fillRect(QRectF(round(x), area.bottom(), 1, 4), QColor(theme.border))
            label = self._text(text, theme.muted)
            label.draw(painter, min(x - label.width / 2, self.width() - label.width), area.bottom() + 5)
