"""The labels of the exact search: what one holds, when one beats another, and how fare moves change it."""

from typing import NamedTuple

from ..arrays import Ints
from ..fares.automaton import (
    AT_LEAST,
    AT_MOST,
    CLOCKS,
    COST,
    NOW,
    RIGID,
    SET_TO,
    TARGET,
    TIMING,
    UNTIMED,
    Moves,
)
from ..kernel import Record, Records, inline, record
from .tickets import Tickets

#: A partial journey. On board, `connection` is where it boarded and `parent` the label that waited there, and `cost`
#: leaves out the run's hop costs. Otherwise `connection` is where it alighted and `parent` the label on board.
#: `time` is when it can go on, `next` links the labels of a bag, and `ripe` means that the scan has passed `time`.
LABEL = record("state cost departure effort via clock0 clock1 clock2 time parent connection next ripe")

#: `effort` breaks ties: this for each vehicle, and 1 for each metre walked.
VEHICLE = 1 << 20

#: A scan's goal, besides those of a query: keep every journey that no other beats.
FRONT = -1

#: One scan's question, and its running state.
#: start, end, longest, budget, most_effort: what a journey must keep to. A journey found may tighten them.
#: profile: a later departure is better, so labels carry theirs. vehicle, metre: what each adds to `effort`.
#: capped: vehicles are limited, so they count in dominance. via: a via stop must be passed.
#: labels, riders, results: how much of each array is in use. again: a change of no time was made at this instant.
SCAN = record("goal start end longest budget most_effort profile vehicle metre capped via labels riders results again")


class Space(NamedTuple):
    """The scratch arrays of one search."""

    scan: Records  # one SCAN
    labels: Records  # the first unused one is the *draft*, where a candidate is written and judged
    riders: Ints  # lists of labels on board, each written once and shared along a run until it changes
    aboard: Ints  # for connection c, its list is riders[aboard[2c]:aboard[2c + 1]]
    waiting: Ints  # the first label of the bag at each boarding port, or -1
    alighted: Ints  # the same at each alighting port
    newest: Ints  # for each boarding port: whoever waits there would have boarded a run that left at this time
    results: Ints  # the labels that reached the destination
    reached: Ints  # the earliest arrival at each alighting port, with the fare paid
    access: Ints  # the row of the origin's walk to each boarding port, or -1
    egress: Ints  # the same from each alighting port to the destination


@inline
def draft(space: Space, source: Record) -> Record:
    """A copy of `source` in the draft."""
    space.labels[space.scan[0].labels] = source
    return space.labels[space.scan[0].labels]


@inline
def keep(space: Space) -> int:
    """Make the draft a label, and return its position. Past the end the last is overwritten and the scan is void."""
    scan = space.scan[0]
    position: int = scan.labels
    scan.labels = min(position + 1, len(space.labels) - 1)
    return position


@inline
def beats(scan: Record, fares: Tickets, one: Record, other: Record) -> bool:
    """Whether `one` is as good as `other` in all but `time`. A lead in cost or departure lasts, so it settles ties."""
    cost = one.cost + 0
    if one.state != other.state:
        if not len(fares.handicap):
            return False
        cost += fares.handicap[one.state, other.state]
    if cost > other.cost or one.departure < other.departure or one.via < other.via:
        return False
    if one.clock0 != other.clock0 or one.clock1 != other.clock1 or one.clock2 != other.clock2:
        behind = one.clock0 < other.clock0 or one.clock1 < other.clock1 or one.clock2 < other.clock2
        if behind or fares.states[one.state, RIGID]:
            return False
    if one.effort <= other.effort:
        return True
    if scan.capped and one.effort // VEHICLE > other.effort // VEHICLE:
        return False
    return bool(cost < other.cost or one.departure > other.departure)


@inline
def offer(space: Space, fares: Tickets, bags: Ints, port: int, now: int) -> bool:
    """Put the draft in a port's bag unless a label there beats it, and drop those that it beats."""
    scan, labels = space.scan[0], space.labels
    new = labels[scan.labels]
    before, position = -1, bags[port]
    while position >= 0:
        old = labels[position]
        if old.time <= new.time and beats(scan, fares, old, new):
            return False
        if new.time <= old.time and beats(scan, fares, new, old):
            _unlink(labels, bags, port, before, position)
        else:
            before = position
        position = old.next
    if scan.labels == len(labels) - 1:
        return False
    ripen(space, fares, bags, port, now)
    new.next, new.ripe = bags[port], 0
    bags[port] = keep(space)
    return True


@inline
def ripen(space: Space, fares: Tickets, bags: Ints, port: int, now: int) -> None:
    """Once the scan has passed a label's time, that time no longer counts against it: drop what it then beats."""
    labels = space.labels
    position = bags[port]
    while position >= 0:
        label = labels[position]
        if not label.ripe and label.time <= now:
            label.ripe = 1
            before, rival = -1, bags[port]
            while rival >= 0:
                if rival != position and beats(space.scan[0], fares, label, labels[rival]):
                    _unlink(labels, bags, port, before, rival)
                else:
                    before = rival
                rival = labels[rival].next
        position = label.next


@inline
def _unlink(labels: Records, bags: Ints, port: int, before: int, position: int) -> None:
    if before < 0:
        bags[port] = labels[position].next
    else:
        labels[before].next = labels[position].next


@inline
def make_move(fares: Tickets, moves: Moves, row: int, label: Record, now: int) -> bool:
    """Apply a move to the label if its clocks allow it."""
    label.state = moves.table[row, TARGET]
    label.cost += moves.table[row, COST]
    timing = moves.table[row, TIMING]
    if timing == UNTIMED:
        label.clock0 = label.clock1 = label.clock2 = 0
        return True
    values = (label.clock0 + 0, label.clock1 + 0, label.clock2 + 0, now + 0, 0)  # by SET_TO
    for clock in range(CLOCKS):
        elapsed = values[NOW] - values[clock]
        if not fares.timings[timing, AT_LEAST + clock] <= elapsed <= fares.timings[timing, AT_MOST + clock]:
            return False
    label.clock0 = values[fares.timings[timing, SET_TO]]
    label.clock1 = values[fares.timings[timing, SET_TO + 1]]
    label.clock2 = values[fares.timings[timing, SET_TO + 2]]
    return True
