"""A quick backward pass that ignores fares and options, to find the few connections that the exact search must try."""

from typing import NamedTuple

from ..arrays import INFINITY, Flags, Ints
from ..kernel import Records, kernel, record
from ..network.changes import Changes

#: All that this pass needs of a connection, packed so that it reads little memory. `alight` is the spare last port
#: where nobody may alight. `arrival` is far in the past if the connection takes no time and leads to a change that
#: takes none: such connections may feed one another in any order, so they are all kept.
BRIEF = record("arrival alight run")


class Bounds(NamedTuple):
    """The scratch arrays of the pass."""

    latest: Ints  # the last arrival at each alighting port that still makes the deadline
    boarded: Flags  # for each boarding port
    stamps: Ints  # for each run, the last pass in which it was useful
    useful: Ints  # connections, descending


class Lookup(NamedTuple):
    """What the pass reads."""

    briefs: Records
    connections: Records
    changes: Changes


@kernel
def mark_useful(
    lookup: Lookup, bounds: Bounds, origin: Records, destination: Records, first: int, last: int, end: int, stamp: int
) -> tuple[int, int]:
    """List the connections from which the destination can be reached by `end`.

    Returns their number and, if `origin` has any rows, the latest departure from it; the pass then stops there.
    """
    latest, changes = bounds.latest, lookup.changes
    for port in range(len(latest)):
        latest[port], bounds.boarded[port] = -INFINITY, False
    for walk in destination:
        latest[walk.port] = end - walk.seconds
    count, departure = 0, -INFINITY
    for position in range(last - 1, first - 1, -1):
        brief = lookup.briefs[position]
        if (brief.arrival > latest[brief.alight]) & (bounds.stamps[brief.run] != stamp):
            continue
        connection = lookup.connections[position]
        if connection.departure < departure:
            break
        bounds.stamps[brief.run], bounds.useful[count] = stamp, position
        count += 1
        port = connection.board
        if port >= 0 and not bounds.boarded[port]:
            bounds.boarded[port] = True
            for row in range(changes.first_to[port], changes.first_to[port + 1]):
                change = changes.arriving[row]
                latest[change.alight] = max(latest[change.alight], connection.departure - change.seconds)
            for walk in origin:
                if walk.port == port:
                    departure = max(departure, connection.departure - walk.seconds)
    return count, departure
