"""The multi-criteria connection scan: one pass over the connections by departure, with the open ticket in each label.

Invariant: when a connection is reached, every journey that could be on board it is dominated by a label on board its
run's previous connection, by one waiting at its port, by one on an earlier run of its pattern, or by a result.
"""

from typing import NamedTuple

from ..arrays import INFINITY, Ints
from ..fares.automaton.moves import moves_of
from ..graph.goals import EARLIEST, LATEST, SHORTEST
from ..kernel import Record, Records, inline, kernel
from ..network.changes import Changes
from .bags import AT_ORIGIN, ScanScratch, dominates, draft, is_as_tidy, is_full, keep, make_move, offer, settle_due
from .fares import ScanFares

# What a query's options say about a hop.
NO_BOARDING, NO_ALIGHTING, STARTS_AT_VIA, ENDS_AT_VIA = 1, 2, 4, 8


class ScanInput(NamedTuple):
    """What every scan of a timetable reads."""

    connections: Records
    changes: Changes
    fares: ScanFares
    first_seat: int
    waiting_pays: bool  # some boarding move is in `fares.later_may_pay`


class ScanQuery(NamedTuple):
    """The arrays of one scan's question. Its numbers are in SCAN."""

    origin: Records  # ACCESS
    destination: Records
    marks: Ints  # for each hop of the network; empty if there are no options
    cancel: Ints


@kernel
def scan_connections(
    given: ScanInput, query: ScanQuery, scratch: ScanScratch, first: int, last: int, corridor: Ints
) -> bool:
    """Scan the connections from `first` to `last` or, if it is not empty, only the `corridor`, which descends.

    False if the scratch space ran out.
    """
    scan = scratch.scan[0]
    _prepare(given, query, scratch)
    for position in corridor:  # nobody is on board a connection that is left out
        previous = given.connections[position].previous
        if previous >= 0:
            scratch.aboard[previous].first = scratch.aboard[previous].end = 0
    steps = len(corridor) or last - first
    # Connections that take no time sort first in their second, and may feed one another in any order. So they are
    # scanned again, from `instant_step`, for as long as one of them makes a new label ready within that second.
    step, instant, instant_step = 0, -INFINITY, 0
    while step < steps or scan.repeat_instant:
        position = corridor[max(0, steps - 1 - step)] if len(corridor) else first + step
        connection = given.connections[min(position, last - 1)]
        if step == steps or connection.departure != instant or connection.arrival != instant:
            if scan.repeat_instant:
                scan.repeat_instant, step = 0, instant_step
                continue
            instant, instant_step = connection.departure, step
        if connection.departure > scan.end or query.cancel[0]:
            break
        if not _ride(given, query, scratch, position, first):
            return False
        step += 1
    return True


@inline
def _prepare(given: ScanInput, query: ScanQuery, scratch: ScanScratch) -> None:
    for port in range(len(scratch.waiting)):
        scratch.waiting[port] = scratch.alighted[port] = scratch.access[port] = scratch.egress[port] = -1
        scratch.reached[port], scratch.last_ready[port] = INFINITY, -INFINITY
    scan = scratch.scan[0]
    for row in range(len(query.origin)):
        walk = query.origin[row]
        scratch.access[walk.port] = row
        scratch.last_ready[walk.port] = INFINITY if scan.is_profile or given.waiting_pays else scan.start + walk.seconds
    for row in range(len(query.destination)):
        scratch.egress[query.destination[row].port] = row
    scan.labels = AT_ORIGIN + 1
    scan.riders = scan.results = scan.repeat_instant = 0


@inline
def _ride(given: ScanInput, query: ScanQuery, scratch: ScanScratch, position: int, first: int) -> bool:
    """Work out who is on board this connection, and let them alight. False if the scratch space ran out."""
    connection, scan, aboard = given.connections[position], scratch.scan[0], scratch.aboard[position]
    aboard.first = aboard.end = 0
    if connection.previous >= first:
        aboard.first, aboard.end = scratch.aboard[connection.previous].first, scratch.aboard[connection.previous].end
    # Whoever was ready in time for the pattern's previous run has boarded that, and is ahead at every later call for
    # the same fare. If that holds for the last to be ready here, it holds for all, and the bag need not be read.
    # Where a later run can be the better one, `last_ready` is INFINITY.
    may_board = connection.board >= 0 and scratch.last_ready[connection.board] > connection.leader_departure
    if aboard.first == aboard.end and not may_board:
        return True
    marks = query.marks[connection.hop] if len(query.marks) else 0
    if may_board and not marks & NO_BOARDING:
        _board_all(given, query, scratch, position, marks)
    if marks & ENDS_AT_VIA or len(given.fares.passing.table):
        _pass_call(given.fares, scratch, connection, marks, aboard)
    if connection.alight >= 0 and not marks & NO_ALIGHTING:
        for row in range(aboard.first, aboard.end):
            _alight(given, query, scratch, position, scratch.riders[row])
    # The next connection may write two new lists, and neither can be longer than all the labels.
    return bool(not is_full(scratch) and 2 * (scan.riders + scan.labels) < len(scratch.riders))


@inline
def _board_all(given: ScanInput, query: ScanQuery, scratch: ScanScratch, position: int, marks: int) -> None:
    """Add those who wait at the connection's port, and the rider who starts there, to its list on board."""
    connection, scan, fares = given.connections[position], scratch.scan[0], given.fares
    now, port, first_own_row = connection.departure, connection.board, scan.riders
    settle_due(scratch, fares, scratch.waiting, port, now)
    parent = scratch.waiting[port]
    if scratch.access[port] >= 0:  # put the rider from the origin before the bag. In a profile they leave just in time
        walk, starter = query.origin[scratch.access[port]], scratch.labels[AT_ORIGIN]
        starter.time = max(now if scan.is_profile else -INFINITY, scan.start + walk.seconds)
        starter.departure = now - walk.seconds if scan.is_profile else INFINITY
        starter.metres, starter.next_in_bag, parent = scan.breaks_ties * walk.metres, parent, AT_ORIGIN
    while parent >= 0:
        waiting = scratch.labels[parent]
        if waiting.time <= now:
            low, high = moves_of(fares.boarding, connection.board_class, waiting.state)
            for move in range(low, high):
                if waiting.time <= connection.leader_departure and not fares.later_may_pay[move]:
                    continue
                label = draft(scratch, waiting)
                label.parent, label.connection = parent, position
                label.passed_via |= marks & STARTS_AT_VIA != 0
                label.vehicles += (scan.breaks_ties | scan.caps_vehicles) if port < given.first_seat else 0
                if make_move(fares, fares.boarding.table[move], label, now) and _may_improve(scratch, label, now):
                    label.cost -= connection.charged - connection.cost
                    _take_on(fares, scratch, scratch.aboard[position], first_own_row)
        parent = waiting.next_in_bag


@inline
def _take_on(fares: ScanFares, scratch: ScanScratch, aboard: Record, first_own_row: int) -> None:
    """Add the draft to a list on board, unless a rider there dominates it.

    A list that begins before `first_own_row` is shared with earlier connections, so it is copied and not changed.
    """
    scan, labels, riders = scratch.scan[0], scratch.labels, scratch.riders
    new, low, high = labels[scan.labels], aboard.first, aboard.end
    for row in range(low, high):
        if dominates(scan, fares, labels[riders[row]], new):
            return
    if is_full(scratch):
        return
    aboard.first = end = low if first_own_row <= low < high else scan.riders
    for row in range(low, high):
        if not dominates(scan, fares, new, labels[riders[row]]):
            riders[end] = riders[row]
            end += 1
    riders[end] = keep(scratch)
    aboard.end = scan.riders = end + 1


@inline
def _pass_call(fares: ScanFares, scratch: ScanScratch, connection: Record, marks: int, aboard: Record) -> None:
    """Take those on board to the connection's last call, which may be the via stop or in a zone that counts."""
    scan = scratch.scan[0]
    first = scan.riders
    for row in range(aboard.first, aboard.end):
        old = scratch.labels[scratch.riders[row]]
        label = draft(scratch, old)
        label.passed_via |= marks & ENDS_AT_VIA != 0
        if fares.states[label.state].tracks:
            low, high = moves_of(fares.passing, connection.alight_class, label.state)
            if low == high:
                continue
            label.state = fares.passing.table[low].target
        is_same = label.state == old.state and label.passed_via == old.passed_via
        scratch.riders[scan.riders] = scratch.riders[row] if is_same else keep(scratch)
        scan.riders += 1
    aboard.first, aboard.end = first, scan.riders


@inline
def _alight(given: ScanInput, query: ScanQuery, scratch: ScanScratch, position: int, rider: int) -> None:
    connection, fares = given.connections[position], given.fares
    low, high = moves_of(fares.alighting, connection.alight_class, scratch.labels[rider].state)
    for move in range(low, high):
        label = draft(scratch, scratch.labels[rider])
        label.parent, label.connection, label.time = rider, position, connection.arrival
        label.cost += connection.charged
        if (
            make_move(fares, fares.alighting.table[move], label, label.time)
            and _may_improve(scratch, label, label.time)
            and offer(scratch, fares, scratch.alighted, connection.alight, connection.departure)
        ):
            _walk_on(given, query, scratch, connection, scratch.scan[0].labels - 1)


@inline
def _walk_on(given: ScanInput, query: ScanQuery, scratch: ScanScratch, connection: Record, position: int) -> None:
    """From a new label at an alighting port: to the destination, and through every change."""
    scan, port, alighted = scratch.scan[0], connection.alight, scratch.labels[position]
    state = given.fares.states[alighted.state]
    if state.final and alighted.passed_via >= scan.needs_via:
        scratch.reached[port] = min(scratch.reached[port], alighted.time)
        if scratch.egress[port] >= 0:
            _finish(scratch, position, query.destination[scratch.egress[port]])
    for change in given.changes.leaving[given.changes.first_from[port] : given.changes.first_from[port + 1]]:
        if change.joined == state.joined and alighted.time + change.seconds <= scan.end:
            label = draft(scratch, alighted)
            label.time += change.seconds
            label.metres += scan.breaks_ties * change.metres
            if offer(scratch, given.fares, scratch.waiting, change.board, connection.departure):
                scan.repeat_instant |= label.time == connection.departure
                ready = INFINITY if given.waiting_pays else label.time
                scratch.last_ready[change.board] = max(scratch.last_ready[change.board], ready)


@inline
def _finish(scratch: ScanScratch, position: int, walk: Record) -> None:
    """Walk to the destination. A label does so at most once, so there is always room for its result."""
    scan, label = scratch.scan[0], draft(scratch, scratch.labels[position])
    label.time += walk.seconds
    label.metres += scan.breaks_ties * walk.metres
    if not _may_improve(scratch, label, label.time):
        return
    result, before = scratch.results[scan.results], scratch.results[max(0, scan.results - 1)]
    result.departure, result.arrival, result.cost = label.departure, label.time, label.cost
    result.vehicles, result.metres, result.label = label.vehicles, label.metres, position
    result.latest_departure = max(label.departure, before.latest_departure) if scan.results else label.departure
    scan.results += 1
    if scan.goal == EARLIEST:
        scan.end = label.time
    elif scan.goal == LATEST:
        scan.start = label.departure
    elif scan.goal == SHORTEST:
        scan.longest = label.time - label.departure


@inline
def _may_improve(scratch: ScanScratch, label: Record, time: int) -> bool:
    """Target pruning: whether a label at this time keeps to the limits, and no result dominates it.

    Going on never lowers a label's time, cost, vehicles or metres, so what is dominated now stays so.
    """
    scan = scratch.scan[0]
    if label.cost > scan.budget or time > scan.end or label.vehicles > scan.most_vehicles:
        return False
    if label.departure < scan.start or time - label.departure > scan.longest:
        return False
    for row in range(scan.results - 1, -1, -1):
        found = scratch.results[row]
        if found.latest_departure < label.departure:
            break
        if found.arrival <= time and found.cost <= label.cost and found.departure >= label.departure:
            is_ahead = found.arrival < time or found.cost < label.cost or found.departure > label.departure
            if is_ahead or is_as_tidy(found, label):
                return False
    return True
