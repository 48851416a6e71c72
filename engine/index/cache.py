"""The folder of indexes. Everything in it can be built again, so nothing that goes wrong here is fatal."""

import contextlib
import math
import os
from dataclasses import replace
from pathlib import Path
from weakref import WeakValueDictionary

from ..acctl import store
from ..acctl.store import Stored, UnusableIndex
from ..storage import cache_dir, evict
from .building import EXTRAS

_SUFFIX = ".acctl"


class IndexCache:
    """Several processes may share the folder: a file is only ever replaced whole, or removed."""

    def __init__(self, limit: int) -> None:
        self._folder, self._limit = cache_dir() / "indexes", limit
        self._refused: set[tuple[str, int, int]] = set()
        # By key: the saved indexes that are in use, so that dates with the same services share one in memory too.
        self._in_memory = WeakValueDictionary[str, Stored]()

    def path(self, key: str) -> Path:
        """Where the index with this key is, or would be."""
        return self._folder / f"{key}{_SUFFIX}"

    def load(self, key: str, most_bytes: float = math.inf) -> Stored | None:
        """The index, if it is in memory, or its file is sound and no larger than this. Loading counts as a use."""
        if stored := self._in_memory.get(key):
            return stored
        path = self.path(key)
        try:
            status = path.stat()
            version = (key, status.st_mtime_ns, status.st_size)
            if version in self._refused or status.st_size > most_bytes:
                return None
            stored = store.load(path, EXTRAS)
            if stored.facts.get("key") != key:
                raise UnusableIndex(f"{path} is another index.")
        except UnusableIndex:
            self._refused.add(version)  # so that not every query reads it through again
            return None
        except OSError:  # which may pass
            return None
        with contextlib.suppress(OSError):
            os.utime(path)
        return self._in_memory.setdefault(key, stored)

    def save(self, key: str, stored: Stored) -> tuple[Stored, str]:
        """Store an index, after evicting old formats and the least recently used.

        Returns it as it would be loaded, and why it could not be stored, or "".
        """
        stored = replace(stored, facts={**stored.facts, "key": key})
        size = store.file_size(stored)
        if size > self._limit:
            return stored, f"The index ({size / 1e6:,.1f} MB) is larger than the cache's limit, so it was not saved."
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            evict(self._folder, _SUFFIX, self._limit - size, store.is_outdated)
            store.save(self.path(key), stored)
        except OSError as error:
            return stored, f"The index could not be saved in {self._folder}: {error.strerror or error}."
        self._in_memory[key] = stored
        return stored, ""
