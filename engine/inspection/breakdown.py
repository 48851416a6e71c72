"""Where an index's labels are: counted by hub, by kind of vertex and by ticket state. Only groups are read."""

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..arrays import Integers, Longs
from ..index.product import ALIGHTED, BOARDING, FAR_OFF, IN_SEAT, ON_BOARD, STATION
from .model import SIDES
from .reader import Reader

#: The ways to split the labels, with their titles. A label is between its hub and the vertex that holds it.
SPLITS = {
    "hub": "By hub",
    "hub_kind": "By kind of hub",
    "hub_ticket": "By ticket state at the hub",
    "vertex_kind": "By kind of vertex",
    "vertex_ticket": "By ticket state at the vertex",
}
_KINDS = {
    BOARDING: "Ready to board",
    ALIGHTED: "Just alighted",
    ON_BOARD: "On board",
    STATION: "Station",
    IN_SEAT: "Seated between two trips",
    FAR_OFF: "Far off",
}
# The rows of a table of counts, whose columns are vertices or classes of them.
_VERTICES, _GROUPS, _UP, _DOWN, _EXACT = range(5)


class LabelShare(NamedTuple):
    """The labels that some vertices hold, or are the hubs of."""

    name: str
    vertices: int
    groups: int
    up_labels: int
    down_labels: int
    dropped: int | None  # how many more the exact index has; None at α = 1, or if that index is not at hand

    @property
    def labels(self) -> int:
        """Of both sides."""
        return self.up_labels + self.down_labels


class Breakdown(NamedTuple):
    """Each split adds up to `total` in groups and in labels."""

    alpha: Fraction
    total: LabelShare
    ends: LabelShare  # the vertices where a query may start or end. One that is both counts twice, as it has two sides
    splits: dict[str, tuple[LabelShare, ...]]  # by the keys of SPLITS, the largest share first

    @property
    def text(self) -> str:
        """The size as a product of three numbers, and what α dropped."""
        total, ends, alpha = self.total, self.ends, f"α = {float(self.alpha):.7g}"
        if not ends.groups:
            return "The index has no labels."
        size = (
            f"{total.labels:,} labels. The {ends.vertices:,} ends of queries have {ends.groups / ends.vertices:,.1f} "
            f"hubs each, with {ends.labels / ends.groups:,.1f} labels to a hub."
        )
        if total.labels > ends.labels:
            size += f" Another {total.labels - ends.labels:,} are kept only for pointers to lead to."
        if total.dropped is not None:
            exact = total.labels + total.dropped
            return f"{size} {alpha} dropped {total.dropped:,} of the exact {exact:,}, or {total.dropped / exact:.1%}."
        if self.alpha == 1:
            return f"{size} Choose α above 1 to see what it drops."
        return f"{size} What {alpha} dropped is not known without the exact index."


def break_down(reader: Reader, exact: Reader | None, limit: int) -> Breakdown:
    """Each split has its `limit` largest shares, and then one for the rest. `exact` is the index before MarkPrune."""
    as_hub, as_holder = (_count(reader, exact, by_hub) for by_hub in (True, False))
    meanings = reader.day_index.meanings[: as_hub.shape[1]]
    states, ticket_of_vertex = np.unique(meanings[["state", "wallet"]], return_inverse=True)
    tickets = _ticket_names(reader, states.tolist())

    def share(name: str, counts: Longs) -> LabelShare:
        vertices, groups, up, down, exact_labels = counts.tolist()
        return LabelShare(name, vertices, groups, up, down, exact_labels - up - down if exact else None)

    def split(counts: Longs, classes: Integers, name_of: Callable[[int], str]) -> tuple[LabelShare, ...]:
        sums = np.array([np.bincount(classes, row) for row in counts], np.int64)
        order = np.argsort(-sums[_UP] - sums[_DOWN], kind="stable")
        order = order[sums[:, order].any(axis=0)]
        shares = [share(name_of(each), sums[:, each]) for each in order[:limit].tolist()]
        if len(rest := order[limit:]):
            shares.append(share(f"{len(rest):,} more", sums[:, rest].sum(axis=1)))
        return tuple(shares)

    splits = {"hub": split(as_hub, np.arange(len(meanings)), lambda number: reader.vertex(number).title)}
    for role, counts in (("hub", as_hub), ("vertex", as_holder)):
        splits[f"{role}_kind"] = split(counts, meanings["kind"], _KINDS.__getitem__)
        splits[f"{role}_ticket"] = split(counts, ticket_of_vertex, tickets.__getitem__)
    return Breakdown(reader.alpha, share("All", as_holder.sum(axis=1)), _ends(reader), splits)


def _count(reader: Reader, exact: Reader | None, by_hub: bool) -> Longs:
    """A column for each vertex: of the groups whose hub it is, or else of those that it holds."""
    counts = np.zeros((_EXACT + 1, len(reader.index.order)), np.int64)
    for name, row in zip(SIDES, (_UP, _DOWN), strict=True):
        for source, labels in ((reader, row), (exact, _EXACT)) if exact else ((reader, row),):
            side, vertices = source.side(name), np.arange(counts.shape[1])
            owners = source.index.order[side.groups["hub"]] if by_hub else vertices.repeat(np.diff(side.first))
            np.add.at(counts[labels], owners, (side.groups["last"] - side.groups["first"]).astype(np.int64))
            if source is reader:
                counts[_GROUPS] += np.bincount(owners, minlength=len(vertices))
    counts[_VERTICES] = counts[_GROUPS] > 0
    return counts


def _ends(reader: Reader) -> LabelShare:
    groups = [np.diff(reader.side(name).first)[reader.whole(name)] for name in SIDES]
    up, down = (int(reader.label_counts(name)[reader.whole(name)].sum()) for name in SIDES)
    return LabelShare("Ends", sum(map(len, groups)), int(np.concatenate(groups).sum()), up, down, None)


def _ticket_names(reader: Reader, states: Sequence[tuple[int, int]]) -> list[str]:
    """For pairs of the open ticket's state and the wallet's. States that read alike also get their numbers."""
    names = [reader.ticket(*pair) or "No ticket" for pair in states]
    uses = Counter(names)
    return [
        name if uses[name] == 1 else f"{name} (state {state}{f', wallet {wallet}' if wallet else ''})"
        for name, (state, wallet) in zip(names, states, strict=True)
    ]
