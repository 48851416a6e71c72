"""Draws journeys and the markers at their ends."""

from functools import lru_cache
from typing import Literal

import numpy as np
from PySide6.QtCore import QPoint, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath

from farewise.engine.arrays import Floats

from ..sprites import blank_image, draw_dot, round_pen, smooth_painter
from ..theme import Theme, blend
from .drawings import LegDrawing
from .frame import Frame, bounds_of
from .strokes import draw_runs, map_color, polyline, visible_runs

Weight = Literal["thin", "hovered", "bold"]
End = Literal["origin", "via", "destination"]

_WIDTHS: dict[Weight, float] = {"thin": 2.6, "hovered": 4.2, "bold": 5.6}
_EDGE = 10  # room round a course for its pens and dots
_STOP_GAP = 11


@lru_cache(maxsize=128)
def leg_runs(leg: LegDrawing, frame: Frame) -> list[Floats]:
    """The stretches of a leg that are in view, as pixels."""
    return visible_runs(leg.line, frame)


class RoutePainter:
    """Keeps an image of each course in the present view, since wide antialiased pens are slow."""

    _KEPT_BYTES = 96_000_000

    def __init__(self) -> None:
        self._view: tuple[Frame, Theme] | None = None
        self._images: dict[tuple[tuple[LegDrawing, ...], Weight], tuple[QPoint, QImage]] = {}
        self._bytes = 0

    def paint(
        self, painter: QPainter, frame: Frame, theme: Theme, legs: tuple[LegDrawing, ...], weight: Weight
    ) -> None:
        """Draw one course. A view seen for the first time may be a pan's, so nothing of it is kept."""
        if self._view != (frame, theme):
            _draw_course(painter, frame, theme, legs, weight)
            return
        if (legs, weight) not in self._images:
            self._images[legs, weight] = _course_image(frame, theme, legs, weight)
            self._bytes += self._images[legs, weight][1].sizeInBytes()
        painter.drawImage(*self._images[legs, weight])

    def finish(self, frame: Frame, theme: Theme) -> None:
        """Note the view that was just painted."""
        if self._view != (frame, theme) or self._bytes > self._KEPT_BYTES:
            self._view, self._images, self._bytes = (frame, theme), {}, 0


def _course_image(frame: Frame, theme: Theme, legs: tuple[LegDrawing, ...], weight: Weight) -> tuple[QPoint, QImage]:
    runs = [run for leg in legs for run in leg_runs(leg, frame)]
    box = bounds_of(*runs, *(frame.to_screen(leg.stop_points) for leg in legs)) or (0, 0, 0, 0)
    # A multiple of four is a whole device pixel at the usual scale factors.
    left, top = (int(max(0, side - _EDGE)) // 4 * 4 for side in box[:2])
    image = blank_image(min(frame.width, box[2] + _EDGE) - left, min(frame.height, box[3] + _EDGE) - top, frame.ratio)
    with smooth_painter(image) as painter:
        painter.translate(-left, -top)
        _draw_course(painter, frame, theme, legs, weight)
    return QPoint(min(left, frame.width), min(top, frame.height)), image


def _draw_course(painter: QPainter, frame: Frame, theme: Theme, legs: tuple[LegDrawing, ...], weight: Weight) -> None:
    width = _WIDTHS[weight]
    casing = theme.window if theme.dark else theme.surface
    rides = [(leg, map_color(leg.route, theme)) for leg in legs if leg.route]
    painter.setPen(round_pen(casing, width + (2 if weight == "thin" else 3.5)))
    for leg, _ in rides:
        draw_runs(painter, leg_runs(leg, frame))
    dashes = round_pen(theme.muted if weight == "thin" else theme.text, width / 2)
    dashes.setDashPattern([1.0, 2.0])
    painter.setPen(dashes)
    for run in (run for leg in legs if not leg.route for run in leg_runs(leg, frame)):
        painter.drawPolyline(polyline(run))
    for leg, color in rides:
        painter.setPen(round_pen(blend(color, theme.land, 0.15) if weight == "thin" else color, width))
        draw_runs(painter, leg_runs(leg, frame))
    for leg, color in rides:
        _draw_stops(painter, frame, theme, leg, color, weight)


def _draw_stops(painter: QPainter, frame: Frame, theme: Theme, leg: LegDrawing, color: QColor, weight: Weight) -> None:
    pixels = frame.to_screen(leg.stop_points)
    if weight == "bold" and np.hypot(*np.diff(pixels, axis=0).T).mean() > _STOP_GAP:
        for x, y in pixels[frame.shows(pixels)].tolist():
            draw_dot(painter, x, y, 1.6, theme.surface)
    radius, ring = (4.8, 2.4) if weight == "bold" else (2.8, 1.6)
    ends = pixels[[0, -1]]
    for x, y in ends[frame.shows(ends)].tolist():
        draw_dot(painter, x, y, radius, theme.surface, round_pen(color, ring))


def end_box(end: End, x: float, y: float) -> QRectF:
    """The room that an end's marker takes."""
    return QRectF(x - 11, y - 30, 22, 35) if end == "destination" else QRectF(x - 10, y - 10, 20, 20)


def draw_end(painter: QPainter, theme: Theme, end: End, x: float, y: float) -> None:
    """A ring for the origin, a small one for a via stop, and a pin for the destination."""
    rim = round_pen(theme.surface, 1.6)
    if end != "destination":
        radius = 9 if end == "origin" else 7
        draw_dot(painter, x, y, radius, theme.text if end == "origin" else theme.muted, rim)
        draw_dot(painter, x, y, radius * 0.42, theme.surface)
        return
    pin = QPainterPath()
    pin.moveTo(x, y)
    pin.cubicTo(x - 3, y - 7, x - 10, y - 12, x - 10, y - 19)
    pin.arcTo(QRectF(x - 10, y - 29, 20, 20), 180, -180)
    pin.cubicTo(x + 10, y - 12, x + 3, y - 7, x, y)
    painter.setPen(rim)
    painter.setBrush(QColor(theme.danger))
    painter.drawPath(pin)
    draw_dot(painter, x, y - 19, 3.8, theme.surface)
    painter.setBrush(Qt.BrushStyle.NoBrush)
