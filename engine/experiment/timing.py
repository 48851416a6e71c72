"""Times many queries in one compiled loop, so that neither the index nor Dijk-CCMTP is charged for Python's calls.

A query is a row of (source, target, start, end, budget). Its answer is a row of (time, cost), and the time is INFINITY
if there is no path.
"""

import time
from collections.abc import Callable

import numpy as np

from ..acctl.ccmtp import Dijkstra
from ..acctl.index import Index
from ..acctl.join import TERMINAL, Join, JoinScratch, new_join_scratch
from ..acctl.labels import Side
from ..acctl.query import answer
from ..arrays import INFINITY, Ints, rows
from ..graph.goals import LATEST, SHORTEST
from ..kernel import Records, kernel, records


def ask_index(index: Index, goal: int, queries: Ints) -> tuple[Ints, float]:
    """The index's answers, without their paths, and the mean seconds for one."""
    source, target, start, end, budget = queries.T
    ups, downs = index.up, index.down
    if goal == LATEST:
        ups, downs, source, target, start, end = downs, ups, target, source, -end, -start
    ends, limits = (records(TERMINAL, vertex=source), records(TERMINAL, vertex=target)), rows(start, end, budget)
    # Each of the two ends has at most one group for each vertex, so this room cannot run out.
    scratch, found = new_join_scratch(len(index.order), 2 * len(index.order)), np.empty((len(queries), 2), np.int32)
    scratch.query["by_duration"] = goal == SHORTEST
    seconds = _mean_seconds(lambda count: _join_each(ups, downs, *ends, limits[:count], scratch, found), len(queries))
    if goal == LATEST:
        found[found[:, 0] < INFINITY, 0] *= -1
    return found, seconds


def ask_dijkstra(dijkstra: Dijkstra, goal: int, queries: Ints) -> tuple[Ints, float]:
    """The same from Dijk-CCMTP."""
    found = np.empty((len(queries), 2), np.int32)
    return found, _mean_seconds(lambda count: dijkstra.query_each(goal, queries[:count], found), len(queries))


def _mean_seconds(ask_first: Callable[[int], None], count: int) -> float:
    """One query is asked beforehand, which compiles or loads the kernel."""
    ask_first(1)
    began = time.perf_counter()
    ask_first(count)
    return (time.perf_counter() - began) / count


@kernel
def _join_each(
    ups: Side, downs: Side, sources: Records, targets: Records, limits: Ints, scratch: JoinScratch, found: Ints
) -> None:
    query = scratch.query[0]
    for row in range(len(limits)):
        query.start, query.end, query.budget = limits[row, 0], limits[row, 1], limits[row, 2]
        answer(Join(ups, downs, sources[row : row + 1], targets[row : row + 1], scratch), None)
        found[row, 0], found[row, 1] = (scratch.pairs[0].time, scratch.pairs[0].cost) if query.pairs else (INFINITY, 0)
