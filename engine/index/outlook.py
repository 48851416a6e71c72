"""What an index would take to build, judged before any work is spent on it."""

import contextlib
import hashlib
import math
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..acctl.store import VERSION
from ..network.timetable import Timetable
from ..storage import cache_dir
from .reduction import hop_counts
from .settings import IndexSettings, memory_limit

# A day's connections, times the root of its stops, times this. Real fares come to between two thirds of that and
# twice as many, and the paper's costs A to a seventh.
_LABELS = 1.6
# For each label that a build keeps: the bytes that it takes at its peak, and the seconds on two cores.
_PEAK, _SECONDS = 85, 5e-6
# A laptop's owner would not mind losing so many seconds and bytes in the background.
_FEW_SECONDS, _FEW_BYTES = 60, 10**9


class BuildCost(NamedTuple):
    """A rough guess."""

    seconds: float
    bytes: int
    should_fit: bool  # in the memory limit. It does not if a build for these feeds has already failed under that limit

    @property
    def is_small(self) -> bool:
        """Whether the index may be built without asking."""
        return self.should_fit and self.seconds <= _FEW_SECONDS and self.bytes <= _FEW_BYTES


def expected_labels(timetable: Timetable) -> int:
    """A rough guess."""
    layout = timetable.own_layout
    labels = _LABELS * hop_counts(layout).sum() * math.sqrt(len(np.unique(layout.slots["stop"])))
    return int(labels) // (7 if timetable.network.costs == "A" else 1)


def build_cost(timetable: Timetable, settings: IndexSettings, alpha: Fraction) -> BuildCost:
    """Of the date's index."""
    labels = expected_labels(timetable)
    should_fit = _PEAK * labels <= memory_limit(settings) and not _mark(timetable, settings, alpha).exists()
    return BuildCost(_SECONDS * labels, _PEAK * labels, should_fit)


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
