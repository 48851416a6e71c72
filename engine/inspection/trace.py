"""The decisions that the query kernel recorded, in words and in true times."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, overload

import numpy as np

from ..acctl import join as kernel
from ..acctl.index import IndexQuery
from ..arrays import Ints
from ..fares import Currency
from ..graph.goals import EARLIEST, LATEST, SHORTEST
from ..kernel import Records
from ..planner.journey import Answer
from .model import Label, Pair, Vertex
from .reader import Reader

Verdict = Literal["one-sided", "skipped", "opened", "rejected", "accepted"]

_RESULTS = {EARLIEST: "arrives at {time}", LATEST: "leaves at {time}", SHORTEST: "takes {span}"}

# For each of the kernel's verdicts: ours, and why. A second text is for a latest departure, the mirror image.
# A gain is a path that keeps to the query's times and beats the best so far.
_REASONS: dict[int, tuple[Verdict, tuple[str, ...]]] = {
    kernel.ONE_SIDED: ("one-sided", ("only L⁻ has this hub", "only L⁺ has this hub")),
    kernel.HUB_OVER_BUDGET: ("skipped", ("its lowest floors make {floor}, over the budget",)),
    kernel.HUB_TOO_SLOW: ("skipped", ("at best it {result}: no gain",)),
    kernel.HUB_OPENED: ("opened", ("at best it {result}, for {floor} or more",)),
    kernel.TOO_EARLY: ("rejected", ("you would leave too early, at {time}", "you would arrive too late, at {time}")),
    kernel.DOMINATED: (
        "rejected",
        ("another is at the hub by {time} for no more", "another leaves the hub from {time} for no more"),
    ),
    kernel.MISSED: (
        "rejected",
        ("L⁻ leaves the hub at {time}, before L⁺ is there", "L⁺ reaches the hub at {time}, after L⁻ has left"),
    ),
    kernel.OVER_BUDGET: ("rejected", ("the floors make {floor}, over the budget",)),
    kernel.NO_BETTER: ("rejected", ("it {result} for {cost}: no gain",)),
    kernel.BEST: ("accepted", ("it {result} for {cost}, the best so far",)),
}
# The same verdicts on one label, before it is paired.
_UNPAIRED = {
    kernel.OVER_BUDGET: "any pair makes {floor} or more, over the budget",
    kernel.NO_BETTER: "no pair with it can be a gain",
}


class Step(NamedTuple):
    """One decision, about a hub, a label or a pair of labels."""

    verdict: Verdict
    hub: Vertex
    up: Label | None
    down: Label | None
    text: str


class Steps(Sequence[Step]):
    """The steps in the order that they were taken. Each is put into words when it is asked for."""

    def __init__(self, reader: Reader, records: Records, asked: IndexQuery, currency: Currency) -> None:
        self._reader, self._records, self._asked, self._currency = reader, records, asked, currency
        self._goal = asked.goal

    def __len__(self) -> int:
        return len(self._records)

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> "Steps": ...
    def __getitem__(self, index: int | slice) -> "Step | Steps":
        if isinstance(index, slice):
            return Steps(self._reader, self._records[index], self._asked, self._currency)
        step, reader = self._records[index], self._reader
        up, down = (int(step[name]) for name in (("down", "up") if self._goal == LATEST else ("up", "down")))
        verdict = _REASONS[step["verdict"]][0]
        return Step(
            verdict,
            reader.hub(step["hub"]),
            reader.label("up", up) if up >= 0 else None,
            reader.label("down", down) if down >= 0 else None,
            f"{verdict.capitalize()}: {self._reason(step)}",
        )

    def where(self, *verdicts: Verdict) -> Ints:
        """The positions of the steps with one of these verdicts."""
        codes = [code for code, (verdict, _) in _REASONS.items() if verdict in verdicts]
        return np.flatnonzero(np.isin(self._records["verdict"], codes)).astype(np.int32)

    def walk(self, label: Label) -> int:
        """The seconds on foot before a step's label of L⁺, or after one of L⁻. The label's times leave them out."""
        ends = self._asked.sources if label.group.side == "up" else self._asked.targets
        return int(ends["seconds"][ends["vertex"] == label.group.vertex.number].min())

    def _reason(self, step: Records) -> str:
        code, mirrored, scale = int(step["verdict"]), self._goal == LATEST, self._reader.timetable.network.timescale
        text = _REASONS[code][1][-1 if mirrored else 0]
        if step["down"] < 0:
            text = _UNPAIRED.get(code, text)
        time = int(step["time"])
        return text.replace("{result}", _RESULTS[self._goal]).format(
            time=scale.time_text(-time if mirrored else time),
            span=scale.span_text(time),
            cost=self._currency.plain(int(step["cost"])),
            floor=self._currency.plain(int(step["floor"])),
        )


class Trace(NamedTuple):
    """One query, as the index saw it."""

    steps: Steps
    winner: Pair | None  # of the last accepted step
    answer: Answer  # what `Planner.plan` makes of it. `answer.reason` says why the search took over, if it did
