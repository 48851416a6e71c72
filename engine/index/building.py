"""From a date's timetable to its index."""

import time
from concurrent.futures import Executor
from fractions import Fraction

import numpy as np

from ..acctl.build import Direction, build_sides
from ..acctl.index import Index
from ..acctl.order import by_degree, by_sampled_trees, trees_to_sample
from ..acctl.shortcuts import fold, worth_folding
from ..acctl.store import Stored
from ..arrays import Ints
from ..errors import LimitError
from ..kernel import Records
from ..network.timetable import Timetable
from ..places import Places
from ..progress import Progress
from .background import background_threads
from .product import ALIGHTED, BOARDING, STATION
from .reduction import HOP, MEANING, ends_of, reduce_timetable, stops_of
from .settings import IndexSettings, memory_limit

#: What is stored beside the index, from `Reduction`.
EXTRAS = {"meanings": MEANING, "hops": HOP}

# For each target, so many of the highest vertices are hubs whatever their kind. With fewer the index grows.
_TOP_HUBS = 0.4


def build_index(
    timetable: Timetable, places: Places, settings: IndexSettings, alpha: Fraction, progress: Progress
) -> Stored:
    """Reduce the timetable to a graph, order it and label it."""
    try:
        with background_threads(2) as threads:
            return _build(timetable, places, settings, alpha, threads, progress)
    except MemoryError:
        raise LimitError("The machine ran out of memory while building the index, so it was stopped.") from None


def _build(
    timetable: Timetable,
    places: Places,
    settings: IndexSettings,
    alpha: Fraction,
    threads: Executor,
    progress: Progress,
) -> Stored:
    began, limit = time.perf_counter(), memory_limit(settings)
    progress.report("Turning fares into a graph")
    sketch, meanings, hops = reduce_timetable(timetable, limit)
    folded = worth_folding(sketch, meanings["part"])
    kept, old = int((~folded).sum()), np.argsort(folded, kind="stable")
    new, meanings = np.argsort(old), meanings[old]
    sketch.links["source"], sketch.links["target"] = new[sketch.links["source"]], new[sketch.links["target"]]
    core = fold(sketch, kept, limit, progress)

    sources, targets = (flags[:kept] for flags in ends_of(meanings, timetable))
    down_junctions, up_junctions = (
        np.isin(meanings["kind"], (kind, STATION)) & (np.arange(len(meanings)) < kept) for kind in (ALIGHTED, BOARDING)
    )
    directions = (
        Direction(core.forward(), targets, down_junctions[:kept]),
        Direction(core.backward(), sources, up_junctions[:kept]),
    )
    progress.report("Choosing hubs")
    graphs = directions[0].graph, directions[1].graph
    if settings.order == "trees":
        order = by_sampled_trees(graphs, (sources, targets), trees_to_sample(graphs[0], limit), threads, progress)
    elif settings.order == "random":
        order = np.random.default_rng(1).permutation(kept).astype(np.int32)
    else:
        names = () if settings.order == "degree" else tuple(settings.order)
        order = _named_first(by_degree(*graphs), names, meanings, timetable, places)
    # Every path ends at a target, so below the top only those need be hubs. The rest would hold most of the labels.
    is_hub = (np.arange(kept) < _TOP_HUBS * targets.sum()) | targets[order]
    order = np.concatenate((order[is_hub], order[~is_hub]))
    down, up = build_sides(directions, order, settings.prune, limit, threads, progress, int(is_hub.sum()), alpha)
    whole = graphs[0] if core is sketch else sketch.forward()
    index = Index.of(down, up, order, whole, down_junctions, up_junctions, targets, sources)
    return Stored(index, {"meanings": meanings, "hops": hops}, {"seconds": time.perf_counter() - began})


def _named_first(order: Ints, names: tuple[str, ...], meanings: Records, timetable: Timetable, places: Places) -> Ints:
    region = timetable.network.region
    turn = np.full(len(region.stops), len(names))
    for position, name in reversed(list(enumerate(names))):
        for stop in places.find(name).stops:
            turn[[stop, stop if region.stops[stop].parent < 0 else region.stops[stop].parent]] = position
    ordered: Ints = order[np.argsort(turn[stops_of(meanings, timetable)[order]], kind="stable")]
    return ordered
