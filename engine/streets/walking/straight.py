"""Walks as great-circle straight lines, for where there are no streets."""

import math

import numpy as np

from ...arrays import Floats, Ints, Longs, ranges
from ...errors import LimitError
from ...geo import haversine
from ..vicinity import METRES_PER_DEGREE
from .graph import in_space

_MOST_CANDIDATES = 60_000_000


class StraightLines:
    """Straight lines to some of the stops."""

    def __init__(self, lat: Floats, lon: Floats, stops: Longs) -> None:
        self._stops = stops[np.argsort(lat[stops])].astype(np.int32)
        self._lat, self._lon = lat[self._stops], lon[self._stops]

    def near(self, lat: float, lon: float, limit: float) -> tuple[Ints, Floats]:
        """The stops within `limit` of a point, in no order, and their metres."""
        high = limit / METRES_PER_DEGREE + 1e-9
        rows = np.arange(self._lat.searchsorted(lat - high), self._lat.searchsorted(lat + high))
        if len(rows) and abs(lat) + high < 89:
            wide = high / math.cos(math.radians(abs(lat) + high))
            if abs(lon) + wide < 180:
                rows = rows[abs(self._lon[rows] - lon) <= wide]
        if not len(rows):
            return self._stops[:0], self._lat[:0]
        metres = haversine(lat, lon, self._lat[rows], self._lon[rows])
        return self._stops[rows[metres <= limit]], metres[metres <= limit]

    def pairs(self, limit: float) -> tuple[Ints, Ints, Floats]:
        """Origin, destination and metres of the distinct stops at most `limit` apart, through a grid of cubes."""
        lat, lon, strides = self._lat, self._lon, np.array([1 << 42, 1 << 21, 1])
        points = in_space(lat, lon)
        cells = np.floor(points / (limit + 10)).astype(np.int64) @ strides
        rows = np.argsort(cells)
        cells, axes = cells[rows], points[rows].T.copy()
        found, candidates = [], 0
        for step in ((0, 0, 0), (0, 1, 0), (1, -1, 0), (1, 0, 0), (1, 1, 0)):  # so that each pair comes up once
            middle = cells + np.array(step) @ strides
            starts = np.searchsorted(cells, middle - 1) if any(step) else np.arange(1, len(cells) + 1)
            counts = np.searchsorted(cells, middle + 1, "right") - starts
            candidates += 2 * int(counts.sum())
            if candidates > _MOST_CANDIDATES:
                raise LimitError(f"Walks of up to {limit:g} m join too many pairs of stops. Choose a shorter walk.")
            others = ranges(starts, counts)
            near = sum((axis.repeat(counts) - axis[others]) ** 2 for axis in axes) <= (limit + 10) ** 2
            one, other = rows.repeat(counts)[near], rows[others[near]]
            metres = haversine(lat[one], lon[one], lat[other], lon[other])
            close = metres <= limit
            found.append((self._stops[one[close]], self._stops[other[close]], metres[close]))
        origin, destination, metres = map(np.concatenate, zip(*found, strict=True))
        return np.append(origin, destination), np.append(destination, origin), np.tile(metres, 2)
