"""Path restoration: follow the pointers from junction to junction, and fill in each segment between two.

In the paper's graph every vertex is a junction, so a segment is one edge. With real fares it is a change and a ride,
found again by an A* search that may pass no other junction.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Flags, Ints
from ..graph.graph import Graph, first_event, next_event
from ..graph.heap import ENTRY, pack, pop, push
from ..kernel import Records, inline, kernel, record
from .labels import Side

#: An edge of a path: the vertex that it leads to, its event (-1 on a fixed link), and the time and cost so far.
EDGE = record("vertex event arrival cost")

#: A path of the search within one segment: its last EDGE, and the row of the path before that.
_TRIED = record("vertex event arrival cost parent")
#: A part of the path from one junction to the next: where it ends, what it may cost, and whether it is of L⁺.
_SEGMENT = record("vertex cost is_up")

NO_ROOM, BROKEN = -1, -2


class Potentials(NamedTuple):
    """Lower bounds on the time between vertices: no path raises a potential by more than the time that it takes."""

    row_of: Ints  # by vertex; empty if there are no bounds
    table: Ints


NO_POTENTIALS = Potentials(np.zeros(0, np.int32), np.zeros((0, 0), np.int32))


class RestoreInput(NamedTuple):
    """What restoration reads. The graph is the whole one, with nothing contracted."""

    down: Side
    up: Side
    order: Ints
    graph: Graph
    down_junctions: Flags
    up_junctions: Flags
    down_ends: Ints  # from `label_ends`
    up_ends: Ints
    potentials: Potentials


def label_ends(side: Side) -> Ints:
    """Where the labels of each vertex end."""
    ends: Ints = np.append(np.int32(0), side.groups["last"])[side.first[1:]]
    return ends


class RestoreScratch(NamedTuple):
    """The scratch arrays of one restoration."""

    edges: Records  # the result
    segments: Records
    tried: Records
    heap: Records
    cheapest: Ints  # by vertex; INFINITY between searches


def new_restore_scratch(vertices: int, room: int) -> RestoreScratch:
    """Scratch space for a graph of so many vertices."""
    edges, segments, tried = (np.empty(room, kind) for kind in (EDGE, _SEGMENT, _TRIED))
    return RestoreScratch(edges, segments, tried, np.empty(room + 2, ENTRY), np.full(vertices, INFINITY, np.int32))


@kernel
def restore_path(given: RestoreInput, scratch: RestoreScratch, up: int, down: int, time: int) -> int:
    """The path of a label of L⁺ and then one of L⁻, leaving at `time`; either may be -1. Returns its number of edges.

    It arrives no later and costs no more than the labels say. If there is no such path, the index is BROKEN.
    """
    if up >= 0:
        vertex = _vertex_of(given.up_ends, up)
        hub = _hub_of(given, given.up, vertex, up)
    else:
        vertex = hub = _hub_of(given, given.down, _vertex_of(given.down_ends, down), down)
    count = _list_segments(given, scratch.segments, hub, up, down)
    if count == NO_ROOM:
        return NO_ROOM
    length = cost = 0
    for segment in scratch.segments[:count]:
        if segment.vertex != vertex:
            junctions = given.up_junctions if segment.is_up else given.down_junctions
            last = _search(given, junctions, scratch, vertex, time, cost, segment.vertex, cost + segment.cost)
            length = _copy_edges(scratch, last, length) if last >= 0 else last
            if length < 0:
                return length
            vertex, time, cost = segment.vertex, scratch.tried[last].arrival, scratch.tried[last].cost
    return length


@inline
def _list_segments(given: RestoreInput, segments: Records, hub: int, up: int, down: int) -> int:
    """Where each segment ends and what it may cost, in the order of travel."""
    count, position = 0, up
    while position >= 0 and count < len(segments):
        label, segment = given.up.labels[position], segments[count]
        position = label.pointer
        segment.vertex = _vertex_of(given.up_ends, position) if position >= 0 else hub
        segment.cost, segment.is_up = label.cost - (given.up.labels[position].cost if position >= 0 else 0), 1
        count += 1
    position = down
    while position >= 0 and count < len(segments):
        position = given.down.labels[position].pointer
        count += 1
    if count == len(segments):
        return NO_ROOM
    row, position = count, down
    while position >= 0:
        row -= 1
        label, segment = given.down.labels[position], segments[row]
        segment.vertex, position = _vertex_of(given.down_ends, position), label.pointer
        segment.cost, segment.is_up = label.cost - (given.down.labels[position].cost if position >= 0 else 0), 0
    return count


@inline
def _hub_of(given: RestoreInput, side: Side, vertex: int, position: int) -> int:
    group = side.first[vertex]
    while side.groups[group].last <= position:
        group += 1
    return int(given.order[side.groups[group].hub])


@inline
def _vertex_of(ends: Ints, position: int) -> int:
    low, high = 0, len(ends) - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if ends[middle] <= position else (low, middle)
    return low


@inline
def _search(
    given: RestoreInput,
    junctions: Flags,
    scratch: RestoreScratch,
    start: int,
    time: int,
    paid: int,
    goal: int,
    most: int,
) -> int:
    """The earliest way to `goal` that passes no junction and brings the cost to at most `most`, as a row of `tried`."""
    graph, tried, found = given.graph, scratch.tried, BROKEN
    tried[0].vertex, tried[0].arrival, tried[0].cost, tried[0].parent = start, time, paid, -1
    size, count = push(scratch.heap, 0, pack(time, paid), 0, 0), 1
    while size and found == BROKEN:
        size, _, current, _ = pop(scratch.heap, size)
        vertex, time, paid = tried[current].vertex + 0, tried[current].arrival + 0, tried[current].cost + 0
        if vertex == goal:
            found = current
        elif paid < scratch.cheapest[vertex]:
            scratch.cheapest[vertex] = paid
            for link in graph.links[graph.first[vertex] : graph.first[vertex + 1]]:
                if junctions[link.target] and link.target != goal:
                    continue
                to_go = _least_time(given.potentials, link.target, goal)
                event = -1 if link.first == link.last else first_event(graph.events, link, time)
                while event < link.last:
                    arrival = time + link.duration if event < 0 else graph.events[event].arrival
                    cost = paid + link.cost + (0 if event < 0 else graph.events[event].cost)
                    if count == len(tried):
                        found = NO_ROOM
                    elif cost <= most and cost < scratch.cheapest[link.target]:
                        step = tried[count]
                        step.vertex, step.event, step.parent = link.target, event, current
                        step.arrival, step.cost = arrival, cost
                        key = pack(min(arrival + to_go, INFINITY), cost)
                        size, count = push(scratch.heap, size, key, count, 0), count + 1
                    event = link.last if event < 0 else next_event(graph.events, event, link.last)
    for step in tried[:count]:
        scratch.cheapest[step.vertex] = INFINITY
    return found


@inline
def _least_time(potentials: Potentials, vertex: int, goal: int) -> int:
    least = 0
    if len(potentials.row_of):
        here, there = potentials.table[potentials.row_of[vertex]], potentials.table[potentials.row_of[goal]]
        for column in range(len(here)):
            least = max(least, there[column] - here[column])
    return least


@inline
def _copy_edges(scratch: RestoreScratch, last: int, length: int) -> int:
    position = last
    while position > 0:
        position, length = scratch.tried[position].parent, length + 1
    if length > len(scratch.edges):
        return NO_ROOM
    position, row = last, length
    while position > 0:
        row -= 1
        step, edge = scratch.tried[position], scratch.edges[row]
        edge.vertex, edge.event, edge.arrival, edge.cost = step.vertex, step.event, step.arrival, step.cost
        position = step.parent
    return length
