"""The two ends of a journey: the stops that a rider can walk to from a place, and their ports."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Integers, Ints
from ..geo import haversine
from ..gtfs.model import Stop
from ..kernel import Records, fields, record
from ..places import Place
from .changes import Ports
from .network import Network
from .walks import walking_seconds

#: A port within a walk of a place.
ACCESS = record("port seconds metres")


class Walk(NamedTuple):
    """The shortest walk between a place and a stop."""

    stop: Stop  # the place's own end of it
    seconds: int
    metres: int


class End(NamedTuple):
    """A place, ready to be the origin or the destination."""

    place: Place
    stop: Stop  # stands for the place as a whole
    walks: dict[int, Walk]  # by the position of the stop at the far end; the place's own stops are there too
    boards: Records
    alights: Records


def find_end(network: Network, place: Place) -> End:
    """The walks and ports of a place."""
    region, table = network.region, network.walks
    walks: dict[int, Walk] = {}
    for own in place.stops:
        rows = slice(*table.first[own : own + 2].tolist())
        _add_walks(walks, region.stops[own], table.destination[rows], table.seconds[rows], table.metres[rows])
    walks.update({own: Walk(region.stops[own], 0, 0) for own in place.stops})
    if place.stops:
        stop = region.stops[place.stops[0]]
    else:
        metres = haversine(place.lat, place.lon, region.lat, region.lon)
        nearest = region.stops[int(np.nan_to_num(metres, nan=np.inf).argmin())]
        stop = Stop("", "", place.name, place.lat, place.lon, nearest.timezone)
        near = np.flatnonzero(metres <= network.rules.max_walk)
        _add_walks(walks, stop, near, walking_seconds(metres[near], network.rules), metres[near])
    for position, walk in sorted(walks.items(), key=lambda item: -item[1].seconds):
        if (shared := network.port_stop.item(position)) != position:  # it is as near as the nearest stop that uses it
            walks[shared] = walk
    return End(place, stop, walks, _access(network.boards, walks), _access(network.alights, walks))


def direct_walk(network: Network, origin: End, destination: End) -> tuple[Walk, Stop] | None:
    """The walk that makes the whole trip, if there is one, and the stop where it ends."""
    if destination.place.stops:
        walks = [(origin.walks[own], own) for own in destination.place.stops if own in origin.walks]
        return min(((walk, network.region.stops[own]) for walk, own in walks), key=_length, default=None)
    if origin.place.stops:
        back = direct_walk(network, destination, origin)
        return back and (back[0]._replace(stop=back[1]), destination.stop)
    metres = haversine(origin.stop.lat, origin.stop.lon, destination.stop.lat, destination.stop.lon)
    if metres > network.rules.max_walk:
        return None
    return Walk(origin.stop, walking_seconds(metres, network.rules).item(), round(metres.item())), destination.stop


def _length(found: tuple[Walk, Stop]) -> int:
    return found[0].seconds


def _add_walks(walks: dict[int, Walk], start: Stop, far: Integers, seconds: Ints, metres: Floats) -> None:
    for stop, time, length in zip(far.tolist(), seconds.tolist(), metres.tolist(), strict=True):
        if stop not in walks or time < walks[stop].seconds:
            walks[stop] = Walk(start, time, round(length))


def _access(ports: Ports, walks: dict[int, Walk]) -> Records:
    found = [
        fields(ACCESS)(port=port, seconds=walk.seconds, metres=walk.metres)
        for stop, walk in walks.items()
        for port in (stop, *ports.extra.get(stop, ()))
    ]
    return np.array(found, ACCESS)
