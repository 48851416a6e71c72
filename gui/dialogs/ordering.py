"""The finder's second page: what to download with the chosen feed."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QCheckBox, QWidget

from farewise.engine import InputError
from farewise.engine.cities import Catalogue, KeyRing, Listing

from ..controls.parts import Button, column, label, literal, row
from ..look.theme import SPACE_S
from ..state.cities import Cities, CityOrder
from ..words import format
from .form import NamedField, Scroller
from .keys import KeyFields
from .listings import ListingList
from .streets_choice import StreetsChoice

_MOST_NEIGHBOURS, _LONGEST_NAME = 40, 60
_MOST_KEY_HEIGHT = 104
_LIVE = "Live delays and alerts, fetched while you plan for today"


class OrderPage(QWidget):
    """The feed and the others of its area, streets, live data, and the keys that those need."""

    def __init__(self, cities: Cities) -> None:
        super().__init__()
        self._cities = cities
        self.name = NamedField("Name of the city")
        self.name.setMaxLength(_LONGEST_NAME)
        self.name.setFixedWidth(240)
        self.feeds = ListingList("Timetables to download")
        self.licence = Button(action=self._show_licence, role="link", picture="link")
        self.streets, self.live, self.keys = StreetsChoice(cities), QCheckBox(_LIVE), KeyFields()
        self._key_area = Scroller(self.keys)
        self._key_area.setMaximumHeight(_MOST_KEY_HEIGHT)
        layout = column(
            row(label("Call it"), self.name, None, self.licence),
            self.feeds,
            self.streets,
            self.live,
            self._key_area,
            spacing=SPACE_S,
        )
        layout.setStretchFactor(self.feeds, 1)
        self.setLayout(layout)
        self.feeds.ticks_changed.connect(self._follow_ticks)
        self.feeds.currentRowChanged.connect(self._follow_row)
        self.live.toggled.connect(self._ask_keys)

    def offer(self, catalogue: Catalogue, listing: Listing, typed: str) -> None:
        """Start from one feed, which was found by this text."""
        self.name.setText(name := self._cities.store.name_for(listing, catalogue.town_meant(typed, listing)))
        city = self._cities.store.city(name)
        self.streets.centre = centre = catalogue.centre(typed, listing)
        others = catalogue.neighbours(listing, _MOST_NEIGHBOURS, centre)
        self.feeds.fill(
            [listing, *["Others in this area. Tick those that you ride"] * bool(others), *others], [listing]
        )
        self.live.setChecked(city is None or city.is_live)
        self._follow_ticks()

    def order(self) -> CityOrder:
        """What the page says, with its keys saved. Raises `InputError`."""
        name, listings = " ".join(self.name.text().split()), self.feeds.ticked
        if not listings:
            raise InputError("Tick at least one timetable.")
        if not name:
            raise InputError("Give the city a name.")
        extract = self.streets.extract()
        self.keys.save()
        for listing in listings:
            if not listing.mirror and not KeyRing().can_access(listing.source):
                raise InputError(f"{listing.name} can be had only with a key.")
        return CityOrder(name, listings, extract, self.live.isChecked() and not self.live.isHidden())

    def _follow_ticks(self) -> None:
        listings = self.feeds.ticked
        self.live.setVisible(any(listing.live for listing in listings))
        self.streets.offer_for(listings)
        self._ask_keys()

    def _ask_keys(self) -> None:
        listings = self.feeds.ticked
        live = [each for listing in listings for each in listing.live] if self.live.isChecked() else []
        self.keys.ask_for([*(listing.source for listing in listings), *live])
        self._key_area.setVisible(not self.keys.isHidden())

    def _follow_row(self) -> None:
        listing = self.feeds.listing
        self.licence.setVisible(bool(listing and listing.licence_page))
        if listing is not None:
            self.licence.setText(literal(f"Licence: {listing.licence}"[:48]))
            self.licence.setToolTip(format.tooltip(listing.licence_page))

    def _show_licence(self) -> None:
        if (listing := self.feeds.listing) is not None:
            QDesktopServices.openUrl(QUrl(listing.licence_page))
