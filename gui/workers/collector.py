"""Garbage collection on the window's thread, at moments that nobody notices."""

import gc
import time

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication

from .pool import Workers

_INTERVAL_MS = 50
_YOUNG_OBJECTS = 2000
_YOUNG_ROUNDS = 5  # since the last full collection, before another is worth its time
_LULL = 3.0  # seconds


class Collector(QObject):
    """Replaces Python's automatic collection for as long as the process lives.

    That runs on whichever thread happens to allocate, and a widget destroyed on a worker crashes Qt. A full collection
    also takes many frames once the compiler has run, so it waits for a lull with no work and no drag.
    """

    def __init__(self, workers: Workers) -> None:
        super().__init__(workers)
        gc.disable()
        gc.freeze()  # the imported modules, which never become garbage
        self._last_busy = time.monotonic()
        self._has_large_garbage = False
        self._timer = QTimer(self, interval=_INTERVAL_MS)
        self._timer.timeout.connect(self._collect)
        self._timer.start()
        workers.ticked.connect(self._note_busy)

    def expect_garbage(self) -> None:
        """Collect fully at the next lull. A city that was closed is large, and lies in reference cycles."""
        self._has_large_garbage = True

    def _note_busy(self) -> None:
        self._last_busy = time.monotonic()

    def _collect(self) -> None:
        young, _, rounds = gc.get_count()
        if QGuiApplication.mouseButtons() != Qt.MouseButton.NoButton:
            self._note_busy()
        if young > _YOUNG_OBJECTS:
            gc.collect(1)
        elif (rounds >= _YOUNG_ROUNDS or self._has_large_garbage) and time.monotonic() - self._last_busy > _LULL:
            self._has_large_garbage = False
            gc.collect()
