"""Sorts a day's fares into a few classes, each with a colour and a shape of its own."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

from ..look.sprites import Sprite, blank_image, round_pen, smooth_painter
from ..look.theme import Theme, blend

MARK = 12  # pixels across

# Corners, radius and turn: a circle, a square, a triangle, a diamond, and a triangle on its point.
_SHAPES = ((24, 3.9, 0.0), (4, 4.8, 0.125), (3, 5.2, 0.0), (4, 5.0, 0.0), (3, 5.2, 0.5))


class FareClass(NamedTuple):
    """The fares from `low` to `high`, and the position of their colour and shape."""

    low: int
    high: int
    style: int


def fare_classes(fares: Iterable[int]) -> list[FareClass]:
    """One class for each fare if there are few. Otherwise the cheapest keeps its own, and the rest share."""
    cheapest, *rest = sorted(set(fares))
    count = min(len(rest), len(_SHAPES) - 1)
    groups = [[cheapest], *(rest[len(rest) * part // count : len(rest) * (part + 1) // count] for part in range(count))]
    styles = {2: (0, 3), 3: (0, 1, 3), 4: (0, 1, 3, 4)}.get(len(groups), range(len(groups)))
    return [FareClass(group[0], group[-1], style) for group, style in zip(groups, styles, strict=True)]


@lru_cache(maxsize=64)
def mark_sprite(style: int, theme: Theme, ratio: float, affordable: bool, size: float = 1.0) -> Sprite:
    """A class's mark: solid within the budget, and a pale outline over it."""
    corners, radius, turn = _SHAPES[style]
    radius *= size if affordable else size * 0.85
    angles = [2 * math.pi * (corner / corners + turn) for corner in range(corners)]
    outline = [QPointF(MARK / 2 + radius * math.sin(angle), MARK / 2 - radius * math.cos(angle)) for angle in angles]
    image, color = blank_image(MARK, MARK, ratio), theme.fares[style]
    with smooth_painter(image) as painter:
        painter.setPen(round_pen(theme.surface, 0.7) if affordable else round_pen(blend(color, theme.surface, 0.45), 1))
        painter.setBrush(QColor(color if affordable else theme.surface))
        painter.drawPolygon(outline)
    return Sprite(image, MARK, MARK)
