"""How a card is laid out and painted."""

from dataclasses import dataclass
from functools import cached_property

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPen

from farewise.engine.gtfs.model import Route

from ..controls.painting import draw_text, fill_rounded
from ..icons import icon
from ..theme import (
    RADIUS,
    SPACE_M,
    SPACE_S,
    SPACE_XS,
    TEXT_LARGE,
    TEXT_SMALL,
    badge_text_color,
    current_theme,
    font,
    line_color,
)
from .itinerary import Step
from .summary import Summary

GAP = 6  # between cards
_PAD, _TOP = SPACE_M, 7
_TITLE, _BADGE, _NOTE, _STEP = 24, 18, 18, 19  # heights
_ICON, _CHEVRON, _WIDEST_BADGE = 13, 20, 130
_DIMMED = 0.6
_AFTER_TRAVEL = ("ticket", "remark")


@dataclass(frozen=True)
class Card:
    """An option at a given width. It is open if it has steps."""

    summary: Summary
    steps: tuple[Step, ...]
    width: int

    @cached_property
    def head_height(self) -> int:
        """The height of the part that a closed card has too."""
        return _TOP + _TITLE + 2 + _BADGE + (0 if self._note_fits_beside else _NOTE) + _TOP + 2

    @property
    def height(self) -> int:
        """Without the gap below."""
        tickets = SPACE_S if any(step.kind in _AFTER_TRAVEL for step in self.steps) else 0
        return self.head_height + (len(self.steps) * _STEP + tickets + SPACE_M if self.steps else 0)

    @cached_property
    def _note_fits_beside(self) -> bool:
        badges = sum(_badge_width(route) + SPACE_XS for route in self.summary.lines)
        note = QFontMetrics(font(TEXT_SMALL, bold=True)).horizontalAdvance(self.summary.note)
        return badges + note + SPACE_XS <= self.width - 2 * _PAD

    def paint(self, painter: QPainter, top: int, *, selected: bool, hovered: bool, focused: bool) -> None:
        """Draw the card from this height down."""
        theme = current_theme()
        edge = QPen(QColor(theme.accent if selected else theme.faint if hovered else theme.border))
        edge.setWidthF(2.5 if selected and focused else 1.5 if selected else 1)
        dimmed = self.summary.over_budget and not selected
        if self.summary.over_budget:
            edge.setStyle(Qt.PenStyle.DashLine)
        fill = QColor(theme.window if dimmed and not hovered else theme.surface)
        fill_rounded(painter, QRect(0, top, self.width, self.height), fill, RADIUS + 2, edge)
        self._paint_head(painter, QRect(_PAD, top + _TOP, self.width - 2 * _PAD, _TITLE), dimmed, selected)
        if selected and self.summary.lines:
            chevron = QRect(self.width - _PAD - _CHEVRON + 2, top + _TOP, _CHEVRON - 2, _TITLE)
            icon("up" if self.steps else "down", theme.accent).paint(painter, chevron)
        if self.steps:
            self._paint_steps(painter, top + self.head_height)

    def _paint_head(self, painter: QPainter, title: QRect, dimmed: bool, selected: bool) -> None:
        theme, summary, large = current_theme(), self.summary, font(TEXT_LARGE, bold=True)
        ink = theme.muted if dimmed else theme.text
        left = title.adjusted(0, 0, -_CHEVRON if selected else 0, 0)
        left.adjust(0, 0, -draw_text(painter, left, summary.fare, large, ink, right=True) - SPACE_S, 0)
        left.setLeft(left.left() + draw_text(painter, left, summary.times, font(15, bold=True), ink) + SPACE_S)
        draw_text(painter, left.adjusted(0, 2, 0, 0), summary.duration, font(), theme.muted)
        line = QRect(title.left(), title.bottom() + 3, title.width(), _BADGE)
        painter.setOpacity(_DIMMED if dimmed else 1)
        _paint_badges(painter, line, summary.lines)
        painter.setOpacity(1)
        color = theme.warning if summary.over_budget else theme.good if summary.saves else theme.muted
        beside = self._note_fits_beside
        box = line if beside else line.translated(0, _BADGE + 2)
        draw_text(painter, box, summary.note, font(TEXT_SMALL, bold=True), color, right=beside)

    def _paint_steps(self, painter: QPainter, top: int) -> None:
        travel = [step for step in self.steps if step.kind not in _AFTER_TRAVEL]
        metrics = QFontMetrics(font(12))
        rail = _PAD + max((metrics.horizontalAdvance(step.time) for step in travel), default=0) + SPACE_M
        self._paint_rule(painter, top)
        top += 6
        _paint_rail(painter, travel, rail, top + _STEP / 2)
        for step in travel:
            draw_text(painter, QRect(_PAD, top, rail - _PAD, _STEP), step.time, font(12), current_theme().muted)
            _paint_step(painter, QRect(rail + SPACE_M, top, self.width - rail - SPACE_M - _PAD, _STEP), step)
            top += _STEP
        if rest := self.steps[len(travel) :]:
            self._paint_rule(painter, top + SPACE_XS)
            for position, step in enumerate(rest):
                _paint_step(painter, QRect(_PAD, top + SPACE_S + position * _STEP, self.width - 2 * _PAD, _STEP), step)

    def _paint_rule(self, painter: QPainter, y: int) -> None:
        painter.fillRect(QRect(_PAD, y, self.width - 2 * _PAD, 1), QColor(current_theme().hover))


def _badge_width(route: Route | None) -> int:
    if route is None:
        return _ICON + 2
    return min(QFontMetrics(font(TEXT_SMALL, bold=True)).horizontalAdvance(route.name) + _ICON + 14, _WIDEST_BADGE)


def _paint_badges(painter: QPainter, line: QRect, routes: tuple[Route | None, ...]) -> None:
    widths = [_badge_width(route) for route in routes]
    room, widest = line.width() - SPACE_XS * (len(routes) - 1), max(widths, default=0)
    while widest > _ICON + 8 and sum(min(width, widest) for width in widths) > room:
        widest -= 2  # the longest names give way first
    x = line.left()
    for route, width in zip(routes, widths, strict=True):
        box = QRect(x, line.top(), min(width, widest), _BADGE)
        if box.right() <= line.right():
            _paint_badge(painter, box, route)
        x += box.width() + SPACE_XS


def _paint_badge(painter: QPainter, box: QRect, route: Route | None) -> None:
    if route is None:
        icon("walk", current_theme().muted).paint(painter, box)
        return
    ink = badge_text_color(route)
    fill_rounded(painter, box, line_color(route), 5)
    icon(route.mode, ink.name()).paint(painter, QRect(box.left() + 4, box.top(), _ICON, box.height()))
    draw_text(painter, box.adjusted(_ICON + 7, 0, -5, 0), route.name, font(TEXT_SMALL, bold=True), ink)


def _paint_rail(painter: QPainter, steps: list[Step], x: float, first_y: float) -> None:
    """A line in the ride's colour from each step to the next, dotted where the rider is on foot."""
    theme = current_theme()
    points = [QPointF(x, first_y + position * _STEP) for position in range(len(steps))]
    for step, after, start, end in zip(steps, steps[1:], points, points[1:], strict=False):
        if step.route is not None and after.route is not None:
            painter.setPen(QPen(line_color(step.route), 4))
        else:
            painter.setPen(QPen(QColor(theme.faint), 2, Qt.PenStyle.DotLine, Qt.PenCapStyle.RoundCap))
        painter.drawLine(start, end)
    painter.setBrush(QColor(theme.surface))
    for step, point in zip(steps, points, strict=True):
        if step.kind in ("stop", "call"):
            radius = 4.0 if step.kind == "stop" else 2.5
            painter.setPen(QPen(line_color(step.route) if step.route else QColor(theme.muted), radius / 2))
            painter.drawEllipse(point, radius, radius)


def _paint_step(painter: QPainter, box: QRect, step: Step) -> None:
    theme, small, priced = current_theme(), font(TEXT_SMALL), step.kind == "ticket"
    aside_font, aside_color = (font(12, bold=True), theme.text) if priced else (small, theme.muted)
    aside = draw_text(painter, box.adjusted(box.width() // 2, 0, 0, 0), step.aside, aside_font, aside_color, right=True)
    box = box.adjusted(0, 0, -aside - SPACE_S, 0)
    if step.kind == "ride":
        width = min(_badge_width(step.route), box.width())
        _paint_badge(painter, QRect(box.left(), box.top() + 1, width, _STEP - 2), step.route)
        box.setLeft(box.left() + width + 6)
    elif step.kind in ("walk", "wait", "ticket"):
        icon(step.kind, theme.muted).paint(painter, QRect(box.left(), box.top(), _ICON + 1, _STEP))
        box.setLeft(box.left() + _ICON + 7)
    if step.kind in ("stop", "ticket"):
        draw_text(painter, box, step.text, font(12, bold=not priced), theme.text)
    else:
        draw_text(painter, box, step.text, small, theme.warning if step.kind == "note" else theme.muted)
