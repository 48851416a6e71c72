"""The arrays that searches write. Each thread has its own, which it uses for all timetables of about one size."""

from functools import partial
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from ..arrays import INFINITY, Ints
from ..graph.heap import ENTRY
from ..kernel import PerThread
from .exact.labels import EXACT_LABEL, EXACT_TASK, ExactScratch
from .landmarks import POTENTIALS, TimeBounds
from .relaxed.queue import ARRIVAL, BUCKET, BUCKETS, QUEUED, RELAXED_TASK, RelaxedScratch
from .relaxed.table import HEADER, TABLE_ROW, LabelTable

# A relaxed search reads the tables of those before it, so a thread needs several: see `relaxed/search.py`.
_TABLES = 5
# Between requests, a thread keeps room for _LABELS_PER_BAG, up to _USUAL_LABELS in all. The system gives memory only to
# the part that comes to be used.
_USUAL_LABELS, _LABELS_PER_BAG = 1 << 20, 64
_BYTES_PER_LABEL = sum(kind.itemsize for kind in (EXACT_LABEL, ENTRY, QUEUED, ARRIVAL, *[TABLE_ROW] * _TABLES))


class ScratchSize(NamedTuple):
    """What scratch space is made for. It also serves a timetable with fewer bags."""

    bags: int
    ports: int
    stops: int
    states: int  # of the relaxed automaton
    columns: int  # lists in each bag of a `LabelTable`
    labels: int

    @classmethod
    def usual(cls, bags: int, ports: int, stops: int, states: int, columns: int) -> "ScratchSize":
        """With the bags rounded up by at most a half, so that most dates and live updates come to the same size."""
        step = 1 << max(0, bags.bit_length() - 2)
        bags = -(-bags // step) * step
        return cls(bags, ports, stops, states, columns, min(_USUAL_LABELS, _LABELS_PER_BAG * (bags + 16)))

    def enlarged(self, memory_limit: int) -> "ScratchSize":
        """With more labels, unless it has all that the limit allows. A lower limit than the usual room is ignored."""
        most = min(max(_USUAL_LABELS, memory_limit // _BYTES_PER_LABEL), INFINITY)
        return self._replace(labels=max(self.labels, min(most, 8 * self.labels)))


class Scratch(NamedTuple):
    """All that one request writes."""

    size: ScratchSize
    exact: ExactScratch
    relaxed: RelaxedScratch
    tables: tuple[LabelTable, ...]
    end_walks: Ints
    time_bounds: TimeBounds
    #: Only for the last cost-only search: (workspace.key, direction) -> (time bins, highest budget served)
    last_cost_only: dict[object, tuple[int, int]]


_in_use = WeakValueDictionary[ScratchSize, PerThread[Scratch]]()


def shared_scratch(size: ScratchSize) -> PerThread[Scratch]:
    """Each thread's scratch space of this size. It is freed with the last timetable that holds it."""
    return _in_use.setdefault(size, PerThread(partial(new_scratch, size)))


def new_scratch(size: ScratchSize) -> Scratch:
    """Scratch space that no search has used."""
    labels = size.labels
    exact = ExactScratch(
        task=np.zeros(1, EXACT_TASK),
        labels=np.empty(labels, EXACT_LABEL),
        rider=np.zeros(1, EXACT_LABEL),
        blank=np.zeros(1, EXACT_LABEL),
        queue=np.empty(labels, ENTRY),
        bags=np.empty(size.bags, np.int32),
    )
    relaxed = RelaxedScratch(
        np.zeros(1, RELAXED_TASK), np.empty(labels, QUEUED), np.empty(BUCKETS, BUCKET), np.empty(labels, ARRIVAL)
    )
    cells = size.bags, *[size.columns * size.bags] * (_TABLES - 1)  # the first is for time-only searches
    tables = tuple(
        LabelTable(
            np.zeros(1, HEADER), np.empty(count + labels, TABLE_ROW), size.bags, np.empty((2, size.states), np.int32)
        )
        for count in cells
    )
    # Only the rows that are read before they are written are cleared, so that the rest take no memory yet.
    relaxed.labels[0] = 0
    for table, count in zip(tables, cells, strict=True):
        table.rows[:count].view(np.uint8).fill(0)
    time_bounds = TimeBounds(np.empty((2, POTENTIALS), np.int32), np.empty((4, size.stops), np.int32))
    return Scratch(size, exact, relaxed, tables, np.empty(2 * size.ports, np.int32), time_bounds, {})
