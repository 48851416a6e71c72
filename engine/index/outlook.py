"""Whether an index is worth building unasked, judged before any work is spent on it."""

import contextlib
import hashlib
import math
from fractions import Fraction
from pathlib import Path

import numpy as np

from ..acctl.store import VERSION
from ..network.timetable import Timetable
from ..storage import cache_dir
from .reduction import hop_counts
from .settings import IndexSettings, memory_limit

# A day's connections, times the root of its stops, times this. Real fares come to between two thirds of that and
# twice as many, and the paper's costs A to a seventh.
_LABELS = 1.6
# The bytes that a build takes at its peak, for each label that it keeps.
_PEAK = 85
# More would keep two cores busy for far over five minutes.
_MOST_LABELS = 50_000_000


def expected_labels(timetable: Timetable) -> int:
    """A rough guess."""
    layout = timetable.own_layout
    labels = _LABELS * hop_counts(layout).sum() * math.sqrt(len(np.unique(layout.slots["stop"])))
    return int(labels) // (7 if timetable.network.costs == "A" else 1)


def should_fit(timetable: Timetable, settings: IndexSettings, alpha: Fraction) -> bool:
    """False if the index looks too large, or if one for these feeds has already failed under this memory limit."""
    labels = expected_labels(timetable)
    is_small = labels <= _MOST_LABELS and _PEAK * labels <= memory_limit(settings)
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
