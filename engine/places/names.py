"""Finding names as people type them."""

import unicodedata
from collections.abc import Sequence

import numpy as np
from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from ..arrays import Floats

# Letters that Unicode does not decompose, the apostrophes that people leave out, and katakana as hiragana.
_PLAIN = {ord(letter): plain for letter, plain in zip("øłđðħ\u0131", "olddhi", strict=True)}
_PLAIN |= {ord("æ"): "ae", ord("œ"): "oe", ord("'"): "", ord("’"): ""}
_PLAIN |= {code: chr(code - 0x60) for code in range(0x30A1, 0x30F7)}

# What a typed word costs by how it fits a word of the name. The best names cost least.
_STARTS, _INSIDE, _TYPO, _NO_FIT = 0.0, 2.0, 4.0, np.inf


def fold(text: str) -> str:
    """The words of a text, without case, accents, width or punctuation."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN)
    kept = (c if unicodedata.category(c)[0] in "LNM" else " " for c in letters if not unicodedata.combining(c))
    return " ".join("".join(kept).split())


def _typos_allowed(word: str) -> int:
    if word.isdigit():
        return 0
    return 0 if len(word) < 4 else 1 if len(word) < 8 else 2


class NameSearch:
    """Ranks names against typed text. Of names that fit equally well, the earlier comes first."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = [fold(name) for name in names]
        self._joined = [name.replace(" ", "") for name in self._names]
        numbers: dict[str, int] = {}
        words = [[numbers.setdefault(word, len(numbers)) for word in name.split() or [""]] for name in self._names]
        self._vocabulary = list(numbers)
        self._words = np.array([word for name in words for word in name], np.intp)
        self._first_word = np.cumsum([0, *map(len, words)])[:-1]

    def best(self, text: str, limit: int) -> list[int]:
        """Positions of the names that fit best: whole, by their start, word by word, and then with typos."""
        typed = fold(text)
        if not typed or not self._names:
            return []
        cost = np.zeros(len(self._names))
        for word in typed.split():
            cost += np.minimum.reduceat(self._word_costs(word)[self._words], self._first_word)
        joined = typed.replace(" ", "")
        for position in [position for position, name in enumerate(self._joined) if name.startswith(joined)]:
            cost[position] = -2 if self._joined[position] == joined else -1
        fitting = np.flatnonzero(cost < _NO_FIT)
        if not len(fitting):
            return self._alike(joined, limit)
        best: list[int] = fitting[np.argsort(cost[fitting], kind="stable")[:limit]].tolist()
        return best

    def _word_costs(self, typed: str) -> Floats:
        costs = np.full(len(self._vocabulary), _NO_FIT)
        if allowed := _typos_allowed(typed):
            # The word may be unfinished, so compare it with the starts of words too.
            for words in (self._vocabulary, [word[: len(typed)] for word in self._vocabulary]):
                typos = process.cdist([typed], words, scorer=OSA.distance, score_cutoff=allowed)[0]
                costs = np.where(typos <= allowed, np.minimum(costs, _TYPO * typos), costs)
        for position in [position for position, word in enumerate(self._vocabulary) if typed in word]:
            costs[position] = _STARTS if self._vocabulary[position].startswith(typed) else _INSIDE
        return costs

    def _alike(self, joined: str, limit: int) -> list[int]:
        """The last resort, for a word too many, or a typo in a script that has no spaces."""
        if len(joined) < 3:
            return []
        whole = process.cdist([joined], self._joined, scorer=fuzz.ratio)[0]
        likely = np.argsort(-whole, kind="stable")[: 20 * limit]
        part = process.cdist([joined], [self._joined[position] for position in likely], scorer=fuzz.partial_ratio)[0]
        score = (whole[likely] + part) / 2
        return [int(likely[rank]) for rank in np.argsort(-score, kind="stable")[:limit] if score[rank] >= 60]
