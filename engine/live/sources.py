"""Where live data comes from, and when to ask again."""

import math
import os
import re
import threading
import time
from collections.abc import Collection, Sequence
from http import HTTPStatus
from pathlib import Path
from typing import NamedTuple

from ..download import Address, DownloadError, KeyWithheld, Validators, fetch, is_web_address
from ..errors import InputError
from ..progress import Progress, Stage
from ..text import quoted
from .decoding import RealtimeMessage, decode_message
from .quota import HOUR, SourceKind, quota_of
from .snapshot import STALE_AFTER, PollResult
from .wording import LiveProblem

#: Seconds between requests, for times or positions and for alerts alone. After a failure the wait doubles each time.
INTERVAL, ALERT_INTERVAL, LONGEST_WAIT = 30.0, 120.0, 900.0
#: The largest networks publish a few tens of megabytes.
MOST_BYTES = 128 << 20

#: Some servers answer in JSON unless they are asked for this.
_PROTOBUF = "application/x-protobuf"
#: A large source is asked less often, to keep to so many bytes a second, but at least once in so many seconds.
_BYTE_RATE, _SLOWEST_INTERVAL = 100_000, 180.0
_LASTING_STATUSES = (401, 403, 404, 410)
_LONGEST_RETRY_AFTER = 86_400
#: Seconds for which alerts are kept after their server has last answered.
_ALERT_LIFETIME = 3600


class LiveSource(NamedTuple):
    """A server or a file."""

    feed: str  # the name of the feed that it is for, or empty for whichever it fits best
    origin: Address | Path

    @classmethod
    def parse(cls, source: str | os.PathLike[str], feeds: Collection[str]) -> "LiveSource":
        """From `[FEED:]URL` or `[FEED:]FILE`. Raises `InputError` if it names no open feed, or no file."""
        text, feed = os.fspath(source), ""
        if not is_web_address(text) and not os.path.exists(text):  # noqa: PTH110 (`Path.exists` may raise)
            named, _, rest = text.partition(":")
            if named in feeds and rest:
                feed, text = named, rest
            elif is_web_address(rest) or os.path.exists(rest):  # noqa: PTH110
                raise InputError(f"The live data is for {quoted(named)}, and the open feeds are {', '.join(feeds)}.")
        if "://" in text:
            return cls(feed, Address.of(text))
        if not os.path.isfile(text):  # noqa: PTH113
            raise InputError(f"There is no file of live data {quoted(text.partition('?')[0])}.")
        return cls(feed, Path(text).absolute())


class _Channel:
    """One server or file, which may serve several feeds. Times are Unix times."""

    def __init__(self, origin: Address | Path) -> None:
        self._origin, self.label = origin, origin.name if isinstance(origin, Path) else origin.host
        self.quota = quota_of(origin) if isinstance(origin, Address) else None
        self._message: RealtimeMessage | None = None
        self._known, self._stamp, self._accept = Validators(), (0, 0), _PROTOBUF
        self.answered, self._failures, self._fault = -math.inf, 0, ""
        self._is_refused, self._retry_at = False, -math.inf
        self.kind = _guessed_kind(origin)
        #: The bytes of its last whole reply, and the seconds between requests that its quota allows.
        self.size, self.interval = 0, INTERVAL

    @property
    def wish(self) -> tuple[SourceKind, float]:
        """What it gives, and the seconds between requests that it would like."""
        usual = ALERT_INTERVAL if self.kind is SourceKind.ALERTS else INTERVAL
        return self.kind, min(max(usual, self.size // _BYTE_RATE), _SLOWEST_INTERVAL)

    def is_due(self, now: float) -> bool:
        is_time = self.answered == -math.inf or now >= self.answered + self.interval
        return is_time and now >= self._retry_at and (self.quota is None or self.quota.allows(now))

    def ask(self, now: float, sharing: Sequence["_Channel"], progress: Progress) -> None:
        """`sharing` are those that have its quota."""
        try:
            if isinstance(self._origin, Path):
                self._read(self._origin, progress)
            else:
                self._fetch(self._origin, now, progress)
        except (InputError, OSError) as error:
            self._back_off(error, now)
            if self.quota and isinstance(error, DownloadError) and error.status == HTTPStatus.TOO_MANY_REQUESTS:
                self.quota.note_too_many(now, self._retry_at, [each.kind for each in sharing])
        else:
            self.answered, self._failures, self._fault, self._is_refused = now, 0, "", False

    def result(self, feed: str, now: float) -> PollResult:
        message, fault = self._message, self._fault
        if message is None and not fault:  # so it has not been asked
            fault = LiveProblem.NO_REQUESTS_LEFT()
        if message is None or (fault and now - self.answered > _ALERT_LIFETIME):
            return PollResult(feed, self.label, None, fault, self._is_refused)
        if isinstance(self._origin, Path) or now - message.time <= STALE_AFTER or not _is_perishable(message):
            return PollResult(feed, self.label, message)  # one failed request is no reason to drop good data
        is_held_back = self.kind is SourceKind.VEHICLES and self.interval > _SLOWEST_INTERVAL  # for the times' sake
        problem = fault or ("" if is_held_back else LiveProblem.TOO_OLD(count=STALE_AFTER // 60))
        return PollResult(feed, self.label, message._replace(updates=[], vehicles=[]), problem, self._is_refused)

    def _read(self, path: Path, progress: Progress) -> None:
        status = path.stat()
        if status.st_size > MOST_BYTES:
            raise InputError(f"it is larger than the limit of {MOST_BYTES >> 20} MB")
        if (stamp := (status.st_mtime_ns, status.st_size)) != self._stamp:
            self._take(decode_message(path.read_bytes(), progress))
            self._stamp = stamp

    def _fetch(self, address: Address, now: float, progress: Progress) -> None:
        assert self.quota is not None
        progress.report(Stage.FETCHING_LIVE_DATA(host=address.host))
        self.quota.note_request(now)
        try:
            fetched = fetch(address, self._known, MOST_BYTES, progress, self._accept)
        except DownloadError as error:
            if error.status != HTTPStatus.NOT_ACCEPTABLE or self._accept != _PROTOBUF:
                raise
            self._accept = "*/*"
            return self._fetch(address, now, progress)
        self.quota.note_answer(now)
        if fetched is not None:
            message = decode_message(fetched.content, progress)
            self._known, self.size = fetched.validators, fetched.received
            # A clock that runs ahead must not keep its data fresh, and one of several servers may lag behind.
            message = message._replace(time=min(message.time or int(now), int(now)))
            if self._message is None or not message.time < self._message.time <= now:
                self._take(message)

    def _take(self, message: RealtimeMessage) -> None:
        has = {
            SourceKind.TIMES: message.updates,
            SourceKind.VEHICLES: message.vehicles,
            SourceKind.ALERTS: message.alerts,
        }
        self._message, self.kind = message, next((kind for kind in SourceKind if has[kind]), self.kind)

    def _back_off(self, error: InputError | OSError, now: float) -> None:
        self._known, self._stamp, self._failures = Validators(), (0, 0), self._failures + 1
        wait = min(LONGEST_WAIT, INTERVAL * 2 ** min(self._failures, 16))
        self._is_refused = isinstance(error, KeyWithheld) or (isinstance(error, DownloadError) and error.is_refusal)
        if isinstance(error, DownloadError):
            cause = error.cause.removesuffix(". Check the address").removesuffix(". Try again later")
            self._fault = LiveProblem.NOT_FETCHED(error=cause)
            wait = max(
                LONGEST_WAIT if error.status in _LASTING_STATUSES else wait, min(error.wait, _LONGEST_RETRY_AFTER)
            )
            if error.status != HTTPStatus.TOO_MANY_REQUESTS:
                wait = max(wait, self.interval)  # a request that fails may count against the quota too
        else:
            self._fault = LiveProblem.NOT_READ(error=error.strerror if isinstance(error, OSError) else str(error))
        self._retry_at = now + wait


class Poller:
    """Asks each source no more often than is polite. It has no thread of its own, and any may call it."""

    def __init__(self, sources: Sequence[LiveSource]) -> None:
        self.sources = tuple(dict.fromkeys(sources))
        self._channels = {source.origin: _Channel(source.origin) for source in self.sources}
        self._lock = threading.Lock()

    @property
    def hourly_bytes(self) -> int:
        """What an hour of polling downloads, if each reply is new and as large as the last."""
        return round(sum(each.size * HOUR / max(each.interval, 1) for each in self._channels.values()))

    def poll(self, progress: Progress, now: float | None = None) -> list[PollResult]:
        """Ask those that are due, and give the latest of all. The result of a source that fails has a `problem`."""
        with progress.holding(self._lock):
            for channel in sorted(self._channels.values(), key=lambda each: (each.kind.value, each.answered)):
                if channel.is_due(moment := now or time.time()):
                    sharing = [each for each in self._channels.values() if each.quota is channel.quota]
                    channel.ask(moment, sharing, progress)
                    wishes = [each.wish for each in sharing]
                    intervals = channel.quota.intervals(wishes) if channel.quota else [wish[1] for wish in wishes]
                    for each, interval in zip(sharing, intervals, strict=True):
                        each.interval = interval
            return [self._channels[origin].result(feed, now or time.time()) for feed, origin in self.sources]


def _guessed_kind(origin: Address | Path) -> SourceKind:
    """From its address, for as long as a source has given nothing, as one of alerts may for days."""
    address = "" if isinstance(origin, Path) else origin.url.split("/", 3)[-1].lower()
    if "alert" in address:
        return SourceKind.ALERTS
    return SourceKind.VEHICLES if re.search("vehicle|position", address) else SourceKind.TIMES


def _is_perishable(message: RealtimeMessage) -> bool:
    """Whether it has times or positions, which go stale. Many publishers of alerts leave the timestamp as it is."""
    return bool(message.updates or message.vehicles)
