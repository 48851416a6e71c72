"""The labels that a relaxed search has reached: for each bag, those that no other dominates.

A label is a time, a cost and its *resources*. On board, its time is the number of its run.

The labels of a bag are spread over a few linked lists by the state of their open ticket, to keep each list short. The
first row of a list is its *cell*, at a fixed place in the table. A cell is empty unless it has the stamp of the search
that last wrote the table, so nothing has to be cleared between searches.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import INFINITY, Ints
from ...fares.automaton.model import FREE
from ...kernel import Record, Records, inline, kernel, record, unsigned

# A label's resources are packed into one number. From the lowest bits up: how many vehicles the rider has used, two
# flags, the state of the ticket in the wallet, and the state of the open ticket.
MOST_VEHICLES = (1 << 19) - 1
NEEDS_VIA, HAS_NOT_RIDDEN = 1 << 19, 1 << 20
_WALLET_SHIFT, _STATE_SHIFT, _STATE_MASK = 21, 42, (1 << 21) - 1
#: Masks for the bits of the tickets.
BOTH_TICKETS, OPEN_TICKET = -1 << _WALLET_SHIFT, -1 << _STATE_SHIFT

#: A label. `next` is the row of the next in its list, or 0.
TABLE_ROW = np.dtype([("resources", np.int64), *record("time cost next stamp").descr])

#: About the search that wrote the table.
#: ticket_mask     The tickets that it told apart: both, the open one if it was cost-only, or none if it was time-only.
#: stamp, used     Its stamp, and how many rows are cells or belong to lists.
#: unreached_cost  Whatever it did not reach costs at least this.
#: via_saving      If it was cost-only, it kept no ticket in the wallet past the via stop. That saves at most so much.
HEADER = np.dtype(
    [("ticket_mask", np.int64), *record("ignores_time stamp used unreached_cost via_saving").descr], align=True
)


class LabelTable(NamedTuple):
    """The labels of one relaxed search."""

    header: Records  # one HEADER
    rows: Records  # TABLE_ROW. The cells come first, by the column of their state and then by bag
    bags: int
    #: Only of a cost-only search, by state. While it runs: the least cost at which it has had that ticket between two
    #: rides. Afterwards: a lower bound on the rest of a journey for a rider who has that ticket in the wallet.
    #: The second row is for labels that still need the via stop, and is merged into the first at the end.
    cost_by_ticket: Ints


#: Gives every label the bound 0.
NO_TABLE = LabelTable(np.zeros(1, HEADER), np.zeros(0, TABLE_ROW), 0, np.zeros((2, 0), np.int32))


@inline
def state_of(resources: int) -> int:
    """The state of the open ticket."""
    return resources >> _STATE_SHIFT


@inline
def wallet_of(resources: int) -> int:
    """The state of the ticket in the wallet."""
    return (resources >> _WALLET_SHIFT) & _STATE_MASK


@inline
def with_tickets(resources: int, state: int, wallet: int) -> int:
    """The same resources, but for the two tickets."""
    return (resources & ~BOTH_TICKETS) | (state << _STATE_SHIFT) | (wallet << _WALLET_SHIFT)


@inline
def cell_position(table: LabelTable, states: Records, bag: int, state: int) -> int:
    """The number of the row that starts the list for a state in a bag."""
    position: int = states[unsigned(state)].column * table.bags + bag
    return position


@inline
def cell_of(table: LabelTable, states: Records, bag: int, state: int) -> Record:
    """The row that starts the list for a state in a bag."""
    return table.rows[unsigned(cell_position(table, states, bag, state))]


@inline
def _is_no_worse(one: int, other: int) -> bool:
    """Whether two labels' resources are the same, but that `one` may have used fewer vehicles or passed the via."""
    return one <= other and one ^ other < HAS_NOT_RIDDEN and one & MOST_VEHICLES <= other & MOST_VEHICLES


@inline
def is_dominated(table: LabelTable, row: Record, time: int, cost: int, resources: int) -> bool:
    """Whether the list that starts at a cell has a label that is as good as this one in every way."""
    if row.stamp != table.header[0].stamp:
        return False
    while not (row.time <= time and row.cost <= cost and _is_no_worse(row.resources, resources)):
        if not row.next:
            return False
        row = table.rows[unsigned(row.next)]
    return True


@inline
def was_dropped(table: LabelTable, label: Record) -> bool:
    """Whether a better label has put this one out of the table while it was in the queue."""
    row = table.rows[unsigned(label.cell)]
    while not (row.time == label.time and row.cost == label.cost and row.resources == label.resources):
        if not row.next:
            return True
        row = table.rows[unsigned(row.next)]
    return False


@inline
def insert(table: LabelTable, cell: Record, time: int, cost: int, resources: int) -> bool:
    """Put a label first in a cell's list, and drop the labels that it dominates. False if there is no room."""
    header = table.header[0]
    if cell.stamp != header.stamp:
        cell.stamp, cell.next = header.stamp, 0
    else:
        row, free_row = cell, 0
        while row.next:
            following = table.rows[unsigned(row.next)]
            if time <= following.time and cost <= following.cost and _is_no_worse(resources, following.resources):
                free_row, row.next = row.next, following.next
            else:
                row = following
        if not (time <= cell.time and cost <= cell.cost and _is_no_worse(resources, cell.resources)):
            if not free_row:
                if header.used == len(table.rows):
                    return False
                free_row, header.used = header.used, header.used + 1
            moved = table.rows[unsigned(free_row)]
            moved.time, moved.cost, moved.resources = cell.time, cell.cost, cell.resources
            moved.next, moved.stamp = cell.next, cell.stamp
            cell.next = free_row
    cell.time, cell.cost, cell.resources = time, cost, resources
    return True


@inline
def cost_bound(table: LabelTable, states: Records, bag: int, time: int, resources: int) -> int:
    """A lower bound on the cost of the rest of a journey, for a label of a search in the other direction.

    The rest is what this table's search came by. So the bound is the cost of the table's cheapest label in the same
    bag that has the same tickets and connects in time. One of the two times is negated, so they connect if their sum
    is at most 0. One of the two labels must have passed the via stop.
    """
    if not table.bags:
        return 0
    header = table.header[0]
    wallet, tickets = wallet_of(resources), resources & header.ticket_mask
    least, row = header.unreached_cost, cell_of(table, states, bag, state_of(tickets))
    while row.stamp == header.stamp:
        connects = (header.ignores_time or row.time + time <= 0) and not row.resources & resources & NEEDS_VIA
        if row.cost < least and connects and row.resources & header.ticket_mask == tickets:
            least = row.cost
        if not row.next:
            break
        row = table.rows[unsigned(row.next)]
    if least == INFINITY:
        return INFINITY
    # Both searches have charged the `prepaid` part of each ticket that the rider holds here.
    least -= states[unsigned(state_of(tickets))].prepaid
    if wallet != FREE and header.ignores_time:  # a cost-only search has no wallet, so allow for what one can save
        least = max(least - states[wallet].worth, table.cost_by_ticket[0, wallet])
    elif wallet != FREE:
        least -= states[wallet_of(tickets)].prepaid
    return max(0, least - (header.via_saving if resources & NEEDS_VIA else 0))


@inline
def is_in_time(table: LabelTable, bag: int, time: int, resources: int) -> bool:
    """Whether a label connects, as in `cost_bound`, with one of a time-only search in the other direction."""
    if not table.bags:
        return True
    row = table.rows[unsigned(bag)]  # FREE has the first column
    while row.stamp == table.header[0].stamp:
        if row.time + time <= 0 and not row.resources & resources & NEEDS_VIA:
            return True
        if not row.next:
            break
        row = table.rows[unsigned(row.next)]
    return False


@kernel
def earliest_times(table: LabelTable, first_bag: int, times: Ints) -> None:
    """For each of some bags: the least time of a label that holds no ticket and needs no via stop, or INFINITY."""
    for position in range(len(times)):
        row, times[position] = table.rows[first_bag + position], INFINITY  # FREE has the first column
        while row.stamp == table.header[0].stamp:
            if not row.resources & (BOTH_TICKETS | NEEDS_VIA):
                times[position] = min(times[position], row.time)
            if not row.next:
                break
            row = table.rows[row.next]
