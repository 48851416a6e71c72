"""Find my city: from a name to its downloads, in one dialog."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QProgressBar, QStackedLayout, QWidget

from farewise.engine import InputError
from farewise.engine.cities import Catalogue

from ..controls.parts import STRETCH, Button, Line, column, label, row
from ..look.icons import icon
from ..look.theme import SPACE_L, SPACE_M, current_theme
from ..state import State
from ..workers import Fault
from .form import NamedField, PageDialog
from .listings import ListingList
from .ordering import OrderPage

_MOST_FOUND = 60
_ASKING = "Type a town, a region or an operator. Timetables come from the Mobility Database, an open catalogue."
_ORDERING = "Timetables come from their publishers, and streets from OpenStreetMap by way of Geofabrik."
_OWN_ZIP = "If you have a city's GTFS zip, you can drop it on the window instead."
_MOVES = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class CityFinder(PageDialog):
    """Opening it is what fetches the catalogue. It closes once the city is downloaded, and closing it cancels that."""

    def __init__(self, parent: QWidget, state: State) -> None:
        super().__init__(parent, "Find my city", 740, 560)
        self._cities = cities = state.cities
        self._catalogue: Catalogue | None = None
        self._problem = ""  # with the catalogue
        self.field = NamedField("City or operator", placeholder="Such as Helsinki, São Paulo or BART")
        self.field.addAction(icon("search", current_theme().muted), NamedField.ActionPosition.LeadingPosition)
        self.field.setProperty("role", "place")
        self.found, self.hint = ListingList("Timetables"), label(role="muted", wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hint.setMargin(3 * SPACE_L)
        self.page = OrderPage(cities)
        self.stage, self.bar, self.refusal = (
            Line("muted"),
            QProgressBar(textVisible=False),
            label(role="refusal", wrap=True),
        )
        self.bar.setAccessibleName("Progress")
        self.back, self.cancel = Button("Back", self._search_again), Button("Cancel", self._stop_or_close)
        self.confirm = Button("Next", self._go_on, role="primary")
        self.confirm.setDefault(True)
        self._lay_out()
        self.field.installEventFilter(self)
        self.field.textChanged.connect(self._search)
        self.found.itemDoubleClicked.connect(self._go_on)
        state.workers.ticked.connect(self._show_progress)
        cities.downloading.changed.connect(self._show_state)
        self.finished.connect(self._abandon)
        self._is_downloading = False
        self._load()
        self._search_again()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The arrows move in the list while the typing goes on."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _MOVES:
            QApplication.sendEvent(self.found, event)
            return True
        return super().eventFilter(watched, event)

    def _lay_out(self) -> None:
        self._answers, self._pages, self._asking = QStackedLayout(), QStackedLayout(), QWidget()
        self._answers.addWidget(self.hint)
        self._answers.addWidget(self.found)
        self._asking.setLayout(column(self.field, self._answers, spacing=SPACE_M))
        self._pages.addWidget(self._asking)
        self._pages.addWidget(self.page)
        self._progress = QWidget()
        self._progress.setLayout(column(self.stage, self.bar, spacing=4))
        self.fill(self._pages, self._progress, self.refusal, row(self.back, STRETCH, self.cancel, self.confirm))

    @property
    def _is_ordering(self) -> bool:
        return self._pages.currentWidget() is self.page

    def _load(self) -> None:
        def loaded(catalogue: Catalogue) -> None:
            self._catalogue = catalogue
            self._refuse(catalogue.warning)
            self._search()

        def failed(fault: Fault) -> None:
            self._problem = fault.text
            self._search()

        self._problem = ""
        self._cities.load_catalogue(loaded, failed)

    def _search(self) -> None:
        text = self.field.text().strip()
        self.found.fill(self._catalogue.search(text, _MOST_FOUND) if self._catalogue else ())
        if self._problem:
            self.hint.setText(f"{self._problem}\n\n{_OWN_ZIP}")
        elif self._catalogue is None:
            self.hint.setText("Opening the catalogue…")
        elif town := self._catalogue.lacks(text):
            self.hint.setText(f"The catalogue has no timetable for {town}.\n\n{_OWN_ZIP}")
        elif text:
            self.hint.setText(
                f"Nothing matches “{text}”.\n\nTry its region, a larger town nearby, or the name on its buses."
            )
        else:
            self.hint.setText(
                f"Search {len(self._catalogue.listings):,} timetables.\nWhat you type stays on this computer.\n\n"
                "Names of towns are from GeoNames (CC BY 4.0)."
            )
        self._answers.setCurrentWidget(self.found if self.found.rows else self.hint)
        self._show_state()

    def _search_again(self) -> None:
        if self._is_ordering:
            self._cities.looking.cancel()
        self._pages.setCurrentWidget(self._asking)
        self.introduce("Find my city", _ASKING)
        self._refuse("")
        self._search()
        self.field.setFocus()

    def _go_on(self) -> None:
        self._refuse("")
        if self._is_ordering:
            self._download()
        elif self._problem:
            self._load()
            self._search()
        elif self._catalogue is not None and (listing := self.found.listing) is not None:
            self._pages.setCurrentWidget(self.page)
            self.page.offer(self._catalogue, listing, self.field.text())
            self.introduce("Choose what to download", _ORDERING)
            self.page.feeds.setFocus()
        self._show_state()

    def _download(self) -> None:
        try:
            self._cities.download(self.page.order(), self.accept, lambda fault: self._refuse(fault.text))
        except InputError as error:
            self._refuse(str(error))
        else:
            self._is_downloading = True

    def _stop_or_close(self) -> None:
        if self._is_downloading:
            self._cities.downloading.cancel()
        else:
            self.reject()

    def _abandon(self) -> None:
        self._cities.looking.cancel()
        if self._is_downloading:
            self._cities.downloading.cancel()

    def _refuse(self, text: str) -> None:
        self.refusal.setText(text)
        self.refusal.setVisible(bool(text))

    def _show_state(self) -> None:
        self._is_downloading &= self._cities.downloading.busy
        is_idle = not self._is_downloading
        self.page.setEnabled(is_idle)
        self.back.setVisible(self._is_ordering)
        self.back.setEnabled(is_idle)
        self.cancel.setText("Cancel" if is_idle else "Stop")
        self.confirm.setText("Download" if self._is_ordering else "Try again" if self._problem else "Next")
        self.confirm.setEnabled(is_idle and bool(self._is_ordering or self._problem or self.found.listing))
        self._progress.setVisible(not is_idle)
        self._show_progress()

    def _show_progress(self) -> None:
        if self._is_downloading and (job := self._cities.downloading.job) is not None:
            self.stage.setText(job.stage + ("…" if job.share is None else f", {job.share:.0%}"))
            self.bar.setMaximum(0 if job.share is None else 1000)
            self.bar.setValue(round((job.share or 0) * 1000))
