"""What a closed card says."""

import datetime
from collections.abc import Iterator
from typing import Literal, NamedTuple

from farewise.engine import Currency, Journey, Leg
from farewise.engine.frontend import RIDES, Lateness, affords, excess, lateness, walk_saving

from ..state import Outcome
from ..state.outcome import time_lost
from ..state.updating import is_broken
from ..words import format
from ..words.clock import Clock
from ..words.journey import headway, is_other_departure, is_tight, time_span, walk_length
from ..words.presenter import Presenter
from .badges import Badge
from .live import alerts_of

_WALK_WORTH_A_BADGE = 120  # seconds


class Remark(NamedTuple):
    """A few words on a card."""

    text: str
    tone: Literal["good", "warning", "muted"]


class Summary(NamedTuple):
    """One option in brief."""

    times: str
    duration: str
    fare: str
    lines: tuple[Badge, ...]
    spoken_lines: str
    note: str  # how it compares with the answer
    remarks: tuple[Remark, ...]
    saves: bool
    over_budget: bool

    @property
    def spoken(self) -> str:
        """The same as one sentence, for a screen reader."""
        remarks = (remark.text for remark in self.remarks)
        return ", ".join(filter(None, (self.times, self.duration, self.fare, self.spoken_lines, self.note, *remarks)))


def summarise(outcome: Outcome, journey: Journey, position: int, currency: Currency, presenter: Presenter) -> Summary:
    """Describe a listed journey. Its position is past the outcome's own if it is an alternative."""
    clock = presenter.clock
    on_front, over = position < len(outcome.journeys), not affords(outcome.trip.budget, journey.fare)
    saving = _walk_saving(outcome, journey) if on_front else 0
    note = _note(outcome, position, saving, currency, clock) if on_front else _reason(outcome, journey, currency, clock)
    saves = on_front and not over and outcome.best >= 0 and journey.fare <= outcome.journeys[outcome.best].fare
    alone = summarise_alone(journey, outcome.trip.date, currency, presenter, saving)
    return alone._replace(note=note, saves=saves, over_budget=over)


def summarise_alone(
    journey: Journey, date: datetime.date, currency: Currency, presenter: Presenter, walk_saves: int = 0
) -> Summary:
    """Describe a journey without comparing it to an answer."""
    clock = presenter.clock
    lines: tuple[Badge, ...]
    if journey.legs and not journey.rides:
        lines = (spoken := f"Walk all the way, {walk_length(journey.legs[0])}",)
    else:
        legs = [leg for leg in journey.legs if leg.route or leg.duration >= _WALK_WORTH_A_BADGE]
        lines = tuple(presenter.badge(leg) or _walk_minutes(leg) for leg in legs)
        spoken = " then ".join(f"walk {each} min" if isinstance(each, str) else each.name for each in lines)
    return Summary(
        times=time_span(journey, date, clock),
        duration=clock.span(journey.departure, journey.arrival),
        fare=format.fare(journey, currency),
        lines=lines,
        spoken_lines=spoken,
        note="",
        remarks=tuple(_remarks(journey, walk_saves, currency, clock)),
        saves=False,
        over_budget=False,
    )


def _walk_saving(outcome: Outcome, journey: Journey) -> int:
    """A walk all the way has no lines to share with another option, so it is measured against the answer."""
    best = outcome.journeys[max(outcome.best, 0)]
    return walk_saving(journey, outcome.journeys if journey.rides or not best.rides else [best])


def _walk_minutes(leg: Leg) -> str:
    """A straight line only estimates the walk."""
    return ("~" if leg.straight else "") + str((leg.duration + 30) // 60)


def _remarks(journey: Journey, saving: int, currency: Currency, clock: Clock) -> Iterator[Remark]:
    if is_broken(journey):
        yield Remark("A delay or a cancellation has broken this journey", "warning")
        return
    yield from _live_remarks(journey)
    if saving:
        length = format.duration(journey.walking) if journey.rides else clock.span(journey.departure, journey.arrival)
        yield Remark(f"Walk {length}, save {format.money(saving, currency)}", "good")
    if any(is_tight(journey, ride) for ride in journey.rides):
        yield Remark("Tight change", "warning")
    if any(ride.on_demand for ride in journey.rides):
        yield Remark("Must be booked", "warning")
    if rarest := max((ride for ride in journey.rides if ride.headway), key=lambda ride: ride.headway, default=None):
        yield Remark(headway(rarest), "muted")


def _live_remarks(journey: Journey) -> Iterator[Remark]:
    """The ride that is furthest from its schedule speaks for the journey, and so does any that leaves early."""
    rides = [ride for ride in journey.rides if not ride.added]
    worst = max(rides, key=lambda ride: max(abs(ride.departure_delay or 0), ride.arrival_delay or 0), default=None)
    told = [
        (ride, words)
        for ride in rides
        if (ride is worst or (ride.departure_delay or 0) < 0) and (words := _keeping(ride))
    ]
    for ride, words in told:
        is_named = ride.route and journey.rides[1:]
        yield Remark(
            f"Line {ride.route.name}: {words}" if ride.route and is_named else words[0].upper() + words[1:], "warning"
        )
    delays = [delay for ride in rides for delay in (ride.departure_delay, ride.arrival_delay)]
    if not told and any(delay is not None for delay in delays):
        yield Remark("On time where known" if None in delays else "On time", "good")
    if len(rides) < len(journey.rides):
        yield Remark("Extra trip", "good")
    if alerts := alerts_of(journey):
        yield Remark(format.count(len(alerts), "alert"), "warning")


def _keeping(ride: Leg) -> str:
    """How a ride is off its schedule, if it is. A bare "2 min late" holds for both of its ends."""
    leaves = None if ride.departure_delay is None else lateness(ride.departure, ride.departure_delay)
    arrives = lateness(ride.arrival, max(ride.arrival_delay or 0, 0))  # to arrive early is no fault
    if arrives.code is Lateness.ON_TIME:
        return f"leaves {leaves}" if leaves and leaves.code is not Lateness.ON_TIME else ""
    return arrives if leaves == arrives else f"leaves {leaves}, arrives {arrives}" if leaves else f"arrives {arrives}"


def _reason(outcome: Outcome, journey: Journey, currency: Currency, clock: Clock) -> str:
    """Why a journey off the front is listed, and what it costs in time and money."""
    if is_broken(journey) or outcome.best < 0:
        return journey.reason.capitalize()
    best = outcome.journeys[outcome.best]
    if is_other_departure(journey):
        gap = clock.between(best.departure, journey.departure)
        text = (
            f"Leaves {clock.duration(abs(gap))} {'later' if gap > 0 else 'earlier'}"
            if gap
            else "Leaves in the same minute"
        )
    else:
        text = f"{journey.reason.capitalize()}, {_time_difference(outcome, journey, best, clock)}"
    return text if journey.fare == best.fare else f"{text}, {_price_difference(journey, best, currency)}"


def _price_difference(journey: Journey, best: Journey, currency: Currency) -> str:
    difference = format.money(abs(journey.fare - best.fare), currency)
    return f"saves {difference}" if journey.fare < best.fare else f"{difference} more"


def _note(outcome: Outcome, position: int, walk_saves: int, currency: Currency, clock: Clock) -> str:
    trip, journey = outcome.trip, outcome.journeys[position]
    too_much = excess(trip.budget, journey.fare)
    over = f"{format.money(too_much, currency)} over budget" if too_much else ""
    if position == outcome.best or outcome.best < 0:
        return over or _title(outcome, currency)
    best = outcome.journeys[outcome.best]
    price = over or _price_difference(journey, best, currency)
    if position == outcome.within_budget:
        price = "best within budget"
    elif not over and walk_saves and walk_saves == best.fare - journey.fare:
        return _time_difference(outcome, journey, best, clock)  # the remark on its walk gives the saving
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
    seconds = time_lost(journey, best, outcome.trip, clock)
    worse, better = {
        "depart": ("{} later", "{} sooner"),
        "arrive": ("leave {} earlier", "leave {} later"),
        "within": ("{} longer", "{} quicker"),
    }[outcome.trip.kind]
    return (worse if seconds > 0 else better).format(clock.duration(abs(seconds))) if seconds else "same time"
