"""What the cards and the exports both say about a journey's legs and tickets."""

import datetime

from farewise.engine import Journey, Leg, Ticket, WalkStep
from farewise.engine.frontend import Reason
from farewise.engine.messages import code_of

from . import format
from .clock import Clock
from .party import for_riders

_SHORTEST_STEP = 5  # metres
TIGHT_CHANGE = "Tight change: no minute to spare"


def walk_length(leg: Leg) -> str:
    """Such as "1.2 km", or "1.2 km in a straight line" where the real walk may be longer."""
    return format.distance(leg.metres) + (" in a straight line" if leg.straight else "")


def walk_time(journey: Journey, leg: Leg, clock: Clock) -> str:
    """How long a walk takes. One that is the whole journey agrees with the journey's times."""
    return format.duration(leg.duration) if journey.rides else clock.span(leg.departure, leg.arrival)


def ticket_name(ticket: Ticket) -> str:
    """With the way to pay, if the price depends on it and the name does not say so, and a party's count."""
    says_so = ticket.medium.casefold() in ticket.name.casefold()
    return for_riders(ticket.name if says_so else f"{ticket.name} ({ticket.medium})", ticket.count, ticket.rider)


def ride_notes(journey: Journey, ride: Leg) -> list[str]:
    """What a rider should know on boarding one of the journey's rides."""
    rides = journey.rides
    position = rides.index(ride)
    resumed = (each for each in journey.tickets if position in each.rides[1:] and position - 1 not in each.rides)
    bought_on = [route.name for ticket in resumed if (route := rides[ticket.rides[0]].route)]
    return [*(f"Still valid: your ticket from line {name}" for name in dict.fromkeys(bought_on)), *ride.notes]


def step_length(step: WalkStep) -> str:
    """How far a step of a walk goes, or "" for one that goes nowhere, such as a lift."""
    return format.distance(step.metres) if step.metres >= _SHORTEST_STEP else ""


def is_tight(journey: Journey, ride: Leg) -> bool:
    """Whether to warn of the change before a ride. Minutes to spare mean nothing next to a line with no timetable."""
    return ride.is_tight and not ride.headway and not journey.rides[journey.rides.index(ride) - 1].headway


def is_other_departure(journey: Journey) -> bool:
    """Whether a journey is listed as an earlier or a later departure, and not as another way."""
    return code_of(journey.reason) in (Reason.EARLIER, Reason.LATER)


def roughly(journey: Journey, leg: Leg) -> str:
    """The "~" before the times of a ride with no timetable, and of a walk whose times follow from one."""
    at = journey.legs.index(leg)
    deciding = leg if leg.route or not journey.rides else journey.legs[at - 1 if at else 1]
    return "~" if deciding.headway else ""


def time_span(journey: Journey, date: datetime.date, clock: Clock) -> str:
    """Such as "08:12 – 08:33"."""
    first, last = (roughly(journey, journey.legs[end]) if journey.legs else "" for end in (0, -1))
    return f"{first}{clock.moment(journey.departure, date)} – {last}{clock.moment(journey.arrival, date)}"


def headway(ride: Leg) -> str:
    """Such as "About every 10 min", or nothing for a ride with a timetable."""
    return f"About every {format.duration(ride.headway)}" if ride.headway else ""
