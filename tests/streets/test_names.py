import pytest

from farewise.engine.streets import ADDRESS, DISTRICT, LANDMARK, STREET

from .osm import Town, straight_metres


@pytest.fixture
def town():
    town = Town()
    town.way((-500, 0), (0, 0), (500, 0), highway="primary", name="High Street", name__cy="Stryd Fawr")
    return town


def rows(streets, kind):
    return [row for row in streets.names if row.kind == kind]


def is_at(row, point):
    return straight_metres((row.lat, row.lon), point) < 1


def test_addresses_come_from_nodes_buildings_and_interpolations(town, read):
    street = {"addr__street": "High Street"}
    town.node(10, 20, addr__housenumber="1;1a", addr__postcode="AB1 2CD", **street)
    town.box(100, 10, 120, 30, building="yes", addr__housenumber=3, **street)
    town.node(110, 20, addr__housenumber=3, **street)
    town.multipolygon([town.box(200, 10, 220, 30)], building="yes", addr__housenumber=5, **street)
    town.node(0, -20, addr__housenumber=8, **street)
    town.node(300, -20, addr__housenumber=2, **street)
    town.way((0, -20), (300, -20), addr__interpolation="even")
    for east in (400, 420):
        town.node(east, 20, addr__housenumber=east)
    found = rows(read(town), ADDRESS)
    assert sorted(row.number for row in found) == ["1", "1a", "2", "3", "4", "5", "6", "8"]
    by_name = {row.name: row for row in found}
    assert (by_name["1a High Street"].street, by_name["1a High Street"].postcode) == ("High Street", "AB1 2CD")
    for number, place in ((3, (110, 20)), (5, (210, 20)), (6, (100, -20))):
        assert is_at(by_name[f"{number} High Street"], town.at(*place))


def test_nearby_ways_of_one_name_are_one_street_and_distant_ones_are_not(town, read):
    town.way((600, 0), (900, 0), highway="residential", name="High Street")
    town.way((0, 2000), (0, 2200), (200, 2200), highway="residential", name="High Street")
    town.way((0, 500), (900, 500), highway="motorway", name="Bypass")
    main, other = sorted(rows(read(town), STREET), key=lambda row: -row.importance)
    assert (main.name, main.alternatives, other.name, other.alternatives) == (
        "High Street",
        ("Stryd Fawr",),
        main.name,
        (),
    )
    assert main.lat == pytest.approx(town.centre[0], abs=1e-7) and other.lat > town.at(0, 2000)[0]


def test_landmarks_are_where_a_visitor_would_go(town, read):
    town.node(0, 100, place="suburb", name="Hillside")
    town.box(-900, -900, 900, 900, place="suburb", name="Hillside")
    town.box(100, 100, 300, 300, amenity="hospital", name="General", short_name="GH", alt_name="Infirmary;GH")
    town.node(300, 100, entrance="main")
    halves = town.way((-400, 100), (-100, 100), (-100, 400)), town.way((-400, 100), (-400, 400), (-100, 400))
    town.multipolygon(halves, [town.box(-350, 150, -150, 350)], leisure="park", name="Ring Park")
    town.box(1000, 1000, 3000, 2000, aeroway="aerodrome", name="Town Airport", iata="XTA", name__fr="Aéroport")
    town.box(1100, 1100, 1200, 1200, aeroway="terminal")
    town.node(50, 50, amenity="bench", name="A bench")
    town.node(60, 50, highway="bus_stop", name="A stop")
    streets = read(town)
    [district] = rows(streets, DISTRICT)
    assert district.category == "Suburb" and is_at(district, town.at(0, 100))
    airport, hospital, park = sorted(rows(streets, LANDMARK), key=lambda row: -row.importance)
    assert (airport.category, airport.alternatives) == ("Airport", ("XTA", "Aéroport"))
    assert (hospital.category, hospital.alternatives) == ("Hospital", ("GH", "Infirmary"))
    assert is_at(airport, town.at(1150, 1150)) and is_at(hospital, town.at(300, 100))
    assert 100 < straight_metres((park.lat, park.lon), town.at(-250, 250)) < 213


def test_a_name_stays_as_it_was_written_but_for_control_characters(town, read):
    names = ["<b>Fish & Chips</b>", "100% a=b,20,c @ 20 %20%", "東京 🚉", "Two\nlines"]
    for number, name in enumerate(names):
        town.node(number * 300, 50, amenity="cafe", name=name)
    assert {row.name for row in rows(read(town), LANDMARK)} == {*names[:3], "Two lines"}


def test_a_point_is_named_by_the_nearest_address_or_any_part_of_a_street(town, read):
    town.way((400, 100), (500, 100), highway="residential", name="Back Lane")
    town.node(0, 20, addr__housenumber=1, addr__street="High Street")
    names = read(town).names
    row, metres = names.nearest(*town.at(450, 40), STREET, 100)
    assert names.name[row] == "High Street" and 40 <= metres < 43
    row, metres = names.nearest(*town.at(0, 50), ADDRESS, 100)
    assert (names.name[row], round(metres)) == ("1 High Street", 30)
    assert names.nearest(*town.at(450, 40), ADDRESS, 100) is None is names.nearest(*town.centre, DISTRICT, 1000)


def test_an_extract_may_have_no_names(read):
    town = Town()
    town.way((0, 0), (100, 0), highway="platform")
    streets = read(town)
    assert len(streets.names) == len(streets.basemap.streets.shapes) == 0
    assert streets.names.nearest(*town.centre, STREET, 100) is None
