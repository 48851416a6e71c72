"""How kernels are compiled, and the records that they work on.

Kernels release the GIL and never allocate: the caller owns every array, and a kernel that runs out of room says so.
That lets them be compiled without reference counting, so a named tuple of arrays costs nothing to pass around.
With NUMBA_DISABLE_JIT=1 they run as plain Python instead, slowly, where a debugger can step through them.
"""

import functools
import threading
from collections import namedtuple
from collections.abc import Callable
from typing import Any, Generic, TypeAlias, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy.typing import NDArray

from .cache import machine_code, with_disk_cache
from .interpreted import interpreted
from .reference import refer

#: One element of `Records`. In a kernel its fields are attributes, and it refers to the array, not to a copy.
Record: TypeAlias = Any
Records: TypeAlias = NDArray[Any]

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Scratch = TypeVar("_Scratch")

_numba: Any = numba
_IS_COMPILED = not _numba.config.DISABLE_JIT
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

#: In a kernel: a position that is known not to be negative, which spares the test for counting from the end.
unsigned: Callable[[Any], Any] = np.uint64 if _IS_COMPILED else int


def by_reference(bundle: _Scratch) -> _Scratch:
    """In a kernel: a stand-in for a named tuple, valid until the kernel returns, that is quick to compile."""
    return bundle


if _IS_COMPILED:
    by_reference = refer


def record(numbers: str, flags: str = "") -> np.dtype[Any]:
    """The type of a record of 32-bit integers with these names, and then of one-byte flags."""
    sizes = [(name, np.int32) for name in numbers.split()], [(name, np.int8) for name in flags.split()]
    return np.dtype([*sizes[0], *sizes[1]], align=True)


def records(dtype: np.dtype[Any], **columns: Any) -> Records:
    """Records from their columns. The first sets the length, a scalar fills its column, and the rest are 0."""
    table = np.zeros(len(next(iter(columns.values()))), dtype)
    for name, column in columns.items():
        table[name] = column
    return table


@functools.cache
def fields(dtype: np.dtype[Any]) -> Any:
    """A named tuple with a record's fields, each 0 unless given: `table[row] = fields(LABEL)(cost=2)`."""
    names = dtype.names or ()
    return namedtuple("Fields", names, defaults=[0] * len(names))


def read(table: Records, row: int) -> Record:
    """Outside a kernel: a copy of one record, with plain numbers as attributes."""
    return fields(table.dtype)._make(table.item(row))


def read_all(table: Records) -> list[Record]:
    """`read` for every row."""
    return list(map(fields(table.dtype)._make, table.tolist()))


def kernel(function: _Function) -> _Function:
    """Compile, on first use, a function that Python calls. The machine code is cached on disk if possible."""
    if not _IS_COMPILED:
        return cast(_Function, interpreted(function))
    return cast(_Function, with_disk_cache(function, _numba.njit(nogil=True, **_OPTIONS)))


def with_fixed_types(compiled: _Function) -> _Function:
    """A kernel for one owner, whose every call has arguments of the same types and layouts as its first.

    numba otherwise looks at the type of each array on each call, which takes longer than a short kernel does.
    """
    version = None

    def call(*arguments: Any) -> Any:
        nonlocal version
        if version is not None:
            return version(*arguments)
        result, version = compiled(*arguments), machine_code(compiled, arguments)
        return result

    return cast(_Function, call)


def inline(function: _Function) -> _Function:
    """Compile a function into the kernels that call it."""
    return _for_kernels(function, True)


def subroutine(function: _Function) -> _Function:
    """Compile a function that kernels call. It is a little slower to run than `inline`, and far quicker to compile."""
    return _for_kernels(function, False)


def _for_kernels(function: _Function, is_inlined: bool) -> _Function:
    """Its integers are all 64 bits wide, or numba would compile it again for each width and for each constant."""

    def widened(kind: Any) -> Any:
        kind = _numba.types.unliteral(kind)
        return _numba.int64 if isinstance(kind, _numba.types.Integer) and kind.signed else kind

    compiled = _numba.njit(forceinline=is_inlined, no_cpython_wrapper=True, **_OPTIONS)(function)
    if template := getattr(compiled, "get_call_template", None):
        compiled.get_call_template = lambda kinds, named: template(tuple(map(widened, kinds)), named)
    return cast(_Function, compiled)


def _prefetch(_: Any, array: Any, position: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        integer, pointer = ir.IntType(32), ir.IntType(8).as_pointer()
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), pointer)
        kind = ir.FunctionType(ir.VoidType(), [pointer, *[integer] * 3])
        for_reading, keep_close, is_data = map(integer, (0, 3, 1))
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        builder.call(function, [address, for_reading, keep_close, is_data])
        return context.get_dummy_value()

    return numba.void(array, numba.int64), generate


#: In a kernel: ask the processor to start loading `array[position]`. It never faults, whatever the position.
prefetch = cast(Callable[[Records, int], None], intrinsic(_prefetch) if _IS_COMPILED else lambda array, position: None)


class PerThread(Generic[_Scratch]):
    """Scratch space for kernels: each thread has its own, so any number may ask at once."""

    def __init__(self, make: Callable[[], _Scratch]) -> None:
        self._make, self._local = make, threading.local()

    def mine(self) -> _Scratch:
        """The calling thread's space. It is freed when the thread ends."""
        if not hasattr(self._local, "scratch"):
            self._local.scratch = self._make()
        return cast(_Scratch, self._local.scratch)
