"""The open agenda, its answer, the plan that its budget buys, and the trip that the list and the map point at."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from farewise.engine import AgendaPlan, InputError, Journey, PlannedTrip, Tradeoff

from ...workers import Workers
from ..messages import BannerMessage, Messages
from ..offers import Offers
from ..planning import Planning
from .answer import AgendaAnswer, AgendaRequest, answer_agenda
from .draft import AgendaDraft
from .saved import SavedAgendas
from .schedule import Occurrence


class AgendaPlanning(QObject):
    """Every change is saved, and is answered while the agenda is `in_front`. Until then `answer` is the last one.

    A change of the budget only picks another plan of the same answer.
    """

    changed = Signal()

    def __init__(
        self,
        parent: QObject,
        workers: Workers,
        messages: Messages,
        planning: Planning,
        offers: Offers,
        saved: SavedAgendas,
    ) -> None:
        super().__init__(parent)
        self._messages, self._planning, self._offers, self.saved = messages, planning, offers, saved
        self.draft: AgendaDraft | None = None
        self.name = ""  # until it is given one
        self.in_front = False  # the window shows it in place of the single trip
        self.answer: AgendaAnswer | None = None
        self.chosen: Tradeoff | None = None  # the time and the total of `plan`
        self.plan: AgendaPlan | None = None
        self.trips: dict[Occurrence, PlannedTrip] = {}
        self.selected: Occurrence | None = None  # one of `trips`
        self._to_select: Occurrence | None = None  # once the answer has come
        self._asked: AgendaRequest | None = None
        self._lane = workers.lane("agenda")
        self._lane.stopped.connect(lambda: self._give_up("The search was cancelled."))
        planning.trip_changed.connect(self._ask)
        offers.changed.connect(self._ask)

    @property
    def is_answered(self) -> bool:
        """Whether `trips` and `selected` are those of the draft, so that a change may refer to them."""
        return self.draft is not None and self.answer is not None and self.answer.request.days == self.draft.days

    @property
    def journey(self) -> Journey | None:
        """That of the selected trip."""
        return self.trips[self.selected].journey if self.selected else None

    @property
    def on_the_date(self) -> dict[Occurrence, PlannedTrip]:
        """The trips of the selected one's date."""
        return {each: trip for each, trip in self.trips.items() if self.selected and each.date == self.selected.date}

    def resume(self, in_front: bool) -> None:
        """Go on with the agenda that the feeds just opened had last time, and if allowed put it back in front."""
        self._reset(None, "", False)
        if last := self.saved.last_open():
            self._load(last[0], in_front and last[1])
        self._ask()
        self.changed.emit()

    def open(self, name: str) -> None:
        """Open a saved agenda, or say why it cannot be read."""
        before = None if self.name else self.draft
        if self._load(name, True):
            self._offer_undo("The agenda that had no name was closed.", before, "")
            self._follow()

    def close(self, delete: bool = False) -> None:
        """Go back to a single trip. An agenda with no name is gone then, so a message offers to bring it back."""
        draft, name = self.draft, self.name
        self._reset(None, "", False)
        if delete or not name:
            self.saved.write(name, None)
            self._offer_undo(f"“{name}” was deleted." if name else "The agenda was closed without a name.", draft, name)
        self._follow()

    def rename(self, name: str) -> None:
        """Save the agenda under a name, in place of any that it had."""
        if not name:
            raise InputError("Give the agenda a name.")
        if name != self.name:
            if name in self.saved.names():
                raise InputError(f"There is already an agenda called “{name}”.")
            self.saved.write(name, self.draft)
            self.saved.write(self.name, None)
            self.name = name
            self._follow()

    def show(self, in_front: bool) -> None:
        """Put the agenda in front of the single trip, or behind it."""
        if self.draft is not None and in_front != self.in_front:
            self.in_front = in_front
            self._follow()

    def set_draft(self, draft: AgendaDraft, select: Occurrence | None = None) -> None:
        """Plan this, in front, and perhaps go to one of its trips."""
        if self.draft is None:
            self._messages.dismiss("agenda")  # whose button would bring back another in its place
        self.draft, self.in_front, self._to_select = draft, True, select or self._to_select
        self.saved.write(self.name, draft)
        self._follow()

    def change(self, **values: Any) -> None:
        """Change some fields of the draft."""
        if self.draft is not None and (draft := replace(self.draft, **values)) != self.draft:
            self.set_draft(draft)

    def set_budget(self, budget: int | None) -> None:
        """Setting a budget asks for the quickest plan within it."""
        self.change(aim="quickest", budget=budget)

    def select(self, occurrence: Occurrence) -> None:
        """Point at one of `trips`."""
        if occurrence != self.selected:
            self.selected = occurrence
            self.changed.emit()

    def retry(self) -> None:
        """Ask again after a search that was cancelled or failed."""
        self._asked = None
        self._ask()

    def _load(self, name: str, in_front: bool) -> bool:
        try:
            self._reset(self.saved.read(name), name, in_front)
        except InputError as error:
            text = f"“{name or self.saved.keep_unnamed()}” cannot be read, and is kept as it is. {error}"
            self._messages.post("agenda", BannerMessage(text, "warning"))
            return False
        return True

    def _reset(self, draft: AgendaDraft | None, name: str, in_front: bool) -> None:
        self._lane.cancel()
        self._messages.dismiss("agenda")
        self.draft, self.name, self.in_front, self.trips = draft, name, in_front, {}
        self._asked = self.answer = self.chosen = self.plan = self.selected = self._to_select = None

    def _offer_undo(self, text: str, draft: AgendaDraft | None, name: str) -> None:
        def undo(draft: AgendaDraft) -> None:
            self._reset(draft, "" if name in self.saved.names() else name, True)
            self.set_draft(draft)

        if draft is not None:
            self._messages.post("agenda", BannerMessage(text, "info", "Bring it back", partial(undo, draft)))

    def _follow(self) -> None:
        self.saved.note_open(self.name if self.draft else None, self.in_front)
        self._ask()
        self._choose()

    def _ask(self) -> None:
        planner, trip, draft = self._planning.planner, self._planning.trip, self.draft
        if planner is None or trip is None or draft is None or not self.in_front:
            return
        options = replace(trip.options, via=None)
        request = AgendaRequest(planner, draft.days, draft.party, self._offers.offers, options, trip.end_walk)
        if request != self._asked:
            self._asked = request
            failed = self._lane.explain(self._give_up, "The search failed.")
            self._lane.submit(
                "Planning the agenda", partial(answer_agenda, request, self._planning.engine), self._take, failed=failed
            )

    def _give_up(self, problem: str) -> None:
        if self._asked is not None:
            self._take(AgendaAnswer(self._asked, problem))

    def _take(self, answer: AgendaAnswer) -> None:
        if self.answer and self.answer.request.planner.currency != answer.request.planner.currency:
            self.change(aim="value")  # the budget was in the other currency
        self.answer, self.chosen, self.plan, self.trips = answer, None, None, answer.trips(None)
        self._choose()

    def _choose(self) -> None:
        answer = self.answer
        if answer and answer.agenda and self.draft and (chosen := answer.choose(self.draft)) != self.chosen:
            self.chosen, self.plan = chosen, answer.agenda.plan(chosen.fare)
            self.trips = answer.trips(self.plan)
        if self.is_answered:
            wanted, self._to_select = self._to_select or self.selected, None
            near = (each for each in self.trips if wanted and each.date >= wanted.date)
            self.selected = wanted if wanted in self.trips else next(near, next(iter(self.trips)))
        self.changed.emit()
