"""Where each name of an extract could be written, and at which zooms. This is a worker thread's job."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from farewise.engine.arrays import Floats, Integers
from farewise.engine.streets import DISTRICT, LANDMARK, Geometries, MapFeatures, Names

from ..bulk import boxes_of, segments_of
from ..frame import project, stretch
from .styles import PATH_STYLES, ROAD_STYLES, WATERWAY_STYLES

NameKind = Literal["town", "district", "sea", "water", "park", "street", "landmark", "note"]

#: Importances, and the metres to a pixel up to which a name of each is shown.
_DISTRICT_VIEWS = (0.45, 0.5, 0.6, 0.65, 0.8, 0.85, 1.0), (9, 12, 22, 45, 70, 250, 2000)
_LANDMARK_VIEWS = (0.15, 0.3, 0.45, 0.55, 0.65, 0.8, 0.9, 1.0), (0.3, 0.6, 1.6, 2.6, 4, 8, 12, 80)
_TOWN = 0.85  # the least importance of one
_SEA_VIEW = 250
_LEAST_AREA = 42  # pixels across, for its name to show
#: In units of the plane: how far a line may stray from a straight stretch that bears its name.
_STRAYS = (1.5, 5, 15, 45, 135)


class PointSites(NamedTuple):
    """Names that are written level, at a point. Those that matter most are first."""

    texts: list[str]
    kinds: list[NameKind]
    points: Floats
    farthest: Floats  # the metres to a pixel up to which each is shown


class StretchSites(NamedTuple):
    """Nearly straight stretches of named lines. Those that matter most are first."""

    segments: Floats
    boxes: Floats
    line: Integers  # a position in `NameSites.line_texts`
    farthest: Floats
    room: Floats  # units of the plane to a letter


class NameSites(NamedTuple):
    """A name of an area is that of a district, a water or a park."""

    areas: PointSites
    landmarks: PointSites
    line_texts: list[str]
    line_kinds: list[NameKind]
    stretches: dict[float, StretchSites]  # by how far the line may stray from them
    known: BaseGeometry  # where land is told from water


_Site = tuple[str, NameKind, float, float, float]


def name_sites(
    names: Names,
    seas: MapFeatures,
    water: MapFeatures,
    green: MapFeatures,
    waterways: MapFeatures,
    ways: MapFeatures,
    frame: BaseGeometry,
) -> NameSites:
    """The shapes are on the plane. What lies outside `frame` is not drawn, so it is not named."""
    areas: list[_Site] = [*_ranked(names, DISTRICT)]
    areas += [(text, "sea", at.x, at.y, _SEA_VIEW) for text, at in zip(seas.names, seas.shapes, strict=True)]
    areas += [*_area_sites(water, "water"), *_area_sites(green, "park")]
    styles = WATERWAY_STYLES | PATH_STYLES | ROAD_STYLES
    layers: tuple[tuple[MapFeatures, NameKind], ...] = (waterways, "water"), (ways, "street")
    lines = [
        (shape, text, kind, styles[name_of_class].named)
        for layer, kind in layers
        for shape, text, name_of_class, _, tunnel in zip(*layer, strict=True)
        if text and not tunnel
    ]
    shapes, texts = np.array([line[0] for line in lines], object), [line[1] for line in lines]
    shapely.prepare(frame)
    stretches = dict(_stretches(shapes, texts, np.array([line[3] for line in lines]), frame))
    landmarks = _point_sites(list(_ranked(names, LANDMARK)), frame)
    return NameSites(_point_sites(areas, frame), landmarks, texts, [line[2] for line in lines], stretches, frame)


def _point_sites(sites: list[_Site], frame: BaseGeometry) -> PointSites:
    numbers = np.array([site[2:] for site in sites], np.float64).reshape(-1, 3)
    inside = np.flatnonzero(shapely.contains_xy(frame, numbers[:, :2]))
    texts, kinds = [sites[row][0] for row in inside], [sites[row][1] for row in inside]
    return PointSites(texts, kinds, numbers[inside, :2], numbers[inside, 2])


def _ranked(names: Names, of_kind: str) -> Iterator[_Site]:
    rows = np.flatnonzero(np.array(names.kind, object) == of_kind)
    rows = rows[np.argsort(-names.importance[rows], kind="stable")]
    importance = names.importance[rows]
    farthest = np.interp(importance, *(_DISTRICT_VIEWS if of_kind == DISTRICT else _LANDMARK_VIEWS))
    points = project(names.lat[rows], names.lon[rows]).tolist()
    for row, (x, y), is_town, view in zip(rows.tolist(), points, importance >= _TOWN, farthest.tolist(), strict=True):
        yield names.name[row], "landmark" if of_kind == LANDMARK else "town" if is_town else "district", x, y, view


def _area_sites(layer: MapFeatures, kind: NameKind) -> Iterator[_Site]:
    """At the point farthest from the edge. A river is named along its course, and a square as a landmark."""
    for area, text, name_of_class in zip(layer.shapes, layer.names, layer.classes, strict=True):
        if text and name_of_class not in ("river", "square"):
            across = math.sqrt(area.area)
            spoke = shapely.maximum_inscribed_circle(area, across / 10)
            x, y = spoke.coords[0]
            yield text, kind, x, y, min(across, 4 * spoke.length) / stretch(y) / _LEAST_AREA


def _stretches(
    shapes: Geometries, texts: list[str], farthest: Floats, frame: BaseGeometry
) -> Iterator[tuple[float, StretchSites]]:
    letters, lines = np.array([len(text) for text in texts]), np.arange(len(texts))
    for stray in _STRAYS:
        lines = lines[farthest[lines] * 8 >= stray]  # the others are not named from so far away
        segments, owner = segments_of(shapely.simplify(shapes[lines], stray, preserve_topology=False))
        line, length = lines[owner], np.hypot(*(segments[:, 2:] - segments[:, :2]).T)
        inside = shapely.contains_xy(frame, (segments[:, :2] + segments[:, 2:]) / 2)
        order = np.lexsort((-length, -farthest[line]))
        order = order[inside[order]]
        segments, line = segments[order], line[order]
        yield stray, StretchSites(segments, boxes_of(segments), line, farthest[line], length[order] / letters[line])
