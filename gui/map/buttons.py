"""The zoom and fit buttons in the map's corner."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QToolButton, QVBoxLayout, QWidget

from ..look.icons import icon
from ..look.theme import RADIUS, current_theme, theme_signals


class MapButtons(QFrame):
    """A column of icon buttons. The map has a key for each, so they stay out of the tab order."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("mapButtons")
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self._buttons: dict[str, QToolButton] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(2, 2, 2, 2)
        self._column.setSpacing(0)
        theme_signals().changed.connect(self._restyle)

    def add(self, icon_name: str, name: str, key: str, action: Callable[[], None]) -> None:
        """Add a button under the others."""
        button = self._buttons[icon_name] = QToolButton(self)
        button.setAccessibleName(name)
        button.setToolTip(f"{name} ({key})")
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.setFixedSize(28, 28)
        button.setIconSize(QSize(16, 16))
        button.clicked.connect(action)
        self._column.addWidget(button)
        self._restyle()
        self.adjustSize()

    def _restyle(self) -> None:
        theme = current_theme()
        self.setStyleSheet(
            f"#mapButtons {{ background: {theme.surface}; border: 1px solid {theme.border};"
            f" border-radius: {RADIUS}px }}"
            "QToolButton { background: transparent; border: none; border-radius: 6px; padding: 0 }"
            f"QToolButton:hover {{ background: {theme.hover} }}"
            f"QToolButton:pressed {{ background: {theme.border} }}"
        )
        for name, button in self._buttons.items():
            button.setIcon(icon(name))
