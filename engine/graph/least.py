"""Least weights in a graph that has no timetable, by Dijkstra's algorithm."""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Flags, Integers, Ints, offsets
from ..kernel import Records, kernel
from .heap import ENTRY, pop, push


class WeightedGraph(NamedTuple):
    """The arcs out of vertex v start at row `first[v]`."""

    first: Ints
    targets: Ints
    weights: Ints

    @classmethod
    def between(cls, vertices: int, sources: Ints, targets: Ints, weights: Ints) -> "WeightedGraph":
        """From arcs in any order."""
        order = np.argsort(sources, kind="stable")
        return cls(offsets(np.bincount(sources, minlength=vertices)), targets[order], weights[order])

    def among(self, chosen: Flags) -> "WeightedGraph":
        """With only the arcs that lead to the chosen vertices."""
        kept = chosen[self.targets]
        return WeightedGraph(offsets(kept.view(np.uint8))[self.first], self.targets[kept], self.weights[kept])

    def spread(self, roots: Integers, weights: Integers, least: Ints) -> None:
        """Fill `least`, by vertex, from some roots that have weights of their own."""
        least.fill(INFINITY)
        np.minimum.at(least, roots, weights)
        _spread(self, least, np.empty(len(self.targets) + len(roots) + 2, ENTRY))


@kernel
def _spread(arcs: WeightedGraph, least: Ints, heap: Records) -> None:
    (first, targets, weights), size = arcs, 0
    for root in range(len(least)):
        if least[root] < INFINITY:
            size = push(heap, size, least[root], root, 0)
    while size:
        size, weight, vertex, _ = pop(heap, size)
        for arc in range(first[vertex], first[vertex + 1] if weight == least[vertex] else 0):
            if weight + weights[arc] < least[targets[arc]]:
                least[targets[arc]] = weight + weights[arc]
                size = push(heap, size, weight + weights[arc], targets[arc], 0)
