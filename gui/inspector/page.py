"""What the pages that list labels share: a note while there is nothing to list, and the selected labels' paths."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QStackedLayout, QWidget

from farewise.engine.inspection import SYMBOLS, Label, LabelPath

from ..controls.parts import Line, column, label
from ..look.theme import SPACE_L, SPACE_M, SPACE_S, SPACE_XS
from ..words import format
from .session import Session

MARGINS = (SPACE_M, SPACE_S, SPACE_M, SPACE_XS)


class Page(QWidget):
    """`details` are the two lines at its foot."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.note, self._body = label(role="muted", wrap=True), QWidget()
        self.note.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.note.setMargin(SPACE_L)
        self.details = Line(), Line()
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self.note)
        self._stack.addWidget(self._body)
        session.focus_changed.connect(self._show_details)

    def set_body(self, *items: QWidget | QLayout) -> None:
        """Lay these one above another. The last takes the spare room."""
        layout = column(*items, column(*self.details, spacing=2), spacing=6, margins=MARGINS)
        layout.setStretch(len(items) - 1, 1)
        self._body.setLayout(layout)

    def set_note(self, text: str) -> None:
        """Show this in place of the body, or with "" the body."""
        self.note.setText(text)
        self._stack.setCurrentWidget(self.note if text else self._body)

    def _show_details(self) -> None:
        focus = self.session.focus
        texts = list(map(self._describe, focus.labels, focus.paths))
        texts = texts or [f"{group}: {format.count(len(group.labels), 'label')}" for group in focus.groups]
        for line, text in zip(self.details, (*texts, "", ""), strict=False):
            line.setText(text)
            line.setToolTip(format.tooltip(text) if text else "")

    def _describe(self, label: Label, path: LabelPath) -> str:
        course = path.text if len(path.vertices) > 1 else f"{path.text} is the hub itself"
        return f"{SYMBOLS[label.group.side]} label {label.position}   {self.session.wording.label(label)}   {course}"
