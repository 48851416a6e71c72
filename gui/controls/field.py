"""The typed value beside a slider."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QToolTip

from farewise.engine import InputError

from ..words import format
from .parts import restyle

_EDITING_LETTERS = "ACVXYZ"


class TextField(QLineEdit):
    """Leaves the menus their shortcuts. On Linux, Qt's own field takes Ctrl+E, Ctrl+U and more for editing."""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            is_letter = Qt.Key.Key_A <= event.key() <= Qt.Key.Key_Z
            with_ctrl = event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier == Qt.KeyboardModifier.ControlModifier
            if is_letter and with_ctrl and chr(event.key()) not in _EDITING_LETTERS:
                event.ignore()
                return False
        return super().event(event)


class SelectingEdit(TextField):
    """Selects its text on a click, so that typing replaces it."""

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() == Qt.FocusReason.MouseFocusReason:
            QTimer.singleShot(0, self, self._select_untouched)  # the click itself would undo it

    def _select_untouched(self) -> None:
        if self.hasFocus() and not self.isModified():
            self.selectAll()


class ValueField(SelectingEdit):
    """Gives what was typed to `accept`, on Enter or on leaving. If that raises `InputError`, says why."""

    nudged = Signal(int)  # 1 for Up, -1 for Down

    def __init__(self, name: str, role: str, width: int, accept: Callable[[str], object]) -> None:
        super().__init__()
        self._accept, self._shown = accept, ""
        self.setAccessibleName(name)
        self.setProperty("role", role)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setFixedWidth(width)

    def show_value(self, text: str) -> None:
        """Show the present value, unless the user is typing another."""
        self._shown = text
        if not self.isModified() and text != self.text():
            self.setText(text)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._commit()
            self.selectAll()
        elif key == Qt.Key.Key_Escape:
            self._revert()
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self._commit()
            self.nudged.emit(1 if key == Qt.Key.Key_Up else -1)
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self._commit()
            self._revert()

    def _commit(self) -> None:
        if not self.isModified():
            return
        try:
            self._accept(self.text())
        except InputError as error:
            restyle(self, "invalid", True)
            self.setAccessibleDescription(str(error))
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), format.tooltip(str(error)), self)
        else:
            QToolTip.hideText()
            self._revert()

    def _revert(self) -> None:
        self.setText(self._shown)
        self.setAccessibleDescription("")
        restyle(self, "invalid", False)
