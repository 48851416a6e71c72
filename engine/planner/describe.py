"""From an itinerary's rides to a priced journey that a traveller can read."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from ..fares import Ride
from ..gtfs.model import Region, Stop
from ..kernel import Record, read
from ..network.ends import End, WholeWalk
from ..network.timetable import Timetable, service_day_start
from ..network.walks import Footpaths
from ..search.request import Itinerary
from .journey import Journey, Leg
from .notes import ride_notes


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
    spans = [_span(timetable, board, alight) for board, alight in itinerary.rides]
    rides = [ride for ride, _, _ in spans]
    price, legs = network.price(rides, itinerary.cost), []
    first, last = rides[0].stops[0], rides[-1].stops[-1]
    lead, trail = origin.walk_to(network.port_stop.item(first)), destination.walk_from(network.port_stop.item(last))
    assert lead is not None and trail is not None
    if lead.seconds or network.are_apart(origin.doors[lead.door], stops[first]):
        legs.append(_walk(footpaths, origin.doors[lead.door], stops[first], rides[0].departure - lead.seconds, lead))
    for position, (ride, trip, calls) in enumerate(spans):
        before = rides[position - 1]
        if position and not ride.seated and network.are_apart(stops[before.stops[-1]], stops[ride.stops[0]]):
            walk = footpaths.between(before.stops[-1], ride.stops[0])
            if walk.seconds > ride.departure - before.arrival:  # transfers.txt may allow less than the walk
                walk = walk._replace(seconds=ride.departure - before.arrival)
            legs.append(_walk(footpaths, stops[before.stops[-1]], stops[ride.stops[0]], before.arrival, walk))
        stays_after = position + 1 < len(rides) and rides[position + 1].seated
        shift = _shift(timetable, itinerary.rides[position][0])
        legs.append(_ride(network.region, ride, trip, calls, shift, price.estimated[position], stays_after))
    if trail.seconds or network.are_apart(stops[last], destination.doors[trail.door]):
        legs.append(_walk(footpaths, stops[last], destination.doors[trail.door], rides[-1].arrival, trail))
    times, estimated = (legs[0].departure, legs[-1].arrival), any(price.estimated)
    return Journey(*times, price.total, tuple(legs), price.tickets, estimated, split_saving=price.split_saving)


def _span(timetable: Timetable, board: int, alight: int) -> tuple[Ride, int, range]:
    """A ride as the tariff wants it, its trip and its calls."""
    network, region = timetable.network, timetable.network.region
    first, last = read(timetable.connections, board), read(timetable.connections, alight)
    calls = range(network.hops["call"].item(first.hop), network.hops["next_call"].item(last.hop) + 1)
    trip = timetable.runs["trip"].item(first.run)
    stops = region.calls.stop[calls.start : calls.stop].tolist()
    times = timetable.epoch + first.departure, timetable.epoch + last.arrival
    return Ride(region.trips.route.item(trip), stops, *times, first.board >= network.first_seat), trip, calls


def _shift(timetable: Timetable, connection: int) -> int:
    """The seconds that a connection's run adds to its trip's own times, on its service day."""
    region = timetable.network.region
    if not len(region.frequencies.trip):
        return 0
    run = read(timetable.runs, timetable.connections["run"].item(connection))
    zone = next(feed.timezone for feed in region.feeds if run.trip in feed.trips)
    return int(run.shift + timetable.epoch - service_day_start(timetable.date + timedelta(run.day), zone))


def _ride(region: Region, ride: Ride, trip: int, calls: range, shift: int, estimated: bool, stays_after: bool) -> Leg:
    stops = tuple([region.stops[stop] for stop in ride.stops])
    leaves = region.calls.departure.item(calls.start)
    offsets = (0, *(region.calls.arrival[calls.start + 1 : calls.stop] - leaves).tolist())
    said = ride_notes(region, trip, calls, shift, boards=not ride.seated, alights=not stays_after)
    return Leg(
        stops,
        moment(ride.departure, stops[0]),
        moment(ride.arrival, stops[-1]),
        region.routes[ride.route],
        region.trips.id[trip],
        said.headsign,
        offsets,
        estimated=estimated,
        stays_on_board=ride.seated,
        notes=said.notes,
        _calls=calls,
        trip_name=said.trip_name,
        headway=said.headway,
        on_demand=said.on_demand,
    )


def _walk(footpaths: Footpaths, origin: Stop, destination: Stop, start: int, walk: Record) -> Leg:
    times, ends = (moment(start, origin), moment(start + walk.seconds, destination)), (origin, destination)
    return Leg(ends, *times, metres=walk.metres, straight=bool(walk.straight), _step_free=footpaths.step_free)
