"""From an outline that the index gives to its tidiest journey. The labels count neither vehicles nor metres."""

from ..graph.goals import LATEST
from .heading import BACKWARD, FORWARD
from .least_fares import LeastFares
from .passes import How, find_journeys
from .request import Itinerary, Request
from .workbench import OutOfRoom, Workbench


def tidiest(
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
    found = find_journeys(bench, own._replace(floor=outline.cost, most_vehicles=most), corridor, How(tidy=True))
    return min(found, key=lambda each: each.rank(LATEST), default=None), most
