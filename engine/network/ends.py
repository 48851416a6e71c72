"""The two ends of a journey: the stops that a rider can walk to from a place, and their ports."""

from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from ..arrays import ranges
from ..geo import nearest
from ..gtfs.model import Stop
from ..kernel import Record, Records, read, record, records
from ..places import Place
from .network import Network
from .outdoors import WALK
from .ports import Ports
from .walks import Footpaths

#: A port within a walk of a place.
ACCESS = record("port seconds metres")

#: A WALK from a place, and which of the place's `doors` it starts at.
END_WALK = record("stop seconds metres straight door")


class End:
    """A place, ready to be the origin or the destination. Its walks in each direction are found on first use.

    With no `end_walk`, they are limited like those of a change.
    """

    def __init__(self, network: Network, footpaths: Footpaths, place: Place, end_walk: float | None) -> None:
        self._network, self._footpaths, self.place, self._end_walk = network, footpaths, place, end_walk
        #: Where its walks start: the place's own stops, or a made-up stop at its position.
        self.doors = tuple(network.region.stops[own] for own in place.stops) or (
            Stop("", "", place.name, place.lat, place.lon, _timezone_at(network, place)),
        )

    @cached_property
    def walks(self) -> Records:
        """The shortest END_WALK to each stop in reach, by `stop`. Its own stops are there too."""
        return self._find_walks(backward=False)

    @cached_property
    def walks_back(self) -> Records:
        """The same from each stop to the place."""
        return self._find_walks(backward=True) if self._footpaths.has_one_way_walks else self.walks

    @cached_property
    def boards(self) -> Records:
        """The ACCESS to each port where a journey from here can begin."""
        return _access(self._network.boards, self.walks)

    @cached_property
    def alights(self) -> Records:
        """The ACCESS from each port where a journey to here can end."""
        return _access(self._network.alights, self.walks_back)

    @property
    def stop(self) -> Stop:
        """The stop that represents the whole place."""
        return self.doors[0]

    def walk_to(self, stop: int) -> Record | None:
        """The END_WALK to a stop, if it is in reach."""
        return _walk_with(self.walks, stop)

    def walk_from(self, stop: int) -> Record | None:
        """The END_WALK from a stop, if it is in reach."""
        return _walk_with(self.walks_back, stop)

    def _find_walks(self, backward: bool) -> Records:
        network, footpaths, place, limit = self._network, self._footpaths, self.place, self._end_walk
        if not place.stops:
            near = footpaths.outdoors.near(
                self.stop, network.rules.max_walk if limit is None else limit, backward=backward
            )
            return _shortest(network, _by_door([near]), place) if network.shares_ports else _by_door([near])
        table = (footpaths.towards if backward else footpaths.within)(network.longest_change_walk)
        found = [self._from_stop(own, table.of(own), backward) for own in place.stops]
        walks = _by_door(found)
        if footpaths.step_free:
            walks = walks[~(footpaths.cut_off[walks["stop"]] | footpaths.cut_off[list(place.stops)][walks["door"]])]
        is_plain = limit is None and len(found) == 1 and not network.shares_ports  # then no stop has two walks
        return walks if is_plain else _shortest(network, walks, place)

    def _from_stop(self, own: int, for_changes: Records, backward: bool) -> Records:
        """The walks within the limit, and those inside the stop's station, which are the same as for a change."""
        if self._end_walk is None:
            return for_changes
        stop, station_of = self._network.region.stops[own], self._network.station_of
        inside: Records = for_changes[station_of[for_changes["stop"]] == station_of[own]]
        if np.isnan(stop.lat):
            return inside
        near = self._footpaths.outdoors.near(stop, self._end_walk, backward=backward)
        return np.concatenate((inside, near[station_of[near["stop"]] != station_of[own]]))


class WholeWalk(NamedTuple):
    """A trip made on foot."""

    origin: Stop
    destination: Stop
    walk: Record  # WALK


def whole_walk(
    network: Network, footpaths: Footpaths, origin: End, destination: End, end_walk: float | None
) -> WholeWalk | None:
    """The walk that makes the whole trip, if there is one. It may be as long as both end walks together."""
    found = []
    for own, door in zip(destination.place.stops, destination.doors, strict=False):
        if walk := origin.walk_to(own):
            found.append(WholeWalk(origin.doors[walk.door], door, walk))
    if not found and (end_walk is not None or not destination.place.stops):
        limit = network.rules.max_walk if end_walk is None else 2 * end_walk
        for start, end in product(open_doors(footpaths, origin), open_doors(footpaths, destination)):
            if start.parent == end.parent >= 0:  # the station's own pathways gave no way
                continue
            if walk := footpaths.direct(start, end, limit):
                found.append(WholeWalk(start, end, walk))
    return min(found, key=lambda each: each.walk.seconds, default=None)


def open_doors(footpaths: Footpaths, end: End) -> list[Stop]:
    """The stops in `end.doors` from which this rider can reach the street."""
    doors = zip(end.place.stops or (-1,), end.doors, strict=True)
    return [door for own, door in doors if own < 0 or not footpaths.cut_off[own]]


def _walk_with(walks: Records, stop: int) -> Record | None:
    row = walks["stop"].searchsorted(stop).item()
    return walk if row < len(walks) and (walk := read(walks, row)).stop == stop else None


def _by_door(found: list[Records]) -> Records:
    """END_WALKs from the WALKs of each door."""
    door = np.repeat(np.arange(len(found)), [len(each) for each in found])
    joined = found[0] if len(found) == 1 else np.concatenate(found)
    return records(END_WALK, door=door, **{name: joined[name] for name in WALK.names or ()})


def _shortest(network: Network, walks: Records, place: Place) -> Records:
    """Keep the quickest walk to each stop. Where platforms use their station's ports, a walk to one reaches it too."""
    is_own = np.append(place.stops, -1)[walks["door"]] == walks["stop"]
    if network.shares_ports:
        shared = walks.copy()
        shared["stop"] = network.port_stop[walks["stop"]]
        walks, is_own = np.concatenate((walks, shared)), np.append(is_own, is_own)
    walks = walks.take(np.lexsort((~is_own, walks["seconds"], walks["stop"])))
    shortest: Records = walks[np.diff(walks["stop"], prepend=-1) > 0]
    return shortest


def _access(ports: Ports, walks: Records) -> Records:
    port = walks["stop"]
    if len(ports.stop) > len(ports.first) - 1:
        counts = ports.first[port + 1] - ports.first[port]
        port, walks = ports.by_stop[ranges(ports.first[port], counts)], walks.repeat(counts)
    return records(ACCESS, port=port, seconds=walks["seconds"], metres=walks["metres"])


def _timezone_at(network: Network, place: Place) -> str:
    region = network.region
    stop = nearest(place.lat, place.lon, region.lat, region.lon) if network.has_several_timezones else 0
    return region.stops[stop].timezone
