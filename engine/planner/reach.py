"""What can be reached from one place, and what to say when a place has no stop in reach."""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Floats, Ints, Longs
from ..geo import haversine
from ..gtfs.model import Stop
from ..kernel import read
from ..network.ends import End, open_doors
from ..network.rules import LONGEST_WALK
from ..places import Place, Places
from ..progress import Progress
from ..streets import Spread
from .question import Question


class ReachedArea(NamedTuple):
    """Where the last walks of all journeys start, and the streets that they reach. The first source is the origin."""

    lat: Floats  # by source
    lon: Floats
    seconds: Longs  # from the start until the rider is there
    metres: Floats  # how far they may walk on
    streets: Spread


class NearestStop(NamedTuple):
    """The closest stop with service to an end of the trip that has none in reach."""

    place: Place
    stop: Stop
    metres: int  # an end walk of this length reaches it


def reach_stops(question: Question, within: int, progress: Progress) -> Ints:
    """The seconds from the question's start to each stop, or -1 if that is more than `within`."""
    network, ridden = question.day.timetable.network, _by_vehicle(question, within, progress)
    table = question.footpaths.towards(network.longest_change_walk if question.end_walk is None else question.end_walk)
    best = np.minimum.reduceat(ridden[table.walks["stop"]] + table.walks["seconds"], table.first[:-1])
    best[question.footpaths.cut_off] = INFINITY
    if not question.request.needs_via:
        np.minimum.at(best, question.origin.walks["stop"], question.origin.walks["seconds"])
        for door in open_doors(question.footpaths, question.origin) if question.end_walk else ():
            walks = question.footpaths.outdoors.near(door, 2 * (question.end_walk or 0))
            walks = walks[network.station_of[walks["stop"]] != door.parent]  # inside a station, its pathways decide
            np.minimum.at(best, walks["stop"], walks["seconds"])
    return np.where(best <= min(within, INFINITY - 1), best, -1).astype(np.int32)


def reach_area(question: Question, within: int, progress: Progress) -> ReachedArea:
    """The same for a map: by every last walk, and not only those that end at a stop."""
    network, ridden = question.day.timetable.network, _by_vehicle(question, within, progress)
    region, place = network.region, question.origin.place
    stops = np.flatnonzero((ridden <= min(within, INFINITY - 1)) & np.isfinite(region.lat))
    outdoors = question.footpaths.outdoors
    exits = [
        (way.lat, way.lon, time + way.seconds)
        for stop, time in zip(stops.tolist(), ridden[stops].tolist(), strict=True)
        for way in outdoors.gateways(region.stops[stop], outward=True)
        if time + way.seconds <= within
    ]
    lat, lon, times = np.array([(place.lat, place.lon, 0), *exits]).T
    seconds = times.astype(np.int64)
    metres = np.full(
        len(lat), (network.longest_change_walk or 0) if question.end_walk is None else question.end_walk, float
    )
    metres[0] *= 0 if question.request.needs_via else 1 if question.end_walk is None else 2
    spread = outdoors.walker.spread(lat, lon, seconds, metres, network.rules.walk_speed, within)
    return ReachedArea(lat, lon, seconds, metres, spread)


def out_of_reach(question: Question) -> list[NearestStop]:
    """For each end that has no stop with service within its walk, the nearest one, if any walk reaches it."""
    network = question.day.timetable.network
    served = np.bincount(network.region.calls.stop, minlength=len(network.region.stops)) > 0

    def nearest(end: End) -> list[NearestStop]:
        walks = question.footpaths.outdoors.near(end.stop, LONGEST_WALK)
        walks = walks[served[walks["stop"]]]
        if not len(walks) or network.longest_change_walk is None:
            return []
        walk = read(walks, int(walks["metres"].argmin()))
        return [NearestStop(end.place, network.region.stops[walk.stop], min(walk.metres + 1, LONGEST_WALK))]

    stranded = (end for end in (question.origin, question.destination) if not served[end.walks["stop"]].any())
    stranded = (end for end in stranded if open_doors(question.footpaths, end))
    return [found for end in stranded if np.isfinite(end.stop.lat) for found in nearest(end)]


def beyond_any_walk(places: Places, place: Place) -> tuple[Place, float] | None:
    """The nearest place with service and the metres to it, if that is further than any setting lets a rider walk."""
    if (nearest := places.nearest(place.lat, place.lon)) is None:
        return None
    metres = haversine(place.lat, place.lon, nearest.lat, nearest.lon).item()
    return (nearest, metres) if metres > LONGEST_WALK else None


def _by_vehicle(question: Question, within: int, progress: Progress) -> Longs:
    """The seconds until a vehicle sets the rider down at each stop, or INFINITY."""
    network, request = question.day.timetable.network, question.request
    end = min(request.start + within, INFINITY - 1)
    arrivals = question.day.solver.arrivals(request._replace(destination=request.origin[:0], end=end), progress)
    arrivals, ridden = arrivals[: len(network.alights.stop)], np.full(len(network.region.stops), INFINITY, np.int64)
    np.minimum.at(ridden, network.alights.stop, np.where(arrivals < INFINITY, arrivals - request.start, INFINITY))
    return np.where(question.footpaths.cut_off, INFINITY, ridden[network.port_stop])
