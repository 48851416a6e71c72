"""Web addresses, and the keys that go with some of them."""

import ipaddress
import re
from dataclasses import dataclass, field, replace
from urllib.parse import quote, urlencode, urlsplit

from ..errors import InputError

_HEADER_NAME = re.compile(r"[\w.-]+", re.ASCII)


def is_web_address(source: object) -> bool:
    """Whether a source is to be downloaded, and is not a file."""
    return isinstance(source, str) and source.strip().lower().startswith(("http://", "https://"))


def is_unencrypted(url: str) -> bool:
    """Whether what is sent to an address can be read on the way. To this computer itself there is no way."""
    try:
        parts = urlsplit(url)
    except ValueError:
        return False
    return parts.scheme == "http" and not _is_this_computer(parts.hostname or "")


def _is_this_computer(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


@dataclass(frozen=True)
class ApiKey:
    """What a publisher asks for: a parameter of the address, or else a header."""

    name: str
    value: str = field(repr=False)
    in_header: bool = False
    may_go_unencrypted: bool = False  # the user allows it, where the server has no https

    def __post_init__(self) -> None:
        if not (self.value and self.value.isascii() and self.value.isprintable()):
            raise InputError("A key is one line of Latin letters, digits and punctuation.")
        if not _HEADER_NAME.fullmatch(self.name):
            raise InputError("The catalogue does not say how this feed takes its key.")


@dataclass(frozen=True)
class Address:
    """An http or https address as it is sent. Make one with `Address.of`."""

    url: str = field(repr=False)
    host: str
    key: ApiKey | None = None

    @classmethod
    def of(cls, text: str, key: ApiKey | None = None) -> "Address":
        """Raises `InputError` for anything else."""
        try:
            parts = urlsplit(text.strip())
            if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and parts.netloc.isprintable():
                if parts.username is not None:
                    raise InputError("An address with a login is not supported. Download the file, and open that.")
                path, query = (quote(part, "%/:=&?+@!$,;'()*[]") for part in (parts.path, parts.query))
                return cls(parts._replace(path=path, query=query, fragment="").geturl(), parts.hostname, key)
        except ValueError:
            pass
        raise InputError("That is not a web address. Give one that starts with http:// or https://.")

    @property
    def secured(self) -> "Address":
        """The same by https."""
        parts = urlsplit(self.url)
        return replace(self, url=parts._replace(scheme="https", netloc=parts.netloc.removesuffix(":80")).geturl())

    @property
    def url_with_key(self) -> str:
        """With the key, if that is a parameter. It takes the place of one that the address shows as an example."""
        if self.key is None or self.key.in_header:
            return self.url
        parts = urlsplit(self.url)
        others = [each for each in parts.query.split("&") if each and each.partition("=")[0] != self.key.name]
        return parts._replace(query="&".join([*others, urlencode({self.key.name: self.key.value})])).geturl()
