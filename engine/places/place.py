"""An end of a journey."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from ..checks import as_number
from ..errors import InputError

PlaceKind = Literal["stop", "point", "address", "street", "district", "landmark", "postcode"]

_DEGREES = r"([+-]?\d{1,3}(?:\.\d*)?|[+-]?\.\d+)"
_COORDINATE = re.compile(rf"\(?\s*{_DEGREES}\s*,\s*{_DEGREES}\s*\)?")


@dataclass(frozen=True, slots=True)
class Place:
    """A stop, a station, the same-named stops around a corner, or a point, which may be an address or a landmark."""

    key: str  # text that finds this place again, fit to be stored
    name: str
    lat: float  # NaN, like `lon`, where the feed gives no position
    lon: float
    stops: tuple[int, ...] = ()  # positions in `Region.stops`; none for a point
    modes: tuple[str, ...] = ()
    operators: tuple[str, ...] = ()
    kind: PlaceKind = "stop"
    detail: str = ""  # what tells it from its namesakes, such as its lines and its district
    category: str = ""  # of a landmark: "health", "shop", "food" and the like, which choose its icon

    def renamed(self, name: str) -> "Place":
        """The same place under a name of the rider's own."""
        return replace(self, name=name)

    # A NaN position must not make a place differ from itself.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Place) and (self.key, self.name, self.stops) == (other.key, other.name, other.stops)

    def __hash__(self) -> int:
        return hash(self.key)


def place_at(lat: float, lon: float) -> Place:
    """The place at a coordinate, rounded to about ten centimetres so that its key holds all of it."""
    lat, lon = as_number(lat, "A latitude"), as_number(lon, "A longitude")
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(f"{lat:g},{lon:g} is not on the Earth. Give the latitude (±90), then the longitude (±180).")
    lat, lon = round(float(lat), 6), round(float(lon), 6)
    return Place(f"{lat:.6f},{lon:.6f}", f"{lat:.5f}, {lon:.5f}", lat, lon, kind="point")


def parse_coordinate(text: str) -> Place | None:
    """The place that "lat,lon" names, or None for other text."""
    match = _COORDINATE.fullmatch(text.replace("−", "-"))
    return place_at(float(match[1]), float(match[2])) if match else None


def named_point(name: str, lat: float, lon: float, kind: PlaceKind = "point", detail: str = "") -> Place:
    """A point whose key is "name@lat,lon", so that it is found again with or without the streets that named it."""
    point, name = place_at(lat, lon), name.strip()
    return Place(f"{name}@{point.key}", name, point.lat, point.lon, kind=kind, detail=detail)


def parse_named_point(text: str) -> Place | None:
    """The place that "name@lat,lon" names, or None for other text. "Main St @ 5,7" is a stop's name, and not this."""
    name, _, position = text.rpartition("@")
    point = parse_coordinate(position.strip()) if name.strip() and "." in position else None
    return point and named_point(name, point.lat, point.lon)


def joined(*parts: str) -> str:
    """A place's detail, from the parts that are not empty."""
    return " · ".join(filter(None, parts))
