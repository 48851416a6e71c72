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
from ..kernel import Record, Records, fields, record, records
from .rules import Rules
from .walks import Walks, metres_between, platforms_by_station, walking_seconds

#: From an alighting port to a boarding port. `joined` is 1 if the change makes its two rides one fare leg.
CHANGE = record("alight board seconds metres joined")

_TIMED, _MINIMUM_TIME, _FORBIDDEN = 1, 2, 3


class Ports(NamedTuple):
    """The ports for boarding, or those for alighting."""

    of_call: Ints  # for each row of `Region.calls`
    stop: Ints  # for each port
    route: Ints  # a route that uses it, if it is not the stop's ordinary port; else -1
    trip: Ints  # the one trip that uses it, or -1
    extra: dict[int, list[int]]  # by stop: its ports besides the ordinary one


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


def real_ports(region: Region, tariff: Tariff, rules: Rules, walks: Walks) -> tuple[Ports, Ports, Records]:
    """The ports for boarding and alighting, and the changes between them under the rules and transfers.txt."""
    by_pair = _transfers_by_stop_pair(region)
    leaving = [(pair[0], row.from_route, row.from_trip) for pair, found in by_pair.items() for row in found]
    entering = [(pair[1], row.to_route, row.to_trip) for pair, found in by_pair.items() for row in found]
    boards, alights = _split_stops(region, tariff, entering), _split_stops(region, tariff, leaving)

    count = len(region.stops)
    served = np.bincount(region.calls.stop, minlength=count) > 0
    pairs = walks.origin.astype(np.int64) * count + walks.destination
    special = np.isin(walks.origin, alights.stop[count:]) | np.isin(walks.destination, boards.stop[count:])
    special |= np.isin(pairs, [origin * count + destination for origin, destination in by_pair])
    usable = served[walks.origin] & served[walks.destination]
    ordinary = usable & ~special
    seconds = np.maximum(rules.min_change, walks.seconds[ordinary])
    plain = records(
        CHANGE,
        alight=walks.origin[ordinary],
        board=walks.destination[ordinary],
        seconds=seconds,
        metres=walks.metres[ordinary].round(),
    )
    walkable = {divmod(pair, count) for pair in pairs[usable & special].tolist()}
    ruled = np.array(list(_ruled_changes(region, tariff, rules, boards, alights, by_pair, walkable)), CHANGE)
    return boards, alights, np.concatenate((plain, ruled))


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
        return Ports(region.calls.stop, stops, none, none, {})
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
    extra: dict[int, list[int]] = {}
    for port, own in enumerate(kinds[:, 0].tolist(), count):
        extra.setdefault(own, []).append(port)
    columns = ((stops, kinds[:, 0]), (none, route[calls[sample]]), (none, kinds[:, 1]))
    of_stop, of_route, of_trip = (np.concatenate(pair).astype(np.int32) for pair in columns)
    return Ports(of_call, of_stop, of_route, of_trip, extra)


def _ruled_changes(
    region: Region,
    tariff: Tariff,
    rules: Rules,
    boards: Ports,
    alights: Ports,
    by_pair: dict[tuple[int, int], list[Transfer]],
    walkable: set[tuple[int, int]],
) -> Iterator[Record]:
    """The changes between stops that have a rule or several ports, as rows of CHANGE."""
    pairs, change = sorted(walkable.union(by_pair)), fields(CHANGE)
    ends = np.array(pairs, np.int32).reshape(-1, 2)
    lengths = metres_between(region, ends[:, 0], ends[:, 1])
    defaults = np.maximum(rules.min_change, walking_seconds(lengths, rules))
    leaving, entering = _ports_by_stop(alights), _ports_by_stop(boards)
    for pair, metres, default in zip(pairs, lengths.round().tolist(), defaults.tolist(), strict=True):
        for alight, from_route, from_trip in leaving.get(pair[0], ()):
            fitting = [r for r in by_pair.get(pair, ()) if _fits(r.from_route, r.from_trip, from_route, from_trip)]
            for board, to_route, to_trip in entering.get(pair[1], ()):
                rule = next((r for r in fitting if _fits(r.to_route, r.to_trip, to_route, to_trip)), None)
                if (pair in walkable) if rule is None else (rule.type != _FORBIDDEN):
                    joined = min(from_route, to_route) >= 0 and tariff.joins(from_route, pair[0], to_route, pair[1])
                    seconds = _seconds(rule, default)
                    yield change(alight=alight, board=board, seconds=seconds, metres=int(metres), joined=joined)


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
