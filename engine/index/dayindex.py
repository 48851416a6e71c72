"""A date's index as the planner sees it: requests in, paths' times and relaxed costs out."""

import functools
from collections.abc import Iterator

import numpy as np

from ..acctl.index import IndexQuery, Match, Querier
from ..acctl.join import TERMINAL
from ..acctl.restore import Potentials
from ..acctl.store import Stored
from ..arrays import Flags, Ints, ranges
from ..graph.goals import EARLIEST, LATEST, SHORTEST
from ..kernel import PerThread, Records, records, with_fixed_types
from ..network.ends import ACCESS
from ..network.layout import Lists
from ..network.timetable import Timetable
from ..search.least_fares import LeastFares, least_fare_between, least_fares
from ..search.request import Itinerary, Request
from .inputs import IndexInputs
from .meanings import stops_of
from .paths import IndexPaths
from .product import FAR_OFF
from .settings import IndexInfo
from .timeless import pattern_hashes, port_labels


class DayIndex:
    """Its costs are relaxed: never above the real fares. Any number of threads may use it at once."""

    def __init__(
        self, timetable: Timetable, inputs: IndexInputs, stored: Stored, info: IndexInfo, potentials: Ints
    ) -> None:
        """`potentials` are the landmarks' bounds on time, by stop."""
        self.timetable, self.inputs, self.stored, self.info = timetable, inputs, stored, info
        self.meanings = stored.extras["meanings"]
        self.querier = Querier(stored.index, Potentials(stops_of(self.meanings, inputs), potentials))
        labels = (port_labels(side, stored.extras) for side in ("up", "down"))
        self._least = PerThread(functools.partial(least_fares, *labels))
        self._least_fare_between = with_fixed_types(least_fare_between)
        self._knows_other_days = bool(np.isin(pattern_hashes(timetable.layout), stored.extras["least.patterns"]).all())
        #: Free shortcuts stand for some rides, so some paths of the graph are no journeys at all: see `wallets`.
        self.has_shortcuts = bool((self.meanings["kind"] == FAR_OFF).any())
        self.paths = IndexPaths(timetable, inputs, self.querier, self.meanings, stored.extras["hops"])
        self._sources, self._targets = (
            functools.lru_cache(4096)(functools.partial(_terminals, self._by_port(flags)))
            for flags in (stored.index.sources, stored.index.targets)
        )

    def query_for(self, request: Request, *, front: bool = False) -> IndexQuery:
        """The request in the graph's terms, cut to the times for which the index has every run."""
        first, last = self.timetable.own_span
        sources, targets = self._sources(request.origin.tobytes()), self._targets(request.destination.tobytes())
        start, end = max(request.start, first), min(request.end, last)
        return IndexQuery(request.goal, sources, targets, start, end, request.budget, front)

    def covers(self, request: Request) -> bool:
        """Whether the index holds every run that a journey of the request could take."""
        first, last = self.timetable.own_span
        return first <= request.start and request.end <= last

    def covers_given_time(self, request: Request) -> bool:
        """Whether it does so from the time that the rider gave, so that no other day's run can beat a match in time."""
        first, last = self.timetable.own_span
        return (first <= request.start or request.goal == LATEST) and (request.end <= last or request.goal == EARLIEST)

    def least_fare(self, request: Request) -> tuple[LeastFares, int]:
        """This thread's least fares to the request's destination, and a fare that no journey of any day is below."""
        least = self._least.mine()
        return least, self._least_fare_between(least, request.origin, request.destination) * self._knows_other_days

    def shortest_equals(self, asked: IndexQuery, match: Match) -> Iterator[Match]:
        """Of the matches with this one's time and cost, the shortest. For a shortest duration that is all of them."""
        goal = {EARLIEST: LATEST, LATEST: EARLIEST}.get(asked.goal, asked.goal)
        again = IndexQuery(goal, asked.sources, asked.targets, match.departure, match.arrival, match.cost, strict=True)
        if goal != SHORTEST:
            yield from self.querier.find(again) or [match]
        else:
            found, end = [match], match.last_tie + match.arrival - match.departure
            while found:
                yield found[0]
                found = self.querier.find(again._replace(start=found[0].departure + 1, end=end))

    def profile(self, request: Request) -> list[Itinerary]:
        """Every relaxed solution that no other beats in departure, arrival and cost, by departure.

        One has a `price` if the rides of its own path really cost that much. It is then an option under the real fares.
        """
        query = self.query_for(request)
        return self.paths.solutions(self.querier.profile(query), query.sources)

    def _by_port(self, flags: Flags) -> Lists:
        return Lists.by_key(np.where(flags, self.meanings["place"][: len(flags)], -1), self.timetable.network.ports)


def _terminals(by_port: Lists, access: bytes) -> Records:
    """The TERMINAL records for some ACCESS records, which come as bytes so that they can be a key."""
    (first, vertices), walks = by_port, np.frombuffer(access, ACCESS)
    counts = first[1:][walks["port"]] - first[walks["port"]]
    own = vertices[ranges(first[walks["port"]], counts)]
    return records(TERMINAL, vertex=own, seconds=walks["seconds"].repeat(counts))
