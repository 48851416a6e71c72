"""One ranking of stops, addresses, streets, districts and landmarks."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ..geo import haversine
from .addresses import readings
from .gazetteer import Gazetteer
from .names import Entry, NameMatch, NameSearch
from .place import Place
from .words import fold

#: What an address costs beside its street, if the street has the number and if it has not.
_HAS_NUMBER, _LACKS_NUMBER = -1.0, 2.0
_STREETS_TRIED = 12
#: An exact match is the one meant if the others cost this much more, or are as good as the same place.
_CLEARLY_WORSE, _SAME_PLACE = 1.0, 300  # the latter in metres
_EXACT_TRIED = 40
#: Scripts from here on, such as Chinese and Japanese, have no spaces between words.
_UNSPACED = "\u2e80"


class _Found(NamedTuple):
    cost: float
    is_exact: bool
    place: Callable[[], Place]  # made only if it is listed


def _are_together(one: Place, other: Place) -> bool:
    return bool(haversine(one.lat, one.lon, other.lat, other.lon) <= _SAME_PLACE)


class Ranking:
    """The places that fit a text."""

    def __init__(self, stops: Iterable[tuple[Entry, Place]], gazetteer: Gazetteer | None) -> None:
        self._gazetteer = gazetteer
        of_stops, of_map = list(stops), list(gazetteer.entries()) if gazetteer else []
        self._search = NameSearch([entry for entry, _ in (*of_stops, *of_map)])
        self._stops = [place for _, place in of_stops]
        self._rows = [-1] * len(of_stops) + [row for _, row in of_map]
        self._is_street = np.array([bool(gazetteer and row >= 0 and gazetteer.is_street(row)) for row in self._rows])

    def best(self, text: str, limit: int) -> list[Place]:
        """Those that account for all that was typed. Typos are forgiven only if nothing fits as it is."""
        tried = 3 * limit  # a place may fit under several names
        found = self._fitting(text, tried, typos=False) or self._fitting(text, tried, typos=True)
        return (
            self.alike(text, limit) if not found and max(fold(text), default="") >= _UNSPACED else _first(found, limit)
        )

    def alike(self, text: str, limit: int) -> list[Place]:
        """Those whose names merely look like the text."""
        return _first(map(self._of_match, self._search.alike(text, limit)), limit)

    def meant(self, text: str) -> list[Place]:
        """The place that the text names in full, or all of them if it leaves a doubt."""
        exact = [each for each in self._fitting(text, _EXACT_TRIED, typos=False) if each.is_exact]
        places = _first((each for each in exact if each.cost < exact[0].cost + _CLEARLY_WORSE), len(exact))
        return places[:1] if all(_are_together(places[0], other) for other in places[1:]) else places

    def _fitting(self, text: str, limit: int, typos: bool) -> list[_Found]:
        found = [*map(self._of_match, self._search.best(text, limit, typos=typos)), *self._addresses(text, typos)]
        return sorted(found, key=lambda each: each.cost)

    def _addresses(self, text: str, typos: bool) -> Iterator[_Found]:
        if (gazetteer := self._gazetteer) is None or not self._rows:
            return
        for number, rest in readings(text):
            for cost, entry, is_exact in self._search.best(rest, _STREETS_TRIED, typos=typos, among=self._is_street):
                street = self._rows[entry]
                rows = gazetteer.addresses.with_number(street, number)
                yield from (_Found(cost + _HAS_NUMBER, is_exact, partial(gazetteer.place, row)) for row in rows)
                if not rows:
                    yield _Found(cost + _LACKS_NUMBER, is_exact, partial(gazetteer.in_place_of, street, number))

    def _of_match(self, match: NameMatch) -> _Found:
        def place() -> Place:
            row = self._rows[match.entry]
            return self._gazetteer.of_entry(row) if self._gazetteer and row >= 0 else self._stops[match.entry]

        return _Found(match.cost, match.is_exact, place)


def _first(found: Iterable[_Found], limit: int) -> list[Place]:
    """The first places, each once. A hospital's car park of the same name is not another place."""
    places: list[Place] = []
    for each in found:
        if len(places) >= limit:
            break
        place = each.place()
        namesakes = (other for other in places if other.name == place.name and not (other.stops or place.stops))
        if place not in places and not any(_are_together(place, other) for other in namesakes):
            places.append(place)
    return places
