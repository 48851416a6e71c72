import dataclasses
import datetime

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from farewise.engine.planner.journey import Departure
from farewise.gui.export.text import as_text
from farewise.gui.look.theme import DARK, set_theme_choice
from farewise.gui.map.drawings import prepare_journeys
from farewise.gui.plots.day import DayPlot
from farewise.gui.plots.marks import fare_bands
from farewise.gui.plots.pareto import ParetoPlot
from farewise.gui.words.clock import Clock, GraphClock

from .conftest import QUERY, record

LEFT = Qt.MouseButton.LeftButton


def shown(qtbot, widget):
    qtbot.addWidget(widget)
    widget.resize(850, 190)
    widget.show()
    return widget


@pytest.fixture
def pareto(qtbot, town, journeys):
    plot = shown(qtbot, ParetoPlot())
    plot.set_options(journeys, QUERY, town.currency, Clock())
    return plot


@pytest.fixture
def day(qtbot, town):
    plot = shown(qtbot, DayPlot())
    plot.set_departures(town.through_the_day(QUERY), town.currency, Clock())
    return plot


@pytest.mark.parametrize(
    ("budget", "advice"),
    [
        (100, "Nothing for $1.00. The cheapest is $2.00"),
        (200, "$2.00 more gets you there 30 min earlier"),
        (550, "$2.00 more gets you there 20 min earlier"),
        (None, "$6.00 buys the earliest arrival. Paying $2.00 less costs you 20 min"),
    ],
)
def test_the_headline_says_what_more_money_buys(pareto, budget, advice):
    before = pareto.grab().toImage()
    pareto.set_budget(budget)
    assert pareto.summary() == pareto.accessibleDescription() == advice
    assert (pareto.grab().toImage() == before) == (budget is None)


@pytest.mark.parametrize(
    ("depart", "advice"),
    [(None, "$4.00 more lets you leave 1 h later"), (7 * 3600, "$4.00 more makes the trip 52 min shorter")],
)
def test_each_kind_of_query_has_its_own_staircase(pareto, town, depart, advice):
    query = dataclasses.replace(QUERY, depart=depart, arrive=10 * 3600)
    options = [journey for journey in town.front(query, engine="search").journeys if journey.fare != 400]
    pareto.set_options(options, query, town.currency, Clock())
    pareto.set_budget(200)
    assert pareto.summary() == advice
    assert (pareto.position_of(0).y() < pareto.position_of(1).y()) == (depart is None)


def test_dragging_the_budget_snaps_to_prices(qtbot, pareto):
    pareto.set_budget(500)
    budgets, selections = record(pareto.budget_dragged), record(pareto.option_selected)
    qtbot.mousePress(pareto.viewport(), LEFT, pos=QPoint(round(pareto.x_of(500)), 175))
    for x in (pareto.x_of(400) + 4, pareto.x_of(300), 1):
        qtbot.mouseMove(pareto.viewport(), QPoint(round(x), 175))
    qtbot.mouseRelease(pareto.viewport(), LEFT, pos=QPoint(1, 175))
    assert (budgets, selections) == ([400, 300, 0], [])


def test_an_option_can_be_hovered_and_clicked(qtbot, pareto):
    budgets, hovers, selections = map(record, (pareto.budget_dragged, pareto.option_hovered, pareto.option_selected))
    pareto.set_choice(0, 2)
    qtbot.mouseMove(pareto.viewport(), pareto.position_of(1).toPoint())
    qtbot.mouseClick(pareto.viewport(), LEFT, pos=pareto.position_of(1).toPoint())
    qtbot.mouseMove(pareto.viewport(), QPoint(3, 3))
    assert (budgets, hovers, selections) == ([], [1, -1], [1])


def test_keys_step_the_budget_from_price_to_price(qtbot, pareto):
    budgets = record(pareto.budget_dragged)
    for key in [Qt.Key.Key_Left] * 4 + [Qt.Key.Key_Right]:
        qtbot.keyClick(pareto, key)
    assert budgets == [600, 400, 200, 400]


def test_the_day_names_the_cheapest_and_the_quickest(day):
    assert day.summary() == "Cheapest: $2.00, 2 times from 08:00 to 12:00. Quickest: 8 min at 09:00, for $6.00."


def test_a_click_or_the_keys_pick_a_departure(qtbot, day):
    noon, picks = Departure(12 * 3600, 12 * 3600 + 3000, 3000, 200), record(day.departure_picked)
    qtbot.mouseClick(day.viewport(), LEFT, pos=day.position_of(noon).toPoint())
    qtbot.mouseClick(day.viewport(), LEFT, pos=day.position_of(noon).toPoint() + QPoint(-40, 40))
    qtbot.keyClick(day, Qt.Key.Key_End)
    qtbot.keyClick(day, Qt.Key.Key_Return)
    assert picks == [noon, noon, Departure(9 * 3600, 9 * 3600 + 480, 480, 600)]


def test_the_day_is_redrawn_when_the_budget_passes_a_fare(day):
    before = day.grab().toImage()
    day.set_budget(600)
    assert day.grab().toImage() == before
    day.set_budget(599)
    assert day.grab().toImage() != before


@pytest.mark.parametrize("count", range(1, 13))
def test_every_fare_has_one_band_and_the_cheapest_has_its_own(count):
    bands = fare_bands(range(count))
    assert [fare for each in bands for fare in range(each.low, each.high + 1)] == list(range(count))
    assert bands[0].high == 0
    assert len({each.style for each in bands}) == min(count, 5)


def test_nothing_to_plot_is_said_and_ignores_input(qtbot, pareto, day, town):
    pareto.set_options((), QUERY, town.currency, Clock())
    day.set_departures((), town.currency, Clock())
    emitted = [record(signal) for signal in (pareto.budget_dragged, pareto.option_selected, day.departure_picked)]
    for plot in (pareto, day):
        qtbot.mouseClick(plot.viewport(), LEFT, pos=QPoint(300, 100))
        qtbot.keyClick(plot, Qt.Key.Key_Left)
        plot.grab()
        assert plot.summary().startswith("No journey")
    assert emitted == [[], [], []]


def test_one_free_instant_journey_is_plotted(pareto, day, town, journeys):
    pareto.set_options([dataclasses.replace(journeys[0], fare=0)], QUERY, town.currency, Clock())
    day.set_departures([Departure(0, 0, 0, 0)], town.currency, GraphClock(0, 1))
    assert pareto.grab().rect().contains(pareto.position_of(0).toPoint())
    assert day.grab().rect().contains(day.position_of(Departure(0, 0, 0, 0)).toPoint())


def test_minutes_agree_with_the_clock_times_shown(pareto, day, town, journeys):
    second = datetime.timedelta(seconds=1)
    late = dataclasses.replace(journeys[1], arrival=journeys[1].arrival + 50 * second)  # 08:30:50 shows as 08:30
    pareto.set_options([journeys[0], late], QUERY, town.currency, Clock())
    pareto.set_budget(400)
    day.set_departures([Departure(0, 650, 650, 100)], town.currency, Clock())
    assert pareto.summary() == "$2.00 more gets you there 20 min earlier"
    assert "Quickest: 10 min" in day.summary()
    assert prepare_journeys(town, [late])[0].tag == "$4.00 · 30 min"
    assert "08:00 – 08:30 · 30 min" in as_text(late, town.currency, Clock())


def scroll(plot, at, notches):
    turn, keys = QPoint(0, 120 * notches), Qt.KeyboardModifier.NoModifier
    how = (QPoint(), turn, Qt.MouseButton.NoButton, keys, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(plot.viewport(), QWheelEvent(at, plot.mapToGlobal(at), *how))


def drag(qtbot, plot, start, end):
    qtbot.mousePress(plot.viewport(), LEFT, pos=start)
    qtbot.mouseMove(plot.viewport(), end)
    qtbot.mouseRelease(plot.viewport(), LEFT, pos=end)


def in_view(plot, point):
    return plot.view_box.geometry().contains(point)


def test_the_wheel_zooms_about_the_pointer_and_a_button_shows_all_again(qtbot, pareto):
    whole = [pareto.position_of(option) for option in range(3)]
    scroll(pareto, whole[1], -3)
    assert not pareto.whole_button.isVisible() and pareto.position_of(0).toPoint() == whole[0].toPoint()
    scroll(pareto, whole[1], 5)
    assert (pareto.position_of(1) - whole[1]).manhattanLength() < 6
    assert not in_view(pareto, pareto.position_of(0)) and pareto.whole_button.isVisible()
    qtbot.mouseClick(pareto.whole_button, LEFT)
    assert [pareto.position_of(option) for option in range(3)] == whole
    assert not pareto.whole_button.isVisible()


def test_when_zoomed_a_drag_pans_unless_it_begins_on_the_budget_line(qtbot, pareto):
    pareto.set_budget(420)
    budgets = record(pareto.budget_dragged)
    scroll(pareto, pareto.position_of(1), 4)
    before = pareto.x_of(400)
    drag(qtbot, pareto, QPoint(200, 60), QPoint(240, 60))
    assert (round(pareto.x_of(400) - before), budgets) == (40, [])
    drag(qtbot, pareto, QPoint(round(pareto.x_of(420)), 60), QPoint(round(pareto.x_of(400)), 60))
    assert budgets[-1] == 400 and round(pareto.x_of(400) - before) == 40


def test_a_zoom_never_hides_a_new_answer_or_the_chosen_option(pareto, town, journeys):
    scroll(pareto, pareto.position_of(2), 6)
    assert not in_view(pareto, pareto.position_of(0))
    pareto.set_choice(0)
    assert in_view(pareto, pareto.position_of(0)) and pareto.is_zoomed
    pareto.set_options(journeys[1:], QUERY, town.currency, Clock())
    assert all(in_view(pareto, pareto.position_of(option)) for option in range(2)) and not pareto.is_zoomed


def test_the_price_axis_holds_still_under_a_drag(qtbot, pareto, town, journeys):
    before = pareto.x_of(300)
    qtbot.mousePress(pareto.viewport(), LEFT, pos=QPoint(round(before), 175))
    pareto.set_options(journeys[1:], QUERY, town.currency, Clock())
    assert pareto.x_of(300) == before
    qtbot.mouseRelease(pareto.viewport(), LEFT, pos=QPoint(round(before), 175))
    assert pareto.x_of(300) > before


def test_the_day_zooms_by_keys_and_a_pan_picks_nothing(qtbot, day):
    quickest, picks = Departure(9 * 3600, 9 * 3600 + 480, 480, 600), record(day.departure_picked)
    whole = day.position_of(quickest)
    for _ in range(3):
        qtbot.keyClick(day, Qt.Key.Key_Plus)
    assert not in_view(day, day.position_of(quickest))
    qtbot.keyClick(day, Qt.Key.Key_End)
    revealed = day.position_of(quickest)
    drag(qtbot, day, QPoint(400, 60), QPoint(350, 90))
    assert in_view(day, revealed) and picks == []
    assert (day.position_of(quickest) - revealed).toPoint() == QPoint(-50, 0)
    qtbot.keyClick(day, Qt.Key.Key_0)
    assert day.position_of(quickest) == whole


def test_the_day_keeps_its_zoom_through_new_times_but_not_for_another_trip(qtbot, day, town):
    hourly = [Departure(hour * 3600, hour * 3600 + 600, 600, 200) for hour in range(6, 23)]
    day.set_departures(hourly, town.currency, Clock())
    qtbot.keyClick(day, Qt.Key.Key_Plus)
    zoom = day.view_box.viewRange()[0]
    delayed = [each._replace(depart=each.depart + 120, arrive=each.arrive + 120) for each in hourly]
    day.set_departures(delayed, town.currency, Clock())
    assert day.is_zoomed and day.view_box.viewRange()[0] == pytest.approx(zoom)
    day.show_message("Looking through the day…")
    day.set_departures(hourly, town.currency, Clock())
    assert not day.is_zoomed


def test_the_plots_follow_the_theme(pareto, day):
    cheapest = Departure(12 * 3600, 12 * 3600 + 3000, 3000, 200)
    set_theme_choice("dark")
    for plot, mark in ((pareto, pareto.position_of(1)), (day, day.position_of(cheapest))):
        image = plot.grab().toImage()
        assert [image.pixelColor(at.toPoint()).name() for at in (QPointF(3, 3), mark)] == [DARK.surface, DARK.accent]
