"""An index as a source of relaxed solutions."""

from collections.abc import Iterator

from ..search.landmarks import BACKWARD
from ..search.relaxed.search import LowerBounds
from ..search.relaxed.solutions import RelaxedSolution, search_solutions
from ..search.request import Itinerary, Request
from ..search.workspace import SearchWorkspace
from .dayindex import DayIndex


class IndexSource:
    """A `RelaxedSource`. The index holds one service day, so the search gives any solution that may need another."""

    def __init__(self, index: DayIndex) -> None:
        self._index = index
        #: The search was asked for solutions too.
        self.has_searched = False

    def __call__(self, workspace: SearchWorkspace, request: Request, whole_front: bool) -> Iterator[RelaxedSolution]:
        index = self._index
        least_fares, least_fare = index.least_fare(request)
        least_fare = max(least_fare, request.min_cost)
        if request.budget < least_fare:
            return
        query, bounds = index.query_for(request, front=whole_front), LowerBounds(BACKWARD, least_fares=least_fares)
        matches = index.querier.find(query) if index.covers_given_time(request) else []
        for match in matches:
            for each in index.shortest_equals(query, match):
                itinerary = Itinerary(each.departure, each.arrival, each.cost)
                yield RelaxedSolution(itinerary, bounds, ignores_only_time_limits=not index.has_shortcuts)
        # Only a journey that is worse in time may need another day. None matters once the last option has been found.
        has_last_option = bool(matches) and (not whole_front or matches[-1].cost <= least_fare)
        if not (has_last_option or index.covers(request)):
            self.has_searched = True
            budget = min([request.budget, *(match.cost - 1 for match in matches)])
            yield from search_solutions(workspace, request._replace(budget=budget, min_cost=least_fare), whole_front)
