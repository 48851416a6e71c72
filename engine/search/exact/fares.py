"""The fare automaton as an exact search reads it: with its clocks, and what is known about its states and moves."""

from typing import NamedTuple

import numpy as np

from ...arrays import INFINITY, Flags, Ints, Longs
from ...fares.automaton.model import CLOCKS, FREE, NOW, UNTIMED, Automaton
from ...fares.automaton.moves import FROM_WALLET
from ...kernel import Record, Records, subroutine
from ...network.layout import PatternTable

# Past these sizes no `state_surcharge` is worked out, and labels in different states do not compare. That is slower,
# never wrong.
_MOST_STATES, _MOST_WORK, _MOST_ROUNDS = 1500, 4_000_000, 12


class ExactFares(NamedTuple):
    """The automaton, and what is known of it beforehand."""

    automaton: Automaton
    has_clocks: bool  # if not, time limits are absent or ignored, and `limit_on_board` and `valid_for` are empty
    ways_to_pay: int  # how many of the ways of `paying` to try: all, or only the first if no ticket can be set aside
    #: By boarding move: the shortest time limit whose clock the move can start, or INFINITY if it starts none. A later
    #: run can be cheaper only if it starts one. It is negative where a fare applies only after a limit has run out.
    limit_started: Ints
    #: By slot: the same for a clock that starts later in a ride from there, as the rider alights or stays on board.
    limit_on_board: Ints
    valid_for: Ints  # by state: once its clocks are all older than so many seconds, the ticket pays for no boarding
    #: [s, t]: the most by which the same further rides can cost more from state s than from state t. It is at least 0,
    #: and INFINITY where the two do not compare. With it, a rider on a through ticket can dominate one who has bought
    #: two, though their states differ. It is empty if there are too many states.
    state_surcharge: Ints


@subroutine
def make_move(fares: ExactFares, move: Record, label: Record) -> bool:
    """Apply a move of the automaton to a label, at the label's time. False if a time limit forbids the move."""
    label.state = move.target
    label.cost += move.cost
    if not fares.has_clocks:
        return True
    if move.timing == UNTIMED:
        label.clock0 = label.clock1 = label.clock2 = 0
        return True
    rules = fares.automaton.timings[move.timing]
    values = (label.clock0 + 0, label.clock1 + 0, label.clock2 + 0, label.time + 0, 0)  # by a rule's `set_to`
    for clock in range(CLOCKS):
        if not rules[clock].at_least <= values[NOW] - values[clock] <= rules[clock].at_most:
            return False
    label.clock0, label.clock1, label.clock2 = values[rules[0].set_to], values[rules[1].set_to], values[rules[2].set_to]
    return True


@subroutine
def has_expired(fares: ExactFares, state: int, clock0: int, clock1: int, time: int) -> bool:
    """Whether a ticket with these clocks can pay for no boarding from this time on."""
    return bool(fares.has_clocks and time - max(clock0, clock1) > fares.valid_for[state])


def without_clocks(fares: Automaton, scheme_of: Ints) -> ExactFares:
    """The fares as if tickets had no time limits. `scheme_of` is by state."""
    can_be_kept = (fares.carry != FREE).any(axis=1)[fares.states["carry_row"]] & (fares.states["carry_row"] >= 0)
    ways, unread = FROM_WALLET + 1 if can_be_kept.any() else 1, np.zeros(0, np.int32)
    starts_none = np.full(len(fares.boarding.table), INFINITY, np.int32)
    return ExactFares(fares, False, ways, starts_none, unread, unread, _state_surcharges(fares, scheme_of, can_be_kept))


def with_clocks(untimed: ExactFares, scheme_of: Ints, layout: PatternTable, scheme_of_slot: Ints) -> ExactFares:
    """The real fares. A state surcharge holds only where neither ticket has a time limit."""
    fares, extra = untimed.automaton, untimed.state_surcharge
    limits, on_board, timed_schemes = _limits_started(fares, scheme_of, layout, scheme_of_slot)
    if not len(timed_schemes):
        return untimed
    timed = np.isin(scheme_of, timed_schemes)[: len(extra)]
    extra = np.where(timed[:, None] | timed, INFINITY, extra).astype(np.int32)
    real = untimed._replace(has_clocks=True, limit_started=limits, limit_on_board=on_board)
    return real._replace(valid_for=valid_for(fares), state_surcharge=extra)


def time_limits(fares: Automaton, scheme_of: Ints, schemes: int) -> Ints:
    """By fare scheme: no time limit matters to rides that lie within so many seconds. It is INFINITY if there is none.

    It is negative where a fare applies only after a limit has run out. A last, extra entry is for the scheme -1.
    """
    boarding, alighting, timings = fares.boarding.table, fares.alighting.table, fares.timings
    limit = np.where((timings["at_least"] > 0).any(axis=1), -INFINITY, timings["at_most"].min(axis=1))
    by_scheme = np.full(max(scheme_of.max() + 1, schemes) + 1, INFINITY, np.int32)
    np.minimum.at(by_scheme, scheme_of[boarding["target"]], limit[boarding["timing"]])
    np.minimum.at(by_scheme, scheme_of[alighting["source"]], limit[alighting["timing"]])
    return by_scheme


def valid_for(fares: Automaton) -> Ints:
    """`ExactFares.valid_for`."""
    boarding, longest = fares.boarding.table, np.where(fares.states["final"], INFINITY, -1).astype(np.int32)
    np.maximum.at(longest, boarding["source"], fares.timings["at_most"][:, :2].min(axis=1)[boarding["timing"]])
    return longest


def _limits_started(
    fares: Automaton, scheme_of: Ints, layout: PatternTable, scheme_of_slot: Ints
) -> tuple[Ints, Ints, Longs]:
    """`limit_started`, `limit_on_board`, and the fare schemes that have any limit."""
    boarding, alighting, timings = fares.boarding.table, fares.alighting.table, fares.timings
    by_scheme = time_limits(fares, scheme_of, scheme_of_slot.max(initial=0) + 1)
    rewards_delay = ((timings["set_to"] == NOW) | (timings["at_least"] > 0)).any(axis=1)
    timed_alighting = scheme_of[alighting["source"][rewards_delay[alighting["timing"]]]]
    at_boarding = np.where(rewards_delay[boarding["timing"]], by_scheme[scheme_of[boarding["target"]]], INFINITY)
    on_board = np.where(
        np.isin(scheme_of_slot, timed_alighting) | _leads_to_split_seat(layout), by_scheme[scheme_of_slot], INFINITY
    )
    return at_boarding.astype(np.int32), on_board.astype(np.int32), np.flatnonzero(by_scheme < INFINITY)


def _leads_to_split_seat(layout: PatternTable) -> Flags:
    """By slot: whether a rider who stays on board, over one trip or more, may come to buy a new ticket."""
    pattern, seats = np.cumsum(layout.slots["step"] == 0) - 1, layout.seats
    leads, is_new = np.zeros(len(pattern), bool), seats["may_split"] == 1
    while is_new.any():
        leads[pattern[seats["from_slot"][is_new]]] = True
        is_new = leads[pattern[seats["to_slot"]]] & ~leads[pattern[seats["from_slot"]]]
    return np.asarray(leads[pattern], bool)


def _state_surcharges(fares: Automaton, scheme_of: Ints, can_be_kept: Flags) -> Ints:
    """`state_surcharge` with no time limits, among the states of each scheme that hold an ordinary open ticket."""
    count = len(fares.states) if len(fares.states) <= _MOST_STATES else 0
    extra = np.full((count, count), INFINITY, np.int32)
    moves = np.concatenate((fares.boarding.table, fares.alighting.table))
    sizes = np.concatenate((np.diff(fares.boarding.first), np.diff(fares.alighting.first)))
    event = np.repeat(np.arange(len(sizes)), sizes)  # boarding or alighting in one fare class
    ordinary = (fares.states["final"] | fares.states["joined"] | fares.states["tracks"] | can_be_kept) == 0
    for scheme in np.unique(scheme_of[ordinary]).tolist() if count else ():
        own = np.flatnonzero(ordinary & (scheme_of == scheme))
        if len(own) > 1:
            chosen = np.isin(moves["source"], own)
            by_event = np.split(moves[chosen], np.flatnonzero(np.diff(event[chosen])) + 1)
            extra[np.ix_(own, own)] = _simulate(by_event, own, count)
    return extra


def _simulate(events: list[Records], own: Longs, count: int) -> Longs:
    """The surcharges among the states `own`, as a simulation relation between weighted automata.

    Each starts at 0. That of [s, t] is raised until s can answer each move of t with a move on the same event, whose
    extra cost plus the surcharge between the two new states is within it. `events` has the moves from `own`, grouped
    by event. A state outside `own` is matched only by itself.
    """
    unknown = np.full((len(own), len(own)), INFINITY)
    if sum(len(moves) ** 2 + len(own) ** 2 for moves in events) > _MOST_WORK:
        return unknown
    extra = np.full((count, count), INFINITY)
    np.fill_diagonal(extra, 0)
    extra[np.ix_(own, own)] = 0
    for _ in range(_MOST_ROUNDS):
        before = extra[np.ix_(own, own)]
        for moves in events:
            movers, starts = np.unique(moves["source"], return_index=True)
            after = extra[np.ix_(moves["target"], moves["target"])]
            by_move = np.where(after < INFINITY, after + moves["cost"][:, None] - moves["cost"], INFINITY)
            best_answer = np.minimum.reduceat(by_move, starts)  # of each s, to each move of t
            needed = np.full((len(own), len(movers)), INFINITY)
            needed[np.searchsorted(own, movers)] = np.maximum.reduceat(best_answer, starts, axis=1)
            extra[np.ix_(own, movers)] = np.maximum(extra[np.ix_(own, movers)], np.minimum(needed, INFINITY))
        if (before == extra[np.ix_(own, own)]).all():
            return before
    return unknown
