"""The table of names."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arraycache import Arrays, pack_texts, unpack_texts
from ...arrays import Floats, Ints
from ..walking.straight import StraightLines

ADDRESS, STREET, DISTRICT, LANDMARK = "address", "street", "district", "landmark"

_TEXTS = ("name", "kind", "category", "number", "street", "postcode", "town")
_NUMBERS = ("lat", "lon", "importance")


class NameRow(NamedTuple):
    """One row of `Names`."""

    name: str  # of an address, such as "107 Chepstow Road"
    kind: str  # ADDRESS, STREET, DISTRICT or LANDMARK
    category: str  # for people to read, such as "Hospital" or "Suburb"
    lat: float
    lon: float
    importance: float  # from 0 to 1
    alternatives: Sequence[str] = ()  # other names. An airport's code is the first. Those of an address are numbers
    number: str = ""  # these four are of an address, or of a landmark that has one
    street: str = ""
    postcode: str = ""
    town: str = ""


class StreetPoints(NamedTuple):
    """Points all along the named streets, each with its street's row."""

    lat: Floats
    lon: Floats
    row: Ints


@dataclass(frozen=True, eq=False)
class Names:
    """A column for each field of `NameRow`. Every text is plain, with no control characters."""

    name: list[str]
    kind: list[str]
    category: list[str]
    lat: Floats
    lon: Floats
    importance: Floats
    alternatives: list[Sequence[str]]
    number: list[str]
    street: list[str]
    postcode: list[str]
    town: list[str]
    street_points: StreetPoints

    def __len__(self) -> int:
        return len(self.name)

    def __getitem__(self, row: int) -> NameRow:
        values = (getattr(self, column)[row] for column in NameRow._fields)
        return NameRow._make(float(value) if isinstance(value, float) else value for value in values)

    def nearest(self, lat: float, lon: float, kind: str, limit: float) -> tuple[int, float] | None:
        """The row of this kind that is nearest to a point in a straight line, and its metres.

        A street is as near as any part of it, to within 15 m.
        """
        found, metres = self._by_kind[kind].near(lat, lon, limit)
        if not len(found):
            return None
        best = found[metres.argmin()]
        return int(self.street_points.row[best] if kind == STREET else best), float(metres.min())

    @cached_property
    def _by_kind(self) -> dict[str, StraightLines]:
        kinds, (lat, lon, rows) = np.array(self.kind, object), self.street_points
        others = (ADDRESS, DISTRICT, LANDMARK)
        by_kind = {kind: StraightLines(self.lat, self.lon, np.flatnonzero(kinds == kind)) for kind in others}
        return by_kind | {STREET: StraightLines(lat, lon, np.arange(len(rows)))}


def pack_names(rows: Sequence[NameRow], street_points: StreetPoints) -> Arrays:
    """As arrays for the cache."""
    columns = dict(zip(NameRow._fields, zip(*rows, strict=True), strict=False))
    return {
        **{f"names.{name}": pack_texts(columns.get(name, ())) for name in (*_TEXTS, "alternatives")},
        **{f"names.{name}": np.array(columns.get(name, ()), np.float64) for name in _NUMBERS},
        **{f"names.along.{name}": array for name, array in street_points._asdict().items()},
    }


def unpack_names(arrays: Arrays) -> Names:
    """From what `pack_names` gave."""
    name, kind, category, number, street, postcode, town = (unpack_texts(arrays[f"names.{each}"]) for each in _TEXTS)
    lat, lon, importance = (arrays[f"names.{each}"] for each in _NUMBERS)
    alternatives: list[Sequence[str]] = list(map(tuple, unpack_texts(arrays["names.alternatives"])))
    along = StreetPoints(*(arrays[f"names.along.{each}"] for each in StreetPoints._fields))
    return Names(name, kind, category, lat, lon, importance, alternatives, number, street, postcode, town, along)
