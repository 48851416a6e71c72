"""A trip's options and its answer, and how they are got from the planner."""

import time
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from farewise.engine import Answer, Front, Journey, NearestStop, Planner, Progress, Query
from farewise.engine.frontend import DayProfile, Engine, WhySearched, may_hide_affordable, settled_option, undercutting

from ..words.clock import Clock
from ..words.presenter import presenter_for
from .trip import Trip


@dataclass(frozen=True)
class Outcome:
    """What is shown for one trip. `best` and `within_budget` are positions in `journeys`, or -1."""

    trip: Trip
    front: Front
    journeys: tuple[Journey, ...]  # the front, and the answer if that is not on it; the best in time first
    best: int
    answered_by: str
    seconds: float  # that the planner took
    within_budget: int = -1  # the exact answer, when α let `best` go over the budget
    reason: str = ""  # why the search answered
    has_service: bool = True  # on the trip's date
    nothing_cheaper: bool = False  # no journey undercuts the front's cheapest, not even on another day
    out_of_reach: tuple[NearestStop, ...] = ()  # with no journey: for each end that has no stop within its walk
    at_another_time: Journey | None = None  # with no journey: the day's first, if the trip is to arrive, or its last

    def shares_front(self, trip: Trip) -> bool:
        """Whether another trip has the same options. Neither the budget nor "cheapest" changes them."""
        return trip.alpha == self.trip.alpha and _unlimited(trip) == _unlimited(self.trip)

    def has_answer_of(self, other: "Outcome") -> bool:
        """Whether a move of the time or the budget is all that lies between the two, and changed nothing."""
        moved = replace(other.trip, depart=self.trip.depart, arrive=self.trip.arrive, budget=self.trip.budget)
        return (self.best, self.trip, self.journeys) == (other.best, moved, other.journeys)


def rebudget(outcome: Outcome, trip: Trip) -> Outcome | None:
    """The outcome for a trip that shares its front, if the front alone settles it. Cheap enough for any thread."""
    front = outcome.front
    best = None if trip.cheapest else settled_option(front, trip.budget, trip.alpha, outcome.nothing_cheaper)
    if best is None:
        return None
    settled = replace(outcome, trip=trip, journeys=front.journeys, best=best, within_budget=-1)
    reason = outcome.reason if outcome.answered_by == front.answered_by else ""
    return replace(settled, answered_by=front.answered_by, reason=reason)


def solve(
    planner: Planner, trip: Trip, front: Front | None, profile: DayProfile | None, engine: Engine, progress: Progress
) -> Outcome:
    """Answer a complete trip, with its front or its day's profile if that is known. Runs on a worker."""
    started, query, unlimited = time.perf_counter(), trip.query, _unlimited(trip)
    assert query is not None and unlimited is not None
    clock = presenter_for(planner).clock
    if front is None:
        ask_front = profile.front if profile else partial(planner.front, alpha=trip.alpha, engine=engine)
        front = _worth_their_price(ask_front(unlimited, progress=progress), trip, clock)
    blank = Outcome(trip, front, front.journeys, -1, front.answered_by, 0, has_service=planner.runs_on(trip.date))
    outcome = rebudget(blank, trip)
    if outcome is None and not trip.cheapest and (cheaper := undercutting(query, front, trip.alpha)):
        # Nothing on the front fits. One question may settle every such budget, for the rest of a drag.
        below = planner.plan(cheaper, engine=engine, progress=progress)
        outcome = None if below.journey else rebudget(replace(blank, nothing_cheaper=True), trip)
    if outcome is None:
        ask = planner.cheapest if trip.cheapest else planner.plan
        answer = ask(query, alpha=trip.alpha, engine=engine, progress=progress)
        cheapest = None
        if answer.journey is None and may_hide_affordable(front, trip.budget, trip.alpha):
            cheapest = planner.cheapest(unlimited, engine=engine, progress=progress).journey
        outcome = _with_answer(blank, answer, cheapest)
    if not outcome.journeys:
        outcome = replace(outcome, out_of_reach=tuple(planner.out_of_reach(query, progress=progress)))
        if trip.kind != "within" and not outcome.out_of_reach:
            depart, arrive = (clock.low, None) if trip.kind == "arrive" else (None, clock.high)
            nearest = planner.plan(replace(unlimited, depart=depart, arrive=arrive), engine="search", progress=progress)
            outcome = replace(outcome, at_another_time=nearest.journey)
    reason = WhySearched.NO_INDEX() if engine == "search" else outcome.reason
    return replace(outcome, seconds=time.perf_counter() - started, reason=reason)


def time_lost(journey: Journey, other: Journey, trip: Trip, clock: Clock) -> int:
    """How much worse a journey is than another in what the trip asks for, by the times that are shown."""
    later, sooner = clock.between(other.arrival, journey.arrival), clock.between(journey.departure, other.departure)
    return {"depart": later, "arrive": sooner, "within": later + sooner}[trip.kind]


def _worth_their_price(front: Front, trip: Trip, clock: Clock) -> Front:
    """Without the options that beat a cheaper one only by seconds, so that both cards would show the same time."""
    pairs = pairwise(front.journeys)
    kept = (quicker for quicker, cheaper in pairs if time_lost(cheaper, quicker, trip, clock) > 0)
    return replace(front, journeys=(*kept, *front.journeys[-1:]))


def _unlimited(trip: Trip) -> Query | None:
    return replace(trip, budget=None).query


def _with_answer(blank: Outcome, answer: Answer, cheapest: Journey | None) -> Outcome:
    journeys = blank.journeys
    for extra in filter(None, (answer.journey, answer.within_budget, cheapest)):
        if _position(journeys, extra) < 0:
            journeys = tuple(sorted((*journeys, extra), key=lambda journey: -journey.fare))
    best, within_budget = (_position(journeys, each) for each in (answer.journey, answer.within_budget))
    outcome = replace(blank, journeys=journeys, best=best, within_budget=within_budget)
    return replace(outcome, answered_by=answer.answered_by, reason=answer.reason)


def _position(journeys: tuple[Journey, ...], wanted: Journey | None) -> int:
    keys = [(journey.departure, journey.arrival, journey.fare) for journey in journeys]
    key = wanted and (wanted.departure, wanted.arrival, wanted.fare)
    return keys.index(key) if key and key in keys else -1
