"""The lines and points of the plots, and the bands of fares that give a day's points their colours and shapes."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QBrush, QPen

from ..look.theme import Theme, blend, translucent

# pyqtgraph's symbol and its size: a circle, a square, a triangle, a diamond, and a triangle on its point.
_SHAPES = (("o", 8.0), ("s", 7.0), ("t1", 8.5), ("d", 10.5), ("t", 8.5))


class FareBand(NamedTuple):
    """The fares from `low` to `high`, and the position of their colour and shape."""

    low: int
    high: int
    style: int


def fare_bands(fares: Iterable[int]) -> list[FareBand]:
    """One band for each fare if there are few. Otherwise the cheapest keeps its own, and the rest share."""
    cheapest, *rest = sorted(set(fares))
    count = min(len(rest), len(_SHAPES) - 1)
    groups = [[cheapest], *(rest[len(rest) * part // count : len(rest) * (part + 1) // count] for part in range(count))]
    styles = {2: (0, 3), 3: (0, 1, 3), 4: (0, 1, 3, 4)}.get(len(groups), range(len(groups)))
    return [FareBand(group[0], group[-1], style) for group, style in zip(groups, styles, strict=True)]


#: How pyqtgraph draws a point: its symbol, size, outline and fill.
PointStyle = tuple[str, float, QPen, QBrush]


@lru_cache(maxsize=64)
def band_style(style: int, theme: Theme, affordable: bool, scale: float = 1.0) -> PointStyle:
    """A band's mark: solid within the budget, and a pale outline over it."""
    (symbol, size), color = _SHAPES[style], theme.fares[style]
    if affordable:
        return symbol, size * scale, pg.mkPen(theme.surface, width=0.7), pg.mkBrush(color)
    return symbol, size * scale * 0.85, pg.mkPen(blend(color, theme.surface, 0.45)), pg.mkBrush(theme.surface)


@lru_cache(maxsize=64)
def dot_style(size: float, color: str, opacity: float = 1) -> PointStyle:
    """A disc. pyqtgraph knows a style by its pen and brush objects, and draws it anew unless they are the same ones."""
    return "o", size, pg.mkPen(None), pg.mkBrush(translucent(color, opacity))


class Curve(pg.PlotCurveItem):  # type: ignore[misc]
    """A line in a plot. It claims the whole view, since a chart repaints whole and true bounds are slow to find."""

    def boundingRect(self) -> QRectF:
        return QRectF(box.viewRect()) if isinstance(box := self.getViewBox(), pg.ViewBox) else QRectF()


class Dots(pg.ScatterPlotItem):  # type: ignore[misc]
    """The points of a plot. Later ones are drawn over earlier ones."""

    boundingRect = Curve.boundingRect

    def set_points(self, points: Iterable[tuple[float, float, PointStyle]]) -> None:
        """Replace them all."""
        columns = map(list, zip(*((x, y, *style) for x, y, style in points), strict=True))
        self.setData(**dict(zip(("x", "y", "symbol", "size", "pen", "brush"), columns, strict=False)))
