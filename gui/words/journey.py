"""What the cards and the exports both say about a journey's legs and tickets."""

from farewise.engine import Journey, Leg, Ticket

from . import format

TIGHT_CHANGE = "Tight change: no minute to spare"


def walk_length(leg: Leg) -> str:
    """Such as "1.2 km", or "1.2 km in a straight line" where the real walk may be longer."""
    return format.distance(leg.metres) + (" in a straight line" if leg.straight else "")


def ticket_name(ticket: Ticket) -> str:
    """With the way to pay, if the price depends on it and the name does not say so."""
    says_so = ticket.medium.casefold() in ticket.name.casefold()
    return ticket.name if says_so else f"{ticket.name} ({ticket.medium})"


def ride_notes(journey: Journey, ride: Leg) -> list[str]:
    """What a rider should know on boarding one of the journey's rides."""
    position = journey.rides.index(ride)
    resumed = (each for each in journey.tickets if position in each.rides[1:] and position - 1 not in each.rides)
    return [*(f"Still valid: your {ticket.name}" for ticket in resumed), *ride.notes]
