"""A stop's departure board."""

import numpy as np

from ..arrays import ranges
from ..network.layout import times_at
from ..search.given import CLOSED, NO_DOOR
from ..search.request import Span
from .describe import describe_ride
from .journey import Leg
from .question import Question


def departure_board(question: Question, count: int) -> tuple[Leg, ...]:
    """The next departures from the origin's own stops, or from those near a point. Each leg runs to its trip's end."""
    timetable, request, origin = question.day.timetable, question.request, question.origin
    layout, region = timetable.layout, timetable.network.region
    stops = origin.place.stops or origin.walks["stop"]
    chosen = (layout.slots["board"] >= 0) & np.isin(region.calls.stop[layout.slots["call"]], stops)
    if len(request.marks):
        chosen &= request.marks & (CLOSED | NO_DOOR) == 0
    slots = np.flatnonzero(chosen)
    counts = layout.slots["end_run"][slots] - layout.slots["first_run"][slots]
    slot, run = np.repeat(slots, counts), ranges(layout.slots["first_run"][slots], counts)
    times = times_at(layout, layout.departures, slot, run)
    coming = np.flatnonzero(times >= request.start)
    rides = []
    for row in coming[np.argsort(times[coming], kind="stable")[:count]].tolist():
        trip, shift = layout.runs["trip"].item(run[row]), layout.runs["shift"].item(run[row])
        first, end = region.trips.first_call[trip : trip + 2].tolist()
        span = Span(first + layout.slots["step"].item(slot[row]), end - 1, shift)
        rides.append(describe_ride(timetable, span.as_ride(timetable), span, False, True))
    return tuple(rides)
