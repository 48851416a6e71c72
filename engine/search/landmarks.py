"""Lower bounds on the time between two stops, by landmarks and the triangle inequality (ALT).

The least times from and to a few far-flung stops are worked out once, with no waiting. Each gives every stop a
*potential*, which no journey can raise faster than the clock runs. So the difference of two potentials is a bound.
"""

import numpy as np

from ..arrays import INFINITY, Ints
from ..graph.heap import ENTRY, pop, push
from ..kernel import Records, inline, kernel, unsigned
from ..network.changes import Changes
from ..network.layout import Lists, PatternTable
from ..network.network import Network

#: Two for each landmark. So many fill one line of the processor's cache.
POTENTIALS = 16
#: The bound where the landmarks show that there is no way at all. From any time, it leads past any end.
NO_WAY = INFINITY + (1 << 24)


def find_potentials(network: Network, layout: PatternTable, changes: Changes) -> Ints:
    """A row of potentials for each stop."""
    slots, walks, count = layout.slots, changes.leaving, len(network.port_stop)
    hops, stop = np.flatnonzero(slots["step"] > 0), slots["stop"]
    seats = np.repeat(np.arange(len(slots)), np.diff(layout.seats_into.first))
    source = np.concatenate((stop[hops - 1], stop[layout.seats_into.items], network.alights.stop[walks["alight"]]))
    target = np.concatenate((stop[hops], stop[seats], network.boards.stop[walks["board"]]))
    seconds = np.concatenate((slots["quickest"][hops], np.zeros(len(seats), np.int32), walks["seconds"]))
    graphs = []
    for start, end in ((source, target), (target, source)):
        first, arcs = Lists.by_key(start, count)
        graphs.append((first, end[arcs], seconds[arcs]))
    heap, potentials = np.empty(len(source) + 3, ENTRY), np.empty((POTENTIALS, count), np.int32)
    busiest = int(np.bincount(stop, minlength=count).argmax())
    for row, graph in enumerate(graphs):
        _least_times(*graph, busiest, potentials[row], heap)
    # Each landmark is the stop furthest from those before it, among those that are connected both ways.
    remoteness = np.where(potentials[:2].max(axis=0) < INFINITY, potentials[0], -1)
    for row in range(0, POTENTIALS, 2):
        for side, graph in enumerate(graphs):
            _least_times(*graph, int(remoteness.argmax()), potentials[row + side], heap)
        remoteness = np.minimum(remoteness, potentials[row]) if row else np.where(remoteness < 0, -1, potentials[row])
    potentials[1::2] *= -1
    return np.ascontiguousarray(potentials.T)


@kernel
def _least_times(first: Ints, targets: Ints, seconds: Ints, root: int, times: Ints, heap: Records) -> None:
    """Dijkstra's algorithm."""
    for stop in range(len(times)):
        times[stop] = INFINITY
    times[root], size = 0, push(heap, 0, 0, root, 0)
    while size:
        size, time, stop, _ = pop(heap, size)
        for arc in range(first[stop], first[stop + 1] if time == times[stop] else 0):
            if time + seconds[arc] < times[targets[arc]]:
                times[targets[arc]] = time + seconds[arc]
                size = push(heap, size, time + seconds[arc], targets[arc], 0)


@inline
def aim_at(potentials: Ints, stop_of_port: Ints, served: Lists, walks: Records, sign: int, goal: Ints) -> None:
    """Set `goal` for bounds to the destination (`sign` 1) or from the origin (-1), given the walks at that end."""
    for column in range(POTENTIALS):
        goal[column] = 2 * INFINITY
    for walk in walks:
        if served.first[walk.port] < served.first[walk.port + 1]:
            for column in range(POTENTIALS):
                goal[column] = min(goal[column], sign * potentials[stop_of_port[walk.port], column] + walk.seconds)


@inline
def least_time(potentials: Ints, stop: int, sign: int, goal: Ints) -> int:
    """No journey between a stop and the end that `goal` was aimed at takes less."""
    bound = 0
    for column in range(POTENTIALS):
        bound = max(bound, goal[column] - sign * potentials[unsigned(stop), column])
    return bound if bound < INFINITY // 2 else NO_WAY
