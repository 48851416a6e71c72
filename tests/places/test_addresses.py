"""Addresses, streets, districts and landmarks from an extract."""

import datetime as dt
import json

import pytest

from farewise.engine import InputError, Planner, Query
from farewise.engine.cli import main
from tests.feeds import write_feed
from tests.streets.osm import Town, straight_metres

TOWN = Town()
TOWN.way((0, 0), (500, 0), (2500, 0), highway="residential", name="Mill Road")
TOWN.way((0, 0), (0, 600), highway="residential", name="Church Street")
TOWN.way((2500, 0), (2500, 600), highway="residential", name="Church Street")
for number, east in (("1", 100), ("7", 200), ("10", 300), ("12b", 350), ("21-25", 400)):
    TOWN.node(east, 10, addr__housenumber=number, addr__street="Mill Road", addr__postcode="AB1 2CD")
TOWN.node(10, 300, addr__housenumber="2", addr__street="Church Street")
TOWN.node(2510, 300, addr__housenumber="2", addr__street="Church Street", addr__postcode="EF3 4GH")
TOWN.node(2510, 400, addr__housenumber="4", addr__street="Church Street")
TOWN.node(900, 200, addr__housenumber="3", addr__place="The Maltings")
TOWN.node(0, 200, place="suburb", name="Weston")
TOWN.node(2500, 200, place="suburb", name="Easton")
TOWN.node(2400, 20, amenity="hospital", name="St Luke's", name__cy="Ysbyty Luc")
TOWN.node(2380, 60, amenity="parking", name="St Luke's")
TOWN.node(700, 20, amenity="cafe", name="Corner")
TOWN.node(800, 20, amenity="cafe", name="<b>Tea</b> @ 5, 7")
TOWN.node(2500, 1200, aeroway="aerodrome", name="Easton Field", iata="QXZ")


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("addresses")
    at = {"Corner": TOWN.at(0, 0), "Easton Halt": TOWN.at(2500, 0)}
    stops = "stop_id,stop_name,stop_lat,stop_lon\n"
    stops += "\n".join(f"{name[0]},{name},{lat},{lon}" for name, (lat, lon) in at.items())
    routes = "route_id,route_short_name,route_type\nT,T,2"
    feed = write_feed(folder / "town", "route C E\nT 8:10 8:15", stops=stops, routes=routes)
    return feed, TOWN.write(folder / "town.osm")


@pytest.fixture(scope="module")
def planner(files):
    return Planner.open(files[0], streets=files[1])


@pytest.mark.parametrize(
    ("text", "kind", "name", "where"),
    [
        ("7 Mill Road", "address", "7 Mill Road", (200, 10)),
        ("mill rd 7", "address", "7 Mill Road", (200, 10)),
        ("7, Mill Road, Weston AB1 2CD", "address", "7 Mill Road", (200, 10)),
        ("Mill Road 12 B", "address", "12b Mill Road", (350, 10)),
        ("12/B Mill Road", "address", "12b Mill Road", (350, 10)),
        ("23 Mill Road", "address", "21-25 Mill Road", (400, 10)),
        ("9 Mill Road", "address", "7 Mill Road (nearest to number 9)", (200, 10)),
        ("900 Mill Road", "street", "Mill Road (number 900 is not on the map)", (1250, 0)),
        ("4 Church Street", "address", "4 Church Street", (2510, 400)),
        ("2 Church St, Weston", "address", "2 Church Street", (10, 300)),
        ("2 Church Street EF3 4GH", "address", "2 Church Street", (2510, 300)),
        ("3 The Maltings", "address", "3 The Maltings", (900, 200)),
        ("The Maltings", "street", "The Maltings", (900, 200)),
        ("Church Street Easton", "street", "Church Street", (2500, 300)),
        ("Weston", "district", "Weston", (0, 200)),
        ("saint lukes", "landmark", "St Luke's", (2400, 20)),
        ("Ysbyty Luc", "landmark", "St Luke's", (2400, 20)),
        ("<b>Tea</b> @ 5, 7", "landmark", "<b>Tea</b> @ 5, 7", (800, 20)),
        ("Corner", "stop", "Corner", (0, 0)),
    ],
)
def test_what_a_text_stands_for_and_its_key_finds_again(planner, text, kind, name, where):
    place = planner.places.find(text)
    assert (place.kind, place.name) == (kind, name)
    assert straight_metres((place.lat, place.lon), TOWN.at(*where)) < 25
    assert planner.places.search(text)[0] == place
    again, without_streets = (planner.with_settings(streets=each).places.find(place.key) for each in (None, ()))
    assert again == without_streets == place
    assert (again.kind, again.detail) == (kind, place.detail)
    assert (without_streets.lat, without_streets.lon) == (place.lat, place.lon)


def test_an_address_on_two_streets_lists_both_by_district(planner):
    with pytest.raises(InputError, match="names 2 places") as error:
        planner.places.find("2 Church Street")
    assert all(f"(Address · {district}" in str(error.value) for district in ("Weston", "Easton"))


@pytest.mark.parametrize(
    ("text", "details"),
    [
        ("7 mi", ["Address · Weston · AB1 2CD"]),
        ("7 mill raod", ["Address · Weston · AB1 2CD"]),
        ("st luke", ["Hospital · Easton"]),
        ("hospital", ["Hospital · Easton"]),
        ("QXZ", ["Airport · Easton", "Rail T · Easton"]),
        ("7 Rd", []),
    ],
)
def test_what_is_listed_while_typing(planner, text, details):
    assert [place.detail for place in planner.places.search(text)] == details


@pytest.mark.parametrize(
    ("where", "name"),
    [((205, 0), "Near 7 Mill Road"), ((2400, 0), "Near St Luke's"), ((1500, 50), "Near Mill Road")],
)
def test_a_point_is_named_by_what_is_near(planner, where, name):
    lat, lon = TOWN.at(*where)
    point = planner.places.at(lat, lon)
    assert (point.name, point.key, point.kind) == (name, f"{lat:.6f},{lon:.6f}", "point")
    assert planner.places.find(point.key) == point


def test_the_number_follows_the_street_where_that_is_the_custom(tmp_path, files):
    town = Town()
    town.way((0, 0), (2500, 0), highway="residential", name="Via Roma")
    town.node(100, 10, addr__housenumber="12", addr__street="Via Roma")
    places = Planner.open(files[0], streets=town.write(tmp_path / "town.osm")).places
    assert places.find("12 via roma").name == "Via Roma 12"


def test_a_journey_runs_from_door_to_door(planner):
    legs = planner.plan(Query("1 Mill Road", "St Luke's", dt.date(2026, 3, 2), 8 * 3600)).journey.legs
    assert [leg.origin.name for leg in legs] + [legs[-1].destination.name] == [
        "1 Mill Road",
        "Corner",
        "Easton Halt",
        "St Luke's",
    ]


def test_the_command_lists_places_or_says_that_nothing_matches(files, capsys):
    def run(*arguments):
        assert main(["places", str(files[0]), *map(str, arguments)]) == 0
        return capsys.readouterr().out

    (found,) = json.loads(run("--streets", files[1], "--search", "7 mill", "--json"))["places"]
    assert (found["name"], found["kind"]) == ("7 Mill Road", "address")
    assert run("--streets", files[1], "--search", "7 mill").startswith(f"'{found['key']}'  7 Mill Road (Address")
    assert run("--search", "7 mill") == 'Nothing matches "7 mill". Addresses and landmarks need --streets.\n'
