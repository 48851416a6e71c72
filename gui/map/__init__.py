"""The map. `prepare_*` and `read_backdrop` belong on a worker thread, and `MapView` shows what they return."""

from .backdrop import Backdrop, read_backdrop
from .drawings import JourneyDrawing, NetworkDrawing, prepare_journeys, prepare_network
from .overlay import Overlay, OverlayPath, OverlayPoint
from .reach import ReachDrawing, prepare_reach
from .tiles import OSM_CREDIT, OSM_TILES, check_tile_url
from .view import MapView

__all__ = [
    "OSM_CREDIT",
    "OSM_TILES",
    "Backdrop",
    "JourneyDrawing",
    "MapView",
    "NetworkDrawing",
    "Overlay",
    "OverlayPath",
    "OverlayPoint",
    "ReachDrawing",
    "check_tile_url",
    "prepare_journeys",
    "prepare_network",
    "prepare_reach",
    "read_backdrop",
]
