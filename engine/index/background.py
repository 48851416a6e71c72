"""Runs a build on threads of low priority, so that a rider's question gets a core first."""

import contextlib
import ctypes
import os
import queue
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from ..progress import Progress

_Result = TypeVar("_Result")

# This gives a tenth of a busy core. With less, a thread that is put aside with the GIL would keep it too long.
_NICER = 10
_WINDOWS_BELOW_NORMAL = -1
_MACOS_UTILITY = 0x11
_SECONDS_BETWEEN_CHECKS = 0.02


def background_threads(count: int) -> ThreadPoolExecutor:
    """A pool of threads of low priority."""
    return ThreadPoolExecutor(count, "farewise-build", _lower_own_priority)


def in_background(work: Callable[[Progress], _Result], progress: Progress) -> _Result:
    """Wait for work that runs at low priority. Its reports reach `progress` on the calling thread.

    The work needs a thread of its own, because a priority that was lowered cannot be raised again.
    """
    reports: queue.SimpleQueue[tuple[str, float | None] | None] = queue.SimpleQueue()
    heard = threading.Semaphore(0)

    def relay(stage: str, share: float | None) -> None:
        reports.put((stage, share))
        heard.acquire()
        inner.check()

    inner = Progress(relay)
    progress.check()
    with background_threads(1) as thread:
        try:
            result = thread.submit(work, inner)
            result.add_done_callback(lambda _: reports.put(None))
            while not result.done():
                progress.check()
                with contextlib.suppress(queue.Empty):
                    if report := reports.get(timeout=_SECONDS_BETWEEN_CHECKS):
                        progress.report(*report)
                        progress.check()
                        heard.release()
            return result.result()
        finally:  # whatever ends the wait, such as Ctrl-C or an error of the listener's, ends the work
            inner.cancel()
            heard.release()


def _lower_own_priority() -> None:
    """Where the system has no priority for a single thread, or refuses, nothing changes."""
    with contextlib.suppress(OSError, AttributeError):
        if sys.platform == "linux":
            main, own = (os.getpriority(os.PRIO_PROCESS, each) for each in (os.getpid(), threading.get_native_id()))
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), max(own, main + _NICER))
        elif sys.platform == "win32":
            system = ctypes.windll.kernel32
            system.SetThreadPriority(ctypes.c_void_p(system.GetCurrentThread()), _WINDOWS_BELOW_NORMAL)
        elif sys.platform == "darwin":
            ctypes.CDLL(None).pthread_set_qos_class_self_np(_MACOS_UTILITY, 0)
