"""Notices when numba is compiling, so that a first run can say why it is slow."""

from typing import Any

from numba.core import event


class _Watch(event.Listener):
    depth = 0  # numba compiles under one lock, and a kernel's compilation holds those of its helpers

    def on_start(self, event: Any) -> None:
        self.depth += 1

    def on_end(self, event: Any) -> None:
        self.depth -= 1


_WATCH = _Watch()
event.register("numba:compile", _WATCH)  # type: ignore[no-untyped-call]


def is_compiling() -> bool:
    """Whether a kernel is being compiled now. Loading one from the cache does not count."""
    return _WATCH.depth > 0
