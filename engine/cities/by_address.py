"""Fetching a feed from an address that the user gave."""

import contextlib
import hashlib
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

from ..download import Address, DownloadError, feed, save
from ..errors import FeedError
from ..gtfs.archives import ArchiveOpener, DamagedArchive, NotAnArchive
from ..gtfs.contents import without_archive_suffix
from ..progress import Progress, Stage
from .inner_feed import keep_inner_feed, with_inner_feed


def download_feed(url: str, folder: Path, progress: Progress | None = None) -> Path:
    """Save the zip or tar at an http or https address under `folder`, and return its path.

    Each address has a subfolder of its own, so two feeds named gtfs.zip do not collide. An earlier copy is replaced
    only by a complete archive. Raises `InputError` for a bad address, and `FeedError` if the download fails.
    """
    address, progress = Address.of(url), progress or Progress()
    own = folder / hashlib.sha256(with_inner_feed(address, url).encode()).hexdigest()[:12]
    with save(address, own, feed.MOST_BYTES, Stage.DOWNLOADING_FROM(host=address.host), progress) as saved:
        assert saved is not None
        check_archive(saved.path, address, progress, ". Give the address of the feed itself, not of a page")
        keep_inner_feed(saved.path, url, address, progress)
        given = PurePosixPath(saved.name.replace("\\", "/") or unquote(urlsplit(address.url).path))
        stem = given.stem if (bare := without_archive_suffix(given.name)) == given.name else bare
        # Favourites and settings are kept under the path, so it stays though the server's file gets a new date or
        # becomes a tar. The reader tells an archive's kind from its content.
        return saved.path.replace(next(own.glob("*.zip"), own / f"{feed.safe_name(stem)}.zip"))


def check_archive(path: Path, address: Address, progress: Progress, hint: str = "") -> None:
    """Raise `DownloadError` unless what came from the address is an archive that would open from disk."""
    try:
        with path.open("rb") as file, contextlib.ExitStack() as stack:
            ArchiveOpener(path.stat().st_size, stack, progress).entries(file)
    except (NotAnArchive, DamagedArchive):
        raise DownloadError(address, f"the reply is not a complete zip or tar{hint}") from None
    except FeedError as error:
        raise DownloadError(address, str(error)) from None
