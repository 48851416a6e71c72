"""`--screenshot`: save the window once the answer is drawn, and exit."""

from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from farewise.engine import InputError

from ..export.files import save_png
from ..start.terminal import complain
from .workspace import Workspace


class Screenshot(QObject):
    """Exits with 0, or with 2 and the cause on standard error if the picture would not show what was asked."""

    def __init__(self, workspace: Workspace, path: str) -> None:
        super().__init__(workspace)
        self._workspace, self._path = workspace, Path(path)
        workspace.state.indexing.automatic = False
        self._timer = QTimer(self, interval=30)
        self._timer.timeout.connect(self._look)
        self._timer.start()

    def _look(self) -> None:
        state = self._workspace.state
        errors = [message.text for message in state.messages.shown.values() if message.level == "error"]
        if errors or state.planning.problem:
            self._exit("\n".join(errors) or state.planning.problem)
        elif self._workspace.is_settled():
            try:
                save_png(self._path, self._workspace.window().grab().toImage())
                self._exit()
            except InputError as error:
                self._exit(str(error))

    def _exit(self, problem: str = "") -> None:
        self._timer.stop()
        if problem:
            complain(problem)
        QApplication.exit(2 if problem else 0)
