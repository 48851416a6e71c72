"""Which sweeps to run: for the outlines of a request's best journeys, and for the corridor of each.

Sweeps take turns in heading, and each is guided by the one before. So the first is wide, and the rest see little
more than the journeys that they are after.
"""

from typing import NamedTuple

from ..arrays import INFINITY
from ..graph.goals import EARLIEST, LATEST
from ..kernel import fields, read
from .heading import BACKWARD, FORWARD
from .reached import HEADER, MOST_VEHICLES, OPEN_TICKET, TICKETS, Reached
from .request import Itinerary, Request, pareto
from .space import BUCKETS
from .sweep import BEST, EVERYTHING, OPTIONS, SWEEP, run_sweep
from .workbench import OutOfRoom, Workbench

# The scratch space's tables, by their use. The last two are those of narrow sweeps, by heading.
_BLIND, _WIDE, _NARROW = 0, 1, {FORWARD: 2, BACKWARD: 3}

# The sweep for the fare of the best time gives up after one label for so many bags, but not before the least work.
_BAGS_PER_LABEL, _LEAST_WORK = 8, 4000


class Swept(NamedTuple):
    """What a sweep leaves. Its table lasts until the next sweep for the same use."""

    sign: int
    table: Reached
    found: list[Itinerary]  # the time at the end where it set out is only the request's limit
    is_whole: bool = True  # it did not give up


class Outline(NamedTuple):
    """An option by relaxed fares. The `guide` covers every journey that is as good."""

    itinerary: Itinerary
    guide: Swept | None
    is_tight: bool  # both of its times are known; otherwise only the one that the guide found


class Sweeps:
    """The sweeps of one request."""

    def __init__(self, bench: Workbench, request: Request) -> None:
        self._bench, self._request = bench, request
        self._sign = BACKWARD if request.goal == LATEST else FORWARD
        self._blind: Swept | None = None

    def cheapest_possible(self, budget: int) -> int:
        """No journey is cheaper, at any time. It is over the budget if that is hopeless.

        The sweep for it is kept for the thread's next request, which mostly differs only by a slider's move.
        """
        bench, request = self._bench, self._request
        if self._blind is None:
            self._blind, last = Swept(-self._sign, bench.scratch.tables[_BLIND], []), bench.scratch.last_blind
            hours, arrays = (
                bench.space.hours.between(request.start, request.end),
                (request.origin, request.destination, request.marks),
            )
            trip = self._sign, request.step_free, request.longest_walk, *(each.tobytes() for each in arrays)
            if trip != last.trip or hours & ~last.hours or budget > last.budget:
                last.trip = None  # in case the sweep is cancelled
                found = self._run(request._replace(budget=budget), -self._sign, BEST, _BLIND, is_blind=True).found
                last.trip, last.hours, last.budget = trip, hours, INFINITY if found else budget
        ceiling: int = read(self._blind.table.header, 0).ceiling
        return ceiling

    def best(self) -> Outline | None:
        """For an earliest arrival or a latest departure: the best in time, and then in cost.

        The best time is far quicker to find without fares, and few journeys make it. Where many do, as over a night,
        budgets are tried from the least up.
        """
        request, sign = self._request, self._sign
        if not (free := self._run(request, sign, BEST, _WIDE, is_free=True)).found:
            return None
        in_time, most = request.as_good_as(free.found[0]), max(_LEAST_WORK, self._bench.space.bags // _BAGS_PER_LABEL)
        back = self._run(in_time, -sign, OPTIONS, _NARROW[-sign], free, most_work=most)
        if back.is_whole and back.found:
            return Outline(back.found[-1], back, True)
        budget = min([request.budget, *(each.cost for each in back.found)])
        tried = max(request.floor, self.cheapest_possible(budget))
        while not back.is_whole and tried < min(budget, self._bench.space.dear):
            if found := self._within(in_time._replace(budget=tried), BEST):
                return found[0]
            tried += 1 + max(tried, self._bench.space.dear // 16) // 4
        return next(iter(self._within(request._replace(budget=budget), BEST)), None)

    def options(self) -> list[Outline]:
        """The same for every option, from the best in time to the cheapest. It is quick only under a budget."""
        return self._within(self._request, OPTIONS)

    def _within(self, request: Request, wants: int) -> list[Outline]:
        if request.floor > request.budget or self.cheapest_possible(request.budget) > request.budget:
            return []
        wide = self._run(request, self._sign, wants, _WIDE, self._blind)
        return [Outline(each, wide, False) for each in wide.found[: None if wants == OPTIONS else 1]]

    def everything(self, request: Request) -> Swept:
        """A guide that covers all the journeys of a part of the request."""
        self.cheapest_possible(request.budget)
        return self._run(request, self._sign, EVERYTHING, _WIDE, self._blind)

    def tighten(self, outline: Outline) -> Outline:
        """With the best time at its other end too."""
        if outline.is_tight or outline.guide is None:
            return outline
        sign = -outline.guide.sign
        back = self._run(self._request.within(outline.itinerary), sign, BEST, _NARROW[sign], outline.guide)
        return Outline(back.found[0], back, True)

    def narrowed(self, itinerary: Itinerary, guide: Swept) -> Outline:
        """The outline of a real journey that a wide guide covers, with a guide of its own."""
        sign = -guide.sign
        return Outline(
            itinerary, self._run(self._request.within(itinerary), sign, EVERYTHING, _NARROW[sign], guide), True
        )

    def corridor(self, request: Request, guide: Swept | None) -> Reached:
        """For a pass, from a guide that covers its request's journeys."""
        if guide is None or guide.sign == FORWARD:
            guide = self._run(request, BACKWARD, EVERYTHING, _NARROW[BACKWARD], guide)
        return guide.table

    def _run(
        self,
        request: Request,
        sign: int,
        wants: int,
        use: int,
        guide: Swept | None = None,
        *,
        is_free: bool = False,
        is_blind: bool = False,
        most_work: int = 2 * INFINITY,
    ) -> Swept:
        """One sweep, into the table for a `use`."""
        bench, space = self._bench, self._bench.space
        scratch, table, hours = bench.scratch.sweeping, bench.scratch.tables[use], space.hours
        table.header[0] = fields(HEADER)(
            sees=0 if is_free else OPEN_TICKET if is_blind else TICKETS,
            slack=4 * INFINITY * is_blind,
            stamp=read(table.header, 0).stamp % INFINITY + 1,
            used=space.cells,
            ceiling=INFINITY,
        )
        start, end = (request.start, request.end) if sign == FORWARD else (-request.end, -request.start)
        span = (
            min(request.budget, space.dear)
            if is_blind
            else min(end, hours.last if sign == FORWARD else -hours.first) - start
        )
        shift = (max(0, span) // BUCKETS).bit_length()
        scratch.state[0] = fields(SWEEP)(
            hours=hours.between(request.start, request.end),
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
            buckets=(max(0, span) >> shift) + 1,
        )
        if is_blind:
            table.cost_with_kept.fill(INFINITY)
        fares = space.no_fares if is_free else space.relaxed_fares[sign]
        run_sweep(
            bench.given,
            bench.headings[sign],
            fares,
            bench.query,
            guide.table if guide else space.no_guide,
            table,
            scratch,
        )
        bench.progress.check()
        if (state := read(scratch.state, 0)).is_full:
            raise OutOfRoom
        if is_blind:
            table.header["ceiling"] = state.budget + 1
            if len(bench.swaps.kept):
                bench.swaps.bound(table.cost_with_kept, fares.states, state.budget + 1)
        results = scratch.results[: state.results].tolist()
        if sign == FORWARD:
            found = pareto([Itinerary(start, time, cost) for time, cost in results], EARLIEST)
        else:
            found = pareto([Itinerary(-time, request.end, cost) for time, cost in results], LATEST)
        return Swept(sign, table, found, not state.queued)
