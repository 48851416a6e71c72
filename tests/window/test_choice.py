"""Alternatives, more departures, folded options, the departure board, and what a card warns of."""

import threading

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

from farewise.engine import FareSettings, Planner
from tests.feeds import write_feed

from .peninsula import FILES, FOLDED, TRIP, write_peninsula

FLAT = "fare_id,price,currency_type,payment_method,transfers,transfer_duration\nsingle,2.00,USD,0,,5400"
# A change of exactly two minutes at B, a direct bus a minute behind, and that bus again every half hour.
GRID = "route A B\nred 8:00 8:10\n\nroute B C\nblue 8:12 8:20\n\nroute A C\n" + "\n".join(
    f"direct {hour}:{minute:02} {hour}:{minute + 21}" for hour in range(6, 13) for minute in (0, 30)
)
FAR = {"A": (40.0, -75.0), "B": (40.1, -75.0), "C": (40.2, -75.0)}


@pytest.fixture
def city(open_window, tmp_path):
    feed = write_feed(tmp_path / "city", GRID, at=FAR, fare_attributes=FLAT)
    return open_window(feed, origin="A", destination="C", date="2030-05-15", depart="7:55")


def test_an_alternative_is_listed_plotted_drawn_and_copied(city):
    assert (len(city.cards), city.captions) == (1, ["Other ways", "Other departures"])
    assert city.others[:2] == [
        "08:00 – 08:21, 21 min, $2.00, direct, Fewer changes, 1 min later",
        "08:30 – 08:51, 21 min, $2.00, direct, Leaves 30 min later",
    ]
    plot, content = city.workspace.plots.pareto, city.workspace.map.view.picture.content
    city.click(plot.viewport(), plot.position_of(2).toPoint())
    assert city.chosen == city.others[1]
    assert ([leg.route.name for leg in content.chosen.legs], len(content.journeys)) == (["direct"], 2)
    city.press("Ctrl+Shift+C")
    assert "08:30 – 08:51" in QApplication.clipboard().text()


def test_late_alternatives_hold_up_no_answer_and_move_nothing(app, monkeypatch):
    alternatives, release = Planner.alternatives, threading.Event()
    monkeypatch.setattr(Planner, "alternatives", lambda *given, **how: release.wait() and alternatives(*given, **how))
    planning, cards = app.state.planning, app.results.cards
    planning.change(depart=7 * 3600)
    app.wait(lambda: not planning.lane.busy)
    planning.select(1)
    before = app.chosen, list(cards.rows), cards.verticalScrollBar().value(), app.others
    release.set()
    app.settle()
    assert before == (app.chosen, cards.rows[: len(before[1])], cards.verticalScrollBar().value(), [])
    assert app.chosen.startswith("07:30")
    assert app.others


def test_earlier_and_later_add_to_the_list(city):
    def departures():
        return [card[:5] for card in city.others[1:]]

    front, trip = city.cards, city.state.planning.trip
    assert departures() == ["08:30", "09:00", "09:30"]
    city.click("Later")
    assert (departures()[3:], city.chosen[:5]) == (["10:00", "10:30", "11:00"], "10:00")
    city.click("Earlier")
    assert (departures()[:4], city.chosen[:5]) == (["06:30", "07:00", "07:30", "08:30"], "07:30")
    city.click("Earlier")
    city.click("Earlier")
    assert (len(departures()), city.chosen[:5]) == (10, "06:00")
    assert city.workspace.status.stage.text().startswith("Nothing earlier")
    assert (city.cards, city.state.planning.trip) == (front, trip)


def test_arriving_by_a_time_lists_earlier_trains_and_later_adds_the_next(open_window, feed):
    app = open_window(feed, **{**TRIP, "depart": None, "arrive": "08:40"})
    assert (app.chosen[:5], app.others[0][:5]) == ("08:12", "07:42")
    app.click("Later")
    assert app.chosen.startswith("08:35")


def test_with_no_journey_to_step_from_later_moves_the_time(app):
    app.enter(app.sidebar.budget.field, "0")
    app.click("Later")
    assert app.sidebar.when.depart.text() == "09:00"


def test_a_folded_option_is_a_key_away_and_shows_when_the_budget_buys_it(app):
    assert (len(app.cards), app.captions[0], len(app.workspace.map.view.tag_texts())) == (2, FOLDED, 2)
    app.results.cards.setFocus()
    app.press("Down", "Down", "Space", "Down")
    assert app.chosen.startswith("14:00")
    app.press("Up", "Space")
    assert (len(app.cards), app.state.planning.selected) == (2, 0)
    app.enter(app.sidebar.budget.field, "1")
    assert app.chosen.startswith("14:00")
    assert FOLDED not in app.captions


def test_a_departure_board_follows_the_time(open_window, tmp_path):
    stops = FILES["stops"].replace("stop_lon", "stop_lon,platform_code").replace("-122.165", "-122.165,2")
    app = open_window(write_peninsula(tmp_path / "platforms", stops=stops), **TRIP)
    board = app.workspace.plots.board
    app.click("More for From")
    app.popup("Departures")
    assert board.isVisible()
    assert board.title.text() == "Departures from Palo Alto after 08:00, Wed 15 May"
    assert board.list.item(1).text() == "08:17, Bus, Millbrae, Platform 2"
    app.enter(app.sidebar.when.depart, "13:00")
    assert [row.time for row in board.rows[:2]] == ["14:00", "07:30 +1"]
    app.click("Close the departures")
    assert (board.isVisible(), app.workspace.plots.tabs.count()) == (False, 2)


def test_the_menu_of_the_map_offers_the_departures_of_a_stop(app):
    view = app.workspace.map.view
    network = view.picture.content.network
    at = [place.name for place in network.places].index("Redwood City")
    pixel = QPoint(*map(round, view.frame().to_screen(network.points)[at]))
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, pixel, view.viewport().mapToGlobal(pixel))
    QApplication.sendEvent(view.viewport(), event)
    app.popup("Departures from Redwood City")
    assert [row.time for row in app.workspace.plots.board.rows[:2]] == ["08:00", "08:20"]


def test_a_tight_change_is_marked_and_spare_time_avoids_it(city, open_window):
    assert city.chosen.endswith("red then blue, Arrives first, cheapest, Tight change")
    city.press("Ctrl+Shift+C")
    assert "Tight change: no minute to spare" in city.steps
    assert "Tight change: no minute to spare" in QApplication.clipboard().text()
    city.click("Options")
    dialog = city.dialog()
    dialog.spare.setCurrentText("At least 5 min at every change")
    city.confirm(dialog)
    city.close()
    again = open_window()
    assert (again.chosen[:36], again.sidebar.options.text()) == ("08:00 – 08:21, 21 min, $2.00, direct", "Options · 1")


def test_staying_on_board_within_a_block_can_be_turned_off(open_window, tmp_path):
    grid = "route block A B\nred one 8:00 8:10\n\nroute block B C\nblue one 8:15 8:25"
    app = open_window(write_feed(tmp_path / "city", grid, at=FAR), origin="A", destination="C", depart="7:55")
    assert "Stay on board, wait 5 min" in app.steps
    app.click("Options")
    dialog = app.dialog()
    dialog.blocks.setChecked(False)
    app.confirm(dialog)
    assert "Change, wait 5 min" in app.steps


def test_a_ticket_that_outlasts_a_ferry_is_still_valid(open_window, tmp_path):
    at = {**FAR, "D": (40.3, -75.0)}
    buses = write_feed(tmp_path / "buses", "A B\n8:00 8:10\n\nC D\n8:40 8:50", at=at, fare_attributes=FLAT)
    ferry = write_feed(tmp_path / "ferry", "P Q\n8:20 8:30", at={"P": at["B"], "Q": at["C"]}, fare_attributes=FLAT)
    app = open_window(buses, ferry, origin="A", destination="D", depart="7:55")
    assert "$4.00" in app.chosen
    [note] = [step for step in app.steps if step.startswith("Still valid: your ")]
    assert app.steps.index(note) == app.steps.index("08:40 C") + 2
    app.press("Ctrl+Shift+C")
    assert note in QApplication.clipboard().text()


def test_a_pass_that_changes_nothing_says_who_honours_it(open_window, feed, tmp_path):
    agency = "agency_id,agency_name,agency_timezone\nagency,Island Buses,UTC"
    app = open_window(feed, write_feed(tmp_path / "island", GRID, agency=agency, fare_attributes=FLAT), **TRIP)
    app.state.feeds.reopen(fares=FareSettings(passes=frozenset({"island"})))
    app.settle()
    assert "Your pass for Island Buses changes nothing on this trip. It is honoured by Island Buses." in app.captions
    app.enter(app.sidebar.ends.origin, "island:A")
    app.enter(app.sidebar.ends.destination, "island:C")
    assert not any("changes nothing" in caption for caption in app.captions)
