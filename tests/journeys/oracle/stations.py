"""Walks inside a station, by trying every path through pathways.txt.

It knows stations with one entrance, whose pathways reach each platform either itself or at one boarding area.
"""

import math

from tests.journeys.oracle.timetable import Stop, metres

_NO_WAY = math.inf, math.inf


def is_sealed(stop):
    """Whether the feed marks a station's platform as having no step-free way in or out."""
    return stop != stop.station and stop.files.inherited(stop.id, "wheelchair_boarding") == "2"


def has_only_steps_to_street(stop):
    if stop.files.inherited(stop.id, "wheelchair_boarding") == "1":
        return False
    entrances = [Stop(stop.files, key) for key, row in stop.files.stops.items() if row["location_type"] == "2"]
    ways = [way for entrance in entrances for way in ((stop, entrance), (entrance, stop))]
    found = [[way_between(*way, 1, step_free) for step_free in (False, True)] for way in ways]
    return any(on_foot is not None and on_foot < _NO_WAY == on_wheels for on_foot, on_wheels in found)


def gateway(place, speed, step_free, *, outward):
    """Where a walk from a place, or to it, meets the street, and its seconds and metres inside the station."""
    stops = place.files.stops if isinstance(place, Stop) else {}
    for entrance in (Stop(place.files, key) for key, row in stops.items() if row["location_type"] == "2"):
        for by in (step_free, False) if place != place.station else ():
            way = way_between(*((place, entrance) if outward else (entrance, place)), speed, by)
            if way is not None and way < _NO_WAY:
                return entrance, *way
    return place, 0, 0


def way_between(one, other, speed, step_free):
    """(seconds, metres): None if no pathways lie between them, and infinite if those that do cannot be taken."""
    if one.files is not other.files or one == other:
        return None
    linked, usable = [], []
    for row in one.files.table("pathways"):
        ends = [one._replace(id=row[field]) for field in ("from_stop_id", "to_stop_id")]
        start, end = map(_platform_or_itself, ends)
        linked += [(start, end, 0, 0), (end, start, 0, 0)]
        if not (step_free and (row["pathway_mode"] in "24" or any(map(_is_barred_entrance, ends)))):
            length = float(row["length"] or metres(*ends))
            way = _seconds(row, length, speed), length
            usable += [(start, end, *way), (end, start, *way)][: 1 + int(row["is_bidirectional"])]
    return None if _quickest(linked, [one.id], other.id) == _NO_WAY else _quickest(usable, [one.id], other.id)


def _platform_or_itself(stop):
    row = stop.files.stops[stop.id]
    return row["parent_station"] if row["location_type"] == "4" else stop.id


def _is_barred_entrance(stop):
    row = stop.files.stops[stop.id]
    return (row["location_type"], row["wheelchair_boarding"]) == ("2", "2")


def _seconds(row, length, speed):
    if row["traversal_time"]:
        return int(row["traversal_time"])
    steps = abs(int(row["stair_count"] or 15 * (row["pathway_mode"] in "24" and not row["length"])))
    return math.ceil(length / speed) + (60 if row["pathway_mode"] == "5" else steps)


def _quickest(ways, path, goal):
    if path[-1] == goal:
        return 0, 0
    onward = [
        (seconds, length, _quickest(ways, [*path, end], goal))
        for start, end, seconds, length in ways
        if start == path[-1] and end not in path
    ]
    return min(((seconds + rest[0], length + rest[1]) for seconds, length, rest in onward), default=_NO_WAY)
