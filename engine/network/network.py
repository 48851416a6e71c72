"""What a region's timetable looks like on every date: its hops, ports and changes under one set of rules."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from ..arrays import Integers, Ints, offsets
from ..fares import CompiledFares, Price, Ride, Tariff
from ..gtfs.model import Region, Stop
from ..kernel import Records, fields, record, records
from ..streets import Streets
from ..text.times import DAY
from ..text.timescale import Timescale
from .changes import ChangeRules, Changes, Ports, index_changes
from .rules import Costs, Rules
from .seats import Seat, seat_ports
from .walks import Footpaths

#: A trip's move from one call to the next. A port is -1 where riders may not get on or off. The hops of a seat start
#: and end at one call, and `stays` marks those where the fare carries over.
HOP = record("call next_call board alight cost stays")

_NOT_AVAILABLE = 1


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
        self.first_seat = max(len(self.boards.stop), len(self.alights.stop))
        seats, self._seated = self._find_seats()
        self.ports = self.first_seat + len(seats) * len(self.days)
        #: Each takes whether the rider must avoid steps.
        self.footpaths, self.changes = cache(partial(Footpaths, region, rules, streets)), cache(self._index_changes)
        self.changes(False)
        self.hops, self.first_hop = self._lay_hops(seats)
        self.hops["cost"] = self._hop_costs()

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
        return self.tariff.compile(epoch - reach, epoch + reach)

    def connection_costs(self, connections: Records) -> Integers:
        """What each connection costs outside the automaton."""
        return connections["cost"]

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
        return index_changes(np.concatenate((self._find_changes(step_free), self._seated)), self.ports)

    def _find_seats(self) -> tuple[dict[Seat, int], Records]:
        return seat_ports(self.region, self.tariff, self.first_seat, len(self.days))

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

    def _lay_hops(self, seats: dict[Seat, int]) -> tuple[Records, Ints]:
        """The hops of all trips in order, and where each trip's begin."""
        calls, first_call = self.region.calls, self.region.trips.first_call
        call = np.delete(np.arange(len(calls.stop), dtype=np.int32), first_call[1:] - 1)
        board, alight = self._port_of_call(self.boards, calls.pickup), self._port_of_call(self.alights, calls.drop_off)
        hops = records(HOP, call=call, next_call=call + 1, board=board[call], alight=alight[call + 1])
        counts = np.diff(first_call) - 1
        if seats:
            first_hop, places, extra = offsets(counts), [], []
            for seat, port in sorted(seats.items()):
                end = first_call[seat.trip + 1] - 1 if seat.at_end else first_call[seat.trip]
                places.append(first_hop[seat.trip + seat.at_end])
                doors = {"board": -1, "alight": port} if seat.at_end else {"board": port, "alight": -1}
                extra.append(fields(HOP)(call=end, next_call=end, stays=seat.same_fare, **doors))
                counts[seat.trip] += 1
            hops = np.insert(hops, places, np.array(extra, HOP))
        return hops, offsets(counts)

    def _hop_costs(self) -> Ints | int:
        """What each hop costs by itself, as under a fare by distance."""
        region, hops = self.region, self.hops
        routes = np.repeat(region.trips.route, np.diff(self.first_hop))
        charged = self.tariff.hop_costs(routes, region.calls.stop[hops["call"]], region.calls.stop[hops["next_call"]])
        return 0 if charged is None else charged
