"""Runs one command, and turns the way that it ends into an exit status."""

import importlib
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..errors import FarewiseError
from .arguments import parse_arguments
from .console import Console

BAD_INPUT = 2
BROKEN_PIPE = 141  # what a shell reports for a program whose reader has gone


def main(argv: Sequence[str] | None = None) -> int:
    """Run `farewise-cli` with these arguments, or with those of the process. Call it on the main thread."""
    console = Console()
    arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
    try:
        with _stopping_at_ctrl_c():
            # Each command is a module, imported only now so that help and usage errors need not wait for the engine.
            importlib.import_module(f".{arguments.command}", __package__).run(arguments, console)
    except BrokenPipeError:
        _discard_output()
        return BROKEN_PIPE
    except FarewiseError as error:
        console.tell(f"error: {error}")
        return BAD_INPUT
    except MemoryError:
        console.tell("error: There is not enough memory for these feeds.")
        return BAD_INPUT
    except OSError as error:
        console.tell(f"error: {error.filename or 'The output cannot be written'}: {error.strerror or error}")
        _discard_output()
        return BAD_INPUT
    return 0


@contextmanager
def _stopping_at_ctrl_c() -> Iterator[None]:
    """Let Ctrl-C end the process at once. Python's handler would wait for a kernel, and all writes are atomic."""
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _discard_output() -> None:
    """Keep Python from failing again when it flushes the output at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
