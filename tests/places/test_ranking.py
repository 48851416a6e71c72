"""Which stop a typed text puts first, and how namesakes are told apart."""

import pytest

from farewise.engine.errors import InputError
from farewise.engine.gtfs import read_region
from farewise.engine.places import Places
from tests.feeds import write_feed

STOPS = """
    stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station
    r1,Bay City International Airport,40.000,-75,0,
    r2,9 St,40.100,-75,0,
    r3,Hill Airport,40.200,-75,0,
    hall,Harbour Hall,40.250,-75,1,
    r4,Quayside,40.250,-75,0,hall
    b1,Airport Blvd & Elm St,40.300,-75,0,
    b2,QXZ Airport Terminal 2,40.002,-75,0,
    b3,9 St,40.400,-75,0,
    b4,Fern Blvd @ Oak Av,40.405,-75,0,
    b5,東室蘭駅西口,40.500,-75,0,
"""
GRID = """
    route  r1    r2    r3    r4
    M      8:00  8:10  8:20  8:30

    route  b1    b2    b3    b4    b5
    10     8:00  8:10  8:20  8:30  8:40
    10     9:00  9:10  9:20  9:30  9:40
    2      9:05  9:15  9:25  9:35  9:45
"""
ROUTES = "route_id,route_short_name,route_type\nM,M,1\n10,10,3\n2,2,3"


@pytest.fixture(scope="module")
def places(tmp_path_factory):
    feed = write_feed(tmp_path_factory.mktemp("ranking") / "city", GRID, stops=STOPS, routes=ROUTES)
    return Places(read_region([feed]), 400)


def ids(places, text):
    return " ".join(place.key.removeprefix("city:") for place in places.search(text))


def test_stations_come_before_busier_bus_stops_and_street_names_come_last(places):
    assert ids(places, "airport") in ("r1 r3 b2 b1", "r3 r1 b2 b1")


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("qxz", "r1 b2"),
        ("bcia", "r1"),
        ("quay", "hall"),
        ("ninth street 10", "b3"),
        ("oak and fern", "b4"),
        ("hill airprot", "r3"),
        ("東室欄駅", "b5"),
        ("Fern Gardens", ""),
    ],
)
def test_what_a_text_lists(places, text, found):
    assert ids(places, text) == found


def test_namesakes_show_their_lines_and_a_neighbour(places):
    assert [place.detail for place in places.search("9 St")[:2]] == ["Metro M", "Bus 2, 10 · near Fern Blvd @ Oak Av"]
    with pytest.raises(InputError, match=r"city:r2  9 St \(Metro M · Agency\)"):
        places.find("9 St")


def test_find_takes_a_name_in_other_words_but_never_a_part_of_one(places):
    assert places.find("airport boulevard, elm street").key == "city:b1"
    for text in ("Bay City", "QXZ", "Hill Airprot"):
        with pytest.raises(InputError, match="Did you mean"):
            places.find(text)


def test_without_streets_a_point_keeps_its_coordinate_for_a_name(places):
    point = places.at(40.201, -75)
    assert (point.name, point.detail) == ("40.20100, -75.00000", "Near Hill Airport")
    with pytest.raises(InputError, match="Addresses and landmarks need streets"):
        places.find("12 Acacia Gardens")


def test_real_feeds(shared):
    def names(pattern, *texts):
        places = Places(read_region(sorted((shared / "feeds").glob(pattern))), 400)
        return [[place.name for place in places.search(text, 3)] for text in texts]

    airport, code = names("bay/*.zip", "airport", "SFO")
    assert set(airport[:2]) == {"San Francisco International Airport", "Oakland International Airport"}
    assert "San Francisco International Airport" in code
    assert names("hart-tampa-2018.zip", "Busch Gardens") == [[]]
