"""Districts and landmarks, each at the point that a visitor would head for."""

import numpy as np
import shapely

from ...arrays import Flags, Longs
from ..osm.areas import areas_of, outlined
from ..osm.clipping import Clipping, Geometries
from ..osm.unpacking import Tags
from .addresses import address_of
from .clusters import without_repeats
from .model import DISTRICT, NameRow
from .tagging import describe, other_names


def districts_and_landmarks(clipping: Clipping) -> list[NameRow]:
    """From nodes, areas, and lines such as a pier."""
    nodes = clipping.named_nodes
    rows = [
        _row(tags, clipping.lat[nodes.parts[number]], clipping.lon[nodes.parts[number]])
        for number, tags in nodes.having("name")
        if _is_wanted(tags)
    ]
    # The node of a district is its centre, which its outline does not tell.
    centres = {row.name for row in rows if row.kind == DISTRICT}
    rows += [row for row in _areas(clipping) if row.kind != DISTRICT or row.name not in centres]
    for way, tags in clipping.ways.having("man_made", "tourism", "historic", "leisure"):
        along = clipping.ways.parts_of(way)
        if along[0] != along[-1] and "highway" not in tags and _is_wanted(tags) and len(along := along[along >= 0]):
            rows.append(_row(tags, clipping.lat[along[len(along) // 2]], clipping.lon[along[len(along) // 2]]))
    return without_repeats(rows)


def _is_wanted(tags: Tags) -> bool:
    return bool(tags.get("name", "").strip()) and describe(tags) is not None


def _row(tags: Tags, lat: float, lon: float) -> NameRow:
    description = describe(tags)
    assert description is not None
    kind, category, importance = description
    return NameRow(tags["name"].strip(), kind, category, lat, lon, importance, other_names(tags), *address_of(tags))


def _areas(clipping: Clipping) -> list[NameRow]:
    """An area is at its main entrance, or else inside it. An airport is at its terminal, and not on a runway."""
    found = [(ways, tags) for ways, tags in outlined(clipping, "name") if _is_wanted(tags)]
    areas = areas_of(clipping, [ways for ways, _ in found])
    points, terminals = _inside(areas), _terminals(clipping)
    is_entrance = np.zeros(len(clipping.lat) + 1, bool)  # the last is for a missing node, which is -1
    for number, tags in clipping.named_nodes.having("entrance"):
        is_entrance[clipping.named_nodes.parts[number]] = tags["entrance"] == "main"
    rows = []
    for (ways, tags), area, point in zip(found, areas, points, strict=True):
        if len(entrances := _nodes_where(clipping, ways, is_entrance)):
            rows.append(_row(tags, clipping.lat[entrances[0]], clipping.lon[entrances[0]]))
        elif not point.is_empty:
            own = terminals[shapely.contains(area, terminals)] if tags.get("aeroway") == "aerodrome" else []
            lon, lat = shapely.get_coordinates([*own, point][0])[0]
            rows.append(_row(tags, lat, lon))
    return rows


def _nodes_where(clipping: Clipping, ways: Longs, is_wanted: Flags) -> list[int]:
    return [node for nodes in map(clipping.ways.parts_of, ways) for node in nodes[is_wanted[nodes]]]


def _inside(areas: Geometries) -> Geometries:
    middles = shapely.centroid(areas)
    outside = ~shapely.contains(areas, middles)
    middles[outside] = shapely.point_on_surface(areas[outside])
    return np.asarray(middles)


def _terminals(clipping: Clipping) -> Geometries:
    """A point in each airport terminal, from the largest down."""
    areas = areas_of(clipping, [ways for ways, tags in outlined(clipping, "aeroway") if tags["aeroway"] == "terminal"])
    return _inside(areas[np.argsort(-shapely.area(areas))])
