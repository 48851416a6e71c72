"""The public lists of feeds and of extracts. One is fetched when the user first asks, and then kept in the cache."""

import contextlib
import hashlib
import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from ..download import Address, DownloadError, Validators, fetch, is_web_address
from ..errors import InputError
from ..progress import Progress, Stage
from ..storage import atomic_write, cache_dir
from .wording import Fallback

#: Seconds for which a copy is used without asking whether there is a newer one.
FRESH_FOR = 7 * 86_400
MOST_BYTES = 64 << 20

_VERSION = 1
_List = TypeVar("_List")


def open_list(source: str, what: str, parse: Callable[[bytes], _List], progress: Progress) -> tuple[_List, str]:
    """A list from a file or an address, and a warning if an old copy had to do. `parse` raises `InputError`."""
    if not is_web_address(source):
        try:
            return parse(Path(source).expanduser().read_bytes()), ""
        except OSError as error:
            raise InputError(f"Cannot read {source}: {error.strerror}.") from None
        except InputError as error:
            raise InputError(f"{source} is not {what}: {error}") from None
    address = Address.of(source)
    path = cache_dir() / "lists" / hashlib.sha256(address.url.encode()).hexdigest()[:16]
    kept, known, age = _load(path, parse)
    if kept is not None and 0 <= age < FRESH_FOR:
        return kept, ""
    try:
        progress.report(Stage.FETCHING_LIST(what=what, host=address.host))
        fetched = fetch(address, known, MOST_BYTES, progress)
        if fetched and fetched.may_be_cut and not fetched.content.endswith((b"\n", b"\r", b"}")):  # of CSV, or JSON
            raise DownloadError(address, f"the reply is cut short, or is not {what}")
        try:
            found = kept if fetched is None else parse(fetched.content)
        except InputError:
            raise DownloadError(address, f"the reply is not {what}") from None
    except DownloadError as error:
        if kept is None:
            raise
        return kept, Fallback.OLD_COPY(error=str(error), what=what, count=int(age // 86_400))
    with contextlib.suppress(OSError):  # it will only be fetched again
        if fetched is None:
            path.touch()
        else:
            with atomic_write(path) as file:
                file.write(json.dumps([_VERSION, *fetched.validators]).encode() + b"\n" + fetched.content)
    assert found is not None
    return found, ""


def _load(path: Path, parse: Callable[[bytes], _List]) -> tuple[_List | None, Validators, float]:
    """The copy, what its server knows it by, and the seconds since that was last asked."""
    with contextlib.suppress(OSError, ValueError, TypeError, InputError):
        head, _, content = path.read_bytes().partition(b"\n")
        version, etag, modified = json.loads(head)
        if version == _VERSION:
            return parse(content), Validators(str(etag), str(modified)), time.time() - path.stat().st_mtime
    return None, Validators(), 0
