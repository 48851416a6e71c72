"""A feed's stops and trips, as they are published."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from tests.fares.oracle import Files, seconds
from tests.streets.osm import straight_metres

DAY = 86_400


class Stop(NamedTuple):
    files: Files
    id: str

    @property
    def key(self):
        return f"{self.files.name}:{self.id}"

    @property
    def position(self):
        return tuple(float(self.files.stops[self.id][field]) for field in ("stop_lat", "stop_lon"))

    @property
    def station(self):
        return Stop(self.files, self.files.station(self.id))

    @property
    def doors(self):
        """Where a journey from this place may start: a station's platforms, or else the stop itself."""
        rows = [row for row in self.files.stops.values() if row["location_type"] in ("", "0")]
        return [Stop(self.files, row["stop_id"]) for row in rows if row["parent_station"] == self.id] or [self]


class Point(NamedTuple):
    """A place that is no stop."""

    position: tuple

    @property
    def key(self):
        return ",".join(map(str, self.position))

    @property
    def station(self):
        return self

    @property
    def doors(self):
        return [self]


class Call(NamedTuple):
    stop: Stop
    arrival: int
    departure: int
    boards: bool
    alights: bool


@dataclass(frozen=True, eq=False)
class Trip:
    files: Files
    id: str
    route: str
    service: str
    block: str
    wheelchair: str
    calls: tuple
    day: int = 0  # its service day, counted from the date
    added: int = 0  # how many of its first calls are not its own, but those of the trip that goes on as it


class Ride(NamedTuple):
    trip: Trip
    first: int
    last: int
    seated: bool

    @property
    def calls(self):
        return self.trip.calls[self.first : self.last + 1]


def metres(one, other):
    """In a straight line between two stops or points."""
    return straight_metres(one.position, other.position)


def read_trips(files):
    """By id. Calls with blank times are left out."""
    calls = defaultdict(list)
    for row in sorted(files.table("stop_times"), key=lambda row: int(row["stop_sequence"])):
        if row["arrival_time"]:
            times = (seconds(row[field]) for field in ("arrival_time", "departure_time"))
            doors = (row[field] != "1" for field in ("pickup_type", "drop_off_type"))
            calls[row["trip_id"]].append(Call(Stop(files, row["stop_id"]), *times, *doors))
    fields = ("trip_id", "route_id", "service_id", "block_id", "wheelchair_accessible")
    return {
        row["trip_id"]: Trip(files, *(row[field] for field in fields), tuple(calls[row["trip_id"]]))
        for row in files.table("trips")
    }
