"""The user's cities: finding, downloading, opening, updating and removing them."""

import datetime
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from farewise.engine import FeedError, InputError, Progress
from farewise.engine.cities import (
    Box,
    Catalogue,
    City,
    CityStore,
    Extract,
    KeyNeeded,
    Listing,
    Refresh,
    get_feed,
    get_streets,
    open_catalogue,
    open_extracts,
    start_upcoming,
)
from farewise.engine.download import Address, size_of

from ..start.arguments import Arguments
from ..words import format
from ..workers import Fault, Workers
from .feeds import Feeds
from .messages import BannerMessage, Messages
from .preferences import Paths, Preferences, set_key

#: So many days before a timetable's last, the new one is offered.
NOTICE_DAYS = 14

_WELCOME = "This is a made-up region to try things in. Find your own city, and plan there in a minute."


class CityOrder(NamedTuple):
    """What one confirmation downloads."""

    name: str
    listings: Sequence[Listing]
    extract: Extract | None
    is_live: bool


class Cities(QObject):
    """Nothing here connects but at the user's wish."""

    changed = Signal()  # `current`, or what the store holds
    finder_wanted = Signal()
    keys_wanted = Signal(object, object)  # endpoints, and what to call once their keys are given

    def __init__(
        self, parent: QObject, workers: Workers, messages: Messages, preferences: Preferences, feeds: Feeds
    ) -> None:
        super().__init__(parent)
        self._messages, self._preferences, self._feeds = messages, preferences, feeds
        self.store = CityStore()
        self.current: City | None = None
        self.catalogue: Catalogue | None = None
        self.downloading, self.looking = workers.lane("downloads"), workers.lane("catalogue")
        self._storing = workers.lane("cities")
        feeds.opened.connect(self._identify)

    def welcome(self) -> None:
        """Offer the finder, at each launch until the offer is dismissed or other feeds are opened."""
        if not (self._preferences.read_only or self._preferences.settings.get("welcomed", default=False)):
            self._messages.post("welcome", BannerMessage(_WELCOME, "info", "Find my city…", self.finder_wanted.emit))
            self._messages.changed.connect(self._note_welcome)

    def load_catalogue(self, done: Callable[[Catalogue], object], failed: Callable[[Fault], object]) -> None:
        """From the cache, or else from its server."""

        def keep(catalogue: Catalogue) -> None:
            self.catalogue = catalogue
            done(catalogue)

        self.looking.submit("Opening the catalogue", _searchable_catalogue, keep, failed=failed)

    def find_extracts(
        self,
        listings: Sequence[Listing],
        centre: Box | None,
        done: Callable[[list[Extract]], object],
        failed: Callable[[Fault], object],
    ) -> None:
        """Those that cover these feeds, or a part of them."""
        boxes = [box for listing in listings if (box := listing.box or centre)]
        self.looking.submit(
            "Looking for streets", lambda progress: open_extracts(progress).offers(boxes, centre), done, failed=failed
        )

    def measure(
        self, extract: Extract, done: Callable[[int | None], object], failed: Callable[[Fault], object]
    ) -> None:
        """Ask an extract's server for its size."""
        work = lambda progress: size_of(Address.of(extract.url), progress)  # noqa: E731
        self.looking.submit("Asking the size of the streets", work, done, failed=failed)

    def download(self, order: CityOrder, done: Callable[[], object], failed: Callable[[Fault], object]) -> None:
        """Download a city and open it. What arrived before a failure is kept, and is not downloaded again."""
        before = self.store.city(order.name)

        def ended(result: tuple[City, str]) -> None:
            city, warning = result
            done()
            self._messages.post("city", BannerMessage(warning, "warning"))
            self.open(city, like=before.paths if before else (), with_its_streets=order.extract is not None)

        self.downloading.submit(f"Downloading {order.name}", partial(self._fetch, order), ended, failed=failed)

    def open(self, city: City, like: Paths = (), with_its_streets: bool = False) -> None:
        """Streets that the user has since chosen for its feeds go before its own."""
        self._preferences.put("feed_sets", set_key(city.paths), "city", value=city.name)
        uses_own = city.streets and (with_its_streets or not self._preferences.of_set(city.paths, "rules"))
        self._feeds.open(city.paths, Arguments(streets=(str(city.streets),) if uses_own else ()), like)

    def update(self, city: City) -> None:
        """Ask whether its timetables have changed, and use the new ones."""
        self._messages.dismiss("expiry", "city")
        title = f"Updating {city.name}"
        self.downloading.submit(title, partial(self._refresh, city), partial(self._refreshed, city))

    def set_live(self, city: City, is_live: bool) -> None:
        """Have its live data fetched, or not."""
        self._storing.submit(
            "Saving the city", lambda _: self.store.add_to_city(city.name, (), is_live=is_live), self._hold
        )

    def remove(self, city: City) -> None:
        """Delete its files. Its favourites and fares stay, in case it is downloaded again."""
        self.downloading.stop()
        self.store.remove(city)
        for name in ("paths", "city", "streets"):
            self._preferences.put("feed_sets", set_key(city.paths), name, value=None)
        if not all(path.exists() for path in self._feeds.paths):
            self.current = None
            self._feeds.open(())
        elif self.current is not None and self.current.name == city.name:
            self._identify()
        self.changed.emit()

    def _note_welcome(self) -> None:
        if "welcome" not in self._messages.shown:
            self._messages.changed.disconnect(self._note_welcome)
            self._preferences.put("welcomed", value=True)

    def _fetch(self, order: CityOrder, progress: Progress) -> tuple[City, str]:
        city, warnings = None, []
        for listing in order.listings:
            refresh = get_feed(self.store, listing, self.catalogue, progress)
            city = self.store.add_to_city(order.name, [refresh.feed], is_live=order.is_live)
            warnings.append(refresh.warning)
        assert city is not None
        if order.extract is not None:
            city = self.store.add_to_city(order.name, (), streets=get_streets(self.store, order.extract, progress))
        return city, "\n".join(filter(None, warnings))

    def _refresh(self, city: City, progress: Progress) -> list[Refresh | FeedError]:
        """By feed. The catalogue knows where a feed has moved, but an update can do without it."""
        results: list[Refresh | FeedError] = []
        try:
            catalogue = open_catalogue(None, progress)
        except InputError:
            catalogue = None
        for feed in city.feeds:
            listing = next(iter(catalogue.successors(feed.listing.id) if catalogue else ()), feed.listing)
            try:
                results.append(get_feed(self.store, listing, catalogue, progress))
            except FeedError as error:
                results.append(error)
        return results

    def _refreshed(self, city: City, results: list[Refresh | FeedError]) -> None:
        pairs = list(zip(city.feeds, results, strict=True))
        text = "\n".join(_outcome(result) for result in results)
        again = partial(self.update, city)
        if locked := [feed.listing.source for feed, result in pairs if isinstance(result, KeyNeeded)]:
            message = BannerMessage(text, "error", "Give the key…", partial(self.keys_wanted.emit, locked, again))
        elif any(isinstance(result, FeedError) for result in results):
            message = BannerMessage(text, "error", "Try again", again)
        else:
            message = BannerMessage(text)
        self._messages.post("city", message)
        updated = {result.feed.path for result in results if isinstance(result, Refresh) and result.change == "updated"}
        if not updated.isdisjoint(self._feeds.paths):
            self._feeds.open(self._feeds.paths)
        self.changed.emit()

    def _identify(self) -> None:
        paths, name = self._feeds.paths, self._feeds.city_name
        self._messages.dismiss("expiry", *["welcome"] * bool(paths))
        self._hold(None)

        def find(_: Progress) -> tuple[City | None, bool]:
            fitting = [city for city in self.store.cities() if set(city.paths) <= set(paths)]
            city = max(fitting, key=lambda each: (each.name == name, len(each.feeds)), default=None)
            return city, city is not None and any([start_upcoming(self.store, feed) for feed in city.feeds])  # noqa: C419

        self._storing.submit("Looking at the city", find, self._identified)

    def _identified(self, found: tuple[City | None, bool]) -> None:
        city, has_started_anew = found
        if has_started_anew:
            self._feeds.open(self._feeds.paths)
            return
        self._hold(city)
        today = datetime.date.today()
        ending = [(feed.last_date, feed.listing.name) for feed in city.feeds if feed.last_date] if city else []
        if city is not None and ending and (min(ending)[0] - today).days <= NOTICE_DAYS:
            last, whose = min(ending)
            text = f"The timetable of {whose} {'ran' if last < today else 'runs'} out on {format.day(last, year=True)}."
            if last < today and (note := self._messages.shown.get("date")) and not city.feeds[1:]:
                text = note.text  # which says the same, and what date is shown instead
                self._messages.dismiss("date")
            self._messages.post("expiry", BannerMessage(text, "warning", "Get the new one", partial(self.update, city)))

    def _hold(self, city: City | None) -> None:
        self.current = city
        self.changed.emit()


def _searchable_catalogue(progress: Progress) -> Catalogue:
    """Make its table of words here, so that the first keystroke does not."""
    catalogue = open_catalogue(None, progress)
    catalogue.search("a", 1)
    return catalogue


def _outcome(result: Refresh | FeedError) -> str:
    if isinstance(result, FeedError):
        return str(result)
    feed = result.feed
    until = f" It runs until {format.day(feed.last_date, year=True)}." if feed.last_date else ""
    if feed.upcoming and feed.upcoming.first_date:
        first = format.day(feed.upcoming.first_date)
        text = f"The next timetable of {feed.listing.name} is here, and takes over on {first}."
    elif result.change == "unchanged":
        text = f"{feed.listing.name} has no newer timetable yet."
    else:
        text = f"{feed.listing.name} has its new timetable.{until}"
    return f"{text} {result.warning}".strip()
