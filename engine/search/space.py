"""What the search keeps for one timetable: the tables that its kernels read, and each thread's scratch space."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import INFINITY, Ints
from ..errors import LimitError
from ..fares import CompiledFares
from ..graph.heap import ENTRY
from ..graph.least import WeightedGraph
from ..kernel import PerThread, with_fixed_types
from ..network.timetable import Timetable
from .buckets import ARRIVAL, BUCKET, QUEUED, SWEEP, SweepScratch
from .expand import run_pass
from .fares import SearchFares, with_limits, without_limits
from .given import SearchInput, note_ends
from .heading import BACKWARD, FORWARD, Heading, Hours, lay_heading, without_costs
from .labels import SEARCH_LABEL
from .landmarks import POTENTIALS, Aims, find_potentials, link_stops
from .reached import HEADER, REACHED, SweepTable
from .relaxed import RelaxedFares, Swaps, find_swaps, ignore_fares, relax
from .rounds import ROUND_ROW, Rounds, new_rounds, run_rounds
from .scratch import PASS, PassScratch
from .sweep import run_sweep
from .targets import RESULT

BUCKETS = 4096
_TABLES = 4
_MANY_TICKETS, _MANY_HOPS = 8, 256

# What a thread keeps between requests. The system gives memory only to the part that comes to be used.
_USUAL_LABELS, _LABELS_PER_BAG = 1 << 20, 64
_BYTES_PER_LABEL = 4 + sum(
    kind.itemsize for kind in (SEARCH_LABEL, ENTRY, RESULT, QUEUED, ARRIVAL, *[REACHED] * _TABLES, *[ROUND_ROW] * 2)
)


@dataclass
class LastBlind:
    """What the last blind sweep's table is good for: one trip, at some of these hours, within this budget."""

    trip: object = None
    hours: int = 0
    budget: int = 0


class Scratch(NamedTuple):
    """All that one request writes."""

    passing: PassScratch
    sweeping: SweepScratch
    tables: tuple[SweepTable, ...]
    end_walks: Ints
    aims: Aims
    last_blind: LastBlind
    rounds: tuple[Rounds, Rounds]  # forward and backward


class SearchTables(NamedTuple):
    """What the kernels read of a timetable, for riders who avoid steps or for the rest."""

    given: SearchInput
    headings: dict[int, Heading]
    free_heading: Callable[[int], Heading]  # made on first use
    swaps: Swaps
    stops: WeightedGraph  # turned round


_FareTables = tuple[SearchFares, dict[int, RelaxedFares]]
_fare_tables_of = WeakKeyDictionary[CompiledFares, _FareTables]()


def fare_tables(fares: CompiledFares) -> _FareTables:
    """The fares with no time limits, and the relaxed ones by heading. Other dates and live data mostly share them."""
    if fares not in _fare_tables_of:
        by_heading = dict(zip((FORWARD, BACKWARD), relax(fares.automaton, fares.state_feed), strict=True))
        _fare_tables_of[fares] = without_limits(fares.automaton, fares.state_feed), by_heading
    return _fare_tables_of[fares]


class SearchSpace:
    """Any number of threads may use it at once."""

    def __init__(self, timetable: Timetable, memory_limit: int) -> None:
        self.timetable, self._memory_limit = timetable, memory_limit
        network, fares, layout = timetable.network, timetable.fares, timetable.layout
        by_port = (np.pad(side.stop, (0, network.ports - len(side.stop))) for side in (network.boards, network.alights))
        self._stop_of_bag = np.concatenate((*by_port, layout.slots["stop"]))
        self._scheme_of_bag = fares.feeds_at(self._stop_of_bag)
        #: The second is by heading.
        self.untimed_fares, self.relaxed_fares = fare_tables(fares)
        self.real_fares = with_limits(
            self.untimed_fares, fares.state_feed, layout, self._scheme_of_bag[2 * network.ports :]
        )
        self.has_time_limits = self.real_fares.has_clocks
        self.no_fares, self.hours = ignore_fares(fares.automaton), Hours(layout)
        states = self.relaxed_fares[FORWARD].states
        #: A sweep finds the real fares, unless a ticket's time limit runs out.
        self.relaxes_only_limits = not states["is_loose"][1:].any()
        timings = fares.automaton.timings
        #: No journey that takes at most this long meets a time limit.
        self.shortest_limit = -1 if (timings["at_least"] > 0).any() else int(timings["at_most"].min())
        #: Few journeys cost more.
        self.dear = _MANY_TICKETS * int(fares.automaton.boarding.table["cost"].max(initial=0))
        self.dear += _MANY_HOPS * int(layout.slots["cost"].max(initial=0))
        self.has_joins = bool(fares.automaton.states["joined"].any())
        self.bags = len(self._stop_of_bag)
        self.cells = (int(states["column"].max()) + 1) * self.bags
        #: The guide of a sweep that has none.
        self.no_guide = SweepTable(np.zeros(1, HEADER), np.zeros(0, REACHED), 0, np.zeros(0, np.int32))
        self.note_ends, self.run_sweep = with_fixed_types(note_ends), with_fixed_types(run_sweep)
        self.run_rounds, self.run_pass = with_fixed_types(run_rounds), with_fixed_types(run_pass)
        #: By whether the rider avoids steps.
        self.tables = cache(self._prepare)
        self.scratch = PerThread(lambda: self._new_scratch(min(_USUAL_LABELS, _LABELS_PER_BAG * (self.bags + 16))))

    def enlarged(self, scratch: Scratch) -> Scratch:
        """With room for more labels. The thread does not keep it, so its memory is given back with the request."""
        most = max(_USUAL_LABELS, self._memory_limit // _BYTES_PER_LABEL)
        if len(scratch.passing.labels) >= most:
            raise LimitError(
                f"The search needs more than the memory limit of {self._memory_limit / 1e6:,.0f} MB. "
                "Ask about a shorter span of time."
            )
        return self._new_scratch(min(most, 8 * len(scratch.passing.labels), INFINITY))

    def _prepare(self, step_free: bool) -> SearchTables:
        network, layout = self.timetable.network, self.timetable.layout
        changes = network.changes(step_free)
        graphs, scheme_of_slot = link_stops(network, layout, changes), self._scheme_of_bag[2 * network.ports :]
        potentials = find_potentials(graphs, layout.slots["stop"], scheme_of_slot, len(network.region.feeds))
        given = SearchInput(layout, changes, network.ports, self._stop_of_bag, self._scheme_of_bag, potentials)
        headings = {sign: lay_heading(sign, layout, changes, network.ports, self.hours) for sign in (FORWARD, BACKWARD)}
        schemes = self._scheme_of_bag[[network.ports + changes.leaving["alight"], changes.leaving["board"]]]
        free = cache(lambda sign: without_costs(headings[sign]))
        return SearchTables(given, headings, free, find_swaps(self.relaxed_fares[FORWARD].states, *schemes), graphs[1])

    def _new_scratch(self, labels: int) -> Scratch:
        network, bags = self.timetable.network, len(self._stop_of_bag)
        states = len(self.relaxed_fares[FORWARD].states)
        passing = PassScratch(
            state=np.zeros(1, PASS),
            labels=np.empty(labels, SEARCH_LABEL),
            spare=np.zeros(2, SEARCH_LABEL),
            queue=np.empty(labels, ENTRY),
            seeds=np.empty(len(self.timetable.layout.slots) + 3, ENTRY),
            results=np.empty(labels, RESULT),
            rivals=np.empty(labels, np.int32),
            bags=np.empty(bags, np.int32),
        )
        sweeping = SweepScratch(
            np.zeros(1, SWEEP), np.zeros(labels, QUEUED), np.empty(BUCKETS, BUCKET), np.empty(labels, ARRIVAL)
        )
        tables = (
            SweepTable(np.zeros(1, HEADER), np.zeros(self.cells + labels, REACHED), bags, np.empty(states, np.int32))
            for _ in range(_TABLES)
        )
        aims = Aims(
            np.empty((2, POTENTIALS), np.int32),
            np.empty((2, len(network.port_stop) + 2 * len(network.region.feeds)), np.int32),
        )
        end_walks, rounds = np.empty(2 * network.ports, np.int32), (new_rounds(bags, labels), new_rounds(bags, labels))
        return Scratch(passing, sweeping, tuple(tables), end_walks, aims, LastBlind(), rounds)
