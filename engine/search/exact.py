"""The three queries and their fronts by exact search: which passes to run.

A pass is quick when it need not break ties, and when tickets' time limits are *relaxed*. So an answer has steps.
First come its *outlines*, the best times and fares under relaxed limits. Then a pass over each outline's own corridor
finds its tidiest journey. A relaxed fare is never too high, so an outline that a real journey keeps to is right. Only
where none does is the search run with the limits.

Passes only run forward, because a tariff's clocks do.
"""

import numpy as np

from ..arrays import INFINITY
from ..graph.goals import EARLIEST, LATEST, SHORTEST
from ..network.ends import ACCESS
from ..network.timetable import Timetable
from ..progress import Progress
from .passes import How, Passes
from .request import PROFILE, Itinerary, Request, pareto

# Departures are tried one by one over at most this many seconds. A longer time is first narrowed down.
_WINDOW = 1800
# A whole day is searched in parts of this length.
_PART = 2 * 3600


class ExactSearch:
    """Any number of threads may use it at once."""

    def __init__(self, timetable: Timetable, memory_limit: int) -> None:
        self._timetable, self.passes = timetable, Passes(timetable, memory_limit)

    def warm_up(self, progress: Progress) -> None:
        """Load the kernels now, under a stage of their own: the very first time they take seconds to compile."""
        progress.report("Preparing the search")
        anywhere = np.zeros(1, ACCESS)
        self.best(Request(LATEST, anywhere, anywhere, 0, -1), progress)

    def best(self, request: Request, progress: Progress) -> Itinerary | None:
        """The best journey with at least one ride."""
        return next(iter(self._solve(request, False, progress)), None)

    def front(self, request: Request, progress: Progress) -> list[Itinerary]:
        """The Pareto options, from the best in time to the cheapest."""
        return self._solve(request, True, progress)

    def outlines(self, request: Request, how: How, progress: Progress) -> list[Itinerary]:
        """Times and costs, among them the best journey's or those of all Pareto options."""
        if request.goal == EARLIEST:
            return self.passes.run(request, how._replace(leads=True), progress).itineraries
        if request.goal == LATEST:
            return self._latest(request, how, progress)
        return self.passes.run(request, how._replace(slack=INFINITY), progress).itineraries

    def tidy(
        self, request: Request, outline: Itinerary, last_tie: int, progress: Progress, follows: bool = False
    ) -> Itinerary | None:
        """The tidiest journey within an outline's times and cost, if the real fares allow one.

        Journeys as short and as cheap may leave until `last_tie`, and one of them wins if it is tidier.
        """
        own = request.within(outline)
        if last_tie > outline.departure:
            duration = outline.arrival - outline.departure
            own = own._replace(goal=SHORTEST, last_departure=last_tie, end=last_tie + duration, longest=duration)
        for relaxed in (True, False):
            how = How(relaxed=relaxed, tidy=True, rides=True, follows=follows, least_cost=outline.cost)
            best = min(self.outlines(own, how, progress), key=lambda each: each.rank(own.goal), default=None)
            if best is None or not relaxed or self._costs_as_said(best):
                break
            if request.goal == EARLIEST:  # a real journey may have to leave before the relaxed one
                own = own._replace(start=request.start)
        return best

    def profile(self, request: Request, progress: Progress) -> list[Itinerary]:
        """Every journey that no other beats in departure, arrival and cost, by departure."""
        request = request._replace(goal=PROFILE)
        found = self._profile(request, True, progress)
        real = [each for each in found if self._costs_as_said(each)]
        # What a false journey hid left no later than it, and after the last real one that is as soon and as cheap.
        doubtful: list[tuple[int, int]] = []
        for false in sorted(set(found).difference(real)):
            hiding = (each for each in real if each.arrival <= false.arrival and each.cost <= false.cost)
            start = max((each.departure + 1 for each in hiding), default=request.start)
            while doubtful and doubtful[-1][1] >= start:
                start = min(start, doubtful.pop()[0])
            doubtful.append((start, false.departure))
        for start, last in doubtful:
            real += self._profile(request._replace(start=start, last_departure=last), False, progress)
        return _undominated(real)

    def _solve(self, request: Request, front: bool, progress: Progress) -> list[Itinerary]:
        goal = request.goal
        real: list[Itinerary] = []
        for relaxed in (True, False):
            found = self.outlines(request, How(front=front, relaxed=relaxed), progress)
            wanted = pareto(found, goal)[: None if front else 1]
            journeys = [
                self.tidy(request, each, _last_tie(goal, each, found), progress, goal == EARLIEST) for each in wanted
            ]
            real += filter(None, journeys)
            false = [position for position, journey in enumerate(journeys) if journey is None]
            if not false:
                return pareto(real, goal)
            # The real options that a false one hid are cheaper than the one before it, and beat the one after in time.
            request = request._replace(budget=wanted[false[0] - 1].cost - 1) if false[0] else request
            request = _better_in_time(request, wanted[false[-1] + 1]) if false[-1] + 1 < len(wanted) else request
        raise AssertionError("An outline under the real fares is itself a journey.")

    def _latest(self, request: Request, how: How, progress: Progress) -> list[Itinerary]:
        """Try the last departures one by one. Before those, halve the time to find where anything cheaper leaves."""
        found, start = self.passes.run(request, how._replace(slack=_WINDOW), progress)
        spans = [(request.start, start - 1)]
        while spans and (how.front or not found):
            first, last = spans.pop()
            budget = min((each.cost - 1 for each in found), default=request.budget)
            rest = request._replace(start=first, last_departure=last, budget=budget)
            if first > last or budget < how.least_cost:
                continue
            probe = How(front=how.front, relaxed=how.relaxed)
            onward = self.passes.run(rest._replace(goal=EARLIEST), probe, progress).itineraries
            if not onward:
                continue
            cheapest = min(onward, key=lambda each: (each.cost, -each.departure))
            first = min(last, cheapest.departure)
            if last - first <= _WINDOW:
                one_by_one = how._replace(slack=INFINITY, least_cost=cheapest.cost if how.front else 0)
                found += self.passes.run(rest._replace(start=first), one_by_one, progress).itineraries
            else:
                spans += [(first, (first + last) // 2), ((first + last) // 2 + 1, last)]
        return found

    def _profile(self, request: Request, relaxed: bool, progress: Progress) -> list[Itinerary]:
        """From the last departures back. Nothing that leaves earlier need arrive after a journey of the least cost."""
        how = How(front=True, relaxed=relaxed)
        onward = self.passes.run(request._replace(goal=EARLIEST), how._replace(relaxed=True), progress).itineraries
        cheapest, found = min((each.cost for each in onward), default=None), []
        how, first, last = (
            how._replace(slack=_PART, rides=True),
            request.start,
            min(request.last_departure, request.end),
        )
        while request.last_departure >= first and cheapest is not None:
            progress.report(
                "Searching through the day", (last - min(last, request.last_departure)) / (last - first + 1)
            )
            more, start = self.passes.run(request, how, progress)
            found += more
            end = min((each.arrival for each in more if each.cost == cheapest), default=request.end)
            request = request._replace(last_departure=start - 1, end=end)
        return _undominated(found)

    def _costs_as_said(self, itinerary: Itinerary) -> bool:
        if not self.passes.can_relax:
            return True
        rides = [span.as_ride(self._timetable) for span in itinerary.rides]
        return self._timetable.network.price(rides, itinerary.cost).total == itinerary.cost


def _last_tie(goal: int, outline: Itinerary, found: list[Itinerary]) -> int:
    ties = (each for each in found if goal == SHORTEST and each.rank(goal)[:2] == outline.rank(goal)[:2])
    return max((each.departure for each in ties), default=outline.departure)


def _better_in_time(request: Request, other: Itinerary) -> Request:
    if request.goal == EARLIEST:
        return request._replace(end=other.arrival)
    if request.goal == LATEST:
        return request._replace(start=other.departure)
    return request._replace(longest=other.arrival - other.departure)


def _undominated(itineraries: list[Itinerary]) -> list[Itinerary]:
    """Those that no other beats in departure, arrival and cost, by departure."""
    kept: list[Itinerary] = []
    later: list[Itinerary] = []
    for each in sorted(itineraries, key=lambda each: (-each.departure, each.arrival, each.cost)):
        if not any(other.arrival <= each.arrival and other.cost <= each.cost for other in later):
            kept.append(each)
            later = pareto([*later, each], EARLIEST)
    return kept[::-1]
