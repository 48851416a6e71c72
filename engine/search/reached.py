"""What a sweep has reached: for each bag, the times and costs that no other beats among riders who hold the same.

The table has a *cell* for each bag and column of states, which starts a linked list. A row counts only while it has
the table's stamp, so nothing is cleared between sweeps. On board, a row's time is the number of its run.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Ints
from ..fares.automaton.model import FREE
from ..kernel import Record, Records, inline, record, unsigned

# A *holding* is all that a rider has besides a time and a cost, in one number. From the lowest bits up: the vehicles
# that they have used, two flags, and the states of the wallet and of the open ticket.
MOST_VEHICLES = (1 << 19) - 1
PASSED_VIA, HAS_NOT_RIDDEN = 1 << 19, 1 << 20
_WALLET, _STATE, _ONE_STATE = 21, 42, (1 << 21) - 1
#: The bits of both tickets, and of the open one.
TICKETS, OPEN_TICKET = -1 << _WALLET, -1 << _STATE

#: `next` is the list's next row, or 0.
REACHED = np.dtype([("holding", np.int64), *record("time cost next stamp").descr])

#: stamp, used    Of the sweep that wrote the table, and how many of its rows are cells or belong to lists.
#: slack          0, or more than any time if the sweep ignored time.
#: ceiling        What is not in the table costs at least this.
#: sees           The bits of a holding that the sweep told apart, among TICKETS.
HEADER = np.dtype([("sees", np.int64), ("slack", np.int64), *record("stamp used ceiling").descr], align=True)


class SweepTable(NamedTuple):
    """One sweep's table."""

    header: Records  # one HEADER
    rows: Records  # REACHED
    bags: int  # the cells of one column; 0 for a table that stands for no guide at all
    cost_with_kept: Ints  # of a blind sweep, by state: the least that the rest costs with that ticket in the wallet


@inline
def state_of(holding: int) -> int:
    """The open ticket's state."""
    return holding >> _STATE


@inline
def wallet_of(holding: int) -> int:
    """The wallet's state."""
    return (holding >> _WALLET) & _ONE_STATE


@inline
def with_tickets(holding: int, state: int, wallet: int) -> int:
    """The holding, with these in place of its own."""
    return (holding & ~TICKETS) | (state << _STATE) | (wallet << _WALLET)


@inline
def cell_at(table: SweepTable, states: Records, bag: int, state: int) -> int:
    """The number of the first row for a state in a bag."""
    position: int = states[unsigned(state)].column * table.bags + bag
    return position


@inline
def cell_of(table: SweepTable, states: Records, bag: int, state: int) -> Record:
    """That row."""
    return table.rows[unsigned(cell_at(table, states, bag, state))]


@inline
def covers(one: int, other: int) -> bool:
    """Whether one holding is as good as another: the same, but for having used no more vehicles."""
    return one <= other and one ^ other <= MOST_VEHICLES


@inline
def is_beaten(table: SweepTable, row: Record, time: int, cost: int, holding: int) -> bool:
    """Whether the list from a cell has a row that is as good in every way."""
    if row.stamp != table.header[0].stamp:
        return False
    while not (row.time <= time and row.cost <= cost and covers(row.holding, holding)):
        if not row.next:
            return False
        row = table.rows[unsigned(row.next)]
    return True


@inline
def insert(table: SweepTable, cell: Record, time: int, cost: int, holding: int) -> bool:
    """Put a row that is not beaten first in a cell's list, and drop those that it beats. False if there is no room."""
    header = table.header[0]
    if cell.stamp != header.stamp:
        cell.stamp, cell.next = header.stamp, 0
    else:
        row, spare = cell, 0
        while row.next:
            following = table.rows[unsigned(row.next)]
            if time <= following.time and cost <= following.cost and covers(holding, following.holding):
                spare, row.next = row.next, following.next
            else:
                row = following
        if not (time <= cell.time and cost <= cell.cost and covers(holding, cell.holding)):
            if not spare:
                if header.used == len(table.rows):
                    return False
                spare, header.used = header.used, header.used + 1
            moved = table.rows[unsigned(spare)]
            moved.time, moved.cost, moved.holding = cell.time, cell.cost, cell.holding
            moved.next, moved.stamp = cell.next, cell.stamp
            cell.next = spare
    cell.time, cell.cost, cell.holding = time, cost, holding
    return True


@inline
def cost_beyond(table: SweepTable, states: Records, bag: int, time: int, holding: int) -> int:
    """For a rider who heads the other way: the least that the rest costs, which this table's sweep came by."""
    if not table.bags:
        return 0
    header = table.header[0]
    wallet, seen = wallet_of(holding), holding & header.sees
    least, row = header.ceiling, cell_of(table, states, bag, state_of(seen))
    while row.stamp == header.stamp:
        if row.cost < least and row.time + time <= header.slack and row.holding & header.sees == seen:
            least = row.cost
        if not row.next:
            break
        row = table.rows[unsigned(row.next)]
    if least == INFINITY:
        return INFINITY
    least -= states[unsigned(state_of(seen))].prepaid
    if wallet != FREE and header.slack:
        least = max(least - states[wallet].worth, table.cost_with_kept[wallet])
    elif wallet != FREE:
        least -= states[wallet_of(seen)].prepaid
    return max(0, least)
