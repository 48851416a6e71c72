"""The lower part of an open card: the steps along a rail in the lines' colours, and the tickets."""

from functools import lru_cache

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap

from ..controls.painting import draw_text, text_width
from ..look.icons import icon
from ..look.sprites import draw_dot, round_pen
from ..look.theme import DETAIL, DETAIL_BOLD, SMALL, SPACE_M, SPACE_S, SPACE_XS, Theme, map_color
from .badges import badge_width, paint_badge
from .directions import Instruction

_ROW, _ICON, _ABOVE = 19, 14, 6
_AFTER_TRAVEL = ("ticket", "remark")


def timeline_height(steps: tuple[Instruction, ...]) -> int:
    """In pixels."""
    return _ABOVE + len(steps) * _ROW + (SPACE_S if steps[-1].kind in _AFTER_TRAVEL else 0)


@lru_cache(maxsize=8)
def timeline_picture(steps: tuple[Instruction, ...], width: int, theme: Theme, ratio: float) -> QPixmap:
    """Drawn once, since a drag of the budget repaints the same card many times."""
    picture = QPixmap(round(width * ratio), round(timeline_height(steps) * ratio))
    picture.setDevicePixelRatio(ratio)
    picture.fill(QColor(theme.surface))
    travel = [step for step in steps if step.kind not in _AFTER_TRAVEL]
    rail = max((text_width(step.time, DETAIL) for step in travel), default=0) + SPACE_M
    with QPainter(picture) as painter:
        painter.fillRect(0, 0, width, 1, QColor(theme.hover))
        if steps[len(travel) :]:
            painter.fillRect(0, _ABOVE + len(travel) * _ROW + SPACE_XS, width, 1, QColor(theme.hover))
        _paint_rail(painter, theme, travel, rail)
        for position, step in enumerate(steps):
            top = _ABOVE + position * _ROW
            if step.kind in _AFTER_TRAVEL:
                _paint_step(painter, theme, QRect(0, top + SPACE_S, width, _ROW), step)
            else:
                draw_text(painter, QRect(0, top, rail, _ROW), step.time, DETAIL, theme.muted)
                _paint_step(painter, theme, QRect(rail + SPACE_M, top, width - rail - SPACE_M, _ROW), step)
    return picture


def _paint_rail(painter: QPainter, theme: Theme, steps: list[Instruction], x: float) -> None:
    """A line in the ride's colour from each step to the next, dotted where the rider is on foot."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    points = [QPointF(x, _ABOVE + (position + 0.5) * _ROW) for position in range(len(steps))]
    on_foot = QPen(QColor(theme.faint), 2, Qt.PenStyle.DotLine, Qt.PenCapStyle.RoundCap)
    for step, after, start, end in zip(steps, steps[1:], points, points[1:], strict=False):
        painter.setPen(QPen(map_color(step.route, theme), 4) if step.route and after.route else on_foot)
        painter.drawLine(start, end)
    for step, point in zip(steps, points, strict=True):
        if step.kind in ("stop", "call"):
            radius = 4.0 if step.kind == "stop" else 2.5
            rim = round_pen(map_color(step.route, theme) if step.route else theme.muted, radius / 2)
            draw_dot(painter, point.x(), point.y(), radius, theme.surface, rim)


def _paint_step(painter: QPainter, theme: Theme, box: QRect, step: Instruction) -> None:
    priced = step.kind == "ticket"
    face, color = (DETAIL_BOLD, theme.text) if priced else (SMALL, theme.muted)
    if aside := draw_text(painter, box.adjusted(box.width() // 2, 0, 0, 0), step.aside, face, color, right=True):
        box.adjust(0, 0, -aside - SPACE_S, 0)
    if step.kind == "ride" and step.route:
        width = badge_width(step.route, box.width() // (2 if step.text else 1))
        paint_badge(painter, box.left(), box.top() + 1, width, step.route)
        box.adjust(width + 6, 0, 0, 0)
    elif step.kind in ("walk", "wait", "ticket"):
        icon(step.kind, theme.muted).paint(painter, QRect(box.left(), box.top(), _ICON, _ROW))
        box.adjust(_ICON + 6, 0, 0, 0)
    if step.kind in ("stop", "ticket"):
        draw_text(painter, box, step.text, DETAIL if priced else DETAIL_BOLD, theme.text, middle=priced)
    else:
        draw_text(painter, box, step.text, SMALL, theme.warning if step.kind == "note" else theme.muted)
