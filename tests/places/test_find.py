import math

import pytest

from farewise.engine.errors import InputError
from farewise.engine.gtfs import read_region
from farewise.engine.places import Places
from tests.feeds import write_feed

# 0.001 degrees of latitude are 111 m.
STOPS = """
    stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station
    hub,Central,40.000,-75,1,
    p1,Central Platform 1,40.000,-75,0,hub
    p2,Central,40.006,-75,0,hub
    n,Mill Lane,40.100,-75,0,
    s,Mill Lane,40.101,-75,0,
    far1,High Street,40.200,-75,0,
    far2,High Street,40.300,-75,0,
    closed,Mill Lane,40.400,-75,0,
    de:8:1,Münchner Straße,40.500,-75,0,
    lost,Nowhere,,,0,
    n+,Plus,40.600,-75,0,
    007,Bond,40.700,-75,0,
"""
GRID = """
    p1    p2    n     s     far1  far2  de:8:1  lost  n+    007
    8:00  8:10  8:20  8:30  8:40  8:50  9:00    9:10  9:20  9:30
"""
OTHER_STOPS = "stop_id,stop_name,stop_lat,stop_lon\nn,Pier,41,-75\nx,Bond,40.702,-75"


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    folder = tmp_path_factory.mktemp("places")
    other = write_feed(folder / "sea", "n x\n8:00 8:30", stops=OTHER_STOPS)
    return read_region([write_feed(folder / "city", GRID, stops=STOPS), other])


@pytest.fixture(scope="module")
def places(region):
    return Places(region, 400)


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("city:hub", "p1 p2"),
        ("hub", "p1 p2"),
        ("Central", "p1 p2"),
        ("city:p2", "p2"),
        ("Central Platform 1", "p1"),
        ("Mill Lane", "n s"),
        ("  mill  LANE ", "n s"),
        ("city:n", "n"),
        ("s", "s"),
        ("city:s+", "n s"),
        ("city:n+", "n+"),
        ("de:8:1", "de:8:1"),
        ("city:de:8:1", "de:8:1"),
        ("munchner strasse", "de:8:1"),
        ("007", "007"),
        ("Nowhere", "lost"),
        ("closed", "closed"),
    ],
)
def test_what_a_name_or_id_stands_for(region, places, text, ids):
    assert sorted(region.stops[stop].id for stop in places.find(text).stops) == ids.split()


@pytest.mark.parametrize(
    ("text", "keys"),
    [("High Street", {"city:far1", "city:far2"}), ("n", {"city:n", "sea:n"}), ("Bond", {"city:007", "sea:x"})],
)
def test_ambiguity_lists_keys_that_resolve(places, text, keys):
    with pytest.raises(InputError, match="names 2 places") as error:
        places.find(text)
    listed = {line.split()[0] for line in str(error.value).splitlines()[1:]}
    assert listed == keys == {places.find(key).key for key in listed}


def test_walking_distance_decides_what_is_one_place(region):
    with pytest.raises(InputError, match="names 2 places"):
        Places(region, 100).find("Mill Lane")
    assert len(Places(region, 12_000).find("High Street").stops) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Centrl", "Did you mean:\n  city:hub  Central"),
        ("town:hub", 'No feed is named "town"'),
        ("7", 'No stop has the name or id "7"'),
        (" ", "No stop was given"),
        ("-122.4,37.8", "latitude"),
    ],
)
def test_what_is_not_found_says_why(places, text, message):
    with pytest.raises(InputError, match=message):
        places.find(text)


def test_every_key_finds_its_place_again(region, places):
    point = places.at(-33.12345678, -70.5)
    assert (point.stops, point.key) == ((), "-33.123457,-70.500000")
    fresh = Places(region, 400)
    for place in [*places.all, point]:
        assert fresh.find(place.key) in {place}


def test_the_list_has_stations_with_service_only(places):
    names = ["Bond", "Bond", "Central", "High Street", "High Street", "Mill Lane", "Münchner Straße", "Nowhere"]
    assert [place.name for place in places.all] == [*names, "Pier", "Plus"]
    assert {(place.modes, place.operators) for place in places.all} == {(("bus",), ("Agency",))}


def test_nearest_passes_over_stops_without_service_or_position(places):
    assert math.isnan(places.find("Nowhere").lat)
    assert places.nearest(40.39, -75).key == "city:far2"


def test_search_also_takes_ids_and_coordinates(places):
    assert [place.name for place in places.search("007")] == ["Bond"]
    assert places.search("40.1, -75")[0] == places.at(40.1, -75)
    assert places.search("")[0].name == "Central"
