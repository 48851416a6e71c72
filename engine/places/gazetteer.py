"""The names of an extract as places: addresses, streets, districts and landmarks, and what a point is near."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import cast

import numpy as np

from ..streets import ADDRESS, DISTRICT, LANDMARK, STREET, Names
from .addresses import AddressBook
from .districts import Districts
from .names import Entry
from .place import Place, PlaceKind, joined, named_point
from .words import ENDS_A_STREET, fold

#: A point is named after the first of these that is within so many metres.
_NEAR = ((ADDRESS, 25), (LANDMARK, 30), (ADDRESS, 50), (STREET, 120), (LANDMARK, 300), (STREET, 400), (DISTRICT, 1500))
_SAME_POINT = 1e-6  # degrees
#: What another name of a place lacks in importance, beside the usual one.
_OTHER_NAME = 0.1


class Gazetteer:
    """A row is one of `Names`."""

    def __init__(self, names: Names) -> None:
        self.names = names
        self.districts = Districts(names)

    @cached_property
    def addresses(self) -> AddressBook:
        """The house numbers of each street."""
        return AddressBook(self.names)

    def entries(self) -> Iterator[tuple[Entry, int]]:
        """Every name to search for, with its row. Addresses are found through their streets."""
        names = self.names
        rows = [row for row, kind in enumerate(names.kind) if kind != ADDRESS] + self.addresses.unmapped_streets
        around = self.districts.around(names.lat[rows], names.lon[rows])
        passed = self._areas_passed(rows)
        for row, importance, context in zip(rows, names.importance[rows].tolist(), around, strict=True):
            if self.is_street(row):
                name = names.street[row] or names.name[row]
                areas = dict.fromkeys((*context, *passed[row]))
                # Typed alone, a postcode of digits cannot be told from the start of an address.
                codes = self.addresses.postcodes(row)
                entry = Entry(name, importance, [code for code in codes if not code.isdigit()], (*areas, *codes))
            else:
                address = names.street[row], names.postcode[row]
                hints = names.category[row], "rail" if names.category[row] == "Station" else ""
                entry = Entry(names.name[row], importance, hints, (*context, *address))
            yield entry, row
            for other in names.alternatives[row]:
                yield entry._replace(name=other, importance=importance - _OTHER_NAME), row

    def is_street(self, row: int) -> bool:
        """Whether the row of an entry stands for a street."""
        return self.names.kind[row] in (STREET, ADDRESS)

    def of_entry(self, row: int) -> Place:
        """The place that the row of an entry stands for."""
        return self._street_of(row) if self.names.kind[row] == ADDRESS else self.place(row)

    def place(self, row: int) -> Place:
        """The place of a row."""
        names, kind = self.names, self.names.kind[row]
        lat, lon = names.lat.item(row), names.lon.item(row)
        area = self.districts.town(lat, lon) if kind == DISTRICT else self.districts.district(lat, lon)
        street = names.street[row] if kind == LANDMARK else ""
        postcode = names.postcode[row] if kind == ADDRESS else ""
        detail = joined(names.category[row], street, "" if area in (names.name[row], street) else area, postcode)
        return named_point(self._name(row), lat, lon, cast(PlaceKind, kind), detail)

    def in_place_of(self, street: int, number: str) -> Place:
        """What stands in for a number that a street lacks. Its name says so."""
        row = self.addresses.stand_in(street, number)
        place = self.of_entry(street) if row is None else self.place(row)
        remark = f"number {number} is not on the map" if row is None else f"nearest to number {number}"
        return named_point(f"{place.name} ({remark})", place.lat, place.lon, place.kind, place.detail)

    def recognised(self, point: Place) -> Place:
        """A named point from a key, with the kind and the detail of the row that it was made from."""
        names = self.names
        rows = np.flatnonzero(abs(names.lat - point.lat) <= _SAME_POINT)
        for row in rows[abs(names.lon[rows] - point.lon) <= _SAME_POINT].tolist():
            for place in (self.place(row), self.of_entry(row)):
                if point.name == place.name or point.name.startswith(f"{place.name} ("):
                    return replace(point, kind=place.kind, detail=place.detail)
        return point

    def described(self, point: Place) -> Place | None:
        """A coordinate named after what is near it, if anything is."""
        for kind, metres in _NEAR:
            if found := self.names.nearest(point.lat, point.lon, kind, metres):
                district = self.districts.district(point.lat, point.lon)
                return replace(point, name=f"Near {self._name(found[0])}", detail=joined(district, point.name))
        return None

    def _areas_passed(self, rows: list[int]) -> dict[int, set[str]]:
        """The districts and towns that each street runs through."""
        lat, lon, street = self.names.street_points
        points = np.concatenate([np.empty(0, np.int64), *map(self.addresses.points_along, rows)])
        passed: dict[int, set[str]] = defaultdict(set)
        for row, areas in zip(street[points].tolist(), self.districts.around(lat[points], lon[points]), strict=True):
            passed[row].update(areas)
        return passed

    def _street_of(self, address: int) -> Place:
        place = self.place(address)
        return named_point(self.names.street[address], place.lat, place.lon, "street", place.detail)

    def _name(self, row: int) -> str:
        names = self.names
        is_turned = names.kind[row] == ADDRESS and not self._numbers_come_first
        return f"{names.street[row]} {names.number[row]}" if is_turned else names.name[row]

    @cached_property
    def _numbers_come_first(self) -> bool:
        """They do where streets have English or French names."""
        streets = [name for name, kind in zip(self.names.name, self.names.kind, strict=True) if kind == STREET]
        sample = [words for name in streets[:: 1 + len(streets) // 200] if (words := fold(name).split())]
        count = sum(words[-1] in ENDS_A_STREET - {"strasse", "str"} or words[0] == "rue" for words in sample)
        return count >= len(sample) / 5
