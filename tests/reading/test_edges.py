import datetime as dt

import numpy as np
import pytest

from farewise.engine.errors import FeedError
from farewise.engine.geo import haversine
from farewise.engine.gtfs import read_region

from .helpers import places
from .invariants import check_region

HEADER = "u,v,departure,arrival,cost"


def graph(tmp_path, text):
    path = tmp_path / "graph.csv"
    path.write_text(text)
    region = read_region([path])
    check_region(region)
    return region


def edges(region):
    names = [region.stops[stop].name for stop in region.calls.stop]
    times = region.calls.departure.tolist()
    return list(zip(names[::2], names[1::2], times[::2], times[1::2], region.edge_costs.tolist(), strict=True))


def metres(region, a, b):
    return haversine(region.lat[a], region.lon[a], region.lat[b], region.lon[b])


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}\n007,7,3,29100,5\n7,NA,0,0,0",
        "007,7,3,29100,5\n7,NA,0,0,0",
        "My graph\n007;7;0:00:03;8:05;5,0\n7;NA;0;0;0",
        "Weight\tFrom\tTo\tDep\tArr\tnote\n5\t007\t7\t3.0\t29100\tx\n0\t7\tNA\t0\t0",
    ],
)
def test_forms_of_one_graph(tmp_path, text):
    region = graph(tmp_path, text)
    assert edges(region) == [("007", "7", 3, 29_100, 5), ("7", "NA", 0, 0, 0)]
    assert region.stops[0].key == "graph:007"
    assert all(region.calendar.running(date)[0] for date in (dt.date.min, dt.date(2024, 2, 29), dt.date.max))
    assert not places(region)


def test_loops_parallel_edges_and_the_largest_values(tmp_path):
    region = graph(tmp_path, "a,a,1,1,0\na,a,1,1,0\na,a,0,100000000,100000000")
    assert edges(region) == [("a", "a", 1, 1, 0), ("a", "a", 1, 1, 0), ("a", "a", 0, 10**8, 10**8)]
    assert np.isfinite(region.lat).all()


def test_bad_edges_are_left_out_and_reported(tmp_path):
    rows = ["a,b,1,2,3", "a,b,2,1,3", "a,b,1,2,-3", "a,b,1,2,x", "a,b,1,100000001,0", ",b,1,2,3"]
    region = graph(tmp_path, "\n".join([HEADER, *rows]))
    assert edges(region) == [("a", "b", 1, 2, 3)]
    assert sorted(place[1:] for place in places(region)) == [(3, 1), (4, 2), (6, 1), (7, 1)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "no usable edge"), ("u,v,departure,arrival\na,b,1,2", "no column named cost"), ("a,b,2,1,0", "before it")],
)
def test_an_unusable_graph(tmp_path, text, cause):
    with pytest.raises(FeedError, match=cause):
        graph(tmp_path, text)


@pytest.mark.parametrize("row", ["a,c,1,2,1.5", 'a,c,1,2,"0,25 €"', "a,c,1.5,2,1", "a,c,1,2,1e-05", "a,c,1,2,1,50"])
def test_a_fraction_refuses_the_file_as_routes_without_its_edge_would_be_wrong(tmp_path, row):
    with pytest.raises(FeedError, match=r"line 3 .*smaller unit"):
        graph(tmp_path, f"{HEADER}\na,b,1,2,3.0\n{row}")


def test_a_graph_does_not_mix_with_feeds(tmp_path):
    with pytest.raises(FeedError, match="together with other files"):
        read_region([tmp_path / "graph.csv", tmp_path / "city.zip"])


def test_degrees_are_kept(tmp_path):
    region = graph(tmp_path, f"{HEADER},from_lat,from_lng,v_lat,v_lon\na,b,1,2,3,50,8,51,9\nb,c,1,2,3,52,9,,")
    assert (region.lat[:2].tolist(), region.lon[:2].tolist()) == ([50, 51], [8, 9])
    assert places(region) == [("graph.csv", 3, 1)] * 2


def test_a_plane_keeps_its_proportions(tmp_path):
    region = graph(tmp_path, f"{HEADER},x1,y1,x2,y2\na,b,1,2,3,0,0,4,0\na,c,1,2,3,0,0,0,3")
    assert [metres(region, *pair) for pair in ((0, 1), (0, 2), (1, 2))] == pytest.approx([5000, 3750, 6250], rel=0.01)


@pytest.mark.parametrize("side", [6, 40])
def test_the_automatic_layout_keeps_neighbours_close(tmp_path, side):
    cells = [(x, y) for x in range(side) for y in range(side)]
    text = "".join(f"{x} {y},{x + 1} {y},0,1,1\n{x} {y},{x} {y + 1},0,1,1\n" for x, y in cells) + "far,away,0,1,1"
    region = graph(tmp_path, text)
    u, v = region.calls.stop[::2], region.calls.stop[1::2]
    assert metres(region, u, v).mean() < metres(region, u, np.random.default_rng(0).permutation(v)).mean() / 2.5
    assert len(set(zip(region.lat, region.lon, strict=True))) == len(region.stops)
    assert np.abs([region.lat - 10, region.lon - 10]).max() < 0.3
    assert region.stops == graph(tmp_path, text).stops
