"""What all the searches for one request share."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ..progress import Progress
from .inputs import VIA_STOP, SearchQuery
from .landmarks import set_exact_bounds
from .request import Request
from .space import Scratch, SearchSpace

_Answer = TypeVar("_Answer")


class OutOfRoom(Exception):
    """A kernel filled one of its arrays."""


class SearchWorkspace:
    """A thread's scratch space, set up for one origin, destination and set of options.

    Searches in it may differ in their times and budgets. Making another workspace on the same thread overwrites it.
    """

    def __init__(self, space: SearchSpace, scratch: Scratch, request: Request, progress: Progress) -> None:
        self.space, self.scratch, self.progress = space, scratch, progress
        self.graph, self.timetables, self.wallet_swaps, self._stop_graphs = space.tables(request.step_free)
        ends = request.origin, request.destination
        self.query = SearchQuery(*ends, scratch.end_walks, scratch.time_bounds, request.slot_flags, progress.flag)
        #: Equal for two workspaces whose searches differ in no more than times, budgets and numbers of vehicles.
        self.key = request.step_free, request.longest_walk, request.needs_via, *(each.tobytes() for each in (*ends, request.slot_flags))
        space.note_ends(self.graph, self.query)
        if request.needs_via:
            self._bound_through_via()

    def tighten_time_bounds(self) -> None:
        """Replace the landmarks' bounds on the time to the destination by exact ones. It pays over many searches."""
        walks = self.query.destination
        stops = self.graph.stop_of_bag[self.graph.ports + walks["port"]]
        set_exact_bounds(self.scratch.time_bounds.by_stop[0], self._stop_graphs[1], stops, walks["seconds"])

    def _bound_through_via(self) -> None:
        """Set the exact bounds on time from and to both ends, and from those at the via stop, the bounds through it."""
        by_stop, stop_of_bag, walks = self.scratch.time_bounds.by_stop, self.graph.stop_of_bag, self.query.origin
        self.tighten_time_bounds()
        set_exact_bounds(by_stop[1], self._stop_graphs[0], stop_of_bag[walks["port"]], walks["seconds"])
        via = np.unique(stop_of_bag[2 * self.graph.ports :][self.query.slot_flags & VIA_STOP != 0])
        for side in range(2):
            set_exact_bounds(by_stop[2 + side], self._stop_graphs[1 - side], via, by_stop[side, via])


def with_workspace(
    space: SearchSpace, request: Request, progress: Progress, work: Callable[[SearchWorkspace], _Answer]
) -> _Answer:
    """Do a request's work. Kernels cannot allocate, so if one runs out of room, start again with larger arrays."""
    scratch = space.scratch.mine()
    while True:
        try:
            return work(SearchWorkspace(space, scratch, request, progress))
        except OutOfRoom:
            scratch = space.enlarged(scratch)
