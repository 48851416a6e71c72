"""Answers a question: weighs the best rides against walking all the way, and keeps the promise of α."""

from dataclasses import replace
from fractions import Fraction

from ..graph.goals import EARLIEST, LATEST, SHORTEST
from ..index.dayindex import DayIndex
from ..index.solutions import IndexSource
from ..progress import Progress
from ..search.profiles import Profile
from ..search.relaxed.solutions import search_solutions
from ..search.request import Itinerary, Request, pareto
from .budget import affords, within_alpha
from .engines import WhySearched
from .journey import Answer, AnsweredBy, Front, Tradeoff
from .question import Question

#: A front covers the query's day, and at least this long beyond the best time.
FRONT_MARGIN = 3 * 3600


class _Answering:
    """Finds the journeys of one question. It takes the index to use, or else the reason why there is none.

    What a `known` profile of the same trip holds is only looked up.
    """

    def __init__(
        self,
        question: Question,
        index_or_reason: DayIndex | str,
        progress: Progress,
        needs_rides: bool = True,
        known: Profile | None = None,
    ) -> None:
        self._known = known
        self._question, self._progress, self._needs_rides = question, progress, needs_rides
        self._index = None if isinstance(index_or_reason, str) else IndexSource(index_or_reason)
        self.reason = index_or_reason if isinstance(index_or_reason, str) else ""

    @property
    def answered_by(self) -> AnsweredBy:
        """The index, unless the search had a part in finding the times and fares."""
        return "search" if self.reason else "index"

    def best(self) -> Itinerary | None:
        """The best journey within the budget."""
        return next(iter(self._with_walk(self._question.request, whole_front=False)), None)

    def front(self) -> list[Itinerary]:
        """The options from the best in time to the cheapest, as far as a rider would wait for one."""
        question, request = self._question, self._question.request
        if request.goal == SHORTEST or question.on_foot():
            return self._with_walk(request, whole_front=True)
        if not (best := self.best()) or not best.cost:
            return [best] if best else []
        cheaper = request._replace(budget=best.cost - 1)
        if request.goal == EARLIEST:
            cheaper = cheaper._replace(end=max(question.midnight(1, question.destination), best.arrival + FRONT_MARGIN))
        else:
            cheaper = cheaper._replace(start=min(question.midnight(0, question.origin), best.departure - FRONT_MARGIN))
        return pareto([best, *self._rides(cheaper, whole_front=True)], request.goal)

    def _with_walk(self, request: Request, whole_front: bool) -> list[Itinerary]:
        if not (walk := self._question.on_foot()):
            return self._rides(request, whole_front)
        if request.goal != SHORTEST:  # a walk is free, so only rides that are at least as good in time matter
            request = request._replace(start=walk.departure, end=walk.arrival)
        return pareto(
            [walk, *(self._rides(request, whole_front) if walk.arrival > walk.departure else ())], request.goal
        )

    def _rides(self, request: Request, whole_front: bool) -> list[Itinerary]:
        if self._known and (options := self._known.options(request, whole_front)) is not None:
            return options
        solver, source = self._question.day.solver, self._index or search_solutions
        solved = solver.solve(request, self._progress, source, whole_front, self._needs_rides)
        if self._index and self._index.has_searched:
            self.reason = WhySearched.OTHER_DAY()
        elif self._index and solved.had_infeasible:
            self.reason = WhySearched.INFEASIBLE()
        return solved.options


def answer(question: Question, index_or_reason: DayIndex | str, alpha: Fraction, progress: Progress) -> Answer:
    """The best journey within the budget."""
    answering = _Answering(question, index_or_reason, progress)
    best = answering.best()
    if best is None or affords(question.request.budget, best.cost):
        return Answer(best and question.describe(best), answering.answered_by, None, answering.reason)
    # An index with α above 1 gave a journey over the budget. It is shown only if it keeps the promise of α.
    reason, goal = WhySearched.OVER_BUDGET(), question.request.goal
    exact = _Answering(question, reason, progress).best()
    journey = exact and question.describe(exact)
    if exact and within_alpha(best.cost, exact.cost, alpha) and best.time(goal) < exact.time(goal):
        return Answer(replace(question.describe(best), over_budget=True), "index", journey, reason)
    return Answer(journey, "search", None, reason)


def front(
    question: Question,
    index_or_reason: DayIndex | str,
    budget: int | None,
    progress: Progress,
    known: Profile | None = None,
) -> Front:
    """The Pareto options of a question with no budget, with those over `budget` marked."""
    answering = _Answering(question, index_or_reason, progress, known=known)
    journeys = map(question.describe, answering.front())
    marked = [each if affords(budget, each.fare) else replace(each, over_budget=True) for each in journeys]
    return Front(tuple(marked), answering.answered_by)


def tradeoffs(question: Question, index_or_reason: DayIndex | str, progress: Progress) -> tuple[Tradeoff, ...]:
    """The times and fares of the Pareto options of a question with no budget."""
    return _as_tradeoffs(question, _Answering(question, index_or_reason, progress, needs_rides=False).front())


def _as_tradeoffs(question: Question, found: list[Itinerary]) -> tuple[Tradeoff, ...]:
    goal = question.request.goal
    if goal == EARLIEST:
        return tuple([Tradeoff(question.clock(each.arrival, question.destination.stop), each.cost) for each in found])
    if goal == LATEST:
        return tuple([Tradeoff(question.clock(each.departure, question.origin.stop), each.cost) for each in found])
    return tuple([Tradeoff(each.arrival - each.departure, each.cost) for each in found])


def tradeoffs_of(question: Question, front: Front) -> tuple[Tradeoff, ...]:
    """The same for journeys that are known already."""
    epoch = question.day.timetable.epoch
    times = ((int(each.departure.timestamp()), int(each.arrival.timestamp()), each.fare) for each in front.journeys)
    return _as_tradeoffs(
        question, [Itinerary(leaves - epoch, arrives - epoch, fare) for leaves, arrives, fare in times]
    )
