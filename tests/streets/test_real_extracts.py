import csv

import numpy as np
import pytest
import shapely

from farewise.engine.streets import Walker, read_streets

#: The known walks take no account of some rules. By row: the rule that makes a walk differ. Model-labelled.
CORRECTED = {
    "newport": {37: "foot=private", 54: "a disused subway", 85: "foot=private", 109: "a gate", 132: "foot=private"},
    "milan": {10: "a gate", 82: "an end's level", 92: "an end's level, and a square", 100: "an end's level"},
    "portoalegre": {80: "an end's level"},
}


@pytest.mark.parametrize("city", CORRECTED)
def test_walks_are_as_long_as_the_known_ones(shared, city):
    with (shared / "cases" / "streets" / f"{city}-walks.csv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    ends = np.array([[case[end].split(",") for end in ("from", "to")] for case in cases], float)
    walker = Walker(read_streets([shared / "streets" / f"{city}.osm.pbf"], *ends.reshape(-1, 2).T), [], [])
    walks = [
        (walker.between(tuple(a), tuple(b)), int(case["metres"])) for (a, b), case in zip(ends, cases, strict=True)
    ]
    off = {row for row, (walk, known) in enumerate(walks) if not walk or abs(walk[0] - known) > 0.05 * known + 20}
    assert off == set(CORRECTED[city])


def test_a_square_whose_outline_the_extract_has_cut_is_crossed(shared):
    walker = Walker(read_streets([shared / "streets" / "milan.osm.pbf"], [45.483], [9.19]), [], [])
    (step,) = walker.directions((45.48345, 9.18955), (45.48365, 9.1902)).steps
    assert step == ("Cross Piazza Gae Aulenti, heading north-east", 55)


@pytest.mark.parametrize(
    ("extract", "name", "wet", "dry"),
    [
        ("newport", "107 Chepstow Road", [(51.525, -2.96), (51.5768, -2.9745)], [(51.585, -2.998), (51.545, -2.94)]),
        ("helsinki-centre", "Kiasma", [(60.178, 24.943), (60.1787, 24.936)], [(60.17, 24.945), (60.178, 24.948)]),
    ],
)
def test_a_real_town_has_its_names_and_its_water(shared, extract, name, wet, dry):
    streets = read_streets([shared / "streets" / f"{extract}.osm.pbf"], *zip(*dry, strict=True))
    water = shapely.union_all([*streets.basemap.sea.shapes, *streets.basemap.water.shapes])
    assert shapely.contains_xy(water, np.fliplr(wet + dry)).tolist() == [True, True, False, False]
    assert name in streets.names.name
