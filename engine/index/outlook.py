"""Whether an index is worth building unasked, judged before any work is spent on it."""

import contextlib
import hashlib
from fractions import Fraction
from pathlib import Path

from ..acctl.labels import LABEL
from ..acctl.store import VERSION
from ..network.timetable import Timetable
from ..storage import cache_dir
from .settings import IndexSettings, memory_limit

# Real feeds of one city come to between a third and twice as many, and the paper's costs A to a seventh.
_LABELS_PER_CONNECTION = 100
# A build's peak, in sizes of its index.
_PEAK = 4
# More would keep two cores busy for several minutes.
_MOST_LABELS = 40_000_000


def expected_labels(timetable: Timetable) -> int:
    """A rough guess. Each kind of ticket that can be set aside adds a copy of the whole graph."""
    slots, network = timetable.own_layout.slots, timetable.network
    connections = int((slots["end_run"] - slots["first_run"])[slots["step"] > 0].sum())
    copies = 1 + int(timetable.fares.automaton.carry.any(axis=1).sum())
    return connections * copies * _LABELS_PER_CONNECTION // (7 if network.costs == "A" else 1)


def should_fit(timetable: Timetable, settings: IndexSettings, alpha: Fraction) -> bool:
    """False if the index looks too large, or if one for these feeds has already failed under this memory limit."""
    labels = expected_labels(timetable)
    is_small = labels <= _MOST_LABELS and _PEAK * LABEL.itemsize * labels <= memory_limit(settings)
    return is_small and not _mark(timetable, settings, alpha).exists()


def remember_outcome(timetable: Timetable, settings: IndexSettings, alpha: Fraction, has_fitted: bool) -> None:
    """Note whether a build kept to the memory limit, for every date and every later launch."""
    mark = _mark(timetable, settings, alpha)
    with contextlib.suppress(OSError):
        if has_fitted:
            mark.unlink(missing_ok=True)
        else:
            mark.parent.mkdir(parents=True, exist_ok=True)
            mark.touch()


def _mark(timetable: Timetable, settings: IndexSettings, alpha: Fraction) -> Path:
    """An empty file, whose name says it all."""
    network = timetable.network
    feeds, states = [feed.digest for feed in network.region.feeds], len(timetable.fares.automaton.states)
    asked = VERSION, feeds, states, network.costs, network.rules, settings.order, settings.prune, str(alpha)
    return cache_dir() / "refusals" / hashlib.sha256(repr((asked, memory_limit(settings))).encode()).hexdigest()[:32]
