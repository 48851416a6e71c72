import math
import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, permutations

import numpy as np
import pytest

from farewise.engine import Cancelled, LimitError, Progress
from farewise.engine.geo import haversine
from farewise.engine.streets import Walker

from .osm import Town, is_straight, lies_on_a_public_way, public_segments, random_town, straight_metres, walk_metres

CENTRES = [(50.0, 10.0), (-33.9, -70.6), (69.6, 18.9), (0.0, 0.0)]


def scatter(rng, town, count, reach=900):
    return [town.at(rng.uniform(-reach, reach), rng.uniform(-reach, reach)) for _ in range(count)]


def walker_for(streets, stops=(), **options):
    return Walker(streets, *np.reshape(stops, (-1, 2)).T, **options)


def river_town(**bridge):
    """Two banks 100 m apart, and a bridge 500 m north of the centre."""
    town = Town()
    for east in (-50, 50):
        town.way((east, -1000), (east, 500), (east, 1000), highway="residential")
    town.way((-50, 500), (50, 500), **bridge)
    return town


@pytest.mark.parametrize("seed", range(8))
def test_every_kind_of_question_agrees_with_brute_force(read, seed):
    rng, step_free, limit = random.Random(seed), seed >= 4, 900
    town = random_town(rng, CENTRES[seed % 4], 1500)
    stops = [*scatter(rng, town, 24), *scatter(rng, town, 8, 1700), *scatter(rng, town, 4, 15)]
    walker = walker_for(read(town, stops), stops, step_free=step_free)
    right = {(i, j): walk_metres(town, stops[i], stops[j], step_free) for i, j in permutations(range(len(stops)), 2)}

    origin, destination, metres, straight = walker.pairs(limit)
    found = dict(zip(zip(origin.tolist(), destination.tolist(), strict=True), metres.tolist(), strict=True))
    assert found == pytest.approx({pair: length for pair, length in right.items() if length <= limit}, abs=0.1)
    assert list(found) == sorted(found) and all(found[j, i] == length for (i, j), length in found.items())
    assert straight.tolist() == [is_straight(town, stops[i], stops[j], step_free) for i, j in found]

    for point in [*scatter(rng, town, 6, 1300), stops[-1]]:
        lengths = [walk_metres(town, point, stop, step_free) for stop in stops]
        near = walker.near(*point, limit)
        assert near.stops.tolist() == [stop for stop, length in enumerate(lengths) if length <= limit]
        assert walker.nearest(*point, math.inf) == pytest.approx((np.argmin(lengths), min(lengths)), abs=0.1)
        for stop, length, is_line in zip(*near, strict=True):
            assert walker.between(point, stops[stop], length) == (length, is_line)
            assert walker.between(point, stops[stop], length - 0.01) is None
        for stop, length in zip(stops, lengths, strict=True):
            path = walker.path(point, stop)
            if length == math.inf:
                assert path is None and walker.between(point, stop) is None
            else:
                assert (tuple(path[0]), tuple(path[-1])) == (point, stop)
                assert sum(straight_metres(*step) for step in pairwise(path)) == pytest.approx(length, abs=0.1)


@pytest.mark.parametrize("seed", range(4))
def test_a_spread_is_the_soonest_walk_from_any_source_that_may_go_so_far(read, seed):
    rng, speed, within = random.Random(seed), 1.25, 700
    town = random_town(rng, size=1200)
    sources = [(point, rng.uniform(0, 400), rng.uniform(100, 700)) for point in scatter(rng, town, 7, 600)]
    points, starts, limits = zip(*sources, strict=True)
    walker = walker_for(read(town), step_free=seed == 0)
    spread = walker.spread(*zip(*points, strict=True), starts, limits, speed, within)

    def soonest(point):
        walks = [(start, walk_metres(town, source, point, seed == 0), limit) for source, start, limit in sources]
        return min((start + metres / speed for start, metres, limit in walks if metres <= limit), default=math.inf)

    ends = np.stack((spread.lat, spread.lon), axis=2)
    lengths = haversine(*ends[:, 0].T, *ends[:, 1].T)
    assert spread.seconds.max() <= within and not spread.straight.any()
    for row in rng.sample(np.flatnonzero(lengths > 1).tolist(), 30):
        just_inside = tuple(ends[row, 0] + (ends[row, 1] - ends[row, 0]) * 0.2 / lengths[row])
        is_apart = min(straight_metres(point, just_inside) for point in points) > 15
        if is_apart and lies_on_a_public_way(town, just_inside, seed == 0):
            assert spread.seconds[row, 0] == pytest.approx(soonest(just_inside), abs=0.3)
    for node in {node for segment in public_segments(town, seed == 0) for node in segment}:
        is_drawn = haversine(*town.nodes[node], spread.lat, spread.lon).min() < 0.01
        assert is_drawn == (soonest(town.nodes[node]) < within)


def test_a_spread_ends_part_way_along_a_street(read):
    town = river_town(highway="motorway")
    lat, lon = zip(town.at(-60, 0), town.at(9000, 0), strict=True)
    spread = walker_for(read(town)).spread(lat, lon, [100, 0], [210, 500], 2.0, 3600)
    assert spread.straight.tolist() == [False, True]
    assert spread.seconds == pytest.approx(np.array([[205, 105], [105, 205]]), abs=0.1)
    assert spread.lat[[0, 1], [0, 1]] == pytest.approx([town.at(0, -200)[0], town.at(0, 200)[0]], abs=1e-6)
    assert walker_for(read(town)).spread([], [], [], [], 2.0, 3600).seconds.shape == (0, 2)


@pytest.mark.parametrize(
    ("bridge", "on_foot", "step_free"),
    [
        ({"highway": "trunk"}, True, True),
        ({"highway": "cycleway"}, True, True),
        ({"highway": "steps"}, True, False),
        ({"highway": "steps", "ramp__wheelchair": "yes"}, True, True),
        ({"highway": "steps", "wheelchair": "yes"}, True, True),
        ({"highway": "path", "wheelchair": "no"}, True, False),
        ({"highway": "service", "access": "private", "foot": "yes"}, True, True),
        ({"highway": "service", "access": "no"}, False, False),
        ({"highway": "primary", "foot": "no"}, False, False),
        ({"highway": "motorway_link", "foot": "yes"}, False, False),
        ({"highway": "proposed"}, False, False),
        ({"railway": "rail"}, False, False),
    ],
)
def test_a_river_is_crossed_only_by_a_walkable_bridge(read, bridge, on_foot, step_free):
    town = river_town(**bridge)
    streets = read(town)
    for crosses, walker in ((on_foot, walker_for(streets)), (step_free, walker_for(streets, step_free=True))):
        walk = walker.between(town.at(-60, 0), town.at(70, 0))
        assert walk == (pytest.approx((10 + 500 + 100 + 500 + 20, False), abs=0.1) if crosses else None)


def test_points_join_the_middle_of_a_way_and_never_a_small_island(read):
    town = river_town(highway="primary")
    town.way((-110, -20), (-110, 20), highway="footway")
    walker = walker_for(read(town))
    assert walker.between(town.at(-100, 0), town.at(-60, -300))[0] == pytest.approx(50 + 300 + 10, abs=0.1)
    assert walker.between(town.at(-300, 0), town.at(-300, 8)) == pytest.approx((8, False), abs=0.1)


def test_beyond_the_extract_a_walk_is_a_marked_straight_line(read):
    town = river_town(highway="primary")
    town.bounds = town.at(-2000, -700), town.at(2000, 2000)
    stops = [town.at(50, 0), town.at(600, 0), town.at(50, -900), (math.nan, math.nan)]
    walker = walker_for(read(town, stops), stops)
    near = walker.near(*town.at(-50, 0), 2000)
    assert (near.stops.tolist(), near.straight.tolist()) == ([0, 1, 2], [False, True, True])
    assert near.metres == pytest.approx([1100, 650, math.hypot(100, 900)], abs=0.1)
    assert walker.path(stops[0], stops[1]).tolist() == [list(stops[0]), list(stops[1])]
    assert walker.between(stops[0], stops[3]) is None and walker.nearest(*stops[3], math.inf) is None


@pytest.mark.parametrize("centre", [(50, 10), (-17, 179.999), (89.99, 0)])
def test_without_streets_every_walk_is_exactly_the_great_circle(centre):
    rng = np.random.default_rng(1)
    lat, lon = centre[0] + rng.uniform(-0.01, 0.01, 60), (centre[1] + rng.uniform(-0.01, 0.01, 60) + 180) % 360 - 180
    lat[7] = np.nan
    walker, right = Walker(None, lat, lon), haversine(lat[:, None], lon[:, None], lat, lon)
    origin, destination, metres, straight = walker.pairs(600)
    assert np.array_equal(np.argwhere((right <= 600) & ~np.eye(60, dtype=bool)), np.column_stack((origin, destination)))
    assert np.array_equal(metres, right[origin, destination]) and straight.all()
    for stop in range(60):
        near = walker.near(lat[stop], lon[stop], 600)
        assert np.array_equal(near.stops, np.flatnonzero(right[stop] <= 600))
        assert np.array_equal(near.metres, right[stop, near.stops])
    assert walker.between((lat[0], lon[0]), (lat[1], lon[1]), right[0, 1]) == (right[0, 1], True)
    assert walker.spread(lat, lon, 0, 500, 1.3, 600).straight.all()


def test_too_many_pairs_are_refused_and_the_work_can_be_cancelled():
    walker, progress = Walker(None, np.zeros(9000), np.zeros(9000)), Progress()
    with pytest.raises(LimitError, match="400 m join too many pairs"):
        walker.pairs(400)
    progress.cancel()
    with pytest.raises(Cancelled):
        walker.pairs(400, progress)


def test_threads_do_not_disturb_each_other(read):
    rng = random.Random(1)
    town = random_town(rng)
    stops = scatter(rng, town, 300)
    walker = walker_for(read(town), stops)

    def ask(point):
        return walker.near(*point, 1200).metres.tolist(), walker.between(point, town.centre)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, stops)) == list(map(ask, stops))


def test_the_kernels_also_run_as_plain_python():
    chosen = "(brute_force and 5) or ends_part_way"
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:pytest-qt", __file__, "-k", chosen]
    done = subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, text=True)
    assert "2 passed" in done.stdout, done.stdout
