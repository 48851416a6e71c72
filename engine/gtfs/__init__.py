"""Reading and repairing GTFS feeds, and lists of edges."""

from .cache import open_region
from .calendar import Calendar
from .contents import fingerprint
from .model import Region
from .region import read_region

__all__ = ["Calendar", "Region", "fingerprint", "open_region", "read_region"]
