"""What the search's kernels read."""

from typing import NamedTuple

from ..arrays import INFINITY, Ints
from ..kernel import Records, kernel
from ..network.changes import Changes
from ..network.layout import PatternTable
from .heading import BACKWARD, FORWARD
from .landmarks import Aims, aim_at
from .least_fares import LeastFares

#: What a query's options say about a slot: its trip is not to be used, its stop is not, or its stop is the via stop.
CLOSED, NO_DOOR, IS_VIA = 1, 2, 4


class SearchInput(NamedTuple):
    """What is the same for every query. With p ports, bag i is for those who wait at port i, bag p + i for those who
    alighted at port i, and bag 2p + i for those on board as a run leaves slot i."""

    layout: PatternTable
    changes: Changes
    ports: int
    stop_of_bag: Ints
    scheme_of_bag: Ints
    potentials: Ints


class SearchQuery(NamedTuple):
    """The arrays of one request. The numbers of each sweep and pass are in SWEEP and PASS."""

    origin: Records  # ACCESS
    destination: Records
    end_walks: Ints  # by the bag of a port: the seconds to it from the origin, or from it to the destination, or -1
    aims: Aims
    marks: Ints  # by slot; empty if there are no options
    cancel: Ints
    least: LeastFares  # the index's, aimed at the destination, or NO_LEAST_FARES


@kernel
def note_ends(given: SearchInput, query: SearchQuery) -> None:
    """Fill the query's `end_walks` and `aims`."""
    query.end_walks.fill(-1)
    query.aims.goals.fill(2 * INFINITY)
    query.aims.known.fill(-1)
    for sign in (BACKWARD, FORWARD):
        served = given.layout.alighting if sign == FORWARD else given.layout.boarding
        for walk in query.destination if sign == FORWARD else query.origin:
            bag = walk.port + given.ports * (sign == FORWARD)
            query.end_walks[bag] = walk.seconds
            if served.first[walk.port] < served.first[walk.port + 1]:
                aim_at(query.aims, given.potentials, sign, given.stop_of_bag[bag], walk.seconds)
