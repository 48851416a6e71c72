"""Through the day: every best journey by when it leaves and how long it takes, marked by its fare."""

import math
from collections.abc import Hashable, Sequence

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QWidget

from farewise.engine import Currency, Departure

from ..look.sprites import blank_image, draw_dot, pill_sprite, round_pen, smooth_painter
from ..look.theme import SPACE_L, SPACE_M, SPACE_S, Theme
from ..words import format
from .axis import Axis
from .chart import Chart
from .marks import MARK, FareClass, fare_classes, mark_sprite

_POINT_REACH = 24  # pixels


class DayPlot(Chart):
    """Setters emit no signals."""

    departure_picked = Signal(object)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__("Through the day", "Choose where you are going to compare the whole day.", parent)
        self._departures: tuple[Departure, ...] = ()
        self._classes: list[FareClass] = []
        self._currency: Currency
        self._cheapest: Departure
        self._quickest: Departure
        self._findings = ("", "")
        self._longest = 0  # the top of the axis
        self._plain = False
        self._budget: int | None = None
        self._time: int | None = None
        self._pointed: Departure | None = None
        self._image = QImage()
        self._image_key: Hashable = None

    def set_departures(self, departures: Sequence[Departure], currency: Currency, *, plain: bool = False) -> None:
        """Show a day's journeys."""
        self._departures, self._currency, self._plain = tuple(sorted(departures)), currency, plain
        self._pointed, self._image_key = None, None
        if departures:
            self._classes = fare_classes(each.fare for each in departures)
            self._cheapest = min(self._departures, key=lambda each: (each.fare, each.duration))
            self._quickest = min(self._departures, key=lambda each: (each.duration, each.fare))
            self._findings = self._find()
            # A night spent waiting must not flatten the rest of the day.
            durations = sorted(each.duration for each in departures)
            usual = max(durations[(len(durations) - 1) * 9 // 10], self._cheapest.duration)
            self._longest = min(durations[-1], usual * 3 // 2)
        self.show_message("" if departures else "No journey leaves on this day.")

    def set_budget(self, budget: int | None) -> None:
        """Hollow out the dearer journeys."""
        self._budget = budget
        self.update()

    def set_time(self, seconds: int | None) -> None:
        """Mark the time that is asked about."""
        self._time = seconds
        self.update()

    def position_of(self, departure: Departure) -> QPointF:
        """Where a journey is drawn."""
        return self._positions([departure])[0]

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Describe the journey under the pointer."""
        if not self._message:
            self._point_at(self._nearest(event.position(), _POINT_REACH))
            self.setCursor(Qt.CursorShape.PointingHandCursor if self._pointed else Qt.CursorShape.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Pick the journey that was clicked, or else the one that leaves closest to that time."""
        if self._message or event.button() != Qt.MouseButton.LeftButton:
            return
        pixel, time = event.position(), self._axes()[0].value(event.position().x())
        if picked := self._nearest(pixel, _POINT_REACH):
            self.departure_picked.emit(picked)
        elif self._plot_area().contains(pixel):
            choices = [each for each in self._departures if self._affords(each.fare)] or self._departures
            self.departure_picked.emit(min(choices, key=lambda each: abs(each.depart - time)))

    def leaveEvent(self, event: QEvent) -> None:
        """End the hover."""
        self._point_at(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Left and right step through the journeys, Home and End go to the cheapest and the quickest, Enter picks."""
        key, departures = event.key(), self._departures
        if self._message:
            event.ignore()
        elif key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            if self._pointed:
                index = departures.index(self._pointed) + (1 if key == Qt.Key.Key_Right else -1)
            else:
                index = sum(each.depart < (self._time or 0) for each in departures) - (key == Qt.Key.Key_Left)
            self._point_at(departures[min(max(index, 0), len(departures) - 1)])
        elif key in (Qt.Key.Key_Home, Qt.Key.Key_End):
            self._point_at(self._cheapest if key == Qt.Key.Key_Home else self._quickest)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self._pointed:
            self.departure_picked.emit(self._pointed)
        else:
            event.ignore()

    def _describe(self) -> str:
        return "Cheapest: {}. Quickest: {}.".format(*self._findings)

    def _find(self) -> tuple[str, str]:
        cheapest, quickest = self._cheapest, self._quickest
        cheap = [each.depart for each in self._departures if each.fare == cheapest.fare]
        when = f"at {self._clock(cheap[0])}"
        if len(cheap) > 1:
            when = f"{len(cheap)} times from {self._clock(cheap[0])} to {self._clock(cheap[-1])}"
        return (
            f"{self._money(cheapest.fare)}, {when}",
            f"{self._span(quickest)} at {self._clock(quickest.depart)}, for {self._money(quickest.fare)}",
        )

    def _clock(self, seconds: int) -> str:
        return format.clock(seconds, self._plain)

    def _duration(self, seconds: int) -> str:
        return format.duration(seconds, self._plain)

    def _span(self, each: Departure) -> str:
        """As on a card, the difference of the whole minutes that the two clock times show."""
        return self._duration(each.duration + (0 if self._plain else each.depart % 60 - each.arrive % 60))

    def _money(self, amount: int) -> str:
        return format.money(amount, self._currency)

    def _affords(self, fare: int) -> bool:
        return self._budget is None or fare <= self._budget

    def _class_name(self, each: FareClass) -> str:
        return " – ".join(self._money(fare) for fare in sorted({each.low, each.high}))

    def _plot_area(self) -> QRectF:
        ranged = any(each.low != each.high for each in self._classes)
        return self._area(right=(7 * len(self._money(self._classes[-1].high)) + 6) * (1 + ranged) + 50)

    def _axes(self) -> tuple[Axis, Axis]:
        area, first, last = self._plot_area(), self._departures[0].depart, self._departures[-1].depart
        slack = max((last - first) * 0.02, 1 if self._plain else 900)
        shortest = self._quickest.duration
        spread = max(self._longest - shortest, 4 if self._plain else 900)
        return (
            Axis(first - slack, last + slack, area.left(), area.right()),
            Axis(max(0, shortest - spread * 0.2), shortest + spread * 1.02, area.bottom(), area.top() + MARK / 2),
        )

    def _positions(self, departures: Sequence[Departure]) -> list[QPointF]:
        times, durations = self._axes()
        return [QPointF(times.pixel(each.depart), durations.pixel(each.duration)) for each in departures]

    def _nearest(self, pixel: QPointF, within: float) -> Departure | None:
        gaps = (math.hypot(point.x() - pixel.x(), point.y() - pixel.y()) for point in self._positions(self._departures))
        gap, nearest = min(zip(gaps, self._departures, strict=True))
        return nearest if gap <= within else None

    def _point_at(self, departure: Departure | None) -> None:
        if departure != self._pointed:
            self._pointed = departure
            self.update()

    def _paint(self, painter: QPainter, theme: Theme) -> None:
        ratio, area = self.devicePixelRatioF(), self._plot_area()
        key = (self.width(), self.height(), ratio, theme, sum(self._affords(each.fare) for each in self._departures))
        if key != self._image_key:
            self._image, self._image_key = blank_image(self.width(), self.height(), ratio), key
            with smooth_painter(self._image) as cached:
                self._paint_day(cached, theme, area)
        times = self._axes()[0]
        if self._time is not None and times.low <= self._time <= times.high:
            x = round(times.pixel(self._time))
            painter.fillRect(QRectF(x - 1, area.top(), 2, area.height()), QColor(theme.muted))
            draw_dot(painter, x, area.top(), 3, theme.muted)
        painter.drawImage(0, 0, self._image)
        if each := self._pointed:
            text = f"{self._clock(each.depart)} → {self._clock(each.arrive)} · {self._span(each)}"
            self._call_out(painter, theme, each, f"{text} · {self._money(each.fare)}", strong=True)

    def _paint_day(self, painter: QPainter, theme: Theme, area: QRectF) -> None:
        (times, durations), clock, ratio = self._axes(), not self._plain, self.devicePixelRatioF()
        across = [(times.pixel(tick), self._clock(tick)) for tick in times.ticks(72, clock=clock)]
        up = [(durations.pixel(tick), self._duration(tick)) for tick in durations.ticks(20, clock=clock)]
        self._paint_grid(painter, theme, area, "Duration", across, up)
        left = area.left() - 2
        for heading, finding in zip(("Cheapest", "Quickest"), self._findings, strict=True):
            for text, gap in (
                (self._text(heading, theme.text, 12, bold=True), 2),
                (self._text(finding, theme.text, 12), SPACE_L),
            ):
                text.draw(painter, left, SPACE_S)
                left += text.width + gap
        size = 0.7 if len(self._departures) > area.width() / 4 else 1.0
        for each in sorted(self._departures, key=lambda each: -each.fare):
            style = next(group.style for group in self._classes if each.fare <= group.high)
            mark = mark_sprite(style, theme, ratio, self._affords(each.fare), size)
            mark.draw(painter, times.pixel(each.depart) - MARK / 2, durations.pixel(each.duration) - MARK / 2)
        row = min(20, (self.height() - area.top()) // len(self._classes))
        for index, group in enumerate(self._classes):
            left, top, affordable = area.right() + SPACE_M, area.top() + index * row, self._affords(group.low)
            mark_sprite(group.style, theme, ratio, affordable).draw(painter, left, top + 3)
            self._text(self._class_name(group), theme.text if affordable else theme.muted).draw(painter, left + 15, top)
        if self._cheapest == self._quickest:
            self._call_out(painter, theme, self._cheapest, "Cheapest and quickest")
        else:
            first = self._call_out(painter, theme, self._quickest, "Quickest")
            self._call_out(painter, theme, self._cheapest, "Cheapest", avoid=first)

    def _call_out(
        self,
        painter: QPainter,
        theme: Theme,
        departure: Departure,
        text: str,
        *,
        strong: bool = False,
        avoid: QRectF | None = None,
    ) -> QRectF:
        """Ring a journey and label it, where that hides the fewest others."""
        point, area, ratio = self.position_of(departure), self._plot_area(), self.devicePixelRatioF()
        painter.setPen(round_pen(theme.text, 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(point, 7.5, 7.5)
        if strong:
            label = pill_sprite(text, theme.surface, theme.text, theme.text, ratio)
        else:
            label = pill_sprite(text, theme.text, theme.surface, theme.border, ratio, small=True)
        left = min(max(point.x() - label.width / 2, area.left()), area.right() - label.width)
        beside = min(point.y() - label.height / 2 + 6, area.bottom() - label.height)
        corners = [(left, point.y() + 10), (point.x() - label.width - 11, beside), (point.x() + 11, beside)]
        boxes = [QRectF(x, y, label.width, label.height) for x, y in (*corners, (left, point.y() - 10 - label.height))]
        room = area.adjusted(0, -4, 0, 4)
        free = [box for box in boxes if room.contains(box) and not (avoid and box.intersects(avoid))] or boxes
        marks = [] if strong else self._positions(self._departures)
        box = min(free, key=lambda box: sum(map(box.adjusted(-3, -3, 3, 3).contains, marks)))
        label.draw(painter, box.x(), box.y())
        return box
