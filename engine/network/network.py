"""What a region's timetable looks like on every date: its hops, ports and changes under one set of rules."""

import numpy as np

from ..arrays import Ints, offsets
from ..errors import InputError
from ..fares import Tariff
from ..gtfs.model import Region
from ..kernel import Records, record, records
from ..text.times import DAY
from .changes import Ports, index_changes, real_ports, station_ports
from .rules import Costs, Rules
from .seats import Seat, seat_ports
from .walks import find_walks

#: A trip's move from one call to the next. A port is -1 where riders may not get on or off. The hops of a seat start
#: and end at one call, and `stays` marks those where the fare carries over.
HOP = record("call next_call board alight cost stays")

_NOT_AVAILABLE = 1


class Network:
    """Immutable. `is_plain` means the paper's model: costs on hops, no tickets, and free changes within a station."""

    def __init__(self, region: Region, tariff: Tariff, rules: Rules, costs: Costs) -> None:
        if costs not in ("fares", "A", "B"):
            raise InputError(f"Unknown costs {costs!r}. Choose fares, A or B.")
        self.region, self.tariff, self.rules, self.costs = region, tariff, rules, costs
        self.is_graph = region.edge_costs is not None
        self.is_plain = self.is_graph or costs != "fares"
        self.walks = find_walks(region, rules)
        self.days = self._service_days()
        boards, alights, changes = (
            station_ports(region) if self.is_plain else real_ports(region, tariff, rules, self.walks)
        )
        self.first_seat = max(len(boards.stop), len(alights.stop))
        seats, seated = seat_ports(region, tariff, self.first_seat, len(self.days))
        if self.is_plain:
            seats, seated = {}, seated[:0]
        self.ports = self.first_seat + len(seats) * len(self.days)
        self.changes = index_changes(np.concatenate((changes, seated)), self.ports)
        self.boards, self.alights = boards, alights
        self.hops, self.first_hop = self._lay_hops(boards, alights, seats)
        self.hops["cost"] = self._hop_costs()

    def _service_days(self) -> range:
        """The service days, counted from a date, whose trips a journey on that date may use."""
        if self.is_graph:
            return range(1)
        calls, frequencies = self.region.calls, self.region.frequencies
        latest = int(calls.arrival.max(initial=0))
        if len(frequencies.trip):
            first_call = self.region.trips.first_call
            length = calls.arrival[first_call[frequencies.trip + 1] - 1] - calls.departure[first_call[frequencies.trip]]
            latest = max(latest, int((frequencies.end + length).max()))
        return range(-1 - latest // DAY, 2)

    def _lay_hops(self, boards: Ports, alights: Ports, seats: dict[Seat, int]) -> tuple[Records, Ints]:
        """The hops of all trips in order, and where each trip's begin."""
        calls, first_call = self.region.calls, self.region.trips.first_call
        call = np.delete(np.arange(len(calls.stop), dtype=np.int32), first_call[1:] - 1)
        hops = records(HOP, call=call, next_call=call + 1, board=boards.of_call[call], alight=alights.of_call[call + 1])
        if not self.is_plain:
            hops["board"][calls.pickup[call] == _NOT_AVAILABLE] = -1
            hops["alight"][calls.drop_off[call + 1] == _NOT_AVAILABLE] = -1
        counts = np.diff(first_call) - 1
        if seats:
            first_hop, places, extra = offsets(counts), [], []
            for seat, port in sorted(seats.items()):
                end = first_call[seat.trip + 1] - 1 if seat.at_end else first_call[seat.trip]
                places.append(first_hop[seat.trip + seat.at_end])
                extra.append((end, end, *((-1, port) if seat.at_end else (port, -1)), 0, seat.same_fare))
                counts[seat.trip] += 1
            hops = np.insert(hops, places, np.array(extra, HOP))
        return hops, offsets(counts)

    def _hop_costs(self) -> Ints | int:
        """What each hop costs by itself. Costs B differ from day to day, so the timetable sets them."""
        region, hops = self.region, self.hops
        if self.costs == "A":
            durations = region.calls.arrival[hops["next_call"]] - region.calls.departure[hops["call"]]
            _, pair = np.unique(hops["board"].astype(np.int64) * self.ports + hops["alight"], return_inverse=True)
            means: Ints = np.floor(np.bincount(pair, durations) / np.bincount(pair) + 0.5).astype(np.int32)
            return means[pair]
        if region.edge_costs is not None:
            return region.edge_costs
        routes = np.repeat(region.trips.route, np.diff(self.first_hop))
        charged = self.tariff.hop_costs(routes, region.calls.stop[hops["call"]], region.calls.stop[hops["next_call"]])
        return 0 if charged is None else charged
