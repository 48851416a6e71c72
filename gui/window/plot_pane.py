"""Joins the plots to the state."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QTabWidget

from farewise.engine import Departure, Journey, Planner, Query
from farewise.engine.frontend import affords

from ..controls.parts import column
from ..plots.day import DayPlot
from ..plots.pareto import ParetoPlot
from ..results.board import DepartureBoard
from ..state import State
from .agenda_plot import AgendaPlot

_DAY_DELAY = 0.1


class PlotPane(QFrame):
    """Tabs under the map, which takes their room while there is nothing to plot. An agenda has one plot instead.

    The day's journeys are looked for only while their tab is in front.
    """

    def __init__(self, state: State) -> None:
        super().__init__()
        self._planning = state.planning
        self.setProperty("role", "plain")
        self.setMinimumHeight(160)
        self.pareto, self.day = ParetoPlot(), DayPlot()
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.tabBar().setDrawBase(False)
        self.tabs.tabBar().setAccessibleName("Plots")
        self.tabs.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for plot in (self.pareto, self.day):
            self.tabs.setTabToolTip(self.tabs.addTab(plot, plot.accessibleName()), "Scroll on the plot to zoom")
        self._agenda, self.totals = state.agenda, AgendaPlot(state)
        self.totals.hide()
        self.setLayout(column(self.tabs, self.totals))
        self.board, self._departures = DepartureBoard(state), state.departures
        self.board.setParent(self)
        self.board.hide()
        self._plotted: tuple[tuple[Journey, ...], str] | None = None
        self._day_asked: tuple[Planner, Query] | None = None
        self._day_lane = state.workers.lane("day")
        planning = state.planning
        planning.trip_changed.connect(self._show_trip)
        planning.live_changed.connect(self._show_trip)
        planning.outcome_changed.connect(self._show_outcome)
        planning.list_changed.connect(self._show_outcome)
        state.departures.opened.connect(self._open_board)
        state.departures.changed.connect(self._close_unused_board)
        planning.selection_changed.connect(self._show_selection)
        planning.hover_changed.connect(self._show_selection)
        self.tabs.currentChanged.connect(self._show_trip)
        state.agenda.changed.connect(self._show_trip)
        self.pareto.budget_dragged.connect(planning.set_budget)
        self.pareto.option_selected.connect(planning.select)
        self.pareto.option_hovered.connect(planning.hover)
        self.day.departure_picked.connect(self._take_departure)
        self._day_lane.stopped.connect(lambda: self._give_up_day("Cancelled."))
        self._show_outcome()

    def _show_trip(self) -> None:
        planner, trip = self._planning.current, self._planning.trip
        if planner is None or trip is None:
            return
        self.tabs.setVisible(not self._agenda.in_front)
        self.totals.setVisible(self._agenda.in_front)
        if self._agenda.in_front:
            self.show()
            return
        self.setVisible(trip.query is not None or self.tabs.currentWidget() not in (self.pareto, self.day))
        self.pareto.set_budget(trip.budget)
        if self.tabs.currentWidget() is self.day:
            self.day.set_budget(trip.budget)
            self.day.set_time(trip.arrive if trip.kind == "arrive" else trip.depart)
            self._ask_day(planner, replace(trip, kind="depart", depart=0, budget=None).query)

    def _show_outcome(self) -> None:
        planner, outcome = self._planning.planner, self._planning.outcome
        if planner is None or outcome is None or outcome.trip.query is None or not outcome.journeys:
            self._plotted = None
            text = "No journey to plot." if outcome else "Each option's price and time will show here."
            self.pareto.show_message(text)
            return
        if self._plotted != (outcome.journeys, outcome.trip.kind):
            self._plotted = outcome.journeys, outcome.trip.kind
            self.pareto.set_options(outcome.journeys, outcome.trip.query, planner.currency, self._planning.clock)
        self.pareto.set_others(self._planning.others)
        self._show_selection()

    def _open_board(self) -> None:
        if self.tabs.indexOf(self.board) < 0:
            self.tabs.addTab(self.board, self.board.accessibleName())
        self.tabs.setCurrentWidget(self.board)

    def _close_unused_board(self) -> None:
        if self._departures.place is None and (tab := self.tabs.indexOf(self.board)) >= 0:
            if self.tabs.currentIndex() == tab:
                self.tabs.setCurrentWidget(self.pareto)
            self.tabs.removeTab(tab)

    def _show_selection(self) -> None:
        if self._plotted is not None:
            self.pareto.set_choice(self._planning.selected, self._planning.hovered)

    def _ask_day(self, planner: Planner, query: Query | None) -> None:
        if query is None:
            self._day_lane.cancel()
            self._give_up_day("Choose From and To to see the whole day.")
        elif (planner, query) != self._day_asked:
            before = self._day_asked
            has_only_new_live_data = before is not None and before[1] == query and before[0].tariff is planner.tariff
            if not has_only_new_live_data:  # otherwise the old day stays meanwhile
                self.day.show_message("Looking through the day…")
            self._day_asked, engine = (planner, query), self._planning.engine
            self._day_lane.submit(
                "Looking through the day",
                lambda progress: planner.through_the_day(query, engine=engine, progress=progress),
                lambda found: self.day.set_departures(found, planner.currency, self._planning.clock),
                failed=self._day_lane.explain(self.day.show_message, "The search failed."),
                delay=_DAY_DELAY,
            )

    def _give_up_day(self, text: str) -> None:
        self._day_asked = None
        self.day.show_message(text)

    def _take_departure(self, departure: Departure) -> None:
        if (trip := self._planning.trip) is not None:
            budget = trip.budget if affords(trip.budget, departure.fare) else departure.fare
            self._planning.change(depart=departure.depart, arrive=departure.arrive, budget=budget, cheapest=False)
