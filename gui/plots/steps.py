"""The price/time staircase as numbers and words: what each option costs, and what paying more would buy."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from farewise.engine import Currency, Journey, Query

from ..words import format


class Step(NamedTuple):
    """One option."""

    option: int
    fare: int
    value: int  # the time that the query optimises, as the axis shows it
    elapsed: int  # the same in true seconds, which differ where the clocks change
    label: str


class _Words(NamedTuple):
    axis: str
    gain: str
    offer: str
    best: str


_EPOCH = datetime.fromtimestamp(0, UTC)
_EARLIEST = _Words("Arrival", "{} earlier", "{} more gets you there {} earlier", "the earliest arrival")
_LATEST = _Words("Departure", "{} later", "{} more lets you leave {} later", "the latest departure")
_SHORTEST = _Words("Duration", "{} shorter", "{} more makes the trip {} shorter", "the shortest trip")


class Staircase:
    """The options of a query, from the cheapest to the best in time."""

    def __init__(self, journeys: Sequence[Journey], query: Query, currency: Currency, plain: bool) -> None:
        self.currency, self.plain = currency, plain
        self._words = _EARLIEST if query.arrive is None else _LATEST if query.depart is None else _SHORTEST
        self.title = self._words.axis
        steps = [self._step(option, journey, query) for option, journey in enumerate(journeys)]
        self.steps = sorted(steps, key=lambda step: step.fare)

    def _step(self, option: int, journey: Journey, query: Query) -> Step:
        value = elapsed = format.between(journey.departure, journey.arrival, self.plain)
        if self._words is not _SHORTEST:
            moment = journey.arrival if self._words is _EARLIEST else journey.departure
            value, elapsed = format.clock_seconds(moment, query.date), format.between(_EPOCH, moment, self.plain)
        return Step(option, journey.fare, value, elapsed, f"{format.fare(journey, self.currency)} · {self.time(value)}")

    def time(self, value: int) -> str:
        """A value of the time axis."""
        return (format.duration if self._words is _SHORTEST else format.clock)(value, self.plain)

    def money(self, amount: int) -> str:
        """A value of the fare axis."""
        return format.money(amount, self.currency)

    def affordable(self, budget: int | None) -> int:
        """How many of the steps the budget pays for."""
        return sum(budget is None or step.fare <= budget for step in self.steps)

    def gain(self, cheaper: Step, dearer: Step) -> str:
        """What the dearer step has over the cheaper: "12 min earlier"."""
        return self._words.gain.format(self._gap(cheaper, dearer))

    def advice(self, budget: int | None) -> str:
        """What more money would buy or, if nothing, what less would cost."""
        count, steps = self.affordable(budget), self.steps
        if budget is not None and count == 0:
            return f"Nothing for {self.money(budget)}. The cheapest is {self.money(steps[0].fare)}"
        if budget is not None and count < len(steps):
            extra = self.money(steps[count].fare - budget)
            return self._words.offer.format(extra, self._gap(steps[count - 1], steps[count]))
        if len(steps) == 1:
            return f"The cheapest option is also {self._words.best}"
        saving, loss = self.money(steps[-1].fare - steps[-2].fare), self._gap(steps[-2], steps[-1])
        return f"{self.money(steps[-1].fare)} buys {self._words.best}. Paying {saving} less costs you {loss}"

    def _gap(self, first: Step, second: Step) -> str:
        return format.duration(abs(first.elapsed - second.elapsed), self.plain)
