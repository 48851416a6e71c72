"""`farewise-cli get`: download or refresh feeds of the catalogue."""

import getpass
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from functools import partial

from ..cities import Catalogue, CityStore, Endpoint, KeyNeeded, KeyRing, Listing, Refresh, get_feed
from ..errors import FeedError, InputError
from ..progress import Progress
from .console import Console
from .find import catalogue_of


def run(arguments: Namespace, console: Console) -> None:
    """Print the path of each feed. One that fails does not stop the rest."""
    catalogue, store = catalogue_of(arguments, console), CityStore()
    listings: dict[str, Listing] = {}
    for given in arguments.words:
        found = catalogue.resolve(given)
        if [each.id for each in found] != [given.strip()]:
            console.tell(f"{given} is now {' and '.join(each.id for each in found)}.")
        listings |= {each.id: each for each in found}
    keyed = [each.source for each in listings.values() if each.source.key_id]
    _take_keys(keyed, console)
    for endpoint in keyed if arguments.allow_http else ():
        KeyRing().allow_unencrypted(endpoint)
    city, failures = "", []
    for listing in listings.values():
        try:
            refresh = _get(store, listing, catalogue, console)
        except FeedError as error:
            failures.append(str(error))
            continue
        city = city or store.name_for(listing, listing.town)
        if not any(refresh.feed.path in each.paths for each in store.cities()):  # the window lists and removes cities
            store.add_to_city(city, [refresh.feed])
        if refresh.warning:
            console.warn(refresh.warning)
        console.tell(_outcome(refresh))
        console.print_lines([str(refresh.feed.path)])
    if failures:
        raise FeedError("\n".join(failures))


def _get(store: CityStore, listing: Listing, catalogue: Catalogue, console: Console) -> Refresh:
    """Where only http could fetch it, ask whether the key may go that way."""
    get = partial(get_feed, store, listing, catalogue, Progress(console.show_progress))
    try:
        return get()
    except KeyNeeded as error:
        if not error.is_withheld:
            raise
        if not (sys.stdin and sys.stdin.isatty()):
            raise FeedError(f"{error} --allow-http allows it.") from None
        console.tell(
            f"{error}\nSend the key to {listing.source.host} unencrypted? Anyone on the way can read it. [y/N]"
        )
        if sys.stdin.readline().strip().lower() not in ("y", "yes"):
            raise
    KeyRing().allow_unencrypted(listing.source)
    return get()


def _take_keys(endpoints: Sequence[Endpoint], console: Console) -> None:
    """From FAREWISE_KEY or the terminal, and never from an option, which other users and the shell's history see."""
    keys, given, by_key_id = KeyRing(), os.environ.get("FAREWISE_KEY"), {each.key_id: each for each in endpoints}
    if given and len(by_key_id) > 1:
        raise InputError("FAREWISE_KEY holds one key, and these feeds need several. Get them one at a time.")
    for endpoint in by_key_id.values():
        if given:
            keys.put(endpoint, given)
        elif not keys.can_access(endpoint):
            console.tell(f"{endpoint.host} asks for a key" + (endpoint.key_page and f", had at {endpoint.key_page}"))
            if not (sys.stdin and sys.stdin.isatty()):
                console.tell("Give it in the variable FAREWISE_KEY.")
            elif typed := getpass.getpass("Key, or Enter to try the mirror: ").strip():
                keys.put(endpoint, typed)


def _outcome(refresh: Refresh) -> str:
    feed = refresh.feed
    if refresh.change == "upcoming" and feed.upcoming:
        return f"{feed.listing.name}: the new timetable starts on {feed.upcoming.first_date}. Run this again then."
    what = {"new": "downloaded", "updated": "updated"}.get(refresh.change, "unchanged")
    return f"{feed.listing.name}: {what}" + (f", with service until {feed.last_date}." if feed.last_date else ".")
