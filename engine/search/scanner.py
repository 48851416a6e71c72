"""Runs the scan kernels: owns their scratch space, and reads journeys out of it."""

import numpy as np

from ..arrays import INFINITY, Ints
from ..errors import LimitError
from ..kernel import Pool, Records
from ..network.ends import ACCESS
from ..network.timetable import Timetable
from ..progress import Progress
from .bags import FRONT, LABEL, SCAN, VEHICLE, Space
from .bounds import keep_reachable, mark_useful, new_bounds, new_lookup
from .request import Itinerary, Request
from .scan import FULL, Ground, Trip, scan_connections
from .tickets import prepare_tickets

_FIRST_LABELS = 1 << 18
_MOST_LABELS = 1 << 26
# With more seconds than this to spare, nearly every connection could be of use.
_WORTH_BOUNDING = 6 * 3600


class _Scratch:
    def __init__(self, timetable: Timetable) -> None:
        ports, connections = timetable.network.ports, len(timetable.connections)
        by_port = (np.empty(ports, np.int32) for _ in range(6))
        waiting, alighted, newest, reached, access, egress = by_port
        none = np.zeros(0, np.int32)
        aboard = np.empty(2 * connections, np.int32)
        self.space = Space(
            np.zeros(1, SCAN), none, none, aboard, waiting, alighted, newest, none, reached, access, egress
        )
        self.resize(_FIRST_LABELS)
        self.bounds = new_bounds(timetable)
        self._stamp = 0

    def stamp(self) -> int:
        self._stamp = self._stamp % INFINITY + 1
        return self._stamp

    def resize(self, size: int) -> None:
        if size > _MOST_LABELS:
            raise LimitError("The search needs too much memory. Ask about a shorter span of time.")
        labels = np.empty(size, LABEL)
        labels[0] = 0
        self.space = self.space._replace(
            labels=labels, riders=np.empty(8 * size, np.int32), results=np.empty(size, np.int32)
        )


class Scanner:
    """Single scans of one timetable. Any number of threads may use it at once."""

    def __init__(self, timetable: Timetable) -> None:
        self._timetable = timetable
        network, fares = timetable.network, timetable.fares
        feed_of = np.arange(-1, 1, dtype=np.int32) if fares is None else fares.state_feed
        real, relaxed = prepare_tickets(timetable.automaton, feed_of)
        #: Some ticket has a time limit.
        self.can_relax = relaxed is not None
        self._grounds = [
            Ground(timetable.connections, network.changes, each, network.first_seat, bool(each.patient.any()))
            for each in (real, relaxed or real)
        ]
        self._lookup = new_lookup(timetable)
        self._pool = Pool(lambda: _Scratch(timetable))

    def warm_up(self, progress: Progress) -> None:
        """Load the kernels now, under a stage of their own: the very first time they take seconds to compile."""
        progress.report("Preparing the search")
        anywhere = np.zeros(1, ACCESS)
        self.scan(Request(FRONT, anywhere, anywhere, 0, -1), progress)

    def scan(
        self, request: Request, progress: Progress, *, profile: bool = False, most_effort: int | None = None
    ) -> list[Itinerary]:
        """Journeys among which are the best for the request, in no order.

        Their departures count, and are known, only in a `profile`. With `most_effort`, effort breaks ties and the
        journeys come with their rides.
        """
        scratch = self._pool.mine()
        space = self._run(scratch, request, progress, profile, most_effort)
        itineraries = []
        for position in space.results[: space.scan["results"].item()].tolist():
            _, cost, departure, effort, *_, arrival, _, _, _, _ = space.labels.item(position)
            rides = () if most_effort is None else _rides_to(space.labels, position)
            itineraries.append(Itinerary(departure, arrival, cost, effort, rides))
        return itineraries

    def arrivals(self, request: Request, progress: Progress) -> Ints:
        """The earliest arrival at each alighting port, or INFINITY."""
        scratch = self._pool.mine()
        return self._run(scratch, request, progress, False, None).reached.copy()

    def costs_as_said(self, request: Request, itinerary: Itinerary, progress: Progress) -> bool:
        """Whether the real fares allow an itinerary's rides for its cost."""
        ridden = np.concatenate([self._timetable.between(*ride) for ride in itinerary.rides])
        own = request._replace(start=itinerary.departure, end=itinerary.arrival, budget=itinerary.cost, relaxed=False)
        space = self._run(self._pool.mine(), own, progress, True, itinerary.effort, np.unique(ridden)[::-1].copy())
        return bool(space.scan["results"][0])

    def latest_departure(self, request: Request) -> int:
        """No journey leaves later than this, whatever it costs."""
        scratch = self._pool.mine()
        ends, span = (request.origin, request.destination), self._span(request)
        return mark_useful(self._lookup, scratch.bounds, *ends, *span, request.end, scratch.stamp())[1]

    def _span(self, request: Request) -> tuple[int, int]:
        first, last = self._timetable.departures.searchsorted(
            np.array((request.start, request.end + 1), np.int32)
        ).tolist()
        return first, last

    def _useful(self, scratch: _Scratch, request: Request, first: int, last: int) -> Ints:
        """The connections that lie on some journey of the request, if fares are ignored."""
        lookup, bounds, origin = self._lookup, scratch.bounds, request.origin
        count, _ = mark_useful(
            lookup, bounds, origin[:0], request.destination, first, last, request.end, scratch.stamp()
        )
        return bounds.useful[
            count - keep_reachable(lookup, bounds, origin, count, request.start, scratch.stamp()) : count
        ]

    def _run(
        self,
        scratch: _Scratch,
        request: Request,
        progress: Progress,
        profile: bool,
        most_effort: int | None,
        chosen: Ints | None = None,
    ) -> Space:
        first, last = self._span(request)
        if chosen is None and len(request.destination) and (profile or request.end - request.start <= _WORTH_BOUNDING):
            chosen = self._useful(scratch, request, first, last)
            last = last if len(chosen) else first
        chosen = scratch.bounds.useful[:0] if chosen is None else chosen
        tidy, capped = most_effort is not None, request.most_vehicles is not None
        limit = INFINITY if most_effort is None else most_effort
        if request.most_vehicles is not None:
            limit = min(limit, (request.most_vehicles + 1) * VEHICLE - 1)
        question = (request.goal, request.start, request.end, request.longest, request.budget, limit, profile)
        settings = (VEHICLE if tidy or capped else 0, tidy, capped, request.needs_via)
        trip = Trip(request.origin, request.destination, request.marks, progress.flag)
        ground = self._grounds[request.relaxed]
        while True:
            scratch.space.scan[0] = (*question, *settings, 0, 0, 0, 0)
            status = scan_connections(ground, trip, scratch.space, first, last, chosen)
            progress.check()
            if status != FULL:
                return scratch.space
            scratch.resize(4 * len(scratch.space.labels))


def _rides_to(labels: Records, position: int) -> tuple[tuple[int, int], ...]:
    """Follow a label back to the origin, which is label 0. Labels on board and off board take turns."""
    parent, connection, rides = labels["parent"], labels["connection"], []
    while position:
        rider = parent.item(position)
        rides.append((connection.item(rider), connection.item(position)))
        position = parent.item(rider)
    return tuple(reversed(rides))
