"""The search as a source of relaxed solutions: which relaxed searches to run, and in which order.

Searches take turns in direction, and each takes its lower bounds from the one before. So only the first covers the
region, and the later ones see little more than the journeys that they are after.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ...arrays import INFINITY
from ...graph.goals import SHORTEST
from ..profiles import profile
from ..request import NO_LIMIT, Itinerary, Request, pareto
from ..workspace import SearchWorkspace
from .queue import BEST, CHEAPEST, FRONT
from .search import TIME_ONLY, LowerBounds, cost_bounds, direction_of, relaxed_search, search_in_time

# A budget is tight if it is at most this many times the least cost. Few journeys keep to it, so the budget prunes
# better than a time-only search would.
_TIGHT_BUDGET = 1.5
# The search for the fare of the best time gives up after _MOST_LABELS, plus one label for every _BAGS_PER_LABEL bags.
# That for a front gives up after _FRONT_PATIENCE times as many.
_MOST_LABELS, _BAGS_PER_LABEL, _FRONT_PATIENCE = 4000, 8, 16


class RelaxedSolution(NamedTuple):
    """An option of the front under relaxed fares. No journey with its time and cost takes less long."""

    itinerary: Itinerary  # with no rides
    bounds: (
        LowerBounds  # they hold for every journey that is as good, but only until the source gives its next solution
    )
    ignores_only_time_limits: bool  # its source relaxes nothing else, so only an expired ticket can make it infeasible


def search_solutions(workspace: SearchWorkspace, request: Request, whole_front: bool) -> Iterator[RelaxedSolution]:
    """A `RelaxedSource`."""
    for itinerary, bounds in (_by_duration if request.goal == SHORTEST else _by_time)(workspace, request, whole_front):
        yield RelaxedSolution(itinerary, bounds, workspace.space.relaxes_only_time_limits)


_Solutions = Iterator[tuple[Itinerary, LowerBounds]]


def _by_duration(workspace: SearchWorkspace, request: Request, whole_front: bool) -> _Solutions:
    """For a shortest duration: the best of the span's profile, and all that tie with them."""

    def options(part: Request) -> list[Itinerary]:
        return pareto([each for each, _ in _by_time(workspace, part, whole_front)], part.goal)

    found = profile(request, whole_front, options)
    best = {option.time_and_cost(SHORTEST) for option in pareto(found, SHORTEST)[: None if whole_front else 1]}
    for tie in sorted(found, key=lambda each: each.rank(SHORTEST)):
        if tie.time_and_cost(SHORTEST) in best:
            yield tie, cost_bounds(workspace, request.within(tie))


def _by_time(workspace: SearchWorkspace, request: Request, whole_front: bool) -> _Solutions:
    """For an earliest arrival or a latest departure.

    A front with no budget would spread every ticket over the region. So the fare of its best solution is made the
    budget of the rest.
    """
    if not whole_front or request.budget == NO_LIMIT:
        if not (best := _best(workspace, request)):
            return
        yield best
        request = request._replace(budget=best[0].cost - 1)
    if whole_front and request.min_cost <= request.budget:
        yield from _under_budget(workspace, request, FRONT)


def _best(workspace: SearchWorkspace, request: Request) -> tuple[Itinerary, LowerBounds] | None:
    """The best solution in time, and then in cost.

    The best time is far quicker to find with no fares. Mostly few journeys make it, so the cheapest is soon found.
    """
    direction = direction_of(request)
    if request.budget < NO_LIMIT and request.budget <= _TIGHT_BUDGET * cost_bounds(workspace, request).least_cost:
        return next(_under_budget(workspace, request, BEST), None)
    if not (quickest := relaxed_search(workspace, request, direction, BEST, criteria=TIME_ONLY)).found:
        return None
    in_time, most = request.as_good_as(quickest.found[0]), _patience(workspace)
    back = relaxed_search(workspace, in_time, -direction, FRONT, quickest, most_labels=most)
    if back.is_complete and back.found:
        return back.found[-1], back
    request = request._replace(budget=min([request.budget, *(each.cost for each in back.found)]))
    # Very many journeys may make the best time, as over a night. Their cheapest is then found from the least cost up.
    if not back.is_complete and (
        best := next(_from_cheapest(workspace, in_time._replace(budget=request.budget)), None)
    ):
        return best
    return next(_under_budget(workspace, request, BEST), None)  # the best time is over the budget


def _patience(workspace: SearchWorkspace) -> int:
    """After so many labels, the search for the fare of the best time gives up."""
    return _MOST_LABELS + workspace.space.bags // _BAGS_PER_LABEL


def _under_budget(workspace: SearchWorkspace, request: Request, wants: int) -> _Solutions:
    """The BEST solution or the FRONT, by one search that the budget and a cost-only search prune."""
    if (bounds := cost_bounds(workspace, request)).least_cost > request.budget:
        return
    most = _FRONT_PATIENCE * _patience(workspace) if wants == FRONT else 2 * INFINITY
    first = relaxed_search(workspace, request, direction_of(request), wants, bounds, most_labels=most)
    if not first.is_complete:
        yield from _from_cheapest(workspace, request)
        return
    for found in first.found[: None if wants == FRONT else 1]:
        yield _trimmed(workspace, request, found, first)


def _from_cheapest(workspace: SearchWorkspace, request: Request) -> _Solutions:
    """The front from its cheap end: the cheapest solution, then the cheapest that is better in time, and so on.

    A cheap solution's search has few fares to choose from and a quick one's has little time, while one search for the
    whole front has plenty of both.
    """
    bounds = cost_bounds(workspace, request)
    while (cheapest := search_in_time(workspace, request, CHEAPEST, bounds)).found:
        yield _trimmed(workspace, request, cheapest.found[-1], cheapest)
        request = request.as_good_as(cheapest.found[-1], -1)


def _trimmed(
    workspace: SearchWorkspace, request: Request, found: Itinerary, bounds: LowerBounds
) -> tuple[Itinerary, LowerBounds]:
    """Without the wait at the start: a search back from an earliest arrival finds how late one can leave for it."""
    back = relaxed_search(workspace, request.within(found), -bounds.direction, BEST, bounds)
    return back.found[0], back
