"""One feed's automaton as it is first explored: correct, but with more states than it needs."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from ...arrays import INFINITY, Longs, offsets
from ...errors import LimitError
from ...kernel import records
from .model import CLEAR, CLOCK_RULE, CLOCKS, FREE, MOVE, STATE, Automaton, Moves

MAX_STATES = 200_000
MAX_MOVES = 8_000_000

#: Kinds of move. CARRY leads to what a state becomes in the wallet, over a ride that it does not pay for.
BOARD, PASS, ALIGHT, CARRY = range(4)
#: In place of a route class: off the vehicle, and on board between one trip and the next.
BETWEEN_RIDES, BETWEEN_TRIPS = -1, -2


class Timing(NamedTuple):
    """A row of `Automaton.timings`. By default it tests nothing and keeps the clocks."""

    at_least: tuple[int, ...] = (-INFINITY,) * CLOCKS
    at_most: tuple[int, ...] = (INFINITY,) * CLOCKS
    set_to: tuple[int, ...] = tuple(range(CLOCKS))


KEEP = Timing()
RESET = Timing(set_to=(CLEAR,) * CLOCKS)
_INTO_WALLET = Timing(set_to=(0, 1, CLEAR))


class Traits(NamedTuple):
    """What a state is, apart from its moves."""

    label: tuple[str, ...]  # phrases that describe it; a merged state keeps those that its members share
    route_class: int = BETWEEN_RIDES  # of the vehicle that the rider is on
    meets: Sequence[int] = ()  # on board: the classes that can follow. What it does with any other does not matter
    final: bool = False
    joined: bool = False
    tracks: bool = False
    rigid: bool = False
    owes: int | None = None  # if it can be set aside: what is due should it never be used again
    worth: int = 0


class Arcs(NamedTuple):
    """Moves of every kind, as columns."""

    source: Longs
    kind: Longs
    fare_class: Longs
    target: Longs
    cost: Longs
    timing: Longs

    def take(self, chosen: Any) -> "Arcs":
        """Some of the moves, by position or by mask."""
        return Arcs(*(column[chosen] for column in self))


class Machine(NamedTuple):
    """State 0 is FREE and timing 0 is RESET."""

    states: list[Traits]
    arcs: Arcs
    timings: list[Timing]

    def packed(self, classes: int) -> Automaton:
        """The form that kernels read, for so many fare classes."""

        def moves(kind: int) -> Moves:
            arcs = self.arcs.take(self.arcs.kind == kind)
            arcs = arcs.take(np.argsort(arcs.fare_class * len(self.states) + arcs.source, kind="stable"))
            table = records(MOVE, source=arcs.source, target=arcs.target, cost=arcs.cost, timing=arcs.timing)
            return Moves(offsets(np.bincount(arcs.fare_class, minlength=classes)), table)

        def columns(rows: Sequence[object], names: Sequence[str] | None) -> dict[str, Any]:
            return {name: np.ravel([getattr(row, name) for row in rows]) for name in names or ()}

        carried = self.arcs.take(self.arcs.kind == CARRY)
        sources, rows = np.unique(carried.source, return_inverse=True)
        carry = np.full((max(1, len(sources)), max(1, classes)), FREE, np.int32)
        carry[rows, carried.fare_class] = carried.target
        states = records(STATE, **columns(self.states, ("final", "joined", "rigid", "tracks")), carry_row=-1)
        states["carry_row"][sources] = np.arange(len(sources))
        states["worth"][carried.target] = INFINITY  # unless it can be carried further
        states["worth"][sources] = [self.states[source].worth for source in sources.tolist()]
        timings = records(CLOCK_RULE, **columns(self.timings, CLOCK_RULE.names)).reshape(-1, CLOCKS)
        return Automaton(states, timings, moves(BOARD), moves(PASS), moves(ALIGHT), carry)


class Draft:
    """States are named by any hashable key, and None is FREE. Costs may be negative."""

    def __init__(self, feed: str) -> None:
        self._feed = feed
        self._keys: list[Hashable] = []
        self._numbers: dict[tuple[type, Hashable], int] = {}
        self._timings = {RESET: 0}
        self._columns: tuple[list[int], ...] = tuple([] for _ in Arcs._fields)
        self._states: list[Traits] = []
        self._number(None)

    def unexplored(self) -> Iterator[Any]:
        """Each state once, as moves discover it. Add its moves and then `close` it before taking the next."""
        while len(self._states) < len(self._keys):
            yield self._keys[len(self._states)]

    def add(self, kind: int, classes: Sequence[int], target: Hashable, cost: int = 0, timing: Timing = KEEP) -> None:
        """The same move for each of the classes."""
        self.add_priced(kind, classes, target, [cost] * len(classes), timing)

    def add_priced(
        self, kind: int, classes: Sequence[int], target: Hashable, costs: Sequence[int], timing: Timing = KEEP
    ) -> None:
        """A move for each of the classes, at its own cost."""
        if count := len(classes):
            sources, kinds, fare_classes, targets, prices, timings = self._columns
            sources.extend(repeat(len(self._states), count))
            kinds.extend(repeat(kind, count))
            fare_classes.extend(classes)
            targets.extend(repeat(self._number(target), count))
            prices.extend(costs)
            timings.extend(repeat(self._timings.setdefault(timing, len(self._timings)), count))

    def carry(self, classes: Sequence[int], target: Hashable) -> None:
        """Let the state be set aside as `target`, over rides of these classes."""
        self.add(CARRY, classes, target, timing=_INTO_WALLET)

    def close(self, traits: Traits) -> None:
        """End the state that is being explored."""
        self._states.append(traits)
        if len(self._keys) > MAX_STATES or len(self._columns[0]) > MAX_MOVES:
            raise LimitError(
                f"The fares of {self._feed} are too intricate to search: they need more than {MAX_STATES:,} ticket "
                f"states or {MAX_MOVES:,} moves between them. Give the feed a simpler fare of your own."
            )

    def machine(self) -> Machine:
        """The result, once no state is unexplored."""
        arcs = Arcs(*(np.array(column, np.int64) for column in self._columns))
        return Machine(self._states, arcs, list(self._timings))

    def _number(self, key: Hashable) -> int:
        # The type is part of the name, because named tuples of different types can be equal.
        number = self._numbers.setdefault((type(key), key), len(self._keys))
        if number == len(self._keys):
            self._keys.append(key)
        return number


FREE_TRAITS = Traits((), final=True)
