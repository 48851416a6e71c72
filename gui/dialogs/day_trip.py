"""One trip of an agenda: its ends, and a time or a stay."""

import re
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from farewise.engine import InputError
from farewise.engine.text import DAY

from ..controls.parts import Dropdown, label, row
from ..controls.picker import PlacePicker
from ..state import State
from ..state.agenda.schedule import USUAL_STAY, DayTrip, NamedPlace
from ..state.trip import find_saved
from ..words import format
from .form import FormDialog, NamedField

_KINDS = {"stay": "Stay for", "depart": "Leave at", "arrive": "Arrive by", "within": "Shortest within"}
_LENGTH = re.compile(r"(?:(\d{1,4}(?:[.,]\d+)?)\s*(?:h[a-z]*|:))?\s*(?:(\d{1,5})\s*(?:m[a-z]*)?)?")
_NOON = 12 * 3600


class DayTripDialog(FormDialog):
    """With `is_new`, it asks where to go from the trip's origin. A day's first trip cannot have a stay."""

    def __init__(
        self,
        parent: QWidget,
        state: State,
        trip: DayTrip,
        is_new: bool,
        is_first: bool,
        use: Callable[[DayTrip], object],
    ) -> None:
        about = "A stay counts from when the trip before it arrives. The trip is made on every date of its day."
        super().__init__(
            parent, "Add a further stop" if is_new else "Edit this trip", about, "Add" if is_new else "Apply"
        )
        planner, self._clock, self._trip, self._use = state.planning.planner, state.planning.clock, trip, use
        assert planner is not None
        self.origin = PlacePicker(state, "From", "origin", trip.origin.name)
        self.destination = PlacePicker(state, "To", "pin", "Where next?" if is_new else trip.destination.name)
        self.origin.other_end, self.destination.other_end = self.destination, self.origin
        for picker, named in ((self.origin, trip.origin), (self.destination, None if is_new else trip.destination)):
            if named and (place := find_saved(planner, named.key)):
                picker.show_place(place.renamed(named.name))
        given = [kind for kind in ("stay", "depart", "arrive") if getattr(trip, kind) is not None]
        kinds = [(text, kind) for kind, text in _KINDS.items() if not (is_first and kind == "stay")]
        self.kind = Dropdown("When", kinds, "within" if given[1:] else given[0])
        time = _NOON if trip.time is None else trip.time
        self.stay = NamedField("Stay for", format.duration(USUAL_STAY if trip.stay is None else trip.stay))
        self.depart = NamedField("Leave at", self._clock.text(time))
        self.arrive = NamedField(
            "Arrive by", self._clock.text(time + self._clock.lead if trip.arrive is None else trip.arrive)
        )
        self.form.add(self.origin, self.destination)
        self.form.addRow(label("When"), row(self.kind, self.stay, self.depart, self.arrive))
        self.kind.currentIndexChanged.connect(self._show_fields)
        self._first = self.destination if is_new else getattr(self, given[0])
        self.form.addRow("", room := QWidget())
        room.setFixedHeight(110)  # for the suggestions, which cannot reach beyond the dialog

    def open(self) -> None:
        for field in (self.stay, self.depart, self.arrive):
            field.hide()  # or the dialog would be made wide enough for all three
        super().open()
        self._show_fields()
        self._first.setFocus()
        self._first.selectAll()

    def _show_fields(self) -> None:
        kind = self.kind.value
        self.stay.setVisible(kind == "stay")
        self.depart.setVisible(kind in ("depart", "within"))
        self.arrive.setVisible(kind in ("arrive", "within"))

    def apply(self) -> None:
        origin, destination = (
            _picked(self.origin, "Choose where to start."),
            _picked(self.destination, "Choose where to go."),
        )
        if origin.key == destination.key:
            raise InputError("The trip ends where it starts. Choose another place.")
        depart, arrive = (
            None if each.isHidden() else self._clock.parse(each.text()) for each in (self.depart, self.arrive)
        )
        if depart is not None and arrive is not None and arrive < depart:
            raise InputError(f"The arrival is before the departure.{self._clock.next_day_hint(arrive)}")
        stay = None if self.stay.isHidden() else parse_stay(self.stay.text())
        trip = replace(self._trip, origin=origin, destination=destination, depart=depart, arrive=arrive, stay=stay)
        self._use(trip if trip == self._trip else replace(trip, pins={}))


def _picked(picker: PlacePicker, refusal: str) -> NamedPlace:
    picker.accept_typed()
    if picker.place is None:
        raise InputError(refusal)
    return NamedPlace.of(picker.place)


def parse_stay(text: str) -> int:
    """Seconds, from such as "45", "45 minutes", "1.5 h", "1 h 30 min" or "1:30"."""
    match = _LENGTH.fullmatch(text.strip().lower())
    if match is None or not any(match.groups()):
        raise InputError(f"{text!r} is not a length of time. Write it as 45 min, or as 1 h 30 min.")
    seconds = 60 * (round(60 * float((match[1] or "0").replace(",", "."))) + int(match[2] or 0))
    if seconds > DAY:
        raise InputError("A stay can be 24 hours at most.")
    return seconds
