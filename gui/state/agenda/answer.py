"""An agenda's answer: how it is got from the planner, and which of its plans a budget chooses."""

import datetime
from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from farewise.engine import (
    Agenda,
    AgendaPlan,
    AgendaTrip,
    Offer,
    Options,
    Party,
    Place,
    PlannedTrip,
    Planner,
    Progress,
    Tradeoff,
)
from farewise.engine.frontend import Engine

from ...words.clock import HOUR
from ..trip import find_saved
from .draft import AgendaDraft
from .schedule import AgendaDay, NamedPlace, Occurrence, occurrences

_MOST_MILESTONES = 7
_LEAST_BEND = 0.02  # of the time between the cheapest plan and the quickest, for a plan to be a milestone
_USUAL = 3  # dates that must share a trip's time before another date's counts as unusual


class AgendaRequest(NamedTuple):
    """All that an answer depends on. The budget is no part of it."""

    planner: Planner
    days: tuple[AgendaDay, ...]
    party: Party | None
    offers: tuple[Offer, ...]
    options: Options  # without a via, which each trip has for itself
    end_walk: float


@dataclass(frozen=True, eq=False)
class AgendaAnswer:
    """Every plan worth making. With a `problem` there is none, but the trips can still be listed and changed."""

    request: AgendaRequest
    problem: str = ""
    agenda: Agenda | None = None
    places: Mapping[NamedPlace, Place] = field(default_factory=dict)  # those that the feeds have
    planned: tuple[Occurrence, ...] = ()  # in the order of a plan's trips
    left_out: Mapping[Occurrence, str] = field(default_factory=dict)  # with the cause
    totals: tuple[Tradeoff, ...] = ()  # of each plan, from the cheapest to the quickest
    milestones: tuple[Tradeoff, ...] = ()  # the few of those that are worth a mark
    best_value: int = 0  # the total of the plan to start on
    has_guesses: bool = False  # the feeds name passes that the rider has yet to confirm
    unusual_dates: frozenset[datetime.date] = frozenset()

    def choose(self, draft: AgendaDraft) -> Tradeoff:
        """The plan that the rider aims at. If the budget buys none it is the cheapest, so that there is one to show."""
        most = {"value": self.best_value, "cheapest": 0, "quickest": draft.budget}[draft.aim]
        affordable = len(self.totals) if most is None else bisect_right(self.totals, most, key=lambda each: each.fare)
        return self.totals[max(affordable - 1, 0)]

    def trips(self, plan: AgendaPlan | None) -> dict[Occurrence, PlannedTrip]:
        """Every trip in the order of travel, with what a plan makes of it."""
        found = {each: PlannedTrip(None, problems=(cause,)) for each, cause in self.left_out.items()}
        found.update(zip(self.planned, plan.trips if plan else (), strict=False))
        return {each: found.get(each) or PlannedTrip(None) for each in occurrences(self.request.days)}


def answer_agenda(request: AgendaRequest, engine: Engine, progress: Progress) -> AgendaAnswer:
    """Runs on a worker."""
    planner, days = request.planner, request.days
    named = {
        place for day in days for trip in day.trips for place in (trip.origin, trip.destination, trip.via) if place
    }
    places = {each: place.renamed(each.name) for each in named if (place := find_saved(planner, each.key))}
    asked: dict[Occurrence, AgendaTrip] = {}
    left_out: dict[Occurrence, str] = {}
    for each in occurrences(days):
        trip = days[each.day].trips[each.trip]
        if lost := [place for place in (trip.origin, trip.destination, trip.via) if place and place not in places]:
            left_out[each] = f"The open timetables do not have {lost[0].name}. Edit the trip, or open others."
        elif trip.stay is not None and each._replace(trip=each.trip - 1) in left_out:
            left_out[each] = "This trip follows one that cannot be planned. Give it a time of its own."
        else:
            origin, destination = places[trip.origin], places[trip.destination]
            options = replace(request.options, via=trip.via and places[trip.via])
            limits = None, options, request.end_walk, trip.stay, trip.pins.get(each.date)
            asked[each] = AgendaTrip(origin, destination, each.date, trip.depart, trip.arrive, *limits)
    if not asked:
        return AgendaAnswer(request, "None of these trips can be planned.", places=places, left_out=left_out)
    trips, offers = list(asked.values()), request.offers
    agenda = planner.agenda(trips, offers=offers, party=request.party, engine=engine, progress=progress)
    totals, has_guesses = agenda.front[::-1], any(offer.is_guess for offer in planner.offers)
    marks = milestones(totals), best_value(totals, len(trips))
    unusual = _unusual_dates(asked, agenda)
    return AgendaAnswer(request, "", agenda, places, tuple(asked), left_out, totals, *marks, has_guesses, unusual)


def _unusual_dates(asked: Mapping[Occurrence, AgendaTrip], agenda: Agenda) -> frozenset[datetime.date]:
    """Those on which a trip has a time that it has on no other date, as on a holiday.

    The quickest plan tells, because there the timetable alone makes dates differ, and neither a budget nor a pass.
    """
    quickest, pinned = agenda.plan(), {each.date for each, trip in asked.items() if trip.pin}
    assert quickest is not None
    times = {
        each: (each.day, each.trip, (journey.arrival if asked[each].arrive is None else journey.departure).time())
        for each, planned in zip(asked, quickest.trips, strict=True)
        if (journey := planned.journey) and each.date not in pinned
    }
    counts = Counter(times.values())
    regular = {key[:2] for key, count in counts.items() if count >= _USUAL}
    return frozenset(each.date for each, key in times.items() if counts[key] == 1 and key[:2] in regular)


def best_value(totals: Sequence[Tradeoff], trips: int) -> int:
    """The total of the plan for a rider who would pay, to save an hour, what one trip of the quickest plan costs.

    That takes neither an hour's detour to save a few cents, nor an express that saves a minute, in any currency.
    """
    for_an_hour = totals[-1].fare / trips
    return min(totals, key=lambda each: each.fare + each.time / HOUR * for_an_hour).fare


def milestones(totals: Sequence[Tradeoff]) -> tuple[Tradeoff, ...]:
    """The plans that give the curve its shape: its ends, and in turn the one furthest below the lines between them."""
    if len(totals) <= _MOST_MILESTONES:
        return tuple(totals)

    def depth(position: int, start: int, end: int) -> float:
        cheap, plan, quick = totals[start], totals[position], totals[end]
        return cheap.time + (quick.time - cheap.time) * (plan.fare - cheap.fare) / (quick.fare - cheap.fare) - plan.time

    chosen = [0, len(totals) - 1]
    while len(chosen) < _MOST_MILESTONES:
        between = ((depth(at, start, end), at) for start, end in pairwise(chosen) for at in range(start + 1, end))
        seconds, position = max(between)
        if seconds < _LEAST_BEND * (totals[0].time - totals[-1].time):
            break
        chosen = sorted([*chosen, position])
    return tuple(totals[position] for position in chosen)
