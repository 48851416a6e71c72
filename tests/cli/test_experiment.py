import random
import sys

import pytest

from farewise.assets import worked_example
from farewise.engine import Planner, Query
from farewise.engine.acctl.index import Index
from farewise.engine.experiment import run as experiment
from farewise.engine.graph.goals import LATEST
from tests.inspection.conftest import DATE, random_graph, write_edges

GOALS = ["earliest", "latest", "shortest"]


@pytest.fixture
def graph(tmp_path):
    return random_graph(tmp_path / "graph.csv", random.Random(3))


@pytest.mark.parametrize("costs", "AB")
def test_it_gives_times_and_the_sizes_that_index_gives(cli, town, costs, tmp_path):
    given = town, "--costs", costs, "--date", "2020-03-02", "--json"
    [found] = cli("experiment", *given, "--queries", 300, "--alpha", "1.5", "1,25", "1.5").records
    assert not list(tmp_path.rglob("*.acctl"))
    assert [found[key] for key in ("network", "costs", "vertices", "edges")] == ["town", costs, 4, 4]
    assert (found["queries"], found["checked"]) == (300, 200)
    assert [index["alpha"] for index in found["indexes"]] == [1, 1.25, 1.5]
    assert found["indexes"][0]["labels"] == cli("index", *given).records[0]["labels"]
    exact = found["indexes"][0]["query_seconds"]
    assert found["speedup"] == {goal: found["dijkstra_seconds"][goal] / exact[goal] for goal in GOALS}


@pytest.mark.parametrize(("costs", "said"), [([], "its own costs"), (["--costs", "B"], "costs B")])
def test_a_csv_of_edges_keeps_its_costs_unless_others_are_asked_for(cli, graph, costs, said):
    lines = cli("experiment", graph, *costs, "--queries", 2000, "--checked", 5000).out.splitlines()
    assert lines[0] == f"graph under {said}: 9 vertices, 90 edges"
    assert "agrees on the first 2,000" in lines[1]
    labels = [int(line.split()[3].replace(",", "")) for line in lines[-3:]]
    assert labels[0] > labels[2] and labels == sorted(labels, reverse=True)


def test_a_budget_lies_between_the_least_cost_and_that_of_the_fastest_path(cli, graph, monkeypatch):
    drawn, draw = [], experiment.draw_queries
    monkeypatch.setattr(experiment, "draw_queries", lambda *given: drawn.append(draw(*given)) or drawn[0])
    assert cli("experiment", graph, "--queries", 60).status == 0
    planner, below_fastest = Planner.open(graph), 0
    for source, target, start, end, budget in drawn[0].tolist():
        ends = planner.stops[source].name, planner.stops[target].name
        fastest = planner.plan(Query(*ends, DATE, start), engine="search").journey
        assert start <= end and 0 <= budget <= fastest.fare
        below_fastest += budget < fastest.fare
    assert below_fastest > 20


def test_a_wrong_exact_index_stops_it(cli, graph, monkeypatch):
    ask = experiment.ask_index

    def dearer(index, goal, queries):
        found, seconds = ask(index, goal, queries)
        found[7, 1] += goal == LATEST
        return found, seconds

    monkeypatch.setattr(experiment, "ask_index", dearer)
    outcome = cli("experiment", graph, "--queries", 500)
    assert (outcome.status, outcome.out) == (2, "")
    assert "α = 1 is wrong on 1 of 200 queries of the kind 'latest'" in outcome.err


def test_an_index_that_breaks_the_promise_of_alpha_stops_it(cli, graph, monkeypatch):
    approximate = Index.approximate
    monkeypatch.setattr(Index, "approximate", lambda index, alpha: approximate(index, 4 * alpha))
    outcome = cli("experiment", graph, "--queries", 500)
    assert outcome.status == 2 and "α = 1.1 is wrong" in outcome.err


def test_a_graph_with_few_paths_gets_fewer_queries_or_a_refusal(cli, tmp_path):
    apart = write_edges(tmp_path / "apart.csv", [(f"a{n}", f"b{n}", 5, 6, 1) for n in range(2000)])
    outcome = cli("experiment", apart, "--queries", 1000, "--json")
    assert 0 < outcome.records[0]["queries"] < 1000 and "So few pairs" in outcome.err
    outcome = cli("experiment", write_edges(tmp_path / "loop.csv", [("a", "a", 1, 2, 1)]), "--queries", 1)
    assert outcome.status == 2 and "No path was found" in outcome.err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--queries 0", "--queries must be from 1"),
        ("--checked -1", "--checked must be from 1"),
        ("--alpha 0.5", "--alpha: Alpha must be a number from 1"),
        ("--costs fares", "invalid choice"),
        ("--date 2031-01-01", "Nothing runs on 2031-01-01"),
        ("--memory-limit 1kB", "memory limit"),
    ],
)
def test_bad_input_is_named(cli, town, options, cause):
    outcome = cli("experiment", town, *options.split())
    assert outcome.status == 2 and cause in outcome.err


def test_the_figures_are_drawn_whatever_the_feed_is_called(cli, tmp_path):
    pytest.importorskip("matplotlib")
    (named := tmp_path / "$x^$.csv").write_bytes(worked_example().read_bytes())
    assert cli("experiment", named, "--queries", 50, "--plots", tmp_path / "new" / "figures").status == 0
    drawn = {path.name: path.read_bytes()[1:4] for path in (tmp_path / "new" / "figures").iterdir()}
    assert drawn == {f"paper-{name}.png": b"PNG" for name in ("queries", "size", "build")}


def test_without_matplotlib_only_the_figures_are_refused_and_at_once(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    outcome = cli("experiment", worked_example(), "--plots", tmp_path / "figures")
    assert outcome == (2, "", "error: --plots needs matplotlib, which is not installed. Run: pip install matplotlib\n")
    assert cli("experiment", worked_example(), "--queries", 50).status == 0
