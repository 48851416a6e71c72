"""Whether to download streets with a city, and which."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QWidget

from farewise.engine import InputError
from farewise.engine.cities import COVERING, Box, Extract, Listing

from ..controls.parts import Dropdown, Line, row
from ..state.cities import Cities
from ..words import format
from ..words.sizes import file_size
from ..workers import Fault

#: A larger extract is downloaded only if the user ticks it, as it takes many minutes to fetch and to read.
LARGE = 1_000_000_000


class StreetsChoice(QWidget):
    """The smallest extract that will do comes first. Its size is known before it can be ordered."""

    def __init__(self, cities: Cities) -> None:
        super().__init__()
        self._cities = cities
        self._listings: Sequence[Listing] = ()
        #: Where the user is likely to ride, if that is known.
        self.centre: Box | None = None
        self._offers: list[Extract] = []
        self._sizes: dict[str, int | None] = {}  # by id
        self._is_users_choice = False
        self.wanted = QCheckBox("Streets, for real walks, addresses and a map")
        self.wanted.setChecked(True)
        self.region, self.size_text = Dropdown("Region", []), Line("muted")
        self.region.setFixedWidth(230)
        self.setLayout(row(self.wanted, self.region, self.size_text))
        self.setMinimumHeight(self.region.sizeHint().height())
        self.wanted.clicked.connect(self._toggle)
        self.region.activated.connect(self._measure)

    def offer_for(self, listings: Sequence[Listing]) -> None:
        """Look for the extracts that go with these feeds."""
        self._listings = listings
        self._list([])
        if not (listings and self.centre) and not any(listing.box for listing in listings):
            self._cities.looking.cancel()
            self._do_without("The catalogue does not say where this runs" * bool(listings))
        elif self.wanted.isChecked() or not self._is_users_choice:
            self._show("Looking for the region…")
            self._cities.find_extracts(listings, self.centre, self._offer, self._fail)
        else:
            self._show("")

    def extract(self) -> Extract | None:
        """The one to download. Raises `InputError` while it is not known."""
        if not self.wanted.isChecked():
            return None
        if self._cities.looking.busy or not self._offers:
            raise InputError("The size of the streets is not known yet. Wait a moment, or do without them.")
        return self._offers[self.region.currentIndex()]

    def _toggle(self) -> None:
        self._is_users_choice = True
        if self.wanted.isChecked() and (
            not self._offers or self._offers[self.region.currentIndex()].id not in self._sizes
        ):
            self.offer_for(self._listings)

    def _list(self, offers: list[Extract]) -> None:
        self._offers = offers
        self.region.clear()
        self.region.addItems([_title(each) for each in offers])
        self.region.setVisible(bool(offers))

    def _offer(self, offers: list[Extract]) -> None:
        self._list(offers)
        if offers:
            self._measure()
        else:
            self._do_without("No extract covers this area")

    def _measure(self) -> None:
        extract = self._offers[self.region.currentIndex()]
        self._cities.looking.cancel()
        if self._cities.store.streets_path(extract).is_file():
            self._sizes[extract.id] = 0
        if extract.id in self._sizes:
            self._measured(self._sizes[extract.id])
        else:
            self._show("Asking its size…")
            self._cities.measure(extract, self._measured, self._fail)

    def _measured(self, size: int | None) -> None:
        self._sizes[self._offers[self.region.currentIndex()].id] = size
        is_large = size is None or size > LARGE
        self._show(
            "Size unknown" if size is None else file_size(size) + ", large" * is_large if size else "Already here"
        )
        if not self._is_users_choice:
            self.wanted.setChecked(not is_large)

    def _fail(self, fault: Fault) -> None:
        self._do_without("Cannot be had now. Tick to try again", fault.text)

    def _do_without(self, text: str, why: str = "") -> None:
        self.wanted.setChecked(False)
        self._show(text, why)

    def _show(self, text: str, detail: str = "") -> None:
        self.size_text.setText(text)
        self.size_text.setToolTip(format.tooltip(detail or text))


def _title(extract: Extract) -> str:
    if extract.share >= COVERING:
        return f"{extract.name}, for the town" if extract.is_for_town else extract.name
    return f"{extract.name}, {extract.share:.0%} of the {'town' if extract.is_for_town else 'area'}"
