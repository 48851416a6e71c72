"""`farewise-cli batch`: a line of JSON for each row of a CSV, in order and as the rows come."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from ..errors import FarewiseError
from ..planner.query import NO_OPTIONS, Query
from ..progress import Progress
from ..text import Layout, Row, read_rows
from . import settings
from .console import Console
from .opening import choose_date, open_planner, ready_engine, warn_of_notices
from .parallel import in_bulk, in_order, worker_count
from .queries import FIELDS, make_query
from .records import JsonAnswers, JsonObject

_LAYOUT = Layout(required=FIELDS[:2], optional=FIELDS[2:], aliases={"origin": "from", "destination": "to"})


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
    engine, records = ready_engine(planner, date, arguments, console), JsonAnswers(planner, date)

    def answer(row: Row, progress: Progress | None = None) -> JsonObject:
        if row.error:
            return {"journey": None, "error": row.error}
        try:
            query = make_query(planner, date, options, row.cells)
            return records.answer(planner.plan(query, alpha=arguments.alpha, engine=engine, progress=progress))
        except FarewiseError as error:
            return {"journey": None, "error": str(error)}

    # The first row prepares the day and the kernels for all, so it runs alone and shows its progress.
    console.print_json(answer(first, Progress(console.show_progress)))
    spread = in_bulk if Path(arguments.queries).is_file() else in_order
    for record in spread(answer, rows, worker_count()):
        console.print_json(record)


def _rows(name: str, console: Console) -> Iterator[Row]:
    if name != "-":
        yield from read_rows(Path(name), _LAYOUT, console.warn)
        return
    # Python cannot exit while a thread waits inside `sys.stdin`, so read beneath it.
    with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as stream:
        yield from read_rows(stream, _LAYOUT, console.warn)
