"""Price and time: the staircase of Pareto options, with a budget line to drag along it."""

import itertools
import math
from collections.abc import Sequence

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QWidget

from farewise.engine import Currency, Journey, Query

from ..look.sprites import Sprite, draw_dot, pill_sprite, round_pen
from ..look.theme import SPACE_S, TEXT_BODY, Theme, blend, translucent
from ..words.rounding import round_step
from .axis import Axis
from .chart import Chart
from .steps import Staircase, Step

_POINT_REACH, _SNAP = 11, 6  # pixels


class ParetoPlot(Chart):
    """Setters emit no signals. An option is a position in the journeys given, and -1 is none."""

    budget_dragged = Signal(object)  # an int, which may not fit a C++ one
    option_hovered = Signal(int)
    option_selected = Signal(int)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__("Price and time", "Choose where you are going to see what your money buys.", parent)
        self._stairs: Staircase
        self._budget: int | None = None
        self._selected = self._hovered = self._pointed = -1
        self._pressed_at: QPointF | None = None
        self._drag_axis: Axis | None = None  # held still while the budget is dragged along it

    def set_options(
        self, journeys: Sequence[Journey], query: Query, currency: Currency, *, plain: bool = False
    ) -> None:
        """Show a Pareto front. The query says which time matters."""
        self._stairs = Staircase(journeys, query, currency, plain)
        self.show_message("" if journeys else "No journey at this time, at any price.")

    def set_budget(self, budget: int | None) -> None:
        """Move the budget line. None is no limit."""
        if budget != self._budget:
            self._budget = budget
            self._changed()

    def set_selected(self, option: int) -> None:
        """Mark the chosen option."""
        if option != self._selected:
            self._selected = option
            self.update()

    def set_hovered(self, option: int) -> None:
        """Mark the option under the pointer, here or elsewhere."""
        if option != self._hovered:
            self._hovered = option
            self.update()

    def position_of(self, option: int) -> QPointF:
        """Where an option is drawn."""
        return next(point for step, point in self._points() if step.option == option)

    def x_of(self, amount: int | None) -> float:
        """Where an amount of money is drawn."""
        return self._axes()[0].pixel(math.inf if amount is None else amount)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Begin a click on an option, or take the budget line to the pointer."""
        if not self._message and event.button() == Qt.MouseButton.LeftButton:
            self._pressed_at = event.position()
            if self._option_at(event.position()) < 0 and event.position().y() >= self._area().top():
                self._drag(event.position().x())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Drag the budget, or hover."""
        if self._message:
            return
        pixel = event.position()
        if self._pressed_at is None:
            self._point_at(self._option_at(pixel))
            self.setCursor(Qt.CursorShape.PointingHandCursor if self._pointed >= 0 else Qt.CursorShape.SplitHCursor)
        elif self._drag_axis or abs(pixel.x() - self._pressed_at.x()) > _SNAP:
            self._drag(pixel.x())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """End the drag, or select the option that was clicked."""
        if self._pressed_at is not None and not self._drag_axis and not self._message:
            self._select(self._option_at(self._pressed_at))
        self._pressed_at = self._drag_axis = None
        self.update()

    def leaveEvent(self, event: QEvent) -> None:
        """End the hover."""
        self._point_at(-1)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Left and right take the budget to the next price. Up and down step through the options."""
        steps = [] if self._message else self._stairs.steps
        budget = math.inf if self._budget is None else self._budget
        if event.key() == Qt.Key.Key_Left and (lower := [step.fare for step in steps if step.fare < budget]):
            self._move_budget(lower[-1])
        elif event.key() == Qt.Key.Key_Right and (higher := [step.fare for step in steps if step.fare > budget]):
            self._move_budget(higher[0])
        elif event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down) and steps:
            self._select((self._selected + (1 if event.key() == Qt.Key.Key_Down else -1)) % len(steps))
        else:
            event.ignore()

    def _describe(self) -> str:
        return self._stairs.advice(self._budget)

    def _axes(self) -> tuple[Axis, Axis]:
        area, steps = self._area(), self._stairs.steps
        least, most = min(step.value for step in steps), max(step.value for step in steps)
        room = max(most - least, 4 if self._stairs.plain else 600)
        fares = Axis(0, max(steps[-1].fare * 1.22, steps[-1].fare + 1), area.left(), area.right())
        times = Axis((least + most) / 2 - room * 0.68, (least + most) / 2 + room * 0.76, area.bottom(), area.top())
        return self._drag_axis or fares, times

    def _points(self) -> list[tuple[Step, QPointF]]:
        fares, times = self._axes()
        return [(step, QPointF(fares.pixel(step.fare), times.pixel(step.value))) for step in self._stairs.steps]

    def _option_at(self, pixel: QPointF) -> int:
        gap, option = min((math.hypot(*(point - pixel).toTuple()), step.option) for step, point in self._points())
        return option if gap <= _POINT_REACH else -1

    def _point_at(self, option: int) -> None:
        if option != self._pointed:
            self._pointed = option
            self.set_hovered(option)
            self.option_hovered.emit(option)

    def _select(self, option: int) -> None:
        if option >= 0:
            self.set_selected(option)
            self.option_selected.emit(option)

    def _drag(self, x: float) -> None:
        """Snap to a price that changes the answer, or else to a round amount."""
        axis = self._drag_axis = self._axes()[0]
        gap, fare = min((abs(axis.pixel(step.fare) - x), step.fare) for step in self._stairs.steps)
        unit = round_step(axis.high / 250)
        self._move_budget(fare if gap <= _SNAP else round(axis.value(x) / unit) * unit)

    def _move_budget(self, budget: int) -> None:
        if budget != self._budget:
            self.set_budget(budget)
            self.budget_dragged.emit(budget)

    def _paint(self, painter: QPainter, theme: Theme) -> None:
        stairs, area, (fares, times), points = self._stairs, self._area(), self._axes(), self._points()
        budget_x = round(self.x_of(self._budget))
        text = "No limit" if self._budget is None else f"Budget {stairs.money(self._budget)}"
        handle = pill_sprite(f"‹ {text} ›", theme.surface, theme.text, theme.text, self.devicePixelRatioF(), small=True)
        handle_left = min(budget_x - handle.width / 2, self.width() - handle.width - SPACE_S)
        clear = (handle_left - 26, handle_left + handle.width + 26)
        across = [
            (x, stairs.money(tick)) for tick in fares.ticks(80) if not clear[0] < (x := fares.pixel(tick)) < clear[1]
        ]
        up = [(times.pixel(tick), stairs.time(tick)) for tick in times.ticks(24, clock=not stairs.plain)]

        over = QRectF(budget_x, area.top(), area.right() - budget_x, area.height())
        painter.fillRect(over, blend(theme.surface, theme.window if theme.dark else theme.hover, 0.8))
        self._paint_grid(painter, theme, area, stairs.title, across, up)
        self._text(self._describe(), theme.text, TEXT_BODY, bold=True).draw(painter, area.left() - 2, SPACE_S - 1)
        self._paint_stairs(painter, theme, area, [point for _, point in points], budget_x)
        painter.fillRect(QRectF(budget_x - 1, area.top(), 2, area.height() + 4), QColor(theme.text))
        handle.draw(painter, handle_left, area.bottom() + 3)
        self._paint_points(painter, theme, points)
        self._paint_labels(painter, theme, area, points)

    def _paint_stairs(
        self, painter: QPainter, theme: Theme, area: QRectF, points: list[QPointF], budget_x: int
    ) -> None:
        """Each price buys its time until the next price. Within the budget, the line is strong and filled."""
        accent, faint, wash = QColor(theme.accent), QColor(theme.faint), translucent(theme.accent, 0.09)
        affordable = self._stairs.affordable(self._budget)
        for index, (here, after) in enumerate(itertools.pairwise([*points, QPointF(area.right(), points[-1].y())])):
            left, y, right = round(here.x()), round(here.y()), round(after.x())
            painter.fillRect(QRectF(left, y - 1, right - left, 2), faint)
            if index < affordable:
                paid = min(right, budget_x) - left
                painter.fillRect(QRectF(left, y, paid, area.bottom() - y), wash)
                painter.fillRect(QRectF(left, y - 1, paid, 2), accent)
            riser = QRectF(right - 1, min(y, round(after.y())) - 1, 2, abs(round(after.y()) - y) + 2)
            painter.fillRect(riser, accent if index + 1 < affordable else faint)

    def _paint_points(self, painter: QPainter, theme: Theme, points: list[tuple[Step, QPointF]]) -> None:
        affordable = self._stairs.affordable(self._budget)
        for index, (step, point) in enumerate(points):
            x, y = round(point.x()), round(point.y())
            if step.option in (self._selected, self._hovered):
                draw_dot(painter, x, y, 11, translucent(theme.accent, 0.28 if step.option == self._selected else 0.14))
            if index < affordable:
                draw_dot(painter, x, y, 6, theme.accent, round_pen(theme.surface, 2))
            else:
                draw_dot(painter, x, y, 4.5, theme.surface, round_pen(theme.muted, 2))

    def _paint_labels(self, painter: QPainter, theme: Theme, area: QRectF, points: list[tuple[Step, QPointF]]) -> None:
        """Name each option where there is room, the chosen first. One over the budget says what it would buy."""
        stairs, affordable = self._stairs, self._stairs.affordable(self._budget)
        taken = [QRectF(point.x() - 6, point.y() - 6, 12, 12) for _, point in points]
        lines = [QRectF(self.x_of(self._budget) - 1, area.top(), 2, area.height())]
        for (_, here), (_, after) in itertools.pairwise(points):
            lines.append(QRectF(here.x(), here.y() - 1, after.x() - here.x(), 2))
            lines.append(QRectF(after.x() - 1, min(here.y(), after.y()), 2, abs(after.y() - here.y())))
        room = area.adjusted(0, -6, SPACE_S, 0)

        def put(sprite: Sprite, point: QPointF, corners: Sequence[tuple[float, float]]) -> None:
            boxes = [QRectF(point.x() + x, point.y() + y, sprite.width, sprite.height) for x, y in corners]
            free = [box for box in boxes if room.contains(box) and not any(map(box.intersects, taken))]
            if free:
                taken.append(min(free, key=lambda box: sum(map(box.intersects, lines))))
                sprite.draw(painter, taken[-1].x(), taken[-1].y())

        def urgency(index: int) -> tuple[bool, ...]:
            option = points[index][0].option
            return option != self._hovered, option != self._selected, index != affordable

        for index in sorted(range(len(points)), key=urgency):
            step, point = points[index]
            color = theme.text if index < affordable else theme.muted
            label = self._text(step.label, color, 12, bold=step.option == self._selected, halo=theme.surface)
            above, before = -label.height - 2, -label.width - 9
            put(label, point, [(9, above), (before, -label.height / 2), (9, 3), (before, 2), (before, above)])
        for step, point in points[affordable:] if affordable and self._budget is not None else ():
            extra = stairs.money(step.fare - (self._budget or 0))
            offer = f"+{extra}: {stairs.gain(points[affordable - 1][0], step)}"
            label = self._text(offer, theme.good, bold=True, halo=theme.surface)
            put(label, point, [(9, 2), (-label.width - 9, -label.height / 2), (9, -label.height - 21)])
