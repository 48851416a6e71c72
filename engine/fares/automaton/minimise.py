"""Making a drafted automaton small, and its costs fit for a search. No step changes the price of any journey."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from itertools import chain, pairwise

import numpy as np

from ...arrays import INFINITY, Integers, Longs
from ..scheme import number_alike
from .draft import BETWEEN_TRIPS, PASS, RESET, Machine, Timing, Traits
from .model import CLEAR, CLOCKS, FREE

_NEVER = 1 << 60
_CLOCK_SETS = 1 << CLOCKS


def minimise(machine: Machine) -> Machine:
    """Drop dead ends, charge early, forget unread clocks, and merge states."""
    machine = _clear_dead_clocks(_push_costs(_drop_dead_ends(machine)))
    machine = _merge(machine, _equivalent_states(machine))
    machine = _merge(machine, _compatible_states(machine, lambda state: state.route_class >= 0))
    if any(state.route_class == BETWEEN_TRIPS for state in machine.states):
        machine = _merge(machine, _compatible_states(machine, lambda state: state.route_class == BETWEEN_TRIPS))
    return machine


def _cost_to_finish(to_stop: Sequence[int | None], source: Longs, target: Longs, cost: Longs) -> Longs:
    """Bellman-Ford towards the states that have a cost `to_stop` in. The tariff has ruled out negative cycles."""
    least = np.array([_NEVER if each is None else each for each in to_stop], np.int64)
    while True:
        through = np.where(least[target] < _NEVER, least[target] + cost, _NEVER)
        better = through < least[source]
        if not better.any():
            return least
        np.minimum.at(least, source[better], through[better])


def _drop_dead_ends(machine: Machine) -> Machine:
    states, arcs, timings = machine
    to_stop = [0 if state.final else None for state in states]
    alive = _cost_to_finish(to_stop, arcs.source, arcs.target, np.zeros_like(arcs.cost)) < _NEVER
    arcs = arcs.take(alive[arcs.target])
    number = np.cumsum(alive) - 1
    arcs = arcs._replace(source=number[arcs.source], target=number[arcs.target])
    return Machine([state for state, keep in zip(states, alive.tolist(), strict=True) if keep], arcs, timings)


def _push_costs(machine: Machine) -> Machine:
    """Charge on entering a state the least that finishing from it can cost. Passing must stay free, so the states that
    it links share one such amount. A ticket may finish unused in the wallet, so it is paid for before it gets there."""
    states, arcs, _ = machine
    passing = arcs.take(arcs.kind == PASS)
    sources, targets = np.append(arcs.source, passing.target), np.append(arcs.target, passing.source)
    to_stop = [0 if state.final else state.owes for state in states]
    least = _cost_to_finish(to_stop, sources, targets, np.append(arcs.cost, passing.cost))
    return machine._replace(arcs=arcs._replace(cost=arcs.cost + least[arcs.target] - least[arcs.source]))


def _clocks_read(machine: Machine, tested: Sequence[Sequence[bool]]) -> Longs:
    """For each state, a bit for each clock whose value can reach a test. `tested` is by timing and clock."""

    def needed(timing: Timing, tests: Sequence[bool], later: int) -> int:
        kept = {timing.set_to[clock] for clock in range(CLOCKS) if later >> clock & 1}
        return sum(1 << clock for clock in range(CLOCKS) if tests[clock] or clock in kept)

    states, arcs, timings = machine
    pairs = zip(timings, tested, strict=True)
    table = np.array([[needed(timing, tests, later) for later in range(_CLOCK_SETS)] for timing, tests in pairs])
    read = np.zeros(len(states), np.int64)
    while True:
        bits = table[arcs.timing, read[arcs.target]]
        new = bits & ~read[arcs.source] != 0
        if not new.any():
            return read
        np.bitwise_or.at(read, arcs.source[new], bits[new])


def _clear_dead_clocks(machine: Machine) -> Machine:
    states, arcs, timings = machine
    waits = [[least > -INFINITY for least in timing.at_least] for timing in timings]
    limits = [[most < INFINITY for most in timing.at_most] for timing in timings]
    live = _clocks_read(machine, (np.array(waits) | np.array(limits)).tolist())
    rigid = _clocks_read(machine, waits).tolist()
    used, position = np.unique(arcs.timing * _CLOCK_SETS + live[arcs.target], return_inverse=True)
    numbers, renumbered = {RESET: 0}, []
    for timing, clocks in (divmod(pair, _CLOCK_SETS) for pair in used.tolist()):
        set_to = tuple(value if clocks >> clock & 1 else CLEAR for clock, value in enumerate(timings[timing].set_to))
        renumbered.append(numbers.setdefault(timings[timing]._replace(set_to=set_to), len(numbers)))
    states = [state._replace(rigid=True) if bits else state for state, bits in zip(states, rigid, strict=True)]
    return Machine(states, arcs._replace(timing=np.array(renumbered, np.int64)[position]), list(numbers))


def _number_rows(*columns: Integers) -> Longs:
    """A small number for each row, equal for equal rows and in their sorted order. No column may be negative."""
    numbers = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        size = int(column.max(initial=0)) + 1
        if int(numbers.max(initial=0)) * size >= _NEVER:
            numbers = np.unique(numbers, return_inverse=True)[1]
        numbers = numbers * size + column
    return np.unique(numbers, return_inverse=True)[1]


def _sets_by_owner(owner: Longs, values: Longs, count: int) -> list[bytes]:
    """For each owner from 0 to `count`, something hashable that stands for the set of its values."""
    size = int(values.max(initial=0)) + 1
    pairs = np.sort(owner * size + values)
    pairs = pairs[np.diff(pairs, prepend=-1) > 0]
    edges = (np.searchsorted(pairs, np.arange(count + 1) * size) * pairs.itemsize).tolist()
    data = (pairs % size).tobytes()
    return [data[start:end] for start, end in pairwise(edges)]


def _flags(state: Traits) -> Hashable:
    return state.final, state.joined, state.tracks, state.rigid


def _equivalent_states(machine: Machine) -> list[int]:
    """Equal numbers for states whose moves are the same, up to states with equal numbers."""
    states, arcs, _ = machine
    letter = _number_rows(arcs.kind, arcs.fare_class, arcs.cost, arcs.timing)
    blocks = number_alike((at == FREE, state.route_class, _flags(state)) for at, state in enumerate(states))
    while True:
        moves = _sets_by_owner(arcs.source, letter * (max(blocks) + 1) + np.array(blocks)[arcs.target], len(states))
        finer = number_alike(zip(blocks, moves, strict=True))
        if finer == blocks:
            return blocks
        blocks = finer


def _compatible_states(machine: Machine, is_chosen: Callable[[Traits], bool]) -> list[int]:
    """Equal numbers for chosen states that agree on every class that both can meet.

    Each takes the first bucket of its route class that it fits. Route classes share no fare class, so they can
    share buckets.
    """
    states, arcs, _ = machine
    width = max(chain([0], *(state.meets for state in states))) + 1
    aboard = arcs.take(np.array([is_chosen(state) for state in states])[arcs.source])
    cells, cell = np.unique(aboard.source * width + aboard.fare_class, return_inverse=True)
    moves = _sets_by_owner(cell, _number_rows(aboard.kind, aboard.target, aboard.cost, aboard.timing), len(cells))
    outcomes = dict(zip(cells.tolist(), moves, strict=True))
    buckets: defaultdict[Hashable, list[dict[int, bytes | None]]] = defaultdict(list)
    names: list[Hashable] = []
    for at, state in enumerate(states):
        if not is_chosen(state):
            names.append(at)
        else:
            behaviour = {number: outcomes.get(at * width + number) for number in state.meets}
            names.append((_flags(state), _first_fit(buckets[state.route_class, _flags(state)], behaviour)))
    return number_alike(names)


def _first_fit(buckets: list[dict[int, bytes | None]], behaviour: dict[int, bytes | None]) -> int:
    for position, bucket in enumerate(buckets):
        for number, outcome in behaviour.items():
            if bucket.get(number, outcome) != outcome:
                break
        else:
            bucket.update(behaviour)
            return position
    buckets.append(behaviour)
    return len(buckets) - 1


def _merge(machine: Machine, blocks: list[int]) -> Machine:
    """Make one state of each block, and keep the cheapest of the moves that differ only in cost."""
    states, arcs, timings = machine
    members = defaultdict(list)
    for state, block in zip(states, blocks, strict=True):
        members[block].append(state)
    number = np.array(blocks, np.int64)
    arcs = arcs._replace(source=number[arcs.source], target=number[arcs.target])
    move = _number_rows(arcs.kind, arcs.fare_class, arcs.source, arcs.target, arcs.timing)
    order = np.argsort(move * (int(arcs.cost.max(initial=0)) + 1) + arcs.cost)
    arcs = arcs.take(order[np.diff(move[order], prepend=-1) > 0])
    return Machine([_one_state(found) for found in members.values()], arcs, timings)


def _one_state(members: list[Traits]) -> Traits:
    first = members[0]
    if len(members) == 1:
        return first
    phrases = tuple(phrase for phrase in first.phrases if all(phrase in member.phrases for member in members))
    meets = list(set().union(*(member.meets for member in members)))
    return first._replace(phrases=phrases, meets=meets, worth=max(member.worth for member in members))
