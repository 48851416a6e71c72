"""A pass keeps to a *corridor*: the table of a backward sweep, which tells each label the least that it must still pay
to arrive in time. A sweep's fares are never above the real ones, so no label outside the corridor can be of use.
"""

from typing import NamedTuple

from ..arrays import INFINITY
from ..fares.automaton.model import FREE
from ..kernel import Record, subroutine
from .reached import SweepTable, cost_beyond, with_tickets
from .relaxed import RelaxedFares


class Corridor(NamedTuple):
    """A table, and the fares that its sweep read."""

    table: SweepTable
    fares: RelaxedFares


@subroutine
def cost_to_go(corridor: Corridor, label: Record, ports: int) -> int:
    """No way from a label to the destination in time costs less.

    A sweep swaps and drops tickets at other moments than a pass does, so this tries all that the label's can become.
    """
    state, wallet = corridor.fares.alias[label.state], corridor.fares.alias[label.wallet]
    if label.bag >= 2 * ports:
        return _least_with(corridor, label.bag, label.run, state, wallet)
    ticket, least = corridor.fares.states[state], _least_with(corridor, label.bag, label.time, state, wallet)
    set_aside = state if ticket.is_kept and label.bag < ports else FREE
    for turn in range(3):  # it is closed, it is set aside, or the wallet's ticket takes its place
        if (ticket.is_loose == 1 and state != FREE, set_aside != FREE, wallet != FREE and label.bag < ports)[turn]:
            opened, kept = wallet if turn == 2 else FREE, set_aside if turn else wallet
            least = min(least, _least_with(corridor, label.bag, label.time, opened, kept))
    return least


@subroutine
def _least_with(corridor: Corridor, bag: int, time: int, state: int, wallet: int) -> int:
    """With these tickets, whether or not the one in the wallet is used again."""
    least = INFINITY
    for kept in range(1 + (wallet != FREE)):
        holding = with_tickets(0, state, wallet if kept else FREE)
        least = min(least, cost_beyond(corridor.table, corridor.fares.states, bag, time, holding))
    return least
