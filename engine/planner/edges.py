"""What a window shows of a CSV of edges. The costs are those in force: the file's own, or A or B."""

import numpy as np

from ..kernel import Records, record, records
from .journey import Leg
from .planner import Planner

#: `tail` and `head` are positions in `Planner.stops`.
_EDGE = record("tail head departure arrival cost")


def edges_of(planner: Planner) -> Records:
    """Every edge, in the file's order."""
    calls = planner.region.calls
    heads = np.arange(1, len(calls.stop), 2, dtype=np.int32)  # each edge is a trip of two calls
    times = {"departure": calls.departure[heads - 1], "arrival": calls.arrival[heads]}
    cost = planner._network.hop_costs(heads, np.zeros_like(heads))
    return records(_EDGE, tail=calls.stop[heads - 1], head=calls.stop[heads], **times, cost=cost)


def edge_cost(planner: Planner, leg: Leg) -> int:
    """What one ride of a journey costs."""
    heads = np.array(leg._calls[1:], np.int32)
    return int(planner._network.hop_costs(heads, np.zeros_like(heads)).sum())
