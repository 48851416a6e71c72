"""The places that the pickers offer before anything is typed."""

from PySide6.QtCore import QObject, Signal

from farewise.engine import Place

from .feeds import Feeds
from .preferences import Preferences, set_key
from .trip import find_saved

_RECENT_PLACES = 6


class Shortlist(QObject):
    """Favourites, which show in any set of feeds that has their stop, and each set's recent places."""

    changed = Signal()

    def __init__(self, parent: QObject, preferences: Preferences, feeds: Feeds) -> None:
        super().__init__(parent)
        self._preferences, self._feeds = preferences, feeds

    def favourites(self) -> list[Place]:
        """Those in the open feeds, by name."""
        planner = self._feeds.planner
        prefixes = tuple(f"{feed.name}:" for feed in planner.region.feeds) if planner else ()
        keys = self._preferences.favourites.get("places", default=dict[str, object]())
        return sorted(self._find([key for key in keys if key.startswith(prefixes)]), key=lambda place: place.name)

    def is_favourite(self, place: Place) -> bool:
        """Whether it has a star."""
        return bool(self._preferences.favourites.get("places", place.key, default=""))

    def toggle_favourite(self, place: Place) -> None:
        """Add or remove the star, and save at once."""
        self._preferences.favourites.put("places", place.key, value=None if self.is_favourite(place) else place.name)
        self._preferences.save_soon(0)
        self.changed.emit()

    def recent(self) -> list[Place]:
        """The latest first."""
        return self._find(self._recent_keys())

    def note_use(self, place: Place) -> None:
        """Put a place at the head of the recent ones."""
        keys = [place.key, *(key for key in self._recent_keys() if key != place.key)][:_RECENT_PLACES]
        self._preferences.put("feed_sets", set_key(self._feeds.paths), "recent_places", value=keys)

    def _recent_keys(self) -> list[str]:
        saved = "feed_sets", set_key(self._feeds.paths), "recent_places"
        keys = self._preferences.settings.get(*saved, default=list[object]())
        return [key for key in keys if isinstance(key, str)]

    def _find(self, keys: list[str]) -> list[Place]:
        planner = self._feeds.planner
        return [place for key in keys if planner and (place := find_saved(planner, key))]
