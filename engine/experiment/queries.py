"""Draws the paper's random queries, as rows of (source, target, start, end, budget)."""

import numpy as np

from ..acctl.ccmtp import Dijkstra
from ..acctl.index import Index
from ..arrays import INFINITY, Ints, rows
from ..errors import InputError
from ..graph.goals import EARLIEST, LATEST
from ..graph.graph import GraphSpec
from ..progress import Progress
from .timing import ask_index

# Where few pairs of vertices have a path, drawing gives up after so many rounds, each of at least so many tries.
_ROUNDS, _TRIES = 100, 10_000
_UNLIMITED = INFINITY - 1


def draw_queries(spec: GraphSpec, index: Index, dijkstra: Dijkstra, count: int, progress: Progress) -> Ints:
    """Random ends that have a path from a random start. The same graph always gets the same queries.

    The budget is uniform between the least cost at any time and the cost of the fastest path from the start.
    """
    random, drawn, tries = np.random.default_rng(1), np.empty((0, 5), np.int32), max(count, _TRIES)
    vertices = np.union1d(spec.links["source"], spec.links["target"])
    first, last = spec.events["departure"].min(), spec.events["arrival"].max()
    for _ in range(_ROUNDS):
        progress.report("Drawing the queries", len(drawn) / count)
        source, target = random.choice(vertices, (2, tries))
        start, end = np.sort(random.integers(first, last + 1, (2, tries)), axis=0)
        fastest = ask_index(index, EARLIEST, rows(source, target, start, _UNLIMITED, _UNLIMITED))[0]
        has_path = (fastest[:, 0] < INFINITY) & (source != target)
        drawn = np.concatenate((drawn, rows(source, target, start, end, fastest[:, 1])[has_path]))[:count]
        if len(drawn) == count:
            break
    if not len(drawn):
        raise InputError(f"No path was found between any of {_ROUNDS * tries:,} random pairs of vertices.")
    by_target = np.argsort(drawn[:, 1], kind="stable")
    for same in np.split(by_target, np.flatnonzero(np.diff(drawn[by_target, 1])) + 1):
        progress.check()
        least = dijkstra.least_costs(int(drawn[same[0], 1]))[drawn[same, 0]]
        drawn[same, 4] = random.integers(least, drawn[same, 4] + 1)
    return drawn


def for_goal(drawn: Ints, goal: int) -> Ints:
    """The queries without the time that this goal leaves open."""
    queries = drawn.copy()
    if goal == EARLIEST:
        queries[:, 3] = _UNLIMITED
    elif goal == LATEST:
        queries[:, 2] = -_UNLIMITED
    return queries
