"""The labels of a pass: what one holds, when one dominates another, and the bags that they are kept in.

There is a *bag* for each way that a rider can be somewhere: waiting at a port, just alighted at a port, or on board
as a run leaves a slot. It is a linked list. Invariant: a label leaves its bag only if another there dominates it, or
once it has been expanded.
"""

from ..arrays import INFINITY
from ..fares.automaton.model import CLOCKS, FREE, NOW, UNTIMED
from ..graph.goals import LATEST
from ..graph.heap import pack, push
from ..kernel import Record, record, subroutine, unsigned
from .fares import SearchFares
from .scratch import PassScratch

#: A journey so far.
#: bag, time, cost       Where it is, when it can go on from there, and what it has paid.
#: state, clock0..2      The open ticket: its state in the fare automaton, and the times that its limits run from.
#: wallet, wallet_clock* The same for the ticket that is set aside, or FREE.
#: departure             When it left the origin. Until its first boarding, as late as could be.
#: vehicles, metres      Boarded and walked so far. Like the next two, they stay 0 unless the pass counts them.
#: awkwardness           Of its changes: a large step for doubling back, and one for a stop that is not recommended.
#: tightness             The seconds to spare at its tightest change, negated so that less is better.
#: came_by               Between rides, in a pass that breaks ties: the stop before the one where it alighted.
#: run, boarded, slot    Its last ride: the run, the slot where that began, and the slot that it has come to.
#: is_seated             That ride began by staying on board.
#: parent                The label that boarded that ride, or -1 at the origin.
#: tried_from            At a port: an earlier wave has tried every run from this time on, with a label as good.
#: is_dropped            Another label has dominated it, so it need not be expanded.
SEARCH_LABEL = record(
    "time cost state wallet next_in_bag departure vehicles metres awkwardness tightness "
    "clock0 clock1 clock2 wallet_clock0 wallet_clock1 bag came_by run boarded slot parent tried_from",
    flags="passed_via is_seated is_dropped",
)

#: Beside a label that is to board, the queue holds its *choice*: this for every slot of its port, or the one slot to
#: try, or below this a `seat_choice`.
EVERY_SLOT = -1

# With clocks, a bag would gain a label for every run of the day. It keeps only so many that are of the past.
_MOST_STALE = 4


@subroutine
def seat_choice(seat: int, is_split: int) -> int:
    """The choice of staying on board by a row of the seats, as one ride for fares or, if it `is_split`, as two."""
    return EVERY_SLOT - 1 - (2 * seat + is_split)


@subroutine
def chosen_seat(choice: int) -> tuple[int, int]:
    """The reverse of `seat_choice`."""
    return (EVERY_SLOT - 1 - choice) >> 1, (EVERY_SLOT - 1 - choice) & 1


@subroutine
def draft(scratch: PassScratch, source: Record) -> Record:
    """A copy of `source` in the draft."""
    scratch.labels[unsigned(scratch.state[0].labels)] = source
    return scratch.labels[unsigned(scratch.state[0].labels)]


@subroutine
def keep(scratch: PassScratch) -> int:
    """Make the draft a label, and return its position."""
    state = scratch.state[0]
    position: int = state.labels
    if position + 1 < len(scratch.labels):
        state.labels += 1
    else:
        state.is_full = 1
    return position


@subroutine
def enqueue(scratch: PassScratch, position: int, least_arrival: int, least_cost: int, choice: int) -> None:
    """Queue a label. `choice` is for one that is to board: see EVERY_SLOT."""
    state = scratch.state[0]
    if state.queued + 2 < len(scratch.queue):
        key = pack(least_cost, least_arrival) if state.goal == LATEST else pack(least_arrival, least_cost)
        state.queued = push(scratch.queue, state.queued, key, position, choice)
    else:
        state.is_full = 1


@subroutine
def is_as_tidy(one: Record, other: Record) -> bool:
    """The tie-break: fewer vehicles, less walking, less awkward changes, and more time at the tightest."""
    if one.vehicles != other.vehicles:
        return bool(one.vehicles < other.vehicles)
    if one.metres != other.metres:
        return bool(one.metres < other.metres)
    if one.awkwardness != other.awkwardness:
        return bool(one.awkwardness < other.awkwardness)
    return bool(one.tightness <= other.tightness)


@subroutine
def dominates(state: Record, fares: SearchFares, one: Record, other: Record) -> bool:
    """Whether `one` can go on in every way that `other` can, and end no worse. The caller compares bag and time.

    Departures need no test, as a label that is compared with an older one never left later than that.
    """
    cost = one.cost + 0  # adding widens it to 64 bits
    if cost > other.cost or one.passed_via < other.passed_via:
        return False
    if one.state != other.state:
        if not len(fares.state_gap):
            return False
        cost += fares.state_gap[one.state, other.state]
    if other.wallet != FREE:
        is_older = one.wallet_clock0 < other.wallet_clock0 or one.wallet_clock1 < other.wallet_clock1
        cost += fares.automaton.states[other.wallet].worth if one.wallet != other.wallet or is_older else 0
    if cost > other.cost:
        return False
    if fares.has_clocks and (one.clock0 != other.clock0 or one.clock1 != other.clock1 or one.clock2 != other.clock2):
        expires_sooner = one.clock0 < other.clock0 or one.clock1 < other.clock1 or one.clock2 < other.clock2
        if expires_sooner or fares.automaton.states[one.state].rigid:
            return False
    if state.caps_vehicles and one.vehicles > other.vehicles:
        return False
    # A lead in cost or departure lasts to the destination, so the tie-break will never be asked.
    if not state.breaks_ties or cost < other.cost or one.departure > other.departure:
        return True
    may_double_back = one.came_by != other.came_by and one.vehicles == other.vehicles and one.metres == other.metres
    return not may_double_back and is_as_tidy(one, other)


@subroutine
def offer(scratch: PassScratch, fares: SearchFares, to_go: int, is_pinned: bool) -> int:
    """Put the draft in its bag unless a label there dominates it, and drop those that it dominates.

    Returns its position, or -1. `to_go` is the least time from there to the destination. Where a label `is_pinned`
    to its run, sooner is not always better.
    """
    state, labels = scratch.state[0], scratch.labels
    new = labels[unsigned(state.labels)]
    before, position, stale, new.tried_from = -1, scratch.bags[unsigned(new.bag)], 0, INFINITY
    while position >= 0:
        old = labels[unsigned(position)]
        compares = not is_pinned or old.time == new.time
        if compares and old.time <= new.time and dominates(state, fares, old, new):
            return -1
        leaves = compares and new.time <= old.time and dominates(state, fares, new, old)
        old.is_dropped |= leaves
        if leaves and position < state.first_of_wave and dominates(state, fares, old, new):
            new.tried_from = min(new.tried_from, old.time)
        if (
            fares.has_clocks
            and old.state == new.state
            and old.wallet == new.wallet
            and old.clock0 | old.clock1 | old.wallet | is_pinned
        ):
            stale += position < state.first_of_wave or old.time + to_go < state.least_arrival
            leaves |= stale > _MOST_STALE and (position < state.first_of_wave or old.time + to_go < state.least_arrival)
        if not leaves:
            before = position
        elif before < 0:
            scratch.bags[new.bag] = old.next_in_bag
        else:
            labels[before].next_in_bag = old.next_in_bag
        position = old.next_in_bag
    if state.labels + 1 == len(labels):
        state.is_full = 1
        return -1
    new.next_in_bag, new.is_dropped, scratch.bags[new.bag] = scratch.bags[new.bag], 0, state.labels
    return keep(scratch)


@subroutine
def make_move(fares: SearchFares, move: Record, label: Record, now: int) -> bool:
    """Apply a move of the fare automaton to the label. False if a time limit forbids it."""
    label.state = move.target
    label.cost += move.cost
    if not fares.has_clocks:
        return True
    if move.timing == UNTIMED:
        label.clock0 = label.clock1 = label.clock2 = 0
        return True
    rules = fares.automaton.timings[move.timing]
    values = (label.clock0 + 0, label.clock1 + 0, label.clock2 + 0, now + 0, 0)  # what each `set_to` stands for
    for clock in range(CLOCKS):
        if not rules[clock].at_least <= values[NOW] - values[clock] <= rules[clock].at_most:
            return False
    label.clock0, label.clock1, label.clock2 = values[rules[0].set_to], values[rules[1].set_to], values[rules[2].set_to]
    return True
