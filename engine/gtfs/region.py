"""Reading all that the user opened as one region."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ..errors import FeedError
from ..progress import Progress
from .edges import is_edge_list, read_edge_list
from .editions import keep_editions_apart
from .feed import read_feed
from .joining import join_regions
from .model import Notice, Region


def read_region(paths: Iterable[str | os.PathLike[str]], progress: Progress | None = None) -> Region:
    """Read GTFS zips and folders, or one .csv of edges. A path that is given twice is read once.

    Faults that can be worked around become each feed's `notices`. The rest raise `FeedError`.
    """
    progress = progress or Progress()
    distinct: dict[str, Path] = {}
    for path in map(Path, paths):
        if "\0" in str(path):
            raise FeedError(f"{str(path)!r} is not a file name.")
        distinct.setdefault(os.path.realpath(path), path)
    feeds = list(distinct.values())
    if not feeds:
        raise FeedError("No feed was given.")
    if graphs := [path for path in feeds if is_edge_list(path)]:
        if len(feeds) > 1:
            raise FeedError(f"{graphs[0]} is a list of edges, which cannot be opened together with other files.")
        return read_edge_list(graphs[0], feed_name(graphs[0]), progress)
    parts = []
    for position, (path, name) in enumerate(zip(feeds, _unique_names(feeds), strict=True)):
        part = read_feed(path, name, _Share(progress, position, len(feeds)))
        if name != feed_name(path):
            feed = part.feeds[0]
            notice = Notice(name, "", f"Another feed is named {feed_name(path)}, so {path} is named {name}")
            part = replace(part, feeds=(replace(feed, notices=(notice, *feed.notices)),))
        parts.append(part)
    return parts[0] if len(parts) == 1 else keep_editions_apart(join_regions(parts))


class _Share(Progress):
    """One feed's progress, reported as its part of the whole."""

    def __init__(self, whole: Progress, position: int, count: int) -> None:
        super().__init__(lambda stage, share: whole.report(stage, (position + (share or 0)) / count))
        self.flag = whole.flag


def feed_name(path: Path) -> str:
    """FEED: a file's name without its extension, or a folder's name."""
    whole = Path(os.path.normpath(path.absolute()))
    name = whole.name if os.path.isdir(whole) else whole.stem  # noqa: PTH112 (`Path.is_dir` may raise)
    return name.encode(errors="replace").decode() or "feed"


def _unique_names(paths: list[Path]) -> list[str]:
    """The second `gtfs` becomes `gtfs-2`, unless a feed has that name of its own."""
    own = [feed_name(path) for path in paths]
    names: list[str] = []
    for wanted in own:
        name, number = wanted, 1
        while name in names or (number > 1 and name in own):
            number += 1
            name = f"{wanted}-{number}"
        names.append(name)
    return names
