"""What a region's timetable looks like on every date: its ports, changes and costs under one set of rules."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from ..arrays import Flags, Integers, Ints
from ..fares import CompiledFares, Price, Ride, Tariff
from ..gtfs.model import BY_RULE, ENDS_BLOCK, Links, Region, Stop
from ..kernel import Records
from ..streets import Streets
from ..text.times import DAY
from ..text.timescale import Timescale
from .changes import ChangeRules, Changes, Ports, index_changes
from .patterns import hash_lists, scramble
from .rules import Costs, Rules
from .walks import Footpaths

_NOT_AVAILABLE, _NOT_ACCESSIBLE = 1, 2


class Network:
    """Immutable. The network as a rider meets it. `paper.py` has the subclasses for the paper's simpler model."""

    timescale = Timescale()
    #: The platforms of a station use its ports, and have none of their own.
    shares_ports = False

    def __init__(self, region: Region, streets: Streets | None, tariff: Tariff, rules: Rules, costs: Costs) -> None:
        self.region, self.streets, self.tariff, self.rules, self.costs = region, streets, tariff, rules, costs
        self.currency, self.notices = tariff.currency, tariff.notices
        self.days = self._service_days()
        #: For each stop, its station, or else itself.
        self.station_of = np.array([at if s.parent < 0 else s.parent for at, s in enumerate(region.stops)], np.int32)
        #: For each stop, the stop whose ports its vehicles use.
        self.port_stop = self.station_of if self.shares_ports else np.arange(len(region.stops), dtype=np.int32)
        self.has_several_timezones = len({stop.timezone for stop in region.stops}) > 1
        self.boards, self.alights = self._find_ports()
        self.ports = max(len(self.boards.stop), len(self.alights.stop))
        #: Each takes whether the rider must avoid steps.
        self.footpaths, self.changes = cache(partial(Footpaths, region, rules, streets)), cache(self._index_changes)
        self.changes(False)
        #: The rows of `Region.links` that are in force.
        self.links = self._links_in_force()
        trips, calls = region.trips, region.calls
        self.trip_of_call = np.repeat(np.arange(len(trips.id), dtype=np.int32), np.diff(trips.first_call))
        #: By call: its port, or -1 where nobody can board, or alight.
        self.board_port = self._port_of_call(self.boards, calls.pickup)
        self.alight_port = self._port_of_call(self.alights, calls.drop_off)
        self.board_port[trips.first_call[1:] - 1] = self.alight_port[trips.first_call[:-1]] = -1
        self._hop_costs = self._find_hop_costs()
        self._hop_costs[trips.first_call[:-1]] = 0
        course = hash_lists(trips.first_call, calls.stop, self.board_port, self.alight_port, self._hop_costs)
        #: By trip: a hash of all that a rider can tell it by, apart from its times.
        self.trip_kinds = scramble(course, trips.route, trips.wheelchair == _NOT_ACCESSIBLE)
        start = calls.departure[trips.first_call[:-1]][self.trip_of_call]
        times = hash_lists(trips.first_call, calls.arrival - start, calls.departure - start)
        _, sample, kind = np.unique(times, return_index=True, return_inverse=True)
        #: By trip: the first trip that takes just the same times from its start.
        self.same_times = sample[kind]

    @property
    def prices_vary(self) -> bool:
        """Whether two runs of one trip may be priced differently."""
        return self.tariff.has_timeframes

    @property
    def longest_change_walk(self) -> float | None:
        """In metres, or None if nobody walks from stop to stop."""
        return self.rules.max_walk

    def end_walk(self, asked: float | None) -> float | None:
        """The longest first or last walk of a query that asks for this, or None if it is that of a change."""
        return self.rules.end_walk_in_force(self.streets is not None) if asked is None else asked

    def compile_fares(self, epoch: int) -> CompiledFares:
        """The fare automaton for the days around a Unix time."""
        reach = (2 - self.days[0]) * DAY
        links = Links(*(column[self.links] for column in self.region.links))
        stays = links.kind != ENDS_BLOCK
        return self.tariff.compile(epoch - reach, epoch + reach, links.from_call[stays], links.to_call[stays])

    def hop_costs(self, calls: Ints, shifts: Ints) -> Integers:
        """What the hop to each of these calls costs outside the automaton, on a run with this shift."""
        return self._hop_costs[calls]

    def link_fares(self, links: Ints) -> tuple[Flags, Flags]:
        """For rows of `Region.links`: whether the two trips may be paid for apart, and are then one fare leg."""
        region, tariff = self.region, self.tariff
        calls = np.column_stack((region.links.from_call[links], region.links.to_call[links]))
        routes = region.trips.route[self.trip_of_call[calls]]
        kinds, kind = np.unique(np.hstack((routes, region.calls.stop[calls])), axis=0, return_inverse=True)
        found = [(tariff.may_split(a, b), tariff.joins(a, end, b, start)) for a, b, end, start in kinds.tolist()]
        may_split, joined = np.array(found, bool).reshape(-1, 2)[kind.ravel()].T
        return may_split, joined

    def price(self, rides: Sequence[Ride], cost: int) -> Price:
        """The tickets of a journey whose labels said that it has this cost."""
        return self.tariff.price(rides)

    def are_apart(self, one: Stop, other: Stop) -> bool:
        """Whether a journey that leaves off at one stop and goes on from the other has a walk between them."""
        return one is not other

    def _find_ports(self) -> tuple[Ports, Ports]:
        self._change_rules = ChangeRules(self.region, self.tariff, self.rules)
        return self._change_rules.boards, self._change_rules.alights

    def _find_changes(self, step_free: bool) -> Records:
        return self._change_rules.changes(self.footpaths(step_free))

    def _index_changes(self, step_free: bool) -> Changes:
        return index_changes(self._find_changes(step_free), self.ports)

    def _links_in_force(self) -> Ints:
        return np.flatnonzero((self.region.links.kind == BY_RULE) | (not self.rules.ignore_blocks)).astype(np.int32)

    def _port_of_call(self, ports: Ports, door_rule: Ints) -> Ints:
        """By call: its port, or -1 where its pickup or drop-off type keeps the doors shut."""
        return np.where(door_rule == _NOT_AVAILABLE, -1, ports.of_call)

    def _service_days(self) -> range:
        """The service days, counted from a date, whose trips a journey on that date may use."""
        calls, frequencies = self.region.calls, self.region.frequencies
        latest = int(calls.arrival.max(initial=0))
        if len(frequencies.trip):
            first_call = self.region.trips.first_call
            length = calls.arrival[first_call[frequencies.trip + 1] - 1] - calls.departure[first_call[frequencies.trip]]
            latest = max(latest, int((frequencies.end + length).max()))
        return range(-1 - latest // DAY, 2)

    def _find_hop_costs(self) -> Ints:
        """By call: what the hop to it costs by itself, as under a fare by distance."""
        trips, stops = self.region.trips, self.region.calls.stop
        charged = self.tariff.hop_costs(trips.route[self.trip_of_call], np.roll(stops, 1), stops)
        return np.zeros_like(stops) if charged is None else charged
