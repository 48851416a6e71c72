"""Fares v2: what a transfer from one leg to a later one costs."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache
from typing import NamedTuple

from ...arrays import INFINITY
from ..scheme import MAX_TRANSFERS, UNLIMITED
from .legs import LegOption
from .products import Products, Quote
from .rules import PLUS_TRANSFER_AND_LEG, TRANSFER_ONLY, TransferRule
from .source import V2Source

#: What lies between the two legs of a transfer, from the least to the most that a rule may allow.
NO_GAP, OTHER_FEEDS, OWN_LEGS = range(3)
_NO_PRODUCT = Quote(False, 0)


class OpenTransfer(NamedTuple):
    """What the legs of a ticket mean for its next transfer, apart from times."""

    key: str  # the group of the leg that it starts from
    medium: int
    product: str  # the one last bought, if any rule asks for it
    refund: int = 0  # what that leg cost, if it was bought afresh and a transfer's product may take its place
    run: int = 0  # consecutive transfers within this group so far, counted only as far as any rule cares
    gap: int = NO_GAP
    resumed: bool = False  # the ticket has had a gap. This is left unset where it would change nothing


class TransferStep(NamedTuple):
    """A transfer rule that the next transfer may use."""

    amount: int
    adds_leg: bool  # the next leg's own price is due as well
    replaces: bool  # its product takes the place of a first leg's
    gap: int  # the most that it allows
    rule: TransferRule
    quote: Quote

    def goes_before(self, other: "TransferStep") -> bool:
        """Whether this must be used in place of the other. A lower count goes first, which matters only if dearer."""
        is_dearer = self.amount > other.amount or self.adds_leg > other.adds_leg
        return self.rule.transfers < other.rule.transfers and is_dearer


class Transfers:
    """The rider's transfer rules. If they could make a total negative, `clamped` is set and no step is below zero.

    A ticket in the wallet must owe nothing and be owed nothing, and must never gain from being older. So once it has
    had a gap, its transfers are optional, count as at least zero, and gain nothing when another rule runs out.
    """

    def __init__(self, source: V2Source, products: Products, held: Collection[str], options: set[LegOption]) -> None:
        rules = source.transfer_rules
        self._options, self._held = options, held
        self._needed = {rule.needs for rule in rules}.difference(held)
        #: Whether some rule allows other legs of the feed in between. The rider then picks which legs to link.
        self.is_nonconsecutive = any(rule.nonconsecutive for rule in rules)
        self._prices: dict[tuple[int, str | None], list[int]] = defaultdict(list)  # by medium and group, as to-leg
        for option in options:
            for medium, quote in enumerate(option.quotes):
                self._prices[medium, option.to_key] += [quote.price] if quote else []
        self._rules: dict[tuple[int, str], dict[str, list[TransferStep]]] = {}
        self._sharing: dict[tuple[str | None, int], set[str]] = defaultdict(set)
        self._longest_run: dict[str, int] = defaultdict(int)
        for rule in rules:
            self._add(rule, products, rule.from_group in source.zoned_keys)
        self._timed_runs = {r.from_group for r in rules if r.from_group == r.to_group and r.limit != UNLIMITED}
        self._refunds = {rule.from_group for rule in rules if rule.type == TRANSFER_ONLY}
        #: For an open transfer, the rules that are not used up or ruled out, by the group that they lead to.
        self.steps = cache(self._find_steps)
        self._media = frozenset(range(len(products.media)))
        self.clamped = False
        self.clamped = self._can_go_negative()
        #: No transfer lowers the total, is forced on the rider, or gains when another's time runs out.
        self.is_plain = all(self._is_plain(medium, key) for medium, key in self._rules)
        self._media = products.worth_trying(self.is_plain)

    def _add(self, rule: TransferRule, products: Products, is_zoned: bool) -> None:
        is_timed, kinds = rule.limit != UNLIMITED, (rule.type == PLUS_TRANSFER_AND_LEG, rule.type == TRANSFER_ONLY)
        if is_timed and rule.type != PLUS_TRANSFER_AND_LEG:
            self._sharing[rule.from_group, rule.limit].add(rule.to_group)
        if rule.transfers <= MAX_TRANSFERS:
            self._longest_run[rule.from_group] = max(self._longest_run[rule.from_group], rule.transfers)
        gap = OWN_LEGS if rule.nonconsecutive else OTHER_FEEDS if is_timed and not is_zoned else NO_GAP
        quotes = products.quotes[rule.product] if rule.product else products.everywhere(_NO_PRODUCT)
        for medium, quote in enumerate(quotes):
            if quote and self._prices.get((medium, rule.to_group)):
                by_target = self._rules.setdefault((medium, rule.from_group), {})
                by_target.setdefault(rule.to_group, []).append(TransferStep(quote.price, *kinds, gap, rule, quote))

    def _find_steps(self, before: OpenTransfer) -> dict[str | None, list[TransferStep]]:
        found: dict[str | None, list[TransferStep]] = {}
        for to_key, every in self._rules.get((before.medium, before.key), {}).items():
            count = before.run + 1 if to_key == before.key else 1
            steps = [
                step._replace(amount=step.amount - before.refund) if step.replaces else step
                for step in every
                if (count <= step.rule.transfers or step.rule.transfers > MAX_TRANSFERS)
                and before.gap <= step.gap
                and (step.rule.needs in ("", before.product) or step.rule.needs in self._held)
            ]
            if before.resumed:
                steps = [step for step in steps if not any(other.goes_before(step) for other in steps)]
            if steps:
                found[to_key] = steps
        return found

    def _usable(self, state: OpenTransfer) -> OpenTransfer | None:
        return state if self.steps(state) else None

    def price(self, quote: Quote) -> int:
        """What a leg costs without a transfer."""
        return max(0, quote.price) if self.clamped else quote.price

    def cost(self, before: OpenTransfer, step: TransferStep, leg_price: int) -> int:
        """What a transfer adds to the total, given the next leg's `price`."""
        amount = step.amount + step.adds_leg * leg_price
        return max(0, amount) if self.clamped or before.resumed else amount

    def purchases(self, option: LegOption) -> Iterator[tuple[Quote, OpenTransfer | None]]:
        """Each way to start a ticket with a leg, and what it leaves open."""
        key = option.from_key
        for medium in option.sold:
            if medium in self._media and (quote := option.quotes[medium]):
                product, refund = self._if_needed(option.product), self.price(quote) * (key in self._refunds)
                yield quote, None if key is None else self._usable(OpenTransfer(key, medium, product, refund))

    def after_transfer(self, before: OpenTransfer, step: TransferStep, option: LegOption) -> OpenTransfer | None:
        """What is open from the new leg, or None if no rule leads on from it."""
        if option.from_key is None:
            return None
        product = option.product if step.adds_leg else step.rule.product if step.replaces else before.product
        run = self._next_run(before) if _continues_run(before.key, option) else 0
        state = OpenTransfer(option.from_key, before.medium, self._if_needed(product), 0, run, NO_GAP, before.resumed)
        return self._usable(state)

    def after_branching(self, before: OpenTransfer, option: LegOption) -> OpenTransfer | None:
        """What is still open from the old leg after a transfer, since a nonconsecutive rule may start there again."""
        if not self.is_nonconsecutive or _continues_run(before.key, option):
            return None
        run = self._next_run(before) if option.to_key == before.key else before.run
        return self.after_gap(before._replace(refund=0, run=run), OWN_LEGS)

    def after_gap(self, before: OpenTransfer, gap: int) -> OpenTransfer | None:
        """What is open after a leg that the ticket does not pay for, or None if no rule allows that."""
        return self._usable(before._replace(gap=max(before.gap, gap), resumed=not self.is_plain))

    def _next_run(self, before: OpenTransfer) -> int:
        return min(before.run + 1, self._longest_run.get(before.key, 0))

    def _if_needed(self, product: str) -> str:
        return product if product in self._needed else ""

    def timed_alike(self, before: OpenTransfer, step: TransferStep, option: LegOption) -> frozenset[str | None]:
        """The groups to which the next transfer is timed from where this one was, and not from the new leg."""
        keys = () if step.adds_leg else self._sharing.get((option.from_key, step.rule.limit), ())
        in_run = _continues_run(before.key, option) and before.key in self._timed_runs
        return frozenset([*keys, *[before.key] * in_run])

    def may_decline(self, before: OpenTransfer) -> bool:
        """Whether even a transfer that costs more than a new ticket may be declined."""
        return self.is_nonconsecutive or before.resumed

    def may_surcharge(self, before: OpenTransfer, step: TransferStep) -> bool:
        """Whether the rule can cost more than buying the next leg afresh, and must then be used."""
        price = max(0, min(self._prices[before.medium, step.rule.to_group]))
        return not self.may_decline(before) and self.cost(before, step, price) > price

    def worth(self, before: OpenTransfer) -> int:
        """The most that an open transfer can save: the next leg's price, where buying that leaves as much open."""
        steps = self.steps(before)
        reached = [each for each in self._options if each.to_key in steps and each.quotes[before.medium]]
        if not self.is_plain or self.is_nonconsecutive or self._needed - {""} or len(self._media) > 1:
            return INFINITY
        if any(before.medium not in option.sold for option in reached):
            return INFINITY
        prices = [(max(0, max(self._prices[before.medium, key])), step) for key in steps for step in steps[key]]
        return max(0, *(price - self.cost(before, step, price) for price, step in prices))

    def _is_plain(self, medium: int, key: str) -> bool:
        quotes = (option.quotes[medium] for option in self._options if option.from_key == key)
        refund, before = max((quote.price for quote in quotes if quote), default=0), OpenTransfer(key, medium, "")
        for to_key, steps in self._rules[medium, key].items():
            for step in steps:
                refunded = step._replace(amount=step.amount - refund * step.replaces)
                if (
                    self.cost(before, refunded, min(self._prices[medium, to_key])) < 0
                    or self.may_surcharge(before, step)
                    or any(other.goes_before(refunded) or other.goes_before(step) for other in steps)
                ):
                    return False
        return True

    def _can_go_negative(self) -> bool:
        """Lower the least total of each situation until nothing changes. A negative cycle soon gets below zero."""
        if any(price < 0 for prices in self._prices.values() for price in prices):
            return True
        if not any(rule.amount < 0 for found in self._rules.values() for rules in found.values() for rule in rules):
            return False  # a refund is never more than what was paid
        least: dict[OpenTransfer, int] = {}
        changed = [(state, quote.price) for each in self._options for quote, state in self.purchases(each) if state]
        rounds = 0
        while changed and rounds <= len(least) + 1:
            lowered = {}
            for state, total in changed:
                if total < least.get(state, UNLIMITED):
                    least[state] = lowered[state] = total
            changed, rounds = [], rounds + 1
            for state, total in lowered.items():
                for cost, after in self._onward(state):
                    if total + cost < 0:
                        return True
                    changed += [(after, total + cost)] if after else []
        return bool(changed)

    def _onward(self, state: OpenTransfer) -> Iterator[tuple[int, OpenTransfer | None]]:
        steps = self.steps(state)
        for option in self._options:
            if option.to_key in steps and (quote := option.quotes[state.medium]):
                for step in steps[option.to_key]:
                    yield self.cost(state, step, quote.price), self.after_transfer(state, step, option)


def _continues_run(key: str, option: LegOption) -> bool:
    """Whether a transfer from group `key` to this leg, and a next one within that group, are under the same rules."""
    return option.to_key == key == option.from_key
