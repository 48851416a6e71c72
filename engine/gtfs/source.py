"""The files of a feed, in a zip or a folder. Nothing is ever extracted to disk."""

import contextlib
import os
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from ..errors import FeedError
from ..text.decoding import BLOCK
from .layouts import LAYOUTS

#: Bytes in the files that are read from one feed. The largest national feeds have a few gigabytes.
MOST_BYTES = 16 << 30
#: Timetables shrink by up to about 40 to 1. A large file that shrank by far more is a zip bomb.
MOST_COMPRESSION = 200
_ALWAYS_UNPACKED = 16 << 20
_DEEPEST = 3  # levels of subfolders that are searched

#: What reading a damaged zip can raise.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OverflowError)


class Member(NamedTuple):
    """A file of a feed."""

    size: int
    open: Callable[[], contextlib.AbstractContextManager[IO[bytes]]]

    def chunks(self) -> Generator[bytes, None, None]:
        """The content, a block at a time. The next block of a large file is unpacked while this one is used."""
        with self.open() as stream:
            if self.size <= BLOCK:
                yield from iter(partial(stream.read, BLOCK), b"")
                return
            with ThreadPoolExecutor(1, "unpack") as pool:
                ahead = pool.submit(stream.read, BLOCK)
                while chunk := ahead.result():
                    ahead = pool.submit(stream.read, BLOCK)
                    yield chunk


def files_on_disk(path: Path) -> list[Path]:
    """The files of a folder that are read as its feed, or else the file itself."""
    return sorted(_folder_files(path).values()) if path.is_dir() else [path]


def fingerprint(paths: Iterable[str | os.PathLike[str]]) -> tuple[tuple[str | int, ...], ...]:
    """A value that changes when any of the feeds is edited, replaced or removed. It reads no content."""
    stamps: list[tuple[str | int, ...]] = []
    for path in map(Path, paths):
        try:
            for file in files_on_disk(path):
                status = file.stat()
                stamps.append((str(file), status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino))
        except (OSError, ValueError, FeedError):
            stamps.append((str(path),))
    return tuple(stamps)


@contextlib.contextmanager
def open_feed(path: Path) -> Iterator[Mapping[str, Member]]:
    """The feed's files, by name without ".txt". Failing to read one, inside the block too, is a `FeedError`."""
    with reading(path), contextlib.ExitStack() as stack:
        if path.is_dir():
            members = {name: file_member(file) for name, file in _folder_files(path).items()}
        else:
            members = _zip_members(stack.enter_context(_open_zip(path)))
        check_size(sum(member.size for member in members.values()))
        yield members


@contextlib.contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn whatever stops a feed from being read into one message that names it."""
    try:
        yield
    except FeedError as error:
        raise FeedError(f"Cannot read {path}: {error}.") from error
    except OSError as error:
        raise FeedError(f"Cannot read {path}: {error.strerror or error}.") from error
    except MemoryError:
        raise FeedError(f"Cannot read {path}: there is not enough memory for it.") from None


def file_member(path: Path) -> Member:
    """A file on disk."""
    return Member(path.stat().st_size, lambda: path.open("rb"))


def check_size(size: int) -> None:
    """Refuse a feed of too many bytes, before any is read."""
    if size > MOST_BYTES:
        raise FeedError(f"it holds {size / (1 << 30):,.1f} GB, more than the limit of {MOST_BYTES >> 30} GB")


def _open_zip(path: Path) -> zipfile.ZipFile:
    if path.exists() and not path.is_file():
        raise FeedError("it is neither a file nor a folder")
    try:
        return zipfile.ZipFile(path)
    except _DAMAGE as error:
        with path.open("rb") as stream:
            start = stream.read(64).lstrip()
        if start.startswith(b"PK"):
            raise FeedError("the zip is damaged or incomplete. Download it again") from error
        if _table_name(path.name):
            raise FeedError("it is one file of a feed. Open the folder or the zip that holds it") from error
        kind = "empty" if not start else "a web page" if start.startswith(b"<") else "not a zip"
        raise FeedError(f"it is {kind}. A feed is a GTFS zip, a folder of GTFS files or a .csv of edges") from error


def _zip_members(archive: zipfile.ZipFile) -> dict[str, Member]:
    entries = {entry.filename.replace("\\", "/"): entry for entry in archive.infolist()}
    members = {}
    for name, location in _choose(entries).items():
        entry = entries[location]
        if entry.flag_bits & 1:
            raise FeedError("the zip is encrypted. Unpack it with its password, and open the folder")
        # The library unpacks the other methods with no bound on memory.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise FeedError("the zip uses an unusual compression method. Unpack it, and open the folder")
        if entry.file_size > max(_ALWAYS_UNPACKED, MOST_COMPRESSION * entry.compress_size):
            raise FeedError(
                f"{name}.txt would unpack to {entry.file_size >> 20:,} MB, which is past the limit of "
                f"{MOST_COMPRESSION} times its packed size"
            )
        members[name] = Member(entry.file_size, partial(_open_entry, archive, entry))
    return members


@contextlib.contextmanager
def _open_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    try:
        with archive.open(entry) as stream:
            yield stream
    except _DAMAGE as error:
        raise FeedError("the zip is damaged or incomplete. Download it again") from error


def _folder_files(folder: Path) -> dict[str, Path]:
    """The feed's files, from the highest level of the folder that has a timetable."""
    found: dict[str, Path] = {}
    level = [folder]
    for _ in range(_DEEPEST + 1):
        children = [child for parent in level if os.access(parent, os.R_OK) for child in sorted(parent.iterdir())]
        found |= {child.relative_to(folder).as_posix(): child for child in children if child.is_file()}
        if any(_table_name(location) == "stop_times" for location in found):
            break
        level = [child for child in children if child.is_dir() and not child.name.startswith(".")]
    return {name: found[location] for name, location in _choose(found).items()}


def _choose(locations: Iterable[str]) -> dict[str, str]:
    """The location of each file, in the highest folder that has a timetable. ".txt" wins over ".csv"."""
    folders: dict[str, dict[str, str]] = {}
    locations = sorted(locations, key=lambda location: (location.lower().endswith(".txt"), location))
    for location in locations:
        if (name := _table_name(location)) and "__MACOSX" not in location:
            folders.setdefault(location.rpartition("/")[0], {})[name] = location
    depths = {folder: len(Path(folder).parts) for folder, files in folders.items() if "stop_times" in files}
    highest = [folder for folder, depth in depths.items() if depth == min(depths.values())]
    if len(highest) > 1:
        raise FeedError(f"it holds several feeds, in {highest[0]!r} and {highest[1]!r}. Open each as a folder")
    if highest:
        return folders[highest[0]]
    if not folders and any(location.lower().endswith(".zip") for location in locations):
        raise FeedError("it holds zips and no GTFS files. Open those zips themselves")
    raise FeedError("it has no stop_times.txt" + ("" if folders else ", nor any other GTFS file"))


def _table_name(location: str) -> str | None:
    """Which GTFS file this is. An editor may have changed its case or its extension, or added a second one."""
    name, *extensions = location.rpartition("/")[2].lower().strip().split(".")
    return name if name in LAYOUTS and extensions and {"txt", "csv"}.issuperset(extensions) else None
