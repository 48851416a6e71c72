"""The lower part of an open card: the steps along a rail in the lines' colours, and the tickets."""

import re
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap

from ..controls.painting import draw_text, text_width
from ..look.icons import icon
from ..look.sprites import draw_dot, round_pen
from ..look.theme import DETAIL, DETAIL_BOLD, SMALL, SPACE_M, SPACE_S, SPACE_XS, Face, Theme, map_color
from .badges import badge_width, paint_badge
from .directions import Instruction

_ROW, _ICON, _ABOVE = 19, 14, 6
_AFTER_TRAVEL = ("ticket", "remark")
_WITH_ICON = ("walk", "wait", "ticket")
_INDENTED = (*_WITH_ICON, "turn")
_MOST_LINES = 4  # of one step


class StepLine(NamedTuple):
    """A step, or the part of its text that fits on one line. Only the first has its time, and its icon or badge."""

    step: Instruction
    text: str
    aside: str
    is_first: bool


def timeline_height(steps: tuple[Instruction, ...], width: int) -> int:
    """In pixels."""
    return _ABOVE + len(timeline_lines(steps, width)) * _ROW + _gap(steps)


def _gap(steps: tuple[Instruction, ...]) -> int:
    """Between the travel and the tickets, if there are both."""
    return SPACE_S if steps[-1].kind in _AFTER_TRAVEL and steps[0].kind not in _AFTER_TRAVEL else 0


@lru_cache(maxsize=8)
def timeline_lines(steps: tuple[Instruction, ...], width: int) -> list[StepLine]:
    """Each step on as many lines as it needs. A line's badge is never cut for the sake of its direction."""
    lines, beside_rail = [], width - _rail(steps) - SPACE_M
    for step in steps:
        room = width if step.kind in _AFTER_TRAVEL else beside_rail
        aside = min(text_width(step.aside, _aside_face(step)), room // 2) + SPACE_S if step.aside else 0
        room -= _ICON + 6 if step.kind in _INDENTED else 0
        badge = badge_width(step.route, room) + 6 if step.kind == "ride" and step.route else 0
        texts, aside_on = _wrapped(step.text, _face(step), room - aside - badge, room), 0
        if badge and (texts[1:] or badge + aside > room):
            aside_on = int(badge + aside > room)
            texts = ["", *_wrapped(step.text, _face(step), room - aside * aside_on, room)]
        lines += [StepLine(step, text, step.aside * (at == aside_on), not at) for at, text in enumerate(texts)]
    return lines


def _wrapped(text: str, face: Face, first_room: int, room: int) -> list[str]:
    """Broken between words. The last line is cut if there are too many."""
    lines = [""]
    for word in re.split(r"(?<!\d) ", text):  # a number stays with its unit
        longer = f"{lines[-1]} {word}".strip()
        is_full = text_width(longer, face) > (room if lines[1:] else first_room)
        if is_full and word and len(lines) < _MOST_LINES and (lines[-1] or text_width(word, face) <= room):
            lines.append(word)
        else:
            lines[-1] = longer
    return lines


def _rail(steps: tuple[Instruction, ...]) -> int:
    return max((text_width(step.time, DETAIL) for step in steps), default=0) + SPACE_M


def _face(step: Instruction) -> Face:
    return {"stop": DETAIL_BOLD, "ticket": DETAIL}.get(step.kind, SMALL)


def _aside_face(step: Instruction) -> Face:
    return DETAIL_BOLD if step.kind == "ticket" else SMALL


@lru_cache(maxsize=8)
def timeline_picture(steps: tuple[Instruction, ...], width: int, theme: Theme, ratio: float) -> QPixmap:
    """Drawn once, since a drag of the budget repaints the same card many times."""
    picture = QPixmap(round(width * ratio), round(timeline_height(steps, width) * ratio))
    picture.setDevicePixelRatio(ratio)
    picture.fill(QColor(theme.surface))
    lines, rail = timeline_lines(steps, width), _rail(steps)
    travel = [line for line in lines if line.step.kind not in _AFTER_TRAVEL]
    with QPainter(picture) as painter:
        painter.fillRect(0, 0, width, 1, QColor(theme.hover))
        if travel and lines[len(travel) :]:
            painter.fillRect(0, _ABOVE + len(travel) * _ROW + SPACE_XS, width, 1, QColor(theme.hover))
        _paint_rail(painter, theme, travel, rail)
        for position, line in enumerate(lines):
            top = _ABOVE + position * _ROW
            if line.step.kind in _AFTER_TRAVEL:
                _paint_line(painter, theme, QRect(0, top + _gap(steps), width, _ROW), line)
            else:
                draw_text(painter, QRect(0, top, rail, _ROW), line.step.time * line.is_first, DETAIL, theme.muted)
                _paint_line(painter, theme, QRect(rail + SPACE_M, top, width - rail - SPACE_M, _ROW), line)
    return picture


def _paint_rail(painter: QPainter, theme: Theme, lines: list[StepLine], x: float) -> None:
    """A line in the ride's colour from each step to the next, dotted where the rider is on foot."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    steps = [line.step for line in lines if line.is_first]
    points = [QPointF(x, _ABOVE + (position + 0.5) * _ROW) for position, line in enumerate(lines) if line.is_first]
    on_foot = QPen(QColor(theme.faint), 2, Qt.PenStyle.DotLine, Qt.PenCapStyle.RoundCap)
    for step, after, start, end in zip(steps, steps[1:], points, points[1:], strict=False):
        painter.setPen(QPen(map_color(step.route, theme), 4) if step.route and after.route else on_foot)
        painter.drawLine(start, end)
    for step, point in zip(steps, points, strict=True):
        if step.kind in ("stop", "call"):
            radius = 4.0 if step.kind == "stop" else 2.5
            rim = round_pen(map_color(step.route, theme) if step.route else theme.muted, radius / 2)
            draw_dot(painter, point.x(), point.y(), radius, theme.surface, rim)


def _paint_line(painter: QPainter, theme: Theme, box: QRect, line: StepLine) -> None:
    step = line.step
    if line.aside:
        half, color = box.adjusted(box.width() // 2, 0, 0, 0), theme.text if step.kind == "ticket" else theme.muted
        box.adjust(0, 0, -draw_text(painter, half, line.aside, _aside_face(step), color, right=True) - SPACE_S, 0)
    if line.is_first and step.kind == "ride" and step.route:
        width = badge_width(step.route, box.width())
        paint_badge(painter, box.left(), box.top() + 1, width, step.route)
        box.adjust(width + 6, 0, 0, 0)
    elif step.kind in _INDENTED:
        if line.is_first and step.kind in _WITH_ICON:
            icon(step.kind, theme.muted).paint(painter, QRect(box.left(), box.top(), _ICON, _ROW))
        box.adjust(_ICON + 6, 0, 0, 0)
    colors = {"stop": theme.text, "ticket": theme.text, "note": theme.warning}
    draw_text(painter, box, line.text, _face(step), colors.get(step.kind, theme.muted))
