"""The selected groups as time intervals against cost."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QWheelEvent

from farewise.engine.inspection import Group, Label

from ..look.sprites import draw_dot, round_pen, text_sprite
from ..look.theme import SPACE_M, SPACE_S, Theme, translucent
from ..plots.axis import Axis
from ..plots.chart import Chart
from .session import Session
from .wording import alpha_text, side_color

_MOST_BARS = 400  # of a group; beyond that an even sample is drawn
_FEW = 12  # so many labels can be told apart without zooming in
_LINE = 17
_REACH = 7  # pixels from which a click hits


class Bar(NamedTuple):
    """A label, and where it is drawn."""

    label: Label
    line: QLineF
    dropped: bool


class GroupPlot(Chart):
    """A label is a bar from its departure to its arrival. A click selects one, and the wheel zooms the time axis."""

    def __init__(self, session: Session) -> None:
        super().__init__("Label group", "Select a group to plot its labels.", None)
        self._session = session
        self._groups: tuple[Group, ...] = ()
        self._span = self._whole = (0.0, 1.0)
        self.setMinimumWidth(200)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the lists select the same labels
        self.setToolTip("Each bar is a label. Click to select one, and scroll to zoom.")
        session.focus_changed.connect(self._show_focus)
        session.pruning_changed.connect(self._show_focus)

    def sizeHint(self) -> QSize:
        """Beside the map."""
        return QSize(340, 240)

    def bars(self) -> list[Bar]:
        """What is drawn. Bars of one cost that overlap are set a little apart."""
        across, up = self._axes()
        pruning, bars = self._session.pruning, []
        lanes: dict[int, list[float]] = {}  # by cost: where the last bar of each lane ends
        for label in sorted(self._in_view(), key=lambda each: each.departure):
            ends = self._span if label.any_time else (label.departure, label.arrival)
            left, right = map(across.pixel, ends)
            taken = lanes.setdefault(label.cost, [-1.0] * 5)
            lane = next((i for i, end in enumerate(taken) if end <= left), taken.index(min(taken)))
            taken[lane], y = right, up.pixel(label.cost) + (0, -4, 4, -8, 8)[lane]
            dropped = pruning is not None and bool(pruning.floors[label.row] < 0)
            bars.append(Bar(label, QLineF(left, y, right, y), dropped))
        return bars

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Select the nearest label."""
        x, y = event.position().x(), event.position().y()
        near = [bar for bar in self.bars() if bar.line.x1() - _REACH <= x <= bar.line.x2() + _REACH]
        bar = min(near, key=lambda each: (abs(each.line.y1() - y), abs(each.line.center().x() - x)), default=None)
        if bar is not None and abs(bar.line.y1() - y) <= _REACH:
            self._session.show_labels(bar.label)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Zoom about the pointer."""
        if self._groups:
            pivot, scale = self._axes()[0].value(event.position().x()), 0.998 ** event.angleDelta().y()
            low, high = (pivot + (end - pivot) * scale for end in self._span)
            if high - low >= 1:
                self._span = max(low, self._whole[0]), min(high, self._whole[1])
                self.update()

    def _show_focus(self) -> None:
        focus, pruning = self._session.focus, self._session.pruning
        self._groups = (pruning.group,) if pruning else focus.groups
        if not self._groups:
            self.show_message("Select a group to plot its labels.")
            return
        rows = np.concatenate([group.labels[["departure", "arrival", "any_time"]] for group in self._groups])
        timed, picked = rows[~rows["any_time"]], [label for label in focus.labels if not label.any_time]
        self._span = self._whole = (0.0, 1.0)
        if len(timed):
            self._span = self._whole = _padded(timed["departure"].min(), timed["arrival"].max(), 0.06)
        if picked and len(timed) > _FEW:
            self._span = _padded(min(each.departure for each in picked), max(each.arrival for each in picked), 1.0)
            self._whole = min(self._whole[0], self._span[0]), max(self._whole[1], self._span[1])
        self.show_message("")

    def _in_view(self) -> list[Label]:
        labels = [label for label in self._session.focus.labels if label.group in self._groups]
        for group in self._groups:
            rows = group.labels
            inside = (rows["arrival"] >= self._span[0]) & (rows["departure"] <= self._span[1])
            found = np.flatnonzero(inside | rows["any_time"])
            labels += map(group.label, found[:: 1 + len(found) // _MOST_BARS].tolist())
        return list(dict.fromkeys(labels))

    def _area(self, right: int = SPACE_M) -> QRectF:
        lines = len(self._groups) + (self._session.pruning is not None)
        return QRectF(self.rect().adjusted(68, SPACE_M + SPACE_S + lines * _LINE, -right, -26))

    def _axes(self) -> tuple[Axis, Axis]:
        area, costs = self._area(), [group.labels["cost"] for group in self._groups] or [np.zeros(1)]
        low, high = float(min(map(np.min, costs))), float(max(map(np.max, costs)))
        low, high = _padded(low, high, 0.22) if low < high else _padded(0.75 * low, 1.25 * high, 0)
        return Axis(*self._span, area.left(), area.right()), Axis(low, high, area.bottom(), area.top())

    def _describe(self) -> str:
        return "; ".join(f"{group}, {len(group.labels)} labels" for group in self._groups)

    def _paint(self, painter: QPainter, theme: Theme) -> None:
        wording, (across, up) = self._session.wording, self._axes()
        has_clock = any(not group.labels["any_time"].all() for group in self._groups)
        times = [(across.pixel(time), wording.time(time)) for time in across.ticks(56, clock=wording.timescale.dated)]
        costs = [(up.pixel(cost), wording.cost(cost)) for cost in up.ticks(30) if cost >= 0]
        self._paint_grid(painter, theme, self._area(), "Cost", times if has_clock else [], costs)
        painter.fillRect(0, 0, 1, self.height(), theme.border)
        headings = [(str(group), side_color(group.side, theme)) for group in self._groups]
        if (pruning := self._session.pruning) is not None:
            headings.append((f"Dashed labels are dropped at {alpha_text(pruning.alpha)}", theme.danger))
        for line, (text, color) in enumerate(headings):
            sprite = text_sprite(text, color, self.devicePixelRatioF(), bold=True, widest=self.width() - 2 * SPACE_M)
            sprite.draw(painter, SPACE_M, SPACE_S + line * _LINE)
        selected = self._session.focus.labels
        for bar in sorted(self.bars(), key=lambda each: each.label in selected):
            self._paint_bar(painter, theme, bar, bar.label in selected)

    def _paint_bar(self, painter: QPainter, theme: Theme, bar: Bar, selected: bool) -> None:
        color = theme.danger if bar.dropped else side_color(bar.label.group.side, theme)
        faded = translucent(color, 1 if selected else 0.55)
        pen = round_pen(faded, 4 if selected else 1.6)
        if bar.dropped or bar.label.any_time:
            pen.setDashPattern([2.0, 2.5] if bar.dropped else [0.1, 2.5])
        painter.setPen(pen)
        painter.drawLine(bar.line)
        if not bar.label.any_time:
            for end in (bar.line.p1(), bar.line.p2()):
                if self._area().left() < end.x() < self._area().right():
                    draw_dot(painter, end.x(), end.y(), 4 if selected else 2, faded)
        if selected:
            tag = self._text(f"label {bar.label.position}", theme.text, bold=True, halo=theme.surface)
            above = bar.label == self._session.focus.labels[0]  # the two of a pair may be side by side
            corner = bar.line.center() - QPointF(tag.width / 2, tag.height + 3 if above else -4)
            tag.draw(painter, min(corner.x(), self.width() - tag.width), corner.y())


def _padded(low: float, high: float, share: float) -> tuple[float, float]:
    margin = max((float(high) - float(low)) * share, 1.0)
    return float(low) - margin, float(high) + margin
