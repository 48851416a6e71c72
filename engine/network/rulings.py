"""What transfers.txt says about changes, stop by stop, less the rules that change nothing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import dropwhile, product
from typing import NamedTuple

import numpy as np

from ..arrays import Ints, Longs, ranges
from ..gtfs.model import MINIMUM_TIME, NOT_POSSIBLE, STAY_ON_BOARD, TIMED, Region, Transfer
from .stations import Stations

#: In place of a change's seconds: the usual time however long the walk is; no change; and no rule at all.
USUAL, FORBIDDEN, UNRULED = -1, -2, -3


class Party(NamedTuple):
    """One side of a rule at one stop: a trip, or else a route, or else every vehicle."""

    stop: int
    route: int = -1
    trip: int = -1


class Ruling(NamedTuple):
    """A rule that names routes or trips, between two stops."""

    leaving: Party
    entering: Party
    seconds: int
    precedence: tuple[int, ...]  # of two that fit a change, the higher holds


class Rulings:
    """The rules in three layers: `between_trips` goes before `general`, and that before the rules for all vehicles."""

    def __init__(self, region: Region, stations: Stations, min_change: int) -> None:
        self._region, self._stations, self._min_change = region, stations, min_change
        self._stops_of = cache(self._find_stops)
        rows = [row for row in region.transfers if row.type != STAY_ON_BOARD and min(row.from_stop, row.to_stop) >= 0]
        rows.sort(key=self._precedence)
        #: The rules for all vehicles: `origin * len(stops) + destination` in rising order, and the seconds of each.
        self.stop_pairs, self.stop_seconds = self._for_stops([row for row in rows if not _names_vehicles(row)])
        #: In the same form, the pairs of stops where some rule recommends a change or has it timed.
        self.recommended = self._for_stops([row for row in rows if row.type <= TIMED and row.names_stops])[0]
        named = {(each.leaving, each.entering): each for row in rows if _names_vehicles(row) for each in self._at(row)}
        ranked = sorted(named.values(), key=lambda ruling: ruling.precedence)
        #: Those that name routes, or one trip, from the lowest precedence to the highest.
        self.general = self._with_effect([each for each in ranked if min(each.leaving.trip, each.entering.trip) < 0])
        self._by_parties = {(each.leaving, each.entering): each for each in self.general}
        #: Those that name both trips.
        self.between_trips = [
            each
            for each in ranked
            if min(each.leaving.trip, each.entering.trip) >= 0 and not self._repeats(each, self.overruled(each))
        ]

    def overruled(self, ruling: Ruling) -> int:
        """The seconds that would hold between a ruling's two trips without it."""
        if self._by_parties:
            pairs = product(self._widened(ruling.leaving), self._widened(ruling.entering))
            if fitting := [self._by_parties[pair] for pair in pairs if pair in self._by_parties]:
                return max(fitting, key=lambda each: each.precedence).seconds
        return self._for_all_vehicles(ruling)

    def _precedence(self, row: Transfer) -> tuple[int, ...]:
        stops = self._region.stops
        trips = (row.from_trip >= 0) + (row.to_trip >= 0)
        routes = (row.from_route >= 0 > row.from_trip) + (row.to_route >= 0 > row.to_trip)
        platforms = 2 - stops[row.from_stop].is_station - stops[row.to_stop].is_station if row.names_stops else -1
        stated = -1 if row.type == TIMED and row.seconds <= 0 else _seconds(row)
        strictness = row.type == NOT_POSSIBLE, stated, row.type == MINIMUM_TIME, row.type == TIMED
        return trips, routes, platforms, *strictness

    def _for_stops(self, rows: Sequence[Transfer]) -> tuple[Longs, Ints]:
        strongest = {(row.from_stop, row.to_stop): row for row in rows}
        rows = sorted(strongest.values(), key=self._precedence, reverse=True)
        table = np.array([(row.from_stop, row.to_stop, _seconds(row)) for row in rows], np.int32)
        origins, destinations, seconds = table.reshape(-1, 3).T
        row, origins, destinations = self._stations.named.cross(origins, self._stations.named, destinations)
        pairs, first = np.unique(origins.astype(np.int64) * len(self._region.stops) + destinations, return_index=True)
        return pairs, seconds[row[first]]

    def _at(self, row: Transfer) -> Iterator[Ruling]:
        """A row's rulings. A station stands for those of its platforms where the vehicles call."""
        leaving = self._parties(row.from_stop, row.from_route, row.from_trip)
        entering = self._parties(row.to_stop, row.to_route, row.to_trip)
        seconds, precedence = _seconds(row), self._precedence(row)
        return (Ruling(*parties, seconds, precedence) for parties in product(leaving, entering))

    def _parties(self, named: int, route: int, trip: int) -> list[Party]:
        route = -1 if trip >= 0 else route
        served = self._stops_of(route, trip)
        return [Party(stop, route, trip) for stop in self._stations.named.members_of(named) if stop in served]

    def _find_stops(self, route: int, trip: int) -> set[int]:
        trips, stops = self._region.trips, self._region.calls.stop
        if trip >= 0:
            return set(stops[trips.first_call[trip] : trips.first_call[trip + 1]].tolist())
        if route >= 0:
            own = np.flatnonzero(trips.route == route)
            stops = stops[ranges(trips.first_call[own], trips.first_call[own + 1] - trips.first_call[own])]
        return set(np.unique(stops).tolist())

    def _widened(self, party: Party) -> tuple[Party, ...]:
        return party, Party(party.stop, self._region.trips.route.item(party.trip)), Party(party.stop)

    def _with_effect(self, ranked: Sequence[Ruling]) -> list[Ruling]:
        """Less those that repeat the rule of their stops, and go before no ruling that says otherwise."""
        by_stops = defaultdict(list)
        for ruling in ranked:
            by_stops[ruling.leaving.stop, ruling.entering.stop].append(ruling)

        def is_idle(ruling: Ruling) -> bool:
            return self._repeats(ruling, self._for_all_vehicles(ruling))

        return [ruling for rulings in by_stops.values() for ruling in dropwhile(is_idle, rulings)]

    def _for_all_vehicles(self, ruling: Ruling) -> int:
        pair = ruling.leaving.stop * len(self._region.stops) + ruling.entering.stop
        row = self.stop_pairs.searchsorted(pair).item()
        return self.stop_seconds.item(row) if row < len(self.stop_pairs) and self.stop_pairs[row] == pair else UNRULED

    def _repeats(self, ruling: Ruling, seconds: int) -> bool:
        """Whether a ruling comes to the same as these seconds, whatever the walks turn out to be."""
        origin, destination, station = ruling.leaving.stop, ruling.entering.stop, self._stations.of_stop
        alike: tuple[int, ...] = ()
        if origin == destination:
            alike = USUAL, UNRULED, self._min_change
        elif self._region.stops[origin].parent == station[destination] != destination and not self._region.concourses:
            alike = USUAL, UNRULED
        return ruling.seconds == seconds or (ruling.seconds in alike and seconds in alike)


def _names_vehicles(row: Transfer) -> bool:
    return max(row.from_route, row.to_route, row.from_trip, row.to_trip) >= 0


def _seconds(row: Transfer) -> int:
    """A min_transfer_time holds whatever the type. Where none is called for, feeds write 0 to mean a blank."""
    if row.type == NOT_POSSIBLE:
        return FORBIDDEN
    if row.seconds > 0 or (row.seconds == 0 and row.type == MINIMUM_TIME):
        return row.seconds
    return 0 if row.type == TIMED else USUAL
