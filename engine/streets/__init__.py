"""OpenStreetMap extracts: walking on their streets, their names, and their map. Nothing here knows of GTFS."""

from .reading import Streets, read_streets
from .walking.spreading import Spread
from .walking.walker import Near, Walker

__all__ = ["Near", "Spread", "Streets", "Walker", "read_streets"]
