"""A layer of the map, kept as an image and drawn afresh in slices of a few milliseconds.

PySide holds the GIL for the whole of each painter call, so a rendering thread would hold up the window's thread at
moments that nobody chose. Slices between events do the same work, and input always comes first.
"""

import time
from collections.abc import Callable, Generator, Iterator

from PySide6.QtCore import QObject, QPointF, QRectF, QTimer, Signal
from PySide6.QtGui import QImage, QPainter

from ..look.sprites import blank_image, smooth_painter
from .frame import Frame

#: Draws a frame, and yields wherever it may be paused.
Artist = Callable[[QPainter, Frame], Iterator[None]]

_SLICE_SECONDS = 0.003
_ZOOM_REST_MS = 50


class Layer(QObject):
    """Until the new image is whole, the old one is shown, moved and scaled to fit."""

    finished = Signal()

    def __init__(self, parent: QObject, margin: int, *, opaque: bool = False) -> None:
        """`margin` is how many pixels are drawn beyond the view, ready for a pan.

        The artist of an `opaque` layer covers every pixel, and its image is then quicker to copy.
        """
        super().__init__(parent)
        self._margin, self._opaque = margin, opaque
        self._artist: Artist | None = None
        self._view: Frame | None = None
        self._drawn: tuple[QImage, Frame] | None = None
        self._outdated = False
        self._job: Generator[None, None, None] | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._work)

    @property
    def is_settled(self) -> bool:
        """Whether the image is up to date."""
        return not self._timer.isActive()

    def set_artist(self, artist: Artist | None, *, keep_image: bool = False) -> None:
        """Change what is drawn. With `keep_image`, work in hand is finished first, so a stream of changes shows."""
        self._artist, self._outdated = artist, True
        if artist is None or not keep_image:
            self.stop()
            self._drawn = None
        self._wake(0)

    def look_at(self, view: Frame) -> None:
        """Follow the view. While it zooms nothing is drawn, since it would be out of date at once."""
        zoomed = self._view is not None and not view.same_zoom(self._view)
        self._view = view
        if zoomed:
            self.stop()
        self._wake(_ZOOM_REST_MS if zoomed and self._drawn else 0)

    def stop(self) -> None:
        """Drop the work in hand."""
        self._timer.stop()
        if self._job is not None:
            self._job.close()
            self._job, self._outdated = None, True

    def paint(self, painter: QPainter, view: Frame) -> None:
        """Copy the image to where it belongs in the view."""
        if self._drawn is None:
            return
        image, frame = self._drawn
        x, y = view.shift_from(frame)
        if frame.same_zoom(view):
            painter.drawImage(QPointF(x, y), image)
        elif 1 / 32 < (zoom := view.scale / frame.scale) < 32:
            painter.drawImage(QRectF(x, y, frame.width * zoom, frame.height * zoom), image)

    def _wake(self, delay: int) -> None:
        if not self._timer.isActive() and (self._job is not None or self._needs_drawing()):
            self._timer.start(delay)

    def _needs_drawing(self) -> bool:
        if self._artist is None or self._view is None:
            return False
        if self._outdated or self._drawn is None:
            return True
        frame = self._drawn[1]
        return not (frame.same_zoom(self._view) and frame.covers(self._view.grown(self._margin // 2).bounds))

    def _draw(self, artist: Artist, frame: Frame) -> Generator[None, None, None]:
        image = blank_image(frame.width, frame.height, frame.ratio)
        if self._opaque:
            image.reinterpretAsFormat(QImage.Format.Format_RGB32)
        yield
        with smooth_painter(image) as painter:
            yield from artist(painter, frame)
        self._drawn = image, frame

    def _work(self) -> None:
        if self._job is None:
            if self._artist is None or self._view is None:
                return
            self._job, self._outdated = self._draw(self._artist, self._view.grown(self._margin)), False
        deadline = time.perf_counter() + _SLICE_SECONDS
        for _ in self._job:
            if time.perf_counter() > deadline:
                self._timer.start(0)
                return
        self._job = None
        self._wake(0)
        self.finished.emit()
