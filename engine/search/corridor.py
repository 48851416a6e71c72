"""A pass keeps to a *corridor*, which tells each label the least that it must still pay to arrive in time.

It is mostly the table of a backward sweep. A sweep's fares are never above the real ones, so no label outside the
corridor can be of use. For an outline from the index it is a table of rounds, with the index's least fares.
"""

from typing import NamedTuple

from ..arrays import INFINITY, Ints
from ..fares.automaton.model import FREE
from ..kernel import Record, subroutine
from .least_fares import LeastFares, least_fare_from
from .reached import SweepTable, cost_beyond, with_tickets
from .relaxed import RelaxedFares
from .rounds import Rounds, vehicles_beyond


class Corridor(NamedTuple):
    """A sweep's table and the fares that it read or, if that table has no bags, perhaps the other two."""

    table: SweepTable
    fares: RelaxedFares
    rounds: Rounds
    least: LeastFares
    most_vehicles: int = 0  # those of the rounds; 0 if there are none


@subroutine
def cost_to_go(corridor: Corridor, label: Record, ports: int, end_walks: Ints) -> int:
    """No way from a label to the destination in time costs less.

    A sweep swaps and drops tickets at other moments than a pass does, so this tries all that the label's can become.
    """
    if corridor.most_vehicles:
        return _by_rounds(corridor, label, ports, end_walks)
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
def _by_rounds(corridor: Corridor, label: Record, ports: int, end_walks: Ints) -> int:
    is_on_board, is_waiting = label.bag >= 2 * ports, label.bag < ports
    if not (is_on_board or is_waiting) and end_walks[label.bag] >= 0:
        return 0
    vehicles = vehicles_beyond(corridor.rounds, label.bag, label.run if is_on_board else label.time) - is_on_board
    if label.vehicles + vehicles > corridor.most_vehicles:
        return INFINITY
    if not is_waiting or not len(corridor.least.from_hub):
        return 0
    # The labels know a ticket that is set aside only by the most that it can save.
    worth = corridor.fares.states[corridor.fares.alias[label.wallet]].worth if label.wallet != FREE else 0
    return max(0, least_fare_from(corridor.least, label.bag, label.state) - worth) if worth < INFINITY else 0


@subroutine
def _least_with(corridor: Corridor, bag: int, time: int, state: int, wallet: int) -> int:
    """With these tickets, whether or not the one in the wallet is used again."""
    least = INFINITY
    for kept in range(1 + (wallet != FREE)):
        holding = with_tickets(0, state, wallet if kept else FREE)
        least = min(least, cost_beyond(corridor.table, corridor.fares.states, bag, time, holding))
    return least
