"""Downloading into the store. A new file takes an old one's place only once it has been read, and is no worse."""

import contextlib
import datetime as dt
import filecmp
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from ..download import Address, DownloadError, KeyWithheld, Saved, Validators, save
from ..download import feed as feed_download
from ..errors import FeedError, InputError
from ..gtfs import read_region
from ..progress import Progress, Stage
from . import pbf
from .by_address import check_archive
from .catalogue import Catalogue
from .extracts import Extract
from .inner_feed import keep_inner_feed, with_inner_feed
from .keys import KeyRing
from .listing import Listing
from .store import CityStore, Download, StoredFeed
from .wording import Fallback

#: Europe's extract has about 30 GB.
MOST_STREET_BYTES = 64 << 30


class Refresh(NamedTuple):
    """What came of asking for a feed."""

    feed: StoredFeed
    change: Literal["new", "updated", "upcoming", "unchanged"]
    warning: str = ""  # why the mirror was used


class KeyNeeded(FeedError):
    """A feed could not be had for want of a key, with the key that was given, or without leave to send it by http."""

    def __init__(self, text: str, is_withheld: bool = False) -> None:
        super().__init__(text)
        #: Whether it is the last of those.
        self.is_withheld = is_withheld


def get_feed(store: CityStore, listing: Listing, catalogue: Catalogue | None, progress: Progress) -> Refresh:
    """Download a feed, or ask whether the stored one has changed. The mirror is asked if the publisher fails."""
    store.remove_old_partial_downloads()
    old, keys, failures = _stored_as(store, listing, catalogue), KeyRing(), list[str]()
    old = old and replace(old, listing=listing)
    started = old and start_upcoming(store, old)
    lacks_key, is_withheld = not keys.can_access(listing.source), False
    if lacks_key:
        failures.append(f"{listing.source.host} asks for a key.")
    for is_mirror in (False, True):
        if not (listing.mirror if is_mirror else listing.source.url and not lacks_key):
            continue
        try:
            address = Address.of(listing.mirror) if is_mirror else keys.address(listing.source)
            refresh = _ask(store, listing, started or old, address, progress)
        except DownloadError as error:
            failures.append(f"The mirror failed too: {error.cause}." if is_mirror and failures else str(error))
            lacks_key |= bool(listing.source.key_id) and not is_mirror and error.is_refusal
            is_withheld |= isinstance(error, KeyWithheld)
        except FeedError:  # the disk, which no other server would help
            raise
        except InputError as error:
            failures.append(str(error))
        else:
            warning = Fallback.MIRROR(error=failures[0], name=listing.name) if failures else ""
            change = "updated" if started and refresh.change == "unchanged" else refresh.change
            return Refresh(refresh.feed, change, warning)
    where = f" A key is had at {listing.source.key_page}" if lacks_key and listing.source.key_page else ""
    kept = " The timetable that you have stays." if old else ""
    text = f"{listing.name}: {' '.join(failures)}{kept}{where}"
    raise KeyNeeded(text, is_withheld) if lacks_key or is_withheld else FeedError(text)


def start_upcoming(store: CityStore, feed: StoredFeed) -> StoredFeed | None:
    """If the day has come for a timetable that was downloaded early, put it in place. It needs no network."""
    if feed.upcoming is None or dt.date.today() < (feed.upcoming.first_date or dt.date.min):
        return None
    try:
        feed.upcoming_path.replace(feed.path)
    except OSError as error:
        raise FeedError(f"Cannot put the new timetable in place of {feed.path}: {error.strerror}.") from None
    store.save_feed(started := replace(feed, current=feed.upcoming, upcoming=None))
    return started


def get_streets(store: CityStore, extract: Extract, progress: Progress) -> Path:
    """Download an extract, unless it is here and sound: its publisher asks programs not to repeat downloads."""
    path, address = store.streets_path(extract), Address.of(extract.url)
    progress.report(Stage.CHECKING_FEED(name=extract.name))
    with contextlib.suppress(OSError):
        if pbf.is_whole(path, progress, unpacks=True):
            return path

    def is_cut(part: Path) -> bool:
        return pbf.is_extract(part) and not pbf.is_whole(part, progress)

    stage = Stage.DOWNLOADING_STREETS(name=extract.name)
    with save(address, store.partial_downloads, MOST_STREET_BYTES, stage, progress, is_cut=is_cut) as saved:
        assert saved is not None
        progress.report(Stage.CHECKING_FEED(name=extract.name))
        if not pbf.is_extract(saved.path):
            raise DownloadError(address, "the reply is not an OpenStreetMap extract")
        if not pbf.is_whole(saved.path, progress, unpacks=True):
            raise DownloadError(address, "the extract is cut short or damaged")
        path.parent.mkdir(parents=True, exist_ok=True)
        saved.path.replace(path)
    return path


def _stored_as(store: CityStore, listing: Listing, catalogue: Catalogue | None) -> StoredFeed | None:
    """The stored feed of this id, or else one whose id now leads to it first."""

    def fitting() -> Iterator[StoredFeed]:
        feeds = store.feeds()
        yield from (feed for feed in feeds if feed.listing.id == listing.id)
        yield from (feed for feed in feeds if catalogue and catalogue.successors(feed.listing.id)[:1] == [listing])

    return next(fitting(), None)


def _ask(store: CityStore, listing: Listing, old: StoredFeed | None, address: Address, progress: Progress) -> Refresh:
    latest, url = old and (old.upcoming or old.current), with_inner_feed(address, listing.source.url)
    known = latest.validators if latest and latest.url == url else Validators()
    stage = Stage.DOWNLOADING(name=listing.name)
    with save(address, store.partial_downloads, feed_download.MOST_BYTES, stage, progress, known) as saved:
        if saved is None:
            assert old is not None
            refresh = Refresh(old, "unchanged")
        else:
            check_archive(saved.path, address, progress)
            keep_inner_feed(saved.path, listing.source.url, address, progress)
            if old is None:
                return Refresh(store.add_feed(saved.path, listing, _checked(saved, address, listing, progress)), "new")
            refresh = _replace(old, saved, address, progress)
    store.save_feed(refresh.feed)
    return refresh


def _replace(old: StoredFeed, saved: Saved, address: Address, progress: Progress) -> Refresh:
    for path, name in ((old.path, "current"), (old.upcoming_path, "upcoming")):
        if (same := getattr(old, name)) and filecmp.cmp(saved.path, path, shallow=False):
            same = replace(same, url=with_inner_feed(address, old.listing.source.url), validators=saved.validators)
            return Refresh(replace(old, **{name: same}), "unchanged")
    new, today = _checked(saved, address, old.listing, progress), dt.date.today()
    old_end = old.current.last_date or dt.date.min
    # A publisher may shorten a timetable on purpose, but a mirror that has a shorter one only lags behind.
    is_mirror = bool(old.listing.mirror) and address.url == Address.of(old.listing.mirror).url
    if (new.last_date or dt.date.min) < ((old.last_date or old_end) if is_mirror else min(today, old_end)):
        raise DownloadError(address, "its timetable ends before the one that is here")
    if today < (new.first_date or today) and today <= old_end:
        saved.path.replace(old.upcoming_path)
        return Refresh(replace(old, upcoming=new), "upcoming")
    saved.path.replace(old.path)
    old.upcoming_path.unlink(missing_ok=True)
    return Refresh(replace(old, current=new, upcoming=None), "updated")


def _checked(saved: Saved, address: Address, listing: Listing, progress: Progress) -> Download:
    """Read all of it, as the planner will."""
    reading = Progress(lambda _, share: progress.report(Stage.CHECKING_FEED(name=listing.name), share))
    reading.flag = progress.flag
    try:
        region = read_region([saved.path], reading)
    except FeedError as error:
        raise DownloadError(
            address, f"it is no usable timetable: {str(error.__cause__ or error).rstrip('.')}"
        ) from None
    first, last = region.calendar.span(np.unique(region.trips.service)) or (None, None)
    last = last and min(last, max(feed.info.end or last for feed in region.feeds))
    return Download(with_inner_feed(address, listing.source.url), saved.validators, first, last)
