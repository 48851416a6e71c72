"""The kernel of a *pass*: take labels by their least arrival or their least cost, and extend each by one step.

A label that waits boards, one on board rides to the end of its pattern and alights at every call, and one that has
alighted changes or walks to the destination.

Invariant: every journey that could be a best one has a first part that is dominated by a queued label, or by a result.
"""

from typing import NamedTuple

from ..arrays import INFINITY
from ..fares.automaton.model import FREE
from ..fares.automaton.moves import FROM_WALLET, WITH_OPEN, moves_of, paying
from ..graph.goals import EARLIEST, LATEST
from ..graph.heap import pop, push, unpack
from ..kernel import Record, by_reference, kernel, subroutine, unsigned
from ..network.layout import arrival_at, departure_at, first_leaving
from .corridor import Corridor, cost_to_go
from .fares import SearchFares
from .given import CLOSED, IS_VIA, NO_DOOR, SearchInput, SearchQuery
from .heading import FORWARD
from .labels import EVERY_SLOT, chosen_seat, dominates, draft, enqueue, keep, make_move, offer, seat_choice
from .landmarks import least_time
from .scratch import PassScratch
from .targets import add_result, may_improve

# In a label's `awkwardness`, doubling back outweighs any number of changes at stops that are not recommended.
_DOUBLING_BACK = 1 << 12
# A change doubles back if the next stop is within so many metres of the one before.
_SAME_PLACE = 150
# With fewer seconds than this to spare at a change, the next run is tried too, in case it makes the journey safer.
_TIGHT = 300
# No way to pay for a run can lead to a better journey, and so none for a later run can.
_HOPELESS = INFINITY + 1


class _Pass(NamedTuple):
    given: SearchInput
    fares: SearchFares
    query: SearchQuery
    corridor: Corridor
    scratch: PassScratch


@kernel
def run_pass(
    given: SearchInput, fares: SearchFares, query: SearchQuery, corridor: Corridor, scratch: PassScratch
) -> None:
    """Answer the question in `scratch.state`, into `scratch.results`."""
    work, state = by_reference(_Pass(given, fares, query, corridor, scratch)), scratch.state[0]
    for bag in range(len(scratch.bags)):
        scratch.bags[bag] = -1
    _leave_origin(work)
    while (state.queued or _next_wave(work)) and not state.is_full and not query.cancel[0]:
        state.queued, key, position, choice = pop(scratch.queue, state.queued)
        label, (major, minor) = scratch.labels[unsigned(position)], unpack(key)
        state.least_arrival, state.least_cost = (minor, major) if state.goal == LATEST else (major, minor)
        if label.is_dropped or not may_improve(work.scratch, label, state.least_arrival, state.least_cost):
            continue
        if label.bag < given.ports or choice < EVERY_SLOT:
            _board(work, position, choice)
        elif label.bag < 2 * given.ports:
            _walk_on(work, position)
        else:
            _ride(work, position)


@subroutine
def _to_go(work: _Pass, bag: int) -> int:
    return least_time(work.given.potentials, work.query.aims, FORWARD, work.given.stop_of_bag[bag])


@subroutine
def _cost_to_go(work: _Pass, label: Record) -> int:
    return cost_to_go(work.corridor, label, work.given.ports, work.query, work.scratch.state[0].most_vehicles)


@subroutine
def _admit(work: _Pass, label: Record, is_queued: bool) -> int:
    """Keep the draft if it is in the corridor, may improve on the results and is not dominated. Its position, or -1."""
    fares, scratch, ports = work.fares, work.scratch, work.given.ports
    least_cost = max(scratch.state[0].least_cost, label.cost + _cost_to_go(work, label))
    to_go, slot = _to_go(work, label.bag), label.bag - 2 * ports
    if not may_improve(scratch, label, label.time + to_go, least_cost):
        return -1
    position = offer(scratch, fares, to_go, fares.has_clocks and slot >= 0 and fares.limit_on_board[slot] < INFINITY)
    if position >= 0 and is_queued:
        enqueue(scratch, position, label.time + to_go, least_cost, EVERY_SLOT)
    return position


@subroutine
def _leave_origin(work: _Pass) -> None:
    """For an earliest arrival, put a rider at each port in reach. Otherwise seed the last departure of each slot."""
    state, layout = work.scratch.state[0], work.given.layout
    state.origin_time = state.start
    for walk in work.query.origin:
        label = draft(work.scratch, work.scratch.spare[1])
        label.bag, label.time, label.metres = walk.port, state.start + walk.seconds, state.breaks_ties * walk.metres
        label.departure = label.tried_from = INFINITY
        label.parent, label.tightness = -1, -INFINITY * state.breaks_ties
        position = keep(work.scratch)  # in no bag: unlike others there, it cannot wait past `last_departure`
        if state.goal == EARLIEST:
            least_arrival = min(INFINITY, label.time + _to_go(work, label.bag))
            enqueue(work.scratch, position, least_arrival, state.floor, EVERY_SLOT)
            continue
        for row in layout.boarding.items[layout.boarding.first[walk.port] : layout.boarding.first[walk.port + 1]]:
            _seed(work, position, row, min(state.end, state.last_departure + walk.seconds))


@subroutine
def _seed(work: _Pass, position: int, row: int, time: int) -> None:
    """Note the last departure by `time` from a slot, for the label at the origin that waits there."""
    state, slot, label = work.scratch.state[0], work.given.layout.slots[row], work.scratch.labels[position]
    run = first_leaving(work.given.layout, slot, time + 1) - 1 if time >= label.time else -1
    if run >= slot.first_run and departure_at(work.given.layout, slot, run) >= label.time:
        wait = departure_at(work.given.layout, slot, run) - label.time
        state.seeds = push(work.scratch.seeds, state.seeds, -wait, position, row)


@subroutine
def _next_wave(work: _Pass) -> bool:
    """Queue the first boardings of the next earlier departure. The bags stay, so a wave only goes where it gains."""
    state = work.scratch.state[0]
    if state.goal == LATEST and state.results:
        state.budget = min(state.budget, work.scratch.results[state.results - 1].cost - 1)
    wait = -work.scratch.seeds[1].key
    if not state.seeds or state.origin_time + wait < state.start or state.budget < state.floor:
        return False
    state.first_of_wave = state.labels
    while state.seeds and work.scratch.seeds[1].key == -wait:
        state.seeds, _, position, row = pop(work.scratch.seeds, state.seeds)
        label = work.scratch.labels[position]
        enqueue(work.scratch, position, min(INFINITY, label.time + wait + _to_go(work, label.bag)), state.floor, row)
        _seed(work, position, row, label.time + wait - 1)
    return True


@subroutine
def _board(work: _Pass, position: int, choice: int) -> None:
    """Board the first run that can be caught, at every slot of the label's port or at the chosen one, or take a seat.

    The first run is ahead of the rest at every later call, for the same fare. So the next is queued only where it could
    start a ticket's clock later, or ease a tight change.
    """
    state, layout, waiting = work.scratch.state[0], work.given.layout, work.scratch.labels[unsigned(position)]
    is_seated, to_go = choice < EVERY_SLOT, _to_go(work, waiting.bag)
    seat_row, is_split = chosen_seat(choice)
    is_first_try = choice == EVERY_SLOT or is_seated or (waiting.parent < 0 and state.goal != EARLIEST)
    if not is_first_try and _is_superseded(work.fares, work.scratch, position, state.least_arrival - to_go):
        return
    low, high = 0, 1
    if choice == EVERY_SLOT:
        low, high = layout.boarding.first[waiting.bag], layout.boarding.first[waiting.bag + 1]
    for turn in range(low, high):
        row = layout.seats[seat_row].to_slot if is_seated else choice if choice >= 0 else layout.boarding.items[turn]
        slot, marks = layout.slots[unsigned(row)], work.query.marks[row] if len(work.query.marks) else 0
        if marks & (CLOSED if is_seated else CLOSED | NO_DOOR):
            continue
        run = layout.seats[seat_row].to_run if is_seated else first_leaving(layout, slot, state.least_arrival - to_go)
        time = departure_at(layout, slot, run) if run < slot.end_run else INFINITY
        if time > state.end or (time >= waiting.tried_from and not is_seated):
            continue
        rider = draft(work.scratch, waiting)
        rider.bag, rider.time, rider.run, rider.boarded, rider.slot = 2 * work.given.ports + row, time, run, row, row
        rider.parent, rider.is_seated, rider.came_by = position, is_seated, 0
        rider.passed_via |= marks & IS_VIA != 0
        rider.vehicles += 0 if is_seated else state.breaks_ties | state.caps_vehicles
        if waiting.parent < 0:
            rider.departure = time - (waiting.time - state.origin_time)
            if rider.departure > state.last_departure:
                continue
        elif state.breaks_ties and not is_seated:
            rider.tightness = max(rider.tightness, waiting.time - time)
            rider.awkwardness += _DOUBLING_BACK * _doubles_back(work.given, waiting.slot, row)
        eases = state.breaks_ties and waiting.parent >= 0 and max(waiting.tightness, -_TIGHT) < waiting.time - time
        if rider.vehicles > state.most_vehicles:
            return
        fare_class = layout.seats[seat_row].to_class if is_seated and not is_split else slot.board_class
        ways = 1 if is_seated and not is_split else work.fares.ways_to_pay
        shortest_limit = work.fares.limit_on_board[row] + 0 if work.fares.has_clocks else INFINITY
        any_move = is_first_try or state.breaks_ties != 0 or shortest_limit < INFINITY
        limit_started = _pay(work, fare_class, ways, any_move)
        if limit_started == _HOPELESS:
            continue
        shortest_limit = min(shortest_limit, limit_started)
        is_seed = waiting.parent < 0 and state.goal != EARLIEST
        # A later start gains nothing for a ticket that already lasts to the end.
        may_pay = shortest_limit < INFINITY and time + shortest_limit < state.end
        if (eases or may_pay) and run + 1 < slot.end_run and not (is_seated or is_seed):
            following = departure_at(layout, slot, run + 1)
            if following <= state.end:
                enqueue(work.scratch, position, following + to_go, state.least_cost, row)


@subroutine
def _pay(work: _Pass, fare_class: int, ways: int, any_move: bool) -> int:
    """Queue the draft, which has just boarded, once for each way to pay. Returns the least `limit_started` of those,
    or _HOPELESS if there is none.

    Without `any_move`, it takes only the moves that start a limit: an earlier run has served for the rest.
    """
    automaton, shortest_limit = work.fares.automaton, _HOPELESS
    work.scratch.spare[0] = work.scratch.labels[unsigned(work.scratch.state[0].labels)]
    rider = work.scratch.spare[0]
    for way in range(ways):
        source, wallet = (
            (rider.state, FREE)
            if work.fares.ways_to_pay == 1
            else paying(automaton, way, fare_class, rider.state, rider.wallet)
        )
        low, high = moves_of(automaton.boarding, fare_class, source)
        for move in range(low, high):
            if not any_move and work.fares.limit_started[move] == INFINITY:
                continue
            label = draft(work.scratch, rider)
            label.wallet = wallet
            if way != WITH_OPEN:
                label.wallet_clock0, label.wallet_clock1 = rider.clock0, rider.clock1
                label.clock0, label.clock1, label.clock2 = 0, 0, 0
            if way == FROM_WALLET:
                label.clock0, label.clock1 = rider.wallet_clock0, rider.wallet_clock1
            if wallet == FREE or _has_expired(work.fares, wallet, label.wallet_clock0, label.wallet_clock1, label.time):
                label.wallet, label.wallet_clock0, label.wallet_clock1 = FREE, 0, 0
            is_valid = make_move(work.fares, automaton.boarding.table[move], label, label.time)
            least_cost = label.cost + _cost_to_go(work, label)
            # A move that a limit still forbids may be allowed on a later run, if the limit is one to outwait.
            if may_improve(work.scratch, label, label.time + _to_go(work, label.bag), least_cost) and (
                is_valid or work.fares.limit_started[move] < 0
            ):
                shortest_limit = min(shortest_limit, work.fares.limit_started[move])
                if is_valid:
                    _admit(work, label, True)
    return shortest_limit


@subroutine
def _has_expired(fares: SearchFares, state: int, clock0: int, clock1: int, time: int) -> bool:
    return bool(fares.has_clocks and time - max(clock0, clock1) > fares.valid_for[state])


@subroutine
def _is_superseded(fares: SearchFares, scratch: PassScratch, position: int, time: int) -> bool:
    """Whether a better label has come to wait in the same bag by `time`. That one will try the later runs instead."""
    label = scratch.labels[position]
    other = scratch.bags[label.bag]
    while other >= 0 and not scratch.state[0].breaks_ties:
        rival = scratch.labels[other]
        if label.time < rival.time <= time and dominates(scratch.state[0], fares, rival, label):
            return True
        other = rival.next_in_bag
    return False


@subroutine
def _doubles_back(given: SearchInput, alighted: int, boarded: int) -> bool:
    """Whether the new ride's next stop is where the last ride was one stop before it ended."""
    before, after, changes = given.layout.slots[alighted - 1], given.layout.slots[boarded + 1], given.changes
    for change in changes.leaving[changes.first_from[max(0, before.alight)] : changes.first_from[before.alight + 1]]:
        if given.stop_of_bag[change.board] == after.stop and change.metres <= _SAME_PLACE:
            return True
    return bool(before.stop == after.stop)


@subroutine
def _ride(work: _Pass, position: int) -> None:
    """Ride on, and get off at each call, until the pattern ends or a label already on board dominates this one."""
    layout, automaton, rider = work.given.layout, work.fares.automaton, work.scratch.spare[0]
    work.scratch.spare[0] = work.scratch.labels[unsigned(position)]
    while True:
        rider.slot += 1
        slot, marks = layout.slots[unsigned(rider.slot)], work.query.marks[rider.slot] if len(work.query.marks) else 0
        rider.time = arrival_at(layout, slot, rider.run)
        if rider.cost + slot.cost >= INFINITY:
            return
        rider.cost += slot.cost
        rider.passed_via |= marks & IS_VIA != 0
        if automaton.states[unsigned(rider.state)].tracks:
            low, high = moves_of(automaton.passing, slot.alight_class, rider.state)
            if low == high:
                return
            rider.state = automaton.passing.table[low].target
        low, high = moves_of(automaton.alighting, slot.alight_class, rider.state)
        for move in range(low, high if slot.alight >= 0 and not marks & NO_DOOR else low):
            label = draft(work.scratch, rider)
            label.bag = work.given.ports + slot.alight
            label.came_by = layout.slots[unsigned(rider.slot - 1)].stop if work.scratch.state[0].breaks_ties else 0
            is_valid = make_move(work.fares, automaton.alighting.table[move], label, label.time)
            if is_valid and not _has_expired(work.fares, label.state, label.clock0, label.clock1, label.time):
                _admit(work, label, True)
        if slot.has_seats:
            _stay_on_board(work, rider)
        if slot.is_last:
            return
        label = draft(work.scratch, rider)
        label.bag, label.time = 2 * work.given.ports + rider.slot, departure_at(layout, slot, rider.run)
        if _admit(work, label, False) < 0:
            return


@subroutine
def _stay_on_board(work: _Pass, rider: Record) -> None:
    """Queue the rider for each trip that their run goes on as from here: as one ride for fares, and perhaps as two."""
    layout, automaton = work.given.layout, work.fares.automaton
    for row in range(layout.runs[rider.run].first_seat, layout.runs[rider.run + 1].first_seat):
        seat = layout.seats[row]
        for is_split in range(1 + seat.may_split if seat.from_slot == rider.slot else 0):
            fare_class = layout.slots[rider.slot].alight_class if is_split else seat.from_class
            low, high = moves_of(automaton.alighting, fare_class, rider.state)
            for move in range(low, high):
                label = draft(work.scratch, rider)
                label.bag, label.is_dropped = 2 * work.given.ports + seat.to_slot, 0
                is_valid = make_move(work.fares, automaton.alighting.table[move], label, label.time)
                if is_valid and (not is_split or automaton.states[label.state].joined == seat.joined):
                    least_arrival = min(INFINITY, label.time + _to_go(work, label.bag))
                    least_cost = max(label.cost, work.scratch.state[0].least_cost)
                    enqueue(work.scratch, keep(work.scratch), least_arrival, least_cost, seat_choice(row, is_split))


@subroutine
def _walk_on(work: _Pass, position: int) -> None:
    """From an alighting port: to the destination, and through every change."""
    state, alighted = work.scratch.state[0], work.scratch.labels[unsigned(position)]
    port, ticket = alighted.bag - work.given.ports, work.fares.automaton.states[alighted.state]
    is_near = work.query.end_walks[alighted.bag] >= 0 and ticket.final and alighted.passed_via >= state.needs_via
    for walk in work.query.destination[: len(work.query.destination) * is_near]:
        if walk.port != port:
            continue
        label = draft(work.scratch, alighted)
        label.time += walk.seconds
        label.metres += state.breaks_ties * walk.metres
        if may_improve(work.scratch, label, label.time, label.cost):
            add_result(work.scratch, label, position)
    label, changes = draft(work.scratch, alighted), work.given.changes
    for change in changes.leaving[changes.first_from[port] : changes.first_from[port + 1]]:
        if change.joined == ticket.joined and change.metres <= state.longest_walk:
            label.bag, label.time = change.board, alighted.time + change.seconds + state.spare_time
            if state.breaks_ties:
                label.metres = alighted.metres + change.metres
                label.awkwardness = alighted.awkwardness + 1 - change.is_recommended
            if _admit(work, label, True) >= 0:
                label = draft(work.scratch, alighted)
