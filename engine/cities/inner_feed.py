"""One feed out of an archive of several. An address names it after a "#", as in gtfs.zip#3/google_transit.zip."""

import contextlib
import zipfile
from pathlib import Path
from typing import IO
from urllib.parse import unquote

from ..download import Address, DownloadError
from ..errors import FeedError
from ..gtfs.archives import ArchiveOpener
from ..gtfs.contents import sort_out
from ..gtfs.source import Member
from ..progress import Progress
from ..text import quoted


def with_inner_feed(address: Address, url: str) -> str:
    """The address as it is sent, and then what the `url` names in its archive. Together they tell feeds apart."""
    return address.url + "".join(url.strip().partition("#")[1:])


def keep_inner_feed(path: Path, url: str, address: Address, progress: Progress) -> None:
    """Replace the archive at a path by the archive or the folder in it that the `url` names, if it names one.

    An archive with a single feed does for any name: a mirror may keep just that feed, and a link may end in an anchor.
    """
    if not (inner := tuple(filter(None, unquote(url.strip().partition("#")[2]).split("/")))):
        return
    copy = path.with_suffix(".inner")
    try:
        with path.open("rb") as file, contextlib.ExitStack() as stack:
            entries = ArchiveOpener(path.stat().st_size, stack, progress).entries(file)
            if inner in entries:
                with copy.open("wb") as target:
                    _copy(entries[inner](), target, progress)
            elif below := sorted(each for each in entries if each[: len(inner)] == inner):
                with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
                    for each in below:
                        with packed.open("/".join(each[len(inner) :]), "w", force_zip64=True) as target_entry:
                            _copy(entries[each](), target_entry, progress)
            elif len((contents := sort_out(entries)).feeds) + len(contents.archives) > 1:
                raise FeedError(f"the archive has no {quoted('/'.join(inner))}")
            else:
                return
        copy.replace(path)
    except FeedError as error:
        raise DownloadError(address, str(error)) from None
    finally:
        copy.unlink(missing_ok=True)


def _copy(member: Member, target: IO[bytes], progress: Progress) -> None:
    for chunk in member.chunks():
        progress.check()
        target.write(chunk)
