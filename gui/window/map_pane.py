"""Joins the map to the state. What the map draws is prepared in the background."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from farewise.engine import InputError, Journey, Place, Planner, Progress

from ..controls.parts import column
from ..map.backdrop import Backdrop, read_backdrop
from ..map.basemap.drawing import BasemapDrawing, prepare_basemap
from ..map.drawings import JourneyDrawing, NetworkDrawing, prepare_journeys, prepare_network
from ..map.reach import ReachDrawing, prepare_reach
from ..map.tiles import OSM_CREDIT, OSM_TILES, check_tile_url
from ..results.reach import reach_limits
from ..state import BannerMessage, State
from ..state.preferences import set_key
from ..words.credit import streets_credit
from ..workers import Fault
from .map_choice import TripMap, drawn_journeys, places_of_the_date, vehicle_marks


class MapPane(QWidget):
    """Also keeps the street map and the backdrop among the settings."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self._planning, self._agenda = state, state.planning, state.agenda
        self.view = view = TripMap()
        self.setLayout(column(view))
        self._summary: object = None  # of the feeds whose network is drawn
        self._costs: str | None = None  # those that the map shows, as it does for a graph of edges
        self._streets: object = None  # whose basemap is drawn, or on its way
        self._ends: object = None
        self._asked: tuple[Journey, ...] = ()
        self._by_time = False  # how those are tagged
        self._drawn: tuple[Journey, ...] = ()
        self._positions: list[
            int
        ] = []  # of `_asked`, in the planning's journeys or among the trips of the agenda's date
        lanes = "network", "basemap", "backdrop", "routes", "shading"
        self._lanes = {name: state.workers.lane(name) for name in lanes}
        planning = state.planning
        planning.planner_changed.connect(self._show_planner)
        planning.planner_changed.connect(self._load_basemap)
        planning.trip_changed.connect(self._show_trip)
        for signal in (planning.outcome_changed, planning.list_changed, planning.selection_changed):
            signal.connect(self._show_outcome)
        planning.hover_changed.connect(self._show_selection)
        state.reach.changed.connect(self._show_reach)
        state.agenda.changed.connect(self._show_agenda)
        state.feeds.opened.connect(self._load_backdrop)
        view.option_selected.connect(partial(self._pass_on, self._select))
        view.option_hovered.connect(partial(self._pass_on, self._hover))
        view.origin_requested.connect(partial(self._choose_point, "origin"))
        view.destination_requested.connect(partial(self._choose_point, "destination"))
        view.departures_requested.connect(state.departures.open)
        view.street_map_failed.connect(lambda text: state.messages.post("tiles", BannerMessage(text, "warning")))
        self._show_street_map()

    @property
    def street_map(self) -> tuple[bool, str, str]:
        """Whether it is on, its address and its attribution."""
        get = partial(self._state.preferences.settings.get, "street_map")
        return get("on", default=False), get("url", default=OSM_TILES), get("credit", default=OSM_CREDIT)

    def set_street_map(self, on: bool, url: str, credit: str) -> None:
        """Change the street map, for later runs too."""
        self._state.preferences.put("street_map", value={"on": on, "url": url, "credit": credit})
        self._state.messages.dismiss("tiles")
        self._show_street_map()

    @property
    def backdrop_path(self) -> str:
        """The user's GeoJSON for the open feeds, if there is one."""
        return self._state.preferences.settings.get(*self._backdrop_keys, default="")

    def set_backdrop(self, path: str) -> None:
        """Use a GeoJSON file with the open feeds, or with "" none. A file that cannot be read changes nothing."""
        keys = self._backdrop_keys

        def read(_: Progress) -> Backdrop | None:
            return read_backdrop(Path(path)) if path else None

        def show(backdrop: Backdrop | None) -> None:
            self._state.preferences.put(*keys, value=path or None)
            self.view.set_backdrop(backdrop)
            self._state.messages.post("backdrop", BannerMessage(backdrop.warning if backdrop else "", "warning"))

        def refuse(fault: Fault) -> None:
            message = BannerMessage(fault.text, "warning", "Use no backdrop", partial(self.set_backdrop, ""))
            self._state.messages.post("backdrop", message)

        self._state.messages.dismiss("backdrop")
        self._lanes["backdrop"].submit("Reading the backdrop", read, show, failed=refuse)

    @property
    def _backdrop_keys(self) -> tuple[str, ...]:
        return "feed_sets", set_key(self._state.feeds.paths), "backdrop"

    def _pass_on(self, point_at: Callable[[int], None], option: int) -> None:
        if self._drawn is self._asked:  # or the option is one of the answer before
            point_at(self._positions[option] if option >= 0 else -1)

    def _select(self, position: int) -> None:
        if not self._agenda.in_front:
            self._planning.select(position)
        elif position >= 0:
            self._agenda.select(list(self._agenda.on_the_date)[position])

    def _hover(self, position: int) -> None:
        if not self._agenda.in_front:
            self._planning.hover(position)

    def _choice(self) -> tuple[int, int]:
        """The selected option of the map, and the one under the pointer."""
        if self._agenda.in_front:
            selected = self._agenda.selected
            return self._option(list(self._agenda.on_the_date).index(selected) if selected else -1), -1
        return self._option(self._planning.selected), self._option(self._planning.hovered)

    def _option(self, position: int) -> int:
        """What the map calls the journey at one of `_positions`."""
        return self._positions.index(position) if position in self._positions else -1

    def _load_backdrop(self) -> None:
        self.view.set_backdrop(None)
        self.set_backdrop(self.backdrop_path)

    def _load_basemap(self) -> None:
        planner = self._planning.planner
        if planner is None or planner.streets is self._streets:
            return
        self._streets = planner.streets
        self._lanes["basemap"].cancel()
        self.view.set_basemap(None)
        if planner.streets is not None:
            work = partial(prepare_basemap, planner.streets, streets_credit(planner))
            self._lanes["basemap"].submit("Drawing the streets", work, self._show_basemap)

    def _show_basemap(self, basemap: BasemapDrawing) -> None:
        self.view.set_basemap(basemap)
        self._show_reach()

    def _show_street_map(self) -> None:
        on, url, credit = self.street_map
        try:
            if on:
                check_tile_url(url)
        except InputError as error:
            self._state.messages.post("tiles", BannerMessage(str(error), "warning"))
        else:
            self.view.set_street_map(url if on else None, credit)

    def _show_planner(self) -> None:
        planner = self._planning.planner
        if planner is not None and (planner.summary is not self._summary or self._costs not in (None, planner.costs)):
            self._summary = None
            self._lanes["shading"].cancel()
            self.view.set_network(None)
            work = partial(prepare_network, planner)
            self._lanes["network"].submit("Drawing the network", work, partial(self._show_network, planner))

    def _show_network(self, planner: Planner, drawing: NetworkDrawing) -> None:
        self._summary, self._ends, self._asked = planner.summary, None, ()
        self._costs = planner.costs if drawing.edges else None
        self.view.set_network(drawing)
        self._show_agenda()

    def _show_agenda(self) -> None:
        """The chosen date while the agenda is in front, and else the single trip."""
        self._show_trip()
        self._show_outcome()
        self._show_reach()

    def _show_trip(self) -> None:
        if (trip := self._planning.trip) is not None and self._summary is not None:
            ends: tuple[Place | None, ...]
            ends = trip.origin, trip.destination, trip.options.via if isinstance(trip.options.via, Place) else None
            ends = places_of_the_date(self._agenda) if self._agenda.in_front else ends
            if ends != self._ends:
                self._ends = ends
                self.view.set_ends(*ends)
            self.view.set_budget(None if self._agenda.in_front else trip.budget)

    def _show_outcome(self) -> None:
        planner, by_time = self._planning.planner, self._agenda.in_front
        self.view.set_vehicles(() if by_time else vehicle_marks(self._planning))
        drawn = drawn_journeys(self._planning, self._agenda) if self._summary is not None else {}
        self._positions, journeys = list(drawn), tuple(drawn.values())
        if (journeys, by_time) == (self._asked, self._by_time):
            self._show_selection()
            return
        self._asked, self._by_time = journeys, by_time
        if planner is None or not journeys:
            self._lanes["routes"].cancel()
            self._show_routes(())
        else:
            work = partial(prepare_journeys, planner, journeys, by_time)
            self._lanes["routes"].submit("Drawing the routes", lambda _: work(), self._show_routes)

    def _show_routes(self, drawings: tuple[JourneyDrawing, ...]) -> None:
        self._drawn = self._asked
        self.view.set_journeys(drawings, self._choice()[0])

    def _show_selection(self) -> None:
        if self._drawn is self._asked and self._drawn:
            self.view.set_choice(*self._choice())

    def _show_reach(self) -> None:
        planner, reached = self._planning.current, None if self._agenda.in_front else self._state.reach.reached
        if planner is None or reached is None or reached.trip.origin is None or self._summary is None:
            self._lanes["shading"].cancel()
            self.view.set_reach(None)
            return
        caption = f"From {reached.trip.origin.name} {reach_limits(planner, reached.trip)}"
        within, basemap = reached.trip.reach, self.view.picture.content.basemap

        def shade(progress: Progress) -> ReachDrawing:
            area = planner.reach_area(reached.query, within, progress=progress)
            return prepare_reach(planner, area, within, basemap)

        show = partial(self.view.set_reach, caption=caption)
        self._lanes["shading"].submit("Shading the map", shade, show, queue=True)

    def _choose_point(self, end: str, lat: float, lon: float) -> None:
        if (planner := self._planning.planner) is not None:
            self._state.choose(end, planner.places.at(lat, lon))
