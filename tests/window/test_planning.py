"""The controls, the cards, and the ways out of a dead end."""

import pytest
from PySide6.QtCore import QDate, QLocale, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QCalendarWidget, QLabel, QWidget

from farewise.assets import worked_example
from farewise.engine.fares import RIDES, Currency
from farewise.gui.controls.budget import budget_scale
from farewise.gui.words.clock import Clock
from tests.feeds import write_feed

from .peninsula import FOLDED, ODD_NAME, TRIP, calendar, write_peninsula


def test_the_first_launch_answers_a_trip_in_the_demo(open_window):
    app = open_window()
    assert len(app.cards) >= 3
    assert app.chosen is not None
    assert len(app.workspace.map.view.tag_texts()) >= 3
    assert "fictional" in app.workspace.status.feeds.text()
    assert app.banners == ""


def test_every_option_has_a_card_a_tick_and_a_tag(app):
    app.click_text(FOLDED)
    assert app.cards == [
        "08:12 – 08:33, 21 min, $6.00, Train, Arrives first",
        "08:17 – 09:39, 1 h 22 min, $2.25, Bus, saves $3.75, 1 h 6 min later",
        "14:00 – 15:30, 1 h 30 min, $1.00, Shuttle, saves $5.00, 6 h 57 min later",
    ]
    assert [mark.value for mark in app.sidebar.budget.slider.scale.marks if mark.stop] == [100, 225, 600]
    assert len(app.workspace.map.view.tag_texts()) == 3
    assert app.steps[:3] == ["08:12 Palo Alto", f"Train to {ODD_NAME} (2 stops · 21 min)", "08:33 Millbrae"]
    assert app.steps[3].endswith("($6.00)")


def test_dragging_the_budget_below_a_price_changes_the_answer(app):
    slider = app.sidebar.budget.slider
    app.drag(slider, slider.scale.high, 600)
    assert app.chosen.startswith("08:12")
    app.drag(slider, 600, 570)
    assert app.chosen.startswith("08:17")
    assert [card.summary.over_budget for card in app.results.cards.rows[:2]] == [True, False]
    app.drag(slider, 570, slider.scale.high + 20)
    assert app.sidebar.budget.field.text() == "No limit"
    assert app.chosen.startswith("08:12")


def test_in_the_bay_the_train_gives_way_to_the_bus_below_six_dollars(open_window, shared):
    trip = {"origin": "Palo Alto Caltrain", "destination": "Millbrae Caltrain", "date": "2018-08-29", "depart": "08:00"}
    app = open_window(*sorted(shared.glob("feeds/bay/*.zip")), **trip)
    assert app.chosen.startswith("08:12 – 08:33, 21 min, $6.00")
    assert {"$6.00", "$2.25"} <= {tag.split()[0] for tag in app.workspace.map.view.tag_texts()}
    app.drag(app.sidebar.budget.slider, 700, 400)
    assert "$2.25" in app.chosen
    assert "ECR" in app.chosen


def test_a_card_opens_by_itself_only_where_the_others_stay_in_sight(open_window):
    app = open_window(date="2030-05-15")
    cards = app.results.cards
    assert app.steps == []
    app.click_row(cards, cards.currentRow())
    assert app.steps[0].endswith("7 Sycamore Terrace")
    app.shell.resize(1280, 1200)
    app.enter(app.sidebar.budget.field, "8.10")
    assert app.steps[0].endswith("7 Sycamore Terrace")


def test_the_time_slider_has_two_handles_for_the_shortest_journey(app):
    slider = app.sidebar.when.slider
    app.click("Shortest within")
    assert [handle.isVisible() for handle in slider.handles] == [True, True]
    assert ", 21 min, " in app.chosen
    app.drag(slider, 11 * 3600, 13 * 3600)
    assert app.chosen.startswith("12:00 – 12:18, 18 min")
    app.drag(slider, 8 * 3600, 12 * 3600 + 1800)
    assert app.advice == "No journey fits between 12:30 and 13:00."
    app.click("Leave at 12:30")
    assert any(card.startswith("14:00 – 15:30") for card in app.cards)


def test_nothing_within_the_budget_offers_the_cheapest(app):
    app.enter(app.sidebar.budget.field, "0,50")
    assert app.advice == "Nothing for $0.50. The cheapest is $1.00."
    assert app.chosen is None
    app.click("Spend $1.00")
    assert (app.advice, app.chosen[:5]) == (None, "14:00")


def test_a_budget_that_only_tomorrow_can_meet_finds_that_journey(open_window, feed):
    app = open_window(feed, **{**TRIP, "depart": "08:20"})
    app.enter(app.sidebar.budget.field, "0,50")
    assert app.advice == "Nothing for $0.50. The cheapest is $1.00."
    app.enter(app.sidebar.when.depart, "14:30")  # the front now ends at $2.25, tomorrow morning
    app.enter(app.sidebar.budget.field, "1")
    assert app.chosen.startswith("14:00 +1")


def test_cheapest_holds_until_the_budget_is_moved(app):
    app.click("Cheapest")
    assert app.chosen == "14:00 – 15:30, 1 h 30 min, $1.00, Shuttle, Cheapest"
    app.enter(app.sidebar.budget.field, "3")
    assert app.chosen.startswith("08:17")
    assert not app.sidebar.budget.cheapest.isChecked()


def test_a_date_with_no_service_offers_one_that_has(open_window, tmp_path):
    app = open_window(write_peninsula(tmp_path / "old", calendar=calendar(20180801, 20180831)), **TRIP)
    assert app.advice == "No service on this date; the feed runs from Wed 1 Aug 2018 to Fri 31 Aug 2018."
    app.click(app.results.remedy)
    assert app.sidebar.when.date.text() == "Wed 29 Aug 2018"
    assert app.chosen.startswith("08:12")


def test_after_the_last_journey_the_answer_is_tomorrow(app):
    app.enter(app.sidebar.when.depart, "23:00")
    assert app.chosen.startswith("07:42 +1 – 08:03 +1")
    assert app.advice == "Nothing nearer your time: this leaves on Thu 16 May."


def test_the_date_moves_by_its_buttons_and_its_calendar(app):
    app.click("Day after")
    assert app.sidebar.when.date.text() == "Thu 16 May 2030"
    app.click("Date")
    picker = app.shell.findChild(QCalendarWidget)
    assert picker.selectedDate() == QDate(2030, 5, 16)
    app.press("Down", "Return")
    assert app.sidebar.when.date.text() == "Thu 23 May 2030"


def test_a_typed_value_that_is_refused_says_why_and_changes_nothing(app):
    for field in (app.sidebar.when.depart, app.sidebar.budget.field):
        before = field.text()
        app.enter(field, "soon")
        assert "soon" in field.accessibleDescription()
        assert app.chosen.startswith("08:12")
        app.press("Esc")
        assert field.text() == before


def test_a_click_elsewhere_commits_what_was_typed(app):
    app.fill(app.sidebar.budget.field, "3")
    app.click("Day after")
    app.fill(app.sidebar.ends.destination, "redw")
    app.click("Day after")
    assert app.chosen.startswith("08:17 – 08:47")


def test_the_picker_offers_favourites_then_recent_places(app):
    picker = app.sidebar.ends.destination
    app.click("Favourite From")
    app.enter(picker, "REDWOD")
    assert picker.text() == "Redwood City"
    app.click(picker)
    rows = picker.suggestions.rows
    assert [(row.place.name, row.picture) for row in rows[:2]] == [
        ("Palo Alto", "star-filled"),
        ("Redwood City", "recent"),
    ]
    app.click_row(picker.suggestions, [row.place.name for row in rows].index("Millbrae"))
    assert not picker.suggestions.isVisible()
    assert app.chosen.startswith("08:12 – 08:33")


def test_the_map_the_plot_and_the_cards_share_the_selection(app):
    view, pareto, cards = app.workspace.map.view, app.workspace.plots.pareto, app.results.cards
    view.option_selected.emit(1)
    assert app.chosen.startswith("08:17")
    pareto.option_selected.emit(2)
    app.settle()
    assert app.chosen.startswith("14:00")
    assert view.picture.content.selected == 2
    app.click_row(cards, 0)
    QTest.mouseMove(cards.viewport(), cards.visualItemRect(cards.item(1)).topLeft() + QPoint(20, 5))
    assert (view.picture.content.selected, view.picture.content.hovered) == (0, 1)
    pareto.budget_dragged.emit(300)
    assert app.sidebar.budget.field.text() == "$3.00"


def test_the_map_sets_the_ends(app):
    view, ends = app.workspace.map.view, app.sidebar.ends
    view.place_clicked.emit(app.state.planning.planner.places.find("Redwood City"))
    view.origin_requested.emit(37.4435, -122.165)
    app.settle()
    assert (ends.origin.text(), ends.destination.text()) == ("37.44350, -122.16500", "Redwood City")
    assert app.steps[1].startswith("Walk 56 m")


def test_an_odd_name_is_shown_as_it_is(app):
    app.enter(app.sidebar.ends.destination, "<b>A")
    assert app.sidebar.ends.destination.text() == ODD_NAME
    assert f"08:40 {ODD_NAME}" in app.steps
    assert "&lt;b&gt;A&lt;/b&gt; &amp;" in app.sidebar.ends.destination.toolTip()
    assert {label.textFormat() for label in app.workspace.findChildren(QLabel)} == {Qt.TextFormat.PlainText}


def test_all_that_takes_the_focus_has_a_name(app):
    def is_named(widget):
        return widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text())

    widgets = [each for each in app.workspace.findChildren(QWidget) if each.isVisible() and not each.focusProxy()]
    focusable = [each for each in widgets if each.focusPolicy() & Qt.FocusPolicy.TabFocus]
    assert len(focusable) > 20
    assert [each for each in focusable if not is_named(each)] == []


def test_a_change_lists_the_walk_the_wait_and_both_tickets(open_window, tmp_path):
    grid = "route A B\nred 8:00 8:10\n\nroute C D\nblue 8:20 8:30"
    fares = "fare_id,price,currency_type,payment_method,transfers\nsingle,2.00,USD,0,0"
    feed = write_feed(tmp_path / "town", grid, at={"C": ("B", 132)}, fare_attributes=fares)
    app = open_window(feed, origin="A", destination="D", depart="7:55")
    assert app.steps[2:5] == ["08:10 B", "Walk 132 m, 2 min, then wait 8 min (straight line)", "08:20 C"]
    assert [step.rpartition(" · ")[2] for step in app.steps[-2:]] == ["red ($2.00)", "blue ($2.00)"]


def test_a_graph_has_plain_times(open_window):
    app = open_window(worked_example(), origin="v4", destination="v2", depart="3", budget="30")
    assert app.chosen.startswith("3 – 14, 11, 30 points")
    assert not app.sidebar.when.date.isVisible()
    assert app.sidebar.when.slider.scale.high == app.state.planning.planner.region.calls.arrival.max()
    assert app.banners == ""


@pytest.mark.parametrize("locale", ["en_US", "de_DE", "fi_FI", "ja_JP", "ko_KR", "ar_EG", "fr_CA", "C"])
def test_a_time_can_be_typed_as_it_is_shown(locale):
    QLocale.setDefault(QLocale(locale))
    for time in (0, 8 * 3600 + 300, 12 * 3600, 20 * 3600 + 60, 25 * 3600):
        assert Clock().parse(Clock().text(time)) == time


@pytest.mark.parametrize("currency", [Currency("USD", 2), Currency("JPY", 0), RIDES])
@pytest.mark.parametrize("fares", [[], [0], [1], [3, 1], [225, 600], [3500, 20_000], [999_999_999]])
def test_the_budget_scale_holds_every_fare_short_of_no_limit(fares, currency):
    scale = budget_scale(fares, 0, currency)
    assert max(fares, default=0) <= scale.high - scale.key_step < scale.high < 2**31
    assert 0 < scale.step <= scale.key_step
