"""Answers as text for people."""

import datetime as dt
from collections.abc import Iterator

from .. import Journey, Leg, Planner
from ..fares import Currency
from ..gtfs.model import Stop
from .records import seconds_on


def counted(number: int, noun: str) -> str:
    """Such as "1 stop" or "2,000 stops"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def money(currency: Currency, amount: int) -> str:
    """Such as "6.00 USD" or "3 rides"."""
    if currency.is_money:
        return f"{currency.plain(amount)} {currency.code}"
    return counted(amount, currency.code.removesuffix("s"))


class Itinerary:
    """Describes the journeys of one planner on one date."""

    def __init__(self, planner: Planner, date: dt.date) -> None:
        self._currency = planner.currency
        self._is_graph = planner.is_graph
        self._date = date

    def summary(self, journey: Journey) -> str:
        """The times and the fare, in one line."""
        fare = money(self._currency, journey.fare)
        parts = [
            self._duration(journey),
            f"about {fare}" if journey.estimated and self._currency.is_money else fare,
        ]
        if journey.rides and not self._is_graph:
            parts.append(counted(journey.changes, "change") if journey.changes else "direct")
        if journey.over_budget:
            parts.append("over budget")
        return f"{self._time(journey.departure)} -> {self._time(journey.arrival)}  {', '.join(parts)}"

    def lines(self, journey: Journey) -> Iterator[str]:
        """The summary, each leg, and the tickets to buy."""
        yield self.summary(journey)
        if not journey.legs:
            yield "  You are already there."
        width = max(
            (len(self._time(moment)) for leg in journey.legs for moment in (leg.departure, leg.arrival)), default=0
        )
        reached = ""
        for leg in journey.legs:
            if (start := f"  {self._time(leg.departure):<{width}}  {_stop(leg.origin)}") != reached:
                yield start
            yield from (f"  {'':<{width}}    {line}" for line in (self._way(leg), *leg.notes))
            yield (reached := f"  {self._time(leg.arrival):<{width}}  {_stop(leg.destination)}")
        if self._currency.is_money:
            yield from self._tickets(journey)

    def _way(self, leg: Leg) -> str:
        duration = self._duration(leg)
        if leg.route is None:
            return f"walk {leg.metres:,} m, {duration}"
        if self._is_graph:
            return f"edge {leg.trip_id}, {duration}"
        line = f"{leg.route.mode} {leg.route.name}" + (f" to {leg.headsign}" if leg.headsign else "")
        parts = (f"stay on board as {line}" if leg.stays_on_board else line, leg.route.agency.name)
        return ", ".join(filter(None, (*parts, counted(len(leg.stops) - 1, "stop"), duration)))

    def _tickets(self, journey: Journey) -> Iterator[str]:
        for ticket in journey.tickets:
            lines = ", ".join(leg.route.name for leg in (journey.rides[ride] for ride in ticket.rides) if leg.route)
            label = "Estimate" if ticket.estimated else "Ticket"
            yield f"  {label}: {money(self._currency, ticket.price)}, {ticket.name}, for {lines}"
        if journey.split_saving:
            yield f"  These tickets cost {money(self._currency, journey.split_saving)} less than a through ticket."

    def _time(self, moment: dt.datetime) -> str:
        if self._is_graph:
            return str(seconds_on(self._date, moment))
        return f"{moment:%H:%M}" if moment.date() == self._date else f"{moment:%a %H:%M}"

    def _duration(self, span: Journey | Leg) -> str:
        """In agreement with the clock times shown, which leave out seconds."""
        if self._is_graph:
            return f"takes {span.duration}"
        hours, minutes = divmod(max(span.duration > 0, (span.departure.second + span.duration) // 60), 60)
        return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def _stop(stop: Stop) -> str:
    return (stop.name or stop.id) + (f", platform {stop.platform}" if stop.platform else "")
