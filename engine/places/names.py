"""Ranks names against typed text. Each name gets a cost, and the best costs least."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from rapidfuzz import fuzz, process

from ..arrays import Flags, Floats
from .vocabulary import BEGUN, Vocabulary, starting_with
from .words import FILLERS, STREET_WORDS, in_street_name, joined_forms, words_of

# What a typed word costs beyond its fit, by where it is found.
_IN_STREET_NAME, _IN_HINTS, _IN_CONTEXT, _FILLER_MISSING = 1.2, 0.9, 1.5, 2.5
# What a name gains or loses as a whole.
_IMPORTANCE, _ALL_TYPED, _SAME_FIRST_WORD, _WORD_NOT_TYPED, _MOST_NOT_TYPED = -3.0, -2.0, -0.5, 0.1, 5
_MOST_WORDS = 16


class Entry(NamedTuple):
    """A name to be found."""

    name: str
    importance: float = 0.0  # from 0 to 1
    hints: Sequence[str] = ()  # these find it too, such as its code or its category
    context: Sequence[str] = ()  # these only narrow a search for it, such as its district or its operator


class NameMatch(NamedTuple):
    """An entry that fits."""

    cost: float
    entry: int
    is_exact: bool  # all of the name was typed, and no typed word is unfinished, mistyped or unexplained
    is_whole: bool = False  # no typed word is, but some of the name may be missing


class NameSearch:
    """An entry fits if it accounts for every typed word but fillers. Of equal fits, the earlier comes first."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        split = cache(words_of)
        names = [split(entry.name) for entry in entries]
        self._names = Vocabulary(names)
        self._hints = Vocabulary([[word for text in entry.hints for word in split(text)] for entry in entries])
        self._context = Vocabulary([[word for text in entry.context for word in split(text)] for entry in entries])
        self._in_street_name = np.array([flag for name in names for flag in in_street_name(name)], np.bool_)
        self._is_first = np.array([not position for name in names for position in range(len(name))], np.bool_)
        self._length = np.array([len(set(name)) for name in names], np.int64)
        self._prior = _IMPORTANCE * np.array([entry.importance for entry in entries], np.float64)
        joined = ["".join(name) for name in names]
        self._by_joined = np.array(sorted(range(len(joined)), key=joined.__getitem__), np.int64)
        self._joined: list[str] = sorted(joined)

    def best(self, text: str, limit: int, *, typos: bool = False, among: Flags | None = None) -> list[NameMatch]:
        """The entries that fit best, of those that `among` flags."""
        typed = words_of(text)
        if not 0 < len(typed) <= _MOST_WORDS:
            return []
        cost, is_exact, is_whole = self._word_by_word(list(dict.fromkeys(typed)), typos)
        self._without_spaces("".join(typed), cost, is_exact)
        cost += self._prior
        fitting = np.flatnonzero(cost < np.inf if among is None else (cost < np.inf) & among)
        if len(fitting) > limit > 0:
            fitting = fitting[cost[fitting] <= np.partition(cost[fitting], limit)[limit]]
        best = fitting[np.argsort(cost[fitting], kind="stable")[:limit]]
        return list(
            map(
                NameMatch,
                cost[best].tolist(),
                best.tolist(),
                is_exact[best].tolist(),
                (is_whole | is_exact)[best].tolist(),
            )
        )

    def alike(self, text: str, limit: int) -> list[NameMatch]:
        """Entries that merely look like the text as a whole. In a script without spaces, that is how a typo shows."""
        joined = "".join(words_of(text))
        if len(joined) < 3:
            return []
        likely = process.extract(joined, self._joined, scorer=fuzz.ratio, limit=20 * limit)
        scores = (((whole + fuzz.partial_ratio(joined, name)) / 2, position) for name, whole, position in likely)
        found = (
            NameMatch(100 - score, int(self._by_joined[position]), False) for score, position in scores if score >= 60
        )
        return sorted(found)[:limit]

    def _word_by_word(self, typed: Sequence[str], typos: bool) -> tuple[Floats, Flags, Flags]:
        count = len(self._length)
        total, named, named_whole = np.zeros(count), np.zeros(count, np.int64), np.zeros(count, np.int64)
        is_found, all_whole = np.zeros(count, np.bool_), np.ones(count, np.bool_)
        # Whoever types "Blvd" means the street, and whoever does not means what the street is named after.
        in_street = _IN_STREET_NAME * STREET_WORDS.isdisjoint(typed)
        only_fillers = FILLERS.issuperset(typed)
        for position, word in enumerate(typed):
            cost, is_whole = np.full(count, np.inf), np.zeros(count, np.bool_)
            uses = self._names.uses(word, inside=True, typos=typos and word not in FILLERS)
            extra = in_street * self._in_street_name[uses.use]
            if not position:
                extra += _SAME_FIRST_WORD * self._is_first[uses.use]
            np.minimum.at(cost, uses.name, uses.cost + extra)
            is_whole[uses.name[uses.cost < BEGUN]] = True
            named += cost < np.inf
            named_whole += is_whole
            for vocabulary, price in ((self._hints, _IN_HINTS), (self._context, _IN_CONTEXT)):
                if vocabulary is self._context and (only_fillers or word not in FILLERS):
                    is_found |= cost < np.inf
                uses = vocabulary.uses(word)
                np.minimum.at(cost, uses.name, uses.cost + price)
                is_whole[uses.name[uses.cost < BEGUN]] = True
            total += np.minimum(cost, _FILLER_MISSING) if word in FILLERS else cost
            all_whole &= is_whole | (word == "and")  # a name may have "&", which is no word
            if total.min(initial=np.inf) == np.inf:
                return total, np.zeros(count, np.bool_), np.zeros(count, np.bool_)
        is_exact = all_whole & (named_whole >= self._length) & (named_whole > 0)
        total += _ALL_TYPED * is_exact + _WORD_NOT_TYPED * np.clip(self._length - named, 0, _MOST_NOT_TYPED)
        return np.where(is_found, total, np.inf), is_exact, all_whole & (named_whole > 0)

    def _without_spaces(self, joined: str, cost: Floats, is_exact: Flags) -> None:
        """Let in the names that the text begins or equals but for its spaces, such as "paloalto"."""
        begun = starting_with(self._joined, joined)
        entries = self._by_joined[begun.start : begun.stop]
        cost[entries] = np.where(cost[entries] < np.inf, cost[entries], BEGUN + _IN_STREET_NAME)
        for form in (joined, *joined_forms(joined)):  # "Lerchen Str." is Lerchenstraße
            equal = self._by_joined[bisect_left(self._joined, form) : bisect_right(self._joined, form)]
            cost[equal], is_exact[equal] = _ALL_TYPED + _SAME_FIRST_WORD - _WORD_NOT_TYPED, True
