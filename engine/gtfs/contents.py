"""What the files of a folder or an archive are, by their names: feeds, archives that may hold more, and the rest."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from .layouts import LAYOUTS

#: Where a file lies inside a folder or an archive: its folders, and then its name.
Location = tuple[str, ...]

_DEEPEST = 3  # levels of subfolders that are searched on disk
_ARCHIVE = re.compile(r"\.(zip|tar|tgz|(zip|tar)\.(gz|bz2|xz)|7z|rar)$", re.IGNORECASE)
# What systems leave behind, and the words that come with any download.
_NO_DATA = re.compile(r"\.|(thumbs\.db|desktop\.ini)$|(readme|licen[cs]e)\b", re.IGNORECASE)


class Contents(NamedTuple):
    """A folder with a stop_times.txt is a feed, and nothing below it is another."""

    feeds: dict[Location, dict[str, Location]]  # by folder: each GTFS file, by its name without ".txt"
    archives: list[Location]  # those outside the feeds
    unread: list[Location]  # all else that someone could expect to be read


def sort_out(files: Iterable[Location], unreadable: Iterable[Location] = ()) -> Contents:
    """Sort files by what they are. Of two copies of a GTFS file, ".txt" wins over ".csv"."""
    wanted = sorted(file for file in files if "__MACOSX" not in file and not _NO_DATA.match(file[-1]))
    feeds: dict[Location, dict[str, Location]] = {}
    outer: Location | None = None
    for folder in sorted({file[:-1] for file in wanted if table_name(file[-1]) == "stop_times"}):
        if outer is None or folder[: len(outer)] != outer:
            feeds[outer := folder] = {}
    for file in sorted(wanted, key=lambda file: file[-1].lower().endswith(".txt")):
        if file[:-1] in feeds and (name := table_name(file[-1])):
            feeds[file[:-1]][name] = file
    depths = {len(folder) for folder in feeds}

    def is_in_feed(file: Location) -> bool:
        return any(file[:-1][:depth] in feeds for depth in depths)

    archives = [file for file in wanted if _ARCHIVE.search(file[-1]) and not is_in_feed(file)]
    used = {*archives, *(file for tables in feeds.values() for file in tables.values())}
    rest = (file for file in (*wanted, *unreadable) if file not in used)
    return Contents(feeds, archives, [file for file in rest if not is_in_feed(file) or _may_be_meant(file[-1])])


def folder_contents(folder: Path) -> Contents:
    """Those of a folder on disk. Below a feed it looks one level down, which is enough to name what lies there."""
    files: list[Location] = []
    unreadable: list[Location] = []
    waiting: list[tuple[Location, bool]] = [((), False)]
    for parent, is_below_feed in waiting:  # grows as it is read
        try:
            with os.scandir(folder.joinpath(*parent)) as entries:
                children = [entry for entry in entries if not entry.name.startswith(".")]
        except OSError:
            if not parent:
                raise
            unreadable.append(parent)
            continue
        is_feed = any(table_name(child.name) == "stop_times" for child in children)
        for child in children:
            location = (*parent, child.name)
            if os.path.isfile(child):  # noqa: PTH113 (`is_file` may raise)
                files.append(location)
            elif not os.path.isdir(child) or len(parent) == _DEEPEST:  # noqa: PTH112
                unreadable.append(location)
            elif not is_below_feed:
                waiting.append((location, is_feed))
    return sort_out(files, sorted(unreadable))


def files_on_disk(path: Path) -> list[Path]:
    """The files of a folder that are opened, or else the file itself."""
    if not path.is_dir():
        return [path]
    feeds, archives, _ = folder_contents(path)
    tables = (file for each in feeds.values() for file in each.values())
    return sorted(path.joinpath(*file) for file in (*tables, *archives))


def fingerprint(paths: Iterable[str | os.PathLike[str]]) -> tuple[tuple[str | int, ...], ...]:
    """A value that changes when any of the feeds is edited, replaced or removed. It reads no content."""
    stamps: list[tuple[str | int, ...]] = []
    for path in map(Path, paths):
        try:
            for file in files_on_disk(path):
                status = file.stat()
                stamps.append((str(file), status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino))
        except (OSError, ValueError):
            stamps.append((str(path),))
    return tuple(stamps)


def table_name(file_name: str) -> str | None:
    """Which GTFS file this is. An editor may have changed its case or its extension, or added a second one."""
    name, *extensions = file_name.lower().strip().split(".")
    return name if name in LAYOUTS and extensions and {"txt", "csv"}.issuperset(extensions) else None


def without_archive_suffix(file_name: str) -> str:
    """Such as "city" for "city.tar.gz"."""
    return _ARCHIVE.sub("", file_name)


def _may_be_meant(file_name: str) -> bool:
    """Whether a file among a feed's own looks like part of it, as "transfers (1).txt" does, or like another feed."""
    return re.split(r"[^a-z_]", file_name.lower())[0] in LAYOUTS or bool(_ARCHIVE.search(file_name))
