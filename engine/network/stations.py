"""Stations and their platforms, as arrays."""

from typing import NamedTuple

import numpy as np

from ..arrays import Integers, Ints, offsets, ranges
from ..errors import LimitError
from ..gtfs.model import Region
from ..text import quoted

#: Every two platforms of a station are joined, so n platforms make n² walks.
MOST_PLATFORMS = 500


class Groups(NamedTuple):
    """Group g is `members[first[g]:first[g + 1]]`."""

    first: Ints
    members: Ints

    @classmethod
    def of(cls, groups: Integers, members: Integers, count: int) -> "Groups":
        """From the group of each member, and the number of groups."""
        ordered = members[np.argsort(groups, kind="stable")].astype(np.int32)
        return cls(offsets(np.bincount(groups, minlength=count)), ordered)

    def sizes(self, groups: Integers) -> Ints:
        """How many members each has."""
        return self.first[groups + 1] - self.first[groups]

    def members_of(self, group: int) -> list[int]:
        """One group."""
        members: list[int] = self.members[self.first[group] : self.first[group + 1]].tolist()
        return members

    def expand(self, groups: Integers) -> tuple[Ints, Ints]:
        """Each member of each of `groups[row]`: the row, and the member."""
        sizes = self.sizes(groups)
        return np.repeat(np.arange(len(groups), dtype=np.int32), sizes), self.members[ranges(self.first[groups], sizes)]

    def cross(self, own: Integers, other: "Groups", theirs: Integers) -> tuple[Ints, Ints, Ints]:
        """Each member of `own[row]` with each of the other's group `theirs[row]`: the row, and the two members."""
        row, left = self.expand(own)
        sizes = other.sizes(theirs)[row]
        return np.repeat(row, sizes), np.repeat(left, sizes), other.members[ranges(other.first[theirs][row], sizes)]


class Stations:
    """Which stops belong together. Raises `LimitError` for a station with too many platforms."""

    def __init__(self, region: Region) -> None:
        parent = np.array([stop.parent for stop in region.stops], np.int32)
        stops, children = np.arange(len(parent), dtype=np.int32), np.flatnonzero(parent >= 0)
        #: For each stop, its station, or else itself.
        self.of_stop: Ints = np.where(parent < 0, stops, parent)
        #: For each stop, its platforms, if it is a station.
        self.platforms = Groups.of(parent[children], children, len(stops))
        #: For each stop, the stops that a transfer rule for it applies to: itself and its platforms.
        self.named = Groups.of(np.append(stops, parent[children]), np.append(stops, children), len(stops))
        sizes = self.platforms.sizes(stops)
        if sizes.max(initial=0) > MOST_PLATFORMS:
            raise LimitError(
                f"The station {quoted(region.stops[sizes.argmax()].key)} has {sizes.max():,} platforms, more than the "
                f"limit of {MOST_PLATFORMS}. Check parent_station in stops.txt."
            )
