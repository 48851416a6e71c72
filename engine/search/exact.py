"""The three queries and their fronts by exact search.

The scan only runs forward, because a tariff's clocks do. Each answer takes two steps: find the best time and fare,
then scan that journey's own short span again to break ties.
"""

from ..arrays import INFINITY
from ..graph.goals import EARLIEST, LATEST, SHORTEST
from ..network.timetable import Timetable
from ..progress import Progress
from .bags import FRONT, VEHICLE
from .request import Itinerary, Request, pareto
from .scanner import Scanner

# A latest departure is looked for this long before the fare-blind one, and then further back.
_LOOK_BACK = (0, 1800, 2 * 3600, 6 * 3600, 2 * INFINITY)


class ExactSearch:
    """Any number of threads may use it at once."""

    def __init__(self, timetable: Timetable) -> None:
        self.scanner = Scanner(timetable)

    def best(self, request: Request, progress: Progress) -> Itinerary | None:
        """The best journey with at least one ride."""
        found = self.outlines(request, request.goal, progress)
        return self._fill_in(request, pareto(found, request.goal)[0], found, progress) if found else None

    def front(self, request: Request, progress: Progress) -> list[Itinerary]:
        """The Pareto options, from the best in time to the cheapest."""
        found = self.outlines(request, FRONT, progress)
        return [self._fill_in(request, outline, found, progress) for outline in pareto(found, request.goal)]

    def profile(self, request: Request, progress: Progress) -> list[Itinerary]:
        """Every journey that no other beats in departure, arrival and cost, by departure and without its rides."""
        found = self.scanner.scan(request._replace(goal=FRONT), progress, profile=True)
        kept: list[Itinerary] = []
        later: list[Itinerary] = []
        for each in sorted(found, key=lambda each: (-each.departure, each.arrival, each.cost)):
            if not any(other.arrival <= each.arrival and other.cost <= each.cost for other in later):
                kept.append(each)
                later = pareto([*later, each], EARLIEST)
        return kept[::-1]

    def tidy(self, request: Request, outline: Itinerary, last_tie: int, progress: Progress) -> Itinerary | None:
        """The journey of least effort within an outline's times and cost, if the real fares allow one.

        Journeys as short and as cheap may leave until `last_tie`, and one of them wins if it has fewer vehicles.
        """
        span = request._replace(goal=LATEST, start=outline.departure, end=outline.arrival, budget=outline.cost)
        best = self._least_effort(span, (len(outline.rides) + 1) * VEHICLE - 1 if outline.rides else INFINITY, progress)
        if best is not None and best.effort >= 2 * VEHICLE and last_tie > outline.departure:
            duration = outline.arrival - outline.departure
            ties = span._replace(goal=SHORTEST, end=last_tie + duration, longest=duration)
            return self._least_effort(ties, best.effort // VEHICLE * VEHICLE - 1, progress) or best
        return best

    def _least_effort(self, request: Request, most_effort: int, progress: Progress) -> Itinerary | None:
        found = self.scanner.scan(request, progress, profile=True, most_effort=most_effort)
        return min(found, key=lambda each: each.rank(request.goal), default=None)

    def outlines(self, request: Request, goal: int, progress: Progress) -> list[Itinerary]:
        """Times and costs, among them the best journey's or, if `goal` is FRONT, those of all Pareto options."""
        wanted = request._replace(goal=goal)
        if request.goal != LATEST:
            return self.scanner.scan(wanted, progress, profile=request.goal == SHORTEST)
        latest = self.scanner.latest_departure(request)
        found: list[Itinerary] = []
        cheapest = None
        for back in _LOOK_BACK if latest >= request.start else ():
            start = max(request.start, latest - back)
            budget = found[-1].cost - 1 if found else request.budget
            more = self.scanner.scan(wanted._replace(start=start, budget=budget), progress, profile=True)
            found = pareto(found + more, LATEST)
            if start == request.start or (found and goal != FRONT):
                break
            if cheapest is None:
                left = request._replace(goal=FRONT, budget=found[-1].cost - 1 if found else request.budget)
                cheapest = min((each.cost for each in self.scanner.scan(left, progress)), default=INFINITY)
            if (found[-1].cost if found else INFINITY) <= cheapest:
                break
        return found

    def _fill_in(self, request: Request, outline: Itinerary, found: list[Itinerary], progress: Progress) -> Itinerary:
        if request.goal == EARLIEST:
            outline = outline._replace(departure=request.start)
        last_tie = outline.departure
        if request.goal == SHORTEST:
            last_tie = max(each.departure for each in found if each.rank(SHORTEST)[:2] == outline.rank(SHORTEST)[:2])
        itinerary = self.tidy(request, outline, last_tie, progress)
        assert itinerary is not None, "the outline is itself such a journey"
        return itinerary
