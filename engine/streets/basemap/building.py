"""Makes the map from a clipping."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...arrays import Integers
from ..osm.areas import Mender, areas_of, closed_by_chords, is_marked_as_area, outlined
from ..osm.clipping import Clipping, Geometries
from ..osm.sieve import SEA_MARGIN
from ..osm.unpacking import Tags
from ..vicinity import Bounds, Vicinity
from .classes import GREEN, RAILWAYS, SEA_NAMES, STREETS, WATER, WATERWAYS, ClassTable, class_of
from .model import Basemap, MapFeatures
from .shores import inland_water, sea_of

#: Name, class, and whether it is a bridge and a tunnel.
_Look = tuple[str, str, bool, bool]

_MOST_DRY_POINTS = 20_000
#: Metres of sea beyond the last street, where an extract does not say how far it reaches.
OFFSHORE = 2000


def build_basemap(clipping: Clipping, vicinity: Vicinity, check: Callable[[], None]) -> Basemap:
    """`check` is called between layers, and may raise to stop the work."""
    streets = _lines(clipping, STREETS)
    check()
    on_land = shapely.get_coordinates(streets.shapes[~streets.bridge & ~streets.tunnel])
    on_land = on_land[:: 1 + len(on_land) // _MOST_DRY_POINTS]
    frame, mapped = (_extent(clipping, vicinity, streets, margin) for margin in (OFFSHORE, 1))
    coasts = [way for way, tags in clipping.ways.having("natural") if tags["natural"] == "coastline"]
    sea = _polygons(np.array([sea_of(clipping.lines(coasts)[1], frame)]), [("", "sea", False, False)])
    check()
    green = _areas(clipping, GREEN, frame, closed_by_chords)
    check()
    water = _areas(clipping, WATER, frame, partial(inland_water, frame=frame, dry_points=on_land))
    check()
    waterways, railways = _lines(clipping, WATERWAYS), _lines(clipping, RAILWAYS)
    covered = mapped.intersection(vicinity.outline)
    return Basemap(frame, covered, green, sea, water, waterways, streets, railways, _points(clipping, SEA_NAMES))


def _extent(clipping: Clipping, vicinity: Vicinity, streets: MapFeatures, margin: float) -> BaseGeometry:
    """The bounds in the extracts' headers. Where one has none, those of the streets stand in, with a margin."""
    stated = [bounds for bounds in clipping.bounds if bounds]
    if len(stated) < len(clipping.bounds):
        shapes = streets.shapes if len(streets.shapes) else shapely.points(clipping.lon, clipping.lat)
        stated.append(Bounds(*shapely.total_bounds(shapes)).widened(margin))
    boxes = shapely.union_all([shapely.box(*bounds) for bounds in stated])
    parts = shapely.get_parts(boxes.intersection(shapely.box(*vicinity.bounds.widened(SEA_MARGIN))))
    return shapely.multipolygons(parts[shapely.area(parts) > 0])


def _look(tags: Tags, name_of_class: str) -> _Look:
    return tags.get("name", ""), name_of_class, tags.get("bridge", "no") != "no", tags.get("tunnel", "no") != "no"


def _features(shapes: Geometries, looks: Sequence[_Look], look_of_shape: Integers) -> MapFeatures:
    names, classes, bridge, tunnel = np.array(looks, object).reshape(-1, 4)[look_of_shape].T
    return MapFeatures(shapes, names.tolist(), classes.tolist(), bridge.astype(bool), tunnel.astype(bool))


def _lines(clipping: Clipping, classes: ClassTable) -> MapFeatures:
    """The ways of one name and look are joined end to end, so that there is room to write the name along them."""
    looks: dict[_Look, int] = {}
    ways, look_of_way = [], []
    for way, tags in clipping.ways.having(*classes):
        if (name_of_class := class_of(tags, classes)) and tags.get("area") != "yes":
            ways.append(way)
            look_of_way.append(looks.setdefault(_look(tags, name_of_class), len(looks)))
    owner, lines = clipping.lines(ways)
    look = np.array(look_of_way, np.int64)[owner]
    can_join = np.array([bool(name) for name, *_ in looks], bool) & (np.bincount(look, minlength=len(looks)) > 1)
    joining = np.flatnonzero(can_join[look])
    if len(joining):
        joining = joining[np.argsort(look[joining], kind="stable")]
        shared, group = np.unique(look[joining], return_inverse=True)
        merged = shapely.line_merge(shapely.multilinestrings(lines[joining], indices=group))
        joined, group = shapely.get_parts(merged, return_index=True)
        lines, look = np.append(np.delete(lines, joining), joined), np.append(np.delete(look, joining), shared[group])
    return _features(lines, list(looks), look)


def _areas(clipping: Clipping, classes: ClassTable, frame: BaseGeometry, mend: Mender) -> MapFeatures:
    found = [
        (ways, _look(tags, name))
        for ways, tags in outlined(clipping, *classes)
        if (name := class_of(tags, classes)) and (name != "square" or is_marked_as_area(tags))
    ]
    areas = areas_of(clipping, [ways for ways, _ in found], mend)
    shapely.prepare(frame)
    sticks_out = ~shapely.contains(frame, areas)
    areas[sticks_out] = shapely.intersection(areas[sticks_out], frame)
    return _polygons(areas, [look for _, look in found])


def _polygons(areas: Geometries, looks: Sequence[_Look]) -> MapFeatures:
    """The largest come first, so that they do not hide the smaller."""
    parts, look = shapely.get_parts(areas, return_index=True)
    size = shapely.area(parts)
    order = np.argsort(-size, kind="stable")[: np.count_nonzero(size)]
    return _features(parts[order], looks, look[order])


def _points(clipping: Clipping, classes: ClassTable) -> MapFeatures:
    named = clipping.tagged_nodes
    found = {
        named.parts[number]: _look(tags, name)
        for number, tags in named.having(*classes)
        if (name := class_of(tags, classes)) and "name" in tags
    }
    nodes = np.array(list(found), np.int64)
    points = shapely.points(np.column_stack((clipping.lon[nodes], clipping.lat[nodes])))
    return _features(points, list(found.values()), np.arange(len(found)))
