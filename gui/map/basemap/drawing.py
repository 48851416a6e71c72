"""Turns an extract's shapes into what the map draws. This is a worker thread's job."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from farewise.engine import Progress
from farewise.engine.arrays import Flags
from farewise.engine.streets import OFFSHORE, Geometries, MapFeatures, Streets

from ..bulk import LineBundles, Patches, segments_of
from ..frame import WORLD, Bounds, Frame, project_shapes, stretch
from .sites import NameSites, name_sites
from .styles import PATH_STYLES, RAILWAY_STYLES, ROAD_STYLES, WATERWAY_STYLES, LineStyle

Storey = Literal["tunnel", "ground", "bridge"]

#: Lines are kept whole, and simplified to within each of these units of the plane.
_TOLERANCES = (4, 24)
_MOST_ERROR = 0.6  # pixels
_GREEN_ORDER = ("reserve", "wetland", "grass", "park", "cemetery", "wood", "sand", "square")
_STAGE = "Drawing the streets"


class ClassLines(NamedTuple):
    """The lines of one class on one storey."""

    kind: str
    storey: Storey
    style: LineStyle
    by_tolerance: dict[float, LineBundles]

    def suited_to(self, frame: Frame) -> LineBundles:
        """With no more detail than the zoom can show."""
        return self.by_tolerance[max(each for each in self.by_tolerance if each * frame.scale <= _MOST_ERROR)]


@dataclass(frozen=True, eq=False)
class BasemapDrawing:
    """Each list and table is from the bottom up."""

    green: dict[str, Patches]  # by class
    water: Patches  # the sea too
    waterways: list[ClassLines]
    paths: list[ClassLines]
    roads: list[ClassLines]
    railways: list[ClassLines]
    covered: Patches  # where there are streets and all the rest
    bare: Patches  # known not to be sea, but too far from the stops for anything else to have been kept
    unknown: Patches  # the rest of the world
    bounds: Bounds  # of what is covered
    sites: NameSites
    credit: str


def prepare_basemap(streets: Streets, credit: str, progress: Progress | None = None) -> BasemapDrawing:
    """Decode, project and index the shapes and the names."""
    progress = progress or Progress()
    source = streets.basemap

    def on_plane(layer: MapFeatures) -> MapFeatures:
        progress.check()
        return layer._replace(shapes=project_shapes(layer.shapes))

    def lines(layer: MapFeatures, styles: dict[str, LineStyle], share: float) -> list[ClassLines]:
        progress.report(_STAGE, share)
        return list(_class_lines(layer, styles))

    green, sea, water, waterways, ways, railways, sea_names = map(on_plane, source[2:])
    frame, covered = project_shapes(np.array([source.frame, source.covered]))
    frame = _without_guesses(frame, covered, ways.shapes)
    classes = np.array(green.classes, object)
    world = shapely.box(-WORLD, -WORLD, WORLD, WORLD)
    return BasemapDrawing(
        green={kind: Patches(green.shapes[classes == kind]) for kind in _GREEN_ORDER},
        water=Patches(np.append(shapely.intersection(sea.shapes, frame), water.shapes)),
        waterways=lines(waterways, WATERWAY_STYLES, 0.3),
        paths=lines(ways, PATH_STYLES, 0.4),
        roads=lines(ways, ROAD_STYLES, 0.5),
        railways=lines(railways, RAILWAY_STYLES, 0.8),
        covered=Patches(np.array([covered])),
        bare=Patches(np.array([frame.difference(covered)])),
        unknown=Patches(np.array([world.difference(frame)])),
        bounds=covered.bounds,
        sites=name_sites(streets.names, sea_names, water, green, waterways, ways, frame),
        credit=credit,
    )


def _without_guesses(frame: BaseGeometry, covered: BaseGeometry, streets: Geometries) -> BaseGeometry:
    """An extract that states no bounds is framed by a margin round its streets, and its shores are a guess there.

    Such a frame is told by the width of that margin, none of which counts as covered.
    """
    mapped = shapely.box(*shapely.total_bounds(streets))
    metre = stretch(mapped.centroid.y)
    near, far = (mapped.buffer(metres * metre, join_style="mitre") for metres in (5, 1.1 * OFFSHORE))
    return frame.intersection(mapped) if near.contains(covered) and far.contains(frame) else frame


def _class_lines(layer: MapFeatures, styles: dict[str, LineStyle]) -> Iterator[ClassLines]:
    classes = np.array(layer.classes, object)
    bridge, tunnel = layer.bridge, layer.tunnel & ~layer.bridge
    storeys: dict[Storey, Flags] = {"tunnel": tunnel, "ground": ~bridge & ~tunnel, "bridge": bridge}
    for kind, style in styles.items():
        of_kind = classes == kind
        for storey, on_storey in storeys.items():
            if len(shapes := layer.shapes[of_kind & on_storey]):
                yield ClassLines(kind, storey, style, _at_each_tolerance(shapes, style))


def _at_each_tolerance(shapes: Geometries, style: LineStyle) -> dict[float, LineBundles]:
    coarsest = _MOST_ERROR * style.farthest * stretch(shapes[0].bounds[1])
    bundles = {0.0: LineBundles(segments_of(shapes)[0])}
    for tolerance in _TOLERANCES:
        if 2 * tolerance <= coarsest:
            shapes = shapely.simplify(shapes, tolerance, preserve_topology=False)
            bundles[tolerance] = LineBundles(segments_of(shapes)[0])
    return bundles
