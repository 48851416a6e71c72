"""Runs one relaxed search. What it has reached gives lower bounds to the next search in the other direction."""

from collections.abc import Sequence
from typing import NamedTuple

from ...arrays import INFINITY
from ...graph.goals import EARLIEST, LATEST
from ...kernel import fields, read
from ..landmarks import BACKWARD, FORWARD
from ..least_fares import NO_LEAST_FARES, LeastFares
from ..request import NO_LIMIT, Itinerary, Request, pareto
from ..workspace import SearchWorkspace
from .queue import ALL, BEST, BUCKETS, CHEAPEST, RELAXED_TASK
from .table import BOTH_TICKETS, HEADER, MOST_VEHICLES, NO_TABLE, OPEN_TICKET, LabelTable

#: What a search compares labels by. With TIME_ONLY every ride is free, and with COST_ONLY every ride takes
#: no time, as long as its pattern runs at all within the request's times.
TIME_AND_COST, TIME_ONLY, COST_ONLY = range(3)

# The thread's tables, by what they hold: a time-only search; a cost-only one; one over the region; and for each
# direction, one within the time bounds of another. So no search overwrites a table that it takes its bounds from.
_TIME_TABLE, _COST_TABLE, _WIDE_TABLE, _NARROW_TABLE = 0, 1, 2, {FORWARD: 3, BACKWARD: 4}


class LowerBounds(NamedTuple):
    """The result of a relaxed search: the journeys that it found, and the table of all that it reached.

    For a rider who goes the other way, that table bounds the cost of the rest of the journey. It lasts until the next
    search of the same kind in the workspace. An index's `least_fares` can stand in for the table.
    """

    direction: int
    table: LabelTable = NO_TABLE
    has_times: bool = False  # the bounds also tell whether there is time for the rest
    #: The front among its journeys. Only one time of each is its own: forward, the departure is just the request's
    #: start, and backward the arrival is just the request's end.
    found: Sequence[Itinerary] = ()
    is_complete: bool = True  # False if the search gave up
    least_fares: LeastFares = NO_LEAST_FARES  # they are like a backward cost-only search

    @property
    def least_cost(self) -> int:
        """Of a cost-only search: a lower bound on the request's fares. If it found nothing, its budget plus 1."""
        header = read(self.table.header, 0)
        return max(0, int(header.unreached_cost - header.via_saving))


#: For a search that no other has gone before.
NO_BOUNDS = LowerBounds(BACKWARD)


def direction_of(request: Request) -> int:
    """A search sets out from the end whose time the rider has given."""
    return BACKWARD if request.goal == LATEST else FORWARD


def cost_bounds(workspace: SearchWorkspace, request: Request) -> LowerBounds:
    """The bounds of a cost-only search against the request's direction.

    The thread's last such search is used again if it covers the request, as it does while a slider moves.
    """
    direction, last = -direction_of(request), workspace.scratch.last_cost_only
    bins = workspace.space.time_bins.between(request.start, request.end)
    known_bins, known_budget = last.get((workspace.key, direction), (0, -INFINITY))
    if bins & ~known_bins or request.budget > known_budget:
        last.clear()  # first, in case the search is cancelled
        found = relaxed_search(workspace, request, direction, BEST, criteria=COST_ONLY).found
        workspace.scratch.last_cost_only[workspace.key, direction] = bins, INFINITY if found else request.budget
    return LowerBounds(direction, workspace.scratch.tables[_COST_TABLE])


def find_corridor(workspace: SearchWorkspace, request: Request, bounds: LowerBounds) -> LowerBounds:
    """The corridor of a request, from any bounds that hold for its journeys.

    A corridor is the result of a backward search by time and cost. Bounds from such a search are one already. Those
    from a forward search by time take one backward search. Those that know only costs first take a search against
    their own direction, and then the same applies.
    """
    if not bounds.has_times:
        bounds = relaxed_search(workspace, request, -bounds.direction, ALL, bounds)
    return bounds if bounds.direction == BACKWARD else relaxed_search(workspace, request, BACKWARD, ALL, bounds)


def search_in_time(workspace: SearchWorkspace, request: Request, wants: int, bounds: LowerBounds) -> LowerBounds:
    """A search against the direction of some cost-only `bounds`, kept to where a time-only one shows there is time.

    That takes a search more, and pays where the budget alone would let every ticket spread over much of the region.
    """
    in_time = relaxed_search(workspace, request, bounds.direction, ALL, criteria=TIME_ONLY).table
    return relaxed_search(workspace, request, -bounds.direction, wants, bounds, in_time=in_time)


def relaxed_search(
    workspace: SearchWorkspace,
    request: Request,
    direction: int,
    wants: int,
    bounds: LowerBounds = NO_BOUNDS,
    *,
    criteria: int = TIME_AND_COST,
    most_labels: int = 2 * INFINITY,
    in_time: LabelTable = NO_TABLE,
) -> LowerBounds:
    """Search until the table holds ALL journeys within the request's limits, their FRONT, the BEST or the CHEAPEST.

    After expanding `most_labels`, it gives up, and the result is not `is_complete`.
    """
    space, scratch, is_cost_only = workspace.space, workspace.scratch.relaxed, criteria == COST_ONLY
    use = _COST_TABLE if is_cost_only else _NARROW_TABLE[direction] if bounds.has_times else _WIDE_TABLE
    table = workspace.scratch.tables[_TIME_TABLE if criteria == TIME_ONLY else use]
    via_saving = space.most_wallet_saving if is_cost_only and request.needs_via else 0
    table.header[0] = fields(HEADER)(
        ticket_mask={TIME_AND_COST: BOTH_TICKETS, TIME_ONLY: 0, COST_ONLY: OPEN_TICKET}[criteria],
        ignores_time=is_cost_only,
        stamp=read(table.header, 0).stamp % INFINITY + 1,
        used=len(table.rows) - workspace.scratch.size.labels,
        unreached_cost=INFINITY,
        via_saving=via_saving,
    )
    if is_cost_only:
        table.cost_by_ticket.fill(INFINITY)
    widened = request._replace(budget=min(request.budget + via_saving, NO_LIMIT)) if via_saving else request
    scratch.task[0] = _task(workspace, widened, direction, wants, criteria, most_labels)
    fares = space.no_fares if criteria == TIME_ONLY else space.relaxed_fares[direction]
    inputs = workspace.graph, workspace.timetables[direction], fares, workspace.query
    space.run_relaxed(*inputs, bounds.table, in_time, bounds.least_fares, table, scratch)
    workspace.progress.check()
    if (task := read(scratch.task, 0)).is_full:
        workspace.enlarge()
        return relaxed_search(
            workspace, request, direction, wants, bounds, criteria=criteria, most_labels=most_labels, in_time=in_time
        )
    if is_cost_only:
        table.header["unreached_cost"] = task.budget + 1
        table.cost_by_ticket.min(axis=0, out=table.cost_by_ticket[0])
        workspace.wallet_swaps.bound_wallets(table.cost_by_ticket[0], fares.states, task.budget + 1)
    results = scratch.results[: task.results].tolist()
    if direction == FORWARD:
        found = pareto([Itinerary(request.start, time, cost) for time, cost in results], EARLIEST)
    else:
        found = pareto([Itinerary(-time, request.end, cost) for time, cost in results], LATEST)
    return LowerBounds(direction, table, not is_cost_only, found, not task.queued)


def _task(workspace: SearchWorkspace, request: Request, direction: int, wants: int, criteria: int, most: int) -> object:
    """A RELAXED_TASK. Its buckets are as fine as they can be, and still span the times or costs that are likely."""
    space, is_cost_only = workspace.space, criteria == COST_ONLY
    start, end = (request.start, request.end) if direction == FORWARD else (-request.end, -request.start)
    last_run = space.time_bins.last if direction == FORWARD else -space.time_bins.first
    is_by_cost = is_cost_only or wants == CHEAPEST
    span = max(0, min(request.budget, space.high_fare) if is_by_cost else min(end, last_run) - start)
    shift = (span // BUCKETS).bit_length()
    return fields(RELAXED_TASK)(
        time_bins=space.time_bins.between(request.start, request.end),
        wants=wants,
        ignores_time=is_cost_only,
        pays_for_hops=criteria != TIME_ONLY,
        start=start,
        last_start=request.last_departure if direction == FORWARD else INFINITY,
        first_end=-request.last_departure if direction == BACKWARD and request.last_departure < NO_LIMIT else -INFINITY,
        end=end,
        budget=request.budget,
        most_vehicles=MOST_VEHICLES if is_cost_only else min(request.most_vehicles, MOST_VEHICLES),
        needs_via=request.needs_via,
        spare_time=request.spare_time,
        longest_walk=request.longest_walk,
        filters_changes=space.has_joined_legs or request.longest_walk < INFINITY,
        min_cost=request.min_cost,
        most_expanded=most,
        shift=shift,
        buckets=(span >> shift) + 1,
    )
