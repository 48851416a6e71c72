"""A journey in words, to paste into a message."""

import re
from collections.abc import Iterable, Iterator

from farewise.engine import Currency, Journey, Leg
from farewise.engine.frontend import legs_to_tell
from farewise.engine.text import bound_for

from ..words import format
from ..words.clock import Clock
from ..words.journey import (
    TIGHT_CHANGE,
    is_tight,
    ride_notes,
    roughly,
    step_length,
    ticket_name,
    time_span,
    walk_length,
    walk_time,
)

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]+")  # which a terminal would obey if they were pasted there


def title(journey: Journey) -> str:
    """From where to where."""
    if not journey.legs:
        return "Already there"
    return f"{journey.legs[0].origin.name} → {journey.legs[-1].destination.name}"


def leg_name(leg: Leg) -> str:
    """The line and where it is bound, or "Walk"."""
    if leg.route is None:
        return "Walk"
    return " ".join(filter(None, (leg.route.name, leg.trip_name, bound_for(leg.direction, "towards"))))


def walk_lines(leg: Leg) -> list[str]:
    """A walk's directions."""
    return [", ".join(filter(None, (step.instruction, step_length(step)))) for step in leg.steps]


def as_text(journey: Journey, currency: Currency, clock: Clock) -> str:
    """The times, each leg, and the tickets to buy."""
    day = journey.departure.date()
    facts = clock.day(day, year=True), time_span(journey, day, clock), clock.span(journey.departure, journey.arrival)
    lines = [title(journey), " · ".join(filter(None, (*facts, format.fare(journey, currency))))]
    for leg in legs_to_tell(journey):
        lines += ["", *_leg_lines(journey, leg, clock)]
    if journey.tickets and currency.is_money:
        lines += ["", "Tickets"]
        for ticket in journey.tickets:
            price = format.money(ticket.price, currency) + (" (estimated)" if ticket.estimated else "")
            lines.append(f"  {ticket_name(ticket)}: {price}")
    if journey.split_saving:
        lines.append(f"  Buying these apart saves {format.money(journey.split_saving, currency)} on a through ticket.")
    return plain_lines(lines)


def plain_lines(lines: Iterable[str]) -> str:
    """The lines as one text that is safe to paste."""
    return "".join(_CONTROLS.sub(" ", line) + "\n" for line in lines)


def _leg_lines(journey: Journey, leg: Leg, clock: Clock) -> Iterator[str]:
    mark, day = roughly(journey, leg), journey.departure.date()
    departure, arrival = (mark + clock.moment(when, day) for when in (leg.departure, leg.arrival))
    indent = " " * (len(departure) + 2)
    extent = format.count(len(leg.stops) - 1, "stop") if leg.route else walk_length(leg)
    platform = f", platform {leg.origin.platform}" if leg.route and leg.origin.platform else ""
    if is_tight(journey, leg):
        yield f"{indent}{TIGHT_CHANGE}"
    yield f"{departure}  {leg.origin.name}{platform}"
    action = f"Stay on board: {leg_name(leg)}" if leg.stays_on_board else leg_name(leg)
    length = clock.span(leg.departure, leg.arrival) if leg.route else walk_time(journey, leg, clock)
    yield f"{indent}{action}, {extent}, {length}" if leg.route or leg.metres else f"{indent}Change"
    yield from (f"{indent}{note}" for note in (ride_notes(journey, leg) if leg.route else leg.notes))
    yield from (f"{indent}  {line}" for line in walk_lines(leg))
    yield f"{arrival}  {leg.destination.name}"
