"""What is dropped or guessed is said, and an error names the file that caused it."""

import pytest

from farewise.engine.errors import FeedError

from .helpers import CALENDAR, GRID, messages, places, read

TRIPS = "route_id,service_id,trip_id\n"
RULES = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,from_trip_id\n"
FARE = "fare_id,price,currency_type,payment_method,transfers\n"
TWO_LINES = GRID + "\n    trip route C D\n    t3 blue 8:30 8:40"


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"trips": TRIPS + "red,winter,t1\nred,winter,t2"}, 'trips.txt, line 2: The service "winter" is in neither'),
        ({"trips": TRIPS + "pink,daily,t1\npink,daily,t2"}, 'trips.txt, line 2: The route "pink" is not in routes.txt'),
        ({"trips": TRIPS + "red,daily,x1"}, 'stop_times.txt, line 2: The trip "t1" is not in trips.txt'),
        ({"routes": "route_id,route_type\n,3"}, "routes.txt, line 2: A row has no route_id"),
        (
            {"frequencies": "trip_id,start_time,end_time,headway_secs\nt1,8:00,9:00,0\nt2,9:00,9:30,0"},
            'frequencies.txt, line 2: The headway "0"',
        ),
    ],
)
def test_an_error_names_the_first_cause(tmp_path, files, cause):
    with pytest.raises(FeedError, match=cause):
        read(tmp_path, **files)


def test_the_calls_of_a_trip_that_is_left_out_are_no_second_fault(tmp_path):
    assert places(read(tmp_path, trips=TRIPS + "red,daily,t1\nred,winter,t2")) == [("trips.txt", 3, 1)]


@pytest.mark.parametrize(
    ("files", "notice"),
    [
        (
            {"calendar_dates": "service_id,date,exception_type\nDaily,20241225,2"},
            'service "Daily" is spelt differently',
        ),
        ({"calendar": CALENDAR + "daily,1,1,1,1,1,,,20240101,20241231"}, 'service "daily" is blank, and counts as 0'),
        ({"transfers": RULES + "A,A,3,,blue,"}, 'line 2: The route "blue" does not call where its rule says, so'),
        ({"transfers": RULES + "A,A,3,,,t3"}, 'line 2: The trip "t3" does not call where its rule says, so'),
        ({"transfers": RULES + "C,C,2,60,,\nC,C,2,300,,"}, "line 3: Two rules for the same change disagree"),
        ({"transfers": RULES + "C,C,2,60,red,\nC,C,2,60,red,\nC,C,2,300,,"}, ""),
        ({"fare_attributes": b"", "fare_rules": "fare_id\nf"}, "fare_attributes.txt: The file has no rows, so no ride"),
        ({"fare_attributes": None, "fare_rules": "fare_id\nf"}, "fare_attributes.txt: The file is missing, so no ride"),
        ({"fare_attributes": FARE}, "fare_attributes.txt: The file has no rows"),
        ({"fare_attributes": FARE + "f,1,USD,0,", "fare_rules": "fare_id"}, "no rows, so every fare fits every ride"),
        ({"fare_products": "fare_product_id,amount\np,1"}, "fare_leg_rules.txt: The file is missing, so no ride"),
        ({"fare_attributes": FARE + "f,1,USD,0,", "fare_products": b"", "fare_leg_rules": b""}, ""),
        (
            {"stops": "stop_id,stop_lat,stop_lon,wheelchair_boarding\nA,1,1,7\nB,2,2,\nC,3,3,1\nD,4,4,2"},
            '"7" is unknown',
        ),
        *(
            ({"pathways": f"from_stop_id,to_stop_id,pathway_mode,is_bidirectional,length\nA,B,1,1,{length}"}, notice)
            for length, notice in {"far": 'length "far"', "-5": '"-5"', "NaN": '"NaN"', "": "", "12.5": ""}.items()
        ),
    ],
)
def test_one_notice_for_one_fault(tmp_path, files, notice):
    found = messages(read(tmp_path, TWO_LINES, **files)).splitlines()
    assert [notice in each for each in found] == [True] * bool(notice), found


def test_what_riders_read_is_one_line_and_an_id_is_kept(tmp_path):
    region = read(
        tmp_path,
        stops='stop_id,stop_name,stop_lat,stop_lon\nA,"Town\nHall",1,1\nB,Bell\a\t Lane,2,2\nC,C,3,3\nD\tE,,4,4',
        routes='route_id,route_long_name,route_type\nred,"Red\nLine",3',
        trips='route_id,service_id,trip_id,trip_headsign\nred,daily,t1,"Old\nTown"\nred,daily,t2,\x1b',
        fare_attributes='fare_id,fare_name,price,currency_type\nf,"Day\nticket",1,USD',
    )
    assert [stop.name for stop in region.stops] == ["Town Hall", "Bell Lane", "C", "D E"]
    assert (region.stops[3].id, region.routes[0].name, region.trips.headsign) == ("D\tE", "Red Line", ["Old Town", ""])
    assert region.feeds[0].fare_tables["fare_attributes"].column("fare_name") == ["Day ticket"]


@pytest.mark.parametrize(
    ("separator", "length", "metres"),
    [
        (",", '"1,250.5"', 1250.5),
        (",", '"1,250"', 1250),
        (",", "1.250", 1.25),
        (";", "1 250,5", 1250.5),
        (";", "1.250", 0),
    ],
)
def test_a_pathway_may_be_a_thousand_metres_long(tmp_path, separator, length, metres):
    rows = (("from_stop_id", "to_stop_id", "pathway_mode", "is_bidirectional", "length"), ("A", "B", "1", "0", length))
    region = read(tmp_path, pathways="\n".join(map(separator.join, rows)))
    assert region.concourses[0].pathways[0].metres == metres if metres else "is not usable" in messages(region)
