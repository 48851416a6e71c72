"""pyqtgraph's axis, marked at round amounts and times, in the theme's colours."""

import math
from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import QRectF

from ..look.theme import TEXT_SMALL, Theme, font
from ..words.rounding import round_step


class RoundAxis(pg.AxisItem):  # type: ignore[misc]
    """Its marks are at least `gap` pixels apart. Given a `width` it is the upright axis, and rules the plot."""

    def __init__(self, gap: int, width: int = 0) -> None:
        super().__init__("left" if width else "bottom", maxTickLength=0 if width else 4)
        self.gap, self.marked = gap, range(0)
        self._words: Callable[[int], str] = str
        self._step: Callable[[float], int] = round_step
        self._theme: Theme | None = None
        self.enableAutoSIPrefix(False)
        self.setStyle(tickFont=font(TEXT_SMALL), autoExpandTextSpace=False)
        self.setStyle(tickAlpha=40 if width else 255, tickTextOffset=10 if width else 3)
        self.setGrid(bool(width))
        (self.setWidth if width else self.setHeight)(width or 26)
        self.label.setFont(font(TEXT_SMALL, bold=True))
        for item in (self, self.label):  # most moves of a slider leave an axis as it is
            item.setCacheMode(self.CacheMode.DeviceCoordinateCache)

    def measure(self, words: Callable[[int], str], step: Callable[[float], int] = round_step, title: str = "") -> None:
        """Say how values read, and which steps are round. pyqtgraph takes `title` for HTML, so it is never a feed's."""
        self._words, self._step, self.picture = words, step, None
        if title != self.labelText:
            self.setLabel(title)
            self.resizeEvent()  # which is where pyqtgraph centres the title
        self.update()

    def limits(self, low: float, high: float) -> dict[str, float]:
        """For a view box: a pan stays within these values, and a zoom stops while two marks still show."""
        name, closest = "y" if self.grid else "x", min(high - low, 2 * self._step(0))
        return {f"{name}Min": low, f"{name}Max": high, f"min{name.upper()}Range": closest}

    def follow(self, theme: Theme) -> None:
        """Take a theme's colours."""
        if theme is not self._theme:
            self._theme = theme
            self.setPen(None if self.grid else theme.border)
            self.setTickPen(theme.faint if self.grid else theme.border)
            self.setTextPen(theme.muted)

    def boundingRect(self) -> QRectF:
        """With room for the words of a mark at either end, which pyqtgraph would otherwise leave out."""
        return QRectF(super().boundingRect()).adjusted(-40, -8, 40, 8)

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[int, list[int]]]:
        step = self._step(self.gap * (high - low) / pixels)
        self.marked = range(math.ceil(low / step) * step, math.floor(high) + 1, step)
        return [(step, list(self.marked))]

    def tickStrings(self, values: list[int], scale: float, spacing: int) -> list[str]:
        return [self._words(value) for value in values]
