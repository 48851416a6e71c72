"""What a ride says about itself: where it is bound, its number, and what the rider must know or do."""

from typing import NamedTuple

from ..gtfs.model import Booking, Region, Route
from ..text.times import DAY

_BY_PHONE = 2
_TO_BOARD = {_BY_PHONE: "Phone the operator to be picked up", 3: "Signal the driver to be picked up"}
_TO_ALIGHT = {_BY_PHONE: "Phone the operator to be set down", 3: "Ask the driver to be set down"}
# Bus feeds often fill trip_short_name with a planner's code. One that riders use has no more digits than this.
_LONGEST_BUS_NUMBER = 4


class RideNotes(NamedTuple):
    """The fields of a `Leg` with these names."""

    headsign: str
    trip_name: str
    headway: int
    on_demand: bool
    notes: tuple[str, ...]


def ride_notes(region: Region, trip: int, calls: range, headway: int, *, boards: bool, alights: bool) -> RideNotes:
    """For a ride over these calls. `headway` is 0 if its run keeps to a timetable.

    `boards` and `alights` are False at an end where the rider stays on board.
    """
    route, table = region.routes[region.trips.route.item(trip)], region.calls
    first, last = region.call_details[table.detail.item(calls.start)], region.call_details[table.detail.item(calls[-1])]
    pickup = table.pickup.item(calls.start) if boards else 0
    drop_off = table.drop_off.item(calls[-1]) if alights else 0
    booking = (first.pickup_booking if boards else None) or (last.drop_off_booking if alights else None)
    booking = booking or (Booking() if route.on_demand else None)
    notes = (
        headway and f"Runs about every {_span(headway)}, so these times are a guide",
        booking and _how_to_book(booking),
        booking and booking.message,
        None if booking and pickup == _BY_PHONE else _TO_BOARD.get(pickup),
        None if booking and drop_off == _BY_PHONE else _TO_ALIGHT.get(drop_off),
    )
    return RideNotes(
        first.headsign or region.trips.headsign[trip] or _bound_for(region, trip, calls.start),
        _trip_name(region.trips.short_name[trip], route),
        headway,
        booking is not None or _BY_PHONE in (pickup, drop_off),
        tuple([note for note in notes if isinstance(note, str) and note]),
    )


def _bound_for(region: Region, trip: int, boarded: int) -> str:
    """The name of the trip's last stop. On the first half of a round trip, that of the stop half way round."""
    if region.edge_costs is not None:
        return ""

    def name(call: int) -> str:
        stop = region.stops[region.calls.stop.item(call)]
        return (stop if stop.parent < 0 else region.stops[stop.parent]).name

    first, last = region.trips.first_call.item(trip), region.trips.first_call.item(trip + 1) - 1
    middle, terminus = (first + last) // 2, name(last)
    return name(middle) if boarded < middle and name(first) == terminus else terminus


def _trip_name(name: str, route: Route) -> str:
    is_code = route.mode == "bus" and name.isdecimal() and len(name) > _LONGEST_BUS_NUMBER
    return "" if is_code or name == route.name else name


def _how_to_book(booking: Booking) -> str:
    when = "ahead"
    if booking.days_ahead >= 0:
        days = {0: "on the day", 1: "the day before"}.get(booking.days_ahead, f"{booking.days_ahead} days before")
        hours, minutes = divmod(booking.last_time % DAY // 60, 60)
        when = f"by {hours:02}:{minutes:02} {days}" if booking.last_time >= 0 else days
    elif booking.minutes_ahead > 0:
        when = f"at least {_span(60 * booking.minutes_ahead)} ahead"
    return f"On demand: book {when}" + (f", at {booking.contact}" if booking.contact else "")


def _span(seconds: int) -> str:
    minutes = max(1, (seconds + 30) // 60)
    return f"{minutes // 60} h" if minutes >= 120 and minutes % 60 == 0 else f"{minutes} min"
