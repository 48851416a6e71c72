"""The fare automaton as the exact search wants it: with what is known beforehand about its states and moves."""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Flags, Ints, Longs
from ..fares.automaton.model import NOW, UNTIMED, Automaton, Moves
from ..kernel import Records

# Above these sizes, states are not compared with one another. That is slower, never wrong.
_MOST_STATES, _MOST_WORK, _MOST_ROUNDS = 1500, 4_000_000, 12


class ScanFares(NamedTuple):
    """The fields of `Automaton`, and two more."""

    states: Records
    timings: Records
    boarding: Moves
    passing: Moves
    alighting: Moves
    #: For each boarding move: a later run of the same pattern may make for a cheaper journey, since it starts a
    #: ticket's clock later or outwaits a limit.
    later_may_pay: Flags
    #: [s, t]: the most by which going on from state s can cost more than going on in the same way from t. It lets a
    #: through ticket dominate a split one at once, though they are different states. Empty if there are too many.
    state_gap: Ints


def prepare_fares(fares: Automaton, feed_of: Ints) -> tuple[ScanFares, ScanFares | None]:
    """The real fares and, if any ticket has a time limit, the same with the limits relaxed. `feed_of` is by state."""
    rewards_delay = ((fares.timings["set_to"] == NOW) | (fares.timings["at_least"] > 0)).any(axis=1)
    boarding, alighting = fares.boarding.table, fares.alighting.table
    timed_alighting = feed_of[alighting["source"][rewards_delay[alighting["timing"]]]]
    later_may_pay = rewards_delay[boarding["timing"]] | np.isin(feed_of[boarding["target"]], timed_alighting)
    gaps = _state_gaps(fares, feed_of)
    if not later_may_pay.any():
        return ScanFares(*fares, later_may_pay, gaps), None
    real = gaps.copy()
    if len(real):
        timed = np.isin(feed_of, feed_of[boarding["target"][later_may_pay]])
        real[timed, :] = real[:, timed] = INFINITY
    relaxed = fares._replace(boarding=_untimed(fares.boarding), alighting=_untimed(fares.alighting))
    return ScanFares(*fares, later_may_pay, real), ScanFares(*relaxed, np.zeros_like(later_may_pay), gaps)


def _untimed(moves: Moves) -> Moves:
    table = moves.table.copy()
    table["timing"] = UNTIMED
    return Moves(moves.first, table)


def _state_gaps(fares: Automaton, feed_of: Ints) -> Ints:
    """`ScanFares.state_gap` with no time limits, among the states of each feed that hold an ordinary open ticket."""
    count = len(fares.states) if len(fares.states) <= _MOST_STATES else 0
    gaps = np.full((count, count), INFINITY, np.int32)
    moves = np.concatenate((fares.boarding.table, fares.alighting.table))
    sizes = np.concatenate((np.diff(fares.boarding.first), np.diff(fares.alighting.first)))
    event = np.repeat(np.arange(len(sizes)), sizes)  # boarding or alighting in one fare class
    ordinary = (fares.states["final"] | fares.states["joined"] | fares.states["tracks"]) == 0
    for feed in np.unique(feed_of[ordinary]).tolist() if count else ():
        own = np.flatnonzero(ordinary & (feed_of == feed))
        if len(own) > 1:
            chosen = np.isin(moves["source"], own)
            gaps[np.ix_(own, own)] = _simulate(
                np.split(moves[chosen], np.flatnonzero(np.diff(event[chosen])) + 1), own, count
            )
    return gaps


def _simulate(events: list[Records], own: Longs, count: int) -> Longs:
    """Raise each gap until s can answer every move of t with one on the same event, and stay within the gap.

    `events` has the moves from the states `own`, event by event. Any other state only answers itself.
    """
    unknown = np.full((len(own), len(own)), INFINITY)
    if sum(len(moves) ** 2 + len(own) ** 2 for moves in events) > _MOST_WORK:
        return unknown
    gaps = np.full((count, count), INFINITY)
    np.fill_diagonal(gaps, 0)
    gaps[np.ix_(own, own)] = 0
    for _ in range(_MOST_ROUNDS):
        before = gaps[np.ix_(own, own)]
        for moves in events:
            movers, starts = np.unique(moves["source"], return_index=True)
            after = gaps[np.ix_(moves["target"], moves["target"])]
            by_move = np.where(after < INFINITY, after + moves["cost"][:, None] - moves["cost"], INFINITY)
            best_answer = np.minimum.reduceat(by_move, starts)  # of each s, to each move of t
            needed = np.full((len(own), len(movers)), INFINITY)
            needed[np.searchsorted(own, movers)] = np.maximum.reduceat(best_answer, starts, axis=1)
            gaps[np.ix_(own, movers)] = np.maximum(gaps[np.ix_(own, movers)], np.minimum(needed, INFINITY))
        if (before == gaps[np.ix_(own, own)]).all():
            return before
    return unknown
