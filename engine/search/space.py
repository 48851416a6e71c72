"""What the search keeps for one timetable: the tables that its kernels read."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..fares import CompiledFares
from ..graph.least import WeightedGraph
from ..kernel import with_fixed_types
from ..network.timetable import Timetable
from .exact.fares import ExactFares, time_limits, with_clocks, without_clocks
from .exact.kernel import run_exact
from .inputs import SearchGraph, note_ends
from .landmarks import BACKWARD, FORWARD, find_potentials, stop_graphs
from .relaxed.fares import RelaxedFares, WalletSwaps, find_swaps, ignore_fares, relax
from .relaxed.kernel import run_relaxed
from .relaxed.timetable import DirectedTimetable, TimeBins, direct_timetable
from .scratch import ScratchSize, shared_scratch

# Few journeys cost more than _MANY_TICKETS of the dearest ticket, plus _MANY_HOPS of the dearest hop by distance.
_MANY_TICKETS, _MANY_HOPS = 8, 256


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
        self.timetable, self.memory_limit = timetable, memory_limit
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
        self.note_ends = with_fixed_types(note_ends)
        self.run_relaxed, self.run_exact = with_fixed_types(run_relaxed), with_fixed_types(run_exact)
        columns = int(states["column"].max()) + 1
        self.scratch = shared_scratch(
            ScratchSize.usual(self.bags, network.ports, len(network.port_stop), len(states), columns)
        )
        #: Tells this timetable from others that share its scratch space, and does not keep it alive.
        self.identity = object()
        self._tables: dict[bool, SearchTables] = {}

    def tables(self, step_free: bool) -> SearchTables:
        """For a rider who avoids steps, or one who does not."""
        return self._tables.get(step_free) or self._tables.setdefault(step_free, self._new_tables(step_free))

    def _new_tables(self, step_free: bool) -> SearchTables:
        network, layout, ports = self.timetable.network, self.timetable.layout, self.timetable.network.ports
        changes = network.changes(step_free)
        stops = stop_graphs(layout, changes, network.boards.stop, network.alights.stop, len(network.port_stop))
        potentials = find_potentials(stops, layout.slots["stop"])
        graph = SearchGraph(layout, changes, ports, self._stop_of_bag, self._scheme_of_bag, potentials)
        timetables = {way: direct_timetable(way, layout, changes, ports, self.time_bins) for way in (FORWARD, BACKWARD)}
        schemes = self._scheme_of_bag[[ports + changes.leaving["alight"], changes.leaving["board"]]]
        return SearchTables(graph, timetables, find_swaps(self.relaxed_fares[FORWARD].states, *schemes), stops)
