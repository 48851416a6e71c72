"""Addresses as people type and paste them, postcodes, corners, and kinds of place."""

import datetime as dt
import json

import pytest

from farewise.engine import InputError, Planner, Query
from farewise.engine.cli import main
from tests.feeds import write_feed
from tests.streets.osm import Town, straight_metres

TOWN = Town()
STREETS = ("Birch Road", "Finkenstraße", "Grüner Weg", "Southwest Cedar Street", "Rue des Lilas", "Dubová")
STREETS += ("Via Luigi Rossi", "Koivukatu", "Rua das Flores", "Søndergade")
for row, name in enumerate(STREETS):
    TOWN.way((0, 400 * row), (1000, 400 * row), (3000, 400 * row), highway="residential", name=name)
TOWN.way((1000, 0), (1000, 400), highway="residential", name="Kiln Avenue")
TOWN.node(500, 100, place="town", name="Oakham")


def house(east, street, number, **tags):
    tags = {"addr__street": STREETS[street], "addr__housenumber": number} | tags
    return TOWN.node(east, 400 * street + 10, **{key: value for key, value in tags.items() if value})


for east, number in ((100, "14"), (200, "14A"), (260, "16")):
    house(east, 0, number, addr__postcode="XY1 2AB", addr__city="Oakham")
house(2900, 0, "300", addr__postcode="XY1 9ZZ")
for street in (1, 2, 3, 4, 6, 7, 8, 9):
    house(100, street, "7", addr__postcode=f"5432{street}")
house(200, 4, "7 bis")
house(200, 7, "7 B")
house(200, 5, "845/3", addr__streetnumber="3", addr__conscriptionnumber="845")
house(900, 5, "1/11", addr__streetnumber="11", addr__conscriptionnumber="1")
TOWN.relation([("node", house(700, 4, "41", addr__street=""), "house")], type="associatedStreet", name="Rue des Lilas")
BUILDING = TOWN.box(790, 1600, 810, 1620, building="yes", addr__housenumber="43")
TOWN.relation([("way", 5, "street"), ("way", BUILDING, "house")], type="street")

TOWN.node(300, 30, amenity="pharmacy", name="Green Cross")
TOWN.node(2800, 30, shop="chemist", name="Pills and Soap")
TOWN.node(1500, 1230, amenity="pharmacy")
TOWN.node(2700, 1000, place="suburb", name="Eastby")
TOWN.node(2600, 830, shop="supermarket", name="Fairway Extra")
TOWN.node(2650, 850, amenity="fuel", name="Fairway")
TOWN.node(2610, 840, amenity="cafe", name="Fairway Café")
TOWN.node(200, 830, shop="convenience", name="Fairway Local")
TOWN.node(2500, 30, amenity="pub", name="Anchor")
TOWN.node(600, 30, shop="carpet", name="Anchor Carpets")
TOWN.node(2000, 430, railway="station", name="Brookside")
TOWN.node(2030, 450, amenity="parking", name="Brookside Station")


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("typed")
    feed = write_feed(
        folder / "town", "trip West East\nt 8:10 8:15", at={"West": TOWN.at(0, 0), "East": TOWN.at(3000, 0)}
    )
    return feed, TOWN.write(folder / "town.osm")


@pytest.fixture(scope="module")
def places(files):
    return Planner.open(files[0], streets=files[1]).places


@pytest.mark.parametrize(
    ("text", "where"),
    [
        ("14 A Birch Road", (200, 10)),
        ("Birch Road 14 a", (200, 10)),
        ("7 bis rue des Lilas", (200, 1610)),
        ("7bis, r. des Lilas", (200, 1610)),
        ("7B Rue des Lilas", (200, 1610)),
        ("Finkenstr. 7", (100, 410)),
        ("Finken Str. 7", (100, 410)),
        ("Gruener Weg 7", (100, 810)),
        ("Soendergade 7", (100, 3610)),
        ("Koivuk. 7", (100, 2810)),
        ("Koivukatu 7 B 23", (200, 2810)),
        ("7 SW Cedar St", (100, 1210)),
        ("7 S.W. Cedar St.", (100, 1210)),
        ("Via Rossi 7", (100, 2410)),
        ("Via Luigi Rossi, n. 7, int. 2", (100, 2410)),
        ("R. das Flores, nº 7, 3º Esq", (100, 3210)),
        ("Dubová 3", (200, 2010)),
        ("Dubova 845", (200, 2010)),
        ("Dubová 845/3", (200, 2010)),
        ("41 Rue des Lilas", (700, 1610)),
        ("43 Rue des Lilas", (800, 1610)),
        ("16 Birch Road, Apt 14", (260, 10)),
        ("Flat 14, 16 Birch Road", (260, 10)),
        ("16 Birch Road #14", (260, 10)),
        ("14/16 Birch Road", (260, 10)),
        ("Finkenstraße 7/12", (100, 410)),
        ("16 Birch Road, 2nd floor", (260, 10)),
        ("16 Birch Road, Oakham, Oregon 97000, USA", (260, 10)),
        ("16 Birch Road Oakham XY12AB United Kingdom", (260, 10)),
        ("Acme Ltd\nUnit 4\n16 Birch Road\nOakham", (260, 10)),
        ("Finkenstr. 7, D-54321 Anderswo", (100, 410)),
        ("16 XY1 2AB", (260, 10)),
        ("XY1 2AB", (200, 10)),
        ("xy19zz", (2900, 10)),
        ("54322", (100, 810)),
        ("Birch Road & Kiln Avenue", (1000, 0)),
        ("corner of Kiln Ave and Birch Rd", (1000, 0)),
        ("Kiln / Finkenstr.", (1000, 400)),
        ("Brookside train station", (2000, 430)),
        ("Brookside station", (2000, 430)),
    ],
)
def test_what_is_typed_finds_its_place_and_lists_it_first(places, text, where):
    place = places.find(text)
    assert straight_metres((place.lat, place.lon), TOWN.at(*where)) < 2
    assert places.search(text)[0] == place == places.find(place.key)


@pytest.mark.parametrize(
    "text", ["16 Birch Road, Elsewhere", "16 Elm Road, Oakham", "Birch Road & Finkenstraße", "chemist"]
)
def test_what_is_wrong_or_in_doubt_is_not_guessed(places, text):
    with pytest.raises(InputError):
        places.find(text)


@pytest.mark.parametrize(
    ("text", "near", "names"),
    [
        ("chemist", "West", ["Green Cross", "Pharmacy", "Pills and Soap"]),
        ("the nearest pharmacies", "East", ["Pills and Soap", "Pharmacy", "Green Cross"]),
        ("Apotheke near Eastby", "West", ["Pills and Soap", "Pharmacy", "Green Cross"]),
        ("train station", "West", ["Brookside"]),
        ("bus stop", "Eastby", ["East", "West"]),
        ("fairway", "East", ["Fairway Extra", "Fairway Local", "Fairway", "Fairway Café"]),
        ("fairway", "West", ["Fairway Local", "Fairway Extra", "Fairway", "Fairway Café"]),
        ("fairway near eastby", "West", ["Fairway Extra", "Fairway Local", "Fairway", "Fairway Café"]),
        ("anchor", "West", ["Anchor", "Anchor Carpets"]),
        ("fairway petrol", "West", ["Fairway"]),
    ],
)
def test_the_nearest_of_a_kind_or_a_chain_is_first_and_is_meant(places, text, near, names):
    found = places.search(text, near=places.find(near))
    assert [place.name for place in found][: len(names)] == names
    assert places.find(text, near=places.find(near)) == found[0]


def test_either_end_may_be_a_kind(files, capsys):
    def ends(origin, destination):
        asked = ["--from", origin, "--to", destination, "--depart", "8:00", "--json"]
        assert main(["plan", str(files[0]), "--streets", str(files[1]), *asked]) == 0
        legs = json.loads(capsys.readouterr().out)["journey"]["legs"]
        return legs[0]["from"]["name"], legs[-1]["to"]["name"]

    assert ends("East", "chemist") == ("East", "Pills and Soap")
    assert ends("chemist", "West") == ("Green Cross", "West")
    query = Query("East", "chemist", dt.date(2026, 3, 2), 8 * 3600)
    assert Planner.open(files[0], streets=files[1]).plan(query).journey.legs[-1].destination.name == "Pills and Soap"
