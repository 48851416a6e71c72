"""The vehicles of the chosen journey, where live data last saw them."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QColor, QPainter

from farewise.engine import Route

from ..look.icons import icon
from ..look.sprites import draw_dot, round_pen
from ..look.theme import Theme, badge_text_color, line_color
from .frame import Frame, project

_RADIUS, _ICON = 12, 16
_ARROW = (QPointF(0, -_RADIUS - 9), QPointF(6, -_RADIUS - 1), QPointF(-6, -_RADIUS - 1))


class VehicleMark(NamedTuple):
    """A disc in the line's colour, with an arrow if its bearing is known."""

    route: Route
    lat: float
    lon: float
    bearing: float | None
    tooltip: str


def draw_vehicles(painter: QPainter, frame: Frame, theme: Theme, marks: Sequence[VehicleMark]) -> None:
    """Draw those that are in view."""
    for mark, (x, y) in _in_view(frame, marks):
        painter.save()
        painter.translate(x, y)
        draw_dot(painter, 0, 0, _RADIUS, line_color(mark.route), round_pen(theme.surface, 2))
        icon(mark.route.mode, badge_text_color(mark.route).name()).paint(
            painter, QRect(-_ICON // 2, -_ICON // 2, _ICON, _ICON)
        )
        if mark.bearing is not None:
            painter.rotate(mark.bearing)
            painter.setPen(round_pen(theme.surface, 1.5))
            painter.setBrush(QColor(theme.text))
            painter.drawPolygon(_ARROW, Qt.FillRule.OddEvenFill)
        painter.restore()


def vehicle_at(frame: Frame, marks: Sequence[VehicleMark], pixel: QPointF) -> VehicleMark | None:
    """The one under the pointer."""
    near = (mark for mark, (x, y) in _in_view(frame, marks) if max(abs(x - pixel.x()), abs(y - pixel.y())) <= _RADIUS)
    return next(near, None)


def _in_view(frame: Frame, marks: Sequence[VehicleMark]) -> list[tuple[VehicleMark, list[float]]]:
    if not marks:
        return []
    pixels = frame.to_screen(project([mark.lat for mark in marks], [mark.lon for mark in marks]))
    return [(mark, at) for mark, at, shown in zip(marks, pixels.tolist(), frame.shows(pixels), strict=True) if shown]
