"""Dialogs on a screen of 1024 by 600 pixels, or less."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QScreen
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QScrollArea

from farewise.gui.dialogs import form
from tests.web import catalogue

from .publisher import ROWS, to_order_page


def test_a_dialog_scrolls_only_where_the_screen_is_too_low(app, monkeypatch):
    for height, scrolls in ((1000, False), (400, True)):
        monkeypatch.setattr(QScreen, "availableSize", lambda _, height=height: QSize(1024, height))
        app.click("Options")
        dialog = app.dialog()
        bar = dialog.findChild(QScrollArea).verticalScrollBar()
        app.wait(lambda dialog=dialog, height=height: dialog.height() < height)
        assert (bar.maximum() > 0) == scrolls and dialog.rect().contains(dialog.confirm.geometry())
        app.confirm(dialog)


def test_dialogs_fit_a_small_screen(connected, server, monkeypatch):
    app = connected
    monkeypatch.setattr(form, "room_for", lambda _: QSize(1024, 560))
    locks = ({"id": f"rt-{n}", "static_reference": "mdb-1", "key_kind": 2, "key_name": f"key{n}"} for n in range(8))
    server.pages["/feeds.csv"] = catalogue(server.url, *ROWS, *locks)
    commands = app.workspace.commands
    cities = commands.cities
    for show in (
        lambda: to_order_page(app),
        cities.list_cities,
        cities.show_alerts,
        cities.add_live_data,
        commands.edit_fares,
        commands.edit_tickets,
        commands.show_report,
    ):
        show()
        dialog = app.dialog()
        if hasattr(dialog, "pages"):
            dialog.pages[0].kind.setCurrentIndex(2)  # a fare for each mode
        QTest.qWait(1)
        assert dialog.width() <= 1024 and dialog.height() <= 560, dialog.windowTitle()
        dialog.reject()
