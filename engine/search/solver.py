"""An earliest arrival or a latest departure, and its front.

Sweeps find the *outlines*: the best times and fares when fares are relaxed. A pass through each outline's corridor then
finds its tidiest journey. A relaxed fare is never too high, so an outline that a real journey keeps to is right. One
that none keeps to is *false*, and passes with the tickets' time limits then look for the options that it hid.
"""

from itertools import groupby

from ..graph.goals import EARLIEST, LATEST
from .outlines import Outline, Sweeps
from .passes import How, find_journeys
from .request import Itinerary, Request, pareto
from .sweeping import Swept
from .tidying import tidiest_in
from .workbench import Workbench

#: How much is wanted of each option: its outline by relaxed fares, its outline by the real ones, or its rides too.
RELAXED_OUTLINES, REAL_OUTLINES, JOURNEYS = range(3)

# Real options are first sought so many seconds beyond a false one, and then ever further.
_FIRST_STRETCH, _WIDER = 1800, 6


class RequestSolver:
    """The steps of one request."""

    def __init__(self, bench: Workbench, request: Request) -> None:
        self._bench, self._request, self._sweeps = bench, request, Sweeps(bench, request)
        self._real_prices: dict[int, int] = {}  # by the time of a false outline: what some such journey really costs

    def options(self, front: bool, detail: int) -> list[Itinerary]:
        """The front, or its first option."""
        request = self._request
        outlines = self._sweeps.options() if front else list(filter(None, [self._sweeps.best()]))
        tried = [(each.itinerary, self._confirm(self._sweeps.tighten(each), detail)) for each in outlines]
        runs = [list(run) for _, run in groupby(tried, lambda pair: pair[1] is None)]
        real = [journey for _, journey in tried if journey]
        for position, run in enumerate(runs):
            (first, journey), (last, _) = run[0], run[-1]
            if journey is None:
                # What these hid is cheaper than the real option before them, and beats the one after in time.
                budget = runs[position - 1][-1][0].cost - 1 if position else request.budget
                budget = min(budget, self._real_prices.get(first.time(request.goal), budget))
                hidden = request._replace(budget=budget, floor=last.cost if front else request.floor)
                if position + 1 < len(runs):
                    hidden = hidden.as_good_as(runs[position + 1][0][0])
                real += self._hidden_by(first, hidden, front, detail)
        return pareto(real, request.goal)

    def journey_for(self, outline: Itinerary) -> Itinerary | None:
        """The tidiest journey that keeps to an outline of another request for the same trip."""
        return self._tidy(Outline(outline, self._sweeps.everything(self._request.within(outline)), True), False)

    def _confirm(self, outline: Outline, detail: int) -> Itinerary | None:
        """The option of a tight outline, or None if that is false."""
        space, times = self._bench.space, outline.itinerary
        if times.departure > self._request.last_departure:  # which a backward sweep does not know of
            return None
        is_sure = space.relaxes_only_limits and times.arrival - times.departure <= space.shortest_limit
        return (
            times if detail == RELAXED_OUTLINES or (detail == REAL_OUTLINES and is_sure) else self._tidy(outline, False)
        )

    def _tidy(self, outline: Outline, is_real: bool) -> Itinerary | None:
        own = self._request.exactly(outline.itinerary)
        best, dearer = tidiest_in(self._bench, own, self._sweeps.corridor(own, outline.guide), is_real)
        if dearer is not None:
            self._real_prices[dearer.time(self._request.goal)] = dearer.cost
        return best

    def _hidden_by(self, false: Itinerary, request: Request, front: bool, detail: int) -> list[Itinerary]:
        """The real options of a request, none of which is better in time than a false outline."""
        real, stretch, hours = list[Itinerary](), 0, self._bench.space.hours
        request = request._replace(floor=max(request.floor, self._sweeps.cheapest_possible(request.budget)))
        while request.budget >= request.floor and (front or not real):
            part = request.as_good_as(false, stretch) if stretch <= hours.last - hours.first else request
            guide = self._sweeps.everything(part)
            corridor = self._sweeps.corridor(part, guide)
            # Trying every departure is far slower than trying the first, which shows if there is any journey at all.
            onward, has_waves = part._replace(goal=EARLIEST), request.goal == LATEST and stretch > 0
            is_in_vain = has_waves and not find_journeys(self._bench, onward, corridor, How())
            found = [] if is_in_vain else find_journeys(self._bench, part, corridor, How(front=front))
            for option in pareto(found, request.goal)[: None if front else 1]:
                real.append(self._complete(option, guide, detail))
                request = request._replace(budget=option.cost - 1)
            if (part.start, part.end) == (request.start, request.end):
                break
            stretch = _WIDER * stretch or _FIRST_STRETCH
        return real

    def _complete(self, option: Itinerary, guide: Swept, detail: int) -> Itinerary:
        """An option that a pass found with the real fares, with its latest departure and perhaps its rides."""
        if self._request.goal == EARLIEST:
            own = self._request.within(option)
            option = pareto(find_journeys(self._bench, own, self._sweeps.corridor(own, guide), How()), LATEST)[0]
        journey = self._tidy(self._sweeps.narrowed(option, guide), True) if detail == JOURNEYS else option
        assert journey is not None, "An outline under the real fares is itself a journey."
        return journey
