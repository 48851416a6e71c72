"""Reading one GTFS feed, file by file, into a region of its own."""

from collections.abc import Iterable

import numpy as np

from ..progress import Progress
from .bundles import FoundFeed
from .calls import CallReader
from .details import read_call_details
from .fare_files import read_fare_tables
from .feed_info import read_feed_info
from .files import FeedFiles
from .links import LinkFinder
from .model import Feed, Region
from .pathways import read_concourses
from .routes import read_agencies, read_routes
from .services import read_calendar
from .shapes import LazyShapes
from .stops import read_stops
from .transfers import RulePlacer, read_transfers
from .translations import translated
from .trips import TripReader


def read_feed(found: FoundFeed, progress: Progress) -> Region:
    """A `FeedError` says what is wrong, and leaves naming the feed to the caller."""
    files = FeedFiles(found.name, found.members, progress)
    stop_sheet = files.required_sheet("stops")  # first, as its names are the best clue to a legacy code page
    agencies, timezone = read_agencies(files)
    routes = read_routes(files, agencies)
    route_positions = _positions(route.id for route in routes)
    calendar, services = read_calendar(files)
    trip_reader = TripReader(files, route_positions, services, calendar)
    call_sheet = files.required_sheet("stop_times")
    call_reader = CallReader(call_sheet, files.report("stop_times"), trip_reader.left_out)
    details, detail_of_row = read_call_details(files, call_sheet)
    called_at = set(call_reader.stop_ids.values)
    stops, stop_positions = read_stops(stop_sheet, files.report("stops"), timezone, called_at)
    stops = translated(files, stops)
    concourses = read_concourses(files, stop_sheet, stops, stop_positions, called_at)
    lat, lon = np.array([stop.lat for stop in stops]), np.array([stop.lon for stop in stops])
    progress.check()
    timetable = trip_reader.timetable(*call_reader.read(trip_reader.rows, stop_positions, lat, lon, detail_of_row))
    progress.check()
    rules = read_transfers(files, stop_positions, route_positions, _positions(timetable.trips.id))
    placer = RulePlacer(stops, routes, timetable.trips, timetable.calls, files.report("transfers"))
    transfers = [placed for line, rule in rules for placed in placer.place(line, rule)]
    finder = LinkFinder(stops, timetable.trips, timetable.calls, timetable.frequencies, transfers)
    links = finder.links(files.report("transfers"))
    fare_tables = read_fare_tables(files, {stop.zone for stop in stops})
    info = read_feed_info(files)
    shapes = LazyShapes(timetable.shape_ids, list(files.chunks("shapes")), files.decoder)
    feed = Feed(
        name=found.name,
        path=found.path,
        digest=files.digest(),
        timezone=timezone,
        agencies=tuple(agencies.values()),
        stops=range(len(stops)),
        routes=range(len(routes)),
        trips=range(len(timetable.trips.id)),
        services=services,
        fare_tables=fare_tables,
        notices=files.notices(),
        info=info,
    )
    return Region(
        feeds=(feed,),
        stops=stops,
        routes=routes,
        trips=finder.trips,
        calls=finder.calls,
        frequencies=timetable.frequencies,
        transfers=transfers,
        links=links,
        calendar=calendar,
        lat=lat,
        lon=lon,
        shape=shapes,
        call_details=details,
        concourses=concourses,
    )


def _positions(ids: Iterable[str]) -> dict[str, int]:
    return {key: position for position, key in enumerate(ids)}
