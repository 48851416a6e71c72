"""The labels of an exact search: what one holds, when one dominates another, and the bags that they are kept in.

Each bag of the `SearchGraph` is a linked list. A new label is first written into the first unused row of the labels, as
the *candidate*, and is judged there. Keeping it then only takes counting that row as used.

Invariant: a label leaves its bag only if another there dominates it, or once it has been expanded.
"""

from typing import NamedTuple

from ...arrays import INFINITY, Ints
from ...fares.automaton.model import FREE
from ...graph.heap import pack, push
from ...kernel import Record, Records, record, subroutine, unsigned
from .fares import ExactFares

#: A journey so far.
#: bag, time, cost       Where the rider is, when they can go on from there, and what they have paid.
#: state, clock0..2      The open ticket: its state in the fare automaton, and the times that its limits run from.
#: wallet, wallet_clock* The same for the ticket that is set aside, or FREE.
#: departure             When the journey left the origin.
#: vehicles              How many it has boarded, if the search breaks ties or the rider limits them.
#: metres                How far it has walked. This and the next three stay 0 unless the search breaks ties.
#: awkwardness           A penalty for its changes: large for doubling back, and 1 for a stop that is not recommended.
#: tightness             The seconds to spare at its tightest change, negated so that less is better.
#: came_by               Between rides: the stop before the one where it alighted, which tells if it doubles back.
#: run, boarded, slot    Its last ride: the run, the slot where the ride began, and the slot that it has come to.
#: needs_via             It has yet to pass the via stop.
#: is_seated             That ride began by staying on board.
#: parent                The label that boarded that ride, or -1 at the origin.
#: is_dropped            Another label dominates this one, so it need not be expanded.
EXACT_LABEL = record(
    "time cost state wallet next_in_bag departure vehicles metres awkwardness tightness "
    "clock0 clock1 clock2 wallet_clock0 wallet_clock1 bag came_by run boarded slot parent",
    flags="needs_via is_seated is_dropped",
)

#: What one search is asked, and how far it has got. The fields up to `longest_walk` are those of its `Request`.
#: breaks_ties                Of two labels that are equal in time and cost, the tie-break decides which dominates.
#: best                       The label of the best journey so far, or -1. Its arrival has become the `end`.
#: labels, queued             How many rows of the labels and of the queue are in use.
#: least_arrival, least_cost  The lower bounds of the label that is being expanded.
#: is_full                    An array was too small, so the result is void.
EXACT_TASK = record(
    "start last_departure end budget min_cost most_vehicles needs_via spare_time longest_walk "
    "breaks_ties best labels queued least_arrival least_cost is_full"
)

# With clocks, a later label holds a fresher ticket, so a bag would gain one for every run of the day. A label that has
# been expanded only serves to dominate newcomers, and a bag keeps no more than so many of those for the same tickets.
_MOST_EXPANDED = 4


class ExactScratch(NamedTuple):
    """All that one exact search writes."""

    task: Records  # one EXACT_TASK
    labels: Records  # EXACT_LABEL
    rider: Records  # one EXACT_LABEL, for a rider on board from whom several candidates are made
    blank: Records  # one EXACT_LABEL of zeros
    queue: Records  # a heap of labels, by the lower bound on their arrival and then on their cost
    bags: Ints  # by bag: its first label, or -1


@subroutine
def candidate(scratch: ExactScratch, source: Record) -> Record:
    """Make the candidate a copy of `source`, and return it."""
    scratch.labels[unsigned(scratch.task[0].labels)] = source
    return scratch.labels[unsigned(scratch.task[0].labels)]


@subroutine
def keep(scratch: ExactScratch) -> int:
    """Make the candidate a label, in no bag, and return its position."""
    task = scratch.task[0]
    position: int = task.labels
    if position + 1 < len(scratch.labels):
        task.labels += 1
    else:
        task.is_full = 1
    return position


@subroutine
def enqueue(scratch: ExactScratch, position: int, least_arrival: int, least_cost: int, choice: int) -> None:
    """Queue a label under its lower bounds. `choice` says what it is to board: see EVERY_SLOT in the kernel."""
    task = scratch.task[0]
    if task.queued + 2 < len(scratch.queue):
        task.queued = push(scratch.queue, task.queued, pack(min(INFINITY, least_arrival), least_cost), position, choice)
    else:
        task.is_full = 1


@subroutine
def may_improve(scratch: ExactScratch, label: Record, least_arrival: int, least_cost: int) -> bool:
    """Target pruning: whether a label with these lower bounds can keep to the limits, and beat the best journey so far.

    Going on never lowers a label's arrival or cost, and never helps it in the tie-break. So what is beaten stays so.
    """
    task = scratch.task[0]
    if least_cost > task.budget or least_arrival > task.end:
        return False
    if task.best < 0 or least_arrival < task.end:
        return True
    best = scratch.labels[task.best]
    return bool(least_cost < best.cost or (least_cost == best.cost and not _holds_tie(best, label)))


@subroutine
def _holds_tie(one: Record, other: Record) -> bool:
    """Whether `one` is no worse by the tie-break: vehicles, walking, awkward changes, and time at the tightest."""
    if one.vehicles != other.vehicles:
        return bool(one.vehicles < other.vehicles)
    if one.metres != other.metres:
        return bool(one.metres < other.metres)
    if one.awkwardness != other.awkwardness:
        return bool(one.awkwardness < other.awkwardness)
    return bool(one.tightness <= other.tightness)


@subroutine
def dominates(task: Record, fares: ExactFares, one: Record, other: Record) -> bool:
    """Whether `one` can go on in every way that `other` can, and end no worse. The caller compares bag and time."""
    cost = one.cost + 0  # adding widens it to 64 bits
    if cost > other.cost or one.needs_via > other.needs_via:
        return False
    # Charge `one` the most that lacking the tickets of `other` can come to cost it.
    if one.state != other.state:
        if not len(fares.state_surcharge):
            return False
        cost += fares.state_surcharge[one.state, other.state]
    if other.wallet != FREE:
        is_older = one.wallet_clock0 < other.wallet_clock0 or one.wallet_clock1 < other.wallet_clock1
        cost += fares.automaton.states[other.wallet].worth if one.wallet != other.wallet or is_older else 0
    if cost > other.cost:
        return False
    if fares.has_clocks and (one.clock0 != other.clock0 or one.clock1 != other.clock1 or one.clock2 != other.clock2):
        expires_sooner = one.clock0 < other.clock0 or one.clock1 < other.clock1 or one.clock2 < other.clock2
        if expires_sooner or fares.automaton.states[one.state].rigid:
            return False
    if task.most_vehicles < INFINITY and one.vehicles > other.vehicles:
        return False
    if not task.breaks_ties or cost < other.cost:  # a lead in cost lasts to the destination, so no tie can come of it
        return True
    # If they came by different stops, the next change may double back for `one` alone, and so decide a close tie.
    may_double_back = one.came_by != other.came_by and one.vehicles == other.vehicles and one.metres == other.metres
    return not may_double_back and _holds_tie(one, other)


@subroutine
def add_to_bag(scratch: ExactScratch, fares: ExactFares, to_go: int, compares_within_run: bool) -> int:
    """Keep the candidate unless a label in its bag dominates it, and drop the labels that it dominates.

    Returns its position, or -1. `to_go` is the lower bound on the time from the bag to the destination. Where a clock
    may yet start on board, a later run can be cheaper, so the caller sets `compares_within_run`.
    """
    task, labels = scratch.task[0], scratch.labels
    new = labels[unsigned(task.labels)]
    before, position, expanded = -1, scratch.bags[unsigned(new.bag)], 0
    while position >= 0:
        old = labels[unsigned(position)]
        compares = not compares_within_run or old.time == new.time
        if compares and old.time <= new.time and dominates(task, fares, old, new):
            return -1
        leaves = compares and new.time <= old.time and dominates(task, fares, new, old)
        old.is_dropped |= leaves
        is_timed = fares.has_clocks and (old.clock0 | old.clock1 | old.wallet | compares_within_run) != 0
        if is_timed and old.state == new.state and old.wallet == new.wallet and old.time + to_go < task.least_arrival:
            expanded += 1
            leaves |= expanded > _MOST_EXPANDED
        if not leaves:
            before = position
        elif before < 0:
            scratch.bags[new.bag] = old.next_in_bag
        else:
            labels[before].next_in_bag = old.next_in_bag
        position = old.next_in_bag
    if task.labels + 1 == len(labels):
        task.is_full = 1
        return -1
    new.next_in_bag, new.is_dropped, scratch.bags[new.bag] = scratch.bags[new.bag], 0, task.labels
    return keep(scratch)
