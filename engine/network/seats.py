"""Staying on board from one trip to the next (transfer type 4), expressed with ordinary ports and changes.

The first trip gets one more hop, of no length, to a *seat port* of its own, and the second one a hop from a seat port.
A change of no time joins the two. Each has a port for every service day, so nobody sits in a vehicle overnight.
"""

from typing import NamedTuple

import numpy as np

from ..fares import Tariff
from ..gtfs.model import Region
from ..kernel import Records, fields
from .changes import CHANGE

_IN_SEAT = 4


class Seat(NamedTuple):
    """The extra hop at one end of a trip."""

    trip: int
    at_end: bool
    same_fare: bool  # the ride goes on under the same ticket, as if the trips were one


def seat_ports(region: Region, tariff: Tariff, first_port: int, days: int) -> tuple[dict[Seat, int], Records]:
    """The first of the `days` ports of each seat, and the changes between them."""
    trips, calls = region.trips, region.calls
    ports: dict[Seat, int] = {}
    changes = []
    for row in region.transfers:
        if row.type != _IN_SEAT or row.from_trip < 0 or row.to_trip < 0:
            continue
        from_route, to_route = int(trips.route[row.from_trip]), int(trips.route[row.to_trip])
        last, first = trips.first_call[row.from_trip + 1] - 1, trips.first_call[row.to_trip]
        same = bool(tariff.route_class[from_route] == tariff.route_class[to_route])
        joined = not same and tariff.joins(from_route, int(calls.stop[last]), to_route, int(calls.stop[first]))
        alight = ports.setdefault(Seat(row.from_trip, True, same), first_port + days * len(ports))
        board = ports.setdefault(Seat(row.to_trip, False, same), first_port + days * len(ports))
        later = int(calls.departure[first] < calls.arrival[last])  # the second trip belongs to the next service day
        changes += [
            fields(CHANGE)(alight=alight + day, board=board + day + later, joined=joined) for day in range(days - later)
        ]
    return ports, np.array(changes, CHANGE)
