"""Keeps compiled kernels on disk. This is the only code that touches numba's private parts.

numba's own cache misses edits to the functions and constants that a kernel imports, and fails a call if its files are
damaged. Both are mended here from inside. If a later numba is laid out differently, kernels are simply not cached.

The files lie beside the source or, where that is read-only, in the cache folder. If they cannot be saved, the logger
"farewise" gets one warning, since each launch will then compile again.
"""

import contextlib
import functools
import hashlib
import logging
import re
import threading
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba

from ..storage import cache_dir

_RELATIVE_IMPORT = re.compile(r"^from (\.+)([\w.]+) import", re.MULTILINE)
_warned = threading.Event()


def with_disk_cache(function: Callable[..., Any], compile_lazily: Callable[[Any], Any]) -> Any:
    """The compiled function, with a cache if one can be had."""
    # numba does not record whether cached code checks its bounds, so such code must be neither saved nor loaded.
    if vars(numba.config)["BOUNDSCHECK"]:
        return compile_lazily(function)
    source = Path(function.__code__.co_filename)
    try:
        compiled = compile_lazily(function)
        with _caching_in(_folder_for(source)):
            compiled.enable_caching()
        _harden(compiled._cache, _digest(source))
    except Exception as error:  # no folder can be written, or numba has changed
        compiled, cause = compile_lazily(function), _cause(error)
        with contextlib.suppress(AttributeError):
            compiled._cache.save_overload = lambda *_: _warn(cause)
    return compiled


def machine_code(compiled: Any, arguments: tuple[Any, ...]) -> Any:
    """The version of a kernel that it has just run for these arguments, or the kernel itself if that is not found."""
    with contextlib.suppress(AttributeError, KeyError):
        return compiled.overloads[tuple(map(compiled.typeof_pyval, arguments))].entry_point
    return compiled


def _folder_for(source: Path) -> str:
    """What numba's CACHE_DIR should be. Empty is beside the source. Left alone, numba falls back on its own folder."""
    chosen: str = vars(numba.config)["CACHE_DIR"]
    with contextlib.suppress(OSError):
        _check_writable(Path(chosen) if chosen else source.parent / "__pycache__", 0o777)
        return chosen
    _check_writable(folder := cache_dir() / "kernels", 0o700)  # what lies there is run, so others may not write it
    return str(folder)


def _check_writable(folder: Path, mode: int) -> None:
    folder.mkdir(mode, parents=True, exist_ok=True)
    (probe := folder / f".{uuid.uuid4().hex}").touch()  # `tempfile` would try for ever on Windows
    probe.unlink()


@contextlib.contextmanager
def _caching_in(folder: str) -> Iterator[None]:
    settings = vars(numba.config)
    before, settings["CACHE_DIR"] = settings["CACHE_DIR"], folder
    try:
        yield
    finally:
        settings["CACHE_DIR"] = before


def _cause(error: Exception) -> str:
    if isinstance(error, OSError):
        return f"{error.strerror or error}. Set FAREWISE_HOME to a folder that can be written"
    return f"numba {numba.__version__} keeps its cache in a way that Farewise does not know"


def _warn(cause: str) -> None:
    if not _warned.is_set():
        _warned.set()
        logging.getLogger("farewise").warning(
            "Every launch will be slow, as the compiled engine cannot be saved: %s.", cause
        )


def _harden(cache: Any, digest: str) -> None:
    """Raises an error if a part is not where it used to be."""
    del cache._cache_file._source_stamp
    cache._cache_file._source_stamp = digest
    # The public `load_overload` first imports all of numba's compiler, which is slow and not needed here.
    load, save = cache._load_overload, cache.save_overload

    def load_or_miss(*arguments: Any, **named: Any) -> Any:
        try:
            return load(*arguments, **named)
        except Exception:
            with contextlib.suppress(Exception):
                cache.flush()
            return None

    def save_if_possible(*arguments: Any, **named: Any) -> None:
        try:
            save(*arguments, **named)
        except Exception as error:
            _warn(_cause(error))

    cache.load_overload, cache.save_overload = load_or_miss, save_if_possible


@functools.cache
def _digest(source: Path) -> str:
    """A digest of a module and, if it has compiled code, of the modules that it imports by name."""
    text = source.read_text(encoding="utf-8")
    digest = hashlib.sha256(text.encode())
    for dots, module in (
        _RELATIVE_IMPORT.findall(text) if re.search("^@(kernel|inline|subroutine)", text, re.MULTILINE) else ()
    ):
        imported = source.parents[len(dots) - 1].joinpath(*module.split("."))
        digest.update(_digest(imported / "__init__.py" if imported.is_dir() else imported.with_suffix(".py")).encode())
    return digest.hexdigest()
