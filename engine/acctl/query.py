"""The index query: join L⁺ of the sources with L⁻ of the targets at their common hubs.

`meet` finds those hubs and `_judge` rules most of them out by their groups' bounds. At each of the rest, `_climb`
takes the ways up to the hub in turn, and `_descend` pairs each with the ways down from it.

Invariant: a hub, label or pair is passed over only if its *floors* are over the budget, or if its time is worse than
`worst_useful_time`. So the pairs found so far beat or equal every path that has been passed over.

A latest departure is an earliest arrival with the two sides exchanged and all times negated.
"""

from ..arrays import INFINITY
from ..kernel import Record, Records, inline, kernel, unsigned
from .join import (
    DOMINATED,
    HUB_OPENED,
    HUB_OVER_BUDGET,
    HUB_TOO_SLOW,
    MISSED,
    NO_BETTER,
    ONE_SIDED,
    OVER_BUDGET,
    TOO_EARLY,
    Join,
    JoinScratch,
    note,
    try_pair,
    worst_useful_time,
)
from .labels import floor_of, leaving_before, prefetch_group


@kernel
def run_query(join: Join, trace: Records | None) -> int:
    """`answer`, for Python. Returns the number of pairs, or -1 if the scratch space is too small."""
    answer(join, trace)
    return -1 if join.scratch.query[0].is_full else int(join.scratch.query[0].pairs)


@inline
def answer(join: Join, trace: Records | None) -> None:
    """Leave the answer to `scratch.query` in `scratch.pairs`."""
    ups, scratch, query = join.ups, join.scratch, join.scratch.query[0]
    query.pairs = query.steps = query.is_full = 0
    count = meet(join, trace)
    for row in range(count):  # memory is the slow part, so ask for all of it at once
        meeting = scratch.meetings[scratch.common[row]]
        if _judge(scratch, meeting)[0] == HUB_OPENED:
            prefetch_group(ups.labels, ups.groups[scratch.members[meeting.first_up].group])
            prefetch_group(join.downs.labels, join.downs.groups[scratch.members[meeting.first_down].group])
    for row in range(count):
        meeting = scratch.meetings[scratch.common[row]]
        verdict, time, floor = _judge(scratch, meeting)
        note(trace, query, verdict, scratch.common[row], -1, -1, time, floor, floor)
        query.ways, member = 0, meeting.first_up if verdict == HUB_OPENED else -1
        while member >= 0:
            _climb(join, scratch.members[member], meeting, trace)
            member = scratch.members[member].next_member
    forget_meetings(join)


@inline
def forget_meetings(join: Join) -> None:
    """Leave the scratch space ready for the next `meet`."""
    for source in join.sources:
        for row in range(join.ups.first[source.vertex], join.ups.first[source.vertex + 1]):
            join.scratch.meetings[join.ups.groups[row].hub].first_up = -1


@inline
def meet(join: Join, trace: Records | None) -> int:
    """Gather the terminals' groups by hub, and return the number of common hubs.

    The one with the quickest bound comes first, as a good pair from it lets most of the others be ruled out.
    """
    ups, downs, scratch = join.ups, join.downs, join.scratch
    query, used, count = scratch.query[0], 0, 0
    for terminal in range(len(join.sources)):
        vertex, walk = join.sources[terminal].vertex, join.sources[terminal].seconds
        if used + ups.first[vertex + 1] - ups.first[vertex] > len(scratch.members):
            query.is_full = 1
            return 0
        for row in range(ups.first[vertex], ups.first[vertex + 1]):
            group, member = ups.groups[row], scratch.members[used]
            meeting = scratch.meetings[group.hub]
            if meeting.first_up < 0:
                meeting.first_down = -1
                meeting.up_time = meeting.up_floor = meeting.down_time = meeting.down_floor = INFINITY
            member.group, member.terminal, member.next_member = row, terminal, meeting.first_up
            meeting.up_time = min(meeting.up_time, group.shortest + walk)
            meeting.up_floor = min(meeting.up_floor, group.cheapest)
            meeting.first_up, used = used, used + 1
    best, quickest = 0, 2 * INFINITY
    for terminal in range(len(join.targets)):
        vertex, walk = join.targets[terminal].vertex, join.targets[terminal].seconds
        if used + downs.first[vertex + 1] - downs.first[vertex] > len(scratch.members):
            query.is_full = 1
            return 0
        for row in range(downs.first[vertex], downs.first[vertex + 1]):
            group, member = downs.groups[row], scratch.members[used]
            meeting = scratch.meetings[group.hub]
            if meeting.first_up < 0:
                note(trace, query, ONE_SIDED, group.hub, -1, -1, 0, 0, 0)
                continue
            meeting.down_time = min(meeting.down_time, group.shortest + walk)
            meeting.down_floor = min(meeting.down_floor, group.cheapest)
            if meeting.first_down < 0:
                scratch.common[count] = group.hub
                if meeting.up_time + meeting.down_time < quickest and meeting.up_floor + group.cheapest <= query.budget:
                    best, quickest = count, meeting.up_time + meeting.down_time
                count += 1
            member.group, member.terminal, member.next_member = row, terminal, meeting.first_down
            member.seen_from, meeting.first_down, used = INFINITY, used, used + 1
    if count:
        scratch.common[0], scratch.common[best] = scratch.common[best], scratch.common[0]
    return count


@inline
def _judge(scratch: JoinScratch, meeting: Record) -> tuple[int, int, int]:
    """Whether a hub is worth opening, and the least time and floor of a path through it."""
    query, floor = scratch.query[0], meeting.up_floor + meeting.down_floor
    time = meeting.up_time + meeting.down_time + (0 if query.by_duration else query.start)
    if floor > query.budget:
        return HUB_OVER_BUDGET, time, floor
    return HUB_TOO_SLOW if time > worst_useful_time(scratch, floor) else HUB_OPENED, time, floor


@inline
def _climb(join: Join, member: Record, meeting: Record, trace: Records | None) -> None:
    """Try the ways up in one group of L⁺: the any-time labels, and then the timed ones as they reach the hub.

    For an earliest arrival, reaching the hub later pays only if it is cheaper than every timed way tried before.
    For a shortest duration every way counts, since each leaves at another time.
    """
    ups, scratch, query = join.ups, join.scratch, join.scratch.query[0]
    group, walk = ups.groups[member.group], join.sources[member.terminal].seconds
    start, by_duration, least_floor = query.start, query.by_duration != 0, group.cheapest + meeting.down_floor
    # The most that a way up may cost, and its worst time, if the way down turns out as good as it can be.
    most_floor, worst_time = (
        query.budget - meeting.down_floor,
        worst_useful_time(scratch, least_floor) - meeting.down_time,
    )
    soonest_at_hub, first_timed = start + walk + group.shortest, group.last
    if group.cheapest <= most_floor and (group.shortest if by_duration else soonest_at_hub) <= worst_time:
        first_timed = leaving_before(ups.labels, group, 1 - soonest_at_hub)  # L⁺ is stored with its times negated
    any_times, cheapest_tried = group.timed - group.first, INFINITY
    for step in range(any_times + group.last - first_timed):
        any_time = step < any_times
        position = group.first + step if any_time else first_timed + step - any_times
        label, floor = ups.labels[unsigned(position)], floor_of(ups, position)
        departure, at_hub = -label.arrival - walk, -label.departure
        if any_time:
            departure, at_hub = start, start + walk + label.arrival
        elif at_hub > (query.end - meeting.down_time if by_duration else worst_time):
            break
        is_early, is_slow = departure < start, by_duration & (at_hub - departure > worst_time)
        if is_early | is_slow | (floor > most_floor) | (floor >= cheapest_tried):  # one branch: most labels end here
            verdict = (
                TOO_EARLY if is_early else OVER_BUDGET if floor > most_floor else NO_BETTER if is_slow else DOMINATED
            )
            time = departure if is_early else at_hub - departure if verdict == NO_BETTER else at_hub
            floor += meeting.down_floor * (verdict == OVER_BUDGET)
            note(trace, query, verdict, group.hub, position, -1, time, label.cost, floor)
            continue
        way = scratch.ways[query.ways]
        way.departure, way.at_hub, way.cost, way.floor = departure, at_hub, label.cost, floor
        way.any_time, way.up, way.source = any_time, position, member.terminal
        if by_duration or _remember_if_new(scratch, way):
            down = meeting.first_down
            while down >= 0:
                _descend(join, way, scratch.members[down], trace)
                down = scratch.members[down].next_member
            worst_time = worst_useful_time(scratch, least_floor) - meeting.down_time
        else:
            note(trace, query, DOMINATED, group.hub, position, -1, at_hub, label.cost, floor)
        if not (by_duration or any_time):
            cheapest_tried = min(cheapest_tried, label.cost)
            if cheapest_tried == group.cheapest:
                break


@inline
def _remember_if_new(scratch: JoinScratch, way: Record) -> bool:
    """False if a way that was tried already, perhaps from another source, is at the hub as soon for as little."""
    query = scratch.query[0]
    for row in range(query.ways - 1, -1, -1):
        other = scratch.ways[row]
        if other.at_hub <= way.at_hub and other.cost <= way.cost and other.floor <= way.floor:
            return False
    query.ways = min(query.ways + 1, len(scratch.ways) - 1)
    return True


@inline
def _descend(join: Join, way: Record, member: Record, trace: Records | None) -> None:
    """Pair one way up with one group of L⁻: its any-time labels, and then the timed ones as they leave the hub."""
    downs, scratch, query = join.downs, join.scratch, join.scratch.query[0]
    group, walk = downs.groups[member.group], join.targets[member.terminal].seconds
    most_floor, quickest = query.budget - way.floor, group.shortest + walk
    least_floor = member.seen_floor if way.at_hub >= member.seen_from else group.cheapest
    if least_floor > most_floor:
        note(trace, query, OVER_BUDGET, group.hub, way.up, -1, way.at_hub, way.cost, way.floor + least_floor)
        return
    for position in range(group.first, group.timed):
        try_pair(join, way, member, position, way.departure, way.at_hub + downs.labels[position].arrival + walk, trace)
    last_arrival = _last_useful_arrival(scratch, way, group.cheapest)
    if way.at_hub + quickest > last_arrival:
        note(trace, query, NO_BETTER, group.hub, way.up, -1, way.at_hub, way.cost, way.floor)
        return
    first_missed = leaving_before(downs.labels, group, way.at_hub)
    if first_missed < group.last:
        note(trace, query, MISSED, group.hub, way.up, first_missed, downs.labels[first_missed].departure, 0, 0)
    seen_floor = INFINITY
    for position in range(first_missed - 1, group.timed - 1, -1):
        label, floor = downs.labels[unsigned(position)], floor_of(downs, position)
        if label.departure + quickest > last_arrival:
            if last_arrival < query.end:
                return
            break
        seen_floor = min(seen_floor, floor)
        if trace is not None or ((floor <= most_floor) & (label.arrival + walk <= last_arrival)):
            departure = way.departure + (label.departure - way.at_hub if way.any_time else 0)
            if try_pair(join, way, member, position, departure, label.arrival + walk, trace):
                last_arrival = _last_useful_arrival(scratch, way, group.cheapest)
    if group.first == group.timed:  # every label that a later way could use has been seen
        member.seen_from, member.seen_floor = way.at_hub, seen_floor


@inline
def _last_useful_arrival(scratch: JoinScratch, way: Record, cheapest_down: int) -> int:
    query, worst = scratch.query[0], worst_useful_time(scratch, way.cost + cheapest_down)
    if not query.by_duration:
        return worst
    return int(query.end if way.any_time else min(query.end, way.departure + worst))
