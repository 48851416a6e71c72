"""A sweep's state, and its queue: buckets of labels that can arrive at about the same time, at best.

A bucket is emptied in no particular order. That can cost a little work, never a label.
"""

from typing import NamedTuple

import numpy as np

from ..fares.automaton.model import FREE
from ..kernel import Record, Records, inline, prefetch, record, unsigned
from .given import SearchInput, SearchQuery
from .heading import Heading
from .landmarks import home_of, least_time
from .reached import SweepTable, cell_at, state_of, wallet_of
from .relaxed import RelaxedFares

#: What a sweep wants: all that is within its limits, every option, or only the best.
EVERYTHING, OPTIONS, BEST = range(3)

#: One sweep: its question, in its heading's times, and how far it has got.
#: hours               The bits of the times at which a pattern must run.
#: start, last_start   When it sets out, and the last time at which it may have.
#: end, budget         What a journey must keep to.
#: most_vehicles       MOST_VEHICLES if they are not counted.
#: is_choosy           Some changes are too long, or are only for some states.
#: floor               No journey is cheaper.
#: shift, buckets      A label's bucket is its least time since `start`, or blind its cost, less so many bits.
#: bucket, queued      The bucket that is being emptied, and how many labels all have.
#: labels, results     How many rows of each array are in use.
#: unused              The first of a list of labels that have left the queue, or 0. Their rows are still in the cache.
#: work, most_work     How many have left it, and how many may before the sweep gives up.
#: is_full             An array was too small, so the sweep is void.
SWEEP = np.dtype(
    [
        ("hours", np.int64),
        *record(
            "wants is_blind start last_start end budget most_vehicles needs_via spare_time longest_walk "
            "is_choosy floor shift buckets bucket queued labels results unused work most_work is_full"
        ).descr,
    ]
)

#: A label in the queue, with its `cell` in the table, and the `next` of its bucket or 0.
QUEUED = np.dtype([("holding", np.int64), *record("bag cell time cost least_cost next").descr])

#: A part of the queue: its `first` and `last` label or 0, and the `budget` that the results leave for so late a label.
BUCKET = record("first last budget")

#: Where a sweep reached its goal.
ARRIVAL = record("time cost")


class SweepScratch(NamedTuple):
    """What any sweep writes, besides its table."""

    state: Records  # one SWEEP
    labels: Records  # QUEUED, from row 1
    buckets: Records
    results: Records  # ARRIVAL


class Sweep(NamedTuple):
    """All that one sweep reads and writes."""

    given: SearchInput
    heading: Heading
    fares: RelaxedFares
    query: SearchQuery
    guide: SweepTable
    table: SweepTable
    scratch: SweepScratch


@inline
def look_ahead(sweep: Sweep, label: Record) -> None:
    """Start to load what the next label will need. A sweep spends most of its time waiting for memory."""
    heading, ports = sweep.heading, sweep.given.ports
    prefetch(sweep.scratch.labels, label.next)
    prefetch(sweep.table.rows, label.cell)
    if label.bag >= 2 * ports:
        prefetch(heading.hops, label.bag - 2 * ports)
    elif 0 <= label.bag - heading.entry_bags < ports:
        first = heading.first_entrance[unsigned(label.bag - heading.entry_bags)]
        for ahead in range(0, 6, 2):
            prefetch(heading.entrances, first + ahead)
    else:
        first = heading.first_change[unsigned(label.bag - heading.exit_bags)]
        prefetch(heading.short_changes, first)
        prefetch(heading.short_changes, first + 8)


@inline
def was_overtaken(table: SweepTable, label: Record) -> bool:
    """Whether a better label has put this one out of the table while it was queued."""
    row = table.rows[unsigned(label.cell)]
    while not (row.time == label.time and row.cost == label.cost and row.holding == label.holding):
        if not row.next:
            return True
        row = table.rows[unsigned(row.next)]
    return False


@inline
def rule_out(sweep: Sweep, time: int, cost: int) -> None:
    """Target pruning: whatever is surely later than a result must be cheaper. Ties stay, for the next sweep to find."""
    state = sweep.scratch.state[0]
    if state.is_blind:
        state.budget = cost - 1
    elif state.wants != EVERYTHING:
        budget = cost - 1 if state.wants == OPTIONS and cost > state.floor else -1
        for later in range(max(0, ((time - state.start) >> state.shift) + 1), state.buckets):
            if sweep.scratch.buckets[later].budget <= budget:
                break
            sweep.scratch.buckets[later].budget = budget


@inline
def bucket_for(sweep: Sweep, stop: int, time: int, least_cost: int, holding: int) -> int:
    """The bucket of a label at a stop, or -1 if it cannot keep to the limits or beat the results."""
    state, key = sweep.scratch.state[0], least_cost
    if least_cost > state.budget:
        return -1
    if not state.is_blind:
        potentials, aims, sign = sweep.given.potentials, sweep.query.aims, sweep.heading.sign
        least_arrival = time + least_time(potentials, aims, sign, stop)
        if wallet_of(holding) != FREE:  # it must go back to where that ticket is of use
            home = home_of(sweep.fares.states[wallet_of(holding)].scheme, sign) + len(potentials)
            least_arrival = max(least_arrival, time + least_time(potentials, aims, sign, home))
        if least_arrival > state.end:
            return -1
        key = least_arrival - state.start
    bucket: int = min(max(key >> state.shift, state.bucket), state.buckets - 1)
    return bucket if least_cost <= sweep.scratch.buckets[unsigned(bucket)].budget else -1


@inline
def put_in_bucket(sweep: Sweep, number: int, bag: int, time: int, cost: int, holding: int, least_cost: int) -> None:
    """Queue a label in the bucket of this `number`."""
    state, labels, bucket = sweep.scratch.state[0], sweep.scratch.labels, sweep.scratch.buckets[unsigned(number)]
    if state.unused:
        position, state.unused = state.unused, labels[unsigned(state.unused)].next
    elif state.labels + 1 < len(labels):
        position = state.labels = state.labels + 1
    else:
        state.is_full = 1
        return
    label, state.queued = labels[unsigned(position)], state.queued + 1
    label.bag, label.time, label.cost, label.holding = bag, time, cost, holding
    label.least_cost, label.next = least_cost, 0
    label.cell = cell_at(sweep.table, sweep.fares.states, bag, state_of(holding))
    if not bucket.first:
        bucket.first = bucket.last = position
    elif bag >= 2 * sweep.given.ports:  # a ride goes first, and spares the entries further along its pattern
        label.next, bucket.first = bucket.first, position
    else:
        labels[unsigned(bucket.last)].next = bucket.last = position
