"""What a closed card says."""

from typing import NamedTuple

from farewise.engine import Currency, Journey, Route
from farewise.engine.frontend import RIDES, affords, excess

from ..state import Outcome
from ..words import format
from ..words.clock import Clock


class Summary(NamedTuple):
    """One option in brief."""

    times: str
    duration: str
    fare: str
    lines: tuple[Route | None, ...]  # None for a walk
    note: str  # how it compares with the answer
    saves: bool
    over_budget: bool

    @property
    def spoken(self) -> str:
        """The same as one sentence, for a screen reader."""
        lines = " then ".join(route.name if route else "walk" for route in self.lines)
        return ", ".join(filter(None, (self.times, self.duration, self.fare, lines, self.note)))


def summarise(outcome: Outcome, position: int, currency: Currency, clock: Clock) -> Summary:
    """Describe one of the outcome's journeys."""
    journey, date = outcome.journeys[position], outcome.trip.date
    over = not affords(outcome.trip.budget, journey.fare)
    return Summary(
        times=f"{clock.moment(journey.departure, date)} – {clock.moment(journey.arrival, date)}",
        duration=clock.span(journey.departure, journey.arrival),
        fare=format.fare(journey, currency),
        lines=tuple(leg.route for leg in journey.legs if leg.route or leg.duration >= 120 or not journey.rides),
        note=_note(outcome, position, currency, clock),
        saves=not over and outcome.best >= 0 and journey.fare <= outcome.journeys[outcome.best].fare,
        over_budget=over,
    )


def _note(outcome: Outcome, position: int, currency: Currency, clock: Clock) -> str:
    trip, journey = outcome.trip, outcome.journeys[position]
    too_much = excess(trip.budget, journey.fare)
    over = f"{format.money(too_much, currency)} over budget" if too_much else ""
    if position == outcome.best or outcome.best < 0:
        return over or _title(outcome, currency)
    best = outcome.journeys[outcome.best]
    difference = format.money(abs(journey.fare - best.fare), currency)
    price = over or (f"saves {difference}" if journey.fare < best.fare else f"{difference} more")
    if position == outcome.within_budget:
        price = "best within budget"
    return f"{price}, {_time_difference(outcome, journey, best, clock)}"


def _title(outcome: Outcome, currency: Currency) -> str:
    trip, last = outcome.trip, len(outcome.journeys) - 1
    cheapest = "Fewest rides" if currency == RIDES else "Cheapest"
    if trip.cheapest:
        return cheapest
    if outcome.best > 0 and trip.budget is not None:
        return f"Best for {format.money(trip.budget, currency)}"
    best = {"depart": "Arrives first", "arrive": "Leaves last", "within": "Quickest"}[trip.kind]
    return best if last else f"{best}, {cheapest.lower()}"


def _time_difference(outcome: Outcome, journey: Journey, best: Journey, clock: Clock) -> str:
    length, best_length = (clock.between(each.departure, each.arrival) for each in (journey, best))
    seconds, more, less = {
        "depart": (clock.between(best.arrival, journey.arrival), "{} later", "{} sooner"),
        "arrive": (clock.between(best.departure, journey.departure), "leave {} later", "leave {} earlier"),
        "within": (length - best_length, "{} longer", "{} quicker"),
    }[outcome.trip.kind]
    return (more if seconds > 0 else less).format(clock.duration(abs(seconds))) if seconds else "same time"
