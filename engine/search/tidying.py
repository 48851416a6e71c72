"""From an outline to its tidiest journey. Neither sweeps nor the index's labels count vehicles and metres."""

from ..graph.goals import LATEST
from .buckets import EVERYTHING
from .corridor import Corridor
from .heading import BACKWARD, FORWARD
from .passes import How, find_journeys
from .request import Itinerary, Request
from .sweeping import NARROW, WIDE, sweep
from .workbench import OutOfRoom, Workbench

# With more, rounds leave so wide a corridor that sweeps are quicker.
_MOST_ROUNDS = 8


def tidiest_in(
    bench: Workbench, own: Request, corridor: Corridor, is_real: bool
) -> tuple[Itinerary | None, Itinerary | None]:
    """The tidiest journey of an outline's own request, and any that keeps to its times but really costs more.

    Time limits make a pass far slower, so unless the cost `is_real` it first tries without them.
    """

    def tidiest(untimed: bool) -> Itinerary | None:
        found = find_journeys(bench, own, corridor, How(untimed=untimed, tidy=True))
        return min(found, key=lambda each: each.rank(LATEST), default=None)

    if is_real or not bench.space.has_time_limits:
        return tidiest(False), None
    if (best := tidiest(True)) is None:
        return None, None
    if (price := best.priced(bench.space.timetable)).total == best.cost:
        return best._replace(price=price), None
    return tidiest(False), best._replace(cost=price.total)


def tidiest_by_rounds(bench: Workbench, own: Request) -> Itinerary | None:
    """The tidiest journey of an outline's own request, if it has no more vehicles than its times need at any price."""
    headings, times = (bench.headings[FORWARD], bench.headings[BACKWARD]), (own.start, own.end)
    vehicles = bench.space.run_rounds(bench.given, headings, bench.query, bench.scratch.rounds, times, _MOST_ROUNDS)
    if vehicles < 0:
        raise OutOfRoom
    if not vehicles:
        return None
    corridor = bench.corridor(bench.space.no_guide, is_by_rounds=True)
    return tidiest_in(bench, own._replace(most_vehicles=vehicles), corridor, False)[0]


def tidiest_by_sweeps(bench: Workbench, own: Request) -> Itinerary | None:
    """The same with any number of vehicles. The request's least fares stand in for a blind sweep."""
    if not (ahead := sweep(bench, own, FORWARD, EVERYTHING, WIDE)).found:
        return None
    behind = sweep(bench, own, BACKWARD, EVERYTHING, NARROW[BACKWARD], ahead)
    return tidiest_in(bench, own, bench.corridor(behind.table), False)[0]
