"""`farewise-cli labels`: every label of an index as CSV."""

from argparse import Namespace

from ..inspection.export import csv_pieces
from ..inspection.inspector import Inspector
from .console import Console
from .opening import build_index, choose_date, open_planner, warn_of_notices


def run(arguments: Namespace, console: Console) -> None:
    """Print the rows as they are made, so that the table is never in memory."""
    planner = open_planner(arguments, console)
    warn_of_notices(planner, console)
    date = choose_date(planner, arguments.date, console)
    build_index(planner, date, arguments.alpha, console)
    console.print_csv(csv_pieces(Inspector(planner, date, arguments.alpha).all_groups()))
