"""How riders may change from an alighting port to a boarding port, and how long it takes."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Ints, Longs, offsets
from ..errors import LimitError
from ..fares import Tariff
from ..gtfs.model import Region
from ..kernel import Records, record, records
from ..text import quoted
from .ports import Ports, PortSide, number_terms
from .rules import Rules
from .rulings import FORBIDDEN, UNRULED, USUAL, Party, Ruling, Rulings
from .stations import Stations
from .turns import take_turns
from .walks import WALK, Footpaths

__all__ = ["CHANGE", "ChangeRules", "Changes", "Ports", "index_changes"]

#: From an alighting port to a boarding port. `joined` is 1 if the change makes its two rides one fare leg.
CHANGE = record("alight board seconds metres joined is_recommended")

#: The changes that the ports of one station may add to those that its stops would have anyway.
MOST_RULED_CHANGES = 4_000_000


class Changes(NamedTuple):
    """Every change, twice: by the port where it starts and by the port where it ends."""

    first_from: Ints
    leaving: Records
    first_to: Ints
    arriving: Records


def index_changes(changes: Records, ports: int) -> Changes:
    """Sort changes for look-up from either end."""
    halves = [
        (offsets(np.bincount(changes[end], minlength=ports)), changes.take(np.argsort(changes[end], kind="stable")))
        for end in ("alight", "board")
    ]
    return Changes(*halves[0], *halves[1])


class ChangeRules:
    """The ports that transfers.txt and the fares call for, and the changes between them."""

    def __init__(self, region: Region, tariff: Tariff, rules: Rules) -> None:
        self._region, self._tariff, self._rules, self._stations = region, tariff, rules, Stations(region)
        self._rulings = rulings = Rulings(region, self._stations, rules.min_change)
        leaving: list[tuple[Party, Hashable]] = [(r.leaving, (r.entering, r.precedence)) for r in rulings.general]
        entering: list[tuple[Party, Hashable]] = [(r.entering, (r.leaving, r.precedence)) for r in rulings.general]
        numbers = number_terms(leaving)

        def kind_of(arrival: Party) -> Hashable:
            route = region.trips.route.item(arrival.trip)
            return arrival.stop, numbers.get(arrival), numbers.get(Party(arrival.stop, route)), tariff.join_class[route]

        turn_of, between_trips = take_turns(region, self._stations, rulings.between_trips, kind_of, self._needs)
        leaving += [(r.leaving, turn_of.get(r.leaving, (r.entering, r.seconds))) for r in between_trips]
        self._leaving = PortSide(region, tariff.join_class, leaving)
        # Trips are boarded alike if their rules name the same ports, which is more often than the same trips.
        entering += [(r.entering, (*self._leaving.of_party(r.leaving), r.seconds)) for r in between_trips]
        self._entering = PortSide(region, tariff.join_class, entering)
        self.boards, self.alights = self._entering.ports, self._leaving.ports
        self._ruled = self._between_ports([*rulings.general, *between_trips])

    def changes(self, footpaths: Footpaths) -> Records:
        """Every CHANGE, for a rider who has these walks."""
        count = len(self._region.stops)
        pairs, walks, ruled, is_open = self._stop_pairs(footpaths)
        opened = np.flatnonzero(is_open)
        origins, destinations = np.divmod(pairs[opened], count)
        leaving, entering = self._leaving.used, self._entering.used
        self._check_size(origins, (leaving.sizes(origins).astype(np.int64) * entering.sizes(destinations) - 1).clip(0))
        which, alight, board = leaving.cross(origins, entering, destinations)
        row = opened[which]
        seconds = ruled[row]
        if len(named := self._ruled):
            kept = ~np.isin(_keys(alight, board), _keys(named["alight"], named["board"]))
            named = named[named["seconds"] != FORBIDDEN]
            named = named[np.isin(self._stops_of(named), pairs)]
            row = np.append(row[kept], pairs.searchsorted(self._stops_of(named)))
            alight, board = np.append(alight[kept], named["alight"]), np.append(board[kept], named["board"])
            seconds = np.append(seconds[kept], named["seconds"])
        on_foot = walks["seconds"][row]
        seconds = np.where(seconds < 0, np.maximum(self._rules.min_change, on_foot), seconds)
        if footpaths.step_free:  # a rule's time is for those who can take the stairs
            seconds = np.maximum(seconds, on_foot * footpaths.follows_pathways(pairs)[row])
        changes = records(CHANGE, alight=alight, board=board, seconds=seconds, metres=walks["metres"][row])
        changes["joined"] = self._joined(alight, board)
        changes["is_recommended"] = np.isin(pairs, self._rulings.recommended)[row]
        return changes

    def _stop_pairs(self, footpaths: Footpaths) -> tuple[Longs, Records, Ints, Flags]:
        """The pairs of stops that a walk or a rule may join, each as one number and in rising order. For each, the
        WALK, the seconds of its rule for all vehicles, and whether a vehicle that no rule names may use it."""
        count, table, rulings = len(self._region.stops), footpaths.within(self._rules.max_walk), self._rulings
        pairs, walks = table.origins.astype(np.int64) * count + table.walks["stop"], table.walks
        of_ports = self._stops_of(self._ruled[self._ruled["seconds"] != FORBIDDEN])
        far = np.union1d(rulings.stop_pairs[rulings.stop_seconds != FORBIDDEN], of_ports)
        far = far[pairs[pairs.searchsorted(far).clip(max=len(pairs) - 1)] != far]
        origins, destinations = np.divmod(far, count)
        is_served = (self._leaving.used.sizes(origins) > 0) & (self._entering.used.sizes(destinations) > 0)
        far = far[is_served & ~footpaths.has_steps(far)]
        at = pairs.searchsorted(far)
        measured = np.array([footpaths.between(*divmod(pair, count)) for pair in far.tolist()], WALK)
        is_near = np.insert(np.ones(len(pairs), bool), at, False)
        pairs, walks = np.insert(pairs, at, far), np.insert(walks, at, measured)
        ruled = np.full(len(pairs), UNRULED, np.int32)
        rows = pairs.searchsorted(rulings.stop_pairs).clip(max=len(pairs) - 1)
        is_there = pairs[rows] == rulings.stop_pairs
        ruled[rows[is_there]] = rulings.stop_seconds[is_there]
        return pairs, walks, ruled, np.where(ruled == UNRULED, is_near, ruled != FORBIDDEN)

    def _stops_of(self, changes: Records) -> Longs:
        origins, destinations = self.alights.stop[changes["alight"]], self.boards.stop[changes["board"]]
        pairs: Longs = origins.astype(np.int64) * len(self._region.stops) + destinations
        return pairs

    def _between_ports(self, ranked: Sequence[Ruling]) -> Records:
        """A CHANGE for each two ports that a ruling names, with the seconds of the last that does."""
        sides: dict[tuple[tuple[int, ...], tuple[int, ...]], int] = {}
        for ruling in ranked:
            ports = tuple(self._leaving.of_party(ruling.leaving)), tuple(self._entering.of_party(ruling.entering))
            sides.pop(ports, None)  # so that the order stays that of precedence
            sides[ports] = ruling.seconds
        origins = self.alights.stop[[alights[0] for alights, _ in sides]]
        self._check_size(origins, np.array([len(alights) * len(boards) for alights, boards in sides], np.int64))
        cells = {pair: seconds for ports, seconds in sides.items() for pair in product(*ports)}
        alight, board = np.array(list(cells), np.int32).reshape(-1, 2).T
        return records(CHANGE, alight=alight, board=board, seconds=list(cells.values()))

    def _check_size(self, origins: Ints | Longs, changes: Longs) -> None:
        by_station = np.bincount(self._stations.of_stop[origins], changes)
        if by_station.max(initial=0) > MOST_RULED_CHANGES:
            raise LimitError(
                f"The rules of transfers.txt tell apart {by_station.max():,.0f} kinds of change at "
                f"{quoted(self._region.stops[by_station.argmax()].key)}, more than the limit of {MOST_RULED_CHANGES:,}."
            )

    def _joined(self, alight: Ints, board: Ints) -> Flags:
        joined = np.zeros(len(alight), bool)
        if self._tariff.join_class.any():
            may_join = np.append(self._tariff.join_class > 0, False)  # the last is for ordinary ports
            ends = (
                self.alights.route[alight],
                self.alights.stop[alight],
                self.boards.route[board],
                self.boards.stop[board],
            )
            rows = np.flatnonzero(may_join[ends[0]] & may_join[ends[2]])
            joined[rows] = [self._tariff.joins(*each) for each in np.column_stack(ends)[rows].tolist()]
        return joined

    def _needs(self, ruling: Ruling) -> tuple[int | None, int | None]:
        """About the seconds of a change between a ruling's trips, with it and without it. None if there is none."""
        stops, walks = (ruling.leaving.stop, ruling.entering.stop), self._straight_walks
        usual = max(self._rules.min_change, walks.between(*stops).seconds)
        meanings = {
            USUAL: usual,
            FORBIDDEN: None,
            UNRULED: usual if walks.joins(*stops, self._rules.max_walk) else None,
        }
        without = self._rulings.overruled(ruling)
        return meanings.get(ruling.seconds, ruling.seconds), meanings.get(without, without)

    @cached_property
    def _straight_walks(self) -> Footpaths:
        """Ports serve every rider, so they cannot depend on the streets or on steps."""
        return Footpaths(self._region, self._rules, None, step_free=False)


def _keys(alight: Ints, board: Ints) -> Longs:
    return alight.astype(np.int64) << 32 | board
