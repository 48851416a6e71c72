"""Whose rides a fare of the rider's own, or a price for unpriced rides, is for: a feed's or an operator's."""

from collections.abc import Iterable

from ..errors import InputError
from ..gtfs.model import Region
from .rider import operated_by, unknown_operator


def keys_by_route(region: Region, keys: Iterable[str], what: str) -> dict[int, str]:
    """For each route that some key names, that key. One that names its operator goes before one that names its feed.

    A key is a feed or an operator, or several joined by "+". `what` is what the keys stand for, in the plural.
    """
    of_feed, of_operator = dict[int, str](), dict[int, str]()
    feeds = {feed.name: feed for feed in region.feeds}
    for key in keys:
        for name in names_in(region, key):
            found, routes = (of_feed, feeds[name].routes) if name in feeds else (of_operator, operated_by(region, name))
            for route in routes:
                if found.setdefault(route, key) != key:
                    raise InputError(f"{name!r} is given two {what}: {found[route]!r} and {key!r}.")
    return of_feed | of_operator


def names_in(region: Region, key: str) -> list[str]:
    """The feeds and operators in such as "bus+rail". A name may hold a plus sign too."""
    parts, feeds = key.split("+"), {feed.name for feed in region.feeds}
    for count in range(len(parts), 0, -1):
        if (name := "+".join(parts[:count])) in feeds or operated_by(region, name):
            return [name, *(names_in(region, "+".join(parts[count:])) if parts[count:] else ())]
    raise unknown_operator(region, parts[0])
