"""What an `Inspector` returns.

Times are seconds on the service day's clock in the first feed's zone, as GTFS counts them, or a graph's own numbers.
They run forwards on both sides. Costs are the index's own, in the currency's minor unit.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..gtfs.model import Route, Stop
from ..kernel import Records

#: "up" is L⁺, the paths from a vertex up to its hubs. "down" is L⁻, the paths from hubs down to it.
SideName = Literal["up", "down"]
SIDES: tuple[SideName, SideName] = ("up", "down")
SYMBOLS = {"up": "L⁺", "down": "L⁻"}

#: A label. `position` is its row in the side's stored array, and `pointer` is another position or -1.
#: An any-time label has no clock: its `departure` is 0 and its `arrival` is its duration.
ROW = np.dtype(
    [
        *((name, np.int32) for name in ("position", "departure", "arrival", "cost", "floor", "pointer")),
        ("any_time", bool),
    ]
)


@dataclass(frozen=True, slots=True)
class Vertex:
    """A vertex of the index's graph."""

    number: int
    rank: int  # 0 is the highest; -1 inside a ticket that was folded into one edge, where there are no labels
    name: str  # such as "Millbrae, on board ECR"
    ticket: str  # the ticket that is open there, if any
    stop: Stop = field(repr=False, compare=False)

    @property
    def details(self) -> str:
        """What tells it from the other vertices of its name."""
        return "; ".join(filter(None, (f"rank {self.rank}", self.ticket)))

    @property
    def title(self) -> str:
        """Its name and its details."""
        return f"{self.name} ({self.details})"


@dataclass(frozen=True, slots=True)
class Group:
    """The labels between one vertex and one hub, as ROW records in the stored order."""

    side: SideName
    vertex: Vertex
    hub: Vertex
    alpha: Fraction = field(hash=False)  # of the index that holds it
    labels: Records = field(repr=False, compare=False)

    def __str__(self) -> str:
        start, end = (self.vertex, self.hub) if self.side == "up" else (self.hub, self.vertex)
        return f"{SYMBOLS[self.side]} {start.name} → {end.name}"

    def label(self, row: int) -> "Label":
        """One row of `labels`."""
        return Label(self, *self.labels.item(row))


class Label(NamedTuple):
    """A ROW, with its group."""

    group: Group
    position: int
    departure: int
    arrival: int
    cost: int
    floor: int
    pointer: int
    any_time: bool

    @property
    def row(self) -> int:
        """Where it is in `group.labels`."""
        return self.position - int(self.group.labels["position"][0])


class Pair(NamedTuple):
    """Two labels that meet at a hub. The times include the walks at both ends."""

    hub: Vertex
    up: Label
    down: Label
    departure: int
    arrival: int
    cost: int


class Stretch(NamedTuple):
    """A ride or, with no route, a walk. In a graph of edges, each edge is a ride."""

    route: Route | None
    stops: tuple[Stop, ...]
    points: Floats  # rows of (latitude, longitude)


class LabelPath(NamedTuple):
    """A label's path, restored from its pointers, with the times and the cost of the edges that were found."""

    vertices: tuple[Vertex, ...]
    stretches: tuple[Stretch, ...]
    departure: int
    arrival: int
    cost: int
    text: str


class Pruning(NamedTuple):
    """What MarkPrune makes of an exact group. Each array has a value for each row of `group.labels`."""

    group: Group  # at α = 1
    alpha: Fraction
    floors: Ints  # -1 where the label is dropped
    heirs: Ints  # the row of the label that stands for it; its own if it stays
    stored: Flags  # whether the index for α has it. A dropped label is there if another's pointer leads to it


class Figures(NamedTuple):
    """The size of an index."""

    vertices: int
    links: int
    groups: int
    up_labels: int
    down_labels: int
    largest: Group | None
    bytes: int
    seconds: float  # that ordering and building took
    path: Path | None


class Check(NamedTuple):
    """What a self-check did. The index passed if `faults` is empty."""

    queries: int
    by_index: int  # of the queries; the search took over the others
    restored: int  # labels
    faults: tuple[str, ...]
