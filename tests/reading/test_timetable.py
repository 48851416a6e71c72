import datetime as dt
import math
from concurrent.futures import ThreadPoolExecutor

import pytest

from farewise.engine.errors import FeedError
from farewise.engine.gtfs import fingerprint, read_region
from farewise.engine.gtfs.model import Transfer
from tests.feeds import write_feed, zip_feed

from .helpers import CALENDAR, GRID, STOP_TIMES, messages, places, read, running, timetable, write_rich_feed

STOPS = "stop_id,stop_name,stop_lat,stop_lon\n"


def test_times_past_midnight_and_pickup_rules(tmp_path):
    region = read(tmp_path, "A B C\n23:50,d1 24:10/24:12,p2,d3 52:00,p1")
    assert timetable(region) == {"t1": "A 23:50, B 24:10/24:12, C 52:00"}
    assert (region.calls.pickup.tolist(), region.calls.drop_off.tolist()) == ([0, 2, 1], [1, 3, 0])
    assert not places(region)


def test_calendars_exceptions_and_services_without_trips(tmp_path):
    region = read(
        tmp_path,
        "service A B\nweek 8:00 8:10",
        calendar=CALENDAR + "week,1,1,1,1,1,0,0,20240106,20240121\nnever,0,0,0,0,0,0,0,20240101,20241231",
        calendar_dates="service_id,date,exception_type\nweek,20240108,2\nweek,20240113,1\npeak,20240301,1",
    )
    days = [day for day in range(1, 32) if running(region, f"2024-01-{day:02}")]
    assert days == [9, 10, 11, 12, 13, 15, 16, 17, 18, 19]
    assert running(region, "2024-03-01") == {"peak"}
    assert region.calendar.span(region.trips.service) == (dt.date(2024, 1, 9), dt.date(2024, 1, 19))
    assert region.calendar.span([region.feeds[0].services["never"]]) is None
    assert region.calendar.span([]) is None


def test_trips_that_never_run_are_said(tmp_path):
    region = read(tmp_path, calendar=None, calendar_dates="service_id,date,exception_type\ndaily,20240108,2")
    assert places(region) == [("trips.txt", 2, 2)]


def test_dates_whose_order_nothing_settles_are_refused(tmp_path):
    with pytest.raises(FeedError, match=r'"01/02/2024" in calendar.txt, line 2, is ambiguous'):
        read(tmp_path, calendar=CALENDAR + "daily,1,1,1,1,1,1,1,01/02/2024,03/04/2024")


def test_booleans_and_day_numbers_of_a_spreadsheet(tmp_path):
    region = read(tmp_path, calendar=CALENDAR + "daily,TRUE,1.0,FALSE,0,0,0,0,45292,45298")
    assert region.calendar.span([0]) == (dt.date(2024, 1, 1), dt.date(2024, 1, 2))


@pytest.mark.parametrize(
    ("along", "b", "expected"),
    [
        (("0", "9", "10"), ("A", 250), "8:18"),
        (("", "", ""), ("A", 250), "8:05"),
        (("0", "12", "10"), ("A", 250), "8:05"),
        (("0", "0", "0"), (0, 0), "8:10"),
    ],
)
def test_blank_times_follow_the_shape_or_else_the_distance(tmp_path, along, b, expected):
    rows = "t1,7:59:00,8:00:00,A,1,{}\nt1,,,B,2,{}\nt1,8:20:00,,C,3,{}".format(*along)
    stop_times = STOP_TIMES.replace("\n", ",shape_dist_traveled\n") + rows
    region = read(tmp_path, at={"B": b, "C": ("A", 1000)}, stop_times=stop_times)
    assert timetable(region) == {"t1": f"A 7:59/8:00, B {expected}, C 8:20"}


@pytest.mark.parametrize(
    ("times", "expected", "line"),
    [
        ("8:00 7:00 8:20 8:30", "A 8:00, C 8:20, D 8:30", 3),
        ("8:00 18:10 8:20 8:30", "A 8:00, C 8:20, D 8:30", 3),
        ("8:00 8:15/8:10 8:20 8:30", "A 8:00, C 8:20, D 8:30", 3),
        ("8:05/8:00 8:10 8:20 8:30", "A 8:00, B 8:10, C 8:20, D 8:30", 2),
        ("23:50 23:59/0:01 0:10 0:20", "A 23:50, B 23:59/24:01, C 24:10, D 24:20", 3),
        ("23:00 1:10 23:20 23:30", "A 23:00, C 23:20, D 23:30", 3),
        ("20:00 20:10 0:00 0:00", "A 20:00, B 20:10", 4),
        ("? 8:10 8:20 ?", "B 8:10, C 8:20", 2),
        ("8:00 x/8:10 8:20 8:30", "A 8:00, B 8:10, C 8:20, D 8:30", 3),
        ("8:00 999:00/? 8:20 8:30", "A 8:00, C 8:20, D 8:30", 3),
    ],
)
def test_a_bad_time_costs_only_its_call(tmp_path, times, expected, line):
    region = read(tmp_path, f"A B C D\n{times}\n9:00 9:10 9:20 9:30")
    assert timetable(region) == {"t1": expected, "t2": "A 9:00, B 9:10, C 9:20, D 9:30"}
    assert [place[:2] for place in places(region)] == [("stop_times.txt", line)]


def test_bad_calls_are_reported_with_line_and_count(tmp_path):
    rows = ["t1,8:00:00,,A,1", "t1,8:05:00,,X,2", "t1,8:06:00,,Y,3", "t1,8:10:00,,B,10", "t1,8:11:00,,C,10"]
    rows += ["ghost,8:00:00,,A,1", "t1,8:30:00,,C,x", "t2,9:00:00,,A,1", "t1,8:40:00,,C,1,1"]
    region = read(tmp_path, stop_times=STOP_TIMES + "\n".join(rows))
    assert timetable(region) == {"t1": "A 8:00, B 8:10"}
    lines = [(3, 2), (6, 1), (7, 1), (8, 1), (10, 1)]
    assert sorted(places(region)) == [*(("stop_times.txt", *each) for each in lines), ("trips.txt", 3, 1)]
    assert 'line 3: The stop "X" is not in stops.txt, so the call is left out (2 cases)' in messages(region)


def test_bad_trips(tmp_path):
    trips = "route_id,service_id,trip_id\nred,daily,t1\nred,daily,t1\nblue,daily,t2\nred,never,t3"
    region = read(tmp_path, trips=trips)
    assert list(timetable(region)) == ["t1"]
    assert sorted(line for file, line, _ in places(region) if file == "trips.txt") == [3, 4, 5]


def test_a_stop_with_no_position_keeps_its_service(tmp_path):
    region = read(tmp_path, stops=STOPS + "A,a,0,0\nB,b,95,10\nC,c,0,10.5\nC,again,1,1")
    assert [math.isnan(stop.lat) for stop in region.stops] == [True, True, False]
    assert timetable(region)["t1"] == "A 8:00, B 8:10, C 8:20"
    assert sorted(places(region)) == [("stops.txt", 2, 2), ("stops.txt", 5, 1)]


def test_a_row_that_is_too_long_keeps_only_what_is_certain(tmp_path):
    region = read(tmp_path, stops=STOPS + "A,Main St, North,40.5,-75.5\nB,b,40,6,-75,5\nC,c,40.7,-75.5,note")
    a, b, c = region.stops
    assert (a.name, a.lat, c.name, c.lat) == ("Main St, North", 40.5, "c", 40.7)
    assert math.isnan(b.lat)
    assert ("stops.txt", 2, 3) in places(region)


def test_platforms_take_after_their_station(tmp_path):
    stops = """
        stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station,zone_id,stop_timezone,wheelchair_boarding
        A,Door 3,40.1,-75,4,P,,,
        P,,40.1,-75,0,S,,Asia/Tokyo,0
        E,Entrance,40.1,-75,2,S,,,
        S,Central,40.1,-75.001,1,,z,America/Chicago,1
        N,,,,3,S,,,
        B,b,40.2,-75,1,,,,
        C,c,40.3,-75,,C,,,2
    """
    region = read(tmp_path, stops=stops, timezone="america/new york")
    p, s, b, c = region.stops
    assert (p.name, p.parent, p.zone, p.timezone, p.wheelchair) == ("Central", 1, "z", "America/Chicago", 1)
    assert (s.is_station, b.is_station, c.parent, c.timezone) == (True, False, -1, "America/New_York")
    assert timetable(region)["t1"] == "P 8:00, B 8:10, C 8:20"
    assert places(region) == [("stops.txt", 7, 1), ("stops.txt", 8, 1)]


@pytest.mark.parametrize("timezone", ["Mars/Olympus", "../../x", "America", ""])
def test_an_unknown_time_zone_is_said(tmp_path, timezone):
    region = read(tmp_path, timezone=timezone)
    assert region.feeds[0].timezone == "UTC"
    assert "taken to be UTC" in messages(region)


def test_modes_colours_and_operators(tmp_path):
    kinds = {0: "tram", 2: "rail", 11: "bus", 109: "rail", 401: "metro", 715: "bus", 900: "tram", 1000: "ferry"}
    kinds |= {1100: "air", 1400: "cable", 1501: "other"}
    routes = "route_id,agency_id,route_type,route_color\nred,lost,9,8000\n"
    routes += "\n".join(f"r{kind},b,{kind},#ff00aa" for kind in kinds)
    region = read(tmp_path, routes=routes, agency="agency_id,agency_name,agency_timezone\na,A,UTC\nb,B,UTC")
    assert [route.mode for route in region.routes] == ["other", *kinds.values()]
    assert [(route.color, route.agency.name) for route in region.routes[:2]] == [("008000", "lost"), ("FF00AA", "B")]
    assert places(region) == [("routes.txt", 2, 1)] * 2


def test_frequencies(tmp_path):
    rows = ["t1,6:00:00,7:00:00,0", "t2,6:00:00,7:00:00,600", "t2,6:00:00,7:00:00,600", "t2,23:00:00,1:00:00,900"]
    rows += ["t2,9:00:00,8:00:00,60", "ghost,6:00:00,7:00:00,60"]
    region = read(tmp_path, frequencies="trip_id,start_time,end_time,headway_secs\n" + "\n".join(rows))
    assert timetable(region) == {"t2": "A 9:00, B 9:10, C 9:20"}
    assert list(zip(*region.frequencies, strict=True)) == [(0, 21_600, 25_200, 600, 0), (0, 82_800, 90_000, 900, 0)]
    assert sorted(line for _, line, _ in places(region)) == [2, 5, 6, 7]


def test_transfers(tmp_path):
    transfers = """
        from_stop_id,to_stop_id,from_route_id,to_route_id,from_trip_id,to_trip_id,transfer_type,min_transfer_time
        A,B,,,,,2,300
        B,B,red,red,,,3,
        ,,,,t1,t2,4,
        C,A,,,,,,
        A,B,ghost,,,,3,
        A,B,,,t1,,5,
        A,B,,,,,7,
        A,B,,,,,2,soon
    """
    region = read(tmp_path, transfers=transfers)
    stay = Transfer(4, -1, -1, from_trip=0, to_trip=1)
    assert region.transfers == [Transfer(2, 0, 1, seconds=300), Transfer(3, 1, 1, 0, 0), stay, Transfer(0, 2, 0)]
    assert sorted(line for _, line, _ in places(region)) == [6, 7, 8, 9]


def test_shapes_are_those_of_the_moment_of_reading(tmp_path):
    shapes = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\ns,41,-75,10\ns,0,0,3\nx,1,1,1\ns,40,-75,2"
    region = read(tmp_path, "shape A B\ns 8:00 8:10\nlost 9:00 9:10\n- 10:00 10:10", shapes=shapes)
    (tmp_path / "city" / "shapes.txt").write_text(shapes.replace("41", "50"))
    with ThreadPoolExecutor(4) as pool:
        drawn = [points.tolist() for points in pool.map(region.shape, region.trips.shape.tolist() * 4)]
    assert drawn == [[[40, -75], [41, -75]], [], []] * 4


def test_each_of_several_feeds_keeps_its_own_references(tmp_path):
    first, second = write_rich_feed(tmp_path / "one"), write_rich_feed(tmp_path / "two")
    (second / "shapes.txt").write_text("shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\ns1,1,2,1")
    (second / "agency.txt").write_text("agency_name,agency_timezone\nRival,Europe/Paris")
    region = read_region([first, second])
    two, trips = region.feeds[1], region.trips
    assert (two.stops, two.routes, two.trips) == (range(5, 10), range(2, 4), range(3, 6))
    assert region.stops[region.stops[7].parent].key == region.stops[region.transfers[1].to_stop].key == "two:S"
    assert region.calls.stop[trips.first_call[3] :].tolist() == [5, 6, 7, 5, 6, 7, 7, 9]
    assert (trips.route.tolist(), region.frequencies.trip.tolist()) == ([0, 0, 1, 2, 2, 3], [2, 5])
    assert trips.service[3:].tolist() == [two.services["week"]] * 2 + [two.services["extra"]]
    assert region.calendar.running(dt.date(2024, 3, 4)).all()
    assert not region.calendar.running(dt.date(2024, 5, 1)).any()
    assert [len(region.shape(shape)) for shape in trips.shape] == [2, 2, 0, 1, 1, 0]
    assert region.transfers[1].from_trip == -1


def test_feed_names_are_unique_and_a_path_is_read_once(tmp_path):
    a, b = write_feed(tmp_path / "a" / "gtfs", GRID), zip_feed(write_feed(tmp_path / "b" / "gtfs", GRID))
    c = write_feed(tmp_path / "gtfs-2", GRID)
    region = read_region([a, b, str(a / ".." / "gtfs"), c])
    assert [feed.name for feed in region.feeds] == ["gtfs", "gtfs-3", "gtfs-2"]
    assert "is named gtfs-3" in messages(region)


def test_an_edit_changes_the_fingerprint_and_the_digest(tmp_path):
    feed = write_feed(tmp_path / "city", GRID)
    stamps, digests = [], []
    for name, text in (("fare_attributes", "fare_id,price\nf,1"), ("fare_rules", "junk"), ("fare_rules", "fare_id")):
        (feed / f"{name}.txt").write_text(text)
        stamps.append(fingerprint([feed]))
        digests.append(read_region([feed]).feeds[0].digest)
    assert len(set(stamps)) == len(set(digests)) == 3
    (feed / "notes.md").write_text("not a part of the feed")
    assert fingerprint([feed]) == stamps[-1] != fingerprint([tmp_path / "gone"])


@pytest.mark.parametrize(
    ("timepoint", "metres", "expected"),
    [(0, 2000, "8:06, C 8:12"), (1, 2000, "8:00, C 8:00"), (0, 300, "8:00, C 8:00")],
)
def test_rough_times_that_only_repeat_the_last_are_estimated(tmp_path, timepoint, metres, expected):
    times = zip("ABCD", ("8:00", "8:00", "8:00", "8:18"), (1, timepoint, timepoint, 1), strict=True)
    rows = "".join(f"t1,{time},{time},{stop},{at},{exact}\n" for at, (stop, time, exact) in enumerate(times))
    region = read(
        tmp_path,
        "A B C D\n8:00 8:00 8:00 8:18",
        at={"B": ("A", metres), "C": ("A", 2 * metres), "D": ("A", 3 * metres)},
        stop_times="trip_id,arrival_time,departure_time,stop_id,stop_sequence,timepoint\n" + rows,
    )
    assert timetable(region) == {"t1": f"A 8:00, B {expected}, D 8:18"}
    assert places(region) == [("stop_times.txt", 3, 2)] * ("8:06" in expected)
