"""The *profile* of a span of departures: every journey that no other beats in departure, arrival and cost.

An option stays on the earliest-arrival front until it has left. So the front is found once, and after each departure
only the gap that this leaves in it is searched again. The work then follows the number of answers, and not the number
of vehicles.
"""

from collections.abc import Callable, Sequence
from itertools import groupby, takewhile, zip_longest
from typing import NamedTuple

from ..graph.goals import EARLIEST, LATEST, SHORTEST
from .request import Itinerary, Request, pareto


class Profile(NamedTuple):
    """The profile of the journeys that leave at or after `start` and arrive by `end`."""

    start: int
    end: int
    journeys: Sequence[Itinerary]

    def options(self, request: Request, whole_front: bool) -> list[Itinerary] | None:
        """The front of a request or only its best option. None if a journey beyond the profile's times could be one."""
        holds_start, holds_end = self.start <= request.start, request.end <= self.end
        options = front_within(self.journeys, request)
        if holds_start and holds_end:
            return options if whole_front else options[:1]
        # A journey beyond the profile is worse in time than all in it, unless it is on the side of the given time.
        holds_given_time = holds_start if request.goal == EARLIEST else holds_end and request.goal == LATEST
        return options[:1] if options and holds_given_time and not whole_front else None


def profile(request: Request, whole_front: bool, solve: Callable[[Request], list[Itinerary]]) -> list[Itinerary]:
    """`solve` gives the front of an earliest arrival. Without `whole_front`, it gives only the best option."""
    request = request._replace(goal=EARLIEST)
    options = solve(request)
    found = list(options)
    while options and (start := min(each.departure for each in options) + 1) <= request.last_departure:
        # The front falls into groups of neighbours that have all left by `start`, or that have all not.
        groups = [list(group) for _, group in groupby(options, lambda each: each.departure < start)]
        options = []
        for group, following in zip_longest(groups, groups[1:]):
            if group[0].departure >= start:
                options += group
                continue
            # A group that has left lies between a quicker option and a slower one. To get onto the front, a replacement
            # must cost less than the quicker, and arrive sooner than the slower. It cannot cost less than the group's
            # cheapest, or it would have been on the front already.
            gap = request._replace(start=start, min_cost=group[-1].cost if whole_front else 0)
            gap = gap._replace(budget=options[-1].cost - 1) if options else gap
            replacements = solve(gap.as_good_as(following[0], -1) if following else gap)
            found += replacements
            options += replacements
    return [each for each in found if each.time(SHORTEST) <= request.longest]


def front_within(known: Sequence[Itinerary], request: Request) -> list[Itinerary]:
    """The front of a request, from the profile of a span that holds the request's times."""
    start, end, budget = request.start, request.end, request.budget
    within = [each for each in known if start <= each.departure and each.arrival <= end and each.cost <= budget]
    return pareto(within, request.goal)


def complete_profile(
    request: Request, relaxed: list[Itinerary], solve: Callable[[Request], list[Itinerary]]
) -> list[Itinerary]:
    """The real profile, from the `relaxed` one by departure, in which the solutions with a `price` are real.

    Any other solution, or one that leaves too late, may hide real options. `solve` gives the fronts that it is on.
    """

    def is_real(solution: Itinerary) -> bool:
        return solution.price is not None and solution.departure <= request.last_departure

    def front_of(part: Request) -> list[Itinerary]:
        options = front_within(relaxed, part)
        real = list(takewhile(is_real, options))
        return real + solve(part._replace(budget=real[-1].cost - 1) if real else part) if real != options else real

    if not (doubtful := [each for each in relaxed if not is_real(each)]):
        return relaxed
    # A real option that is as soon there and as cheap as every doubtful one also beats all that they hide before it.
    arrival, cost = min(each.arrival for each in doubtful), min(each.cost for each in doubtful)
    earlier = [each for each in relaxed if each.departure < doubtful[0].departure]
    shields = (each.departure + 1 for each in earlier if each.arrival <= arrival and each.cost <= cost)
    start = max(shields, default=request.start)
    return [each for each in earlier if each.departure < start] + profile(request._replace(start=start), True, front_of)
