import datetime as dt
import os
import subprocess
import sys

import numpy as np
import pytest
import shapely

from farewise.assets import DEMO_TRIP, demo_feed, demo_streets
from farewise.engine import FareSettings, Planner, Query
from farewise.engine.storage import cache_dir

MONDAY = dt.date(2026, 3, 2)


@pytest.fixture(scope="module")
def planner():
    return Planner.open()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def demo_query(date):
    return Query(DEMO_TRIP.origin, DEMO_TRIP.destination, date, DEMO_TRIP.depart, budget=DEMO_TRIP.budget)


def test_it_reads_without_a_fault_and_is_fully_priced(planner):
    assert [feed.name for feed in planner.region.feeds] == ["demo"]
    assert planner.notices == ()
    assert [(report.priced_share, report.warnings) for report in planner.tariff.reports()] == [(1, ())]
    assert len({place.name for place in planner.places.all}) == len(planner.places.all) >= 300
    assert all("fictional" in agency.name for agency in planner.region.feeds[0].agencies)
    assert planner.runs_on(dt.date(1970, 1, 1)) and planner.runs_on(dt.date(2200, 12, 25))


@pytest.mark.parametrize("weekday", range(7))
def test_the_demo_trip_has_clearly_different_options(planner, weekday):
    journeys = planner.front(demo_query(MONDAY + dt.timedelta(weekday))).journeys
    assert len(journeys) >= 4
    assert np.diff([journey.arrival.timestamp() for journey in journeys]).min() >= 5 * 60
    assert {journey.over_budget for journey in journeys} == {True, False}
    assert {ride.route.mode for journey in journeys for ride in journey.rides} == {"bus", "metro", "rail", "ferry"}


def test_the_demo_trip_starts_at_an_address_and_keeps_a_bus_ticket_across_the_ferry(planner):
    planner = planner.with_settings(streets=demo_streets())
    address = planner.places.find(planner.places.find(DEMO_TRIP.origin).name)
    assert (address.kind, address.key) == ("address", DEMO_TRIP.origin)
    best = planner.plan(demo_query(MONDAY)).journey
    assert ([ride.route.mode for ride in best.rides], best.fare) == (["bus", "ferry", "bus"], 200 + 350)


def test_a_youth_pays_half(planner):
    youth = planner.with_settings(fares=FareSettings(category="youth"))
    assert [each.cheapest(demo_query(MONDAY)).journey.fare for each in (planner, youth)] == [200, 100]


def test_a_night_bus_reaches_the_airport(planner):
    journey = planner.plan(Query("University", "Airport", MONDAY, 2 * 3600)).journey
    assert [ride.route.name for ride in journey.rides] == ["N1"]


def test_stops_are_on_land_and_only_ferries_cross_the_bay(planner):
    basemap = planner.with_settings(streets=demo_streets()).streets.basemap
    wet, sea = shapely.union_all([*basemap.sea.shapes, *basemap.water.shapes]), shapely.union_all(basemap.sea.shapes)
    assert [stop.name for stop in planner.region.stops if wet.contains(shapely.Point(stop.lon, stop.lat))] == []
    at_sea = {route.mode for route, line in planner.shapes.lines() if sea.intersects(shapely.LineString(line[:, ::-1]))}
    assert at_sea == {"ferry"}


def test_another_process_generates_the_same_bytes(tmp_path):
    code = "from farewise.assets import demo_feed; demo_feed()"
    environment = os.environ | {"FAREWISE_HOME": str(tmp_path), "PYTHONHASHSEED": "1"}
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)
    assert contents(tmp_path / "cache" / demo_feed().relative_to(cache_dir())) == contents(demo_feed())


def test_a_damaged_copy_is_made_again(tmp_path):
    folder = demo_feed(tmp_path)
    whole, untouched = contents(folder), (folder / "routes.txt").stat().st_mtime_ns
    (folder / "stops.txt").write_text("stop_id\n")
    (folder / "trips.txt").unlink()
    (folder / "transfers.txt").write_text("from_stop_id\n")
    assert contents(demo_feed(tmp_path)) == whole
    assert (folder / "routes.txt").stat().st_mtime_ns == untouched


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    (tmp_path / "a file").touch()
    assert contents(demo_feed(tmp_path / "a file")) == contents(demo_feed())
