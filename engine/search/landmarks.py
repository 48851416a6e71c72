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
from ..network.network import Network

#: Two for each landmark. So many fill one line of the processor's cache.
POTENTIALS = 16
#: The bound where the landmarks show that there is no way at all. From any time, it leads past any end.
NO_WAY = INFINITY + (1 << 24)


class Aims(NamedTuple):
    """The bounds of one request. Row 0 of each array is for the way to the destination, row 1 from the origin."""

    goals: Ints  # the end's potentials
    known: Ints  # by stop: its bound, or -1 until that is needed


def link_stops(network: Network, layout: PatternTable, changes: Changes) -> tuple[WeightedGraph, WeightedGraph]:
    """The least time of each hop and change between stops, with no waiting: as they are, and turned round."""
    slots, walks = layout.slots, changes.leaving
    hops, stop = np.flatnonzero(slots["step"] > 0), slots["stop"]
    left, entered = layout.seats["from_slot"], layout.seats["to_slot"]
    source = np.concatenate((stop[hops - 1], stop[left], network.alights.stop[walks["alight"]]))
    target = np.concatenate((stop[hops], stop[entered], network.boards.stop[walks["board"]]))
    seconds = np.concatenate((slots["quickest"][hops], np.zeros(len(left), np.int32), walks["seconds"]))
    count = len(network.port_stop)
    return WeightedGraph.between(count, source, target, seconds), WeightedGraph.between(count, target, source, seconds)


def find_potentials(graphs: tuple[WeightedGraph, WeightedGraph], stop: Ints, scheme_of_slot: Ints, feeds: int) -> Ints:
    """A row of potentials for each stop, and then two for each feed: see `home_of`. `stop` is by slot."""
    count, here = len(graphs[0].first) - 1, np.zeros(1, np.int32)
    potentials = np.empty((POTENTIALS, count), np.int32)
    busiest = np.bincount(stop, minlength=count).argmax(0, keepdims=True)
    for row, graph in enumerate(graphs):
        graph.spread(busiest, here, potentials[row])
    # Each landmark is the stop furthest from those before it, among those that are connected both ways.
    remoteness = np.where(potentials[:2].max(axis=0) < INFINITY, potentials[0], -1)
    for row in range(0, POTENTIALS, 2):
        for side, graph in enumerate(graphs):
            graph.spread(remoteness.argmax(0, keepdims=True), here, potentials[row + side])
        remoteness = np.minimum(remoteness, potentials[row]) if row else np.where(remoteness < 0, -1, potentials[row])
    potentials[1::2] *= -1
    homes = np.zeros((2 * feeds, POTENTIALS), np.int32)
    for scheme in np.unique(scheme_of_slot).tolist():
        own = potentials[:, np.unique(stop[scheme_of_slot == scheme])]
        homes[[-2 * scheme - 1, -2 * scheme - 2]] = own.max(axis=1), own.min(axis=1)
    return np.ascontiguousarray(np.concatenate((potentials.T, homes)))


@inline
def home_of(scheme: int, sign: int) -> int:
    """A row of potentials, counted from the end, whose bound holds for every stop of a scheme."""
    return -2 * scheme - 1 - (sign < 0)


@inline
def aim_at(aims: Aims, potentials: Ints, sign: int, stop: int, seconds: int) -> None:
    """Add a stop to the destination (`sign` 1) or to the origin (-1), with the seconds to walk."""
    goals = aims.goals[int(sign < 0)]
    for column in range(POTENTIALS):
        goals[column] = min(goals[column], sign * potentials[stop, column] + seconds)


def aim_exactly(aims: Aims, turned: WeightedGraph, stops: Ints, seconds: Ints) -> None:
    """Replace the bounds to the destination by the least times that there are."""
    times = aims.known[0, : len(turned.first) - 1]
    turned.spread(stops, seconds, times)
    times[times == INFINITY] = NO_WAY


@inline
def least_time(potentials: Ints, aims: Aims, sign: int, stop: int) -> int:
    """No journey from a stop to the destination (`sign` 1), or to it from the origin (-1), takes less."""
    side, at = unsigned(sign < 0), unsigned(stop)
    if aims.known[side, at] < 0:
        bound = 0
        for column in range(POTENTIALS):
            bound = max(bound, aims.goals[side, column] - sign * potentials[at, column])
        aims.known[side, at] = bound if bound < INFINITY // 2 else NO_WAY
    time: int = aims.known[side, at]
    return time
