"""The earliest arrival everywhere, for a request with no destination."""

import copy

import numpy as np

from ..arrays import INFINITY, Flags, Ints
from ..kernel import records
from ..network.ends import ACCESS
from .exact.search import exact_arrivals
from .landmarks import FORWARD
from .relaxed.queue import ALL
from .relaxed.search import TIME_AND_COST, TIME_ONLY, LowerBounds, find_corridor, relaxed_search
from .relaxed.table import earliest_times
from .request import NO_LIMIT, Request
from .workspace import SearchWorkspace


def earliest_arrivals(workspace: SearchWorkspace, request: Request) -> Ints:
    """By alighting port: the earliest arrival with the fare paid, or INFINITY.

    The relaxed search finds them. Where a ticket's time limit could break the budget, the exact search confirms them,
    and then looks further for the few ports that it did not reach so soon.
    """
    space, has_budget = workspace.space, request.budget < NO_LIMIT
    workspace.scratch.time_bounds.by_stop.fill(0)
    found = relaxed_search(workspace, request, FORWARD, ALL, criteria=TIME_AND_COST if has_budget else TIME_ONLY)
    earliest_times(found.table, workspace.graph.ports, relaxed := np.empty(workspace.graph.ports, np.int32))
    if not has_budget or (space.relaxes_only_time_limits and not space.has_time_limits):
        return relaxed
    real = _real_arrivals(workspace, request, found, relaxed < INFINITY, relaxed)
    further = _real_arrivals(workspace, request, found, real > relaxed, np.minimum(real, request.end))
    return np.minimum(real, further)


def _real_arrivals(
    workspace: SearchWorkspace, request: Request, bounds: LowerBounds, is_wanted: Flags, deadlines: Ints
) -> Ints:
    """`exact_arrivals`, in the corridor of the journeys that get to a wanted port by its deadline."""
    if not is_wanted.any():
        return np.full_like(deadlines, INFINITY)
    request = request._replace(end=int(deadlines[is_wanted].max()))
    # A backward search sets out from each port a walk before the request's end, so here that walk marks its deadline.
    ports = records(ACCESS, port=np.flatnonzero(is_wanted), seconds=request.end - deadlines[is_wanted])
    backward = copy.copy(workspace)
    backward.query = workspace.query._replace(destination=ports)
    return exact_arrivals(workspace, request, find_corridor(backward, request, bounds))
