"""Garbage collection on the window's thread, at moments that nobody notices."""

import gc

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication

_INTERVAL_MS = 50
_YOUNG_OBJECTS = 2000
_FULL_WHEN_AWAY, _FULL_AT_LAST = 20, 5000  # young collections since the last full one


class Collector(QObject):
    """Replaces Python's automatic collection for as long as the process lives.

    That runs on whichever thread happens to allocate, and a widget destroyed on a worker crashes Qt. Its full
    collections also take several frames once the compiler has run, so they wait until the user is in another window.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        gc.freeze()  # the imported modules, which never become garbage
        self._timer = QTimer(self, interval=_INTERVAL_MS)
        self._timer.timeout.connect(self._collect)
        self._timer.start()

    def _collect(self) -> None:
        young, _, since_full = gc.get_count()
        away = QGuiApplication.applicationState() != Qt.ApplicationState.ApplicationActive
        if young > _YOUNG_OBJECTS:
            gc.collect(1)
        elif since_full >= (_FULL_WHEN_AWAY if away else _FULL_AT_LAST):
            gc.collect()
