"""Finds listings by what a traveller types: a town, a region or an operator, in any case and with slips.

Each typed word is scored against a listing's best word, by how well it fits and by the field that it is in. The
catalogue often files a city's main operator under a county or a suburb. So the feeds that run in a town are found too.
A large town is looked up in `towns`. For a smaller one, the feeds that do name it tell where it is.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from rapidfuzz import process
from rapidfuzz.distance import OSA

from ..places.words import fold, same_as, words_of
from .listing import Listing
from .ranking import fit_to_town, is_local, standing
from .towns import Town, towns_called

_TOWN, _OPERATOR, _TITLE, _PROVINCE, _COUNTRY = 1.0, 0.9, 0.7, 0.7, 0.5
_WHOLE, _BEGUN, _INSIDE, _MISSPELT = 1.0, 0.7, 0.6, 0.55
#: People add these to a name that does not have them.
_FILLERS = frozenset({"the", "of", "city", "bus", "buses", "transit", "transport", "public", "gtfs"})
#: Scripts from here on are written with no spaces, so a word may stand inside a longer run.
_UNSPACED = "\u0e00"
_MOST_WORDS = 12
#: The fit of a feed that only runs in a small town.
_RUNS_THERE = 0.8
#: What a large town's feeds gain on those that only share its name, and lose if a namesake is ten times as large.
_LARGE_TOWN, _SMALLER_NAMESAKE = 0.7, 0.75


class ListingIndex:
    """Immutable."""

    def __init__(self, listings: Sequence[Listing]) -> None:
        self._listings = listings
        self._weights: defaultdict[str, dict[int, float]] = defaultdict(dict)  # by word, and then by listing
        for position, each in enumerate(listings):
            fields = (each.town, each.operator, each.title, each.province, f"{each.country} {each.country_name}")
            for text, weight in zip(fields, (_TOWN, _OPERATOR, _TITLE, _PROVINCE, _COUNTRY), strict=True):
                for word in {*words_of(text), *fold(_spelt_out(text)).split()}:
                    known = self._weights[word].get(position)
                    # An operator that is named after its town is likely to be the town's own.
                    self._weights[word][position] = weight if known is None else known + 0.12
        self._words = list(self._weights)

    def search(self, text: str) -> list[Listing]:
        """Those that fit every word, best first."""
        words = words_of(text)[:_MOST_WORDS]
        fits = {word: self._fits(word) for word in words}
        needed = [word for word in words if word not in _FILLERS] or words
        found = set.intersection(*(set(fits[word]) for word in needed)) if needed else set()

        scores = {position: sum(fits[word].get(position, 0) for word in words) / len(words) for position in found}
        in_town = [position for position in sorted(found) if names_town(text, self._listings[position].town)]
        least = _RUNS_THERE * min(1, max((scores[position] for position in in_town), default=0))
        for position in self._running_in(in_town):
            scores[position] = max(scores.get(position, 0), least) + 0.05
        scores = {position: score + standing(self._listings[position]) for position, score in scores.items()}
        towns, rest = towns_named(text)
        for position, score in self._in_towns(towns, [fits[word] for word in rest if word not in _FILLERS]).items():
            scores[position] = max(scores.get(position, score), score)
        return [self._listings[position] for position in sorted(scores, key=lambda at: (-scores[at], at))]

    def _in_towns(self, towns: Sequence[Town], others: Sequence[dict[int, float]]) -> dict[int, float]:
        """The scores of the listings that serve these namesakes, and that fit the `others` of the typed words."""
        scores, largest = dict[int, float](), 0
        for town in towns:
            for position in set(range(len(self._listings))).intersection(*others):
                if (fit := fit_to_town(listing := self._listings[position], town)) is not None:
                    largest = largest or town.people
                    lead = _LARGE_TOWN - _SMALLER_NAMESAKE * math.log10(largest / town.people)
                    scores[position] = max(scores.get(position, 0), fit + lead + standing(listing, town.box))
        return scores

    def _running_in(self, in_town: Sequence[int]) -> list[int]:
        """The local feeds that run where these do. The town is taken to be where most of them meet."""
        every = (self._listings[position].box for position in in_town)
        boxes = sorted((box for box in every if box and is_local(box)), key=lambda box: box.area)
        if not boxes:
            return []
        town = max((box.middle for box in boxes), key=lambda point: sum(box.holds(*point) for box in boxes))
        listed = enumerate(self._listings)
        return [
            at for at, each in listed if each.is_current and each.box and is_local(each.box) and each.box.holds(*town)
        ]

    def _fits(self, typed: str) -> dict[int, float]:
        """By listing, how well its best word fits."""
        slips = 0 if typed in self._weights else _slips(typed)
        near = process.extract(typed, self._words, scorer=OSA.distance, score_cutoff=slips, limit=None)
        quality = {word: _MISSPELT - 0.1 * (distance - 1) for word, distance, _ in near}
        if typed[0] >= _UNSPACED:
            quality |= {word: _INSIDE for word in self._words if typed in word}
        quality |= {word: _BEGUN for word in self._words if word.startswith(typed)}
        quality |= {word: _BEGUN for word in same_as(typed) if word in self._weights and len(word) > 1}
        quality |= {typed: _WHOLE} if typed in self._weights else {}
        fits: dict[int, float] = {}
        for word, share in quality.items():
            for position, weight in self._weights[word].items():
                fits[position] = max(fits.get(position, 0), share * weight)
        return fits


def towns_named(text: str) -> tuple[list[Town], list[str]]:
    """The large towns whose name a text starts with, the largest first, and the words that follow that name."""
    words = words_of(text)[:_MOST_WORDS]
    for count in range(len(words), 0, -1):
        if towns := towns_called(" ".join(words[:count])):
            return towns, words[count:]
    return [], words


@lru_cache(maxsize=4096)
def names_town(text: str, town: str) -> bool:
    """Whether a text is a town's name, give or take a slip."""
    typed, name = (" ".join(word for word in words_of(each) if word not in _FILLERS) for each in (text, town))
    return bool(name) and OSA.distance(typed, name) <= _slips(typed)


def _slips(typed: str) -> int:
    return 0 if len(typed) < 4 or typed.isdigit() else 1 if len(typed) < 8 else 2


def _spelt_out(text: str) -> str:
    """As people write German where they have no umlauts."""
    return text if text.isascii() else text.lower().replace("ä", "ae").replace("ö", "oe").replace("ü", "ue")
