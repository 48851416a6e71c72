"""The journeys that a pass has finished, and the labels that they rule out."""

from ..graph.goals import LATEST
from ..kernel import Record, record, subroutine
from .labels import is_as_tidy
from .scratch import PassScratch

#: A journey that reached the destination, and its last `label`. `time` is what the goal wants to be small.
RESULT = record("time departure arrival cost vehicles metres awkwardness tightness label")


@subroutine
def may_improve(scratch: PassScratch, label: Record, least_arrival: int, least_cost: int) -> bool:
    """Target pruning: whether a label can still keep to the limits, and end better than every result.

    Going on never lowers a label's arrival or cost, and never makes it tidier, so what is beaten now stays so.
    """
    state = scratch.state[0]
    if least_cost > state.budget or least_arrival > state.end:
        return False
    time = -label.departure if state.goal == LATEST else least_arrival
    for row in range(state.rivals):
        found = scratch.results[scratch.rivals[row]]
        if found.time > time or (found.cost > least_cost and (state.wants_front or found.time == time)):
            continue
        if found.time < time or found.cost < least_cost or _wins_tie(found, label, least_arrival):
            return False
    return True


@subroutine
def add_result(scratch: PassScratch, label: Record, position: int) -> None:
    """Record a label that has walked to the destination. Each label does so at most once, so there is always room."""
    state = scratch.state[0]
    result, kept = scratch.results[state.results], 0
    result.departure, result.arrival, result.cost, result.label = label.departure, label.time, label.cost, position
    result.vehicles, result.metres = label.vehicles, label.metres
    result.awkwardness, result.tightness = label.awkwardness, label.tightness
    result.time = -label.departure if state.goal == LATEST else label.time
    for row in range(state.rivals):
        rival = scratch.results[scratch.rivals[row]]
        if rival.time < result.time or rival.cost < result.cost:
            scratch.rivals[kept] = scratch.rivals[row]
            kept += 1
    scratch.rivals[kept], state.rivals = state.results, kept + 1
    state.results += 1
    if state.goal == LATEST:
        state.budget, state.start = result.cost, state.start if state.wants_front else result.departure
    elif result.cost <= state.floor or not state.wants_front:
        state.end = result.arrival


@subroutine
def _wins_tie(found: Record, label: Record, least_arrival: int) -> bool:
    """Whether a result beats a label that can at best equal its time and cost."""
    return bool(found.arrival < least_arrival or (found.arrival == least_arrival and is_as_tidy(found, label)))
