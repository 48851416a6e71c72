"""BuildIndex for one side: from each hub, Dijk-CCMTP once for each departure time, latest first.

Invariant: when a path is popped, its vertex's bag holds the non-dominated paths that left the hub no earlier and cost
no more. So a path that the bag does not dominate is dominated by none that avoids the higher hubs.
"""

from ..arrays import INFINITY
from ..graph.graph import first_event, next_event
from ..graph.heap import pack, pop, push, unpack
from ..kernel import Record, Records, inline, kernel
from .cover import close_ascents, is_covered, is_covered_any_time, open_ascents
from .scratch import ENTRIES, GROUPS, HEAP, LABELS, PATHS, SEEDS, Batch, BuildInput, BuildScratch
from .thin import thin_last_hub


@kernel
def grow_hubs(given: BuildInput, scratch: BuildScratch, batch: Batch, start: int) -> int:
    """Label the batch's hubs from `start` on. Returns the first not done, if cancelled or if `lacking` was set."""
    tally = scratch.tally[0]
    for member in range(start, len(batch.hubs)):
        hub = batch.hubs[member]
        tally.lacking = tally.entries = tally.paths = tally.rivals = tally.touched = 0
        open_ascents(scratch, batch, member)
        seeds = _grow_any_time(given, scratch, batch.labels, hub)
        any_time = tally.paths
        while seeds and not tally.lacking and not given.cancel[0]:
            departure = -scratch.seed_heap[1].key
            seeds, size = _sow(given, scratch, given.rank[hub], seeds, departure)
            _grow_timed(given, scratch, batch.labels, given.rank[hub], departure, size)
        close_ascents(scratch, batch, member)
        if tally.lacking or given.cancel[0] or not _shelve(scratch, given.rank[hub], any_time):
            for row in range(tally.touched):
                scratch.visits[scratch.touched[row]].hub = -1
            return member
        if given.above != given.below:
            thin_last_hub(given, scratch)
    return len(batch.hubs)


@inline
def _visit(scratch: BuildScratch, vertex: int, rank: int) -> Record:
    visit, tally = scratch.visits[vertex], scratch.tally[0]
    if visit.hub != rank:
        visit.hub, visit.listed, visit.any_time_path = rank, -1, -1
        visit.bag = visit.size = visit.room = visit.paths = 0
        visit.queued_cost = visit.queued_arrival = visit.shortest = visit.cheapest = INFINITY
        visit.any_time_duration = INFINITY
        scratch.touched[tally.touched] = vertex
        tally.touched += 1
    return visit


@inline
def _grow_any_time(given: BuildInput, scratch: BuildScratch, ups: Records, hub: int) -> int:
    """Label the paths of fixed links, and seed the timed links that they lead to. Returns the number of seeds."""
    graph, rank, tally = given.graph, given.rank[hub], scratch.tally[0]
    size, seeds = push(scratch.heap, 0, 0, hub, -1), 0
    while size and not tally.lacking:
        size, key, vertex, parent = pop(scratch.heap, size)
        cost, duration = unpack(key)
        visit = _visit(scratch, vertex, rank)
        if visit.any_time_duration <= duration:
            continue
        visit.any_time_duration = duration
        if given.labelled[vertex]:
            if given.prune and is_covered_any_time(scratch, ups, vertex, duration, cost):
                continue
            path = _add_path(scratch, visit, vertex, 0, duration, cost, parent)
            scratch.paths[path].next_any_time, visit.any_time_path = visit.any_time_path, path
            parent = path if given.junctions[vertex] and vertex != hub else parent
        for row in range(graph.first[vertex], graph.first[vertex + 1]):
            link = graph.links[row]
            if given.rank[link.target] <= rank or cost + link.cost >= INFINITY:
                continue
            if link.first == link.last:
                if duration + link.duration < _visit(scratch, link.target, rank).any_time_duration:
                    size = _push(scratch, size, cost + link.cost, duration + link.duration, link.target, parent)
            elif seeds == len(scratch.seeds):
                tally.lacking = SEEDS
            else:
                seed = scratch.seeds[seeds]
                seed.link, seed.event, seed.offset, seed.cost, seed.parent = row, link.last - 1, duration, cost, parent
                seeds = push(scratch.seed_heap, seeds, duration - graph.events[seed.event].departure, seeds, 0)
    return seeds


@inline
def _sow(given: BuildInput, scratch: BuildScratch, rank: int, seeds: int, departure: int) -> tuple[int, int]:
    """Queue the first edge of every path that leaves at `departure`. Returns the sizes of both heaps."""
    size, events = 0, given.graph.events
    while seeds and scratch.seed_heap[1].key == -departure:
        seeds, _, row, _ = pop(scratch.seed_heap, seeds)
        seed = scratch.seeds[row]
        link, event = given.graph.links[seed.link], events[seed.event]
        size = _offer(scratch, size, rank, link.target, event.arrival, seed.cost + link.cost + event.cost, seed.parent)
        seed.event -= 1
        if seed.event >= link.first:
            seeds = push(scratch.seed_heap, seeds, seed.offset - events[seed.event].departure, row, 0)
    return seeds, size


@inline
def _grow_timed(given: BuildInput, scratch: BuildScratch, ups: Records, rank: int, departure: int, size: int) -> None:
    """Dijk-CCMTP for one departure: pop paths by (cost, arrival), and keep and extend those that nothing dominates."""
    while size:
        size, key, vertex, parent = pop(scratch.heap, size)
        cost, arrival = unpack(key)
        visit = _visit(scratch, vertex, rank)
        place, known = _look_up(scratch.entries, visit, cost)
        if known <= arrival:
            continue
        if not given.labelled[vertex]:
            size, arrival = _extend(given, scratch, size, rank, vertex, arrival, cost, known, parent)
            if cost <= visit.queued_cost and arrival <= visit.queued_arrival:
                visit.queued_cost, visit.queued_arrival = cost, arrival
        elif not (
            _any_time_beats(scratch.paths, visit, arrival - departure, cost)
            or (given.prune and is_covered(scratch, ups, vertex, departure, arrival, cost))
        ):
            path = _add_path(scratch, visit, vertex, departure, arrival, cost, parent)
            parent = path if given.junctions[vertex] else parent
            size = _extend(given, scratch, size, rank, vertex, arrival, cost, known, parent)[0]
        _add_to_bag(scratch, visit, place, cost, arrival)


@inline
def _extend(
    given: BuildInput,
    scratch: BuildScratch,
    size: int,
    rank: int,
    vertex: int,
    arrival: int,
    cost: int,
    known: int,
    parent: int,
) -> tuple[int, int]:
    """Queue a path's next edges. Those that leave at or after `known` were taken by a path that costs no more.

    Returns the size of the heap, and the earliest arrival that would have gained nothing on this one. Where no label
    is kept, the bag holds that instead. Most paths there are a little sooner than the last, only to catch the same run.
    """
    graph, alike = given.graph, -INFINITY
    for link in graph.links[graph.first[vertex] : graph.first[vertex + 1]]:
        if given.rank[link.target] <= rank:
            continue
        ahead, paid = _visit(scratch, link.target, rank), cost + link.cost
        if _queued_beats(ahead, arrival + link.duration, paid):
            alike = max(alike, ahead.queued_arrival - link.duration)
        elif link.first == link.last:
            size, alike = _offer(scratch, size, rank, link.target, arrival + link.duration, paid, parent), arrival
        else:
            position = first_event(graph.events, link, arrival)
            if position > link.first:
                alike = max(alike, graph.events[position - 1].departure + 1)
            while position < link.last and graph.events[position].departure < known:
                event = graph.events[position]
                size = _offer(scratch, size, rank, link.target, event.arrival, paid + event.cost, parent)
                position = next_event(graph.events, position, link.last)
    return size, alike


@inline
def _offer(scratch: BuildScratch, size: int, rank: int, vertex: int, arrival: int, cost: int, parent: int) -> int:
    """Queue a path unless it is plainly dominated."""
    visit = _visit(scratch, vertex, rank)
    if _queued_beats(visit, arrival, cost) or cost >= INFINITY:
        return size
    if _look_up(scratch.entries, visit, cost)[1] <= arrival:
        return size
    visit.queued_cost, visit.queued_arrival = cost, arrival
    return _push(scratch, size, cost, arrival, vertex, parent)


@inline
def _queued_beats(visit: Record, arrival: int, cost: int) -> bool:
    return bool((visit.queued_cost <= cost) & (visit.queued_arrival <= arrival))


@inline
def _push(scratch: BuildScratch, size: int, cost: int, time: int, vertex: int, parent: int) -> int:
    if size + 2 >= len(scratch.heap):
        scratch.tally[0].lacking = HEAP
        return size
    return push(scratch.heap, size, pack(cost, time), vertex, parent)


@inline
def _look_up(entries: Records, visit: Record, cost: int) -> tuple[int, int]:
    """How many entries of the bag cost at most `cost`, and the earliest arrival among them."""
    low, high = 0, visit.size
    while low < high:
        middle = (low + high) >> 1
        if entries[visit.bag + middle].cost <= cost:
            low = middle + 1
        else:
            high = middle
    return low, entries[visit.bag + low - 1].arrival if low else INFINITY


@inline
def _add_to_bag(scratch: BuildScratch, visit: Record, place: int, cost: int, arrival: int) -> None:
    """Put an entry after the `place` that cost no more, instead of those that it dominates."""
    entries, tally = scratch.entries, scratch.tally[0]
    start = place - 1 if place and entries[visit.bag + place - 1].cost == cost else place
    end = place
    while end < visit.size and entries[visit.bag + end].arrival >= arrival:
        end += 1
    if start == end:
        if visit.size == visit.room:
            room = max(2, 2 * visit.room)
            if tally.entries + room > len(entries):
                tally.lacking = ENTRIES
                return
            for row in range(visit.size):
                entries[tally.entries + row] = entries[visit.bag + row]
            visit.bag, visit.room = tally.entries, room
            tally.entries += room
        for row in range(visit.bag + visit.size, visit.bag + start, -1):
            entries[row] = entries[row - 1]
    elif end > start + 1:
        for row in range(visit.size - end):
            entries[visit.bag + start + 1 + row] = entries[visit.bag + end + row]
    visit.size += start + 1 - end
    entries[visit.bag + start].cost, entries[visit.bag + start].arrival = cost, arrival


@inline
def _any_time_beats(paths: Records, visit: Record, duration: int, cost: int) -> bool:
    position = visit.any_time_path
    while position >= 0:
        if paths[position].arrival <= duration and paths[position].cost <= cost:
            return True
        position = paths[position].next_any_time
    return False


@inline
def _add_path(
    scratch: BuildScratch, visit: Record, vertex: int, departure: int, arrival: int, cost: int, parent: int
) -> int:
    tally = scratch.tally[0]
    position: int = tally.paths
    path = scratch.paths[position]
    path.vertex, path.departure, path.arrival, path.cost, path.parent = vertex, departure, arrival, cost, parent
    visit.paths += 1
    visit.shortest, visit.cheapest = min(visit.shortest, arrival - departure), min(visit.cheapest, cost)
    if position + 1 == len(scratch.paths):
        tally.lacking = PATHS
    else:
        tally.paths += 1
    return position


@inline
def _shelve(scratch: BuildScratch, rank: int, any_time: int) -> bool:
    """Turn the hub's paths into a group at each vertex. False, with nothing changed, if there is no room."""
    tally, needed = scratch.tally[0], 0
    for row in range(tally.touched):
        shelf = scratch.shelves[scratch.touched[row]]
        needed += 2 * shelf.room + 8 if shelf.size == shelf.room else 0
    if tally.labels + tally.paths > len(scratch.labels) or tally.groups + needed > len(scratch.groups):
        tally.lacking = GROUPS if tally.groups + needed > len(scratch.groups) else LABELS
        return False
    for row in range(tally.touched):
        visit = scratch.visits[scratch.touched[row]]
        if visit.paths:
            group = _new_group(scratch, scratch.shelves[scratch.touched[row]])
            group.hub, group.shortest, group.cheapest = rank, visit.shortest, visit.cheapest
            group.first = group.timed = visit.next_label = tally.labels
            group.last = tally.labels = tally.labels + visit.paths
    for row in range(tally.paths):
        path = scratch.paths[row]
        visit = scratch.visits[path.vertex]
        path.label, label = visit.next_label, scratch.labels[visit.next_label]
        visit.next_label += 1
        label.departure, label.arrival, label.cost = path.departure, path.arrival, path.cost
        label.pointer = scratch.paths[path.parent].label if path.parent >= 0 else -1
        if row < any_time:
            shelf = scratch.shelves[path.vertex]
            scratch.groups[shelf.first + shelf.size - 1].timed += 1
    return True


@inline
def _new_group(scratch: BuildScratch, shelf: Record) -> Record:
    tally = scratch.tally[0]
    if shelf.size == shelf.room:
        for row in range(shelf.size):
            scratch.groups[tally.groups + row] = scratch.groups[shelf.first + row]
        shelf.first, shelf.room = tally.groups, 2 * shelf.room + 8
        tally.groups += shelf.room
    shelf.size += 1
    return scratch.groups[shelf.first + shelf.size - 1]
