"""The *corridor* of an exact search: for each label, the least that it must still pay to arrive in time.

It is the table of a backward relaxed search. A relaxed fare is never above the real one, so a label that the table
shows to be too late or too dear is of no use.
"""

from typing import NamedTuple

from ...arrays import INFINITY
from ...fares.automaton.model import FREE
from ...kernel import Record, subroutine
from ..relaxed.fares import RelaxedFares
from ..relaxed.table import NEEDS_VIA, LabelTable, cost_bound, with_tickets


class Corridor(NamedTuple):
    """The table of a backward relaxed search, and the fares that it read."""

    table: LabelTable
    fares: RelaxedFares


@subroutine
def cost_to_go(corridor: Corridor, label: Record, ports: int) -> int:
    """A lower bound on the cost from a label to the destination in time, or INFINITY.

    The relaxed search closes and swaps tickets as soon as a ride ends, and the exact one only at the next boarding.
    So between rides, this takes the least over all that the label's tickets can become.
    """
    state, wallet = corridor.fares.alias[label.state], corridor.fares.alias[label.wallet]
    if label.bag >= 2 * ports:
        return _bound_with(corridor, label, label.run, state, wallet)
    ticket, least = corridor.fares.states[state], _bound_with(corridor, label, label.time, state, wallet)
    is_waiting = label.bag < ports
    set_aside = state if ticket.fits_wallet and is_waiting else FREE
    if ticket.may_close and state != FREE:  # the open ticket is given up
        least = min(least, _bound_with(corridor, label, label.time, FREE, wallet))
    if set_aside != FREE:  # the open ticket goes into the wallet
        least = min(least, _bound_with(corridor, label, label.time, FREE, set_aside))
    if wallet != FREE and is_waiting:  # the ticket in the wallet comes out
        least = min(least, _bound_with(corridor, label, label.time, wallet, set_aside))
    return least


@subroutine
def _bound_with(corridor: Corridor, label: Record, time: int, state: int, wallet: int) -> int:
    """The bound with these tickets. The relaxed search keeps a wallet only if it is used again, so try none too."""
    least = INFINITY
    for is_used in range(1 + (wallet != FREE)):
        resources = with_tickets(NEEDS_VIA * label.needs_via, state, wallet if is_used else FREE)
        least = min(least, cost_bound(corridor.table, corridor.fares.states, label.bag, time, resources))
    return least
