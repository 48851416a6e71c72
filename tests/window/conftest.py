import pytest
from PySide6.QtCore import QEvent, QLocale
from PySide6.QtWidgets import QApplication

from farewise.engine.live import sources
from farewise.gui.look.theme import set_theme_choice
from farewise.gui.start.arguments import Arguments
from tests.web import web  # noqa: F401

from .driver import Driver
from .peninsula import TRIP, write_peninsula
from .publisher import pages


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("FAREWISE_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(autouse=True)
def irish_locale():
    """English, with a 24-hour clock and "$" for dollars."""
    before = QLocale()
    QLocale.setDefault(QLocale("en_IE"))
    yield
    QLocale.setDefault(before)


@pytest.fixture
def open_window(qtbot):
    """Opens the window as `farewise FEED... --flag value` would. The index is built only with `index=True`."""
    drivers = []

    def open_window(*feeds, index=False, new_user=False, streets=(), **flags):
        request = Arguments(feeds=tuple(map(str, feeds)), streets=tuple(map(str, streets)), **flags)
        drivers.append(Driver(qtbot, request, index, new_user))
        return drivers[-1]

    yield open_window
    for driver in drivers:
        assert driver.close(), "a worker outlived its window"
        driver.shell.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    set_theme_choice("system")


@pytest.fixture
def feed(tmp_path):
    return write_peninsula(tmp_path / "peninsula")


@pytest.fixture
def app(open_window, feed):
    """Palo Alto to Millbrae at 08:00, with no limit."""
    return open_window(feed, **TRIP)


@pytest.fixture
def server(web, tmp_path, monkeypatch):  # noqa: F811
    """The catalogues and the publishers of a made-up town, on loopback."""
    monkeypatch.setattr(sources, "INTERVAL", 0)
    monkeypatch.setattr("farewise.gui.state.live.TURN_MS", 10**8)  # the tests give it its turns
    web.pages |= pages(web.url, tmp_path)
    return web


@pytest.fixture
def connected(open_window, server, feed):
    """A window that can reach the server, on a small feed, which opens sooner than the demo."""
    return open_window(feed)
