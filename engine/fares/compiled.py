"""One automaton for the whole region, put together from those of its feeds."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Ints, Longs, offsets
from ..gtfs.model import Region
from .automaton.classes import Classes
from .automaton.draft import FREE_TRAITS, RESET, Arcs, Machine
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
    columns: Ints  # the column of the class table before the first change, and after each


class _SchemeAutomaton(NamedTuple):
    """One scheme's share."""

    scheme: Scheme
    feeds: list[int]
    classes: Classes
    machine: Machine
    schedules: list[_FrameSchedule]


class CompiledFares:
    """Immutable. The automaton, and the fare class of every call."""

    def __init__(
        self,
        region: Region,
        scheme_of: Sequence[Scheme],
        patterns: Sequence[Patterns],
        span: tuple[int, int],
        seats: Ints,
    ) -> None:
        """`scheme_of` is by route, and `patterns` by feed. `seats` has a row of two calls for each way to stay on."""
        parts = [_compile(region, scheme, patterns, span, seats) for scheme in dict.fromkeys(scheme_of)]
        first_class = offsets(np.array([len(part.classes.all) for part in parts])).tolist()
        machine, owners = _unite(parts, first_class)
        self.automaton = machine.packed(first_class[-1])
        group = list(range(len(region.feeds)))
        for part in parts:
            joined = {group[feed] for feed in part.feeds}
            group = [min(joined) if each in joined else each for each in group]
        #: For each state, the position of its feed, or -1 for FREE. Feeds that share a fare go by the first of them.
        self.state_feed: Ints = np.array([-1, *(group[parts[owner].feeds[0]] for owner in owners[1:])], np.int32)
        self._stop_feed: Ints = np.repeat(np.array(group, np.int32), [len(feed.stops) for feed in region.feeds])
        self._phrases = [state.phrases for state in machine.states]
        self._scheme_names = [parts[owner].scheme.name for owner in owners]
        self._index_calls(region, parts, patterns, first_class)

    def _index_calls(
        self,
        region: Region,
        parts: Sequence[_SchemeAutomaton],
        patterns: Sequence[Patterns],
        first_class: Sequence[int],
    ) -> None:
        """`_table[_row[call] + n]` is a call's class while the nth set of timeframes is in force. With none, n is 0."""
        self._schedules = [schedule for part in parts for schedule in part.schedules]
        self._row = np.zeros(len(region.calls.stop), np.int32)
        #: By call, if any fare has timeframes: its position in `_schedules`, or -1.
        self._schedule_of_call = np.full(len(self._row) * bool(self._schedules), -1, np.int16)
        tables, first_row, positions = [], 0, itertools.count()
        for part, first in zip(parts, first_class, strict=False):
            _, count, columns = part.classes.table.shape
            schedule_of_stop = np.full(len(region.stops), -1, np.int16)
            for schedule in part.schedules:
                schedule_of_stop[schedule.stops] = next(positions)
            for feed, kinds in zip(part.feeds, part.classes.kind_of_call, strict=True):
                calls, own = patterns[feed].calls, _calls_priced_by(region, feed, part.scheme)
                self._row[calls][own] = first_row + kinds[own] * columns
                if part.schedules:
                    self._schedule_of_call[calls][own] = schedule_of_stop[region.calls.stop[calls][own]]
            table = part.classes.table.reshape(2, count * columns)
            tables.append(np.where(table < 0, -1, table + first))
            first_row += count * columns
        united: Ints = np.concatenate(tables, axis=1).astype(np.int32)
        self._table: Ints = united[0]
        self._seated_table: Ints = united[1]

    def feeds_at(self, stops: Ints) -> Ints:
        """For each stop, the `state_feed` of the states that pay for rides there."""
        return self._stop_feed[stops]

    def classes(self, calls: Ints, times: Longs) -> Ints:
        """The fare class of boarding, passing or alighting at these rows of `Region.calls`, at these Unix times."""
        return self._table[self._rows(calls, times)]

    def seated_classes(self, calls: Ints, times: Longs) -> Ints:
        """The fare class of staying on board from or onto these calls, which must be among those compiled for."""
        return self._seated_table[self._rows(calls, times)]

    def _rows(self, calls: Ints, times: Longs) -> Ints:
        row = self._row[calls]
        if self._schedules:
            schedule_of_call = self._schedule_of_call[calls]
            for position, schedule in enumerate(self._schedules):
                here = schedule_of_call == position
                row[here] += schedule.columns[np.searchsorted(schedule.changes, times[here], side="right")]
        return row

    def describe(self, state: int) -> str:
        """A few words on a state, or none for FREE."""
        if state == FREE:
            return ""
        return f"{self._scheme_names[state]}: {', '.join(filter(None, self._phrases[state]))}"


def _calls_priced_by(region: Region, feed: int, scheme: Scheme) -> Flags | slice:
    """Which of a feed's calls are on the scheme's routes."""
    own, trips = region.feeds[feed], region.trips
    if scheme.routes.issuperset(own.routes):
        return slice(None)
    is_priced = np.isin(trips.route[own.trips.start : own.trips.stop], list(scheme.routes))
    return np.repeat(is_priced, np.diff(trips.first_call[own.trips.start : own.trips.stop + 1]))


def _compile(
    region: Region, scheme: Scheme, patterns: Sequence[Patterns], span: tuple[int, int], seats: Ints
) -> _SchemeAutomaton:
    feeds = [at for at, feed in enumerate(region.feeds) if not scheme.routes.isdisjoint(feed.routes)]
    timeframe_sets: dict[frozenset[str], int] = {}
    schedules = []
    if scheme.timeframes is not None:
        own_stops = [stop for feed in feeds for stop in region.feeds[feed].stops]
        for zone in sorted({region.stops[stop].timezone for stop in own_stops}):
            times, frames = zip(*scheme.timeframes.periods(zone, *span), strict=True)
            stops = np.array([stop for stop in own_stops if region.stops[stop].timezone == zone], np.int32)
            numbers = [timeframe_sets.setdefault(each, len(timeframe_sets)) for each in frames]
            schedules.append(_FrameSchedule(stops, np.array(times[1:], np.int64), np.array(numbers, np.int32)))
    own = [patterns[feed] for feed in feeds]
    own_seats = np.concatenate([each.own_rows(seats) for each in own])
    classes = Classes(region, scheme, own, list(timeframe_sets) or [frozenset()], own_seats)
    if isinstance(scheme, V2Scheme):
        return _SchemeAutomaton(scheme, feeds, classes, minimise(draft_v2(scheme, classes)), schedules)
    assert isinstance(scheme, V1Scheme)
    return _SchemeAutomaton(scheme, feeds, classes, minimise(draft_v1(scheme, classes)), schedules)


def _unite(parts: Sequence[_SchemeAutomaton], first_class: Sequence[int]) -> tuple[Machine, list[int]]:
    """One machine in which the schemes share FREE, and for each of its other states the position of its part."""
    states, owners, timings, tables = [FREE_TRAITS], [-1], {RESET: 0}, {}
    for owner, (part, first) in enumerate(zip(parts, first_class, strict=False)):
        own, arcs, own_timings = part.machine
        number = np.array([FREE, *range(len(states), len(states) + len(own) - 1)])
        timing = np.array([timings.setdefault(each, len(timings)) for each in own_timings])
        arcs = _in_all_classes(arcs, range(first, first + part.classes.elsewhere), first_class[-1])
        arcs = arcs._replace(source=number[arcs.source], target=number[arcs.target], timing=timing[arcs.timing])
        tables[owner] = arcs
        states += own[1:]
        owners += [owner] * (len(own) - 1)
    openings = {owner: arcs.take(arcs.source == FREE) for owner, arcs in tables.items()}
    onward = [
        arcs._replace(source=np.full_like(arcs.source, state))
        for state in range(1, len(states))
        if states[state].final
        for owner, arcs in openings.items()
        if owner != owners[state]
    ]
    return Machine(states, _concatenate([*tables.values(), *onward]), list(timings)), owners


def _in_all_classes(arcs: Arcs, own: range, count: int) -> Arcs:
    """A scheme's moves in the region's `count` classes. One for `elsewhere` is repeated for all but `own`."""
    is_elsewhere = arcs.fare_class == len(own)
    others = np.delete(np.arange(count), own)
    spread = arcs.take(np.repeat(np.flatnonzero(is_elsewhere), len(others)))
    spread = spread._replace(fare_class=np.tile(others, int(is_elsewhere.sum())))
    return _concatenate([arcs._replace(fare_class=arcs.fare_class + own.start).take(~is_elsewhere), spread])


def _concatenate(tables: Sequence[Arcs]) -> Arcs:
    return Arcs(*(np.concatenate(columns) for columns in zip(*tables, strict=True)))
