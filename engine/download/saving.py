"""Downloads to disk. What has come so far is kept in a *part*, from which a cut or cancelled download goes on.

A part is continued only with `If-Range`, so the server itself vouches that both halves are of one version.
"""

import contextlib
import hashlib
import os
import re
import uuid
from collections.abc import Callable, Iterator
from http import HTTPStatus
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ..errors import FeedError
from ..progress import Progress
from ..storage import try_lock
from .address import Address
from .reply import BrokenOff, DownloadError, Reply, Validators

#: Seconds that one attempt may take.
TOTAL_TIMEOUT = 6 * 3600.0
#: How often a download goes on by itself after a cut, provided that each attempt gets further.
MOST_RESUMPTIONS = 8

_UNKNOWN = Validators()


class Saved(NamedTuple):
    """A whole file, not yet checked."""

    path: Path
    validators: Validators
    name: str  # what the server calls it, which is not safe as a path; it may be empty


@contextlib.contextmanager
def save(
    address: Address,
    folder: Path,
    most: int,
    stage: str,
    progress: Progress,
    known: Validators = _UNKNOWN,
    is_cut: Callable[[Path], bool] = lambda _: False,
) -> Iterator[Saved | None]:
    """Download at most so many bytes into a folder. It gives None if the `known` version is still the latest.

    Where the server gives no length, `is_cut` tells from the file whether more must come.
    Check the file and move it inside the block, after which it is removed. Raises `FeedError`.
    """
    part = _Part(folder / f".{hashlib.sha256(address.url.encode()).hexdigest()[:16]}.part", is_cut)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        progress.report(stage)
        saved = part.fill(address, most, stage, progress, known)
        try:
            yield saved
        finally:
            part.path.unlink(missing_ok=True)
    except OSError as error:
        raise FeedError(f"Cannot save the download in {folder}: {error.strerror or error}.") from error


class _Part:
    """A file that is being downloaded, and beside it a note of the version that it is the beginning of."""

    def __init__(self, path: Path, is_cut: Callable[[Path], bool]) -> None:
        self.path, self._note, self._is_cut = path, path.with_suffix(".version"), is_cut

    def fill(self, address: Address, most: int, stage: str, progress: Progress, known: Validators) -> Saved | None:
        with self._opened(address) as file:
            resumptions = 0
            while True:
                had = self._keep_if_resumable(file)
                try:
                    saved = self._attempt(file, had, address, most, stage, progress, known)
                    break
                except BrokenOff:
                    resumptions += 1
                    if resumptions > MOST_RESUMPTIONS or self._keep_if_resumable(file) <= had:
                        raise
        # Under a name of its own, so that another download of the address cannot write to it while it is checked.
        self._note.unlink(missing_ok=True)
        self.path = self.path.replace(self.path.with_suffix(f".{uuid.uuid4().hex}.whole"))
        return saved and saved._replace(path=self.path)

    @contextlib.contextmanager
    def _opened(self, address: Address) -> Iterator[BinaryIO]:
        """For this process alone. After a failure it stays only if it can be continued."""
        with self.path.open("ab") as file:
            if not try_lock(file):
                raise DownloadError(address, "another Farewise is downloading the same file")
            try:
                yield file
            except BaseException as error:
                if isinstance(error, OSError) or not self._keep_if_resumable(file):  # the first may be a full disk
                    with contextlib.suppress(OSError):
                        file.close()
                    self._note.unlink(missing_ok=True)
                    self.path.unlink(missing_ok=True)
                raise

    def _version(self) -> str:
        text = self._note.read_text("latin-1") if self._note.exists() else ""
        return text if text.isprintable() else ""

    def _keep_if_resumable(self, file: BinaryIO) -> int:
        """The bytes that need not be asked for again."""
        if not self._version():
            file.truncate(0)
        return file.seek(0, os.SEEK_END)

    def _attempt(
        self, file: BinaryIO, had: int, address: Address, most: int, stage: str, progress: Progress, known: Validators
    ) -> Saved | None:
        rest = {"Range": f"bytes={had}-", "If-Range": self._version()}
        with Reply(
            address, rest if had else {"Accept-Encoding": "gzip"} | known.if_changed, TOTAL_TIMEOUT, progress
        ) as reply:
            if reply.status == HTTPStatus.NOT_MODIFIED and known.if_changed and not had:
                return None
            if reply.status == HTTPStatus.OK:
                had = file.truncate(0)
                self._note.write_text(_version_of(reply), "latin-1")
            elif not had or reply.status not in (
                HTTPStatus.PARTIAL_CONTENT,
                HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE,
            ):
                raise reply.refusal()
            elif not _continues(reply, had, rest["If-Range"]):
                self._note.unlink()
                return self._attempt(file, self._keep_if_resumable(file), address, most, stage, progress, known)
            try:
                for block in reply.body(most, had):
                    file.write(block)
                    progress.report(stage, (had + reply.received) / (had + reply.length) if reply.length else None)
            except DownloadError as error:
                if not isinstance(error, BrokenOff):  # going on would only fail again
                    self._note.unlink()
                raise
            file.flush()
            if not reply.marks_its_end and self._is_cut(self.path):
                raise BrokenOff(address, "the connection was cut")
            os.fsync(file.fileno())
            return Saved(self.path, reply.validators, reply.headers.get_filename() or "")


def _version_of(reply: Reply) -> str:
    """What `If-Range` can name a reply by. A weak tag will not do, nor will a body that was packed for the way."""
    etag, modified = reply.validators
    return "" if reply.encoding else modified if not etag or etag.startswith("W/") else etag


def _continues(reply: Reply, had: int, version: str) -> bool:
    """Whether a reply is just the rest of the file. Some servers heed `Range` and overlook `If-Range`."""
    span = re.fullmatch(r"bytes (\d{1,18})-(\d{1,18})/(\d{1,18})", reply.headers.get("Content-Range", "").strip())
    is_rest = span is not None and int(span[1]) == had and int(span[2]) + 1 == int(span[3])
    return is_rest and not reply.encoding and (version in reply.validators or not any(reply.validators))
