"""The world's larger towns, by any of their names. They come from GeoNames, and ship with Farewise.

The catalogue has only English names, and often files a city's feeds under a suburb or under nothing. These say where
the city is, whatever it is called.
"""

import csv
import math
from collections import defaultdict
from functools import cache
from typing import NamedTuple

from farewise.assets import towns

from ..places.words import words_of
from .listing import Box

#: The degrees of latitude across a town of a million people with its suburbs, and the least and most for any town.
_WIDTH_OF_A_MILLION, _NARROWEST, _WIDEST = 0.3, 0.15, 0.5


class Town(NamedTuple):
    """A town of 100,000 people or more."""

    name: str
    country: str  # its code
    lat: float
    lon: float
    people: int
    names: frozenset[str]  # all of them, as `name_key` gives them

    @property
    def box(self) -> Box:
        """About where its people ride."""
        half = min(max(_WIDTH_OF_A_MILLION * math.sqrt(self.people / 1e6), _NARROWEST), _WIDEST) / 2
        half_across = half / math.cos(math.radians(self.lat))
        return Box(self.lon - half_across, self.lat - half, self.lon + half_across, self.lat + half)


def name_key(text: str) -> str:
    """A name as it is compared."""
    return " ".join(words_of(text))


def towns_called(key: str) -> list[Town]:
    """The largest first."""
    return _by_name().get(key, [])


def largest_town_in(box: Box, country: str) -> Town | None:
    """Of one country."""
    return next((town for town in _towns() if town.country == country and box.holds(town.lon, town.lat)), None)


@cache
def _towns() -> list[Town]:
    with towns().open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return [
        Town(
            name,
            country,
            float(lat),
            float(lon),
            1000 * int(size),
            frozenset(map(name_key, f"{name}|{others}".split("|"))) - {""},
        )
        for name, country, lat, lon, size, others in rows
    ]


@cache
def _by_name() -> dict[str, list[Town]]:
    found = defaultdict(list)
    for town in _towns():
        for name in town.names:
            found[name].append(town)
    return found
