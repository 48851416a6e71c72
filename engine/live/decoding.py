"""Decodes one GTFS-Realtime message into plain values. Nothing here knows the timetable."""

import contextlib
import datetime as dt
import math
import re
from functools import cache
from typing import Any, NamedTuple

from ..collection import no_collection
from ..errors import InputError
from ..gtfs.model import ACCESSIBLE, NOT_ACCESSIBLE
from ..progress import Progress
from ..protobuf import fields_of

#: The values of a trip's `schedule_relationship`, and those of a stop's that matter.
SCHEDULED, ADDED, UNSCHEDULED, CANCELED, REPLACEMENT, DUPLICATED, DELETED, NEW = 0, 1, 2, 3, 5, 6, 7, 8
SKIPPED, NO_DATA = 1, 2

_DIFFERENTIAL = 1
_HEADER, _ENTITY = 1, 2  # the numbers of a message's fields
#: A vehicle's `wheelchair_accessible` as a value of `Trips.wheelchair`. Its 0 says nothing.
_WHEELCHAIR = {1: 0, 2: ACCESSIBLE, 3: NOT_ACCESSIBLE}
#: Later than any Unix time in seconds. Some publishers count milliseconds.
_LATEST = 10**10
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d))?", re.ASCII)

#: (language, text) pairs.
Translations = tuple[tuple[str, str], ...]


class Descriptor(NamedTuple):
    """Which run is meant. What is not given is empty or None."""

    trip_id: str
    route_id: str
    direction: int | None
    date: dt.date | None
    start: int | None  # seconds into the service day


#: Of an arrival or a departure: its Unix time or 0, else its delay or None, and when it is due by the update or 0.
#: A message has very many, so they are plain tuples, which are quick to make and which the garbage collector ignores.
Prediction = tuple[int, int | None, int]


class StopUpdate(NamedTuple):
    """What is said of one call."""

    sequence: int | None
    stop_id: str
    relation: int
    arrival: Prediction | None
    departure: Prediction | None
    assigned_stop_id: str


class TripUpdate(NamedTuple):
    """What is said of one run."""

    run: Descriptor
    relation: int
    stops: list[StopUpdate]
    delay: int | None
    copy: Descriptor  # for a duplicate: its own id and start
    headsign: str
    short_name: str
    wheelchair: int | None  # of its vehicle, if it says


class EncodedUpdate(NamedTuple):
    """A trip update, with just enough of it read to tell whose it is. A country's message has mostly other people's."""

    trip_id: str
    route_id: str
    end_stop_ids: tuple[str, ...]  # of its first and its last stop update, as far as they give one
    entity: bytes

    def decode(self) -> TripUpdate:
        """All of it."""
        return _update(_bindings().FeedEntity.FromString(self.entity).trip_update)


class VehiclePosition(NamedTuple):
    """Where a vehicle was."""

    run: Descriptor
    lat: float  # NaN, like `lon`, if it does not say
    lon: float
    bearing: float | None
    label: str
    time: int  # or 0
    wheelchair: int | None


class Selector(NamedTuple):
    """Whom an alert concerns: those who fit all that is given."""

    agency_id: str
    route_id: str
    route_type: int | None
    direction: int | None
    stop_id: str
    run: Descriptor | None


class PublishedAlert(NamedTuple):
    """An alert in all of its languages."""

    periods: tuple[tuple[float, float], ...]  # Unix times, the second excluded
    selectors: tuple[Selector, ...]
    effect: int
    header: Translations
    description: Translations
    url: Translations


class RealtimeMessage(NamedTuple):
    """A `FeedMessage`, less what cannot be used."""

    time: int  # when it was made, or 0 if it does not say
    updates: list[EncodedUpdate]
    vehicles: list[VehiclePosition]
    alerts: list[PublishedAlert]


@no_collection()
def decode_message(content: bytes, progress: Progress) -> RealtimeMessage:
    """Raises `InputError`, with a phrase that says what the content is instead.

    Entities are parsed one by one. A large message then takes little memory, and can be cancelled.
    """
    from google.protobuf.message import DecodeError

    bindings, header, message = _bindings(), None, RealtimeMessage(0, [], [], [])
    try:
        for number, field in fields_of(content):
            progress.check()
            if number == _HEADER and isinstance(field, bytes):
                header = bindings.FeedHeader.FromString(field)
            elif number == _ENTITY and isinstance(field, bytes):
                _add_entity(message, bindings.FeedEntity.FromString(field), field)
        if header is None:
            raise DecodeError
    except (DecodeError, ValueError):
        kinds = {b"": "empty", b"<": "a web page", b"{": "JSON, and not GTFS-Realtime's binary form", b"P": "a zip"}
        raise InputError(f"it is {kinds.get(content.strip()[:1], 'damaged, or is not GTFS-Realtime')}") from None
    if header.incrementality == _DIFFERENTIAL:
        raise InputError("it is differential, for which GTFS-Realtime defines no meaning")
    return message._replace(time=_unix(header.timestamp))


@cache
def _bindings() -> Any:
    """Imported here, as most runs of the planner have no live data."""
    from google.transit import gtfs_realtime_pb2

    return gtfs_realtime_pb2


def _add_entity(message: RealtimeMessage, entity: Any, encoded: bytes) -> None:
    if entity.is_deleted:
        return
    if entity.HasField("trip_update"):
        trip, stops = entity.trip_update.trip, entity.trip_update.stop_time_update
        ends = tuple(filter(None, (_text(stops[at].stop_id) for at in (0, -1) if stops)))
        message.updates.append(EncodedUpdate(_text(trip.trip_id), _text(trip.route_id), ends, encoded))
    if entity.HasField("vehicle") and (seen := _vehicle_position(entity.vehicle)):
        message.vehicles.append(seen)
    if entity.HasField("alert"):
        message.alerts.append(_alert(entity.alert))


def _text(value: str | bytes) -> str:
    """The library gives bytes for text that is not UTF-8."""
    return (value if isinstance(value, str) else value.decode(errors="replace")).strip()


def _unix(time: int) -> int:
    time = time // 1000 if time > _LATEST else time
    return time if 0 < time < _LATEST else 0


def _optional(message: Any, name: str) -> Any:
    return getattr(message, name) if message.HasField(name) else None


def _named_run(message: Any, route_id: str = "", direction: int | None = None) -> Descriptor:
    date, clock = None, _CLOCK.fullmatch(_text(message.start_time))
    with contextlib.suppress(ValueError):
        date = dt.date.fromisoformat(_text(message.start_date))
    start = None if clock is None else 3600 * int(clock[1]) + 60 * int(clock[2]) + int(clock[3] or 0)
    return Descriptor(
        _text(message.trip_id), route_id, direction, date if date and 1970 < date.year < 2280 else None, start
    )


def _descriptor(trip: Any) -> Descriptor:
    return _named_run(trip, _text(trip.route_id), _optional(trip, "direction_id"))


def _prediction(event: Any) -> Prediction | None:
    time, scheduled = event.time, event.scheduled_time
    if scheduled or not 0 <= time < _LATEST:
        time, scheduled = _unix(time), _unix(scheduled)
    delay = None if time else _optional(event, "delay")
    return (time, delay, scheduled) if time or scheduled or delay is not None else None


def _update(update: Any) -> TripUpdate:
    stops = [
        StopUpdate(
            each.stop_sequence or _optional(each, "stop_sequence"),
            _text(each.stop_id),
            each.schedule_relationship,
            _prediction(each.arrival),
            _prediction(each.departure),
            _text(each.stop_time_properties.assigned_stop_id) if each.HasField("stop_time_properties") else "",
        )
        for each in update.stop_time_update
    ]
    trip, own = update.trip, update.trip_properties
    names = _text(own.trip_headsign), _text(own.trip_short_name)
    return TripUpdate(
        _descriptor(trip),
        trip.schedule_relationship,
        stops,
        _optional(update, "delay"),
        _named_run(own),
        *names,
        _WHEELCHAIR.get(update.vehicle.wheelchair_accessible),
    )


def _vehicle_position(vehicle: Any) -> VehiclePosition | None:
    lat, lon, bearing = vehicle.position.latitude, vehicle.position.longitude, _optional(vehicle.position, "bearing")
    wheelchair = _WHEELCHAIR.get(vehicle.vehicle.wheelchair_accessible)
    if not (abs(lat) <= 90 and abs(lon) <= 180 and (lat or lon)):
        if wheelchair is None:
            return None
        lat = lon = math.nan
    bearing = bearing % 360 if bearing is not None and math.isfinite(bearing) else None
    return VehiclePosition(
        _descriptor(vehicle.trip), lat, lon, bearing, _text(vehicle.vehicle.label), _unix(vehicle.timestamp), wheelchair
    )


def _translations(text: Any) -> Translations:
    return tuple((_text(each.language), words) for each in text.translation if (words := _text(each.text)))


def _alert(alert: Any) -> PublishedAlert:
    periods = alert.impact_period or alert.active_period or alert.communication_period
    selectors = (
        Selector(
            _text(each.agency_id),
            _text(each.route_id),
            _optional(each, "route_type"),
            _optional(each, "direction_id"),
            _text(each.stop_id),
            _descriptor(each.trip) if each.HasField("trip") else None,
        )
        for each in alert.informed_entity
    )
    return PublishedAlert(
        tuple((_unix(each.start), _unix(each.end) or math.inf) for each in periods),
        tuple(selectors),
        alert.effect,
        *map(_translations, (alert.header_text, alert.description_text, alert.url)),
    )
