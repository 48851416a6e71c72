"""`farewise-cli experiment`: the ACCTL paper's experiment on any feed or CSV of edges."""

import importlib.util
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from ..errors import InputError, named
from ..experiment.run import GOALS, PAPER_ALPHAS, Experiment, run_experiment
from ..gtfs.edges import is_edge_list
from ..index.settings import exact_alpha
from ..progress import Progress
from .console import Console
from .notation import aligned, counted
from .opening import choose_date, open_planner, warn_of_notices

_MOST_QUERIES = 10_000_000


def run(arguments: Namespace, console: Console) -> None:
    """Print the times and the sizes. What can be refused is refused before the long work begins."""
    alphas = [named("--alpha", exact_alpha, alpha) for alpha in arguments.alphas or PAPER_ALPHAS]
    for option, count in (("--queries", arguments.queries), ("--checked", arguments.checked)):
        if not 1 <= count <= _MOST_QUERIES:
            raise InputError(f"{option} must be from 1 to {_MOST_QUERIES:,}, not {count:,}.")
    if arguments.plots is not None:
        if importlib.util.find_spec("matplotlib") is None:
            raise InputError("--plots needs matplotlib, which is not installed. Run: pip install matplotlib")
        Path(arguments.plots).mkdir(parents=True, exist_ok=True)
    arguments.costs = arguments.costs or ("fares" if any(is_edge_list(Path(feed)) for feed in arguments.feeds) else "A")
    planner = open_planner(arguments, console)
    warn_of_notices(planner, console)
    date, progress = choose_date(planner, arguments.date, console), Progress(console.show_progress)
    found = run_experiment(planner, date, alphas, arguments.queries, arguments.checked, progress)
    if found["queries"] < arguments.queries:
        console.warn(f"So few pairs of vertices have a path that only {found['queries']:,} queries were drawn.")
    if arguments.json:
        console.print_json(found)
    else:
        console.print_lines(_report(found))
    if arguments.plots is not None:
        from ..experiment.plots import draw_figures

        for path in draw_figures([found], Path(arguments.plots)):
            console.tell(f"Wrote {path}")


def _report(found: Experiment) -> Iterator[str]:
    costs = "its own costs" if found["costs"] == "file" else f"costs {found['costs']}"
    yield f"{found['network']} under {costs}: {found['vertices']:,} vertices, {counted(found['edges'], 'edge')}"
    yield f"Queries of each kind: {found['queries']:,}. Dijk-CCMTP agrees on the first {found['checked']:,}."
    yield ""
    indexes = {f"α = {index['alpha']:.7g}": index for index in found["indexes"]}
    times = {"Dijk-CCMTP": found["dijkstra_seconds"]}
    times |= {f"Index, {alpha}": index["query_seconds"] for alpha, index in indexes.items()}
    yield from aligned(
        ("Mean query time, µs", *map(str.capitalize, GOALS)),
        *((method, *(f"{1e6 * seconds[goal]:,.2f}" for goal in GOALS)) for method, seconds in times.items()),
        ("Times as fast at α = 1", *(f"{found['speedup'][goal]:,.1f}" for goal in GOALS)),
    )
    yield ""
    yield from aligned(
        ("Index", "Labels", "MB", "Build, s"),
        *(
            (alpha, f"{index['labels']:,}", f"{index['bytes'] / 1e6:,.1f}", f"{index['build_seconds']:,.2f}")
            for alpha, index in indexes.items()
        ),
    )
