import datetime
import random

import pytest

from farewise.assets import WORKED_EXAMPLE_ORDER, worked_example
from farewise.engine import IndexSettings, Inspector, Planner
from tests.fares.random_feeds import random_feed

DATE = datetime.date(2026, 3, 4)


def write_edges(path, edges):
    path.write_text("u,v,departure,arrival,cost\n" + "".join(",".join(map(str, edge)) + "\n" for edge in edges))
    return path


def random_graph(path, rng, vertices=9, edges=90):
    """With ties, free edges, edges that take no time, and overtaking."""
    ends = (rng.sample(range(vertices), 2) for _ in range(edges))
    rows = [(f"n{u}", f"n{v}", t := rng.randrange(40), t + rng.randrange(6), rng.randrange(12)) for u, v in ends]
    return write_edges(path, rows)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("FAREWISE_HOME", str(tmp_path / "home"))


@pytest.fixture
def example():
    return Inspector(Planner.open(worked_example(), index=IndexSettings(order=WORKED_EXAMPLE_ORDER)), DATE)


@pytest.fixture(params=[(kind, seed) for kind in ("graph", "v1", "v2", "B") for seed in range(3)], ids=str)
def planner(request, tmp_path):
    """Random networks, each with another vertex order. The last of each kind is built without pruning."""
    kind, seed = request.param
    rng, index = random.Random(seed), IndexSettings(order=("trees", "degree", "random")[seed], prune=seed < 2)
    if kind == "graph":
        return Planner.open(random_graph(tmp_path / "graph.csv", rng), index=index)
    feed = random_feed(rng, tmp_path / "feed", "v2" if kind == "v2" else "v1", transfers=seed == 1)
    return Planner.open(feed, costs="B" if kind == "B" else "fares", index=index)
