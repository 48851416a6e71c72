"""The arrows of a plain graph, with the times and the costs of its edges."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

from farewise.engine import Planner
from farewise.engine.frontend import edges_of

from ..look.sprites import Sprite, blank_image, round_pen, smooth_painter
from ..look.theme import Theme
from .frame import Frame, project

LEGEND = "Edges: departure → arrival · cost"

_MOST_ARROWS, _MOST_TEXTS = 150, 40  # a view with more has none, until it is zoomed in
_MOST_LISTED = 3  # of the edges of one arrow
_SHORTEST = 40  # pixels
_ARROW_SIZE = 16
_ARROW_PLACE = 0.72  # along the line, so that the arrows of its two directions stay apart


class Arrow(NamedTuple):
    """The edges from one vertex to another. Points are pixels, as complex numbers."""

    tail: complex
    head: complex
    lines: tuple[str, ...]  # of text; none in a crowded view

    def point(self, share: float = _ARROW_PLACE) -> complex:
        """So far along. By default, where the arrowhead is."""
        return self.tail + share * (self.head - self.tail)

    @property
    def heading(self) -> complex:
        """Of length 1."""
        return (self.head - self.tail) / abs(self.head - self.tail)

    def corners_beside(self, width: int, height: int) -> Iterator[tuple[float, float]]:
        """Where a box of text can stand clear of the line: on its right first, and nearest the arrowhead."""
        for side in (1j * self.heading, -1j * self.heading):
            gap = 5 + (abs(side.real) * width + abs(side.imag) * height) / 2
            for share in (0.6, 0.5, 0.7, 0.4, 0.3):
                middle = self.point(share) + gap * side
                yield middle.real - width / 2, middle.imag - height / 2


class EdgeDrawing:
    """A graph's edges, by their two ends. Making one is a worker thread's job."""

    def __init__(self, planner: Planner) -> None:
        edges = edges_of(planner)
        self._edges = edges = edges[np.lexsort([edges[name] for name in ("departure", "head", "tail")])]
        starts = np.flatnonzero(np.diff(edges["tail"], prepend=-1) | np.diff(edges["head"], prepend=-1))
        self._first = np.append(starts, len(edges))
        points = project([stop.lat for stop in planner.stops], [stop.lon for stop in planner.stops])
        self._tails, self._heads = points[edges["tail"][starts]], points[edges["head"][starts]]

    def arrows(self, frame: Frame) -> list[Arrow]:
        """Those that are in view and long enough to see."""
        tails, heads = frame.to_screen(self._tails), frame.to_screen(self._heads)
        is_seen = frame.shows(tails + _ARROW_PLACE * (heads - tails)) & (np.hypot(*(heads - tails).T) >= _SHORTEST)
        if len(seen := np.flatnonzero(is_seen).tolist()) > _MOST_ARROWS:
            return []
        has_text = len(seen) <= _MOST_TEXTS
        return [Arrow(complex(*tails[at]), complex(*heads[at]), self._lines(at) if has_text else ()) for at in seen]

    def _lines(self, position: int) -> tuple[str, ...]:
        edges = self._edges[self._first[position] : self._first[position + 1]]
        if len(edges) <= _MOST_LISTED:
            return tuple(f"{start} → {end} · {cost}" for _, _, start, end, cost in edges.tolist())
        costs = dict.fromkeys((str(edges["cost"].min()), str(edges["cost"].max())))
        return (f"{len(edges):,} edges · {'–'.join(costs)}",)


@lru_cache(maxsize=256)
def arrowhead_sprite(degrees: int, theme: Theme, ratio: float) -> Sprite:
    """It points so many degrees clockwise from the right."""
    image = blank_image(_ARROW_SIZE, _ARROW_SIZE, ratio)
    with smooth_painter(image) as painter:
        painter.translate(_ARROW_SIZE / 2, _ARROW_SIZE / 2)
        painter.rotate(degrees)
        painter.setPen(round_pen(theme.surface, 1))
        painter.setBrush(QColor(theme.text))
        painter.drawPolygon([QPointF(7, 0), QPointF(-5, 5.5), QPointF(-2.5, 0), QPointF(-5, -5.5)])
    return Sprite(image, _ARROW_SIZE, _ARROW_SIZE)
