"""Find my city and live data, as a traveller meets them, against a server on loopback."""

import datetime as dt
import time
from zoneinfo import ZoneInfo

import pytest
from PySide6.QtCore import QPointF, QSize
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest

from farewise.engine import Progress
from farewise.engine.cities import CityStore, get_feed, open_catalogue
from farewise.engine.live import sources
from farewise.gui.dialogs import form
from farewise.gui.map.frame import project
from tests.captures import alert, at, capture, update, vehicle
from tests.feeds import write_feed, zip_feed
from tests.streets.osm import Town
from tests.web import catalogue, extract_list, web  # noqa: F401
from tests.window.driver import LEFT

from .peninsula import calendar

TODAY = dt.datetime.now(ZoneInfo("UTC")).date()
TOWN, BOX = Town(), (9.9, 49.9, 10.2, 50.1)
GRID = """
    trip   route  West  Mill  East
    a1     A      8:00  8:10  -
    b1     B      -     8:15  8:25
    b2     B      -     8:45  8:55
"""
ROWS = (
    {
        "id": "mdb-1",
        "provider": "Linienbus Münden (LBM)",
        "town": "Münden",
        "country": "DE",
        "box": BOX,
        "licence": "/terms",
    },
    {"id": "mdb-2", "provider": "River Ferries", "box": (10, 50, 10.1, 50.05), "features": "Fares V1"},
    {"id": "mdb-3", "provider": "Old Münden Trams", "town": "Münden", "status": "deprecated"},
    {"id": "mdb-4", "static_reference": "mdb-1", "at": "/live.pb"},
)


def timetable(folder, days_left, grid=GRID):
    places = {"West": TOWN.at(0, 0), "Mill": TOWN.at(3000, 0), "East": TOWN.at(6000, 0)}
    dates = (f"{TODAY + dt.timedelta(days):%Y%m%d}" for days in (-30, days_left))
    return zip_feed(write_feed(folder, grid, at=places, calendar=calendar(*dates))).read_bytes()


def live(*entities):
    return capture(time.time(), *entities)


def delay(trip, seconds):
    return update(trip, at(1, seconds), start_date=f"{TODAY:%Y%m%d}")


@pytest.fixture
def server(web, tmp_path, monkeypatch):  # noqa: F811
    monkeypatch.setattr(sources, "INTERVAL", 0)
    monkeypatch.setattr("farewise.gui.state.live.TURN_MS", 10**8)  # the tests give it its turns
    town = Town()
    town.way((0, -300), (0, 0), (3000, 0), (6000, 0), (6000, 300), highway="residential", name="River Road")
    for number, place in (("1", (5, -200)), ("99", (6005, 200))):
        town.node(*place, addr__housenumber=number, addr__street="River Road")
    web.pages |= {
        "/feeds.csv": catalogue(web.url, *ROWS),
        "/index.json": extract_list(web.url, europe=(0, 40, 20, 60), valley=(9, 49, 11, 51), coast=(1, 41, 2, 42)),
        "/valley.osm.pbf": town.write(tmp_path / "valley.osm.pbf").read_bytes(),
        "/mdb-1.zip": timetable(tmp_path / "first", 5),
        "/live.pb": live(delay("a1", 120)),
    }
    return web


def targets(server):
    return [asked.target for asked in server.asked]


def to_order_page(app, text="munden"):
    app.choose(app.workspace.menus.city, "Find my city…")
    finder = app.dialog()
    app.settle()
    app.write(text)
    app.press("Return")
    return finder


@pytest.fixture
def app(open_window, server, feed):
    """On a small feed, which opens sooner than the demo."""
    return open_window(feed)


@pytest.fixture
def in_city(open_window, server):
    store, listings = CityStore(), open_catalogue(None, Progress()).listings
    city = store.add_to_city("Münden", [get_feed(store, listings["mdb-1"], None, Progress()).feed], is_live=True)
    return open_window(*city.paths, origin="West", destination="East", date=str(TODAY), depart="7:50")


def ask(app, origin, destination):
    app.enter(app.sidebar.ends.origin, origin)
    app.enter(app.sidebar.ends.destination, destination)
    app.state.planning.change(date=TODAY, depart=7 * 3600 + 50 * 60)
    app.settle()


def publish(app, server, page):
    """Let the window poll once, and wait for what follows."""
    server.pages["/live.pb"] = page
    app.state.live.poll()
    app.wait(lambda: not app.state.live._later.busy)
    app.settle()


def test_from_a_first_launch_to_a_delayed_trip_and_through_an_update(open_window, server, tmp_path):
    app = open_window(new_user=True)
    assert "Find your own city" in app.banners
    assert targets(server) == []

    app.click("Find my city…")
    finder = app.dialog()
    app.settle()
    app.write("mundne")
    assert (
        finder.found.item(0)
        .text()
        .startswith("Linienbus Münden (LBM), Münden, Germany · Terms of 127.0.0.1, Live, No fares")
    )
    assert "Old Münden Trams" not in [listing.name for listing in finder.found.rows]
    app.press("Return")
    page = finder.page
    assert [getattr(row, "name", "") for row in page.feeds.rows] == ["Linienbus Münden (LBM)", "", "River Ferries"]
    assert (page.name.text(), page.streets.region.currentText(), page.streets.size_text.text()) == (
        "Münden",
        "Valley",
        "0.1 MB",
    )
    assert [asked.method for asked in server.asked if asked.target.endswith((".pbf", ".zip", ".pb"))] == ["HEAD"]

    app.click(finder.confirm)
    question = app.dialog()
    assert question.currency.text() == "EUR"
    app.fill(question.price, "2,40")
    app.fill(question.minutes, "30")
    app.confirm(question)
    assert app.shell.windowTitle() == "Münden – Farewise"
    assert "Find your own city" not in app.banners

    ask(app, "1 River Road", "99 River Road")
    assert app.chosen.startswith("07:58 – 08:28, 30 min, €2.40")
    assert "A: 2 min late" in app.chosen
    assert "08:02 West (due 08:00, 2 min late)" in app.steps
    assert app.results.live.text.text().startswith("Live times, as of")
    app.sidebar.ends.origin.setFocus()
    app.press("Ctrl+D")

    # The change at Mill breaks, and the next bus leaves after the ticket has run out.
    publish(app, server, live(delay("a1", 420)))
    assert app.cards[0].startswith("08:03 – 08:58, 55 min, €4.80")
    assert "No longer possible" in app.chosen

    assert f"runs out on {TODAY + dt.timedelta(5):%a} " in app.banners
    app.click("Get the new one")
    assert "has no newer timetable yet" in app.banners
    assert [asked.headers["If-None-Match"] is None for asked in server.asked if asked.target == "/mdb-1.zip"] == [
        True,
        False,
    ]

    server.pages |= {"/mdb-1.zip": b"<html>Gone</html>", "/live.pb": live()}
    app.choose(app.workspace.menus.city, "Update the timetable")
    assert "not a complete zip. The timetable that you have stays." in app.banners
    server.pages["/mdb-1.zip"] = timetable(tmp_path / "second", 90, GRID.replace("8:25", "8:21"))
    app.click("Try again")
    assert "has its new timetable" in app.banners
    assert app.chosen.startswith("07:56 – 08:24, 28 min, €2.40")
    assert [place.name for place in app.state.shortlist.favourites()] == ["1 River Road"]
    assert targets(server).count("/valley.osm.pbf") == 2  # its size, and itself

    app.close()
    again = open_window(new_user=True)
    assert (again.shell.windowTitle(), again.banners) == ("Münden – Farewise", "")
    assert again.chosen.startswith("07:56 – 08:24, 28 min, €2.40")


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


def test_a_download_shows_progress_stops_and_goes_on(app, server):
    whole = server.pages["/mdb-1.zip"]
    server.pages["/mdb-1.zip"] = lambda request: request.file(whole, stop_at=len(whole) // 2, waits=True)
    finder = to_order_page(app)
    QTest.mouseClick(finder.confirm, LEFT)
    app.wait(lambda: finder.stage.text() == "Downloading Linienbus Münden (LBM), 50%")
    app.click("Stop")
    assert finder.isVisible() and app.state.cities.store.cities() == []
    server.pages["/mdb-1.zip"], server.pages["/valley.osm.pbf"] = whole, b"<html>"
    app.click("Download")
    assert [asked.headers["Range"] for asked in server.asked if asked.target == "/mdb-1.zip"] == [
        None,
        f"bytes={len(whole) // 2}-",
    ]
    assert "not an OpenStreetMap extract" in finder.refusal.text()
    app.click(finder.page.streets.wanted)
    app.confirm(finder)
    assert app.shell.windowTitle() == "Münden – Farewise" and app.state.feeds.streets == ()


def test_a_catalogue_that_cannot_be_had_can_be_tried_again(app, server):
    good, server.pages["/feeds.csv"], server.pages["/index.json"] = (
        server.pages["/feeds.csv"],
        b"<html>Sign in</html>",
        503,
    )
    app.choose(app.workspace.menus.city, "Find my city…")
    finder = app.dialog()
    assert "the reply is not the catalogue of feeds" in finder.hint.text()
    server.pages["/feeds.csv"] = good
    app.click("Try again")
    app.fill(finder.field, "Atlantis")
    assert "Nothing matches “Atlantis”" in finder.hint.text() and not finder.confirm.isEnabled()
    app.enter(finder.field, "LBM")
    assert not finder.page.streets.wanted.isChecked() and "Cannot be had" in finder.page.streets.size_text.text()


def test_a_key_is_asked_for_and_never_shown(app, server, home):
    locked = {"key_kind": 1, "key_name": "token", "key_page": "/register"}
    server.pages["/feeds.csv"] = catalogue(
        server.url, ROWS[0] | locked, ROWS[3] | locked | {"key_kind": 2, "key_name": "X-Key"}
    )
    good = server.pages["/live.pb"]
    server.pages["/live.pb"] = lambda request: (
        request.file(good) if request.headers["X-Key"] == "s3cret-2" else request.reply(401)
    )
    finder = to_order_page(app)
    app.click("Download")
    assert "can be had only with a key" in finder.refusal.text()
    for field in finder.page.keys.fields.values():
        app.fill(field, "s3cret-1")
    app.confirm(finder)
    ask(app, "West", "East")
    assert "/mdb-1.zip?token=s3cret-1" in targets(server)
    assert "401 Unauthorized" in app.banners and "s3cret" not in app.banners
    app.click("Give another key…")
    dialog = app.dialog()
    assert "/register" in app.button("Get a key").toolTip()
    app.fill(*dialog.keys.fields.values(), "s3cret-2")
    app.confirm(dialog)
    app.wait(lambda: app.chosen.startswith("08:02"))
    app.close()
    assert [path.name for path in home.rglob("*") if path.is_file() and b"s3cret" in path.read_bytes()] == ["keys.json"]


def test_cities_are_listed_switched_and_removed(app, server, tmp_path):
    server.pages["/mdb-2.zip"] = timetable(tmp_path / "ferry", 90)
    app.confirm(to_order_page(app))
    app.confirm(to_order_page(app, "ferries"))
    assert app.shell.windowTitle() == "River Ferries – Farewise"
    app.choose(app.workspace.menus.city, "My cities…")
    cities = app.dialog()
    assert cities.list.item(0).text().startswith("Münden, Linienbus Münden (LBM) · streets · live, Until")
    assert cities.list.item(1).text().endswith("0.1 MB")
    app.click_row(cities.list, 0)
    app.confirm(cities)
    assert app.shell.windowTitle() == "Münden – Farewise" and app.state.feeds.streets

    [feed], [streets] = app.state.feeds.paths, app.state.feeds.streets
    app.choose(app.workspace.menus.city, "My cities…")
    cities = app.dialog()
    app.click("Remove…")
    app.click("Remove")
    assert cities.list.count() == 1 and app.shell.windowTitle() == "Farewise"
    assert not feed.exists() and streets.exists()  # the ferries have the same streets


def test_the_price_of_a_ticket_is_asked_once_and_a_refusal_is_remembered(open_window, tmp_path):
    first, second = (write_feed(tmp_path / name, GRID.replace("A  ", f"{name}")) for name in ("one", "two"))
    app = open_window(first, new_user=True)
    app.dialog()
    app.click("Skip")
    app.close()
    app = open_window(second, new_user=True)
    question = app.dialog()
    app.click(question.confirm)
    assert question.refusal.text() == "Price of a ticket: give an amount."
    app.fill(question.price, "3")
    app.confirm(question)
    app.close()
    app = open_window(first, second, new_user=True)
    assert not app.shell.findChildren(type(question))
    assert {name: fare.price for name, fare in app.state.feeds.planner.fares.custom.items()} == {"two": 3}


def test_a_capture_on_the_command_line_is_used_however_old(open_window, tmp_path):
    feed, path = write_feed(tmp_path / "town", GRID), tmp_path / "old.pb"
    path.write_bytes(capture(dt.datetime(2020, 3, 4, 8, tzinfo=dt.UTC).timestamp(), update("a1", at(1, 420))))
    trip = {"origin": "West", "destination": "East", "date": "2020-03-04", "depart": "7:50"}
    assert open_window(feed, realtime=(f"town:{path}",), **trip).chosen.startswith("08:07 – 08:55")
    assert "There is no file of live data" in open_window(feed, realtime=("gone.pb",), **trip).banners


def test_no_action_is_left_for_macos_to_move_or_shares_its_keys(app):
    menus = [each.menu() for each in app.shell.menuBar().actions()]
    actions = [action for menu in menus for action in menu.actions() if not action.isSeparator()]
    roles = {action.text(): action.menuRole() for action in actions if action.menuRole() != QAction.MenuRole.NoRole}
    assert roles == {"&Quit": QAction.MenuRole.QuitRole, "&About Farewise": QAction.MenuRole.AboutRole}
    keys = [action.shortcut().toString() for action in actions if not action.shortcut().isEmpty()]
    assert len(keys) == len(set(keys))


def test_dialogs_fit_a_small_screen(app, server, monkeypatch):
    monkeypatch.setattr(form, "room_for", lambda _: QSize(1024, 560))
    locks = ({"id": f"rt-{n}", "static_reference": "mdb-1", "key_kind": 2, "key_name": f"key{n}"} for n in range(8))
    server.pages["/feeds.csv"] = catalogue(server.url, *ROWS, *locks)
    commands = app.workspace.commands
    cities = commands.cities
    for show in (
        lambda: to_order_page(app),
        cities.list_cities,
        cities.show_alerts,
        cities.add_live_data,
        commands.edit_fares,
        commands.edit_tickets,
        commands.show_report,
    ):
        show()
        dialog = app.dialog()
        if hasattr(dialog, "pages"):
            dialog.pages[0].kind.setCurrentIndex(2)  # a fare for each mode
        QTest.qWait(1)
        assert dialog.width() <= 1024 and dialog.height() <= 560, dialog.windowTitle()
        dialog.reject()
