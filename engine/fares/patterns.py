"""A feed's distinct stopping patterns. Fares depend on little else, and there are far fewer of them than trips."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Integers, Ints, offsets, ranges
from ..gtfs.model import Feed, Region

_NOT_AVAILABLE = 1


class Pattern(NamedTuple):
    """The calls that some trips of one route share."""

    route: int
    stops: list[int]
    boards: list[bool]
    alights: list[bool]


class Patterns:
    """`all` lists them, and `of_trip` has the position of each of the feed's trips in that list."""

    def __init__(self, region: Region, feed: Feed) -> None:
        bounds = region.trips.first_call[feed.trips.start : feed.trips.stop + 1]
        #: The feed's rows of `Region.calls`.
        self.calls = slice(int(bounds[0]), int(bounds[-1]))
        columns = region.calls.stop, region.calls.pickup, region.calls.drop_off
        stop, pickup, drop_off = (column[self.calls] for column in columns)
        coded = (stop * 4 + (pickup != _NOT_AVAILABLE) * 2 + (drop_off != _NOT_AVAILABLE)).astype(np.int32).tobytes()
        edges = ((bounds - bounds[0]).astype(np.int64) * 4).tolist()
        routes = region.trips.route[feed.trips.start : feed.trips.stop].tolist()
        numbers: dict[tuple[int, bytes], int] = {}
        keys = ((route, coded[start:end]) for route, start, end in zip(routes, edges[:-1], edges[1:], strict=True))
        self.of_trip = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int32)
        self.all = [_decode(route, np.frombuffer(calls, np.int32)) for route, calls in numbers]

    def own_rows(self, calls: Ints) -> Ints:
        """The rows of a table of calls that start with a call of this feed."""
        return calls[(self.calls.start <= calls[:, 0]) & (calls[:, 0] < self.calls.stop)]

    def spread(self, values: Sequence[Sequence[int]]) -> Ints:
        """From a value for each call of each pattern, the value for each of the feed's calls."""
        lengths = np.array([len(each) for each in values], np.int32)
        flat = np.array([value for each in values for value in each], np.int32)
        return flat[ranges(offsets(lengths)[self.of_trip], lengths[self.of_trip])]


def _decode(route: int, calls: Integers) -> Pattern:
    return Pattern(route, (calls >> 2).tolist(), (calls & 2 > 0).tolist(), (calls & 1 > 0).tolist())
