"""Runs one connection scan: finds its corridor, owns its scratch space, and reads the journeys out of that."""

import numpy as np

from ..arrays import INFINITY, Ints
from ..errors import LimitError
from ..kernel import PerThread, Records, fields, read_all
from ..network.ends import ACCESS
from ..network.timetable import Timetable
from ..progress import Progress
from .bags import ABOARD, AT_ORIGIN, RESULT, SCAN, SCAN_LABEL, ScanScratch
from .corridor import CorridorInput, CorridorScratch, scan_back, scan_on
from .fares import prepare_fares
from .request import FRONT, Itinerary, Request
from .scan import ScanInput, ScanQuery, scan_connections

_FIRST_LABELS = 1 << 18
_MOST_LABELS = 1 << 26
# Over more seconds than this, the corridor would hold nearly every connection.
_LONGEST_CORRIDOR = 6 * 3600
_NO_CORRIDOR: Ints = np.zeros(0, np.int32)


class _ScannerScratch:
    """One thread's."""

    def __init__(self, timetable: Timetable) -> None:
        ports, connections = timetable.network.ports, len(timetable.connections)
        by_port = ("waiting", "alighted", "last_ready", "reached", "access", "egress")
        self._fixed = dict(zip(by_port, np.empty((len(by_port), ports), np.int32), strict=True))
        self._fixed |= {"scan": np.zeros(1, SCAN), "aboard": np.empty(connections, ABOARD)}
        self.make_room(_FIRST_LABELS)
        times, stamps = np.empty((2, ports + 1), np.int32), np.zeros(len(timetable.runs), np.int32)
        self.corridor = CorridorScratch(times[0], times[1], stamps, np.zeros(connections + 1, np.int32))
        self._stamp = 0

    def new_stamp(self) -> int:
        self._stamp = self._stamp % INFINITY + 1
        return self._stamp

    def make_room(self, size: int) -> None:
        if size > _MOST_LABELS:
            raise LimitError("The search needs too much memory. Ask about a shorter span of time.")
        labels, results, riders = np.empty(size, SCAN_LABEL), np.empty(size, RESULT), np.empty(8 * size, np.int32)
        labels[AT_ORIGIN] = 0
        self.exact = ScanScratch(labels=labels, results=results, riders=riders, **self._fixed)


class Scanner:
    """Single scans of one timetable. Any number of threads may use it at once."""

    def __init__(self, timetable: Timetable) -> None:
        self._timetable, network = timetable, timetable.network
        real, relaxed = prepare_fares(timetable.fares.automaton, timetable.fares.state_feed)
        #: Some ticket has a time limit.
        self.can_relax = relaxed is not None
        self._real, self._relaxed = (
            ScanInput(
                timetable.connections,
                network.changes(False),
                fares,
                network.first_seat,
                fares.later_may_pay.any().item(),
            )
            for fares in (real, relaxed or real)
        )
        self._corridor_input = CorridorInput.of(timetable)
        self._scratch = PerThread(lambda: _ScannerScratch(timetable))

    def warm_up(self, progress: Progress) -> None:
        """Load the kernels now, under a stage of their own: the very first time they take seconds to compile."""
        progress.report("Preparing the search")
        anywhere = np.zeros(1, ACCESS)
        self.scan(Request(FRONT, anywhere, anywhere, 0, -1), progress)

    def scan(self, request: Request, progress: Progress, corridor: Ints | None = None) -> list[Itinerary]:
        """Journeys among which are the best for the request, in no order. Their rides come only with `tidy_within`."""
        scratch = self._run(request, progress, corridor)
        itineraries = []
        for found in read_all(scratch.results[: scratch.scan["results"].item()]):
            rides = () if request.tidy_within is None else _rides_to(scratch.labels, found.label)
            itineraries.append(
                Itinerary(found.departure, found.arrival, found.cost, found.vehicles, found.metres, rides)
            )
        return itineraries

    def arrivals(self, request: Request, progress: Progress) -> Ints:
        """The earliest arrival at each alighting port, or INFINITY."""
        return self._run(request, progress, None).reached.copy()

    def costs_as_said(self, request: Request, itinerary: Itinerary, progress: Progress) -> bool:
        """Whether the real fares allow an itinerary's rides for its cost: a scan whose corridor is just those rides."""
        ridden = np.concatenate([self._timetable.between(*ride) for ride in itinerary.rides])
        own = request.within(itinerary)._replace(relaxed=False, is_profile=True, tidy_within=itinerary.vehicles)
        found = self.scan(own, progress, np.unique(ridden)[::-1].copy())
        return any((each.vehicles, each.metres) <= (itinerary.vehicles, itinerary.metres) for each in found)

    def latest_departure(self, request: Request) -> int:
        """No journey leaves later than this, whatever it costs."""
        return self._scan_back(request, request.origin, self._span(request))[1]

    def _span(self, request: Request) -> tuple[int, int]:
        """The first connection that leaves within the request's times, and the one after the last."""
        times = np.array((request.start, request.end + 1), np.int32)
        first, last = self._timetable.departures.searchsorted(times).tolist()
        return first, last

    def _scan_back(self, request: Request, origin: Records, span: tuple[int, int]) -> tuple[int, int]:
        mine = self._scratch.mine()
        ends = origin, request.destination
        return scan_back(self._corridor_input, mine.corridor, *ends, span, request.end, mine.new_stamp())

    def _find_corridor(self, request: Request, span: tuple[int, int]) -> Ints:
        mine, count = self._scratch.mine(), self._scan_back(request, request.origin[:0], span)[0]
        kept = scan_on(self._corridor_input, mine.corridor, request.origin, count, request.start, mine.new_stamp())
        return mine.corridor.positions[count - kept : count]

    def _run(self, request: Request, progress: Progress, corridor: Ints | None) -> ScanScratch:
        mine, (first, last) = self._scratch.mine(), self._span(request)
        is_worth_it = request.is_profile or request.end - request.start <= _LONGEST_CORRIDOR
        if corridor is None and len(request.destination) and is_worth_it:
            corridor = self._find_corridor(request, (first, last))
            last = last if len(corridor) else first
        question = fields(SCAN)(
            goal=request.goal,
            start=request.start,
            end=request.end,
            longest=request.longest,
            budget=request.budget,
            most_vehicles=min(request.most_vehicles, INFINITY if request.tidy_within is None else request.tidy_within),
            needs_via=request.needs_via,
            is_profile=request.is_profile,
            breaks_ties=request.tidy_within is not None,
            caps_vehicles=request.most_vehicles < INFINITY,
        )
        given = self._relaxed if request.relaxed else self._real
        if request.step_free:
            given = given._replace(changes=self._timetable.network.changes(True))
        query = ScanQuery(request.origin, request.destination, request.marks, progress.flag)
        while True:
            mine.exact.scan[0] = question
            done = scan_connections(
                given, query, mine.exact, first, last, _NO_CORRIDOR if corridor is None else corridor
            )
            progress.check()
            if done:
                return mine.exact
            mine.make_room(4 * len(mine.exact.labels))


def _rides_to(labels: Records, position: int) -> tuple[tuple[int, int], ...]:
    """Follow a label back to the origin. Labels off board and on board take turns."""
    parent, connection, rides = labels["parent"], labels["connection"], []
    while position != AT_ORIGIN:
        rider = parent.item(position)
        rides.append((connection.item(rider), connection.item(position)))
        position = parent.item(rider)
    return tuple(reversed(rides))
