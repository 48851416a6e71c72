"""Folds a part of a graph into direct links, where that makes the graph smaller.

Station-pair and zone fares give a layer for each origin. On a small network it is cheaper to make each whole ticket
one edge, from where it is bought to where it ends.
"""

import numpy as np

from ..arrays import INFINITY, Flags, Ints, ranges
from ..graph.graph import Sketch, from_edges, reachable
from ..progress import Progress
from .build import Grower
from .labels import GROUP, LABEL
from .scratch import Batch, BuildInput

_SAMPLE = 12


def worth_folding(sketch: Sketch, parts: Ints) -> Flags:
    """The vertices of the parts (numbered from 0) that have more links than their direct links would be."""
    folded = np.zeros(sketch.vertices, bool)
    source, target = sketch.links["source"], sketch.links["target"]
    for part in np.unique(parts[parts >= 0]).tolist():
        inside = parts == part
        touching = inside[source] | inside[target]
        entries = np.unique(source[touching & ~inside[source]])
        sample = entries[:: max(1, len(entries) // _SAMPLE)]
        reached = [reachable(sketch.vertices, source[touching], target[touching], entry) for entry in sample[:, None]]
        exits = sum(int((seen & ~inside).sum()) - 1 for seen in reached)
        if exits * len(entries) < touching.sum() * len(sample):
            folded |= inside
    return folded


def fold(sketch: Sketch, kept: int, memory_limit: int, progress: Progress) -> Sketch:
    """The graph on the first `kept` vertices, with an edge for each non-dominated path through the others.

    Such a path must begin with a timed link, and no kept vertex may have links both to and from the others.
    """
    if kept == sketch.vertices:
        return sketch
    inner = np.maximum(sketch.links["source"], sketch.links["target"]) >= kept
    through = sketch._replace(links=sketch.links[inner])
    entries = np.unique(through.links["source"][through.links["source"] < kept])
    rank = np.full(sketch.vertices, INFINITY, np.int32)
    rank[entries] = np.arange(len(entries))
    nowhere = np.zeros(sketch.vertices, bool)
    given = BuildInput(through.forward(), rank, nowhere, np.arange(sketch.vertices) < kept, False, progress.flag)
    grower = Grower(given, memory_limit, 0.25)
    grower.grow(Batch(entries, np.zeros(len(entries) + 1, np.int32), np.empty(0, GROUP), np.empty(0, LABEL)))
    progress.check()

    first, groups, labels, _ = grower.finish()
    counts = groups["last"] - groups["timed"]
    paths = labels.take(ranges(groups["timed"], counts))
    source = np.repeat(entries[groups["hub"]], counts)
    target = np.repeat(np.repeat(np.arange(sketch.vertices), np.diff(first)), counts)
    direct = from_edges(kept, source, target, paths["departure"], paths["arrival"], paths["cost"])[0]
    direct.links["table"] += len(sketch.tables) - 1
    return Sketch(
        kept,
        np.concatenate((sketch.links[~inner], direct.links)),
        np.concatenate((sketch.tables, direct.tables[1:] + len(sketch.events))).astype(np.int32),
        np.concatenate((sketch.events, direct.events)),
    )
