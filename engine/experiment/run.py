"""Builds a graph's indexes, checks their answers against Dijk-CCMTP's, and gives the times and the sizes."""

import datetime
import time
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import TypedDict

import numpy as np

from ...assets import worked_example
from ..acctl.ccmtp import Dijkstra
from ..acctl.store import Stored, file_size
from ..arrays import INFINITY, Flags, Ints
from ..errors import FarewiseError, InputError
from ..graph.goals import EARLIEST, LATEST, SHORTEST
from ..graph.graph import GraphSpec
from ..index.building import build_index
from ..index.inputs import gather_inputs
from ..index.reduction import reduce_timetable
from ..index.settings import EXACT, Alpha, exact_alpha, memory_limit
from ..network.timetable import Timetable
from ..planner.planner import Planner
from ..progress import Progress, Stage
from .queries import draw_queries, for_goal
from .timing import ask_dijkstra, ask_index

GOALS = {"earliest": EARLIEST, "latest": LATEST, "shortest": SHORTEST}
PAPER_ALPHAS = ("1", "1.1", "1.2")


class IndexResult(TypedDict):
    """The index for one α."""

    alpha: float
    labels: int
    bytes: int
    build_seconds: float  # with the graph, the order and the least fares; for α > 1, with the exact build too
    query_seconds: dict[str, float]  # the mean, by goal


class Experiment(TypedDict):
    """What one run found. It is the command's JSON."""

    network: str
    costs: str  # "A", "B", or "file" for those of a CSV of edges
    vertices: int
    edges: int
    queries: int  # of each goal; fewer than were asked for if few pairs have a path
    checked: int  # the first so many also went to Dijk-CCMTP
    dijkstra_seconds: dict[str, float]  # the mean, by goal
    speedup: dict[str, float]  # by goal, at α = 1
    indexes: list[IndexResult]  # by α, from 1


def run_experiment(
    planner: Planner, date: datetime.date, alphas: Iterable[Alpha], queries: int, checked: int, progress: Progress
) -> Experiment:
    """The planner must have costs A or B, or be a CSV of edges. A wrong answer raises `FarewiseError`.

    The indexes are built anew and not saved, so that the build times are this run's and the cache is left alone.
    """
    ascending = sorted({EXACT, *map(exact_alpha, alphas)})
    progress.report("Loading the engine")  # on a tiny graph, so that no build time includes compiling
    _build(Planner.open(worked_example()), date, Progress())[1].index.approximate(Fraction(2))
    spec, exact = _build(planner, date, progress)
    dijkstra = Dijkstra(spec)
    drawn = draw_queries(spec, exact.index, dijkstra, queries, progress)
    asked = {name: for_goal(drawn, goal) for name, goal in GOALS.items()}

    right_answers, dijkstra_seconds = {}, {}
    for done, (name, goal) in enumerate(GOALS.items()):
        progress.report("Asking Dijk-CCMTP", done / len(GOALS))
        right_answers[name], dijkstra_seconds[name] = ask_dijkstra(dijkstra, goal, asked[name][:checked])

    indexes = []
    for alpha in ascending:
        stored, build_seconds = (exact, exact.facts["seconds"]) if alpha == EXACT else _thin(exact, alpha, progress)
        progress.report(f"Asking the index at α = {float(alpha):.7g}")
        query_seconds = {}
        for name, goal in GOALS.items():
            found, query_seconds[name] = ask_index(stored.index, goal, asked[name])
            _check(right_answers[name], found, asked[name], name, alpha)
            if alpha == EXACT:  # from here on the exact index is the judge, as it has answered every query
                right_answers[name] = found
        indexes.append(
            IndexResult(
                alpha=float(alpha),
                labels=len(stored.index.up.labels) + len(stored.index.down.labels),
                bytes=file_size(stored),
                build_seconds=build_seconds,
                query_seconds=query_seconds,
            )
        )
        del stored  # before the next one is made
    return Experiment(
        network=" + ".join(feed.name for feed in planner.region.feeds),
        costs="file" if planner.costs == "fares" else planner.costs,
        vertices=len(np.union1d(spec.links["source"], spec.links["target"])),
        edges=len(spec.events),
        queries=len(drawn),
        checked=min(checked, len(drawn)),
        dijkstra_seconds=dijkstra_seconds,
        speedup={name: dijkstra_seconds[name] / indexes[0]["query_seconds"][name] for name in GOALS},
        indexes=indexes,
    )


def _build(planner: Planner, date: datetime.date, progress: Progress) -> tuple[GraphSpec, Stored]:
    """The graph of a date, and its exact index."""
    timetable, limit = Timetable(planner._network, date, progress), memory_limit(planner.index_settings)
    inputs = gather_inputs(timetable, planner.places, planner.index_settings, EXACT)
    spec = reduce_timetable(inputs, limit).spec
    if not len(spec.events):
        raise InputError(f"Nothing runs on {date}, so the graph has no edges.")
    return spec, build_index(inputs, timetable.layout, limit, progress)


def _thin(exact: Stored, alpha: Fraction, progress: Progress) -> tuple[Stored, float]:
    """The index for α, and the seconds of the exact build and of MarkPrune together."""
    progress.report(Stage.THINNING_INDEX())
    began = time.perf_counter()
    thinned = replace(exact, index=exact.index.approximate(alpha))
    return thinned, exact.facts["seconds"] + time.perf_counter() - began


def _check(right: Ints, found: Ints, queries: Ints, goal_name: str, alpha: Fraction) -> None:
    """Hold the index's answers to the right ones, which may be known for the first queries only."""
    found, budget = found[: len(right)], queries[: len(right), 4]
    if alpha == EXACT:
        is_sound = (found == right).all(axis=1)
    else:
        is_sound = _keeps_promise(right, found, budget, GOALS[goal_name], alpha)
    if not is_sound.all():
        raise FarewiseError(
            f"The index at α = {float(alpha):.7g} is wrong on {(~is_sound).sum():,} of {len(right):,} queries of the "
            f"kind {goal_name!r}, so its times mean nothing. This is a fault in Farewise."
        )


def _keeps_promise(right: Ints, found: Ints, budget: Ints, goal: int, alpha: Fraction) -> Flags:
    """Within the budget, exactly as good in time for at most α times the cost. Over the budget, no worse in time."""
    (best, least), (got, cost) = right.T.astype(np.int64), found.T.astype(np.int64)
    is_as_good = (got == best) & (cost * alpha.denominator <= least * alpha.numerator)
    is_no_worse = (best == INFINITY) | (got >= best if goal == LATEST else got <= best)
    kept: Flags = np.where(cost <= budget, is_as_good, is_no_worse)
    return kept
