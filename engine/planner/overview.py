"""A whole day's departures."""

from collections.abc import Callable
from functools import partial

from ..arrays import INFINITY
from ..gtfs.model import Stop
from ..index.dayindex import DayIndex
from ..network.timetable import NIGHT
from ..progress import Progress
from ..search.request import Request
from .journey import Departure, EstimatedDeparture
from .party import PartyPlanner
from .question import Question


def through_the_day(
    question: Question, index_or_reason: DayIndex | str, progress: Progress, party: PartyPlanner | None
) -> tuple[Departure, ...]:
    """The Pareto journeys of a question that starts at midnight and has no budget.

    With a party, the question is for its lead, and those journeys are priced for everybody.
    """
    midnight, solver, timetable = question.midnight(1, question.origin), question.day.solver, question.day.timetable
    request = question.request._replace(last_departure=midnight - 1, end=midnight + NIGHT)
    # The index's profile comes without the rides, which a party's price needs.
    index = None if isinstance(index_or_reason, str) or party else index_or_reason
    found = solver.profile(
        request, progress, relaxed=index.profile(request) if index and index.covers(request) else None
    )
    walk = INFINITY if question.whole_walk is None else question.whole_walk.walk.seconds
    depart, arrive = (_clock(question, request, end.stop) for end in (question.origin, question.destination))
    departures = []
    for each in found:
        if (duration := each.arrival - each.departure) < walk:
            price = party.price([ride.as_ride(timetable) for ride in each.rides]) if party else each.priced(timetable)
            kind = EstimatedDeparture if any(price.estimated) else Departure
            departures.append(kind(depart(each.departure), arrive(each.arrival), duration, price.total))
    return tuple(departures)


def _clock(question: Question, request: Request, stop: Stop) -> Callable[[int], int]:
    """`Question.clock` for the times of a request. It is a mere addition, unless the clocks change between them."""
    ahead = question.clock(request.start, stop) - request.start
    is_steady = question.clock(request.end, stop) == request.end + ahead
    return ahead.__add__ if is_steady else partial(question.clock, stop=stop)
