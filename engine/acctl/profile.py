"""The profile query: every path between two places that no other beats in departure, arrival and cost.

It meets at the common hubs as `query.py` does, but only once for a whole span of time. It reads real costs and no
floors, so it is for an exact index.

Invariant: `scratch.pairs` is sorted by departure, and its pairs beat or equal every path that has been passed over.
"""

from ..arrays import INFINITY
from ..kernel import Record, inline, kernel, unsigned
from .join import Join, JoinScratch
from .labels import Side, leaving_before
from .query import forget_meetings, meet


@kernel
def run_profile(join: Join) -> int:
    """Leave the profile of `scratch.query` in `scratch.pairs`. Returns their number, or -1 if there is no room."""
    scratch, query = join.scratch, join.scratch.query[0]
    query.pairs = query.is_full = 0
    for hub in scratch.common[: meet(join, None)]:
        member = scratch.meetings[hub].first_up
        while member >= 0:
            _climb(join, scratch.members[member], scratch.meetings[hub])
            member = scratch.members[member].next_member
    forget_meetings(join)
    return -1 if query.is_full else int(query.pairs)


@inline
def _climb(join: Join, member: Record, meeting: Record) -> None:
    """Pair each way up in one group of L⁺ with the groups of L⁻ at its hub."""
    scratch, query, way = join.scratch, join.scratch.query[0], join.scratch.ways[0]
    group, walk = join.ups.groups[member.group], join.sources[member.terminal].seconds
    for position in range(group.first, group.last):
        label, any_time = join.ups.labels[unsigned(position)], position < group.timed
        departure, at_hub = -label.arrival - walk, -label.departure  # L⁺ is stored with its times negated
        if any_time:
            departure, at_hub = query.start, query.start + walk + label.arrival
        elif departure < query.start or _is_beaten(
            scratch, departure, at_hub + meeting.down_time, label.cost + meeting.down_floor
        ):
            continue
        way.departure, way.at_hub, way.cost = departure, at_hub, label.cost
        way.any_time, way.up, way.source = any_time, position, member.terminal
        superseded_at, down = INFINITY if any_time else _next_as_good(join.ups, group, position), meeting.first_down
        while down >= 0:
            _descend(join, way, scratch.members[down], superseded_at)
            down = scratch.members[down].next_member


@inline
def _next_as_good(ups: Side, group: Record, position: int) -> int:
    """When the next way that leaves no sooner and costs no more is at the hub. From then on, this one is of no use."""
    label = ups.labels[unsigned(position)]
    for later in ups.labels[position + 1 : group.last]:
        if later.cost <= label.cost and later.arrival <= label.arrival:
            return int(-later.departure)
    return INFINITY


@inline
def _descend(join: Join, way: Record, member: Record, superseded_at: int) -> None:
    """Pair one way up with one group of L⁻: its any-time labels, and the timed ones before `superseded_at`."""
    labels, group, walk = join.downs.labels, join.downs.groups[member.group], join.targets[member.terminal].seconds
    for position in range(group.first, group.first if way.any_time else group.timed):  # a journey has a ride
        _offer(join, way, member, position, way.departure, way.at_hub + labels[position].arrival + walk)
    for position in range(leaving_before(labels, group, way.at_hub) - 1, group.timed - 1, -1):
        label = labels[unsigned(position)]
        if label.departure >= superseded_at:
            break
        departure = way.departure + (label.departure - way.at_hub if way.any_time else 0)
        _offer(join, way, member, position, departure, label.arrival + walk)


@inline
def _first_leaving(scratch: JoinScratch, departure: int) -> int:
    """The row of the first pair that leaves at or after a time. Labels come in order, so it is near the last one."""
    query, pairs = scratch.query[0], scratch.pairs
    row = min(query.cursor + 0, query.pairs + 0)
    while row and pairs[unsigned(row - 1)].departure >= departure:
        row -= 1
    while row < query.pairs and pairs[unsigned(row)].departure < departure:
        row += 1
    query.cursor = row
    return int(row)


@inline
def _is_beaten(scratch: JoinScratch, departure: int, arrival: int, cost: int) -> bool:
    """Whether a path is beyond the query's limits, or some pair is as good in every way."""
    query = scratch.query[0]
    if arrival > query.end or cost > query.budget:
        return True
    for pair in scratch.pairs[_first_leaving(scratch, departure) : query.pairs]:
        if pair.departure > arrival:
            break
        if pair.arrival <= arrival and pair.cost <= cost:
            return True
    return False


@inline
def _offer(join: Join, way: Record, member: Record, down: int, departure: int, arrival: int) -> None:
    """Add a path unless it is beaten, and drop the pairs that it beats."""
    pairs, query, cost = join.scratch.pairs, join.scratch.query[0], way.cost + join.downs.labels[down].cost
    if _is_beaten(join.scratch, departure, arrival, cost):
        return
    kept = 0
    for row in range(query.pairs):
        if pairs[row].departure > departure or pairs[row].arrival < arrival or pairs[row].cost < cost:
            pairs[kept] = pairs[row]
            kept += 1
    if kept == len(pairs):
        query.is_full = 1
        return
    query.pairs = kept + 1
    while kept and pairs[kept - 1].departure > departure:
        pairs[kept] = pairs[kept - 1]
        kept -= 1
    pair = pairs[kept]
    pair.departure, pair.arrival, pair.cost = departure, arrival, cost
    pair.up, pair.down, pair.source, pair.target = way.up, down, way.source, member.terminal
