"""The three queries and their fronts by exact search."""

import numpy as np

from ..arrays import Ints
from ..graph.goals import LATEST, SHORTEST
from ..network.ends import ACCESS
from ..network.timetable import Timetable
from ..progress import Progress
from .buckets import BEST
from .heading import BACKWARD
from .passes import How, find_arrivals, find_journeys
from .profiles import shortest, through_the_day
from .request import Itinerary, Request
from .solver import JOURNEYS, REAL_OUTLINES, RequestSolver
from .space import SearchSpace
from .sweeping import WIDE, sweep
from .tidying import tidiest_by_rounds, tidiest_by_sweeps
from .workbench import Workbench, with_room


class ExactSearch:
    """Any number of threads may use it at once."""

    def __init__(self, timetable: Timetable, memory_limit: int) -> None:
        self._space = SearchSpace(timetable, memory_limit)
        #: Some ticket has a time limit.
        self.has_time_limits = self._space.has_time_limits

    def warm_up(self, progress: Progress) -> None:
        """Load the kernels now, under a stage of their own: the very first time they take seconds to compile."""
        progress.report("Preparing the search")
        anywhere = np.zeros(1, ACCESS)
        request = Request(LATEST, anywhere, anywhere, 0, -1)
        bench = Workbench(self._space, self._space.scratch.mine(), request, progress)
        find_journeys(bench, request, bench.corridor(sweep(bench, request, BACKWARD, BEST, WIDE).table), How())

    def best(self, request: Request, progress: Progress) -> Itinerary | None:
        """The best journey with at least one ride."""
        return next(iter(self._options(request, False, JOURNEYS, progress)), None)

    def front(self, request: Request, progress: Progress) -> list[Itinerary]:
        """The Pareto options, from the best in time to the cheapest. It is quickest under a budget."""
        return self._options(request, True, JOURNEYS, progress)

    def outlines(self, request: Request, front: bool, progress: Progress) -> list[Itinerary]:
        """The front or its first option, though perhaps only their times and costs."""
        return self._options(request, front, REAL_OUTLINES, progress)

    def arrivals(self, request: Request, progress: Progress) -> Ints:
        """For a request with no destination: the earliest arrival at each alighting port, or INFINITY."""
        return with_room(self._space, request, progress, lambda bench: find_arrivals(bench, request))

    def tidy_by_rounds(self, own: Request, progress: Progress) -> Itinerary | None:
        """See `tidiest_by_rounds`."""
        return with_room(self._space, own, progress, lambda bench: tidiest_by_rounds(bench, own))

    def tidy_by_sweeps(self, own: Request, progress: Progress) -> Itinerary | None:
        """See `tidiest_by_sweeps`."""
        return with_room(self._space, own, progress, lambda bench: tidiest_by_sweeps(bench, own))

    def profile(self, request: Request, progress: Progress) -> list[Itinerary]:
        """Every journey that no other beats in departure, arrival and cost, by departure."""
        return with_room(self._space, request, progress, lambda bench: through_the_day(bench, request))

    def _options(self, request: Request, front: bool, detail: int, progress: Progress) -> list[Itinerary]:
        def work(bench: Workbench) -> list[Itinerary]:
            if request.goal == SHORTEST:
                return shortest(bench, request, front)
            return RequestSolver(bench, request).options(front, detail)

        return with_room(self._space, request, progress, work)
