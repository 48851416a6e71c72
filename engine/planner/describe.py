"""From an itinerary's rides to a priced journey that a traveller can read."""

from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

from ..fares import Ride
from ..gtfs.model import Stop
from ..kernel import Record
from ..network.ends import End, WholeWalk
from ..network.live import ADDED, LiveRuns, LiveTrip, RunName
from ..network.timetable import Timetable
from ..network.walks import Footpaths
from ..search.request import Itinerary, RideCalls
from .journey import Cancellation, Journey, Leg
from .notes import RideNote, ride_details


def moment(time: int, stop: Stop) -> datetime:
    """A Unix time on the clock of a stop."""
    return datetime.fromtimestamp(time, ZoneInfo(stop.timezone))


def describe_walk(departure: int, footpaths: Footpaths, whole: WholeWalk) -> Journey:
    """The journey with no ride, from a Unix time."""
    leg = _walk(footpaths, whole.origin, whole.destination, departure, whole.walk)
    return Journey(leg.departure, leg.arrival, 0, () if whole.origin == whole.destination else (leg,), ())


def describe_journey(
    timetable: Timetable, footpaths: Footpaths, itinerary: Itinerary, origin: End, destination: End
) -> Journey:
    """The legs of an itinerary, at its real fare."""
    network, stops = timetable.network, timetable.network.region.stops
    rides = [span.as_ride(timetable) for span in itinerary.rides]
    price, legs = itinerary.price or network.price(rides, itinerary.cost), []
    first, last = rides[0].stops[0], rides[-1].stops[-1]
    first_walk, last_walk = (
        origin.walk_to(network.port_stop.item(first)),
        destination.walk_from(network.port_stop.item(last)),
    )
    assert first_walk is not None and last_walk is not None
    if first_walk.seconds or network.are_apart(origin.doors[first_walk.door], stops[first]):
        legs.append(
            _walk(
                footpaths,
                origin.doors[first_walk.door],
                stops[first],
                rides[0].departure - first_walk.seconds,
                first_walk,
            )
        )
    for position, (ride, span) in enumerate(zip(rides, itinerary.rides, strict=True)):
        before = rides[position - 1]
        if position and not ride.seated and network.are_apart(stops[before.stops[-1]], stops[ride.stops[0]]):
            walk = footpaths.between(before.stops[-1], ride.stops[0])
            if walk.seconds > ride.departure - before.arrival:  # transfers.txt may allow less than the walk
                walk = walk._replace(seconds=ride.departure - before.arrival)
            legs.append(_walk(footpaths, stops[before.stops[-1]], stops[ride.stops[0]], before.arrival, walk))
        if network.shares_ports or (network.rules.min_change and span.spare == ride.departure - before.arrival):
            span = span._replace(spare=None)  # a change that needs no time is one that the next vehicle waits for
        stays_after = position + 1 < len(rides) and rides[position + 1].seated
        legs.append(describe_ride(timetable, ride, span, price.estimated[position], stays_after))
    if last_walk.seconds or network.are_apart(stops[last], destination.doors[last_walk.door]):
        legs.append(_walk(footpaths, stops[last], destination.doors[last_walk.door], rides[-1].arrival, last_walk))
    times, estimated = (legs[0].departure, legs[-1].arrival), any(price.estimated)
    return Journey(*times, price.total, tuple(legs), price.tickets, estimated, split_saving=price.split_saving)


def describe_ride(timetable: Timetable, ride: Ride, span: RideCalls, estimated: bool, stays_after: bool) -> Leg:
    """The leg of a ride. With `stays_after`, nothing is details about getting off."""
    region, trip, calls = timetable.network.region, span.trip(timetable), range(span.first_call, span.last_call + 1)
    stops = tuple([region.stops[stop] for stop in ride.stops])
    leaves = region.calls.departure.item(calls.start)
    offsets = (0, *(region.calls.arrival[calls.start + 1 : calls.stop] - leaves).tolist())
    details = ride_details(
        region, trip, calls, timetable.headway(trip, span.shift), boards=not ride.seated, alights=not stays_after
    )
    first_call = region.trips.first_call.item(trip)
    start = timetable.epoch + span.shift + region.calls.departure.item(first_call)
    leg = Leg(
        stops,
        moment(ride.departure, stops[0]),
        moment(ride.arrival, stops[-1]),
        region.routes[ride.route],
        region.trips.id[trip],
        details.headsign,
        offsets,
        estimated=estimated,
        stays_on_board=ride.seated,
        notes=details.notes,
        _calls=calls,
        spare=span.spare,
        trip_name=details.trip_name,
        headway=details.headway,
        on_demand=details.on_demand,
        _run=RunName(stops[0].feed, region.trips.id[trip], start),
        _first_stop=region.stops[region.calls.stop.item(first_call)].name,
    )
    live = timetable.live
    return leg if live is None or trip < live.first_trip else _as_live(leg, live, live.trips[trip - live.first_trip])


def _as_live(leg: Leg, live: LiveRuns, trip: LiveTrip) -> Leg:
    calls, first, last = live.calls, leg._calls[0] - live.first_call, leg._calls[-1] - live.first_call
    passed = [
        stop.name
        for stop, is_skipped in zip(leg.stops[1:-1], calls.is_skipped[first + 1 : last], strict=True)
        if is_skipped
    ]

    def delay(call: int, event: int) -> int | None:
        seconds: int = calls.delays.item(call, event)
        return seconds if seconds or calls.is_predicted[call] else None

    moves, region = [], live.scheduled.region
    for call, now, at_platform, at_stop in (
        (first, leg.origin, RideNote.OTHER_PLATFORM, RideNote.OTHER_STOP),
        (last, leg.destination, RideNote.ENDS_AT_OTHER_PLATFORM, RideNote.ENDS_AT_OTHER_STOP),
    ):
        due = region.stops[region.calls.stop.item(calls.scheduled.item(call))]
        if now.platform and due.platform and now.parent == due.parent >= 0:
            moves += [at_platform(now=now.platform, due=due.platform)] * (now.platform != due.platform)
        elif now.name != due.name:
            moves.append(at_stop(now=now.name, due=due.name))
    cancellation = Cancellation.TRIP if trip.is_off else Cancellation.CALL
    return replace(
        leg,
        departure_delay=delay(first, 1),
        arrival_delay=delay(last, 0),
        added=trip.fate == ADDED,
        notes=(*leg.notes, *moves, *[RideNote.SKIPS_STOPS(stops=tuple(passed))] * bool(passed)),
        _run=trip.name,
        cancellation=cancellation() if calls.is_struck[first] else "",
    )


def _walk(footpaths: Footpaths, origin: Stop, destination: Stop, start: int, walk: Record) -> Leg:
    times, ends = (moment(start, origin), moment(start + walk.seconds, destination)), (origin, destination)
    steps, notes = footpaths.directions(origin, destination, walk.metres)
    return Leg(
        ends,
        *times,
        metres=walk.metres,
        notes=notes,
        straight=bool(walk.straight),
        _step_free=footpaths.step_free,
        steps=steps,
    )
