"""What the search's kernels read."""

from typing import NamedTuple

from ..arrays import Ints
from ..kernel import Records
from ..network.changes import Changes
from ..network.layout import PatternTable
from .landmarks import Aims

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
