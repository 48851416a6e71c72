"""The dialogs of cities and live data, and what opens them."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from farewise.engine.cities import Endpoint
from farewise.engine.frontend import FareReport

from ..dialogs.addresses import LiveAddressDialog
from ..dialogs.alerts import AlertsDialog
from ..dialogs.city_list import CityList
from ..dialogs.finder import CityFinder
from ..dialogs.keys import KeysDialog
from ..dialogs.ticket_price import TicketPriceDialog
from ..results.live import alerts_of
from ..state import State


class CityCommands(QObject):
    """For the menus, and for the state's own requests."""

    def __init__(self, parent: QWidget, state: State) -> None:
        super().__init__(parent)
        self._window, self._state = parent, state
        state.cities.finder_wanted.connect(self.find_city)
        state.cities.keys_wanted.connect(self._ask_keys)
        state.fare_question.asked.connect(self._ask_price)
        state.live.alerts_wanted.connect(self.show_alerts)

    def find_city(self) -> None:
        """Search the catalogue, and download."""
        CityFinder(self._window, self._state).open()

    def list_cities(self) -> None:
        """Open, update or remove one."""
        CityList(self._window, self._state.cities).open()

    def update_city(self) -> None:
        """Ask for newer timetables of the open city."""
        if (city := self._state.cities.current) is not None:
            self._state.cities.update(city)

    def toggle_live(self) -> None:
        """Start or stop fetching the open city's live data."""
        if (city := self._state.cities.current) is not None:
            self._state.cities.set_live(city, not city.is_live)

    def add_live_data(self) -> None:
        """From an address that the catalogue does not have."""
        LiveAddressDialog(self._window, self._state.live).open()

    def show_alerts(self) -> None:
        """Those of the chosen journey, and all others that hold now."""
        journey = self._state.planning.journey
        AlertsDialog(self._window, alerts_of(journey) if journey else (), self._state.live.alerts).open()

    def _ask_keys(self, endpoints: Sequence[Endpoint], then: Callable[[], object]) -> None:
        KeysDialog(self._window, endpoints, then).open()

    def _ask_price(self, reports: Sequence[FareReport]) -> None:
        TicketPriceDialog(self._window, self._state, reports).open()
