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
from ..arrays import Flags, Ints
from ..errors import LimitError
from ..fares.automaton.model import FREE
from ..kernel import Records
from ..network.timetable import Timetable
from ..places import Places
from ..progress import Progress
from .background import background_threads
from .meanings import MEANING, ends_of, stops_of
from .product import ALIGHTED, BOARDING, STATION
from .reduction import HOP, reduce_timetable, timeless_graph
from .settings import IndexSettings, memory_limit
from .timeless import TIMELESS, by_port, courses_of

#: What is stored beside the index, from `Reduction` and `timeless.py`.
EXTRAS = {"meanings": MEANING, "hops": HOP, **TIMELESS}

# For each end, so many of the highest vertices are hubs whatever their kind. With fewer the index grows.
_TOP_HUBS = 0.4
_TIMELESS_TREES, _TIMELESS_STAGE = 16, "Finding the least fares"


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
    progress.report(_TIMELESS_STAGE)
    timeless = _label_timeless(timetable, limit, threads, progress)
    progress.report("Turning fares into a graph")
    sketch, meanings, hops = reduce_timetable(timetable, limit)
    folded = worth_folding(sketch, meanings["part"])
    kept, old = int((~folded).sum()), np.argsort(folded, kind="stable")
    new, meanings = np.argsort(old), meanings[old]
    sketch.links["source"], sketch.links["target"] = new[sketch.links["source"]], new[sketch.links["target"]]
    core = fold(sketch, kept, limit, progress)

    ends, junctions = ends_of(meanings[:kept], timetable), _junctions(meanings, kept)
    graphs = core.forward(), core.backward()
    progress.report("Choosing hubs")
    if settings.order == "trees":
        order = by_sampled_trees(graphs, ends, trees_to_sample(graphs[0], limit), threads, progress)
    elif settings.order == "random":
        order = np.random.default_rng(1).permutation(kept).astype(np.int32)
    else:
        names = () if settings.order == "degree" else tuple(settings.order)
        order = _named_first(by_degree(*graphs), names, meanings, timetable, places)
    sources, targets = ends
    # Targets would do too, but the way back from one leads into a zone fare's layer for every origin.
    order, hubs = _hubs_first(order, sources)
    directions = Direction(graphs[0], targets, junctions[0][:kept]), Direction(graphs[1], sources, junctions[1][:kept])
    down, up = build_sides(directions, order, settings.prune, limit, threads, progress, hubs, alpha)
    whole = graphs[0] if core is sketch else sketch.forward()
    index = Index.of(down, up, order, whole, *junctions, targets, sources)
    return Stored(index, {"meanings": meanings, "hops": hops, **timeless}, {"seconds": time.perf_counter() - began})


def _label_timeless(timetable: Timetable, limit: int, threads: Executor, progress: Progress) -> dict[str, Records]:
    """The arrays of TIMELESS."""
    sketch, meanings = timeless_graph(timetable, limit)
    graphs, ends = (sketch.forward(), sketch.backward()), ends_of(meanings, timetable)
    trees = min(_TIMELESS_TREES, trees_to_sample(graphs[0], limit))
    # Paths are also asked for from within a ticket, so here it is the targets that they are sure to pass.
    order, hubs = _hubs_first(by_sampled_trees(graphs, ends, trees, threads, progress), ends[1])
    waiting = _junctions(meanings, len(meanings))[1]
    directions = Direction(graphs[0], ends[1], ends[1]), Direction(graphs[1], waiting, waiting)
    down, up = build_sides(directions, order, True, limit, threads, progress, hubs, stage=_TIMELESS_STAGE)
    ports = timetable.network.ports
    sides = by_port("up", up, waiting, meanings, ports) | by_port("down", down, ends[1], meanings, ports)
    return sides | {"least.courses": courses_of(timetable.layout)}


def _junctions(meanings: Records, kept: int) -> tuple[Flags, Flags]:
    """Those of L⁻, where a ride ends, and those of L⁺, where one begins. The wallets' layers have none."""
    kind, is_kept = meanings["kind"], (np.arange(len(meanings)) < kept) & (meanings["wallet"] == FREE)
    return np.isin(kind, (ALIGHTED, STATION)) & is_kept, np.isin(kind, (BOARDING, STATION)) & is_kept


def _hubs_first(order: Ints, ends: Flags) -> tuple[Ints, int]:
    """The order with the hubs at its start, and their number.

    Every path has one of the `ends`, so below the top only those need be hubs. The rest would hold most of the labels.
    """
    is_hub = (np.arange(len(order)) < _TOP_HUBS * ends.sum()) | ends[order]
    return np.concatenate((order[is_hub], order[~is_hub])), int(is_hub.sum())


def _named_first(order: Ints, names: tuple[str, ...], meanings: Records, timetable: Timetable, places: Places) -> Ints:
    region = timetable.network.region
    turn = np.full(len(region.stops), len(names))
    for position, name in reversed(list(enumerate(names))):
        for stop in places.find(name).stops:
            turn[[stop, stop if region.stops[stop].parent < 0 else region.stops[stop].parent]] = position
    stops = stops_of(meanings, timetable.network, timetable.own_layout)
    ordered: Ints = order[np.argsort(turn[stops[order]], kind="stable")]
    return ordered
