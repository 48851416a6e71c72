"""A feed's files as plain rows, and the rides and riders that are priced by them."""

import csv
import io
import zipfile
from collections import defaultdict
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from tests.feeds import WEEKDAYS


class Files:
    """A feed's files as lists of rows, in which a missing field is empty."""

    def __init__(self, path):
        self.name, self._path = path.stem, path
        self.table = cache(self._read)
        self.stops = {row["stop_id"]: row for row in self.table("stops")}
        self.routes = {row["route_id"]: row for row in self.table("routes")}
        self.timezone = self.table("agency")[0]["agency_timezone"]
        self.has_priority = any("rule_priority" in rule for rule in self.table("fare_leg_rules"))

    def _read(self, name):
        file = (self._path if self._path.is_dir() else zipfile.Path(self._path)) / f"{name}.txt"
        text = file.read_bytes().decode("utf-8-sig") if file.exists() else ""
        return [defaultdict(str, row) for row in csv.DictReader(io.StringIO(text, newline=""))]

    def station(self, stop):
        return self.stops[stop]["parent_station"] or stop

    def inherited(self, stop, field):
        return self.stops[stop][field] or self.stops[self.station(stop)][field]

    def runs(self, service, date):
        day = f"{date:%Y%m%d}"
        for row in self.table("calendar_dates"):
            if (row["service_id"], row["date"]) == (service, day):
                return row["exception_type"] == "1"
        rows = (row for row in self.table("calendar") if row["service_id"] == service)
        return any(row["start_date"] <= day <= row["end_date"] and row[WEEKDAYS[date.weekday()]] == "1" for row in rows)


class Ride(NamedTuple):
    files: Files
    route: str
    stops: tuple
    departure: int  # Unix time
    arrival: int
    seated: bool = False  # the rider stayed on board from the ride before


class Rider(NamedTuple):
    unpriced: int
    category: str = ""
    medium: str = ""
    passes: frozenset = frozenset()  # FEED:agency_id, or FEED:fare:id


class Leg(NamedTuple):
    """Rides that are paid for as one."""

    rides: tuple
    switches: tuple = ()  # those that the rider stays on board onto, though they are priced otherwise

    @property
    def files(self):
        return self.rides[0].files


def seconds(clock):
    return sum(int(part) * unit for part, unit in zip(clock.split(":"), (3600, 60, 1), strict=False))


def cents(text):
    return int(Decimal(text) * 100)


def agency_of(ride):
    return ride.files.routes[ride.route]["agency_id"]


def has_pass(ride, rider):
    return f"{ride.files.name}:{agency_of(ride)}" in rider.passes
