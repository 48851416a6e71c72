"""The task of one relaxed search, and its queue: buckets of labels whose lower bounds on arrival are about equal.

A bucket is emptied in no particular order. So a label may be expanded although a better one follows. That wastes a
little work, and loses no journey.
"""

from typing import NamedTuple

import numpy as np

from ...kernel import Record, Records, inline, prefetch, record, unsigned
from ..inputs import SearchGraph, SearchQuery
from ..landmarks import least_time
from ..least_fares import LeastFares
from .fares import RelaxedFares
from .table import NEEDS_VIA, LabelTable, cell_position, state_of
from .timetable import DirectedTimetable

BUCKETS = 4096

#: What a search is to find: all journeys within its limits, those of the front, only the best, or only the cheapest.
ALL, FRONT, BEST, CHEAPEST = range(4)

#: What one search is asked, and how far it has got. Backward, its times are negated.
#: time_bins           A pattern is ridden only if it runs in one of these bins: see `TimeBins`.
#: ignores_time        This is a cost-only search. In a time-only one, `pays_for_hops` is 0 and tickets are free.
#: start, last_start   When the search sets out, and the last time at which a journey may.
#: first_end           Backward, the first time at which a journey may end: its last departure, negated.
#: end, budget         What a journey must keep to.
#: most_vehicles       MOST_VEHICLES if they are not counted.
#: filters_changes     Some changes are too long for the rider, or are not allowed with some tickets.
#: min_cost            No journey is cheaper, so a front that has reached this is complete.
#: shift, buckets      A label's bucket is the bound on its time since `start`, or on its cost, shifted by so many bits.
#: bucket, queued      The bucket that is being emptied, and how many labels are in all buckets.
#: labels, results     How many rows of each array are in use.
#: unused              The first of a list of rows whose labels have left the queue, or 0. They are used again first.
#: expanded            How many labels have left the queue. At `most_expanded` the search gives up.
#: is_full             An array was too small, so the results are void.
RELAXED_TASK = np.dtype(
    [
        ("time_bins", np.int64),
        *record(
            "wants ignores_time pays_for_hops start last_start first_end end budget most_vehicles needs_via "
            "spare_time longest_walk filters_changes min_cost shift buckets bucket queued labels results unused "
            "expanded most_expanded is_full"
        ).descr,
    ]
)

#: A label in the queue, with its `cell` in the table, the bound on its whole cost, and the `next` in its bucket or 0.
QUEUED = np.dtype([("resources", np.int64), *record("bag cell time cost least_cost next").descr])

#: A list of labels from `first` to `last`, or 0. A label that arrives this late must cost at most `budget` to matter.
BUCKET = record("first last budget")

#: A journey that the search has finished.
ARRIVAL = record("time cost")


class RelaxedScratch(NamedTuple):
    """What a relaxed search writes, besides its table."""

    task: Records  # one RELAXED_TASK
    labels: Records  # QUEUED, from row 1
    buckets: Records
    results: Records  # ARRIVAL


class RelaxedSearch(NamedTuple):
    """All that one relaxed search reads and writes."""

    graph: SearchGraph
    timetable: DirectedTimetable
    fares: RelaxedFares
    query: SearchQuery
    earlier: LabelTable  # of a search in the other direction, which gives lower bounds on cost; or NO_TABLE
    in_time: LabelTable  # of a time-only one, if `earlier` knows no times; or NO_TABLE
    least_fares: LeastFares  # in place of `earlier`, for a forward search
    table: LabelTable
    scratch: RelaxedScratch


@inline
def prefetch_for(search: RelaxedSearch, label: Record) -> None:
    """Start to load what a label will need when it is expanded. A search mostly waits for memory."""
    timetable, ports = search.timetable, search.graph.ports
    prefetch(search.scratch.labels, label.next)
    prefetch(search.table.rows, label.cell)
    if label.bag >= 2 * ports:
        prefetch(timetable.hops, label.bag - 2 * ports)
    elif 0 <= label.bag - timetable.entry_bags < ports:
        first = timetable.first_entry[unsigned(label.bag - timetable.entry_bags)]
        for ahead in range(0, 6, 2):
            prefetch(timetable.entries, first + ahead)
    else:
        first = timetable.first_change[unsigned(label.bag - timetable.exit_bags)]
        prefetch(timetable.short_changes, first)
        prefetch(timetable.short_changes, first + 8)


@inline
def prune_by_result(search: RelaxedSearch, time: int, cost: int) -> None:
    """Target pruning: from now on, a label that must arrive after this result has to be cheaper than it.

    Labels that may tie with the result stay, because the next search takes its bounds from them.
    """
    task = search.scratch.task[0]
    if task.ignores_time:
        task.budget = cost - 1
    elif task.wants == CHEAPEST:
        task.budget = cost
    elif task.wants != ALL:
        budget = cost - 1 if task.wants == FRONT and cost > task.min_cost else -1
        for later in range(max(0, ((time - task.start) >> task.shift) + 1), task.buckets):
            if search.scratch.buckets[later].budget <= budget:
                break
            search.scratch.buckets[later].budget = budget


@inline
def bucket_for(search: RelaxedSearch, stop: int, time: int, least_cost: int, resources: int) -> int:
    """The bucket of a label at a stop, or -1 if the label cannot keep to the limits or beat the results."""
    task, key = search.scratch.task[0], least_cost
    if least_cost > task.budget:
        return -1
    if not task.ignores_time:
        bounds, needs_via = search.query.time_bounds, resources & NEEDS_VIA != 0
        to_go = least_time(search.graph.potentials, bounds, search.timetable.direction, stop, needs_via)
        if time + to_go > task.end:
            return -1
        key = key if task.wants == CHEAPEST else time + to_go - task.start
    bucket: int = min(max(key >> task.shift, task.bucket), task.buckets - 1)
    return bucket if least_cost <= search.scratch.buckets[unsigned(bucket)].budget else -1


@inline
def put_in_bucket(
    search: RelaxedSearch, number: int, bag: int, time: int, cost: int, resources: int, least_cost: int
) -> None:
    """Queue a label in the bucket of this `number`."""
    task, labels, bucket = search.scratch.task[0], search.scratch.labels, search.scratch.buckets[unsigned(number)]
    if task.unused:
        position, task.unused = task.unused, labels[unsigned(task.unused)].next
    elif task.labels + 1 < len(labels):
        position = task.labels = task.labels + 1
    else:
        task.is_full = 1
        return
    label, task.queued = labels[unsigned(position)], task.queued + 1
    label.bag, label.time, label.cost, label.resources = bag, time, cost, resources
    label.least_cost, label.next = least_cost, 0
    label.cell = cell_position(search.table, search.fares.states, bag, state_of(resources))
    if not bucket.first:
        bucket.first = bucket.last = position
    elif bag >= 2 * search.graph.ports:
        # A label on board goes first: by riding on, it dominates those who would enter its pattern further along.
        label.next, bucket.first = bucket.first, position
    else:
        labels[unsigned(bucket.last)].next = bucket.last = position
