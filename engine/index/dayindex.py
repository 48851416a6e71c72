"""A date's index as the planner sees it: requests in, itineraries out."""

import functools
import itertools

import numpy as np

from ..acctl.index import IndexQuery, Match, Querier
from ..acctl.join import TERMINAL
from ..acctl.store import Stored
from ..arrays import Flags
from ..graph.goals import EARLIEST, LATEST, SHORTEST
from ..kernel import Records, fields, read, read_all
from ..network.ends import ACCESS
from ..network.timetable import Timetable
from ..search.request import Itinerary, Request, Span
from .reduction import RODE_ON, STAYED_SEATED
from .settings import IndexInfo


class DayIndex:
    """Its costs may be relaxed, so its journeys must still be priced. Any number of threads may use it at once."""

    def __init__(self, timetable: Timetable, stored: Stored, info: IndexInfo) -> None:
        self.timetable, self.stored, self.info = timetable, stored, info
        self.querier = Querier(stored.index)
        self.meanings = stored.extras["meanings"]
        self._sources, self._targets = self._by_port(stored.index.sources), self._by_port(stored.index.targets)
        self._terminals = functools.lru_cache(4096)(self._find_terminals)

    def query_for(self, request: Request, *, front: bool = False) -> IndexQuery:
        """The request in the graph's terms, cut to the times for which the index has every run."""
        first, last = self.timetable.own_span
        sources = self._terminals(request.origin.tobytes(), True)
        targets = self._terminals(request.destination.tobytes(), False)
        start, end = max(request.start, first), min(request.end, last)
        return IndexQuery(request.goal, sources, targets, start, end, request.budget, front)

    def proves(self, request: Request, found: bool) -> bool:
        """Whether no run of another day can change the answer. For a front, `found` is always False."""
        first, last = self.timetable.own_span
        covers_start = request.start >= first or (found and request.goal == LATEST)
        return covers_start and (request.end <= last or (found and request.goal == EARLIEST))

    def tighten(self, asked: IndexQuery, match: Match) -> Match:
        """Of the matches as good as this one, the shortest."""
        if asked.goal == SHORTEST:
            return match
        start, end = (asked.start, match.arrival) if asked.goal == EARLIEST else (match.departure, asked.end)
        goal = LATEST if asked.goal == EARLIEST else EARLIEST
        found = self.querier.find(IndexQuery(goal, asked.sources, asked.targets, start, end, match.cost, strict=True))
        return found[0] if found else match

    def restore(self, asked: IndexQuery, match: Match) -> Itinerary | None:
        """The journey of a match, or None if its labels describe no path."""
        first_walk, last_walk = read(asked.sources, match.source).seconds, read(asked.targets, match.target).seconds
        edges = self.querier.restore(match.up, match.down, match.departure + first_walk)
        if edges is None or not (rides := self.rides_of(edges)):
            return None
        last = read(edges, -1)
        departure = self.timetable.layout.departures.item(rides[0].first_call) + rides[0].shift - first_walk
        return Itinerary(departure, last.arrival + last_walk, last.cost, (len(rides),), rides)

    def rides_of(self, edges: Records) -> tuple[Span, ...]:
        """The rides along a path. A ride lasts while the rider rides on, and each hop follows the one before."""
        layout, first_call = self.timetable.own_layout, self.timetable.network.region.trips.first_call
        hops = self.stored.extras["hops"].take(edges["event"][edges["event"] >= 0])
        slot, run = hops["slot"], hops["run"]
        goes_on = (hops["entry"][1:] == RODE_ON) & (run[1:] == run[:-1]) & (slot[1:] == slot[:-1] + 1)
        rides = []
        for first, end in itertools.pairwise(
            [0, *(np.flatnonzero(~goes_on) + 1).tolist(), len(hops)] if len(hops) else ()
        ):
            hop = read(hops, first)
            laid = read(layout.runs, hop.run)
            call = first_call.item(laid.trip) + layout.slots["step"].item(hop.slot) - 1
            rides.append(Span(call, call + end - first, laid.shift, hop.entry == STAYED_SEATED))
        return tuple(rides)

    def _find_terminals(self, access: bytes, leaving: bool) -> Records:
        vertices, walks = self._sources if leaving else self._targets, read_all(np.frombuffer(access, ACCESS))
        ends = (
            fields(TERMINAL)(vertex=at, seconds=walk.seconds) for walk in walks for at in vertices.get(walk.port, ())
        )
        return np.array(list(ends), TERMINAL)

    def _by_port(self, flags: Flags) -> dict[int, list[int]]:
        vertices: dict[int, list[int]] = {}
        for vertex, port in zip(
            np.flatnonzero(flags).tolist(), self.meanings["place"][: len(flags)][flags].tolist(), strict=True
        ):
            vertices.setdefault(port, []).append(vertex)
        return vertices
