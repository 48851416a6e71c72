"""Whether some path has exactly a label's times and cost.

Restoration takes the best way between two junctions, which now and then beats the label: the better path ran through
a higher hub, or was pruned by one. Such a label is still true, and an altered one is not. This tells them apart.
"""

from collections.abc import Iterator

from ..arrays import INFINITY, Flags
from ..graph.graph import Graph
from .model import Label
from .paths import AFTER_SERVICE
from .reader import Reader


def has_witness(reader: Reader, label: Label) -> bool:
    """Whether edges join the label's vertex to that of its prefix just as the two labels say."""
    group, index = label.group, reader.index
    prefix = reader.label(group.side, label.pointer) if label.pointer >= 0 else None
    inner = (prefix.group.vertex if prefix else group.hub).number
    cost = label.cost - (prefix.cost if prefix else 0)
    shift = AFTER_SERVICE if label.any_time else 0
    start, end = label.departure + shift, label.arrival + shift
    waits = prefix is not None and not prefix.any_time  # at the junction between the two
    taken = prefix.arrival - prefix.departure if prefix else 0
    if group.side == "up":
        ends, junctions, end = (group.vertex.number, inner), index.up_junctions, end - taken
    else:
        ends, junctions, start = (inner, group.vertex.number), index.down_junctions, start + taken
    arrivals = _arrivals(index.graph, junctions, ends, (start, end), cost, waits and group.side == "down")
    return any(arrival == end or (waits and group.side == "up") for arrival in arrivals)


def _arrivals(
    graph: Graph, junctions: Flags, ends: tuple[int, int], times: tuple[int, int], cost: int, may_wait: bool
) -> Iterator[int]:
    """When the paths between the ends arrive that keep within the times, cost exactly so much and pass no junction."""
    todo = [(ends[0], times[0], 0, may_wait)]
    seen = set(todo)
    waited: dict[tuple[int, int], int] = {}  # by vertex and cost: every edge from this time on has been taken
    while todo:
        vertex, time, paid, may_wait = todo.pop()
        if vertex == ends[1]:
            yield from [time] * (paid == cost)
            continue
        before = waited.get((vertex, paid), INFINITY) if may_wait else time + 1
        if may_wait:
            waited[vertex, paid] = min(before, time)
        for target, arrival, price, timed in _edges(graph, vertex, time, before):
            state = target, arrival, paid + price, may_wait or timed
            passable = target == ends[1] or not junctions[target]
            if passable and arrival <= times[1] and paid + price <= cost and state not in seen:
                seen.add(state)
                todo.append(state)


def _edges(graph: Graph, vertex: int, time: int, before: int) -> Iterator[tuple[int, int, int, bool]]:
    """Fixed links, and the events that leave from `time` until `before`: target, arrival, cost and whether timed."""
    links = graph.links[graph.first[vertex] : graph.first[vertex + 1]]
    for target, cost, duration, first, last in links[["target", "cost", "duration", "first", "last"]].tolist():
        if first == last:
            yield target, time + duration, cost, False
        elif time < before:
            events = graph.events[first:last]
            events = events[slice(*events["departure"].searchsorted((time, before)))]
            yield from ((target, arrival, cost + own, True) for arrival, own in events[["arrival", "cost"]].tolist())
