"""Named streets. The ways of one name that are within some hundreds of metres of each other are one street."""

from collections import defaultdict

import numpy as np

from ...arrays import Floats, Integers, Longs
from ...geo import haversine
from ..basemap.classes import STREETS
from ..osm.clipping import Clipping
from ..walking.access import is_public
from ..walking.graph import piece_middles
from .clusters import clusters, least_of_each, numbered
from .model import STREET, NameRow, StreetPoints
from .tagging import other_names

_CELLS_PER_DEGREE = 300
_SPACING = 30
_CLASSES = {
    **dict.fromkeys(("trunk", "primary"), ("Street", 0.45)),
    **dict.fromkeys(("secondary", "tertiary", "pedestrian"), ("Street", 0.4)),
    "minor": ("Street", 0.3),
    "service": ("Street", 0.2),
    **dict.fromkeys(("path", "steps"), ("Path", 0.2)),
}
#: A street of this many metres or more gains this much importance, and a shorter one its share.
_LONG, _FOR_LENGTH = 3000, 0.15


def named_streets(clipping: Clipping) -> tuple[list[NameRow], StreetPoints]:
    """A row for each street, at a point on it near its middle where one may walk."""
    found = [
        (way, tags, _CLASSES[name_of_class])
        for way, tags in clipping.ways.having("highway")
        if tags.get("name", "").strip() and (name_of_class := STREETS["highway"].get(tags["highway"])) in _CLASSES
    ]
    way, lat, lon, metres = _points_along(clipping, [way for way, _, _ in found])
    street = clusters(numbered(tags["name"] for _, tags, _ in found)[way], lat, lon, _CELLS_PER_DEGREE)
    length = np.bincount(street, metres)
    middle_lat, middle_lon = (np.bincount(street, degrees * metres) / length for degrees in (lat, lon))
    is_closed = np.array([not is_public(tags) for _, tags, _ in found], bool)[way]
    chosen = least_of_each(street, haversine(lat, lon, middle_lat[street], middle_lon[street]) + 1e6 * is_closed)
    ways_of = defaultdict(list)
    for number, each in dict(zip(way.tolist(), street.tolist(), strict=True)).items():
        ways_of[each].append(found[number])
    rows = []
    for each, point in enumerate(chosen.tolist()):
        ways = [found[way[point]], *ways_of[each]]
        category, importance = max((of_class for _, _, of_class in ways), key=lambda of_class: of_class[::-1])
        importance += _FOR_LENGTH * min(1.0, length[each] / _LONG)
        others = list(dict.fromkeys(name for _, tags, _ in ways for name in other_names(tags)))
        rows.append(NameRow(ways[0][1]["name"].strip(), STREET, category, lat[point], lon[point], importance, others))
    return rows, StreetPoints(lat, lon, street.astype(np.int32))


def _points_along(clipping: Clipping, ways: list[int]) -> tuple[Integers, Floats, Floats, Floats]:
    """For each point: the position of its way, its latitude and longitude, and the metres that it stands for."""
    owner, first, nodes = clipping.runs(ways)
    lat, lon = clipping.lat[nodes], clipping.lon[nodes]
    metres = haversine(lat[:-1], lon[:-1], lat[1:], lon[1:])
    metres[first[1:-1] - 1] = 0
    segment, lat, lon = piece_middles(lat, lon, metres, _SPACING)
    way: Longs = np.repeat(owner, np.diff(first))[segment]
    return way, lat, lon, metres[segment] / np.bincount(segment)[segment]
