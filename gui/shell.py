"""The top-level window. It is shown at once, and filled when the rest of the application has been imported."""

import contextlib
import importlib
import sys
import threading
import traceback
from collections.abc import Iterator
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QMimeData, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QColor, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QLabel, QMainWindow

from farewise.engine.startup import settings_dir

from .document import Document
from .request import Request

if TYPE_CHECKING:
    from .window.workspace import Workspace

_USUAL_SIZE = QSize(1520, 1000)
_STEP_PAUSE_MS = 5


class Shell(QMainWindow):
    """A frame that takes dropped files and says when it closes. `window.Workspace` supplies the content."""

    closing = Signal()
    dropped = Signal(list)  # of paths and URLs, as text
    _imported = Signal(object)
    workspace: "Workspace"  # once it is filled

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Farewise")
        self.setAcceptDrops(True)
        self.resize(_USUAL_SIZE)
        self._memory: Document | None = None

    def start(self, request: Request) -> None:
        """Show the window, and load the application into it."""
        greeting = QLabel("<h1>Farewise</h1><p>Starting the planner…</p>")
        greeting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setCentralWidget(greeting)
        if request.screenshot is None:
            self._look_as_last_time(greeting)
        self.show()
        self._imported.connect(self._fill, Qt.ConnectionType.QueuedConnection)
        threading.Thread(target=self._import, args=(request,), name="farewise-start", daemon=True).start()

    def _look_as_last_time(self, greeting: QLabel) -> None:
        """The settings are not read yet, but the window should neither jump nor flash when they are."""
        self._memory = memory = Document(settings_dir() / "window.json")
        self.resize(_USUAL_SIZE.boundedTo(self.screen().availableSize() * 0.95))
        self.restoreGeometry(QByteArray.fromBase64(memory.get("geometry", default="").encode(errors="ignore")))
        paper, ink = (QColor(memory.get(name, default="")) for name in ("background", "text"))
        if paper.isValid() and ink.isValid():
            greeting.setStyleSheet(f"background: {paper.name()}; color: {ink.name()}")

    def _remember_look(self, memory: Document) -> None:
        memory.put("geometry", value=bytes(self.saveGeometry().toBase64().data()).decode())
        memory.put("background", value=QApplication.palette().window().color().name())
        memory.put("text", value=QApplication.palette().windowText().color().name())
        with contextlib.suppress(OSError):  # the window is going, and only its size is lost
            memory.save()

    def _import(self, request: Request) -> None:
        try:
            importlib.import_module(".window", __package__)
        except Exception:
            traceback.print_exc()  # and `_fill` meets the same error, on the thread that can end the application
        self._imported.emit(request)

    def _fill(self, request: Request, steps: Iterator[bool] | None = None) -> None:
        """One step at a time, as all of them together would hold the window for a tenth of a second."""
        try:
            from .window import launch

            steps = steps or launch(self, request)
            if next(steps, False):
                QTimer.singleShot(_STEP_PAUSE_MS, self, lambda: self._fill(request, steps))
        except Exception as error:
            print(f"farewise: could not start: {error!r}", file=sys.stderr)
            QApplication.exit(1)
            raise

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._memory is not None:
            self._remember_look(self._memory)
        self.closing.emit()
        super().closeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _sources(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if sources := _sources(event.mimeData()):
            event.acceptProposedAction()
            self.dropped.emit(sources)


def _sources(data: QMimeData) -> list[str]:
    usable = (url for url in data.urls() if url.isLocalFile() or url.scheme() in ("http", "https"))
    return [url.toLocalFile() or bytes(url.toEncoded().data()).decode() for url in usable]
