"""A pass keeps to a *corridor*, which tells each label the least that it must still pay to arrive in time.

It is mostly the table of a backward sweep. A sweep's fares are never above the real ones, so no label outside the
corridor can be of use. For an outline from the index it may be a table of rounds, with the index's least fares.
"""

from typing import NamedTuple

from ..arrays import INFINITY
from ..fares.automaton.model import FREE
from ..kernel import Record, subroutine
from .given import SearchQuery
from .least_fares import least_fare_with
from .reached import SweepTable, cost_beyond, with_tickets
from .relaxed import RelaxedFares
from .rounds import Rounds, vehicles_beyond


class Corridor(NamedTuple):
    """A sweep's table and the fares that it read or, if it `is_by_rounds`, their backward table."""

    table: SweepTable
    fares: RelaxedFares
    rounds: Rounds
    is_by_rounds: bool


@subroutine
def cost_to_go(corridor: Corridor, label: Record, ports: int, query: SearchQuery, most_vehicles: int) -> int:
    """No way from a label to the destination in time costs less.

    A sweep swaps and drops tickets at other moments than a pass does, so this tries all that the label's can become.
    """
    if corridor.is_by_rounds:
        return _by_rounds(corridor, label, ports, query, most_vehicles)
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
def _by_rounds(corridor: Corridor, label: Record, ports: int, query: SearchQuery, most_vehicles: int) -> int:
    is_on_board, is_waiting = label.bag >= 2 * ports, label.bag < ports
    if not (is_on_board or is_waiting) and query.end_walks[label.bag] >= 0:
        return 0
    vehicles = vehicles_beyond(corridor.rounds, label.bag, label.run if is_on_board else label.time) - is_on_board
    if label.vehicles + vehicles > most_vehicles:
        return INFINITY
    if not is_waiting:
        return 0
    return least_fare_with(
        query.least, corridor.fares.states, label.bag, label.state, corridor.fares.alias[label.wallet]
    )


@subroutine
def _least_with(corridor: Corridor, bag: int, time: int, state: int, wallet: int) -> int:
    """With these tickets, whether or not the one in the wallet is used again."""
    least = INFINITY
    for kept in range(1 + (wallet != FREE)):
        holding = with_tickets(0, state, wallet if kept else FREE)
        least = min(least, cost_beyond(corridor.table, corridor.fares.states, bag, time, holding))
    return least
