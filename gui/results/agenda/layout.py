"""What an agenda's list says, from top to bottom."""

from collections.abc import Iterator
from itertools import groupby
from typing import Literal

from farewise.engine import AgendaPlan, Journey, PlannedTrip
from farewise.engine.frontend import excess

from ...state.agenda.answer import AgendaAnswer
from ...state.agenda.planning import AgendaPlanning
from ...state.agenda.schedule import DayTrip, Occurrence
from ...words import format
from ...words.presenter import Presenter
from ...words.shopping import amount, cap_note, payment_notes, shopping_lines, shopping_notes, to_buy, verdict
from ..captions import Caption
from ..card import Card
from ..directions import DirectionWriter, Instruction
from ..summary import Remark, summarise_alone
from .rows import DateRow, ShoppingCard, TripRow

AgendaRow = ShoppingCard | Caption | DateRow | TripRow
#: What a click on a row leads to: a trip, My tickets, the cheapest plan, a new search, the selected trip by itself.
Target = Occurrence | Literal["tickets", "cheapest", "retry", "compare"] | None


class AgendaLayout:
    """Makes the rows for the plan that is chosen now."""

    def __init__(self, agenda: AgendaPlanning, answer: AgendaAnswer, width: int, shows_steps: bool) -> None:
        self._agenda, self._answer, self._width, self._shows_steps = agenda, answer, width, shows_steps
        self._currency, self._clock = answer.request.planner.currency, Presenter.clock
        bought = to_buy(agenda.plan) if agenda.plan else {}
        self._bought = {answer.planned[position]: texts for position, texts in bought.items()}

    def rows(self) -> Iterator[tuple[AgendaRow, Target]]:
        """The shopping list, what the rider should know, and then the dates."""
        agenda, plan = self._agenda, self._agenda.plan
        if plan is None:
            yield Caption("problem", self._answer.problem, self._width), None
            yield Caption("link", "Try again", self._width), "retry"
        else:
            yield from self._shopping(plan)
        by_date = {date: list(group) for date, group in groupby(agenda.trips, key=lambda each: each.date)}
        for date, trips in by_date.items():
            is_open = agenda.selected in trips
            yield self._date_row(trips, date in self._answer.unusual_dates, is_open), trips[0]
            for each in trips if is_open else ():
                yield self._trip_row(each), each
                yield from ((Caption("problem", text, self._width), None) for text in self._problems(each))
                if plan and each == agenda.selected and each in self._answer.planned and agenda.journey is None:
                    yield Caption("link", "See what would help", self._width), "compare"

    def _shopping(self, plan: AgendaPlan) -> Iterator[tuple[AgendaRow, Target]]:
        draft, currency, width = self._agenda.draft, self._currency, self._width
        total = amount(plan.total, plan.estimated, currency)
        if draft and draft.aim == "quickest" and excess(draft.budget, plan.total):
            text = f"Nothing for {format.money(draft.budget or 0, currency)}. The cheapest plan is {total}."
            yield Caption("problem", text, width), "cheapest"
        dates = [each.date for each in self._answer.planned]
        lines = [Instruction("ticket", text, aside=price) for text, price in shopping_lines(plan, dates, currency)]
        lines += [Instruction("remark", text) for text in shopping_notes(plan, dates, currency)]
        if plan.estimated and currency.is_money:
            lines.append(Instruction("remark", "~ is an estimate: the feed has no fare for some rides."))
        title = f"What to buy for {format.count(sum(bool(trip.journey) for trip in plan.trips), 'trip')}"
        remark = Remark(verdict(plan, currency), "good" if plan.total < plan.singles else "muted")
        yield ShoppingCard(title, total, remark, tuple(lines), width), None
        if currency.is_money and not plan.break_even and 0 < plan.total == plan.singles:
            text = "Would a pass pay? Type it in My tickets."
            if self._answer.has_guesses:
                text = "Would a pass pay? Confirm one in My tickets."
            yield Caption("link", text, width), "tickets"
        if troubled := [each for each in self._agenda.trips if self._problems(each)]:
            first = format.day(troubled[0].date)
            text = f"{len(troubled)} trips have a problem. The first is on {first}."
            yield Caption("problem", text if troubled[1:] else f"A trip on {first} has a problem.", width), troubled[0]

    def _problems(self, occurrence: Occurrence) -> tuple[str, ...]:
        """The planner's, and one that it does not count as such: the journey is on another date than was asked."""
        planned, asked = self._agenda.trips[occurrence], self._asked(occurrence)
        if (journey := planned.journey) and asked.time is not None:
            nearest = journey.arrival if asked.depart is None else journey.departure
            is_far = abs(format.clock_seconds(nearest, occurrence.date) - asked.time) > self._clock.window
            if is_far and nearest.date() != occurrence.date and not planned.problems:
                return (f"Nothing runs nearer your time: this leaves on {format.day(journey.departure.date())}.",)
        return planned.problems

    def _asked(self, occurrence: Occurrence) -> DayTrip:
        return self._answer.request.days[occurrence.day].trips[occurrence.trip]

    def _date_row(self, trips: list[Occurrence], is_unusual: bool, is_open: bool) -> DateRow:
        planned = [self._agenda.trips[each] for each in trips]
        journeys = [trip.journey for trip in planned if trip.journey]
        bought = [text for each in trips for text in self._bought.get(each, ())]
        charged, date = sum(trip.charged for trip in planned), trips[0].date
        ends = (journeys[0].departure, journeys[-1].arrival) if journeys else ()
        remark = Remark(" – ".join(self._clock.moment(each, date) for each in ends), "muted")
        if any(map(self._problems, trips)):
            remark = Remark("Has a problem" if len(journeys) == len(trips) else "A trip has no journey", "warning")
        elif is_unusual:
            remark = Remark(" · ".join(("Other times than usual", *bought)), "warning")
        elif bought:
            remark = Remark(" · ".join(bought), "good")
        elif caps := [name for trip in planned for name in trip.caps_reached]:
            remark = Remark(cap_note(caps[0], charged), "good")
        price = amount(charged, charged > 0 and any(each.estimated for each in journeys), self._currency)
        return DateRow(date, remark, price if journeys else "", is_open, self._width)

    def _trip_row(self, occurrence: Occurrence) -> TripRow:
        planned, asked = self._agenda.trips[occurrence], self._asked(occurrence)
        is_selected = occurrence == self._agenda.selected
        is_open, journey = is_selected and self._shows_steps, planned.journey
        card = self._card(occurrence, planned, journey, is_open) if journey else None
        return TripRow(asked.origin.name, asked.destination.name, self._when(asked), card, is_selected, self._width)

    def _when(self, trip: DayTrip) -> str:
        if trip.stay is not None:
            return f"After a stay of {format.duration(trip.stay)}"
        depart, arrive = (None if time is None else self._clock.text(time) for time in (trip.depart, trip.arrive))
        return (
            f"{depart} to {arrive}" if depart and arrive else f"Leave at {depart}" if depart else f"Arrive by {arrive}"
        )

    def _card(self, occurrence: Occurrence, planned: PlannedTrip, journey: Journey, is_open: bool) -> Card:
        notes = payment_notes(planned, self._bought.get(occurrence, ()))
        summary = summarise_alone(journey, occurrence.date, self._currency, Presenter())
        if notes or planned.charged != journey.fare:
            summary = summary._replace(
                fare=amount(planned.charged, journey.estimated and planned.charged > 0, self._currency)
            )
        is_pinned = occurrence.date in self._asked(occurrence).pins
        remarks = (*(Remark(text, "good") for text in notes), *summary.remarks)
        summary = summary._replace(note="Pinned" if is_pinned else "", remarks=remarks)
        steps = DirectionWriter(occurrence.date, self._currency, Presenter(), False).steps(journey) if is_open else ()
        if steps and (notes or planned.charged != journey.fare):  # then its own tickets are not what the rider buys
            alone = Instruction("remark", f"By itself, this trip would cost {format.fare(journey, self._currency)}.")
            steps = (*(step for step in steps if step.kind not in ("ticket", "remark")), alone)
        return Card(summary, steps, self._width)
