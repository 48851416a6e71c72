"""Asks for the keys that some publishers want."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from farewise.engine import InputError
from farewise.engine.cities import Endpoint, KeyRing

from ..controls.parts import Button, Line, column, literal, row
from ..words import format
from .form import FormDialog, NamedField

_HOST_WIDTH = 290


def web_link(text: str, url: str) -> Button:
    """A button that opens an http or https page in the browser. Its tooltip shows where it leads."""
    button = Button(text, partial(QDesktopServices.openUrl, QUrl(url)), role="link", picture="link")
    button.setToolTip(format.tooltip(url))
    return button


class KeyFields(QWidget):
    """A field for each key that some endpoints need. A key is never shown, not even one that is saved."""

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, NamedField] = {}  # by `Endpoint.key_id`
        self.unencrypted: dict[str, QCheckBox] = {}  # by host, for those that the catalogue lists with http
        self._rows: dict[str, QWidget] = {}
        self._shown: dict[str, Endpoint] = {}
        self._column = column()
        self.setLayout(self._column)

    def ask_for(self, endpoints: Sequence[Endpoint]) -> None:
        """Show the fields of these. What was typed in the others is kept, for when they come back."""
        self._shown = {each.key_id: each for each in endpoints if each.key_id}
        for key_id, endpoint in self._shown.items():
            if key_id not in self._rows:
                self._add_row(endpoint)
        for key_id, widget in self._rows.items():
            widget.setVisible(key_id in self._shown)
        exposed = {each.host: each for each in endpoints if each.may_expose_key}
        for host in exposed.keys() - self.unencrypted.keys():
            self.unencrypted[host] = box = QCheckBox(literal(f"If {host} has no https, send my key unencrypted"))
            box.setChecked(KeyRing().allows_unencrypted(exposed[host]))
            self._column.addWidget(box)
        for host, box in self.unencrypted.items():
            box.setVisible(host in exposed)
        self.setVisible(bool(self._shown))

    def save(self) -> int:
        """Keep the keys that were typed and the ticks that were changed, and say how many. Raises `InputError`."""
        keys, count = KeyRing(), 0
        for key_id, endpoint in self._shown.items():
            if key := self.fields[key_id].text().strip():
                keys.put(endpoint, key)
                count += 1
            if (box := self.unencrypted.get(endpoint.host)) and box.isChecked() != keys.allows_unencrypted(endpoint):
                keys.allow_unencrypted(endpoint, box.isChecked())
                count += 1
        return count

    def _add_row(self, endpoint: Endpoint) -> None:
        name, hint = f"Key for {endpoint.serves} at {endpoint.host}", "Paste it here, or give it later"
        if KeyRing().can_access(endpoint):
            hint = "Saved. Type another to replace it"
        elif any(
            each.host_key_id == endpoint.host_key_id and each.key_id in self._rows for each in self._shown.values()
        ):
            hint = "Empty if it is the same key"
        self.fields[endpoint.key_id] = field = NamedField(name, placeholder=hint)
        field.setEchoMode(QLineEdit.EchoMode.Password)
        caption = Line()
        caption.setText(name)
        caption.setFixedWidth(_HOST_WIDTH)
        self._rows[endpoint.key_id] = widget = QWidget()
        widget.setLayout(row(caption, field, *[web_link("Get a key", endpoint.key_page)] if endpoint.key_page else ()))
        self._column.insertWidget(len(self._rows) - 1, widget)


class KeysDialog(FormDialog):
    """For live data or an update that was refused."""

    def __init__(self, parent: QWidget, endpoints: Sequence[Endpoint], then: Callable[[], object]) -> None:
        about = "The publisher gives keys to those who register. Yours stays on this computer, and goes only to them."
        super().__init__(parent, "A key is needed", about, "Save")
        self._then, self.keys = then, KeyFields()
        self.form.addRow(self.keys)
        self.keys.ask_for(endpoints)

    def apply(self) -> None:
        if not self.keys.save():
            raise InputError("Paste the key that the publisher gave you.")
        self._then()
