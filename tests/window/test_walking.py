"""Streets, and how far the rider will walk."""

import threading

import pytest

from farewise.engine import Planner
from farewise.gui.export.geo import as_geojson, as_gpx
from farewise.gui.export.text import as_text
from farewise.gui.words.clock import Clock
from tests.streets.osm import Town

from .riverside import TRIP, write_riverside, write_streets

STRAIGHT, BY_THE_BRIDGE = "Walk all the way, 600 m in a straight line,", "Walk all the way, 1.6 km,"


@pytest.fixture
def riverside(tmp_path):
    return write_riverside(tmp_path / "riverside")


@pytest.fixture
def extract(tmp_path):
    return write_streets(tmp_path / "town.osm.pbf")


def test_walking_all_the_way_is_free_and_says_what_it_saves(open_window, riverside):
    app = open_window(riverside, **TRIP)
    assert app.cards == [
        "08:03 – 08:06, 3 min, $2.00, bus, Arrives first",
        f"08:00 – 08:09, 9 min, Free, {STRAIGHT} 3 min later, Walk 9 min, save $2.00",
    ]
    assert sorted(app.workspace.map.view.tag_texts()) == ["$2.00 · 3 min", "Free · 9 min"]


def test_a_whole_walk_takes_as_long_in_its_steps_as_on_its_card(open_window, riverside):
    app = open_window(riverside, **TRIP | {"destination": "{},{}".format(*Town().at(-300, -118))})
    assert app.chosen.startswith("08:00 – 08:01, 1 min, Free")
    assert app.steps[1].startswith("Walk 118 m, 1 min")


def test_the_walk_control_answers_on_the_same_planner_and_is_saved(open_window, riverside):
    app = open_window(riverside, **TRIP)
    walk, key = app.sidebar.walk, app.state.planning.index_key
    assert (walk.field.text(), app.state.planning.trip.end_walk) == ("18 min", 1200)
    app.drag(walk.slider, 18, 4)
    assert (walk.field.text(), len(app.cards)) == ("4 min", 1)
    app.enter(walk.field, "far")
    assert "'far' is not a number of minutes" in walk.field.accessibleDescription()
    app.enter(walk.field, "5 min")
    assert (len(app.cards), app.state.planning.index_key) == (2, key)
    app.close()
    assert open_window(riverside, **TRIP).state.planning.trip.end_walk == 330
    assert open_window(end_walk="700").state.planning.trip.end_walk == 700


def test_with_no_stop_in_reach_the_nearest_is_named_and_the_walk_offered(open_window, riverside):
    lat, lon = Town().at(-2200, 0)
    app = open_window(riverside, **{**TRIP, "origin": f"{lat},{lon}", "depart": "7:33"})
    assert app.advice.endswith("The nearest is West, 1.9 km away.")
    app.click("Walk 29 min")
    assert (app.advice, app.sidebar.walk.field.text()) == (None, "29 min")
    assert "walk ~29 min then bus" in app.chosen


def test_dropped_streets_are_walked_on_remembered_and_closed(open_window, riverside, extract):
    app = open_window(riverside, **TRIP)
    app.drop(extract)
    assert BY_THE_BRIDGE in app.cards[1]
    app.press("F5")
    assert BY_THE_BRIDGE in app.cards[1]
    app.close()

    again = open_window()
    assert BY_THE_BRIDGE in again.cards[1]
    again.choose(again.workspace.menus.file, "Close the streets")
    assert STRAIGHT in again.cards[1]
    again.close()
    assert STRAIGHT in open_window().cards[1]


def test_a_feed_and_its_streets_can_be_dropped_together(app, riverside, extract):
    app.drop(extract, riverside)
    assert (app.state.feeds.paths, app.state.feeds.streets) == ((riverside,), (extract,))


def test_a_bad_extract_gets_one_message_and_the_streets_stay(open_window, riverside, extract, tmp_path):
    app = open_window(riverside, streets=[extract], **TRIP)
    (tmp_path / "cut.osm.pbf").write_bytes(extract.read_bytes()[:-20])
    for bad in (tmp_path / "cut.osm.pbf", write_streets(tmp_path / "elsewhere.osm", (20.0, 20.0))):
        app.drop(bad)
        [message] = app.state.messages.shown.values()
        assert bad.name in message.text
        assert BY_THE_BRIDGE in app.cards[1]
    assert app.state.preferences.streets((riverside,)) == (extract,)


def test_reading_streets_shows_its_progress_and_can_be_cancelled(open_window, riverside, extract, monkeypatch):
    app, with_settings = open_window(riverside, **TRIP), Planner.with_settings

    def held(self, *, progress, **settings):
        progress.report("Reading the streets", 0.42)
        while not progress.cancelled:
            threading.Event().wait(0.005)
        return with_settings(self, progress=progress, **settings)

    monkeypatch.setattr(Planner, "with_settings", held)
    app.shell.dropped.emit([str(extract)])
    app.wait(lambda: app.workspace.status.stage.text() == "Reading the streets 42%")
    app.click("Cancel")
    assert STRAIGHT in app.cards[1]
    assert (app.banners, app.state.preferences.streets((riverside,))) == ("", ())


def test_an_extract_that_has_gone_does_not_stop_the_feeds_and_is_not_forgotten(open_window, riverside, extract):
    open_window(riverside, streets=[extract], **TRIP).close()
    away = extract.rename(extract.with_name("away"))
    app = open_window()
    assert "town.osm.pbf" in app.banners
    assert STRAIGHT in app.cards[1]
    app.close()
    away.rename(extract)
    assert BY_THE_BRIDGE in open_window().cards[1]


def test_streets_are_suggested_once_and_the_demo_has_its_own(open_window, riverside):
    app = open_window(new_user=True)
    assert app.state.feeds.streets
    assert "real walks" not in app.banners
    app.drop(riverside)
    assert "real walks" in app.banners
    app.close()
    assert open_window(new_user=True).banners == ""


def test_a_kind_of_place_is_picked_by_distance_and_the_walk_there_has_directions(open_window, riverside, tmp_path):
    town = Town()
    town.way((-2000, 0), (-300, 0), highway="residential", name="Quay Road")
    town.way((-300, 0), (-300, 900), highway="footway", name="Arcade", opening_hours="08:00-18:00")
    town.node(-300, 800, amenity="pharmacy", name="Far")
    town.node(-300, 200, shop="chemist", name="Close")
    app = open_window(
        riverside, streets=[town.write(tmp_path / "t.osm")], **TRIP | {"origin": "{},{}".format(*town.at(-450, 0))}
    )
    picker = app.sidebar.ends.destination
    app.fill(picker, "chemist")
    rows = [(row.place.name, row.aside, row.icon_name) for row in picker.suggestions.rows]
    assert rows == [("Close", "250 m", "health"), ("Far", "810 m", "health")]
    app.press("Return")
    told = ["Uses Arcade, which is open only: 08:00-18:00", "Head east on Quay Road", "Turn left onto Arcade"]
    assert all(line in step for line, step in zip(told, app.steps[2:5], strict=True))
    journey, currency = app.state.journey, app.state.planning.planner.currency
    exports = as_text(journey, currency, Clock()), as_gpx(journey, app.state.planning.planner.path)
    exports += (as_geojson(journey, currency, app.state.planning.planner.path),)
    assert all(line in export for line in told for export in exports)
