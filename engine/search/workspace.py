"""What all the searches for one request share."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..errors import LimitError
from ..graph.goals import SHORTEST
from ..progress import Progress
from .inputs import VIA_STOP, SearchQuery
from .landmarks import set_exact_bounds
from .request import Request
from .scratch import Scratch, new_scratch
from .space import SearchSpace


class SearchWorkspace:
    """A thread's scratch space, set up for one origin, destination and set of options.

    Searches in it may differ in their times and budgets. Making another workspace on the same thread overwrites it.
    """

    def __init__(self, space: SearchSpace, request: Request, progress: Progress) -> None:
        self.space, self.progress, self._request = space, progress, request
        self.scratch = scratch = self._allocate(space.scratch.mine)
        self.graph, self.timetables, self.wallet_swaps, self._stop_graphs = space.tables(request.step_free)
        ends = request.origin, request.destination
        self.query = SearchQuery(*ends, scratch.end_walks, scratch.time_bounds, request.slot_flags, progress.flag)
        #: Equal for two workspaces whose searches differ in no more than times, budgets and numbers of vehicles.
        options = request.step_free, request.longest_walk, request.needs_via
        self.key = space.identity, options, *(each.tobytes() for each in (*ends, request.slot_flags))
        space.note_ends(self.graph, self.query)
        if request.needs_via:
            self._bound_through_via()

    def enlarge(self) -> None:
        """Make room for a search that ran out of it, since kernels cannot allocate. It is freed with the request.

        The tables of earlier searches stay valid for whoever holds them.
        """
        limit = self.space.memory_limit
        if (size := self.scratch.size.enlarged(limit)) == self.scratch.size:
            raise LimitError(
                f"The search needs more than its memory limit of {limit / 1e6:,.0f} MB. {_too_large(self._request)}"
            )
        larger = self._allocate(partial(new_scratch, size))
        self.scratch = larger._replace(end_walks=self.scratch.end_walks, time_bounds=self.scratch.time_bounds)

    def _allocate(self, make: Callable[[], Scratch]) -> Scratch:
        try:
            return make()
        except MemoryError:
            raise LimitError(f"The search needs more memory than is free. {_too_large(self._request)}") from None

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


def _too_large(request: Request) -> str:
    """What makes a request's search so large, and what the rider can do about it."""
    if request.needs_via:
        return "There are too many ways to pay for a journey through the via stop. Choose one nearer the way."
    if not len(request.destination) or request.goal == SHORTEST:
        return "There are too many ways to pay within so long a time. Ask about a shorter one."
    return "There are too many ways to pay for this journey. Plan it in two parts, or give the feeds a simpler fare."
