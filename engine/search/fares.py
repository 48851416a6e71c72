"""The fare automaton as a pass reads it: with what is known beforehand about its states and moves."""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Flags, Ints, Longs
from ..fares.automaton.model import FREE, NOW, Automaton
from ..kernel import Records
from ..network.layout import PatternTable

# Above these sizes, states are not compared with one another. That is slower, never wrong.
_MOST_STATES, _MOST_WORK, _MOST_ROUNDS = 1500, 4_000_000, 12


class SearchFares(NamedTuple):
    """The automaton, and what is known of it beforehand."""

    automaton: Automaton
    has_clocks: bool  # False where no ticket has a time limit, or the limits are ignored
    ways_to_pay: int  # 1 if no ticket can be set aside
    #: By boarding move: the shortest time limit that it can start, or INFINITY if a later run cannot be cheaper. It is
    #: negative where a limit may be worth outwaiting.
    limit_started: Ints
    #: By slot: the same for a limit that starts after boarding there, as the rider alights or stays on board. A rider
    #: on such a slot cannot wait for a later run, so only labels on one run compare.
    limit_on_board: Ints
    valid_for: Ints  # by state: it can board nothing once its clocks are all older than this
    #: [s, t]: the most by which going on from state s can cost more than going on in the same way from t. It lets a
    #: through ticket dominate a split one at once, though they are different states. Empty if there are too many.
    state_gap: Ints


def without_limits(fares: Automaton, feed_of: Ints) -> SearchFares:
    """The fares as if tickets had no time limits. `feed_of` is by state."""
    can_be_kept = (fares.carry != FREE).any(axis=1)[fares.states["carry_row"]] & (fares.states["carry_row"] >= 0)
    never, gaps = np.full(len(fares.boarding.table), INFINITY, np.int32), _state_gaps(fares, feed_of, can_be_kept)
    return SearchFares(fares, False, 3 if can_be_kept.any() else 1, never, never, never, gaps)


def with_limits(untimed: SearchFares, feed_of: Ints, layout: PatternTable, feed_of_slot: Ints) -> SearchFares:
    """The real fares."""
    fares, gaps = untimed.automaton, untimed.state_gap
    limits, on_board, timed_feeds = _limits_started(fares, feed_of, layout, feed_of_slot)
    if not len(timed_feeds):
        return untimed
    timed = np.isin(feed_of, timed_feeds)[: len(gaps)]
    gaps = np.where(timed[:, None] | timed, INFINITY, gaps).astype(np.int32)
    real = untimed._replace(has_clocks=True, limit_started=limits, limit_on_board=on_board)
    return real._replace(valid_for=valid_for(fares), state_gap=gaps)


def valid_for(fares: Automaton) -> Ints:
    """As in `SearchFares`."""
    boarding, longest = fares.boarding.table, np.where(fares.states["final"], INFINITY, -1).astype(np.int32)
    np.maximum.at(longest, boarding["source"], fares.timings["at_most"][:, :2].min(axis=1)[boarding["timing"]])
    return longest


def _limits_started(
    fares: Automaton, feed_of: Ints, layout: PatternTable, feed_of_slot: Ints
) -> tuple[Ints, Ints, Longs]:
    """`limit_started`, `limit_on_board`, and the feeds that have any limit."""
    boarding, alighting, timings = fares.boarding.table, fares.alighting.table, fares.timings
    limit = np.where((timings["at_least"] > 0).any(axis=1), -INFINITY, timings["at_most"].min(axis=1))
    by_feed = np.full(max(feed_of.max(), feed_of_slot.max(initial=0)) + 2, INFINITY, np.int32)
    np.minimum.at(by_feed, feed_of[boarding["target"]], limit[boarding["timing"]])
    np.minimum.at(by_feed, feed_of[alighting["source"]], limit[alighting["timing"]])
    rewards_delay = ((timings["set_to"] == NOW) | (timings["at_least"] > 0)).any(axis=1)
    timed_alighting = feed_of[alighting["source"][rewards_delay[alighting["timing"]]]]
    at_boarding = np.where(rewards_delay[boarding["timing"]], by_feed[feed_of[boarding["target"]]], INFINITY)
    on_board = np.where(
        np.isin(feed_of_slot, timed_alighting) | _leads_to_switch(layout), by_feed[feed_of_slot], INFINITY
    )
    return at_boarding.astype(np.int32), on_board.astype(np.int32), np.flatnonzero(by_feed < INFINITY)


def _leads_to_switch(layout: PatternTable) -> Flags:
    """By slot: whether its pattern goes on, at once or in the end, as a trip for which a new ticket may be bought."""
    pattern, seats = np.cumsum(layout.slots["step"] == 0) - 1, layout.seats
    leads, is_news = np.zeros(len(pattern), bool), seats["may_split"] == 1
    while is_news.any():
        leads[pattern[seats["from_slot"][is_news]]] = True
        is_news = leads[pattern[seats["to_slot"]]] & ~leads[pattern[seats["from_slot"]]]
    return np.asarray(leads[pattern], bool)


def _state_gaps(fares: Automaton, feed_of: Ints, can_be_kept: Flags) -> Ints:
    """`SearchFares.state_gap` with no time limits, among the states of each feed that hold an ordinary open ticket."""
    count = len(fares.states) if len(fares.states) <= _MOST_STATES else 0
    gaps = np.full((count, count), INFINITY, np.int32)
    moves = np.concatenate((fares.boarding.table, fares.alighting.table))
    sizes = np.concatenate((np.diff(fares.boarding.first), np.diff(fares.alighting.first)))
    event = np.repeat(np.arange(len(sizes)), sizes)  # boarding or alighting in one fare class
    ordinary = (fares.states["final"] | fares.states["joined"] | fares.states["tracks"] | can_be_kept) == 0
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
