"""Runs one sweep."""

from typing import NamedTuple

from ..arrays import INFINITY
from ..graph.goals import EARLIEST, LATEST
from ..kernel import fields, read
from .buckets import SWEEP
from .heading import BACKWARD, FORWARD
from .reached import HEADER, MOST_VEHICLES, OPEN_TICKET, TICKETS, SweepTable
from .request import Itinerary, Request, pareto
from .space import BUCKETS, SearchSpace
from .workbench import OutOfRoom, Workbench

#: The scratch space's tables, by their use. The last two are those of narrow sweeps, by heading.
BLIND, WIDE, NARROW = 0, 1, {FORWARD: 2, BACKWARD: 3}


class Swept(NamedTuple):
    """What a sweep leaves. Its table lasts until the next sweep for the same use."""

    sign: int
    table: SweepTable
    found: list[Itinerary]  # a front. The time at the end where it set out is only the request's limit
    is_whole: bool = True  # it did not give up


def sweep(
    bench: Workbench,
    request: Request,
    sign: int,
    wants: int,
    use: int,
    guide: Swept | None = None,
    *,
    is_free: bool = False,
    most_work: int = 2 * INFINITY,
) -> Swept:
    """Into the table for a `use`. That of BLIND ignores time, and one that `is_free` ignores fares."""
    space, scratch, table, is_blind = bench.space, bench.scratch.sweeping, bench.scratch.tables[use], use == BLIND
    table.header[0] = fields(HEADER)(
        sees=0 if is_free else OPEN_TICKET if is_blind else TICKETS,
        slack=4 * INFINITY * is_blind,
        stamp=read(table.header, 0).stamp % INFINITY + 1,
        used=space.cells,
        ceiling=INFINITY,
    )
    if is_blind:
        table.cost_with_kept.fill(INFINITY)
    scratch.state[0] = _question(space, request, sign, wants, is_blind, most_work)
    fares, guiding = space.no_fares if is_free else space.relaxed_fares[sign], guide.table if guide else space.no_guide
    heading = bench.free_heading(sign) if is_free else bench.headings[sign]
    space.run_sweep(bench.given, heading, fares, bench.query, guiding, table, scratch)
    bench.progress.check()
    if (state := read(scratch.state, 0)).is_full:
        raise OutOfRoom
    if is_blind:
        table.header["ceiling"] = state.budget + 1
        if len(bench.swaps.kept):
            bench.swaps.bound(table.cost_with_kept, fares.states, state.budget + 1)
    results = scratch.results[: state.results].tolist()
    if sign == FORWARD:
        found = pareto([Itinerary(request.start, time, cost) for time, cost in results], EARLIEST)
    else:
        found = pareto([Itinerary(-time, request.end, cost) for time, cost in results], LATEST)
    return Swept(sign, table, found, not state.queued)


def _question(space: SearchSpace, request: Request, sign: int, wants: int, is_blind: bool, most_work: int) -> object:
    """A SWEEP. Its buckets are as fine as they can be, and still span all that is likely."""
    start, end = (request.start, request.end) if sign == FORWARD else (-request.end, -request.start)
    last_run = space.hours.last if sign == FORWARD else -space.hours.first
    span = max(0, min(request.budget, space.dear) if is_blind else min(end, last_run) - start)
    shift = (span // BUCKETS).bit_length()
    return fields(SWEEP)(
        hours=space.hours.between(request.start, request.end),
        wants=wants,
        is_blind=is_blind,
        start=start,
        last_start=request.last_departure if sign == FORWARD else INFINITY,
        end=end,
        budget=request.budget,
        most_vehicles=MOST_VEHICLES if is_blind else min(request.most_vehicles, MOST_VEHICLES),
        needs_via=request.needs_via,
        spare_time=request.spare_time,
        longest_walk=request.longest_walk,
        is_choosy=space.has_joins or request.longest_walk < INFINITY,
        floor=request.floor,
        most_work=most_work,
        shift=shift,
        buckets=(span >> shift) + 1,
    )
