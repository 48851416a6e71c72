"""The entry point of the search: runs a request through the pipeline, in the calling thread's scratch space."""

import numpy as np

from ..arrays import Ints
from ..graph.goals import EARLIEST
from ..network.ends import ACCESS
from ..network.timetable import Timetable
from ..progress import Progress, Stage
from .arrivals import earliest_arrivals
from .exact.search import exact_search
from .pipeline import RelaxedSource, Solved, solve
from .profiles import complete_profile, profile
from .relaxed.search import cost_bounds
from .relaxed.solutions import search_solutions
from .request import Itinerary, Request
from .space import SearchSpace
from .workspace import SearchWorkspace


class Solver:
    """For one timetable. Any number of threads may use it at once. Its journeys have at least one ride."""

    def __init__(self, timetable: Timetable, memory_limit: int) -> None:
        self.space = SearchSpace(timetable, memory_limit)

    def warm_up(self, progress: Progress) -> None:
        """Load both kernels now, under a stage of their own: the very first time they take seconds to compile."""
        progress.report(Stage.PREPARING_SEARCH())
        empty = Request(EARLIEST, np.zeros(1, ACCESS), np.zeros(1, ACCESS), 0, -1, budget=-1)
        workspace = SearchWorkspace(self.space, empty, progress)
        exact_search(workspace, empty, cost_bounds(workspace, empty))

    def solve(
        self,
        request: Request,
        progress: Progress,
        source: RelaxedSource = search_solutions,
        whole_front: bool = False,
        needs_rides: bool = True,
    ) -> Solved:
        """See `pipeline.solve`."""
        return solve(SearchWorkspace(self.space, request, progress), source, request, whole_front, needs_rides)

    def best(self, request: Request, progress: Progress) -> Itinerary | None:
        """The best journey, with no index."""
        return next(iter(self.solve(request, progress).options), None)

    def arrivals(self, request: Request, progress: Progress) -> Ints:
        """For a request with no destination: the earliest arrival at each alighting port, or INFINITY."""
        return earliest_arrivals(SearchWorkspace(self.space, request, progress), request)

    def profile(
        self,
        request: Request,
        progress: Progress,
        source: RelaxedSource = search_solutions,
        relaxed: list[Itinerary] | None = None,
    ) -> list[Itinerary]:
        """Every journey that no other beats in departure, arrival and cost, by departure.

        Given the `relaxed` profile, as `complete_profile` takes it, those of its solutions that are real stay without
        their rides.
        """
        span = min(request.last_departure, request.end) - request.start + 1
        workspace = SearchWorkspace(self.space, request, progress)

        def front_of(part: Request) -> list[Itinerary]:
            progress.report(Stage.SEARCHING_DAY(), (part.start - request.start) / span)
            return solve(workspace, source, part, whole_front=True, needs_rides=True).options

        if relaxed is None:
            workspace.tighten_time_bounds()
        found = profile(request, True, front_of) if relaxed is None else complete_profile(request, relaxed, front_of)
        return sorted(found, key=lambda each: (each.departure, -each.arrival))
