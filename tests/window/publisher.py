"""A made-up town as its catalogue and publishers serve it, and the steps that tests of it share."""

import datetime as dt
import time
from zoneinfo import ZoneInfo

from tests.captures import at, capture, update
from tests.feeds import write_feed, zip_feed
from tests.streets.osm import Town
from tests.web import catalogue, extract_list

from .peninsula import calendar

TODAY = dt.datetime.now(ZoneInfo("UTC")).date()
TOWN, BOX = Town(), (9.9, 49.9, 10.2, 50.1)
GRID = """
    trip   route  West  Mill  East
    a1     A      8:00  8:10  -
    b1     B      -     8:15  8:25
    b2     B      -     8:45  8:55
"""
ROWS = (
    {
        "id": "mdb-1",
        "provider": "Linienbus Münden (LBM)",
        "town": "Münden",
        "country": "DE",
        "box": BOX,
        "licence": "/terms",
    },
    {"id": "mdb-2", "provider": "River Ferries", "box": (10, 50, 10.1, 50.05), "features": "Fares V1"},
    {"id": "mdb-3", "provider": "Old Münden Trams", "town": "Münden", "status": "deprecated"},
    {"id": "mdb-4", "static_reference": "mdb-1", "at": "/live.pb"},
)


def timetable(folder, days_left, grid=GRID):
    places = {"West": TOWN.at(0, 0), "Mill": TOWN.at(3000, 0), "East": TOWN.at(6000, 0)}
    dates = (f"{TODAY + dt.timedelta(days):%Y%m%d}" for days in (-30, days_left))
    return zip_feed(write_feed(folder, grid, at=places, calendar=calendar(*dates))).read_bytes()


def live(*entities):
    return capture(time.time(), *entities)


def delay(trip, seconds):
    return update(trip, at(1, seconds), start_date=f"{TODAY:%Y%m%d}")


def pages(url, folder):
    """What the server has at first."""
    town = Town()
    town.way((0, -300), (0, 0), (3000, 0), (6000, 0), (6000, 300), highway="residential", name="River Road")
    for number, place in (("1", (5, -200)), ("99", (6005, 200))):
        town.node(*place, addr__housenumber=number, addr__street="River Road")
    return {
        "/feeds.csv": catalogue(url, *ROWS),
        "/index.json": extract_list(url, europe=(0, 40, 20, 60), valley=(9, 49, 11, 51), coast=(1, 41, 2, 42)),
        "/valley.osm.pbf": town.write(folder / "valley.osm.pbf").read_bytes(),
        "/mdb-1.zip": timetable(folder / "first", 5),
        "/live.pb": live(delay("a1", 120)),
    }


def targets(server):
    return [asked.target for asked in server.asked]


def to_order_page(app, text="munden"):
    app.choose(app.workspace.menus.city, "Find my city…")
    finder = app.dialog()
    app.settle()
    app.write(text)
    app.press("Return")
    return finder


def ask(app, origin, destination):
    app.enter(app.sidebar.ends.origin, origin)
    app.enter(app.sidebar.ends.destination, destination)
    app.state.planning.change(date=TODAY, depart=7 * 3600 + 50 * 60)
    app.settle()


def publish(app, server, page):
    """Let the window poll once, and wait for what follows."""
    server.pages["/live.pb"] = page
    app.state.live.poll()
    app.wait(lambda: not app.state.live._later.busy)
    app.settle()
