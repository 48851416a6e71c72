"""Every journey between two places, timed and priced."""

import datetime as dt
from collections import defaultdict
from dataclasses import replace
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from tests.fares import oracle as fares
from tests.journeys.oracle.changes import change
from tests.journeys.oracle.links import follow_block, follow_rules
from tests.journeys.oracle.timetable import DAY, Ride, read_trips
from tests.journeys.oracle.walks import NO_WALK, Walks

_MODES = {"0": "tram", "1": "metro", "3": "bus"}
# Listing gives up past so many lists of rides, or if those that reach the destination are too slow to price.
_MOST_SEQUENCES, _MOST_CUTS = 5000, 12_000


class Journey(NamedTuple):
    departure: int  # seconds after midnight
    arrival: int
    fare: int
    rides: tuple
    walks: tuple  # the first walk, each change and the last walk, or else the whole walk
    spare: tuple = ()  # for each change, the seconds in hand

    @property
    def duration(self):
        return self.arrival - self.departure

    @property
    def vehicles(self):
        return sum(not ride.seated for ride in self.rides)

    @property
    def metres(self):
        return sum(walk.metres for walk in self.walks)

    def keeps_to(self, options):
        """Whether it keeps to a query's options, apart from `via` and a wheelchair's walks."""
        routes = [(ride.trip.files.name, ride.trip.files.routes[ride.trip.route]) for ride in self.rides]
        return (
            options.avoid_modes.isdisjoint(_MODES[route["route_type"]] for _, route in routes)
            and options.avoid_operators.isdisjoint(f"{feed}:{route['agency_id']}" for feed, route in routes)
            and (options.max_changes is None or self.vehicles <= options.max_changes + 1)
            and all(seconds >= options.spare_time for seconds in self.spare)
            and not (options.wheelchair and self._is_marked_inaccessible())
        )

    def calls_at(self, place):
        return not {call.stop for ride in self.rides for call in ride.calls}.isdisjoint(place.doors)

    def _is_marked_inaccessible(self):
        rides = self.rides
        doors = [ride.calls[0].stop for ride in rides if not ride.seated]
        doors += [ride.calls[-1].stop for at, ride in enumerate(rides, 1) if at == len(rides) or not rides[at].seated]
        marks = [stop.files.stops[stop.id]["wheelchair_boarding"] for stop in doors if stop == stop.station]
        return "2" in marks + [ride.trip.wheelchair for ride in rides]


class TooManyJourneys(Exception):
    pass


class World:
    """The trips of some service days around a date, and perhaps a `Town` to walk in."""

    def __init__(self, feeds, date, rules, rider, days=(0,), town=None):
        self.rules, self._rider = rules, rider
        self.midnight = int(dt.datetime.combine(date, dt.time(), ZoneInfo(feeds[0].timezone)).timestamp())
        self.walks = {step_free: Walks(rules.walk_speed, town, step_free) for step_free in (False, True)}
        self._ruled, self._running = {}, {}
        for files in feeds:
            trips, self._ruled[files] = follow_rules(files, read_trips(files))
            for day in days:
                services = {trip.service for trip in trips.values()}
                services = {service for service in services if files.runs(service, date + dt.timedelta(day))}
                self._running[files, day] = {key: _on(day, t) for key, t in trips.items() if t.service in services}
        self.trips = [trip for running in self._running.values() for trip in running.values()]
        self.journeys, self.price, self._onward = cache(self._journeys), cache(self._price), cache(self._find_onward)

    def walk(self, one, other):
        """The seconds of a change's walk: infinite beyond the longest."""
        return self.walks[False].between(one, other, self.rules.max_walk).seconds

    def change(self, trip, stop, next_trip, next_stop, step_free=False):
        """The seconds that a change needs: infinite if it is not allowed."""
        return change(self.rules, self.walks[step_free], trip, stop, next_trip, next_stop).seconds

    def whole_walk(self, origin, destination, step_free, end_walk):
        limit = self.rules.max_walk if end_walk is None else 2 * end_walk
        return self.walks[step_free].at_end(origin, destination, limit)

    @cached_property
    def links(self):
        """(trip, link, next trip) for each link between two trips that run, those with a fault included."""
        found = []
        for trip in self.trips:
            ruled = self._ruled[trip.files]
            by_block = follow_block(trip, self._running[trip.files, trip.day].values(), ruled)
            if by_block and self.rules.ignore_blocks:
                by_block = by_block._replace(fault=by_block.fault or "ignored")
            for link in (each for each in (*ruled, by_block) if each and each.before == trip.id):
                if following := self._running.get((trip.files, trip.day + link.days), {}).get(link.after):
                    found.append((trip, link, following))
        return found

    def _journeys(self, origin, destination, step_free, end_walk, may_change=True):
        """All that have a ride. With no `end_walk`, the first and the last walk are limited like that of a change."""
        walks, limit = self.walks[step_free], self.rules.max_walk if end_walk is None else end_walk
        starts = [each for each in self._boardings if walks.at_end(origin, each[2].stop, limit) != NO_WALK]
        sequences = self._sequences(starts, step_free, may_change)
        sequences = [r for r in sequences if walks.at_end(r[-1].calls[-1].stop, destination, limit) != NO_WALK]
        if sum(2 ** len(rides) for rides in sequences) > _MOST_CUTS or any(map(_is_too_long, sequences)):
            raise TooManyJourneys
        found = []
        for rides in sequences:
            first, last = rides[0].calls[0], rides[-1].calls[-1]
            lead, trail = walks.at_end(origin, first.stop, limit), walks.at_end(last.stop, destination, limit)
            changes = [self._onward(a.trip, a.last, step_free)[b.trip, b.first] for a, b in _changes(rides)]
            times = first.departure - lead.seconds, last.arrival + trail.seconds
            on_foot, spare = (lead, *(walk for walk, _ in changes), trail), tuple(spare for _, spare in changes)
            found.append(Journey(*times, self.price(rides), rides, on_foot, spare))
        return found

    def _sequences(self, starts, step_free, may_change):
        """Every list of rides that uses no hop more than twice, which only a loop of no time allows."""
        found = []

        def extend(rides, trip, first, seated):
            for last in range(first + 1, len(trip.calls)):
                if sum(ride.trip is trip and ride.first < last <= ride.last for ride in rides) == 2:
                    return
                longer = (*rides, Ride(trip, first, last, seated))
                if trip.calls[last].alights:
                    found.append(longer)
                    if len(found) > _MOST_SEQUENCES:
                        raise TooManyJourneys
                    for other, position in self._onward(trip, last, step_free) if may_change else ():
                        extend(longer, other, position, False)
                for other, position in self._seats[trip, last]:
                    extend(longer, other, position, True)

        for trip, position, _ in starts:
            extend((), trip, position, False)
        return found

    @cached_property
    def _boardings(self):
        return [(trip, at, call) for trip in self.trips for at, call in enumerate(trip.calls[:-1]) if call.boards]

    @cached_property
    def _seats(self):
        seats = defaultdict(list)
        for trip, link, following in self.links:
            if not link.fault:
                seats[trip, link.end].append((following, link.start))
        return seats

    def _find_onward(self, trip, position, step_free):
        """For each (trip, position) that can be caught after alighting here: the change, and the seconds in hand."""
        end, found = trip.calls[position], {}
        for other, at, start in self._boardings:
            if end.arrival <= start.departure:
                walk = change(self.rules, self.walks[step_free], trip, end.stop, other, start.stop)
                if (spare := start.departure - end.arrival - walk.seconds) >= 0:
                    found[other, at] = walk, spare
        return found

    def _price(self, rides):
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


def _on(day, trip):
    calls = (c._replace(arrival=c.arrival + day * DAY, departure=c.departure + day * DAY) for c in trip.calls)
    return replace(trip, day=day, calls=tuple(calls))


def _is_too_long(rides):
    """Nonconsecutive transfers multiply the ways to pay at every ride."""
    rules = (rule for ride in rides for rule in ride.trip.files.table("fare_transfer_rules"))
    return len(rides) > 7 or (len(rides) > 4 and any(map(fares.is_nonconsecutive, rules)))


def _changes(rides):
    return ((ride, following) for ride, following in pairwise(rides) if not following.seated)
