"""One request with its redirects, cookies, proxy and certificates, and why it failed in our own words.

It stays with the standard library. urllib3 too takes a 103 for the answer and reports a refused tunnel only as text,
and it keeps no cookies and passes a cut gzip reply as whole.
"""

import http.client
import http.cookiejar
import socket
import ssl
import string
import urllib.error
import urllib.request
from collections.abc import Mapping
from typing import Any
from urllib.parse import SplitResult, quote, urljoin, urlsplit

import truststore

from .address import Address, is_unencrypted

#: Seconds that a server may stay silent.
SILENCE_TIMEOUT = 30.0
USER_AGENT = "Farewise (desktop trip planner)"

_REDIRECTS = (301, 302, 303, 307, 308)
_MOST_REDIRECTS, _MOST_INTERIM_REPLIES = 10, 20
_USUAL_PORTS = {"http": 80, "https": 443}
#: The addresses for which https failed and http is allowed, so that each poll need not wait for it to fail again.
_without_https: set[str] = set()


class Unreachable(Exception):
    """There is no reply. The argument says why, and holds nothing that the server sent."""


class KeyUnprotected(Unreachable):
    """The key was not sent, as the server takes it only unencrypted."""


class _FinalResponse(http.client.HTTPResponse):
    """Passes over every 1xx reply. The library does that only for 100, and would take 103 for the answer."""

    _interim = 0

    def _read_status(self) -> tuple[str, int, str]:
        version, status, reason = super()._read_status()  # type: ignore[misc]
        self._interim += status < 200
        if self._interim > _MOST_INTERIM_REPLIES:
            raise http.client.HTTPException
        return version, http.client.CONTINUE if status < 200 else status, reason


class _PlainConnection(http.client.HTTPConnection):
    response_class = _FinalResponse


class _SecureConnection(http.client.HTTPSConnection):
    response_class = _FinalResponse


class _Connector(urllib.request.AbstractHTTPHandler):
    """Knows only http and https, so that no redirect can lead to a file."""

    http_request = https_request = urllib.request.AbstractHTTPHandler.do_request_

    def http_open(self, request: urllib.request.Request) -> Any:
        return self.do_open(_PlainConnection, request)

    def https_open(self, request: urllib.request.Request) -> Any:
        return self.do_open(_SecureConnection, request, context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT))


def connect(address: Address, headers: Mapping[str, str], method: str) -> http.client.HTTPResponse:
    """The first reply that is not a redirect, whatever its status. A key goes by https, even to an http address."""
    if address.key is None or not is_unencrypted(address.url):
        return _follow(address, headers, method)
    if not (address.key.may_go_unencrypted and address.url in _without_https):
        try:
            reply = _follow(address.secured, headers, method)
            if reply.status != http.client.NOT_FOUND:  # as from another site that has the same host's https
                return reply
            reply.close()
            cause = f"the server answered {status_text(reply.status)}"
        except (Unreachable, OSError, http.client.HTTPException) as error:
            if isinstance(getattr(error, "reason", error), socket.gaierror):  # http would fare no better
                raise
            cause = cause_of(error)
        if not address.key.may_go_unencrypted:
            raise KeyUnprotected(f"your key is not sent unencrypted unless you allow it, and https failed: {cause}")
    reply = _follow(address, headers, method)
    _without_https.add(address.url)
    return reply


def _follow(address: Address, headers: Mapping[str, str], method: str) -> http.client.HTTPResponse:
    """The body of a redirect is never read."""
    cookies, url, key = http.cookiejar.CookieJar(), address.url_with_key, address.key
    for _ in range(_MOST_REDIRECTS + 1):
        sent = {"User-Agent": USER_AGENT, **headers}
        if key is not None and key.in_header and _is_same_server(address.url, url):
            sent[key.name] = key.value
        reply = _send(urllib.request.Request(url, headers=sent, method=method), cookies)
        if reply.status not in _REDIRECTS:
            return reply
        reply.close()
        url = _redirected(url, reply.headers.get("Location", ""))
    raise Unreachable("the server redirects in a loop")


def cause_of(error: BaseException | str) -> str:
    """Why a connection failed or broke."""
    if isinstance(error, Unreachable):
        return str(error)
    if isinstance(error, urllib.error.URLError):
        return cause_of(error.reason)
    if isinstance(error, TimeoutError):
        return f"it was silent for {SILENCE_TIMEOUT:g} seconds"
    if isinstance(error, http.client.IncompleteRead | ConnectionResetError | ssl.SSLEOFError):
        return "the connection was cut"
    if isinstance(error, ssl.SSLCertVerificationError):
        return "this computer does not trust its certificate" + _aside(getattr(error, "verify_message", ""))
    if isinstance(error, ssl.SSLError):
        return "no secure connection could be made" + _aside(getattr(error, "reason", ""))
    if isinstance(error, socket.gaierror):
        return "its name was not found. Check that you are online"
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    return "the address or the reply is not valid HTTP"


def status_text(status: int) -> str:
    """Such as "404 Not Found", without the server's own words for it."""
    return f"{status} {http.client.responses.get(status, '')}".strip()


def _aside(text: str | None) -> str:
    return f" ({text.rstrip('.')})" if text else ""


def _send(request: urllib.request.Request, cookies: http.cookiejar.CookieJar) -> http.client.HTTPResponse:
    opener, proxy = urllib.request.OpenerDirector(), _proxy_for(request)
    proxies = {request.type: proxy.geturl()} if proxy else {}
    for handler in (urllib.request.ProxyHandler(proxies), urllib.request.HTTPCookieProcessor(cookies), _Connector()):
        opener.add_handler(handler)
    try:
        reply: http.client.HTTPResponse = opener.open(request, timeout=SILENCE_TIMEOUT)
    except urllib.error.URLError as error:
        if proxy is None or isinstance(error.reason, ssl.SSLError):
            raise
        raise Unreachable(_proxy_fault(proxy, error.reason)) from None
    if proxy is not None and reply.status == http.client.PROXY_AUTHENTICATION_REQUIRED:
        reply.close()
        raise Unreachable(_proxy_refusal(proxy, reply.status))
    return reply


def _proxy_for(request: urllib.request.Request) -> SplitResult | None:
    setting = urllib.request.getproxies().get(request.type)
    if not setting or urllib.request.proxy_bypass(request.host):
        return None
    try:
        proxy = urlsplit(setting if "://" in setting else f"http://{setting}")
        if not proxy.hostname or proxy.port == 0:
            raise ValueError
    except ValueError:
        raise Unreachable(f"this computer's setting for an {request.type} proxy is not an address") from None
    if proxy.scheme not in _USUAL_PORTS:
        raise Unreachable(f"the proxy {proxy.hostname} is of the kind {proxy.scheme}, and only HTTP ones are supported")
    return proxy


def _proxy_fault(proxy: SplitResult, error: BaseException | str) -> str:
    # The library reports a refused tunnel only as text: "Tunnel connection failed: 407 ...".
    _, is_refusal, answer = str(error).partition("Tunnel connection failed: ")
    if is_refusal and answer[:3].isdecimal():
        return _proxy_refusal(proxy, int(answer[:3]))
    return f"the proxy {proxy.hostname} cannot be reached: {cause_of(error)}"


def _proxy_refusal(proxy: SplitResult, status: int) -> str:
    hint = ". It needs a login" * (status == http.client.PROXY_AUTHENTICATION_REQUIRED)
    return f"the proxy {proxy.hostname} answered {status_text(status)}{hint}"


def _redirected(url: str, location: str) -> str:
    try:
        # Headers are read as Latin-1, so this gives back the bytes that were sent.
        target = urlsplit(urljoin(url, quote(location.strip(), string.punctuation, "latin-1")))
        if not location or target.scheme not in _USUAL_PORTS or not target.hostname or target.port == 0:
            raise ValueError
    except ValueError:
        raise Unreachable("the server redirects to an address that is not http or https") from None
    if (urlsplit(url).scheme, target.scheme) == ("https", "http"):
        raise Unreachable("the server redirects from https to http, where anyone on the way could change the reply")
    return target._replace(fragment="").geturl()


def _is_same_server(first: str, later: str) -> bool:
    """Whether a key that is meant for the first address may go to the later one. A move up to https is allowed."""
    one, other = urlsplit(first), urlsplit(later)
    ports = tuple(each.port or _USUAL_PORTS[each.scheme] for each in (one, other))
    return one.hostname == other.hostname and (ports[0] == ports[1] or ports == (80, 443))
