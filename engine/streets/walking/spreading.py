"""How far walks spread from many sources, each with its own start and its own longest walk.

Time is counted in millimetres walked. The first walk to reach a vertex is not the only one that matters, since a later
one may have further to go. So a vertex is left again by each walk that has more *left* than all before it.
No walk enters a restricted area.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Longs, ranges
from ...graph.heap import ENTRY, pop, push
from ...kernel import Records, inline, kernel
from ..vicinity import distinct
from .graph import ENDS_ONLY, MILLIMETRES, StreetGraph, degrees_at
from .searching import leads_of

#: The positions from `low` to `high` on one edge, where the time at position p is `base + direction * p`.
_STROKE = np.dtype([(name, np.int64) for name in ("low", "high", "base", "direction")])


class Spread(NamedTuple):
    """Straight segments of street that do not overlap. Each is reached along its whole length."""

    lat: Floats  # rows of two ends
    lon: Floats
    seconds: Floats  # the soonest that each end is reached
    straight: Flags  # by source: it joins no street, so its walks are straight lines, and are not among the segments

    @classmethod
    def nowhere(cls, sources: int) -> "Spread":
        """With no streets."""
        return cls(np.zeros((0, 2)), np.zeros((0, 2)), np.zeros((0, 2)), np.ones(sources, bool))


def spread_from(graph: StreetGraph, barred: int, joints: Records, starts: Longs, ends: Longs, speed: float) -> Spread:
    """The streets that are reached by walks from the joints, each from its start time until its end time."""
    joined = np.flatnonzero(joints["edge"] >= 0)
    leads, counts = leads_of(graph, joints[joined])
    room, sources = len(graph.links) + len(leads) + 2, joined.repeat(counts)
    while True:
        strokes, most_left = np.empty(room, _STROKE), np.zeros(len(graph.vertices), np.int64)
        heap = np.empty(room + 2, ENTRY)
        count = _paint(graph, barred, joints, leads, sources, starts, ends, most_left, heap, strokes)
        if count >= 0:
            break
        room *= 2
    positions, times = _soonest(graph, strokes[:count])
    lat, lon = degrees_at(graph, positions.ravel()).T
    return Spread(lat.reshape(-1, 2), lon.reshape(-1, 2), times / (speed * MILLIMETRES), joints["edge"] < 0)


def _soonest(graph: StreetGraph, strokes: Records) -> tuple[Longs, Longs]:
    """Cut the strokes at every bend and at each other's ends. Gives each part's two positions and two times."""
    first, last = (np.searchsorted(graph.bend_position, strokes[end]) for end in ("low", "high"))
    bends = graph.bend_position[ranges(first, last - first)]
    cuts = distinct(np.concatenate((strokes["low"], strokes["high"], bends)))
    first, last = (np.searchsorted(cuts, strokes[end]) for end in ("low", "high"))
    parts = ranges(first, last - first)
    base, direction = (np.repeat(strokes[field], last - first) for field in ("base", "direction"))
    never = np.iinfo(np.int64).max
    times = np.full((2, len(cuts)), never)
    for end in (0, 1):
        np.minimum.at(times[end], parts, base + direction * cuts[parts + end])
    reached = np.flatnonzero(times[0] < never)
    return np.column_stack((cuts[reached], cuts[reached + 1])), times[:, reached].T


@inline
def _stroke(strokes: Records, count: int, position: int, time: int, direction: int, skip: int, length: int) -> int:
    """Add the part from `skip` to `length` of a walk that is at a position at a time. Returns the new count."""
    if skip >= length:
        return count
    near, far, stroke = position + direction * skip, position + direction * length, strokes[count]
    stroke.low, stroke.high = min(near, far), max(near, far)
    stroke.base, stroke.direction = time - direction * position, direction
    return count + 1


@kernel
def _paint(
    graph: StreetGraph,
    barred: int,
    joints: Records,
    leads: Records,
    sources: Longs,
    starts: Longs,
    ends: Longs,
    most_left: Longs,
    heap: Records,
    strokes: Records,
) -> int:
    """Write the strokes and count them, or return -1 if there is no room. `sources` has the source of each lead.

    Invariant: walks leave the heap in the order of time, so everything within `most_left` of a vertex has been or
    will be reached from it at least as soon as any walk still in the heap could.
    """
    size = count = 0
    for source in range(len(joints)):
        joint = joints[source]
        if joint.edge >= 0:
            edge, time = graph.edges[joint.edge], starts[source] + joint.stub
            left, position, rest = ends[source] - time, edge.start + joint.offset, edge.length - joint.offset
            count = _stroke(strokes, count, position, time, -1, 0, min(left, joint.offset))
            count = _stroke(strokes, count, position, time, 1, 0, min(left, rest))
    for row in range(len(leads)):
        size = push(heap, size, starts[sources[row]] + leads[row].length, leads[row].vertex, sources[row])
    while size:
        size, time, vertex, source = pop(heap, size)
        left, done = ends[source] - time, most_left[vertex]
        if left <= done:
            continue
        most_left[vertex] = left
        shut = barred if graph.vertices[vertex].is_restricted else barred | ENDS_ONLY
        for link in graph.links[graph.first_link[vertex] : graph.first_link[vertex + 1]]:
            if max(size, count) >= len(strokes):
                return -1
            if not link.flags & shut:
                position = graph.edges[link.edge].start + (link.length if link.direction < 0 else 0)
                count = _stroke(strokes, count, position, time, link.direction, done, min(left, link.length))
                if left - link.length > most_left[link.vertex]:
                    size = push(heap, size, time + link.length, link.vertex, source)
    return count
