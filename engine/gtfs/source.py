"""A file of a feed as bytes, wherever it lies, and the message for a feed that cannot be read."""

import contextlib
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from ..errors import FeedError
from ..text.decoding import BLOCK

#: Bytes in the files that are read from one feed. The largest national feeds have a few gigabytes.
MOST_BYTES = 16 << 30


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
