"""Pruning by higher hubs: a path needs no label if two stored labels, joined at a higher hub, dominate it exactly.

Missing a cover only costs space. So the test may be skipped, and may ignore the hubs of the current batch.
"""

from ..arrays import INFINITY
from ..graph.heap import pack, unpack
from ..kernel import Record, Records, inline, unsigned
from .scratch import BANDS, RIVALS, Batch, BuildScratch


@inline
def open_ascents(scratch: BuildScratch, batch: Batch, member: int) -> None:
    """Look up the hub's paths to higher hubs."""
    for row in range(batch.first[member], batch.first[member + 1]):
        group, position = batch.groups[row], row - batch.first[member]
        ascent = scratch.ascents[position]
        ascent.first, ascent.timed, ascent.last = group.first, group.timed, group.last
        ascent.shortest, ascent.cheapest = group.shortest, group.cheapest
        ascent.time, ascent.cursor = INFINITY, group.last
        scratch.ascent_of[group.hub], scratch.ascent_time[group.hub] = position, group.shortest


@inline
def close_ascents(scratch: BuildScratch, batch: Batch, member: int) -> None:
    """Undo `open_ascents`."""
    for row in range(batch.first[member], batch.first[member + 1]):
        scratch.ascent_time[batch.groups[row].hub] = INFINITY + 1


@inline
def is_covered(scratch: BuildScratch, ups: Records, vertex: int, departure: int, arrival: int, cost: int) -> bool:
    """Whether a higher hub covers this path from the current one. `ups` are the labels of the other side."""
    visit = scratch.visits[vertex]
    if visit.listed < arrival - departure:
        _list_rivals(scratch, vertex, visit, min(INFINITY, (arrival - departure) * 3 // 2))
    for row in range(visit.rivals, visit.rivals_end):
        rival = scratch.rivals[row]
        if rival.duration > arrival - departure:
            break
        if rival.cost <= cost:
            ascent = scratch.ascents[rival.ascent]
            if ascent.time != departure:
                _rewind(ups, ascent, departure)
            if ascent.ready + rival.shortest <= arrival and _joins(scratch.labels, ups, rival, ascent, arrival, cost):
                return True
    return False


@inline
def is_covered_any_time(scratch: BuildScratch, ups: Records, vertex: int, duration: int, cost: int) -> bool:
    """The same for an any-time path. Of each group it tries the cheapest such label."""
    shelf = scratch.shelves[vertex]
    for group in scratch.groups[shelf.first : shelf.first + shelf.size]:
        if scratch.ascent_time[group.hub] + group.shortest <= duration and group.first < group.timed:
            ascent = scratch.ascents[scratch.ascent_of[group.hub]]
            if ascent.first < ascent.timed and ascent.cheapest + group.cheapest <= cost:
                up, down = ups[ascent.first], scratch.labels[group.first]
                if up.cost + down.cost <= cost and up.arrival + down.arrival <= duration:
                    return True
    return False


@inline
def _list_rivals(scratch: BuildScratch, vertex: int, visit: Record, longest: int) -> None:
    """The common higher hubs, by a counting sort. Most take longer than any path that is tested, and are left out."""
    tally, shelf, rivals = scratch.tally[0], scratch.shelves[vertex], scratch.rivals
    visit.rivals, visit.rivals_end, visit.listed = tally.rivals, tally.rivals, longest
    if tally.rivals + shelf.size > len(rivals):
        tally.lacking = RIVALS
        return
    keys, starts, count, shift = scratch.rival_keys, scratch.band_starts, 0, 0
    for row in range(shelf.first, shelf.first + shelf.size):
        group = scratch.groups[unsigned(row)]
        duration = scratch.ascent_time[unsigned(group.hub)] + group.shortest
        keys[unsigned(count)], count = pack(duration, row), count + (duration <= longest)
    while longest >> shift >= BANDS:
        shift += 1
    starts.fill(0)
    for key in keys[:count]:
        starts[unsigned(1 + (unpack(key)[0] >> shift))] += 1
    for band in range(1, BANDS):
        starts[band] += starts[band - 1]
    for key in keys[:count]:
        duration, row = unpack(key)
        band, group = unsigned(duration >> shift), scratch.groups[unsigned(row)]
        rival = rivals[unsigned(tally.rivals + starts[band])]
        starts[band] += 1
        rival.duration, rival.ascent = duration >> shift << shift, scratch.ascent_of[unsigned(group.hub)]
        rival.cost = scratch.ascents[unsigned(rival.ascent)].cheapest + group.cheapest
        rival.first, rival.timed, rival.last = group.first, group.timed, group.last
        rival.shortest, rival.cursor = group.shortest, group.timed
    visit.rivals_end = tally.rivals = tally.rivals + count


@inline
def _rewind(ups: Records, ascent: Record, time: int) -> None:
    """Move an ascent back to an earlier departure. Its labels are backward ones, and ascend in their arrival."""
    position = ascent.cursor
    while position > ascent.timed and -ups[position - 1].departure >= time + ascent.shortest:
        position -= 1
        if -ups[position].arrival >= time:
            ascent.cursor = position
    ready = -ups[ascent.cursor].departure if ascent.cursor < ascent.last else INFINITY
    for position in range(ascent.first, ascent.timed):
        ready = min(ready, time + ups[position].arrival)
    ascent.time, ascent.ready = time, ready


@inline
def _joins(downs: Records, ups: Records, rival: Record, ascent: Record, arrival: int, cost: int) -> bool:
    """Whether the ascent and the rival's group make a path that arrives by `arrival` for at most `cost`."""
    position, latest = rival.cursor, arrival - rival.shortest
    while position > rival.timed and downs[position - 1].departure <= latest:
        position -= 1
    while position < rival.last and downs[position].departure > latest:
        position += 1
    rival.cursor = position
    least = ascent.cheapest
    while position < rival.last and downs[position].departure >= ascent.ready:
        down = downs[position]
        if down.arrival <= arrival and down.cost + least <= cost:
            paid = _cheapest_by(ups, ascent, down.departure)
            if paid + down.cost <= cost:
                return True
            least = paid  # those still to come leave earlier
        position += 1
    for position in range(rival.first, rival.timed):
        if _cheapest_by(ups, ascent, arrival - downs[position].arrival) + downs[position].cost <= cost:
            return True
    return False


@inline
def _cheapest_by(ups: Records, ascent: Record, time: int) -> int:
    """The least that it costs to be at the ascent's hub by `time`."""
    cheapest = INFINITY
    for position in range(ascent.first, ascent.timed):
        if ascent.time + ups[position].arrival <= time:
            cheapest = min(cheapest, ups[position].cost)
    position = ascent.cursor
    while position < ascent.last and -ups[position].departure <= time and cheapest > ascent.cheapest:
        if -ups[position].arrival >= ascent.time:
            cheapest = min(cheapest, ups[position].cost)
        position += 1
    return cheapest
