"""Draws what lies under the lines, as GeoJSON: the sea, the river, parks and streets."""

import cmath
import json
import math
import random
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString, MultiLineString, MultiPoint, Point, Polygon
from shapely.geometry.base import BaseGeometry

from .geography import CENTERS, COAST, ISLAND, OPEN_SEA, PARKS, RIVER, ROADS, SEED, VILLAGES
from .geometry import degrees, joined, spans
from .roads import links

_BLOCK = (0.16, 0.24)  # kilometres between side streets, each way
_RUNWAYS = ((3.2 + 1.75j, 6.1 + 0.75j), (3.5 + 0.6j, 5.6 + 1.6j))


def backdrop() -> str:
    """The features in drawing order. Main roads have names, and side streets have none."""
    chance = random.Random(SEED)
    sea = Polygon(_pairs([*joined(spans(COAST)), *OPEN_SEA]), [_pairs(_ring(ISLAND))])
    river = _river().difference(sea)
    water = sea.union(river)
    parks = {name: _blob(middle, radii, chance).difference(water) for name, middle, radii in PARKS}
    roads = {name: joined([link.line for link in links(course, CENTERS)]) for name, course in ROADS.items()}
    runways = MultiLineString([_pairs(runway) for runway in _RUNWAYS])
    unbuilt = shapely.union_all([water.buffer(0.06), runways.convex_hull.buffer(0.3), *parks.values()])
    features = [
        _feature("water", sea, "Halcyon Bay"),
        *(_feature("park", park, name) for name, park in parks.items()),
        _feature("river", river, "Sorrel River"),
        *(_feature("street", grid) for grid in _side_streets(list(roads.values()), unbuilt, chance)),
        *(_feature("street", LineString(_pairs(road)), name) for name, road in roads.items()),
        _feature("street", runways, "Runways"),
    ]
    collection = {"type": "FeatureCollection", "name": "Halcyon Bay (fictional)", "features": features}
    return json.dumps(collection, separators=(",", ":"))


def _pairs(points: Sequence[complex]) -> list[tuple[float, float]]:
    return [(point.real, point.imag) for point in points]


def _ring(points: Sequence[complex]) -> list[complex]:
    """A smooth closed curve through the points."""
    return joined(spans([points[-1], *points, *points[:2]], step=0.08)[1:-1])


def _blob(middle: complex, radii: complex, chance: random.Random) -> Polygon:
    rim = [cmath.rect(chance.uniform(0.8, 1.15), corner * math.tau / 9) for corner in range(9)]
    return Polygon(_pairs(_ring([middle + complex(p.real * radii.real, p.imag * radii.imag) for p in rim])))


def _river() -> Polygon:
    """Both banks, which close in upstream."""
    middle = joined(spans(RIVER))
    across = [
        1j * (after - point) / abs(after - point) * (0.04 + 0.13 * math.exp(-step / 25))
        for step, (point, after) in enumerate(pairwise(middle))
    ]
    left, right = ([point + side * half for point, half in zip(middle, across, strict=False)] for side in (1, -1))
    return Polygon(_pairs(left + right[::-1]))


def _side_streets(
    roads: Sequence[Sequence[complex]], unbuilt: BaseGeometry, chance: random.Random
) -> Iterator[BaseGeometry]:
    """A grid for each neighbourhood, square to its main road, that thins out towards open country."""
    centers = list((CENTERS | VILLAGES).values())
    cells = shapely.get_parts(shapely.voronoi_polygons(MultiPoint(_pairs(centers))))
    for center in centers:
        cell = next(cell for cell in cells if cell.contains(Point(center.real, center.imag)))
        reach = 0.6 if center in VILLAGES.values() else 1.55
        grid = [LineString(_pairs(street)) for street in _grid(center, _heading(center, roads), reach, chance)]
        pieces = [shapely.get_parts(street) for street in shapely.intersection(grid, cell.difference(unbuilt))]
        yield MultiLineString([piece for piece in np.concatenate(pieces) if piece.length > _BLOCK[0] / 2])


def _heading(center: complex, roads: Sequence[Sequence[complex]]) -> complex:
    for road in roads:
        if center in road:
            step = road[road.index(center) - 1 if road[0] != center else 1] - center
            return step / abs(step)
    return cmath.rect(1, 0.4)


def _grid(center: complex, heading: complex, reach: float, chance: random.Random) -> Iterator[list[complex]]:
    for along, spacing, block in ((heading, *_BLOCK), (1j * heading, *_BLOCK[::-1])):
        count = int(reach / spacing)
        for offset in (n * spacing for n in range(-count, count + 1)):
            half = math.sqrt(max(0, reach**2 - offset**2))
            ends = [side * block * max(1, round(half * chance.uniform(0.7, 1.1) / block)) for side in (-1, 1)]
            yield [center + along * complex(end, offset) for end in ends]


def _feature(kind: str, geometry: BaseGeometry, name: str = "") -> dict[str, object]:
    placed = shapely.transform(geometry, lambda points: np.array([degrees(complex(*p))[::-1] for p in points.tolist()]))
    properties = {"kind": kind, "name": name} if name else {"kind": kind}
    return {"type": "Feature", "properties": properties, "geometry": placed.__geo_interface__}
