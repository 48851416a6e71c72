"""Follows the walk that a search has found back from its goal, point by point."""

from ...kernel import Record, Records, inline, kernel, subroutine
from .graph import EXIT, StreetGraph, first_at_least
from .searching import (
    ACROSS_ONE_SQUARE,
    ALONG_ONE_EDGE,
    BY_HEAD,
    BY_SQUARE,
    DIRECTLY,
    WalkScratch,
    metres_between,
)

_NO_LABEL = -1


@subroutine
def _add(track: Records, count: int, lat: float, lon: float, label: int) -> int:
    """Add the point before the last one, with the label of the way from it to that one. Returns the new count."""
    point = track[count]
    point.lat, point.lon, point.label = lat, lon, label
    point.metres = metres_between(lat, lon, track[count - 1].lat, track[count - 1].lon) if count else 0.0
    return count + 1


@subroutine
def _add_position(graph: StreetGraph, track: Records, count: int, position: int, label: int) -> int:
    after = max(1, first_at_least(graph.bend_position, position))
    low, high = graph.bend_position[after - 1], graph.bend_position[after]
    share = (position - low) / (high - low)
    lat = graph.bend_lat[after - 1] * (1 - share) + graph.bend_lat[after] * share
    return _add(track, count, lat, graph.bend_lon[after - 1] * (1 - share) + graph.bend_lon[after] * share, label)


@subroutine
def _add_along(graph: StreetGraph, track: Records, count: int, edge: Record, here: int, there: int) -> int:
    """From one offset on an edge, which is the last point, to another."""
    first = first_at_least(graph.bend_position, edge.start + min(here, there) + 1)
    end = first_at_least(graph.bend_position, edge.start + max(here, there))
    for step in range(end - first):
        bend = first + step if here < there else end - 1 - step
        count = _add(track, count, graph.bend_lat[bend], graph.bend_lon[bend], edge.label)
    return _add_position(graph, track, count, edge.start + there, edge.label)


@inline
def _add_corner(graph: StreetGraph, track: Records, count: int, square: Record, vertex: int) -> int:
    for corner in graph.square_corners[square.first_corner : square.end_corner]:
        if corner.vertex == vertex:
            return _add(track, count, corner.lat, corner.lon, square.label)
    return count


@kernel
def trace(graph: StreetGraph, scratch: WalkScratch, how: int) -> int:
    """After `find_walk`, which gave `how`: write the walk to `track`, from its goal back, and count its points."""
    start, goal, track, state = scratch.ends[0], scratch.ends[1], scratch.track, scratch.last[0]
    first, last = graph.edges[start.edge], graph.edges[goal.edge]
    count = _add(track, 0, goal.lat, goal.lon, _NO_LABEL)
    if how in (BY_SQUARE, ACROSS_ONE_SQUARE):
        count = _add(track, count, goal.square_lat, goal.square_lon, _NO_LABEL)
        if how == BY_SQUARE:
            count = _add_corner(graph, track, count, graph.squares[goal.square], state % len(graph.vertices))
    elif how != DIRECTLY:
        count = _add_position(graph, track, count, last.start + goal.offset, _NO_LABEL)
        there = start.offset if how == ALONG_ONE_EDGE else last.length * (how == BY_HEAD)
        count = _add_along(graph, track, count, last, goal.offset, there)
    if how not in (DIRECTLY, ALONG_ONE_EDGE, ACROSS_ONE_SQUARE):
        how = scratch.visits[state].came_by
        while how >= 0:
            edge, is_forward = graph.edges[graph.links[how].edge], graph.links[how].direction > 0
            count = _add_along(graph, track, count, edge, edge.length * is_forward, edge.length * (not is_forward))
            had_not_left = state >= len(graph.vertices) or graph.links[how].flags & EXIT > 0
            state = (edge.tail if is_forward else edge.head) + len(graph.vertices) * had_not_left
            how = scratch.visits[state].came_by
        if how != BY_SQUARE:
            count = _add_along(graph, track, count, first, first.length * (how == BY_HEAD), start.offset)
    if how in (BY_SQUARE, ACROSS_ONE_SQUARE):
        count = _add(track, count, start.square_lat, start.square_lon, graph.squares[start.square].label)
    return _add(track, count, start.lat, start.lon, _NO_LABEL)
