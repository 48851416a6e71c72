from PySide6.QtCore import QSize
from PySide6.QtGui import QScreen
from PySide6.QtWidgets import QScrollArea


def test_a_dialog_scrolls_only_where_the_screen_is_too_low(app, monkeypatch):
    for height, scrolls in ((1000, False), (400, True)):
        monkeypatch.setattr(QScreen, "availableSize", lambda _, height=height: QSize(1024, height))
        app.click("Options")
        dialog = app.dialog()
        bar = dialog.findChild(QScrollArea).verticalScrollBar()
        app.wait(lambda dialog=dialog, height=height: dialog.height() < height)
        assert (bar.maximum() > 0) == scrolls and dialog.rect().contains(dialog.confirm.geometry())
        app.confirm(dialog)
