"""The fare automaton as a sweep reads it: with no clocks, and either forward or turned round.

A sweep must be able to run either way, so the wallet is simpler here. Between two rides the open ticket and the wallet
may be *swapped*, and that is its own reverse. A ticket goes into the wallet only as a guess that it will be used again,
so a journey starts and ends with none. Every journey can be paid for in this way at no more than its real fare.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Flags, Integers, Ints, Longs, offsets
from ..fares.automaton.model import FREE, Automaton, Moves
from ..graph.least import WeightedGraph
from ..kernel import Records, record, records

#: scheme           The feed whose rides it pays for, as in `CompiledFares.state_feed`.
#: column           Where a sweep keeps its labels. States may share one.
#: prepaid          Turned round, the automaton charges this much of a fare early, which the forward one also counts.
#: worth            The most that it can save in the wallet, and at least what is prepaid.
#: refuses          The value of a change's `joined` that this state cannot take.
#: passes           It can change as a call is passed. Then `passing` has all its moves, even those that keep it.
#: is_loose         The next ride may be paid for afresh.
#: is_kept          It can be in the wallet. With `is_kept_at_home`, even over some rides of its own scheme.
RELAXED_STATE = record("scheme column prepaid worth refuses", flags="passes is_loose is_kept is_kept_at_home")

_MOVE = record("source target cost")
_MOST_COLUMNS = 8


class RelaxedFares(NamedTuple):
    """Immutable. A rider *enters* a ride where the sweep first meets it, and *exits* at its other end."""

    states: Records  # RELAXED_STATE
    alias: Ints  # by state of the real automaton: the one that stands for it here
    entering: Moves
    passing: Moves
    exiting: Moves


def relax(fares: Automaton, scheme_of: Ints) -> tuple[RelaxedFares, RelaxedFares]:
    """Forward, and turned round. `scheme_of` is by state."""
    alias, classes = _aliases(fares), len(fares.boarding.first) - 1
    boarding, passing, alighting = (_listed(moves, alias) for moves in (fares.boarding, fares.passing, fares.alighting))
    states = _describe_states(fares, scheme_of, alias, boarding, passing)
    # A loose ticket may be closed as its ride ends, so none need board another scheme's rides.
    closing = alighting[states["is_loose"][alighting["target"]] == 1]
    closing["target"] = FREE
    alighting = np.concatenate((alighting, closing))
    boarding = boarding[(boarding["source"] == FREE) | (scheme_of[boarding["source"]] == scheme_of[boarding["target"]])]
    steady = np.flatnonzero((states["passes"] == 1) & (fares.states["tracks"] == 0))
    source, fare_class = np.tile(steady, classes), np.repeat(np.arange(classes), len(steady))
    passing = np.concatenate((passing, records(passing.dtype, source=source, target=source, fare_class=fare_class)))
    states["prepaid"] = _least_paid(np.concatenate((boarding, passing, alighting)), len(states))
    states["worth"] = states["prepaid"]
    np.maximum.at(states["worth"], alias, fares.states["worth"])

    def turned(moves: Records) -> Moves:
        moves = moves[states["prepaid"][moves["source"]] < INFINITY]
        moves["cost"] += states["prepaid"][moves["source"]] - states["prepaid"][moves["target"]]
        moves["source"], moves["target"] = moves["target"].copy(), moves["source"].copy()
        return _by_class(moves, classes)

    forward = RelaxedFares(states, alias, *(_by_class(moves, classes) for moves in (boarding, passing, alighting)))
    return forward, RelaxedFares(states, alias, *map(turned, (alighting, passing, boarding)))


def ignore_fares(fares: Automaton) -> RelaxedFares:
    """Every ride and every change is allowed and free, in either direction."""
    classes = len(fares.boarding.first) - 1
    moves = Moves(np.arange(classes + 1, dtype=np.int32), np.zeros(classes, _MOVE))
    return RelaxedFares(records(RELAXED_STATE, refuses=[-1]), np.zeros(0, np.int32), moves, moves, moves)


class Swaps(NamedTuple):
    """Which tickets can take one another's place in the wallet."""

    kept: Longs  # the states that can be kept. The rest is by position in these
    most_worth: Ints  # of another ticket that can be swapped for it
    leads_to: Flags  # [a, b]: one swap after another can lead from a to b

    def bound(self, with_kept: Ints, states: Records, ceiling: int) -> None:
        """Turn the least costs of going on with each ticket in hand into bounds for having it in the wallet.

        A rider who takes it out may put another in, and so save that one's worth, but must use some last ticket.
        """
        least = np.minimum(with_kept[self.kept], ceiling) - states["prepaid"][self.kept]
        with_kept[self.kept] = np.maximum(least - self.most_worth, np.where(self.leads_to, least, ceiling).min(axis=1))


def find_swaps(states: Records, left: Ints, entered: Ints) -> Swaps:
    """Given the schemes at the two ends of every change."""
    kept = np.flatnonzero(states["is_kept"])
    scheme, at_home = states["scheme"][kept], states["is_kept_at_home"][kept] == 1
    meets = np.zeros((1 + max(each.max(initial=0) for each in (left, entered, scheme)),) * 2, bool)
    meets[left, entered] = meets[entered, left] = True
    swaps = np.where(scheme[:, None] == scheme, at_home[:, None] | at_home, meets[np.ix_(scheme, scheme)])
    leads_to = swaps | np.eye(len(kept), dtype=bool)
    while (leads_to != (further := leads_to @ leads_to)).any():
        leads_to = further
    return Swaps(kept, (swaps * states["worth"][kept]).max(axis=1, initial=0), leads_to)


def _aliases(fares: Automaton) -> Ints:
    """A ticket, and all that it can become in the wallet, are taken as one."""
    alias = np.arange(len(fares.states), dtype=np.int32)
    for state in np.flatnonzero(fares.states["carry_row"] >= 0):
        carried = fares.carry[fares.states["carry_row"][state]]
        alias[np.isin(alias, alias[carried[carried != FREE]])] = alias[state]
    return alias


def _listed(moves: Moves, alias: Ints) -> Records:
    table, fare_class = moves.table, np.repeat(np.arange(len(moves.first) - 1), np.diff(moves.first))
    ends = {end: alias[table[end]] for end in ("source", "target")}
    return records(record("source target cost fare_class"), **ends, cost=table["cost"], fare_class=fare_class)


def _describe_states(fares: Automaton, scheme_of: Ints, alias: Ints, boarding: Records, passing: Records) -> Records:
    def among(chosen: Integers) -> Flags:
        return np.isin(np.arange(len(alias)), alias[chosen])

    states = records(RELAXED_STATE, scheme=scheme_of, refuses=1 - fares.states["joined"])
    states["passes"] = among(np.append(np.flatnonzero(fares.states["tracks"]), passing["target"]))
    scheme_of_class = np.full(fares.carry.shape[1], -1)
    scheme_of_class[boarding["fare_class"]] = scheme_of[boarding["target"]]
    carriers = np.flatnonzero(fares.states["carry_row"] >= 0)
    carries = fares.carry[fares.states["carry_row"][carriers]] != FREE
    states["is_kept"] = among(carriers[carries.any(axis=1)])
    states["is_kept_at_home"] = among(carriers[(carries & (scheme_of_class == scheme_of[carriers, None])).any(axis=1)])
    states["is_loose"] = states["is_kept"] | among(np.flatnonzero(fares.states["final"]))
    is_riding = among(boarding["target"]) | (states["passes"] == 1)
    for scheme in np.unique(scheme_of[1:]).tolist():
        for riding in (False, True):  # at a port, column 0 is FREE's
            own = np.flatnonzero((scheme_of == scheme) & (is_riding == riding))
            states["column"][own] = (np.arange(len(own)) + (not riding)) % _MOST_COLUMNS
    return states


def _least_paid(moves: Records, count: int) -> Ints:
    """By state: the least that it costs to get there from FREE."""
    least, arcs = (
        np.empty(count, np.int32),
        WeightedGraph.between(count, moves["source"], moves["target"], moves["cost"]),
    )
    arcs.spread(np.full(1, FREE), np.zeros(1, np.int32), least)
    return least


def _by_class(moves: Records, classes: int) -> Moves:
    """The cheapest of the moves between each two states."""
    keys = np.stack((moves["target"], moves["source"], moves["fare_class"]))
    order = np.lexsort((moves["cost"], *keys))
    moves = moves[order[(np.diff(keys[:, order], prepend=-1) != 0).any(axis=0)]]
    table = records(_MOVE, source=moves["source"], target=moves["target"], cost=moves["cost"])
    return Moves(offsets(np.bincount(moves["fare_class"], minlength=classes)), table)
