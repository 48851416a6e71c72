"""`map` on every core, in order, over items that are read only a little ahead."""

import itertools
import multiprocessing
import os
import queue
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from typing import Any, TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_MOST_WORKERS = 8
_ITEMS_AHEAD = 256
_CHUNK = 32

_inherited: list[Callable[[Any], Any]] = []  # in a worker process: its work


def worker_count() -> int:
    """One for each core that this process may use."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return min(cores, _MOST_WORKERS)


def in_order(work: Callable[[_Item], _Result], items: Iterator[_Item], threads: int) -> Iterator[_Result]:
    """On threads. It never holds a result back to wait for an item, so it suits a pipe."""
    return _map(ThreadPoolExecutor(threads), work, items, _ITEMS_AHEAD)


def in_bulk(work: Callable[[_Item], _Result], items: Iterator[_Item], workers: int) -> Iterator[_Result]:
    """In chunks, for items that are all there. Much of an answer is Python, so processes gain more than threads.

    They are forked, to share the timetable and the index. Where that is not safe, threads do the work.
    """
    if workers == 1 or sys.platform != "linux" or threading.active_count() > 1:
        return in_order(work, items, workers)
    sys.stdout.flush()  # or each worker would print it again
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _start_worker, (work,))
    pool.submit(int).result()  # forks them all now, while this is the only thread
    return itertools.chain.from_iterable(_map(pool, _do_chunk, _chunks(items), 4 * workers))


def _chunks(items: Iterator[_Item]) -> Iterator[list[_Item]]:
    chunk: list[_Item] = []
    try:
        for item in items:
            chunk.append(item)
            if len(chunk) == _CHUNK:
                yield chunk
                chunk = []
    except Exception:
        yield chunk  # what was read before the fault still gets its answers
        raise
    yield chunk


def _start_worker(work: Callable[[Any], Any]) -> None:
    _inherited.append(work)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _do_chunk(chunk: list[Any]) -> list[Any]:
    return [_inherited[0](item) for item in chunk]


def _map(pool: Executor, work: Callable[[_Item], _Result], items: Iterator[_Item], ahead: int) -> Iterator[_Result]:
    pending: queue.Queue[Future[_Result] | BaseException | None] = queue.Queue(ahead)

    def submit_all() -> None:
        try:
            for item in items:
                pending.put(pool.submit(work, item))
            pending.put(None)
        except BaseException as error:
            pending.put(error)

    # A daemon, because it may still be waiting on a pipe when the output has gone.
    threading.Thread(target=submit_all, name="batch input", daemon=True).start()
    try:
        while (head := pending.get()) is not None:
            if isinstance(head, BaseException):
                raise head
            yield head.result()
    finally:
        pool.shutdown(cancel_futures=True)
