import os
import subprocess
import sys

import numpy as np
import pytest
import shapely

from farewise.assets import demo_feed, demo_streets
from farewise.engine.geo import haversine
from farewise.engine.gtfs import read_region
from farewise.engine.streets import Walker, read_streets


@pytest.fixture(scope="module")
def extract():
    return demo_streets()


@pytest.fixture(scope="module")
def region():
    return read_region([demo_feed()])


@pytest.fixture(scope="module")
def streets(extract, region):
    return read_streets([extract], region.lat, region.lon)


@pytest.mark.parametrize("step_free", [False, True])
def test_every_stop_but_the_islands_can_be_walked_to_without_a_long_detour(streets, region, step_free):
    walker, lat, lon = Walker(streets, region.lat, region.lon, step_free), region.lat, region.lon
    near = walker.near(lat[0], lon[0], 100_000)
    assert walker.joined.all()
    assert [region.stops[stop].name for stop in np.setdiff1d(range(len(lat)), near.stops)] == ["Gull Island Pier"]
    origin, destination, metres, _ = walker.pairs(1200)
    assert np.median(metres / haversine(lat[origin], lon[origin], lat[destination], lon[destination]).clip(1)) < 1.25


def test_every_address_and_landmark_is_on_land_and_near_a_street(streets):
    names, basemap = streets.names, streets.basemap
    water = shapely.union_all([*basemap.sea.shapes, *basemap.water.shapes])
    is_lost = shapely.contains_xy(water, names.lon, names.lat) | ~Walker(streets, names.lat, names.lon).joined
    lost = {names.name[row] for row in np.flatnonzero(is_lost) if names.kind[row] != "street"}
    assert lost <= {"Sorrel River"}
    assert set(names.kind) == {"address", "street", "district", "landmark"}
    assert "HXB" in names[names.name.index("Halcyon Bay Airport")].alternatives


def test_only_bridges_cross_the_water(streets):
    basemap = streets.basemap
    water = shapely.union_all([*basemap.sea.shapes, *basemap.water.shapes])
    assert np.array_equal(shapely.intersects(water, basemap.streets.shapes), basemap.streets.bridge)
    assert basemap.streets.bridge.sum() >= 5 and {"steps", "path", "primary", "runway"} <= set(basemap.streets.classes)
    assert all(len(layer.shapes) for layer in basemap[2:])


def test_another_process_generates_the_same_bytes(extract, tmp_path):
    code = "import pathlib, sys; from farewise.assets import demo_streets; demo_streets(pathlib.Path(sys.argv[1]))"
    subprocess.run([sys.executable, "-c", code, tmp_path], env=os.environ | {"PYTHONHASHSEED": "1"}, check=True)
    assert [path.read_bytes() for path in tmp_path.rglob("demo.osm")] == [extract.read_bytes()]
