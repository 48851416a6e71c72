"""Fetching a feed from an address that the user gave."""

import contextlib
import hashlib
import http.client
import os
import queue
import re
import tempfile
import threading
import time
import urllib.error
import urllib.request
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple
from urllib.parse import quote, unquote, urlsplit

from .errors import FeedError, InputError
from .progress import Progress

#: The largest national feeds pack to about one gigabyte.
MOST_BYTES = 4 << 30
#: Seconds that a server may stay silent, and that a whole download may take.
SILENCE_TIMEOUT, TOTAL_TIMEOUT = 30.0, 6 * 3600.0
USER_AGENT = "Farewise (desktop trip planner)"

_BLOCK = 1 << 18
_POLL = 0.05  # seconds between looks at the cancel flag
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)
_HINTS = {
    401: "It needs a key or a login",
    403: "It may need a key or a login",
    404: "Check the address",
    429: "Try again later",
    503: "Try again later",
}


class _Block(NamedTuple):
    data: bytes  # empty at the end
    total: int | None  # what the server said that it would send


def download_feed(url: str, folder: Path, progress: Progress | None = None) -> Path:
    """Save the zip at an http or https address under `folder`, and return its path.

    Each address has a subfolder of its own, so two feeds named gtfs.zip do not collide. An earlier copy is replaced
    only by a complete zip. Raises `InputError` for a bad address, and `FeedError` if the download fails.
    """
    url, host = _checked(url)
    target = folder / hashlib.sha256(url.encode()).hexdigest()[:12] / _file_name(url)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".download-", dir=folder) as scratch:
            partial = Path(scratch, "feed.part")
            _save(url, partial, f"Downloading from {host}", progress or Progress())
            if not zipfile.is_zipfile(partial):
                raise FeedError("the reply is not a complete zip. Give the address of the feed itself, not of a page")
            target.parent.mkdir(exist_ok=True)
            partial.replace(target)
    except FeedError as error:
        # Only the host is named, as an address may hold a key.
        raise FeedError(f"Cannot download from {host}: {error}.") from error
    except OSError as error:
        raise FeedError(f"Cannot save the download in {folder}: {error.strerror or error}.") from error
    return target


def _checked(url: str) -> tuple[str, str]:
    """The address as it is sent, and its host."""
    try:
        parts = urlsplit(url.strip())
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and parts.netloc.isprintable():
            if parts.username is not None:
                raise InputError("An address with a login is not supported. Download the zip, and open that.")
            path, query = (quote(text, "%/:=&?+@!$,;'()*[]") for text in (parts.path, parts.query))
            return parts._replace(path=path, query=query, fragment="").geturl(), parts.hostname
    except ValueError:
        pass
    raise InputError("That is not a feed's address. Give one that starts with http:// or https://.")


def _file_name(url: str) -> str:
    """A name that is safe on every system, from the address alone. Its stem becomes the feed's name."""
    stem = PurePosixPath(unquote(urlsplit(url).path)).stem
    stem = re.sub(r"[^\w-]+", "-", stem)[:60].strip("-")
    return f"{stem if stem and not _WINDOWS_DEVICES.fullmatch(stem) else 'feed'}.zip"


def _save(url: str, path: Path, stage: str, progress: Progress) -> None:
    progress.report(stage)
    size = 0
    with path.open("wb") as file, _Download(url) as transfer:
        for data, total in transfer.blocks(progress):
            size += len(data)
            if max(size, total or 0) > MOST_BYTES:
                raise FeedError(f"the file is larger than the limit of {MOST_BYTES / (1 << 30):g} GB")
            if not data and total is not None and size < total:
                raise FeedError(f"the connection was cut after {size:,} of {total:,} bytes")
            file.write(data)
            progress.report(stage, size / total if total else None)
        file.flush()
        os.fsync(file.fileno())


class _Download(contextlib.AbstractContextManager["_Download"]):
    """A request on a thread of its own, so that cancelling never waits for a name look-up or a silent server.

    The thread touches no file. Once abandoned, it ends as soon as its call on the network returns.
    """

    def __init__(self, url: str) -> None:
        self._results: queue.Queue[_Block | Exception] = queue.Queue(maxsize=16)
        self._abandoned = threading.Event()
        threading.Thread(target=self._run, args=(url,), name="download", daemon=True).start()

    def __exit__(self, *_: object) -> None:
        self._abandoned.set()

    def blocks(self, progress: Progress) -> Iterator[_Block]:
        """The reply's body, ending with an empty block."""
        deadline = time.monotonic() + TOTAL_TIMEOUT
        while time.monotonic() < deadline:
            progress.check()
            try:
                result = self._results.get(timeout=_POLL)
            except queue.Empty:
                continue
            if isinstance(result, Exception):
                raise FeedError(_reason(result)) from result
            yield result
            if not result.data:
                return
        raise FeedError("it took too long")

    def _run(self, url: str) -> None:
        try:
            request = urllib.request.Request(url, headers={"User-Agent": USER_AGENT})
            with _opener().open(request, timeout=SILENCE_TIMEOUT) as reply:
                total = reply.length
                while self._hand_over(_Block(data := reply.read1(_BLOCK), total)) and data:
                    pass
        except Exception as error:  # the waiting thread reports it
            if isinstance(error, urllib.error.HTTPError):
                error.close()
            self._hand_over(error)

    def _hand_over(self, result: _Block | Exception) -> bool:
        while not self._abandoned.is_set():
            with contextlib.suppress(queue.Full):
                self._results.put(result, timeout=_POLL)
                return True
        return False


class _Redirects(urllib.request.HTTPRedirectHandler):
    """Follows a redirect without reading its body, which the library would hold in memory whatever its size."""

    def redirect_request(self, req: urllib.request.Request, fp: IO[bytes], *args: Any) -> urllib.request.Request | None:
        fp.close()
        return super().redirect_request(req, fp, *args)


def _opener() -> urllib.request.OpenerDirector:
    """An opener that knows only http and https, so that no redirect can lead to another scheme."""
    opener = urllib.request.OpenerDirector()
    proxies = {scheme: proxy for scheme, proxy in urllib.request.getproxies().items() if scheme in ("http", "https")}
    for handler in (
        urllib.request.ProxyHandler(proxies),
        urllib.request.UnknownHandler(),
        urllib.request.HTTPHandler(),
        urllib.request.HTTPSHandler(),
        urllib.request.HTTPDefaultErrorHandler(),
        urllib.request.HTTPErrorProcessor(),
        _Redirects(),
    ):
        opener.add_handler(handler)
    return opener


def _reason(error: BaseException | str) -> str:
    """Why a request failed, in our own words: what a server sends is not shown."""
    # The library gives a reason as bare text only for an address that it cannot open.
    if isinstance(error, str) or (isinstance(error, urllib.error.HTTPError) and 300 <= error.code < 400):
        return "the server redirects in a loop, or to an address that is not http or https"
    if isinstance(error, urllib.error.HTTPError):
        answer = f"the server answered {error.code} {http.client.responses.get(error.code, '')}".strip()
        return f"{answer}. {_HINTS[error.code]}" if error.code in _HINTS else answer
    if isinstance(error, urllib.error.URLError):
        return _reason(error.reason)
    if isinstance(error, TimeoutError):
        return f"the server was silent for {SILENCE_TIMEOUT:g} seconds"
    if isinstance(error, http.client.IncompleteRead | ConnectionResetError):
        return "the connection was cut"
    if isinstance(error, OSError):
        return error.strerror or str(error)
    return "the address or the reply is not valid HTTP"
