"""The journeys that a pass has finished, and the labels that they rule out."""

from ..graph.goals import EARLIEST, LATEST, SHORTEST
from ..kernel import Record, inline, record
from .labels import is_as_tidy
from .request import PROFILE
from .scratch import SearchScratch

#: A journey that reached the destination, and its last `label`. `time` is what the goal wants to be small.
RESULT = record("time departure arrival cost vehicles metres awkwardness tightness label")


@inline
def may_improve(scratch: SearchScratch, label: Record, least_arrival: int, least_cost: int) -> bool:
    """Target pruning: whether a label can still keep to the limits, and end better than every result.

    Going on never lowers a label's arrival or cost, and never makes it tidier, so what is beaten now stays so.
    """
    state = scratch.state[0]
    if least_cost > state.budget or least_arrival > state.end or least_arrival - label.departure > state.longest:
        return False
    time = _time_of(state.goal, label.departure, least_arrival)
    for row in range(state.rivals):
        found = scratch.results[scratch.rivals[row]]
        if found.time > time or (found.cost > least_cost and (state.wants_front or found.time == time)):
            continue
        if found.time < time or found.cost < least_cost or _wins_tie(state, found, label, least_arrival):
            return False
    return True


@inline
def add_result(scratch: SearchScratch, label: Record, position: int) -> None:
    """Record a label that has walked to the destination. Each label does so at most once, so there is always room."""
    state = scratch.state[0]
    result, kept = scratch.results[state.results], 0
    result.departure, result.arrival, result.cost, result.label = label.departure, label.time, label.cost, position
    result.vehicles, result.metres = label.vehicles, label.metres
    result.awkwardness, result.tightness = label.awkwardness, label.tightness
    result.time = _time_of(state.goal, label.departure, label.time)
    for row in range(state.rivals):
        rival = scratch.results[scratch.rivals[row]]
        if rival.time < result.time or rival.cost < result.cost:
            scratch.rivals[kept] = scratch.rivals[row]
            kept += 1
    scratch.rivals[kept], state.rivals = state.results, kept + 1
    state.results += 1
    if state.goal == LATEST:
        state.budget, state.start = result.cost, state.start if state.wants_front else result.departure
    elif state.by_cost and not state.wants_front:
        state.budget = result.cost - 1
    elif state.goal == EARLIEST and (state.by_cost or not state.wants_front):
        state.end = result.arrival
    elif not state.wants_front:
        state.longest = result.time


@inline
def _time_of(goal: int, departure: int, arrival: int) -> int:
    """A profile tries the latest departure first, so all its results left no earlier, and only arrivals compare."""
    return -departure if goal == LATEST else arrival - departure if goal == SHORTEST else arrival


@inline
def _wins_tie(state: Record, found: Record, label: Record, least_arrival: int) -> bool:
    """Whether a result beats a label that can at best equal its time and cost.

    Under EARLIEST it never does, so that the trail covers every journey that ties. Under SHORTEST the first to leave
    wins a full tie, and a pass that breaks no ties must report them all.
    """
    if state.goal == EARLIEST:
        return False
    if state.goal == SHORTEST and found.departure != label.departure:
        return bool(state.breaks_ties and not is_as_tidy(label, found))
    if state.goal == PROFILE or found.arrival != least_arrival:
        return bool(found.arrival <= least_arrival)
    return is_as_tidy(found, label)
