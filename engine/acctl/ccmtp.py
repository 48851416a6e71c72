"""Dijk-CCMTP, the paper's search on a plain graph and the baseline for the index.

Paths are popped by (cost, arrival), so one that arrives no earlier than a path already popped at its vertex is
dominated. A latest departure is an earliest arrival in the backward graph.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Ints
from ..graph.goals import LATEST, SHORTEST
from ..graph.graph import Graph, GraphSpec, first_event, next_event
from ..graph.heap import ENTRY, pack, pop, push, unpack
from ..kernel import Records, inline, kernel, record

#: The paper's C(e): the least cost of a path that ends in an edge, valid if `stamp` is the current query's.
_EDGE = record("stamp cost")


class _Tables(NamedTuple):
    graph: Graph
    mirror: Graph  # the other direction
    arrived: Ints  # the paper's T(u)
    bound: Ints  # the time-blind least cost to the target
    edges: Records
    heap: Records


class Dijkstra:
    """The three queries on a graph of edges, such as `from_edges` makes. One thread at a time may use it."""

    def __init__(self, spec: GraphSpec) -> None:
        graphs = spec.forward(), spec.backward()
        arrived, bound = np.empty((2, spec.vertices), np.int32)
        edges, heap = np.zeros(len(spec.events), _EDGE), np.empty(len(spec.events) + 3, ENTRY)
        self._tables = [_Tables(graphs[side], graphs[1 - side], arrived, bound, edges, heap) for side in (0, 1)]
        self._stamp = 0

    def query(self, goal: int, source: int, target: int, start: int, end: int, budget: int) -> tuple[int, int] | None:
        """The best arrival, departure or duration between `start` and `end`, and its cost."""
        found = np.empty((1, 2), np.int32)
        self.query_each(goal, np.array([(source, target, start, end, budget)], np.int32), found)
        time, cost = found[0].tolist()
        return None if time == INFINITY else (time, cost)

    def query_each(self, goal: int, queries: Ints, found: Ints) -> None:
        """`query` for rows of its arguments, in a compiled loop. A row of `found` is (time or INFINITY, cost)."""
        _query_each(self._tables[goal == LATEST], goal, queries, found, self._stamp + 1)
        self._stamp += len(queries)

    def least_costs(self, target: int) -> Ints:
        """The time-blind least cost from every vertex to the target, or INFINITY."""
        self.query(0, target, target, 0, 0, INFINITY - 1)
        return self._tables[0].bound.copy()


@kernel
def _query_each(tables: _Tables, goal: int, queries: Ints, found: Ints, first_stamp: int) -> None:
    for row in range(len(queries)):
        source, target, start, end = queries[row, 0], queries[row, 1], queries[row, 2] + 0, queries[row, 3] + 0
        if goal == LATEST:
            source, target, start, end = target, source, -end, -start
        time, cost = _query(tables, source, target, start, end, queries[row, 4], goal == SHORTEST, first_stamp + row)
        found[row, 0], found[row, 1] = -time if goal == LATEST and time != INFINITY else time, cost


@inline
def _query(
    tables: _Tables, source: int, target: int, start: int, end: int, budget: int, shortest: bool, stamp: int
) -> tuple[int, int]:
    """Invariant: `arrived` holds each vertex's earliest arrival among the paths that have been popped."""
    _bound_costs(tables, target, budget)
    if not shortest or source == target:
        arrival, cost = _run(tables, source, target, start, end, budget, stamp)
        return (0 if shortest else arrival), cost
    best = (INFINITY, 0)
    departure = _departure_before(tables.graph, source, end + 1)
    while departure >= start:  # latest first, keeping C(e): what a later departure reached as cheaply is dominated
        arrival, cost = _run(tables, source, target, departure, min(end, departure + best[0]), budget, stamp)
        if arrival < INFINITY and (arrival - departure, cost) < best:
            best = (arrival - departure, cost)
        departure = _departure_before(tables.graph, source, departure)
    return best


@inline
def _bound_costs(tables: _Tables, target: int, budget: int) -> None:
    for vertex in range(len(tables.bound)):
        tables.bound[vertex] = INFINITY
    tables.bound[target], size = 0, push(tables.heap, 0, 0, target, 0)
    while size:
        size, cost, vertex, _ = pop(tables.heap, size)
        if cost == tables.bound[vertex]:
            for row in range(tables.mirror.first[vertex], tables.mirror.first[vertex + 1]):
                link = tables.mirror.links[row]
                if cost + link.cost < min(tables.bound[link.target], budget + 1):
                    tables.bound[link.target] = cost + link.cost
                    size = push(tables.heap, size, cost + link.cost, link.target, 0)


@inline
def _departure_before(graph: Graph, vertex: int, time: int) -> int:
    latest = -2 * INFINITY
    for link in graph.links[graph.first[vertex] : graph.first[vertex + 1]]:
        position = first_event(graph.events, link, time)
        if position > link.first:
            latest = max(latest, graph.events[position - 1].departure)
    return latest


@inline
def _run(tables: _Tables, source: int, target: int, start: int, end: int, budget: int, stamp: int) -> tuple[int, int]:
    """The earliest arrival by `end`, and its cost."""
    graph, arrived = tables.graph, tables.arrived
    for vertex in range(len(arrived)):
        arrived[vertex] = end + 1
    size, paid = push(tables.heap, 0, pack(0, start), source, 0), -1
    while size:
        size, key, vertex, _ = pop(tables.heap, size)
        cost, time = unpack(key)
        if time >= min(arrived[vertex], arrived[target]):
            continue
        known, arrived[vertex] = min(arrived[vertex], arrived[target]), time
        if vertex == target:
            paid = cost
            continue
        for row in range(graph.first[vertex], graph.first[vertex + 1]):
            link = graph.links[row]
            room = budget - tables.bound[link.target]
            position = first_event(graph.events, link, time) if cost + link.cost <= room else link.last
            while position < link.last and graph.events[position].departure < known:
                event, edge = graph.events[position], tables.edges[position]
                total = cost + link.cost + event.cost
                useful = total <= room and event.arrival < min(arrived[link.target], arrived[target])
                if useful and (edge.stamp != stamp or total < edge.cost):
                    edge.stamp, edge.cost = stamp, total
                    size = push(tables.heap, size, pack(total, event.arrival), link.target, 0)
                position = next_event(graph.events, position, link.last)
    return (INFINITY, 0) if paid < 0 else (int(arrived[target]), paid)
