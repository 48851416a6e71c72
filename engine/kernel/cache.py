"""Keeps compiled kernels on disk. This is the only code that touches numba's private parts.

numba's own cache misses edits to the functions and constants that a kernel imports, and fails a call if its files are
damaged. Both are mended here from inside. If a later numba is laid out differently, kernels are simply not cached.
"""

import contextlib
import functools
import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

_RELATIVE_IMPORT = re.compile(r"^from (\.+)([\w.]+) import", re.MULTILINE)


def with_disk_cache(function: Callable[..., Any], compile_lazily: Callable[[Any], Any]) -> Any:
    """The compiled function, with a cache if one can be had."""
    # numba does not record whether cached code checks its bounds, so such code must be neither saved nor loaded.
    if not vars(numba.config)["BOUNDSCHECK"]:
        with contextlib.suppress(Exception):  # no folder can be written, or numba has changed
            compiled = compile_lazily(function)
            compiled.enable_caching()
            _harden(compiled._cache, _digest(Path(function.__code__.co_filename)))
            return compiled
    return compile_lazily(function)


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
        with contextlib.suppress(Exception):
            save(*arguments, **named)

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
