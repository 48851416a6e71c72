"""Remakes the pictures of cities.md and live.md: `python docs/make_city_pictures.py`. All that they show is made up."""

import datetime
import os
import sys
import tempfile
from pathlib import Path

from make_screenshots import WEDNESDAY, new_window, save, settle
from PySide6.QtCore import QLocale

from farewise.engine import Leg
from farewise.gui.dialogs.finder import CityFinder
from farewise.gui.start.arguments import Arguments
from farewise.gui.start.system import start_qt

sys.path.append(str(Path(__file__).parents[1]))
from tests.captures import alert, at, capture, update, vehicle
from tests.web import catalogue, extract_list, serving

_BAY = {"town": "Halcyon Bay", "box": (-128.1, 35.9, -127.7, 36.2)}
_LISTINGS = (
    {"id": "bus", "provider": "Halcyon Bus", "features": "Fares V1", **_BAY},
    {"id": "metro", "provider": "Halcyon Metro", "features": "Fares V2", "key_kind": 1, **_BAY},
    {"id": "ferry", "provider": "Gull Ferries", **_BAY},
    {"id": "live", "static_reference": "bus"},
)


def take_pictures(home: Path) -> None:
    """The finder's second page, and a journey with a delay."""
    shell, state, workspace = new_window()
    shell.resize(1440, 1060)
    shell.show()
    state.begin(Arguments(date=WEDNESDAY))
    settle(workspace)
    with serving() as server:
        server.pages["/feeds.csv"] = catalogue(server.url, *_LISTINGS)
        server.pages["/index.json"] = extract_list(server.url, halcyon=(-129, 35, -127, 37))
        server.pages["/halcyon.osm.pbf"] = lambda request: request.reply(200, Content_Length=48_000_000)
        os.environ.update(FAREWISE_CATALOGUE=f"{server.url}/feeds.csv", FAREWISE_EXTRACTS=f"{server.url}/index.json")
        finder = CityFinder(workspace, state)
        finder.resize(740, 440)
        finder.open()
        settle(workspace)
        finder.field.setText("halcyon bay")
        finder.confirm.click()
        save(workspace, finder, "finder")
        finder.reject()

    assert state.planning.journey is not None
    bus, ferry, last = state.planning.journey.rides
    entities = (
        update(bus.trip_id, delay=0, start_time=_start(bus)),
        update(ferry.trip_id, delay=60, start_time=_start(ferry)),
        update(last.trip_id, at(last.origin.id, 120), start_time=_start(last)),
        vehicle("", bus.origin.lat + 0.006, bus.origin.lon, trip={"trip_id": bus.trip_id, "start_time": _start(bus)}),
        alert("The lift at Heron Cove Pier is out of order", {"stop_id": ferry.destination.id}),
    )
    (path := home / "live.pb").write_bytes(capture(bus.departure.timestamp() - 300, *entities))
    state.live.add([str(path)])
    state.planning.change(budget=550)
    state.departures.open(state.planning.planner.places.find(last.origin.key))  # type: ignore[union-attr]
    settle(workspace)
    workspace.sidebar.results.cards._toggle(head=False)
    save(workspace, shell, "live")
    shell.close()


def _start(ride: Leg) -> str:
    """The demo's trips have frequencies, so an update names a run by its start."""
    assert ride._run is not None
    return f"{datetime.datetime.fromtimestamp(ride._run.start, ride.departure.tzinfo):%H:%M:%S}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(FAREWISE_HOME=folder, no_proxy="*")
        application = start_qt(needs_display=False)
        QLocale.setDefault(QLocale("en_US"))
        take_pictures(Path(folder))
