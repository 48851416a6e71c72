"""Reading and repairing GTFS feeds, and lists of edges."""

from .cache import open_region
from .calendar import Calendar
from .model import Region
from .region import read_region
from .source import fingerprint

__all__ = ["Calendar", "Region", "fingerprint", "open_region", "read_region"]
