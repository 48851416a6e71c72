"""What fits a text: names, addresses, postcodes and corners, each with a cost."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from .gazetteer import Gazetteer
from .names import Entry, NameMatch, NameSearch
from .place import Place
from .postal import corner_readings, postal_readings, readings, says_little, without_flat
from .words import STREET_WORDS, words_of

#: What an address costs beside its street, if the street has the number and if it has not.
_HAS_NUMBER, _LACKS_NUMBER = -1.0, 2.0
#: What a postcode costs, and what a corner costs beside its dearer street. A stop that is named after it goes first.
_POSTCODE, _CORNER = -5.0, 1.5
_STREETS_TRIED, _STREETS_OF_A_CORNER = 12, 4
#: What each right word of a town or a postcode takes off, which is enough to tell namesakes apart.
_RIGHT_WORD = -2.0


class Fit(NamedTuple):
    """A place that fits. The best costs least."""

    cost: float
    is_exact: bool
    place: Place | Callable[[], Place]  # or what makes it, so that only those listed are made
    row: int = -1  # of the map's names
    is_house: bool = False


class Matcher:
    """Searches the stops and the map together."""

    def __init__(self, stops: Iterable[tuple[Entry, Place]], gazetteer: Gazetteer | None) -> None:
        self._gazetteer = gazetteer
        of_stops, of_map = list(stops), list(gazetteer.entries()) if gazetteer else []
        self._search = NameSearch([entry for entry, _ in (*of_stops, *of_map)])
        self.stops = [place for _, place in of_stops]
        self._rows = [-1] * len(of_stops) + [row for _, row in of_map]
        self._is_street = np.array([bool(gazetteer and row >= 0 and gazetteer.is_street(row)) for row in self._rows])

    def named(self, text: str, limit: int, *, typos: bool = False) -> list[Fit]:
        """Those whose names fit."""
        return list(map(self._of_match, self._search.best(text, limit, typos=typos)))

    def alike(self, text: str, limit: int) -> list[Fit]:
        """Those whose names merely look like the text."""
        return list(map(self._of_match, self._search.alike(text, limit)))

    def fitting(self, text: str, limit: int, *, typos: bool = False) -> list[Fit]:
        """Those, and the addresses, postcodes and corners, the best first."""
        found = self.named(text, limit, typos=typos)
        if (gazetteer := self._gazetteer) and self._rows:
            if postcode := gazetteer.postcode(text):
                found.append(Fit(_POSTCODE, True, postcode))
            for address in dict.fromkeys((text, without_flat(text))):
                found += self._addresses(gazetteer, address, typos)
            found += self._corners(gazetteer, text)
        return sorted(found, key=lambda each: each.cost)

    def _addresses(self, gazetteer: Gazetteer, text: str, typos: bool) -> Iterator[Fit]:
        for numbers, rest in readings(text):
            for row in gazetteer.addresses.in_postcode(rest, numbers[0]):
                yield Fit(_POSTCODE, True, partial(gazetteer.place, row), row, is_house=True)
            matches = self._search.best(rest, _STREETS_TRIED, typos=typos, among=self._is_street)
            # People leave out the "Giuseppe" of Via Giuseppe Garibaldi. A house with the number bears out the guess.
            may_be_short = not STREET_WORDS.isdisjoint(words_of(rest)) and not any(each.is_exact for each in matches)
            for match in matches:
                street, is_exact = self._rows[match.entry], match.is_exact or (may_be_short and match.is_whole)
                rows = next(filter(None, (gazetteer.addresses.with_number(street, each) for each in numbers)), [])
                for row in rows:
                    yield Fit(match.cost + _HAS_NUMBER, is_exact, partial(gazetteer.place, row), row, is_house=True)
                if not rows:
                    stand_in = partial(gazetteer.in_place_of, street, numbers[-1])
                    yield Fit(match.cost + _LACKS_NUMBER, match.is_exact, stand_in, street, is_house=True)

    def _corners(self, gazetteer: Gazetteer, text: str) -> Iterator[Fit]:
        for names in corner_readings(text):
            sides = (self._search.best(name, _STREETS_OF_A_CORNER, among=self._is_street) for name in names)
            for one, other in product(*sides):
                if corner := gazetteer.corner(self._rows[one.entry], self._rows[other.entry]):
                    cost = max(one.cost, other.cost) + _CORNER
                    yield Fit(cost, one.is_whole and other.is_whole, corner)

    def as_postal(self, text: str, may_cut_words: bool) -> list[Fit]:
        """A place on the map, and then words for where it is. One of them must be right, unless none says much."""
        if self._gazetteer is None:
            return []
        for place, after, needs_number in postal_readings(without_flat(text)) if may_cut_words or "," in text else ():
            found = []
            for each in self.fitting(place, _STREETS_TRIED):
                if each.is_exact and each.row >= 0 and (each.is_house or not needs_number):
                    known = self._gazetteer.whereabouts(each.row)
                    right = len(known.words.intersection(after))
                    if right or not known.has_town or all(map(says_little, after)):
                        found.append(each._replace(cost=each.cost + _RIGHT_WORD * right))
            if found:
                return sorted(found, key=lambda each: each.cost)
        return []

    def _of_match(self, match: NameMatch) -> Fit:
        row, gazetteer = self._rows[match.entry], self._gazetteer
        place = partial(gazetteer.of_entry, row) if gazetteer and row >= 0 else self.stops[match.entry]
        return Fit(match.cost, match.is_exact, place, row)
