"""The rides of an index's paths, and what they really cost."""

from ..acctl.index import Querier
from ..acctl.restore import RestoreInput, RestoreScratch
from ..fares import Price
from ..kernel import Records, with_fixed_types
from ..network.timetable import Timetable
from ..search.exact.fares import time_limits
from ..search.request import Itinerary, RideCalls
from .inputs import IndexInputs
from .rides import RideInput, Rides, list_rides, new_rides, restore_rides

_PRICES_KEPT = 10_000


class IndexPaths:
    """For one index. Any number of threads may use it at once."""

    def __init__(
        self, timetable: Timetable, inputs: IndexInputs, querier: Querier, meanings: Records, hops: Records
    ) -> None:
        self._timetable, self._querier, self._restore_rides = timetable, querier, with_fixed_types(restore_rides)
        limits = time_limits(inputs.fares, inputs.scheme_of_state, inputs.scheme_of_stop.max(initial=0) + 1)
        first_call = timetable.network.region.trips.first_call
        self._given = RideInput(meanings, hops, inputs.layout, first_call, inputs.scheme_of_stop, limits)
        # By relaxed cost and fare events. Unless a ticket may expire they decide the price, and they seldom differ.
        self._prices: dict[tuple[int, bytes], Price] = {}

    def rides_of(self, edges: Records) -> tuple[RideCalls, ...]:
        """The rides along a path."""
        list_rides(self._given, edges, found := new_rides(1, len(edges)), 0)
        return _as_calls(found.rides[: found.paths["rides"][1]])

    def solutions(self, pairs: Records, sources: Records) -> list[Itinerary]:
        """The relaxed solution of each PAIR. It has a `price` if the rides of its path really cost that much."""
        found, solutions, ride, event = self._restore(pairs, sources), [], 0, 0
        prices = self._prices = self._prices if len(self._prices) < _PRICES_KEPT else {}
        points, paths = pairs[["departure", "arrival", "cost"]].tolist(), found.paths[1:].tolist()
        for (departure, arrival, cost), (end_ride, end_event, may_expire) in zip(points, paths, strict=True):
            key = cost, found.fare_events[event:end_event].tobytes()
            price = None if may_expire else prices.get(key)
            if price is None and ride < end_ride:
                rides = _as_calls(found.rides[ride:end_ride])
                price = Itinerary(departure, arrival, cost, rides=rides).priced(self._timetable)
                if not may_expire:
                    prices[key] = price
            is_real = price is not None and price.total == cost
            solutions.append(Itinerary(departure, arrival, cost, (), (), price if is_real else None))
            ride, event = end_ride, end_event
        return solutions

    def _restore(self, pairs: Records, sources: Records) -> Rides:
        def attempt(index: RestoreInput, scratch: RestoreScratch) -> Rides | None:
            found = new_rides(len(pairs), len(scratch.edges))
            return found if self._restore_rides(index, scratch, self._given, pairs, sources, found) else None

        return self._querier.restore_with(attempt)


def _as_calls(rides: Records) -> tuple[RideCalls, ...]:
    return tuple([RideCalls(first, last, shift, bool(is_seated)) for first, last, shift, is_seated in rides.tolist()])
