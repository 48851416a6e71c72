"""A tariff as a weighted automaton: the form in which the search and the graph take fares.

A journey is read event by event: board, pass each later call up to and including the last, alight, and so on. The
automaton is nondeterministic, and the fare is the cheapest run from `FREE` to a final state. States met between rides
and states met on board are distinct. Three clocks hold the times from which a ticket's limits are measured.
"""

from typing import NamedTuple

from ..arrays import Ints

#: The state with no ticket open. Every journey starts in it, and it is final.
FREE = 0

# Columns of `Moves.table`.
SOURCE, TARGET, COST, TIMING = range(4)

# Columns of `Automaton.states`, each 0 or 1.
FINAL = 0  # a journey may end here, at no further cost
JOINED = 1  # between two rides of one fare leg: only a joining change may follow, and it admits no other state
RIGID = 2  # a later clock may be worse here, so only equal clocks compare; elsewhere later is never worse
TRACKS = 3  # on board, and `passing` applies; any other state stays as it is when a call is passed

CLOCKS = 3
# Columns of `Automaton.timings`; add the clock's number to each. A move at time t needs
# AT_LEAST <= t - clock <= AT_MOST for every clock, and then sets each clock as SET_TO says.
AT_LEAST, AT_MOST, SET_TO = 0, CLOCKS, 2 * CLOCKS
# Values of SET_TO, besides the number of the clock whose old value is taken.
NOW, CLEAR = CLOCKS, CLOCKS + 1
#: The timing that tests nothing and clears every clock. A clock that no later move reads is always cleared, to 0.
UNTIMED = 0


class Moves(NamedTuple):
    """The moves of one kind of event. Those of fare class k are rows `first[k]` to `first[k + 1]`, sorted by SOURCE."""

    first: Ints
    table: Ints


class Automaton(NamedTuple):
    """No move costs less than zero: a price is charged as early as it is certain, and discounts are folded in."""

    states: Ints
    timings: Ints
    boarding: Moves  # by the class of the call where the ride starts, at its departure
    passing: Moves  # by the class of the call reached: at most one move, which is free and keeps the clocks
    alighting: Moves  # by the class of the call where the ride ends, at its arrival
