"""The selected groups as time intervals against cost."""

from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from farewise.engine.inspection import Group, Label

from ..look.sprites import text_sprite
from ..look.theme import SMALL_BOLD, SPACE_M, SPACE_S, Theme, translucent
from ..plots.axis import RoundAxis
from ..plots.chart import Chart, Span
from ..plots.marks import Curve, Dots, dot_style
from ..words import format
from .session import Session
from .wording import alpha_text, side_color

_MOST_BARS = 400  # of a group; beyond that an even sample is drawn
_FEW = 12  # so many labels can be told apart without zooming in
_LINE, _FADED = 17, 0.55  # the height of a heading, and the opacity of a bar that is not selected
_EMPTY = "Select a group to plot its labels."
_REACH = 7  # pixels from which a click hits


class Bar(NamedTuple):
    """A label, and where it is drawn."""

    label: Label
    line: QLineF
    dropped: bool


class GroupPlot(Chart):
    """A label is a bar from its departure to its arrival. A click selects one."""

    def __init__(self, session: Session) -> None:
        super().__init__("Label group", _EMPTY, RoundAxis(56), RoundAxis(30, width=64))
        self._session = session
        self._groups: tuple[Group, ...] = ()
        self._curves: dict[tuple[str, bool, bool, bool], Curve] = {}  # one for each look of a bar
        self._tagged: list[Bar] = []  # those of the selected labels
        self._ends = Dots()
        self._ends.setZValue(2)
        self.view_box.addItem(self._ends, ignoreBounds=True)
        self.setMinimumWidth(200)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the lists select the same labels
        self.setToolTip("Each bar is a label. Click to select one, scroll to zoom, and drag to pan.")
        session.focus_changed.connect(self._show_focus)
        session.pruning_changed.connect(self._show_focus)

    def bars(self) -> list[Bar]:
        """What is drawn. Bars of one cost that overlap are set a little apart."""
        to_pixels, span = self._to_pixels(), self.view_box.viewRange()[0]
        pruning, bars = self._session.pruning, []
        lanes: dict[int, list[float]] = {}  # by cost: where the last bar of each lane ends
        for label in sorted(self._in_view(*span), key=lambda each: each.departure):
            ends = span if label.any_time else (label.departure, label.arrival)
            line = to_pixels.map(QLineF(ends[0], label.cost, ends[1], label.cost))
            taken = lanes.setdefault(label.cost, [-np.inf] * 5)
            lane = next((i for i, end in enumerate(taken) if end <= line.x1()), taken.index(min(taken)))
            taken[lane] = line.x2()
            dropped = pruning is not None and bool(pruning.floors[label.row] < 0)
            bars.append(Bar(label, line.translated(0, (0, -4, 4, -8, 8)[lane]), dropped))
        return bars

    def _click(self, pixel: QPointF) -> None:
        """Select the nearest label."""
        x, y = pixel.x(), pixel.y()
        near = [bar for bar in self.bars() if bar.line.x1() - _REACH <= x <= bar.line.x2() + _REACH]
        bar = min(near, key=lambda each: (abs(each.line.y1() - y), abs(each.line.center().x() - x)), default=None)
        if bar is not None and abs(bar.line.y1() - y) <= _REACH:
            self._session.show_labels(bar.label)

    def _show_focus(self) -> None:
        focus, pruning = self._session.focus, self._session.pruning
        self._groups = (pruning.group,) if pruning else focus.groups
        if not self._groups:
            self.show_message(_EMPTY)
            return
        wording = self._session.wording
        rows = np.concatenate([group.labels[["departure", "arrival", "cost", "any_time"]] for group in self._groups])
        timed, picked = rows[~rows["any_time"]], [label for label in focus.labels if not label.any_time]
        near = whole = _padded(timed["departure"].min(), timed["arrival"].max(), 0.06) if len(timed) else (0.0, 1.0)
        if picked and len(timed) > _FEW:
            near = _padded(min(each.departure for each in picked), max(each.arrival for each in picked), 1.0)
        low, high = rows["cost"].min(), rows["cost"].max()
        costs = _padded(low, high, 0.22) if low < high else _padded(0.75 * low, 1.25 * high, 0)
        self.across.measure(wording.time if len(timed) else lambda _: "", self._session.state.planning.clock.round_step)
        self.up.measure(lambda cost: wording.cost(cost) if cost >= 0 else "", title="Cost")
        self._button_top = SPACE_M + SPACE_S + (len(self._groups) + bool(pruning)) * _LINE  # under the headings
        self._set_margins(top=self._button_top, right=SPACE_M)
        self._show_data((min(whole[0], near[0]), max(whole[1], near[1])), costs, near)

    def _in_view(self, start: float, end: float) -> list[Label]:
        labels = [label for label in self._session.focus.labels if label.group in self._groups]
        for group in self._groups:
            rows = group.labels
            found = np.flatnonzero((rows["arrival"] >= start) & (rows["departure"] <= end) | rows["any_time"])
            labels += map(group.label, found[:: 1 + len(found) // _MOST_BARS].tolist())
        return list(dict.fromkeys(labels))

    def _describe(self) -> str:
        return "; ".join(f"{group}, {format.count(len(group.labels), 'label')}" for group in self._groups)

    def _place_items(self, theme: Theme) -> None:
        to_data, selected = self._to_pixels().inverted()[0], self._session.focus.labels
        corners: dict[tuple[str, bool, bool, bool], list[tuple[float, float]]] = {look: [] for look in self._curves}
        dots = []
        bars = self.bars()
        self._tagged = [bar for bar in bars if bar.label in selected]
        for label, line, dropped in sorted(bars, key=lambda each: each.label in selected):
            color, chosen = theme.danger if dropped else side_color(label.group.side, theme), label in selected
            ends = [(end.x(), end.y()) for end in map(to_data.map, (line.p1(), line.p2()))]
            corners.setdefault((color, chosen, dropped, label.any_time), []).extend(ends)
            style = dot_style(8, color) if chosen else dot_style(4, color, _FADED)
            dots += [] if label.any_time else [(x, y, style) for x, y in ends]
        for look, points in corners.items():
            if look not in self._curves:
                self._curves[look] = _curve(*look, self.devicePixelRatioF())
                self.view_box.addItem(self._curves[look], ignoreBounds=True)
            self._curves[look].setData(*np.reshape(points, (-1, 2)).T)
        self._ends.set_points(dots)

    def _annotate(self, painter: QPainter, theme: Theme, area: QRectF) -> None:
        painter.fillRect(0, 0, 1, self.height(), theme.border)
        headings = [(str(group), side_color(group.side, theme)) for group in self._groups]
        if (pruning := self._session.pruning) is not None:
            headings.append((f"Dashed labels are dropped at {alpha_text(pruning.alpha)}", theme.danger))
        for row, (text, color) in enumerate(headings):
            heading = text_sprite(text, color, self.devicePixelRatioF(), SMALL_BOLD, widest=self.width() - 2 * SPACE_M)
            heading.draw(painter, SPACE_M, SPACE_S + row * _LINE)
        for label, line, _ in self._tagged:
            left, right = max(line.x1(), area.left()), min(line.x2(), area.right())
            tag = self._text(f"label {label.position}", theme.text, SMALL_BOLD, halo=theme.surface)
            above = label == self._session.focus.labels[0]  # the two of a pair may be side by side
            if left <= right:
                x = min((left + right - tag.width) / 2, self.width() - tag.width)
                tag.draw(painter, x, line.y1() + (-tag.height - 3 if above else 4))


def _curve(color: str, chosen: bool, dropped: bool, any_time: bool, ratio: float) -> Curve:
    """An item for all the bars of one look. Its pen counts device pixels, of which `ratio` make one."""
    dashes = [2.0, 2.5] if dropped else [0.1, 2.5] if any_time else None
    pen = pg.mkPen(translucent(color, 1 if chosen else _FADED), width=(4 if chosen else 1.6) * ratio, dash=dashes)
    pen.setCapStyle(Qt.PenCapStyle.RoundCap)
    curve = Curve(pen=pen, connect="pairs", antialias=True)
    curve.setZValue(chosen)
    return curve


def _padded(low: float, high: float, share: float) -> Span:
    margin = max((float(high) - float(low)) * share, 1.0)
    return float(low) - margin, float(high) + margin
