"""One background thread, on which the latest request wins."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from farewise.engine import Cancelled, Progress

from .faults import Fault

_Result = TypeVar("_Result")


@dataclass(eq=False)
class Job:
    """A request, and where its work stands. `stage` and `share` are written by the worker and may be polled."""

    title: str
    work: Callable[[Progress], Any]
    done: Callable[[Any], object]
    failed: Callable[[Fault], object]
    due: float  # by `time.monotonic`
    share: float | None = None

    def __post_init__(self) -> None:
        self.stage, self.progress = self.title, Progress(self._note)

    def _note(self, stage: str, share: float | None) -> None:
        self.stage, self.share = stage, share


class Lane(QObject):
    """Runs one job at a time. A new job cancels the one before, whose result is then never delivered.

    Call it only from the window's thread, which is also where `done` and `failed` run.
    """

    changed = Signal()  # a job was given, ended or was cancelled
    failed = Signal(object)  # the Fault of a job that has no `failed` of its own
    stopped = Signal()  # by the user
    _ended = Signal(object, object)

    def __init__(self, name: str, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.job: Job | None = None
        self._waiting: Job | None = None  # `job`, until the thread takes it
        self._queued: Job | None = None
        self._closed = False
        self._wake = threading.Condition()
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._thread = threading.Thread(target=self._serve, name=f"farewise-{name}", daemon=True)

    @property
    def busy(self) -> bool:
        """Whether a result is awaited."""
        return self.job is not None

    def submit(
        self,
        title: str,
        work: Callable[[Progress], _Result],
        done: Callable[[_Result], object],
        *,
        failed: Callable[[Fault], object] | None = None,
        delay: float = 0,
        queue: bool = False,
    ) -> None:
        """Run `work` in the background, after `delay` seconds if nothing has replaced it by then.

        `title` says what it does, such as "Finding journeys". `work` must not touch a widget. With `queue`, the job in
        hand is finished and delivered first, so that work slower than a drag still shows something during it.
        """
        if self._closed:
            return
        job = Job(title, work, done, failed or self.failed.emit, time.monotonic() + delay)
        if queue and self.busy:
            self._queued = job
        else:
            self._replace(job)
        if self._thread.ident is None:
            self._thread.start()

    def explain(self, show: Callable[[str], object], apology: str) -> Callable[[Fault], None]:
        """A job's `failed` that shows why, in place of the result. A bug gets the apology there, and is reported."""

        def failed(fault: Fault) -> None:
            show(apology if fault.is_bug else fault.text)
            if fault.is_bug:
                self.failed.emit(fault)

        return failed

    def cancel(self) -> None:
        """Drop the job, if there is one."""
        if self.job is not None:
            self._replace(None)

    def stop(self) -> None:
        """Cancel at the user's wish, which the lane's owner may want to show."""
        if self.job is not None:
            self.cancel()
            self.stopped.emit()

    def close(self) -> None:
        """Cancel, and let the thread end."""
        with self._wake:
            self._closed = True
        self._replace(None)

    def join(self, seconds: float) -> bool:
        """After `close`, wait this long at most for the thread, and say whether it has ended."""
        if self._thread.is_alive():
            self._thread.join(max(seconds, 0))
        return not self._thread.is_alive()

    def _replace(self, job: Job | None) -> None:
        if self.job is not None:
            self.job.progress.cancel()
        with self._wake:
            self.job = self._waiting = job
            self._queued = None
            self._wake.notify()
        self.changed.emit()

    def _serve(self) -> None:
        while job := self._take():
            self._run(job)
            del job  # or an idle lane would keep a closed feed in memory

    def _take(self) -> Job | None:
        with self._wake:
            while not self._closed:
                wait = None if self._waiting is None else self._waiting.due - time.monotonic()
                if wait is not None and wait <= 0:
                    job, self._waiting = self._waiting, None
                    return job
                self._wake.wait(wait)
        return None

    def _run(self, job: Job) -> None:
        try:
            result = job.work(job.progress)
        except Exception as error:
            if isinstance(error, Cancelled) and job.progress.cancelled:
                return
            result = Fault.of(error, job.title)
        with self._wake:
            if not self._closed:
                self._ended.emit(job, [result])  # in a list, or Qt would convert it

    def _deliver(self, job: Job, wrapped: list[object]) -> None:
        if job is not self.job:
            return
        self.job = None
        if self._queued is not None:
            self._replace(self._queued)
        try:
            (job.failed if isinstance(wrapped[0], Fault) else job.done)(wrapped[0])  # type: ignore[arg-type]
        finally:
            self.changed.emit()
