"""Journeys off the price/time front that a rider may prefer. Each keeps to the query's budget and options."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from ..graph.goals import EARLIEST, LATEST, SHORTEST
from ..progress import Progress
from ..search.request import Request
from .journey import Journey
from .question import Question

FEWER_CHANGES, LESS_WALKING, LATER, EARLIER = "fewer changes", "less walking", "next departure", "earlier departure"

_DEPARTURES = 3
# "A little more time" is so many seconds, or this share of the best journey's duration if that is more.
_LITTLE_MORE, _LITTLE_SHARE = 15 * 60, 0.3
# "Much less walking" saves so many metres, and this share.
_MUCH_LESS, _MUCH_SHARE = 300, 0.35
# A departure further than this from the one before is no longer the next of a kind.
_LONGEST_GAP = 4 * 3600


def alternatives(
    question: Question, best: Journey, front: Sequence[Journey], progress: Progress
) -> tuple[Journey, ...]:
    """Those to the best journey within the budget, each with its `reason`."""
    nearly = _nearly_as_good(question, best)
    following = neighbours(question, best, question.request.goal != LATEST, progress)
    found = chain(
        _with_fewer_changes(question, nearly, best, progress),
        _with_less_walking(question, nearly, best, progress),
        islice(following, _DEPARTURES),
    )
    known, new = {_identity(journey) for journey in (best, *front)}, []
    for journey in found:
        if _identity(journey) not in known:
            known.add(_identity(journey))
            new.append(journey)
    return tuple(new)


def neighbours(question: Question, journey: Journey, later: bool, progress: Progress) -> Iterator[Journey]:
    """The best journeys that leave after one, each after the last, or those that arrive before it. None is a walk."""
    request, walk = question.request, question.whole_walk
    while journey.rides:
        departure, arrival = _times(question, journey)
        if later:
            end = min(arrival + _LONGEST_GAP, request.end) if request.goal == SHORTEST else arrival + _LONGEST_GAP
            beyond = request._replace(goal=EARLIEST, start=departure + 1, end=end)
        else:
            start = (
                max(departure - _LONGEST_GAP, request.start) if request.goal == SHORTEST else departure - _LONGEST_GAP
            )
            beyond = request._replace(goal=LATEST, start=start, end=arrival - 1)
        found = question.day.search.best(beyond, progress)
        if found is None or (walk and found.arrival - found.departure >= walk.walk.seconds):
            return
        yield (journey := replace(question.describe(found), reason=LATER if later else EARLIER))


def _nearly_as_good(question: Question, best: Journey) -> Request:
    request, (departure, arrival) = question.request, _times(question, best)
    more = max(_LITTLE_MORE, int(_LITTLE_SHARE * best.duration))
    if request.goal == EARLIEST:
        return request._replace(end=arrival + more)
    return (
        request._replace(start=departure - more)
        if request.goal == LATEST
        else request._replace(longest=best.duration + more)
    )


def _with_fewer_changes(
    question: Question, request: Request, journey: Journey, progress: Progress
) -> Iterator[Journey]:
    """What a limit on changes gives, one change at a time, until that is to walk all the way."""
    walk = question.on_foot()
    while journey.changes:
        found = question.day.search.best(request._replace(most_vehicles=journey.changes), progress)
        if found is None or (walk and walk.rank(request.goal) < found.rank(request.goal)):
            return
        yield (journey := replace(question.describe(found), reason=FEWER_CHANGES))


def _with_less_walking(question: Question, request: Request, best: Journey, progress: Progress) -> Iterator[Journey]:
    """Shorten the longest walk that is allowed, until the whole is much less or nothing is left."""
    most, journey, limit = min(best.metres - _MUCH_LESS, (1 - _MUCH_SHARE) * best.metres), best, best.metres
    while 0 <= most < journey.metres and limit:
        limit = min(limit, max(leg.metres for leg in journey.legs)) * 2 // 3
        origin, destination = (walks[walks["metres"] <= limit] for walks in (request.origin, request.destination))
        shorter = request._replace(origin=origin, destination=destination, longest_walk=limit)
        if (found := question.day.search.best(shorter, progress)) is None:
            return
        journey = question.describe(found)
    if journey.metres <= most:
        yield replace(journey, reason=LESS_WALKING)


def _times(question: Question, journey: Journey) -> tuple[int, int]:
    epoch = question.day.timetable.epoch
    return round(journey.departure.timestamp()) - epoch, round(journey.arrival.timestamp()) - epoch


def _identity(journey: Journey) -> object:
    return journey.departure, journey.arrival, journey.fare, journey.changes, journey.metres
