"""Fares v2: what a single leg can be bought as."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from .products import Products, Quote, Quotes
from .rules import LegRule
from .source import V2Source


class LegOption(NamedTuple):
    """A way to pay for a leg. The keys are its leg group as transfer rules see it, or None if it has none."""

    quotes: Quotes
    sold: tuple[int, ...]  # the media in which it can start a ticket. In the others, only a transfer reaches it
    product: str = ""
    from_key: str | None = None
    to_key: str | None = None
    unpriced: bool = False
    doubtful: bool = False


#: Stands for the unpriced fare, which depends on the operator. `Legs.estimate` takes its place.
_UNPRICED = LegOption((), (0,), unpriced=True)


class LegEnd(NamedTuple):
    """Where and when a leg starts or ends, as far as any rule can tell."""

    areas: frozenset[str]  # those that rules name; without rule_priority, also "" if it is in another or in none
    frames: frozenset[str]


class _LegRuleFinder:
    """Finds the rules of a leg among some. Without rule_priority, an empty field means what these do not list."""

    def __init__(self, rules: Sequence[LegRule], has_priority: bool, products: Products) -> None:
        self._has_priority = has_priority
        self.networks = {rule.network for rule in rules}
        self.from_areas = {rule.from_area for rule in rules} - {""}
        self.to_areas = {rule.to_area for rule in rules} - {""}
        self._rules: dict[tuple[str, ...], list[LegRule]] = defaultdict(list)
        for rule in rules:
            if any(products.quotes[rule.product]) or products.is_unusable(rule.product):
                self._rules[rule[:3]].append(rule)

    def seen(self, areas: frozenset[str], named: set[str]) -> frozenset[str]:
        """`LegEnd.areas` for a stop in these areas."""
        if not self._has_priority and areas and areas <= named:
            return areas
        return areas & named | {""}

    def match(self, network: str, start: LegEnd, end: LegEnd) -> list[LegRule]:
        """Those of the highest priority, whatever medium they are paid in."""
        rules = self.of_any_priority(network, start, end)
        highest = max((rule.priority for rule in rules), default=0)
        return [rule for rule in rules if rule.priority == highest]

    def of_any_priority(self, network: str, start: LegEnd, end: LegEnd) -> list[LegRule]:
        """All that the leg fits."""
        network = network if network in self.networks else ""
        networks = {network, ""} if self._has_priority else {network}
        starts, ends = self.seen(start.areas, self.from_areas), self.seen(end.areas, self.to_areas)
        tiers = [product(networks, starts, ends)]
        if not self._has_priority:
            tiers.insert(0, product(networks, starts - {""} or {""}, ends - {""} or {""}))
        for keys in tiers:
            rules = [
                rule
                for key in sorted(keys)
                for rule in self._rules.get(key, ())
                if (not rule.from_frame or rule.from_frame in start.frames)
                and (not rule.to_frame or rule.to_frame in end.frames)
            ]
            if rules:
                return rules
        return []


class Legs:
    """Matches legs against the leg rules. A rule that is only for transfers hides no other."""

    def __init__(self, source: V2Source, products: Products) -> None:
        self._products, self._rules = products, source.leg_rules
        self._every_medium = tuple(range(len(products.media)))
        self.operator_pass = self._pass("", "")
        self._all = _LegRuleFinder(self._rules, source.has_priority, products)
        self._ordinary = _LegRuleFinder([r for r in self._rules if not r.transfer_only], source.has_priority, products)
        self.networks = self._all.networks
        self._from_frames = frozenset(rule.from_frame for rule in self._rules)
        self._listed = [{pair[side] for pair in source.transfer_keys} for side in (0, 1)]
        self._found: dict[tuple[str, LegEnd, LegEnd], tuple[LegOption, ...]] = {}

    def every_option(self) -> set[LegOption]:
        """All that any leg could be bought as."""
        distinct = {(rule.group, rule.product, rule.transfer_only): rule for rule in self._rules}
        return {option for rule in distinct.values() for option in self._options([rule])}

    def start(self, areas: frozenset[str], frames: frozenset[str]) -> LegEnd:
        """The start of a leg at a stop in these areas."""
        return LegEnd(self._all.seen(areas, self._all.from_areas), frames & self._from_frames)

    def end(self, areas: frozenset[str], frames: frozenset[str]) -> LegEnd:
        """The end of a leg at a stop in these areas."""
        return LegEnd(self._all.seen(areas, self._all.to_areas), frames)

    def options(self, network: str, start: LegEnd, end: LegEnd) -> tuple[LegOption, ...]:
        """The ways to pay for a leg. The first can start a ticket, and may stand for the unpriced fare."""
        found = self._found.get((network, start, end))
        if found is None:
            ordinary = list(self._options(self._ordinary.match(network, start, end)))
            for rule in self._ordinary.of_any_priority(network, start, end):  # no priority hides a pass that is held
                if (quote := self._products.quotes[rule.product][0]) and quote.held:
                    ordinary.append(self._pass(rule.product, quote.name)._replace(doubtful=rule.doubtful))
            reached = self._options([rule for rule in self._all.match(network, start, end) if rule.transfer_only])
            found = self._found[network, start, end] = tuple(dict.fromkeys((*(ordinary or [_UNPRICED]), *reached)))
        return found

    def estimate(self, price: int) -> LegOption:
        """The option of a leg that no fare covers."""
        return LegOption(self._products.everywhere(Quote(False, price)), self._every_medium, unpriced=True)

    def products_sold(self, network: str, start: LegEnd, end: LegEnd) -> frozenset[str]:
        """The products that pay for such a leg without a transfer."""
        return frozenset(each.product for each in self.options(network, start, end) if each.sold and not each.unpriced)

    def _options(self, rules: Sequence[LegRule]) -> Iterator[LegOption]:
        """In each medium, a price for the rider's own category hides those that are only for the default rider."""
        offers = [self._products.quotes[rule.product] for rule in rules]
        has_own = [any(quote and not quote.other_category for quote in each) for each in zip(*offers, strict=True)]
        open_to = self._products.open_to(offers)
        for rule, offer in zip(rules, offers, strict=True):
            pairs = zip(offer, has_own, strict=True)
            quotes = tuple(None if quote and quote.other_category and own else quote for quote, own in pairs)
            if any(quotes):
                sold = () if rule.transfer_only else tuple(medium for medium in open_to if quotes[medium])
                keys = (rule.group if rule.group in groups else "" for groups in self._listed)
                from_key, to_key = keys if rule.group else (None, None)
                yield LegOption(quotes, sold, rule.product, from_key, to_key, doubtful=rule.doubtful)
                if sold and quotes[0] and quotes[0].held:
                    yield self._pass(rule.product, quotes[0].name)._replace(doubtful=rule.doubtful)

    def _pass(self, key: str, name: str) -> LegOption:
        return LegOption(self._products.everywhere(Quote(False, 0, name, held=True)), self._every_medium, key)
