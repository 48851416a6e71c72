"""Order, build and earliest-arrival query on one of the C++ yardstick's graphs, beside the yardstick itself."""

import heapq
import re
import subprocess
import tempfile
from bisect import bisect_left
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from common import Figures, WrongAnswer, load_kernels, timed
from yardstick_graphs import YardstickGraph, read_graph

from farewise.engine import IndexSettings, Progress
from farewise.engine.acctl.build import Direction, build_sides
from farewise.engine.acctl.index import Index
from farewise.engine.acctl.order import by_sampled_trees, trees_to_sample
from farewise.engine.arrays import INFINITY, Ints, rows
from farewise.engine.experiment.timing import ask_index
from farewise.engine.graph.goals import EARLIEST
from farewise.engine.graph.graph import GraphSpec
from farewise.engine.index.settings import memory_limit

#: Each graph, and the number of trees with which the yardstick's own table runs it.
GRAPHS = {"hart-A": 200, "hart-B": 200, "mexicocity-A": 200, "hart-fares": 3000, "bay-fares": 3000}

_QUERIES, _CHECKED = 2000, 40
_REPORT = re.compile(r"order (\S+)s build (\S+)s .* query (\S+)us search \S+us \| wrong 0 of")


def measure(data: Path, name: str) -> Figures:
    """Both sides in turn, on the same queries. If the yardstick takes under two seconds, the median of five turns."""
    path = data / "yardstick" / f"{name}.graph"
    load_kernels(data)
    graph = read_graph(path)
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "labels"
        flags = ["-O2", "-march=native", "-std=c++17"]
        subprocess.run(["g++", *flags, path.with_name("labels.cpp"), "-o", program], check=True)
        command = [str(program), str(path), "prune", str(GRAPHS[name])]
        turns = [_take_turn(command, graph)]
        turns += [_take_turn(command, graph) for _ in range(4 if turns[0][0] < 2 else 0)]
    build, query, seconds, mean = np.median(turns, axis=0).tolist()
    return {
        "graph": name,
        "build": {"yardstick": build, "farewise": seconds, "ratio": build / seconds},
        "query": {"yardstick": query / 1e6, "farewise": mean, "ratio": query / 1e6 / mean},
    }


def _take_turn(command: list[str], graph: YardstickGraph) -> tuple[float, ...]:
    """The yardstick's build (s) and query (µs), and then Farewise's build and query (s)."""
    report = subprocess.check_output(command, text=True)
    if (match := _REPORT.search(report)) is None:
        raise WrongAnswer(f"The yardstick said: {report}")
    order, build, query = map(float, match.groups())
    index, seconds = timed(lambda: _build(graph))
    questions = _yardsticks_queries(graph, index)
    found, mean = ask_index(index, EARLIEST, questions)
    if found[:_CHECKED].tolist() != _plain_search(graph.spec, questions[:_CHECKED]):
        raise WrongAnswer(f"The index is wrong on {command[1]}.")
    return order + build, query, seconds, mean


def _build(graph: YardstickGraph) -> Index:
    graphs, limit = (graph.spec.forward(), graph.spec.backward()), memory_limit(IndexSettings())
    sources, targets = graph.flags(graph.sources), graph.flags(graph.targets)
    directions = Direction(graphs[0], targets, targets), Direction(graphs[1], sources, sources)
    with ThreadPoolExecutor(2) as threads:
        order = by_sampled_trees(graphs, (sources, targets), trees_to_sample(graphs[0], limit), threads, Progress())
        sides = build_sides(directions, order, True, limit, threads, Progress())
    return Index.of(*sides, order, graphs[0], targets, sources, targets, sources)


def _yardsticks_queries(graph: YardstickGraph, index: Index) -> Ints:
    """The very queries that the yardstick draws: `RandomState` gives the numbers of C++'s mt19937 for one seed."""
    numbers = iter(np.random.RandomState(2).randint(0, 1 << 32, 100 * _QUERIES, np.uint32).tolist())
    questions: list[tuple[int, ...]] = []
    while len(questions) < _QUERIES:
        source, target = (int(ends[next(numbers) % len(ends)]) for ends in (graph.sources, graph.targets))
        question = (source, target, 6 * 3600 + next(numbers) % (14 * 3600), INFINITY - 1)
        arrival, cost = ask_index(index, EARLIEST, np.array([(*question, INFINITY - 1)], np.int32))[0][0].tolist()
        if arrival < INFINITY:
            questions.append((*question, int(cost * (0.8 + next(numbers) % 400 / 1000))))
    return rows(*zip(*questions, strict=True))


def _plain_search(spec: GraphSpec, questions: Ints) -> list[list[int]]:
    """The answers by a search in plain Python that shares nothing with the index."""
    leaving: list[list[tuple[int, int, int, list[tuple[int, ...]]]]] = [[] for _ in range(spec.vertices)]
    events, tables = spec.events.tolist(), spec.tables.tolist()
    for source, target, cost, duration, table in spec.links.tolist():
        leaving[source].append(
            (target, cost, duration, events[tables[table] : tables[table + 1]] if table >= 0 else [])
        )

    def search(source: int, goal: int, start: int, _: int, budget: int) -> list[int]:
        heap, cheapest = [(start, 0, source)], [budget + 1] * spec.vertices
        while heap:
            time, paid, vertex = heapq.heappop(heap)
            if paid >= cheapest[vertex]:
                continue
            if vertex == goal:
                return [time, paid]
            cheapest[vertex] = paid
            for target, cost, duration, table in leaving[vertex]:
                last = (INFINITY, INFINITY)
                for _, arrival, extra, _ in (
                    table[bisect_left(table, (time,)) :] if table else [(0, time + duration, 0, 0)]
                ):
                    if (arrival < last[0] or extra < last[1]) and paid + cost + extra < cheapest[target]:
                        last = (arrival, extra)
                        heapq.heappush(heap, (arrival, paid + cost + extra, target))
        return [INFINITY, 0]

    return [search(*question) for question in questions.tolist()]
