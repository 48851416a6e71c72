"""The best journeys of a span of departures, and the shortest among them.

An option stays on the front until it has left. So the front is found once, and after each departure only the gap that
this leaves in it is searched again. The work then follows the number of answers, and not the number of vehicles.
"""

from collections.abc import Iterator
from itertools import groupby

from ..graph.goals import EARLIEST, SHORTEST
from .request import Itinerary, Request, pareto
from .solver import JOURNEYS, REAL_OUTLINES, RELAXED_OUTLINES, RequestSolver
from .workbench import Workbench


def through_the_day(bench: Workbench, request: Request) -> list[Itinerary]:
    """Every journey that no other beats in departure, arrival and cost, by departure."""
    found, span = [], min(request.last_departure, request.end) - request.start + 1
    bench.sharpen_bounds()
    for start, new in _profile(bench, request, True, JOURNEYS):
        bench.progress.report("Searching through the day", (start - request.start) / span)
        found += new
    return sorted(found, key=lambda each: (each.departure, -each.arrival))


def shortest(bench: Workbench, request: Request, front: bool) -> list[Itinerary]:
    """The front by duration, or its first option. Only the winners are priced, unless one of them is false."""
    for detail in (RELAXED_OUTLINES, REAL_OUTLINES):
        found = [each for _, new in _profile(bench, request, front, detail) for each in new]
        found = [each for each in found if each.time(SHORTEST) <= request.longest]
        journeys = []
        for option in pareto(found, SHORTEST)[: None if front else 1]:
            ties = (each for each in found if each.rank(SHORTEST)[:2] == option.rank(SHORTEST)[:2])
            tidied = filter(None, (RequestSolver(bench, request).journey_for(each) for each in ties))
            journeys.append(min(tidied, key=lambda each: each.rank(SHORTEST), default=None))
        if all(journeys):
            return list(filter(None, journeys))
    raise AssertionError("An outline under the real fares is itself a journey.")


def _profile(bench: Workbench, request: Request, front: bool, detail: int) -> Iterator[tuple[int, list[Itinerary]]]:
    """Each time from which the front, or its first option, is another, and the options that are new then."""
    request = request._replace(goal=EARLIEST)
    options = _fill(bench, request, True, front, detail)
    yield request.start, options
    while options and (start := min(each.departure for each in options) + 1) <= request.last_departure:
        runs = [list(run) for _, run in groupby(options, lambda each: each.departure < start)]
        options = []
        for position, run in enumerate(runs):
            if run[0].departure < start:
                # Nothing that leaves later and beats the next option in time is cheaper than what has left.
                gap = request._replace(start=start, floor=run[-1].cost if front else 0)
                gap = gap._replace(budget=options[-1].cost - 1) if options else gap
                gap = gap._replace(end=runs[position + 1][0].arrival - 1) if position + 1 < len(runs) else gap
                new = _fill(bench, gap, not options, front, detail)
                yield start, new
                options += new
            else:
                options += run


def _fill(bench: Workbench, gap: Request, is_fastest: bool, front: bool, detail: int) -> list[Itinerary]:
    if not is_fastest:
        return RequestSolver(bench, gap).options(True, detail)
    best = RequestSolver(bench, gap).options(False, detail)
    return (
        best + RequestSolver(bench, gap._replace(budget=best[0].cost - 1)).options(True, detail)
        if best and front
        else best
    )
