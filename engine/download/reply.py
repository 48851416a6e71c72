"""A request on a thread of its own, so that cancelling never waits for a name look-up or a silent server."""

import contextlib
import email.utils
import http.client
import queue
import threading
import time
import zlib
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..errors import FeedError
from ..progress import Progress
from .address import Address
from .connection import KeyUnprotected, cause_of, connect, status_text

_BLOCK = 1 << 18
_POLL = 0.05  # seconds between looks at the cancel flag
_GZIP = 16 + zlib.MAX_WBITS
_HINTS = {
    401: "It needs a key or a login",
    403: "It may need a key or a login",
    404: "Check the address",
    429: "Try again later",
    503: "Try again later",
}


class DownloadError(FeedError):
    """A request that failed. `status` is the server's, or 0, and `wait` is the seconds that it asked us to wait."""

    def __init__(self, address: Address, cause: str, status: int = 0, wait: float = 0) -> None:
        super().__init__(f"Cannot download from {address.host}: {cause}.")
        self.cause, self.status, self.wait = cause, status, wait

    @property
    def is_refusal(self) -> bool:
        """Whether the server turned us away, so that a key, or another key, may help."""
        return self.status in (401, 403)


class KeyWithheld(DownloadError):
    """The server has no https, and the user has not allowed the key to go by http."""


class BrokenOff(DownloadError):
    """The body began, and did not end."""


class Validators(NamedTuple):
    """What a server knows one version of a file by. Either may be empty."""

    etag: str = ""
    modified: str = ""

    @property
    def if_changed(self) -> dict[str, str]:
        """The headers of a conditional request."""
        headers = {"If-None-Match": self.etag, "If-Modified-Since": self.modified}
        return {name: value for name, value in headers.items() if value and value.isascii() and value.isprintable()}


class Reply(contextlib.AbstractContextManager["Reply"]):
    """Once it is made, the reply's status and headers are there. It must all be over within `seconds`.

    The thread touches no file. Once abandoned, it ends as soon as its call on the network returns.
    """

    def __init__(
        self, address: Address, headers: Mapping[str, str], seconds: float, progress: Progress, method: str = "GET"
    ) -> None:
        self._address, self._progress, self._deadline = address, progress, time.monotonic() + seconds
        self._results: queue.Queue[object] = queue.Queue(maxsize=16)
        self._abandoned = threading.Event()
        #: The bytes of the body so far, as they were sent.
        self.received = 0
        threading.Thread(target=self._run, args=(headers, method), name="download", daemon=True).start()
        try:
            head = self._next(DownloadError)
        except BaseException:
            self._abandoned.set()
            raise
        assert isinstance(head, tuple)
        self.status: int = head[0]
        self.headers: http.client.HTTPMessage = head[1]

    def __exit__(self, *_: object) -> None:
        self._abandoned.set()

    @property
    def length(self) -> int | None:
        """The bytes that the server said that it would send."""
        text = self.headers.get("Content-Length", "").strip()
        return int(text) if text.isdecimal() and len(text) < 19 and "Transfer-Encoding" not in self.headers else None

    @property
    def marks_its_end(self) -> bool:
        """Whether a cut would show. Otherwise the body just ends when the connection does."""
        return self.length is not None or bool(self.encoding) or "Transfer-Encoding" in self.headers

    @property
    def encoding(self) -> str:
        """Empty if the body is the file itself."""
        return self.headers.get("Content-Encoding", "").strip().lower().replace("identity", "")

    @property
    def validators(self) -> Validators:
        """Of the version that is being sent."""
        return Validators(self.headers.get("ETag", ""), self.headers.get("Last-Modified", ""))

    def refusal(self) -> DownloadError:
        """The error for a status that was not wanted."""
        answer = ". ".join(filter(None, (f"the server answered {status_text(self.status)}", _HINTS.get(self.status))))
        return DownloadError(self._address, answer, self.status, _seconds_until(self.headers.get("Retry-After", "")))

    def body(self, most: int, before: int = 0) -> Iterator[bytes]:
        """The body in blocks, unpacked. With the bytes that came `before`, it may be no larger than `most`."""
        limit = f"{most / (1 << 30):g} GB" if most >= 1 << 30 else f"{most / (1 << 20):.3g} MB"
        too_large = DownloadError(self._address, f"the file is larger than the limit of {limit}")
        if before + (self.length or 0) > most:
            raise too_large
        for block in self._unpacked() if self.encoding in ("gzip", "x-gzip") else self._blocks():
            if (before := before + len(block)) > most:
                raise too_large
            yield block

    def _blocks(self) -> Iterator[bytes]:
        while block := self._next(BrokenOff):
            assert isinstance(block, bytes)
            self.received += len(block)
            yield block
        if self.received < (self.length or 0):
            raise BrokenOff(self._address, f"the connection was cut after {self.received:,} of {self.length:,} bytes")

    def _unpacked(self) -> Iterator[bytes]:
        """A block at a time, since a small body may unpack to any size."""
        unpacker = zlib.decompressobj(_GZIP)
        try:
            for packed in self._blocks():
                while packed:
                    unpacker = zlib.decompressobj(_GZIP) if unpacker.eof else unpacker  # gzip may have several parts
                    yield unpacker.decompress(packed, _BLOCK)
                    packed = unpacker.unused_data if unpacker.eof else unpacker.unconsumed_tail
            yield unpacker.flush()
        except zlib.error:
            raise DownloadError(self._address, "the reply is damaged, and cannot be unpacked") from None
        if not unpacker.eof:
            raise BrokenOff(self._address, "the connection was cut")

    def _next(self, failure: type[DownloadError]) -> object:
        while time.monotonic() < self._deadline:
            self._progress.check()
            with contextlib.suppress(queue.Empty):
                if isinstance(result := self._results.get(timeout=_POLL), Exception):
                    failure = KeyWithheld if isinstance(result, KeyUnprotected) else failure
                    raise failure(self._address, cause_of(result))  # with no cause, whose text may hold the address
                return result
        raise DownloadError(self._address, "it took too long")

    def _run(self, headers: Mapping[str, str], method: str) -> None:
        try:
            with connect(self._address, headers, method) as reply:
                is_wanted = self._hand_over((reply.status, reply.headers))
                while is_wanted:
                    is_wanted = self._hand_over(block := reply.read1(_BLOCK)) and bool(block)
        except Exception as error:  # the waiting thread reports it
            self._hand_over(error)

    def _hand_over(self, result: object) -> bool:
        while not self._abandoned.is_set():
            with contextlib.suppress(queue.Full):
                self._results.put(result, timeout=_POLL)
                return True
        return False


def _seconds_until(retry_after: str) -> float:
    """The header is a number of seconds or a date."""
    if retry_after.strip().isdecimal():
        return int(retry_after.strip()[:9])
    try:
        return max(0, email.utils.parsedate_to_datetime(retry_after).timestamp() - time.time())
    except (ValueError, OverflowError):
        return 0
