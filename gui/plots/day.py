"""Through the day: every best journey by when it leaves and how long it takes, marked by its fare."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter

from farewise.engine import Currency, Departure
from farewise.engine.frontend import affords

from ..look.sprites import Sprite, blank_image, draw_dot, pill_sprite, round_pen, smooth_painter
from ..look.theme import DETAIL, DETAIL_BOLD, SPACE_L, SPACE_M, SPACE_S, Theme, current_theme
from ..words import format
from ..words.clock import Clock
from .axis import RoundAxis
from .chart import Chart
from .marks import Dots, FareBand, band_style, fare_bands

_POINT_REACH = 24  # pixels


class DayPlot(Chart):
    """Setters emit no signals."""

    departure_picked = Signal(object)

    def __init__(self) -> None:
        message = "Choose where you are going to compare the whole day."
        super().__init__("Through the day", message, RoundAxis(72), RoundAxis(20, width=84))
        self._departures: tuple[Departure, ...] = ()
        self._budget: int | None = None
        self._time = 0
        self._pointed: Departure | None = None
        self._marks = Dots()
        self.view_box.addItem(self._marks, ignoreBounds=True)

    def set_departures(self, departures: Sequence[Departure], currency: Currency, clock: Clock) -> None:
        """Show a day's journeys. If they replace some with no message between, as for live data, the zoom stays."""
        zoom = self.view_box.viewRange()[0] if self.is_zoomed and not self._message else None
        self._departures, self._currency, self._clock, self._pointed = tuple(sorted(departures)), currency, clock, None
        self.show_message("No journey leaves on this day.")
        if not departures:
            return
        self._estimates = {each.fare for each in departures if each.estimated}
        self._bands = fare_bands(each.fare for each in departures)
        self._cheapest = min(self._departures, key=lambda each: (each.fare, each.duration))
        self._quickest = min(self._departures, key=lambda each: (each.duration, each.fare))
        self._findings = self._find()
        # A night spent waiting must not flatten the rest of the day.
        durations = sorted(each.duration for each in departures)
        usual = max(durations[(len(durations) - 1) * 9 // 10], self._cheapest.duration)
        spread = max(min(durations[-1], usual * 3 // 2) - durations[0], clock.least_span * 3 // 2)
        longest = durations[0] + spread  # longer journeys are drawn at the top too
        self._plotted = np.array([(each.depart, min(each.duration, longest)) for each in self._departures], float).T
        first, last = self._departures[0].depart, self._departures[-1].depart
        slack = max((last - first) * 0.02, clock.least_span / 4)
        self.across.measure(clock.text, clock.round_step)
        self.up.measure(clock.duration, clock.round_step, "Duration")
        self._set_margins(right=max(7 * len(self._band_name(band)) for band in self._bands) + 40)
        up = max(durations[0] - spread * 0.2, -spread * 0.07), longest + spread * 0.07
        has_marks = zoom and any(zoom[0] <= each.depart <= zoom[1] for each in departures)
        self._show_data((first - slack, last + slack), up, zoom if has_marks else None)

    def set_budget(self, budget: int | None) -> None:
        """Hollow out the dearer journeys."""
        before, self._budget = self._budget, budget
        if any(affords(before, each.fare) != affords(budget, each.fare) for each in self._departures):
            self._refresh()

    def set_time(self, seconds: int) -> None:
        """Mark the time that is asked about."""
        self._time = seconds
        self.viewport().update()

    def position_of(self, departure: Departure) -> QPointF:
        """Where a journey is drawn."""
        return self._to_pixels().map(QPointF(*self._plotted[:, self._departures.index(departure)]))

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        """With a line at the time that is asked about."""
        super().drawBackground(painter, rect)
        area, x, color = self._area, round(self._x_of(self._time)), current_theme().muted
        if area.left() <= x <= area.right():
            painter.fillRect(QRectF(x - 1, area.top(), 2, area.height()), color)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            draw_dot(painter, x, area.top(), 3, color)

    def _hover(self, pixel: QPointF) -> Qt.CursorShape:
        self._point_at(self._nearest(pixel))
        return Qt.CursorShape.PointingHandCursor if self._pointed else super()._hover(pixel)

    def _click(self, pixel: QPointF) -> None:
        """Pick the journey that was clicked, or else the one that leaves closest to that time."""
        if picked := self._nearest(pixel):
            self.departure_picked.emit(picked)
        elif self._area.contains(pixel):
            time = self._to_data(pixel).x()
            choices = [each for each in self._departures if affords(self._budget, each.fare)] or self._departures
            self.departure_picked.emit(min(choices, key=lambda each: abs(each.depart - time)))

    def _key(self, key: int) -> bool:
        """Left and right step through the journeys, Home and End go to the cheapest and the quickest, Enter picks."""
        departures = self._departures
        if key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            if self._pointed:
                index = departures.index(self._pointed) + (1 if key == Qt.Key.Key_Right else -1)
            else:
                index = sum(each.depart < self._time for each in departures) - (key == Qt.Key.Key_Left)
            self._point_at(departures[min(max(index, 0), len(departures) - 1)])
        elif key in (Qt.Key.Key_Home, Qt.Key.Key_End):
            self._point_at(self._cheapest if key == Qt.Key.Key_Home else self._quickest)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self._pointed:
            self.departure_picked.emit(self._pointed)
        else:
            return False
        return True

    def _describe(self) -> str:
        return "Cheapest: {}. Quickest: {}.".format(*self._findings)

    def _find(self) -> tuple[str, str]:
        cheapest, quickest = self._cheapest, self._quickest
        cheap = [each.depart for each in self._departures if each.fare == cheapest.fare]
        when = f"at {self._clock.text(cheap[0])}"
        if len(cheap) > 1:
            when = f"{len(cheap)} times from {self._clock.text(cheap[0])} to {self._clock.text(cheap[-1])}"
        quick = f"{self._span(quickest)} at {self._clock.text(quickest.depart)}, for {self._fare(quickest)}"
        return f"{self._price(cheapest.fare, cheapest.fare)}, {when}", quick

    def _span(self, each: Departure) -> str:
        """As on a card, the difference of the whole minutes that the two clock times show."""
        return self._clock.duration(each.duration + each.depart % self._clock.unit - each.arrive % self._clock.unit)

    def _fare(self, each: Departure) -> str:
        return "~" * (each.estimated and self._currency.is_money) + format.money(each.fare, self._currency)

    def _price(self, low: int, high: int) -> str:
        """The fares of several journeys, marked if any of them is an estimate."""
        mark = "~" * (self._currency.is_money and any(low <= fare <= high for fare in self._estimates))
        return mark + " – ".join(format.money(fare, self._currency) for fare in sorted({low, high}))

    def _band_name(self, band: FareBand) -> str:
        return self._price(band.low, band.high)

    def _nearest(self, pixel: QPointF) -> Departure | None:
        (x, y), area = pg.transformCoordinates(self._to_pixels(), self._plotted), self._area
        gaps = np.where((x < area.left()) | (x > area.right()), np.inf, np.hypot(x - pixel.x(), y - pixel.y()))
        return self._departures[int(gaps.argmin())] if gaps.min() <= _POINT_REACH else None

    def _point_at(self, departure: Departure | None) -> None:
        if departure != self._pointed:
            self._pointed = departure
            if departure is not None:
                self._reveal(departure.depart)
            self.viewport().update()

    def _place_items(self, theme: Theme) -> None:
        low, high = self.view_box.viewRange()[0]
        crowded = sum(low <= each.depart <= high for each in self._departures) > self._area.width() / 4
        styles = {}
        for fare in {each.fare for each in self._departures}:
            band = next(band for band in self._bands if fare <= band.high)
            styles[fare] = band_style(band.style, theme, affords(self._budget, fare), 0.7 if crowded else 1.0)
        marks = zip((each.fare for each in self._departures), *self._plotted.tolist(), strict=True)
        self._marks.set_points((x, y, styles[fare]) for fare, x, y in sorted(marks, reverse=True))  # cheap on top
        self._notes = blank_image(self.width(), self.height(), self.devicePixelRatioF())
        with smooth_painter(self._notes) as painter:
            self._paint_notes(painter, theme, self._area)

    def _annotate(self, painter: QPainter, theme: Theme, area: QRectF) -> None:
        painter.drawImage(0, 0, self._notes)
        if pointed := self._pointed:
            times = f"{self._clock.text(pointed.depart)} → {self._clock.text(pointed.arrive)}"
            text = f"{times} · {self._span(pointed)} · {self._fare(pointed)}"
            label = pill_sprite(text, theme.surface, theme.text, theme.text, self.devicePixelRatioF())
            self._call_out(painter, theme, pointed, label, QRectF())

    def _paint_notes(self, painter: QPainter, theme: Theme, area: QRectF) -> None:
        """The words that a move of the time slider leaves as they are."""
        cheapest, quickest = self._findings
        for finding in (cheapest, cheapest.partition(", ")[0]):  # a narrow plot leaves out when it is cheapest
            words = (
                ("Cheapest", DETAIL_BOLD, 2),
                (finding, DETAIL, SPACE_L),
                ("Quickest", DETAIL_BOLD, 2),
                (quickest, DETAIL, SPACE_S),
            )
            sprites = [(self._text(text, theme.text, face), gap) for text, face, gap in words]
            left = min(area.left() - 2, self.width() - sum(sprite.width + gap for sprite, gap in sprites))
            if left >= SPACE_S:
                break
        for sprite, gap in sprites:
            sprite.draw(painter, left, SPACE_S)
            left += sprite.width + gap
        self._paint_legend(painter, theme, area)
        names = {self._quickest: "Quickest", self._cheapest: "Cheapest"}
        ratio, taken = self.devicePixelRatioF(), QRectF()
        for each, name in names.items():
            text = name if len(names) > 1 else "Cheapest and quickest"
            label = pill_sprite(text, theme.text, theme.surface, theme.border, ratio, small=True)
            taken = self._call_out(painter, theme, each, label, taken)

    def _paint_legend(self, painter: QPainter, theme: Theme, area: QRectF) -> None:
        row = min(20, (self.height() - area.top()) // len(self._bands))
        for index, band in enumerate(self._bands):
            left, top, affordable = area.right() + SPACE_M, area.top() + index * row, affords(self._budget, band.low)
            self._text(self._band_name(band), theme.text if affordable else theme.muted).draw(painter, left + 15, top)
            painter.translate(left + 6, top + 9)
            drawSymbol(painter, *band_style(band.style, theme, affordable))
            painter.resetTransform()

    def _call_out(self, painter: QPainter, theme: Theme, each: Departure, label: Sprite, avoid: QRectF) -> QRectF:
        """Ring a journey that is in view, and label it where that hides the fewest others."""
        point, area = self.position_of(each), self._area
        if not area.contains(point):
            return QRectF()
        draw_dot(painter, point.x(), point.y(), 7.5, "transparent", round_pen(theme.text, 1.5))
        left = min(max(point.x() - label.width / 2, area.left()), area.right() - label.width)
        beside = min(point.y() - label.height / 2 + 6, area.bottom() - label.height)
        corners = [(left, point.y() + 10), (point.x() - label.width - 11, beside), (point.x() + 11, beside)]
        boxes = [QRectF(x, y, label.width, label.height) for x, y in (*corners, (left, point.y() - 10 - label.height))]
        room, (xs, ys) = area.adjusted(0, -4, 0, 4), pg.transformCoordinates(self._to_pixels(), self._plotted)
        free = [box for box in boxes if room.contains(box) and not box.intersects(avoid)] or boxes

        def hidden(box: QRectF) -> int:
            near = box.adjusted(-3, -3, 3, 3)
            return int(np.sum((xs > near.left()) & (xs < near.right()) & (ys > near.top()) & (ys < near.bottom())))

        box = min(free, key=hidden)
        label.draw(painter, box.x(), box.y())
        return box
