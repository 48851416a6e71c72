"""Runs one pass of the search: owns its scratch space, and reads the journeys out of that."""

from functools import cache
from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Ints
from ..errors import LimitError
from ..graph.heap import ENTRY
from ..kernel import PerThread, Record, fields, read, read_all
from ..network.timetable import Timetable
from ..progress import Progress
from .corridor import find_corridor
from .expand import run_pass
from .fares import prepare_fares
from .given import SearchInput, SearchQuery
from .labels import PASS, SEARCH_LABEL, SearchScratch
from .landmarks import POTENTIALS, find_potentials
from .request import Itinerary, Request, Span
from .targets import RESULT

# What a thread keeps between passes. The system gives memory only to the part that comes to be used.
_USUAL_LABELS = 1 << 19
_BYTES_PER_LABEL = SEARCH_LABEL.itemsize + ENTRY.itemsize


class How(NamedTuple):
    """How one pass is to look for a request's journeys."""

    front: bool = False  # every option, and not only the best
    relaxed: bool = False  # as if tickets had no time limits
    tidy: bool = False  # break ties
    rides: bool = False  # give each journey's rides
    slack: int | None = None  # find the corridor first, and leave no longer than this before its latest departure
    leads: bool = False  # note where the pass gets, for those that follow it
    follows: bool = False  # every journey that matters was within reach of this thread's last pass that led
    least_cost: int = 0  # no journey is cheaper


class Found(NamedTuple):
    """What a pass gives."""

    itineraries: list[Itinerary]  # among which are the best, in no order
    start: int  # it tried every departure from this time on


class Passes:
    """Single passes over one timetable. Any number of threads may use it at once."""

    def __init__(self, timetable: Timetable, memory_limit: int) -> None:
        self.timetable, self._memory_limit = timetable, memory_limit
        self._real, relaxed = prepare_fares(timetable.fares.automaton, timetable.fares.state_feed)
        #: Some ticket has a time limit.
        self.can_relax, self._relaxed = relaxed is not None, relaxed or self._real
        self._given = cache(self._prepare)
        self._scratch = PerThread(self._new_scratch)

    def run(self, request: Request, how: How, progress: Progress) -> Found:
        """One pass."""
        scratch = self._run(request, how, progress)
        state = read(scratch.state, 0)
        itineraries = [
            Itinerary(
                found.departure,
                found.arrival,
                found.cost,
                (found.vehicles, found.metres, found.awkwardness, found.tightness),
                self._rides_to(scratch, found, request.spare_time) if how.rides else (),
            )
            for found in read_all(scratch.results[: state.results])
        ]
        return Found(itineraries, state.origin_time)

    def arrivals(self, request: Request, progress: Progress) -> Ints:
        """The earliest arrival at each alighting port with the fare paid, or INFINITY."""
        scratch, ports = self._run(request, How(), progress), self.timetable.network.ports
        labels = scratch.labels[: scratch.state["labels"][0]]
        is_final = self._real.automaton.states["final"][labels["state"]] == 1
        alighted = (labels["bag"] // ports == 1) & is_final & (labels["passed_via"] >= request.needs_via)
        times = np.full(ports, INFINITY, np.int32)
        np.minimum.at(times, labels["bag"][alighted] - ports, labels["time"][alighted])
        return times

    def _prepare(self, step_free: bool) -> SearchInput:
        network, layout = self.timetable.network, self.timetable.layout
        by_port = (np.pad(side.stop, (0, network.ports - len(side.stop))) for side in (network.boards, network.alights))
        changes, stop_of_bag = network.changes(step_free), np.concatenate((*by_port, layout.slots["stop"]))
        return SearchInput(layout, changes, network.ports, stop_of_bag, find_potentials(network, layout, changes))

    def _new_scratch(self) -> SearchScratch:
        network, slots = self.timetable.network, len(self.timetable.layout.slots)
        bags, earliest, latest = np.empty((3, 2 * network.ports + slots), np.int32)
        return SearchScratch(
            state=np.zeros(1, PASS),
            spare=np.zeros(2, SEARCH_LABEL),
            seeds=np.empty(slots + 3, ENTRY),
            bags=bags,
            earliest=earliest,
            latest=latest,
            egress=np.empty(network.ports, np.int32),
            to_go=np.empty(len(network.port_stop), np.int32),
            goal_potentials=np.empty(POTENTIALS, np.int32),
            **_room_for(_USUAL_LABELS),
        )

    def _run(self, request: Request, how: How, progress: Progress) -> SearchScratch:
        """The scratch space that it ran in. One that had to be enlarged is not kept, so its memory is given back."""
        question = fields(PASS)(
            goal=request.goal,
            wants_front=how.front,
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
            has_corridor=how.slack is not None,
            notes_earliest=how.leads,
            least_cost=how.least_cost,
        )
        given, scratch = self._given(request.step_free), self._scratch.mine()
        query = SearchQuery(request.origin, request.destination, request.marks, progress.flag)
        while True:
            scratch.state[0] = question
            if how.slack is not None:
                find_corridor(given, query, scratch, how.slack, how.follows)
            run_pass(given, self._relaxed if how.relaxed else self._real, query, scratch)
            progress.check()
            if not scratch.state["is_full"].item():
                return scratch
            most = max(_USUAL_LABELS, self._memory_limit // _BYTES_PER_LABEL)
            if len(scratch.labels) >= most:
                raise LimitError(
                    f"The search needs more than the memory limit of {self._memory_limit / 1e6:,.0f} MB. "
                    "Ask about a shorter span of time."
                )
            scratch = scratch._replace(**_room_for(min(most, 16 * len(scratch.labels))))

    def _rides_to(self, scratch: SearchScratch, found: Record, spare_time: int) -> tuple[Span, ...]:
        """Follow a result's label back to the origin."""
        layout, first_call = self.timetable.layout, self.timetable.network.region.trips.first_call
        label, rides = read(scratch.labels, found.label), []
        while label.parent >= 0:
            run, before = read(layout.runs, label.run), read(scratch.labels, label.parent)
            first = first_call.item(run.trip) + layout.slots["step"].item(label.boarded)
            spare = layout.departures.item(first) + run.shift - before.time + spare_time
            is_change = before.parent >= 0 and not label.is_seated
            last = first + label.slot - label.boarded
            rides.append(Span(first, last, run.shift, bool(label.is_seated), spare if is_change else None))
            label = before
        return tuple(reversed(rides))


def _room_for(labels: int) -> dict[str, Ints]:
    kinds = {"labels": SEARCH_LABEL, "queue": ENTRY, "results": RESULT, "rivals": np.dtype(np.int32)}
    return {name: np.empty(labels, kind) for name, kind in kinds.items()}
