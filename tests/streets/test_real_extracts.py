import csv

import numpy as np
import pytest

from farewise.engine.streets import Walker, read_streets


@pytest.mark.parametrize("city", ["newport", "milan", "portoalegre"])
def test_walks_are_as_long_as_the_known_ones(shared, city):
    with (shared / "cases" / "streets" / f"{city}-walks.csv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    ends = np.array([[case[end].split(",") for end in ("from", "to")] for case in cases], float)
    walker = Walker(read_streets([shared / "streets" / f"{city}.osm.pbf"], *ends.reshape(-1, 2).T), [], [])
    walks = [
        (walker.between(tuple(a), tuple(b)), int(case["metres"])) for (a, b), case in zip(ends, cases, strict=True)
    ]
    assert [(walk, known) for walk, known in walks if not walk or abs(walk[0] - known) > 0.05 * known + 20] == []
