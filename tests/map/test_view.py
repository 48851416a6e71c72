import itertools
import random

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QMenu

from farewise.assets import DEMO_TRIP, demo_streets
from farewise.engine import Planner, Query
from farewise.engine.geo import haversine
from farewise.gui.look.theme import DARK, LIGHT, blend, set_theme_choice
from farewise.gui.map.basemap.drawing import prepare_basemap
from farewise.gui.map.drawings import FICTIONAL, prepare_journeys, prepare_network
from farewise.gui.map.frame import unproject
from farewise.gui.map.furniture import credit_line, scale_bar
from farewise.gui.map.overlay import Overlay, OverlayPath, OverlayPoint
from farewise.gui.map.reach import band_limits, prepare_reach
from farewise.gui.map.shading import REACH_OPACITY
from farewise.gui.words.clock import Clock, GraphClock
from farewise.gui.words.credit import streets_credit
from tests.feeds import write_feed
from tests.journeys.city import agencies, routes

from .conftest import DATE, ODD_NAME, color_at, pixel, record, show_trip

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
ON_EXPRESS, ON_TRAM = (40.0, -74.985), (40.0075, -74.99)


@pytest.fixture
def trip(view, town, journeys):
    show_trip(view, town, "A", "D", journeys)
    return view


def test_each_option_has_a_tag_and_names_stay_text(trip):
    assert trip.tag_texts() == ["$6.00 · 10 min", "$4.00 · 30 min", "$2.00 · 1 h"]
    assert ODD_NAME in [label.text for label in trip.labels().labels]
    assert trip.tip_at(QPointF(pixel(trip, 40, -75))) == f"{ODD_NAME}\nAgency"


def test_a_station_is_named_once_whatever_its_platforms_are_called(view, tmp_path):
    at = {"West": (40.0, -75.0), "Hub-Red": ("West", 5000), "Hub-Blue": ("Hub-Red", 60), "East": ("West", 10_000)}
    planner = Planner.open(write_feed(tmp_path / "hub", "West Hub-Red\n8:00 8:10\n\nHub-Blue East\n8:20 8:30", at=at))
    show_trip(view, planner, "West", "East", planner.front(Query("West", "East", DATE, 0)).journeys)
    names = [label.text for label in view.labels().labels]
    assert {"West", "East"} <= set(names)
    assert sum(name.startswith("Hub") for name in names) == 1


def test_the_credit_names_the_operator_with_the_most_trips(tmp_path):
    feed = write_feed(
        tmp_path / "region",
        "route A B\nlong 7:00 7:10\nlocal 8:00 8:10\nlocal 9:00 9:10",
        agency=agencies("coaches", "ferries", "buses"),
        routes=routes("long,,3,coaches", "local,,3,buses"),
    )
    assert prepare_network(Planner.open(feed)).credit == "Timetables: Buses and 2 others"


def test_the_selected_option_is_drawn_in_its_lines_colour(qtbot, trip):
    assert color_at(qtbot, trip, *ON_EXPRESS) == QColor("#d00000")
    assert color_at(qtbot, trip, *ON_TRAM) != QColor("#0000d0")
    trip.set_choice(1)
    assert color_at(qtbot, trip, *ON_TRAM) == QColor("#0000d0")


def test_the_map_follows_the_theme(qtbot, trip):
    assert color_at(qtbot, trip, 40.03, -75.0) == QColor(LIGHT.land)
    set_theme_choice("dark")
    assert color_at(qtbot, trip, 40.03, -75.0) == QColor(DARK.land)


@pytest.mark.parametrize("size", [(800, 480), (300, 600)])
def test_aspect_and_scale_bar_are_true(trip, size):
    trip.resize(*size)
    frame = trip.frame()
    metres, length = scale_bar(frame.metres_per_pixel)
    start = unproject(*frame.to_plane(100, 200))
    for end in ((100 + length, 200), (100, 200 + length)):
        assert haversine(*start, *unproject(*frame.to_plane(*end))) == pytest.approx(metres, rel=0.015)
    assert trip.rect().contains(pixel(trip, 40, -75))
    assert trip.rect().contains(pixel(trip, 40, -74.9))


def test_tags_and_lines_can_be_hovered_and_clicked(qtbot, trip):
    hovers, selections = record(trip.option_hovered), record(trip.option_selected)
    for point in (trip.labels().tags[2].box.center().toPoint(), pixel(trip, *ON_TRAM), QPoint(3, 3)):
        qtbot.mouseMove(trip.viewport(), point)
        qtbot.mouseClick(trip.viewport(), LEFT, pos=point)
    assert (hovers, selections) == ([2, 1, -1], [2, 1])


def test_a_click_picks_a_stop_and_a_drag_pans(qtbot, trip):
    places, start = record(trip.place_clicked), pixel(trip, 40, -75)
    qtbot.mouseClick(trip.viewport(), LEFT, pos=start)
    qtbot.mousePress(trip.viewport(), LEFT, pos=start)
    for step in (1, 2, 3):
        qtbot.wait(20)
        qtbot.mouseMove(trip.viewport(), start + QPoint(30, 10) * step)
    qtbot.mouseRelease(trip.viewport(), LEFT, pos=start + QPoint(90, 30))
    assert [place.name for place in places] == [ODD_NAME]
    assert pixel(trip, 40, -75) == start + QPoint(90, 30)
    assert color_at(qtbot, trip, *ON_EXPRESS) == QColor("#d00000")


def test_the_wheel_zooms_about_the_pointer_and_the_button_fits_again(qtbot, trip):
    before, point = trip.frame(), pixel(trip, 40.03, -74.96)
    place = QPointF(point), QPointF(trip.viewport().mapToGlobal(point))
    turn = QWheelEvent(
        *place, QPoint(), QPoint(0, 240), Qt.MouseButton.NoButton, NO_KEYS, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(trip.viewport(), turn)
    qtbot.waitUntil(trip.is_settled)
    assert trip.frame().scale == pytest.approx(before.scale * 2.25)
    assert (pixel(trip, 40.03, -74.96) - point).manhattanLength() <= 2
    (fit,) = (button for button in trip.findChildren(QAbstractButton) if button.accessibleName().startswith("Fit"))
    qtbot.mouseClick(fit, LEFT)
    assert trip.frame() == pytest.approx(before)


def test_the_menu_sets_an_end_at_any_point(qtbot, trip):
    ends, point = record(trip.destination_requested), pixel(trip, 40.02, -74.99)
    QApplication.sendEvent(trip.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, point))
    menu = trip.findChild(QMenu)
    assert [action.text() for action in menu.actions()] == ["From here", "To here"]
    qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(menu.actions()[1]).center())
    assert ends == [pytest.approx((40.02, -74.99), abs=3e-4)]


def test_the_keyboard_alone_reaches_a_stop_and_the_menu(qtbot, trip):
    places, origins = record(trip.place_clicked), record(trip.origin_requested)
    offset = trip.rect().center() - pixel(trip, 40, -75)
    for _ in range(round(offset.x() / 60)):
        qtbot.keyClick(trip, Qt.Key.Key_Left)
    qtbot.keyClick(trip, Qt.Key.Key_Return)
    assert [place.name for place in places] == [ODD_NAME]
    QApplication.sendEvent(trip, QContextMenuEvent(QContextMenuEvent.Reason.Keyboard, QPoint(), QPoint()))
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        qtbot.keyClick(trip.findChild(QMenu), key)
    assert origins == [pytest.approx((40, -75), abs=0.01)]


def test_a_new_answer_leaves_the_users_view_alone_but_a_new_trip_does_not(qtbot, trip, town, journeys):
    for _ in range(20):
        qtbot.keyClick(trip, Qt.Key.Key_Right)
    moved = trip.frame()
    trip.set_journeys(prepare_journeys(town, journeys[:2]))
    assert (trip.frame(), trip.tag_texts()) == (moved, [])
    trip.set_ends(town.places.find("D"), town.places.find("A"))
    trip.set_journeys(prepare_journeys(town, journeys))
    assert len(trip.tag_texts()) == 3


def test_tags_and_names_never_overlap(view):
    demo, chance = Planner.open(streets=demo_streets()), random.Random(1)
    query = Query(DEMO_TRIP.origin, DEMO_TRIP.destination, DATE, depart=DEMO_TRIP.depart)
    journeys = demo.front(query, engine="search").journeys
    view.set_basemap(prepare_basemap(demo.streets, streets_credit(demo)))
    show_trip(view, demo, query.origin, query.destination, journeys)
    assert len(view.tag_texts()) == len(journeys) >= 3
    assert credit_line(view.picture.content, "") == FICTIONAL
    for _ in range(40):
        view.resize(chance.randrange(300, 1400), chance.randrange(200, 800))
        view.fit()
        view.camera.scaleBy([chance.choice((0.1, 0.4, 1, 3))] * 2)
        view.camera.pan(chance.uniform(-150, 150), chance.uniform(-100, 100))
        view.set_choice(chance.randrange(len(journeys)))
        boxes = [each.box for each in (*view.labels().tags, *view.labels().labels)]
        assert all(QRectF(view.rect()).contains(box) for box in boxes)
        boxes.append(QRectF(view.buttons.geometry()))
        assert not any(first.intersects(second) for first, second in itertools.combinations(boxes, 2))


def test_the_selected_option_keeps_its_tag_in_a_crowd(view, town, journeys):
    view.resize(320, 200)
    show_trip(view, town, "A", "D", journeys * 10)
    view.set_choice(29)
    options = [tag.option for tag in view.labels().tags]
    assert 29 in options
    assert len(options) < 30


def test_reach_is_shaded_by_time_and_follows_the_budget(qtbot, view, town):
    def shade(budget, lat, lon):
        area = town.reach_area(Query("A", "A", DATE, 8 * 3600, budget=budget), 3600)
        view.set_reach(prepare_reach(town, area, 3600), "From A")
        return np.array(color_at(qtbot, view, lat, lon).getRgb())

    def band(number):
        return pytest.approx(blend(LIGHT.land, LIGHT.reach[number], REACH_OPACITY).getRgb(), abs=3)

    view.set_network(prepare_network(town))
    south_of_docks, south_of_cross = (39.998, -74.8985), (39.9678, -74.96)
    assert shade(600, *south_of_docks) == band(1)
    assert shade(200, *south_of_cross) == band(3)
    assert tuple(shade(200, *south_of_docks)) == QColor(LIGHT.land).getRgb()
    assert tuple(shade(0, *south_of_cross)) == QColor(LIGHT.land).getRgb()
    assert view.accessibleDescription() == "From A"


def test_reach_bands_are_round_and_end_at_the_limit():
    assert band_limits(2700, Clock()) == (600, 1200, 1800, 2400, 2700)
    assert band_limits(7, GraphClock(0, 7)) == (2, 4, 6, 7)
    assert len(band_limits(10**7, Clock())) <= 6


def test_an_overlay_is_drawn_and_can_be_clicked(qtbot, trip):
    points = [OverlayPoint(40.02, -74.93, 8, "#ff00ff", ODD_NAME, key=7), OverlayPoint(np.nan, np.nan)]
    path = OverlayPath(np.array([[39.98, -75.0], [39.98, -74.98]]), "#00ff00", 6)
    trip.set_overlay(Overlay(points, [path], "Hubs"))
    keys = record(trip.overlay_clicked)
    assert color_at(qtbot, trip, 39.98, -74.995) == QColor("#00ff00")
    assert trip.tip_at(QPointF(pixel(trip, 40.02, -74.93))) == ODD_NAME
    qtbot.mouseClick(trip.viewport(), LEFT, pos=pixel(trip, 40.02, -74.93))
    assert keys == [7]
    assert trip.tag_texts() == []
    trip.set_overlay(None)
    assert trip.tag_texts()
    assert color_at(qtbot, trip, 39.98, -74.995) == QColor(LIGHT.land)


def test_a_feed_with_no_positions_draws_no_journey(qtbot, view, tmp_path):
    stops = "stop_id,stop_name,stop_lat,stop_lon\nA,A,,\nB,B,,"
    planner = Planner.open([write_feed(tmp_path / "blind", "A B\n8:00 8:10", stops=stops)])
    journeys = planner.front(Query("A", "B", DATE, depart=0), engine="search").journeys
    empty = view.grab().toImage()
    show_trip(view, planner, "A", "B", journeys)
    assert view.grab().toImage() != empty  # it says why
    view.set_reach(prepare_reach(planner, planner.reach_area(Query("A", "A", DATE, 8 * 3600), 3600), 3600))
    qtbot.mouseClick(view.viewport(), LEFT)
    qtbot.waitUntil(view.is_settled)
    assert (len(journeys), view.tag_texts()) == (1, [])
