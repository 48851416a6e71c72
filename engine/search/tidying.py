"""From an outline to its tidiest journey. Neither sweeps nor the index's labels count vehicles and metres."""

from ..graph.goals import LATEST
from .corridor import Corridor
from .heading import BACKWARD, FORWARD
from .least_fares import LeastFares
from .passes import How, find_journeys
from .request import Itinerary, Request
from .workbench import OutOfRoom, Workbench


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


def tidiest_by_rounds(
    bench: Workbench, request: Request, outline: Itinerary, vehicles: range, least: LeastFares
) -> tuple[Itinerary | None, int]:
    """The tidiest journey with the outline's times and cost under the real fares, and how many vehicles it may use.

    That is the first of `vehicles` with which the times can be kept at any price, or 0 if there is none.
    """
    headings, times = (bench.headings[FORWARD], bench.headings[BACKWARD]), (outline.departure, outline.arrival)
    tables = bench.scratch.rounds
    most = bench.space.run_rounds(bench.given, headings, bench.query, tables, times, vehicles[0], vehicles[-1])
    if most < 0:
        raise OutOfRoom
    if not most:
        return None, 0
    own = Request(LATEST, request.origin, request.destination, *times, outline.cost, outline.departure)
    corridor = bench.corridor(bench.space.no_guide)._replace(least=least, most_vehicles=most)
    return tidiest_in(bench, own._replace(floor=outline.cost, most_vehicles=most), corridor, False)[0], most
