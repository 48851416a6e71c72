"""Lays every walkable way of the demo, and gives them a common node wherever they cross."""

import random
from collections.abc import Iterator
from itertools import cycle, product
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry

from .geography import CENTERS, PIERS, RIVER, SEED, VILLAGES
from .geometry import joined, spans
from .land import DemoLand, pairs
from .network import DemoNetwork
from .roads import CROSS_STREETS

_SUFFIXES = "Avenue Lane Road Way Place Row Terrace Close Court Drive Grove Crescent Gardens Rise Mews Parade"
_PRIMARY = {"Grand Avenue", "Bayshore Drive", "Harbor Boulevard", "Airport Road", "College Avenue", "Mercy Avenue"}
#: Neighbourhoods on a slope, where flights of steps cut across the blocks.
_HILLS = ("Cypress Hill", "Observatory", "Highgate", "Orchard Hill", "Quarry Hill", "Juniper Heights", "Seacliff")
#: Name, the point of the river that it crosses at, and what it is.
_FOOTBRIDGES = (("Lock Footbridge", 3, "footway"), ("Mill Footbridge", 5, "steps"), ("Weir Footbridge", 6, "footway"))
_METRE = 0.001


class DemoWay(NamedTuple):
    """One line or several, with OpenStreetMap's tags."""

    shape: BaseGeometry
    tags: dict[str, str]


def walkable_ways(land: DemoLand, network: DemoNetwork) -> list[DemoWay]:
    """Each is a single line."""
    chance = random.Random(SEED)
    names = [f"{word} {suffix}" for word, suffix in product(CROSS_STREETS.split(), _SUFFIXES.split())]
    spare = cycle(chance.sample(names, len(names)))
    roads = land.roads | {"Falls Road": _curve(CENTERS["Weir Meadow"], 18 + 11.1j, VILLAGES["Sorrel Falls"])}
    ways = [
        part
        for name, road in roads.items()
        for part in bridged(road, {"highway": "primary" if name in _PRIMARY else "secondary", "name": name}, land)
    ]
    side_streets = [street for grid in land.grids.values() for street in grid]
    after_stops = _named_after_stops(side_streets, land, network)
    for number, street in enumerate(side_streets):
        ways.append(DemoWay(street, {"highway": "residential", "name": after_stops.get(number) or next(spare)}))
    # Each grid ends at its neighbour's, and a street along the seam joins the two.
    seams = shapely.get_parts(shapely.line_merge(shapely.union_all([cell.exterior for cell in land.cells])))
    for seam in shapely.intersection(seams, land.town - land.unbuilt):
        ways.append(DemoWay(seam, {"highway": "residential", "name": next(spare)}))
    return _with_junctions([*ways, *_paths(land, chance), *_steps(land)])


def bridged(line: LineString, tags: dict[str, str], land: DemoLand) -> list[DemoWay]:
    """The line on land, and where it is a bridge over the river."""
    if not line.intersects(land.river):
        return [DemoWay(line, tags)]
    span = land.river.buffer(0.02)
    return [DemoWay(line - span, tags), DemoWay(line & span, tags | {"bridge": "yes"})]


def _curve(*points: complex) -> LineString:
    return LineString(pairs(joined(spans(points))))


def _named_after_stops(streets: list[BaseGeometry], land: DemoLand, network: DemoNetwork) -> dict[int, str]:
    """The side street that meets the main road nearest to the stop "College & Fern" is Fern Street."""
    crossings = shapely.STRtree(shapely.intersection(streets, shapely.union_all(list(land.roads.values()))))
    stops = [stop for name, stops in network.stops.items() if " & " in name for stop in stops.values()]
    nearest = crossings.nearest(shapely.points(pairs([stop.point for stop in stops]))).tolist()
    return {street: f"{stop.name.split(' & ')[1]} Street" for street, stop in zip(nearest, stops, strict=True)}


def _paths(land: DemoLand, chance: random.Random) -> Iterator[DemoWay]:
    footway = {"highway": "footway"}
    shore = land.waterside.boundary & shapely.union_all([land.town, *land.parks.values()])
    riverside = land.river.buffer(0.1)
    yield DemoWay(shore - riverside, footway | {"name": "Bay Trail"})
    yield DemoWay(shore & riverside, footway | {"name": "Riverside Walk"})
    for name, park in land.parks.items():
        yield DemoWay(park.boundary - land.waterside, footway)
        west, south, east, north = park.bounds
        middle, half = complex(west + east, south + north) / 2, complex(east - west, north - south) / 2
        for number, end in enumerate((half, half.conjugate(), 1.2j * half.imag, 1.2 * half.real)):
            bend = complex(chance.uniform(-0.3, 0.3) * half.real, chance.uniform(-0.3, 0.3) * half.imag)
            path = _curve(middle - end, middle + bend, middle + end) & (park - land.waterside)
            yield DemoWay(path, footway if number else footway | {"name": f"{name} Walk"})
    for name, point, highway in _FOOTBRIDGES:
        along = RIVER[point + 1] - RIVER[point - 1]
        across = _curve(RIVER[point] - 0.3j * along / abs(along), RIVER[point] + 0.3j * along / abs(along))
        yield DemoWay(across & land.waterside, {"highway": highway, "bridge": "yes", "name": name})
    for pier in PIERS.values():
        yield DemoWay(shapely.shortest_line(Point(pier.real, pier.imag), shore), footway)


def _steps(land: DemoLand) -> Iterator[DemoWay]:
    """From a crossing near the middle of each hill to the opposite corner of its block."""
    for hill in _HILLS:
        streets = np.array(land.grids[hill])
        one, other = shapely.STRtree(streets).query(streets, predicate="crosses")
        corners = shapely.get_coordinates(shapely.intersection(streets[one], streets[other])) @ (1, 1j)
        start = corners[np.abs(corners - CENTERS[hill] - 0.3j).argmin()]
        end = corners[np.abs(np.abs(corners - start) - 0.288).round(3).argmin()]
        yield DemoWay(LineString(pairs([start, end])), {"highway": "steps", "name": f"{hill} Steps"})


def _with_junctions(ways: list[DemoWay]) -> list[DemoWay]:
    """Cut all lines at their crossings, on a grid of metres, and put each way together again from its pieces."""
    lines, owner = shapely.get_parts([way.shape for way in ways], return_index=True)
    is_line = shapely.length(lines) > 0
    lines, owner = lines[is_line], owner[is_line]
    pieces = shapely.get_parts(shapely.union_all(shapely.multilinestrings(lines), grid_size=_METRE))
    middles = shapely.line_interpolate_point(pieces, 0.5, normalized=True)
    line, piece = shapely.STRtree(middles).query(lines, predicate="dwithin", distance=_METRE)
    first_line = np.full(len(pieces), len(lines) - 1)
    np.minimum.at(first_line, piece, line)  # where two run together, the piece goes to the greater road
    owner = owner[first_line]
    order = np.argsort(owner, kind="stable")
    owners, group = np.unique(owner[order], return_inverse=True)
    merged = shapely.line_merge(shapely.multilinestrings(pieces[order], indices=group))
    lines, group = shapely.get_parts(merged, return_index=True)
    return [DemoWay(line, ways[number].tags) for line, number in zip(lines, owners[group], strict=True)]
