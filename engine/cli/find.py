"""`farewise-cli find`: the feeds of a place or an operator."""

import json
from argparse import Namespace
from collections.abc import Iterator

from ..cities import Catalogue, Listing, open_catalogue
from ..errors import InputError
from ..progress import Progress
from ..text import quoted
from .console import Console

_NEIGHBOURS = 8


def run(arguments: Namespace, console: Console) -> None:
    """Print the feeds, the best first."""
    if arguments.limit < 1:
        raise InputError("--limit: Give a number from 1 up.")
    catalogue, text = catalogue_of(arguments, console), " ".join(arguments.words)
    found = catalogue.search(text, arguments.limit)
    if (town := catalogue.lacks(text)) and not arguments.json:
        console.print_lines([f"The catalogue has no feed for {town}."])
    if arguments.json:
        console.print_lines([json.dumps([_record(catalogue, listing, text) for listing in found])])
    elif found:
        console.print_lines([*_lines(catalogue, found, text), "", f"Download one with: farewise-cli get {found[0].id}"])
    elif not town:
        console.print_lines([f"No feed matches {quoted(text)}. Try the region, a larger town nearby, or the operator."])


def catalogue_of(arguments: Namespace, console: Console) -> Catalogue:
    """The catalogue that the arguments name."""
    catalogue = open_catalogue(arguments.catalogue, Progress(console.show_progress))
    if catalogue.warning:
        console.warn(catalogue.warning)
    return catalogue


def _lines(catalogue: Catalogue, found: list[Listing], text: str) -> Iterator[str]:
    width = min(max(len(listing.id) for listing in found), 12)
    for listing in found:
        live = "live data" + " with a key" * all(each.key_id for each in listing.live) if listing.live else ""
        facts = ("fares" if listing.has_fares else "no fares", live, listing.source.key_id and "needs a key")
        yield f"{listing.id:<{width}}  {listing.name}"
        about = listing.place, ", ".join(filter(None, facts)), listing.licence or "no licence given", listing.caveat
        yield f"{'':<{width}}  {'; '.join(filter(None, about))}"
    nearby = catalogue.neighbours(found[0], _NEIGHBOURS, catalogue.centre(text, found[0]))
    if others := [each for each in nearby if each not in found]:
        yield from ("", f"Also in the area of {found[0].id}:")
        yield from (f"{each.id:<{width}}  {each.name}" for each in others)


def _record(catalogue: Catalogue, listing: Listing, text: str) -> dict[str, object]:
    return {
        "id": listing.id,
        "name": listing.name,
        "place": listing.place,
        "status": listing.status,
        "fares": listing.has_fares,
        "live": bool(listing.live),
        "needs_key": bool(listing.source.key_id),
        "licence": listing.licence_page or None,
        "same_area": [each.id for each in catalogue.neighbours(listing, _NEIGHBOURS, catalogue.centre(text, listing))],
    }
