"""`farewise-cli batch`: a line of JSON for each row of a CSV, in order and as the rows come."""

import os
import queue
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from ..errors import FarewiseError
from ..planner.query import NO_OPTIONS, Query
from ..progress import Progress
from ..text import Layout, Row, read_rows
from . import settings
from .console import Console
from .opening import choose_date, open_planner, ready_engine, warn_of_notices
from .queries import FIELDS, make_query
from .records import Record, Records

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_LAYOUT = Layout(required=FIELDS[:2], optional=FIELDS[2:], aliases={"origin": "from", "destination": "to"})
_MOST_THREADS = 8
_ROWS_AHEAD = 256


def run(arguments: Namespace, console: Console) -> None:
    """Answer every row. A bad row gets an error line, and the rest go on."""
    planner = open_planner(arguments, console)
    warn_of_notices(planner, console)
    date, options = choose_date(planner, arguments.date, console), settings.options(arguments)
    if options != NO_OPTIONS:
        # An unknown via stop or operator would spoil every row, so let a trial query refuse it once.
        anywhere = planner.stops[0].key
        planner.plan(Query(anywhere, anywhere, date, 0, options=options), progress=Progress(console.show_progress))
    rows = _rows(arguments.queries, console)
    if (first := next(rows, None)) is None:  # a file that cannot be used fails here, before any long build
        console.warn("There are no queries under the header.")
        return
    engine, records = ready_engine(planner, date, arguments, console), Records(planner, date)

    def answer(row: Row, progress: Progress | None = None) -> Record:
        if row.error:
            return {"journey": None, "error": row.error}
        try:
            query = make_query(planner, date, options, row.cells)
            return records.answer(planner.plan(query, alpha=arguments.alpha, engine=engine, progress=progress))
        except FarewiseError as error:
            return {"journey": None, "error": str(error)}

    # The first row prepares the day and the kernels for all, so it runs alone and shows its progress.
    console.print_json(answer(first, Progress(console.show_progress)))
    for record in in_order(answer, rows, min(os.cpu_count() or 1, _MOST_THREADS)):
        console.print_json(record)


def in_order(work: Callable[[_Item], _Result], items: Iterator[_Item], threads: int) -> Iterator[_Result]:
    """`map` on several threads. It reads only a little ahead, and never holds a result back to wait for an item."""
    pending: queue.Queue[Future[_Result] | BaseException | None] = queue.Queue(_ROWS_AHEAD)
    pool = ThreadPoolExecutor(threads)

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


def _rows(name: str, console: Console) -> Iterator[Row]:
    if name != "-":
        yield from read_rows(Path(name), _LAYOUT, console.warn)
        return
    # Python cannot exit while a thread waits inside `sys.stdin`, so read beneath it.
    with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as stream:
        yield from read_rows(stream, _LAYOUT, console.warn)
