import dataclasses
import datetime
import json
import math

import gpxpy
import icalendar
import pytest
from PySide6.QtGui import QColor, QImage
from shapely.geometry import shape

from farewise.engine import InputError
from farewise.gui.export.calendar import as_ics
from farewise.gui.export.files import save_png, save_text
from farewise.gui.export.geo import as_geojson, as_gpx
from farewise.gui.export.text import as_text
from farewise.gui.results.directions import DirectionWriter
from farewise.gui.words.clock import Clock
from farewise.gui.words.presenter import Presenter

from .conftest import LONG_NAME, ODD_NAME


def with_origin(journey, **changes):
    first = journey.legs[0]
    stops = (dataclasses.replace(first.origin, **changes), *first.stops[1:])
    return dataclasses.replace(journey, legs=(dataclasses.replace(first, stops=stops), *journey.legs[1:]))


def test_text_lists_the_legs_and_the_tickets(town, journeys):
    lines = [line.strip() for line in as_text(journeys[1], town.currency, Clock()).splitlines() if line]
    assert lines[:-1] == [
        f"{ODD_NAME} → {LONG_NAME}",
        "Wed 15 May 2024 · 08:00 – 08:30 · 30 min · $4.00",
        f"08:00  {ODD_NAME}",
        "tram towards East Gate, 2 stops, 27 min",
        "08:27  East Gate",
        "08:27  East Gate",
        "Walk, 198 m in a straight line, 3 min",
        f"08:30  {LONG_NAME}",
        "Tickets",
    ]
    assert lines[-1].endswith(": $4.00")


def test_a_calendar_reads_the_event_back(town, journeys, tmp_path):
    journey = journeys[0]
    save_text(tmp_path / "trip.ics", as_ics(journey, town.currency))
    content = (tmp_path / "trip.ics").read_bytes()
    (event,) = icalendar.Calendar.from_ical(content).walk("VEVENT")
    assert (event.decoded("DTSTART"), event.decoded("DTEND")) == (journey.departure, journey.arrival)
    assert (event["LOCATION"], event["SUMMARY"]) == (ODD_NAME, f"{ODD_NAME} → {LONG_NAME}")
    assert event["DESCRIPTION"] == as_text(journey, town.currency, Clock()).rstrip()
    assert (event["GEO"].latitude, event["GEO"].longitude) == (40, -75)
    for line in content.split(b"\r\n"):
        assert len(line) <= 75
        assert "\n" not in line.decode()


def test_an_event_id_follows_its_journey(town, journeys):
    def uid(journey):
        return icalendar.Calendar.from_ical(as_ics(journey, town.currency)).walk("VEVENT")[0]["UID"]

    assert uid(journeys[0]) == uid(journeys[0]) != uid(journeys[1])


def test_line_breaks_and_control_characters_in_a_name_break_no_file(town, journeys):
    journey = with_origin(journeys[0], name="One\r\nEND:VEVENT\x07")
    (event,) = icalendar.Calendar.from_ical(as_ics(journey, town.currency)).walk("VEVENT")
    assert event["LOCATION"] == "One\nEND:VEVENT"
    assert gpxpy.parse(as_gpx(journey, town.path)).waypoints[0].name == "One\nEND:VEVENT"


def test_gpx_reads_back(town, journeys):
    gpx = gpxpy.parse(as_gpx(journeys[1], town.path))
    assert [point.name for point in gpx.waypoints] == [ODD_NAME, "East Gate", LONG_NAME]
    assert (gpx.waypoints[0].time, gpx.waypoints[-1].time) == (journeys[1].departure, journeys[1].arrival)
    assert [track.type for track in gpx.tracks] == ["tram", "walk"]
    ride = [(point.latitude, point.longitude) for point in gpx.tracks[0].segments[0].points]
    assert ride == [(40, -75), (40.03, -74.96), (40.00178, -74.9)]


def test_geojson_reads_back_with_longitude_first(town, journeys):
    document = json.loads(as_geojson(journeys[2], town.currency, town.path))
    ride, start, end = document["features"]
    assert list(shape(ride["geometry"]).coords) == [(-75, 40), (-74.96, 39.97), (-74.9, 40)]
    assert (ride["properties"]["from"], start["properties"]["name"]) == (ODD_NAME, ODD_NAME)
    assert (shape(end["geometry"]).x, end["properties"]["time"]) == (-74.9, "2024-05-15T09:00:00-04:00")
    assert (document["journey"]["fare"], document["journey"]["currency"]) == ("2.00", "USD")


def test_a_stop_with_no_position_is_left_out(town, journeys):
    journey = with_origin(journeys[0], lat=math.nan, lon=math.nan)
    assert [point.name for point in gpxpy.parse(as_gpx(journey, town.path)).waypoints] == [LONG_NAME]
    assert len(json.loads(as_geojson(journey, town.currency, town.path))["features"]) == 2
    assert "GEO" not in as_ics(journey, town.currency)


def test_a_journey_with_no_legs_exports(town, journeys):
    still = dataclasses.replace(journeys[0], legs=(), tickets=(), fare=0, arrival=journeys[0].departure)
    assert "DTEND" not in icalendar.Calendar.from_ical(as_ics(still, town.currency)).walk("VEVENT")[0]
    assert gpxpy.parse(as_gpx(still, town.path)).tracks == []
    assert json.loads(as_geojson(still, town.currency, town.path))["features"] == []


def test_png_reads_back_and_a_failed_save_keeps_the_old_file(tmp_path):
    image, path = QImage(3, 2, QImage.Format.Format_RGB32), tmp_path / "map.png"
    image.fill(QColor("red"))
    save_png(path, image)
    with pytest.raises(InputError, match=r"map\.png"):
        save_png(path, QImage())
    with pytest.raises(InputError, match=r"Cannot save .*inside\.txt"):
        save_text(path / "inside.txt", "text")
    assert QImage(str(path)) == image
    assert list(tmp_path.iterdir()) == [path]


def test_copied_text_has_no_control_characters(town, journeys):
    text = as_text(with_origin(journeys[0], name="One\r\nTwo\x1b[2J"), town.currency, Clock())
    assert text.startswith("One Two [2J → ") and all(line.isprintable() for line in text.split("\n"))


def test_a_short_walk_takes_as_long_in_the_text_as_on_the_card(town, journeys):
    ride = journeys[0].legs[-1]
    times = {"departure": ride.arrival, "arrival": ride.arrival + datetime.timedelta(seconds=25)}
    walk = dataclasses.replace(ride, route=None, metres=28, **times)
    for legs in ((ride, walk), (walk,)):
        journey = dataclasses.replace(
            journeys[0], legs=legs, tickets=(), departure=legs[0].departure, arrival=walk.arrival
        )
        steps = DirectionWriter(ride.arrival.date(), town.currency, Presenter(), False).steps(journey)
        assert "Walk 28 m, 1 min" in [step.text for step in steps]
        assert "Walk, 28 m, 1 min" in as_text(journey, town.currency, Clock())
