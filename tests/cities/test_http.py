"""What servers and proxies do, each on loopback."""

import gzip
import shutil
import socket
import ssl
import subprocess

import pytest

from farewise.engine import Cancelled, FeedError, InputError, Progress
from farewise.engine.cities import download_feed
from farewise.engine.download import Address, ApiKey, DownloadError, Validators, fetch, save, size_of
from farewise.engine.download import address as address_module
from tests.feeds import write_feed, zip_feed
from tests.web import catalogue, serving

BODY = bytes(range(256)) * 40


def get(url, key=None, most=1 << 20):
    return fetch(Address.of(url, key), Validators(), most, Progress()).content


def saved(web, folder, progress=None):
    with save(Address.of(f"{web.url}/f"), folder, 1 << 20, "Downloading", progress or Progress()) as result:
        return result.path.read_bytes()


def ranges(web):
    return [asked.headers["Range"] for asked in web.asked]


def test_gzip_is_unpacked_within_the_limit(web):
    def packed(body):
        return lambda request: request.reply(200, body, Content_Encoding="gzip")

    whole = gzip.compress(BODY[:100]) + gzip.compress(BODY[100:])
    web.pages |= {
        "/f": packed(whole),
        "/huge": packed(gzip.compress(bytes(3 << 20))),
        "/bad": packed(BODY),
        "/short": packed(whole[:-9]),
    }
    assert get(f"{web.url}/f") == BODY
    for path, cause in (("huge", "larger than the limit of 1 MB"), ("bad", "cannot be unpacked"), ("short", "cut")):
        with pytest.raises(DownloadError, match=cause):
            get(f"{web.url}/{path}")


def test_interim_replies_are_passed_over(web):
    def after(count):
        def page(request):
            request.wfile.write(b"HTTP/1.1 103 Early Hints\r\nLink: </x>\r\n\r\nHTTP/1.1 100 Continue\r\n\r\n" * count)
            request.reply(200, BODY)

        return page

    web.pages |= {"/f": after(1), "/endless": after(100)}
    assert get(f"{web.url}/f") == BODY
    with pytest.raises(DownloadError, match="not valid HTTP"):
        get(f"{web.url}/endless")


def test_cookies_cross_redirects_and_a_header_key_stays_with_its_server(web):
    with serving() as other:
        web.pages["/a"] = lambda request: request.reply(302, Location="/b", Set_Cookie="pass=1")
        web.pages["/b"] = lambda request: request.reply(
            307 if request.headers["Cookie"] == "pass=1" else 403, Location=f"{other.url}/f"
        )
        other.pages["/f"] = BODY
        assert get(f"{web.url}/a", ApiKey("X-Key", "s3cret", in_header=True)) == BODY
        assert [asked.headers["X-Key"] for asked in (*web.asked, *other.asked)] == ["s3cret", "s3cret", None]


def test_a_key_is_in_no_message(web):
    address = Address.of(f"{web.url}/f?a=1&key=YOURS", ApiKey("key", "s3 cret&"))
    with pytest.raises(DownloadError) as caught:
        fetch(address, Validators(), 10, Progress())
    assert web.asked[0].target == "/f?a=1&key=s3+cret%26"
    assert "s3" not in f"{caught.value!r} {caught.value.__cause__} {address!r}"
    with pytest.raises(InputError, match="one line") as caught:
        ApiKey("key", "s3cret\r\nHost: x")
    assert "s3" not in str(caught.value)


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ('attachment; filename="Metro 2026.zip"', "Metro-2026"),
        ("attachment; filename*=UTF-8''Z%C3%BCrich.zip", "Zürich"),
        ('attachment; filename="..\\\\..\\\\x.exe"', "x"),
        ("inline", "get"),
    ],
)
def test_a_feed_is_named_as_its_server_first_said(web, tmp_path, header, name):
    body = zip_feed(write_feed(tmp_path / "feed", "A B\n8:00 8:10")).read_bytes()
    for disposition in (header, "attachment; filename=next-year.zip"):
        web.pages["/get.php"] = lambda request, said=disposition: request.reply(200, body, Content_Disposition=said)
        assert download_feed(f"{web.url}/get.php", tmp_path / "feeds").name == f"{name}.zip"


def test_a_size_is_asked_without_the_file(web):
    web.pages |= {"/latest": lambda request: request.reply(302, Location="/f"), "/f": BODY, "/plain": 405}
    assert [size_of(Address.of(web.url + path), Progress()) for path in ("/latest", "/plain")] == [len(BODY), None]
    assert {asked.method for asked in web.asked} == {"HEAD"}


def test_a_cut_download_goes_on_by_itself(web, tmp_path):
    web.pages["/f"] = lambda request: request.file(BODY, stop_at=4000)
    assert saved(web, tmp_path / "parts") == BODY
    assert ranges(web) == [None, "bytes=4000-", "bytes=8000-"]
    assert not any((tmp_path / "parts").iterdir())


@pytest.mark.parametrize("server", ["same file", "new file", "overlooks If-Range", "wrong range", "unsatisfiable"])
def test_a_cancelled_download_is_continued_only_with_the_same_file(web, tmp_path, server):
    web.pages["/f"] = lambda request: request.file(BODY, stop_at=4000, waits=True)
    progress = Progress(lambda _, share: share and progress.cancel())
    with pytest.raises(Cancelled):
        saved(web, tmp_path, progress)
    body = BODY if server == "same file" else BODY[::-1]

    def page(request):
        if not request.headers["Range"] or "file" in server:
            request.file(body)
        elif server == "unsatisfiable":
            request.reply(416)
        else:
            start, tag = (4000, '"new"') if server == "overlooks If-Range" else (10, request.headers["If-Range"])
            request.reply(206, body[start:], ETag=tag, Content_Range=f"bytes {start}-{len(body) - 1}/{len(body)}")

    web.pages["/f"] = page
    assert saved(web, tmp_path) == body
    assert ranges(web)[:2] == [None, "bytes=4000-"]


def test_a_download_that_gets_no_further_ends(web, tmp_path):
    web.pages["/f"] = lambda request: request.reply(200, BODY, stop_at=50, ETag='"a"')
    with pytest.raises(DownloadError, match="cut after 50 of"):
        saved(web, tmp_path)
    assert len(web.asked) == 2


def test_one_file_is_not_downloaded_twice_at_once(web, tmp_path):
    def meanwhile(_, share):
        if share and not web.released.is_set():
            with pytest.raises(FeedError, match="another Farewise"):
                saved(web, tmp_path)
            web.released.set()

    web.pages["/f"] = lambda request: request.file(BODY, stop_at=4000, waits=True)
    assert saved(web, tmp_path, Progress(meanwhile)) == BODY


@pytest.fixture
def certificate(tmp_path):
    if not shutil.which("openssl"):
        pytest.skip("needs openssl, to make a certificate")
    key, path = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test"
    subprocess.run(
        [*command.split(), "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", path],
        check=True,
        capture_output=True,
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path, key)
    return path, context


def test_https_needs_the_systems_trust_and_never_falls_to_http(web, certificate, monkeypatch):
    path, context = certificate
    with serving(context) as secure:
        secure.pages |= {"/f": BODY, "/down": lambda request: request.reply(301, Location=f"{web.url}/f")}
        with pytest.raises(DownloadError, match="does not trust its certificate"):
            get(f"{secure.url}/f")
        monkeypatch.setenv("SSL_CERT_FILE", str(path))  # which is how Linux is told of one
        assert get(f"{secure.url}/f") == BODY
        with pytest.raises(DownloadError, match="from https to http"):
            get(f"{secure.url}/down")
    assert web.asked == []


def test_a_key_for_an_http_address_goes_by_https_or_only_with_leave(cli, web, certificate, monkeypatch, tmp_path):
    path, context = certificate
    monkeypatch.setenv("SSL_CERT_FILE", str(path))
    monkeypatch.setattr(address_module, "_is_this_computer", lambda _: False)
    with serving(context) as secure:
        secure.pages["/f"] = BODY
        assert get(f"{secure.url.replace('https', 'http')}/f", ApiKey("key", "s3cret")) == BODY
        assert [asked.target for asked in secure.asked] == ["/f?key=s3cret"]
    web.pages["/feeds.csv"] = catalogue(web.url, {"id": "metro", "key_kind": 1, "key_name": "key"})
    web.pages["/metro.zip"] = zip_feed(write_feed(tmp_path / "feed", "A B\n8:00 8:10")).read_bytes()
    monkeypatch.setenv("FAREWISE_KEY", "s3cret")
    refused = cli("get", "metro")
    assert refused.status == 2 and "not sent unencrypted" in refused.err and "--allow-http" in refused.err
    assert [asked.target for asked in web.asked] == ["/feeds.csv"]
    assert cli("get", "metro", "--allow-http").status == cli("get", "metro").status == 0
    assert web.asked[-1].target == "/metro.zip?key=s3cret"


def test_a_proxy_is_named_as_the_cause(web, monkeypatch):
    target = web.url.removeprefix("http://")
    with serving() as proxy, socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        proxy.pages |= {target: 407, f"{web.url}/f": 407}
        with_login = proxy.url.replace("//", "//me:s3cret@")
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        for scheme, setting, cause in (
            ("http", with_login, "the proxy 127.0.0.1 answered 407 .* It needs a login"),
            ("https", with_login, "the proxy 127.0.0.1 answered 407"),
            ("http", f"127.0.0.1:{closed.getsockname()[1]}", "the proxy 127.0.0.1 cannot be reached"),
            ("https", proxy.url.replace("http", "socks5"), "of the kind socks5"),
            ("http", "http://127.0.0.1:port", "setting for an http proxy is not an address"),
        ):
            monkeypatch.setenv(f"{scheme}_proxy", setting)
            with pytest.raises(DownloadError, match=cause) as caught:
                get(f"{scheme}://{target}/f")
            assert "s3cret" not in str(caught.value)
    assert web.asked == []
