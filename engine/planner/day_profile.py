"""One trip's options over a whole date, found once, so that a time slider needs no search."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ..graph.goals import EARLIEST, LATEST
from ..index.settings import EXACT
from ..index.solutions import IndexSource
from ..progress import Progress
from ..search.profiles import Profile
from ..search.relaxed.solutions import search_solutions
from ..search.request import Request
from . import answers
from .engines import choose_index
from .journey import Front
from .query import Engine, Query
from .question import LONG_AGO, Question

if TYPE_CHECKING:
    from .planner import Planner


def whole_date(query: Query) -> Query:
    """What the queries that share a day's profile have in common: all but their times and budgets."""
    return replace(query, depart=0, arrive=None, budget=None)


class DayProfile:
    """For the window: answers the queries that differ from one only in their times and budgets. It has no party.

    It holds every journey, with its rides, that is on the front of some time of the date. So it also reaches into the
    evening before and the morning after. Any thread may use it.
    """

    def __init__(self, planner: "Planner", query: Query, engine: Engine, progress: Progress) -> None:
        self._planner, self._query = planner, whole_date(query)
        question = planner._questions.prepare(self._query, progress)
        self._index_or_reason = index = choose_index(question, EXACT, engine, progress)
        source = search_solutions if isinstance(index, str) else IndexSource(index)
        span = _span_of_fronts(question, progress)
        self._profile = Profile(span.start, span.end, question.day.solver.profile(span, progress, source))

    def front(self, query: Query, progress: Progress) -> Front:
        """What `Planner.front` gives. It searches only for what lies beyond the profile."""
        question = self._planner._questions.prepare(replace(query, budget=None), progress)
        is_own = question.day.timetable.date == self._query.date and whole_date(query) == self._query
        return answers.front(question, self._index_or_reason, query.budget, progress, self._profile if is_own else None)


def _span_of_fronts(question: Question, progress: Progress) -> Request:
    """The request whose times hold the front of every departure and of every arrival on a question's date."""
    request, solver = question.request, question.day.solver
    first = min(question.midnight(0, end) for end in (question.origin, question.destination))
    last = max(question.midnight(1, end) for end in (question.origin, question.destination))
    before = solver.best(request._replace(goal=LATEST, start=LONG_AGO, end=first), progress)
    after = solver.best(request._replace(goal=EARLIEST, start=last), progress)
    start = before.departure - answers.FRONT_MARGIN if before else LONG_AGO
    return request._replace(start=start, end=after.arrival + answers.FRONT_MARGIN if after else request.end)
