"""The names of an extract as places: addresses, streets, districts and landmarks, and what a point is near."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple, cast

import numpy as np
import shapely

from ..arrays import Longs
from ..geo import haversine, nearest
from ..streets import ADDRESS, DISTRICT, LANDMARK, STREET, Streets
from .addresses import AddressBook, bare_postcode
from .districts import Districts
from .kinds import ANCILLARY, everyday_words, group_of
from .names import Entry
from .place import Place, PlaceKind, joined, named_point
from .stops import positions_by
from .words import ENDS_A_STREET, fold

#: A point is named after the first of these that is within so many metres.
_NEAR = ((ADDRESS, 25), (LANDMARK, 30), (ADDRESS, 50), (STREET, 120), (LANDMARK, 300), (STREET, 400), (DISTRICT, 1500))
_SAME_POINT = 1e-6  # degrees
#: What another name of a place lacks in importance, beside the usual one.
_OTHER_NAME = 0.1
#: What a car park or the like loses, so that it comes after the place that it serves even if its name fits better.
_ANCILLARY = 0.75
#: Streets meet if they come this close, in metres, as those at a roundabout do.
_MEETING = 40


class Whereabouts(NamedTuple):
    """What the map knows of the lines that follow a place's street on an envelope."""

    words: set[str]  # folded
    has_town: bool


class Gazetteer:
    """A row is one of `Names`."""

    def __init__(self, streets: Streets) -> None:
        self._streets, self.names = streets, streets.names
        self.districts = Districts(self.names)

    @cached_property
    def addresses(self) -> AddressBook:
        """The house numbers of each street."""
        return AddressBook(self.names)

    def entries(self) -> Iterator[tuple[Entry, int]]:
        """Every name to search for, with its row. Addresses are found through their streets."""
        names = self.names
        rows = [row for row, kind in enumerate(names.kind) if kind != ADDRESS] + self.addresses.unmapped_streets
        around = self.districts.around(names.lat[rows], names.lon[rows])
        passed, everyday = self._areas_passed(rows), cache(everyday_words)
        for row, importance, context in zip(rows, names.importance[rows].tolist(), around, strict=True):
            if self.is_street(row):
                name = names.street[row] or names.name[row]
                areas = dict.fromkeys((*context, *passed[row], *self.addresses.towns(row)))
                # Typed alone, a postcode of digits cannot be told from the start of an address.
                codes = self.addresses.postcodes(row)
                entry = Entry(name, importance, [code for code in codes if not code.isdigit()], (*areas, *codes))
            else:
                address = names.street[row], names.postcode[row]
                hints = names.category[row], *everyday(names.category[row])
                importance -= _ANCILLARY * (names.category[row] in ANCILLARY)
                entry = Entry(names.name[row], importance, hints, (*context, *address))
            yield entry, row
            for other in () if names.kind[row] == ADDRESS else names.alternatives[row]:
                yield entry._replace(name=other, importance=importance - _OTHER_NAME), row

    def is_street(self, row: int) -> bool:
        """Whether the row of an entry stands for a street."""
        return self.names.kind[row] in (STREET, ADDRESS)

    def is_landmark(self, row: int) -> bool:
        """Whether it stands for one."""
        return self.names.kind[row] == LANDMARK

    def of_categories(self, categories: Sequence[str]) -> Longs:
        """The rows of these, the most important first."""
        rows = np.array([row for each in categories for row in self._by_category.get(each, ())], np.int64)
        return rows[np.argsort(-self.names.importance[rows], kind="stable")]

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
        place = named_point(self._name(row), lat, lon, cast(PlaceKind, kind), detail)
        return replace(place, category=group_of(names.category[row])) if kind == LANDMARK else place

    def postcode(self, text: str) -> Place | None:
        """The place of a postcode, which is at the middlemost of its addresses."""
        if not (rows := self.addresses.with_postcode(text)):
            return None
        names, lats, lons = self.names, self.names.lat[rows], self.names.lon[rows]
        row = rows[nearest(float(np.median(lats)), float(np.median(lons)), lats, lons)]
        lat, lon, streets = names.lat.item(row), names.lon.item(row), {names.street[each] for each in rows}
        detail = joined("Postcode", names.street[row] * (len(streets) == 1), self.districts.district(lat, lon))
        return named_point(names.postcode[row].strip().upper(), lat, lon, "postcode", detail)

    def corner(self, one: int, other: int) -> Place | None:
        """Where two streets meet, if they do."""
        names = self.names.name[one], self.names.name[other]
        if names[0] == names[1] or not all(name in self._lines for name in names):
            return None
        lines, others = (self._streets.basemap.streets.shapes[self._lines[name]] for name in names)
        gaps = shapely.get_coordinates(shapely.shortest_line(lines[:, None], others)).reshape(-1, 2, 2)
        metres = haversine(gaps[:, 0, 1], gaps[:, 0, 0], gaps[:, 1, 1], gaps[:, 1, 0])
        if metres.min() > _MEETING:
            return None
        # Streets of these names may meet in another town too.
        lons, lats = gaps[metres <= (1 if metres.min() <= 1 else _MEETING)].mean(axis=1).T
        at = nearest(self.names.lat[one], self.names.lon[one], lats, lons)
        lat, lon = lats.item(at), lons.item(at)
        return named_point(" & ".join(names), lat, lon, "street", joined("Corner", self.districts.district(lat, lon)))

    def whereabouts(self, row: int) -> Whereabouts:
        """Those of a place, or of all of a street."""
        names, is_street = self.names, self.names.kind[row] == STREET
        towns = [*self.districts.around(names.lat[[row]], names.lon[[row]])[0], names.town[row]]
        towns += self.addresses.towns(row) if is_street else []
        postcodes = self.addresses.postcodes(row) if is_street else [names.postcode[row]]
        words = fold(" ".join((*towns, *postcodes, *map(bare_postcode, postcodes))))
        return Whereabouts(set(words.split()), any(towns))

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
            for place in filter(None, (self.place(row), self.of_entry(row), self.postcode(point.name))):
                if point.name == place.name or point.name.startswith(f"{place.name} ("):
                    return replace(point, kind=place.kind, detail=place.detail, category=place.category)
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
    def _by_category(self) -> dict[str, list[int]]:
        return positions_by(self.names.category)

    @cached_property
    def _lines(self) -> dict[str, list[int]]:
        """The map's lines of each street's name."""
        return positions_by(self._streets.basemap.streets.names)

    @cached_property
    def _numbers_come_first(self) -> bool:
        """They do where streets have English or French names."""
        streets = [name for name, kind in zip(self.names.name, self.names.kind, strict=True) if kind == STREET]
        sample = [words for name in streets[:: 1 + len(streets) // 200] if (words := fold(name).split())]
        count = sum(words[-1] in ENDS_A_STREET - {"strasse", "str"} or words[0] == "rue" for words in sample)
        return count >= len(sample) / 5
