"""Finding a city in public catalogues, and keeping its timetables and streets on this computer."""

from .by_address import download_feed
from .catalogue import Catalogue, open_catalogue
from .extracts import COVERING, Extract, open_extracts
from .getting import KeyNeeded, Refresh, get_feed, get_streets, start_upcoming
from .keys import KeyRing
from .listing import Box, Endpoint, Listing
from .store import City, CityStore, StoredFeed

__all__ = [
    "COVERING",
    "Box",
    "Catalogue",
    "City",
    "CityStore",
    "Endpoint",
    "Extract",
    "KeyNeeded",
    "KeyRing",
    "Listing",
    "Refresh",
    "StoredFeed",
    "download_feed",
    "get_feed",
    "get_streets",
    "open_catalogue",
    "open_extracts",
    "start_upcoming",
]
