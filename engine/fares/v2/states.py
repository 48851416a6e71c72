"""Fares v2 as an automaton.

Clocks 0 and 1 are the departure and the arrival of the leg from which the next transfer is timed. Clock 2 is the
departure of the leg under way. A leg's group is known only at its end, so boarding guesses which rule will apply.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import cache
from typing import NamedTuple

from ...arrays import INFINITY
from ..automaton.classes import Classes, RideEnds
from ..automaton.draft import ALIGHT, BETWEEN_TRIPS, BOARD, FREE_TRAITS, Draft, Machine, Timing, Traits
from ..automaton.model import CLEAR, NOW
from ..scheme import UNLIMITED
from .legs import LegEnd, LegOption
from .pricing import FROM_DEPARTURE, TO_ARRIVAL, RouteKind, V2Scheme
from .transfers import OTHER_FEEDS, OWN_LEGS, OpenTransfer, TransferStep

_Keys = frozenset[str | None]
#: A state, and how the clocks are set on the way to it.
_Exit = tuple[Hashable, tuple[int, ...]]
#: Once a surcharge may follow, FREE is barred, and this final state ends the journey or leads to other feeds.
_DONE = "done"
_SAME_CLOCKS = (0, 1, CLEAR)


class _Waiting(NamedTuple):
    """Between legs. The clocks depend on the next leg's group, so `scope` is a guess at that."""

    open: OpenTransfer
    scope: _Keys


class _Stowing(NamedTuple):
    """About to be set aside. It is a state of its own wherever `_Waiting` could be owed money, or be rigid."""

    waiting: _Waiting


class _Test(NamedTuple):
    """A duration limit that a transfer must meet, or must miss."""

    limit_type: int
    limit: int
    met: bool


class _LegEntry(NamedTuple):
    """How the leg under way is reached: by `step` from `before`, or else afresh."""

    only: _Keys | None = None  # the groups that the leg may turn out to be in; None for all
    tests: frozenset[_Test] = frozenset()  # still to be made on arrival
    before: OpenTransfer | None = None
    step: TransferStep | None = None
    may_decline: bool = False  # FREE was barred, so buying afresh must be offered here
    lacking: int | None = None  # the leg must turn out to have no price in this medium
    keeps_clocks: bool = False  # clocks 0 and 1 still belong to an earlier leg. If not, clock 0 is this leg's departure


class _LegSoFar(NamedTuple):
    """The leg under way, so far."""

    first: RouteKind  # of its first ride
    start: LegEnd
    route_class: int
    held: bool
    ends: RideEnds
    #: Once the rider has stayed on board onto other routes: for each end, the products that cover those too.
    covered: frozenset[tuple[LegEnd, str]] | None = None


class _Riding(NamedTuple):
    """On board, or between two rides or two trips of one leg."""

    entry: _LegEntry
    leg: _LegSoFar
    joined: bool = False
    seated: bool = False


def draft_v2(scheme: V2Scheme, classes: Classes) -> Machine:
    """Explore every state that the feed's rides can reach."""
    return _V2Explorer(scheme, classes).run()


class _V2Explorer:
    def __init__(self, scheme: V2Scheme, classes: Classes) -> None:
        self._scheme, self._transfers, self._classes = scheme, scheme.transfers, classes
        self._draft = Draft(scheme.name)
        self._every_option = scheme.legs.every_option()
        self._to_keys: _Keys = frozenset([None, *(option.to_key for option in self._every_option)])
        self._ends = [scheme.legs.end(scheme.areas[each.place], each.frames) for each in classes.all]
        self._starts = defaultdict(list)
        for number in classes.ordinary:
            route_class, place, _, frames, _ = classes.all[number]
            kind, start = scheme.kinds[route_class], scheme.legs.start(scheme.areas[place], frames)
            self._starts[_LegSoFar(kind, start, route_class, kind.held, self._ends_from(number))].append(number)
        self._options, self._groups = cache(self._find_options), cache(self._find_groups)
        self._covered, self._may_surcharge = cache(self._find_covered), cache(self._find_surcharge)
        self._aside = cache(self._find_aside)

    def run(self) -> Machine:
        for state in self._draft.unexplored():
            if state is None:
                self._board(_LegEntry(), ())
                traits = FREE_TRAITS
            elif isinstance(state, _Waiting):
                traits = self._waiting(state)
            elif isinstance(state, _Stowing):
                traits = self._stow(state.waiting, ("setting a ticket aside",))
            elif not isinstance(state, _Riding):
                traits = Traits(("no further ride with this feed",), final=True)
            elif state.seated:
                traits = self._seated(state)
            else:
                traits = self._joined(state) if state.joined else self._on_board(state)
            self._draft.close(traits)
        return self._draft.machine()

    def _ends_from(self, number: int) -> RideEnds:
        route_class = self._classes.all[number].route_class
        is_joining = self._scheme.kinds[route_class].joining
        return self._classes.ends_of_route(route_class) if is_joining else self._classes.ends(number)

    def _find_options(self, leg: _LegSoFar) -> dict[LegOption, list[int]]:
        """Each option of the leg, with the classes where ending gives it."""
        found, covered = defaultdict(list), defaultdict(set)
        for end, product in leg.covered or ():
            covered[end].add(product)
        for number in leg.ends.alighting:
            only = None if leg.covered is None else covered[self._ends[number]]
            for option in self._scheme.options(leg.first, leg.start, self._ends[number], leg.held, only):
                found[option].append(number)
        return found

    def _find_groups(self, leg: _LegSoFar) -> _Keys:
        """The groups that a leg which starts so may turn out to be in."""
        may_leave_class = any(self._classes.all[n].route_class != leg.route_class for n in leg.ends.entering)
        if may_leave_class or self._scheme.kinds[leg.route_class].joining:
            leg = leg._replace(ends=RideEnds(tuple(self._classes.ordinary), (), ()))
        return frozenset(option.to_key for option in self._options(leg))

    def _find_covered(self, network: str, start: LegEnd) -> frozenset[tuple[LegEnd, str]]:
        sold = self._scheme.legs.products_sold
        return frozenset((end, product) for end in set(self._ends) for product in sold(network, start, end))

    def _board(self, entry: _LegEntry, tests: Iterable[_Test]) -> None:
        """Start a leg anywhere, with the tests that are due on departure, and leave the rest for its arrival."""
        tests = frozenset(tests)
        later = frozenset(test for test in tests if test.limit_type in TO_ARRIVAL)
        entry = entry._replace(tests=later, keeps_clocks=bool(later) or self._may_run_on(entry))
        timing = _timing(tests - later, (0, 1, NOW) if entry.keeps_clocks else (NOW, CLEAR, NOW))
        for leg, numbers in self._starts.items():
            if entry.only is None or entry.only & self._groups(leg):
                self._draft.add(BOARD, numbers, _Riding(entry, leg), timing=timing)

    def _may_run_on(self, entry: _LegEntry) -> bool:
        """Whether a later transfer may be timed from where this one is."""
        transfers, before, step = self._transfers, entry.before, entry.step
        if before is None or step is None:
            return False
        options = (option for option in self._every_option if option.to_key == step.rule.to_group)
        return any(transfers.timed_alike(before, step, o) or transfers.after_branching(before, o) for o in options)

    def _find_surcharge(self, before: OpenTransfer) -> bool:
        steps = self._transfers.steps(before).values()
        return any(self._transfers.may_surcharge(before, step) for found in steps for step in found)

    def _waiting(self, state: _Waiting) -> Traits:
        before, transfers = state.open, self._transfers
        strict, optional = self._may_surcharge(before), set(state.scope)
        for key, steps in transfers.steps(before).items():
            if key not in state.scope:
                continue
            only = frozenset([key])
            for step in steps:
                if (tests := _misses([other for other in steps if other.goes_before(step)])) is not None:
                    tests += [_Test(step.rule.limit_type, step.rule.limit, True)] * (step.rule.limit != UNLIMITED)
                    self._board(_LegEntry(only, before=before, step=step, may_decline=strict), tests)
            if surcharges := [step for step in steps if transfers.may_surcharge(before, step)]:
                optional.remove(key)
                self._board(_LegEntry(only, lacking=before.medium), ())
                if (tests := _misses(surcharges)) is not None:
                    self._board(_LegEntry(only), tests)
        if strict and optional:
            self._board(_LegEntry(frozenset(optional)), ())
        group = f"after leg group {before.key}" if before.key else "after another leg group"
        phrases = ("changing", group, f"transfers used: {before.run}" if before.run else "")
        return self._stow(state, phrases) if transfers.is_plain or before.resumed else Traits(phrases)

    def _find_aside(self, state: _Waiting) -> dict[int, _Waiting]:
        """What the state becomes in the wallet, by the kind of gap, where it can then still save something."""
        transfers, found = self._transfers, {}
        for gap in (OTHER_FEEDS, OWN_LEGS) if self._scheme.has_others else (OWN_LEGS,):
            after = transfers.after_gap(state.open, gap)
            if after and state.scope & transfers.steps(after).keys() and transfers.worth(after):
                found[gap] = _Waiting(after, state.scope)
        return found

    def _stow(self, state: _Waiting, phrases: tuple[str, ...]) -> Traits:
        elsewhere = self._classes.elsewhere
        for gap, target in self._aside(state).items():
            self._draft.carry(range(elsewhere) if gap == OWN_LEGS else [elsewhere], target)
        return (
            Traits(phrases, owes=0, worth=self._transfers.worth(state.open)) if self._aside(state) else Traits(phrases)
        )

    def _joined(self, state: _Riding) -> Traits:
        kinds, leg = self._scheme.kinds, state.leg
        for route_class, numbers in self._classes.of_route.items():
            if kinds[route_class].joining == kinds[leg.route_class].joining:
                self._draft.add(BOARD, numbers, _Riding(state.entry, self._onto(leg, numbers[0])))
        return Traits(("changing within a leg", _from(leg.start)), joined=True)

    def _onto(self, leg: _LegSoFar, number: int) -> _LegSoFar:
        route_class = self._classes.all[number].route_class
        held = leg.held and self._scheme.kinds[route_class].held
        return leg._replace(route_class=route_class, held=held, ends=self._ends_from(number))

    def _seated(self, state: _Riding) -> Traits:
        """The next trip is part of the same leg. On another route class, only products that cover both remain."""
        for number in state.leg.ends.entering:
            leg, route_class = state.leg, self._classes.all[number].route_class
            if route_class != leg.route_class:
                covered = self._covered(self._scheme.kinds[route_class].network, leg.start)
                covered &= self._covered_so_far(leg)
                leg = self._onto(leg, number)._replace(covered=covered)
            if leg.covered is None or leg.covered or leg.held:
                self._draft.add(BOARD, [number], _Riding(state.entry, leg))
        return Traits(("staying on board",), BETWEEN_TRIPS, state.leg.ends.entering)

    def _covered_so_far(self, leg: _LegSoFar) -> frozenset[tuple[LegEnd, str]]:
        if leg.covered is not None:
            return leg.covered
        options = self._scheme.legs.options
        return frozenset(
            (e, each.product) for e in set(self._ends) for each in options(leg.first.network, leg.start, e)
        )

    def _on_board(self, state: _Riding) -> Traits:
        entry, leg = state.entry, state.leg
        if self._scheme.kinds[leg.route_class].joining:
            self._draft.add(ALIGHT, leg.ends.alighting, state._replace(joined=True))
        self._draft.add(ALIGHT, leg.ends.leaving, state._replace(seated=True))
        for option, numbers in self._options(leg).items():
            is_lacking = entry.lacking is None or option.quotes[entry.lacking] is None
            if is_lacking and (entry.only is None or option.to_key in entry.only):
                for cost, (target, set_to) in self._payments(entry, option):
                    self._draft.add(ALIGHT, numbers, target, cost, _timing(entry.tests, set_to))
        phrases = ("on board", "after a transfer" if entry.step else "new ticket", _from(leg.start))
        return Traits(phrases, leg.route_class, leg.ends.alighting + leg.ends.leaving)

    def _payments(self, entry: _LegEntry, option: LegOption) -> Iterator[tuple[int, _Exit]]:
        """Each cost of the leg, with what may follow."""
        transfers, before, step = self._transfers, entry.before, entry.step
        if before is not None and step is not None:
            if not (quote := option.quotes[before.medium]):
                return
            cost, after = (
                transfers.cost(before, step, transfers.price(quote)),
                transfers.after_transfer(before, step, option),
            )
            yield from ((cost, each) for each in self._exits(after, entry, transfers.timed_alike(before, step, option)))
            if branch := transfers.after_branching(before, option):
                yield cost, (_Waiting(branch, self._to_keys), _SAME_CLOCKS)
            if not entry.may_decline or cost > transfers.price(quote):
                return
        for quote, after in transfers.purchases(option):
            yield from ((transfers.price(quote), each) for each in self._exits(after, entry, frozenset()))

    def _exits(self, after: OpenTransfer | None, entry: _LegEntry, timed_alike: _Keys) -> Iterator[_Exit]:
        """The states that may follow a leg, and their clocks."""
        yield _DONE if after is not None and self._may_surcharge(after) else None, (CLEAR, CLEAR, CLEAR)
        own = (2 if entry.keeps_clocks else 0, NOW, CLEAR)
        for scope, clocks in ((timed_alike, _SAME_CLOCKS), (self._to_keys - timed_alike, own)):
            if after is not None and scope:
                yield (waiting := _Waiting(after, scope)), clocks
                if not (self._transfers.is_plain or after.resumed) and self._aside(waiting):
                    yield _Stowing(waiting), clocks


def _misses(steps: list[TransferStep]) -> list[_Test] | None:
    """The tests that none of the rules is in time, or None if one has no limit to miss."""
    if any(step.rule.limit == UNLIMITED for step in steps):
        return None
    return [_Test(step.rule.limit_type, step.rule.limit, False) for step in steps]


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
