"""BuildIndex for one side: from each hub, Dijk-CCMTP once for each departure time, latest first.

Invariant: when a path is popped, its vertex's bag holds the non-dominated paths that left the hub no earlier and cost
no more. So a path that the bag does not dominate is dominated by none that avoids the higher hubs.
"""

from ..arrays import INFINITY
from ..graph.graph import first_event, next_event
from ..graph.heap import pack, pop, push, unpack
from ..kernel import Record, Records, inline, kernel
from .cover import close_ascents, is_covered, open_ascents
from .workspace import GROUPS, HEAP, LABELS, PAIRS, PATHS, SEEDS, Batch, Terrain, Workspace


@kernel
def grow_hubs(terrain: Terrain, work: Workspace, batch: Batch, start: int) -> int:
    """Label the batch's hubs from `start` on. Returns the first not done, if cancelled or if `short` was set."""
    tally = work.tally[0]
    for member in range(start, len(batch.hubs)):
        hub = batch.hubs[member]
        tally.short = tally.pairs = tally.paths = tally.rivals = tally.touched = 0
        open_ascents(work, batch, member)
        seeds = _grow_any_time(terrain, work, hub)
        any_time = tally.paths
        while seeds and not tally.short and not terrain.cancel[0]:
            departure = -work.seed_heap[1].key
            seeds, size = _sow(terrain, work, terrain.rank[hub], seeds, departure)
            _grow_timed(terrain, work, batch.labels, terrain.rank[hub], departure, size)
        close_ascents(work, batch, member)
        if tally.short or terrain.cancel[0] or not _shelve(work, terrain.rank[hub], any_time):
            for row in range(tally.touched):
                work.visits[work.touched[row]].hub = -1
            return member
    return len(batch.hubs)


@inline
def _visit(work: Workspace, vertex: int, rank: int) -> Record:
    visit, tally = work.visits[vertex], work.tally[0]
    if visit.hub != rank:
        visit.hub, visit.listed, visit.anytime = rank, -1, -1
        visit.bag = visit.size = visit.room = visit.paths = 0
        visit.queued_cost = visit.queued_arrival = visit.shortest = visit.cheapest = INFINITY
        work.touched[tally.touched] = vertex
        tally.touched += 1
    return visit


@inline
def _grow_any_time(terrain: Terrain, work: Workspace, hub: int) -> int:
    """Label the paths of fixed links, and seed the timed links that they lead to. Returns the number of seeds."""
    graph, rank, tally = terrain.graph, terrain.rank[hub], work.tally[0]
    size, seeds = push(work.heap, 0, 0, hub, -1), 0
    while size and not tally.short:
        size, key, vertex, parent = pop(work.heap, size)
        cost, duration = unpack(key)
        visit = _visit(work, vertex, rank)
        if _any_time_beats(work.paths, visit, duration, cost):
            continue
        path = _add_path(work, visit, vertex, 0, duration, cost, parent)
        work.paths[path].link, visit.anytime = visit.anytime, path
        parent = path if terrain.junctions[vertex] and vertex != hub else parent
        for row in range(graph.first[vertex], graph.first[vertex + 1]):
            link = graph.links[row]
            if terrain.rank[link.target] <= rank or cost + link.cost >= INFINITY:
                continue
            if link.first == link.last:
                size = _push(work, size, cost + link.cost, duration + link.duration, link.target, parent)
            elif seeds == len(work.seeds):
                tally.short = SEEDS
            else:
                seed = work.seeds[seeds]
                seed.link, seed.event, seed.offset, seed.cost, seed.parent = row, link.last - 1, duration, cost, parent
                seeds = push(work.seed_heap, seeds, duration - graph.events[seed.event].departure, seeds, 0)
    return seeds


@inline
def _sow(terrain: Terrain, work: Workspace, rank: int, seeds: int, departure: int) -> tuple[int, int]:
    """Queue the first edge of every path that leaves at `departure`. Returns the sizes of both heaps."""
    size, events = 0, terrain.graph.events
    while seeds and work.seed_heap[1].key == -departure:
        seeds, _, row, _ = pop(work.seed_heap, seeds)
        seed = work.seeds[row]
        link, event = terrain.graph.links[seed.link], events[seed.event]
        size = _offer(work, size, rank, link.target, event.arrival, seed.cost + link.cost + event.cost, seed.parent)
        seed.event -= 1
        if seed.event >= link.first:
            seeds = push(work.seed_heap, seeds, seed.offset - events[seed.event].departure, row, 0)
    return seeds, size


@inline
def _grow_timed(terrain: Terrain, work: Workspace, ups: Records, rank: int, departure: int, size: int) -> None:
    """Dijk-CCMTP for one departure: pop paths by (cost, arrival), and keep and extend those that nothing dominates."""
    graph = terrain.graph
    while size:
        size, key, vertex, parent = pop(work.heap, size)
        cost, arrival = unpack(key)
        visit = work.visits[vertex]
        place, known = _look_up(work.pairs, visit, cost)
        if known <= arrival:
            continue
        _add_to_bag(work, visit, place, cost, arrival)
        if _any_time_beats(work.paths, visit, arrival - departure, cost):
            continue
        if terrain.prune and is_covered(work, ups, vertex, departure, arrival, cost):
            continue
        if terrain.labelled[vertex]:
            path = _add_path(work, visit, vertex, departure, arrival, cost, parent)
            parent = path if terrain.junctions[vertex] else parent
        for row in range(graph.first[vertex], graph.first[vertex + 1]):
            link = graph.links[row]
            if terrain.rank[link.target] <= rank:
                continue
            if link.first == link.last:
                size = _offer(work, size, rank, link.target, arrival + link.duration, cost + link.cost, parent)
                continue
            ahead = work.visits[link.target]
            if ahead.hub == rank and _queued_beats(ahead, arrival + link.duration, cost + link.cost):
                continue
            # An edge that leaves at or after `known` was already taken by a path that costs no more.
            position = first_event(graph.events, link, arrival)
            while position < link.last and graph.events[position].departure < known:
                event = graph.events[position]
                size = _offer(work, size, rank, link.target, event.arrival, cost + link.cost + event.cost, parent)
                position = next_event(graph.events, position, link.last)


@inline
def _offer(work: Workspace, size: int, rank: int, vertex: int, arrival: int, cost: int, parent: int) -> int:
    """Queue a path unless it is plainly dominated."""
    visit = _visit(work, vertex, rank)
    if _queued_beats(visit, arrival, cost) or cost >= INFINITY:
        return size
    if _look_up(work.pairs, visit, cost)[1] <= arrival:
        return size
    visit.queued_cost, visit.queued_arrival = cost, arrival
    return _push(work, size, cost, arrival, vertex, parent)


@inline
def _queued_beats(visit: Record, arrival: int, cost: int) -> bool:
    return bool((visit.queued_cost <= cost) & (visit.queued_arrival <= arrival))


@inline
def _push(work: Workspace, size: int, cost: int, time: int, vertex: int, parent: int) -> int:
    if size + 2 >= len(work.heap):
        work.tally[0].short = HEAP
        return size
    return push(work.heap, size, pack(cost, time), vertex, parent)


@inline
def _look_up(pairs: Records, visit: Record, cost: int) -> tuple[int, int]:
    """How many pairs of the bag cost at most `cost`, and the earliest arrival among them."""
    low, high = 0, visit.size
    while low < high:
        middle = (low + high) >> 1
        if pairs[visit.bag + middle].cost <= cost:
            low = middle + 1
        else:
            high = middle
    return low, pairs[visit.bag + low - 1].arrival if low else INFINITY


@inline
def _add_to_bag(work: Workspace, visit: Record, place: int, cost: int, arrival: int) -> None:
    """Put a pair after the `place` that cost no more, instead of those that it dominates."""
    pairs, tally = work.pairs, work.tally[0]
    start = place - 1 if place and pairs[visit.bag + place - 1].cost == cost else place
    end = place
    while end < visit.size and pairs[visit.bag + end].arrival >= arrival:
        end += 1
    if start == end:
        if visit.size == visit.room:
            room = max(2, 2 * visit.room)
            if tally.pairs + room > len(pairs):
                tally.short = PAIRS
                return
            for row in range(visit.size):
                pairs[tally.pairs + row] = pairs[visit.bag + row]
            visit.bag, visit.room = tally.pairs, room
            tally.pairs += room
        for row in range(visit.bag + visit.size, visit.bag + start, -1):
            pairs[row] = pairs[row - 1]
    elif end > start + 1:
        for row in range(visit.size - end):
            pairs[visit.bag + start + 1 + row] = pairs[visit.bag + end + row]
    visit.size += start + 1 - end
    pairs[visit.bag + start].cost, pairs[visit.bag + start].arrival = cost, arrival


@inline
def _any_time_beats(paths: Records, visit: Record, duration: int, cost: int) -> bool:
    position = visit.anytime
    while position >= 0:
        if paths[position].arrival <= duration and paths[position].cost <= cost:
            return True
        position = paths[position].link
    return False


@inline
def _add_path(work: Workspace, visit: Record, vertex: int, departure: int, arrival: int, cost: int, parent: int) -> int:
    tally = work.tally[0]
    position: int = tally.paths
    path = work.paths[position]
    path.vertex, path.departure, path.arrival, path.cost, path.parent = vertex, departure, arrival, cost, parent
    visit.paths += 1
    visit.shortest, visit.cheapest = min(visit.shortest, arrival - departure), min(visit.cheapest, cost)
    if position + 1 == len(work.paths):
        tally.short = PATHS
    else:
        tally.paths += 1
    return position


@inline
def _shelve(work: Workspace, rank: int, any_time: int) -> bool:
    """Turn the hub's paths into a group at each vertex. False, with nothing changed, if there is no room."""
    tally, needed = work.tally[0], 0
    for row in range(tally.touched):
        shelf = work.shelves[work.touched[row]]
        needed += 2 * shelf.room + 8 if shelf.size == shelf.room else 0
    if tally.labels + tally.paths > len(work.labels) or tally.groups + needed > len(work.groups):
        tally.short = GROUPS if tally.groups + needed > len(work.groups) else LABELS
        return False
    for row in range(tally.touched):
        visit = work.visits[work.touched[row]]
        if visit.paths:
            group = _new_group(work, work.shelves[work.touched[row]])
            group.hub, group.shortest, group.cheapest = rank, visit.shortest, visit.cheapest
            group.first = group.timed = visit.bag = tally.labels  # `bag` is now where the vertex's next label goes
            group.last = tally.labels = tally.labels + visit.paths
    for row in range(tally.paths):
        path = work.paths[row]
        visit = work.visits[path.vertex]
        path.link, label = visit.bag, work.labels[visit.bag]
        visit.bag += 1
        label.departure, label.arrival, label.cost = path.departure, path.arrival, path.cost
        label.pointer = work.paths[path.parent].link if path.parent >= 0 else -1
        if row < any_time:
            shelf = work.shelves[path.vertex]
            work.groups[shelf.first + shelf.size - 1].timed += 1
    return True


@inline
def _new_group(work: Workspace, shelf: Record) -> Record:
    tally = work.tally[0]
    if shelf.size == shelf.room:
        for row in range(shelf.size):
            work.groups[tally.groups + row] = work.groups[shelf.first + row]
        shelf.first, shelf.room = tally.groups, 2 * shelf.room + 8
        tally.groups += shelf.room
    shelf.size += 1
    return work.groups[shelf.first + shelf.size - 1]
