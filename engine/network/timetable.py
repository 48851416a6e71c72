"""The timetable around one date: every connection from the start of the day before to the end of the day after."""

import datetime
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np

from ..arrays import INFINITY, Ints, Longs, offsets, ranges
from ..errors import InputError, LimitError
from ..kernel import Records, record, records
from ..progress import Progress
from ..text.times import DAY
from .network import Network
from .patterns import find_leaders, scramble

#: A trip on one service day, at one start if it runs to a frequency. Its times are the trip's plus `shift`.
RUN = record("trip day shift")

#: One hop of one run.
#: board, alight              Its ports, or -1 where the doors stay shut.
#: previous                   The run's connection before it, or -1.
#: leader_departure           When the run before it in its pattern left the same call, or -INFINITY.
#: board_class, alight_class  The fare classes of its two calls.
#: cost, charged              What the hop costs by itself, and the sum of that along the run up to and including it.
CONNECTION = record(
    "departure arrival board alight run previous leader_departure board_class alight_class cost charged hop"
)

MOST_CONNECTIONS = 150_000_000


def check_date(date: datetime.date) -> None:
    """Refuse a date that no timetable can be laid out for."""
    if not 1900 <= date.year <= 2999:
        raise InputError(f"The date {date} is not between the years 1900 and 2999.")


def service_day_start(date: datetime.date, zone: str) -> int:
    """The Unix time from which GTFS counts a service day's times: noon less 12 hours."""
    return int(datetime.datetime.combine(date, datetime.time(12), ZoneInfo(zone)).timestamp()) - DAY // 2


class Timetable:
    """Immutable. Times are seconds after `epoch`. `connections` are by departure, those that take no time first."""

    def __init__(self, network: Network, date: datetime.date, progress: Progress) -> None:
        check_date(date)
        progress.report("Laying out the timetable")
        self.network, self.date = network, date
        self.epoch = service_day_start(date, network.region.feeds[0].timezone)
        self.runs = self._find_runs()
        counts = np.diff(network.first_hop)[self.runs["trip"]]
        if counts.sum(dtype=np.int64) > MOST_CONNECTIONS:
            raise LimitError(f"The three days around {date} have more than {MOST_CONNECTIONS:,} connections.")
        self.first_of_run = offsets(counts)
        self.fares = network.compile_fares(self.epoch)
        by_run = self._expand(counts)
        progress.check()
        self.kinds = self._kinds(by_run)
        self._note_leaders(by_run, counts)
        #: For run i, `by_run[first_of_run[i]:first_of_run[i + 1]]` are its positions in `connections`.
        self.connections, self.by_run = self._sort(by_run)
        self.departures: Ints = np.ascontiguousarray(self.connections["departure"])

    def _find_runs(self) -> Records:
        region = self.network.region
        trips, calls, frequencies = region.trips, region.calls, region.frequencies
        counts = (frequencies.end - frequencies.start + frequencies.headway - 1) // frequencies.headway
        counts = np.maximum(counts, 0)
        repeated = np.repeat(frequencies.trip, counts)
        turn = ranges(np.zeros_like(counts), counts)
        starts = np.repeat(frequencies.start, counts) + turn * np.repeat(frequencies.headway, counts)
        single = np.setdiff1d(np.arange(len(trips.id)), frequencies.trip)
        trip = np.concatenate((single, repeated))
        shift = np.concatenate((np.zeros_like(single), starts - calls.departure[trips.first_call[repeated]]))
        end = calls.arrival[trips.first_call[trip + 1] - 1] + shift
        feed = np.repeat(np.arange(len(region.feeds)), [len(feed.trips) for feed in region.feeds])[trip]
        found = []
        for day in self.network.days:
            date = self.date + datetime.timedelta(day)
            lag = np.array([service_day_start(date, each.timezone) - self.epoch for each in region.feeds])[feed]
            running = region.calendar.running(date)[trips.service[trip]] & ((day >= -1) | (end + lag >= -DAY))
            found.append(records(RUN, trip=trip[running], day=day, shift=(shift + lag)[running]))
        return np.concatenate(found)

    def _expand(self, counts: Ints) -> Records:
        """The connections of each run in turn."""
        network, calls = self.network, self.network.region.calls
        hop = ranges(network.first_hop[self.runs["trip"]], counts)
        hops, shift = network.hops.take(hop), np.repeat(self.runs["shift"], counts)
        table = records(CONNECTION, hop=hop, board=hops["board"], alight=hops["alight"], cost=hops["cost"])
        table["run"] = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
        table["departure"] = calls.departure[hops["call"]] + shift
        table["arrival"] = calls.arrival[hops["next_call"]] + shift
        table["cost"] = network.connection_costs(table)
        total = np.cumsum(table["cost"], dtype=np.int64)
        starts = self.first_of_run[:-1]
        table["charged"] = np.minimum(total - np.repeat(total[starts] - table["cost"][starts], counts), INFINITY)
        seats = np.flatnonzero(hops["call"] == hops["next_call"])
        ends, heads = seats[hops["alight"][seats] >= 0], seats[hops["board"][seats] >= 0]
        table["departure"][ends], table["arrival"][heads] = table["arrival"][ends], table["departure"][heads]
        epoch = np.int64(self.epoch)
        table["board_class"] = self.fares.classes(hops["call"], table["departure"] + epoch)
        table["alight_class"] = self.fares.classes(hops["next_call"], table["arrival"] + epoch)
        for side, seated in (("alight", ends), ("board", heads)):
            table[side][seated] += self.runs["day"][table["run"][seated]] - network.days[0]
            table[f"{side}_class"][seated[hops["stays"][seated] == 1]] = self.fares.stay_class
        return table

    def _kinds(self, table: Records) -> Longs:
        """A hash of each run that leaves out its times: runs of one kind offer a rider the same, sooner or later."""
        if not len(table):
            return np.zeros(0, np.int64)
        step = np.arange(len(table)) - self.first_of_run[table["run"]]
        hashes = scramble(step, *(table[field] for field in ("board", "alight", "board_class", "alight_class", "cost")))
        trips, trip = self.network.region.trips, self.runs["trip"]
        return scramble(np.add.reduceat(hashes, self.first_of_run[:-1]), trips.route[trip], trips.wheelchair[trip] == 2)

    def _note_leaders(self, table: Records, counts: Ints) -> None:
        leaders = find_leaders(table, self.first_of_run, self.kinds)
        led = leaders >= 0
        ahead = ranges(self.first_of_run[np.where(led, leaders, np.arange(len(leaders)))], counts)
        table["leader_departure"] = np.where(np.repeat(led, counts), table["departure"][ahead], -INFINITY)

    def _sort(self, table: Records) -> tuple[Records, Ints]:
        keys = table["departure"].astype(np.int64) * 2 + (table["arrival"] > table["departure"])
        keys <<= 32
        keys += np.arange(len(table))
        keys.sort()
        order = keys.astype(np.int32)
        position = np.empty(len(table), np.int32)
        position[order] = np.arange(len(table), dtype=np.int32)
        previous = np.roll(position, 1)
        previous[self.first_of_run[:-1]] = -1
        table["previous"] = previous
        return table.take(order), position

    def between(self, board: int, alight: int) -> Ints:
        """The positions of one run's connections from `board` to `alight`, both included."""
        run = self.connections["run"][board]
        ridden = self.by_run[self.first_of_run[run] : self.first_of_run[run + 1]]
        return ridden[(board <= ridden) & (ridden <= alight)]

    @cached_property
    def own_runs(self) -> Ints:
        """The runs that the date's index holds: those of its service day, and earlier ones still under way."""
        last = self.connections["arrival"][self.by_run[self.first_of_run[1:] - 1]]
        day = self.runs["day"]
        return np.flatnonzero((day == 0) | ((day < 0) & (last >= 0))).astype(np.int32)

    @cached_property
    def own_connections(self) -> Ints:
        """The positions of the connections of `own_runs`, run by run."""
        return self.by_run[ranges(self.first_of_run[self.own_runs], np.diff(self.first_of_run)[self.own_runs])]

    @cached_property
    def own_span(self) -> tuple[int, int]:
        """A journey that starts and ends within these times can only use `own_runs`."""
        other = np.ones(len(self.runs), bool)
        other[self.own_runs] = False
        later = self.runs["day"] > 0
        last = self.departures[self.by_run[self.first_of_run[1:] - 1]][other & ~later]
        first = self.connections["arrival"][self.by_run[self.first_of_run[:-1]]][later]
        return int(last.max(initial=-INFINITY - 1)) + 1, int(first.min(initial=INFINITY + 1)) - 1
