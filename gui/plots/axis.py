"""pyqtgraph's axis, marked at round amounts and times, in the theme's colours."""

import math
from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtGui import QPainter

from ..look.sprites import text_sprite
from ..look.theme import SMALL_BOLD, SPACE_S, Theme, current_theme
from ..words.rounding import round_step


class RoundAxis(pg.AxisItem):  # type: ignore[misc]
    """Its marks are at least `gap` pixels apart. Given a `width` it is the upright axis, and rules the plot.

    Its words are cached images: pyqtgraph lays out each of its own three times, on every move of the time slider.
    """

    def __init__(self, gap: int, width: int = 0) -> None:
        super().__init__("left" if width else "bottom", maxTickLength=0 if width else 4, showValues=False)
        self._gap, self._marked, self._title = gap, range(0), ""
        self._words: Callable[[int], str] = str
        self._step: Callable[[float], int] = round_step
        self._theme: Theme | None = None
        self.covered = (0.0, 0.0)  # the pixels along it where something else is written
        self.enableAutoSIPrefix(False)
        self.setStyle(tickAlpha=40 if width else 255)
        self.setGrid(bool(width))
        self.setZValue(-1000)  # the rules are under the data
        (self.setWidth if width else self.setHeight)(width or 26)

    def measure(self, words: Callable[[int], str], step: Callable[[float], int] = round_step, title: str = "") -> None:
        """Say how values read, and which steps between marks are round."""
        if step != self._step:
            self.picture = None  # pyqtgraph's record of the marks
        self._words, self._step, self._title = words, step, title

    def closest(self, low: float, high: float) -> float:
        """The least of a span that a zoom may leave in view, so that two marks still show."""
        return min(high - low, 2 * self._step(0))

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[int, range]]:
        step = self._step(self._gap * (high - low) / pixels)
        self._marked = range(math.ceil(low / step) * step, math.floor(high) + 1, step)
        return [(step, self._marked)]

    def paint(self, painter: QPainter, *options: object) -> None:
        theme, ratio, box = current_theme(), painter.device().devicePixelRatioF(), self.geometry()
        if theme is not self._theme:
            self._theme = theme
            self.setPen(None if self.grid else theme.border)
            self.setTickPen(theme.faint if self.grid else theme.border)
        super().paint(painter, *options)
        painter.setClipping(False)  # the words of a mark at either end reach past the axis
        (low, high), width, height = self.range, box.width(), box.height()
        room = self.parentItem().size().width() - box.x()  # up to the widget's edge
        for value in self._marked:
            words, share = text_sprite(self._words(value), theme.muted, ratio), (value - low) / (high - low)
            if self.grid:
                words.draw(painter, width - SPACE_S - words.width, (1 - share) * height - words.height / 2)
            elif not self.covered[0] < box.x() + share * width < self.covered[1]:
                words.draw(painter, min(share * width - words.width / 2, room - words.width), 5)
        if self._title:
            title = text_sprite(self._title, theme.muted, ratio, SMALL_BOLD)
            painter.rotate(-90)
            title.draw(painter, -(height + title.width) / 2, -2)
