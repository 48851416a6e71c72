"""`farewise-cli index`: build or find the index of a date."""

from argparse import Namespace

from .console import Console
from .notation import counted
from .opening import build_index, choose_date, open_planner, warn_of_notices


def run(arguments: Namespace, console: Console) -> None:
    """Print the size of the index, the time that it took to build, and where it is."""
    planner = open_planner(arguments, console)
    warn_of_notices(planner, console)
    info = build_index(planner, choose_date(planner, arguments.date, console), arguments.alpha, console)
    path = info.path and str(info.path)
    if arguments.json:
        console.print_json({"labels": info.labels, "bytes": info.bytes, "seconds": info.seconds, "path": path})
    else:
        figures = f"{counted(info.labels, 'label')}, {info.bytes / 1e6:,.1f} MB, built in {info.seconds:.1f} s"
        console.print_lines([figures, path or "It was not saved."])
