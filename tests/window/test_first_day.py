"""What a traveller meets on the first day: operators that do not run, files left out, keys, and units."""

import logging
import threading

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from tests.feeds import write_feed
from tests.planner.test_dates import bus_and_ferry

from .peninsula import TRIP, calendar, write_peninsula


def test_an_operator_that_does_not_run_is_named_in_place_of_the_walk(open_window, tmp_path):
    trip = {"origin": "bus:A", "destination": "Island", "date": "2030-12-01", "depart": "8:00"}
    app = open_window(*bus_and_ferry(tmp_path, "1111111"), **trip)
    assert app.advice == "No journey. Island Ferry does not serve Island on this date."
    assert "Island Ferry does not run on Sun 1 Dec 2030." in app.banners
    app.click("Go to Thu 31 Oct")
    assert app.chosen.startswith("08:00 – 09:30") and "does not run" not in app.banners


def test_the_note_on_the_opening_date_goes_when_the_date_changes(open_window, tmp_path):
    app = open_window(write_peninsula(tmp_path / "old", calendar=calendar(20190101, 20191231)))
    assert "expired" in app.banners
    app.click("Day before")
    assert app.banners == ""


def test_a_file_that_was_passed_over_is_named(open_window, feed):
    (feed / "night.zip").touch()
    assert open_window(feed, **TRIP).banners == 'Not read in "peninsula": "night.zip".'


def test_a_field_leaves_the_menus_their_shortcuts(app, monkeypatch):
    """Qt's field claims these keys only on some desktops, so here it claims all that it is asked about."""

    def is_claimed(key):
        event = QKeyEvent(QEvent.Type.ShortcutOverride, Qt.Key(ord(key)), Qt.KeyboardModifier.ControlModifier)
        event.ignore()
        QApplication.sendEvent(app.sidebar.ends.origin, event)
        return event.isAccepted()

    with monkeypatch.context() as patch:
        patch.setattr(QLineEdit, "event", lambda _, event: event.accept() or True)
        assert [letter for letter in "EUKDVZ" if is_claimed(letter)] == ["V", "Z"]


def test_walking_is_set_in_kilometres_an_hour_and_minutes(app):
    planner = app.state.planning.planner
    app.click("Options")
    dialog = app.dialog()
    assert (dialog.speed.text(), dialog.change.text()) == ("4", "2")
    app.confirm(dialog)
    assert app.state.planning.planner is planner
    app.click("Options")
    dialog = app.dialog()
    app.fill(dialog.speed, "0")
    app.click(dialog.confirm)
    assert dialog.refusal.text() == "Walking speed (km/h): give a number from 0.5 to 50."
    app.fill(dialog.speed, "5,4")
    app.fill(dialog.change, "1.5")
    app.confirm(dialog)
    rules = app.state.planning.planner.rules
    assert (rules.walk_speed, rules.min_change) == (pytest.approx(1.5), 90)


def test_a_warning_of_the_engine_becomes_a_banner(app):
    threading.Thread(target=logging.getLogger("farewise").warning, args=("Every launch will be slow.",)).start()
    app.wait(lambda: app.banners == "Every launch will be slow.")


def test_a_night_at_a_station_is_pointed_out_and_rides_are_not_paid(open_window, tmp_path):
    feed = write_feed(tmp_path / "town", "A B\n23:00 23:30\n\nB C\n28:00 28:30\n\nA C\n28:10 28:50")
    app = open_window(feed, origin="A", destination="C", date=TRIP["date"], depart="22:50")
    assert app.advice == "This journey has 4 h 30 min between vehicles at B."
    assert (
        app.workspace.plots.pareto.summary() == "The earliest arrival takes 2 rides. With 1 ride less, you lose 20 min"
    )
