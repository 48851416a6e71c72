"""Quick passes that ignore fares and options, to find the few connections that the exact search must try."""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Ints
from ..kernel import Records, kernel, records
from ..network.changes import Changes
from ..network.timetable import Timetable

#: All that a pass needs of a connection, packed so that it reads little memory. Where nobody may board or alight,
#: the port is a spare one after the last.
_BRIEF = np.dtype(
    [("departure", np.int32), ("arrival", np.int32), ("board", np.uint32), ("alight", np.uint32), ("run", np.uint32)],
    align=True,
)


class Bounds(NamedTuple):
    """The scratch arrays of the passes."""

    times: Ints  # by port: backward, the last arrival that makes the deadline; forward, the first time to board
    seen: Ints  # by port of the other kind
    stamps: Ints  # for each run, the last pass that took it
    useful: Ints  # connections, descending


class Lookup(NamedTuple):
    """What the passes read."""

    briefs: Records
    changes: Changes


def new_lookup(timetable: Timetable) -> Lookup:
    """Connections that take no time, next to a change that takes none, may feed one another in any order.

    They are given an arrival long ago, so that they always count as useful.
    """
    network, connections = timetable.network, timetable.connections
    board, alight = (np.where(connections[end] < 0, network.ports, connections[end]) for end in ("board", "alight"))
    instant = network.changes.leaving[network.changes.leaving["seconds"] == 0]
    still = np.flatnonzero(connections["arrival"] == timetable.departures)
    arrival = connections["arrival"].copy()
    arrival[still[np.isin(alight[still], instant["alight"]) | np.isin(board[still], instant["board"])]] = -INFINITY
    columns = {"departure": timetable.departures, "arrival": arrival, "board": board, "alight": alight}
    return Lookup(records(_BRIEF, **columns, run=connections["run"]), network.changes)


def new_bounds(timetable: Timetable) -> Bounds:
    """Scratch space for a timetable."""
    times, seen = np.empty((2, timetable.network.ports + 1), np.int32)
    return Bounds(
        times, seen, np.zeros(len(timetable.runs), np.int32), np.zeros(len(timetable.departures) + 1, np.int32)
    )


@kernel
def mark_useful(
    lookup: Lookup, bounds: Bounds, origin: Records, destination: Records, first: int, last: int, end: int, stamp: int
) -> tuple[int, int]:
    """List the connections from which the destination can be reached by `end`.

    Returns their number and, if `origin` has any rows, the latest departure from it; the pass then stops there.
    """
    latest, boarded, changes = bounds.times, bounds.seen, lookup.changes
    for port in range(len(latest)):
        latest[port], boarded[port] = -INFINITY, 0
    boarded[len(latest) - 1] = 1
    for walk in destination:
        latest[walk.port] = end - walk.seconds
    count, departure = 0, -INFINITY
    for position in range(last - 1, first - 1, -1):
        brief = lookup.briefs[np.uint64(position)]
        if brief.departure < departure:
            break
        # Half of all connections are useful, so a branch here would be mispredicted all the time.
        useful = (brief.arrival <= latest[brief.alight]) | (bounds.stamps[brief.run] == stamp)
        bounds.stamps[brief.run], bounds.useful[np.uint64(count)] = stamp * useful, position
        count += useful
        if useful > boarded[brief.board]:
            boarded[brief.board] = 1
            for change in changes.arriving[changes.first_to[brief.board] : changes.first_to[brief.board + 1]]:
                latest[change.alight] = max(latest[change.alight], brief.departure - change.seconds)
            for walk in origin:
                if walk.port == brief.board:
                    departure = max(departure, brief.departure - walk.seconds)
    return count, departure


@kernel
def keep_reachable(lookup: Lookup, bounds: Bounds, origin: Records, count: int, start: int, stamp: int) -> int:
    """Of `count` useful connections, move to the end those that a rider leaving at `start` can be on. Counts them."""
    ready, arrived, changes = bounds.times, bounds.seen, lookup.changes
    for port in range(len(ready)):
        ready[port] = arrived[port] = INFINITY
    arrived[len(ready) - 1] = -INFINITY
    for walk in origin:
        ready[walk.port] = start + walk.seconds
    kept = 0
    for row in range(count - 1, -1, -1):
        position = bounds.useful[np.uint64(row)]
        brief = lookup.briefs[np.uint64(position)]
        if (brief.departure < ready[brief.board]) & (bounds.stamps[brief.run] != stamp) & (brief.arrival > -INFINITY):
            continue
        kept += 1
        bounds.stamps[brief.run], bounds.useful[count - kept] = stamp, position
        arrival = max(brief.arrival, brief.departure)
        if arrival < arrived[brief.alight]:
            arrived[brief.alight] = arrival
            for change in changes.leaving[changes.first_from[brief.alight] : changes.first_from[brief.alight + 1]]:
                ready[change.board] = min(ready[change.board], arrival + change.seconds)
    return kept
