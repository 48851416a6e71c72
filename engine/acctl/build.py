"""BuildIndex: both sides at once, on two threads, within a memory limit."""

import math
from concurrent.futures import Executor
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Ints, offsets, ranges
from ..errors import LimitError
from ..graph.graph import Graph
from ..kernel import Records
from ..progress import Progress
from .grow import grow_hubs
from .labels import GROUP, LABEL, Side
from .scratch import SEEDS, Batch, BuildInput, new_build_scratch
from .thin import thin

# Compaction needs 4 bytes of marks beside each label, and a copy of those that it keeps.
_MARK = 4
# An end keeps all its labels, which are more than other vertices have, and those that they point to.
_KEPT_PER_END = 1.5
# The graph, and the scratch space of one hub.
_BYTES_PER_VERTEX = 1000
_MOST_ROWS = (1 << 31) - 1
# The sides meet after each batch of hubs, which is this share of the hubs so far.
_BATCH_SHARE = 16


class Direction(NamedTuple):
    """One side's graph, and the vertices that matter in it."""

    graph: Graph
    ends: Flags  # where a query's path may end, in this direction
    junctions: Flags  # a pointer leads to the path's last vertex among these; they include `ends`


class Grower:
    """One side as it grows. Only one thread at a time may use it."""

    def __init__(self, given: BuildInput, memory_limit: int, share: float, kept: float = 1) -> None:
        """It may use a `share` of the memory. About so large a share of its labels will be `kept`."""
        self._given, self._memory_limit, self._share, self._kept = given, memory_limit, share, kept
        self._scratch, self._enlarged = new_build_scratch(len(given.rank), given.above != given.below), 0

    def lend(self, hubs: Ints) -> Batch:
        """These hubs with their groups so far, for the other side. Later growth does not touch them."""
        shelves = self._scratch.shelves[hubs]
        groups = self._scratch.groups.take(ranges(shelves["first"], shelves["size"]))
        return Batch(hubs, offsets(shelves["size"]), groups, self._scratch.labels)

    def grow(self, batch: Batch) -> None:
        """Label the batch's hubs, unless cancelled."""
        done = 0
        while done < len(batch.hubs) and not self._given.cancel[0]:
            room = self._labels_allowed()
            done = grow_hubs(self._given, self._scratch._replace(labels=self._scratch.labels[:room]), batch, done)
            if lacking := int(self._scratch.tally["lacking"][0]):
                self._enlarge(lacking, room)

    def finish(self) -> Side:
        """The labels of all vertices, in the order that they grew in."""
        whole = self.lend(np.arange(len(self._given.rank), dtype=np.int32))
        used = self._scratch.tally["labels"][0]
        return Side(whole.first, whole.groups, whole.labels[:used], self._scratch.floors[:used])

    def _labels_allowed(self) -> int:
        """What is left of the memory beside the rest. Arrays take it only as far as they are used, or were enlarged."""
        vertices, groups = len(self._given.rank), int(self._scratch.tally["groups"][0])
        size = LABEL.itemsize + self._scratch.floors.itemsize * (len(self._scratch.floors) > 0)
        # The sides are copied one at a time, so each answers for half of a copy.
        per_label = size + math.ceil((_MARK + size * self._kept) / 2)
        others = self._enlarged + 3 * GROUP.itemsize * groups // 2 + _BYTES_PER_VERTEX * vertices
        return min(_MOST_ROWS, max(0, int(self._memory_limit * self._share) - others) // per_label)

    def _enlarge(self, lacking: int, allowed: int) -> None:
        name, old = self._scratch._fields[lacking], self._scratch[lacking]
        size = 2 * len(old)
        if name == "labels":  # they are there twice while they are copied, so the last copy comes before half-way
            size = 4 * len(old) if 8 * len(old) < allowed else allowed
        if size <= len(old) or not allowed or size > _MOST_ROWS:
            raise LimitError.of_memory(self._memory_limit)
        new: Records = np.empty(size, old.dtype)
        if name in ("labels", "groups"):
            used = self._scratch.tally[name][0]
            new[:used].view(np.int32)[:] = old[:used].view(np.int32)
        else:
            self._enlarged += old.nbytes
        self._scratch = self._scratch._replace(**{name: new})
        if name == "labels" and len(self._scratch.floors):
            floors = np.empty(size, np.int32)
            floors[:used] = self._scratch.floors[:used]
            self._scratch = self._scratch._replace(floors=floors)
        if name == "paths":
            self._scratch = self._scratch._replace(moved_to=np.empty(size, np.int32))
        if lacking == SEEDS:
            self._scratch = self._scratch._replace(seed_heap=np.empty(size + 2, self._scratch.seed_heap.dtype))


def build_sides(
    directions: tuple[Direction, Direction],
    order: Ints,
    prune: bool,
    memory_limit: int,
    threads: Executor,
    progress: Progress,
    hubs_wanted: int | None = None,
    alpha: Fraction = Fraction(1),
    stage: str = "Building the index",
) -> tuple[Side, Side]:
    """L⁻ and then L⁺, for the vertices in this order. Each hub's groups are thinned by α as they are stored.

    Only the first `hubs_wanted` are hubs, and every path of a query must pass one of them. The others get labels only
    where they are junctions, since pruning needs none elsewhere.
    """
    rank, order = np.argsort(order).astype(np.int32), order[:hubs_wanted]
    labelled = [direction.junctions | (rank < len(order)) for direction in directions]
    counts = [1 + int(flags.sum()) for flags in labelled]
    growers = [
        Grower(
            BuildInput(graph, rank, junctions, flags, prune, progress.flag, *alpha.as_integer_ratio()),
            memory_limit,
            count / sum(counts),
            min(1, _KEPT_PER_END * ends.sum() / count),
        )
        for (graph, ends, junctions), flags, count in zip(directions, labelled, counts, strict=True)
    ]
    done = 0
    while done < len(order):
        progress.report(stage, (math.log1p(done) / math.log1p(len(order))) ** 2)
        hubs = order[done : done + 1 + done // _BATCH_SHARE]
        list(threads.map(Grower.grow, growers, [grower.lend(hubs) for grower in reversed(growers)]))
        done += len(hubs)
    progress.report(stage, 1.0)
    # Each step frees memory for the next one's copy, so the smaller side goes first.
    sides = [growers.pop(0).finish() for _ in directions]
    for side in np.argsort([len(each.labels) for each in sides]):
        sides[side] = thin(sides[side], directions[side].ends, Fraction(1))
    return sides[0], sides[1]
