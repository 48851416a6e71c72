"""Feed addresses and the street map, against a server on loopback."""

import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from PySide6.QtNetwork import QNetworkAccessManager

from tests.feeds import zip_feed

from .peninsula import TRIP, write_peninsula


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    body, release, asked = zip_feed(write_peninsula(tmp_path / "served")).read_bytes(), threading.Event(), []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            name = self.path.split("/")[1]
            self.send_response({"moved": 302, "429": 429, "404": 404}.get(name, 200))
            self.send_header("Location", "/fine/web.zip")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[:100])
            if name == "slow":
                release.wait()
            elif name != "cut":
                self.wfile.write(body[100:])

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as httpd:
        httpd.url, httpd.asked = f"http://127.0.0.1:{httpd.server_port}", asked
        threading.Thread(target=httpd.serve_forever, args=(0.01,)).start()
        yield httpd
        release.set()
        httpd.shutdown()


def test_a_typed_address_is_followed_through_a_redirect(app, server):
    app.press("Ctrl+U")
    dialog = app.dialog()
    app.enter(dialog.address, "web.zip")
    assert "https://" in dialog.refusal.text()
    app.fill(dialog.address, f"{server.url}/moved/web.zip")
    app.confirm(dialog)
    assert app.shell.windowTitle() == "web – Farewise"
    assert server.asked == ["/moved/web.zip", "/fine/web.zip"]


def test_a_failed_download_leaves_what_was_open(app, server):
    for fault, words in (("404", "404"), ("429", "429"), ("cut", "Cannot download")):
        app.drop(f"{server.url}/{fault}/web.zip")
        assert words in app.banners
        assert app.chosen.startswith("08:12")
        app.click("Dismiss")


def test_a_slow_download_shows_and_can_be_cancelled(app, server):
    app.shell.dropped.emit([f"{server.url}/slow/web.zip"])
    app.wait(lambda: app.workspace.status.stage.text().startswith("Downloading from 127.0.0.1"))
    app.click("Cancel")
    assert (app.shell.windowTitle(), app.banners) == ("peninsula – Farewise", "")


def test_a_downloaded_feed_comes_back_without_the_network(open_window, server):
    open_window(f"{server.url}/fine/web.zip", **TRIP).close()
    assert open_window().chosen.startswith("08:12")
    assert len(server.asked) == 1


def test_no_connection_is_opened_until_the_street_map_is_on(open_window, server, monkeypatch):
    attempts = []
    with monkeypatch.context() as patch:
        for owner, name in ((socket.socket, "connect"), (socket, "getaddrinfo"), (QNetworkAccessManager, "get")):
            patch.setattr(owner, name, lambda *arguments: attempts.append(arguments))
        app = open_window()
        app.press("Ctrl+2", "Ctrl+R", "Ctrl++", "Ctrl+G")
    assert attempts == []

    app.choose(app.workspace.menus.view, "Street map")
    dialog = app.dialog()
    app.fill(dialog.address, server.url + "/404/{z}/{x}/{y}.png")
    assert server.asked == []
    app.confirm(dialog)
    app.wait(lambda: server.asked)

    app.choose(app.workspace.menus.view, "Street map")
    assert app.workspace.map.street_map[0] is False
