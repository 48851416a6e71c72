"""Stores a hub's paths as labels, in one new group on the shelf of each vertex that they lead to."""

from ..kernel import Record, inline
from .scratch import GROUPS, LABELS, BuildScratch


@inline
def shelve(scratch: BuildScratch, rank: int, any_time: int) -> bool:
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
