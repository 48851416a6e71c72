"""Answers that are right, and that a traveller would still call silly or a dead end."""

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.feeds import write_feed
from tests.journeys.city import v1

from .peninsula import TRIP, calendar, write_peninsula

A_TO_C = {**TRIP, "origin": "A", "destination": "C"}


def test_nobody_pays_more_to_arrive_in_the_same_minute(open_window, tmp_path):
    grid = "route A C\ntaxi 8:05 8:20:10\nexpress 8:05 8:30:10\nlocal 8:05 8:30:50"
    fares = v1("a,9.00,0", "b,5.00,0", "c,2.00,0", rules=("a,taxi", "b,express", "c,local"))
    app = open_window(write_feed(tmp_path / "town", grid, at={"C": ("A", 9000)}, **fares), **A_TO_C, budget="6")
    assert [card.split(", ")[2] for card in app.cards] == ["$9.00", "$2.00"]
    assert app.chosen.endswith("$2.00, local, Best for $6.00")


def test_a_walk_all_the_way_states_one_saving(open_window, tmp_path):
    grid = "route A C\nexpress 8:01 8:05\nlocal 8:01 8:10"
    fares = v1("a,5.00,0", "b,2.00,0", rules=("a,express", "b,local"))
    app = open_window(write_feed(tmp_path / "town", grid, at={"C": ("A", 1500)}, **fares), **A_TO_C)
    assert app.cards[-1].endswith("straight line, 17 min later, Walk 22 min, save $5.00")


def test_a_point_on_a_stop_needs_no_first_step(open_window, feed):
    app = open_window(feed, **{**TRIP, "origin": "37.443,-122.165"})
    assert app.steps[0] == "08:12 Palo Alto"
    app.press("Ctrl+Shift+C")
    assert QApplication.clipboard().text().splitlines()[3] == "08:12  Palo Alto"


def test_a_time_before_the_first_journey_or_after_the_last_leads_to_it(open_window, tmp_path):
    feed = write_peninsula(tmp_path / "one day", calendar=calendar(20300515, 20300515))
    app = open_window(feed, **{**TRIP, "depart": None, "arrive": "6:00"})
    assert app.advice == "Nothing arrives by 06:00."
    app.click("Arrive by 08:03")
    assert app.chosen.startswith("07:42 – 08:03")

    app.click("Leave at")
    app.enter(app.sidebar.when.depart, "20:00")
    assert app.advice == "Nothing leaves at 20:00 or later."
    app.click("Leave at 14:00")
    assert app.chosen.startswith("14:00 – 15:30")


def test_a_change_that_is_too_far_to_walk_can_be_allowed_from_the_advice(open_window, tmp_path):
    grid = "route A Pier\nferry 8:00 8:30\n\nroute Station C\ntrain 8:50 9:10"
    app = open_window(write_feed(tmp_path / "bay", grid, at={"Station": ("Pier", 550)}), **A_TO_C)
    assert app.advice.endswith("One may need a change with a walk of over 400 m.")

    app.shell.resize(1024, 540)
    app.wait(lambda: app.sidebar.height() < 540)
    QTest.qWait(50)  # for the layouts within layouts
    assert app.sidebar.when.height() >= app.sidebar.when.sizeHint().height()  # the advice does not squeeze it

    app.click("Walk up to 800 m at a change")
    assert app.chosen.startswith("08:00 – 09:10")

    app.press("Ctrl+R")
    assert app.advice == "No journey joins these places at this time."
    assert app.results.remedy.text() == "Show what I can reach"


def test_a_point_far_from_every_stop_is_not_blamed_on_the_time(open_window, feed):
    app = open_window(feed, **{**TRIP, "origin": "Farm@37.0,-122.165"})
    assert app.advice == "These timetables do not reach Farm. Their nearest stop is Palo Alto, 49.3 km away."
    app.click("Use that stop")
    assert app.chosen.startswith("08:12 – 08:33")
