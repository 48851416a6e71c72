"""The index as plain data."""

from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from ..kernel import Record, Records, inline, prefetch, record, unsigned

#: A path between a hub and a vertex. `pointer` is the label of the same path as far as its last junction, or -1 if it
#: passes none. An *any-time* label uses only fixed links: its `departure` is 0 and its `arrival` its duration.
#: Times are those of the way from the hub. So L⁺, whose paths lead to it, has them negated and exchanged.
LABEL = record("departure arrival cost pointer")

#: The labels of one vertex and one hub, which is given by rank. Any-time labels are `first` to `timed`. The others
#: run on to `last`, latest departure first and then by ascending cost. None is quicker than `shortest`, and no
#: floor is below `cheapest`.
GROUP = record("hub first timed last shortest cheapest")


class Side(NamedTuple):
    """The groups of vertex v are `groups[first[v]:first[v + 1]]`, by rank. Labels lie in the order of their groups."""

    first: Ints
    groups: Records
    labels: Records
    floors: Ints  # the cheapest cost that each label stands for; empty if that is always its own, as at α = 1


@inline
def floor_of(side: Side, position: int) -> int:
    """A label's floor."""
    floor: int = side.floors[unsigned(position)] if len(side.floors) else side.labels[unsigned(position)].cost
    return floor


@inline
def prefetch_group(labels: Records, group: Record) -> None:
    """Start loading the labels that the first steps of a binary search will read."""
    for eighth in range(8):
        prefetch(labels, group.timed + ((2 * eighth + 1) * (group.last - group.timed) >> 4))


@inline
def leaving_before(labels: Records, group: Record, time: int) -> int:
    """The group's first timed label that leaves the hub before `time`, or `group.last`."""
    low, count = unsigned(group.timed), unsigned(group.last - group.timed)
    if count == 0:
        return int(group.last)
    while count > 1:
        half = count >> unsigned(1)
        low += half * unsigned(labels[low + half - unsigned(1)].departure >= time)
        count -= half
    return int(np.int64(low)) + int(labels[low].departure >= time)
