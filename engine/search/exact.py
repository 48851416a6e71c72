"""The three queries and their fronts by exact search: which passes to run.

A pass is quick when it need not break ties, and when tickets' time limits are *relaxed*. So an answer has steps.
First come its *outlines*, the best times and fares under relaxed limits. Then a pass over each outline's own corridor
finds its tidiest journey. A relaxed fare is never too high, so an outline that a real journey keeps to is right. Only
where none does is the search run with the limits.

Passes only run forward, because a tariff's clocks do.
"""

import numpy as np

from ..arrays import INFINITY, Ints
from ..graph.goals import EARLIEST, LATEST, SHORTEST
from ..network.ends import ACCESS
from ..network.timetable import Timetable
from ..progress import Progress
from .passes import How, Passes
from .request import PROFILE, Itinerary, Request, pareto
from .space import SearchSpace

# Departures are tried one by one over at most this many seconds. A longer time is first narrowed down.
_WINDOW = 1800
# A whole day is searched in parts of this length.
_PART = 2 * 3600


class ExactSearch:
    """Any number of threads may use it at once."""

    def __init__(self, timetable: Timetable, memory_limit: int) -> None:
        self._timetable, self._space = timetable, SearchSpace(timetable, memory_limit)
        #: Some ticket has a time limit.
        self.can_relax = self._space.can_relax
        self._has_free_hops = not timetable.layout.slots["cost"].any()

    def warm_up(self, progress: Progress) -> None:
        """Load the kernels now, under a stage of their own: the very first time they take seconds to compile."""
        progress.report("Preparing the search")
        anywhere = np.zeros(1, ACCESS)
        request = Request(LATEST, anywhere, anywhere, 0, -1)
        self._begin(request, True, progress).run(request, How(slack=0))

    def best(self, request: Request, progress: Progress) -> Itinerary | None:
        """The best journey with at least one ride."""
        passes = Passes(self._space, request, progress)
        if request.budget < INFINITY - 1:
            passes.bound_costs()
        elif request.goal == EARLIEST and self._has_free_hops:
            # The soonest arrival is far quicker to find without fares. They then only choose among the ways to make it.
            soonest = passes.run(request, How(is_free=True, leads=True)).itineraries
            if not soonest:
                return None
            in_time = request._replace(end=min(each.arrival for each in soonest))
            found = pareto(passes.run(in_time, How(relaxed=True, slack=INFINITY, leads=True)).itineraries, EARLIEST)
            if found and (journey := self._tidy(passes, request, found[0], found[0].departure)):
                return journey
            passes.drop_trail()
        return next(iter(self._solve(passes, request, False)), None)

    def front(self, request: Request, progress: Progress) -> list[Itinerary]:
        """The Pareto options, from the best in time to the cheapest."""
        return self._solve(self._begin(request, True, progress), request, True)

    def outlines(self, request: Request, progress: Progress) -> list[Itinerary]:
        """The same, though perhaps only their times and costs."""
        if self.can_relax:  # only a journey can show that a relaxed cost is a real fare
            return self.front(request, progress)
        return pareto(_outlines(self._begin(request, True, progress), request, How(front=True)), request.goal)

    def arrivals(self, request: Request, progress: Progress) -> Ints:
        """For a request with no destination: the earliest arrival at each alighting port, or INFINITY."""
        return self._begin(request, False, progress).arrivals()

    def tidy(self, request: Request, outline: Itinerary, last_tie: int, progress: Progress) -> Itinerary | None:
        """The tidiest journey within an outline's times and cost, if the real fares allow one.

        Journeys as short and as cheap may leave until `last_tie`, and one of them wins if it is tidier.
        """
        return self._tidy(self._begin(request, False, progress), request, outline, last_tie)

    def profile(self, request: Request, progress: Progress) -> list[Itinerary]:
        """Every journey that no other beats in departure, arrival and cost, by departure."""
        request = request._replace(goal=PROFILE)
        passes = self._begin(request, True, progress)
        found = _profile(passes, request, True, progress)
        real = [each for each in found if not self.can_relax or each.priced(self._timetable).total == each.cost]
        # What a false journey hid left no later than it, and after the last real one that is as soon and as cheap.
        doubtful: list[tuple[int, int]] = []
        for false in sorted(set(found).difference(real)):
            hiding = (each for each in real if each.arrival <= false.arrival and each.cost <= false.cost)
            start = max((each.departure + 1 for each in hiding), default=request.start)
            while doubtful and doubtful[-1][1] >= start:
                start = min(start, doubtful.pop()[0])
            doubtful.append((start, false.departure))
        for start, last in doubtful:
            real += _profile(passes, request._replace(start=start, last_departure=last), False, progress)
        return _undominated(real)

    def _begin(self, request: Request, bounds_costs: bool, progress: Progress) -> Passes:
        passes = Passes(self._space, request, progress)
        if bounds_costs:
            passes.bound_costs()
        return passes

    def _solve(self, passes: Passes, request: Request, front: bool) -> list[Itinerary]:
        goal = request.goal
        real: list[Itinerary] = []
        for relaxed in (True, False):
            found = _outlines(passes, request, How(front=front, relaxed=relaxed))
            wanted = pareto(found, goal)[: None if front else 1]
            journeys = [
                self._tidy(
                    passes, request, each, _last_tie(goal, each, found), explores=goal != EARLIEST, is_real=not relaxed
                )
                for each in wanted
            ]
            real += filter(None, journeys)
            false = [position for position, journey in enumerate(journeys) if journey is None]
            if not false:
                return pareto(real, goal)
            passes.drop_trail()
            # The real options that a false one hid are cheaper than the one before it, and beat the one after in time.
            request = request._replace(budget=wanted[false[0] - 1].cost - 1) if false[0] else request
            request = _better_in_time(request, wanted[false[-1] + 1]) if false[-1] + 1 < len(wanted) else request
        raise AssertionError("An outline under the real fares is itself a journey.")

    def _tidy(
        self,
        passes: Passes,
        request: Request,
        outline: Itinerary,
        last_tie: int,
        *,
        explores: bool = False,
        is_real: bool = False,
    ) -> Itinerary | None:
        """If it `explores`, it first lays a trail of the outline's own. `is_real` if the cost is not relaxed."""
        own = request.within(outline)
        if last_tie > outline.departure:
            duration = outline.arrival - outline.departure
            own = own._replace(goal=SHORTEST, last_departure=last_tie, end=last_tie + duration, longest=duration)
        for relaxed in (False,) if is_real else (True, False):
            if explores:
                passes.run(
                    own._replace(goal=EARLIEST, longest=INFINITY), How(relaxed=True, leads=True, only_explores=True)
                )
            found = _outlines(passes, own, How(relaxed=relaxed, tidy=True, rides=True, cheapest_possible=outline.cost))
            best = min(found, key=lambda each: each.rank(own.goal), default=None)
            if best is None or not relaxed or not self.can_relax:
                break
            if (price := best.priced(self._timetable)).total == best.cost:
                return best._replace(price=price)
            if request.goal == EARLIEST:  # a real journey may have to leave before the relaxed one
                own = own._replace(start=request.start, last_departure=best.departure)
        return best


def _outlines(passes: Passes, request: Request, how: How) -> list[Itinerary]:
    """Times and costs, among them the best journey's or those of all Pareto options."""
    if passes.cheapest_possible > request.budget:
        return []
    if request.goal == EARLIEST:
        return passes.run(request, how._replace(leads=True, by_cost=how.front)).itineraries
    if request.goal == SHORTEST:
        return passes.run(request, how._replace(slack=INFINITY)).itineraries
    return _latest(passes, request, how)


def _latest(passes: Passes, request: Request, how: How) -> list[Itinerary]:
    """Try the last departures one by one. Before those, halve the time to find where anything cheaper leaves."""
    found, start = passes.run(request, how._replace(slack=_WINDOW))
    spans = [(request.start, start - 1)]
    while spans and (how.front or not found):
        first, last = spans.pop()
        budget = min((each.cost - 1 for each in found), default=request.budget)
        rest = request._replace(start=first, last_departure=last, budget=budget)
        if first > last or budget < max(how.cheapest_possible, passes.cheapest_possible):
            continue
        onward = passes.run(rest._replace(goal=EARLIEST), How(by_cost=True, relaxed=how.relaxed)).itineraries
        if not onward:
            continue
        cheapest = min(onward, key=lambda each: (each.cost, -each.departure))
        first = min(last, cheapest.departure)
        if last - first <= _WINDOW:
            found += passes.run(rest._replace(start=first), how._replace(cheapest_possible=cheapest.cost)).itineraries
        else:
            spans += [(first, (first + last) // 2), ((first + last) // 2 + 1, last)]
    return found


def _profile(passes: Passes, request: Request, relaxed: bool, progress: Progress) -> list[Itinerary]:
    """From the last departures back. Nothing that leaves earlier need arrive after a journey of the least cost."""
    onward = passes.run(request._replace(goal=EARLIEST), How(by_cost=True, relaxed=True)).itineraries
    cheapest, found = min((each.cost for each in onward), default=None), []
    first, last = request.start, min(request.last_departure, request.end)
    while request.last_departure >= first and cheapest is not None:
        progress.report("Searching through the day", (last - min(last, request.last_departure)) / (last - first + 1))
        more, start = passes.run(request, How(front=True, relaxed=relaxed, slack=_PART, rides=True))
        found += more
        end = min((each.arrival for each in more if each.cost == cheapest), default=request.end)
        request = request._replace(last_departure=start - 1, end=end)
    return _undominated(found)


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
