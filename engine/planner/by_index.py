"""Solves requests by the index, and hands to the search only the part that the index cannot prove.

The index gives outlines. Their costs are never too high, so an outline that a real journey keeps to is right.
"""

from ..acctl.index import IndexQuery, Match
from ..graph.goals import SHORTEST
from ..index.dayindex import DayIndex
from ..progress import Progress
from ..search.request import Itinerary, Request
from .journey import AnsweredBy
from .question import Question

OTHER_DAY = "The answer may need trips of another day, which the index does not hold."
RELAXED = "The index's label is too good to be true: its graph leaves out time limits, and far excursions' fares."
LONG_FRONT = "The front has so many options that one search restores them sooner than the index does one by one."

# The sweeps for so many options, each by itself, take about as long as those that a search shares among all.
_MANY_OPTIONS = 12
# With fewer slots, a search takes no longer than joining the labels of the dozens of stops around two doors.
_SMALL_NETWORK = 10_000


def is_quicker_to_search(question: Question) -> bool:
    """Whether an index would gain nothing. It always gains for a shortest duration, which takes many searches."""
    timetable = question.day.timetable
    is_small = timetable.network.streets is not None and len(timetable.layout.slots) < _SMALL_NETWORK
    return is_small and question.request.goal != SHORTEST


class ByIndex:
    """For the requests of one question."""

    def __init__(self, question: Question, index: DayIndex) -> None:
        self._search, self._index = question.day.search, index
        self._least, self._least_fare = index.least_fare(question.request)
        self._needs_sweeps = False  # an option took more vehicles than its times need, so cheaper ones are likely to
        #: Why the search took over, if it did.
        self.reason = ""

    @property
    def answered_by(self) -> AnsweredBy:
        """The index, unless the search had a part."""
        return "search" if self.reason else "index"

    def best(self, request: Request, progress: Progress) -> Itinerary | None:
        """The best journey with at least one ride."""
        if request.budget < self._least_fare:
            return None
        asked = self._index.query_for(request)
        matches = self._index.querier.find(asked)
        if not self._index.proves(request, bool(matches)):
            self.reason = OTHER_DAY
        elif not matches:
            return None
        elif journey := self._journey_of(request, asked, matches[0], progress):
            return journey
        return self._search.best(request, progress)

    def front(self, request: Request, progress: Progress) -> list[Itinerary]:
        """The options, from the best in time to the cheapest."""
        if request.budget < self._least_fare:
            return []
        asked, found = self._index.query_for(request, front=True), list[Itinerary]()
        matches = self._index.querier.find(asked) if self._index.proves(request, True) else []
        for match in matches:
            if self._needs_sweeps and len(matches) - len(found) > _MANY_OPTIONS and request.goal != SHORTEST:
                self.reason = LONG_FRONT
                break
            if (journey := self._journey_of(request, asked, match, progress)) is None:
                break
            found.append(journey)
        else:
            if self._index.proves(request, bool(found) and found[-1].cost <= self._least_fare):
                return found
            self.reason = OTHER_DAY
        cheaper = min([request.budget, *(each.cost - 1 for each in found)])
        return found + self._search.front(request._replace(budget=cheaper, floor=self._least_fare), progress)

    def _journey_of(self, request: Request, asked: IndexQuery, match: Match, progress: Progress) -> Itinerary | None:
        """The tidiest journey that is as good as a match, or None if that is false."""
        found = filter(None, [self._tidy(request, each, progress) for each in self._index.equals(asked, match)])
        if (journey := min(found, key=lambda each: each.rank(SHORTEST), default=None)) is None:
            self.reason = RELAXED
        return journey

    def _tidy(self, request: Request, match: Match, progress: Progress) -> Itinerary | None:
        """The fewest vehicles that can keep to the times mostly keep to the cost too, and rounds are quickest."""
        own = request.exactly(Itinerary(match.departure, match.arrival, match.cost), self._least)
        if not self._needs_sweeps and (journey := self._search.tidy_by_rounds(own, progress)):
            return journey
        self._needs_sweeps = True
        return self._search.tidy_by_sweeps(own, progress)
