"""Patterns: runs that make the same calls at the same prices and never overtake one another."""

import numpy as np

from ..arrays import Integers, Ints, Longs
from ..kernel import Records, inline, kernel

# How many patterns a run tries to join before it starts its own. More patterns are slower, never wrong.
_MOST_TRIES = 16


def scramble(*columns: Integers) -> Longs:
    """A well-mixed 64-bit hash of each row."""
    mixed = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        mixed += column.astype(np.uint64)
        mixed += np.uint64(0x9E3779B97F4A7C15)
        mixed *= np.uint64(0xBF58476D1CE4E5B9)
        mixed ^= mixed >> np.uint64(29)
    return mixed.view(np.int64)


def find_leaders(connections: Records, first: Ints, kinds: Longs) -> Ints:
    """For each run, the one before it in its pattern, or -1.

    Run i is `connections[first[i]:first[i + 1]]`. Runs of one kind are alike in all but their times.
    """
    order = np.lexsort((connections["departure"][first[:-1]], kinds)).astype(np.int32)
    leaders = np.full(len(kinds), -1, np.int32)
    _chain_runs(connections, first, kinds, order, leaders, np.empty(len(kinds), np.int32))
    return leaders


@kernel
def _chain_runs(connections: Records, first: Ints, kinds: Longs, order: Ints, leaders: Ints, tails: Ints) -> None:
    """Invariant: `tails` holds the last run so far of each pattern of the current kind."""
    patterns = 0
    for position in range(len(order)):
        run = order[position]
        if position > 0 and kinds[run] != kinds[order[position - 1]]:
            patterns = 0
        chosen = patterns
        for pattern in range(max(0, patterns - _MOST_TRIES), patterns):
            if _stays_ahead(connections, first, tails[pattern], run):
                leaders[run] = tails[pattern]
                chosen = pattern
                break
        tails[chosen] = run
        patterns = max(patterns, chosen + 1)


@inline
def _stays_ahead(connections: Records, first: Ints, leader: int, run: int) -> bool:
    """Strictly, so that a time at a call names one run of the pattern."""
    for step in range(first[run + 1] - first[run]):
        ahead, behind = connections[first[leader] + step], connections[first[run] + step]
        if ahead.departure >= behind.departure or ahead.arrival >= behind.arrival:
            return False
    return True
