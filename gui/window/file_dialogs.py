"""File dialogs that do not block, and that start where the last one ended."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from ..state.preferences import Preferences


class FileDialogs:
    """`use` is called with what was chosen, unless the user cancels."""

    def __init__(self, parent: QWidget, preferences: Preferences) -> None:
        self._parent, self._preferences = parent, preferences

    def pick(self, title: str, kinds: str, mode: QFileDialog.FileMode, use: Callable[[list[str]], object]) -> None:
        """Ask for files or a folder that exist."""
        dialog = self._dialog(title, kinds, "open", use)
        dialog.setFileMode(mode)
        dialog.open()

    def name(self, title: str, kinds: str, suggestion: str, use: Callable[[Path], object]) -> None:
        """Ask where to save a file."""
        dialog = self._dialog(title, kinds, "save", lambda paths: use(Path(paths[0])))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suggestion.rpartition(".")[2])
        dialog.selectFile(suggestion)
        dialog.open()

    def _dialog(self, title: str, kinds: str, purpose: str, use: Callable[[list[str]], object]) -> QFileDialog:
        folder = self._preferences.settings.get("folders", purpose, default=str(Path.home()))
        dialog = QFileDialog(self._parent, title, folder, kinds)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        def chosen(paths: list[str]) -> None:
            if paths:
                self._preferences.put("folders", purpose, value=str(Path(paths[0]).parent))
                use(paths)

        dialog.filesSelected.connect(chosen)
        return dialog
