"""What part of the plane is in view: a pyqtgraph view box with true aspect, limits and an eased zoom."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QMarginsF, QPointF, QRectF, Qt, QTimer, Signal

from .frame import WORLD, Bounds, Frame

_SCALES = (600 / WORLD, 4.0)  # pixels to a unit: from the whole world to a doorstep
_CLOSEST_FIT = 0.5
_NOTCH = 1.5  # the zoom of one notch of a wheel


class Camera(pg.ViewBox):  # type: ignore[misc]
    """`moved` follows every change. `steered` is true from the user's first pan or zoom until the next `fit`."""

    moved = Signal()

    def __init__(self) -> None:
        super().__init__(lockAspect=True, invertY=True, enableMenu=False, defaultPadding=0)
        self.disableAutoRange()
        self.steered = False
        self._zoom_left, self._zoom_anchor = 1.0, QPointF()
        self._easing = QTimer(self, interval=16)
        self._easing.timeout.connect(self._ease)
        self.sigRangeChanged.connect(self.moved)
        self.sigResized.connect(self.moved)

    @property
    def is_moving(self) -> bool:
        """Whether a zoom is under way."""
        return self._easing.isActive()

    def frame(self, ratio: float) -> Frame:
        """The present view."""
        (left, right), (top, _) = self.viewRange()
        width, height = max(1, round(self.width())), max(1, round(self.height()))
        return Frame(float(left), float(top), width / float(right - left), width, height, ratio)

    def fit(self, bounds: Bounds, margins: QMarginsF) -> None:
        """Show a box as large as the margins allow."""
        self.stop()
        self.steered = False
        room = QRectF(0, 0, self.width(), self.height()).marginsRemoved(margins)
        left, top, right, bottom = bounds
        scale = min(max(room.width(), 40) / max(right - left, 1), max(room.height(), 40) / max(bottom - top, 1))
        self._show((left + right) / 2, (top + bottom) / 2, room.center(), min(scale, _CLOSEST_FIT))

    def pan(self, across: float, down: float) -> None:
        """Move the view by some pixels."""
        self.steered = True
        frame = self.frame(1)
        self._show(*frame.to_plane(across, down), QPointF(), frame.scale)

    def zoom(self, factor: float, anchor: QPointF | None = None) -> None:
        """Zoom over a few frames, keeping one pixel still: by default the middle one."""
        self.steered = True
        self._zoom_left *= factor
        self._zoom_anchor = QPointF(self.width() / 2, self.height() / 2) if anchor is None else anchor
        if not self.is_moving:
            self._easing.start()
            self._ease()

    def stop(self) -> None:
        """End a zoom where it is."""
        self._zoom_left = 1.0
        self._easing.stop()

    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        """Zoom about the pointer."""
        event.accept()
        self.zoom(_NOTCH ** (event.delta() / 120), event.scenePos())

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        """Pan. The right button is left to the menu."""
        if event.button() != Qt.MouseButton.RightButton:
            event.accept()
            shift = event.lastScenePos() - event.scenePos()
            self.pan(shift.x(), shift.y())

    def _ease(self) -> None:
        step = self._zoom_left if 0.98 < self._zoom_left < 1.02 else self._zoom_left**0.4
        self._zoom_left /= step
        if self._zoom_left == 1:
            self._easing.stop()
        frame, anchor = self.frame(1), self._zoom_anchor
        self._show(*frame.to_plane(anchor.x(), anchor.y()), anchor, frame.scale * step)
        self.moved.emit()  # even at a limit, so that the end of the zoom is noticed

    def _show(self, x: float, y: float, pixel: QPointF, scale: float) -> None:
        """Put a point of the plane at a pixel, keeping the middle of the view on the Earth."""
        scale = min(max(scale, _SCALES[0]), _SCALES[1])
        width, height = max(1, self.width()) / scale, max(1, self.height()) / scale
        left = min(max(x - pixel.x() / scale, -(WORLD + width) / 2), (WORLD - width) / 2)
        top = min(max(y - pixel.y() / scale, -(WORLD + height) / 2), (WORLD - height) / 2)
        self.setRange(QRectF(left, top, width, height), padding=0)
