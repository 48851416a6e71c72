"""Reading and repairing GTFS feeds, and lists of edges."""

from .calendar import Calendar
from .model import Region
from .region import read_region
from .source import fingerprint

__all__ = ["Calendar", "Region", "fingerprint", "read_region"]
