"""How the sources that share a server and a key share the requests that it allows in an hour."""

import threading
from collections import deque
from collections.abc import Sequence
from enum import Enum

from ..download import Address

HOUR = 3600.0
#: Requests an hour, for the publishers who state a limit below what polling would ask.
KNOWN_LIMITS = {"api.511.org": 60}
#: The share of a limit that polling takes. The rest is for timetables, and for a restart.
_SHARE = 0.9


class SourceKind(Enum):
    """What a source mainly gives."""

    TIMES, VEHICLES, ALERTS = range(3)


#: Times and positions go stale after 5 minutes, so they must be fetched within so many seconds.
_SLOWEST_USEFUL = 240.0
#: Requests are granted in this order, while there are any: for each kind, up to one in so many seconds.
_PRIORITIES = (
    (SourceKind.TIMES, _SLOWEST_USEFUL),
    (SourceKind.ALERTS, 1800.0),
    (SourceKind.TIMES, 90.0),
    (SourceKind.VEHICLES, _SLOWEST_USEFUL),
    (SourceKind.ALERTS, 600.0),
    (SourceKind.TIMES, 0.0),
    (SourceKind.VEHICLES, 0.0),
    (SourceKind.ALERTS, 0.0),
)


class Quota:
    """The requests of the last hour, and the limit if one is known. Times are Unix times."""

    def __init__(self, limit: float | None) -> None:
        self._limit, self._paused_until = limit, 0.0
        self._requests, self._answers = deque[float](), deque[float]()
        self._refused_at = -HOUR

    def allows(self, now: float) -> bool:
        """Whether a request may be made now."""
        for times in (self._requests, self._answers):
            while times and times[0] <= now - HOUR:
                times.popleft()
        return now >= self._paused_until and (self._limit is None or len(self._requests) < self._limit)

    def intervals(self, wanted: Sequence[tuple[SourceKind, float]]) -> list[float]:
        """For sources that would each ask every so many seconds: how often they may, an hour at most."""
        if self._limit is None:
            return [seconds for _, seconds in wanted]
        left, rates = _SHARE * self._limit, [0.0] * len(wanted)
        for kind, shortest in _PRIORITIES:
            more = [
                max(HOUR / max(seconds, shortest, 1) - rate, 0) * (own is kind)
                for (own, seconds), rate in zip(wanted, rates, strict=True)
            ]
            granted = min(left / sum(more), 1) if any(more) else 0
            rates = [rate + granted * each for rate, each in zip(rates, more, strict=True)]
            left -= granted * sum(more)
        return [HOUR / max(rate, 1) for rate in rates]

    def note_request(self, now: float) -> None:
        """Count one, whatever comes of it."""
        self._requests.append(now)

    def note_answer(self, now: float) -> None:
        """Count one that the server allowed."""
        self._answers.append(now)

    def note_too_many(self, now: float, until: float, kinds: Sequence[SourceKind]) -> None:
        """After a 429 no source asks for a while, and the limit may be taken to be what the last hour was allowed.

        A single short refusal may be a busy moment. One after too few answers to keep the times live comes from a limit
        by the minute, or from an earlier run. Neither tells what an hour allows.
        """
        is_lasting = now - self._refused_at < HOUR or until - now > _SLOWEST_USEFUL
        if is_lasting and len(self._answers) > kinds.count(SourceKind.TIMES) * HOUR / _SLOWEST_USEFUL:
            if self._limit is None:
                self._limit = len(self._answers)
            elif self._answers[-1] > self._refused_at:  # while a refusal lasts, the answers only age
                self._limit = min(len(self._answers), self._limit)
        self._refused_at, self._paused_until = now, until


_quotas: dict[tuple[str, str], Quota] = {}
_lock = threading.Lock()


def quota_of(address: Address) -> Quota:
    """The one of its server and key. It lasts as long as the program, through any change of city."""
    with _lock:
        name = address.url.split("/")[2], address.key.value if address.key else ""
        return _quotas.setdefault(name, Quota(KNOWN_LIMITS.get(address.host)))
