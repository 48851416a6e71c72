"""A row of exclusive choices."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame

from .parts import Button, row


class Segments(QFrame):
    """Like radio buttons: Tab reaches the chosen one, and the arrow keys choose another."""

    chosen = Signal(int)

    def __init__(self, name: str, texts: Sequence[str]) -> None:
        super().__init__()
        self.setProperty("role", "segments")
        self.setAccessibleName(name)
        self.buttons = [Button(text, partial(self.chosen.emit, i), role="segment") for i, text in enumerate(texts)]
        self.setLayout(row(*self.buttons, spacing=0, margins=(2, 2, 2, 2)))
        for button in self.buttons:
            button.setCheckable(True)
            button.setAutoExclusive(True)

    def show_choice(self, position: int) -> None:
        """Mark one, without a signal."""
        self.buttons[position].setChecked(True)
