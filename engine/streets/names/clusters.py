"""Tells which namesakes are one thing: the ways of a street, or a shop that is both a node and a building."""

from collections.abc import Hashable, Iterable

import numpy as np

from ...arrays import Floats, Longs
from ..vicinity import cell_keys, positions_in
from ..walking.graph import components
from .model import NameRow

_ROW_CELLS_PER_DEGREE = 1000


def numbered(labels: Iterable[Hashable]) -> Longs:
    """The same number for the same label."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels], np.int64)


def clusters(label: Longs, lat: Floats, lon: Floats, per_degree: int) -> Longs:
    """Number the points so that those with one label, in cells that touch, have one number. They run from 0 up."""
    row = 361 * per_degree
    cells, cell = np.unique(label * (182 * per_degree * row) + cell_keys(lat, lon, per_degree), return_inverse=True)
    neighbour = np.concatenate([positions_in(cells, cells + step) for step in (1, row - 1, row, row + 1)])
    own = np.tile(np.arange(len(cells)), 4)
    roots = components(own[neighbour >= 0], neighbour[neighbour >= 0], len(cells))
    return np.asarray(np.unique(roots, return_inverse=True)[1][cell])


def least_of_each(cluster: Longs, cost: Floats) -> Longs:
    """For each cluster in turn, its member with the least cost. Of equals it is the first."""
    order = np.lexsort((cost, cluster))
    return order[np.diff(cluster[order], prepend=-1) > 0]


def without_repeats(rows: list[NameRow]) -> list[NameRow]:
    """Of rows with one name and category within 100 to 200 m of each other, only the most important."""
    lat, lon, importance = np.array([(row.lat, row.lon, row.importance) for row in rows]).reshape(-1, 3).T
    cluster = clusters(numbered((row.name, row.category) for row in rows), lat, lon, _ROW_CELLS_PER_DEGREE)
    return [rows[number] for number in least_of_each(cluster, -importance).tolist()]
