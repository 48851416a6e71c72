"""Which sweeps to run: for the outlines of a request's best journeys, and for the corridor of each.

Sweeps take turns in heading, and each is guided by the one before. So the first is wide, and the rest see little
more than the journeys that they are after.
"""

from typing import NamedTuple

from ..arrays import INFINITY
from ..graph.goals import LATEST
from ..kernel import read
from .buckets import BEST, EVERYTHING, OPTIONS
from .corridor import Corridor
from .heading import BACKWARD, FORWARD
from .request import Itinerary, Request
from .sweeping import BLIND, NARROW, WIDE, Swept, sweep
from .workbench import Workbench

# A budget of at most so many times the least cost leaves few journeys, so it narrows a sweep enough by itself.
_TIGHT = 1.5
# The sweep for the fare of the best time gives up after one label for so many bags, but not before the least work.
_BAGS_PER_LABEL, _LEAST_WORK = 8, 4000


class Outline(NamedTuple):
    """An option by relaxed fares. The `guide` covers every journey that is as good."""

    itinerary: Itinerary
    guide: Swept
    is_tight: bool  # both of its times are known; otherwise only the one that the guide found


class Sweeps:
    """The sweeps of one request."""

    def __init__(self, bench: Workbench, request: Request) -> None:
        self._bench, self._request = bench, request
        self._sign = BACKWARD if request.goal == LATEST else FORWARD
        self._blind: Swept | None = None

    def cheapest_possible(self, budget: int) -> int:
        """No journey is cheaper, at any time. It is over the budget if that is hopeless.

        The sweep for it is kept for the thread's next request, which mostly differs only by a slider's move.
        """
        bench, request = self._bench, self._request
        if self._blind is None:
            self._blind, last = Swept(-self._sign, bench.scratch.tables[BLIND], []), bench.scratch.last_blind
            hours = bench.space.hours.between(request.start, request.end)
            arrays = request.origin, request.destination, request.marks
            trip = self._sign, request.step_free, request.longest_walk, *(each.tobytes() for each in arrays)
            if trip != last.trip or hours & ~last.hours or budget > last.budget:
                last.trip = None  # in case the sweep is cancelled
                found = sweep(self._bench, request._replace(budget=budget), -self._sign, BEST, BLIND).found
                last.trip, last.hours, last.budget = trip, hours, INFINITY if found else budget
        ceiling: int = read(self._blind.table.header, 0).ceiling
        return ceiling

    def best(self) -> Outline | None:
        """For an earliest arrival or a latest departure: the best in time, and then in cost.

        Unless the budget is tight, the best time is far quicker to find without fares, and few journeys make it.
        Where many do, as over a night, budgets are tried from the least up.
        """
        request, sign = self._request, self._sign
        if request.budget < INFINITY - 1 and request.budget <= _TIGHT * self.cheapest_possible(request.budget):
            return next(iter(self._within(request, BEST)), None)
        if not (free := sweep(self._bench, request, sign, BEST, WIDE, is_free=True)).found:
            return None
        in_time, most = request.as_good_as(free.found[0]), max(_LEAST_WORK, self._bench.space.bags // _BAGS_PER_LABEL)
        back = sweep(self._bench, in_time, -sign, OPTIONS, NARROW[-sign], free, most_work=most)
        if back.is_whole and back.found:
            return Outline(back.found[-1], back, True)
        budget = min([request.budget, *(each.cost for each in back.found)])
        tried = max(request.floor, self.cheapest_possible(budget))
        while not back.is_whole and tried < min(budget, self._bench.space.dear):
            if found := self._within(in_time._replace(budget=tried), BEST):
                return found[0]
            tried += 1 + max(tried, self._bench.space.dear // 16) // 4  # by a quarter, or more while it is near 0
        return next(iter(self._within(request._replace(budget=budget), BEST)), None)

    def options(self) -> list[Outline]:
        """The same for every option, from the best in time to the cheapest. It is quick only under a budget."""
        return self._within(self._request, OPTIONS)

    def _within(self, request: Request, wants: int) -> list[Outline]:
        if request.floor > request.budget or self.cheapest_possible(request.budget) > request.budget:
            return []
        wide = sweep(self._bench, request, self._sign, wants, WIDE, self._blind)
        return [Outline(each, wide, False) for each in wide.found[: None if wants == OPTIONS else 1]]

    def everything(self, request: Request) -> Swept:
        """A guide that covers all the journeys of a part of the request."""
        self.cheapest_possible(request.budget)
        return sweep(self._bench, request, self._sign, EVERYTHING, WIDE, self._blind)

    def tighten(self, outline: Outline) -> Outline:
        """With the best time at its other end too."""
        if outline.is_tight:
            return outline
        sign = -outline.guide.sign
        back = sweep(self._bench, self._request.within(outline.itinerary), sign, BEST, NARROW[sign], outline.guide)
        return Outline(back.found[0], back, True)

    def narrowed(self, itinerary: Itinerary, guide: Swept) -> Outline:
        """The outline of a real journey that a wide guide covers, with a guide of its own."""
        own, sign = self._request.within(itinerary), -guide.sign
        return Outline(itinerary, sweep(self._bench, own, sign, EVERYTHING, NARROW[sign], guide), True)

    def corridor(self, request: Request, guide: Swept) -> Corridor:
        """For a pass, from a guide that covers its request's journeys."""
        if guide.sign == FORWARD:
            guide = sweep(self._bench, request, BACKWARD, EVERYTHING, NARROW[BACKWARD], guide)
        return self._bench.corridor(guide.table)
