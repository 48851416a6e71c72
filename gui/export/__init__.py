"""A journey as text, a calendar event, GPX or GeoJSON. No widgets, so any thread may call it."""

from .calendar import as_ics
from .files import save_png, save_text
from .geo import as_geojson, as_gpx
from .text import as_text

__all__ = ["as_geojson", "as_gpx", "as_ics", "as_text", "save_png", "save_text"]
