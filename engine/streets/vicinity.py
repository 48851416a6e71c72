"""The *vicinity* of the stops: the part of the world that is kept of an extract. It is a set of cells of a grid."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from ..arrays import Flags, Floats, Longs
from ..geo import EARTH_RADIUS

METRES_PER_DEGREE = EARTH_RADIUS * np.pi / 180
#: A cell is about a kilometre high.
CELLS_PER_DEGREE = 100
#: At least this many metres are kept round each stop.
MARGIN = 3000
#: Gaps up to twice this many cells wide are filled, and so are holes of up to this many cells.
_GAP, _HOLE = 2, 400


class Bounds(NamedTuple):
    """A box, in degrees."""

    west: float
    south: float
    east: float
    north: float

    def widened(self, metres: float) -> "Bounds":
        """The box with a margin all round."""
        high = metres / METRES_PER_DEGREE
        wide = high / float(narrowing((self.south + self.north) / 2))
        return Bounds(self.west - wide, self.south - high, self.east + wide, self.north + high)

    def holds(self, lat: Floats, lon: Floats) -> Flags:
        """Which of the points are inside."""
        return (lat >= self.south) & (lat <= self.north) & (lon >= self.west) & (lon <= self.east)


WORLD = Bounds(-180.0, -90.0, 180.0, 90.0)


def narrowing(lat: Any) -> Any:
    """The length of a degree of longitude, in degrees of latitude. It is kept from vanishing at the poles."""
    return np.maximum(np.cos(np.radians(lat)), 0.02)


def cell_keys(lat: Floats, lon: Floats, per_degree: int) -> Longs:
    """The cell of each point. Keys run from west to east, and then row by row to the north."""
    row, column = (np.floor(degrees * per_degree).astype(np.int64) for degrees in (lat + 90, lon + 180))
    return row * (361 * per_degree) + column


def distinct(numbers: Longs) -> Longs:
    """Numbers that are not negative, sorted and each once. It is several times as quick as `np.unique`."""
    numbers = np.sort(numbers)
    return numbers[np.diff(numbers, prepend=-1) > 0]


def positions_in(known: Longs, wanted: Longs) -> Longs:
    """Where each wanted number is among the sorted known ones, or -1."""
    if not len(known):
        return np.full(len(wanted), -1)
    positions = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
    return np.where(known[positions] == wanted, positions, -1)


class Vicinity:
    """The cells round those that have a stop, and the gaps between them: a park or a bay leaves no hole in a town."""

    def __init__(self, stop_cells: Longs) -> None:
        # Cells that are close in one row share one box, which makes the union quick.
        runs = np.split(stop_cells, np.flatnonzero(np.diff(stop_cells) > _GAP) + 1)
        (row, _), (first, last) = np.divmod([[run[end] for run in runs] for end in (0, -1)], 361 * CELLS_PER_DEGREE)
        reach = MARGIN / METRES_PER_DEGREE * CELLS_PER_DEGREE
        high, wide = np.ceil(reach), np.ceil(reach / narrowing(row / CELLS_PER_DEGREE - 90))
        shape = shapely.union_all(shapely.box(first - wide, row - high, last + 1 + wide, row + 1 + high))
        shape = shape.buffer(_GAP + 0.25, join_style="mitre").buffer(-_GAP - 0.25, join_style="mitre")
        parts = [
            shapely.Polygon(part.exterior, [hole for hole in part.interiors if shapely.Polygon(hole).area > _HOLE])
            for part in shapely.get_parts(shape)
        ]
        #: The keys of the cells, sorted.
        self.cells: Longs = np.unique(np.concatenate([_cells_in(part) for part in parts]))
        #: The same ground as a shape, in degrees.
        self.outline = shapely.transform(shapely.union_all(parts), lambda rows: rows / CELLS_PER_DEGREE - (180, 90))
        self.bounds = Bounds(*self.outline.bounds)

    def holds(self, lat: Floats, lon: Floats) -> Flags:
        """Which of the points are inside."""
        inside = self.bounds.holds(lat, lon)
        inside[inside] = positions_in(self.cells, cell_keys(lat[inside], lon[inside], CELLS_PER_DEGREE)) >= 0
        return inside


def _cells_in(shape: shapely.Polygon) -> Longs:
    west, south, east, north = map(round, shape.bounds)
    row, column = np.mgrid[south:north, west:east]
    inside = shapely.contains_xy(shape, column + 0.5, row + 0.5)
    return np.asarray(row[inside] * (361 * CELLS_PER_DEGREE) + column[inside], np.int64)
