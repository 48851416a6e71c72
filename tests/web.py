"""A web server on loopback, and catalogues whose addresses all lead to it."""

import contextlib
import csv
import hashlib
import io
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

import pytest


class Asked(NamedTuple):
    method: str
    target: str  # with its query
    headers: object


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(Asked(self.command, self.path, self.headers))
        page = self.server.pages.get(self.path.partition("?")[0], 404)
        with contextlib.suppress(OSError):  # the client may hang up, as some tests mean it to
            page(self) if callable(page) else self.reply(page) if isinstance(page, int) else self.file(page)

    do_HEAD = do_CONNECT = do_GET

    def reply(self, status, body=b"", stop_at=None, waits=False, **headers):
        """With `stop_at` it sends only so many bytes, and the rest once it is released if it `waits`."""
        self.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            if value is not None:
                self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(body[:stop_at])
            if waits:
                self.server.released.wait()
                self.wfile.write(body[stop_at:])

    def file(self, body, **how):
        """As a good server does: with a tag, conditions and ranges."""
        tag = f'"{hashlib.sha256(body).hexdigest()[:8]}"'
        if self.headers["If-None-Match"] == tag:
            self.reply(304, ETag=tag)
        elif self.headers["Range"] and self.headers["If-Range"] == tag:
            start = int(self.headers["Range"].removeprefix("bytes=").rstrip("-"))
            self.reply(206, body[start:], ETag=tag, Content_Range=f"bytes {start}-{len(body) - 1}/{len(body)}", **how)
        else:
            self.reply(200, body, ETag=tag, **how)

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def serving(context=None):
    """`pages` has by path a file's bytes, a status, or a function of the handler. With an SSL context it is https."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if context:
            server.socket = context.wrap_socket(server.socket, server_side=True)
        server.pages, server.asked, server.released = {}, [], threading.Event()
        server.url = f"http{'s' * bool(context)}://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.005,)).start()
        try:
            yield server
        finally:
            server.released.set()
            server.shutdown()


@pytest.fixture
def web(tmp_path, monkeypatch):
    """A server that is also the default catalogue and list of extracts, and an empty home."""
    with serving() as server:
        monkeypatch.setenv("no_proxy", "*")
        monkeypatch.setenv("FAREWISE_HOME", str(tmp_path / "home"))
        monkeypatch.setenv("FAREWISE_CATALOGUE", f"{server.url}/feeds.csv")
        monkeypatch.setenv("FAREWISE_EXTRACTS", f"{server.url}/index.json")
        monkeypatch.delenv("FAREWISE_KEY", raising=False)
        yield server


_COLUMNS = {
    "town": "location.municipality",
    "province": "location.subdivision_name",
    "country": "location.country_code",
    "redirect": "redirect.id",
    "key_kind": "urls.authentication_type",
    "key_name": "urls.api_key_parameter_name",
}
_ADDRESSES = {"at": "direct_download", "mirror": "latest", "key_page": "authentication_info", "licence": "license"}
_EDGES = ("minimum_longitude", "minimum_latitude", "maximum_longitude", "maximum_latitude")


def catalogue(url, *rows):
    """The CSV for rows of short names. Their addresses are paths under `url`, and `box` is west, south, east, north."""
    table = []
    for row in rows:
        cells = {"data_type": "gtfs_rt" if "static_reference" in row else "gtfs", "status": "active", "provider": ""}
        for name, value in ({"at": f"/{row['id']}.zip"} | row).items():
            if name == "box":
                cells |= {f"location.bounding_box.{edge}": degrees for edge, degrees in zip(_EDGES, value, strict=True)}
            else:
                cells |= (
                    {f"urls.{_ADDRESSES[name]}": url + value}
                    if name in _ADDRESSES
                    else {_COLUMNS.get(name, name): value}
                )
        table.append(cells)
    text = io.StringIO()
    writer = csv.DictWriter(text, sorted({name for cells in table for name in cells}))
    writer.writeheader()
    writer.writerows(table)
    return text.getvalue().encode()


def extract_list(url, **boxes):
    """Each extract is at /NAME.osm.pbf."""
    features = [
        {
            "properties": {"id": name, "name": name.title(), "urls": {"pbf": f"{url}/{name}.osm.pbf"}},
            "geometry": {"type": "Polygon", "coordinates": [[(w, s), (e, s), (e, n), (w, n), (w, s)]]},
        }
        for name, (w, s, e, n) in boxes.items()
    ]
    return json.dumps({"features": features}).encode()
