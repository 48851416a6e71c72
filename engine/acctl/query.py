"""The index queries: join L⁺ of the sources with L⁻ of the targets at their common hubs.

A pair is admitted when its *floors* fit the budget, and pairs are ranked by time and then by real cost, so an equally
fast, cheaper pair is never cut off. A latest departure is an earliest arrival with the two sides exchanged.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Ints
from ..kernel import Record, Records, inline, kernel, record
from .labels import Side, floor_of, leaving_before, prefetch_group

#: A vertex where a query starts or ends, and the time between it and the traveller's door.
TERMINAL = record("vertex seconds")

#: start, end, budget: what a path must keep to. shortest: minimise the duration, not the arrival.
#: front: keep every Pareto pair, not only the best. strict: real costs must fit the budget, not only floors.
#: pairs, starts, steps: how much of each array is in use. full: there was no room for the answer.
ASK = record("start end budget shortest front strict pairs starts steps full")

#: Two labels that make a path, and the rows of the terminals that they belong to. Of equally short and cheap paths
#: it is the first, and `last_tie` is when the last leaves.
PAIR = record("time cost departure arrival up down source target last_tie")

#: A way to be at the hub at `ready`. If `lead` >= 0 it is an any-time label, and leaves that long before it must.
_START = record("ready cost floor departure lead up source")

#: The groups of one hub: lists in `members` for each side, with the least time and floor that each side needs.
_MEETING = record("ups downs up_time up_floor down_time down_floor")
#: Of a group of L⁻, the labels that leave at `since` or later have no floor below `cheapest`.
_MEMBER = record("group terminal next since cheapest")

#: One decision of a traced query. `up` and `down` are labels, or -1 where it is about more than one.
STEP = record("verdict hub up down time cost floor")
ONE_SIDED, HUB_OVER_BUDGET, HUB_TOO_SLOW, HUB_OPENED, TOO_EARLY, OUTDONE, MISSED, OVER_BUDGET, NO_BETTER, BEST = range(
    10
)


class Desk(NamedTuple):
    """The scratch arrays of one query."""

    ask: Records  # one ASK
    pairs: Records
    starts: Records
    meetings: Records  # by rank; `ups` is -1 between queries
    members: Records
    common: Ints  # the ranks of the common hubs


def new_desk(vertices: int, room: int) -> Desk:
    """Scratch space for an index of so many vertices. A query sets `full` if it needs more `room`."""
    meetings = np.full(vertices, -1, _MEETING)
    pairs, starts, members = (np.empty(room, kind) for kind in (PAIR, _START, _MEMBER))
    return Desk(np.zeros(1, ASK), pairs, starts, meetings, members, np.empty(vertices, np.int32))


class _Join(NamedTuple):
    ups: Side
    downs: Side
    sources: Records
    targets: Records
    desk: Desk


@inline
def answer(ups: Side, downs: Side, sources: Records, targets: Records, desk: Desk, trace: Records | None) -> None:
    """Leave the answer in `desk.pairs`. With `trace` None, the compiler removes all tracing."""
    ask, join = desk.ask[0], _Join(ups, downs, sources, targets, desk)
    ask.pairs = ask.steps = ask.full = 0
    count = _meet(ups, downs, sources, targets, desk, trace)
    for row in range(count):  # memory is the slow part, so ask for all of it at once
        _fetch(join, desk.meetings[desk.common[row]])
    for row in range(count):
        hub = desk.common[row]
        meeting = desk.meetings[hub]
        verdict, time, floor = _judge(desk, meeting)
        _note(trace, ask, verdict, hub, -1, -1, time, floor, floor)
        ask.starts, member = 0, meeting.ups if verdict == HUB_OPENED else -1
        while member >= 0:
            _climb(join, desk.members[member], meeting, trace)
            member = desk.members[member].next
    for source in sources:
        for row in range(ups.first[source.vertex], ups.first[source.vertex + 1]):
            desk.meetings[ups.groups[row].hub].ups = -1


@inline
def _judge(desk: Desk, meeting: Record) -> tuple[int, int, int]:
    """Whether a hub is worth opening, by the least time and floor of a path through it."""
    ask, floor = desk.ask[0], meeting.up_floor + meeting.down_floor
    time = meeting.up_time + meeting.down_time + (0 if ask.shortest else ask.start)
    if floor > ask.budget:
        return HUB_OVER_BUDGET, time, floor
    return HUB_TOO_SLOW if time > _time_to_beat(desk, floor) else HUB_OPENED, time, floor


@inline
def _fetch(join: _Join, meeting: Record) -> None:
    if _judge(join.desk, meeting)[0] == HUB_OPENED:
        prefetch_group(join.ups.labels, join.ups.groups[join.desk.members[meeting.ups].group])
        prefetch_group(join.downs.labels, join.downs.groups[join.desk.members[meeting.downs].group])


@kernel
def run_query(ups: Side, downs: Side, sources: Records, targets: Records, desk: Desk, trace: Records | None) -> int:
    """`answer`, for Python. Returns the number of pairs, or -1 if the desk is too small."""
    answer(ups, downs, sources, targets, desk, trace)
    return -1 if desk.ask[0].full else int(desk.ask[0].pairs)


@inline
def _meet(ups: Side, downs: Side, sources: Records, targets: Records, desk: Desk, trace: Records | None) -> int:
    """Gather the groups by hub. Returns the number of common hubs; the most promising comes first."""
    ask, members, count = desk.ask[0], 0, 0
    for terminal in range(len(sources)):
        vertex, seconds = sources[terminal].vertex, sources[terminal].seconds
        if members + ups.first[vertex + 1] - ups.first[vertex] > len(desk.members):
            ask.full = 1
            return 0
        for row in range(ups.first[vertex], ups.first[vertex + 1]):
            group, member = ups.groups[row], desk.members[members]
            meeting = desk.meetings[group.hub]
            if meeting.ups < 0:
                meeting.downs = -1
                meeting.up_time = meeting.up_floor = meeting.down_time = meeting.down_floor = INFINITY
            member.group, member.terminal, member.next, meeting.ups = row, terminal, meeting.ups, members
            meeting.up_time = min(meeting.up_time, group.shortest + seconds)
            meeting.up_floor = min(meeting.up_floor, group.cheapest)
            members += 1
    best, quickest = 0, 2 * INFINITY
    for terminal in range(len(targets)):
        vertex, seconds = targets[terminal].vertex, targets[terminal].seconds
        if members + downs.first[vertex + 1] - downs.first[vertex] > len(desk.members):
            ask.full = 1
            return 0
        for row in range(downs.first[vertex], downs.first[vertex + 1]):
            group, member = downs.groups[row], desk.members[members]
            meeting = desk.meetings[group.hub]
            if meeting.ups < 0:
                _note(trace, ask, ONE_SIDED, group.hub, -1, -1, 0, 0, 0)
                continue
            meeting.down_time = min(meeting.down_time, group.shortest + seconds)
            meeting.down_floor = min(meeting.down_floor, group.cheapest)
            if meeting.downs < 0:
                desk.common[count] = group.hub
                if meeting.up_time + meeting.down_time < quickest and meeting.up_floor + group.cheapest <= ask.budget:
                    best, quickest = count, meeting.up_time + meeting.down_time
                count += 1
            member.group, member.terminal, member.next, meeting.downs = row, terminal, meeting.downs, members
            member.since = INFINITY
            members += 1
    if count:
        desk.common[0], desk.common[best] = desk.common[best], desk.common[0]
    return count


@inline
def _time_to_beat(desk: Desk, cost: int) -> int:
    """The worst time at which a path of this cost, or a dearer one, would still add to the answer."""
    ask = desk.ask[0]
    limit: int = ask.end - ask.start if ask.shortest else ask.end
    for row in range(ask.pairs):
        pair = desk.pairs[row]
        if pair.cost < cost or (pair.cost == cost and not ask.shortest):
            limit = min(limit, pair.time - 1)
        elif pair.cost == cost or not ask.front:
            limit = min(limit, pair.time)
    return limit


@inline
def _climb(join: _Join, member: Record, meeting: Record, trace: Records | None) -> None:
    """Try each way to the hub in one group of L⁺, the first to get there first."""
    ups, desk = join.ups, join.desk
    ask, group, seconds = desk.ask[0], ups.groups[member.group], join.sources[member.terminal].seconds
    start, shortest, room = ask.start, ask.shortest, ask.budget - meeting.down_floor
    limit = _time_to_beat(desk, group.cheapest + meeting.down_floor) - meeting.down_time
    last_ready, earliest = ask.end - meeting.down_time if shortest else limit, start + seconds + group.shortest
    first_usable = group.last
    if group.cheapest <= room and (group.shortest if shortest else earliest) <= limit:
        first_usable = leaving_before(ups.labels, group, 1 - earliest)
    any_time, tried = group.timed - group.first, INFINITY  # `tried` is the least cost of a timed way so far
    for step in range(any_time + group.last - first_usable):
        position = group.first + step if step < any_time else first_usable + step - any_time
        label, floor = ups.labels[np.uint64(position)], floor_of(ups, position)
        departure, ready, lead = -label.arrival - seconds, -label.departure, -1
        if step < any_time:
            departure, ready, lead = start, start + seconds + label.arrival, seconds + label.arrival
        elif ready > last_ready:
            break
        early, slow = departure < start, (ready - departure > limit) & (shortest != 0)
        if early | slow | (floor > room) | (floor >= tried):  # one branch, as most labels end here
            verdict = TOO_EARLY if early else OVER_BUDGET if floor > room else NO_BETTER if slow else OUTDONE
            time = departure if early else ready - departure if verdict == NO_BETTER else ready
            _note(
                trace,
                ask,
                verdict,
                group.hub,
                position,
                -1,
                time,
                label.cost,
                floor + meeting.down_floor * (verdict == OVER_BUDGET),
            )
            continue
        way = desk.starts[ask.starts]
        way.ready, way.cost, way.floor, way.departure = ready, label.cost, floor, departure
        way.lead, way.up, way.source = lead, position, member.terminal
        if shortest or _is_new(desk, way):
            down = meeting.downs
            while down >= 0:
                _descend(join.downs, join.targets, desk, desk.members[down], way, trace)
                down = desk.members[down].next
            limit = _time_to_beat(desk, group.cheapest + meeting.down_floor) - meeting.down_time
        else:
            _note(trace, ask, OUTDONE, group.hub, position, -1, ready, label.cost, floor)
        if not shortest and lead < 0:
            last_ready, tried = limit, min(tried, label.cost)
            if tried == group.cheapest:
                break


@inline
def _is_new(desk: Desk, start: Record) -> bool:
    """Remember a way to the hub, unless one already tried is there as soon for as little."""
    ask = desk.ask[0]
    for row in range(ask.starts - 1, -1, -1):
        other = desk.starts[row]
        if other.ready <= start.ready and other.cost <= start.cost and other.floor <= start.floor:
            return False
    ask.starts = min(ask.starts + 1, len(desk.starts) - 1)
    return True


@inline
def _descend(downs: Side, targets: Records, desk: Desk, member: Record, start: Record, trace: Records | None) -> None:
    """Join one way to the hub with one group of L⁻."""
    ask, group, seconds = desk.ask[0], downs.groups[member.group], targets[member.terminal].seconds
    room, quickest = ask.budget - start.floor, group.shortest + seconds
    least = member.cheapest if start.ready >= member.since else group.cheapest
    if least > room:
        _note(trace, ask, OVER_BUDGET, group.hub, start.up, -1, start.ready, start.cost, start.floor + least)
        return
    for position in range(group.first, group.timed):
        arrival = start.ready + downs.labels[position].arrival + seconds
        _try_pair(downs, desk, member, start, position, start.departure, arrival, trace)
    last_arrival = _last_arrival(desk, start, group.cheapest)
    if start.ready + quickest > last_arrival:
        _note(trace, ask, NO_BETTER, group.hub, start.up, -1, start.ready, start.cost, start.floor)
        return
    first_missed = leaving_before(downs.labels, group, start.ready)
    if first_missed < group.last:
        _note(trace, ask, MISSED, group.hub, start.up, first_missed, downs.labels[first_missed].departure, 0, 0)
    least = INFINITY
    for position in range(first_missed - 1, group.timed - 1, -1):
        label, floor = downs.labels[np.uint64(position)], floor_of(downs, position)
        if label.departure + quickest > last_arrival:
            if last_arrival < ask.end:
                return
            break
        least = min(least, floor)
        if trace is not None or ((floor <= room) & (label.arrival + seconds <= last_arrival)):
            departure = start.departure if start.lead < 0 else label.departure - start.lead
            if _try_pair(downs, desk, member, start, position, departure, label.arrival + seconds, trace):
                last_arrival = _last_arrival(desk, start, group.cheapest)
    if group.first == group.timed:  # every label that a later way could use has been seen
        member.since, member.cheapest = start.ready, least


@inline
def _last_arrival(desk: Desk, start: Record, cheapest: int) -> int:
    ask, limit = desk.ask[0], _time_to_beat(desk, start.cost + cheapest)
    if not ask.shortest:
        return limit
    return int(ask.end if start.lead >= 0 else min(ask.end, start.departure + limit))


@inline
def _try_pair(
    downs: Side,
    desk: Desk,
    member: Record,
    start: Record,
    down: int,
    departure: int,
    arrival: int,
    trace: Records | None,
) -> bool:
    """Add the pair to the answer if it fits the budget and nothing there beats it."""
    ask, hub = desk.ask[0], downs.groups[member.group].hub
    cost, floor = start.cost + downs.labels[down].cost, start.floor + floor_of(downs, down)
    time = arrival - departure if ask.shortest else arrival
    if (cost if ask.strict else floor) > ask.budget or cost >= INFINITY:
        _note(trace, ask, OVER_BUDGET, hub, start.up, down, time, cost, floor)
        return False
    if arrival > ask.end or time > _time_to_beat(desk, cost):
        _note(trace, ask, NO_BETTER, hub, start.up, down, time, cost, floor)
        return False
    last_tie = departure
    for pair in desk.pairs[: ask.pairs]:
        if pair.time == time and pair.cost == cost:
            last_tie = pair.last_tie = max(pair.last_tie, departure)
            if pair.departure <= departure:
                _note(trace, ask, NO_BETTER, hub, start.up, down, time, cost, floor)
                return False
    _note(trace, ask, BEST, hub, start.up, down, time, cost, floor)
    kept = 0
    for row in range(ask.pairs if ask.front else 0):
        if desk.pairs[row].time < time or desk.pairs[row].cost < cost:
            desk.pairs[kept] = desk.pairs[row]
            kept += 1
    if kept == len(desk.pairs):
        ask.full = 1
        return False
    pair = desk.pairs[kept]
    pair.time, pair.cost, pair.departure, pair.arrival = time, cost, departure, arrival
    pair.up, pair.down, pair.source, pair.target = start.up, down, start.source, member.terminal
    pair.last_tie, ask.pairs = last_tie, kept + 1
    return True


@inline
def _note(
    trace: Records | None, ask: Record, verdict: int, hub: int, up: int, down: int, time: int, cost: int, floor: int
) -> None:
    if trace is not None:
        if ask.steps == len(trace):
            ask.full = 1
            return
        step = trace[ask.steps]
        step.verdict, step.hub, step.up, step.down = verdict, hub, up, down
        step.time, step.cost, step.floor = time, cost, floor
        ask.steps += 1
