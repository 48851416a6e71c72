"""The fare automaton as the exact search wants it: with what is known beforehand about its states and moves."""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Flags, Ints, Longs
from ..fares import automaton as fa

# Above these sizes, states are not compared with one another. That is slower, never wrong.
_MOST_STATES, _MOST_WORK, _MOST_ROUNDS = 1500, 4_000_000, 12


class Tickets(NamedTuple):
    """The fields of `Automaton`, and two more."""

    states: Ints
    timings: Ints
    boarding: fa.Moves
    passing: fa.Moves
    alighting: fa.Moves
    patient: Flags  # for each boarding move: a later run of the same pattern may make for a cheaper journey
    #: [s, t]: the most by which going on from state s can cost more than going on in the same way from t. It lets a
    #: through ticket beat a split one at once, though they are different states. Empty if there are too many states.
    handicap: Ints


def prepare_tickets(fares: fa.Automaton, feed_of: Ints) -> tuple[Tickets, Tickets | None]:
    """The real tickets and, if any has a time limit, the same with the limits relaxed. `feed_of` is by state."""
    starts_clock = (fares.timings[:, fa.SET_TO :] == fa.NOW).any(axis=1)
    rewards_delay = starts_clock | (fares.timings[:, : fa.CLOCKS] > 0).any(axis=1)
    boarding, alighting = fares.boarding.table, fares.alighting.table
    timed_alighting = feed_of[alighting[rewards_delay[alighting[:, fa.TIMING]], fa.SOURCE]]
    patient = rewards_delay[boarding[:, fa.TIMING]] | np.isin(feed_of[boarding[:, fa.TARGET]], timed_alighting)
    handicap = _handicaps(fares, feed_of)
    if not patient.any():
        return Tickets(*fares, patient, handicap), None
    real = handicap.copy()
    if len(real):
        timed = np.isin(feed_of, feed_of[boarding[patient, fa.TARGET]])
        real[timed, :] = real[:, timed] = INFINITY
    relaxed = fares._replace(boarding=_untimed(fares.boarding), alighting=_untimed(fares.alighting))
    return Tickets(*fares, patient, real), Tickets(*relaxed, np.zeros_like(patient), handicap)


def _untimed(moves: fa.Moves) -> fa.Moves:
    table = moves.table.copy()
    table[:, fa.TIMING] = fa.UNTIMED
    return fa.Moves(moves.first, table)


def _handicaps(fares: fa.Automaton, feed_of: Ints) -> Ints:
    """`Tickets.handicap` with no time limits, among the states of each feed."""
    count = len(fares.states) if len(fares.states) <= _MOST_STATES else 0
    handicap = np.full((count, count), INFINITY, np.int32)
    moves = np.concatenate(
        [
            np.column_stack(
                (kind.table[:, :3], np.repeat(np.arange(len(kind.first) - 1), np.diff(kind.first)) * 2 + side)
            )
            for side, kind in enumerate((fares.boarding, fares.alighting))
        ]
    )
    plain = ~fares.states[:, [fa.FINAL, fa.JOINED, fa.TRACKS]].any(axis=1)
    for feed in np.unique(feed_of[plain]).tolist() if count else ():
        own = np.flatnonzero(plain & (feed_of == feed))
        if len(own) > 1:
            handicap[np.ix_(own, own)] = _simulate(moves[np.isin(moves[:, fa.SOURCE], own)], own, count)
    return handicap


def _simulate(moves: Longs, own: Longs, count: int) -> Longs:
    """Raise each handicap until s can answer every move of t with one on the same event, and stay within it.

    `moves` are the rows (source, target, cost, event) from the states `own`. Any other state only answers itself.
    """
    moves = moves[np.lexsort((moves[:, fa.SOURCE], moves[:, 3]))]
    events = np.split(moves, np.flatnonzero(np.diff(moves[:, 3])) + 1)
    unknown = np.full((len(own), len(own)), INFINITY)
    if sum(len(event) ** 2 + len(own) ** 2 for event in events) > _MOST_WORK:
        return unknown
    handicap = np.full((count, count), INFINITY)
    np.fill_diagonal(handicap, 0)
    handicap[np.ix_(own, own)] = 0
    for _ in range(_MOST_ROUNDS):
        before = handicap[np.ix_(own, own)]
        for source, target, cost, _ in (event.T for event in events):
            movers, starts = np.unique(source, return_index=True)
            after = handicap[np.ix_(target, target)]
            gaps = np.where(after < INFINITY, after + cost[:, None] - cost, INFINITY)
            needed = np.full((len(own), len(movers)), INFINITY)
            needed[np.searchsorted(own, movers)] = np.maximum.reduceat(
                np.minimum.reduceat(gaps, starts), starts, axis=1
            )
            handicap[np.ix_(own, movers)] = np.maximum(handicap[np.ix_(own, movers)], np.minimum(needed, INFINITY))
        if (before == handicap[np.ix_(own, own)]).all():
            return before
    return unknown
