"""A tariff as a weighted automaton: the form in which the search and the graph take fares.

A journey is read event by event: board, pass each later call up to and including the last, alight, and so on. The
automaton is nondeterministic, and the fare is the cheapest run from `FREE` to a final state. States met between rides
and states met on board are distinct. Three clocks hold the times from which a ticket's limits are measured.

To stay on board from one trip to the next is to alight and then board in *seated* classes. Those two moves take the
place of passing their calls, and lead through a state that has no other use.

Beside its state s, a run has a *wallet* w: the one ticket that is set aside, or FREE, with its own clocks 0 and 1. Let
carry(s, k) be `carry[s.carry_row, k]`, or FREE if there is no such row. To board in class k, a run does one of these:

- It moves from s, and w becomes carry(w, k). In a seated class, this is the only way.
- If carry(s, k) is not FREE, it moves from FREE. The wallet becomes carry(s, k), with the clocks of s.
- If w is not FREE, and s is final or carry(s, k) is not FREE, it moves from w with the clocks of w. The wallet becomes
  carry(s, k), with the clocks of s.

A state that can be set aside owes nothing and is never rigid, so a journey may end whatever is in its wallet.
"""

from typing import NamedTuple

from ...arrays import Ints
from ...kernel import Records, record

#: The state with no ticket open. Every journey starts in it, and it is final.
FREE = 0

#: A step from the state `source` to the state `target`. `timing` is a row of `Automaton.timings`.
MOVE = record("source target cost timing")

#: The first four fields are 0 or 1.
#: final   A journey may end here, at no further cost.
#: joined  Between two rides of one fare leg. Only a joining change may follow, and that admits no other state.
#: rigid   A later clock may be worse here, so only equal clocks compare. Elsewhere later is never worse.
#: tracks  On board, and `passing` applies. Any other state stays as it is when a call is passed.
#: carry_row  Its row of `Automaton.carry`, or -1 if it cannot be set aside.
#: worth   The most that having it in the wallet can save, or INFINITY if that is not known.
STATE = record("final joined rigid tracks carry_row worth")

CLOCKS = 3
#: What a move asks of one clock. A move at time t needs at_least <= t - clock <= at_most for every clock. It then sets
#: each to `set_to`, which is NOW, CLEAR or the number of the clock whose old value is taken.
CLOCK_RULE = record("at_least at_most set_to")
NOW, CLEAR = CLOCKS, CLOCKS + 1
#: The timing that tests nothing and clears every clock. A clock that no later move reads is always cleared, to 0.
UNTIMED = 0


class Moves(NamedTuple):
    """The moves of one kind of event. Those of fare class k are `table[first[k]:first[k + 1]]`, sorted by source."""

    first: Ints
    table: Records  # MOVE


class Automaton(NamedTuple):
    """No move costs less than zero: a price is charged as early as it is certain, and discounts are folded in."""

    states: Records  # STATE
    timings: Records  # a CLOCK_RULE for each timing and each clock
    boarding: Moves  # by the class of the call where the ride starts, at its departure
    passing: Moves  # by the class of the call reached: at most one move, which is free and keeps the clocks
    alighting: Moves  # by the class of the call where the ride ends, at its arrival
    carry: Ints  # by row and class: what a ticket becomes over a ride that it does not pay for. Never empty
