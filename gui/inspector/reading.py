"""What the inspector shows, and how it is got from the engine. The functions run on a worker."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from farewise.engine import InputError, Inspector, Journey, Progress
from farewise.engine.inspection import SIDES, Figures, Group, Label, LabelPath, Pair, SideName, Trace, Vertex

from ..state.trip import Trip


@dataclass(frozen=True)
class Focus:
    """The selected groups and labels. `shown` has, for each side, all the groups of the vertex that is on show."""

    shown: Mapping[SideName, tuple[Group, ...]] = field(default_factory=dict)
    groups: tuple[Group, ...] = ()
    labels: tuple[Label, ...] = ()
    paths: tuple[LabelPath, ...] = ()  # of `labels`


@dataclass(frozen=True)
class Reading:
    """An index as one trip sees it."""

    inspector: Inspector
    figures: Figures
    ends: Mapping[SideName, Mapping[Vertex, int]]  # the vertices of From and To, with the walk to each
    trace: Trace | None
    problem: str  # why there is no trace
    pair: Pair | None  # behind the selected journey


def read(
    inspector: Inspector, figures: Figures | None, trip: Trip, journey: Journey | None, progress: Progress
) -> tuple[Reading, Focus]:
    """The trip's labels, with the focus on those behind the journey."""
    places = zip(SIDES, (trip.origin, trip.destination), strict=True)
    ends = {side: inspector.vertices(place, side) if place else {} for side, place in places}
    trace, pair, problem = None, None, "Choose From and To to see their query step by step."
    if (query := trip.query) is not None:
        try:
            trace, problem = inspector.trace(query, progress=progress), ""
            pair = inspector.behind(query, journey) if journey else None
        except InputError as error:
            problem = str(error)
    nearest = {side: inspector.groups(next(iter(ends[side])), side) for side in SIDES if ends[side]}
    labels = (pair.up, pair.down) if pair else ()
    focus = focus_on(inspector, nearest, [label.group for label in labels], labels)
    return Reading(inspector, figures or inspector.figures(), ends, trace, problem, pair), focus


def in_own_index(inspector: Inspector, focus: Focus) -> tuple[Sequence[Group], Sequence[Label]]:
    """What the inspector's index has of groups and labels that were selected in the index of another α."""
    own = {
        group: each
        for group in focus.groups
        for each in inspector.groups(group.vertex, group.side)
        if each.hub == group.hub
    }
    labels: list[Label] = []
    for label in (label for label in focus.labels if label.group in own):
        rows = own[label.group].labels
        same = (
            (rows["departure"] == label.departure) & (rows["arrival"] == label.arrival) & (rows["cost"] == label.cost)
        )
        labels += map(own[label.group].label, np.flatnonzero(same)[:1].tolist())
    return list(own.values()), labels


def focus_on(
    inspector: Inspector, shown: Mapping[SideName, tuple[Group, ...]], groups: Sequence[Group], labels: Sequence[Label]
) -> Focus:
    """Restore the labels, and put the groups' vertices on show."""
    shown = {**shown, **{group.side: inspector.groups(group.vertex, group.side) for group in groups}}
    return Focus(shown, tuple(dict.fromkeys(groups)), tuple(labels), tuple(map(inspector.path, labels)))
