"""The order of the vertices: which are the highest hubs."""

from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Flags, Floats, Integers, Ints, Longs
from ..graph.graph import Graph, first_event
from ..graph.heap import ENTRY, pop, push
from ..kernel import Records, inline, kernel, record, records
from ..progress import Progress

#: A vertex in a tree. Trees are laid out in preorder, so a subtree is the `span` nodes from its root on. `size` counts
#: those that are not yet deleted.
NODE = record("vertex parent size span")

_ROOT = np.dtype([("vertex", np.int32), ("time", np.int32), ("beta", np.float64)], align=True)
_REACH = record("key arrival cost parent span node")
_SETTLED = -1

_MOST_NODES = 36_000_000


class _Forest(NamedTuple):
    nodes: Records  # by tree, then in preorder
    node_of: Ints  # by tree, then vertex; -1 where the tree does not reach
    cover: Longs  # for each vertex: the nodes under it in all trees
    trees: Longs  # for each vertex: the trees that still hold it


def by_degree(forward: Graph, backward: Graph) -> Ints:
    """The vertices with the most links first."""
    return np.argsort(-np.diff(forward.first) - np.diff(backward.first), kind="stable").astype(np.int32)


def trees_to_sample(graph: Graph, memory_limit: int) -> int:
    """More trees give a better order. They repay their time on a graph with many links, up to a point."""
    nodes = min(_MOST_NODES, memory_limit // (2 * NODE.itemsize))
    return min(max(128, len(graph.links) // 32), 1200, nodes // len(graph.first))


def by_sampled_trees(
    graphs: tuple[Graph, Graph], ends: tuple[Flags, Flags], count: int, threads: Executor, progress: Progress
) -> Ints:
    """Greedily, the vertex that covers most of `count` shortest-path trees; what they leave, by degree.

    Half of the trees grow in each graph, from vertices in that graph's `ends`.
    """
    vertices = len(graphs[0].first) - 1
    random = np.random.default_rng(1)
    roots = [
        _draw_roots(graph, np.flatnonzero(flags), count // 2, random) for graph, flags in zip(graphs, ends, strict=True)
    ]
    total = len(roots[0]) + len(roots[1])
    nodes, node_of = np.empty((total, vertices), NODE), np.full((total, vertices), -1, np.int32)
    cover, trees = np.zeros((2, vertices), np.int64), np.zeros((2, vertices), np.int64)

    def grow(side: int) -> None:
        rows = slice(len(roots[0]), total) if side else slice(len(roots[0]))
        forest = _Forest(nodes[rows], node_of[rows], cover[side], trees[side])
        scratch = np.empty(vertices, _REACH), np.empty(len(graphs[side].links) + 3, ENTRY), np.empty(vertices, np.int32)
        _grow_trees(graphs[side], roots[side], forest, *scratch, progress.flag)

    list(threads.map(grow, (0, 1)))
    progress.check()
    order = by_degree(*graphs)
    forest = _Forest(nodes, node_of, cover.sum(axis=0), trees.sum(axis=0))
    _take_best(forest, order.copy(), order, np.empty(vertices + 3, ENTRY), progress.flag)
    progress.check()
    return order


def _draw_roots(graph: Graph, candidates: Integers, count: int, random: np.random.Generator) -> Records:
    if not len(candidates) or not len(graph.events):
        return np.zeros(0, _ROOT)
    times = np.sort(graph.events["departure"][random.integers(len(graph.events), size=2 * count)])
    early = random.permutation(times[: 3 * count // 2 + 1])[:count]  # a tree from late in the day reaches little
    beta: Floats = random.random(count)
    return records(_ROOT, vertex=np.resize(random.permutation(candidates), count), time=early, beta=beta)


@kernel
def _grow_trees(
    graph: Graph, roots: Records, forest: _Forest, reach: Records, heap: Records, settled: Ints, cancel: Ints
) -> None:
    for tree in range(len(roots)):
        if cancel[0]:
            return
        count = _grow_tree(graph, roots[tree].vertex, roots[tree].time, roots[tree].beta, reach, heap, settled)
        for row in range(count - 1, 0, -1):
            reach[reach[settled[row]].parent].span += reach[settled[row]].span
        for row in range(count):  # `node` is where a vertex's next child goes
            vertex = settled[row]
            own, position, parent = reach[vertex], 0, -1
            if row:
                position, parent = reach[own.parent].node, forest.node_of[tree, own.parent]
                reach[own.parent].node += own.span
            own.node, forest.node_of[tree, vertex] = position + 1, position
            node = forest.nodes[tree, position]
            node.vertex, node.parent, node.size, node.span = vertex, parent, own.span, own.span
            forest.cover[vertex] += own.span
            forest.trees[vertex] += 1


@inline
def _grow_tree(graph: Graph, root: int, time: int, beta: float, reach: Records, heap: Records, settled: Ints) -> int:
    """Dijkstra under β·cost + (1 − β)·duration. Returns how many vertices it settled."""
    for own in reach:
        own.key = INFINITY
    reach[root].arrival, reach[root].cost = time, 0
    size, count = push(heap, 0, 0, root, -1), 0
    while size:
        size, _, vertex, parent = pop(heap, size)
        own = reach[vertex]
        if own.key == _SETTLED:
            continue
        own.key, own.parent, own.span, settled[count] = _SETTLED, parent, 1, vertex
        count += 1
        for row in range(graph.first[vertex], graph.first[vertex + 1]):
            link = graph.links[row]
            other = reach[link.target]
            arrival, cost = own.arrival + link.duration, own.cost + link.cost
            if beta * cost + (1 - beta) * (arrival - time) >= other.key:
                continue
            if link.first < link.last:
                position = first_event(graph.events, link, own.arrival)
                if position == link.last:
                    continue
                arrival, cost = graph.events[position].arrival, cost + graph.events[position].cost
            key = int(beta * cost + (1 - beta) * (arrival - time))
            if key < other.key and cost < INFINITY:
                other.key, other.arrival, other.cost = key, arrival, cost
                size = push(heap, size, key, link.target, vertex)
    return count


@kernel
def _take_best(forest: _Forest, ties: Ints, order: Ints, heap: Records, cancel: Ints) -> None:
    """Fill `order`. Equal covers go by `ties`."""
    size = 0
    for place in range(len(ties)):
        size = push(heap, size, _priority(forest, ties, place), place, 0)
    while size and not cancel[0]:
        size, key, place, _ = pop(heap, size)
        if key < _priority(forest, ties, place):
            size = push(heap, size, _priority(forest, ties, place), place, 0)
            continue
        vertex = order[len(order) - size - 1] = ties[place]
        for tree in range(len(forest.nodes)):
            if forest.trees[vertex] == 0:
                break
            if forest.node_of[tree, vertex] >= 0:
                _delete_subtree(forest, tree, forest.node_of[tree, vertex])


@inline
def _priority(forest: _Forest, ties: Ints, place: int) -> int:
    return place - int(forest.cover[ties[place]]) * len(ties)


@inline
def _delete_subtree(forest: _Forest, tree: int, root: int) -> None:
    nodes = forest.nodes[tree]
    above = nodes[root].parent
    while above >= 0:
        nodes[above].size -= nodes[root].size
        forest.cover[nodes[above].vertex] -= nodes[root].size
        above = nodes[above].parent
    position, end = root, root + nodes[root].span
    while position < end:
        node = nodes[position]
        if node.size == 0:
            position += node.span
            continue
        forest.cover[node.vertex] -= node.size
        forest.trees[node.vertex] -= 1
        node.size, forest.node_of[tree, node.vertex] = 0, -1
        position += 1
