"""The part of a fare that goes by distance. It adds up hop by hop, so it stays outside the automaton."""

from collections.abc import Collection
from decimal import Decimal

import numpy as np

from ..arrays import Floats, Integers, Ints
from ..geo import haversine
from ..gtfs.model import Feed, Region
from .exchange import Exchange
from .model import Ride
from .patterns import Patterns


class DistanceRates:
    """`per_metre` is by route, in minor units."""

    def __init__(self, region: Region, exchange: Exchange) -> None:
        self._region, self._exchange = region, exchange
        self.per_metre = np.zeros(len(region.routes))

    def charge(self, feed: Feed, patterns: Patterns, per_km: Decimal, routes: Collection[int]) -> None:
        """Set the rate of some of a feed's routes."""
        stop_lists = [np.array(pattern.stops) for pattern in patterns.all]
        longest = max([1.0, *(float(self._metres(stops[:-1], stops[1:]).sum()) for stops in stop_lists)])
        self._exchange.checked(per_km / 1000 * Decimal(longest), f"The fare for the longest ride of {feed.name}")
        self.per_metre[list(routes)] = (per_km / 1000).scaleb(self._exchange.currency.digits)

    def hop_costs(self, routes: Integers, from_stops: Integers, to_stops: Integers) -> Ints:
        """Each is rounded on its own."""
        return np.floor(self.per_metre[routes] * self._metres(from_stops, to_stops) + 0.5).astype(np.int32)

    def ride_cost(self, ride: Ride) -> int:
        """The sum over its hops."""
        stops = np.asarray(ride.stops)
        return int(self.hop_costs(np.full(len(stops) - 1, ride.route), stops[:-1], stops[1:]).sum())

    def _metres(self, from_stops: Integers, to_stops: Integers) -> Floats:
        lat, lon = self._region.lat, self._region.lon
        return np.nan_to_num(haversine(lat[from_stops], lon[from_stops], lat[to_stops], lon[to_stops]))
