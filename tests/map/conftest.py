"""A small town with three ways from A to D, and the demo, both planned by the real engine."""

import datetime

import pytest
from PySide6.QtCore import QLocale, QPointF

from farewise.engine import Planner, Query
from farewise.gui.look.theme import set_theme_choice
from farewise.gui.map.drawings import prepare_journeys, prepare_network
from farewise.gui.map.frame import project
from farewise.gui.map.view import MapView
from tests.feeds import write_feed

ODD_NAME = '<b>A</b> & "B"'
LONG_NAME = "東室蘭駅西口, 北; 南\\" * 4
DATE = datetime.date(2024, 5, 15)
QUERY = Query("A", "D", DATE, depart=8 * 3600)


@pytest.fixture(autouse=True)
def british_and_light(qapp):
    before = QLocale()
    QLocale.setDefault(QLocale("en_GB"))
    set_theme_choice("light")
    yield
    set_theme_choice("system")
    QLocale.setDefault(before)


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    """The express takes 10 minutes for $6, the tram and a walk 30 for $4, and the bus an hour for $2."""
    feed = write_feed(
        tmp_path_factory.mktemp("map") / "town",
        """
        route    headsign  A     D
        express  Docks     8:00  8:10
        express  Docks     9:00  9:08

        route  A     B     E
        tram   8:00  8:15  8:27

        route  A     C     N     D
        bus    8:00  8:30  8:45  9:00
        bus    12:00 12:30 12:40 12:50
        """,
        timezone="America/New_York",
        stops=f"""
            stop_id,stop_name,stop_lat,stop_lon
            A,"<b>A</b> & ""B""\",40.0,-75.0
            B,Bridge,40.03,-74.96
            C,Cross,39.97,-74.96
            D,"{LONG_NAME}",40.0,-74.9
            E,East Gate,40.00178,-74.9
            N,Nowhere,,
            """,
        routes="""
            route_id,agency_id,route_short_name,route_type,route_color
            express,agency,express,2,D00000
            tram,agency,tram,0,0000D0
            bus,agency,bus,3,
            """,
        fare_attributes="""
            fare_id,price,currency_type,payment_method,transfers
            express,6.00,USD,0,0
            tram,4.00,USD,0,0
            bus,2.00,USD,0,0
            """,
        fare_rules="fare_id,route_id\nexpress,express\ntram,tram\nbus,bus",
    )
    return Planner.open([feed])


@pytest.fixture(scope="session")
def journeys(town):
    found = town.front(QUERY, engine="search").journeys
    assert [journey.fare for journey in found] == [600, 400, 200]
    return found


@pytest.fixture
def view(qtbot):
    widget = MapView()
    qtbot.addWidget(widget)
    widget.resize(800, 480)
    widget.show()
    return widget


def record(signal):
    """The list to which each emission's arguments are added."""
    seen = []
    signal.connect(lambda *values: seen.append(values[0] if len(values) == 1 else values))
    return seen


def pixel(view, lat, lon):
    return QPointF(*view.frame().to_screen(project(lat, lon))).toPoint()


def color_at(qtbot, view, lat, lon):
    qtbot.waitUntil(view.is_settled)
    return view.grab().toImage().pixelColor(pixel(view, lat, lon) * view.devicePixelRatioF())


def show_trip(view, planner, origin, destination, journeys):
    view.set_network(prepare_network(planner))
    view.set_ends(planner.places.find(origin), planner.places.find(destination))
    view.set_journeys(prepare_journeys(planner, journeys), 0)
