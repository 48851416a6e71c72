"""The kernel of a *sweep*: a search by time and relaxed cost that keeps no journeys, and so is quick.

It runs forward or backward, and takes labels roughly by their least arrival. A label that waits enters every pattern
at its port, one on board rides on and exits at every call, and one that has exited changes. A *blind* sweep ignores
time, and takes labels by cost. A *guide* is the table of a sweep that headed the other way. It tells what the rest of
a journey costs at least, or that there is no time for it.

Invariant: every journey within the limits that no result beats has a first part that is no better than a queued label,
or is no better than rows of the table all the way.
"""

from ..arrays import INFINITY
from ..fares.automaton.model import FREE
from ..fares.automaton.moves import moves_of
from ..kernel import Record, Records, by_reference, inline, kernel, prefetch, subroutine, unsigned
from .buckets import Sweep, SweepScratch, bucket_for, look_ahead, put_in_bucket, rule_out, was_overtaken
from .given import CLOSED, IS_VIA, NO_DOOR, SearchInput, SearchQuery
from .heading import FORWARD, Heading, catch_run, catches_better, seat_for, time_at
from .least_fares import least_fare_with
from .reached import (
    HAS_NOT_RIDDEN,
    MOST_VEHICLES,
    PASSED_VIA,
    TICKETS,
    SweepTable,
    cell_at,
    cell_of,
    cost_beyond,
    covers,
    insert,
    is_beaten,
    state_of,
    wallet_of,
    with_tickets,
)
from .relaxed import RelaxedFares


@kernel
def run_sweep(
    given: SearchInput,
    heading: Heading,
    fares: RelaxedFares,
    query: SearchQuery,
    guide: SweepTable,
    table: SweepTable,
    scratch: SweepScratch,
) -> None:
    """Answer the question in `scratch.state`."""
    sweep = by_reference(Sweep(given, heading, fares, query, guide, table, scratch))
    state, buckets = scratch.state[0], scratch.buckets
    for bucket in buckets[: state.buckets]:
        bucket.first, bucket.budget = 0, state.budget
    for walk in query.origin if heading.sign == FORWARD else query.destination:
        _reach(sweep, heading.entry_bags + walk.port, state.start + walk.seconds, 0, HAS_NOT_RIDDEN)
    while state.queued and state.work < state.most_work and not state.is_full and not query.cancel[0]:
        bucket = buckets[unsigned(state.bucket)]
        if not bucket.first:
            state.bucket += 1
            continue
        position, label = bucket.first, scratch.labels[unsigned(bucket.first)]
        bucket.first, state.queued = label.next, state.queued - 1
        look_ahead(sweep, scratch.labels[unsigned(label.next)])
        bag, time, cost, holding = label.bag, label.time, label.cost, label.holding
        label.next, state.unused, state.work = state.unused, position, state.work + 1
        if label.least_cost > min(bucket.budget, state.budget) or was_overtaken(sweep.table, label):
            continue
        if bag >= 2 * given.ports:
            _ride(sweep, bag - 2 * given.ports, time, cost, holding)
        elif 0 <= bag - heading.entry_bags < given.ports:
            _enter(sweep, bag - heading.entry_bags, time, cost, holding)
        else:
            _change(sweep, bag - heading.exit_bags, time, cost, holding)


@inline
def _reach(sweep: Sweep, bag: int, time: int, cost: int, holding: int) -> bool:
    """Keep and queue a label at a port, unless it is beaten or hopeless."""
    state, states = sweep.scratch.state[0], sweep.fares.states
    time, cell = 0 if state.is_blind else time, cell_of(sweep.table, states, bag, state_of(holding))
    if cost > state.budget or is_beaten(sweep.table, cell, time, cost, holding):
        return False
    least_cost = cost + _cost_to_go(sweep, bag, time, holding)
    bucket = bucket_for(sweep, sweep.given.stop_of_bag[unsigned(bag)], time, least_cost, holding)
    if bucket >= 0:
        state.is_full |= not insert(sweep.table, cell, time, cost, holding)
        put_in_bucket(sweep, bucket, bag, time, cost, holding, least_cost)
    return bucket >= 0


@inline
def _cost_to_go(sweep: Sweep, bag: int, time: int, holding: int) -> int:
    """From a port: by the guide or, forward with none, by the index's least fares.

    Those tell real states apart, so they say nothing of a ticket that can be kept, which stands for several here.
    """
    states, least = sweep.fares.states, sweep.query.least
    if sweep.guide.bags or not len(least.from_hub):
        return cost_beyond(sweep.guide, states, bag, time, holding)
    if sweep.heading.sign != FORWARD or bag >= sweep.given.ports or states[unsigned(state_of(holding))].is_kept:
        return 0
    return least_fare_with(least, states, bag, state_of(holding), wallet_of(holding))


@inline
def _take_hop(sweep: Sweep, number: int, run: int, time: int, stop: int, cost: int, holding: int, waits: bool) -> bool:
    """Put a rider, who is at a stop at this time, on a hop of a run.

    They are queued if `waits`, or if their ticket can change on the way. Otherwise it says whether they ride on.
    """
    state, states, hop = sweep.scratch.state[0], sweep.fares.states, sweep.heading.hops[unsigned(number)]
    bag, passes = 2 * sweep.given.ports + number, states[unsigned(state_of(holding))].passes
    least_cost = cost + cost_beyond(sweep.guide, states, bag, run, holding)
    bucket, cost = bucket_for(sweep, stop, time, least_cost, holding), cost + hop.cost
    if bucket < 0 or cost > state.budget:
        return False
    low, high = moves_of(sweep.fares.passing, hop.pass_class, state_of(holding)) if passes else (0, 1)
    for move in range(low, high):
        paid = cost
        if passes:
            holding = with_tickets(holding, sweep.fares.passing.table[move].target, wallet_of(holding))
            paid += sweep.fares.passing.table[move].cost
        cell = cell_of(sweep.table, states, bag, state_of(holding))
        if paid <= state.budget and not is_beaten(sweep.table, cell, run, paid, holding):
            state.is_full |= not insert(sweep.table, cell, run, paid, holding)
            if not (waits or passes):
                return True
            put_in_bucket(sweep, bucket, bag, run, paid, holding, least_cost)
    return False


@inline
def _marks_at(sweep: Sweep, hop: int, is_exit: bool) -> int:
    """The options' marks of the slot at one end of a hop."""
    marks = sweep.query.marks
    return marks[hop + (is_exit == (sweep.heading.sign == FORWARD))] if len(marks) else 0


@inline
def _enter(sweep: Sweep, port: int, time: int, cost: int, holding: int) -> None:
    """Catch the first run of each pattern at a port, in each way to pay."""
    state, heading, fares = sweep.scratch.state[0], sweep.heading, sweep.fares
    stop, last = sweep.given.stop_of_bag[unsigned(heading.entry_bags + port)], state.end
    if holding & HAS_NOT_RIDDEN:
        holding, last = holding & ~HAS_NOT_RIDDEN, min(last, time + state.last_start - state.start)
    if state.most_vehicles < MOST_VEHICLES:
        if holding & MOST_VEHICLES == state.most_vehicles:
            return
        holding += 1
    fare_class, low, high = -1, 0, 0
    entrances = heading.entrances[heading.first_entrance[unsigned(port)] : heading.first_entrance[unsigned(port + 1)]]
    for entrance in entrances:  # only to start loading the rows that the next loop reads
        if entrance.fare_class != fare_class:
            fare_class = entrance.fare_class
            low, high = moves_of(fares.entering, fare_class, state_of(holding))
        if low < high and entrance.hours & state.hours:
            bag, riding = 2 * sweep.given.ports + entrance.hop, fares.entering.table[unsigned(low)].target
            prefetch(sweep.table.rows, cell_at(sweep.table, fares.states, bag, riding))
            prefetch(sweep.guide.rows, cell_at(sweep.guide, fares.states, bag, riding) * (sweep.guide.bags > 0))
    for entrance in entrances:
        marks, run, leaves = _marks_at(sweep, entrance.hop, False), INFINITY, 0
        if not entrance.hours & state.hours or marks & (CLOSED | NO_DOOR):
            continue
        if entrance.fare_class != fare_class:
            fare_class = entrance.fare_class
            low, high = moves_of(fares.entering, fare_class, state_of(holding))
        for move in fares.entering.table[low:high]:
            held = with_tickets(holding, move.target, wallet_of(holding)) | (PASSED_VIA if marks & IS_VIA else 0)
            if cost + move.cost > state.budget or _gains_nothing(sweep, entrance, time, cost + move.cost, held):
                continue
            if run == INFINITY:
                prefetch(heading.hops, entrance.hop)
                run, leaves = (0, 0) if state.is_blind else catch_run(sweep.given.layout, heading, entrance, time)
            if state.is_blind or leaves <= last:
                _take_hop(sweep, entrance.hop, run, leaves, stop, cost + move.cost, held, True)


@inline
def _gains_nothing(sweep: Sweep, entrance: Record, time: int, cost: int, holding: int) -> bool:
    """Two tests that mostly spare the search for a run: by the guide, and by a rider who is on board already."""
    state, states, bag = sweep.scratch.state[0], sweep.fares.states, 2 * sweep.given.ports + entrance.hop
    rider = cell_of(sweep.table, states, bag, state_of(holding))
    is_as_good = rider.cost <= cost + entrance.cost and covers(rider.holding, holding)
    if rider.stamp == sweep.table.header[0].stamp and is_as_good and not states[unsigned(state_of(holding))].passes:
        return state.is_blind != 0 or not catches_better(sweep.heading, entrance, time, rider.time)
    return bool(cost + cost_beyond(sweep.guide, states, bag, -INFINITY, holding) > state.budget)


@inline
def _ride(sweep: Sweep, number: int, run: int, cost: int, holding: int) -> None:
    """Ride on from a hop and exit at each call, until the pattern ends or riding on is of no use."""
    state, heading, fares = sweep.scratch.state[0], sweep.heading, sweep.fares
    fare_class, low, high = -1, 0, 0
    while True:
        hop, marks = heading.hops[unsigned(number)], _marks_at(sweep, number, True)
        time = 0 if state.is_blind else time_at(heading, heading.exit_times, run, hop.step)
        holding |= PASSED_VIA if marks & IS_VIA else 0
        if hop.exit_class != fare_class:
            fare_class = hop.exit_class
            low, high = moves_of(fares.exiting, fare_class, state_of(holding))
        for row in range(low, high if hop.exit >= 0 and not marks & NO_DOOR else low):
            move = fares.exiting.table[unsigned(row)]
            held = with_tickets(holding, move.target, wallet_of(holding))
            if _reach(sweep, hop.exit, time, cost + move.cost, held) and not held & TICKETS:
                _finish(sweep, hop.exit, time, cost + move.cost, held)
        for row in range(hop.first_seat, heading.hops[unsigned(number + 1)].first_seat):
            _stay_on_board(sweep, heading.seats[row], run, time, hop.stop, cost, holding)
        number += heading.sign
        if hop.is_last or not _take_hop(sweep, number, run, time, hop.stop, cost, holding, False):
            return
        cost += heading.hops[unsigned(number)].cost


@inline
def _finish(sweep: Sweep, bag: int, time: int, cost: int, holding: int) -> None:
    """Walk to the goal, if it is in reach."""
    state, seconds = sweep.scratch.state[0], sweep.query.end_walks[unsigned(bag)]
    is_allowed = state.is_blind or (time + seconds <= state.end and (holding & PASSED_VIA != 0) >= state.needs_via)
    state.is_full |= state.results == len(sweep.scratch.results)
    if seconds >= 0 and is_allowed and not state.is_full:
        result = sweep.scratch.results[state.results]
        result.time, result.cost, state.results = time + seconds, cost, state.results + 1
        rule_out(sweep, time + seconds, cost)


@inline
def _ways_on(states: Records, holding: int) -> int:
    """2 if the open ticket and the wallet can be swapped, else 1."""
    state = state_of(holding)
    return 1 + (state != wallet_of(holding) and (state == FREE or states[unsigned(state)].is_kept != 0))


@inline
def _fits(states: Records, holding: int, scheme: int) -> bool:
    """Whether a rider with these tickets may enter a ride of a scheme."""
    ticket, kept = states[unsigned(state_of(holding))], states[unsigned(wallet_of(holding))]
    return bool(
        (state_of(holding) == FREE or ticket.scheme == scheme) and (kept.scheme != scheme or kept.is_kept_at_home)
    )


@inline
def _change(sweep: Sweep, port: int, time: int, cost: int, holding: int) -> None:
    """Take every change from the port of an exit."""
    state, heading, states = sweep.scratch.state[0], sweep.heading, sweep.fares.states
    refuses, time = states[unsigned(state_of(holding))].refuses, time + state.spare_time
    if state.is_blind and states[unsigned(state_of(holding))].is_kept:
        _carry_anywhere(sweep, cost, holding)
    for _ in range(1 if state.is_blind else _ways_on(states, holding)):
        for row in range(heading.first_change[unsigned(port)], heading.first_change[unsigned(port + 1)]):
            change, whole = heading.short_changes[unsigned(row)], heading.changes[unsigned(row)]
            if state.is_choosy and (whole.joined == refuses or whole.metres > state.longest_walk):
                continue
            if not holding & TICKETS or _fits(states, holding, sweep.given.scheme_of_bag[unsigned(change.bag)]):
                _reach(sweep, change.bag, time + change.seconds, cost, holding)
        holding = with_tickets(holding, wallet_of(holding), state_of(holding))


@subroutine
def _carry_anywhere(sweep: Sweep, cost: int, holding: int) -> None:
    """A blind sweep has no wallet, as each ticket in it would spread over the whole region. It takes the ticket to
    wherever it can be shown instead, for nothing, which is never dearer than the rides that lead there.
    """
    ticket, first = state_of(holding), sweep.heading.entry_bags
    if cost < sweep.table.cost_with_kept[ticket]:
        sweep.table.cost_with_kept[ticket] = cost
        for bag in range(first, first + sweep.given.ports):
            if sweep.given.scheme_of_bag[bag] == sweep.fares.states[ticket].scheme:
                _reach(sweep, bag, 0, cost, holding)
        for seats in sweep.heading.seats:
            if seats.is_split:
                _take_seat(sweep, seats, 0, 0, 0, cost, holding)


@inline
def _stay_on_board(sweep: Sweep, seats: Record, run: int, time: int, stop: int, cost: int, holding: int) -> None:
    """Go on as another trip."""
    fares, runs, is_blind = sweep.fares, sweep.heading.seat_runs, sweep.scratch.state[0].is_blind
    row = seats.first + 0 if is_blind else seat_for(sweep.heading, seats, run)
    marks = _marks_at(sweep, seats.hop, False)
    if row == seats.end or marks & CLOSED:
        return
    run = 0 if is_blind else runs[row].other
    holding |= PASSED_VIA if marks & IS_VIA else 0
    low, high = moves_of(fares.exiting, seats.exit_class, state_of(holding))
    for out in fares.exiting.table[low:high]:
        held = with_tickets(holding, out.target, wallet_of(holding))
        if seats.is_split and fares.states[out.target].refuses == seats.joined:
            continue
        if is_blind and seats.is_split and fares.states[out.target].is_kept:
            _carry_anywhere(sweep, cost + out.cost, held)
        for _ in range(_ways_on(fares.states, held) if seats.is_split and not is_blind else 1):
            _take_seat(sweep, seats, run, time, stop, cost + out.cost, held)
            held = with_tickets(held, wallet_of(held), state_of(held))


@subroutine
def _take_seat(sweep: Sweep, seats: Record, run: int, time: int, stop: int, cost: int, holding: int) -> None:
    low, high = moves_of(sweep.fares.entering, seats.entry_class, state_of(holding))
    for move in sweep.fares.entering.table[low:high]:
        riding = with_tickets(holding, move.target, wallet_of(holding))
        _take_hop(sweep, seats.hop, run, time, stop, cost + move.cost, riding, True)
