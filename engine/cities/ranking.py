"""Which listings a town's people ride. The catalogue gives no sizes, so it is judged by areas and by names."""

import math
import re
from functools import cache

from .listing import Box, Listing, countries
from .towns import Town, name_key

#: A feed that is wider than so many degrees is a country's, or one of long-distance lines.
_WIDEST_LOCAL = 3.0
#: The degrees across a feed that serves a town of unknown size and its suburbs.
_USUAL_WIDTH = 0.6
_STATUS = {"active": 0.25, "future": 0.22}  # the catalogue is slow to note that a future timetable has begun
#: Words in the names of services that few of a town's people ride, of its main lines, and of a whole country's feeds.
_MINOR = "ferry ferries boats university college campus shuttle airport flex paratransit nitelink night supplemented"
_MAIN = "subway metro underground metropolitan verkehrsverbund"
_NATIONAL, _LONG_DISTANCE = "aggregate aggregated", "rail distance flixbus coach coaches"


def is_local(box: Box) -> bool:
    """Whether it is the area of a town's or a region's own lines."""
    return box.area <= _WIDEST_LOCAL**2


def standing(listing: Listing, box: Box | None = None) -> float:
    """What decides between like fits: from about -0.5 to 0.5. `box` is that of the town, if it is known."""
    width = math.sqrt(box.area) if box else _USUAL_WIDTH
    mismatch = abs(math.log(math.sqrt(listing.box.area) / width)) if listing.box else 2
    traits = _STATUS.get(listing.status, 0) + 0.12 * bool(listing.live) + 0.03 * listing.is_official
    return traits + 0.06 * _has(listing, _MAIN) - 0.3 * _has(listing, _MINOR) - 0.08 * min(mismatch, 2)


def fit_to_town(listing: Listing, town: Town) -> float | None:
    """Up to about 1.5, or None if the listing does not serve the town."""
    if (box := listing.box) and not box.overlap(town.box):
        return None
    named_country = _country_named(listing.name)
    # One stray stop stretches an area over other countries, and can have a whole country's feed filed under another.
    is_national = _has(listing, _NATIONAL) or (bool(named_country) and not (box and is_local(box)))
    if ((is_national and named_country) or listing.country or town.country) != town.country:
        return None
    is_named, is_filed = _names(listing.name, town), _names(listing.town, town) or _names(listing.province, town)
    bonus = 0.1 * is_filed + 0.25 * is_named
    if box and is_local(box):
        (lon, lat), own = box.middle, town.box
        widths = max(box.east - box.west, own.east - own.west), max(box.north - box.south, own.north - own.south)
        off_centre = 2 * max(abs(town.lon - lon) / widths[0], abs(town.lat - lat) / widths[1])
        return 0.8 + bonus + 0.35 * box.overlap(own) / own.area - 0.6 * min(off_centre, 1) ** 2
    if is_national and not _has(listing, _LONG_DISTANCE):
        return 0.9
    if _names(listing.town, town) or (is_filed and not listing.town) or (is_named and box is None):
        return (1.0 if box is None or is_named else 0.6) + bonus
    return 0 if box and listing.country else None  # such lines may only pass by


def _names(text: str, town: Town) -> bool:
    """Whether a text has one of a town's names, perhaps with an ending, as "Wiener Linien" has."""
    words, country = _spaced(text), name_key(countries().get(town.country, ""))
    found = (name for name in town.names if f" {name}" in words and (name != country or name == name_key(town.name)))
    return any(re.search(rf" {name}\w{{0,{2 * (len(name) > 3)}}} ", words) for name in found)


@cache
def _country_named(text: str) -> str:
    """The code of a country that a text names in English, or nothing."""
    return next((code for code, name in countries().items() if _spaced(name) in _spaced(text)), "")


def _has(listing: Listing, words: str) -> bool:
    return any(f" {word} " in _spaced(listing.name) for word in words.split())


@cache
def _spaced(text: str) -> str:
    """So that a test for a part of it finds whole words."""
    return f" {name_key(text)} "
