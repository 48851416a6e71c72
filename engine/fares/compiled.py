"""One automaton for the whole region, put together from those of its feeds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Ints, Longs, offsets
from ..gtfs.model import Feed, Region
from .automaton.classes import Classes
from .automaton.draft import ALIGHT, BETWEEN_RIDES, BOARD, FREE_TRAITS, KEEP, PASS, RESET, Arcs, Machine, Traits
from .automaton.minimise import minimise
from .automaton.model import FREE
from .patterns import Patterns
from .scheme import Scheme
from .v1.pricing import V1Scheme
from .v1.states import draft_v1
from .v2.pricing import V2Scheme
from .v2.states import draft_v2


class _FrameSchedule(NamedTuple):
    """The timeframes of one feed in one time zone."""

    stops: Ints
    changes: Longs  # the Unix times when the timeframes in force change
    moments: Ints  # the column of the class table before the first change, and after each


class _FeedAutomaton(NamedTuple):
    """One feed's share."""

    classes: Classes
    machine: Machine
    schedules: list[_FrameSchedule]


class CompiledFares:
    """Immutable. The automaton, and the fare class of every call."""

    def __init__(
        self, region: Region, schemes: Sequence[Scheme], patterns: Sequence[Patterns], start: int, end: int
    ) -> None:
        parts = [_compile(region, *each, start, end) for each in zip(region.feeds, schemes, patterns, strict=True)]
        first_class = offsets(np.array([len(part.classes.all) for part in parts])).tolist()
        has_seats = any(part.classes.seated for part in parts)
        #: The class of the calls where a rider stays on board under the same fare, or -1 if nobody can.
        self.stay_class = first_class[-1] if has_seats else -1
        machine, feeds = _unite(parts, first_class)
        self.automaton = machine.packed(first_class[-1] + has_seats)
        #: For each state, the position of its feed, or -1 for FREE.
        self.state_feed: Ints = np.array(feeds, np.int32)
        self._labels = [state.label for state in machine.states]
        self._feed_names = [feed.name for feed in region.feeds]
        self._index_calls(region, parts, patterns, first_class)

    def _index_calls(
        self, region: Region, parts: Sequence[_FeedAutomaton], patterns: Sequence[Patterns], first_class: Sequence[int]
    ) -> None:
        """`_table[_row[call] + moment]` is a call's class. The moment is 0 at a stop that has no timeframes."""
        self._stop = region.calls.stop
        self._row = np.zeros(len(self._stop), np.int32)
        tables = [part.classes.table.ravel() + first for part, first in zip(parts, first_class, strict=False)]
        self._table: Ints = np.concatenate(tables).astype(np.int32)
        for part, found, first in zip(parts, patterns, offsets(np.array([len(t) for t in tables])), strict=False):
            self._row[found.calls] = first + part.classes.site_of_call * part.classes.table.shape[1]
        self._schedules = [schedule for part in parts for schedule in part.schedules]
        self._schedule_of_stop = np.full(len(region.stops), -1, np.int32)
        for position, schedule in enumerate(self._schedules):
            self._schedule_of_stop[schedule.stops] = position

    def classes(self, calls: Ints, times: Longs) -> Ints:
        """The fare class of boarding, passing or alighting at these rows of `Region.calls`, at these Unix times."""
        row = self._row[calls]
        if self._schedules:
            schedule_of_call = self._schedule_of_stop[self._stop[calls]]
            for position, schedule in enumerate(self._schedules):
                here = schedule_of_call == position
                row[here] += schedule.moments[np.searchsorted(schedule.changes, times[here], side="right")]
        return self._table[row]

    def describe(self, state: int) -> str:
        """A few words on a state, or none for FREE."""
        if state == FREE:
            return ""
        return f"{self._feed_names[self.state_feed[state]]}: {', '.join(filter(None, self._labels[state]))}"


def _compile(region: Region, feed: Feed, scheme: Scheme, patterns: Patterns, start: int, end: int) -> _FeedAutomaton:
    moments: dict[frozenset[str], int] = {}
    schedules = []
    for zone in sorted({region.stops[stop].timezone for stop in feed.stops}):
        if scheme.timeframes is not None:
            times, frames = zip(*scheme.timeframes.periods(zone, start, end), strict=True)
            stops = np.array([stop for stop in feed.stops if region.stops[stop].timezone == zone], np.int32)
            numbers = [moments.setdefault(each, len(moments)) for each in frames]
            schedules.append(_FrameSchedule(stops, np.array(times[1:], np.int64), np.array(numbers, np.int32)))
    classes = Classes(region, feed, scheme, patterns, list(moments) or [frozenset()])
    if isinstance(scheme, V2Scheme):
        return _FeedAutomaton(classes, minimise(draft_v2(scheme, classes)), schedules)
    assert isinstance(scheme, V1Scheme)
    return _FeedAutomaton(classes, minimise(draft_v1(scheme, classes)), schedules)


def _unite(parts: Sequence[_FeedAutomaton], first_class: Sequence[int]) -> tuple[Machine, list[int]]:
    """One machine in which the feeds share FREE, and the feed of each of its states."""
    states, feeds, timings, tables = [FREE_TRAITS], [-1], {RESET: 0}, []
    for position, part in enumerate(parts):
        own, arcs, own_timings = (
            _with_seats(part.machine, first_class[-1] - first_class[position]) if part.classes.seated else part.machine
        )
        number = np.array([FREE, *range(len(states), len(states) + len(own) - 1)])
        timing = np.array([timings.setdefault(each, len(timings)) for each in own_timings])
        fare_class = arcs.fare_class + first_class[position]
        tables.append(
            Arcs(number[arcs.source], arcs.kind, fare_class, number[arcs.target], arcs.cost, timing[arcs.timing])
        )
        states += own[1:]
        feeds += [position] * (len(own) - 1)
    openings = [arcs.take(arcs.source == FREE) for arcs in tables]
    for state in (state for state in range(1, len(states)) if states[state].final):
        others = openings[: feeds[state]] + openings[feeds[state] + 1 :]
        tables += [arcs._replace(source=np.full_like(arcs.source, state)) for arcs in others]
    return Machine(states, _concatenate(tables), list(timings)), feeds


def _with_seats(machine: Machine, stay_class: int) -> Machine:
    """Give each state on board a twin, which carries it unchanged from the end of one trip to the start of the next."""
    states, arcs, timings = machine
    keep = len(timings) if len(timings) > 1 else 0  # with no clocks in use, clearing them is keeping them
    twins: list[Traits] = []
    moves = []
    for number, state in enumerate(states):
        if state.route_class != BETWEEN_RIDES:
            twin = len(states) + len(twins)
            twins.append(Traits(("staying on board", *state.label[1:]), rigid=state.rigid))
            steps = [(number, ALIGHT, twin), (twin, BOARD, number)] + [(number, PASS, number)] * state.tracks
            moves += [(source, kind, stay_class, target, 0, keep) for source, kind, target in steps]
    added = Arcs(*np.array(moves, np.int64).reshape(-1, len(Arcs._fields)).T)
    return Machine(states + twins, _concatenate([arcs, added]), timings + [KEEP] * bool(keep))


def _concatenate(tables: Sequence[Arcs]) -> Arcs:
    return Arcs(*(np.concatenate(columns) for columns in zip(*tables, strict=True)))
