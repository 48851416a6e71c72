"""Which names have a word, or one like it."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from ..arrays import Floats, Longs, ranges
from .words import abbreviations_begun, joined_forms, same_as, without_umlauts

#: What a typed word costs, by how it fits a word of a name.
WHOLE, _ABBREVIATED, BEGUN, _INSIDE, _TYPO = 0.0, 0.05, 0.8, 3.0, 4.0
_LONGEST_START = 24


def starting_with(ordered: Sequence[str], start: str) -> range:
    """The positions in a sorted list of the texts that begin so."""
    return range(bisect_left(ordered, start), bisect_left(ordered, start + "\U0010ffff"))


class Uses(NamedTuple):
    """Where the words that fit a typed one are used."""

    use: Longs  # position among all the words of all the names, as they were given
    name: Longs
    cost: Floats


class Vocabulary:
    """The words of some names, each with the names that use it."""

    def __init__(self, names: Sequence[Sequence[str]]) -> None:
        used = list(chain.from_iterable(names))
        self._words = sorted(set(used))
        self._number = {word: number for number, word in enumerate(self._words)}
        numbers = np.fromiter(map(self._number.__getitem__, used), np.int64, len(used))
        self._use = np.argsort(numbers, kind="stable")
        self._name = np.repeat(np.arange(len(names)), [len(name) for name in names])[self._use]
        self._first_use = np.searchsorted(numbers[self._use], np.arange(len(self._words) + 1))
        self._starts: dict[int, list[str]] = {}
        self._text = " ".join(self._words)
        self._offsets = np.cumsum([0, *(len(word) + 1 for word in self._words)])
        #: From one keystroke to the next, all typed words but one stay the same.
        self.uses = lru_cache(maxsize=32)(self._uses)

    def _uses(self, typed: str, *, inside: bool = False, typos: bool = False) -> Uses:
        """Of the word itself, its abbreviations and the words that it begins, and if asked of looser fits too."""
        costs = np.full(len(self._words), np.inf)
        if typos:
            for mistakes in self._mistakes(typed):
                costs = np.minimum(costs, _TYPO * mistakes)
        if inside and (len(typed) > 3 or not typed.isascii()):
            offsets = [found.start() for found in re.finditer(re.escape(typed), self._text)]
            costs[np.searchsorted(self._offsets, offsets, "right") - 1] = _INSIDE
        spellings = [typed] if typed in self._number else [*without_umlauts(typed), typed]
        for begun in (starting_with(self._words, each) for each in spellings):
            costs[begun.start : begun.stop] = BEGUN
        same = [word for each in spellings for word in (*same_as(each), *joined_forms(each))]
        for words, cost in ((abbreviations_begun(typed), BEGUN), (same, _ABBREVIATED), ((typed,), WHOLE)):
            costs[[self._number[word] for word in words if word in self._number]] = cost
        fitting = np.flatnonzero(costs < np.inf)
        first = self._first_use[fitting]
        counts = self._first_use[fitting + 1] - first
        rows = ranges(first, counts)
        return Uses(self._use[rows], self._name[rows], costs[fitting].repeat(counts))

    def _mistakes(self, typed: str) -> Iterator[Floats]:
        """The typos between the typed word and each word, and then each word's start, since it may be unfinished."""
        if len(typed) >= 4 and not typed[0].isdigit():
            allowed = 1 if len(typed) < 8 else 2
            if (length := min(len(typed), _LONGEST_START)) not in self._starts:
                self._starts[length] = [word[:length] for word in self._words]
            for words, extra in ((self._words, 0), (self._starts[length], BEGUN / _TYPO)):
                found = process.cdist([typed], words, scorer=OSA.distance, score_cutoff=allowed)[0]
                yield np.where(found <= allowed, found + extra, np.inf)
