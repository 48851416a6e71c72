"""The loop of the relaxed search: multi-criteria A* over patterns, by time and relaxed cost.

It takes labels roughly by the lower bound on their arrival or, if it is after the least cost, on their cost. A label
that waits enters every pattern at its port. One on board rides on, and exits at every call. One that has exited takes
every change. See `timetable` for what entering and exiting are in each direction.

Invariant: take any journey within the limits that no result beats. Either a queued label is as good as some first part
of it, or the table has a label as good at every step of it.
"""

from ...arrays import INFINITY
from ...fares.automaton.model import FREE
from ...fares.automaton.moves import moves_of
from ...kernel import Record, Records, by_reference, inline, kernel, prefetch, subroutine, unsigned
from ..inputs import AVOID_STOP, AVOID_TRIP, VIA_STOP, SearchGraph, SearchQuery
from ..landmarks import FORWARD
from ..least_fares import LeastFares, least_fare_from
from .fares import RelaxedFares
from .queue import RelaxedScratch, RelaxedSearch, bucket_for, prefetch_for, prune_by_result, put_in_bucket
from .table import (
    BOTH_TICKETS,
    HAS_NOT_RIDDEN,
    MOST_VEHICLES,
    NEEDS_VIA,
    LabelTable,
    cell_of,
    cell_position,
    cost_bound,
    insert,
    is_dominated,
    is_in_time,
    state_of,
    wallet_of,
    was_dropped,
    with_tickets,
)
from .timetable import DirectedTimetable, catch_run, seat_for, time_at


@kernel
def run_relaxed(
    graph: SearchGraph,
    timetable: DirectedTimetable,
    fares: RelaxedFares,
    query: SearchQuery,
    earlier: LabelTable,
    in_time: LabelTable,
    least_fares: LeastFares,
    table: LabelTable,
    scratch: RelaxedScratch,
) -> None:
    """Carry out `scratch.task`. The journeys go to `scratch.results`, and all that is reached to `table`."""
    search = by_reference(RelaxedSearch(graph, timetable, fares, query, earlier, in_time, least_fares, table, scratch))
    task, buckets = scratch.task[0], scratch.buckets
    for bucket in buckets[: task.buckets]:
        bucket.first, bucket.budget = 0, task.budget
    resources = HAS_NOT_RIDDEN | NEEDS_VIA * task.needs_via
    for walk in query.origin if timetable.direction == FORWARD else query.destination:
        _reach_port(search, timetable.entry_bags + walk.port, task.start + walk.seconds, 0, resources)
    while task.queued and task.expanded < task.most_expanded and not task.is_full and not query.cancel[0]:
        bucket = buckets[unsigned(task.bucket)]
        if not bucket.first:
            task.bucket += 1
            continue
        position, label = bucket.first, scratch.labels[unsigned(bucket.first)]
        bucket.first, task.queued = label.next, task.queued - 1
        prefetch_for(search, scratch.labels[unsigned(label.next)])
        bag, time, cost, resources = label.bag, label.time, label.cost, label.resources
        label.next, task.unused, task.expanded = task.unused, position, task.expanded + 1
        if label.least_cost > min(bucket.budget, task.budget) or was_dropped(search.table, label):
            continue
        if bag >= 2 * graph.ports:
            _ride(search, bag - 2 * graph.ports, time, cost, resources)
        elif 0 <= bag - timetable.entry_bags < graph.ports:
            _enter(search, bag - timetable.entry_bags, time, cost, resources)
        else:
            _change(search, bag - timetable.exit_bags, time, cost, resources)


@inline
def _reach_port(search: RelaxedSearch, bag: int, time: int, cost: int, resources: int) -> bool:
    """Add a label at a port to the table and the queue. False if it is dominated, or cannot keep to the limits."""
    task, states = search.scratch.task[0], search.fares.states
    time, cell = 0 if task.ignores_time else time, cell_of(search.table, states, bag, state_of(resources))
    if cost > task.budget or is_dominated(search.table, cell, time, cost, resources):
        return False
    if not is_in_time(search.in_time, bag, time, resources):
        return False
    least_cost = cost + _cost_to_go(search, bag, time, resources)
    bucket = bucket_for(search, search.graph.stop_of_bag[unsigned(bag)], time, least_cost, resources)
    if bucket >= 0:
        task.is_full |= not insert(search.table, cell, time, cost, resources)
        put_in_bucket(search, bucket, bag, time, cost, resources, least_cost)
    return bucket >= 0


@inline
def _cost_to_go(search: RelaxedSearch, bag: int, time: int, resources: int) -> int:
    """A lower bound on the cost from a port on: by the earlier search or, if it was given them, by the least fares."""
    states, state = search.fares.states, state_of(resources)
    if not len(search.least_fares.from_hub):
        return cost_bound(search.earlier, states, bag, time, resources)
    # The least fares are for riders who wait to board with an empty wallet, so allow for the most that one can save.
    # They go by real states, so they say nothing of a ticket that fits the wallet, whose state here stands for several.
    saving = states[unsigned(wallet_of(resources))].worth if wallet_of(resources) != FREE else 0
    if bag >= search.graph.ports or states[unsigned(state)].fits_wallet or saving >= INFINITY:
        return 0
    return max(0, least_fare_from(search.least_fares, bag, state) - saving)


@inline
def _take_hop(
    search: RelaxedSearch, number: int, run: int, time: int, stop: int, cost: int, resources: int, must_queue: bool
) -> bool:
    """Put a rider, who is at a stop at this time, on a hop of a run.

    The new label is queued if `must_queue`, or if its ticket can change on the way. Otherwise the caller rides on with
    it at once, provided that this returns True.
    """
    task, states, hop = search.scratch.task[0], search.fares.states, search.timetable.hops[unsigned(number)]
    bag, may_change = 2 * search.graph.ports + number, states[unsigned(state_of(resources))].changes_on_board
    least_cost = cost + cost_bound(search.earlier, states, bag, run, resources)
    bucket, cost = bucket_for(search, stop, time, least_cost, resources), cost + hop.cost * task.pays_for_hops
    if bucket < 0 or cost > task.budget or not is_in_time(search.in_time, bag, run, resources):
        return False
    low, high = moves_of(search.fares.passing, hop.pass_class, state_of(resources)) if may_change else (0, 1)
    for move in range(low, high):
        paid = cost
        if may_change:
            resources = with_tickets(resources, search.fares.passing.table[move].target, wallet_of(resources))
            paid += search.fares.passing.table[move].cost
        cell = cell_of(search.table, states, bag, state_of(resources))
        if paid <= task.budget and not is_dominated(search.table, cell, run, paid, resources):
            task.is_full |= not insert(search.table, cell, run, paid, resources)
            if not (must_queue or may_change):
                return True
            put_in_bucket(search, bucket, bag, run, paid, resources, least_cost)
    return False


@inline
def _flags_at(search: RelaxedSearch, hop: int, is_exit: bool) -> int:
    """What the rider's options say about the slot where they enter a hop, or the one where they exit."""
    flags = search.query.slot_flags
    return flags[hop + (is_exit == (search.timetable.direction == FORWARD))] if len(flags) else 0


@inline
def _after_call(resources: int, flags: int) -> int:
    """The resources of a rider who is on board at a call with these flags."""
    return resources & ~NEEDS_VIA if flags & VIA_STOP else resources


@inline
def _enter(search: RelaxedSearch, port: int, time: int, cost: int, resources: int) -> None:
    """Catch the first run of each pattern at a port, once for each way to pay."""
    task, timetable, fares = search.scratch.task[0], search.timetable, search.fares
    stop, last = search.graph.stop_of_bag[unsigned(timetable.entry_bags + port)], task.end
    if resources & HAS_NOT_RIDDEN:
        resources, last = resources & ~HAS_NOT_RIDDEN, min(last, time + task.last_start - task.start)
    if task.most_vehicles < MOST_VEHICLES:
        if resources & MOST_VEHICLES == task.most_vehicles:
            return
        resources += 1
    fare_class, low, high = -1, 0, 0
    entries = timetable.entries[timetable.first_entry[unsigned(port)] : timetable.first_entry[unsigned(port + 1)]]
    for entry in entries:  # this loop only starts to load the cells that the next one reads
        if entry.fare_class != fare_class:
            fare_class = entry.fare_class
            low, high = moves_of(fares.entering, fare_class, state_of(resources))
        if low < high and entry.time_bins & task.time_bins:
            bag, riding = 2 * search.graph.ports + entry.hop, fares.entering.table[unsigned(low)].target
            prefetch(timetable.hops, entry.hop)
            prefetch(search.table.rows, cell_position(search.table, fares.states, bag, riding))
            prefetch(search.earlier.rows, cell_position(search.earlier, fares.states, bag, riding))
    for entry in entries:
        flags = _flags_at(search, entry.hop, False)
        if entry.fare_class != fare_class:
            fare_class = entry.fare_class
            low, high = moves_of(fares.entering, fare_class, state_of(resources))
        if low == high or not entry.time_bins & task.time_bins or flags & (AVOID_TRIP | AVOID_STOP):
            continue
        run, leaves = (0, 0) if task.ignores_time else catch_run(search.graph.layout, timetable, entry, time)
        for move in fares.entering.table[low : high if task.ignores_time or leaves <= last else low]:
            held = _after_call(with_tickets(resources, move.target, wallet_of(resources)), flags)
            if cost + move.cost <= task.budget:
                _take_hop(search, entry.hop, run, leaves, stop, cost + move.cost, held, True)


@inline
def _ride(search: RelaxedSearch, number: int, run: int, cost: int, resources: int) -> None:
    """Ride on from a hop and exit at each call, until the pattern ends or the label is pruned."""
    task, timetable, fares = search.scratch.task[0], search.timetable, search.fares
    fare_class, low, high = -1, 0, 0
    while True:
        hop, flags = timetable.hops[unsigned(number)], _flags_at(search, number, True)
        time = 0 if task.ignores_time else time_at(timetable, timetable.exit_times, run, hop.step)
        resources = _after_call(resources, flags)
        if hop.exit_class != fare_class:
            fare_class = hop.exit_class
            low, high = moves_of(fares.exiting, fare_class, state_of(resources))
        for row in range(low, high if hop.exit >= 0 and not flags & AVOID_STOP else low):
            move = fares.exiting.table[unsigned(row)]
            held = with_tickets(resources, move.target, wallet_of(resources))
            # Under a `first_end`, the label that dominates this one may leave the origin too late to be of use.
            may_finish = _reach_port(search, hop.exit, time, cost + move.cost, held) or task.first_end > -INFINITY
            if may_finish and not held & (BOTH_TICKETS | NEEDS_VIA) and search.query.end_walks[unsigned(hop.exit)] >= 0:
                _finish(search, number, run, cost + move.cost)
        for row in range(hop.first_seat, timetable.hops[unsigned(number + 1)].first_seat):
            _stay_on_board(search, timetable.seats[row], run, time, hop.stop, cost, resources)
        number += timetable.direction
        if hop.is_last or not _take_hop(search, number, run, time, hop.stop, cost, resources, False):
            return
        cost += timetable.hops[unsigned(number)].cost * task.pays_for_hops


@subroutine
def _finish(search: RelaxedSearch, number: int, run: int, cost: int) -> None:
    """Record the journey of a rider who exits after this hop, within a walk of the end that the search makes for."""
    task, timetable, hop = search.scratch.task[0], search.timetable, search.timetable.hops[number]
    seconds, time = search.query.end_walks[hop.exit], 0
    if not task.ignores_time:
        # Backward, a run may leave the origin too late. The rider then takes an earlier one, and waits further on.
        time = time_at(timetable, timetable.exit_times, run, hop.step) + seconds
        while time < task.first_end and -run > search.graph.layout.slots[number].first_run:
            run += 1
            time = time_at(timetable, timetable.exit_times, run, hop.step) + seconds
        if not task.first_end <= time <= task.end:
            return
    task.is_full |= task.results == len(search.scratch.results)
    if cost <= task.budget and not task.is_full:
        result = search.scratch.results[task.results]
        result.time, result.cost, task.results = time, cost, task.results + 1
        prune_by_result(search, time, cost)


@inline
def _ticket_orders(states: Records, resources: int) -> int:
    """2 if a rider may go on with the open ticket and the wallet swapped, as well as with them as they are. Else 1."""
    state = state_of(resources)
    return 1 + (state != wallet_of(resources) and (state == FREE or states[unsigned(state)].fits_wallet != 0))


@inline
def _may_enter_scheme(states: Records, resources: int, scheme: int) -> bool:
    """Whether the open ticket can be used on a fare scheme's rides, and the one in the wallet outlasts such a ride."""
    ticket, kept = states[unsigned(state_of(resources))], states[unsigned(wallet_of(resources))]
    is_usable = state_of(resources) == FREE or ticket.scheme == scheme
    return bool(is_usable and (kept.scheme != scheme or kept.outlasts_own_rides))


@inline
def _change(search: RelaxedSearch, port: int, time: int, cost: int, resources: int) -> None:
    """Take every change from the port of an exit."""
    task, timetable, states = search.scratch.task[0], search.timetable, search.fares.states
    barred_joined, time = states[unsigned(state_of(resources))].barred_joined, time + task.spare_time
    if task.ignores_time and states[unsigned(state_of(resources))].fits_wallet:
        _carry_anywhere(search, cost, resources)
    for _ in range(1 if task.ignores_time else _ticket_orders(states, resources)):
        for row in range(timetable.first_change[unsigned(port)], timetable.first_change[unsigned(port + 1)]):
            change, whole = timetable.short_changes[unsigned(row)], timetable.changes[unsigned(row)]
            if task.filters_changes and (whole.joined == barred_joined or whole.metres > task.longest_walk):
                continue
            schemes = search.graph.scheme_of_bag
            if not resources & BOTH_TICKETS or _may_enter_scheme(states, resources, schemes[unsigned(change.bag)]):
                _reach_port(search, change.bag, time + change.seconds, cost, resources)
        resources = with_tickets(resources, wallet_of(resources), state_of(resources))


@subroutine
def _carry_anywhere(search: RelaxedSearch, cost: int, resources: int) -> None:
    """In a cost-only search: move a ticket that fits the wallet to every port of its scheme, for free.

    This stands in for the wallet, with which each such ticket would spread over the whole region. The bound stays a
    lower one, since the rides that really lead to those ports cost at least nothing.
    """
    ticket, first = state_of(resources), search.timetable.entry_bags
    cost_by_ticket = search.table.cost_by_ticket[int(resources & NEEDS_VIA != 0)]
    if cost < cost_by_ticket[ticket]:
        cost_by_ticket[ticket] = cost
        for bag in range(first, first + search.graph.ports):
            if search.graph.scheme_of_bag[bag] == search.fares.states[ticket].scheme:
                _reach_port(search, bag, 0, cost, resources)
        for seats in search.timetable.seats:
            if seats.is_split:
                _take_seat(search, seats, 0, 0, 0, cost, resources)


@inline
def _stay_on_board(
    search: RelaxedSearch, seats: Record, run: int, time: int, stop: int, cost: int, resources: int
) -> None:
    """Stay in the vehicle as it goes on as another trip. For fares, that is to exit one ride and enter the next."""
    fares, ignores_time = search.fares, search.scratch.task[0].ignores_time
    row = seats.first + 0 if ignores_time else seat_for(search.timetable, seats, run)
    flags = _flags_at(search, seats.hop, False)
    if row == seats.end or flags & AVOID_TRIP:
        return
    run = 0 if ignores_time else search.timetable.seat_runs[row].other
    resources = _after_call(resources, flags)
    low, high = moves_of(fares.exiting, seats.exit_class, state_of(resources))
    for move in fares.exiting.table[low:high]:
        held = with_tickets(resources, move.target, wallet_of(resources))
        if seats.is_split and fares.states[move.target].barred_joined == seats.joined:
            continue
        if ignores_time and seats.is_split and fares.states[move.target].fits_wallet:
            _carry_anywhere(search, cost + move.cost, held)
        for _ in range(_ticket_orders(fares.states, held) if seats.is_split and not ignores_time else 1):
            _take_seat(search, seats, run, time, stop, cost + move.cost, held)
            held = with_tickets(held, wallet_of(held), state_of(held))


@subroutine
def _take_seat(search: RelaxedSearch, seats: Record, run: int, time: int, stop: int, cost: int, resources: int) -> None:
    low, high = moves_of(search.fares.entering, seats.entry_class, state_of(resources))
    for move in search.fares.entering.table[low:high]:
        riding = with_tickets(resources, move.target, wallet_of(resources))
        _take_hop(search, seats.hop, run, time, stop, cost + move.cost, riding, True)
