"""Whether a straight line crosses water. It is told by counting the shores that the line crosses."""

import numpy as np
import shapely

from ...arrays import Flags, Floats, Longs
from ...kernel import Records, kernel, records, subroutine
from ..basemap.model import Basemap
from ..vicinity import METRES_PER_DEGREE, Vicinity, cell_keys
from .graph import PIECE_CELLS_PER_DEGREE, PIECE_METRES, SIDE, StreetGraph, cell_of, first_at_least

#: A line that crosses this many shores goes into the water and out again.
BOTH_SHORES = 2
#: Water with a shorter shore than this, in metres, is a pond or a fountain that one simply walks round.
_POND = 200
_PIECE = PIECE_METRES / METRES_PER_DEGREE


def find_shores(basemap: Basemap, vicinity: Vicinity) -> tuple[Longs, Records]:
    """The cells and the pieces of all shores. The centre line of a river or a canal stands for both of its banks."""
    water, waterways = basemap.water, basemap.waterways
    areas = np.append(basemap.sea.shapes, water.shapes[~water.tunnel])
    rings = shapely.get_rings(areas[shapely.length(areas) * METRES_PER_DEGREE > _POND])
    is_wide = np.isin(waterways.classes, ("river", "canal")) & ~waterways.tunnel & ~waterways.bridge
    lines = np.concatenate((rings, *[waterways.shapes[is_wide]] * BOTH_SHORES))
    lines = lines[shapely.length(lines) > 0]  # a way may have one node twice and no other
    points, line = shapely.get_coordinates(shapely.segmentize(lines, _PIECE), return_index=True)
    starts, ends = points[:-1][line[:-1] == line[1:]], points[1:][line[:-1] == line[1:]]
    shores = records(SIDE, lat=starts[:, 1], lon=starts[:, 0], to_lat=ends[:, 1], to_lon=ends[:, 0])
    lon, lat = (starts + ends).T / 2
    cells, kept = cell_keys(lat, lon, PIECE_CELLS_PER_DEGREE), np.flatnonzero(vicinity.holds(lat, lon))
    kept = kept[np.argsort(cells[kept], kind="stable")]
    return cells[kept], shores[kept]


@subroutine
def shores_crossed(graph: StreetGraph, lat: float, lon: float, to_lat: float, to_lon: float) -> int:
    """By the straight line between two points."""
    south, north = min(lat, to_lat) - _PIECE, max(lat, to_lat) + _PIECE
    south_west = cell_of(south, min(lon, to_lon) - _PIECE, PIECE_CELLS_PER_DEGREE)
    cells = cell_of(south, max(lon, to_lon) + _PIECE, PIECE_CELLS_PER_DEGREE) - south_west
    east, up, count = to_lon - lon, to_lat - lat, 0
    for west in range(south_west, cell_of(north, 180.0, PIECE_CELLS_PER_DEGREE) + 1, 361 * PIECE_CELLS_PER_DEGREE):
        for piece in range(first_at_least(graph.shore_cell, west), len(graph.shore_cell)):
            if graph.shore_cell[piece] > west + cells:
                break
            shore = graph.shores[piece]
            x, y, to_x, to_y = shore.lon - lon, shore.lat - lat, shore.to_lon - lon, shore.to_lat - lat
            if (east * y > up * x) != (east * to_y > up * to_x):  # the piece's ends are on either side of the line
                count += (x * to_y > y * to_x) != ((x - east) * (to_y - up) > (y - up) * (to_x - east))
    return count


@kernel
def mark_dry(graph: StreetGraph, lines: Floats, is_dry: Flags) -> None:
    """For each row of (lat, lon, lat, lon), whether it does not cross from one shore to another."""
    for row in range(len(lines)):
        is_dry[row] = shores_crossed(graph, lines[row, 0], lines[row, 1], lines[row, 2], lines[row, 3]) < BOTH_SHORES
