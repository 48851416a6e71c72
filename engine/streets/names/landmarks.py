"""Districts and landmarks, each at the point that a visitor would head for."""

import numpy as np
import shapely

from ..osm.areas import areas_of, outlined
from ..osm.clipping import Clipping, Geometries
from ..osm.unpacking import Tags
from .addresses import address_of
from .clusters import without_repeats
from .entrances import MAIN, Entrances
from .model import DISTRICT, NameRow
from .tagging import describe, name_of, other_names

_NAMED_BY = ("name", "brand", "amenity", "shop")
_OPEN_LAND = ("park", "common", "nature_reserve", "golf_course")


def districts_and_landmarks(clipping: Clipping, entrances: Entrances) -> list[NameRow]:
    """From nodes, areas, and lines such as a pier."""
    nodes = clipping.tagged_nodes
    rows = [
        _row(tags, clipping.lat[nodes.parts[number]], clipping.lon[nodes.parts[number]])
        for number, tags in nodes.having(*_NAMED_BY)
        if _is_wanted(tags)
    ]
    # The node of a district is its centre, which its outline does not tell.
    centres = {row.name for row in rows if row.kind == DISTRICT}
    rows += [row for row in _areas(clipping, entrances) if row.kind != DISTRICT or row.name not in centres]
    for way, tags in clipping.ways.having("man_made", "tourism", "historic", "leisure"):
        along = clipping.ways.parts_of(way)
        if along[0] != along[-1] and "highway" not in tags and _is_wanted(tags) and len(along := along[along >= 0]):
            rows.append(_row(tags, clipping.lat[along[len(along) // 2]], clipping.lon[along[len(along) // 2]]))
    return without_repeats(rows)


def _is_wanted(tags: Tags) -> bool:
    return bool(name_of(tags)) and describe(tags) is not None


def _row(tags: Tags, lat: float, lon: float) -> NameRow:
    description = describe(tags)
    assert description is not None
    kind, category, importance = description
    return NameRow(name_of(tags), kind, category, lat, lon, importance, other_names(tags), *address_of(tags)[:4])


def _areas(clipping: Clipping, entrances: Entrances) -> list[NameRow]:
    """An area is at its entrance, or else inside it. An airport is at its terminal, and not on a runway."""
    found = [(ways, tags) for ways, tags in outlined(clipping, *_NAMED_BY) if _is_wanted(tags)]
    areas = areas_of(clipping, [ways for ways, _ in found])
    points, terminals = _inside(areas), _terminals(clipping)
    rows = []
    for (ways, tags), area, point in zip(found, areas, points, strict=True):
        doors, is_airport = entrances.best_on(ways), tags.get("aeroway") == "aerodrome"
        # One gate on the edge of an open park or a district does not make it the way in.
        is_enclosed = not is_airport and "place" not in tags and _is_enclosed(tags, len(doors))
        if doors and (is_enclosed or entrances.rank[doors[0]] == MAIN):
            door = doors[shapely.distance(point, shapely.points(clipping.lon[doors], clipping.lat[doors])).argmin()]
            rows.append(_row(tags, clipping.lat[door], clipping.lon[door]))
        elif not point.is_empty:
            own = terminals[shapely.contains(area, terminals)] if is_airport else []
            lon, lat = shapely.get_coordinates([*own, point][0])[0]
            rows.append(_row(tags, lat, lon))
        elif nodes := [node for way in ways for node in clipping.ways.parts_of(way).tolist() if node >= 0]:
            rows.append(_row(tags, clipping.lat[nodes].mean(), clipping.lon[nodes].mean()))  # the extract has cut it
    return rows


def _is_enclosed(tags: Tags, entrances: int) -> bool:
    is_open_land = not tags.keys().isdisjoint(("natural", "landuse")) or tags.get("leisure") in _OPEN_LAND
    return "building" in tags or "barrier" in tags or (entrances == 1 and not is_open_land)


def _inside(areas: Geometries) -> Geometries:
    middles = shapely.centroid(areas)
    outside = ~shapely.contains(areas, middles)
    middles[outside] = shapely.point_on_surface(areas[outside])
    return np.asarray(middles)


def _terminals(clipping: Clipping) -> Geometries:
    """A point in each airport terminal, from the largest down."""
    areas = areas_of(clipping, [ways for ways, tags in outlined(clipping, "aeroway") if tags["aeroway"] == "terminal"])
    return _inside(areas[np.argsort(-shapely.area(areas))])
