"""What a query's options say about each hop."""

import numpy as np

from ..arrays import Flags, Ints
from ..errors import InputError
from ..gtfs.model import Agency
from ..network.network import Network
from ..search.scan import ENDS_AT_VIA, NO_ALIGHTING, NO_BOARDING, STARTS_AT_VIA

_NOT_ACCESSIBLE = 2


def mark_hops(
    network: Network, modes: frozenset[str], operators: frozenset[str], wheelchair: bool, via: tuple[int, ...]
) -> Ints:
    """The marks for avoiding these modes and operators, for a wheelchair, and for passing one of the `via` stops."""
    region, hops = network.region, network.hops
    agencies = {agency for name in sorted(operators) for agency in _agencies_named(network, name)}
    avoided = np.array([route.mode in modes or route.agency in agencies for route in region.routes], bool)
    closed = avoided[region.trips.route] | (wheelchair & (region.trips.wheelchair == _NOT_ACCESSIBLE))
    start, end = region.calls.stop[hops["call"]], region.calls.stop[hops["next_call"]]
    # At a station's platform the mark is about the way to the street, so it is the walks that it bars.
    steps = np.array([wheelchair and s.parent < 0 and s.wheelchair == _NOT_ACCESSIBLE for s in region.stops], bool)
    moving: Flags = hops["call"] != hops["next_call"]  # nobody uses a stop by staying on board
    marks = NO_BOARDING * (np.repeat(closed, np.diff(network.first_hop)) | (steps[start] & moving))
    marks += (
        NO_ALIGHTING * (steps[end] & moving) + STARTS_AT_VIA * np.isin(start, via) + ENDS_AT_VIA * np.isin(end, via)
    )
    result: Ints = marks.astype(np.int32)
    return result


def _agencies_named(network: Network, name: str) -> list[Agency]:
    everyone = [agency for feed in network.region.feeds for agency in feed.agencies]
    wanted = name.strip().casefold()
    found = [each for each in everyone if wanted in map(str.casefold, (each.key, each.id, each.name, each.feed))]
    if not found:
        known = ", ".join(f"{each.name} ({each.key})" for each in everyone)
        raise InputError(f"Unknown operator {name!r}. The operators are {known}.")
    return found
