"""The exact search: one pass over the connections by departure, with the open ticket in each label.

It tries every vehicle that could be better, not only the first: a later one may start a ticket's clock later.
"""

from typing import NamedTuple

from ..arrays import INFINITY, Ints
from ..fares.automaton import FINAL, JOINED, TARGET, TRACKS
from ..graph.goals import EARLIEST, LATEST, SHORTEST
from ..kernel import Record, Records, inline, kernel
from ..network.changes import Changes
from ..network.moves import moves_of
from .bags import Space, beats, draft, keep, make_move, offer, ripen
from .tickets import Tickets

# What a query's options say about a hop.
NO_BOARDING, NO_ALIGHTING, STARTS_AT_VIA, ENDS_AT_VIA = 1, 2, 4, 8

DONE, FULL, CANCELLED = range(3)


class Ground(NamedTuple):
    """What a scan reads and never changes."""

    connections: Records
    changes: Changes
    fares: Tickets
    first_seat: int
    is_timed: bool  # some boarding move is patient


class Trip(NamedTuple):
    """The ends of the trip, and its options."""

    origin: Records  # ACCESS
    destination: Records
    marks: Ints  # for each hop of the network; empty if there are no options
    cancel: Ints


@kernel
def scan_connections(ground: Ground, trip: Trip, space: Space, first: int, last: int, chosen: Ints) -> int:
    """Scan the connections from `first` to `last` or, if there are any, only those in `chosen`, which descends."""
    scan = space.scan[0]
    _prepare(ground, trip, space)
    for position in chosen:  # nobody is on board a connection that is left out
        previous = ground.connections[position].previous
        if previous >= 0:
            space.aboard[2 * previous] = space.aboard[2 * previous + 1] = 0
    steps = len(chosen) or last - first
    step = instant_step = 0
    instant = -INFINITY
    while step < steps or scan.again:
        position = chosen[max(0, steps - 1 - step)] if len(chosen) else first + step
        connection = ground.connections[min(position, last - 1)]
        if step == steps or connection.departure != instant or connection.arrival != instant:
            if scan.again:  # connections that take no time may feed one another in any order
                scan.again, step = 0, instant_step
                continue
            instant, instant_step = connection.departure, step
        if connection.departure > scan.end:
            break
        if trip.cancel[0]:
            return CANCELLED
        if not _ride(ground, trip, space, position, first):
            return FULL
        step += 1
    return DONE


@inline
def _prepare(ground: Ground, trip: Trip, space: Space) -> None:
    for port in range(len(space.waiting)):
        space.waiting[port] = space.alighted[port] = space.access[port] = space.egress[port] = -1
        space.reached[port], space.newest[port] = INFINITY, -INFINITY
    scan = space.scan[0]
    for row in range(len(trip.origin)):
        walk = trip.origin[row]
        space.access[walk.port] = row
        space.newest[walk.port] = INFINITY if scan.profile or ground.is_timed else scan.start + walk.seconds
    for row in range(len(trip.destination)):
        space.egress[trip.destination[row].port] = row
    scan.labels = 1  # label 0 is the rider at the origin
    scan.riders = scan.results = scan.again = 0


@inline
def _ride(ground: Ground, trip: Trip, space: Space, position: int, first: int) -> bool:
    """Work out who is on board this connection, and let them alight. False if the space ran out."""
    connection, scan = ground.connections[position], space.scan[0]
    low = high = 0
    if connection.previous >= first:
        low, high = space.aboard[2 * connection.previous], space.aboard[2 * connection.previous + 1]
    may_board = connection.board >= 0 and space.newest[connection.board] > connection.earlier
    if low == high and not may_board:
        space.aboard[2 * position] = space.aboard[2 * position + 1] = 0
        return True
    marks = trip.marks[connection.hop] if len(trip.marks) else 0
    shared = scan.riders  # lists below this belong to earlier connections, and must be copied before a change
    if may_board and not marks & NO_BOARDING:
        low, high = _board_all(ground, trip, space, position, marks, low, high, shared)
    if marks & ENDS_AT_VIA or len(ground.fares.passing.table):
        low, high = _pass_call(ground.fares, space, connection, marks, low, high)
    space.aboard[2 * position], space.aboard[2 * position + 1] = low, high
    if connection.alight >= 0 and not marks & NO_ALIGHTING:
        for rider in range(low, high):
            _alight(ground, trip, space, position, space.riders[rider])
    return bool(scan.labels < len(space.labels) - 1 and 2 * (scan.riders + scan.labels) < len(space.riders))


@inline
def _board_all(
    ground: Ground, trip: Trip, space: Space, position: int, marks: int, low: int, high: int, shared: int
) -> tuple[int, int]:
    """Add those waiting, and the rider who starts here, to the list on board."""
    connection, scan, fares = ground.connections[position], space.scan[0], ground.fares
    now, port = connection.departure, connection.board
    ripen(space, fares, space.waiting, port, now)
    parent = space.waiting[port]
    if space.access[port] >= 0:
        walk, start = trip.origin[space.access[port]], space.labels[0]
        start.time = max(now if scan.profile else -INFINITY, scan.start + walk.seconds)
        start.departure = now - walk.seconds if scan.profile else INFINITY
        start.effort, start.next, parent = scan.metre * walk.metres, parent, 0
    while parent >= 0:
        waiting = space.labels[parent]
        if waiting.time <= now:
            row, end = moves_of(fares.boarding, connection.board_class, waiting.state)
            for move in range(row, end):
                if waiting.time <= connection.earlier and not fares.patient[move]:
                    continue
                label = draft(space, waiting)
                label.parent, label.connection = parent, position
                label.via |= marks & STARTS_AT_VIA != 0
                label.effort += scan.vehicle if port < ground.first_seat else 0
                if make_move(fares, fares.boarding, move, label, now) and _has_hope(space, label, now):
                    label.cost -= connection.charged - connection.cost
                    low, high = _take_on(fares, space, low, high, shared)
        parent = waiting.next
    return low, high


@inline
def _take_on(fares: Tickets, space: Space, low: int, high: int, shared: int) -> tuple[int, int]:
    """Add the draft to a list on board, unless a rider there beats it."""
    scan, labels, riders = space.scan[0], space.labels, space.riders
    new = labels[scan.labels]
    for rider in range(low, high):
        if beats(scan, fares, labels[riders[rider]], new):
            return low, high
    if scan.labels == len(labels) - 1:
        return low, high
    start = end = low if low >= shared and low < high else scan.riders
    for rider in range(low, high):
        if not beats(scan, fares, new, labels[riders[rider]]):
            riders[end] = riders[rider]
            end += 1
    riders[end] = keep(space)
    scan.riders = end + 1
    return start, end + 1


@inline
def _pass_call(fares: Tickets, space: Space, connection: Record, marks: int, low: int, high: int) -> tuple[int, int]:
    """The list on board after the connection's last call: it may be the via stop, or in a zone that a ticket counts."""
    scan = space.scan[0]
    start = scan.riders
    for rider in range(low, high):
        position = space.riders[rider]
        old = space.labels[position]
        label = draft(space, old)
        label.via |= marks & ENDS_AT_VIA != 0
        if fares.states[label.state, TRACKS]:
            row, end = moves_of(fares.passing, connection.alight_class, label.state)
            if row == end:
                continue
            label.state = fares.passing.table[row, TARGET]
        space.riders[scan.riders] = position if label.state == old.state and label.via == old.via else keep(space)
        scan.riders += 1
    return start, scan.riders


@inline
def _alight(ground: Ground, trip: Trip, space: Space, position: int, rider: int) -> None:
    connection, fares = ground.connections[position], ground.fares
    row, end = moves_of(fares.alighting, connection.alight_class, space.labels[rider].state)
    for move in range(row, end):
        label = draft(space, space.labels[rider])
        label.parent, label.connection, label.time = rider, position, connection.arrival
        label.cost += connection.charged
        if (
            make_move(fares, fares.alighting, move, label, label.time)
            and _has_hope(space, label, label.time)
            and offer(space, fares, space.alighted, connection.alight, connection.departure)
        ):
            _walk_on(ground, trip, space, connection, label)


@inline
def _walk_on(ground: Ground, trip: Trip, space: Space, connection: Record, alighted: Record) -> None:
    """From a new label at an alighting port: to the destination, and through every change."""
    scan, fares, port = space.scan[0], ground.fares, connection.alight
    if fares.states[alighted.state, FINAL] and alighted.via >= scan.via:
        space.reached[port] = min(space.reached[port], alighted.time)
        if space.egress[port] >= 0:
            _finish(space, alighted, trip.destination[space.egress[port]])
    joined = fares.states[alighted.state, JOINED]
    for row in range(ground.changes.first_from[port], ground.changes.first_from[port + 1]):
        change = ground.changes.leaving[row]
        if change.joined == joined and alighted.time + change.seconds <= scan.end:
            label = draft(space, alighted)
            label.time += change.seconds
            label.effort += scan.metre * change.metres
            if offer(space, fares, space.waiting, change.board, connection.departure):
                scan.again |= label.time == connection.departure
                space.newest[change.board] = (
                    INFINITY if ground.is_timed else max(space.newest[change.board], label.time)
                )


@inline
def _finish(space: Space, alighted: Record, walk: Record) -> None:
    scan = space.scan[0]
    label = draft(space, alighted)
    label.time += walk.seconds
    label.effort += scan.metre * walk.metres
    if not _has_hope(space, label, label.time) or scan.labels == len(space.labels) - 1:
        return
    label.next = alighted.time  # no result found before this one left later than that
    if scan.results:
        label.next = max(label.next, space.labels[space.results[scan.results - 1]].next)
    space.results[scan.results] = keep(space)
    scan.results += 1
    if scan.goal == EARLIEST:
        scan.end = label.time
    elif scan.goal == LATEST:
        scan.start = label.departure
    elif scan.goal == SHORTEST:
        scan.longest = label.time - label.departure


@inline
def _has_hope(space: Space, label: Record, time: int) -> bool:
    """Whether a label at this time keeps to the limits, and no journey found already beats all that it can become."""
    scan = space.scan[0]
    if label.cost > scan.budget or time > scan.end or label.effort > scan.most_effort:
        return False
    if label.departure < scan.start or time - label.departure > scan.longest:
        return False
    for row in range(scan.results - 1, -1, -1):
        found = space.labels[space.results[row]]
        if scan.profile and found.next < label.departure:
            break
        if found.time <= time and found.cost <= label.cost and found.departure >= label.departure:
            ahead = found.time < time or found.cost < label.cost or found.departure > label.departure
            if ahead or found.effort <= label.effort:
                return False
    return True
