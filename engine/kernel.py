"""How kernels are compiled, and the records that they work on.

Kernels release the GIL and never allocate: the caller owns every array, and a kernel that runs out of room says so.
That lets them be compiled without reference counting, so a named tuple of arrays costs nothing to pass around.
"""

import contextlib
import functools
import hashlib
import re
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, Generic, TypeAlias, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

#: One element of `Records`. In a kernel its fields are attributes, and it refers to the array, not to a copy.
Record: TypeAlias = Any
Records: TypeAlias = NDArray[Any]

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Space = TypeVar("_Space")

_jit: Any = numba.njit
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_RELATIVE_IMPORT = re.compile(r"^from (\.+)([\w.]+) import", re.MULTILINE)


def record(fields: str) -> np.dtype[Any]:
    """The type of a record of 32-bit integers with these names."""
    return np.dtype([(name, np.int32) for name in fields.split()], align=True)


def records(dtype: np.dtype[Any], **columns: Any) -> Records:
    """Records from their columns. The first sets the length, a scalar fills its column, and the rest are 0."""
    table = np.zeros(len(next(iter(columns.values()))), dtype)
    for name, column in columns.items():
        table[name] = column
    return table


def kernel(function: _Function) -> _Function:
    """Compile, on first use, a function that Python calls. The machine code is cached on disk if possible."""
    compiled = _jit(nogil=True, **_OPTIONS)(function)
    with contextlib.suppress(RuntimeError):  # no folder can be written
        compiled.enable_caching()
        _harden_cache(compiled, Path(function.__code__.co_filename))
    return cast(_Function, compiled)


def inline(function: _Function) -> _Function:
    """Compile a function into the kernels that call it."""
    return cast(_Function, _jit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def _prefetch(_: Any, array: Any, position: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        for_reading, keep_close, is_data = map(cgutils.int32_t, (0, 3, 1))
        function = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
        builder.call(function, [address, for_reading, keep_close, is_data])
        return context.get_dummy_value()

    return numba.void(array, numba.int64), generate


#: In a kernel: ask the processor to start loading `array[position]`. It never faults, whatever the position.
prefetch = cast(Callable[[Records, int], None], intrinsic(_prefetch))


def _harden_cache(compiled: Any, source: Path) -> None:
    """Make numba's cache notice changes in imported files, and never fail a call because it is damaged or full."""
    cache = compiled._cache
    cache._cache_file._source_stamp = _digest_with_imports(source)
    # The public `load_overload` first imports all of numba's compiler, which is slow and not needed here.
    load, save = cache._load_overload, cache.save_overload

    def load_or_miss(*arguments: Any) -> Any:
        try:
            return load(*arguments)
        except Exception:
            with contextlib.suppress(OSError):
                cache.flush()
            return None

    def save_if_possible(*arguments: Any) -> None:
        with contextlib.suppress(Exception):
            save(*arguments)

    cache.load_overload, cache.save_overload = load_or_miss, save_if_possible


@functools.cache
def _digest_with_imports(source: Path) -> str:
    """A digest of a module and of the modules that it imports by name, which hold its inlined code and constants."""
    text = source.read_text(encoding="utf-8")
    digest = hashlib.sha256(text.encode())
    for dots, module in _RELATIVE_IMPORT.findall(text):
        imported = source.parents[len(dots) - 1].joinpath(*module.split(".")).with_suffix(".py")
        if imported.exists():
            digest.update(imported.read_bytes())
    return digest.hexdigest()


class Pool(Generic[_Space]):
    """Scratch space for kernels: each thread has its own, so any number may ask at once."""

    def __init__(self, make: Callable[[], _Space]) -> None:
        self._make, self._local = make, threading.local()

    def mine(self) -> _Space:
        """The calling thread's space. It is freed when the thread ends."""
        if not hasattr(self._local, "space"):
            self._local.space = self._make()
        return cast(_Space, self._local.space)
