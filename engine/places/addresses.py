"""House numbers: reading one from typed text, and finding it on a street."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import compress, islice

import numpy as np

from ..arrays import Longs
from ..geo import haversine
from ..streets import ADDRESS, STREET, Names
from ..text.quoting import normalized
from .words import STREET_WORDS, fold, words_of

#: Such as "12", "12b", "12-14" and "12/A", and "12 B" after the street.
_NUMBER = re.compile(r"(?<![\w/-])\d{1,5}(?:[/-]\w{1,3}|[^\W\d]|(?<=\D\s\d) [a-z]$|(?<=\s\d\d) [a-z]$)?(?!\w)", re.I)
_DIGITS = re.compile(r"\d{1,6}")
_SPAN = re.compile(r"(\d{1,6})-(\d{1,6})")
_MOST_READINGS = 3
#: Beyond the numbers that a street has, its last one stands in for those that are up to this much higher or lower.
_FEW_DOORS = 20
#: The other side of the street counts as this many numbers further, since its numbers may run at another pace.
_OTHER_SIDE = 10
_EVERY_FEW_POINTS, _MOST_POINTS = 3, 40
_RIVALS, _FROM_STREET = 6, 1000  # the latter in metres


def readings(text: str) -> Iterator[tuple[str, str]]:
    """Each way to take the text as a house number and the rest."""
    text = normalized(text)
    for number in islice(_NUMBER.finditer(text), _MOST_READINGS):
        rest = f"{text[: number.start()]} {text[number.end() :]}"
        if not STREET_WORDS.issuperset(words_of(rest)):  # "86 St" is a street, and no house on one
            yield number[0], rest


def _compact(number: str) -> str:
    """The numbers "12 B" and "12/b" are "12b"."""
    return re.sub(r"\s|[/-](?=\D)", "", number.casefold().replace("\u2013", "-"))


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

    def points_along(self, street: int) -> Longs:
        """Positions in `Names.street_points`, at most some dozens and at least one if the street is mapped."""
        points = self._by_street[self._first_point[street] : self._first_point[street + 1]]
        return points[:: max(_EVERY_FEW_POINTS, len(points) // _MOST_POINTS)]

    def with_number(self, street: int, number: str) -> list[int]:
        """The street's addresses that have this number."""
        wanted = _compact(number)
        numbers = self._numbers(street)
        found = [row for written, row in numbers if written == wanted]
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
            self._on_street[street] = [(_compact(self._names.number[row]), row) for row in self._rows_on(street)]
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
