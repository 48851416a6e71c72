"""What a ride says about itself: where it is bound, its number, and what the rider must know or do."""

import datetime
from typing import NamedTuple

from ..gtfs.model import Booking, Region, Route
from ..messages import Code, Message, TimeSpan
from ..text.times import DAY


class RideNote(Code):
    """What a rider must know or do. `span` is a `TimeSpan`, and `time` a time of day."""

    HEADWAY = "Runs about every {span}, so these times are a guide"
    SKIPS_STOPS = "Does not stop at {stops}"
    OTHER_PLATFORM = "Leaves from platform {now}, not {due}"
    OTHER_STOP = "Leaves from {now}, not {due}"
    ENDS_AT_OTHER_PLATFORM = "Arrives at platform {now}, not {due}"
    ENDS_AT_OTHER_STOP = "Arrives at {now}, not {due}"
    PHONE_TO_BOARD = "Phone the operator to be picked up"
    SIGNAL_TO_BOARD = "Signal the driver to be picked up"
    PHONE_TO_ALIGHT = "Phone the operator to be set down"
    ASK_TO_ALIGHT = "Ask the driver to be set down"
    BOOK = "On demand: book ahead"
    BOOK_WITH_NOTICE = "On demand: book at least {span} ahead"
    BOOK_ON_THE_DAY = "On demand: book on the day"
    BOOK_ON_THE_DAY_BY = "On demand: book by {time:%H:%M} on the day"
    BOOK_DAYS_BEFORE = "On demand: book the day before", "On demand: book {count} days before"
    BOOK_DAYS_BEFORE_BY = (
        "On demand: book by {time:%H:%M} the day before",
        "On demand: book by {time:%H:%M} {count} days before",
    )
    BOOK_AT = "{when}, at {contact}"  # `when` is one of the other notes on booking


_BY_PHONE = 2
_TO_BOARD = {_BY_PHONE: RideNote.PHONE_TO_BOARD(), 3: RideNote.SIGNAL_TO_BOARD()}
_TO_ALIGHT = {_BY_PHONE: RideNote.PHONE_TO_ALIGHT(), 3: RideNote.ASK_TO_ALIGHT()}
# Bus feeds often fill trip_short_name with a planner's code. One that riders use has no more digits than this.
_LONGEST_BUS_NUMBER = 4


class RideDetails(NamedTuple):
    """The fields of a `Leg` with these names."""

    headsign: str
    trip_name: str
    headway: int
    on_demand: bool
    notes: tuple[str, ...]


def ride_details(region: Region, trip: int, calls: range, headway: int, *, boards: bool, alights: bool) -> RideDetails:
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
        headway and RideNote.HEADWAY(span=_span(headway)),
        booking and _how_to_book(booking),
        booking and booking.message,
        None if booking and pickup == _BY_PHONE else _TO_BOARD.get(pickup),
        None if booking and drop_off == _BY_PHONE else _TO_ALIGHT.get(drop_off),
    )
    return RideDetails(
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


def _how_to_book(booking: Booking) -> Message:
    days = booking.days_ahead
    if days >= 0 and booking.last_time >= 0:
        time = datetime.time(*divmod(booking.last_time % DAY // 60, 60))
        when = RideNote.BOOK_DAYS_BEFORE_BY(time=time, count=days) if days else RideNote.BOOK_ON_THE_DAY_BY(time=time)
    elif days >= 0:
        when = RideNote.BOOK_DAYS_BEFORE(count=days) if days else RideNote.BOOK_ON_THE_DAY()
    elif booking.minutes_ahead > 0:
        when = RideNote.BOOK_WITH_NOTICE(span=_span(60 * booking.minutes_ahead))
    else:
        when = RideNote.BOOK()
    return RideNote.BOOK_AT(when=when, contact=booking.contact) if booking.contact else when


def _span(seconds: int) -> Message:
    minutes = max(1, (seconds + 30) // 60)
    is_hours = minutes >= 120 and minutes % 60 == 0
    return TimeSpan.HOURS(hours=minutes // 60) if is_hours else TimeSpan.MINUTES(minutes=minutes)
