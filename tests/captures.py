"""GTFS-Realtime messages for tests, written as the reference names their fields."""

from google.protobuf.json_format import ParseDict
from google.transit.gtfs_realtime_pb2 import FeedMessage


def capture(time, *entities, **header):
    """The bytes of a message made at a Unix time. Each entity is a dict such as {"trip_update": {...}}."""
    header = {"gtfs_realtime_version": "2.0", "timestamp": int(time), **header}
    numbered = [{"id": str(number), **entity} for number, entity in enumerate(entities)]
    return ParseDict({"header": header, "entity": numbered}, FeedMessage()).SerializePartialToString()


def update(trip_id, *stops, relation="SCHEDULED", delay=None, properties=None, **trip):
    """A trip update. `stops` are from `at`, and `trip` has more fields of the descriptor."""
    trip = {"trip_id": trip_id, "schedule_relationship": relation, **trip}
    return {
        "trip_update": {"trip": trip, "stop_time_update": list(stops), "delay": delay, "trip_properties": properties}
    }


def at(stop, delay=None, *, time=None, relation="SCHEDULED", events=("arrival", "departure"), **fields):
    """An update of the call at a stop_id or, for a number, at a stop_sequence."""
    given = {} if delay is None and time is None else {event: {"delay": delay, "time": time} for event in events}
    return {
        "stop_id" if isinstance(stop, str) else "stop_sequence": stop,
        "schedule_relationship": relation,
        **given,
        **fields,
    }


def alert(header, *selectors, periods=(), **fields):
    """`header` is a text, or texts by language."""
    texts = header if isinstance(header, dict) else {"": header}
    translations = [{"language": language, "text": text} for language, text in texts.items()]
    periods = [{"start": start, "end": end} for start, end in periods]
    return {
        "alert": {
            "header_text": {"translation": translations},
            "informed_entity": list(selectors),
            "active_period": periods,
            **fields,
        }
    }


def vehicle(trip_id, lat, lon, **fields):
    return {
        "vehicle": {
            "trip": {"trip_id": trip_id},
            "position": {"latitude": lat, "longitude": lon, "bearing": 90},
            **fields,
        }
    }
