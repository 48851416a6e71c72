"""Downloading cities from a server on loopback, and keeping them."""

from PySide6.QtTest import QTest

from tests.web import catalogue

from .driver import LEFT
from .publisher import ROWS, ask, targets, timetable, to_order_page


def test_a_download_shows_progress_stops_and_goes_on(connected, server):
    app = connected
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


def test_a_catalogue_that_cannot_be_had_can_be_tried_again(connected, server):
    app = connected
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


def test_a_key_is_asked_for_and_never_shown(connected, server, home):
    app = connected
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


def test_cities_are_listed_switched_and_removed(connected, server, tmp_path):
    app = connected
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
