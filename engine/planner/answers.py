"""Answers a question: by the index where it can prove its answer, and otherwise by the exact search."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Protocol

from ..acctl.index import IndexQuery, Match
from ..graph.goals import EARLIEST, LATEST, SHORTEST
from ..index.dayindex import DayIndex
from ..progress import Progress
from ..search.request import Itinerary, Request, pareto
from .budget import affords, within_alpha
from .journey import Answer, Front, Journey, Tradeoff
from .question import Question

# A front covers the query's day, and at least this long beyond the best time.
_FRONT_MARGIN = 3 * 3600

OTHER_DAY = "The answer may need trips of another day, which the index does not hold."
RELAXED = "The index's journey costs more than its label says, as a ticket's time limit is not in the graph."
OVER_BUDGET = "The index's best pair is over the budget."


class _Unproved(Exception):
    """The index cannot prove its answer. The argument says why."""


class _Solver(Protocol):
    def best(self, request: Request, progress: Progress) -> Itinerary | None: ...
    def front(self, request: Request, progress: Progress) -> list[Itinerary]: ...


class _ByIndex:
    """Restores and prices what the index finds. A relaxed cost is a lower bound, so a price that equals it is best."""

    def __init__(self, question: Question, index: DayIndex) -> None:
        self._question, self._index = question, index
        self.journeys: dict[Itinerary, Journey] = {}

    def best(self, request: Request, progress: Progress) -> Itinerary | None:
        asked = self._index.query_for(request)
        matches = self._index.querier.find(asked)
        if not self._index.proves(request, bool(matches)):
            raise _Unproved(OTHER_DAY)
        return self._verify(request, asked, matches[0], False, progress) if matches else None

    def front(self, request: Request, progress: Progress) -> list[Itinerary]:
        if not self._index.proves(request, False):
            raise _Unproved(OTHER_DAY)
        asked = self._index.query_for(request, front=True)
        return [self._verify(request, asked, match, True, progress) for match in self._index.querier.find(asked)]

    def _verify(
        self, request: Request, asked: IndexQuery, match: Match, is_slow: bool, progress: Progress
    ) -> Itinerary:
        itinerary = self._index.restore(asked, self._index.tighten(asked, match))
        if itinerary is None:
            raise _Unproved("The index's labels describe no path.")
        ride = itinerary.rides[0].as_ride(self._index.timetable)
        if len(itinerary.rides) > 1 or ride.arrival - ride.departure < itinerary.arrival - itinerary.departure:
            # Labels count neither rides nor metres, so a search of the journey's own span breaks the tie.
            last_tie = match.last_tie if request.goal == SHORTEST else itinerary.departure
            itinerary = self._question.day.search.tidy(request, itinerary, last_tie, is_slow, progress) or itinerary
        journey = self._question.describe(itinerary)
        if journey.fare > itinerary.cost:
            raise _Unproved(RELAXED)
        itinerary = itinerary._replace(cost=journey.fare)
        self.journeys[itinerary] = journey
        return itinerary


class _Outlines:
    """Times and costs only: from an index whose costs are real fares, or else from the search."""

    def __init__(self, question: Question, index: DayIndex | None) -> None:
        self._search, self._index = question.day.search, index

    def best(self, request: Request, progress: Progress) -> Itinerary | None:
        return next(iter(self._find(request, False, progress)), None)

    def front(self, request: Request, progress: Progress) -> list[Itinerary]:
        return self._find(request, True, progress)

    def _find(self, request: Request, front: bool, progress: Progress) -> list[Itinerary]:
        if self._index is not None and not self._search.has_time_limits:
            matches = self._index.querier.find(self._index.query_for(request, front=front))
            if self._index.proves(request, bool(matches) and not front):
                return [Itinerary(match.departure, match.arrival, match.cost) for match in matches]
        return self._search.outlines(request, front, progress)


def tradeoffs(question: Question, index: DayIndex | None, progress: Progress) -> tuple[Tradeoff, ...]:
    """The times and fares of the Pareto options of a question with no budget."""
    found, goal = _front(question, _Outlines(question, index), progress), question.request.goal
    if goal == EARLIEST:
        return tuple([Tradeoff(question.clock(each.arrival, question.destination.stop), each.cost) for each in found])
    if goal == LATEST:
        return tuple([Tradeoff(question.clock(each.departure, question.origin.stop), each.cost) for each in found])
    return tuple([Tradeoff(each.arrival - each.departure, each.cost) for each in found])


def answer(question: Question, index: DayIndex | None, alpha: Fraction, reason: str, progress: Progress) -> Answer:
    """The best journey. `reason` says why there is no index, if there is none."""
    winner, fast = None, None
    if index is not None:
        solver = _ByIndex(question, index)
        try:
            winner = _best(question, solver, progress)
        except _Unproved as unproved:
            reason = str(unproved)
            if (
                reason == OTHER_DAY
                and not question.on_foot()
                and question.day.search.is_hopeless(question.request, progress)
            ):
                return Answer(None, "search", None, reason)
        else:
            fast = winner and (solver.journeys.get(winner) or question.describe(winner))
            if winner is None or affords(question.request.budget, winner.cost):
                return Answer(fast, "index")
            reason = OVER_BUDGET
    exact = _best(question, question.day.search, progress)
    journey = exact and question.describe(exact)
    goal = question.request.goal
    allowed = winner and exact and within_alpha(winner.cost, exact.cost, alpha) and winner.time(goal) < exact.time(goal)
    if fast and allowed:
        return Answer(replace(fast, over_budget=True), "index", journey, reason)
    return Answer(journey, "search", None, reason)


def front(question: Question, index: DayIndex | None, budget: int | None, progress: Progress) -> Front:
    """The Pareto options of a question with no budget, with those over `budget` marked."""

    def mark(journey: Journey) -> Journey:
        return journey if affords(budget, journey.fare) else replace(journey, over_budget=True)

    if index is not None:
        solver = _ByIndex(question, index)
        try:
            found = _front(question, solver, progress)
            return Front(tuple(mark(solver.journeys.get(each) or question.describe(each)) for each in found), "index")
        except _Unproved:
            pass
    return Front(
        tuple(mark(question.describe(each)) for each in _front(question, question.day.search, progress)), "search"
    )


def _best(question: Question, solver: _Solver, progress: Progress) -> Itinerary | None:
    request, walk = question.request, question.on_foot()
    if walk is None:
        return solver.best(request, progress)
    ride = solver.best(_no_slower_than(request, walk), progress) if walk.arrival > walk.departure else None
    return min(walk, ride or walk, key=partial(Itinerary.rank, goal=request.goal))


def _front(question: Question, solver: _Solver, progress: Progress) -> list[Itinerary]:
    request, walk = question.request, question.on_foot()
    if walk is not None:
        rides = solver.front(_no_slower_than(request, walk), progress) if walk.arrival > walk.departure else []
        return pareto([walk, *rides], request.goal)
    if request.goal == SHORTEST:
        return pareto(solver.front(request, progress), request.goal)
    if (best := solver.best(request, progress)) is None:
        return []
    cheaper = request._replace(budget=best.cost - 1)
    if request.goal == EARLIEST:
        cheaper = cheaper._replace(end=max(question.midnight(1, question.destination), best.arrival + _FRONT_MARGIN))
    else:
        cheaper = cheaper._replace(start=min(question.midnight(0, question.origin), best.departure - _FRONT_MARGIN))
    return pareto([best, *(solver.front(cheaper, progress) if best.cost else ())], request.goal)


def _no_slower_than(request: Request, walk: Itinerary) -> Request:
    """A walk is free, so only rides that are at least as good in time matter."""
    return request if request.goal == SHORTEST else request._replace(start=walk.departure, end=walk.arrival)
