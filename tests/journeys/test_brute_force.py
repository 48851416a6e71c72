"""On random regions, the index, the search and a list of every possible journey give the same answers.

FAREWISE_SEEDS=100-399 runs those seeds in place of the usual ones, and `-k rivals` keeps to one family.
"""

import os
import random
import tempfile
from collections import Counter
from functools import cache
from pathlib import Path
from unittest.mock import Mock

import pytest

from farewise.engine.index import wallets
from farewise.engine.search import pipeline
from farewise.engine.search.relaxed import search, solutions
from tests.journeys.drawn.regions import FAMILIES
from tests.journeys.questioning import question

USUAL_SEEDS = {"tangle": 8, "night": 8, "through": 16, "rivals": 16, "interlude": 16, "relay": 10, "town": 10}
#: Seeds that have shown a fault that the usual ones miss.
FAULTY_SEEDS = {"night": (129, 135)}
CHOSEN_SEEDS = os.environ.get("FAREWISE_SEEDS")

#: What each family is there for. Its usual seeds must show each of these in at least three answers.
TRAITS = {
    "tangle": ["two changes", "two feeds", "pathways", "whole walk", "wheelchair matters", "via matters"],
    "night": ["stays by rule", "boards at a last stop"],
    "through": [
        "stays by block",
        "stays by rule",
        "stays on a train that divides",
        "stays on a train that joins",
        "stays into the next day",
        "a block is refused",
        "a rule is refused",
    ],
    "rivals": [
        "leave at: front of three or more",
        "arrive by: front of three or more",
        "shortest: front of three or more",
        "day of three or more",
        "ticket covers a change",
        "a time limit binds",
        "spare_time matters",
        "avoid_modes matters",
        "avoid_operators matters",
        "fewer changes",
        "next departure",
        "earlier departure",
    ],
    "interlude": ["ticket outlasts another", "two changes"],
    "relay": ["a time limit binds", "ticket covers a change"],
    "town": [
        "both end walks along streets",
        "change along streets",
        "from point to point",
        "straight walk",
        "whole walk",
        "wheelchair goes round",
    ],
}

#: The pipeline's rarer strategies. The usual seeds must run each at least three times.
STRATEGIES = [(solutions, "_from_cheapest"), (pipeline, "_fill_gap"), (pipeline, "_leave_last"), (pipeline, "profile")]


def seeds(family):
    if not CHOSEN_SEEDS:
        return [*range(USUAL_SEEDS[family]), *FAULTY_SEEDS.get(family, ())]
    first, _, last = CHOSEN_SEEDS.partition("-")
    return range(int(first), int(last or first) + 1)


@cache
def check_seed(family, seed):
    """The traits that came up."""
    rng = random.Random(f"{family} {seed}")
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        # These feeds span little time, so some seeds take the steps that long trips and large regions take.
        if seed % 2:
            patch.setattr(pipeline, "_FIRST_MARGIN", 50)
            patch.setattr(search, "BUCKETS", 4)
            patch.setattr(wallets, "_FEW_VERTICES", 0)
            patch.setattr(wallets, "_FAR", 1 + seed % 4 * 100)
        if seed % 3 == 0:
            patch.setattr(solutions, "_MOST_LABELS", 1)
            patch.setattr(solutions, "_BAGS_PER_LABEL", 20)
            patch.setattr(solutions, "_FRONT_PATIENCE", 1)
        for module, name in STRATEGIES:
            patch.setattr(module, name, Mock(side_effect=getattr(module, name)))
        seen = question(rng, FAMILIES[family](rng, Path(folder)))
        return seen + Counter({name: getattr(module, name).call_count for module, name in STRATEGIES})


@pytest.mark.parametrize(("family", "seed"), [(family, seed) for family in FAMILIES for seed in seeds(family)])
def test_index_and_search_equal_brute_force(family, seed):
    check_seed(family, seed)


@pytest.mark.skipif(bool(CHOSEN_SEEDS), reason="other seeds need not show every trait")
@pytest.mark.parametrize("family", FAMILIES)
def test_the_seeds_show_every_trait(family):
    seen = sum((check_seed(family, seed) for seed in seeds(family)), Counter())
    wanted = *TRAITS[family], "answered by index", "answered by search"
    assert [trait for trait in wanted if seen[trait] < 3] == [], seen


@pytest.mark.skipif(bool(CHOSEN_SEEDS), reason="other seeds need not reach every strategy")
def test_the_seeds_reach_every_strategy():
    seen = sum((check_seed(family, seed) for family in FAMILIES for seed in seeds(family)), Counter())
    assert [name for _, name in STRATEGIES if seen[name] < 3] == []
