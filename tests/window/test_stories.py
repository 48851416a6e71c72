"""What a new user tries, played through keys and the mouse."""

import datetime

import icalendar
from PySide6.QtWidgets import QApplication

from farewise.engine import Departure
from tests.feeds import zip_feed

from .peninsula import calendar, write_peninsula
from .riverside import HOME, TRIP, write_riverside, write_streets


def test_five_dollars_to_be_in_millbrae_by_nine_and_then_two_more(open_window, feed):
    app = open_window(feed)
    app.enter(app.sidebar.ends.origin, "palo")
    app.enter(app.sidebar.ends.destination, "milbrae")
    app.click("Arrive by")
    app.enter(app.sidebar.when.arrive, "9")
    app.enter(app.sidebar.budget.field, "$5")
    assert app.chosen == "07:30 – 08:52, 1 h 22 min, $2.25, Bus, Best for $5.00"
    assert app.cards[0] == "08:35 – 08:56, 21 min, $6.00, Train, $1.00 over budget, leave 1 h 5 min later"

    app.drag(app.sidebar.budget.slider, 500, 700)
    assert app.sidebar.budget.field.text() == "$7.00"
    assert app.chosen == "08:35 – 08:56, 21 min, $6.00, Train, Leaves last"
    assert app.cards[1].endswith("saves $3.75, leave 1 h 5 min earlier")


def test_when_is_the_trip_cheapest_and_when_quickest(app):
    plots = app.workspace.plots
    app.click(plots.tabs.tabBar(), plots.tabs.tabBar().tabRect(1).center())
    assert plots.day.summary() == "Cheapest: $1.00, at 14:00. Quickest: 18 min at 12:00, for $6.00."

    noon = Departure(12 * 3600, 12 * 3600 + 18 * 60, 18 * 60, 600)
    app.click(plots.day.viewport(), plots.day.position_of(noon).toPoint())
    assert app.sidebar.when.depart.text() == "12:00"
    assert app.chosen.startswith("12:00 – 12:18")


def test_where_can_i_get_in_45_minutes_for_three_dollars(app):
    reach = app.results.reach
    app.click("Clear To")
    app.enter(app.sidebar.when.depart, "8:10")
    app.click("45 min")
    assert reach.summary.text().startswith("3 stops in 45 min")

    app.enter(app.sidebar.budget.field, "3")
    assert reach.summary.text().startswith("1 stop in 45 min for $3.00")
    assert [(row.place.name, row.aside) for row in reach.landmarks.rows] == [("Redwood City", "37 min")]
    assert app.workspace.map.view.accessibleDescription().startswith("From Palo Alto in 45 min for $3.00")

    app.click_row(reach.landmarks, 0)
    assert app.chosen.startswith("08:17 – 08:47, 30 min, $2.25")


def test_a_dropped_zip_with_no_fares_that_expired_last_year(app, tmp_path):
    year = datetime.date.today().year - 1
    files = {"fare_attributes": None, "fare_rules": None, "calendar": calendar(f"{year}0101", f"{year}0630")}
    app.drop(zip_feed(write_peninsula(tmp_path / "my city", **files)))
    assert "This timetable expired on" in app.banners
    assert "my city has no fares, so the budget counts rides." in app.banners
    assert str(year) in app.sidebar.when.date.text()

    app.write("palo")
    app.press("Tab")
    app.write("millb")
    app.press("Return")
    assert app.chosen.startswith("08:12 – 08:33, 21 min, 1 ride, Train")

    app.click("Set fares…")
    dialog = app.dialog()
    app.fill(dialog.pages[0].price, "1,80")
    app.confirm(dialog)
    assert app.chosen.startswith("08:12 – 08:33, 21 min, €1.80, Train")
    assert "no fares" not in app.banners


def test_from_my_own_door_on_real_streets_and_again_tomorrow(open_window, tmp_path):
    app = open_window(write_riverside(tmp_path / "riverside"), new_user=True, **{**TRIP, "origin": None})
    app.click("Open streets…")
    app.give_file(write_streets(tmp_path / "town.osm.pbf"))
    app.workspace.map.view.origin_requested.emit(*HOME)
    app.click("More for From")
    app.popup("Name this place…")
    dialog = app.dialog()
    app.write("Home")
    app.confirm(dialog)
    assert app.steps[0].endswith(" Home")
    assert "Walk all the way, 1.7 km," in app.cards[-1]
    cards = app.cards
    app.close()

    again = open_window()
    assert (again.sidebar.ends.origin.text(), again.cards) == ("Home", cards)
    again.click("Clear From")
    again.enter(again.sidebar.ends.origin, "ho")
    assert again.cards == cards


def test_put_this_in_my_calendar(app, tmp_path):
    app.click_row(app.results.cards, 1)
    app.click("Add to calendar")
    app.give_file(tmp_path / "trip")
    [event] = icalendar.Calendar.from_ical((tmp_path / "trip.ics").read_bytes()).walk("VEVENT")
    assert event.decoded("DTSTART") == datetime.datetime(2030, 5, 15, 8, 17, tzinfo=datetime.UTC)
    assert event.decoded("DTEND") == datetime.datetime(2030, 5, 15, 9, 39, tzinfo=datetime.UTC)
    assert "Millbrae" in event["SUMMARY"]
    assert app.workspace.status.stage.text() == "Saved trip.ics"


def test_a_whole_trip_by_keyboard_alone(open_window, feed):
    app = open_window(feed)

    def tab_to(name):
        for _ in range(25):
            app.press("Tab")
            if name == (QApplication.focusWidget().accessibleName() or QApplication.focusWidget().text()):
                return
        raise AssertionError(f"Tab never reaches {name}")

    app.write("palo")
    app.press("Tab")
    app.write("mill")
    app.press("Return")
    tab_to("Leave at")
    app.press("Right")
    tab_to("Arrive by")
    app.write("9am")
    tab_to("Budget slider")
    assert app.chosen.startswith("08:35 – 08:56")

    app.press("PgDown", "Left")
    assert app.sidebar.budget.field.text() == "$5.80"
    assert app.chosen.startswith("07:30 – 08:52")

    tab_to("Journeys")
    app.press("Up", "Return")
    assert "08:43 Redwood City" in app.steps
    app.press("Ctrl+Shift+C")
    assert "08:35" in QApplication.clipboard().text()
    app.press("Ctrl+R")
    assert app.sidebar.ends.origin.text() == "Millbrae"
