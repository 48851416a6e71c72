"""Gives every call of the updated runs its times, all at once. An *event* is an arrival or a departure.

A delay holds from the event that states it until the next that states one, and passes over skipped stops. Before the
first, the schedule holds. A *stand* is the time between a call's scheduled arrival and departure. A vehicle that is
early waits out a stand. Where nothing is predicted, as after NO_DATA or on a vehicle's next trip, a late one makes up
only its stands. No time then runs backwards: an inferred time gives way to a later one that was stated, and a stated
one to those stated before it.
"""

from collections.abc import Sequence

import numpy as np

from ..arrays import Flags, Ints, Longs, offsets, ranges
from ..network.live import LiveCalls
from .decoding import NO_DATA, SKIPPED
from .updates import MatchedUpdate

_SHUT = 1
#: More than any trip's times span. Adding it once for each trip lets one running maximum serve them all.
_APART = 1 << 24


def propagate(matched: Sequence[MatchedUpdate]) -> tuple[Ints, LiveCalls]:
    """Where each update's calls begin, with their total at the end, and the calls."""
    counts = np.array([len(each.due) for each in matched])
    bounds = offsets(counts)
    firsts, due = bounds.tolist(), np.concatenate([each.due for each in matched]).astype(np.int64)
    # By event: whether a delay begins there, how long it is, whether it is a prediction, and whether it was stated.
    begins, known, is_stated = np.zeros((3, *due.shape), bool)
    delays, is_skipped = np.zeros_like(due), np.zeros(len(due), bool)
    begins[bounds[:-1], 0] = True
    known[bounds[:-1], 0] = [each.delay is not None for each in matched]
    delays[bounds[:-1], 0] = [each.delay or 0 for each in matched]
    rows = [
        (first + step, relation, arrival is not None, departure is not None, arrival or 0, departure or 0)
        for first, each in zip(firsts, matched, strict=False)
        for step, relation, arrival, departure in each.call_updates
    ]
    table = np.array(rows, np.int64).reshape(-1, 6)
    call, relation, given = table[:, 0], table[:, 1], table[:, 2:4] > 0
    is_skipped[call[relation == SKIPPED]] = True
    timed, late = given.any(axis=1), table[:, 4:] - due[call]
    delays[call[timed]] = np.where(given, late, late[:, ::-1])[timed]  # one event of a call stands in for the other
    begins[call[timed]], known[call[timed]], is_stated[call[timed]] = True, True, given[timed]
    scheduled = ranges(np.array([each.first_model for each in matched]), counts)
    model = scheduled.copy()
    for first, each in zip(firsts, matched, strict=False):
        if each.carried is not None:
            begins[first + each.carried.step, 1], delays[first + each.carried.step, 1] = True, each.carried.delay
        for step, other in each.other_models:
            model[first + step] = other

    stands = np.column_stack((np.zeros(len(due), np.int64), due[:, 1] - due[:, 0]))
    last_begun, no_data = _latest(begins), np.zeros_like(begins)
    no_data[call[relation == NO_DATA], 0] = True
    is_predicted = known.ravel()[last_begun] & (_latest(no_data & ~is_stated.any(axis=1)[:, None], -1) < last_begun)
    delay = delays.ravel()[last_begun]
    stood = np.cumsum(stands.ravel() * ~is_predicted)
    has_waited = _latest((stands > 0) & ~is_stated & ~is_skipped[:, None], -1) >= last_begun
    delay = np.where(is_predicted & ~has_waited, delay, np.maximum(delay - (stood - stood[last_begun]), 0))
    floor = np.repeat(np.arange(len(matched), dtype=np.int64) * _APART, 2 * counts)
    times = (_forwards(due.ravel() + delay + floor, is_stated.ravel()) - floor).reshape(-1, 2)

    doors = np.concatenate([each.doors for each in matched])
    is_shut = is_skipped | np.repeat([each.trip.is_off for each in matched], counts)
    is_struck = is_shut & (doors[:, 0] != _SHUT)
    doors[is_shut], is_struck[bounds[1:] - 1] = _SHUT, False
    return bounds, LiveCalls(
        model,
        scheduled,
        times.astype(np.int32),
        (times - due).astype(np.int32),
        is_predicted[1::2],
        doors,
        is_skipped,
        is_struck,
    )


def _latest(is_marked: Flags, otherwise: int = 0) -> Longs:
    """For each event, the position of the last marked one up to it."""
    return np.maximum.accumulate(np.where(is_marked.ravel(), np.arange(is_marked.size), otherwise))


def _forwards(times: Longs, is_stated: Flags) -> Longs:
    stated = np.maximum.accumulate(np.where(is_stated, times, -_APART))
    next_stated = np.minimum.accumulate(np.where(is_stated, stated, np.iinfo(np.int64).max)[::-1])[::-1]
    return np.maximum.accumulate(np.minimum(times, next_stated))
