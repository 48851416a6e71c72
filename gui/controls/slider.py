"""A slider with one handle or two, and labelled marks."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractSlider, QWidget

from ..look.sprites import draw_dot, round_pen, smooth_painter
from ..look.theme import SMALL, Theme, current_theme, translucent
from .painting import draw_text, text_width

_HANDLE = 22  # the side of its square, halo included
_HEIGHT = 36
_SNAP = 5  # pixels within which a handle jumps to a stop
_LABEL_GAP = 6
_STEPS = {Qt.Key.Key_Right: 1, Qt.Key.Key_Up: 1, Qt.Key.Key_Left: -1, Qt.Key.Key_Down: -1}
_PAGES = {Qt.Key.Key_PageUp: 1, Qt.Key.Key_PageDown: -1}


class Mark(NamedTuple):
    """A label under the groove. A `stop` also has a tick, and the mouse and the keys never skip it."""

    value: int
    text: str
    stop: bool = False


class Scale(NamedTuple):
    """A slider's range. A drag moves in `step`s, and an arrow key in `key_step`s."""

    low: int
    high: int
    step: int
    key_step: int
    marks: tuple[Mark, ...] = ()


class Handle(QAbstractSlider):
    """Takes the focus, and is what a screen reader sees. The mouse goes to the `Slider` under it."""

    key_pressed = Signal(int)

    def __init__(self, name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAccessibleName(name)
        self.setOrientation(Qt.Orientation.Horizontal)
        self.setFixedSize(_HANDLE, _HANDLE)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (*_STEPS, *_PAGES, Qt.Key.Key_Home, Qt.Key.Key_End):
            self.key_pressed.emit(event.key())
        else:
            event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, middle = current_theme(), _HANDLE / 2
        with smooth_painter(self) as painter:
            if self.hasFocus():
                draw_dot(painter, middle, middle, 11, translucent(theme.accent, 0.3))
            rim = round_pen(theme.accent if self.isEnabled() else theme.faint, 2.5)
            draw_dot(painter, middle, middle, 6.5, theme.surface, rim)


class Slider(QWidget):
    """Shows the values that it is given, and asks for others through `moved`."""

    moved = Signal(int, int)  # which handle, and where to

    def __init__(self, *names: str, filled: bool = False, marked: bool = True) -> None:
        super().__init__()
        self.setFixedHeight(_HEIGHT if marked else _HANDLE)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.scale = Scale(0, 1, 1, 1)
        self.handles = [Handle(name, self) for name in names]
        self._filled = filled  # from the left end to the handle
        self._values: dict[int, int] = {}
        self._held: int | None = None
        for position, handle in enumerate(self.handles):
            handle.key_pressed.connect(partial(self._press_key, position))
            handle.valueChanged.connect(partial(self.moved.emit, position))

    def show_values(self, scale: Scale, values: Sequence[int | None]) -> None:
        """Place the handles. One whose value is None is hidden."""
        shown = {i: min(max(value, scale.low), scale.high) for i, value in enumerate(values) if value is not None}
        if (scale, shown) != (self.scale, self._values):
            # Unless the scale is new, or a mark lights up as it is passed, the words under the groove stay as they are.
            worded = scale != self.scale or self._filled
            self.scale, self._values = scale, shown
            self._place_handles()
            self.update(0, 0, self.width(), _HEIGHT if worded else _HANDLE)

    def x_of(self, value: int) -> float:
        """Where a value lies."""
        share = (value - self.scale.low) / (self.scale.high - self.scale.low)
        return _HANDLE / 2 + share * (self.width() - _HANDLE)

    def nudge(self, handle: int, direction: int) -> None:
        """Move a handle as an arrow key does: to the next round value, or to a stop on the way."""
        value, step = self._values.get(handle, self.scale.low), self.scale.key_step
        rounded = (value // step + 1) * step if direction > 0 else (value - 1) // step * step
        self._go_to_nearest(handle, direction, [rounded, *(mark.value for mark in self.scale.marks if mark.stop)])

    def _press_key(self, handle: int, key: Qt.Key) -> None:
        if key in _STEPS:
            self.nudge(handle, _STEPS[key])
        elif key in _PAGES:
            self._go_to_nearest(handle, _PAGES[key], [mark.value for mark in self.scale.marks])
        else:
            self.moved.emit(handle, self.scale.low if key == Qt.Key.Key_Home else self.scale.high)

    def _go_to_nearest(self, handle: int, direction: int, candidates: list[int]) -> None:
        value = self._values.get(handle, self.scale.low)
        ahead = [each for each in candidates if (each - value) * direction > 0]
        self.moved.emit(handle, min([*ahead, self.scale.high]) if direction > 0 else max([*ahead, self.scale.low]))

    def _place_handles(self) -> None:
        for position, handle in enumerate(self.handles):
            handle.setVisible(position in self._values)
            if position in self._values:
                handle.blockSignals(True)
                handle.setRange(self.scale.low, self.scale.high)
                handle.setValue(self._values[position])
                handle.blockSignals(False)
                handle.move(round(self.x_of(self._values[position]) - _HANDLE / 2), 0)

    def _value_at(self, x: float) -> int:
        low, high, step, _, marks = self.scale
        distance, stop = min(((abs(self.x_of(m.value) - x), m.value) for m in marks if m.stop), default=(_SNAP + 1, 0))
        if distance <= _SNAP:
            return stop
        exact = low + (x - _HANDLE / 2) / max(self.width() - _HANDLE, 1) * (high - low)
        return high if exact >= high else min(max(round(exact / step) * step, low), high)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_handles()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._values:
            x = event.position().x()
            # The later of two handles is reckoned a little to the right, so that equal ones can be told apart.
            self._held = min(self._values, key=lambda i: abs(self.x_of(self._values[i]) + i - x))
            self.handles[self._held].setFocus(Qt.FocusReason.MouseFocusReason)
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is not None:
            self.moved.emit(self._held, self._value_at(event.position().x()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held = None

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, middle = current_theme(), _HANDLE / 2
        ends = sorted(map(self.x_of, self._values.values()))
        span = [middle, *ends] if self._filled else ends
        with smooth_painter(self) as painter:
            for color, xs in ((theme.border, [middle, self.width() - middle]), (theme.accent, span)):
                if len(xs) == 2:
                    painter.setPen(round_pen(color, 4))
                    painter.drawLine(QPointF(xs[0], middle), QPointF(xs[1], middle))
            if self._filled or event.rect().bottom() >= _HANDLE:
                self._paint_marks(painter, theme, ends[-1] if ends else 0)

    def _paint_marks(self, painter: QPainter, theme: Theme, reached: float) -> None:
        middle, right = _HANDLE / 2, self.width()
        taken: list[tuple[int, int]] = []
        for mark in self.scale.marks:
            x, width = self.x_of(mark.value), text_width(mark.text, SMALL)
            passed = mark.stop and x <= reached
            if mark.stop:
                painter.setPen(round_pen(theme.accent if passed else theme.faint, 2))
                painter.drawLine(QPointF(x, middle - 5), QPointF(x, middle + 5))
            left = min(max(round(x - width / 2), 0), right - width)
            if all(left > end or left + width < start for start, end in taken):
                taken.append((left - _LABEL_GAP, left + width + _LABEL_GAP))
                box = QRect(left, _HANDLE - 2, width, _HEIGHT - _HANDLE + 2)
                draw_text(painter, box, mark.text, SMALL, theme.text if passed else theme.muted)
