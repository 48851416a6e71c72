"""Runs a pass, and reads the journeys out of it."""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Ints
from ..kernel import Record, fields, read, read_all
from .corridor import Corridor
from .request import Itinerary, Request, Span
from .scratch import PASS
from .workbench import OutOfRoom, Workbench


class How(NamedTuple):
    """How one pass is to look for a request's journeys."""

    front: bool = False  # every option, and not only the best
    untimed: bool = False  # as if tickets had no time limits
    tidy: bool = False  # break ties, and give each journey's rides


def find_journeys(bench: Workbench, request: Request, corridor: Corridor, how: How) -> list[Itinerary]:
    """One pass. The best are among its journeys, which are in no order."""
    space, scratch = bench.space, bench.scratch.passing
    scratch.state[0] = fields(PASS)(
        goal=request.goal,
        wants_front=how.front,
        start=request.start,
        last_departure=request.last_departure,
        end=request.end,
        budget=request.budget,
        most_vehicles=request.most_vehicles,
        needs_via=request.needs_via,
        spare_time=request.spare_time,
        longest_walk=request.longest_walk,
        breaks_ties=how.tidy,
        caps_vehicles=request.most_vehicles < INFINITY,
        floor=request.floor,
    )
    fares = space.untimed_fares if how.untimed else space.real_fares
    space.run_pass(bench.given, fares, bench.query, corridor, scratch)
    bench.progress.check()
    if (state := read(scratch.state, 0)).is_full:
        raise OutOfRoom
    return [
        Itinerary(
            found.departure,
            found.arrival,
            found.cost,
            (found.vehicles, found.metres, found.awkwardness, found.tightness),
            _rides_to(bench, found, request.spare_time) if how.tidy else (),
        )
        for found in read_all(scratch.results[: state.results])
    ]


def find_arrivals(bench: Workbench, request: Request) -> Ints:
    """With no destination: the earliest arrival at each alighting port with the fare paid, or INFINITY."""
    bench.scratch.aims.known.fill(0)
    find_journeys(bench, request, bench.corridor(bench.space.no_guide), How())
    scratch, ports = bench.scratch.passing, bench.given.ports
    labels = scratch.labels[: scratch.state["labels"][0]]
    is_final = bench.space.real_fares.automaton.states["final"][labels["state"]] == 1
    alighted = (labels["bag"] // ports == 1) & is_final & (labels["passed_via"] >= request.needs_via)
    times = np.full(ports, INFINITY, np.int32)
    np.minimum.at(times, labels["bag"][alighted] - ports, labels["time"][alighted])
    return times


def _rides_to(bench: Workbench, found: Record, spare_time: int) -> tuple[Span, ...]:
    """Follow a result's label back to the origin."""
    layout, labels = bench.given.layout, bench.scratch.passing.labels
    first_call, label, rides = bench.space.timetable.network.region.trips.first_call, read(labels, found.label), []
    while label.parent >= 0:
        run, before = read(layout.runs, label.run), read(labels, label.parent)
        first = first_call.item(run.trip) + layout.slots["step"].item(label.boarded)
        spare = layout.departures.item(first) + run.shift - before.time + spare_time
        is_change = before.parent >= 0 and not label.is_seated
        last = first + label.slot - label.boarded
        rides.append(Span(first, last, run.shift, bool(label.is_seated), spare if is_change else None))
        label = before
    return tuple(reversed(rides))
