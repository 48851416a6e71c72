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
from .outdoors import WALK
from .port_reuse import reuse_ports
from .ports import PortAssignment, Ports, group_by_treatment
from .rules import Rules
from .stations import Stations
from .transfer_rules import FORBIDDEN, NO_RULE, USUAL, RuleSide, TransferRules, VehicleRule
from .walks import Footpaths

__all__ = ["CHANGE", "ChangeRules", "Changes", "Ports", "index_changes"]

#: From an alighting port to a boarding port. `joined` is 1 if the change makes its two rides one fare leg.
CHANGE = record("alight board seconds metres joined is_recommended")

#: The most changes that splitting one station's stops into ports may add.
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
        self._transfers = transfers = TransferRules(region, self._stations, rules.min_change)
        alighting: list[tuple[RuleSide, Hashable]] = [
            (r.from_side, (r.to_side, r.precedence)) for r in transfers.general
        ]
        boarding: list[tuple[RuleSide, Hashable]] = [
            (r.to_side, (r.from_side, r.precedence)) for r in transfers.general
        ]
        numbers = group_by_treatment(alighting)

        def kind_of(arrival: RuleSide) -> Hashable:
            route = region.trips.route.item(arrival.trip)
            return (
                arrival.stop,
                numbers.get(arrival),
                numbers.get(RuleSide(arrival.stop, route)),
                tariff.join_class[route],
            )

        reused_port, between_trips = reuse_ports(
            region, self._stations, transfers.between_trips, kind_of, self._change_times
        )
        alighting += [(r.from_side, reused_port.get(r.from_side, (r.to_side, r.seconds))) for r in between_trips]
        self._alighting = PortAssignment(region, tariff.join_class, alighting)
        # Departures are compared by the ports that their rules come from, not the trips, so that more share a port.
        boarding += [(r.to_side, (*self._alighting.of_side(r.from_side), r.seconds)) for r in between_trips]
        self._boarding = PortAssignment(region, tariff.join_class, boarding)
        self.boards, self.alights = self._boarding.ports, self._alighting.ports
        self._named_changes = self._between_ports([*transfers.general, *between_trips])

    def changes(self, footpaths: Footpaths) -> Records:
        """Every CHANGE, for a rider who has these walks."""
        count = len(self._region.stops)
        pairs, walks, rule_seconds, is_open = self._stop_pairs(footpaths)
        opened = np.flatnonzero(is_open)
        origins, destinations = np.divmod(pairs[opened], count)
        alighting, boarding = self._alighting.used, self._boarding.used
        self._check_size(
            origins, (alighting.sizes(origins).astype(np.int64) * boarding.sizes(destinations) - 1).clip(0)
        )
        which, alight, board = alighting.cross(origins, boarding, destinations)
        row = opened[which]
        seconds = rule_seconds[row]
        if len(named := self._named_changes):
            kept = ~np.isin(_keys(alight, board), _keys(named["alight"], named["board"]))
            named = named[named["seconds"] != FORBIDDEN]
            named = named[np.isin(self._stops_of(named), pairs)]
            row = np.append(row[kept], pairs.searchsorted(self._stops_of(named)))
            alight, board = np.append(alight[kept], named["alight"]), np.append(board[kept], named["board"])
            seconds = np.append(seconds[kept], named["seconds"])
        on_foot = walks["seconds"][row]
        seconds = np.where(seconds < 0, np.maximum(self._rules.min_change, on_foot), seconds)
        if footpaths.step_free:  # a rule's time assumes the stairs, and the step-free way may take longer
            seconds = np.maximum(seconds, on_foot * footpaths.follows_pathways(pairs)[row])
        changes = records(CHANGE, alight=alight, board=board, seconds=seconds, metres=walks["metres"][row])
        changes["joined"] = self._joined(alight, board)
        changes["is_recommended"] = np.isin(pairs, self._transfers.recommended)[row]
        return changes

    def _stop_pairs(self, footpaths: Footpaths) -> tuple[Longs, Records, Ints, Flags]:
        """The pairs of stops that a walk or a rule may join, each as `origin * len(stops) + destination`, ascending.

        With each come its WALK, the time of its rule for all vehicles, and whether vehicles with no rule of their own
        may use it.
        """
        count, table, transfers = len(self._region.stops), footpaths.within(self._rules.max_walk), self._transfers
        pairs, walks = table.origins.astype(np.int64) * count + table.walks["stop"], table.walks
        of_ports = self._stops_of(self._named_changes[self._named_changes["seconds"] != FORBIDDEN])
        far = np.union1d(transfers.stop_pairs[transfers.stop_seconds != FORBIDDEN], of_ports)
        far = far[pairs[pairs.searchsorted(far).clip(max=len(pairs) - 1)] != far]
        origins, destinations = np.divmod(far, count)
        is_served = (self._alighting.used.sizes(origins) > 0) & (self._boarding.used.sizes(destinations) > 0)
        far = far[is_served & ~footpaths.has_steps(far)]
        at = pairs.searchsorted(far)
        measured = np.array([footpaths.between(*divmod(pair, count)) for pair in far.tolist()], WALK)
        is_near = np.insert(np.ones(len(pairs), bool), at, False)
        pairs, walks = np.insert(pairs, at, far), np.insert(walks, at, measured)
        rule_seconds = np.full(len(pairs), NO_RULE, np.int32)
        rows = pairs.searchsorted(transfers.stop_pairs).clip(max=len(pairs) - 1)
        is_there = pairs[rows] == transfers.stop_pairs
        rule_seconds[rows[is_there]] = transfers.stop_seconds[is_there]
        return pairs, walks, rule_seconds, np.where(rule_seconds == NO_RULE, is_near, rule_seconds != FORBIDDEN)

    def _stops_of(self, changes: Records) -> Longs:
        origins, destinations = self.alights.stop[changes["alight"]], self.boards.stop[changes["board"]]
        pairs: Longs = origins.astype(np.int64) * len(self._region.stops) + destinations
        return pairs

    def _between_ports(self, ranked: Sequence[VehicleRule]) -> Records:
        """A CHANGE for each pair of ports that these rules name. The last rule to name a pair sets its time."""
        by_ports: dict[tuple[tuple[int, ...], tuple[int, ...]], int] = {}
        for rule in ranked:
            ports = tuple(self._alighting.of_side(rule.from_side)), tuple(self._boarding.of_side(rule.to_side))
            by_ports.pop(ports, None)  # so that the order stays that of precedence
            by_ports[ports] = rule.seconds
        origins = self.alights.stop[[alights[0] for alights, _ in by_ports]]
        self._check_size(origins, np.array([len(alights) * len(boards) for alights, boards in by_ports], np.int64))
        cells = {pair: seconds for ports, seconds in by_ports.items() for pair in product(*ports)}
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

    def _change_times(self, rule: VehicleRule) -> tuple[int | None, int | None]:
        """Roughly how long the change between a rule's trips takes, with the rule and without. None if impossible."""
        stops, walks = (rule.from_side.stop, rule.to_side.stop), self._straight_walks
        usual = max(self._rules.min_change, walks.between(*stops).seconds)
        meanings = {
            USUAL: usual,
            FORBIDDEN: None,
            NO_RULE: usual if walks.joins(*stops, self._rules.max_walk) else None,
        }
        without = self._transfers.seconds_without(rule)
        return meanings.get(rule.seconds, rule.seconds), meanings.get(without, without)

    @cached_property
    def _straight_walks(self) -> Footpaths:
        """Straight-line walks. Ports are the same for every rider, so they must not depend on streets or steps."""
        return Footpaths(self._region, self._rules, None, step_free=False)


def _keys(alight: Ints, board: Ints) -> Longs:
    return alight.astype(np.int64) << 32 | board
