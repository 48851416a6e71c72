"""Reading one GTFS feed, file by file, into a region of its own."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..progress import Progress
from .calls import CallReader
from .fare_files import read_fare_tables
from .files import FeedFiles
from .links import LinkFinder
from .model import Feed, Region
from .routes import read_agencies, read_routes
from .services import read_calendar
from .shapes import LazyShapes
from .source import open_feed
from .stops import read_stops
from .transfers import read_transfers
from .trips import TripReader


def read_feed(path: Path, name: str, progress: Progress) -> Region:
    """Read a zip or a folder."""
    with open_feed(path) as members:
        files = FeedFiles(name, members, progress)
        stop_sheet = files.required_sheet("stops")  # first, as its names are the best clue to a legacy code page
        agencies, timezone = read_agencies(files)
        routes = read_routes(files, agencies)
        route_positions = _positions(route.id for route in routes)
        calendar, services = read_calendar(files)
        trip_reader = TripReader(files, route_positions, services, calendar)
        call_reader = CallReader(files.required_sheet("stop_times"), files.report("stop_times"))
        called_at = set(call_reader.stop_ids.values)
        stops, stop_positions = read_stops(stop_sheet, files.report("stops"), timezone, called_at)
        lat, lon = np.array([stop.lat for stop in stops]), np.array([stop.lon for stop in stops])
        progress.check()
        timetable = trip_reader.timetable(*call_reader.read(trip_reader.rows, stop_positions, lat, lon))
        progress.check()
        transfers = read_transfers(files, stop_positions, route_positions, _positions(timetable.trips.id))
        finder = LinkFinder(stops, timetable.trips, timetable.calls, timetable.frequencies, transfers)
        links = finder.links(files.report("transfers"))
        fare_tables = read_fare_tables(files, {stop.zone for stop in stops})
        shapes = LazyShapes(timetable.shape_ids, list(files.chunks("shapes")), files.decoder)
    feed = Feed(
        name=name,
        path=path,
        digest=files.digest(),
        timezone=timezone,
        agencies=tuple(agencies.values()),
        stops=range(len(stops)),
        routes=range(len(routes)),
        trips=range(len(timetable.trips.id)),
        services=services,
        fare_tables=fare_tables,
        notices=files.notices(),
    )
    trips, calls, frequencies = finder.trips, finder.calls, timetable.frequencies
    return Region((feed,), stops, routes, trips, calls, frequencies, transfers, links, calendar, lat, lon, shapes)


def _positions(ids: Iterable[str]) -> dict[str, int]:
    return {key: position for position, key in enumerate(ids)}
