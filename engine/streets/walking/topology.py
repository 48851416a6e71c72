"""Who gets from which edge to which: barriers, restricted areas and small islands."""

import numpy as np

from ...arrays import Flags, Longs
from ...kernel import Records, records
from .graph import (
    BACKWARD_ONLY,
    EDGE,
    ENDS_ONLY,
    EXIT,
    FORWARD_ONLY,
    ISLAND,
    MILLIMETRES,
    SHUT,
    STEP_FREE_ISLAND,
    STEPPED,
    components,
)

#: A connected set of ways is a small island if it is shorter than this, and than a tenth of the longest set.
_ISLAND = 1000 * MILLIMETRES


class Topology:
    """The edges, and the node of each vertex. The edges that it adds join two copies of a vertex, and are 1 mm long."""

    def __init__(self, edges: Records, vertex_nodes: Longs) -> None:
        self.edges, self.vertex_nodes = edges, vertex_nodes

    def add_barriers(self, ranks: Longs, flags: Longs, labels: Longs) -> None:
        """Put an edge with a vertex's `flags` and label between it and its ways, unless that label is -1.

        `ranks` has a row for the edges' tails and one for their heads. A barrier on a junction stands only in the
        ways of the lowest rank there, so that a gate to a drive does not shut the road that passes it.
        """
        ends = self._ends()
        lowest = np.full(len(flags), ranks.max())
        np.minimum.at(lowest, ends.ravel(), ranks.ravel())
        is_barred = (labels[ends] >= 0) & (ranks == lowest[ends])
        barriers = ends[is_barred]
        ends[is_barred] = copies = self._copy(barriers)
        passes = flags[barriers] & SHUT == 0
        self._join(ends, copies[passes], barriers[passes], flags[barriers[passes]], labels[barriers[passes]])

    def add_restricted_areas(self) -> None:
        """Part them from the public ways. A small set of public ways that only they lead to becomes part of them."""
        edges = self.edges
        whole, is_public = self._sets(np.ones(len(edges), bool)), edges["flags"] & ENDS_ONLY == 0
        length, longest = self._set_lengths(is_public), np.zeros(len(self.vertex_nodes))
        np.maximum.at(longest, whole, length)
        is_enclave = (length < longest[whole]) & (length < np.maximum(_ISLAND, longest[whole] / 10))
        edges["flags"][is_enclave] |= ENDS_ONLY

        ends, is_restricted = self._ends(), edges["flags"] & ENDS_ONLY > 0
        is_border = is_restricted & (
            np.bincount(ends[:, ~is_restricted].ravel(), minlength=len(self.vertex_nodes))[ends] > 0
        )
        borders, which = np.unique(ends[is_border], return_inverse=True)
        copies = self._copy(borders)
        ends[is_border] = copies[which]
        self._join(ends, copies, borders, ENDS_ONLY | EXIT, -1)

    def is_restricted(self) -> Flags:
        """By vertex."""
        inner = self._ends()[:, self.edges["flags"] & (ENDS_ONLY | EXIT) == ENDS_ONLY]
        return np.bincount(inner.ravel(), minlength=len(self.vertex_nodes)) > 0

    def mark_islands(self) -> None:
        """One-way edges connect nothing here, so that no end joins a place that it could enter and not leave."""
        flags = self.edges["flags"]
        for island, left_out in ((ISLAND, 0), (STEP_FREE_ISLAND, STEPPED)):
            for more in (0, ENDS_ONLY):
                is_used = flags & (FORWARD_ONLY | BACKWARD_ONLY | left_out | more) == 0
                length = self._set_lengths(is_used)
                flags[is_used & (length < min(_ISLAND, length.max() / 10))] |= island

    def _ends(self) -> Longs:
        return np.stack((self.edges["tail"], self.edges["head"])).astype(np.int64)

    def _copy(self, vertices: Longs) -> Longs:
        copies = len(self.vertex_nodes) + np.arange(len(vertices))
        self.vertex_nodes = np.append(self.vertex_nodes, self.vertex_nodes[vertices])
        return copies

    def _join(self, ends: Longs, copies: Longs, originals: Longs, flags: Longs | int, label: Longs | int) -> None:
        self.edges["tail"], self.edges["head"] = ends
        start = self.edges["start"][-1] + self.edges["length"][-1] + 1 + 2 * np.arange(len(copies))
        added = records(EDGE, start=start, length=1, tail=copies, head=originals, flags=flags, label=label, square=-1)
        self.edges = np.concatenate((self.edges, added), dtype=EDGE)

    def _sets(self, is_used: Flags) -> Longs:
        """By edge: a number for the set that the used edges connect its tail to."""
        tail, head = self.edges["tail"], self.edges["head"]
        return components(tail[is_used], head[is_used], len(self.vertex_nodes)).take(tail)

    def _set_lengths(self, is_used: Flags) -> Longs:
        """By edge: the length of the public ways in its set of used edges, or 0 if it is not used.

        Squares do not count, since the edges round and across even a small one add up to kilometres.
        """
        sets, counts = (
            self._sets(is_used),
            is_used & (self.edges["flags"] & ENDS_ONLY == 0) & (self.edges["square"] < 0),
        )
        return np.asarray(np.bincount(sets, self.edges["length"] * counts)[sets] * is_used, np.int64)
