"""Makes the table of names from a clipping."""

from collections.abc import Callable

from ...arraycache import Arrays
from ..osm.clipping import Clipping
from ..walking.building import Frontage
from .addresses import addresses
from .entrances import Entrances
from .landmarks import districts_and_landmarks
from .model import pack_names
from .streets import named_streets


def build_names(clipping: Clipping, check: Callable[[], None]) -> tuple[Arrays, list[Frontage]]:
    """The table, packed, and its places that are reached from their own street since they are not at an entrance.

    `check` is called between the kinds, and may raise to stop the work.
    """
    (rows, street_points), entrances = named_streets(clipping), Entrances(clipping)
    for find in (districts_and_landmarks, addresses):
        check()
        rows += find(clipping, entrances)
    is_entrance = entrances.rank[:-1] > 0
    entered = set(zip(clipping.lat[is_entrance].tolist(), clipping.lon[is_entrance].tolist(), strict=True))
    frontages = [
        Frontage(row.lat, row.lon, row.street) for row in rows if row.street and (row.lat, row.lon) not in entered
    ]
    return pack_names(rows, street_points), frontages
