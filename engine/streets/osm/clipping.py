"""What is kept of the extracts, with references resolved."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ...arrays import Flags, Floats, Integers, Ints, Longs, offsets, ranges
from ..vicinity import Bounds, distinct
from .unpacking import Tags, parse_tags, unescaped

#: An array of shapely's geometries.
Geometries = NDArray[Any]

_MOST_PARSED = 100_000


class Linked:
    """Objects of one kind. Those of `parts` from `first[i]` to `first[i + 1]` are object i's; -1 is a missing one."""

    def __init__(self, tags: Sequence[bytes], first: Ints, parts: Longs) -> None:
        self.first, self.parts = first, parts
        # All tags in one text, with a comma before each, so that a key is found by one quick search.
        self._text = b",".join([b"", *tags, b""])
        self._starts = np.append(0, np.cumsum(np.fromiter(map(len, tags), np.int64) + 1))
        self._with_key: dict[str, Longs] = {}
        # Several passes ask for the same objects, and many objects have the same tags.
        parse = lru_cache(_MOST_PARSED)(parse_tags)
        self._tags_of = lru_cache(_MOST_PARSED)(lambda number: parse(tags[number]))

    def having(self, *keys: str, among: Flags | None = None) -> Iterator[tuple[int, Tags]]:
        """The objects that have any of these keys, with their tags. Those are shared, so leave them unchanged."""
        for key in set(keys) - self._with_key.keys():
            mark = f",{key}=".encode()
            between = np.fromiter(map(len, self._text.split(mark)), np.int64)[:-1]
            self._with_key[key] = self._owners(np.cumsum(between + len(mark)) - len(mark))
        numbers = distinct(np.concatenate([self._with_key[key] for key in keys]))
        numbers = numbers if among is None else numbers[among[numbers]]
        chosen = numbers.tolist()
        return zip(chosen, map(self._tags_of, chosen), strict=True)

    def values(self, key: str) -> dict[int, str]:
        """One tag of each object that has it. That is much quicker than parsing them all."""
        found = list(re.finditer(f",{key}=([^,]*)".encode(), self._text))
        values = (unescaped(each[1].decode(errors="replace")) for each in found)
        return dict(zip(self._owners([each.start() for each in found]).tolist(), values, strict=True))

    def _owners(self, places: list[int] | Longs) -> Longs:
        return np.searchsorted(self._starts, places, "right") - 1

    def parts_of(self, number: int) -> Longs:
        """A way's nodes, or a relation's ways."""
        return self.parts[self.first[number] : self.first[number + 1]]


class Runs(NamedTuple):
    """The unbroken stretches of some ways. A way that leaves the extract and comes back has several."""

    owner: Longs  # by run: the position of its way among those asked for
    first: Ints  # by run: where its nodes begin
    nodes: Longs


@dataclass(frozen=True)
class Clipping:
    """Nodes, ways and multipolygons, each numbered from 0."""

    lat: Floats
    lon: Floats
    tagged_nodes: Linked  # each has one part: the node
    ways: Linked
    multipolygons: Linked
    bounds: list[Bounds | None]  # by extract: what its header says that it covers

    def rings(self) -> Flags:
        """By way: whether it is closed."""
        first, nodes = self.ways.first, self.ways.parts
        return np.asarray((nodes[first[:-1]] == nodes[first[1:] - 1]) & (np.diff(first) > 3))

    def runs(self, ways: Sequence[int] | Integers) -> Runs:
        """The stretches of these ways that have two nodes or more."""
        chosen = np.asarray(ways, np.int64)
        counts = self.ways.first[chosen + 1] - self.ways.first[chosen]
        nodes = self.ways.parts[ranges(self.ways.first[chosen], counts)]
        owner = np.repeat(np.arange(len(chosen)), counts)
        joined = (nodes[:-1] >= 0) & (nodes[1:] >= 0) & (owner[:-1] == owner[1:])
        has_before, has_after = np.append(False, joined)[: len(nodes)], np.append(joined, False)[: len(nodes)]
        kept = has_before | has_after
        starts = np.flatnonzero(~has_before[kept])
        return Runs(owner[kept][starts], offsets(np.diff(starts, append=kept.sum())), nodes[kept])

    def lines(self, ways: Sequence[int] | Integers) -> tuple[Longs, Geometries]:
        """The runs as lines of (longitude, latitude), after the `owner` of each."""
        owner, first, nodes = self.runs(ways)
        if not len(owner):
            return owner, np.empty(0, object)
        line_of_node = np.repeat(np.arange(len(owner)), np.diff(first))
        return owner, shapely.linestrings(self.lon[nodes], self.lat[nodes], indices=line_of_node)
