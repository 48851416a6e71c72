"""House numbers and postcodes: finding one on the map."""

import re
from collections import defaultdict
from functools import cache, cached_property
from itertools import compress

import numpy as np

from ..arrays import Longs
from ..geo import haversine
from ..streets import ADDRESS, STREET, Names
from .words import fold

_DIGITS = re.compile(r"\d{1,6}")
_SPAN = re.compile(r"(\d{1,6})-(\d{1,6})")
#: Beyond the numbers that a street has, its last one stands in for those that are up to this much higher or lower.
_FEW_DOORS = 20
#: The other side of the street counts as this many numbers further, since its numbers may run at another pace.
_OTHER_SIDE = 10
_EVERY_FEW_POINTS, _MOST_POINTS = 3, 40
_RIVALS, _FROM_STREET = 6, 1000  # the latter in metres


def _compact(number: str) -> str:
    """The numbers "12 B", "12/b" and "12 bis" are "12b"."""
    number = re.sub(r"\s|[/-](?=\D)", "", number.casefold().replace("\u2013", "-"))
    return number.replace("bis", "b").replace("ter", "t")


def bare_postcode(text: str) -> str:
    """In the form in which postcodes are compared."""
    return fold(text).replace(" ", "")


def _spans(written: str, number: str) -> bool:
    """Whether a building's numbers, such as "1-5", take in a number of the same side."""
    if not (span := _SPAN.fullmatch(written)) or not number.isdecimal():
        return False
    return int(number) in range(int(span[1]), int(span[2]) + 1, 2) or number == span[2]


def _value(number: str) -> int | None:
    digits = _DIGITS.match(number)
    return int(digits[0]) if digits else None


class AddressBook:
    """The addresses of each street. Streets and addresses are rows of `Names`."""

    def __init__(self, names: Names) -> None:
        self._names = names
        spelt: dict[str, list[int]] = defaultdict(list)
        self._streets: dict[str, list[int]] = defaultdict(list)
        for row, kind in enumerate(names.kind):
            if kind == ADDRESS:
                spelt[names.street[row]].append(row)
            elif kind == STREET:
                self._streets[fold(names.name[row])].append(row)
        self._addresses: dict[str, list[int]] = defaultdict(list)
        for street, rows in spelt.items():
            self._addresses[fold(street)] += rows
        self._by_street = np.argsort(names.street_points.row, kind="stable")
        self._first_point = np.searchsorted(names.street_points.row[self._by_street], np.arange(len(names) + 1))
        self._on_street: dict[int, list[tuple[str, int]]] = {}

    @cached_property
    def unmapped_streets(self) -> list[int]:
        """An address for each street or estate that only addresses name. It stands for that street."""
        return [rows[0] for street, rows in self._addresses.items() if street not in self._streets]

    def postcodes(self, street: int) -> list[str]:
        """Those of the street's addresses."""
        return sorted({self._names.postcode[row] for row in self._rows_on(street)} - {""})

    def towns(self, street: int) -> list[str]:
        """Those that the street's addresses name."""
        return sorted({self._names.town[row] for row in self._rows_on(street)} - {""})

    def with_postcode(self, text: str) -> list[int]:
        """The addresses and landmarks that have this postcode."""
        return self._by_postcode.get(bare_postcode(text), [])

    def in_postcode(self, text: str, number: str) -> list[int]:
        """The addresses that have this postcode and number, which is all that a British or a Dutch one needs."""
        rows, names = [] if bare_postcode(text).isdecimal() else self.with_postcode(text), self._names
        return [row for row in rows if names.kind[row] == ADDRESS and _compact(names.number[row]) == _compact(number)]

    @cached_property
    def _by_postcode(self) -> dict[str, list[int]]:
        found, bare = defaultdict(list), cache(bare_postcode)
        for row, postcode in enumerate(self._names.postcode):
            found[bare(postcode)].append(row)
        found.pop("", None)
        return dict(found)

    def points_along(self, street: int) -> Longs:
        """Positions in `Names.street_points`, at most some dozens and at least one if the street is mapped."""
        points = self._by_street[self._first_point[street] : self._first_point[street + 1]]
        return points[:: max(_EVERY_FEW_POINTS, len(points) // _MOST_POINTS)]

    def with_number(self, street: int, number: str) -> list[int]:
        """The street's addresses that have this number."""
        wanted = _compact(number)
        numbers = self._numbers(street)
        found = [row for written, row in numbers if written == wanted]
        found = found or [row for _, row in numbers if wanted in self._names.alternatives[row]]
        return found or [row for written, row in numbers if "-" in written and _spans(written, wanted)]

    def stand_in(self, street: int, number: str) -> int | None:
        """The address that should be closest to a missing number, if the street's numbers come near it."""
        wanted = _value(number) or 0
        known = [(value, row) for written, row in self._numbers(street) if (value := _value(written)) is not None]
        if not known or not min(known)[0] - _FEW_DOORS <= wanted <= max(known)[0] + _FEW_DOORS:
            return None
        return min(known, key=lambda each: abs(each[0] - wanted) + _OTHER_SIDE * ((each[0] - wanted) % 2))[1]

    def _numbers(self, street: int) -> list[tuple[str, int]]:
        if street not in self._on_street:
            rows, names = self._rows_on(street), self._names
            self._on_street[street] = [
                (_compact(number), row) for row in rows for number in (*names.alternatives[row][:1], names.number[row])
            ]
        return self._on_street[street]

    def _rows_on(self, street: int) -> list[int]:
        """Of streets that share a name, an address is on the one that passes nearest."""
        names = self._names
        name = fold(names.street[street] or names.name[street])
        rows, namesakes = self._addresses.get(name, []), self._streets.get(name, [])
        if not rows or len(namesakes) < 2:
            return rows
        lat, lon, owner = names.street_points
        # Only the closest namesakes can claim an address of this street.
        apart = haversine(names.lat[street], names.lon[street], names.lat[namesakes], names.lon[namesakes])
        along = np.concatenate([self.points_along(namesakes[each]) for each in apart.argsort()[:_RIVALS]])
        metres = haversine(names.lat[rows, None], names.lon[rows, None], lat[along], lon[along])
        is_own = (owner[along[metres.argmin(axis=1)]] == street) & (metres.min(axis=1) <= _FROM_STREET)
        return list(compress(rows, is_own))
