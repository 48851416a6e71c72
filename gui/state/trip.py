"""What the controls say, complete or not, and its saved form."""

import datetime
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, get_args

from farewise.engine import InputError, Options, Party, Place, Planner, Query
from farewise.engine.frontend import LONGEST_WALK, USUAL_END_WALK, exact_alpha
from farewise.engine.text import DAY, parse_date

from ..words.clock import Clock
from ..words.presenter import presenter_for

#: The three queries: earliest arrival, latest departure and shortest duration.
Kind = Literal["depart", "arrive", "within"]


@dataclass(frozen=True, kw_only=True)
class Trip:
    """Both times are kept, though only "within" uses both."""

    origin: Place | None = None
    destination: Place | None = None
    date: datetime.date
    kind: Kind = "depart"
    depart: int
    arrive: int
    budget: int | None = None
    end_walk: float = USUAL_END_WALK  # metres: the longest first or last walk
    cheapest: bool = False  # answer with the cheapest journey, not the best in time
    alpha: Fraction = Fraction(1)
    options: Options = field(default_factory=Options)
    party: Party | None = None  # who travels, if not just the rider
    reach: int  # how far the map is shaded while there is no destination

    @cached_property
    def query(self) -> Query | None:
        """What to ask the planner, or None while an end is missing."""
        if self.origin is None or self.destination is None:
            return None
        depart = None if self.kind == "arrive" else self.depart
        arrive = None if self.kind == "depart" else self.arrive
        limits = self.budget, self.options, self.end_walk
        return Query(self.origin, self.destination, self.date, depart, arrive, *limits, self.party)

    @property
    def wants_reach(self) -> bool:
        """Whether only the origin is set."""
        return self.origin is not None and self.destination is None

    def with_kind(self, kind: Kind, clock: Clock) -> "Trip":
        """Another query, whose new time lies a sensible way from the one that is already set."""
        gap = clock.window if kind == "within" else clock.lead
        if self.kind == "depart":
            return replace(self, kind=kind, arrive=max(min(self.depart + gap, clock.high), self.depart))
        if self.kind == "arrive":
            return replace(self, kind=kind, depart=min(max(self.arrive - gap, clock.low), self.arrive))
        return replace(self, kind=kind)

    def shifted(self, by: int, clock: Clock) -> "Trip":
        """With both times moved, onto another date if the one that counts passes midnight."""
        days = clock.days_in((self.arrive if self.kind == "arrive" else self.depart) + by)
        last = max(clock.last_shifted, self.arrive)
        depart, arrive = (min(max(time + by - days * DAY, 0), last) for time in (self.depart, self.arrive))
        return replace(self, date=self.date + datetime.timedelta(days), depart=depart, arrive=arrive)


def trip_to_json(trip: Trip, planner: Planner) -> dict[str, object]:
    """The trip with its places as keys, so that it can outlive the planner."""
    options = trip.options
    return {
        "from": _key(trip.origin),
        "to": _key(trip.destination),
        "via": _key(options.via),
        "date": trip.date.isoformat(),
        "kind": trip.kind,
        "depart": trip.depart,
        "arrive": trip.arrive,
        "budget": trip.budget,
        "currency": planner.currency.code,
        "end_walk": trip.end_walk,
        "cheapest": trip.cheapest,
        "alpha": str(trip.alpha),
        "reach": trip.reach,
        "avoid_modes": sorted(options.avoid_modes),
        "avoid_operators": sorted(options.avoid_operators),
        "max_changes": options.max_changes,
        "wheelchair": options.wheelchair,
        "spare_time": options.spare_time,
        "party": party_to_json(trip.party),
    }


def party_to_json(party: Party | None) -> dict[str, object] | None:
    """The discounts are text, which keeps them exact."""
    if party is None:
        return None
    return {"riders": dict(party.riders), "discounts": {kind: str(off) for kind, off in party.discounts.items()}}


def party_from_json(data: Mapping[str, Any] | None) -> Party | None:
    """Read back `party_to_json`."""
    return None if data is None else Party(data["riders"], data["discounts"])


def trip_from_json(data: Mapping[str, Any], planner: Planner, fresh: Trip) -> Trip:
    """Read back `trip_to_json`. What is damaged, or no longer in the feeds, stays as it is in `fresh`."""
    trip = replace(fresh, origin=find_saved(planner, data.get("from")), destination=find_saved(planner, data.get("to")))
    for read in (_read_when, _read_price, _read_alpha, _read_options, _read_party):
        with suppress(InputError, KeyError, TypeError, ValueError):
            trip = replace(trip, **read(data, planner))
    return replace(trip, end_walk=saved_end_walk(data))


def saved_end_walk(data: Mapping[str, Any]) -> float:
    """How far the rider walks at an end. It is theirs more than the trip's, so it outlasts the trip."""
    metres = data.get("end_walk")
    return metres if isinstance(metres, int | float) and 0 <= metres <= LONGEST_WALK else USUAL_END_WALK


def find_saved(planner: Planner, key: object) -> Place | None:
    """The place that a saved key stands for, if these feeds have it."""
    with suppress(InputError):
        return planner.places.find(key) if isinstance(key, str) else None
    return None


def _key(place: object) -> object:
    return place.key if isinstance(place, Place) else place


def whole_number(value: object, most: int = 1 << 30) -> int:
    """A saved number from 0 to `most`. Anything else raises `ValueError`."""
    if not isinstance(value, int) or not 0 <= value <= most:
        raise ValueError(value)
    return value


def _read_when(data: Mapping[str, Any], planner: Planner) -> dict[str, Any]:
    if data["kind"] not in get_args(Kind):
        raise ValueError(data["kind"])
    most = presenter_for(planner).clock.last
    times = {name: whole_number(data[name], most) for name in ("depart", "arrive", "reach")}
    return {"date": parse_date(str(data["date"])), "kind": data["kind"], **times}


def _read_price(data: Mapping[str, Any], planner: Planner) -> dict[str, Any]:
    limited = data["budget"] is not None and data["currency"] == planner.currency.code
    budget = whole_number(data["budget"]) if limited else None
    return {"budget": budget, "cheapest": bool(data["cheapest"])}


def _read_alpha(data: Mapping[str, Any], planner: Planner) -> dict[str, Any]:
    """On its own, so that a saved α which the engine refuses does not take the budget with it."""
    return {"alpha": exact_alpha(str(data["alpha"]))}


def _read_party(data: Mapping[str, Any], planner: Planner) -> dict[str, Any]:
    return {"party": party_from_json(data["party"])}


def _read_options(data: Mapping[str, Any], planner: Planner) -> dict[str, Any]:
    operators = {agency.key for feed in planner.summary.feeds for agency in feed.agencies}
    options = Options(
        avoid_modes=frozenset(data["avoid_modes"]),
        avoid_operators=frozenset(operators.intersection(data["avoid_operators"])),
        max_changes=None if data["max_changes"] is None else whole_number(data["max_changes"]),
        wheelchair=bool(data["wheelchair"]),
        via=find_saved(planner, data["via"]),
        spare_time=whole_number(data.get("spare_time", 0)),
    )
    return {"options": options}
