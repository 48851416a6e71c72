"""The timetable as a sweep reads it, heading forward from the origin or backward from the destination.

Backward, times and the numbers of runs are negated, so that less is better either way and one kernel serves both.
A rider *enters* a ride where the sweep first meets it and *exits* at its other end: backward, they enter where they
really alight. A hop goes by the number of the slot where it really starts.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Integers, Ints, Longs, offsets
from ..kernel import Record, Records, inline, record, records, unsigned
from ..network.changes import Changes
from ..network.layout import PatternTable, first_leaving, last_arriving, times_at

FORWARD, BACKWARD = 1, -1

#: exit, exit_class  The bag of those who exit after this hop, or -1 if nobody can, and the fare class of that.
#: step, stop        Of the slot where they do.
#: pass_class, cost  The fare class of the call that the hop really ends at, and what it costs outside the automaton.
#: first_seat        Its rows of SEATS_ON end where those of the next hop begin.
#: is_last           The ride cannot go on.
HOP = record("exit exit_class step stop pass_class cost first_seat", flags="is_last")

#: A way to enter a pattern at a port: onto `hop` at its `cost`, in `fare_class`. The rest is as in SLOT, but for
#: `hours`, which has a bit for each of 63 parts of the timetable's span in which the pattern runs.
ENTRANCE = np.dtype([("hours", np.int64), *record("hop fare_class cost step first_run end_run most_lead").descr])

#: A change to the port of a `bag`, with no more than every sweep reads.
SHORT_CHANGE = record("bag seconds")

#: As in LAID_RUN.
SHORT_RUN = record("times offset")

#: The seats from one hop to another `hop`, in rows `first` to `end` of SEAT_RUNS. If it `is_split`, they are paid for
#: as two rides, and `joined` says whether those are one fare leg.
SEATS_ON = record("hop exit_class entry_class first end", flags="is_split joined")

#: A rider on run `own`, or on a better one, can go on as `other`.
SEAT_RUNS = record("own other")

_HOURS = 63


class Heading(NamedTuple):
    """Immutable."""

    sign: int  # FORWARD or BACKWARD
    entry_bags: int  # the bag of those who wait to enter at port 0
    exit_bags: int
    hops: Records
    first_entrance: Ints  # by port
    entrances: Records
    entry_times: Ints  # the layout's `departures` or `arrivals`
    exit_times: Ints
    first_change: Ints  # by the port of an exit
    short_changes: Records
    changes: Records  # CHANGE, in the same order
    runs: Records  # SHORT_RUN
    seats: Records  # SEATS_ON
    seat_runs: Records


@inline
def time_at(heading: Heading, times: Ints, run: int, step: int) -> int:
    """From the heading's `entry_times` or `exit_times`: that of a run at one step of its pattern."""
    laid = heading.runs[unsigned(heading.sign * run)]
    time: int = heading.sign * (times[unsigned(laid.times + step)] + laid.offset)
    return time


@inline
def catch_run(layout: PatternTable, heading: Heading, entrance: Record, time: int) -> tuple[int, int]:
    """The best run for a rider who is at an entrance at this time, and its time there, or INFINITY."""
    run = first_leaving(layout, entrance, time) if heading.sign == FORWARD else -last_arriving(layout, entrance, -time)
    if entrance.first_run <= heading.sign * run < entrance.end_run:
        return run, time_at(heading, heading.entry_times, run, entrance.step)
    return run, INFINITY


@inline
def catches_better(heading: Heading, entrance: Record, time: int, run: int) -> bool:
    """Whether a rider at an entrance by this time can catch a better run than one of its pattern."""
    if not entrance.first_run <= heading.sign * (run - 1) < entrance.end_run:
        return False
    return time_at(heading, heading.entry_times, run - 1, entrance.step) >= time


@inline
def seat_for(heading: Heading, seats: Record, run: int) -> int:
    """The best row of SEAT_RUNS for a rider on a run, or `seats.end`."""
    row, end = seats.first + 0, seats.end + 0
    while row < end:
        middle = (row + end) >> 1
        row, end = (middle + 1, end) if heading.seat_runs[middle].own < run else (row, middle)
    return int(row)


class Hours:
    """Cuts the span of a layout into parts, so that one test tells that a pattern does not run at a request's times."""

    def __init__(self, layout: PatternTable) -> None:
        slots, last = layout.slots, np.flatnonzero(layout.slots["is_last"])
        counts = slots["end_run"][last] - slots["first_run"][last]
        ends = times_at(layout, layout.departures, np.repeat(last, counts), np.arange(len(layout.starts)))
        #: No run is under way outside these times.
        self.first, self.last = (int(layout.starts.min()), int(ends.max())) if len(ends) else (0, 0)
        self._length = (self.last - self.first) // _HOURS + 1
        low, high = ((times.astype(np.int64) - self.first) // self._length for times in (layout.starts, ends))
        by_run = ((1 << high) - (1 << low)) | (1 << high)
        by_pattern = np.bitwise_or.reduceat(by_run, slots["first_run"][last]) if len(ends) else by_run
        self.of_slot: Longs = np.repeat(by_pattern, slots["step"][last] + 1)

    def between(self, start: int, end: int) -> int:
        """The bits of the parts from one time to another."""
        low, high = ((time - self.first) // self._length for time in (max(start, self.first), min(end, self.last)))
        return (2 << high) - (1 << low) if low <= high else 0


def lay_heading(sign: int, layout: PatternTable, changes: Changes, ports: int, hours: Hours) -> Heading:
    """The tables of one heading."""
    slots, is_forward = layout.slots, sign == FORWARD
    entry, exit_ = ("board", "alight")[::sign]
    entry_bags, exit_bags = (0, ports)[::sign]
    seats, seat_runs, seats_of_hop = _lay_seats(sign, layout)
    hops = records(HOP, first_seat=offsets(seats_of_hop))
    real_ends, far = slots[1:], slots[1:] if is_forward else slots[:-1]
    own = hops[: len(far)]
    own["exit"], own["exit_class"] = np.where(far[exit_] < 0, -1, far[exit_] + exit_bags), far[f"{exit_}_class"]
    own["step"], own["stop"] = far["step"], far["stop"]
    own["is_last"] = far["is_last"] if is_forward else far["step"] == 0
    own["pass_class"], own["cost"] = real_ends["alight_class"], real_ends["cost"]

    first, rows = layout.boarding if is_forward else layout.alighting
    at = slots.take(rows)
    entrances = records(
        ENTRANCE, hours=hours.of_slot[rows], hop=rows - (not is_forward), fare_class=at[f"{entry}_class"]
    )
    for name in ("step", "first_run", "end_run", "most_lead"):
        entrances[name] = at[name]
    entrances["cost"] = hops["cost"][entrances["hop"]]
    runs = records(SHORT_RUN, times=layout.runs["times"], offset=layout.runs["offset"])
    times = (layout.departures, layout.arrivals)[::sign]
    first_change, whole = (changes.first_from, changes.leaving) if is_forward else (changes.first_to, changes.arriving)
    walks = first_change, records(SHORT_CHANGE, bag=whole[entry] + entry_bags, seconds=whole["seconds"]), whole
    return Heading(
        sign, entry_bags, exit_bags, hops, first, entrances, times[0], times[1], *walks, runs, seats, seat_runs
    )


def without_costs(heading: Heading) -> Heading:
    """For a sweep that ignores fares, where hops have costs of their own, as under a fare by distance."""
    if not heading.hops["cost"].any():
        return heading
    hops, entrances = heading.hops.copy(), heading.entrances.copy()
    hops["cost"] = entrances["cost"] = 0
    return heading._replace(hops=hops, entrances=entrances)


def _lay_seats(sign: int, layout: PatternTable) -> tuple[Records, Records, Integers]:
    """SEATS_ON, SEAT_RUNS, and how many of the first there are for each hop."""
    slots, seats = layout.slots, layout.seats
    from_run = np.repeat(np.arange(len(layout.starts)), np.diff(layout.runs["first_seat"]))
    usable = np.flatnonzero((slots["step"][seats["from_slot"]] > 0) & (slots["is_last"][seats["to_slot"]] == 0))
    rows = np.concatenate((usable, usable[seats["may_split"][usable] == 1]))
    seats, is_split = seats[rows], np.arange(len(rows)) >= len(usable)
    from_class = np.where(is_split, slots["alight_class"][seats["from_slot"]], seats["from_class"])
    to_class = np.where(is_split, slots["board_class"][seats["to_slot"]], seats["to_class"])
    sides = (seats["from_slot"] - 1, from_class, from_run[rows]), (seats["to_slot"], to_class, seats["to_run"])
    (own_hop, exit_class, own), (other_hop, entry_class, other) = sides[::sign]
    keys = np.stack((seats["joined"], is_split, entry_class, exit_class, other_hop, own_hop))
    order = np.lexsort((sign * own, *keys))
    is_head = (np.diff(keys[:, order], prepend=-1) != 0).any(axis=0)
    heads, first = order[is_head], np.flatnonzero(is_head)
    table = records(SEATS_ON, hop=other_hop[heads], exit_class=exit_class[heads], entry_class=entry_class[heads])
    table["first"], table["end"] = first, np.append(first, len(order))[1:]
    table["is_split"], table["joined"] = is_split[heads], seats["joined"][heads]
    # A rider who can be on one run can be on any worse one, so each row takes the best `other` of those after it.
    group = np.cumsum(is_head, dtype=np.int64) << 32
    best = np.minimum.accumulate((group + sign * other[order])[::-1])[::-1] - group
    runs = records(SEAT_RUNS, own=sign * own[order], other=best)
    return table, runs, np.bincount(own_hop[heads], minlength=len(slots))
