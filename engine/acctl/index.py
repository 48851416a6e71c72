"""The index, and the object that asks it questions."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np

from ..arrays import Flags, Ints, read_only
from ..graph.goals import LATEST, SHORTEST
from ..graph.graph import Graph
from ..kernel import PerThread, Record, Records, fields, read_all, with_fixed_types
from .join import QUERY, STEP, Join, new_join_scratch
from .labels import Side
from .mark_prune import compact
from .profile import run_profile
from .query import run_query
from .restore import (
    BROKEN,
    NO_POTENTIALS,
    NO_ROOM,
    Potentials,
    RestoreInput,
    RestoreScratch,
    label_ends,
    new_restore_scratch,
    restore_path,
)

_FIRST_ROOM = 1 << 14
_Restored = TypeVar("_Restored")


class Index(NamedTuple):
    """Plain, read-only data. The first `len(order)` vertices of the graph have labels. The rest were contracted."""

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

    def approximate(self, alpha: Fraction) -> "Index":
        """This exact index after MarkPrune."""
        return self._replace(down=compact(self.down, self.targets, alpha), up=compact(self.up, self.sources, alpha))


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


class IndexQuery(NamedTuple):
    """A question to the index. `sources` and `targets` are TERMINAL records, and the rest is as in QUERY."""

    goal: int
    sources: Records
    targets: Records
    start: int
    end: int
    budget: int
    front: bool = False  # every Pareto match, not only the best
    strict: bool = False  # real costs must fit the budget, not only floors


class _QuerierScratch:
    def __init__(self, index: Index) -> None:
        self._index, self._room = index, _FIRST_ROOM // 4
        self.enlarge()

    def enlarge(self) -> None:
        self._room *= 4
        self.join = new_join_scratch(len(self._index.order), self._room)
        self.restore = new_restore_scratch(len(self._index.graph.first) - 1, self._room)
        self.steps = np.empty(self._room, STEP)


class Querier:
    """Owns the scratch space for an index. Any number of threads may use it at once."""

    def __init__(self, index: Index, potentials: Potentials = NO_POTENTIALS) -> None:
        self.index = index
        ends = label_ends(index.down), label_ends(index.up)
        junctions = index.down_junctions, index.up_junctions
        self._given = RestoreInput(index.down, index.up, index.order, index.graph, *junctions, *ends, potentials)
        self._run_untraced, self._run_profile = with_fixed_types(run_query), with_fixed_types(run_profile)
        self._scratch = PerThread(lambda: _QuerierScratch(index))

    def find(self, query: IndexQuery) -> list[Match]:
        """The best match, or the front from the best in time to the cheapest."""
        return self._ask(query, traced=False)[0]

    def trace(self, query: IndexQuery) -> tuple[list[Match], Records]:
        """`find`, and each STEP. For a latest departure the steps' sides are exchanged and their times negated."""
        matches, steps = self._ask(query, traced=True)
        assert steps is not None
        return matches, steps

    def profile(self, query: IndexQuery) -> Records:
        """The PAIR of every path that no other beats in departure, arrival and cost, by departure. For α = 1 only."""
        scratch, ends = self._scratch.mine(), (query.sources, query.targets)
        while True:
            scratch.join.query[0] = fields(QUERY)(start=query.start, end=query.end, budget=query.budget)
            if (count := self._run_profile(Join(self.index.up, self.index.down, *ends, scratch.join))) >= 0:
                return scratch.join.pairs[:count].copy()
            scratch.enlarge()

    def restore_with(self, attempt: Callable[[RestoreInput, RestoreScratch], _Restored | None]) -> _Restored:
        """Run a kernel that restores many paths, with more scratch space for as long as the attempt gives None."""
        scratch = self._scratch.mine()
        while (restored := attempt(self._given, scratch.restore)) is None:
            scratch.enlarge()
        return restored

    def restore(self, up: int, down: int, time: int) -> Records | None:
        """The EDGE records of the path of two labels, or of one if the other is -1. None if the labels are wrong."""
        scratch = self._scratch.mine()
        while (length := restore_path(self._given, scratch.restore, up, down, time)) == NO_ROOM:
            scratch.enlarge()
        return None if length == BROKEN else scratch.restore.edges[:length].copy()

    def _ask(self, query: IndexQuery, traced: bool) -> tuple[list[Match], Records | None]:
        index, scratch, is_mirrored = self.index, self._scratch.mine(), query.goal == LATEST
        sides, start, end = (index.up, index.down, query.sources, query.targets), query.start, query.end
        if is_mirrored:
            sides, start, end = (index.down, index.up, query.targets, query.sources), -end, -start
        kind = {"by_duration": query.goal == SHORTEST, "front": query.front, "strict": query.strict}
        while True:
            scratch.join.query[0] = fields(QUERY)(start=start, end=end, budget=query.budget, **kind)
            join = Join(*sides, scratch.join)
            if (count := run_query(join, scratch.steps) if traced else self._run_untraced(join, None)) >= 0:
                break
            scratch.enlarge()
        pairs = sorted(read_all(scratch.join.pairs[:count]), key=lambda pair: pair.time)
        steps = scratch.steps[: scratch.join.query["steps"][0]].copy() if traced else None
        return [_match(pair, is_mirrored) for pair in pairs], steps


def _match(pair: Record, is_mirrored: bool) -> Match:
    if is_mirrored:
        return Match(
            -pair.arrival, -pair.departure, pair.cost, pair.down, pair.up, pair.target, pair.source, -pair.arrival
        )
    return Match(pair.departure, pair.arrival, pair.cost, pair.up, pair.down, pair.source, pair.target, pair.last_tie)
