"""What only the real application does around its window: it takes over collection, logs faults, and may exit."""

import sys
from collections.abc import Iterator
from functools import partial
from types import TracebackType

from ..start.arguments import Arguments
from ..start.shell import Shell
from ..state import State
from ..workers import Collector, Fault
from .screenshot import Screenshot
from .workspace import Workspace


def launch(shell: Shell, arguments: Arguments) -> Iterator[bool]:
    """Fill the window, and open what the command line asks for. It yields wherever the window should get a turn."""
    state = State(shell, read_only=arguments.screenshot is not None)
    state.planning.planner_changed.connect(Collector(state.workers).expect_garbage)
    sys.excepthook = partial(_report, state)
    workspace = Workspace(shell, state)
    yield True
    workspace.attach()
    yield True
    if arguments.screenshot is not None:
        Screenshot(workspace, arguments.screenshot)
    state.begin(arguments)


def _report(state: State, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    sys.__excepthook__(kind, error, trace)
    state.messages.post_fault(Fault.of(error, "The window"))
