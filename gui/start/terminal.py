"""Where the command's words go. On Windows it starts with no console, so that none opens beside the window."""

import contextlib
import ctypes
import sys

from farewise.engine.startup import printable

_PARENT_PROCESS, _ERROR_ICON = -1, 0x10


def join_terminal() -> None:
    """On Windows, write to the console that the command was typed in, if its parent has one."""
    if sys.platform == "win32" and sys.stderr is None and ctypes.windll.kernel32.AttachConsole(_PARENT_PROCESS):
        with contextlib.suppress(OSError):
            sys.stderr = open("CONOUT$", "w", encoding="utf-8", buffering=1)  # noqa: PTH123, SIM115
            sys.stdout = sys.stdout or sys.stderr


def say(text: str, *, is_error: bool = False) -> None:
    """Print text with its control characters spelled out. With nowhere to print, Windows shows it in a box."""
    text, stream = "\n".join(map(printable, text.split("\n"))), sys.stderr if is_error else sys.stdout
    if stream is not None:
        print(text, file=stream, flush=True)
    elif sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, text, "Farewise", _ERROR_ICON * is_error)


def complain(problem: str) -> None:
    """Say why the command ends."""
    say(f"farewise: {problem}", is_error=True)
