"""The index, and the object that asks it questions."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Ints, read_only
from ..graph.goals import LATEST, SHORTEST
from ..graph.graph import Graph
from ..kernel import Pool, Records
from .labels import Side
from .query import STEP, new_desk, run_query
from .restore import BROKEN, NO_ROOM, Ground, label_ends, new_bench, restore_path
from .thin import thin

_FIRST_ROOM = 1 << 14


class Index(NamedTuple):
    """Plain, read-only data. Only the first `len(order)` vertices of the graph have labels; the rest were folded."""

    down: Side  # L⁻
    up: Side  # L⁺
    order: Ints  # the vertex of each rank
    graph: Graph
    down_junctions: Flags
    up_junctions: Flags
    targets: Flags  # the vertices whose L⁻ is whole; others keep only the labels that pointers lead to
    sources: Flags  # the same for L⁺

    @classmethod
    def of(cls, down: Side, up: Side, order: Ints, graph: Graph, *flags: Flags) -> "Index":
        """An index over read-only views of these arrays."""
        return cls(down, up, read_only(order), Graph(*map(read_only, graph)), *map(read_only, flags))

    def thinned(self, alpha: Fraction) -> "Index":
        """This exact index after MarkPrune."""
        return self._replace(down=thin(self.down, self.targets, alpha), up=thin(self.up, self.sources, alpha))


class Match(NamedTuple):
    """A path as two labels. Its times include the terminals' seconds."""

    departure: int
    arrival: int
    cost: int
    up: int  # position in L⁺'s labels
    down: int
    source: int  # row in the sources
    target: int
    last_tie: int  # for a shortest duration, the last departure of a path that is as short and as cheap


class Lookup(NamedTuple):
    """A question to the index. `sources` and `targets` are TERMINAL records."""

    goal: int
    sources: Records
    targets: Records
    start: int
    end: int
    budget: int
    front: bool = False  # every Pareto match, not only the best
    strict: bool = False  # real costs must fit the budget, not only floors


class _Scratch:
    def __init__(self, index: Index) -> None:
        self._index, self._room = index, _FIRST_ROOM // 4
        self.enlarge()

    def enlarge(self) -> None:
        self._room *= 4
        self.desk = new_desk(len(self._index.order), self._room)
        self.bench = new_bench(len(self._index.graph.first) - 1, self._room)
        self.steps = np.empty(self._room, STEP)


class Querier:
    """Owns the scratch space for an index. Any number of threads may use it at once."""

    def __init__(self, index: Index) -> None:
        self.index = index
        ends = label_ends(index.down), label_ends(index.up)
        junctions = index.down_junctions, index.up_junctions
        self._ground = Ground(index.down, index.up, index.order, index.graph, *junctions, *ends)
        self._pool = Pool(lambda: _Scratch(index))

    def find(self, lookup: Lookup) -> list[Match]:
        """The best match, or the front from the best in time to the cheapest."""
        return self._ask(lookup, traced=False)[0]

    def trace(self, lookup: Lookup) -> tuple[list[Match], Records]:
        """`find`, and each STEP. For a latest departure the steps' sides are exchanged and their times negated."""
        matches, steps = self._ask(lookup, traced=True)
        assert steps is not None
        return matches, steps

    def restore(self, up: int, down: int, time: int) -> Records | None:
        """The EDGE records of the path of two labels, or of one if the other is -1. None if the labels are wrong."""
        scratch = self._pool.mine()
        while (length := restore_path(self._ground, scratch.bench, up, down, time)) == NO_ROOM:
            scratch.enlarge()
        return None if length == BROKEN else scratch.bench.edges[:length].copy()

    def _ask(self, lookup: Lookup, traced: bool) -> tuple[list[Match], Records | None]:
        goal, sources, targets, start, end, budget, front, strict = lookup
        ups, downs = self.index.up, self.index.down
        if goal == LATEST:
            ups, downs, sources, targets, start, end = downs, ups, targets, sources, -end, -start
        scratch = self._pool.mine()
        while True:
            scratch.desk.ask[0] = (start, end, budget, goal == SHORTEST, front, strict, 0, 0, 0, 0)
            count = run_query(ups, downs, sources, targets, scratch.desk, scratch.steps if traced else None)
            if count >= 0:
                break
            scratch.enlarge()
        pairs = sorted(scratch.desk.pairs[:count].tolist())
        steps = scratch.steps[: scratch.desk.ask["steps"][0]].copy() if traced else None
        if goal == LATEST:
            return [
                Match(-arr, -dep, cost, down, up, t, s, -arr) for _, cost, dep, arr, up, down, s, t, _ in pairs
            ], steps
        return [Match(dep, arr, cost, *rest) for _, cost, dep, arr, *rest in pairs], steps
