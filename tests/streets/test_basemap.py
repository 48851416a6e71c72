import pytest
import shapely

from .osm import Town


@pytest.fixture
def town():
    """Its extract is 4 km square, and its streets are in the west."""
    town = Town()
    town.bounds = town.at(-2000, -2000), town.at(2000, 2000)
    town.way(*((-1500, north) for north in range(-1500, 1501, 100)), highway="residential")
    return town


def cover(town, layer, *places):
    area = shapely.union_all(layer.shapes)
    return [area.contains(shapely.Point(town.at(*place)[::-1])) for place in places]


def cut_at_the_border(town):
    (south, west), (north, east) = town.bounds
    town.nodes = {node: at for node, at in town.nodes.items() if south <= at[0] <= north and west <= at[1] <= east}


@pytest.mark.parametrize("end", [1700, 2000, 2600], ids=["short of the edge", "on it", "past it"])
@pytest.mark.parametrize("northwards", [True, False])
def test_the_sea_is_on_the_right_of_an_open_coastline(town, read, end, northwards):
    for piece in ([(0, -end), (300, 0)], [(300, 0), (0, end)]):
        town.way(*piece[:: 1 if northwards else -1], natural="coastline")
    wet = cover(town, read(town).basemap.sea, (1900, 1900), (1900, -1900), (400, 0), (200, 0), (-1900, 1900))
    assert wet == [northwards] * 3 + [not northwards] * 2


def test_a_strait_has_two_shores_and_an_island(town, read):
    town.way((0, -2500), (0, -1900), (0, 1900), (0, 2500), natural="coastline")
    town.way((1000, 2500), (1000, 1900), (1000, -1900), (1000, -2500), natural="coastline")
    town.box(400, -100, 600, 100, natural="coastline")
    town.node(500, 900, natural="strait", name="The Sound")
    cut_at_the_border(town)
    basemap = read(town).basemap
    assert cover(town, basemap.sea, (500, 1950), (200, 0), (500, 0), (-100, 0), (1500, 0)) == [1, 1, 0, 0, 0]
    assert basemap.sea_names.names == ["The Sound"]


def test_the_sea_and_a_large_lake_reach_beyond_the_streets_that_are_kept(town, read):
    town.bounds = town.at(-90_000, -90_000), town.at(90_000, 90_000)
    town.way(*((15_000, north) for north in range(-80_000, 80_001, 5000)), natural="coastline")
    near, far = [(-2000, -9000), (-2000, 0), (-2000, 9000)], [(-2000, 9000), (-20_000, 0), (-2000, -9000)]
    town.multipolygon([town.way(*near), town.way(*far)], [town.box(-9000, -500, -8000, 500)], natural="water")
    basemap = read(town).basemap
    assert cover(town, basemap.sea, (25_000, 20_000), (14_000, 0)) == [True, False]
    assert cover(town, basemap.water, (-15_000, 0), (-8500, 0), (-1000, 0)) == [True, False, False]
    assert not basemap.covered.intersects(basemap.sea.shapes[0]) and basemap.frame.contains(basemap.covered)


def test_a_lake_that_the_border_cuts_lies_on_the_side_with_no_streets(town, read):
    shore = town.way((0, -2500), (0, -1950), (800, 0), (0, 1950), (0, 2500))
    town.multipolygon([shore, 999], [town.box(1400, -100, 1600, 100)], natural="water", name="Great Lake")
    cut_at_the_border(town)
    water = read(town).basemap.water
    assert water.names == ["Great Lake"]
    assert cover(town, water, (1900, 1900), (1000, 0), (1500, 0), (500, 0), (-1000, 0)) == [1, 1, 0, 0, 0]


def test_cut_and_crossed_outlines_become_valid_areas(town, read):
    town.way((0, 1000), (500, 1000), (500, 1900), (250, 2500), (0, 1900), (0, 1000), leisure="park")
    town.way((0, 0), (400, 400), (400, 0), (0, 400), (0, 0), landuse="forest")
    town.way((900, 0), (900, 400), (1200, 400), leisure="park")
    town.multipolygon([998], natural="wood")
    cut_at_the_border(town)
    green = read(town).basemap.green
    assert green.classes == ["park", "wood", "wood"] and shapely.is_valid(green.shapes).all()
    assert cover(town, green, (250, 1800), (50, 200), (200, 50)) == [True, True, False]


def test_lines_have_classes_and_those_of_one_name_are_joined(town, read):
    for start in (0, 100):
        town.way((start, 0), (start + 100, 0), highway="motorway", name="M1")
    town.way((200, 0), (300, 0), highway="motorway", name="M1", bridge="viaduct")
    town.way((0, 100), (300, 100), highway="proposed")
    town.way((0, 200), (300, 200), railway="subway", tunnel="yes")
    town.way((0, 300), (300, 300), railway="abandoned")
    town.way((0, 400), (300, 400), waterway="canal", name="Cut")
    basemap = read(town).basemap
    shapes, *columns = basemap.streets
    assert sorted(zip(*columns, shapely.get_num_points(shapes), strict=True)) == [
        ("", "minor", False, False, 31),
        ("M1", "motorway", False, False, 3),
        ("M1", "motorway", True, False, 2),
    ]
    assert (basemap.railways.classes, basemap.railways.tunnel.tolist()) == (["metro"], [True])
    assert (basemap.waterways.classes, basemap.waterways.names, len(basemap.sea.shapes)) == (["canal"], ["Cut"], 0)
