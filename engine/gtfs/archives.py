"""The files of a zip or a tar. No name in an archive ever becomes a path on disk."""

import bz2
import contextlib
import gzip
import lzma
import struct
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, Any

from ..errors import FeedError
from ..progress import Progress
from ..text.decoding import BLOCK
from . import deflate64
from .contents import Location
from .source import MOST_BYTES, Member

#: Timetables shrink by up to about 40 to 1. A large file that shrank by far more is a zip bomb.
MOST_COMPRESSION = 200
_ALWAYS_UNPACKED = 16 << 20  # of one file
_ALWAYS_UNPACKED_IN_ALL = 128 << 20

_COMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_OTHER_ARCHIVES = {b"7z\xbc\xaf": "7z", b"Rar!": "RAR", b"\x28\xb5\x2f\xfd": "Zstandard"}
_TAR_MARK = slice(257, 262)

#: What reading a damaged archive can raise.
_DAMAGE = (
    *(zipfile.BadZipFile, tarfile.TarError, gzip.BadGzipFile, zlib.error, lzma.LZMAError, struct.error),
    *(EOFError, ValueError, NotImplementedError, OverflowError),
)

#: Each file of an archive. Asking for one raises `FeedError` if it cannot be unpacked, or is past a limit.
Entries = dict[Location, Callable[[], Member]]


class NotAnArchive(FeedError):
    """A file of some other kind."""


class DamagedArchive(FeedError):
    """An archive that was cut short, or is corrupt."""


class ArchiveOpener:
    """Opens one archive on disk and those inside it. They stay open until `stack` is closed.

    Nested archives multiply their compression, so all that they unpack is counted against the outermost's size.
    """

    def __init__(self, packed_size: int, stack: contextlib.ExitStack, progress: Progress) -> None:
        self._stack, self._progress = stack, progress
        self._limit = self._allowance = min(max(_ALWAYS_UNPACKED_IN_ALL, MOST_COMPRESSION * packed_size), MOST_BYTES)

    def entries(self, file: IO[bytes]) -> Entries:
        """The files of an archive, whose kind is told from its content."""
        start = _start_of(file)
        for mark, decompress in _COMPRESSORS.items():
            if start.startswith(mark):
                with _damage_explained(OSError), decompress(file) as stream:  # bz2 has no error of its own
                    file = self._copy(stream, self._spend)
                start = _start_of(file)
                break
        if start[_TAR_MARK] == b"ustar":
            return self._tar_entries(file)
        if start.startswith(b"PK") or zipfile.is_zipfile(file):
            return self._zip_entries(file)
        for mark, kind in _OTHER_ARCHIVES.items():
            if start.startswith(mark):
                raise FeedError(f"it is a {kind} archive, which is not read. Unpack it, and open the folder")
        start = start.lstrip()
        raise NotAnArchive("it is " + ("empty" if not start else "a web page" if start[:1] == b"<" else "not a zip"))

    def inner_entries(self, archive: Member) -> Entries:
        """The files of an archive that lies in another."""
        with archive.open() as stream:
            file = self._copy(stream, lambda _: None)
        return self.entries(file)

    def _copy(self, stream: IO[bytes], count: Callable[[int], None]) -> IO[bytes]:
        """An archive is read out of order, which a compressed stream is not fit for. A large copy has no name."""
        copy = self._stack.enter_context(tempfile.SpooledTemporaryFile(_ALWAYS_UNPACKED))  # noqa: SIM115
        while block := stream.read(BLOCK):
            self._progress.check()
            count(len(block))
            copy.write(block)
        return copy

    def _spend(self, size: int) -> None:
        self._allowance -= size
        if self._allowance < 0:
            raise FeedError(f"it would unpack to more than {self._limit >> 20:,} MB, the limit for an archive its size")

    def _tar_entries(self, file: IO[bytes]) -> Entries:
        with _damage_explained():
            archive = self._stack.enter_context(tarfile.TarFile(fileobj=file))
            entries = [entry for entry in archive.getmembers() if not entry.isdir()]
        return {_location(entry.name): partial(_tar_member, archive, entry) for entry in entries}

    def _zip_entries(self, file: IO[bytes]) -> Entries:
        with _damage_explained():
            archive = self._stack.enter_context(zipfile.ZipFile(file))
        entries = (entry for entry in archive.infolist() if not entry.filename.endswith(("/", "\\")))
        return {_location(entry.filename): partial(self._zip_member, archive, entry) for entry in entries}

    def _zip_member(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Member:
        if entry.flag_bits & 1:
            raise FeedError("the zip is encrypted. Unpack it with its password, and open the folder")
        # The library unpacks the other methods with no bound on memory.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, deflate64.METHOD):
            raise FeedError("the zip uses an unusual compression method. Unpack it, and open the folder")
        if entry.file_size > max(_ALWAYS_UNPACKED, MOST_COMPRESSION * entry.compress_size):
            raise FeedError(
                f"{_location(entry.filename)[-1]} would unpack to {entry.file_size >> 20:,} MB, which is past the "
                f"limit of {MOST_COMPRESSION} times its packed size"
            )
        self._spend(entry.file_size)
        unpack = deflate64.open_entry if entry.compress_type == deflate64.METHOD else zipfile.ZipFile.open
        return Member(entry.file_size, partial(_open_entry, partial(unpack, archive, entry)))


def _tar_member(archive: tarfile.TarFile, entry: tarfile.TarInfo) -> Member:
    if not entry.isfile() or entry.issparse():
        raise FeedError(f"{_location(entry.name)[-1]} is a link or a special file. Unpack it, and open the folder")
    return Member(entry.size, partial(_open_entry, partial(archive.extractfile, entry)))


@contextlib.contextmanager
def _open_entry(open_stream: Callable[[], Any]) -> Iterator[IO[bytes]]:
    with _damage_explained(), open_stream() as stream:
        yield stream


@contextlib.contextmanager
def _damage_explained(*also: type[Exception]) -> Iterator[None]:
    damage: tuple[type[Exception], ...] = (*_DAMAGE, *also)
    try:
        yield
    except damage as error:
        if getattr(error, "errno", None):  # such as a full disk
            raise
        raise DamagedArchive("the archive is damaged or incomplete. Download it again") from error


def _start_of(file: IO[bytes]) -> bytes:
    file.seek(0)
    start = file.read(_TAR_MARK.stop)
    file.seek(0)
    return start


def _location(name: str) -> Location:
    return tuple(part for part in name.replace("\\", "/").split("/") if part not in ("", ".")) or ("",)
