import contextlib
import shutil
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from farewise.engine.cities import download_feed
from farewise.engine.download import connection, feed, saving
from farewise.engine.errors import Cancelled, FeedError, InputError
from farewise.engine.gtfs import read_region
from farewise.engine.progress import Progress
from tests.feeds import write_feed, zip_feed

from .helpers import GRID


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, mode = self.server, self.server.mode
        server.agents.append(self.headers["User-Agent"])
        if mode == "silent":
            server.on_silence()
            server.released.wait()
            return
        body = b"<html>" if mode == "page" else server.body
        redirect = server.redirects.get(self.path)
        self.send_response(302 if redirect else mode if isinstance(mode, int) else 200)
        if redirect:
            self.send_header("Location", redirect)
        if mode != "unsized":
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        with contextlib.suppress(ConnectionError):
            self.wfile.write(body[:100])
            if mode == "slow":
                server.released.wait()
            if mode != "cut":
                self.wfile.write(body[100:])

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.body = zip_feed(write_feed(tmp_path / "source", GRID)).read_bytes()
        server.mode, server.redirects, server.agents = "plain", {}, []
        server.released, server.on_silence = threading.Event(), lambda: None
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.released.set()
        server.shutdown()


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "downloads"


def files(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_a_redirect_is_followed_and_the_feed_opens(server, folder):
    server.redirects["/city.zip?key=1"] = "/elsewhere"
    shares = []
    path = download_feed(f" {server.url}/city.zip?key=1 ", folder, Progress(lambda _, share: shares.append(share)))
    assert read_region([path]).stops[0].key == "city:A"
    assert files(folder) == [path]
    assert shares[-1] == 1
    assert server.agents == [connection.USER_AGENT] * 2


def test_names_are_safe_and_never_collide(server, folder):
    names = {"/": "feed", "/a/gtfs.zip": "gtfs", "/b/gtfs.zip": "gtfs", "/..%2F..%5Cx.exe": "x", "/NUL.zip": "feed"}
    names["/São Paulo.zip"] = "São-Paulo"
    assert [download_feed(server.url + path, folder).name for path in names] == [f"{n}.zip" for n in names.values()]
    assert len(files(folder)) == len(names)


@pytest.mark.parametrize(
    ("mode", "cause"),
    [(404, "404 Not Found"), (429, "429 .* later"), ("cut", "cut after 100 of"), ("page", "not a complete zip")],
)
def test_a_failure_keeps_the_earlier_copy(server, folder, mode, cause):
    path = download_feed(server.url, folder)
    server.mode = mode
    with pytest.raises(FeedError, match=cause):
        download_feed(server.url, folder)
    assert files(folder) == [path]
    assert path.read_bytes() == server.body


@pytest.mark.parametrize("kind", ["tar", "gztar", "xztar"])
def test_a_tar_is_taken_once_it_is_complete(server, folder, tmp_path, kind):
    packed = Path(shutil.make_archive(tmp_path / "city", kind, tmp_path / "source"))
    server.body = whole = packed.read_bytes()
    path = download_feed(f"{server.url}/{packed.name}", folder)
    assert read_region([path]).stops[0].key == "city:A"
    server.body = whole[: 1100 if kind == "tar" else len(whole) // 2]
    with pytest.raises(FeedError, match="not a complete zip or tar"):
        download_feed(f"{server.url}/{packed.name}", folder)
    assert path.read_bytes() == whole


def test_a_slow_reply_reports_progress_and_completes(server, folder):
    server.mode = "slow"
    progress = Progress(lambda _, share: share and server.released.set())
    assert download_feed(server.url, folder, progress).read_bytes() == server.body


@pytest.mark.parametrize("mode", ["silent", "slow"])
def test_cancelling_does_not_wait_for_the_server(server, folder, mode):
    progress = Progress(lambda _, share: share and progress.cancel())
    server.mode, server.on_silence = mode, progress.cancel
    with pytest.raises(Cancelled):
        download_feed(server.url, folder, progress)
    assert not files(folder)


@pytest.mark.parametrize(
    ("mode", "limit", "value", "cause"),
    [
        ("silent", "SILENCE_TIMEOUT", 0.05, "silent"),
        ("slow", "TOTAL_TIMEOUT", 0.05, "too long"),
        ("slow", "MOST_BYTES", 200, "larger than the limit"),
        ("unsized", "MOST_BYTES", 200, "larger than the limit"),
    ],
)
def test_limits(server, folder, monkeypatch, mode, limit, value, cause):
    server.mode = mode
    monkeypatch.setattr(next(each for each in (connection, feed, saving) if hasattr(each, limit)), limit, value)
    with pytest.raises(FeedError, match=cause):
        download_feed(server.url, folder)
    assert not files(folder)


def test_only_http_and_https_are_used(server, folder, tmp_path):
    others = [(tmp_path / "source.zip").as_uri(), server.url.replace("http", "ftp")]
    for url in [*others, "", "city.zip", "http://", "http://[", "http://127.0.0.1:port/"]:
        with pytest.raises(InputError, match="starts with http"):
            download_feed(url, folder)
    for target in [*others, "/"]:
        server.redirects["/"] = target
        with pytest.raises(FeedError, match="redirects"):
            download_feed(server.url + "/", folder)
    assert not files(folder)


def test_a_folder_that_cannot_be_written(server, folder):
    folder.touch()
    with pytest.raises(FeedError, match="Cannot save"):
        download_feed(server.url, folder)
