"""Answers on standard output; progress and warnings on standard error."""

import io
import json
import logging
import re
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterable, Mapping

# What a terminal would obey or reorder text by, and what no encoding can write.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_BAR_WIDTH = 24
_SECONDS_BETWEEN_FRAMES = 0.1


def printable(text: str) -> str:
    """The text with each control character spelled out."""
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text)


def hear_warnings(listener: Callable[[str], object]) -> None:
    """Pass on what the engine logs outside any call's result, in place of the last listener. Any thread may log."""

    class Relay(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            listener(record.getMessage())

    logging.getLogger("farewise").handlers = [Relay()]


class Console:
    """The two output streams. Any thread may use it."""

    def __init__(self) -> None:
        sys.stderr = sys.stderr or io.StringIO()  # it is None where the caller closed it
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                # A terminal has its own encoding. A file or a pipe gets UTF-8, whatever the locale.
                stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
        self._is_terminal = sys.stderr.isatty()
        self._lock = threading.Lock()
        self._stages: set[str] = set()
        self._bar = ""
        self._next_frame = 0.0
        hear_warnings(self.warn)

    def print_lines(self, lines: Iterable[str]) -> None:
        """Print an answer for people."""
        self._print("\n".join(printable(line).rstrip() for line in lines))

    def print_json(self, record: Mapping[str, object]) -> None:
        """Print an answer for programs, as one line of ASCII."""
        self._print(json.dumps(record, allow_nan=False))

    def print_csv(self, pieces: Iterable[str]) -> None:
        """Print a table as its pieces come. A file or a pipe gets their line endings unchanged, on any system."""
        with self._lock:
            self._draw("")
        if sys.stdout.isatty():
            for piece in pieces:
                self.print_lines(piece.splitlines())
        else:
            sys.stdout.buffer.writelines(piece.encode(errors="backslashreplace") for piece in pieces)
            sys.stdout.flush()

    def tell(self, message: str) -> None:
        """Print a message beside the answers."""
        with self._lock:
            self._draw("")
            print("\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)

    def warn(self, message: str) -> None:
        """Print a warning."""
        self.tell(f"warning: {message}")

    def show_progress(self, stage: str, share: float | None) -> None:
        """Draw a bar on a terminal. Anywhere else, name each stage once."""
        with self._lock:
            is_new = stage not in self._stages
            self._stages.add(stage)
            if not self._is_terminal:
                if is_new:
                    print(printable(stage), file=sys.stderr, flush=True)
            elif is_new or time.monotonic() >= self._next_frame:
                self._next_frame = time.monotonic() + _SECONDS_BETWEEN_FRAMES
                bar = "" if share is None else f"[{'#' * round(share * _BAR_WIDTH):-<{_BAR_WIDTH}}] {share:4.0%} "
                self._draw((bar + printable(stage))[: shutil.get_terminal_size().columns - 1])

    def _print(self, text: str) -> None:
        with self._lock:
            self._draw("")
            print(text, flush=True)

    def _draw(self, bar: str) -> None:
        if bar or self._bar:
            # A character may be two columns wide, but never more than its bytes.
            blank = " " * min(len(self._bar.encode()), shutil.get_terminal_size().columns - 1)
            print(f"\r{blank}\r{bar}", end="", file=sys.stderr, flush=True)
        self._bar = bar
