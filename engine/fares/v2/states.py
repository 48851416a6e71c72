"""Fares v2 as an automaton.

Clocks 0 and 1 are the departure and the arrival of the leg from which the next transfer is timed. Clock 2 is the
departure of the leg under way. A leg's group is known only at its end, so boarding guesses which rule will apply.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import cache
from typing import Literal, NamedTuple

from ...arrays import INFINITY
from ..automaton.classes import Classes
from ..automaton.draft import ALIGHT, BOARD, FREE_TRAITS, Draft, Machine, Timing, Traits
from ..automaton.model import CLEAR, NOW
from ..scheme import UNLIMITED
from .legs import LegEnd, LegOption
from .pricing import FROM_DEPARTURE, TO_ARRIVAL, V2Scheme
from .transfers import OpenTransfer, TransferStep, continues_run

_Scope = Literal["any", "same", "other"]
#: Once a surcharge may follow, FREE is barred, and this final state ends the journey or leads to other feeds.
_DONE = "done"


class _Waiting(NamedTuple):
    """Between legs. A timed run has its own clocks, so `scope` guesses whether the next leg stays in the group."""

    open: OpenTransfer
    scope: _Scope


class _Test(NamedTuple):
    """A duration limit that a transfer must meet, or must miss."""

    limit_type: int
    limit: int
    met: bool


class _Entry(NamedTuple):
    """How the leg under way is reached: by `step` from `before`, or else afresh."""

    only: frozenset[str | None] | None = None  # the groups that the leg may turn out to be in; None for all
    tests: frozenset[_Test] = frozenset()  # still to be made on arrival
    before: OpenTransfer | None = None
    step: TransferStep | None = None
    may_decline: bool = False  # FREE was barred, so buying afresh must be offered here

    def keeps_clocks(self) -> bool:
        """Whether clocks 0 and 1 still belong to an earlier leg. If not, clock 0 is this leg's departure."""
        return bool(self.tests) or (self.before is not None and self.only == frozenset([self.before.key]))


class _Riding(NamedTuple):
    """On board, or with `joined` between two rides of one leg."""

    entry: _Entry
    start: LegEnd
    route_class: int
    held: bool
    ends: tuple[int, ...]
    joined: bool = False


def draft_v2(scheme: V2Scheme, classes: Classes) -> Machine:
    """Explore every state that the feed's rides can reach."""
    return _V2Explorer(scheme, classes).run()


class _V2Explorer:
    def __init__(self, scheme: V2Scheme, classes: Classes) -> None:
        self._scheme, self._transfers, self._classes = scheme, scheme.transfers, classes
        self._draft = Draft(scheme.feed)
        self._to_keys = frozenset([None, *(option.to_key for option in scheme.legs.every_option())])
        self._ends = [scheme.legs.end(scheme.areas[place], frames) for _, place, frames in classes.all]
        self._starts = defaultdict(list)
        for number, (route_class, place, frames) in enumerate(classes.all):
            kind = scheme.kinds[route_class]
            ends = tuple(classes.of_route[route_class] if kind.joining else classes.ends(number))
            start = scheme.legs.start(scheme.areas[place], frames)
            self._starts[_Riding(_Entry(), start, route_class, kind.held, ends)].append(number)
        self._options = cache(self._find_options)
        self._groups = cache(self._find_groups)
        self._may_surcharge = cache(self._find_surcharge)

    def run(self) -> Machine:
        for state in self._draft.unexplored():
            if state is None:
                self._board(_Entry(), ())
                traits = FREE_TRAITS
            elif isinstance(state, _Waiting):
                traits = self._waiting(state)
            elif isinstance(state, _Riding):
                traits = self._joined(state) if state.joined else self._on_board(state)
            else:
                traits = Traits(("no further ride with this feed",), final=True)
            self._draft.close(traits)
        return self._draft.machine()

    def _find_options(self, riding: _Riding) -> dict[LegOption, list[int]]:
        """Each option of the leg, with the classes where ending gives it."""
        network, found = self._scheme.kinds[riding.route_class].network, defaultdict(list)
        for number in riding.ends:
            for option in self._scheme.options(network, riding.start, self._ends[number], riding.held):
                found[option].append(number)
        return found

    def _find_groups(self, riding: _Riding) -> frozenset[str | None]:
        if self._scheme.kinds[riding.route_class].joining:
            return self._to_keys
        return frozenset(option.to_key for option in self._options(riding))

    def _board(self, entry: _Entry, tests: Iterable[_Test]) -> None:
        """Start a leg anywhere, with the tests that are due on departure, and leave the rest for its arrival."""
        tests = frozenset(tests)
        entry = entry._replace(tests=frozenset(test for test in tests if test.limit_type in TO_ARRIVAL))
        timing = _timing(tests - entry.tests, (0, 1, NOW) if entry.keeps_clocks() else (NOW, CLEAR, NOW))
        for riding, numbers in self._starts.items():
            if entry.only is None or entry.only & self._groups(riding):
                self._draft.add(BOARD, numbers, riding._replace(entry=entry), timing=timing)

    def _find_surcharge(self, before: OpenTransfer) -> bool:
        transfers = self._transfers
        steps = ((step, key) for key in transfers.targets(before) for step in transfers.steps(before, key))
        return any(transfers.may_surcharge(step, key) for step, key in steps)

    def _waiting(self, state: _Waiting) -> Traits:
        before, transfers = state.open, self._transfers
        keys = {key for key in self._to_keys if state.scope in ("any", "same" if key == before.key else "other")}
        strict, plain = self._may_surcharge(before), set(keys)
        for key in (key for key in transfers.targets(before) if key in keys):
            steps, only = transfers.steps(before, key), frozenset([key])
            for step in steps:
                # A rule with a lower count goes first, which matters only if it could cost more.
                ahead = [each for each in steps if each.transfers < step.transfers and not _no_dearer(each, step)]
                if (tests := _misses(ahead)) is not None:
                    tests += [_Test(step.limit_type, step.limit, True)] * (step.limit != UNLIMITED)
                    self._board(_Entry(only, before=before, step=step, may_decline=strict), tests)
            if surcharges := [step for step in steps if transfers.may_surcharge(step, key)]:
                plain.remove(key)
                if (tests := _misses(surcharges)) is not None:
                    self._board(_Entry(only), tests)
        if strict and plain:
            self._board(_Entry(frozenset(plain)), ())
        group = f"after leg group {before.key}" if before.key else "after another leg group"
        return Traits(("changing", group, f"transfers used: {before.run}" if before.run else ""))

    def _joined(self, state: _Riding) -> Traits:
        kinds = self._scheme.kinds
        for route_class, numbers in self._classes.of_route.items():
            if kinds[route_class].joining == kinds[state.route_class].joining:
                held = state.held and kinds[route_class].held
                self._draft.add(BOARD, numbers, _Riding(state.entry, state.start, route_class, held, tuple(numbers)))
        return Traits(("changing within a leg", _from(state.start)), joined=True)

    def _on_board(self, state: _Riding) -> Traits:
        entry = state.entry
        if self._scheme.kinds[state.route_class].joining:
            self._draft.add(ALIGHT, state.ends, state._replace(joined=True))
        for option, numbers in self._options(state._replace(entry=_Entry())).items():
            if entry.only is None or option.to_key in entry.only:
                for after, cost, in_run in self._payments(entry, option):
                    for target, set_to in self._exits(after, entry, in_run):
                        self._draft.add(ALIGHT, numbers, target, cost, _timing(entry.tests, set_to))
        label = ("on board", "after a transfer" if entry.step else "new ticket", _from(state.start))
        return Traits(label, state.route_class, state.ends)

    def _payments(self, entry: _Entry, option: LegOption) -> Iterator[tuple[OpenTransfer | None, int, bool]]:
        """What is left open, the cost, and whether a run of transfers goes on."""
        transfers = self._transfers
        price = transfers.fresh_price(option)
        if entry.before is not None and entry.step is not None:
            cost = transfers.cost(entry.step, price)
            yield transfers.after_transfer(entry.before, option), cost, continues_run(entry.before.key, option)
            if not entry.may_decline or cost > price:
                return
        yield transfers.after_buying(option), price, False

    def _exits(
        self, after: OpenTransfer | None, entry: _Entry, in_run: bool
    ) -> Iterator[tuple[Hashable, tuple[int, ...]]]:
        """The states that may follow a leg, and their clocks."""
        yield _DONE if after is not None and self._may_surcharge(after) else None, (CLEAR, CLEAR, CLEAR)
        if after is None:
            return
        own = (2 if entry.keeps_clocks() else 0, NOW, CLEAR)
        if self._transfers.has_timed_run(after.key):
            yield _Waiting(after, "same"), (0, 1, CLEAR) if in_run else own
            yield _Waiting(after, "other"), own
        else:
            yield _Waiting(after, "any"), own


def _no_dearer(step: TransferStep, other: TransferStep) -> bool:
    return step.amount <= other.amount and step.adds_leg <= other.adds_leg


def _misses(steps: list[TransferStep]) -> list[_Test] | None:
    """The tests that none of the rules is in time, or None if one has no limit to miss."""
    if any(step.limit == UNLIMITED for step in steps):
        return None
    return [_Test(step.limit_type, step.limit, False) for step in steps]


def _timing(tests: Iterable[_Test], set_to: tuple[int, ...]) -> Timing:
    at_least, at_most = [-INFINITY] * len(set_to), [INFINITY] * len(set_to)
    for test in tests:
        clock = 0 if test.limit_type in FROM_DEPARTURE else 1
        if test.met:
            at_most[clock] = min(at_most[clock], test.limit)
        else:
            at_least[clock] = max(at_least[clock], test.limit + 1)
    return Timing(tuple(at_least), tuple(at_most), set_to)


def _from(start: LegEnd) -> str:
    areas = sorted(start.areas - {""})
    return f"from area {' and '.join(areas)}" if areas else ""
