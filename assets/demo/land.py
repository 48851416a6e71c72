"""The shapes of the land, in kilometres: water, parks, the airfield, main roads and grids of side streets."""

import cmath
import math
import random
from collections.abc import Iterator, Sequence
from itertools import pairwise

import shapely
from shapely import LineString, MultiLineString, MultiPoint, Point, Polygon
from shapely.geometry.base import BaseGeometry

from .geography import CENTERS, COAST, ISLAND, OPEN_SEA, PARKS, RIVER, ROADS, SEED, VILLAGES
from .geometry import joined, spans
from .roads import links

_BLOCK = (0.16, 0.24)  # kilometres between side streets, each way
_RUNWAYS = ((3.2 + 1.75j, 6.1 + 0.75j), (3.5 + 0.6j, 5.6 + 1.6j))
_TOWN_REACH, _VILLAGE_REACH = 1.55, 0.6


class DemoLand:
    """The same each time."""

    def __init__(self) -> None:
        chance = random.Random(SEED)
        self.coast, self.island = LineString(pairs(joined(spans(COAST)))), Polygon(pairs(_ring(ISLAND)))
        self.sea = Polygon([*self.coast.coords, *pairs(OPEN_SEA)], [self.island.exterior])
        self.river = _river().difference(self.sea)
        water = self.sea.union(self.river)
        #: The water and a strip of shore, where nothing is built.
        self.waterside = water.buffer(0.06)
        self.parks = {name: _blob(middle, radii, chance).difference(water) for name, middle, radii in PARKS}
        roads = {name: joined([link.line for link in links(course, CENTERS)]) for name, course in ROADS.items()}
        self.roads = {name: LineString(pairs(road)) for name, road in roads.items()}
        self.runways = MultiLineString([pairs(runway) for runway in _RUNWAYS])
        self.airfield = self.runways.convex_hull.buffer(0.3)
        self.unbuilt = shapely.union_all([self.waterside, self.airfield, *self.parks.values()])
        centers = CENTERS | VILLAGES
        self.cells = shapely.voronoi_polygons(MultiPoint(pairs(list(centers.values()))), ordered=True).geoms
        reach = {name: _VILLAGE_REACH if name in VILLAGES else _TOWN_REACH for name in centers}
        self.town = shapely.union_all([Point(at.real, at.imag).buffer(reach[name]) for name, at in centers.items()])
        #: For each neighbourhood, streets square to its main road, that thin out towards open country.
        self.grids = {
            name: _side_streets(_grid(at, _heading(at, list(roads.values())), reach[name], chance), cell - self.unbuilt)
            for (name, at), cell in zip(centers.items(), self.cells, strict=True)
        }


def pairs(points: Sequence[complex]) -> list[tuple[float, float]]:
    """Points as shapely takes them."""
    return [(point.real, point.imag) for point in points]


def _ring(points: Sequence[complex]) -> list[complex]:
    """A smooth closed curve through the points."""
    return joined(spans([points[-1], *points, *points[:2]], step=0.08)[1:-1])


def _blob(middle: complex, radii: complex, chance: random.Random) -> Polygon:
    rim = [cmath.rect(chance.uniform(0.8, 1.15), corner * math.tau / 9) for corner in range(9)]
    return Polygon(pairs(_ring([middle + complex(p.real * radii.real, p.imag * radii.imag) for p in rim])))


def _river() -> Polygon:
    """Both banks, which close in upstream."""
    middle = joined(spans(RIVER))
    across = [
        1j * (after - point) / abs(after - point) * (0.04 + 0.13 * math.exp(-step / 25))
        for step, (point, after) in enumerate(pairwise(middle))
    ]
    left, right = ([point + side * half for point, half in zip(middle, across, strict=False)] for side in (1, -1))
    return Polygon(pairs(left + right[::-1]))


def _side_streets(grid: Iterator[list[complex]], ground: BaseGeometry) -> list[MultiLineString]:
    streets = shapely.intersection([LineString(pairs(street)) for street in grid], ground)
    pieces = [[piece for piece in shapely.get_parts(street) if piece.length > _BLOCK[0] / 2] for street in streets]
    return [MultiLineString(street) for street in pieces if street]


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
