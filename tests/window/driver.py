"""Plays the user: real key and mouse events into the real window, and reads back what it shows."""

import warnings

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog, QLineEdit

from farewise.gui.start.shell import Shell
from farewise.gui.state import State
from farewise.gui.window.banners import Banner
from farewise.gui.window.workspace import Workspace

PATIENCE = 180_000  # ms; the first test of a run may wait for the compiler
LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Driver:
    def __init__(self, qtbot, request, index, new_user):
        self.qtbot = qtbot
        self.shell = Shell()
        self.shell.resize(1280, 720)
        self.state = State(self.shell)
        self.state.indexing.automatic = index
        self.state.fare_question.automatic = new_user
        if not new_user:
            self.state.preferences.put("streets_offered", value=True)
            self.state.preferences.put("welcomed", value=True)
        self.workspace = Workspace(self.shell, self.state)
        self.workspace.attach()
        self.sidebar, self.results = self.workspace.sidebar, self.workspace.sidebar.results
        self.shell.show()
        self.activate(self.shell)
        self.state.begin(request)
        self.settle()

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def settle(self):
        self.wait(self.workspace.is_settled)

    def activate(self, window):
        window.activateWindow()
        self.wait(window.isActiveWindow)

    def close(self):
        """Returns whether every worker has ended."""
        self.shell.close()
        return self.state.workers.close(PATIENCE / 1000)

    def press(self, *keys):
        """Keys such as "Tab" or "Ctrl+F", to whatever has the focus."""
        for key in keys:
            QTest.keySequence(QApplication.focusWidget(), key)
        self.settle()

    def write(self, text):
        QTest.keyClicks(QApplication.focusWidget(), text)

    def fill(self, field, text):
        QTest.mouseClick(field, LEFT)
        field.setFocus()
        QTest.keySequence(field, "Ctrl+A")
        QTest.keyClick(field, Qt.Key.Key_Backspace)
        self.write(text)

    def enter(self, field, text):
        self.fill(field, text)
        self.press("Return")

    def click(self, target, at=None):
        """A widget, or the visible button with this text or accessible name."""
        widget = self.button(target) if isinstance(target, str) else target
        QTest.mouseClick(widget, LEFT, PLAIN, at or widget.rect().center())
        self.settle()

    def click_row(self, view, position):
        view.scrollToItem(view.item(position))
        self.click(view.viewport(), view.visualItemRect(view.item(position)).topLeft() + QPoint(12, 10))

    def button(self, name):
        buttons = (button for button in self.shell.findChildren(QAbstractButton) if button.isVisible())
        [found] = [button for button in buttons if name in (button.text(), button.accessibleName())]
        return found

    def drag(self, slider, start, end):
        first, last = (QPoint(round(slider.x_of(value)), 10) for value in (start, end))
        QTest.mousePress(slider, LEFT, PLAIN, first)
        for step in range(1, 6):
            QTest.mouseMove(slider, first + (last - first) * step / 5)
        QTest.mouseRelease(slider, LEFT, PLAIN, last)
        self.settle()

    def choose(self, menu, text):
        menu.popup(QPoint(0, 0))
        [action] = [action for action in menu.actions() if action.text().replace("&", "") == text]
        self.click(menu, menu.actionGeometry(action).center())

    def drop(self, *sources, on=None):
        at = (on or self.workspace.map).mapTo(self.shell, QPoint(100, 10))
        data = QMimeData()
        data.setUrls([QUrl(each) if isinstance(each, str) else QUrl.fromLocalFile(each) for each in sources])
        how = (Qt.DropAction.CopyAction, data, LEFT, PLAIN)
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # older Qt has no other form
            QApplication.sendEvent(self.shell.windowHandle(), QDragEnterEvent(at, *how))
        QApplication.sendEvent(self.shell.windowHandle(), QDropEvent(QPointF(at), *how))
        self.settle()

    def dialog(self):
        def shown():
            return [dialog for dialog in self.shell.findChildren(QDialog) if dialog.isVisible()]

        self.wait(shown)
        [dialog] = shown()
        self.activate(dialog)
        return dialog

    def confirm(self, dialog):
        self.click(dialog.confirm)
        self.activate(self.shell)

    def give_file(self, path):
        dialog = self.dialog()
        assert isinstance(dialog, QFileDialog)
        field = dialog.findChild(QLineEdit, "fileNameEdit")
        field.setText(str(path))
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.activate(self.shell)
        self.settle()

    def _texts(self, wanted):
        cards = self.results.cards
        return [cards.item(i).text() for i, each in enumerate(cards.positions) if cards.isVisible() and wanted(each)]

    @property
    def cards(self):
        """Those of the front that are listed."""
        return self._texts(lambda position: 0 <= position < len(self.state.planning.outcome.journeys))

    @property
    def others(self):
        return self._texts(lambda position: position >= len(self.state.planning.outcome.journeys))

    @property
    def captions(self):
        return self._texts(lambda position: position < 0)

    @property
    def chosen(self):
        cards = self.results.cards
        return cards.currentItem().text() if cards.currentRow() >= 0 and cards.isVisible() else None

    def click_text(self, text):
        """The first card or caption that has these words."""
        self.click_row(self.results.cards, [text in each for each in self._texts(lambda _: True)].index(True))

    def popup(self, text):
        """Choose from the menu that is open."""
        menu = QApplication.activePopupWidget()
        [action] = [action for action in menu.actions() if action.text() == text]
        self.click(menu, menu.actionGeometry(action).center())
        self.activate(QApplication.activeModalWidget() or self.shell)

    @property
    def steps(self):
        return self.results.cards.currentItem().data(Qt.ItemDataRole.AccessibleDescriptionRole).splitlines()

    @property
    def advice(self):
        return self.results.advice.text() if self.results.advice.isVisible() else None

    @property
    def buttons(self):
        return [button.text() for button in self.shell.findChildren(QAbstractButton) if button.isVisible()]

    @property
    def banners(self):
        return "\n".join(banner.text.text() for banner in self.shell.findChildren(Banner) if banner.isVisible())
