"""From an itinerary's connections to a priced journey that a traveller can read."""

import functools
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

from ..fares import Ride
from ..gtfs.model import Stop
from ..kernel import read
from ..network.ends import End, Walk
from ..network.network import Network
from ..network.timetable import Timetable
from ..network.walks import metres_between, walking_seconds
from ..search.request import Itinerary
from .journey import Journey, Leg

_TO_BOARD = {2: "Phone the operator to be picked up", 3: "Signal the driver to be picked up"}
_TO_ALIGHT = {2: "Phone the operator to be set down", 3: "Ask the driver to be set down"}


def moment(epoch: int, seconds: int, stop: Stop) -> datetime:
    """A timetable's time on the clock of a stop."""
    return datetime.fromtimestamp(epoch + seconds, ZoneInfo(stop.timezone))


class Describer:
    """Describes the itineraries of one network. Any number of threads may use it at once."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._between = functools.lru_cache(4096)(self._measure)

    def walk_alone(self, timetable: Timetable, itinerary: Itinerary, walk: Walk, end: Stop) -> Journey:
        """The journey with no ride."""
        leg = _walk(timetable.epoch, walk.stop, end, itinerary.departure, walk.seconds, walk.metres)
        return Journey(leg.departure, leg.arrival, 0, () if walk.stop == end else (leg,), ())

    def journey(self, timetable: Timetable, itinerary: Itinerary, origin: End, destination: End) -> Journey:
        """The legs of an itinerary, at its real fare."""
        network, epoch = self._network, timetable.epoch
        stops = network.region.stops
        spans = [self._span(timetable, board, alight) for board, alight in itinerary.rides]
        rides = [ride for ride, _, _ in spans]
        price = network.price(rides, itinerary.cost)
        legs = []
        walk = self._end_walk(origin, rides[0].stops[0])
        if walk is not None:
            legs.append(
                _walk(epoch, walk.stop, stops[rides[0].stops[0]], itinerary.departure, walk.seconds, walk.metres)
            )
        for position, (ride, trip, calls) in enumerate(spans):
            before = rides[position - 1]
            if position and not ride.seated and network.are_apart(stops[before.stops[-1]], stops[ride.stops[0]]):
                seconds, metres = self._between(before.stops[-1], ride.stops[0])
                seconds = min(seconds, ride.departure - before.arrival)  # transfers.txt may allow less than the walk
                legs.append(_walk(0, stops[before.stops[-1]], stops[ride.stops[0]], before.arrival, seconds, metres))
            stays_after = position + 1 < len(rides) and rides[position + 1].seated
            legs.append(self._ride(ride, trip, calls, price.estimated[position], stays_after))
        walk = self._end_walk(destination, rides[-1].stops[-1])
        if walk is not None:
            legs.append(_walk(0, stops[rides[-1].stops[-1]], walk.stop, rides[-1].arrival, walk.seconds, walk.metres))
        return Journey(
            legs[0].departure,
            legs[-1].arrival,
            price.total,
            tuple(legs),
            price.tickets,
            estimated=any(price.estimated),
            split_saving=price.split_saving,
        )

    def _span(self, timetable: Timetable, board: int, alight: int) -> tuple[Ride, int, range]:
        """A ride as the tariff wants it, its trip and its calls."""
        network, region = self._network, self._network.region
        first, last = read(timetable.connections, board), read(timetable.connections, alight)
        calls = range(network.hops["call"].item(first.hop), network.hops["next_call"].item(last.hop) + 1)
        trip = timetable.runs["trip"].item(first.run)
        stops = region.calls.stop[calls.start : calls.stop].tolist()
        times = timetable.epoch + first.departure, timetable.epoch + last.arrival
        return Ride(region.trips.route.item(trip), stops, *times, first.board >= network.first_seat), trip, calls

    def _ride(self, ride: Ride, trip: int, calls: range, estimated: bool, stays_after: bool) -> Leg:
        region = self._network.region
        stops = tuple([region.stops[stop] for stop in ride.stops])
        leaves = region.calls.departure.item(calls.start)
        offsets = (0, *(region.calls.arrival[calls.start + 1 : calls.stop] - leaves).tolist())
        boarding = None if ride.seated else _TO_BOARD.get(region.calls.pickup.item(calls.start))
        alighting = None if stays_after else _TO_ALIGHT.get(region.calls.drop_off.item(calls[-1]))
        return Leg(
            stops,
            moment(0, ride.departure, stops[0]),
            moment(0, ride.arrival, stops[-1]),
            region.routes[ride.route],
            region.trips.id[trip],
            region.trips.headsign[trip],
            offsets,
            estimated=estimated,
            stays_on_board=ride.seated,
            notes=tuple(filter(None, (boarding, alighting))),
            _calls=calls,
        )

    def _end_walk(self, end: End, position: int) -> Walk | None:
        """The walk between an end and the stop of the first or last ride, unless they are the same."""
        network = self._network
        walk = end.walks[network.port_stop.item(position)]
        return walk if walk.seconds or network.are_apart(walk.stop, network.region.stops[position]) else None

    def _measure(self, origin: int, destination: int) -> tuple[int, int]:
        metres = metres_between(self._network.region, np.array([origin]), np.array([destination]))
        return walking_seconds(metres, self._network.rules).item(), round(metres.item())


def _walk(epoch: int, origin: Stop, destination: Stop, start: int, seconds: int, metres: int) -> Leg:
    times = moment(epoch, start, origin), moment(epoch, start + seconds, destination)
    return Leg((origin, destination), *times, metres=metres)
