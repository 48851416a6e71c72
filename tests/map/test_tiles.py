"""The street map, against a tile server on loopback."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from PySide6.QtCore import QBuffer, QPoint, Qt
from PySide6.QtGui import QColor, QDesktopServices, QImage
from PySide6.QtNetwork import QNetworkAccessManager

from farewise.engine import InputError
from farewise.gui.look.theme import LIGHT
from farewise.gui.map import tiles
from farewise.gui.map.drawings import prepare_network
from farewise.gui.map.frame import Frame, project
from farewise.gui.map.furniture import credit_line
from farewise.gui.map.tiles import check_tile_url

from .conftest import record


def green_tile():
    image, buffer = QImage(256, 256, QImage.Format.Format_RGB32), QBuffer()
    image.fill(QColor("#00ff00"))
    image.save(buffer, "png")
    return bytes(buffer.data())


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers["User-Agent"]))
        self.server.answer(self)

    def reply(self, status=200, body=None, headers=(), length=None):
        body = self.server.tile if body is None else body
        try:
            self.send_response(status)
            for header in (*headers, ("Content-Length", length or len(body))):
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body)
        except ConnectionError:
            pass  # the client gave up, as some tests mean it to

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("FAREWISE_HOME", str(tmp_path))
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.answer, server.tile, server.release = [], Handler.reply, green_tile(), threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}/{{z}}/{{x}}/{{y}}.png"
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.release.set()
        server.shutdown()
        thread.join()


@pytest.fixture
def streets(view, town):
    view.resize(420, 300)
    view.set_network(prepare_network(town))
    return view


def wanted(view):
    return sorted("/{}/{}/{}.png".format(*tile) for tile in tiles.visible_tiles(view.frame()))


def asked(server):
    return sorted(path for path, _ in server.requests)


def shows_tiles(qtbot, view):
    qtbot.waitUntil(view.is_settled)
    color = view.grab().toImage().pixelColor(2, 2)
    assert color == QColor(LIGHT.land) or color.green() > color.red() + 100
    return color != QColor(LIGHT.land)


def test_tile_numbers_match_the_xyz_scheme():
    left, top = project(51.5007, -0.1246)  # Westminster, at zoom 10
    assert tiles.visible_tiles(Frame(left, top, 256 * 2**10 / tiles.WORLD, 1, 1, 1)) == [(10, 511, 340)]


def test_only_visible_tiles_are_asked_for_by_name_and_credited(qtbot, streets, server):
    streets.set_street_map(server.url, "© Someone")
    assert shows_tiles(qtbot, streets)
    assert asked(server) == wanted(streets)
    assert all(agent.startswith("Farewise/") for _, agent in server.requests)
    assert credit_line(streets.picture.content, streets.picture.streets.credit).startswith("© Someone")


def test_nothing_connects_while_it_is_off(qtbot, streets, server):
    assert not shows_tiles(qtbot, streets)
    assert streets.findChildren(QNetworkAccessManager) == []
    streets.set_street_map(server.url)
    assert shows_tiles(qtbot, streets)
    streets.set_street_map(None)
    server.requests.clear()
    streets.zoom_in()
    assert not shows_tiles(qtbot, streets)
    qtbot.waitUntil(lambda: not streets.findChildren(QNetworkAccessManager))
    assert server.requests == []


@pytest.mark.parametrize(("rule", "fetches"), [("max-age=600", 1), (None, 1), ("no-store", 2)])
def test_the_http_cache_is_honoured(qtbot, streets, server, rule, fetches):
    server.answer = lambda handler: handler.reply(headers=[("Cache-Control", rule)] if rule else [])
    for _ in range(2):
        streets.set_street_map(server.url)
        assert shows_tiles(qtbot, streets)
        streets.set_street_map(None)
    assert asked(server) == sorted(wanted(streets) * fetches)


def test_a_redirect_is_followed(qtbot, streets, server):
    def answer(handler):
        moved = handler.path.startswith("/moved")
        handler.reply() if moved else handler.reply(302, b"", [("Location", f"/moved{handler.path}")])

    server.answer = answer
    streets.set_street_map(server.url)
    assert shows_tiles(qtbot, streets)
    assert len(server.requests) == 2 * len(wanted(streets))


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda handler: handler.reply(404), "answered 404"),
        (lambda handler: handler.reply(body=b"<html>Log in</html>"), "not a tile"),
        (lambda handler: handler.reply(body=handler.server.tile[:60], length=5000), "missing"),
        (lambda handler: handler.reply(body=bytes(tiles.MAX_TILE_BYTES + 1)), "too large"),
        (lambda handler: handler.reply(302, b"", [("Location", handler.path)]), "redirects"),
    ],
    ids=["404", "html", "cut", "huge", "loop"],
)
def test_a_failure_is_said_once_and_not_asked_for_again_at_once(qtbot, streets, server, answer, cause):
    server.answer, messages = answer, record(streets.street_map_failed)
    streets.set_street_map(server.url)
    assert not shows_tiles(qtbot, streets)
    count = len(server.requests)
    streets.camera.pan(1, 0)
    assert not shows_tiles(qtbot, streets)
    assert len(server.requests) == count
    assert len(messages) == 1
    assert cause in messages[0]


def test_a_cut_tile_is_not_cached_and_comes_later(qtbot, streets, server, monkeypatch):
    server.answer = lambda handler: handler.reply(200, server.tile[:60], [("Cache-Control", "max-age=600")], 5000)
    streets.set_street_map(server.url)
    assert not shows_tiles(qtbot, streets)
    server.answer = Handler.reply
    monkeypatch.setattr(tiles, "RETRY_SECONDS", 0)
    streets.camera.pan(1, 0)
    assert shows_tiles(qtbot, streets)


@pytest.mark.parametrize("wait", ["120", "Fri, 01 Jan 2100 00:00:00 GMT"])
def test_429_stops_all_requests_for_as_long_as_the_server_asks(qtbot, streets, server, monkeypatch, wait):
    monkeypatch.setattr(tiles, "FIRST_PAUSE", 0.001)
    server.answer = lambda handler: handler.reply(429, b"", [("Retry-After", wait)])
    messages = record(streets.street_map_failed)
    streets.set_street_map(server.url)
    assert not shows_tiles(qtbot, streets)
    streets.zoom_in()
    assert not shows_tiles(qtbot, streets)
    assert len(server.requests) == 2
    assert ["busy" in message for message in messages] == [True]


def test_fetching_resumes_after_a_429(qtbot, streets, server, monkeypatch):
    monkeypatch.setattr(tiles, "FIRST_PAUSE", 0.05)
    server.answer = lambda handler: handler.reply(429 if len(server.requests) <= 2 else 200)
    streets.set_street_map(server.url)
    qtbot.waitUntil(lambda: len(server.requests) > len(wanted(streets)))
    qtbot.waitUntil(lambda: shows_tiles(qtbot, streets))
    assert sorted(set(asked(server))) == wanted(streets)


def test_a_slow_reply_holds_nothing_up(qtbot, streets, server):
    server.answer = lambda handler: (server.release.wait(20), handler.reply())
    streets.set_street_map(server.url)
    qtbot.waitUntil(lambda: len(server.requests) == 2)
    assert streets.grab().toImage().pixelColor(2, 2) == QColor(LIGHT.land)
    assert not streets.is_settled()
    server.release.set()
    assert shows_tiles(qtbot, streets)


def test_a_reply_that_never_comes_is_given_up(qtbot, streets, server, monkeypatch):
    monkeypatch.setattr(tiles, "TIMEOUT_MS", 50)
    server.answer, messages = lambda handler: server.release.wait(20), record(streets.street_map_failed)
    streets.set_street_map(server.url)
    assert not shows_tiles(qtbot, streets)
    assert messages == ["Part of the street map is missing: the server took too long."]


@pytest.mark.parametrize(
    ("url", "cause"),
    [("http://127.0.0.1/{z}/{x}.png", "lacks {y}"), ("tiles/{z}/{x}/{y}.png", "https://"), ("", "lacks")],
)
def test_a_bad_address_is_refused(url, cause):
    with pytest.raises(InputError) as error:
        check_tile_url(url)
    assert cause in str(error.value)


def test_a_refusal_stops_all_requests(qtbot, streets, server):
    server.answer, said = lambda handler: handler.reply(403, b"no"), record(streets.street_map_failed)
    streets.set_street_map(server.url)
    qtbot.waitUntil(lambda: bool(said))
    assert not shows_tiles(qtbot, streets)
    streets.zoom_in()
    assert not shows_tiles(qtbot, streets)
    assert len(server.requests) <= 2 < len(wanted(streets))  # those that were asked for at once
    assert len(said) == 1 and "403" in str(said[0])


@pytest.mark.parametrize("host", ["tile.openstreetmap.org", "{s}.Tile.OpenStreetMap.org.", "tile.osm.org"])
def test_openstreetmap_is_never_asked_over_http(host):
    with pytest.raises(InputError, match="https://"):
        check_tile_url(f"http://{host}/{{z}}/{{x}}/{{y}}.png")
    check_tile_url(f"https://{host}/{{z}}/{{x}}/{{y}}.png")


@pytest.mark.parametrize(("credit", "pages"), [(tiles.OSM_CREDIT, [tiles.OSM_COPYRIGHT]), ("© Someone", [])])
def test_the_credit_links_to_the_copyright_page(qtbot, streets, server, monkeypatch, credit, pages):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toString()))
    streets.set_street_map(server.url, credit)
    qtbot.waitUntil(streets.is_settled)
    for corner in (QPoint(5, 5), streets.viewport().rect().bottomRight() - QPoint(20, 8)):
        qtbot.mouseClick(streets.viewport(), Qt.MouseButton.LeftButton, pos=corner)
    assert opened == pages
