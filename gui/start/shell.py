"""The top-level window. It is shown at once, and filled when the rest of the application has been imported."""

import contextlib
import threading
from collections.abc import Callable, Iterator

from PySide6.QtCore import QByteArray, QMimeData, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QColor, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QLabel, QMainWindow

from farewise.engine.startup import settings_dir

from ..storage.document import Document
from .arguments import Arguments
from .terminal import complain

_USUAL_SIZE = QSize(1520, 1000)
_STEP_PAUSE_MS = 5

#: Fills a shell as the command line asks, and yields True wherever the window should get a turn.
Launch = Callable[["Shell", Arguments], Iterator[bool]]


class Shell(QMainWindow):
    """A frame that takes dropped files and says when it closes. It knows nothing of what fills it."""

    closing = Signal()
    dropped = Signal(list)  # of paths and URLs, as text
    _imported = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Farewise")
        self.setAcceptDrops(True)
        self.resize(_USUAL_SIZE)
        self._memory: Document | None = None

    def start(self, arguments: Arguments, load: Callable[[], Launch]) -> None:
        """Show the window, call `load` in the background, and let what it returns fill the window."""
        greeting = QLabel("<h1>Farewise</h1><p>Starting the planner…</p>")
        greeting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setCentralWidget(greeting)
        if arguments.screenshot is None:
            self._look_as_last_time(greeting)
        self.show()
        self._imported.connect(self._fill, Qt.ConnectionType.QueuedConnection)

        def steps() -> Iterator[bool]:
            yield from load()(self, arguments)

        def preload() -> None:
            try:
                load()
            finally:  # after an error too: `_fill` then meets it again, on the thread that can end the application
                self._imported.emit(steps())

        threading.Thread(target=preload, name="farewise-start", daemon=True).start()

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

    def _fill(self, steps: Iterator[bool]) -> None:
        """One step at a time, as all of them together would hold the window for a tenth of a second."""
        try:
            if next(steps, False):
                QTimer.singleShot(_STEP_PAUSE_MS, self, lambda: self._fill(steps))
        except Exception as error:
            complain(f"could not start: {error!r}")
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
