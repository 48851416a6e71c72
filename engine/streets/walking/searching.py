"""Shortest walks from a joined point: to all stops within a limit, or to one other point.

A walk is a stub, a way along edges, and a stub. Two points that are *adjacent* are simply walked between, since
their stubs alone could be many times as long as the gap.
"""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, Longs, offsets
from ...graph.heap import ENTRY, pop, push
from ...kernel import Record, Records, inline, kernel, records, unsigned
from .graph import MILLIMETRES, StreetGraph
from .joining import JOINT, first_at_least

ADJACENT = 15 * MILLIMETRES
_DEAD_END_DEPTH = 6

#: How a walk gets from the edge at one of its ends to the rest of the graph, if it does.
BY_TAIL, BY_HEAD, ALONG_ONE_EDGE, DIRECTLY, NO_WALK = -1, -2, -3, -4, -5

#: `stamp` is that of the last search to reach the vertex, and is negated once its walk is the shortest. `came_by` is
#: a link, or for the first vertex BY_TAIL or BY_HEAD.
_VISIT = np.dtype([("stamp", np.int64), ("length", np.int64), ("came_by", np.int64)])
_APPROACH = np.dtype([("stop", np.int64), ("length", np.int64)])


class JoinedStops(NamedTuple):
    """The stops that join the graph, filed in the three ways in which a walk can end."""

    joints: Records  # by stop
    first_link: Ints
    links: Records  # those of the graph that are worth following to a stop
    first_approach: Ints  # by vertex
    approaches: Records  # from a vertex to each stop on one of its edges
    sorted_edges: Longs
    by_edge: Longs
    sorted_z: Floats
    by_z: Longs

    @classmethod
    def of(cls, graph: StreetGraph, barred: int, joints: Records) -> "JoinedStops":
        """File the stops that have these joints."""
        stops = np.flatnonzero(joints["edge"] >= 0)
        own = joints[stops]
        edges = graph.edges[own["edge"]]
        vertex = np.append(edges["tail"], edges["head"])
        length = np.append(own["offset"], edges["length"] - own["offset"]) + np.tile(own["stub"], 2)
        approaches = records(_APPROACH, stop=np.tile(stops, 2), length=length)[np.argsort(vertex)]
        first = offsets(np.bincount(vertex, minlength=len(graph.vertices)))
        by_edge, by_z = stops[np.argsort(own["edge"])], stops[np.argsort(own["z"])]
        links = _useful_links(graph, barred, np.diff(first) > 0)
        return cls(joints, *links, first, approaches, joints["edge"][by_edge], by_edge, joints["z"][by_z], by_z)


def _useful_links(graph: StreetGraph, barred: int, has_stops: Flags) -> tuple[Ints, Records]:
    """The links that are not barred, and do not lead into a dead end with no stop. A suburb is half dead ends."""
    useful = graph.links["flags"] & barred == 0
    origin = np.repeat(np.arange(len(has_stops)), np.diff(graph.first_link))
    target, through = graph.links["vertex"].astype(np.int64), useful.copy()
    for _ in range(_DEAD_END_DEPTH):
        is_dead_end = (np.bincount(origin[through], minlength=len(has_stops)) == 1) & ~has_stops
        useful &= ~(through & is_dead_end[target])
        through &= useful & ~is_dead_end[origin]
    return offsets(np.bincount(origin[useful], minlength=len(has_stops))), graph.links[useful]


class WalkScratch(NamedTuple):
    """What a search writes. Each search has a new stamp, so nothing is ever cleared."""

    stamp: Longs
    ends: Records  # the joints of the start and the goal
    visits: Records
    heap: Records
    stop_stamps: Longs
    stop_lengths: Longs
    found: Ints

    @classmethod
    def of(cls, graph: StreetGraph, stops: int) -> "WalkScratch":
        """A vertex is left once, so the heap never holds more than an entry for each link and the two first ones."""
        visits, heap = np.zeros(len(graph.vertices), _VISIT), np.empty(len(graph.links) + 4, ENTRY)
        by_stop = np.zeros(stops, np.int64), np.zeros(stops, np.int64), np.zeros(stops, np.int32)
        return cls(np.zeros(1, np.int64), np.zeros(2, JOINT), visits, heap, *by_stop)


@inline
def _chord(one: Record, other: Record) -> int:
    return math.ceil(math.sqrt((one.x - other.x) ** 2 + (one.y - other.y) ** 2 + (one.z - other.z) ** 2))


@inline
def _improves(scratch: WalkScratch, vertex: int, length: int, came_by: int) -> bool:
    """Record a walk to a vertex, if it is the shortest yet."""
    visit, stamp = scratch.visits[unsigned(vertex)], scratch.stamp[0]
    if visit.stamp == -stamp or (visit.stamp == stamp and visit.length <= length):
        return False
    visit.stamp, visit.length, visit.came_by = stamp, length, came_by
    return True


@inline
def _settles(scratch: WalkScratch, vertex: int) -> bool:
    """Whether the vertex leaves the heap for the first time."""
    visit = scratch.visits[unsigned(vertex)]
    is_first = visit.stamp > 0
    visit.stamp = -scratch.stamp[0]
    return bool(is_first)


@inline
def _begin(graph: StreetGraph, scratch: WalkScratch, start: Record) -> tuple[int, int]:
    """Start a search with the walks to both ends of the start's edge, and return those vertices."""
    scratch.stamp[0] += 1
    edge = graph.edges[start.edge]
    _improves(scratch, edge.tail, start.stub + start.offset, BY_TAIL)
    _improves(scratch, edge.head, start.stub + edge.length - start.offset, BY_HEAD)
    return edge.tail, edge.head


@inline
def _offer(scratch: WalkScratch, count: int, stop: int, length: int, limit: int) -> int:
    """Record a walk to a stop, if it is the shortest yet. Returns the number of stops found."""
    if length > limit:
        return count
    if scratch.stop_stamps[stop] == scratch.stamp[0]:
        scratch.stop_lengths[stop] = min(scratch.stop_lengths[stop], length)
        return count
    scratch.stop_stamps[stop], scratch.stop_lengths[stop], scratch.found[count] = scratch.stamp[0], length, stop
    return count + 1


@kernel
def find_stops(
    graph: StreetGraph, stops: JoinedStops, scratch: WalkScratch, starts: Records, row: int, limit: int
) -> int:
    """List the stops within `limit` of `starts[row]` in `found`, with their `stop_lengths`. Returns their number.

    Invariant (Dijkstra's): vertices leave the heap in the order of their shortest walks.
    """
    start, size, count = starts[row], 0, 0
    for vertex in _begin(graph, scratch, start):
        size = push(scratch.heap, size, scratch.visits[vertex].length, vertex, 0)
    while size:
        size, length, vertex, _ = pop(scratch.heap, size)
        if not _settles(scratch, vertex):
            continue
        for number in range(stops.first_approach[unsigned(vertex)], stops.first_approach[unsigned(vertex + 1)]):
            approach = stops.approaches[unsigned(number)]
            count = _offer(scratch, count, approach.stop, length + approach.length, limit)
        for number in range(stops.first_link[unsigned(vertex)], stops.first_link[unsigned(vertex + 1)]):
            link = stops.links[unsigned(number)]
            further = length + link.length
            if further <= limit and _improves(scratch, link.vertex, further, number):
                size = push(scratch.heap, size, further, link.vertex, 0)
    edges, heights = stops.sorted_edges, stops.sorted_z
    for stop in stops.by_edge[first_at_least(edges, start.edge) : first_at_least(edges, start.edge + 1)]:
        joint = stops.joints[stop]
        count = _offer(scratch, count, stop, start.stub + abs(start.offset - joint.offset) + joint.stub, limit)
    for stop in stops.by_z[first_at_least(heights, start.z - ADJACENT) : first_at_least(heights, start.z + ADJACENT)]:
        gap = _chord(start, stops.joints[stop])
        if gap <= ADJACENT:
            count = _offer(scratch, count, stop, gap, limit)
            scratch.stop_lengths[stop] = gap
    return count


@kernel
def find_walk(graph: StreetGraph, barred: int, scratch: WalkScratch, limit: int) -> tuple[int, int]:
    """The length of the shortest walk between the two `ends`, and how it reaches the goal's edge, or NO_WALK.

    Invariant (A*'s): no walk on from an entry of the heap is shorter than its key. A key is the walk so far plus a
    little less than the straight line to the goal, so that rounding cannot break this.
    """
    start, goal = scratch.ends[0], scratch.ends[1]
    gap, along = _chord(start, goal), start.stub + abs(start.offset - goal.offset) + goal.stub
    if gap <= ADJACENT:
        return gap, DIRECTLY if gap <= limit else NO_WALK
    best, how = limit + 1, NO_WALK
    if start.edge == goal.edge and along < best:
        best, how = along, ALONG_ONE_EDGE
    size, last = 0, graph.edges[goal.edge]
    for vertex in _begin(graph, scratch, start):
        size = push(scratch.heap, size, scratch.visits[vertex].length + _at_least(graph, vertex, goal), vertex, 0)
    while size:
        size, key, vertex, _ = pop(scratch.heap, size)
        if key >= best:
            break
        if not _settles(scratch, vertex):
            continue
        length = scratch.visits[vertex].length
        if vertex == last.tail and length + goal.offset + goal.stub < best:
            best, how = length + goal.offset + goal.stub, BY_TAIL
        if vertex == last.head and length + last.length - goal.offset + goal.stub < best:
            best, how = length + last.length - goal.offset + goal.stub, BY_HEAD
        for number in range(graph.first_link[vertex], graph.first_link[vertex + 1]):
            link = graph.links[number]
            if not link.flags & barred and _improves(scratch, link.vertex, length + link.length, number):
                key = length + link.length + _at_least(graph, link.vertex, goal)
                size = push(scratch.heap, size, key, link.vertex, 0)
    return best, how


@inline
def _at_least(graph: StreetGraph, vertex: int, goal: Record) -> int:
    return max(0, int(0.99 * _chord(graph.vertices[vertex], goal)) - 10)


def stretches_walked(graph: StreetGraph, scratch: WalkScratch, how: int) -> list[tuple[int, int]]:
    """After `find_walk`: the positions at which the walk enters and leaves each edge, from the start to the goal."""
    (first, last), offset = graph.edges[scratch.ends["edge"]], scratch.ends["offset"]
    start, goal = first["start"] + offset[0], last["start"] + offset[1]
    if how == ALONG_ONE_EDGE:
        return [(start, goal)]
    stretches = [(last["start"] + last["length"] * (how == BY_HEAD), goal)]
    vertex = last["head" if how == BY_HEAD else "tail"]
    while (came_by := scratch.visits["came_by"][vertex]) >= 0:
        link = graph.links[came_by]
        edge, direction = graph.edges[link["edge"]], link["direction"]
        stretches.append((edge["start"], edge["start"] + edge["length"])[::direction])
        vertex = edge["tail" if direction > 0 else "head"]
    stretches.append((start, first["start"] + first["length"] * (came_by == BY_HEAD)))
    return stretches[::-1]
