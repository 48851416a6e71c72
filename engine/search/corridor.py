"""The *corridor* of a request: the connections that lie on some journey within its times, if fares are ignored.

Two plain connection scans find it, one back from the destination and one on from the origin. They ignore fares and
options, which only ever forbid journeys, so the corridor holds every connection that the exact scan could use.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Ints
from ..kernel import Records, kernel, records, unsigned
from ..network.changes import Changes
from ..network.timetable import Timetable

#: All that these scans need of a connection, packed so that they read little memory. Where nobody may board or alight,
#: the port is a spare one after the last.
_BRIEF = np.dtype(
    [("departure", np.int32), ("arrival", np.int32), ("board", np.uint32), ("alight", np.uint32), ("run", np.uint32)],
    align=True,
)


class CorridorInput(NamedTuple):
    """What the two scans read."""

    briefs: Records
    changes: Changes

    @classmethod
    def of(cls, timetable: Timetable) -> "CorridorInput":
        """Connections that take no time, next to a change that takes none, may feed one another in any order.

        They are given an arrival long ago, so that they always count as part of the corridor.
        """
        network, connections = timetable.network, timetable.connections
        board, alight = (np.where(connections[end] < 0, network.ports, connections[end]) for end in ("board", "alight"))
        instant = network.changes(False).leaving[network.changes(False).leaving["seconds"] == 0]
        still = np.flatnonzero(connections["arrival"] == timetable.departures)
        arrival = connections["arrival"].copy()
        arrival[still[np.isin(alight[still], instant["alight"]) | np.isin(board[still], instant["board"])]] = -INFINITY
        columns = {"departure": timetable.departures, "arrival": arrival, "board": board, "alight": alight}
        return cls(records(_BRIEF, **columns, run=connections["run"]), network.changes(False))


class CorridorScratch(NamedTuple):
    """What the two scans write."""

    board_times: Ints  # by boarding port
    alight_times: Ints  # by alighting port
    stamps: Ints  # by run: the last scan that rode it. Each scan has a new stamp, so this is never cleared
    positions: Ints  # of connections, descending


@kernel
def scan_back(
    given: CorridorInput,
    scratch: CorridorScratch,
    origin: Records,
    destination: Records,
    span: tuple[int, int],
    end: int,
    stamp: int,
) -> tuple[int, int]:
    """List the connections of a span from which the destination can be reached by `end`.

    Returns their number and, if `origin` has any rows, the latest departure from it; the scan then stops there.
    Invariant: the times are the last at which a rider at each port can still make it, on the connections seen so far.
    """
    last_board, last_alight, changes = scratch.board_times, scratch.alight_times, given.changes
    for port in range(len(last_board)):
        last_board[port] = last_alight[port] = -INFINITY
    last_board[len(last_board) - 1] = INFINITY
    for walk in destination:
        last_alight[walk.port] = end - walk.seconds
    count, departure = 0, -INFINITY
    for position in range(span[1] - 1, span[0] - 1, -1):
        brief = given.briefs[unsigned(position)]
        if brief.departure < departure:
            break
        # Half of all connections are useful, so a branch here would be mispredicted all the time.
        useful = (brief.arrival <= last_alight[brief.alight]) | (scratch.stamps[brief.run] == stamp)
        scratch.stamps[brief.run], scratch.positions[unsigned(count)] = stamp * useful, position
        count += useful
        if useful & (last_board[brief.board] == -INFINITY):
            last_board[brief.board] = brief.departure
            for change in changes.arriving[changes.first_to[brief.board] : changes.first_to[brief.board + 1]]:
                last_alight[change.alight] = max(last_alight[change.alight], brief.departure - change.seconds)
            for walk in origin:
                if walk.port == brief.board:
                    departure = max(departure, brief.departure - walk.seconds)
    return count, departure


@kernel
def scan_on(given: CorridorInput, scratch: CorridorScratch, origin: Records, count: int, start: int, stamp: int) -> int:
    """Of the `count` listed connections, move to the end those that a rider leaving at `start` can be on. Counts them.

    Invariant: the times are the first at which that rider can be at each port, on the connections seen so far.
    """
    first_board, first_alight, changes = scratch.board_times, scratch.alight_times, given.changes
    for port in range(len(first_board)):
        first_board[port] = first_alight[port] = INFINITY
    first_alight[len(first_alight) - 1] = -INFINITY
    for walk in origin:
        first_board[walk.port] = start + walk.seconds
    kept = 0
    for row in range(count - 1, -1, -1):
        position = scratch.positions[unsigned(row)]
        brief = given.briefs[unsigned(position)]
        is_missed = (brief.departure < first_board[brief.board]) & (scratch.stamps[brief.run] != stamp)
        if is_missed & (brief.arrival > -INFINITY):
            continue
        kept += 1
        scratch.stamps[brief.run], scratch.positions[count - kept] = stamp, position
        arrival = max(brief.arrival, brief.departure)
        if arrival < first_alight[brief.alight]:
            first_alight[brief.alight] = arrival
            for change in changes.leaving[changes.first_from[brief.alight] : changes.first_from[brief.alight + 1]]:
                first_board[change.board] = min(first_board[change.board], arrival + change.seconds)
    return kept
