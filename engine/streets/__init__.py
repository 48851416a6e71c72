"""OpenStreetMap extracts: walking on their streets, their names, and their map. Nothing here knows of GTFS."""

from .basemap.building import OFFSHORE
from .basemap.model import CREDIT, Basemap, MapFeatures
from .names.model import ADDRESS, DISTRICT, LANDMARK, STREET, NameRow, Names
from .osm.clipping import Geometries
from .reading import Streets, read_streets
from .walking.directions import Directions, WalkStep, entering, leaving
from .walking.spreading import Spread
from .walking.walker import Near, Walker

__all__ = [
    "ADDRESS",
    "CREDIT",
    "DISTRICT",
    "LANDMARK",
    "OFFSHORE",
    "STREET",
    "Basemap",
    "Directions",
    "Geometries",
    "MapFeatures",
    "NameRow",
    "Names",
    "Near",
    "Spread",
    "Streets",
    "WalkStep",
    "Walker",
    "entering",
    "leaving",
    "read_streets",
]
