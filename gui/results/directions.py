"""What an open card says: a journey step by step, and the tickets to buy."""

import datetime
from collections.abc import Iterator
from typing import Literal, NamedTuple

from farewise.engine import Currency, Journey, Leg, Route, Stop
from farewise.engine.frontend import legs_to_tell
from farewise.engine.text import bound_for

from ..words import format
from ..words.journey import TIGHT_CHANGE, is_tight, ride_notes, roughly, step_length, ticket_name, walk_time
from ..words.presenter import Presenter


class Instruction(NamedTuple):
    """One line. A "stop" is boarded or left, a "call" is passed through, and a "turn" is a step of a walk."""

    kind: Literal["stop", "call", "ride", "walk", "turn", "wait", "note", "ticket", "remark"]
    text: str
    time: str = ""
    aside: str = ""
    route: Route | None = None  # of the ride that the line belongs to


class DirectionWriter:
    """Words for the journeys of one date."""

    def __init__(self, date: datetime.date, currency: Currency, presenter: Presenter, every_stop: bool) -> None:
        self._date, self._currency, self._every_stop = date, currency, every_stop
        self._presenter, self._clock = presenter, presenter.clock

    def steps(self, journey: Journey) -> tuple[Instruction, ...]:
        """From the first stop to the last ticket."""
        return (*self._travel(journey), *self._tickets(journey))

    def _travel(self, journey: Journey) -> Iterator[Instruction]:
        legs = legs_to_tell(journey)
        for before, leg, after in zip((None, *legs), legs, (*legs[1:], None), strict=False):
            wait = round(after.departure.timestamp() - leg.arrival.timestamp()) if after else 0
            if leg.route is not None:
                yield from self._ride(journey, leg)
                if after is not None and after.route is not None:
                    yield self._change(after, wait)
                continue
            if before is None:
                yield self._stop(leg.origin, leg.departure, roughly(journey, leg))
            length = walk_time(journey, leg, self._clock)
            text = f"Walk {format.distance(leg.metres)}, {length}" if leg.metres else "Change"
            if before is not None and after is not None:
                wait += round(leg.departure.timestamp() - before.arrival.timestamp())
            text = f"{text}, then wait {format.duration(wait)}" if wait >= 60 else text
            yield Instruction("walk", text, aside="straight line" if leg.straight and leg.metres else "")
            yield from (Instruction("note", note) for note in leg.notes)
            yield from (Instruction("turn", step.instruction, aside=step_length(step)) for step in leg.steps)
            if after is None:
                yield self._stop(leg.destination, leg.arrival, roughly(journey, leg))

    def _change(self, onto: Leg, wait: int) -> Instruction:
        text = "Stay on board" if onto.stays_on_board else "Change"
        return Instruction("wait", f"{text}, wait {self._clock.duration(wait)}" if wait else text)

    def _ride(self, journey: Journey, leg: Leg) -> Iterator[Instruction]:
        mark, name = roughly(journey, leg), " ".join(filter(None, (leg.trip_name, bound_for(leg.direction))))
        if is_tight(journey, leg):
            yield Instruction("note", TIGHT_CHANGE)
        yield self._stop(leg.origin, leg.departure, mark, leg.route)
        yield Instruction("ride", name, aside=self._presenter.ride_extent(leg), route=self._presenter.badge(leg))
        yield from (Instruction("note", note, route=leg.route) for note in ride_notes(journey, leg))
        if self._every_stop:
            for stop, offset in zip(leg.stops[1:-1], leg.offsets[1:-1], strict=True):
                when = datetime.datetime.fromtimestamp(leg.departure.timestamp() + offset, leg.departure.tzinfo)
                yield Instruction("call", stop.name, mark + self._clock.stop_time(when, self._date), route=leg.route)
        yield self._stop(leg.destination, leg.arrival, mark, leg.route)

    def _stop(self, stop: Stop, when: datetime.datetime, mark: str, route: Route | None = None) -> Instruction:
        platform = f"Platform {stop.platform}" if stop.platform else ""
        return Instruction("stop", stop.name, mark + self._clock.stop_time(when, self._date), platform, route)

    def _tickets(self, journey: Journey) -> Iterator[Instruction]:
        if not self._currency.is_money:
            return
        rides = journey.rides
        for ticket in journey.tickets:
            names = [route.name for position in ticket.rides if (route := rides[position].route)]
            lines = f" · {', '.join(names)}" if names and journey.tickets[1:] else ""
            price = ("~" if ticket.estimated else "") + format.money(ticket.price, self._currency)
            yield Instruction("ticket", ticket_name(ticket) + lines, aside=price)
        if journey.split_saving:
            saving = format.money(journey.split_saving, self._currency)
            yield Instruction("remark", f"Split tickets save {saving} on a through ticket")
        if journey.estimated:
            yield Instruction("remark", "~ is an estimate: the feed has no fare for that ride")
