"""Answers as JSON values. Money is text, so that no reader rounds it."""

import datetime as dt
import math
from dataclasses import asdict

from .. import Answer, Journey, Leg, Planner
from ..fares import Ticket
from ..gtfs.model import Stop
from .notation import notation_for

JsonObject = dict[str, object]


class JsonAnswers:
    """Describes the answers of one planner on one date."""

    def __init__(self, planner: Planner, date: dt.date) -> None:
        self._currency, self._is_live = planner.currency, planner.live_status is not None
        self._time = notation_for(planner, date).json_time

    def answer(self, answer: Answer) -> JsonObject:
        """The object that `plan --json` and `batch` print."""
        record: JsonObject = {
            "journey": answer.journey and self.journey(answer.journey),
            "answered_by": answer.answered_by,
        }
        if answer.within_budget is not None:
            record["within_budget"] = self.journey(answer.within_budget)
        if answer.reason:
            record["reason"] = answer.reason
        return record

    def journey(self, journey: Journey) -> JsonObject:
        """A journey with its legs and tickets."""
        ride_legs = [position for position, leg in enumerate(journey.legs) if leg.route is not None]
        return {
            "departure": self._time(journey.departure),
            "arrival": self._time(journey.arrival),
            "fare": self._currency.plain(journey.fare),
            "currency": self._currency.code,
            "estimated": journey.estimated,
            "over_budget": journey.over_budget,
            "duration": journey.duration,
            "changes": journey.changes,
            "split_saving": self._currency.plain(journey.split_saving),
            "legs": [self._leg(leg) for leg in journey.legs],
            "tickets": [self._ticket(ticket, ride_legs) for ticket in journey.tickets],
        }

    def _leg(self, leg: Leg) -> JsonObject:
        record: JsonObject = {
            "mode": "walk" if leg.route is None else leg.route.mode,
            "from": _stop(leg.origin),
            "to": _stop(leg.destination),
            "departure": self._time(leg.departure),
            "arrival": self._time(leg.arrival),
        }
        if leg.route is None:
            steps = [step._asdict() for step in leg.steps]
            return record | {"metres": leg.metres, "straight": leg.straight, "steps": steps, "notes": leg.notes}
        record |= {
            "feed": leg.route.feed,
            "operator": leg.route.agency.name,
            "route": leg.route.name,
            "route_id": leg.route.id,
            "trip_id": leg.trip_id,
            "headsign": leg.headsign,
            "stops": [stop.key for stop in leg.stops],
            "estimated": leg.estimated,
            "stays_on_board": leg.stays_on_board,
            "notes": leg.notes,
            "spare": leg.spare,
            "trip_name": leg.trip_name,
            "headway": leg.headway,
            "on_demand": leg.on_demand,
        }
        if self._is_live:
            record |= {"departure_delay": leg.departure_delay, "arrival_delay": leg.arrival_delay, "added": leg.added}
            record["alerts"] = [asdict(alert) for alert in leg.alerts]
        return record

    def _ticket(self, ticket: Ticket, ride_legs: list[int]) -> JsonObject:
        return {
            "name": ticket.name,
            "price": self._currency.plain(ticket.price),
            "feed": ticket.feed,
            "legs": [ride_legs[ride] for ride in ticket.rides],
            "estimated": ticket.estimated,
            "medium": ticket.medium,
            **({"count": ticket.count, "rider": ticket.rider} if ticket.rider else {}),
        }


def _stop(stop: Stop) -> JsonObject:
    lat, lon = (None, None) if math.isnan(stop.lat) else (stop.lat, stop.lon)
    return {"id": stop.key if stop.feed else None, "name": stop.name, "lat": lat, "lon": lon}
