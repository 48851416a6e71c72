"""All the lanes of one window."""

import time

from PySide6.QtCore import QObject, QTimer, Signal

from .lane import Lane

_TICK_MS = 100


class Workers(QObject):
    """Makes lanes, tells of their faults, and closes them together."""

    changed = Signal()
    ticked = Signal()  # ten times a second while a shown lane is busy, and once after
    failed = Signal(object)  # a Fault that its job did not handle

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._lanes: list[Lane] = []
        self._shown: list[Lane] = []
        self._ticker = QTimer(self, interval=_TICK_MS)
        self._ticker.timeout.connect(self._tick)
        self.changed.connect(self._start_ticking)

    def lane(self, name: str, *, shown: bool = True) -> Lane:
        """A new lane. If it is `shown`, its slow jobs appear in the status bar, where they can be cancelled."""
        lane = Lane(name, self)
        lane.failed.connect(self.failed)
        self._lanes.append(lane)
        if shown:
            self._shown.append(lane)
            lane.changed.connect(self.changed)
        return lane

    def active(self) -> list[Lane]:
        """The shown lanes that have a job, in the order in which they were made."""
        return [lane for lane in self._shown if lane.busy]

    def close(self, seconds: float) -> bool:
        """Cancel everything, wait this long at most, and say whether every thread has ended."""
        for lane in self._lanes:
            lane.close()
        deadline = time.monotonic() + seconds
        return all(lane.join(deadline - time.monotonic()) for lane in self._lanes)

    def _start_ticking(self) -> None:
        if not self._ticker.isActive():
            self._ticker.start()

    def _tick(self) -> None:
        if not self.active():
            self._ticker.stop()
        self.ticked.emit()
