import dataclasses
import datetime

import pytest
from PySide6.QtCore import QPoint, Qt

from farewise.engine.planner.journey import Departure
from farewise.gui.export import as_text
from farewise.gui.map import prepare_journeys
from farewise.gui.plots import DayPlot, ParetoPlot
from farewise.gui.plots.marks import fare_classes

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
    plot.set_options(journeys, QUERY, town.currency)
    return plot


@pytest.fixture
def day(qtbot, town):
    plot = shown(qtbot, DayPlot())
    plot.set_departures(town.through_the_day(QUERY), town.currency)
    return plot


@pytest.mark.parametrize(
    ("budget", "advice"),
    [
        (100, "Nothing for $1.00. The cheapest is $2.00"),
        (200, "$2.00 more gets you there 30 min earlier"),
        (550, "$0.50 more gets you there 20 min earlier"),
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
    pareto.set_options(options, query, town.currency)
    pareto.set_budget(200)
    assert pareto.summary() == advice
    assert (pareto.position_of(0).y() < pareto.position_of(1).y()) == (depart is None)


def test_dragging_the_budget_snaps_to_prices(qtbot, pareto):
    pareto.set_budget(500)
    budgets, selections = record(pareto.budget_dragged), record(pareto.option_selected)
    qtbot.mousePress(pareto, LEFT, pos=QPoint(round(pareto.x_of(500)), 175))
    for x in (pareto.x_of(400) + 4, pareto.x_of(300), 1):
        qtbot.mouseMove(pareto, QPoint(round(x), 175))
    qtbot.mouseRelease(pareto, LEFT, pos=QPoint(1, 175))
    assert (budgets, selections) == ([400, 300, 0], [])


def test_an_option_can_be_hovered_and_clicked(qtbot, pareto):
    budgets, hovers, selections = map(record, (pareto.budget_dragged, pareto.option_hovered, pareto.option_selected))
    pareto.set_selected(0)
    pareto.set_hovered(2)
    qtbot.mouseMove(pareto, pareto.position_of(1).toPoint())
    qtbot.mouseClick(pareto, LEFT, pos=pareto.position_of(1).toPoint())
    qtbot.mouseMove(pareto, QPoint(3, 3))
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
    qtbot.mouseClick(day, LEFT, pos=day.position_of(noon).toPoint())
    qtbot.mouseClick(day, LEFT, pos=day.position_of(noon).toPoint() + QPoint(-40, 40))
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
def test_every_fare_has_one_class_and_the_cheapest_has_its_own(count):
    classes = fare_classes(range(count))
    assert [fare for each in classes for fare in range(each.low, each.high + 1)] == list(range(count))
    assert classes[0].high == 0
    assert len({each.style for each in classes}) == min(count, 5)


def test_nothing_to_plot_is_said_and_ignores_input(qtbot, pareto, day, town):
    pareto.set_options((), QUERY, town.currency)
    day.set_departures((), town.currency)
    emitted = [record(signal) for signal in (pareto.budget_dragged, pareto.option_selected, day.departure_picked)]
    for plot in (pareto, day):
        qtbot.mouseClick(plot, LEFT, pos=QPoint(300, 100))
        qtbot.keyClick(plot, Qt.Key.Key_Left)
        plot.grab()
        assert plot.summary().startswith("No journey")
    assert emitted == [[], [], []]


def test_one_free_instant_journey_is_plotted(pareto, day, town, journeys):
    pareto.set_options([dataclasses.replace(journeys[0], fare=0)], QUERY, town.currency)
    day.set_departures([Departure(0, 0, 0, 0)], town.currency, plain=True)
    assert pareto.grab().rect().contains(pareto.position_of(0).toPoint())
    assert day.grab().rect().contains(day.position_of(Departure(0, 0, 0, 0)).toPoint())


def test_minutes_agree_with_the_clock_times_shown(pareto, day, town, journeys):
    second = datetime.timedelta(seconds=1)
    late = dataclasses.replace(journeys[1], arrival=journeys[1].arrival + 50 * second)  # 08:30:50 shows as 08:30
    pareto.set_options([journeys[0], late], QUERY, town.currency)
    pareto.set_budget(400)
    day.set_departures([Departure(0, 650, 650, 100)], town.currency)
    assert pareto.summary() == "$2.00 more gets you there 20 min earlier"
    assert "Quickest: 10 min" in day.summary()
    assert prepare_journeys(town, [late])[0].tag == "$4.00 · 30 min"
    assert "08:00 – 08:30 · 30 min" in as_text(late, town.currency)
