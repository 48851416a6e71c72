"""Runs the passes of one request, keeps the bounds that they share, and reads the journeys out of each."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Ints
from ..graph.goals import EARLIEST, LATEST
from ..kernel import Record, fields, read, read_all
from ..progress import Progress
from .corridor import find_corridor
from .costs import bound_costs
from .expand import run_pass
from .given import SearchQuery
from .request import Itinerary, Request, Span
from .scratch import PASS
from .space import SearchSpace

# A corridor takes about as long to find as one label for every so many slots and changes.
_ITEMS_PER_LABEL = 14
# With an end that is further off than this, a corridor rules out too little until a journey brings the end nearer.
_NEAR = 7 * 3600
_NO_CORRIDOR = INFINITY, -INFINITY, 0


class How(NamedTuple):
    """How one pass is to look for a request's journeys."""

    front: bool = False  # every option, and not only the best
    by_cost: bool = False  # for EARLIEST: the cheapest journey first, and without `front` only that
    relaxed: bool = False  # as if tickets had no time limits
    is_free: bool = False  # as if there were no fares; only before costs are bounded
    tidy: bool = False  # break ties
    rides: bool = False  # give each journey's rides
    slack: int | None = None  # find the corridor first, and leave no longer than this before its latest departure
    leads: bool = False  # leave a trail, which every journey that the later passes look for must keep to
    only_explores: bool = False  # find no journeys, so that they cut no trail short
    cheapest_possible: int = 0  # no journey is cheaper


class PassOutcome(NamedTuple):
    """What a pass gives."""

    itineraries: list[Itinerary]  # among which are the best, in no order
    start: int  # it tried every departure from this time on


class Passes:
    """For one thread, which uses no other meanwhile. Each pass may ask for less than the request, never for more."""

    def __init__(self, space: SearchSpace, request: Request, progress: Progress) -> None:
        self._space, self._request, self._progress = space, request, progress
        self._given, self._scratch = space.given(request.step_free), space.scratch.mine()
        self._query = SearchQuery(request.origin, request.destination, request.marks, progress.flag)
        self._corridor_work = (len(self._given.layout.slots) + len(self._given.changes.leaving)) // _ITEMS_PER_LABEL
        #: No journey is cheaper.
        self.cheapest_possible = 0
        self._most_cost_to_go, self._trail = 0, self._scratch.trail[:0]
        self._corridor = _NO_CORRIDOR  # the start, end and budget that the one in the scratch space holds for

    def bound_costs(self) -> None:
        """Set `cheapest_possible`, which is over the budget if that is hopeless, and let later passes prune by cost."""
        fares = self._space.real_fares
        state = self._attempt(self._request, How(), lambda: bound_costs(self._given, fares, self._query, self._scratch))
        self.cheapest_possible, self._most_cost_to_go = state.cheapest_possible, state.most_cost_to_go

    def run(self, request: Request, how: How) -> PassOutcome:
        """One pass."""
        if how.leads and how.slack is None:
            self.drop_trail()
        state = self._attempt(request, how, lambda: self._pass(request, how))
        itineraries = [
            Itinerary(
                found.departure,
                found.arrival,
                found.cost,
                (found.vehicles, found.metres, found.awkwardness, found.tightness),
                self._rides_to(found, request.spare_time) if how.rides else (),
            )
            for found in read_all(self._scratch.results[: state.results])
        ]
        return PassOutcome(itineraries, state.origin_time)

    def arrivals(self) -> Ints:
        """The earliest arrival at each alighting port with the fare paid, or INFINITY."""
        self.run(self._request, How())
        labels, ports = self._scratch.labels[: self._scratch.state["labels"][0]], self._given.ports
        is_final = self._space.real_fares.automaton.states["final"][labels["state"]] == 1
        alighted = (labels["bag"] // ports == 1) & is_final & (labels["passed_via"] >= self._request.needs_via)
        times = np.full(ports, INFINITY, np.int32)
        np.minimum.at(times, labels["bag"][alighted] - ports, labels["time"][alighted])
        return times

    def drop_trail(self) -> None:
        """Let the later passes look anywhere again."""
        if len(self._trail):
            self._trail, self._corridor = self._trail[:0], _NO_CORRIDOR

    def _pass(self, request: Request, how: How) -> None:
        """Unless one is asked for, a corridor is found only once the labels have taken as long as it will."""
        space, state, (start, end, budget) = self._space, self._scratch.state, self._corridor
        fares = space.no_fares if how.is_free else space.relaxed_fares if how.relaxed else space.real_fares
        if how.slack is not None:
            self._find_corridor(how.slack)
        elif start <= request.start and request.end <= end and request.budget <= budget:
            state["has_corridor"], state["corridor_end"] = 1, end
        elif self._request.goal != EARLIEST or request.end < max(self._request.end, request.start + _NEAR):
            state["corridor_end"] = INFINITY if len(request.destination) else request.end
        if how.leads:
            self._trail = self._trail[:0]  # it is about to be written over
        work = self._corridor_work
        while True:
            state["corridor_due"] = state["labels"].item() + work
            run_pass(self._given, fares, self._query, self._scratch)
            paused = read(state, 0)
            if not paused.queued or paused.is_full or self._query.cancel[0]:
                break
            self._find_corridor(INFINITY)
            work *= 2
        if how.leads:
            self._trail = self._scratch.trail[: 0 if paused.is_full else paused.steps]

    def _find_corridor(self, slack: int) -> None:
        find_corridor(self._given, self._query, self._scratch, slack, self._trail)
        state = read(self._scratch.state, 0)
        budget = state.budget if len(self._trail) else INFINITY
        self._corridor = _NO_CORRIDOR if state.is_full else (state.start, state.end, budget)

    def _attempt(self, request: Request, how: How, work: Callable[[], None]) -> Record:
        """Do some work on a question, with more room if it needs that. Returns the PASS as it ended."""
        question = fields(PASS)(
            goal=request.goal,
            wants_front=how.front,
            by_cost=how.by_cost or request.goal == LATEST,
            start=request.start,
            last_departure=request.last_departure,
            end=request.end,
            longest=request.longest,
            budget=request.budget,
            most_vehicles=request.most_vehicles,
            needs_via=request.needs_via,
            spare_time=request.spare_time,
            longest_walk=request.longest_walk,
            breaks_ties=how.tidy,
            caps_vehicles=request.most_vehicles < INFINITY,
            leaves_trail=how.leads,
            only_explores=how.only_explores,
            corridor_end=request.end,
            most_cost_to_go=self._most_cost_to_go,
            cheapest_possible=max(how.cheapest_possible, self.cheapest_possible),
        )
        while True:
            self._scratch.state[0] = question
            work()
            self._progress.check()
            if not (state := read(self._scratch.state, 0)).is_full:
                return state
            self._scratch = self._space.enlarged(self._scratch)

    def _rides_to(self, found: Record, spare_time: int) -> tuple[Span, ...]:
        """Follow a result's label back to the origin."""
        layout, first_call = self._space.timetable.layout, self._space.timetable.network.region.trips.first_call
        label, rides = read(self._scratch.labels, found.label), []
        while label.parent >= 0:
            run, before = read(layout.runs, label.run), read(self._scratch.labels, label.parent)
            first = first_call.item(run.trip) + layout.slots["step"].item(label.boarded)
            spare = layout.departures.item(first) + run.shift - before.time + spare_time
            is_change = before.parent >= 0 and not label.is_seated
            last = first + label.slot - label.boarded
            rides.append(Span(first, last, run.shift, bool(label.is_seated), spare if is_change else None))
            label = before
        return tuple(reversed(rides))
