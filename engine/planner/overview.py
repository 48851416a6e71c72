"""Answers about more than one journey: a whole day's departures, and what can be reached."""

import numpy as np

from ..arrays import INFINITY, Ints
from ..progress import Progress
from .journey import Departure
from .question import Question

# How long after midnight a journey that left on the date may still arrive.
_NIGHT = 6 * 3600


def through_the_day(question: Question, progress: Progress) -> tuple[Departure, ...]:
    """The Pareto journeys of a question that starts at midnight and has no budget."""
    request, midnight = question.request, question.midnight(1, question.origin)
    walk = INFINITY if question.walk is None else question.walk[0].seconds
    return tuple(
        Departure(
            question.clock(each.departure, question.origin.stop),
            question.clock(each.arrival, question.destination.stop),
            each.arrival - each.departure,
            each.cost,
        )
        for each in question.day.search.profile(request._replace(end=midnight + _NIGHT), progress)
        if each.departure < midnight and each.arrival - each.departure < walk
    )


def reach(question: Question, within: int, progress: Progress) -> Ints:
    """The seconds from the question's start to each stop, or -1 if that is more than `within`."""
    network, request = question.day.timetable.network, question.request
    end = min(request.start + within, INFINITY - 1)
    arrivals = question.day.search.scanner.arrivals(request._replace(destination=request.origin[:0], end=end), progress)
    ridden = np.full(len(network.region.stops), INFINITY, np.int64)
    np.minimum.at(ridden, network.alights.stop, arrivals[: len(network.alights.stop)])
    walks = network.walks
    best = np.minimum.reduceat(ridden[network.port_stop[walks.destination]] + walks.seconds, walks.first[:-1])
    for stop, walk in () if request.needs_via else question.origin.walks.items():
        best[stop] = min(best[stop], request.start + walk.seconds)
    return np.where(best <= end, best - request.start, -1).astype(np.int32)
