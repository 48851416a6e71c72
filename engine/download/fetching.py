"""Replies that are held in memory."""

from http import HTTPStatus
from typing import NamedTuple

from ..progress import Progress
from .address import Address
from .reply import Reply, Validators

#: Seconds that such a request may take. The live data of a whole country has 50 MB.
TIMEOUT = 180.0


class Fetched(NamedTuple):
    """A whole reply."""

    content: bytes
    validators: Validators
    may_be_cut: bool  # the server gave no length, so only the content can tell
    received: int  # its bytes as they were sent, which may have been packed


def fetch(address: Address, known: Validators, most: int, progress: Progress, accept: str = "*/*") -> Fetched | None:
    """At most so many bytes, or None if the `known` version is still the latest. Raises `DownloadError`."""
    with Reply(address, {"Accept": accept, "Accept-Encoding": "gzip", **known.if_changed}, TIMEOUT, progress) as reply:
        if reply.status == HTTPStatus.NOT_MODIFIED and known.if_changed:
            return None
        if reply.status != HTTPStatus.OK:
            raise reply.refusal()
        return Fetched(b"".join(reply.body(most)), reply.validators, not reply.marks_its_end, reply.received)


def size_of(address: Address, progress: Progress) -> int | None:
    """A file's bytes, without downloading it, or None if the server does not say. Raises `DownloadError`."""
    with Reply(address, {}, TIMEOUT, progress, "HEAD") as reply:
        if reply.status in (HTTPStatus.METHOD_NOT_ALLOWED, HTTPStatus.NOT_IMPLEMENTED):
            return None
        if reply.status != HTTPStatus.OK:
            raise reply.refusal()
        return reply.length
