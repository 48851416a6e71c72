"""Makes the table of names from a clipping."""

from collections.abc import Callable

from ...arraycache import Arrays
from ..osm.clipping import Clipping
from .addresses import addresses
from .landmarks import districts_and_landmarks
from .model import pack_names
from .streets import named_streets


def build_names(clipping: Clipping, check: Callable[[], None]) -> Arrays:
    """The table, packed. `check` is called between the kinds, and may raise to stop the work."""
    rows, street_points = named_streets(clipping)
    for find in (districts_and_landmarks, addresses):
        check()
        rows += find(clipping)
    return pack_names(rows, street_points)
