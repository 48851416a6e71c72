"""What the search keeps for one timetable: the tables that its kernels read, and each thread's scratch space."""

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
from .exact.fares import ExactFares, time_limits, with_clocks, without_clocks
from .exact.kernel import run_exact
from .exact.labels import EXACT_LABEL, EXACT_TASK, ExactScratch
from .inputs import SearchGraph, note_ends
from .landmarks import BACKWARD, FORWARD, POTENTIALS, TimeBounds, find_potentials, stop_graphs
from .relaxed.fares import RelaxedFares, WalletSwaps, find_swaps, ignore_fares, relax
from .relaxed.kernel import run_relaxed
from .relaxed.queue import ARRIVAL, BUCKET, BUCKETS, QUEUED, RELAXED_TASK, RelaxedScratch
from .relaxed.table import HEADER, TABLE_ROW, LabelTable
from .relaxed.timetable import DirectedTimetable, TimeBins, direct_timetable

# A relaxed search reads the table of the one before it, so a thread needs several: see `relaxed/search.py`.
_TABLES = 4
# Few journeys cost more than _MANY_TICKETS of the dearest ticket, plus _MANY_HOPS of the dearest hop by distance.
_MANY_TICKETS, _MANY_HOPS = 8, 256
# Between requests, a thread keeps room for _LABELS_PER_BAG, up to _USUAL_LABELS in all. The system gives memory only to
# the part that comes to be used.
_USUAL_LABELS, _LABELS_PER_BAG = 1 << 20, 64
_BYTES_PER_LABEL = sum(kind.itemsize for kind in (EXACT_LABEL, ENTRY, QUEUED, ARRIVAL, *[TABLE_ROW] * _TABLES))


class Scratch(NamedTuple):
    """All that one request writes."""

    exact: ExactScratch
    relaxed: RelaxedScratch
    tables: tuple[LabelTable, ...]
    end_walks: Ints
    time_bounds: TimeBounds
    #: Only for the last cost-only search: (workspace.key, direction) -> (time bins, highest budget served)
    last_cost_only: dict[object, tuple[int, int]]


class SearchTables(NamedTuple):
    """The tables that depend on the changes, and so on whether the rider avoids steps."""

    graph: SearchGraph
    timetables: dict[int, DirectedTimetable]  # by direction
    wallet_swaps: WalletSwaps
    stop_graphs: tuple[WeightedGraph, WeightedGraph]


# The searches' forms of a fare automaton take long to work out, so timetables with the same automaton share them.
_fares_for_search = WeakKeyDictionary[CompiledFares, tuple[ExactFares, dict[int, RelaxedFares]]]()


class SearchSpace:
    """Any number of threads may use it at once."""

    def __init__(self, timetable: Timetable, memory_limit: int) -> None:
        self.timetable, self._memory_limit = timetable, memory_limit
        network, fares, layout = timetable.network, timetable.fares, timetable.layout
        by_port = (np.pad(side.stop, (0, network.ports - len(side.stop))) for side in (network.boards, network.alights))
        self._stop_of_bag = np.concatenate((*by_port, layout.slots["stop"]))
        self._scheme_of_bag = fares.feeds_at(self._stop_of_bag)
        automaton, scheme_of_slot = fares.automaton, self._scheme_of_bag[2 * network.ports :]
        if fares not in _fares_for_search:
            _fares_for_search[fares] = without_clocks(automaton, fares.state_feed), relax(automaton, fares.state_feed)
        self.fares_without_clocks, self.relaxed_fares = _fares_for_search[fares]
        self.real_fares = with_clocks(self.fares_without_clocks, fares.state_feed, layout, scheme_of_slot)
        self.no_fares, self.time_bins = ignore_fares(automaton), TimeBins(layout)
        self.has_time_limits = self.real_fares.has_clocks
        states = self.relaxed_fares[FORWARD].states
        #: The relaxed fares differ from the real ones in nothing but the tickets' time limits.
        self.relaxes_only_time_limits = not states["may_close"][1:].any()
        #: No time limit can matter to a journey that takes at most so many seconds.
        self.shortest_time_limit = int(time_limits(automaton, fares.state_feed, 0).min())
        #: Few journeys cost more than this. It sets the scale of steps in cost, and limits no answer.
        self.high_fare = _MANY_TICKETS * int(automaton.boarding.table["cost"].max(initial=0))
        self.high_fare += _MANY_HOPS * int(layout.slots["cost"].max(initial=0))
        self.most_wallet_saving = int(states["worth"][states["fits_wallet"] == 1].max(initial=0))
        self.has_joined_legs = bool(automaton.states["joined"].any())
        self.bags = len(self._stop_of_bag)
        self.cells = (int(states["column"].max()) + 1) * self.bags
        self.note_ends = with_fixed_types(note_ends)
        self.run_relaxed, self.run_exact = with_fixed_types(run_relaxed), with_fixed_types(run_exact)
        #: Takes whether the rider avoids steps.
        self.tables = cache(self._new_tables)
        self.scratch = PerThread(lambda: self._new_scratch(min(_USUAL_LABELS, _LABELS_PER_BAG * (self.bags + 16))))

    def enlarged(self, scratch: Scratch) -> Scratch:
        """Scratch space with room for more labels. The thread does not keep it, so it is freed with the request."""
        most = max(_USUAL_LABELS, self._memory_limit // _BYTES_PER_LABEL)
        if len(scratch.exact.labels) >= most:
            raise LimitError(
                f"The search needs more than the memory limit of {self._memory_limit / 1e6:,.0f} MB. "
                "Ask about a shorter span of time."
            )
        return self._new_scratch(min(most, 8 * len(scratch.exact.labels), INFINITY))

    def _new_tables(self, step_free: bool) -> SearchTables:
        network, layout, ports = self.timetable.network, self.timetable.layout, self.timetable.network.ports
        changes = network.changes(step_free)
        stops = stop_graphs(layout, changes, network.boards.stop, network.alights.stop, len(network.port_stop))
        potentials = find_potentials(stops, layout.slots["stop"])
        graph = SearchGraph(layout, changes, ports, self._stop_of_bag, self._scheme_of_bag, potentials)
        timetables = {way: direct_timetable(way, layout, changes, ports, self.time_bins) for way in (FORWARD, BACKWARD)}
        schemes = self._scheme_of_bag[[ports + changes.leaving["alight"], changes.leaving["board"]]]
        return SearchTables(graph, timetables, find_swaps(self.relaxed_fares[FORWARD].states, *schemes), stops)

    def _new_scratch(self, labels: int) -> Scratch:
        network, states = self.timetable.network, len(self.relaxed_fares[FORWARD].states)
        exact = ExactScratch(
            task=np.zeros(1, EXACT_TASK),
            labels=np.empty(labels, EXACT_LABEL),
            rider=np.zeros(1, EXACT_LABEL),
            blank=np.zeros(1, EXACT_LABEL),
            queue=np.empty(labels, ENTRY),
            bags=np.empty(self.bags, np.int32),
        )
        relaxed = RelaxedScratch(
            np.zeros(1, RELAXED_TASK), np.empty(labels, QUEUED), np.empty(BUCKETS, BUCKET), np.empty(labels, ARRIVAL)
        )
        rows = self.cells + labels
        tables = tuple(
            LabelTable(np.zeros(1, HEADER), np.empty(rows, TABLE_ROW), self.bags, np.empty((2, states), np.int32))
            for _ in range(_TABLES)
        )
        # Only the rows that are read before they are written are cleared, so that the rest take no memory yet.
        relaxed.labels[0] = 0
        for table in tables:
            table.rows[: self.cells].view(np.uint8).fill(0)
        time_bounds = TimeBounds(np.empty((2, POTENTIALS), np.int32), np.empty((4, len(network.port_stop)), np.int32))
        return Scratch(exact, relaxed, tables, np.empty(2 * network.ports, np.int32), time_bounds, {})
