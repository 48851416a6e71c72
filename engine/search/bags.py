"""The labels of the connection scan: what one holds, when one dominates another, and how a fare move changes it.

A *bag* holds the labels of one port, as a linked list. Invariant: no label in a bag is dominated by another of that bag
that can go on as early.
"""

from typing import NamedTuple

from ..arrays import Ints
from ..fares.automaton.model import CLOCKS, NOW, UNTIMED
from ..kernel import Record, Records, inline, record
from .fares import ScanFares

#: A journey so far.
#: state, clock0..2  The open ticket: its state in the fare automaton, and the times that its limits run from.
#: cost              What has been paid. A label on board is shared by every call of its ride, so it holds that amount
#:                   less the run's `charged`, which is added back where the rider alights.
#: departure         When it left the origin. Outside a profile it is INFINITY in every label, and so decides nothing.
#: vehicles, metres  Boarded and walked so far. They stay 0 unless the scan counts them.
#: passed_via        1 once it has passed the via stop.
#: time              Off board: when it can go on from its port.
#: connection        Where it last boarded or alighted.
#: parent            The label that it was before that.
#: next_in_bag       Or -1.
#: is_due            1 once the scan has reached `time`.
SCAN_LABEL = record(
    "state clock0 clock1 clock2 cost departure vehicles metres passed_via time connection parent next_in_bag is_due"
)
#: The label of the rider who has not yet left.
AT_ORIGIN = 0

#: A journey that reached the destination, and its last `label`. `latest_departure` is the latest `departure` of this
#: result and of all that were found before it.
RESULT = record("departure arrival cost vehicles metres label latest_departure")

#: The labels on board one connection are `riders[first:end]`.
ABOARD = record("first end")

#: One scan's question, and how far it has got.
#: goal                          A query's, or FRONT.
#: start, end, longest, budget   What a journey must keep to. Under a query's goal, each result tightens one of them.
#: most_vehicles, needs_via      The same, but fixed.
#: is_profile                    A later departure is better, so labels carry theirs.
#: breaks_ties                   Of two labels that are otherwise equal, fewer vehicles win, and then fewer metres.
#: caps_vehicles                 The rider limits their changes, so fewer vehicles are a criterion of dominance.
#: labels, riders, results       How many rows of each array are in use.
#: repeat_instant                A label became ready at the very time that is being scanned.
SCAN = record(
    "goal start end longest budget most_vehicles needs_via is_profile breaks_ties caps_vehicles "
    "labels riders results repeat_instant"
)


class ScanScratch(NamedTuple):
    """All that one scan writes."""

    scan: Records  # one SCAN
    labels: Records  # the first unused row is the *draft*, where a candidate is written and judged
    results: Records
    riders: Ints  # lists of labels on board. Consecutive connections of a run share one until it changes
    aboard: Records  # by connection
    waiting: Ints  # by boarding port: the first label of its bag, or -1
    alighted: Ints  # the same by alighting port
    last_ready: Ints  # by boarding port: no label there has a later `time`. See `_ride` in scan.py
    reached: Ints  # by alighting port: the earliest arrival with the fare paid
    access: Ints  # by boarding port: the row of the walk to it from the origin, or -1
    egress: Ints  # by alighting port: the row of the walk from it to the destination, or -1


@inline
def draft(scratch: ScanScratch, source: Record) -> Record:
    """A copy of `source` in the draft."""
    scratch.labels[scratch.scan[0].labels] = source
    return scratch.labels[scratch.scan[0].labels]


@inline
def is_full(scratch: ScanScratch) -> bool:
    """Whether only the draft's row is left. Such a scan is void, and is run again with more room."""
    return bool(scratch.scan[0].labels == len(scratch.labels) - 1)


@inline
def keep(scratch: ScanScratch) -> int:
    """Make the draft a label, and return its position."""
    position: int = scratch.scan[0].labels
    scratch.scan[0].labels += not is_full(scratch)
    return position


@inline
def is_as_tidy(one: Record, other: Record) -> bool:
    """The tie-break: fewer vehicles, and then no more metres."""
    return bool(one.vehicles < other.vehicles or (one.vehicles == other.vehicles and one.metres <= other.metres))


@inline
def dominates(scan: Record, fares: ScanFares, one: Record, other: Record) -> bool:
    """Whether `one` can go on in every way that `other` can, and end no worse. The caller compares place and time."""
    cost = one.cost + 0  # adding widens it to 64 bits
    if one.state != other.state:
        if not len(fares.state_gap):
            return False
        cost += fares.state_gap[one.state, other.state]
    if cost > other.cost or one.departure < other.departure or one.passed_via < other.passed_via:
        return False
    if one.clock0 != other.clock0 or one.clock1 != other.clock1 or one.clock2 != other.clock2:
        expires_sooner = one.clock0 < other.clock0 or one.clock1 < other.clock1 or one.clock2 < other.clock2
        if expires_sooner or fares.states[one.state].rigid:
            return False
    if is_as_tidy(one, other):
        return True
    if scan.caps_vehicles and one.vehicles > other.vehicles:
        return False
    # A lead in cost or departure lasts to the destination, so the tie-break will never be asked.
    return bool(cost < other.cost or one.departure > other.departure)


@inline
def offer(scratch: ScanScratch, fares: ScanFares, bags: Ints, port: int, now: int) -> bool:
    """Put the draft in a port's bag unless a label there dominates it, and drop those that it dominates."""
    scan, labels = scratch.scan[0], scratch.labels
    new = labels[scan.labels]
    before, position = -1, bags[port]
    while position >= 0:
        old = labels[position]
        if old.time <= new.time and dominates(scan, fares, old, new):
            return False
        if new.time <= old.time and dominates(scan, fares, new, old):
            _unlink(labels, bags, port, before, position)
        else:
            before = position
        position = old.next_in_bag
    if is_full(scratch):
        return False
    settle_due(scratch, fares, bags, port, now)
    new.next_in_bag, new.is_due = bags[port], 0
    bags[port] = keep(scratch)
    return True


@inline
def settle_due(scratch: ScanScratch, fares: ScanFares, bags: Ints, port: int, now: int) -> None:
    """Let each label that has become due drop all that it dominates, even those that were ready before it.

    Nothing that leaves before `now` is still to be scanned, so having been ready sooner is no longer worth anything.
    """
    labels, position = scratch.labels, bags[port]
    while position >= 0:
        label = labels[position]
        if not label.is_due and label.time <= now:
            label.is_due = 1
            before, rival = -1, bags[port]
            while rival >= 0:
                if rival != position and dominates(scratch.scan[0], fares, label, labels[rival]):
                    _unlink(labels, bags, port, before, rival)
                else:
                    before = rival
                rival = labels[rival].next_in_bag
        position = label.next_in_bag


@inline
def _unlink(labels: Records, bags: Ints, port: int, before: int, position: int) -> None:
    if before < 0:
        bags[port] = labels[position].next_in_bag
    else:
        labels[before].next_in_bag = labels[position].next_in_bag


@inline
def make_move(fares: ScanFares, move: Record, label: Record, now: int) -> bool:
    """Apply a move of the fare automaton to the label. False if a time limit forbids it."""
    label.state = move.target
    label.cost += move.cost
    if move.timing == UNTIMED:
        label.clock0 = label.clock1 = label.clock2 = 0
        return True
    rules = fares.timings[move.timing]
    values = (label.clock0 + 0, label.clock1 + 0, label.clock2 + 0, now + 0, 0)  # what each `set_to` stands for
    for clock in range(CLOCKS):
        if not rules[clock].at_least <= values[NOW] - values[clock] <= rules[clock].at_most:
            return False
    label.clock0, label.clock1, label.clock2 = values[rules[0].set_to], values[rules[1].set_to], values[rules[2].set_to]
    return True
