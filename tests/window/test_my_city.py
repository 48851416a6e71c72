"""From a first launch to one's own city, its live data and its next timetable, against a server on loopback."""

import datetime as dt

from .publisher import GRID, TODAY, ask, delay, live, publish, targets, timetable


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
    assert "not a complete zip or tar. The timetable that you have stays." in app.banners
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
