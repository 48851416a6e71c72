"""Writes the region as GTFS."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

from .fares import fare_rows
from .geography import CENTERS, VILLAGES
from .geometry import degrees
from .lines import BUS, LINES, OPERATORS, STEPS_ONLY
from .network import DemoNetwork, slug
from .timetable import Row, timetable_rows

_URL = "https://example.org/halcyon-bay"
_DARK_TEXT_ON = {"F9A825"}


def feed_files() -> dict[str, str]:
    """The text of each file, by its name."""
    network = DemoNetwork()
    tables = defaultdict(list)
    for table, row in chain(_operator_rows(), _stop_rows(network), timetable_rows(network), fare_rows(network)):
        tables[table].append(row)
    return {f"{table}.txt": _csv(rows) for table, rows in tables.items()}


def _operator_rows() -> Iterator[tuple[str, Row]]:
    publisher = "Halcyon Bay, the fictional demo region of Farewise"
    yield "feed_info", {"feed_publisher_name": publisher, "feed_publisher_url": _URL, "feed_lang": "en"}
    for operator in OPERATORS:
        names: Row = {"agency_id": operator.id, "agency_name": operator.name}
        yield "agency", names | {"agency_url": _URL, "agency_timezone": "America/Los_Angeles"}
    for line in LINES:
        names = {"route_id": line.number, "route_short_name": line.number, "route_long_name": line.name}
        colors = {"route_color": line.color, "route_text_color": "000000" if line.color in _DARK_TEXT_ON else "FFFFFF"}
        yield "routes", names | {"agency_id": line.operator.id, "route_type": line.operator.route_type} | colors


def _stop_rows(network: DemoNetwork) -> Iterator[tuple[str, Row]]:
    for name, stops in network.stops.items():
        station = slug(name) if network.is_station(name) else ""
        if station:
            yield "stops", _stop(station, name, (CENTERS | VILLAGES)[name]) | {"location_type": 1}
        for operator, stop in stops.items():
            row = _stop(network.stop_id(name, operator), name, stop.point)
            access = 2 if name in STEPS_ONLY and operator is not BUS else 1
            yield "stops", row | {"parent_station": station, "zone_id": stop.zone, "wheelchair_boarding": access}


def _stop(stop_id: str, name: str, point: complex) -> Row:
    lat, lon = degrees(point)
    return {"stop_id": stop_id, "stop_name": name, "stop_lat": lat, "stop_lon": lon, "location_type": 0}


def _csv(rows: Sequence[Row]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(chain.from_iterable(rows))), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
