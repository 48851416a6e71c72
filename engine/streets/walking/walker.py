"""Walking, for a fixed set of stops."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Flags, Floats, Ints, Longs
from ...geo import haversine
from ...kernel import PerThread, Records, with_fixed_types
from ...progress import Progress, Stage
from ..reading import Streets
from ..vicinity import METRES_PER_DEGREE
from .directions import Directions, directions_along
from .graph import BACKWARD_ONLY, FORWARD_ONLY, ISLAND, MILLIMETRES, STEP_FREE_ISLAND, STEPPED, StreetGraph, point_keys
from .joining import LONGEST_STUB, join, joints_of
from .searching import NO_WALK, JoinedStops, WalkScratch, find_stops, find_walk
from .spreading import Spread, spread_from
from .straight import StraightLines
from .tracing import trace
from .water import mark_dry

#: Latitude and longitude.
LatLon = tuple[float, float]

_FURTHEST = 1e9  # metres; it stands in for no limit
_FIRST_LOOK = 500.0


class Near(NamedTuple):
    """The stops near a point, in the order of their numbers."""

    stops: Ints
    metres: Floats
    straight: Flags


class Walker:
    """Walks along streets where both ends join them, and in straight lines elsewhere. Any thread may use it.

    Stop i is at `lat[i], lon[i]`; one at NaN cannot be walked to. No straight line between two points
    that the extract covers crosses water.
    """

    def __init__(self, streets: Streets | None, lat: ArrayLike, lon: ArrayLike, step_free: bool = False) -> None:
        lat, lon = np.asarray(lat, np.float64), np.asarray(lon, np.float64)
        placed, self._streets, self._points = np.isfinite(lat) & np.isfinite(lon), streets, np.column_stack((lat, lon))
        self._on_streets = None if streets is None else _StreetWalks(streets.graph, lat, lon, step_free)
        #: By stop: whether it joins the streets.
        self.joined: Flags = self._on_streets.joined if self._on_streets else np.zeros(len(lat), bool)
        self._to_all = StraightLines(lat, lon, np.flatnonzero(placed))
        self._to_unjoined = StraightLines(lat, lon, np.flatnonzero(placed & ~self.joined))

    def near(self, lat: float, lon: float, limit: float, *, backward: bool = False) -> Near:
        """The stops within `limit` metres of a point: walking to them or, if `backward`, from them."""
        walks = self._on_streets
        if walks is None or not walks.join_ends((lat, lon)):
            stops, metres = self._straight_from(self._to_all, lat, lon, limit)
            order = stops.argsort()
            return Near(stops[order], metres[order], np.ones(len(stops), bool))
        stops, metres = walks.stops_near_start(limit, backward)
        others, straight_metres = self._straight_from(self._to_unjoined, lat, lon, limit)
        if not len(others):
            return Near(stops, metres, np.zeros(len(stops), bool))
        order = np.append(stops, others).argsort()
        return Near(np.append(stops, others)[order], np.append(metres, straight_metres)[order], order >= len(stops))

    def _straight_from(self, lines: StraightLines, lat: float, lon: float, limit: float) -> tuple[Ints, Floats]:
        stops, metres = lines.near(lat, lon, limit)
        if not len(stops) or not (walks := self._on_streets) or not walks.covers_ends(1):
            return stops, metres
        is_dry = ~walks.covered[stops] | walks.are_dry(np.tile((lat, lon), (len(stops), 1)), self._points[stops])
        return stops[is_dry], metres[is_dry]

    def nearest(self, lat: float, lon: float, limit: float) -> tuple[int, float] | None:
        """The stop with the shortest walk from a point, and its metres."""
        look = _FIRST_LOOK
        while not len((near := self.near(lat, lon, min(look, limit))).stops):
            if look >= min(limit, _FURTHEST):
                return None
            look *= 3
        best = near.metres.argmin()
        return int(near.stops[best]), float(near.metres[best])

    def pairs(self, limit: float, progress: Progress | None = None) -> tuple[Ints, Ints, Floats, Flags]:
        """Origin, destination, metres and straightness of all walks between two stops, by origin and destination."""
        progress = progress or Progress()
        progress.check()
        # No walk is shorter than the straight line, so this also refuses a limit that gives too many along streets.
        origin, destination, metres = self._to_all.pairs(limit)
        straight = ~(self.joined[origin] & self.joined[destination])
        if walks := self._on_streets:
            mapped = np.flatnonzero(straight & walks.covered[origin] & walks.covered[destination])
            straight[mapped] = walks.are_dry(self._points[origin[mapped]], self._points[destination[mapped]])
        found = [(origin[straight], destination[straight], metres[straight])]
        if self._on_streets:
            found += self._on_streets.pairs(limit, progress)
        origin, destination, metres = map(np.concatenate, zip(*found, strict=True))
        order = np.argsort(origin.astype(np.int64) * len(self.joined) + destination)
        return origin[order], destination[order], metres[order], order < straight.sum()

    def between(self, a: LatLon, b: LatLon, limit: float = math.inf) -> tuple[float, bool] | None:
        """The metres from one point to another, and whether they are a straight line. None if over the limit."""
        if not _roughly_within(a, b, limit):
            return None
        if self._on_streets and self._on_streets.join_ends(a, b):
            length, how = self._on_streets.walk_between_ends(limit)
            return None if how == NO_WALK else (length / MILLIMETRES, False)
        metres = float(haversine(*a, *b))
        return (metres, True) if metres <= limit and self._is_dry(a, b) else None

    def path(self, a: LatLon, b: LatLon) -> Floats | None:
        """Rows of (lat, lon) from `a` to `b`: the walk that `between` measures. None if no streets connect them."""
        if self._on_streets and self._on_streets.join_ends(a, b):
            if (track := self._on_streets.track_between_ends()) is None:
                return None
            points = np.column_stack((track["lat"], track["lon"]))
            return np.vstack((a, points[1:-1][track["metres"][1:-1] > 0], b))
        return np.array([a, b], np.float64) if self._is_dry(a, b) else None

    def directions(self, a: LatLon, b: LatLon) -> Directions:
        """For the same walk. A straight line has none."""
        walks = self._on_streets
        track = walks.track_between_ends() if walks and walks.join_ends(a, b) else None
        return (
            directions_along(track, self._streets.way_labels) if self._streets and track is not None else Directions()
        )

    def _is_dry(self, a: LatLon, b: LatLon) -> bool:
        """After `join_ends` for the same points."""
        walks = self._on_streets
        return walks is None or not walks.covers_ends(2) or bool(walks.are_dry(np.array([a]), np.array([b]))[0])

    def spread(
        self,
        lat: ArrayLike,
        lon: ArrayLike,
        head_start_seconds: ArrayLike,
        limit_metres: ArrayLike,
        speed: float,
        within_seconds: float,
    ) -> Spread:
        """The streets reached by `within_seconds`, from sources that each set out so many seconds after time 0."""
        lat, lon, seconds, limit = np.broadcast_arrays(
            *map(np.atleast_1d, (lat, lon, head_start_seconds, limit_metres))
        )
        if self._on_streets is None:
            return Spread.nowhere(len(lat))
        walks = self._on_streets
        starts = _millimetres(seconds * speed)
        ends = np.minimum(starts + _millimetres(limit), _millimetres(within_seconds * speed))
        return spread_from(walks.graph, walks.barred | BACKWARD_ONLY, walks.joints_of(lat, lon), starts, ends, speed)


class _StreetWalks:
    """The walks whose ends both join the graph. `join_ends` sets the ends for the calling thread's next question."""

    def __init__(self, graph: StreetGraph, lat: Floats, lon: Floats, step_free: bool) -> None:
        #: The flags of the edges that this rider does not walk, and of those that no end joins.
        self.graph, self.barred = graph, STEPPED if step_free else 0
        self._not_joined = FORWARD_ONLY | BACKWARD_ONLY | (STEPPED | STEP_FREE_ISLAND if step_free else ISLAND)
        placed = np.isfinite(lat + lon)
        self._stop_keys = np.sort(point_keys(lat[placed], lon[placed]))
        self._stops = JoinedStops.of(graph, self.barred, self.joints_of(lat, lon))
        self.joined: Flags = self._stops.joints["edge"] >= 0
        self.covered: Flags = self._stops.joints["is_covered"] > 0
        self._scratch = PerThread(lambda: WalkScratch.of(graph, len(lat)))
        self._join, self._find_stops = with_fixed_types(join), with_fixed_types(find_stops)
        self._find_walk, self._trace = with_fixed_types(find_walk), with_fixed_types(trace)

    def joints_of(self, lat: Floats, lon: Floats) -> Records:
        return joints_of(self.graph, self._not_joined, self._stop_keys, lat, lon)

    def join_ends(self, *points: LatLon) -> bool:
        ends = self._scratch.mine().ends[: len(points)]
        ends["lat"], ends["lon"] = zip(*points, strict=True)
        self._join(self.graph, self._not_joined, self._stop_keys, ends, LONGEST_STUB)
        return -1 not in ends["edge"].tolist()

    def covers_ends(self, count: int) -> bool:
        return bool(self._scratch.mine().ends["is_covered"][:count].all())

    def are_dry(self, starts: Floats, ends: Floats) -> Flags:
        is_dry = np.ones(len(starts), bool)
        if len(starts):
            mark_dry(self.graph, np.hstack((starts, ends), dtype=np.float64), is_dry)
        return is_dry

    def stops_near_start(self, limit: float, backward: bool) -> tuple[Ints, Floats]:
        return self._stops_near(self._scratch.mine().ends, 0, limit, backward)

    def walk_between_ends(self, limit: float) -> tuple[int, int]:
        return self._find_walk(self.graph, self.barred | BACKWARD_ONLY, self._scratch.mine(), _longest(limit))

    def track_between_ends(self) -> Records | None:
        """TRACK_POINTs, which hold until this thread's next question."""
        how, scratch = self.walk_between_ends(math.inf)[1], self._scratch.mine()
        return None if how == NO_WALK else scratch.track[: self._trace(self.graph, scratch, how)][::-1]

    def pairs(self, limit: float, progress: Progress) -> list[tuple[Ints, Ints, Floats]]:
        found, origins = [], np.flatnonzero(self.joined).tolist()
        for done, origin in enumerate(origins):
            if done % 256 == 0:
                progress.report(Stage.FINDING_WALKS(), done / len(origins))
            stops, metres = self._stops_near(self._stops.joints, origin, limit, backward=False)
            others = stops != origin
            found.append((np.full(others.sum(), origin, np.int32), stops[others], metres[others]))
        return found

    def _stops_near(self, starts: Records, row: int, limit: float, backward: bool) -> tuple[Ints, Floats]:
        scratch, barred = self._scratch.mine(), self.barred | (FORWARD_ONLY if backward else BACKWARD_ONLY)
        count = self._find_stops(self.graph, barred, self._stops, scratch, starts, row, _longest(limit))
        stops = np.sort(scratch.found[:count])
        return stops, scratch.stop_lengths[stops] / MILLIMETRES


def _longest(limit: float) -> int:
    """The most millimetres that are within a limit."""
    return math.floor(min(limit, _FURTHEST) * MILLIMETRES + 1e-6)


def _millimetres(metres: ArrayLike) -> Longs:
    return np.asarray(np.rint(np.minimum(metres, _FURTHEST) * MILLIMETRES), np.int64)


def _roughly_within(a: LatLon, b: LatLon, limit: float) -> bool:
    """False only if the straight line is surely over the limit, or a point is NaN. It is much quicker than numpy."""
    narrowing = math.cos(math.radians(max(abs(a[0]), abs(b[0]))))
    east = math.degrees(2 * math.sin(math.radians(a[1] - b[1]) / 2)) * narrowing
    return math.hypot(a[0] - b[0], east) * METRES_PER_DEGREE <= limit * 1.01 + 1
