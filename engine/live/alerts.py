"""Alerts in the rider's language, and which rides they touch. Only one of NO_SERVICE changes an answer."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..gtfs.model import Route, Stop
from ..gtfs.routes import BASIC_MODES, EXTENDED_MODES
from ..messages import Code
from ..network.live import RunName
from ..text.times import DAY
from .closures import Closure
from .decoding import PublishedAlert, Selector, Translations
from .schedule import Schedule


class AlertEffect(Code):
    """The header of an alert that has none of its own. The names are those of GTFS-Realtime."""

    NO_SERVICE = "No service"
    REDUCED_SERVICE = "Reduced service"
    SIGNIFICANT_DELAYS = "Significant delays"
    DETOUR = "Detour"
    ADDITIONAL_SERVICE = "Additional service"
    MODIFIED_SERVICE = "Modified service"
    STOP_MOVED = "Stop moved"
    ACCESSIBILITY_ISSUE = "Accessibility issue"
    UNKNOWN_EFFECT = "Service alert"


# By the number that GTFS-Realtime gives each effect above.
_EFFECTS = {number: effect() for number, effect in zip((1, 2, 3, 4, 5, 6, 9, 11), AlertEffect, strict=False)}
_NO_SERVICE = 1
_LONGEST_HEADER, _LONGEST_DESCRIPTION = 400, 4000
#: An alert with no period holds while it is published, which says nothing of rides more than so many seconds away.
_UNDATED_REACH = DAY


@dataclass(frozen=True, slots=True)
class Alert:
    """What an operator tells its riders. It is all plain text."""

    header: str
    description: str = ""
    url: str = ""  # http or https, or empty


class AlertedRide(NamedTuple):
    """What decides whether an alert touches a ride."""

    run: RunName
    route: Route
    ends: tuple[Stop, Stop]
    departure: float  # Unix times
    arrival: float


class _Concern(NamedTuple):
    order: int
    alert: Alert
    periods: Sequence[tuple[float, float]]
    selector: Selector
    run: RunName | None  # if the selector names one run, and not every run of a trip
    trip_id: str = ""  # if it names a trip


class FeedAlerts:
    """The alerts of one message that concern one feed. Immutable."""

    def __init__(
        self, schedule: Schedule, alerts: Iterable[PublishedAlert], now: int, languages: Sequence[str]
    ) -> None:
        self._schedule, self._now = schedule, now
        self._entries: defaultdict[tuple[str, str], list[_Concern]] = defaultdict(list)  # by their narrowest id
        #: Those that hold now.
        self.current: list[Alert] = []
        self.count = 0
        #: What they take out of service, and those of `current` that take out anything.
        self.closures: list[Closure] = []
        self.closing: list[Alert] = []
        for order, published in enumerate(alerts):
            alert, periods = (
                _worded(published, languages),
                published.periods or [(now - _UNDATED_REACH, now + _UNDATED_REACH)],
            )
            selectors = [each for each in published.selectors if self._is_ours(each)]
            entries = [each for one in selectors for each in self._enter(_Concern(order, alert, periods, one, None))]
            closures = [each for each in map(self._closure, entries) if each] if published.effect == _NO_SERVICE else []
            self.closures += closures
            self.count += bool(selectors)
            if selectors and any(start <= now < end for start, end in periods):
                self.current.append(alert)
                self.closing += [alert] * bool(closures)

    def of_ride(self, ride: AlertedRide) -> list[Alert]:
        """Those whose period and selector both fit. One about a stop is for those who board or alight there."""
        stations = (self._schedule.region.stops[stop.parent] for stop in ride.ends if stop.parent >= 0)
        stop_ids = {stop.id for stop in (*ride.ends, *stations)}
        keys = [("trip", ride.run.trip_id), ("route", ride.route.id), ("", ""), *(("stop", each) for each in stop_ids)]
        entries = sorted((entry for key in keys for entry in self._entries.get(key, ())), key=lambda each: each.order)
        return [entry.alert for entry in entries if self._touches(entry, ride, stop_ids)]

    def _is_ours(self, selector: Selector) -> bool:
        schedule, run = self._schedule, selector.run
        route_id = selector.route_id or (run.route_id if run else "")
        if selector.stop_id:
            return selector.stop_id in schedule.stops
        if route_id or run:
            return route_id in schedule.routes if route_id else bool(run and schedule.trips_called(run.trip_id, ""))
        if selector.agency_id:
            return any(agency.id in (selector.agency_id, "") for agency in schedule.feed.agencies)
        return selector.route_type is not None

    def _enter(self, entry: _Concern) -> list[_Concern]:
        """File it under its narrowest id, and give what was filed: its trips have the timetable's ids."""
        selector, named, schedule = entry.selector, entry.selector.run, self._schedule
        route_id, ids = selector.route_id or (named.route_id if named else ""), schedule.region.trips.id
        trip_ids = [""]
        if named is not None:
            called = [ids[trip] for trip in schedule.trips_called(named.trip_id, route_id)]
            trip_ids = called or [named.trip_id]
            if (named.date or named.start is not None) and (run := schedule.find(named, self._now)):
                name = RunName(schedule.feed.name, ids[run.trip], schedule.unix_start(run, run.shift))
                entry, trip_ids = entry._replace(run=name), [name.trip_id]
            elif (named.date or named.start is not None) and (called or not named.trip_id):
                return []
        entries = [entry._replace(trip_id=trip_id) for trip_id in trip_ids]
        for each in entries:
            keys = (("trip", each.trip_id), ("stop", selector.stop_id), ("route", route_id))
            self._entries[next((key for key in keys if key[1]), ("", ""))].append(each)
        return entries

    def _closure(self, entry: _Concern) -> Closure | None:
        """None for a whole operator or mode, which publishers select for any news of a closure."""
        schedule, selector, region = self._schedule, entry.selector, self._schedule.region
        route_id, stop = (
            selector.route_id or (selector.run.route_id if selector.run else ""),
            schedule.stops.get(selector.stop_id),
        )
        stops = frozenset() if stop is None else schedule.stops_at(stop)
        if entry.trip_id:
            trips = [schedule.trips[entry.trip_id]] if entry.trip_id in schedule.trips else []
        elif stops:
            calls = np.flatnonzero(np.isin(region.calls.stop, list(stops)))
            trips = np.unique(region.trips.first_call.searchsorted(calls, "right") - 1).tolist()
        else:
            trips = np.flatnonzero(region.trips.route == schedule.routes.get(route_id, -1)).tolist()
        trips = [trip for trip in trips if self._selects(selector, region.routes[region.trips.route.item(trip)], trip)]
        start = entry.run.start if entry.run else None
        return Closure(schedule, entry.periods, trips, stops, bool(entry.trip_id), start) if trips else None

    def _touches(self, entry: _Concern, ride: AlertedRide, stop_ids: set[str]) -> bool:
        return (
            any(start <= ride.arrival and ride.departure < end for start, end in entry.periods)
            and entry.run in (None, ride.run)
            and self._selects(entry.selector, ride.route, self._schedule.trips.get(ride.run.trip_id))
            and entry.selector.stop_id in ("", *stop_ids)
        )

    def _selects(self, selector: Selector, route: Route, trip: int | None) -> bool:
        """Whether a trip has the selector's operator, route, mode and direction."""
        named, kind = selector.run, selector.route_type
        wanted = named.direction if named and selector.direction is None else selector.direction
        return (
            (selector.agency_id in ("", route.agency.id) or len(self._schedule.feed.agencies) == 1)
            and {selector.route_id, named.route_id if named else ""} <= {"", route.id}
            and (kind is None or route.mode == (BASIC_MODES.get(kind) or EXTENDED_MODES.get(kind // 100)))
            and (wanted is None or trip is None or self._schedule.direction(trip) in (None, wanted))
        )


def _worded(alert: PublishedAlert, languages: Sequence[str]) -> Alert:
    header, description, url = (_chosen(each, languages) for each in (alert.header, alert.description, alert.url))
    header = " ".join(header.split()) or _EFFECTS.get(alert.effect) or " ".join(description.split())
    shown = header[:_LONGEST_HEADER] if len(header) > _LONGEST_HEADER else header or AlertEffect.UNKNOWN_EFFECT()
    is_web = url.lower().startswith(("http://", "https://"))
    return Alert(shown, description[:_LONGEST_DESCRIPTION] * (description != header), url * is_web)


def _chosen(translations: Translations, languages: Sequence[str]) -> str:
    """In the first of the rider's languages that it has, else in English, else with no language, else the first."""
    tagged = [(tag.lower().replace("_", "-"), text) for tag, text in translations]
    for wanted in (each.lower().replace("_", "-") for each in (*languages, "en", "")):
        exact = [text for tag, text in tagged if tag == wanted]
        # Such as "en-html", which some publishers add beside the plain text.
        akin = [text for tag, text in tagged if tag.split("-")[0] == wanted.split("-")[0] and not tag.endswith("-html")]
        if exact or akin:
            return (exact or akin)[0]
    return tagged[0][1] if tagged else ""
