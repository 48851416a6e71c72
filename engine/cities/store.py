"""The cities on this computer. A *city* is a name for some feeds and perhaps an extract, which cities may share.

    feeds/NAME/NAME.zip, feed.json   A timetable, and where it came from
    feed-names.json                  Whose each NAME is, or was
    streets/ID.osm.pbf               An extract
    cities/KEY.json                  A city

A feed keeps its path through every update, because favourites, fares and settings are saved under its name and path.
For the same reason no other feed is ever given that name, even after the first has been removed.
"""

import contextlib
import datetime as dt
import hashlib
import json
import re
import shutil
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

from ..download import Validators
from ..download.feed import safe_name
from ..errors import InputError
from ..storage import data_dir, locked
from .extracts import Extract
from .listing import Box, Endpoint, Listing, LiveEndpoint
from .records import is_newer, read_record, write_record

_LONGEST_FEED_NAME = 32
#: Seconds for which an interrupted download is kept, so that it can be resumed.
_PARTIAL_DOWNLOAD_LIFETIME = 7 * 86_400


@dataclass(frozen=True)
class Download:
    """One version of a feed."""

    url: str  # the publisher's or the mirror's, with no key
    validators: Validators
    first_date: dt.date | None
    last_date: dt.date | None


@dataclass(frozen=True)
class StoredFeed:
    """A timetable that was downloaded."""

    path: Path
    listing: Listing
    current: Download
    upcoming: Download | None = None  # a newer one that waits for its first date

    @property
    def name(self) -> str:
        """FEED, as the planner calls it."""
        return self.path.stem

    def holds(self, path: Path) -> bool:
        """Whether the planner's feed of this path is this one, or one of several in its archive."""
        return path.is_relative_to(self.path)

    @property
    def upcoming_path(self) -> Path:
        """Where `upcoming` waits."""
        return self.path.with_suffix(".upcoming")

    @property
    def last_date(self) -> dt.date | None:
        """Up to when there is a timetable here."""
        return (self.upcoming or self.current).last_date


@dataclass(frozen=True)
class City:
    """What opens together."""

    name: str
    feeds: tuple[StoredFeed, ...]
    streets: Path | None = None
    is_live: bool = False  # the user agreed to have its live data fetched

    @property
    def paths(self) -> tuple[Path, ...]:
        """Of its feeds."""
        return tuple(feed.path for feed in self.feeds)


class CityStore:
    """Holds nothing in memory, so several programs may use the same store."""

    def __init__(self) -> None:
        self._root = data_dir()
        #: Where downloads are made.
        self.partial_downloads = self._root / "parts"

    def feeds(self) -> list[StoredFeed]:
        """All that are whole."""
        return [feed for folder in sorted(self._root.glob("feeds/*")) if (feed := self.feed(folder.name))]

    def feed(self, name: str) -> StoredFeed | None:
        """The one of a name, if it is whole."""
        path = self._root / "feeds" / name / f"{name}.zip"
        with contextlib.suppress(KeyError, TypeError, ValueError, AttributeError, OSError):
            record = read_record(path.with_name("feed.json"))
            upcoming = record["upcoming"] and _download(**record["upcoming"])
            feed = StoredFeed(path, _listing(**record["listing"]), _download(**record["current"]), upcoming)
            if path.is_file():
                return feed if feed.upcoming_path.is_file() else replace(feed, upcoming=None)
        return None

    def save_feed(self, feed: StoredFeed) -> None:
        """Note where its files came from."""
        downloads = {"current": _plain(feed.current), "upcoming": feed.upcoming and _plain(feed.upcoming)}
        write_record(feed.path.with_name("feed.json"), {"listing": asdict(feed.listing), **downloads})

    def add_feed(self, file: Path, listing: Listing, download: Download) -> StoredFeed:
        """Move a checked file in, under a name that is its listing's alone."""
        with self._locked():
            owners = self._note_owners()
            name = self._name_of_feed(listing, owners)
            feed = StoredFeed(self._root / "feeds" / name / f"{name}.zip", listing, download)
            self._note_owners({name: listing.id})
            self.save_feed(feed)
            file.replace(feed.path)
        return feed

    def streets_path(self, extract: Extract) -> Path:
        """Where an extract is, or would be."""
        return self._root / "streets" / f"{safe_name(extract.id)}.osm.pbf"

    def cities(self) -> list[City]:
        """By name."""
        found = (self._city(read_record(path)) for path in self._root.glob("cities/*.json"))
        return sorted(filter(None, found), key=lambda city: city.name.casefold())

    def city(self, name: str) -> City | None:
        """The one of a name, in any case."""
        return self._city(read_record(self._city_path(name)))

    def name_for(self, listing: Listing, town: str) -> str:
        """The city that has a feed already, or else a name for a new one: the town's, or with none the feed's."""
        cities = self.cities()
        if own := [city.name for city in cities if listing.id in (feed.listing.id for feed in city.feeds)]:
            return own[0]
        town = town or listing.name
        names = (town, f"{town}, {listing.province or listing.country_name}".rstrip(", "), listing.name)
        return next((name for name in names if self.city(name) is None), f"{town} ({listing.id})")

    def add_to_city(self, name: str, feeds: Sequence[StoredFeed], **fields: Any) -> City:
        """Give a city more feeds, and other values of `streets` or `is_live`. It is made if there is none."""
        with self._locked():
            old, stored = self.city(name) or City(name, ()), read_record(self._city_path(name))
            city = replace(old, feeds=tuple({feed.name: feed for feed in (*old.feeds, *feeds)}.values()), **fields)
            # A feed that cannot be read stays in its city, for the release that can read it.
            names = list(dict.fromkeys([*_named_feeds(stored), *(feed.name for feed in city.feeds)]))
            streets = city.streets.name if city.streets else None if "streets" in fields else stored.get("streets")
            record = {"name": city.name, "feeds": names, "streets": streets, "is_live": city.is_live}
            write_record(self._city_path(name), record)
            if old.streets != city.streets:
                self._remove_unshared(old)
            return self._city(record) or city

    def remove(self, city: City) -> None:
        """Forget a city, and delete those of its files that no other has."""
        with self._locked():
            with contextlib.suppress(InputError):  # a full disk must not stop the user from making room
                self._note_owners()
            try:
                self._city_path(city.name).unlink(missing_ok=True)
            except OSError as error:
                raise InputError(f"Cannot remove {city.name}: {error.strerror}.") from None
            self._remove_unshared(city)
        self.remove_old_partial_downloads()

    def size(self, *cities: City) -> int:
        """The bytes of their feeds and streets. A file that they share counts once."""
        files = {file for city in cities for feed in city.feeds for file in feed.path.parent.glob("*")}
        total = 0
        for path in files | {city.streets for city in cities if city.streets}:
            with contextlib.suppress(OSError):
                total += path.stat().st_size
        return total

    def remove_old_partial_downloads(self) -> None:
        """Delete what is left of downloads that nobody went on with."""
        for path in self.partial_downloads.glob("*"):
            with contextlib.suppress(OSError):
                if time.time() - path.stat().st_mtime > _PARTIAL_DOWNLOAD_LIFETIME:
                    path.unlink()

    def _locked(self) -> contextlib.AbstractContextManager[None]:
        return locked(self._root / "store.lock")

    def _note_owners(self, more: dict[str, str] | None = None) -> dict[str, Any]:
        """The id of the listing that each name is for. The feeds that can be read have the last word on theirs."""
        path = self._root / "feed-names.json"
        noted = ids if isinstance(ids := read_record(path).get("ids"), dict) else {}
        owners = noted | {feed.name: feed.listing.id for feed in self.feeds()} | (more or {})
        if owners != noted and not is_newer(path):
            write_record(path, {"ids": owners})
        return owners

    def _name_of_feed(self, listing: Listing, owners: dict[str, Any]) -> str:
        """The name that it had before, or else the first that no feed has or had."""
        folders = sorted(self._root.glob("feeds/*"))
        before = [name for name in _file_names(owners) if owners[name] == listing.id]
        for folder in folders:  # an earlier release noted no owners, but a damaged record may still show its id
            with contextlib.suppress(OSError):
                if f'"id": {json.dumps(listing.id)},'.encode() in (folder / "feed.json").read_bytes():
                    before += [folder.name] * (folder.name not in owners)
        taken = {name.casefold() for name in (*owners, *(folder.name for folder in folders))}
        own = (name for name in before if not is_newer(self._root / "feeds" / name / "feed.json"))
        return next(own, "") or next(name for name in _short_names(listing) if name.casefold() not in taken)

    def _remove_unshared(self, city: City) -> None:
        records = [read_record(path) for path in self._root.glob("cities/*.json")]
        if not all(map(_named_feeds, records)):  # one that cannot be read may need any of them
            return
        kept = {name for record in records for name in (*_named_feeds(record), str(record.get("streets")))}
        for feed in city.feeds:
            if feed.name not in kept:
                shutil.rmtree(feed.path.parent, ignore_errors=True)
        if city.streets is not None and city.streets.name not in kept:
            with contextlib.suppress(OSError):
                city.streets.unlink()

    def _city_path(self, name: str) -> Path:
        return self._root / "cities" / f"{hashlib.sha256(ascii(name.casefold()).encode()).hexdigest()[:16]}.json"

    def _city(self, record: dict[str, Any]) -> City | None:
        with contextlib.suppress(KeyError, TypeError, ValueError, OSError):
            feeds = tuple(filter(None, map(self.feed, _named_feeds(record))))
            streets = [self._root / "streets" / name for name in _file_names(filter(None, [record["streets"]]))]
            if feeds:
                return City(
                    str(record["name"]), feeds, next(filter(Path.is_file, streets), None), bool(record["is_live"])
                )
        return None


def _file_names(names: Iterable[str]) -> list[str]:
    """Those that stay within their folder, as what a city names may be deleted with it."""
    return [name for name in names if re.fullmatch(r"[\w-][\w.-]*", name)]


def _named_feeds(city_record: dict[str, Any]) -> list[str]:
    names = city_record.get("feeds")
    return _file_names(name for name in names if isinstance(name, str)) if isinstance(names, list) else []


def _short_names(listing: Listing) -> Iterator[str]:
    """Without end, the best first: "BART" for "Bay Area Rapid Transit (BART)"."""
    bracketed = re.search(r"\((\w[\w -]{1,11})\)$", listing.operator)
    yield (operator := _shortened(bracketed[1] if bracketed else listing.operator or listing.id))
    yield _shortened(f"{operator[:20]} {listing.title or listing.id}")
    yield from (f"{operator}-{number}" for number in count(2))


def _shortened(text: str) -> str:
    name = safe_name(text)
    return name if len(name) <= _LONGEST_FEED_NAME else name[: _LONGEST_FEED_NAME + 1].rsplit("-", 1)[0]


def _plain(download: Download) -> dict[str, Any]:
    dates = {"first_date": download.first_date, "last_date": download.last_date}
    return {"url": download.url, **download.validators._asdict(), **{k: d and d.isoformat() for k, d in dates.items()}}


def _download(url: str, etag: str, modified: str, first_date: str | None, last_date: str | None) -> Download:
    first, last = (dt.date.fromisoformat(text) if text else None for text in (first_date, last_date))
    return Download(url, Validators(str(etag), str(modified)), first, last)


def _listing(box: list[float] | None, source: dict[str, Any], live: list[dict[str, Any]], **rest: Any) -> Listing:
    endpoints = tuple(LiveEndpoint(**each) for each in live)
    return Listing(box=Box(*box) if box else None, source=Endpoint(**source), live=endpoints, **rest)
