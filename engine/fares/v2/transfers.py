"""Fares v2: what a transfer from one leg to the next costs."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from ..scheme import MAX_TRANSFERS, UNLIMITED, Terms
from .legs import LegOption, Quote, quote
from .source import PLUS_TRANSFER_AND_LEG, TRANSFER_ONLY, V2Source

_NO_PRODUCT = Quote(False, False, 0, "")


class OpenTransfer(NamedTuple):
    """What the legs so far mean for the next transfer, apart from times."""

    key: str  # the last leg's group, as the from-leg of a rule
    refund: int = 0  # what that leg cost, if it was bought afresh and a transfer's product may take its place
    run: int = 0  # consecutive transfers within this group so far, counted only as far as any rule cares


class TransferStep(NamedTuple):
    """A transfer rule that the next transfer may use."""

    amount: int
    adds_leg: bool  # the next leg's own price is due as well
    replaces: bool  # its product takes the place of a first leg's
    transfers: int  # transfer_count
    limit: int
    limit_type: int
    name: str


class Transfers:
    """The rider's transfer rules. If they could make a total negative, `clamped` is set and no step is below zero."""

    def __init__(self, source: V2Source, terms: Terms, options: Collection[LegOption]) -> None:
        self._cheapest: dict[str, int] = {}
        for option in sorted(options, key=lambda option: -option.price):
            if option.to_key is not None:
                self._cheapest[option.to_key] = option.price
        rules: dict[str, dict[str, list[TransferStep]]] = defaultdict(lambda: defaultdict(list))
        for rule in source.transfer_rules:
            found = quote(source, terms, rule.product) if rule.product else _NO_PRODUCT
            if found and not found.other_medium and rule.to_group in self._cheapest:
                kinds = rule.type == PLUS_TRANSFER_AND_LEG, rule.type == TRANSFER_ONLY
                step = TransferStep(found.price, *kinds, rule.transfers, rule.limit, rule.limit_type, found.name)
                rules[rule.from_group][rule.to_group].append(step)
        self._rules = {key: dict(found) for key, found in rules.items()}
        self._refunds = {key for key in rules if any(s.replaces for steps in rules[key].values() for s in steps)}
        self._longest_run = {
            key: max((s.transfers for s in found.get(key, ()) if s.transfers <= MAX_TRANSFERS), default=0)
            for key, found in self._rules.items()
        }
        self.clamped = False
        self.clamped = self._can_go_negative(options)

    def fresh_price(self, option: LegOption) -> int:
        """What a leg costs without a transfer."""
        return max(0, option.price) if self.clamped else option.price

    def after_buying(self, option: LegOption) -> OpenTransfer | None:
        """None if no rule leads on from the leg."""
        if option.from_key is None or option.from_key not in self._rules:
            return None
        return OpenTransfer(option.from_key, self.fresh_price(option) if option.from_key in self._refunds else 0)

    def after_transfer(self, before: OpenTransfer, option: LegOption) -> OpenTransfer | None:
        """None if no rule leads on from the leg."""
        if option.from_key is None or option.from_key not in self._rules:
            return None
        run = min(before.run + 1, self._longest_run[before.key]) if continues_run(before.key, option) else 0
        return OpenTransfer(option.from_key, 0, run)

    def targets(self, before: OpenTransfer) -> Collection[str]:
        """The groups that some rule leads to."""
        return self._rules[before.key].keys()

    def steps(self, before: OpenTransfer, to_key: str | None) -> list[TransferStep]:
        """The rules whose transfer_count is not used up. Of those within their time, the lowest count applies."""
        count = before.run + 1 if to_key == before.key else 1
        return [
            step._replace(amount=step.amount - before.refund) if step.replaces else step
            for step in (() if to_key is None else self._rules[before.key].get(to_key, ()))
            if count <= step.transfers or step.transfers > MAX_TRANSFERS
        ]

    def cost(self, step: TransferStep, leg_price: int) -> int:
        """What a transfer adds to the total, given the next leg's `fresh_price`."""
        amount = step.amount + step.adds_leg * leg_price
        return max(0, amount) if self.clamped else amount

    def may_surcharge(self, step: TransferStep, to_key: str) -> bool:
        """Whether the rule can cost more than buying the next leg afresh."""
        price = max(0, self._cheapest[to_key])
        return self.cost(step, price) > price

    def has_timed_run(self, key: str) -> bool:
        """Whether a rule from the group to itself has a duration limit."""
        return any(step.limit != UNLIMITED for step in self._rules[key].get(key, ()))

    def _can_go_negative(self, options: Collection[LegOption]) -> bool:
        """Lower the least total of each situation until nothing changes. A negative cycle soon gets below zero."""
        if any(option.price < 0 for option in options):
            return True
        by_key: dict[str | None, dict[str | None, LegOption]] = defaultdict(dict)
        for option in sorted(options, key=lambda option: -option.price):
            by_key[option.to_key][option.from_key] = option
        least: dict[OpenTransfer, int] = {}
        changed = [(state, option.price) for option in options if (state := self.after_buying(option))]
        rounds = 0
        while changed and rounds <= len(least) + 1:
            lowered = {}
            for state, total in changed:
                if total < least.get(state, UNLIMITED):
                    least[state] = lowered[state] = total
            changed, rounds = [], rounds + 1
            for state, total in lowered.items():
                for option in (option for key in self.targets(state) for option in by_key[key].values()):
                    for step in self.steps(state, option.to_key):
                        if (following := total + self.cost(step, option.price)) < 0:
                            return True
                        if after := self.after_transfer(state, option):
                            changed.append((after, following))
        return bool(changed)


def continues_run(key: str, option: LegOption) -> bool:
    """Whether a transfer from group `key` to this leg, and a next one within that group, are under the same rules."""
    return option.to_key == key == option.from_key
