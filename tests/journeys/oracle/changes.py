"""What a change between two trips needs, under transfers.txt."""

import math
from functools import cache

from tests.journeys.oracle.timetable import metres, read_trips
from tests.journeys.oracle.walks import NO_WALK


def change(rules, walks, trip, stop, next_trip, next_stop):
    """The change as a `Walk` whose seconds are all that it needs."""
    rows = [r for r in _rules_between(stop, next_stop) if _fits(r, "from", trip) and _fits(r, "to", next_trip)]
    rows = [r for r in rows if r["from_stop_id"] or _meet(r, trip, stop, next_trip, next_stop)]
    if not rows:
        walk = walks.between(stop, next_stop, rules.max_walk)
        return walk._replace(seconds=max(rules.min_change, walk.seconds))
    row = max(rows, key=lambda row: _specificity(row, stop, next_stop))
    if row["transfer_type"] == "3" or walks.is_barred(stop, next_stop):
        return NO_WALK
    walk = walks.between(stop, next_stop, math.inf)
    if walk == NO_WALK:  # the rule knows of a way that the pathways or the streets lack
        walk = walks.straight(stop, next_stop)
    seconds = _stated(row)
    if seconds < 0:
        seconds = 0 if row["transfer_type"] == "1" else max(rules.min_change, walk.seconds)
    return walk._replace(seconds=max(seconds, walk.seconds) if walks.step_free and walk.kind == "pathways" else seconds)


@cache
def _rules_between(stop, next_stop):
    rows = stop.files.table("transfers") if stop.files is next_stop.files else []
    left, entered = ({each.id, each.station.id, ""} for each in (stop, next_stop))
    rows = [row for row in rows if row["from_stop_id"] in left and row["to_stop_id"] in entered]
    return [row for row in rows if row["transfer_type"] != "4"]


def _meet(row, trip, stop, next_trip, next_stop):
    """Where a rule with no stops holds: in a station that both serve, or from one trip's end to a nearby start."""
    if stop.station == next_stop.station:
        return all(
            stop.station in _served(stop.files, row[f"{side}_route_id"], row[f"{side}_trip_id"])
            for side in ("from", "to")
        )
    at_ends = (stop, next_stop) == (trip.calls[-1].stop, next_trip.calls[next_trip.added].stop)
    return at_ends and metres(stop, next_stop) <= 400 and row["from_trip_id"] and row["to_trip_id"]


@cache
def _served(files, route, trip):
    trips = (each for each in read_trips(files).values() if route in ("", each.route) and trip in ("", each.id))
    return {call.stop.station for each in trips for call in each.calls}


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
