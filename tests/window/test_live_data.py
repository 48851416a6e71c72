"""Live data in the window: what an update changes, and what happens when there is none."""

import datetime as dt
import io
import zipfile

import pytest
from PySide6.QtCore import QPointF

from farewise.engine import Progress
from farewise.engine.cities import CityStore, KeyRing, get_feed, open_catalogue
from farewise.engine.live import sources
from farewise.gui.map.frame import project
from tests.captures import alert, at, capture, update, vehicle
from tests.feeds import write_feed, zip_feed
from tests.web import catalogue

from .publisher import GRID, ROWS, TODAY, TOWN, delay, live, publish, targets


@pytest.fixture
def in_city(open_window, server):
    store, listings = CityStore(), open_catalogue(None, Progress()).listings
    city = store.add_to_city("Münden", [get_feed(store, listings["mdb-1"], None, Progress()).feed], is_live=True)
    return open_window(*city.paths, origin="West", destination="East", date=str(TODAY), depart="7:50")


def test_an_update_leaves_the_choice_and_shows_on_the_board_and_the_map(in_city, server):
    app = in_city
    planning, view = app.state.planning, app.workspace.map.view
    app.state.departures.open(planning.planner.places.find("Mill"))
    seen = vehicle("b1", *TOWN.at(2000, 0), vehicle={"label": "<b>7</b>"})
    seen["vehicle"]["trip"]["start_date"] = f"{TODAY:%Y%m%d}"
    cancelled = update("b2", relation="CANCELED", start_date=f"{TODAY:%Y%m%d}")
    publish(
        app,
        server,
        live(
            delay("b1", 180), cancelled, seen, alert("<i>Lift</i> out of order", {"stop_id": "Mill", "route_id": "B"})
        ),
    )
    assert [ride.trip_id for ride in planning.journey.rides] == ["a1", "b1"]
    assert "B: 3 min late, 1 alert" in app.chosen
    assert "<i>Lift</i> out of order" in app.steps
    board = app.workspace.plots.board.rows
    assert [(row.time, row.status) for row in board[:2]] == [("08:18", "due 08:15, 3 min late"), ("08:45", "cancelled")]
    assert board[0].alerts == "<i>Lift</i> out of order"
    pixel = view.frame().to_screen(project([TOWN.at(2000, 0)[0]], [TOWN.at(2000, 0)[1]]))[0]
    assert view.tip_at(QPointF(*pixel)) == "B to East\nVehicle <b>7</b>"
    app.click("1 alert")
    dialog = app.dialog()
    assert dialog.page.toPlainText().splitlines() == ["On your journey", "<i>Lift</i> out of order"]
    app.click("Close")

    # A better journey appears above the chosen one, which stays chosen, at its new times.
    publish(app, server, live(delay("b1", 3000)))
    assert [ride.trip_id for ride in planning.journey.rides] == ["a1", "b1"]
    assert app.chosen.startswith("08:00 – 09:15") and "Your choice, 20 min later" in app.chosen
    assert app.cards[0].startswith("08:00 – 08:55")
    publish(app, server, live(delay("b1", 0)))
    assert app.chosen == app.cards[0] and "On time where known" in app.chosen


def test_bad_live_data_falls_back_to_the_schedule_and_says_so(in_city, server, monkeypatch):
    app = in_city
    assert app.chosen.startswith("08:02")
    publish(app, server, 500)  # one failure is not yet a reason
    assert app.chosen.startswith("08:02") and "live data" not in app.banners
    monkeypatch.setattr(sources, "STALE_AFTER", -1)
    for page, words in (
        (500, "cannot be fetched (the server answered 500"),
        (b"\xff\xff", "cannot be read (it is damaged"),
        (live(delay("a1", 60)), "minutes old"),
    ):
        publish(app, server, page)
        assert words in app.banners and "so the schedule is used" in app.banners
        assert (
            app.chosen.startswith("08:00") and app.results.live.text.text() == "Scheduled times. There is no live data"
        )
    monkeypatch.setattr(sources, "STALE_AFTER", 300)
    publish(app, server, live(delay("x", 60), delay("y", 60)))
    assert "for another timetable" in app.banners
    publish(app, server, live(delay("a1", 60)))
    assert app.chosen.startswith("08:01") and "live data" not in app.banners


def test_live_data_is_fetched_only_when_it_is_wanted_and_of_use(in_city, server):
    app = in_city
    app.state.planning.change(date=TODAY + dt.timedelta(3))
    app.settle()
    server.asked.clear()
    publish(app, server, live())
    assert app.results.live.text.text() == "Scheduled times. Live data is only for today"
    app.choose(app.workspace.menus.city, "Use live data")
    app.state.planning.change(date=TODAY)
    publish(app, server, live())
    assert targets(server) == [] and not app.results.live.isVisible()


def test_a_capture_on_the_command_line_is_used_however_old(open_window, tmp_path):
    feed, path = write_feed(tmp_path / "town", GRID), tmp_path / "old.pb"
    path.write_bytes(capture(dt.datetime(2020, 3, 4, 8, tzinfo=dt.UTC).timestamp(), update("a1", at(1, 420))))
    trip = {"origin": "West", "destination": "East", "date": "2020-03-04", "depart": "7:50"}
    assert open_window(feed, realtime=(f"town:{path}",), **trip).chosen.startswith("08:07 – 08:55")
    assert "There is no file of live data" in open_window(feed, realtime=("gone.pb",), **trip).banners


def test_another_key_is_offered_only_when_the_server_refuses_the_last(open_window, server):
    server.pages["/feeds.csv"] = catalogue(server.url, ROWS[0], ROWS[3] | {"key_kind": 2, "key_name": "X-Key"})
    store, listing = CityStore(), open_catalogue(None, Progress()).listings["mdb-1"]
    KeyRing().put(listing.live[0], "old")
    city = store.add_to_city("Münden", [get_feed(store, listing, None, Progress()).feed], is_live=True)
    server.pages["/live.pb"] = 500
    app = open_window(*city.paths, origin="West", destination="East", date=str(TODAY), depart="7:50")
    assert "500" in app.banners and "Give another key…" not in app.buttons
    publish(app, server, 403)
    assert "403" in app.banners and "Give another key…" in app.buttons


@pytest.mark.parametrize(
    ("stops", "words"),
    [
        ([at(1, 0), at(2, 120)], "A: leaves on time, arrives 2 min late"),
        ([at(2, 120)], "A: arrives 2 min late"),
        ([at(1, 120), at(2, 0)], "A: leaves 2 min late"),
        ([at(1, 120)], "A: 2 min late"),
    ],
)
def test_a_card_says_which_end_of_a_ride_is_late(in_city, server, stops, words):
    publish(in_city, server, live(update("a1", *stops, start_date=f"{TODAY:%Y%m%d}")))
    assert words in in_city.chosen


def test_a_key_for_live_data_goes_by_http_only_once_that_is_ticked(open_window, server, monkeypatch):
    monkeypatch.setattr("farewise.engine.download.address._is_this_computer", lambda _: False)
    server.pages["/feeds.csv"] = catalogue(server.url, ROWS[0], ROWS[3] | {"key_kind": 1, "key_name": "key"})
    store, listing = CityStore(), open_catalogue(None, Progress()).listings["mdb-1"]
    KeyRing().put(listing.live[0], "s3cret")
    city = store.add_to_city("Münden", [get_feed(store, listing, None, Progress()).feed], is_live=True)
    app = open_window(*city.paths, origin="West", destination="East", date=str(TODAY), depart="7:50")
    assert "not sent unencrypted" in app.banners and "s3cret" not in str(targets(server))
    app.click("Key settings…")
    dialog = app.dialog()
    dialog.keys.unencrypted["127.0.0.1"].setChecked(True)
    app.confirm(dialog)
    app.wait(lambda: app.chosen.startswith("08:02"))


def test_heavy_polling_is_told_and_can_be_turned_off(in_city, server, monkeypatch):
    monkeypatch.setattr("farewise.gui.state.live._HEAVY_TRAFFIC", 1)
    publish(in_city, server, live(delay("a1", 60)))
    assert "MB an hour" in in_city.banners
    in_city.click("Turn it off")
    assert not in_city.state.live.has_sources and not CityStore().cities()[0].is_live


def test_live_data_finds_its_feed_in_a_zip_of_zips(open_window, server, tmp_path):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as outer:
        outer.writestr("1/google_transit.zip", zip_feed(write_feed(tmp_path / "rail", "X Y\n8:00 8:10")).read_bytes())
        outer.writestr("2/google_transit.zip", server.pages["/mdb-1.zip"])
    server.pages["/mdb-1.zip"] = packed.getvalue()
    store, listings = CityStore(), open_catalogue(None, Progress()).listings
    city = store.add_to_city("Münden", [get_feed(store, listings["mdb-1"], None, Progress()).feed], is_live=True)
    app = open_window(*city.paths, origin="West", destination="East", date=str(TODAY), depart="7:50")
    assert app.chosen.startswith("08:02") and "live data" not in app.banners
