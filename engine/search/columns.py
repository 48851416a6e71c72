"""The fare automaton made small and turned round, for the search back from the destination that bounds costs.

That search keeps a *column* at each bag for each state that can be there. Only the states of one fare scheme can, so
columns are numbered scheme by scheme. Where states share a column, each gets the moves of all, which can only lower a
bound.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Flags, Ints, offsets
from ..fares.automaton.model import FREE, Automaton, Moves
from ..kernel import Records, record, records

#: scheme, column  Column 0 at a port is that of FREE, in every scheme.
#: is_loose        A ride that follows can be paid for as if from FREE.
#: is_kept         It can be in the wallet, or be put there. Then `worth` is the most that it can save.
STATE_COLUMN = record("scheme column worth", flags="is_loose is_kept")

#: A move between columns, turned round. `is_kept` is that of the state from which it was made.
_BACK_MOVE = record("source target cost is_kept")

# A scheme has no more columns than fill so many cells, unless that leaves it fewer than the least.
_MOST_CELLS, _LEAST_COLUMNS = 400_000, 8


class Columns(NamedTuple):
    """Immutable."""

    states: Records  # STATE_COLUMN
    scheme_of_bag: Ints
    first: Ints  # the cells of bag b are those from `first[b]` to `first[b + 1]`
    boarding: Moves  # from a column on board to one at a port
    alighting: Moves  # from a column at a port to one on board


def lay_columns(fares: Automaton, scheme_of_state: Ints, scheme_of_bag: Ints, first_slot_bag: int) -> Columns:
    """The columns of all bags. Those from `first_slot_bag` on are on board."""
    count = len(fares.states)
    is_kept = (fares.states["carry_row"] >= 0) | np.isin(np.arange(count), fares.carry[fares.carry != FREE])
    states = records(STATE_COLUMN, scheme=scheme_of_state, is_kept=is_kept, worth=fares.states["worth"])
    states["is_loose"] = fares.states["final"] | is_kept
    on_board = np.isin(np.arange(count), fares.boarding.table["target"])
    # The states that change as calls are passed share a column, so passing needs no moves.
    passes = np.isin(np.arange(count), [fares.passing.table["source"], fares.passing.table["target"]])
    kind = np.where(passes, -1, np.arange(count))
    is_slot, widths = np.arange(len(scheme_of_bag)) >= first_slot_bag, np.ones(len(scheme_of_bag), np.int32)
    for scheme in np.unique(scheme_of_state[1:]).tolist():
        bags = scheme_of_bag == scheme
        most = max(_LEAST_COLUMNS, _MOST_CELLS // max(1, int(bags.sum())))
        for is_riding in (False, True):
            own = (scheme_of_state == scheme) & ((on_board | passes) == is_riding)
            states["column"][own] = np.unique(kind[own], return_inverse=True)[1] % most + (not is_riding)
            widths[bags & (is_slot == is_riding)] = states["column"][own].max(initial=0) + 1
    alighting = fares.alighting.table
    moves = _turn(fares.boarding, states, np.zeros(len(fares.boarding.table), bool))
    return Columns(
        states,
        scheme_of_bag,
        offsets(widths),
        moves,
        _turn(fares.alighting, states, states["is_loose"][alighting["target"]] == 1),
    )


def _turn(moves: Moves, states: Records, may_close: Flags) -> Moves:
    """The cheapest of the moves between each two columns. One that `may_close` its ticket also leads to FREE."""
    fare_class = np.repeat(np.arange(len(moves.first) - 1), np.diff(moves.first))
    before, after = states[moves.table["source"]], states[moves.table["target"]]
    turned = records(_BACK_MOVE, source=after["column"], target=before["column"], cost=moves.table["cost"])
    turned["is_kept"] = before["is_kept"]
    closed = turned[may_close]
    closed["source"] = 0
    # A boarding from another scheme's state only repeats one from FREE.
    is_own = (before["scheme"] == after["scheme"]) | (np.minimum(before["scheme"], after["scheme"]) < 0)
    turned, fare_class = np.append(turned[is_own], closed), np.append(fare_class[is_own], fare_class[may_close])
    keys = np.stack((turned["is_kept"], turned["target"], turned["source"], fare_class))
    order = np.lexsort((turned["cost"], *keys))
    order = order[(np.diff(keys[:, order], prepend=INFINITY) != 0).any(axis=0)]
    return Moves(offsets(np.bincount(fare_class[order], minlength=len(moves.first) - 1)), turned[order])
