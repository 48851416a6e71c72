"""Shortest walks from a joined point: to all stops within a limit, or to one other point.

A walk is a stub, a way along edges, and a stub. An end on a square may also go straight to any corner that it sees. Two
points that are *adjacent* are simply walked between, since their stubs alone could be many times as long as the gap.

The searches run over *states*. A state is a vertex or, for a walk that is still in the restricted area where it began,
the vertex plus the number of vertices. Only from such a state may a walk leave a restricted area.
"""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, Longs, offsets
from ...graph.heap import ENTRY, pop, push
from ...kernel import Record, Records, inline, kernel, records, subroutine, unsigned
from ..vicinity import METRES_PER_DEGREE
from .graph import EXIT, MILLIMETRES, TRACK_POINT, StreetGraph, first_at_least
from .joining import JOINT
from .squares import MOST_CORNERS, sees
from .water import BOTH_SHORES, shores_crossed

ADJACENT = 15 * MILLIMETRES
_DEAD_END_DEPTH = 6

#: How a walk gets from one of its ends to a vertex, or how it gets to the other end with no vertex between them.
BY_TAIL, BY_HEAD, BY_SQUARE, ALONG_ONE_EDGE, ACROSS_ONE_SQUARE, DIRECTLY, NO_WALK = range(-1, -8, -1)

#: `stamp` is that of the last search to reach the state, and is negated once its walk is the shortest. `came_by` is
#: a link, or for the first state BY_TAIL, BY_HEAD or BY_SQUARE.
_VISIT = np.dtype([("stamp", np.int64), ("length", np.int64), ("came_by", np.int64)])
_APPROACH = np.dtype([("stop", np.int64), ("length", np.int64)])
#: The walk between a joined point and a vertex next to it.
LEAD = np.dtype([("vertex", np.int64), ("length", np.int64), ("how", np.int64)])
MOST_LEADS = MOST_CORNERS + 2


class JoinedStops(NamedTuple):
    """The stops that join the graph, filed in the three ways in which a walk can end."""

    joints: Records  # by stop
    first_link: Ints
    links: Records  # those of the graph that are worth following to a stop
    first_approach: Ints  # by vertex
    approaches: Records  # from a vertex to each stop that has a lead to it
    sorted_edges: Longs
    by_edge: Longs
    sorted_z: Floats
    by_z: Longs

    @classmethod
    def of(cls, graph: StreetGraph, barred: int, joints: Records) -> "JoinedStops":
        """File the stops that have these joints."""
        stops = np.flatnonzero(joints["edge"] >= 0)
        own = joints[stops]
        leads, counts = leads_of(graph, own)
        vertex = leads["vertex"]
        approaches = records(_APPROACH, stop=stops.repeat(counts), length=leads["length"])[np.argsort(vertex)]
        first = offsets(np.bincount(vertex, minlength=len(graph.vertices)))
        by_edge, by_z = stops[np.argsort(own["edge"])], stops[np.argsort(own["z"])]
        links = _useful_links(graph, barred, np.diff(first) > 0)
        return cls(joints, *links, first, approaches, joints["edge"][by_edge], by_edge, joints["z"][by_z], by_z)


def leads_of(graph: StreetGraph, joints: Records) -> tuple[Records, Ints]:
    """The LEADs of points that join the graph, and how many each has."""
    squares = graph.squares[joints["square"][joints["square"] >= 0]]
    leads = np.empty(2 * len(joints) + (squares["end_corner"] - squares["first_corner"]).sum(), LEAD)
    counts = np.empty(len(joints), np.int32)
    return leads[: _list_all_leads(graph, joints, leads, counts)], counts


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
    leads: Records
    last: Longs  # of the last walk found: the state before the goal
    track: Records
    visits: Records
    heap: Records
    stop_stamps: Longs
    stop_lengths: Longs
    found: Ints

    @classmethod
    def of(cls, graph: StreetGraph, stops: int) -> "WalkScratch":
        """A state is left once, so the heap never holds more than two entries for each link and one for each lead."""
        visits, heap = np.zeros(2 * len(graph.vertices), _VISIT), np.empty(2 * len(graph.links) + MOST_LEADS + 2, ENTRY)
        by_stop = np.zeros(stops, np.int64), np.zeros(stops, np.int64), np.zeros(stops, np.int32)
        stamp, last, track = (
            np.zeros(1, np.int64),
            np.zeros(1, np.int64),
            np.empty(3 * len(graph.bend_lat) + 8, TRACK_POINT),
        )
        return cls(stamp, np.zeros(2, JOINT), np.empty(MOST_LEADS, LEAD), last, track, visits, heap, *by_stop)


@inline
def _chord(one: Record, other: Record) -> int:
    return math.ceil(math.sqrt((one.x - other.x) ** 2 + (one.y - other.y) ** 2 + (one.z - other.z) ** 2))


@inline
def _improves(scratch: WalkScratch, state: int, length: int, came_by: int) -> bool:
    """Record a walk to a state, if it is the shortest yet."""
    visit, stamp = scratch.visits[unsigned(state)], scratch.stamp[0]
    if visit.stamp == -stamp or (visit.stamp == stamp and visit.length <= length):
        return False
    visit.stamp, visit.length, visit.came_by = stamp, length, came_by
    return True


@inline
def _settles(scratch: WalkScratch, state: int) -> bool:
    """Whether the state leaves the heap for the first time."""
    visit = scratch.visits[unsigned(state)]
    is_first = visit.stamp > 0
    visit.stamp = -scratch.stamp[0]
    return bool(is_first)


@inline
def metres_between(lat: float, lon: float, to_lat: float, to_lon: float) -> float:
    """For points that are close together."""
    return math.hypot(to_lat - lat, (to_lon - lon) * math.cos(math.radians((lat + to_lat) / 2))) * METRES_PER_DEGREE


@inline
def _across(graph: StreetGraph, joint: Record, lat: float, lon: float) -> int:
    """The walk from a point straight across its square to a place on that, or -1 if something is in the way."""
    square = graph.squares[joint.square]
    if not sees(graph.square_sides[square.first_side : square.end_side], joint.square_lat, joint.square_lon, lat, lon):
        return -1
    return int(joint.to_square + round(metres_between(joint.square_lat, joint.square_lon, lat, lon) * MILLIMETRES))


@subroutine
def _list_leads(graph: StreetGraph, joint: Record, leads: Records) -> int:
    edge, count = graph.edges[joint.edge], 2
    leads[0].vertex, leads[0].length, leads[0].how = edge.tail, joint.stub + joint.offset, BY_TAIL
    leads[1].vertex, leads[1].length, leads[1].how = edge.head, joint.stub + edge.length - joint.offset, BY_HEAD
    if joint.square >= 0:
        square = graph.squares[joint.square]
        for corner in graph.square_corners[square.first_corner : square.end_corner]:
            length = _across(graph, joint, corner.lat, corner.lon)
            if length >= 0:
                leads[count].vertex, leads[count].length, leads[count].how = corner.vertex, length, BY_SQUARE
                count += 1
    return count


@kernel
def _list_all_leads(graph: StreetGraph, joints: Records, leads: Records, counts: Ints) -> int:
    total = 0
    for row in range(len(joints)):
        counts[row] = _list_leads(graph, joints[row], leads[total:])
        total += counts[row]
    return total


@subroutine
def _without_vertices(graph: StreetGraph, start: Record, goal: Record) -> tuple[int, int]:
    """The shortest walk between two points that passes no vertex, and which kind it is, or NO_WALK."""
    gap = _chord(start, goal)
    if gap <= ADJACENT and shores_crossed(graph, start.lat, start.lon, goal.lat, goal.lon) < BOTH_SHORES:
        return gap, DIRECTLY
    length, how = 0, NO_WALK
    if start.edge == goal.edge:
        length, how = start.stub + abs(start.offset - goal.offset) + goal.stub, ALONG_ONE_EDGE
    if start.square == goal.square >= 0:
        across = _across(graph, start, goal.square_lat, goal.square_lon)
        if across >= 0 and (how == NO_WALK or across + goal.to_square < length):
            length, how = across + goal.to_square, ACROSS_ONE_SQUARE
    return length, how


@inline
def _first_state(graph: StreetGraph, vertex: int) -> int:
    return int(vertex + len(graph.vertices) * graph.vertices[vertex].is_restricted)


@inline
def _state_after(link: Record, barred: int, shift: int) -> int:
    """Or -1 if the link cannot be followed. `shift` is the state before the link, less its vertex."""
    if not link.flags & (barred | EXIT):
        return int(link.vertex + shift)
    return int(link.vertex) if shift and not link.flags & barred else -1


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
    graph: StreetGraph, barred: int, stops: JoinedStops, scratch: WalkScratch, starts: Records, row: int, limit: int
) -> int:
    """List the stops within `limit` of `starts[row]` in `found`, with their `stop_lengths`. Returns their number.

    Invariant (Dijkstra's): states leave the heap in the order of their shortest walks.
    """
    start, size, count = starts[row], 0, 0
    scratch.stamp[0] += 1
    for lead in scratch.leads[: _list_leads(graph, start, scratch.leads)]:
        state = _first_state(graph, lead.vertex)
        if _improves(scratch, state, lead.length, lead.how):
            size = push(scratch.heap, size, lead.length, state, lead.vertex)
    while size:
        size, length, state, vertex = pop(scratch.heap, size)
        if not _settles(scratch, state):
            continue
        for number in range(stops.first_approach[unsigned(vertex)], stops.first_approach[unsigned(vertex + 1)]):
            approach = stops.approaches[unsigned(number)]
            count = _offer(scratch, count, approach.stop, length + approach.length, limit)
        for number in range(stops.first_link[unsigned(vertex)], stops.first_link[unsigned(vertex + 1)]):
            link = stops.links[unsigned(number)]
            further, after = length + link.length, _state_after(link, barred, state - vertex)
            if further <= limit and after >= 0 and _improves(scratch, after, further, number):
                size = push(scratch.heap, size, further, after, link.vertex)
    edges, heights, near = stops.sorted_edges, stops.sorted_z, ADJACENT if start.square < 0 else limit + ADJACENT
    for others in (
        stops.by_edge[first_at_least(edges, start.edge) : first_at_least(edges, start.edge + 1)],
        stops.by_z[first_at_least(heights, start.z - near) : first_at_least(heights, start.z + near)],
    ):
        for stop in others:
            length, how = _without_vertices(graph, start, stops.joints[stop])
            if how != NO_WALK:
                count = _offer(scratch, count, stop, length, limit)
            if how == DIRECTLY:
                scratch.stop_lengths[stop] = length
    return count


@kernel
def find_walk(graph: StreetGraph, barred: int, scratch: WalkScratch, limit: int) -> tuple[int, int]:
    """The length of the shortest walk between the two `ends`, and how it reaches the goal, or NO_WALK.

    Invariant (A*'s): no walk on from an entry of the heap is shorter than its key. A key is the walk so far plus a
    little less than the straight line to the goal, so that rounding cannot break this.
    """
    start, goal, size = scratch.ends[0], scratch.ends[1], 0
    best, how = _without_vertices(graph, start, goal)
    if how == DIRECTLY:
        return best, DIRECTLY if best <= limit else NO_WALK
    if how == NO_WALK or best > limit:
        best, how = limit + 1, NO_WALK
    scratch.stamp[0] += 1
    for lead in scratch.leads[: _list_leads(graph, start, scratch.leads)]:
        state = _first_state(graph, lead.vertex)
        if _improves(scratch, state, lead.length, lead.how):
            size = push(scratch.heap, size, lead.length + _at_least(graph, lead.vertex, goal), state, lead.vertex)
    to_goal = scratch.leads[: _list_leads(graph, goal, scratch.leads)]
    while size:
        size, key, state, vertex = pop(scratch.heap, size)
        if key >= best:
            break
        if not _settles(scratch, state):
            continue
        length = scratch.visits[state].length
        for lead in to_goal:
            if lead.vertex == vertex and length + lead.length < best:
                best, how, scratch.last[0] = length + lead.length, lead.how, state
        for number in range(graph.first_link[vertex], graph.first_link[vertex + 1]):
            link = graph.links[number]
            after = _state_after(link, barred, state - vertex)
            if after >= 0 and _improves(scratch, after, length + link.length, number):
                key = length + link.length + _at_least(graph, link.vertex, goal)
                size = push(scratch.heap, size, key, after, link.vertex)
    return best, how


@inline
def _at_least(graph: StreetGraph, vertex: int, goal: Record) -> int:
    return max(0, int(0.99 * _chord(graph.vertices[vertex], goal)) - 10)
