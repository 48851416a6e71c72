"""Where riders get on and off, and how they may change between the two.

A *port* is a stop as one kind of vehicle sees it. Most stops are one port, with the stop's own number. A stop gets
more where transfers.txt or a fare join rule treats some routes or trips differently, so that whether a change is
allowed, and how long it takes, depends on its two ports alone.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Ints, offsets
from ..fares import Tariff
from ..gtfs.model import Region, Transfer
from ..kernel import Record, Records, fields, read_all, record, records
from .rules import Rules
from .walks import Footpaths, platforms_by_station

#: From an alighting port to a boarding port. `joined` is 1 if the change makes its two rides one fare leg.
CHANGE = record("alight board seconds metres joined is_recommended")

_TIMED, _MINIMUM_TIME, _FORBIDDEN = 1, 2, 3


class Ports(NamedTuple):
    """The ports for boarding, or those for alighting."""

    of_call: Ints  # for each row of `Region.calls`
    stop: Ints  # for each port
    route: Ints  # a route that uses it, if it is not the stop's ordinary port; else -1
    trip: Ints  # the one trip that uses it, or -1
    first: Ints  # the ports of stop s are `by_stop[first[s]:first[s + 1]]`
    by_stop: Ints

    @classmethod
    def one_a_stop(cls, of_call: Ints, count: int) -> "Ports":
        """Where each of so many stops is one port."""
        first, none = np.arange(count + 1, dtype=np.int32), np.full(count, -1, np.int32)
        return cls(of_call, first[:-1], none, none, first, first[:-1])


class Changes(NamedTuple):
    """Every change, twice: by the port where it starts and by the port where it ends."""

    first_from: Ints
    leaving: Records
    first_to: Ints
    arriving: Records


def index_changes(changes: Records, ports: int) -> Changes:
    """Sort changes for look-up from either end."""
    halves = [
        (offsets(np.bincount(changes[end], minlength=ports)), changes[np.argsort(changes[end], kind="stable")])
        for end in ("alight", "board")
    ]
    return Changes(*halves[0], *halves[1])


class ChangeRules:
    """The ports that transfers.txt and the fares call for, and the changes between them."""

    def __init__(self, region: Region, tariff: Tariff, rules: Rules) -> None:
        self._region, self._tariff, self._rules = region, tariff, rules
        self._by_pair = by_pair = _transfers_by_stop_pair(region)
        leaving = [(pair[0], row.from_route, row.from_trip) for pair, found in by_pair.items() for row in found]
        entering = [(pair[1], row.to_route, row.to_trip) for pair, found in by_pair.items() for row in found]
        self.boards, self.alights = _split_stops(region, tariff, entering), _split_stops(region, tariff, leaving)

    def changes(self, footpaths: Footpaths) -> Records:
        """Every CHANGE, for a rider who has these walks."""
        count, table = len(self._region.stops), footpaths.within(self._rules.max_walk)
        origins, destinations = table.origins, table.walks["stop"]
        served = np.bincount(self._region.calls.stop, minlength=count) > 0
        pairs = origins.astype(np.int64) * count + destinations
        special = np.isin(origins, self.alights.stop[count:]) | np.isin(destinations, self.boards.stop[count:])
        special |= np.isin(pairs, [origin * count + destination for origin, destination in self._by_pair])
        usable = served[origins] & served[destinations]
        ordinary, ruled = table.walks[usable & ~special], usable & special
        seconds = np.maximum(self._rules.min_change, ordinary["seconds"])
        plain = records(
            CHANGE,
            alight=origins[usable & ~special],
            board=ordinary["stop"],
            seconds=seconds,
            metres=ordinary["metres"],
        )
        walks = dict(
            zip((divmod(pair, count) for pair in pairs[ruled].tolist()), read_all(table.walks[ruled]), strict=True)
        )
        return np.concatenate((plain, np.array(list(self._ruled_changes(footpaths, walks)), CHANGE)))

    def _ruled_changes(self, footpaths: Footpaths, walks: dict[tuple[int, int], Record]) -> Iterator[Record]:
        """The changes between stops that have a rule or several ports. `walks` are those within the limit."""
        leaving, entering, change = _ports_by_stop(self.alights), _ports_by_stop(self.boards), fields(CHANGE)
        for pair in sorted({*walks, *self._by_pair}):
            if pair[0] not in leaving or pair[1] not in entering:
                continue
            walk, rules = walks.get(pair) or footpaths.between(*pair), self._by_pair.get(pair, ())
            default = max(self._rules.min_change, walk.seconds)
            for alight, from_route, from_trip in leaving[pair[0]]:
                fitting = [r for r in rules if _fits(r.from_route, r.from_trip, from_route, from_trip)]
                for board, to_route, to_trip in entering[pair[1]]:
                    rule = next((r for r in fitting if _fits(r.to_route, r.to_trip, to_route, to_trip)), None)
                    if (pair in walks) if rule is None else (rule.type != _FORBIDDEN):
                        joined = min(from_route, to_route) >= 0 and self._tariff.joins(
                            from_route, pair[0], to_route, pair[1]
                        )
                        seconds, is_recommended = _seconds(rule, default), rule is not None and rule.type <= _TIMED
                        yield change(
                            alight=alight,
                            board=board,
                            seconds=seconds,
                            metres=walk.metres,
                            joined=joined,
                            is_recommended=is_recommended,
                        )


def _transfers_by_stop_pair(region: Region) -> dict[tuple[int, int], list[Transfer]]:
    """The rules of types 0 to 3 for each pair of stops, the most specific first. A station's apply to its platforms."""
    platforms = platforms_by_station(region)

    def specificity(row: Transfer) -> tuple[int, ...]:
        trips = (row.from_trip >= 0) + (row.to_trip >= 0)
        routes = (row.from_route >= 0 > row.from_trip) + (row.to_route >= 0 > row.to_trip)
        stops = (row.from_stop not in platforms) + (row.to_stop not in platforms)
        return trips, routes, stops, row.type, row.seconds  # between equals, the stricter wins

    by_pair = defaultdict(list)
    for row in sorted(region.transfers, key=specificity, reverse=True):
        if row.type <= _FORBIDDEN and row.from_stop >= 0 and row.to_stop >= 0:
            for origin in (row.from_stop, *platforms.get(row.from_stop, ())):
                for destination in (row.to_stop, *platforms.get(row.to_stop, ())):
                    by_pair[origin, destination].append(row)
    return dict(by_pair)


def _split_stops(region: Region, tariff: Tariff, named: list[tuple[int, int, int]]) -> Ports:
    """One side's ports, given the (stop, route, trip) that transfer rules name on that side."""
    count, trips = len(region.stops), region.trips
    stops, none = np.arange(count, dtype=np.int32), np.full(count, -1, np.int32)
    if not tariff.join_class.any() and all(route < 0 and trip < 0 for _, route, trip in named):
        return Ports.one_a_stop(region.calls.stop, count)
    stop = region.calls.stop.astype(np.int64)
    trip = np.repeat(np.arange(len(trips.id), dtype=np.int64), np.diff(trips.first_call))
    route = trips.route[trip].astype(np.int64)
    by_trip = np.isin(trip * count + stop, [t * count + s for s, _, t in named if t >= 0])
    by_route = by_trip | np.isin(route * count + stop, [r * count + s for s, r, t in named if r >= 0 > t])
    join = tariff.join_class[route]
    calls = np.flatnonzero(by_route | (join > 0))
    keys = np.column_stack((stop, np.where(by_trip, trip, -1), np.where(by_route, route, -1), join))[calls]
    kinds, sample, kind_of_call = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    of_call = region.calls.stop.copy()
    of_call[calls] = count + kind_of_call.ravel()
    columns = ((stops, kinds[:, 0]), (none, route[calls[sample]]), (none, kinds[:, 1]))
    of_stop, of_route, of_trip = (np.concatenate(pair).astype(np.int32) for pair in columns)
    by_stop = np.argsort(of_stop, kind="stable").astype(np.int32)
    return Ports(of_call, of_stop, of_route, of_trip, offsets(np.bincount(of_stop)), by_stop)


def _ports_by_stop(ports: Ports) -> dict[int, list[tuple[int, int, int]]]:
    """(port, route, trip) for the ports that some call uses."""
    by_stop = defaultdict(list)
    for port in np.flatnonzero(np.bincount(ports.of_call)).tolist():
        by_stop[int(ports.stop[port])].append((port, int(ports.route[port]), int(ports.trip[port])))
    return by_stop


def _fits(rule_route: int, rule_trip: int, route: int, trip: int) -> bool:
    return rule_trip == trip if rule_trip >= 0 else rule_route in (-1, route)


def _seconds(rule: Transfer | None, default: int) -> int:
    if rule is not None and rule.type == _TIMED:
        return 0
    if rule is not None and rule.type == _MINIMUM_TIME and rule.seconds >= 0:
        return rule.seconds
    return default
