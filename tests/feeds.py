"""Small GTFS feeds for tests, written from a timetable grid."""

import csv
import io
import math
import textwrap
import zipfile
from pathlib import Path

ORIGIN = (40.0, -75.0)
SPACING = 2000  # metres between stops that are not placed
METRES_PER_DEGREE = 6_371_000 * math.pi / 180
TRIP_COLUMNS = {
    "trip": "trip_id",
    "route": "route_id",
    "service": "service_id",
    "headsign": "trip_headsign",
    "shape": "shape_id",
    "block": "block_id",
    "wheelchair": "wheelchair_accessible",
}
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def write_feed(folder, timetable_grid, *, at=None, zones=None, timezone="UTC", **files):
    """Write a feed into `folder`, which is created, and return that path. Its last part is the FEED name.

        write_feed(tmp_path / "city", '''
            trip  route  A     B          C
            t1    red    8:00  8:10/8:12  8:20
            t2    red    9:00  -          9:15

            trip  route  service  C     D  E           C
            t3    loop   weekend  8:30  ?  8:50,p1,d2  25:10:30
            ''',
            at={"D": ("B", 100)}, zones={"A": "1", "B": "2"},
            fare_attributes='''
                fare_id,price,currency_type,payment_method,transfers
                single,2.00,USD,0,0
            ''')

    The grid is one or more blocks with blank lines between them. A block's first line names its columns: any of
    trip, route, service, headsign, shape, block and wheelchair, and then stop ids in calling order (a stop may
    repeat). A cell is a time, `arrival/departure`, `-` for no call, or `?` for a call with blank times. After a
    comma, `p1` sets pickup_type and `d1` sets drop_off_type.

    Defaults: trips are t1, t2, ...; a trip's route is the trip's own id, and is a bus of the one agency, `agency`;
    a stop's name is its id; every service (`daily` if not named) runs on all days of 2000 to 2099; no fares.
    Stops lie 2 km apart along a line to the north, in order of first mention, so none is within a walk.

    `at` places stops, and adds those that no trip calls at: `(lat, lon)`, or `(other stop, metres east of it)`.
    `zones` gives zone_id by stop. Every other keyword is a file's name without ".txt" and replaces that file:
    CSV text (indentation is removed), bytes (written as they are) or None (no such file).
    """
    trips, calls, stops = _read_grid(timetable_grid)
    zones = zones or {}
    tables = {
        "agency": [
            {
                "agency_id": "agency",
                "agency_name": "Agency",
                "agency_url": "https://example.org",
                "agency_timezone": timezone,
            }
        ],
        "stops": [
            {"stop_id": stop, "stop_name": stop, "stop_lat": lat, "stop_lon": lon, "zone_id": zones.get(stop, "")}
            for stop, (lat, lon) in _positions(stops, at or {}).items()
        ],
        "routes": [
            {"route_id": route, "agency_id": "agency", "route_short_name": route, "route_type": 3}
            for route in dict.fromkeys(trip["route_id"] for trip in trips)
        ],
        "calendar": [
            {"service_id": service, **dict.fromkeys(WEEKDAYS, 1), "start_date": 20000101, "end_date": 20991231}
            for service in dict.fromkeys(trip["service_id"] for trip in trips)
        ],
        "trips": trips,
        "stop_times": calls,
    }
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in ({name: _csv(rows) for name, rows in tables.items()} | files).items():
        path = folder / f"{name}.txt"
        if content is None:
            path.unlink(missing_ok=True)
        else:
            path.write_bytes(content if isinstance(content, bytes) else _tidy(content).encode())
    return folder


def zip_feed(folder, inside=""):
    """Pack a feed's folder into a zip beside it, under the subfolder `inside` (such as "gtfs/"), and return it."""
    path = folder.with_name(folder.name + ".zip")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(folder.iterdir()):
            archive.write(file, inside + file.name)
    return path


def _tidy(text):
    return textwrap.dedent(text).strip() + "\n"


def _read_grid(grid):
    trips, calls, stops = [], [], {}
    header = None
    for cells in map(str.split, grid.splitlines()):
        if not cells or header is None:
            header = cells or None
            stops |= dict.fromkeys(name for name in cells if name not in TRIP_COLUMNS)
            continue
        row = list(zip(header, cells, strict=True))
        trip = {TRIP_COLUMNS[name]: cell for name, cell in row if name in TRIP_COLUMNS and cell != "-"}
        trip.setdefault("trip_id", f"t{len(trips) + 1}")
        trips.append({"route_id": trip["trip_id"], "service_id": "daily"} | trip)
        visits = [(name, cell) for name, cell in row if name not in TRIP_COLUMNS and cell != "-"]
        calls += [_call(trip["trip_id"], number, *visit) for number, visit in enumerate(visits, 1)]
    return trips, calls, list(stops)


def _call(trip, number, stop, cell):
    times, *marks = cell.split(",")
    rules = {mark[0]: mark[1:] for mark in marks}
    clocks = ["" if time == "?" else time + ":00" * (2 - time.count(":")) for time in times.split("/")]
    return {
        "trip_id": trip,
        "arrival_time": clocks[0],
        "departure_time": clocks[-1],
        "stop_id": stop,
        "stop_sequence": number,
        "pickup_type": rules.get("p", ""),
        "drop_off_type": rules.get("d", ""),
    }


def _positions(stops, placed):
    def position(stop):
        if stop not in placed:
            return ORIGIN[0] + stops.index(stop) * SPACING / METRES_PER_DEGREE, ORIGIN[1]
        if not isinstance(placed[stop][0], str):
            return placed[stop]
        other, metres = placed[stop]
        lat, lon = position(other)
        return lat, lon + metres / METRES_PER_DEGREE / math.cos(math.radians(lat))

    return {stop: tuple(f"{degrees:.8f}" for degrees in position(stop)) for stop in [*stops, *placed]}


def _csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
