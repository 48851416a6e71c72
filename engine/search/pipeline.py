"""From relaxed solutions to journeys under the real fares.

A relaxed fare is never above the real one. So if a real journey has the times and the fare of a relaxed solution,
nothing beats it. If none has, the solution is *infeasible*: mostly a ticket expires on the way. It then leaves a gap in
the front, up to the time of the next solution, and the exact search fills that gap.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

from ..graph.goals import EARLIEST, LATEST, SHORTEST
from .exact.search import exact_search
from .landmarks import FORWARD
from .profiles import profile
from .relaxed.queue import ALL
from .relaxed.search import LowerBounds, cost_bounds, find_corridor, relaxed_search, search_in_time
from .relaxed.solutions import RelaxedSolution, search_solutions
from .request import NO_LIMIT, Itinerary, Request, pareto
from .workspace import SearchWorkspace

#: Gives the relaxed front of a request if `whole_front` is set, and otherwise only its best solution. They come in any
#: order. For a shortest duration, each solution that ties in duration and cost is given.
RelaxedSource = Callable[[SearchWorkspace, Request, bool], Iterator[RelaxedSolution]]

# A gap is searched at the infeasible solution's own time, then to _FIRST_MARGIN seconds beyond it, and then each time
# _MARGIN_GROWTH times as far. The real option is mostly near, and a narrow corridor is far quicker to search.
_FIRST_MARGIN, _MARGIN_GROWTH = 1800, 6


class Solved(NamedTuple):
    """The answer to a request."""

    options: list[Itinerary]  # from the best in time to the cheapest
    had_infeasible: bool  # some relaxed solution was infeasible


class _Attempt(NamedTuple):
    """What came of looking for the rides of a relaxed solution."""

    solution: Itinerary
    journey: Itinerary | None  # None if the solution is infeasible
    real_fare: int = NO_LIMIT  # if so: what some journey at the solution's times really costs, if that is known


def solve(
    workspace: SearchWorkspace, source: RelaxedSource, request: Request, whole_front: bool, needs_rides: bool
) -> Solved:
    """The front of a request, or only its best option. Unless it `needs_rides`, an option may come without them."""
    # All solutions are drawn before any gap is filled, since that overwrites tables which the source still reads.
    attempts = [_attempt(workspace, request, each, needs_rides) for each in source(workspace, request, whole_front)]
    attempts.sort(key=lambda each: each.solution.rank(request.goal))
    if request.goal == SHORTEST:
        return _shortest(workspace, request, attempts, whole_front)
    options: list[Itinerary] = []
    for attempt, following in zip_longest(attempts, attempts[1:]):
        if attempt.journey:
            options.append(attempt.journey)
            continue
        # An option in the gap is cheaper than the last real option, and better in time than the following solution.
        gap = request._replace(budget=min(options[-1].cost - 1 if options else request.budget, attempt.real_fare))
        gap = gap.as_good_as(following.solution, -1) if following else gap
        # On a front the infeasible solution is the cheapest of its gap, even by relaxed fares.
        gap = gap._replace(min_cost=max(gap.min_cost, attempt.solution.cost)) if whole_front else gap
        options += _fill_gap(workspace, gap, attempt.solution, whole_front)
    return Solved(pareto(options, request.goal), not all(each.journey for each in attempts))


def _attempt(workspace: SearchWorkspace, request: Request, relaxed: RelaxedSolution, needs_rides: bool) -> _Attempt:
    """Look for the journey that has a relaxed solution's times and fare, and wins the tie-break."""
    solution, space = relaxed.itinerary, workspace.space
    if not needs_rides and relaxed.ignores_only_time_limits and solution.time(SHORTEST) <= space.shortest_time_limit:
        return _Attempt(solution, solution)
    request = request.exactly(solution)
    corridor, real_fare = find_corridor(workspace, request, relaxed.bounds), NO_LIMIT
    if space.has_time_limits:
        # Tickets' clocks make the exact search far slower. So it first goes without them, and the tariff then checks
        # the fare of the journey that it found.
        if not (journey := exact_search(workspace, request, corridor, breaks_ties=True, has_clocks=False)):
            return _Attempt(solution, None)
        price = journey.priced(space.timetable)
        if (real_fare := price.total) == journey.cost:
            return _Attempt(solution, journey._replace(price=price))
    return _Attempt(solution, exact_search(workspace, request, corridor, breaks_ties=True), real_fare)


def _shortest(workspace: SearchWorkspace, request: Request, attempts: list[_Attempt], whole_front: bool) -> Solved:
    """The options by duration. Of solutions that tie, one feasible is enough.

    A gap in this front may be filled by a journey at any time, so it takes the request's real profile.
    """
    journeys = [each.journey for each in attempts if each.journey]
    feasible = {each.solution.time_and_cost(SHORTEST) for each in attempts if each.journey}
    if had_infeasible := any(each.solution.time_and_cost(SHORTEST) not in feasible for each in attempts):
        solve_part = partial(solve, workspace, search_solutions, whole_front=whole_front, needs_rides=True)
        journeys = profile(request, whole_front, lambda part: solve_part(part).options)
    return Solved(pareto(journeys, SHORTEST)[: None if whole_front else 1], had_infeasible)


def _fill_gap(
    workspace: SearchWorkspace, gap: Request, infeasible: Itinerary, whole_front: bool
) -> Iterator[Itinerary]:
    """The real options of a gap, or only the best. None is better in time than the infeasible solution."""
    bounds, bins, margin = cost_bounds(workspace, gap), workspace.space.time_bins, 0
    gap = gap._replace(min_cost=max(gap.min_cost, bounds.least_cost))
    while gap.min_cost <= gap.budget:
        window = gap.as_good_as(infeasible, margin) if margin <= bins.last - bins.first else gap
        # This is the one search over the region for a window. All that follow keep within what it has reached.
        reached = search_in_time(workspace, window, ALL, bounds)
        while gap.min_cost <= gap.budget and (journey := _best_real(workspace, window, reached)):
            yield journey
            if not whole_front:
                return
            gap, window = (each._replace(budget=journey.cost - 1) for each in (gap, window))
        if (window.start, window.end) == (gap.start, gap.end):
            return
        margin = max(_FIRST_MARGIN, _MARGIN_GROWTH * margin)


def _best_real(workspace: SearchWorkspace, request: Request, reached: LowerBounds) -> Itinerary | None:
    """The best journey by the exact search alone: by time, then fare, then duration, and then the tie-break."""

    def corridor_of(part: Request) -> LowerBounds:
        bounds = reached if reached.direction == FORWARD else relaxed_search(workspace, part, FORWARD, ALL, reached)
        return find_corridor(workspace, part, bounds)

    corridor = corridor_of(request)
    if not (best := exact_search(workspace, request, corridor)):
        return None
    if request.goal == EARLIEST:
        corridor = corridor_of(request := request.within(best))
    best = _leave_last(workspace, request, corridor, best)
    while request.goal == LATEST and best.cost > request.min_cost:
        cheaper = exact_search(workspace, request._replace(start=best.departure, budget=best.cost - 1), corridor)
        if not cheaper:
            break
        best = cheaper
    request = request.exactly(best)
    return exact_search(workspace, request, corridor_of(request), breaks_ties=True)


def _leave_last(workspace: SearchWorkspace, request: Request, corridor: LowerBounds, known: Itinerary) -> Itinerary:
    """The request's last journey to leave, given any one. The exact search only finds earliest arrivals, so bisect."""
    too_late = corridor.found[0].departure + 1  # even by relaxed fares
    while later := exact_search(workspace, request._replace(start=known.departure + 1), corridor):
        middle = (later.departure + too_late + 1) // 2
        still_later = exact_search(workspace, request._replace(start=middle), corridor)
        known, too_late = (still_later, too_late) if still_later else (later, middle)
    return known
