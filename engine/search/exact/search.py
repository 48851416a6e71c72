"""Runs one exact search, and reads the journey out of its labels."""

import numpy as np

from ...arrays import INFINITY, Ints
from ...kernel import Record, fields, read
from ..landmarks import BACKWARD
from ..relaxed.search import LowerBounds
from ..request import Itinerary, Request, RideCalls
from ..workspace import SearchWorkspace
from .corridor import Corridor
from .labels import EXACT_TASK


def exact_search(
    workspace: SearchWorkspace,
    request: Request,
    corridor: LowerBounds,
    *,
    breaks_ties: bool = False,
    has_clocks: bool = True,
) -> Itinerary | None:
    """The journey within the request's limits that arrives first, and then costs least, whatever the request's goal.

    If it `breaks_ties`, all the request's journeys must leave at one time, and the result has its rides. Without
    `has_clocks`, tickets have no time limits.
    """
    space, scratch = workspace.space, workspace.scratch.exact
    scratch.task[0] = fields(EXACT_TASK)(
        start=request.start,
        last_departure=request.last_departure,
        end=request.end,
        budget=request.budget,
        min_cost=request.min_cost,
        most_vehicles=request.most_vehicles,
        needs_via=request.needs_via,
        spare_time=request.spare_time,
        longest_walk=request.longest_walk,
        breaks_ties=breaks_ties,
        best=-1,
    )
    fares = space.real_fares if has_clocks else space.fares_without_clocks
    space.run_exact(
        workspace.graph, fares, workspace.query, Corridor(corridor.table, space.relaxed_fares[BACKWARD]), scratch
    )
    workspace.progress.check()
    if (task := read(scratch.task, 0)).is_full:
        workspace.enlarge()
        return exact_search(workspace, request, corridor, breaks_ties=breaks_ties, has_clocks=has_clocks)
    if task.best < 0:
        return None
    best = read(scratch.labels, task.best)
    tie_break = best.vehicles, best.metres, best.awkwardness, best.tightness
    rides = _rides_to(workspace, best, request.spare_time) if breaks_ties else ()
    return Itinerary(best.departure, best.time, best.cost, tie_break, rides)


def exact_arrivals(workspace: SearchWorkspace, request: Request, corridor: LowerBounds) -> Ints:
    """With no destination: by alighting port, the earliest arrival in the corridor with the fare paid, or INFINITY."""
    exact_search(workspace, request, corridor)
    scratch, ports = workspace.scratch.exact, workspace.graph.ports
    labels = scratch.labels[: scratch.task["labels"][0]]
    is_final = workspace.space.real_fares.automaton.states["final"][labels["state"]] == 1
    alighted = (labels["bag"] // ports == 1) & is_final & (labels["needs_via"] == 0)
    times = np.full(ports, INFINITY, np.int32)
    np.minimum.at(times, labels["bag"][alighted] - ports, labels["time"][alighted])
    return times


def _rides_to(workspace: SearchWorkspace, label: Record, spare_time: int) -> tuple[RideCalls, ...]:
    """Follow a label's parents back to the origin."""
    layout, labels = workspace.graph.layout, workspace.scratch.exact.labels
    first_call, rides = workspace.space.timetable.network.region.trips.first_call, []
    while label.parent >= 0:
        run, before = read(layout.runs, label.run), read(labels, label.parent)
        first = first_call.item(run.trip) + layout.slots["step"].item(label.boarded)
        spare = layout.departures.item(first) + run.shift - before.time + spare_time
        is_change = before.parent >= 0 and not label.is_seated
        last = first + label.slot - label.boarded
        rides.append(RideCalls(first, last, run.shift, bool(label.is_seated), spare if is_change else None))
        label = before
    return tuple(reversed(rides))
