"""The records and scratch space of an index query, and the answer as it builds up. `query.py` has the kernel."""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Ints
from ..kernel import Record, Records, inline, record
from .labels import Side, floor_of

#: A vertex where a query starts or ends, and the time between it and the traveller's door.
TERMINAL = record("vertex seconds")

#: One query, and how far it has got.
#: start, end, budget  What a path must keep to.
#: by_duration         A path's *time*, which is to be small, is its duration. Otherwise it is its arrival.
#: front               Keep every pair that no other beats in time and cost, not only the best.
#: strict              Real costs must fit the budget, not only floors.
#: pairs, ways, steps  How many rows of each array are in use.
#: cursor              In a profile query, the row of `pairs` that was last looked up.
#: is_full             An array was too small, so the answer is void.
QUERY = record("start end budget by_duration front strict pairs ways steps cursor is_full")

#: Two labels that make a path, `up` and `down`, and the rows of the terminals that they belong to. Of equally short
#: and cheap paths it is the first to leave, and `last_tie` is when the last leaves.
PAIR = record("time cost departure arrival up down source target last_tie")

#: A way up from the door to a hub: the label `up` of the terminal `source`, in true times. If it is `any_time`, its
#: times are those of leaving at the query's start, and it may leave as much later as its way down allows.
WAY = record("departure at_hub cost floor any_time up source")

#: One hub, as the terminals' groups meet there.
#: first_up, first_down  The first MEMBER of each side's list, or -1.
#: up_time, up_floor     No way between a source and the hub takes less time, or has a lower floor.
#: down_time, down_floor The same between the hub and a target.
MEETING = record("first_up first_down up_time up_floor down_time down_floor")

#: A terminal's group in the list of its hub. For L⁻ it remembers what a scan of the group has shown: of the labels that
#: leave the hub at `seen_from` or later, none that is in time has a floor below `seen_floor`.
MEMBER = record("group terminal next_member seen_from seen_floor")

#: One decision of a traced query. `up` and `down` are labels, or -1 where it is about more than one.
STEP = record("verdict hub up down time cost floor")
ONE_SIDED, HUB_OVER_BUDGET, HUB_TOO_SLOW, HUB_OPENED = range(4)
TOO_EARLY, DOMINATED, MISSED, OVER_BUDGET, NO_BETTER, BEST = range(4, 10)


class JoinScratch(NamedTuple):
    """All that one query writes."""

    query: Records  # one QUERY
    pairs: Records  # the answer so far
    ways: Records  # those tried at the current hub. The first unused row is the one being tried
    meetings: Records  # by rank; `first_up` is -1 between queries
    members: Records
    common: Ints  # the ranks of the hubs that both sides have


def new_join_scratch(vertices: int, room: int) -> JoinScratch:
    """Scratch space for an index of so many vertices. A query sets `is_full` if it needs more `room`."""
    meetings = np.full(vertices, -1, MEETING)
    pairs, ways, members = (np.empty(room, kind) for kind in (PAIR, WAY, MEMBER))
    return JoinScratch(np.zeros(1, QUERY), pairs, ways, meetings, members, np.empty(vertices, np.int32))


class Join(NamedTuple):
    """What one query works on."""

    ups: Side
    downs: Side
    sources: Records  # TERMINAL
    targets: Records
    scratch: JoinScratch


@inline
def worst_useful_time(scratch: JoinScratch, cost: int) -> int:
    """The worst time at which a path of this cost, or a dearer one, would still add to the answer.

    It must be quicker than any pair that costs less, but need only equal a dearer one. Under `by_duration` it may also
    equal one of its own cost, since `last_tie` records such ties.
    """
    query = scratch.query[0]
    worst: int = query.end - query.start if query.by_duration else query.end
    for row in range(query.pairs):
        pair = scratch.pairs[row]
        if pair.cost < cost or (pair.cost == cost and not query.by_duration):
            worst = min(worst, pair.time - 1)
        elif pair.cost == cost or not query.front:
            worst = min(worst, pair.time)
    return worst


@inline
def try_pair(
    join: Join, way: Record, member: Record, down: int, departure: int, arrival: int, trace: Records | None
) -> bool:
    """Add a way up and a label of L⁻ to the answer, if they fit the budget and no pair there beats them."""
    downs, pairs, query = join.downs, join.scratch.pairs, join.scratch.query[0]
    hub, time = downs.groups[member.group].hub, arrival - departure if query.by_duration else arrival
    cost, floor = way.cost + downs.labels[down].cost, way.floor + floor_of(downs, down)
    if (cost if query.strict else floor) > query.budget or cost >= INFINITY:
        note(trace, query, OVER_BUDGET, hub, way.up, down, time, cost, floor)
        return False
    if arrival > query.end or time > worst_useful_time(join.scratch, cost):
        note(trace, query, NO_BETTER, hub, way.up, down, time, cost, floor)
        return False
    last_tie = departure
    for pair in pairs[: query.pairs]:
        if pair.time == time and pair.cost == cost:
            last_tie = pair.last_tie = max(pair.last_tie, departure)
            if pair.departure <= departure:
                note(trace, query, NO_BETTER, hub, way.up, down, time, cost, floor)
                return False
    note(trace, query, BEST, hub, way.up, down, time, cost, floor)
    kept = 0
    for row in range(query.pairs if query.front else 0):
        if pairs[row].time < time or pairs[row].cost < cost:
            pairs[kept] = pairs[row]
            kept += 1
    if kept == len(pairs):
        query.is_full = 1
        return False
    pair = pairs[kept]
    pair.time, pair.cost, pair.departure, pair.arrival = time, cost, departure, arrival
    pair.up, pair.down, pair.source, pair.target = way.up, down, way.source, member.terminal
    pair.last_tie, query.pairs = last_tie, kept + 1
    return True


@inline
def note(
    trace: Records | None, query: Record, verdict: int, hub: int, up: int, down: int, time: int, cost: int, floor: int
) -> None:
    """Record a STEP for the inspector. With `trace` None, the compiler removes the call."""
    if trace is not None:
        if query.steps == len(trace):
            query.is_full = 1
            return
        step = trace[query.steps]
        step.verdict, step.hub, step.up, step.down = verdict, hub, up, down
        step.time, step.cost, step.floor = time, cost, floor
        query.steps += 1
