"""Fares v2: what a single leg can be bought as."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

from ..scheme import UNPRICED_NAME, Terms
from .source import LegRule, V2Source


class Quote(NamedTuple):
    """What a product costs this rider, and what had to be given up to get a price. The best sorts first."""

    other_medium: bool
    other_category: bool
    price: int
    name: str
    held: bool = False


class LegOption(NamedTuple):
    """A way to pay for a leg. The keys are its leg group as transfer rules see it, or None if it has none."""

    price: int
    name: str = ""
    from_key: str | None = None
    to_key: str | None = None
    held: bool = False
    estimated: bool = False


class LegEnd(NamedTuple):
    """Where and when a leg starts or ends, as far as any rule can tell."""

    areas: frozenset[str]  # those that rules name; without rule_priority, also "" if it is in another or in none
    frames: frozenset[str]


def quote(source: V2Source, terms: Terms, key: str) -> Quote | None:
    """The rider's price for a product, or None if it is only for other riders or has no usable price."""
    holdings, rows = terms.holdings, source.prices.get(key, ())
    own = {"", holdings.category} if holdings.category else {"", *source.default_categories}
    quotes = [
        Quote(
            holdings.medium != "" and row.medium not in ("", holdings.medium), row.category not in own, price, row.name
        )
        for row in rows
        if (row.category in own or row.category in source.default_categories)
        and (price := terms.convert(row.money)) is not None
    ]
    best = min(quotes, default=None)
    if key in holdings.products:
        return Quote(False, False, min(0, best.price if best else 0), rows[0].name, held=True)
    return best


class Legs:
    """Matches legs against the leg rules."""

    def __init__(self, source: V2Source, terms: Terms) -> None:
        self._has_priority = source.has_priority
        self._unpriced = LegOption(terms.unpriced, UNPRICED_NAME, estimated=True)
        self.networks = {rule.network for rule in source.leg_rules}
        self._from_areas = {rule.from_area for rule in source.leg_rules} - {""}
        self._to_areas = {rule.to_area for rule in source.leg_rules} - {""}
        self._from_frames = frozenset(rule.from_frame for rule in source.leg_rules)
        from_groups, to_groups = ({pair[side] for pair in source.transfer_keys} for side in (0, 1))
        quotes = {key: quote(source, terms, key) for key in dict.fromkeys(rule.product for rule in source.leg_rules)}
        self._rules: dict[tuple[str, ...], list[tuple[LegRule, tuple[int, ...], LegOption]]] = defaultdict(list)
        for rule in source.leg_rules:
            if found := quotes[rule.product]:
                keys = (rule.group if rule.group in groups else "" for groups in (from_groups, to_groups))
                from_key, to_key = keys if rule.group else (None, None)
                option = LegOption(found.price, found.name, from_key, to_key, found.held)
                self._rules[rule[:3]].append((rule, (found.other_medium, -rule.priority, found.other_category), option))
            elif all(terms.convert(row.money) is None for row in source.prices.get(rule.product, ())):
                self._rules[rule[:3]].append((rule, (False, -rule.priority, 2), self._unpriced))
        self._found: dict[tuple[str, LegEnd, LegEnd], tuple[LegOption, ...]] = {}

    def every_option(self) -> set[LegOption]:
        """All that any leg could be bought as."""
        return {option for rules in self._rules.values() for _, _, option in rules}

    def start(self, areas: frozenset[str], frames: frozenset[str]) -> LegEnd:
        """The start of a leg at a stop in these areas."""
        return LegEnd(self._seen(areas, self._from_areas), frames & self._from_frames)

    def end(self, areas: frozenset[str], frames: frozenset[str]) -> LegEnd:
        """The end of a leg at a stop in these areas."""
        return LegEnd(self._seen(areas, self._to_areas), frames)

    def _seen(self, areas: frozenset[str], named: set[str]) -> frozenset[str]:
        if not self._has_priority and areas and areas <= named:
            return areas
        return areas & named | {""}

    def options(self, network: str, start: LegEnd, end: LegEnd) -> tuple[LegOption, ...]:
        """The ways to pay for a leg: at least one, which may be the unpriced fare."""
        found = self._found.get((network, start, end))
        if found is None:
            found = self._found[network, start, end] = self._match(network, start, end)
        return found

    def _match(self, network: str, start: LegEnd, end: LegEnd) -> tuple[LegOption, ...]:
        networks = {network, ""} if self._has_priority else {network}
        tiers = [product(networks, start.areas, end.areas)]
        if not self._has_priority:
            tiers.insert(0, product(networks, start.areas - {""} or {""}, end.areas - {""} or {""}))
        for keys in tiers:
            if ranked := self._candidates(keys, start, end):
                best = min(rank for rank, _ in ranked)
                options = {option for rank, option in ranked if rank == best}
                options |= {LegOption(0, option.name, held=True) for option in options if option.held}
                return tuple(sorted(options, key=repr))
        return (self._unpriced,)

    def _candidates(
        self, keys: Iterable[tuple[str, ...]], start: LegEnd, end: LegEnd
    ) -> Sequence[tuple[tuple[int, ...], LegOption]]:
        return [
            (rank, option)
            for key in keys
            for rule, rank, option in self._rules.get(key, ())
            if (not rule.from_frame or rule.from_frame in start.frames)
            and (not rule.to_frame or rule.to_frame in end.frames)
        ]
