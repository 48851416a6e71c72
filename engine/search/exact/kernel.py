"""The loop of the exact search: multi-criteria A* over patterns, with the fare automaton and its clocks in each label.

It takes labels by the lower bound on their arrival. A label that waits boards. One on board rides to the end of its
pattern, and alights at every call. One that has alighted changes, or walks to the destination.

Invariant: every journey that could be the best has a first part that a queued label dominates, or is no better than the
best journey so far.
"""

from typing import NamedTuple

from ...arrays import INFINITY
from ...fares.automaton.model import FREE
from ...fares.automaton.moves import FROM_WALLET, WITH_OPEN, moves_of, paying
from ...graph.heap import pop, unpack
from ...kernel import Record, by_reference, kernel, subroutine, unsigned
from ...network.layout import arrival_at, departure_at, first_leaving
from ..inputs import AVOID_STOP, AVOID_TRIP, VIA_STOP, SearchGraph, SearchQuery
from ..landmarks import FORWARD, least_time
from .corridor import Corridor, cost_to_go
from .fares import ExactFares, has_expired, make_move
from .labels import ExactScratch, add_to_bag, candidate, dominates, enqueue, keep, may_improve

#: A label is queued with a *choice* of what to board. This is for the first run at every slot of its port. A choice
#: from 0 up is one slot, where it is to try a later run. One below this is a seat: see `_stay_on_board`.
EVERY_SLOT = -1

# In a label's `awkwardness`, doubling back outweighs any number of changes at stops that are not recommended.
_DOUBLING_BACK = 1 << 12
# A change doubles back if the new ride's next stop is within so many metres of the old ride's stop before the change.
_SAME_PLACE = 150
# With fewer seconds than this to spare at a change, the next run is tried too, in case it makes the journey safer.
_TIGHT_CHANGE = 300
# From `_pay`: no way to pay for this run can lead to a better journey, and so none for a later run can.
_HOPELESS = INFINITY + 1


class _ExactSearch(NamedTuple):
    graph: SearchGraph
    fares: ExactFares
    query: SearchQuery
    corridor: Corridor
    scratch: ExactScratch


@kernel
def run_exact(
    graph: SearchGraph, fares: ExactFares, query: SearchQuery, corridor: Corridor, scratch: ExactScratch
) -> None:
    """Carry out `scratch.task`. Its `best` is then the label of the journey, or -1."""
    search, task = by_reference(_ExactSearch(graph, fares, query, corridor, scratch)), scratch.task[0]
    scratch.bags.fill(-1)
    for walk in query.origin:
        label = candidate(search.scratch, scratch.blank[0])
        label.bag, label.time, label.metres = walk.port, task.start + walk.seconds, task.breaks_ties * walk.metres
        label.parent, label.tightness, label.needs_via = -1, -INFINITY * task.breaks_ties, task.needs_via
        # A rider at the origin cannot wait past `last_departure`, so their label is in no bag, and dominates no other.
        enqueue(search.scratch, keep(search.scratch), label.time + _to_go(search, label), task.min_cost, EVERY_SLOT)
    while task.queued and not task.is_full and not query.cancel[0]:
        task.queued, key, position, choice = pop(scratch.queue, task.queued)
        label, (task.least_arrival, task.least_cost) = scratch.labels[unsigned(position)], unpack(key)
        if label.is_dropped or not may_improve(search.scratch, label, task.least_arrival, task.least_cost):
            continue
        if choice < EVERY_SLOT:
            _take_seat(search, position, choice)
        elif label.bag < graph.ports:
            _board(search, position, choice)
        elif label.bag < 2 * graph.ports:
            _walk_on(search, position)
        else:
            _ride(search, position)


@subroutine
def _to_go(search: _ExactSearch, label: Record) -> int:
    """A lower bound on the time from a label to the destination."""
    stop = search.graph.stop_of_bag[label.bag]
    return least_time(search.graph.potentials, search.query.time_bounds, FORWARD, stop, label.needs_via != 0)


@subroutine
def _flags_at(search: _ExactSearch, slot: int) -> int:
    return search.query.slot_flags[slot] if len(search.query.slot_flags) else 0


@subroutine
def _admit(search: _ExactSearch, label: Record, is_queued: bool) -> int:
    """Keep the candidate if it is in the corridor, may beat the best journey and is not dominated.

    Returns its position, or -1.
    """
    fares, scratch, ports = search.fares, search.scratch, search.graph.ports
    least_cost = max(scratch.task[0].least_cost, label.cost + cost_to_go(search.corridor, label, ports))
    to_go, slot = _to_go(search, label), label.bag - 2 * ports
    if not may_improve(scratch, label, label.time + to_go, least_cost):
        return -1
    clock_starts_on_board = fares.has_clocks and slot >= 0 and fares.limit_on_board[slot] < INFINITY
    position = add_to_bag(scratch, fares, to_go, clock_starts_on_board)
    if position >= 0 and is_queued:
        enqueue(scratch, position, label.time + to_go, least_cost, EVERY_SLOT)
    return position


@subroutine
def _board(search: _ExactSearch, position: int, choice: int) -> None:
    """Board the first run that can be caught at every slot of the label's port, or a later run at the chosen slot.

    The first run is ahead of the rest at every later call, for the same fare. So the label is queued for the next run
    only where that could start a ticket's clock later, or ease a tight change.
    """
    task, layout, waiting = search.scratch.task[0], search.graph.layout, search.scratch.labels[unsigned(position)]
    to_go, low, high = _to_go(search, waiting), 0, 1
    now = task.least_arrival - to_go  # the label's own time or, for a later run, the time of that run
    if choice == EVERY_SLOT:
        low, high = layout.boarding.first[waiting.bag], layout.boarding.first[waiting.bag + 1]
    elif _is_superseded(search, waiting, now):
        return
    for item in range(low, high):
        row = layout.boarding.items[item] if choice == EVERY_SLOT else choice
        slot = layout.slots[unsigned(row)]
        run = first_leaving(layout, slot, now)
        time = departure_at(layout, slot, run) if run < slot.end_run else INFINITY
        if time > task.end or _flags_at(search, row) & (AVOID_TRIP | AVOID_STOP):
            continue
        rider = _on_board(search, position, row, run, False)
        rider.vehicles += task.breaks_ties or task.most_vehicles < INFINITY
        is_tight = False
        if waiting.parent < 0:
            rider.departure = time - (waiting.time - task.start)
        elif task.breaks_ties:
            is_tight = max(waiting.tightness, -_TIGHT_CHANGE) < waiting.time - time
            rider.tightness = max(rider.tightness, waiting.time - time)
            rider.awkwardness += _DOUBLING_BACK * _doubles_back(search.graph, waiting.slot, row)
        if rider.departure > task.last_departure or rider.vehicles > task.most_vehicles:
            continue
        limit_on_board = search.fares.limit_on_board[row] + 0 if search.fares.has_clocks else INFINITY
        tries_every_move = choice == EVERY_SLOT or task.breaks_ties != 0 or limit_on_board < INFINITY
        limit = _pay(search, slot.board_class, search.fares.ways_to_pay, tries_every_move)
        if limit == _HOPELESS or run + 1 == slot.end_run:
            continue
        # A later start gains nothing for a ticket that already lasts until the request's end.
        limit = min(limit, limit_on_board)
        if is_tight or (limit < INFINITY and time + limit < task.end):
            enqueue(search.scratch, position, departure_at(layout, slot, run + 1) + to_go, task.least_cost, row)


@subroutine
def _on_board(search: _ExactSearch, parent: int, slot: int, run: int, is_seated: bool) -> Record:
    """Make the candidate a rider who begins a ride as a run leaves a slot, and has not paid for it yet."""
    rider, layout = candidate(search.scratch, search.scratch.labels[unsigned(parent)]), search.graph.layout
    rider.bag, rider.time = 2 * search.graph.ports + slot, departure_at(layout, layout.slots[unsigned(slot)], run)
    rider.run, rider.boarded, rider.slot = run, slot, slot
    rider.parent, rider.is_seated, rider.came_by = parent, is_seated, 0
    rider.needs_via &= _flags_at(search, slot) & VIA_STOP == 0
    return rider


@subroutine
def _pay(search: _ExactSearch, fare_class: int, ways: int, tries_every_move: bool) -> int:
    """Queue the candidate, who has just boarded, once for each move of the automaton that pays for the ride.

    Returns the shortest time limit that one of those moves starts, or _HOPELESS if no move is of use. A later run is
    tried only for a fresher clock, so unless it `tries_every_move`, this skips the moves that start none.
    """
    fares, automaton, shortest_limit = search.fares, search.fares.automaton, _HOPELESS
    search.scratch.rider[0] = search.scratch.labels[unsigned(search.scratch.task[0].labels)]
    rider = search.scratch.rider[0]
    for way in range(ways):
        source, wallet = paying(automaton, way, fare_class, rider.state, rider.wallet)
        low, high = moves_of(automaton.boarding, fare_class, source)
        for move in range(low, high):
            if not tries_every_move and fares.limit_started[move] == INFINITY:
                continue
            label = candidate(search.scratch, rider)
            label.wallet = wallet
            if way != WITH_OPEN:
                label.wallet_clock0, label.wallet_clock1 = rider.clock0, rider.clock1
                label.clock0, label.clock1, label.clock2 = 0, 0, 0
            if way == FROM_WALLET:
                label.clock0, label.clock1 = rider.wallet_clock0, rider.wallet_clock1
            if wallet == FREE or has_expired(fares, wallet, label.wallet_clock0, label.wallet_clock1, label.time):
                label.wallet, label.wallet_clock0, label.wallet_clock1 = FREE, 0, 0
            is_valid = make_move(fares, automaton.boarding.table[move], label)
            # A move that applies only after a limit has run out may be forbidden now, and allowed on a later run.
            if not is_valid and fares.limit_started[move] >= 0:
                continue
            least_cost = label.cost + cost_to_go(search.corridor, label, search.graph.ports)
            if may_improve(search.scratch, label, label.time + _to_go(search, label), least_cost):
                shortest_limit = min(shortest_limit, fares.limit_started[move])
                if is_valid:
                    _admit(search, label, True)
    return shortest_limit


@subroutine
def _is_superseded(search: _ExactSearch, label: Record, time: int) -> bool:
    """Whether a label that dominates this one has come to wait in its bag by `time`. That one tries the later runs."""
    task, position = search.scratch.task[0], search.scratch.bags[label.bag]
    while position >= 0 and not task.breaks_ties:
        other = search.scratch.labels[position]
        if label.time < other.time <= time and dominates(task, search.fares, other, label):
            return True
        position = other.next_in_bag
    return False


@subroutine
def _doubles_back(graph: SearchGraph, alighted: int, boarded: int) -> bool:
    """Whether a ride from the slot `boarded` next calls where the ride to the slot `alighted` had called last."""
    before, after, changes = graph.layout.slots[alighted - 1], graph.layout.slots[boarded + 1], graph.changes
    for change in changes.leaving[changes.first_from[max(0, before.alight)] : changes.first_from[before.alight + 1]]:
        if graph.stop_of_bag[change.board] == after.stop and change.metres <= _SAME_PLACE:
            return True
    return bool(before.stop == after.stop)


@subroutine
def _ride(search: _ExactSearch, position: int) -> None:
    """Ride on and alight at each call, until the pattern ends or the label on board is pruned."""
    layout, automaton, rider = search.graph.layout, search.fares.automaton, search.scratch.rider[0]
    search.scratch.rider[0] = search.scratch.labels[unsigned(position)]
    while True:
        rider.slot += 1
        slot, flags = layout.slots[unsigned(rider.slot)], _flags_at(search, rider.slot)
        rider.time = arrival_at(layout, slot, rider.run)
        if rider.cost + slot.cost >= INFINITY:
            return
        rider.cost += slot.cost
        rider.needs_via &= flags & VIA_STOP == 0
        if automaton.states[unsigned(rider.state)].tracks:
            low, high = moves_of(automaton.passing, slot.alight_class, rider.state)
            if low == high:
                return
            rider.state = automaton.passing.table[low].target
        low, high = moves_of(automaton.alighting, slot.alight_class, rider.state)
        for move in range(low, high if slot.alight >= 0 and not flags & AVOID_STOP else low):
            label = candidate(search.scratch, rider)
            label.bag = search.graph.ports + slot.alight
            label.came_by = layout.slots[unsigned(rider.slot - 1)].stop if search.scratch.task[0].breaks_ties else 0
            is_valid = make_move(search.fares, automaton.alighting.table[move], label)
            # Another move closes the ticket here, so no journey is lost with a label whose ticket has expired.
            if is_valid and not has_expired(search.fares, label.state, label.clock0, label.clock1, label.time):
                _admit(search, label, True)
        if slot.has_seats:
            _stay_on_board(search, rider)
        if slot.is_last:
            return
        label = candidate(search.scratch, rider)
        label.bag, label.time = 2 * search.graph.ports + rider.slot, departure_at(layout, slot, rider.run)
        if _admit(search, label, False) < 0:
            return


@subroutine
def _stay_on_board(search: _ExactSearch, rider: Record) -> None:
    """End the ride for each trip that the rider's vehicle goes on as from here, and queue the rider to take that seat.

    The two trips are paid for as one ride and, where the seat allows it, also as two: they are then *split*.
    """
    layout, automaton = search.graph.layout, search.fares.automaton
    for row in range(layout.runs[rider.run].first_seat, layout.runs[rider.run + 1].first_seat):
        seat = layout.seats[row]
        for is_split in range(1 + seat.may_split if seat.from_slot == rider.slot else 0):
            fare_class = layout.slots[rider.slot].alight_class if is_split else seat.from_class
            low, high = moves_of(automaton.alighting, fare_class, rider.state)
            for move in range(low, high):
                label = candidate(search.scratch, rider)
                label.bag, label.is_dropped = 2 * search.graph.ports + seat.to_slot, 0
                is_valid = make_move(search.fares, automaton.alighting.table[move], label)
                if is_valid and (not is_split or automaton.states[label.state].joined == seat.joined):
                    least_arrival = label.time + _to_go(search, label)
                    least_cost = max(label.cost, search.scratch.task[0].least_cost)
                    choice = EVERY_SLOT - 1 - (2 * row + is_split)
                    enqueue(search.scratch, keep(search.scratch), least_arrival, least_cost, choice)


@subroutine
def _take_seat(search: _ExactSearch, position: int, choice: int) -> None:
    """Begin the ride that `_stay_on_board` queued a label for."""
    layout, (row, is_split) = search.graph.layout, divmod(EVERY_SLOT - 1 - choice, 2)
    seat = layout.seats[row]
    if not _flags_at(search, seat.to_slot) & AVOID_TRIP:
        _on_board(search, position, seat.to_slot, seat.to_run, True)
        fare_class = layout.slots[seat.to_slot].board_class if is_split else seat.to_class
        _pay(search, fare_class, search.fares.ways_to_pay if is_split else 1, True)


@subroutine
def _walk_on(search: _ExactSearch, position: int) -> None:
    """From an alighting port: walk to the destination if it is near, and take every change."""
    task, alighted = search.scratch.task[0], search.scratch.labels[unsigned(position)]
    port, ticket = alighted.bag - search.graph.ports, search.fares.automaton.states[alighted.state]
    if search.query.end_walks[alighted.bag] >= 0 and ticket.final and not alighted.needs_via:
        for walk in search.query.destination:
            if walk.port == port:
                label = candidate(search.scratch, alighted)
                label.time += walk.seconds
                label.metres += task.breaks_ties * walk.metres
                if may_improve(search.scratch, label, label.time, label.cost):
                    task.best, task.end = keep(search.scratch), label.time
    label, changes = candidate(search.scratch, alighted), search.graph.changes
    for change in changes.leaving[changes.first_from[port] : changes.first_from[port + 1]]:
        if change.joined == ticket.joined and change.metres <= task.longest_walk:
            label.bag, label.time = change.board, alighted.time + change.seconds + task.spare_time
            if task.breaks_ties:
                label.metres = alighted.metres + change.metres
                label.awkwardness = alighted.awkwardness + 1 - change.is_recommended
            if _admit(search, label, True) >= 0:
                label = candidate(search.scratch, alighted)
