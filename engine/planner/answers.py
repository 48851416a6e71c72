"""Answers a question: by the index where it can prove its answer, and otherwise by the exact search."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Protocol

from ..graph.goals import EARLIEST, LATEST, SHORTEST
from ..index.dayindex import DayIndex
from ..progress import Progress
from ..search.request import Itinerary, Request, pareto
from .budget import affords, within_alpha
from .by_index import ByIndex
from .journey import Answer, Front, Tradeoff
from .question import Question

# A front covers the query's day, and at least this long beyond the best time.
_FRONT_MARGIN = 3 * 3600

OVER_BUDGET = "The index's best pair is over the budget."


class _Solver(Protocol):
    def best(self, request: Request, progress: Progress) -> Itinerary | None: ...
    def front(self, request: Request, progress: Progress) -> list[Itinerary]: ...


class _Outlines:
    """Times and costs only, as far as that is quicker: an index of relaxed costs needs journeys to prove them."""

    def __init__(self, question: Question, index: DayIndex | None) -> None:
        self._question, self._search, self._index = question, question.day.search, index

    def best(self, request: Request, progress: Progress) -> Itinerary | None:
        return next(iter(self._find(request, False, progress)), None)

    def front(self, request: Request, progress: Progress) -> list[Itinerary]:
        return self._find(request, True, progress)

    def _find(self, request: Request, front: bool, progress: Progress) -> list[Itinerary]:
        if self._index is None:
            return self._search.outlines(request, front, progress)
        if not (self._search.has_time_limits or self._index.has_false_paths):
            matches = self._index.querier.find(self._index.query_for(request, front=front))
            if self._index.proves(request, bool(matches) and not front):
                return [Itinerary(match.departure, match.arrival, match.cost) for match in matches]
        solver = ByIndex(self._question, self._index)
        return solver.front(request, progress) if front else list(filter(None, [solver.best(request, progress)]))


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
    if index is None:
        exact = _best(question, question.day.search, progress)
        return Answer(exact and question.describe(exact), "search", None, reason)
    solver = ByIndex(question, index)
    winner = _best(question, solver, progress)
    if winner is None or affords(question.request.budget, winner.cost):
        return Answer(winner and question.describe(winner), solver.answered_by, None, solver.reason)
    exact, goal = _best(question, question.day.search, progress), question.request.goal
    journey = exact and question.describe(exact)
    if exact and within_alpha(winner.cost, exact.cost, alpha) and winner.time(goal) < exact.time(goal):
        return Answer(replace(question.describe(winner), over_budget=True), "index", journey, OVER_BUDGET)
    return Answer(journey, "search", None, OVER_BUDGET)


def front(question: Question, index: DayIndex | None, budget: int | None, progress: Progress) -> Front:
    """The Pareto options of a question with no budget, with those over `budget` marked."""
    solver = index and ByIndex(question, index)
    journeys = map(question.describe, _front(question, solver or question.day.search, progress))
    marked = [each if affords(budget, each.fare) else replace(each, over_budget=True) for each in journeys]
    return Front(tuple(marked), solver.answered_by if solver else "search")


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
