"""What the search keeps for one timetable: the tables that its kernels read, and each thread's scratch space."""

from functools import cache

import numpy as np

from ..arrays import Ints
from ..errors import LimitError
from ..graph.heap import ENTRY
from ..kernel import PerThread
from ..network.timetable import Timetable
from .columns import lay_columns
from .fares import ignore_fares, prepare_fares
from .given import SearchInput
from .labels import SEARCH_LABEL
from .landmarks import POTENTIALS, find_potentials
from .scratch import PASS, STEP, SearchScratch
from .targets import RESULT

# What a thread keeps between requests. The system gives memory only to the part that comes to be used.
_USUAL_LABELS = 1 << 19
_GROWING = {
    "labels": SEARCH_LABEL,
    "trail": STEP,
    "queue": ENTRY,
    "queue_back": ENTRY,
    "results": RESULT,
    "rivals": np.dtype(np.int32),
}


class SearchSpace:
    """Any number of threads may use it at once."""

    def __init__(self, timetable: Timetable, memory_limit: int) -> None:
        self.timetable, self._memory_limit = timetable, memory_limit
        network, fares = timetable.network, timetable.fares
        by_port = (np.pad(side.stop, (0, network.ports - len(side.stop))) for side in (network.boards, network.alights))
        self._stop_of_bag = np.concatenate((*by_port, timetable.layout.slots["stop"]))
        schemes = fares.feeds_at(self._stop_of_bag)
        self._columns = lay_columns(fares.automaton, fares.state_feed, schemes, 2 * network.ports)
        self.real_fares, relaxed = prepare_fares(
            fares.automaton, fares.state_feed, timetable.layout, schemes[2 * network.ports :]
        )
        #: Some ticket has a time limit.
        self.can_relax, self.relaxed_fares = relaxed is not None, relaxed or self.real_fares
        self.no_fares = ignore_fares(fares.automaton)
        #: By whether the rider avoids steps.
        self.given = cache(self._prepare)
        self.scratch = PerThread(self._new_scratch)

    def enlarged(self, scratch: SearchScratch) -> SearchScratch:
        """With room for more labels. The thread does not keep it, so its memory is given back with the request."""
        most = max(_USUAL_LABELS, self._memory_limit // sum(kind.itemsize for kind in _GROWING.values()))
        if len(scratch.labels) >= most:
            raise LimitError(
                f"The search needs more than the memory limit of {self._memory_limit / 1e6:,.0f} MB. "
                "Ask about a shorter span of time."
            )
        return scratch._replace(**_room_for(min(most, 16 * len(scratch.labels))))

    def _prepare(self, step_free: bool) -> SearchInput:
        network, layout = self.timetable.network, self.timetable.layout
        changes = network.changes(step_free)
        potentials = find_potentials(network, layout, changes)
        return SearchInput(layout, changes, network.ports, self._stop_of_bag, potentials, self._columns)

    def _new_scratch(self) -> SearchScratch:
        network, slots = self.timetable.network, len(self.timetable.layout.slots)
        bags, earliest, latest = np.empty((3, 2 * network.ports + slots), np.int32)
        access, egress = np.empty((2, network.ports), np.int32)
        time_to_go, time_to_come = np.empty((2, len(network.port_stop)), np.int32)
        return SearchScratch(
            state=np.zeros(1, PASS),
            spare=np.zeros(2, SEARCH_LABEL),
            seeds=np.empty(slots + 3, ENTRY),
            bags=bags,
            earliest=earliest,
            latest=latest,
            costs=np.empty(self._columns.first[-1], np.int32),
            cost_with_kept=np.empty(len(network.region.feeds), np.int32),
            access=access,
            egress=egress,
            time_to_go=time_to_go,
            time_to_come=time_to_come,
            end_potentials=np.empty((2, POTENTIALS), np.int32),
            **_room_for(_USUAL_LABELS),
        )


def _room_for(labels: int) -> dict[str, Ints]:
    return {name: np.empty(labels, kind) for name, kind in _GROWING.items()}
