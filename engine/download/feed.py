"""Fetching a feed from an address that the user gave."""

import hashlib
import re
import zipfile
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

from ..progress import Progress
from .address import Address
from .reply import DownloadError
from .saving import save

#: The largest national feeds pack to about one gigabyte.
MOST_BYTES = 4 << 30
NOT_A_ZIP = "the reply is not a complete zip"

_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def download_feed(url: str, folder: Path, progress: Progress | None = None) -> Path:
    """Save the zip at an http or https address under `folder`, and return its path.

    Each address has a subfolder of its own, so two feeds named gtfs.zip do not collide. An earlier copy is replaced
    only by a complete zip. Raises `InputError` for a bad address, and `FeedError` if the download fails.
    """
    address = Address.of(url)
    own = folder / hashlib.sha256(address.url.encode()).hexdigest()[:12]
    with save(address, own, MOST_BYTES, f"Downloading from {address.host}", progress or Progress()) as saved:
        assert saved is not None
        if not zipfile.is_zipfile(saved.path):
            raise DownloadError(address, f"{NOT_A_ZIP}. Give the address of the feed itself, not of a page")
        given = saved.name.replace("\\", "/") or unquote(urlsplit(address.url).path)
        # The stem is the feed's name, under which favourites are kept, so it stays though the server's has a new date.
        target = next(own.glob("*.zip"), own / f"{safe_name(PurePosixPath(given).stem)}.zip")
        return saved.path.replace(target)


def safe_name(text: str) -> str:
    """As much of a text as can name a file on every system."""
    name = re.sub(r"\W+", "-", text)[:60].strip("-")
    return name if name and not _WINDOWS_DEVICES.fullmatch(name) else "feed"
