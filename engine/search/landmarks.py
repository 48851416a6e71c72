"""Lower bounds on the time between two stops, by landmarks and the triangle inequality (ALT).

The least times from and to a few far-flung stops are worked out once, with no waiting. Each gives every stop a
*potential*, which no journey can raise faster than the clock runs. So the difference of two potentials is a bound.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Ints
from ..graph.least import WeightedGraph
from ..kernel import inline, unsigned
from ..network.changes import Changes
from ..network.layout import PatternTable

#: The direction of a search: from the origin to the destination, or the other way. It is also the sign of its times.
FORWARD, BACKWARD = 1, -1

#: The potentials of a stop, two for each landmark. So many fill one line of the processor's cache.
POTENTIALS = 16
#: The bound where the landmarks show that there is no way at all. Added to any time, it is past any deadline.
NO_WAY = INFINITY + (1 << 24)


class TimeBounds(NamedTuple):
    """For one request. Row 0 of each array is for the way to the destination, and row 1 for the way from the origin."""

    ends: Ints  # the potentials of that end
    #: The bound for each stop, or -1 until a search needs it. Rows 2 and 3 are for the same ways through the via stop.
    by_stop: Ints


def stop_graphs(
    layout: PatternTable, changes: Changes, board_stops: Ints, alight_stops: Ints, stops: int
) -> tuple[WeightedGraph, WeightedGraph]:
    """The graph of stops, and its reverse. Each hop and change is an arc that takes its least time, with no waiting."""
    slots, walks = layout.slots, changes.leaving
    hops, stop = np.flatnonzero(slots["step"] > 0), slots["stop"]
    left, entered = layout.seats["from_slot"], layout.seats["to_slot"]
    source = np.concatenate((stop[hops - 1], stop[left], alight_stops[walks["alight"]]))
    target = np.concatenate((stop[hops], stop[entered], board_stops[walks["board"]]))
    seconds = np.concatenate((slots["quickest"][hops], np.zeros(len(left), np.int32), walks["seconds"]))
    return WeightedGraph.between(stops, source, target, seconds), WeightedGraph.between(stops, target, source, seconds)


def find_potentials(graphs: tuple[WeightedGraph, WeightedGraph], stop_of_slot: Ints) -> Ints:
    """Choose the landmarks, and give a row of potentials for each stop."""
    count, here = len(graphs[0].first) - 1, np.zeros(1, np.int32)
    potentials = np.empty((POTENTIALS, count), np.int32)
    busiest = np.bincount(stop_of_slot, minlength=count).argmax(0, keepdims=True)
    for row, graph in enumerate(graphs):
        graph.spread(busiest, here, potentials[row])
    # Each landmark is the stop furthest from the landmarks before it, among stops that are connected both ways.
    remoteness = np.where(potentials[:2].max(axis=0) < INFINITY, potentials[0], -1)
    for row in range(0, POTENTIALS, 2):
        for side, graph in enumerate(graphs):
            graph.spread(remoteness.argmax(0, keepdims=True), here, potentials[row + side])
        remoteness = np.minimum(remoteness, potentials[row]) if row else np.where(remoteness < 0, -1, potentials[row])
    potentials[1::2] *= -1
    return np.ascontiguousarray(potentials.T)


@inline
def add_end_stop(bounds: TimeBounds, potentials: Ints, direction: int, stop: int, seconds: int) -> None:
    """Count a stop as part of the end that a search in this direction makes for, so many seconds' walk from it."""
    end = bounds.ends[int(direction == BACKWARD)]
    for column in range(POTENTIALS):
        end[column] = min(end[column], direction * potentials[stop, column] + seconds)


def set_exact_bounds(times: Ints, graph: WeightedGraph, stops: Ints, seconds: Ints) -> None:
    """Fill a row of `by_stop` by Dijkstra's algorithm from the `stops` of an end, and not by the landmarks."""
    is_reached = seconds < INFINITY
    graph.spread(stops[is_reached], seconds[is_reached], times)
    times[times == INFINITY] = NO_WAY


@inline
def least_time(potentials: Ints, bounds: TimeBounds, direction: int, stop: int, needs_via: bool) -> int:
    """A lower bound on the time from a stop to the destination or, backward, from the origin to the stop."""
    side, at = unsigned((direction == BACKWARD) + 2 * needs_via), unsigned(stop)
    if bounds.by_stop[side, at] < 0:
        bound = 0
        for column in range(POTENTIALS):
            bound = max(bound, bounds.ends[side, column] - direction * potentials[at, column])
        bounds.by_stop[side, at] = bound if bound < INFINITY // 2 else NO_WAY
    time: int = bounds.by_stop[side, at]
    return time
