"""`farewise-cli batch`: a line of JSON for each row of a CSV, in order and as the rows come."""

from argparse import Namespace
from concurrent.futures import BrokenExecutor
from pathlib import Path

from ..errors import FarewiseError
from ..planner.query import NO_OPTIONS, Query
from ..progress import Progress
from . import settings
from .console import Console
from .notation import counted
from .opening import open_planner, ready_engine, warn_of_notices
from .parallel import in_bulk, in_order, worker_count
from .queries import make_query
from .query_file import DatedRow, read_queries
from .records import JsonAnswers, JsonObject


def run(arguments: Namespace, console: Console) -> None:
    """Answer every row. A bad row gets an error line, and the rest go on."""
    planner = open_planner(arguments, console)
    warn_of_notices(planner, console)
    options, progress = settings.options(arguments), Progress(console.show_progress)
    rows = read_queries(arguments.queries, planner, arguments.date, console)
    if (first := next(rows, None)) is None:  # a file that cannot be used fails here, before any long build
        console.warn("There are no queries under the header.")
        return
    if options != NO_OPTIONS:
        # An unknown via stop or operator would spoil every row, so let a trial query refuse it once.
        anywhere = planner.stops[0].key
        planner.plan(Query(anywhere, anywhere, first.date, 0, options=options), progress=progress)
    engine = ready_engine(planner, first.date, arguments, console)

    def answer(dated: DatedRow, progress: Progress | None = None) -> JsonObject:
        own_id = dated.row.cells["id"]
        return {"id": own_id, **planned(dated, progress)} if own_id else planned(dated, progress)

    def planned(dated: DatedRow, progress: Progress | None) -> JsonObject:
        row, date = dated
        if row.error:
            return {"journey": None, "error": row.error}
        try:
            query = make_query(planner, date, options, row.cells)
            found = planner.plan(query, alpha=arguments.alpha, engine=engine, progress=progress)
            return JsonAnswers(planner, date).answer(found)
        except FarewiseError as error:
            return {"journey": None, "error": str(error)}

    # The first row prepares the day and the kernels for all, so it runs alone and shows its progress.
    console.print_json(answer(first, progress))
    spread, answered = in_bulk if Path(arguments.queries).is_file() else in_order, 1
    try:
        for record in spread(answer, rows, worker_count()):
            console.print_json(record)
            answered += 1
    except BrokenExecutor:
        cause = "A worker process was killed, perhaps for want of memory"
        raise FarewiseError(f"{cause}. The answers end after {counted(answered, 'row')}.") from None
