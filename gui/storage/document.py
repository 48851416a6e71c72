"""A JSON file of the user's choices that is never lost: not to a kill, a full disk, damage or a second instance."""

import json
import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QLockFile

from farewise.engine.startup import atomic_write

_LOCK_WAIT_MS = 3000
_Value = TypeVar("_Value")
Keys = tuple[str, ...]


class Document:
    """Nested objects, changed one value at a time.

    Saving applies this instance's changes to what the file holds at that moment, so instances keep each other's.
    A change stays queued until it is on disk. `save` may run on any thread, and the rest on the window's.
    """

    def __init__(self, path: Path, upgrades: Sequence[Callable[[dict[str, Any]], None]] = ()) -> None:
        """Each of the `upgrades` changes the content of one version, from 1 on, into that of the next."""
        self._path, self._upgrades, self._version = path, upgrades, len(upgrades) + 1
        self._changes: list[tuple[Keys, object]] = []
        self._saving = threading.Lock()
        #: What was wrong with the file when it was opened, in a sentence.
        self.problem = ""
        try:
            self._data = self._read()
        except OSError as error:
            self._data, self.problem = {}, f"{self._path} could not be read: {error.strerror}."

    def get(self, *keys: str, default: _Value) -> _Value:
        """The value under these keys, if there is one of the default's type."""
        value: Any = self._data
        for key in keys:
            value = value.get(key) if isinstance(value, dict) else None
        return value if isinstance(value, type(default)) else default

    def put(self, *keys: str, value: object) -> None:
        """Set a value, or with None remove it."""
        _change(self._data, keys, value)
        self._changes.append((keys, value))

    def save(self) -> None:
        """Write the queued changes. Raises OSError, and keeps them for the next time, if that fails."""
        with self._saving:
            changes = self._changes[:]
            if not changes:
                return
            with self._locked():
                data = self._read()
                if any([_change(data, keys, value) for keys, value in changes]):  # noqa: C419 (all must be made)
                    self._set_aside()
                content = json.dumps({**data, "version": self._version}, indent=1).encode()
                for path in (self._path, self._backup):
                    with atomic_write(path) as file:
                        file.write(content)
            del self._changes[: len(changes)]

    @property
    def _backup(self) -> Path:
        return self._path.with_suffix(".backup.json")

    def _read(self) -> dict[str, Any]:
        try:
            data = _parse(self._path.read_bytes())
        except FileNotFoundError:
            return {}
        if isinstance(data, str):
            return self._recover(data)
        if data["version"] > self._version:
            newer, self._path = self._path, self._path.with_suffix(f".v{self._version}.json")
            self.problem = f"{newer} is from a newer Farewise and is left as it is. This one uses {self._path.name}."
            return self._read()
        return self._upgraded(data)

    def _upgraded(self, data: dict[str, Any]) -> dict[str, Any]:
        for upgrade in self._upgrades[max(data["version"] - 1, 0) :]:
            upgrade(data)
        return data

    def _recover(self, damage: str) -> dict[str, Any]:
        """Set a damaged file aside, and go back to its backup."""
        kept = f"The old file is kept as {self._set_aside().name}."
        content = self._backup.read_bytes() if self._backup.is_file() else b""
        data = _parse(content)
        if isinstance(data, str) or data["version"] > self._version:
            self._path.unlink(missing_ok=True)
            self.problem = f"{self._path} was damaged ({damage}), and starts afresh. {kept}"
            return {}
        with atomic_write(self._path) as file:
            file.write(content)
        self.problem = f"{self._path} was damaged ({damage}), and was restored from its backup. {kept}"
        return self._upgraded(data)

    def _set_aside(self) -> Path:
        aside = self._path.with_suffix(f".damaged-{uuid.uuid4().hex[:8]}.json")
        with atomic_write(aside) as file:
            file.write(self._path.read_bytes())
        return aside

    @contextmanager
    def _locked(self) -> Iterator[None]:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        lock = QLockFile(str(self._path.with_suffix(".lock")))  # Qt removes one whose process has died
        if not lock.tryLock(_LOCK_WAIT_MS):
            held = lock.error() == QLockFile.LockError.LockFailedError
            raise OSError(0, "Another Farewise is holding the file" if held else "The disk is full or read-only")
        try:
            yield
        finally:
            lock.unlock()


def _parse(content: bytes) -> dict[str, Any] | str:
    """The object, or what is wrong with the file."""
    try:
        data = json.loads(content)
    except UnicodeDecodeError:
        return "it is not saved as UTF-8"
    except json.JSONDecodeError as error:
        return f"line {error.lineno} is not valid JSON"
    except (ValueError, RecursionError):
        return "it is not valid JSON"
    is_versioned = isinstance(data, dict) and isinstance(data.get("version"), int)
    return data if is_versioned else "it has no whole number as its version"


def assign(data: dict[str, Any], keys: Keys, value: object) -> None:
    """Set a value in nested objects. Those on the way are made, in place of anything else."""
    _object_at(data, keys[:-1])[0][keys[-1]] = value


def _change(data: dict[str, Any], keys: Keys, value: object) -> bool:
    """Set a value, or with None remove it. Returns whether something that was no object had to make way."""
    parent, has_displaced = _object_at(data, keys[:-1])
    if value is None:
        parent.pop(keys[-1], None)
    else:
        parent[keys[-1]] = value
    return has_displaced


def _object_at(data: dict[str, Any], keys: Keys) -> tuple[dict[str, Any], bool]:
    has_displaced = False
    for key in keys:
        if not isinstance(data.get(key), dict):
            has_displaced |= bool(data.get(key))
            data[key] = {}
        data = data[key]
    return data, has_displaced
