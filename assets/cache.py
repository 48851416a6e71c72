"""Keeps generated files on disk, and makes them again when they or their generator have changed."""

import atexit
import hashlib
import os
import shutil
import tempfile
import uuid
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

Generator = Callable[[], Mapping[str, str]]


def generated(name: str, files: Generator, root: Path | None) -> Path:
    """A folder called `name` that holds `files()`. It is a temporary one if `root`, or the cache, cannot be written."""
    try:
        return _fill((root or _cache_dir()) / f"demo-{_version()}" / name, files)
    except OSError:
        return _fill(_temporary_dir() / name, files)


def _fill(folder: Path, files: Generator) -> Path:
    # The seal is written last, so a folder that is unfinished or was altered does not match it.
    seal = folder.with_suffix(".sha256")
    with suppress(OSError):
        if seal.read_bytes() == _digest(folder.glob("[!.]*")).encode():
            return folder
    folder.mkdir(parents=True, exist_ok=True)
    contents = {folder / name: text.encode() for name, text in files().items()}
    for stray in set(folder.glob("[!.]*")).difference(contents):
        stray.unlink(missing_ok=True)
    for path, content in contents.items():
        _write(path, content)
    _write(seal, _digest(contents).encode())
    return folder


def _write(path: Path, content: bytes) -> None:
    """Replace a file in one step. One that is right is left alone, as another instance may be watching it."""
    with suppress(OSError):
        if path.read_bytes() == content:
            return
    partial = path.with_name(f".{uuid.uuid4().hex}")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _digest(paths: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in sorted(paths):
        digest.update(os.fsencode(path.name) + b"\0" + path.read_bytes())
    return digest.hexdigest()


@cache
def _version() -> str:
    return _digest(Path(__file__).with_name("demo").glob("*.py"))[:12]


def _cache_dir() -> Path:
    """The engine's cache folder. The engine imports this package, so it cannot be asked."""
    home = os.environ.get("FAREWISE_HOME")
    return Path(home).expanduser().absolute() / "cache" if home else platformdirs.user_cache_path("farewise", False)


@cache
def _temporary_dir() -> Path:
    folder = tempfile.mkdtemp(prefix="farewise-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
