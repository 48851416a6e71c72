"""The kernel that finds a corridor by *rounds*, for an outline whose two times are known. It ignores fares.

Round n takes every ride that can be a journey's nth, as in RAPTOR. Three things keep that small. The first ride leaves
exactly at the outline's departure, and the last one ends exactly at its arrival, or the outline would not be the best.
The vehicles are few. And the rounds from the two ends meet in the middle, so each goes only half the way unguided.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY
from ..kernel import Record, Records, by_reference, inline, kernel, record, subroutine, unsigned
from .given import SearchInput, SearchQuery
from .heading import FORWARD, Heading, catch_run, catches_better, seat_for, time_at
from .landmarks import least_time

#: A bag's best time so far, or INFINITY, and the row that has it. On board, a time is the number of a run.
_CELL = record("time row")
#: A bag is reached at this time with so many vehicles. Its `older` row, or -1, has fewer of them and a worse time.
#: A bag below zero stands for a seat that is still to be taken, on the hop of -1 less that.
ROUND_ROW = record("bag time vehicles older")
#: used, is_full  How many rows are in use, and whether there were too few.
#: ceiling        What is not in the table takes at least so many vehicles.
_HEADER = record("used is_full ceiling")


class Rounds(NamedTuple):
    """What the rounds of one heading have reached, in its own times."""

    header: Records
    cells: Records  # by bag
    rows: Records


def new_rounds(bags: int, room: int) -> Rounds:
    """An empty table."""
    return Rounds(np.zeros(1, _HEADER), np.full(bags, INFINITY, _CELL), np.empty(room, ROUND_ROW))


class _RoundsWork(NamedTuple):
    given: SearchInput
    heading: Heading
    query: SearchQuery
    table: Rounds
    guide: Rounds
    end: int
    most: int  # vehicles in a whole journey


@kernel
def run_rounds(
    given: SearchInput,
    headings: tuple[Heading, Heading],
    query: SearchQuery,
    tables: tuple[Rounds, Rounds],
    times: tuple[int, int],
    most: int,
) -> int:
    """Fill the backward table for the fewest vehicles, up to `most`, that can keep to the times.

    Returns that number, or 0 if none can, or -1 if a table is too small.
    """
    (ahead, behind), (departure, arrival) = tables, times
    for vehicles in range(1, most + 1):
        _clear(behind)
        if vehicles == 1 or vehicles % 2 == 0:  # else the forward half is the same as before
            _clear(ahead)
            forward = by_reference(_RoundsWork(given, headings[0], query, ahead, behind, arrival, INFINITY + 0))
            _take_rounds(forward, departure, vehicles // 2)
        backward = by_reference(_RoundsWork(given, headings[1], query, behind, ahead, -departure, vehicles))
        is_met = _take_rounds(backward, -arrival, vehicles)
        if ahead.header[0].is_full or behind.header[0].is_full:
            return -1
        if is_met:
            return vehicles
    return 0


@inline
def vehicles_beyond(table: Rounds, bag: int, time: int) -> int:
    """For a rider who heads the other way: the fewest vehicles that the rest takes, with the one that they are on."""
    cell, fewest = table.cells[unsigned(bag)], table.header[0].ceiling
    position = cell.row if cell.time < INFINITY and cell.time + time <= 0 else -1
    while position >= 0 and table.rows[unsigned(position)].time + time <= 0:
        fewest, position = table.rows[unsigned(position)].vehicles, table.rows[unsigned(position)].older
    return int(fewest)


@subroutine
def _clear(table: Rounds) -> None:
    header = table.header[0]
    for row in table.rows[: header.used]:
        table.cells[max(0, row.bag)].time = INFINITY
    header.used = header.is_full = header.ceiling = 0


@subroutine
def _take_rounds(work: _RoundsWork, start: int, rounds: int) -> bool:
    """Whether they lead to the other end. The walks from this one are in no cell, as nobody may wait after them."""
    heading, header, rows, is_met = work.heading, work.table.header[0], work.table.rows, False
    for walk in work.query.origin if heading.sign == FORWARD else work.query.destination:
        if rounds:
            is_met |= _enter(work, walk.port, start + walk.seconds, 1)
    first = 0
    for vehicles in range(1, rounds + 1):
        position = first
        while position < header.used:
            if rows[position].bag < 0:
                is_met |= _ride(work, -1 - rows[position].bag, rows[position].time, vehicles)
            position += 1
        for row in rows[first:position]:
            if 0 <= row.bag - heading.exit_bags < work.given.ports:
                _change(work, row)
        first = header.used
        for row in rows[position : first if vehicles < rounds else position]:
            is_met |= _enter(work, row.bag - heading.entry_bags, row.time, vehicles + 1)
    header.ceiling = rounds + 1
    return is_met


@inline
def _keep(table: Rounds, bag: int, time: int, vehicles: int) -> None:
    """Note a time that beats its bag's."""
    header, cell = table.header[0], table.cells[unsigned(bag)]
    if cell.time < INFINITY and table.rows[unsigned(cell.row)].vehicles == vehicles:
        cell.time = table.rows[unsigned(cell.row)].time = time
    elif _append(table, bag, time, vehicles, cell.row if cell.time < INFINITY else -1):
        cell.time, cell.row = time, header.used - 1


@inline
def _append(table: Rounds, bag: int, time: int, vehicles: int, older: int) -> bool:
    header = table.header[0]
    header.is_full |= header.used == len(table.rows)
    if not header.is_full:
        row, header.used = table.rows[unsigned(header.used)], header.used + 1
        row.bag, row.time, row.vehicles, row.older = bag, time, vehicles, older
    return not header.is_full


@inline
def _is_of_use(work: _RoundsWork, bag: int, time: int, vehicles: int) -> bool:
    """At a port: whether the time beats its bag's, and the guide leaves enough vehicles for the rest."""
    if time >= work.table.cells[unsigned(bag)].time:
        return False
    return vehicles + work.guide.header[0].ceiling <= work.most or (
        vehicles + vehicles_beyond(work.guide, bag, time) <= work.most
    )


@inline
def _is_in_time(work: _RoundsWork, stop: int, time: int) -> bool:
    return time + least_time(work.given.potentials, work.query.aims, work.heading.sign, stop) <= work.end


@inline
def _change(work: _RoundsWork, row: Record) -> None:
    heading, port = work.heading, unsigned(row.bag - work.heading.exit_bags)
    for change in heading.short_changes[heading.first_change[port] : heading.first_change[port + unsigned(1)]]:
        time = row.time + change.seconds
        if _is_of_use(work, change.bag, time, row.vehicles):
            _keep(work.table, change.bag, time, row.vehicles)


@subroutine
def _enter(work: _RoundsWork, port: int, time: int, vehicles: int) -> bool:
    """Ride the first run of each pattern at a port. A journey's first ride must leave at once."""
    heading, is_met = work.heading, False
    if not _is_in_time(work, work.given.stop_of_bag[unsigned(heading.entry_bags + port)], time):
        return False
    for entrance in heading.entrances[heading.first_entrance[port] : heading.first_entrance[port + 1]]:
        ridden = work.table.cells[unsigned(2 * work.given.ports + entrance.hop)].time
        if ridden < INFINITY and not catches_better(heading, entrance, time, ridden):
            continue
        run, leaves = catch_run(work.given.layout, heading, entrance, time)
        if leaves <= (time if vehicles == 1 else work.end):
            is_met |= _ride(work, entrance.hop, run, vehicles)
    return is_met


@subroutine
def _ride(work: _RoundsWork, number: int, run: int, vehicles: int) -> bool:
    """Ride on from a hop and exit at each call, for as long as that gains. True if it leads to the other end."""
    heading, is_met = work.heading, False
    while run < work.table.cells[unsigned(2 * work.given.ports + number)].time:
        hop = heading.hops[unsigned(number)]
        time = time_at(heading, heading.exit_times, run, hop.step)
        if not _is_in_time(work, hop.stop, time):
            break
        _keep(work.table, 2 * work.given.ports + number, run, vehicles)
        if hop.exit >= 0:
            is_met |= 0 <= work.query.end_walks[unsigned(hop.exit)] <= work.end - time
            if _is_of_use(work, hop.exit, time, vehicles):
                _keep(work.table, hop.exit, time, vehicles)
        for seats in heading.seats[hop.first_seat : heading.hops[unsigned(number + 1)].first_seat]:
            row = seat_for(heading, seats, run)
            if row < seats.end and not seats.is_split:
                _append(work.table, -1 - seats.hop, heading.seat_runs[row].other, vehicles, -1)
        if hop.is_last:
            break
        number += heading.sign
    return is_met
