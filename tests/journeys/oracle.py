"""Lists every journey by brute force, straight from the feeds' files. It shares no code with the engine."""

import datetime as dt
import math
from collections import defaultdict
from functools import cache
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from tests.fares import oracle as fares
from tests.journeys import station_oracle as stations


class Stop(NamedTuple):
    files: fares.Files
    id: str

    @property
    def key(self):
        return f"{self.files.name}:{self.id}"

    @property
    def station(self):
        return Stop(self.files, self.files.station(self.id))


class Call(NamedTuple):
    stop: Stop
    arrival: int
    departure: int
    boards: bool
    alights: bool


class Trip(NamedTuple):
    files: fares.Files
    id: str
    route: str
    wheelchair: str
    day: int
    calls: tuple


class Ride(NamedTuple):
    trip: Trip
    first: int
    last: int
    seated: bool

    @property
    def calls(self):
        return self.trip.calls[self.first : self.last + 1]


class Journey(NamedTuple):
    departure: int  # seconds after midnight
    arrival: int
    fare: int
    rides: tuple

    @property
    def vehicles(self):
        return sum(not ride.seated for ride in self.rides)


class TooManyJourneys(Exception):
    pass


def metres(one, other):
    (lat1, lon1), (lat2, lon2) = (
        [math.radians(float(stop.files.stops[stop.id][field])) for field in ("stop_lat", "stop_lon")]
        for stop in (one, other)
    )
    chord = math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * 6_371_000 * math.asin(math.sqrt(chord))


class World:
    """The trips of some service days around a date."""

    def __init__(self, feeds, date, rules, rider, days=(0,)):
        self.rules, self._rider = rules, rider
        self.midnight = int(dt.datetime.combine(date, dt.time(), ZoneInfo(feeds[0].timezone)).timestamp())
        self.trips = [trip for files in feeds for day in days for trip in _trips(files, date, day)]
        self.walk, self._rules_between = cache(self._walk), cache(_rules_between)

    def platforms(self, place):
        rows = [row for row in place.files.stops.values() if row["location_type"] in ("", "0")]
        return [Stop(place.files, row["stop_id"]) for row in rows if row["parent_station"] == place.id] or [place]

    def _walk(self, one, other, step_free=False):
        """Infinite beyond the longest walk."""
        is_near = one.station == other.station or metres(one, other) <= self.rules.max_walk
        return self._any_walk(one, other, step_free) if is_near else math.inf

    def _any_walk(self, one, other, step_free):
        if one == other:
            return 0
        inside = self._inside(one, other, step_free)
        if step_free and any(stations.is_sealed(s) or (inside is None and self._is_cut_off(s)) for s in (one, other)):
            return math.inf
        return math.ceil(metres(one, other) / self.rules.walk_speed) if inside is None else inside

    def _inside(self, one, other, step_free):
        return stations.seconds_between(one, other, metres, self.rules.walk_speed, step_free)

    def _is_cut_off(self, stop):
        return stations.is_sealed(stop) or stations.has_only_steps_to_street(stop, metres)

    def shortest_walk(self, origins, destinations, step_free=False):
        ends = [[s for s in stops if not (step_free and self._is_cut_off(s))] for stops in (origins, destinations)]
        return min((self.walk(one, other, step_free) for one in ends[0] for other in ends[1]), default=math.inf)

    def change(self, trip, stop, next_trip, next_stop, step_free=False):
        """The seconds that a change needs: infinite if it is not allowed."""
        rows = self._rules_between(stop, next_stop)
        rows = [r for r in rows if _fits(r, "from", trip) and _fits(r, "to", next_trip)]
        rows = [r for r in rows if r["from_stop_id"] or _meet(r, trip, stop, next_trip, next_stop)]
        if not rows:
            return max(self.rules.min_change, self.walk(stop, next_stop, step_free))
        row = max(rows, key=lambda row: _specificity(row, stop, next_stop))
        walk = self._any_walk(stop, next_stop, step_free)
        if row["transfer_type"] == "3" or (step_free and walk == math.inf):
            return math.inf
        if walk == math.inf:  # the rule knows of a way that the pathways lack
            walk = math.ceil(metres(stop, next_stop) / self.rules.walk_speed)
        seconds = _stated(row)
        if seconds < 0:
            seconds = 0 if row["transfer_type"] == "1" else max(self.rules.min_change, walk)
        return max(seconds, self._inside(stop, next_stop, True) or 0) if step_free else seconds

    def without_steps(self, journey, origin, destination):
        """The same rides with the walks of a wheelchair, or None if it cannot make them."""
        rides = journey.rides
        for ride, following in pairwise(rides):
            end, start = ride.calls[-1], following.calls[0]
            needs = 0 if following.seated else self.change(ride.trip, end.stop, following.trip, start.stop, True)
            if not following.seated and end.arrival + needs > start.departure:
                return None
        first, last = rides[0].calls[0], rides[-1].calls[-1]
        lead = self.shortest_walk(self.platforms(origin), [first.stop], True)
        trail = self.shortest_walk([last.stop], self.platforms(destination), True)
        if lead + trail == math.inf:
            return None
        return journey._replace(departure=first.departure - lead, arrival=last.arrival + trail)

    def sequences(self, origin, most):
        """Every list of rides from a place that uses no hop more than twice, which only a loop of no time allows."""
        found, starts = [], self.platforms(origin)

        def extend(rides, trip, first, seated):
            for last in range(first + 1, len(trip.calls)):
                if sum(ride.trip is trip and ride.first < last <= ride.last for ride in rides) == 2:
                    return
                longer, end = (*rides, Ride(trip, first, last, seated)), trip.calls[last]
                if end.alights:
                    found.append(longer)
                    if len(found) > most:
                        raise TooManyJourneys
                    for other, position, call in self._boardings():
                        if end.arrival <= call.departure and (
                            end.arrival + self.change(trip, end.stop, other, call.stop) <= call.departure
                        ):
                            extend(longer, other, position, False)
                for other in self._continuations(trip) if last == len(trip.calls) - 1 else ():
                    extend(longer, other, 0, True)

        for trip, position, call in self._boardings():
            if self.shortest_walk(starts, [call.stop]) < math.inf:
                extend((), trip, position, False)
        return found

    def _boardings(self):
        return ((trip, at, call) for trip in self.trips for at, call in enumerate(trip.calls[:-1]) if call.boards)

    def _continuations(self, trip):
        rows = trip.files.table("transfers")
        ids = {row["to_trip_id"] for row in rows if (row["transfer_type"], row["from_trip_id"]) == ("4", trip.id)}
        return [other for other in self.trips if (other.files, other.day) == (trip.files, trip.day) and other.id in ids]

    def journeys(self, sequences, origin, destination):
        """Those of the sequences that end within a walk of the destination, timed and priced."""
        starts, ends = self.platforms(origin), self.platforms(destination)
        for rides in sequences:
            first, last = rides[0].calls[0], rides[-1].calls[-1]
            if (walk := self.shortest_walk([last.stop], ends)) < math.inf:
                departure = first.departure - self.shortest_walk(starts, [first.stop])
                yield Journey(departure, last.arrival + walk, self.price(rides), rides)

    def price(self, rides):
        priced = [
            fares.Ride(
                ride.trip.files,
                ride.trip.route,
                tuple(call.stop.id for call in ride.calls),
                self.midnight + ride.calls[0].departure,
                self.midnight + ride.calls[-1].arrival,
                ride.seated,
            )
            for ride in rides
        ]
        return fares.price(priced, self._rider)


def is_allowed(world, journey, options, via):
    """Whether a journey keeps to a query's options."""
    rides = journey.rides
    routes = [(ride.trip.files, ride.trip.files.routes[ride.trip.route]) for ride in rides]
    modes = {{"0": "tram", "1": "metro", "3": "bus"}[route["route_type"]] for _, route in routes}
    doors = [ride.calls[0].stop for ride in rides if not ride.seated]
    doors += [ride.calls[-1].stop for at, ride in enumerate(rides, 1) if at == len(rides) or not rides[at].seated]
    access = [s.files.stops[s.id]["wheelchair_boarding"] for s in doors if s == s.station]
    access += [ride.trip.wheelchair for ride in rides]
    return (
        not modes & options.avoid_modes
        and not {f"{files.name}:{route['agency_id']}" for files, route in routes} & options.avoid_operators
        and (options.max_changes is None or journey.vehicles <= options.max_changes + 1)
        and not (options.wheelchair and "2" in access)
        and (via is None or any(call.stop in world.platforms(via) for ride in rides for call in ride.calls))
    )


def _trips(files, date, day):
    """Those of the service day `day` days after the date. Calls with blank times are left out."""
    runs = cache(lambda service: files.runs(service, date + dt.timedelta(day)))
    trips = {row["trip_id"]: row for row in files.table("trips") if runs(row["service_id"])}
    rows = (row for row in files.table("stop_times") if row["trip_id"] in trips and row["arrival_time"])
    calls = defaultdict(list)
    for row in sorted(rows, key=lambda row: int(row["stop_sequence"])):
        times = (day * 86_400 + fares.seconds(row[field]) for field in ("arrival_time", "departure_time"))
        doors = (row[field] != "1" for field in ("pickup_type", "drop_off_type"))
        calls[row["trip_id"]].append(Call(Stop(files, row["stop_id"]), *times, *doors))
    for key, row in trips.items():
        yield Trip(files, key, row["route_id"], row["wheelchair_accessible"], day, tuple(calls[key]))


def _rules_between(stop, next_stop):
    rows = stop.files.table("transfers") if stop.files is next_stop.files else []
    left, entered = ({each.id, each.station.id, ""} for each in (stop, next_stop))
    rows = [row for row in rows if row["from_stop_id"] in left and row["to_stop_id"] in entered]
    return [row for row in rows if row["transfer_type"] != "4"]


def _meet(row, trip, stop, next_trip, next_stop):
    """Where a rule with no stops holds: within a station, or from the end of one trip to a nearby start of the next."""
    at_ends = (stop, next_stop) == (trip.calls[-1].stop, next_trip.calls[0].stop) and metres(stop, next_stop) <= 400
    return stop.station == next_stop.station or (at_ends and row["from_trip_id"] and row["to_trip_id"])


def _stated(row):
    """The rule's own time, or -1. A zero counts only in a rule of type 2."""
    seconds = int(row["min_transfer_time"] or -1)
    return seconds if seconds or row["transfer_type"] == "2" else -1


def _fits(row, side, trip):
    return row[f"{side}_route_id"] in ("", trip.route) and row[f"{side}_trip_id"] in ("", trip.id)


def _specificity(row, stop, next_stop):
    """Trips count before routes, and a platform before its station. Between equals the stricter rule holds."""
    trips, routes = (sum(bool(row[f"{side}_{kind}_id"]) for side in ("from", "to")) for kind in ("trip", "route"))
    stops = (row["from_stop_id"] == stop.id) + (row["to_stop_id"] == next_stop.id)
    kind = row["transfer_type"]
    return trips, routes, bool(row["from_stop_id"]), stops, kind == "3", _stated(row), kind == "2", kind == "1"
