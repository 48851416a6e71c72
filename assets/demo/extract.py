"""Writes the region as an OpenStreetMap file, tagged as a real one is."""

from collections.abc import Iterator
from html import escape

import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from .geography import CENTERS, RIVER
from .geometry import degrees, joined, spans
from .land import DemoLand, pairs
from .lines import EXPRESS, METRO, RAIL
from .network import DemoNetwork
from .places import addresses, named_places
from .streets import DemoWay, bridged, walkable_ways

_SOUTH_WEST, _NORTH_EAST = -50 - 40j, 60 + 55j
_WOODS = {"Cypress Woods", "Halcyon Ridge", "Juniper Forest"}


def extract() -> str:
    """The file's text."""
    land, network, file = DemoLand(), DemoNetwork(), _OsmFile()
    ways = walkable_ways(land, network)
    for way in (*ways, *_scenery(land), *_railways(land, network)):
        file.add_ways(way.shape, way.tags)
    for point, tags in (*named_places(network), *addresses(ways, land)):
        file.add_node(point, tags)
    return file.text()


def _scenery(land: DemoLand) -> Iterator[DemoWay]:
    # A coastline has the land on its left.
    for coast in (land.coast, shapely.orient_polygons(land.island)):
        yield DemoWay(coast, {"natural": "coastline"})
    yield DemoWay(land.river, {"natural": "water", "water": "river", "name": "Sorrel River"})
    course = LineString(pairs(joined(spans(RIVER))[::-1])) - land.sea
    yield DemoWay(course, {"waterway": "river", "name": "Sorrel River"})
    for name, park in land.parks.items():
        yield DemoWay(park, ({"natural": "wood"} if name in _WOODS else {"leisure": "park"}) | {"name": name})
    yield DemoWay(land.runways, {"aeroway": "runway"})
    x, y = pairs([CENTERS["Airport"]])[0]
    terminal = shapely.box(x - 0.15, y - 0.14, x + 0.15, y - 0.05)
    yield DemoWay(terminal, {"aeroway": "terminal", "building": "yes"})
    airport = {"aeroway": "aerodrome", "name": "Halcyon Bay Airport", "iata": "HXB"}
    yield DemoWay(land.airfield.union(terminal).convex_hull, airport)


def _railways(land: DemoLand, network: DemoNetwork) -> Iterator[DemoWay]:
    for line, hops in network.hops.items():
        track = LineString(pairs(joined([hop.line for hop in hops])))
        if line.operator is METRO:
            yield DemoWay(track, {"railway": "subway", "tunnel": "yes", "name": line.name})
        elif line.operator in (RAIL, EXPRESS):
            yield from bridged(track, {"railway": "rail", "name": line.name}, land)


class _OsmFile:
    def __init__(self) -> None:
        self._nodes: list[str] = []
        self._ways: list[str] = []
        self._shared: dict[complex, int] = {}

    def add_node(self, point: complex, tags: dict[str, str]) -> int:
        lat, lon = degrees(point)
        self._nodes.append(f'<node id="{len(self._nodes) + 1}" lat="{lat}" lon="{lon}">{_tag_text(tags)}</node>')
        return len(self._nodes)

    def add_ways(self, shape: BaseGeometry, tags: dict[str, str]) -> None:
        """A way for each line or polygon of the shape. Ways share the node at a point that they have in common."""
        for part in shapely.get_parts(shape):
            points = shapely.get_coordinates(getattr(part, "exterior", part)).view(complex).ravel().tolist()
            for point in points:
                if point not in self._shared:
                    self._shared[point] = self.add_node(point, {})
            nodes = "".join(f'<nd ref="{self._shared[point]}"/>' for point in points)
            self._ways.append(f'<way id="{len(self._ways) + 1}">{nodes}{_tag_text(tags)}</way>')

    def text(self) -> str:
        (south, west), (north, east) = degrees(_SOUTH_WEST), degrees(_NORTH_EAST)
        start = '<osm version="0.6" generator="Farewise: Halcyon Bay is fictional">'
        bounds = f'<bounds minlat="{south}" minlon="{west}" maxlat="{north}" maxlon="{east}"/>'
        return "\n".join([start, bounds, *self._nodes, *self._ways, "</osm>\n"])


def _tag_text(tags: dict[str, str]) -> str:
    return "".join(f'<tag k="{key}" v="{escape(value)}"/>' for key, value in tags.items())
