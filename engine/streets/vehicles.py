"""The roads and rails between two stops, for drawing a ride whose feed has no shape. It is only a guess."""

import math
from functools import lru_cache
from itertools import chain

import numpy as np

from ..arraycache import Arrays
from ..arrays import Floats, Ints, Longs, offsets, ranges
from ..geo import haversine
from ..graph.heap import ENTRY, pop, push
from ..kernel import Records, kernel, record, records
from .osm.clipping import Clipping
from .osm.unpacking import Tags
from .walking.straight import StraightLines

_ROAD, _TRAM, _METRO, _TRAIN, _FUNICULAR = 1, 2, 4, 8, 16
_USED_BY_MODE = {"bus": _ROAD, "tram": _TRAM, "metro": _METRO, "rail": _TRAIN, "cable": _FUNICULAR}
_RAILS = {
    **dict.fromkeys(("rail", "narrow_gauge", "preserved"), _TRAIN | _METRO),
    **{"light_rail": _TRAM | _METRO | _TRAIN, "subway": _METRO | _TRAM, "monorail": _METRO | _TRAM},
    **{"tram": _TRAM, "funicular": _FUNICULAR},
}
#: What a metre costs on each class of road, since buses keep to the larger ones. On rails it costs the least.
_LEAST = 10
_ROADS = {
    **dict.fromkeys(("motorway", "trunk", "primary", "secondary", "tertiary", "busway", "bus_guideway"), _LEAST),
    **{"unclassified": 13, "residential": 15, "road": 15, "living_street": 20, "service": 25},
}
#: A metre from the stop to the road costs this, and the wrong way down a one-way street so many times the usual. It is
#: not forbidden, because maps miss many a bus lane.
_OFF_ROAD, _WRONG_WAY = 50, 4
#: In metres: the points of a way are at most this far apart; a stop is served from those this much beyond the nearest;
#: and a stop that is further than this from them all is not on the map.
_SPACING, _CHOICE, _FURTHEST = 20, 40, 150
#: A course may cost as much as the best road that is so many times as long as the straight line, and these metres.
_DETOUR, _SLACK = 4, 1500

_WAY = record("count vehicles forward backward")
_LINK = record("point cost vehicles")


def pack_vehicle_ways(clipping: Clipping) -> Arrays:
    """What a `VehicleRouter` is made from, as arrays for the cache."""
    found = ((way, *use) for way, tags in clipping.ways.having("highway", "railway") if (use := _use(tags)))
    table = np.fromiter(chain.from_iterable(found), np.int64).reshape(-1, 4)
    owner, first, nodes = clipping.runs(table[:, 0])
    _, vehicles, forward, backward = table[owner].T
    used = np.bincount(nodes, minlength=len(clipping.lat)) > 0
    return {
        "vehicles.ways": records(_WAY, count=np.diff(first), vehicles=vehicles, forward=forward, backward=backward),
        "vehicles.points": np.cumsum(used, dtype=np.int32)[nodes] - 1,
        "vehicles.degrees": np.column_stack((clipping.lat[used], clipping.lon[used])),
    }


def _use(tags: Tags) -> tuple[int, int, int] | None:
    """The vehicles that may use a way, and the cost of a metre in each direction."""
    vehicles, highway = _RAILS.get(tags.get("railway", ""), 0), tags.get("highway", "")
    is_for_buses = tags.get("bus", tags.get("psv")) in ("yes", "designated")
    cost = _LEAST if highway and is_for_buses else _ROADS.get(highway.removesuffix("_link"))
    if tags.get("area") == "yes" or not (cost or vehicles):
        return None
    if cost is None:
        return (vehicles, 2 * _LEAST, 2 * _LEAST) if "service" in tags else (vehicles, _LEAST, _LEAST)
    one_way = tags.get("oneway:bus") or tags.get("oneway:psv") or tags.get("oneway")
    if one_way is None and (highway == "motorway" or tags.get("junction") in ("roundabout", "circular")):
        one_way = "yes"
    return (
        vehicles | _ROAD,
        cost * (_WRONG_WAY if one_way == "-1" else 1),
        cost * (_WRONG_WAY if one_way == "yes" else 1),
    )


class VehicleRouter:
    """A graph of points along the roads and rails. Any thread may use it."""

    def __init__(self, arrays: Arrays) -> None:
        ways, points, degrees = (arrays[f"vehicles.{name}"] for name in ("ways", "points", "degrees"))
        way = np.repeat(np.arange(len(ways)), ways["count"])
        is_segment = way[:-1] == way[1:]
        start, end, way = points[:-1][is_segment], points[1:][is_segment], way[1:][is_segment]
        metres = haversine(*degrees[start].T, *degrees[end].T)
        # A segment is cut into parts. Each but its last ends at a new point, where the next begins.
        parts = np.ceil(metres / _SPACING).astype(np.int32).clip(1)
        segment, part = np.repeat(np.arange(len(parts)), parts), ranges(np.ones_like(parts), parts)
        is_new, share = part < parts[segment], (part / parts[segment])[:, None]
        head = np.where(is_new, len(degrees) - 1 + np.cumsum(is_new), end[segment])
        tail = np.where(part == 1, start[segment], np.roll(head, 1))
        self._degrees = np.vstack(
            (degrees, (degrees[start[segment]] * (1 - share) + degrees[end[segment]] * share)[is_new])
        )

        own, origin = ways.take(way[segment]), np.append(tail, head)
        cost = np.ceil(np.append(own["forward"], own["backward"]) * np.tile((metres / parts)[segment], 2))
        links = records(_LINK, point=np.append(head, tail), cost=cost, vehicles=np.tile(own["vehicles"], 2))
        self._first_link = offsets(np.bincount(origin, minlength=len(self._degrees)))
        self._links = links.take(np.argsort(origin, kind="stable"))
        self._points_for = lru_cache(None)(self._file_points)
        #: Rows of (lat, lon) for a mode of transport from one stop to the next, or None if the map has no likely way.
        self.course = lru_cache(8192)(self._course)

    def _file_points(self, vehicles: int) -> StraightLines:
        is_used = np.bincount(self._links["point"][self._links["vehicles"] & vehicles > 0]) > 0
        return StraightLines(self._degrees[:, 0], self._degrees[:, 1], np.flatnonzero(is_used))

    def _course(self, mode: str, start: tuple[float, float], end: tuple[float, float]) -> Floats | None:
        vehicles = _USED_BY_MODE.get(mode, 0)
        ends = [self._points_for(vehicles).near(*stop, _FURTHEST) for stop in (start, end)]
        if not all(len(points) for points, _ in ends):
            return None
        (firsts, first_costs), (lasts, last_costs) = (
            (
                points[metres <= metres.min() + _CHOICE],
                (metres[metres <= metres.min() + _CHOICE] * _OFF_ROAD).astype(int),
            )
            for points, metres in ends
        )
        most = math.ceil(_LEAST * (_DETOUR * haversine(*start, *end) + _SLACK)) + first_costs.min() + last_costs.min()
        # Memory that is never touched costs nothing, so these are cheap however large the map is.
        before, heap = np.zeros(len(self._degrees), np.int32), np.empty(len(self._links) + len(firsts) + 2, ENTRY)
        point = _cheapest(
            self._first_link, self._links, vehicles, firsts, first_costs, lasts, last_costs, most, before, heap
        )
        if point < 0:
            return None
        course = [point]
        while (point := before.item(point) - 1) != course[-1]:
            course.append(point)
        return self._degrees[course[::-1]]


@kernel
def _cheapest(
    first_link: Ints,
    links: Records,
    vehicles: int,
    firsts: Ints,
    first_costs: Longs,
    lasts: Ints,
    last_costs: Longs,
    most: int,
    before: Ints,
    heap: Records,
) -> int:
    """The last point of the cheapest course, or -1. `before` gets one more than the point before each, or than itself.

    Invariant (Dijkstra's): points leave the heap in the order of their cheapest courses.
    """
    size, last, best = 0, -1, most
    for row in range(len(firsts)):
        size = push(heap, size, first_costs[row], firsts[row], firsts[row])
    while size:
        size, cost, point, previous = pop(heap, size)
        if cost >= best:
            break
        if before[point]:
            continue
        before[point] = previous + 1
        for row in range(len(lasts)):
            if lasts[row] == point and cost + last_costs[row] < best:
                last, best = point, cost + last_costs[row]
        for link in links[first_link[point] : first_link[point + 1]]:
            if link.vehicles & vehicles and not before[link.point]:
                size = push(heap, size, cost + link.cost, link.point, point)
    return last
