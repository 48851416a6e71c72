"""The three queries and their fronts by exact search.

The scan only runs forward, because a tariff's clocks do. It is quick when there is little time to spare, so each answer
starts from a short span of time and widens it. That gives an *outline*, the best time and fare; a second scan of the
outline's own span then finds the tidiest journey. Outlines are first sought with tickets' time limits relaxed, which
is several times quicker: if the real fares allow a journey for each, they were right.
"""

from collections.abc import Iterator

from ..arrays import INFINITY
from ..graph.goals import EARLIEST, LATEST, SHORTEST
from ..network.timetable import Timetable
from ..progress import Progress
from .request import FRONT, Itinerary, Request, pareto
from .scanner import Scanner

_HOUR = 3600
# Breaking ties over a longer span than this is dear enough to be worth doing in steps.
_LONG_SPAN = 3 * _HOUR
# An earliest arrival is looked for within each of these times in turn.
_LOOK_AHEAD = (5 * _HOUR // 4, 5 * _HOUR // 2, 5 * _HOUR, 2 * INFINITY)
# A latest departure is looked for this long before the fare-blind one.
_LOOK_BACK = (0, _HOUR // 2, 2 * _HOUR, 5 * _HOUR, 10 * _HOUR, 18 * _HOUR, 2 * INFINITY)


class ExactSearch:
    """Any number of threads may use it at once."""

    def __init__(self, timetable: Timetable) -> None:
        self.scanner = Scanner(timetable)

    def best(self, request: Request, progress: Progress) -> Itinerary | None:
        """The best journey with at least one ride."""
        return next(iter(self._solve(request, request.goal, progress)), None)

    def front(self, request: Request, progress: Progress) -> list[Itinerary]:
        """The Pareto options, from the best in time to the cheapest."""
        return self._solve(request, FRONT, progress)

    def profile(self, request: Request, progress: Progress) -> list[Itinerary]:
        """Every journey that no other beats in departure, arrival and cost, by departure and without its rides."""
        if self.scanner.can_relax:
            found = self._profile(request._replace(relaxed=True), progress)
            if all(self.scanner.scan(request.within(each), progress) for each in found):
                return found
        return self._profile(request, progress)

    def tidy(self, request: Request, outline: Itinerary, last_tie: int, progress: Progress) -> Itinerary | None:
        """The tidiest journey within an outline's times and cost, if the real fares allow one.

        Journeys as short and as cheap may leave until `last_tie`, and one of them wins if it has fewer vehicles.
        """
        span = request.within(outline)
        best = self._tidiest(span, len(outline.rides) or INFINITY, progress)
        if best is not None and best.vehicles > 1 and last_tie > outline.departure:
            duration = outline.arrival - outline.departure
            ties = span._replace(goal=SHORTEST, end=last_tie + duration, longest=duration)
            return self._tidiest(ties, best.vehicles - 1, progress) or best
        return best

    def outlines(self, request: Request, goal: int, progress: Progress) -> list[Itinerary]:
        """Times and costs, among them the best journey's or, if `goal` is FRONT, those of all Pareto options."""
        if request.goal == SHORTEST:
            return self.scanner.scan(request._replace(goal=goal, is_profile=True), progress)
        found: list[Itinerary] = []
        cheapest, backward = None, request.goal == LATEST
        for start, end in self._spans(request):
            budget = found[-1].cost - 1 if found else request.budget
            span = request._replace(goal=goal, start=start, end=end, budget=budget, is_profile=backward)
            found = pareto(found + self.scanner.scan(span, progress), request.goal)
            if (start, end) == (request.start, request.end) or (found and goal != FRONT):
                break
            # A long profile is dear, so first see whether there is more to find.
            if backward and (found or start < request.end - 4 * _HOUR):
                cheapest = self._cheapest(request, found, progress) if cheapest is None else cheapest
                if (found[-1].cost if found else INFINITY) <= cheapest:
                    break
        return found

    def _spans(self, request: Request) -> Iterator[tuple[int, int]]:
        """Ever wider spans. What a narrower one found is better in time, so a wider one looks only for the cheaper."""
        if request.goal == EARLIEST:
            yield from ((request.start, min(request.end, request.start + ahead)) for ahead in _LOOK_AHEAD)
        elif (latest := self.scanner.latest_departure(request)) >= request.start:
            yield from ((max(request.start, latest - back), request.end) for back in _LOOK_BACK)

    def _cheapest(self, request: Request, found: list[Itinerary], progress: Progress) -> int:
        """The least cost of any journey, or INFINITY if none is cheaper than the last one found."""
        left = request._replace(goal=FRONT, budget=found[-1].cost - 1 if found else request.budget)
        return min((each.cost for each in self.scanner.scan(left, progress)), default=INFINITY)

    def _solve(self, request: Request, goal: int, progress: Progress) -> list[Itinerary]:
        for relaxed in (True, False) if self.scanner.can_relax else (False,):
            found = self.outlines(request._replace(relaxed=relaxed), goal, progress)
            wanted = pareto(found, request.goal)[: None if goal == FRONT else 1]
            itineraries = list(filter(None, (self._fill_in(request, each, found, progress) for each in wanted)))
            if len(itineraries) == len(wanted):
                return itineraries
        raise AssertionError("An outline under the real fares is itself a journey.")

    def _fill_in(
        self, request: Request, outline: Itinerary, found: list[Itinerary], progress: Progress
    ) -> Itinerary | None:
        """The tidiest journey of an outline, or None if that was relaxed and the real fares allow none."""
        if request.goal == EARLIEST:  # its departure is not known yet
            outline = outline._replace(departure=request.start)
            if outline.arrival - outline.departure > _LONG_SPAN:
                return self.best(request.within(outline), progress)
        last_tie = outline.departure
        if request.goal == SHORTEST:
            last_tie = max(each.departure for each in found if each.rank(SHORTEST)[:2] == outline.rank(SHORTEST)[:2])
        return self.tidy(request, outline, last_tie, progress)

    def _tidiest(self, request: Request, vehicles: int, progress: Progress) -> Itinerary | None:
        relaxed = self.scanner.can_relax and request.end - request.start > _LONG_SPAN
        while True:
            found = self.scanner.scan(
                request._replace(relaxed=relaxed, is_profile=True, tidy_within=vehicles), progress
            )
            best = min(found, key=lambda each: each.rank(request.goal), default=None)
            if not relaxed or best is None or self.scanner.costs_as_said(request, best, progress):
                return best
            relaxed = False

    def _profile(self, request: Request, progress: Progress) -> list[Itinerary]:
        """From the last departures back. Nothing that leaves earlier need arrive after a journey of the least cost."""
        cheapest = self._cheapest(request, [], progress)
        found: list[Itinerary] = []
        start, end, step = min(request.end, self.scanner.latest_departure(request)) + 1, request.end, _HOUR
        while start > request.start and cheapest < INFINITY:
            start = max(request.start, start - step)
            found += self.scanner.scan(request._replace(goal=FRONT, start=start, end=end, is_profile=True), progress)
            sooner = min((each.arrival for each in found if each.cost == cheapest), default=end)
            end, step = sooner, _HOUR if end - sooner >= _HOUR // 2 else 3 * step
        kept: list[Itinerary] = []
        later: list[Itinerary] = []
        for each in sorted(found, key=lambda each: (-each.departure, each.arrival, each.cost)):
            if not any(other.arrival <= each.arrival and other.cost <= each.cost for other in later):
                kept.append(each)
                later = pareto([*later, each], EARLIEST)
        return kept[::-1]
