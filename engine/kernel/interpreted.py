"""Runs a kernel as plain Python.

Compiled code reads a record's fields as attributes, and does its arithmetic in 64 bits. numpy's scalars do neither, so
the arrays are wrapped, and give Python's own numbers.
"""

from collections.abc import Callable
from typing import Any

import numpy as np


class _View:
    """An array or one of its records."""

    _viewed: Any

    def __init__(self, viewed: Any) -> None:
        vars(self)["_viewed"] = viewed

    def __len__(self) -> int:
        return len(self._viewed)

    def __getitem__(self, key: Any) -> Any:
        return _wrap(self._viewed[key])

    def __setitem__(self, key: Any, value: Any) -> None:
        self._viewed[key] = value._viewed if isinstance(value, _View) else value

    def fill(self, value: int) -> None:
        """As numpy's."""
        self._viewed.fill(value)

    __getattr__, __setattr__ = __getitem__, __setitem__


def _wrap(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.void):
        return _View(value)
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_wrap, value))
    return value.item() if isinstance(value, np.generic) else value


def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """The kernel, for the same arguments as its compiled form."""
    return lambda *arguments: function(*map(_wrap, arguments))
