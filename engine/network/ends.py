"""The two ends of a journey: the stops that a rider can walk to from a place, and their ports."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Integers, ranges
from ..geo import haversine
from ..gtfs.model import Stop
from ..kernel import Records, record, records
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
    region = network.region
    if place.stops:
        own = np.array(place.stops)
        found = ranges(network.walks.first[own], np.diff(network.walks.first)[own])
        near, far, metres = network.walks.origin[found], network.walks.destination[found], network.walks.metres[found]
        starts = [region.stops[position] for position in near.tolist()]
        stop = region.stops[place.stops[0]]
    else:
        distances = haversine(place.lat, place.lon, region.lat, region.lon)
        far = np.flatnonzero(distances <= network.rules.max_walk).astype(np.int32)
        metres = distances[far]
        nearest = region.stops[int(np.nan_to_num(distances, nan=np.inf).argmin())]
        stop = Stop("", "", place.name, place.lat, place.lon, nearest.timezone)
        starts = [stop] * len(far)
    walks = _shortest_walks(network, starts, far, metres)
    walks.update({position: Walk(region.stops[position], 0, 0) for position in place.stops})
    if network.is_plain:
        walks = _whole_stations(network, walks)
    return End(place, stop, walks, _access(network.boards, walks), _access(network.alights, walks))


def direct_walk(network: Network, origin: End, destination: End) -> tuple[Walk, Stop] | None:
    """The walk that makes the whole trip, if there is one, and the stop where it ends."""
    if destination.place.stops:
        walks = [(origin.walks[own], own) for own in destination.place.stops if own in origin.walks]
        return min(((walk, network.region.stops[own]) for walk, own in walks), key=_length, default=None)
    if origin.place.stops:
        back = direct_walk(network, destination, origin)
        return back and (back[0]._replace(stop=back[1]), destination.stop)
    metres = haversine([origin.stop.lat], [origin.stop.lon], destination.stop.lat, destination.stop.lon)
    walks_there = _shortest_walks(network, [origin.stop], np.zeros(1, np.int32), metres)
    return (walks_there[0], destination.stop) if metres[0] <= network.rules.max_walk else None


def _length(found: tuple[Walk, Stop]) -> int:
    return found[0].seconds


def _shortest_walks(network: Network, starts: list[Stop], far: Integers, metres: Floats) -> dict[int, Walk]:
    seconds = walking_seconds(metres, network.rules)
    longest_first = np.argsort(-metres, kind="stable").tolist()
    return {int(far[i]): Walk(starts[i], int(seconds[i]), round(float(metres[i]))) for i in longest_first}


def _whole_stations(network: Network, walks: dict[int, Walk]) -> dict[int, Walk]:
    """In the paper's model a station is one vertex, so all of it is as near as its nearest platform."""
    stops, whole = network.region.stops, dict(walks)
    for position, walk in sorted(walks.items(), key=lambda item: -item[1].seconds):
        if (station := stops[position].parent) >= 0:
            whole[station] = walk
    return whole


def _access(ports: Ports, walks: dict[int, Walk]) -> Records:
    found = np.flatnonzero(np.isin(ports.stop, list(walks)))
    chosen = [walks[stop] for stop in ports.stop[found].tolist()]
    return records(ACCESS, port=found, seconds=[walk.seconds for walk in chosen], metres=[w.metres for w in chosen])
