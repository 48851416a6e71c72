"""The lines that vehicles follow on the map."""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ..arrays import Floats
from ..geo import EARTH_RADIUS
from ..gtfs.model import Region, Route
from ..streets import Streets

#: A shape that passes further than this from a stop, in metres, is not followed to that stop.
_TOO_FAR = 500.0
_SAME_POINT, _AT_A_STOP = 1e-7, 1e-4  # degrees


def _in_metres(points: Floats, origin: Floats) -> Floats:
    offset = (points - origin + 180) % 360 - 180
    scale = math.radians(EARTH_RADIUS) * np.array([1.0, math.cos(math.radians(origin[0]))])
    return np.asarray(offset * scale, np.float64)


def _locate(stops: Floats, shape: Floats) -> Floats:
    """Where a shape passes each of a trip's stops: a segment's number plus the share of it, or NaN if too far.

    The stops are matched together and in order, with the least total distance, so that a loop or a street that
    is run twice is cut at the right pass.
    """
    points = _in_metres(shape, shape[0])
    start, step = points[:-1], np.diff(points, axis=0)
    length = np.maximum(np.hypot(step[:, 0], step[:, 1]), 1e-9)
    segments = np.arange(len(start))
    total, share = np.zeros(len(start)), np.zeros(len(start))
    steps = []
    for stop in _in_metres(stops, shape[0]):
        previous, share = share, np.clip(((stop - start) * step).sum(axis=1) / length**2, 0, 1)
        gap = np.hypot(*(start + share[:, None] * step - stop).T)
        # Come from the best earlier segment, or stay on this one and pay for any going back.
        least = np.minimum.accumulate(total)
        least_at = np.maximum.accumulate(np.where(total == least, segments, 0))
        earlier = np.concatenate(([np.inf], least[:-1]))
        staying = total + np.maximum(previous - share, 0) * length
        steps.append((share, gap > _TOO_FAR, np.where(staying <= earlier, segments, np.roll(least_at, 1))))
        total = np.minimum(staying, earlier) + np.minimum(gap, 2 * _TOO_FAR)
    along = np.empty(len(stops))
    segment = int(total.argmin())
    for position, (share, too_far, came_from) in reversed(list(enumerate(steps))):
        along[position] = np.nan if too_far[segment] else segment + share[segment]
        segment = came_from[segment]
    return along


def _only_joins(shape: Floats, stops: Floats) -> bool:
    """Whether a shape has no point but the stops, as some publishers' software writes."""
    return len(shape) <= len(stops) and bool(
        (np.abs(shape[:, None] - stops).max(axis=2) < _AT_A_STOP).any(axis=1).all()
    )


def _cut(shape: Floats, start: float, end: float) -> Floats:
    marks = np.concatenate(([start], np.arange(math.floor(start) + 1, math.ceil(end)), [max(start, end)]))
    return np.column_stack([np.interp(marks, np.arange(len(shape)), column) for column in shape.T])


class Shapes:
    """Rides and lines as rows of (lat, lon). Without a usable shape they run straight from stop to stop."""

    def __init__(self, region: Region) -> None:
        self._region = region
        self._along = lru_cache(maxsize=4096)(self._match)

    def of_calls(self, calls: range, streets: Streets | None = None) -> Floats:
        """The path of a ride over these rows of `Region.calls`, which belong to one trip.

        If its shape is missing or only joins the stops, it follows the roads or rails of the `streets`.
        """
        if not calls:
            return np.empty((0, 2))
        trip = int(np.searchsorted(self._region.trips.first_call, calls.start, side="right")) - 1
        first = int(self._region.trips.first_call[trip])
        ridden = slice(calls.start - first, calls.stop - first)
        pattern = self._pattern(trip)
        stops = self._positions(pattern[ridden])
        placed = ~np.isnan(stops[:, 0])
        number = int(self._region.trips.shape[trip])
        shape = self._region.shape(number) if number >= 0 else np.empty((0, 2))
        stops, mode = stops[placed], self._region.routes[self._region.trips.route[trip]].mode
        if len(stops) < 2 or (len(shape) < 2 and streets is None):
            return np.asarray(stops)
        pieces = [stops[:1]]
        if streets is not None and (len(shape) < 2 or _only_joins(shape, self._positions(pattern))):
            for one, other in pairwise(map(tuple, stops.tolist())):
                course = streets.vehicles.course(mode, one, other)
                pieces.append(np.array([one, other]) if course is None else course)
        else:
            for hop, (start, end) in enumerate(pairwise(self._along(number, pattern)[ridden][placed])):
                pieces.append(stops[hop : hop + 2] if np.isnan(start + end) else _cut(shape, start, end))
        path = np.concatenate([*pieces, stops[-1:]])
        return np.asarray(path[np.abs(np.diff(path, axis=0, prepend=np.inf)).max(axis=1) > _SAME_POINT])

    def lines(self) -> list[tuple[Route, Floats]]:
        """Each distinct line that a route runs."""
        region = self._region
        shapes = {number: region.shape(number) for number in set(region.trips.shape.tolist()) if number >= 0}
        numbers = region.trips.shape.tolist()
        courses = [n if len(shapes.get(n, ())) > 1 else self._pattern(trip) for trip, n in enumerate(numbers)]
        lines = []
        for route, course in dict.fromkeys(zip(region.trips.route.tolist(), courses, strict=True)):
            points = shapes[course] if isinstance(course, int) else self._positions(course)
            points = points[~np.isnan(points[:, 0])]
            if len(points) > 1:
                lines.append((region.routes[route], points))
        return lines

    def _pattern(self, trip: int) -> tuple[int, ...]:
        first_call = self._region.trips.first_call
        return tuple(self._region.calls.stop[first_call[trip] : first_call[trip + 1]].tolist())

    def _positions(self, stops: tuple[int, ...]) -> Floats:
        return np.column_stack((self._region.lat[list(stops)], self._region.lon[list(stops)]))

    def _match(self, number: int, pattern: tuple[int, ...]) -> Floats:
        stops = self._positions(pattern)
        placed = ~np.isnan(stops[:, 0])
        along = np.full(len(stops), np.nan)
        along[placed] = _locate(stops[placed], self._region.shape(number))
        return along
