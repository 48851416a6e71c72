"""A journey in words, to paste into a message."""

from collections.abc import Iterator

from farewise.engine import Currency, Journey, Leg

from ..words import format


def title(journey: Journey) -> str:
    """From where to where."""
    if not journey.legs:
        return "Already there"
    return f"{journey.legs[0].origin.name} → {journey.legs[-1].destination.name}"


def leg_name(leg: Leg) -> str:
    """The line and where it is bound, or "Walk"."""
    if leg.route is None:
        return "Walk"
    return f"{leg.route.name} towards {leg.headsign}" if leg.headsign else leg.route.name


def as_text(journey: Journey, currency: Currency, *, plain: bool = False) -> str:
    """The times, each leg, and the tickets to buy. `plain` is for a graph of edges."""
    day = journey.departure.date()
    times = f"{format.moment(journey.departure, day, plain)} – {format.moment(journey.arrival, day, plain)}"
    facts = [times, format.span(journey.departure, journey.arrival, plain), format.fare(journey, currency)]
    lines = [title(journey), " · ".join(facts if plain else [format.day(day, year=True), *facts])]
    for leg in journey.legs:
        lines += [
            "",
            *_leg_lines(leg, format.moment(leg.departure, day, plain), format.moment(leg.arrival, day, plain), plain),
        ]
    if journey.tickets and currency.is_money:
        lines += ["", "Tickets"]
        lines += [
            f"  {ticket.name}: {format.money(ticket.price, currency)}{' (estimated)' if ticket.estimated else ''}"
            for ticket in journey.tickets
        ]
    if journey.split_saving:
        lines.append(f"  Buying these apart saves {format.money(journey.split_saving, currency)} on a through ticket.")
    return "\n".join(lines) + "\n"


def _leg_lines(leg: Leg, departure: str, arrival: str, plain: bool) -> Iterator[str]:
    indent = " " * (len(departure) + 2)
    extent = format.count(len(leg.stops) - 1, "stop") if leg.route else format.distance(leg.metres)
    platform = f", platform {leg.origin.platform}" if leg.route and leg.origin.platform else ""
    yield f"{departure}  {leg.origin.name}{platform}"
    action = f"Stay on board: {leg_name(leg)}" if leg.stays_on_board else leg_name(leg)
    yield f"{indent}{action}, {extent}, {format.span(leg.departure, leg.arrival, plain)}"
    yield from (f"{indent}{note}" for note in leg.notes)
    yield f"{arrival}  {leg.destination.name}"
