"""`farewise-cli places`: the stops, addresses and landmarks that fit a text."""

import math
from argparse import Namespace

from .. import InputError, Place
from ..fares import CurrencyError
from ..places.directory import listed
from ..text import quoted
from .console import Console
from .opening import open_areas, open_planner


def run(arguments: Namespace, console: Console) -> None:
    """Print the places, the best first."""
    if arguments.limit < 1:
        raise InputError("--limit: Give a number from 1 up.")
    try:
        directory = open_planner(arguments, console).places
    except CurrencyError:  # which does not matter to a name
        directory = open_areas(arguments, console).places
    places = directory.search(arguments.search, arguments.limit)
    if arguments.json:
        console.print_json({"places": [_record(place) for place in places]})
    elif places:
        console.print_lines(list(map(listed, places)))
    else:
        hint = "" if arguments.streets else " Addresses and landmarks need --streets."
        console.print_lines([f"Nothing matches {quoted(arguments.search)}.{hint}"])


def _record(place: Place) -> dict[str, object]:
    position = {"lat": None, "lon": None} if math.isnan(place.lat) else {"lat": place.lat, "lon": place.lon}
    described = {name: getattr(place, name) for name in ("key", "name", "kind", "detail", "modes", "operators")}
    return described | position
