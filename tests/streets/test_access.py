"""Who may walk where, and where a point joins the streets."""

import math
import random
from itertools import combinations, pairwise

import pytest
import shapely

from farewise.engine.streets import Walker

from .osm import Town, straight_metres

SHORT, ROUND = 200, 800  # from (0, 0) to (0, 200): by the short cut, and round the block


def block(*short_cut, node=None, **tags):
    town = Town()
    town.way((-2000, 0), (0, 0), (300, 0), (2000, 0), highway="residential", name="Quay Road")
    town.way((300, 0), (300, 200), (0, 200), (-50, 200), highway="residential", name="Top Lane")
    if tags:
        town.way(*(short_cut or ((0, 0), (0, 100), (0, 200))), **tags)
    town.node(0, 100, **(node or {}))
    return town


@pytest.fixture
def metres(read):
    def metres(town, a=(0, 0), b=(0, 200), step_free=False):
        """The walk as each kind of question finds it, or None."""
        a, b, streets = town.at(*a), town.at(*b), read(town)
        walker = Walker(streets, *zip(a, b, strict=True), step_free=step_free)
        walk, there, back = walker.between(a, b), walker.near(*a, 9000), walker.near(*b, 9000, backward=True)
        assert there.metres[there.stops == 1].tolist() == back.metres[back.stops == 0].tolist() == list(walk or ())[:1]
        if walk:
            assert sum(straight_metres(*step) for step in pairwise(walker.path(a, b))) == pytest.approx(walk[0], abs=1)
        return walk and round(walk[0])

    return metres


@pytest.mark.parametrize(
    ("tags", "length"),
    [
        ({"highway": "trunk"}, SHORT),
        ({"highway": "trunk", "sidewalk__left": "no", "sidewalk__right": "yes", "maxspeed": "100"}, SHORT),
        ({"highway": "trunk", "sidewalk": "no"}, ROUND),
        ({"highway": "trunk_link", "sidewalk__both": "none"}, ROUND),
        ({"highway": "trunk", "maxspeed": "70 mph"}, ROUND),
        ({"highway": "primary", "motorroad": "yes"}, ROUND),
        ({"highway": "primary", "motorroad": "yes", "foot": "yes"}, SHORT),
        ({"highway": "secondary", "foot": "use_sidepath"}, ROUND),
        ({"highway": "footway", "foot": "private"}, ROUND),
        ({"highway": "service", "access": "private"}, ROUND),
        ({"highway": "service", "access": "permit"}, ROUND),
        ({"highway": "service", "access": "destination"}, SHORT),
        ({"highway": "busway"}, ROUND),
        ({"highway": "via_ferrata"}, ROUND),
        ({"highway": "path", "sac_scale": "alpine_hiking"}, ROUND),
        ({"highway": "path", "sac_scale": "hiking"}, SHORT),
        ({"railway": "platform"}, SHORT),
        ({"public_transport": "platform"}, SHORT),
        ({"railway": "platform", "disused": "yes"}, ROUND),
        ({"man_made": "pier"}, SHORT),
    ],
)
def test_which_short_cuts_are_taken(metres, tags, length):
    assert metres(block(**tags)) == length


@pytest.mark.parametrize(
    ("tags", "there", "back"),
    [
        ({"highway": "steps", "conveying": "forward"}, SHORT, ROUND),
        ({"highway": "steps", "conveying": "backward"}, ROUND, SHORT),
        ({"highway": "steps", "conveying": "reversible"}, SHORT, SHORT),
        ({"highway": "footway", "conveying": "yes", "oneway": "yes"}, SHORT, ROUND),
        ({"highway": "path", "oneway__foot": "-1"}, ROUND, SHORT),
        ({"highway": "path", "foot__backward": "no"}, SHORT, ROUND),
        ({"highway": "corridor", "oneway": "yes"}, SHORT, ROUND),
        ({"highway": "footway", "oneway": "yes", "bicycle": "yes"}, SHORT, SHORT),
        ({"highway": "residential", "oneway": "yes"}, SHORT, SHORT),
    ],
)
def test_one_way_passages(metres, tags, there, back):
    assert (metres(block(**tags)), metres(block(**tags), (0, 200), (0, 0))) == (there, back)


@pytest.mark.parametrize(
    ("node", "on_foot", "step_free"),
    [
        ({"barrier": "gate"}, SHORT, SHORT),
        ({"barrier": "gate", "locked": "yes"}, ROUND, ROUND),
        ({"barrier": "gate", "locked": "yes", "access": "private"}, ROUND, ROUND),
        ({"barrier": "gate", "access": "no"}, ROUND, ROUND),
        ({"barrier": "gate", "access": "private", "foot": "yes"}, SHORT, SHORT),
        ({"barrier": "lift_gate", "access": "private"}, SHORT, SHORT),
        ({"barrier": "bollard", "foot": "no"}, ROUND, ROUND),
        ({"barrier": "fence"}, ROUND, ROUND),
        ({"entrance": "emergency"}, ROUND, ROUND),
        ({"barrier": "stile"}, SHORT, ROUND),
        ({"barrier": "turnstile", "wheelchair": "yes"}, SHORT, SHORT),
        ({"barrier": "kerb", "kerb": "raised"}, SHORT, ROUND),
        ({"barrier": "kerb", "kerb__height": "12 cm"}, SHORT, ROUND),
        ({"barrier": "kerb", "kerb": "lowered"}, SHORT, SHORT),
        ({"highway": "bus_stop", "kerb": "raised"}, SHORT, SHORT),
        ({"highway": "elevator"}, SHORT, SHORT),
        ({"highway": "elevator", "wheelchair": "no"}, SHORT, ROUND),
        ({"highway": "elevator", "access": "private"}, ROUND, ROUND),
    ],
)
def test_gates_kerbs_and_lifts(metres, node, on_foot, step_free):
    town = block(highway="footway", node=node)
    assert (metres(town), metres(town, step_free=True)) == (on_foot, step_free)


def test_a_barrier_on_a_junction_does_not_shut_the_road(metres):
    town = block(highway="footway")
    town.node(0, 0, barrier="gate", access="no")
    assert (metres(town, (-100, 0), (100, 0)), metres(town, (-100, 0))) == (200, 100 + ROUND)


@pytest.mark.parametrize("tags", [{"highway": "service", "access": "private"}, {"highway": "trunk", "sidewalk": "no"}])
def test_a_private_or_fast_road_serves_an_end_that_lies_on_it(metres, tags):
    town = block(**tags)
    assert metres(town, (-100, 0), (5, 150)) == metres(town, (5, 150), (-100, 0)) == 255


def test_a_path_that_is_private_to_walkers_serves_not_even_an_end_on_it(metres):
    closed = metres(block(highway="footway", foot="no"), (-100, 0), (5, 150))
    assert metres(block(highway="footway", foot="private"), (-100, 0), (5, 150)) == closed != 255


def test_public_lanes_behind_a_private_gate_are_reached_through_it(metres):
    town = block((0, 0), (0, -20), (0, -300), highway="residential")
    town.node(0, -20, barrier="gate", access="private")
    town.way((0, -300), (-200, -300), (-200, -100), highway="residential")
    assert metres(town, b=(-200, -100)) == metres(town, (-200, -100), (0, 0)) == 700


def square(hole=False, **tags):
    """200 m across, between the two roads, with no other way from one to the other."""
    town = Town()
    town.way((-2000, 0), (-100, 0), highway="residential")
    town.way((100, 200), (2000, 200), highway="residential")
    outline = (-100, 0), (100, 0), (100, 200), (-100, 200), (-100, 0)
    if hole:
        halves = [town.way(*outline[:3]), town.way(*outline[2:])]
        town.multipolygon(halves, [town.box(-20, 80, 20, 120)], **tags)
    else:
        town.way(*outline, **tags)
    return town


@pytest.mark.parametrize(
    ("tags", "length"),
    [
        ({"highway": "pedestrian", "area": "yes"}, 283),
        ({"place": "square"}, 283),
        ({"railway": "platform"}, 283),
        ({"man_made": "pier"}, 283),
        ({"highway": "pedestrian"}, 400),
        ({"highway": "pedestrian", "hole": True}, round(2 * math.hypot(120, 80))),
        ({"public_transport": "platform", "hole": True}, round(2 * math.hypot(120, 80))),
    ],
)
def test_open_ground_is_crossed_and_a_loop_is_walked_round(metres, tags, length):
    assert metres(square(**tags), (-200, 0), (200, 200)) == 200 + length


def test_a_square_or_a_private_estate_that_nothing_leads_to_is_not_joined(metres):
    for tags in ({"highway": "pedestrian", "area": "yes"}, {"highway": "service", "access": "private"}):
        town = block()
        town.box(-900, 20, -300, 600, **tags)
        assert metres(town, b=(-500, 25)) == 500 + 25


def test_a_path_that_ends_inside_a_square_meets_it_unless_it_is_below(metres):
    for level, length in (({}, 100 + 141 + 500), ({"tunnel": "yes"}, None)):
        town = square(highway="pedestrian", area="yes")
        town.way((0, 100), (0, 600), (0, 3000), highway="footway", **level)
        assert metres(town, (-200, 0), (0, 600)) == length


@pytest.mark.parametrize("seed", range(3))
def test_a_walk_on_a_square_is_within_a_hundredth_of_the_shortest_that_stays_on_it(read, seed):
    rng, town = random.Random(seed), Town()
    spokes = [(rng.uniform(30, 150), 2 * math.pi * turn / 14) for turn in range(14)]
    outline = [(length * math.cos(angle), length * math.sin(angle)) for length, angle in spokes]
    hole = [(-10, -10), (12, -8), (0, 15)]
    town.multipolygon([town.way(*outline, outline[0])], [town.way(*hole, hole[0])], highway="pedestrian")
    ground = shapely.Polygon(outline, [hole])
    drawn = ((rng.uniform(-150, 150), rng.uniform(-150, 150)) for _ in range(200))
    ends = [point for point in drawn if shapely.contains_xy(ground, *point)][:8]
    points, loose = [*outline, *hole, *ends], ground.buffer(0.001)
    far = {
        (a, b): math.dist(a, b) if loose.covers(shapely.LineString([a, b])) else math.inf
        for a in points
        for b in points
        if a != b
    }
    for via in points:
        far |= {(a, b): min(far[a, b], far[a, via] + far[via, b]) for a, b in far if via not in (a, b)}
    walker = Walker(read(town), [], [])
    for a, b in combinations(ends, 2):
        if math.dist(a, b) > 15:
            assert far[a, b] - 0.2 <= walker.between(town.at(*a), town.at(*b))[0] <= 1.01 * far[a, b] + 0.2


@pytest.mark.parametrize(
    "level", [{"tunnel": "yes"}, {"bridge": "viaduct"}, {"level": "-1"}, {"location": "underground"}]
)
def test_a_point_joins_the_ground_and_not_a_nearer_way_above_or_below(read, level):
    town = block((2000, 0), (2000, 170), (-500, 170), highway="secondary", **level)
    streets, ends = read(town), (town.at(0, 0), town.at(100, 165))
    assert round(Walker(streets, [], []).between(*ends)[0]) == 300 + 200 + 200 + 35
    as_stops = round(Walker(streets, *zip(*ends, strict=True)).between(*ends)[0])
    assert as_stops == (2000 + 170 + 1900 + 5 if "bridge" in level else 735)


def test_a_point_by_a_bridge_over_water_joins_the_bridge(metres):
    town = block(highway="primary", bridge="yes")
    town.box(-1000, 10, 250, 190, natural="water")
    assert metres(town, (-100, 0), (12, 60)) == 100 + 60 + 12


@pytest.mark.parametrize("kind", ["area", "line"])
def test_a_point_never_joins_across_water(metres, kind):
    town = block()
    if kind == "area":
        town.box(-1000, 180, 250, 190, natural="water")
    else:
        town.way((-1000, 185), (250, 185), waterway="canal")
        town.way((250, 185), (250, 185), waterway="canal")
    assert metres(town, b=(0, 170)) == 170
    assert metres(town, (0, 178), (0, 192)) == 178 + ROUND + 8


@pytest.mark.parametrize("has_lanes", [True, False])
def test_nobody_walks_to_an_island(metres, has_lanes):
    town = Town()
    town.way((-9000, 0), (0, 0), (9000, 0), highway="residential")
    town.multipolygon([town.box(-900, 20, 900, 900)], [town.box(-100, 200, 100, 300)], natural="water")
    if has_lanes:
        town.way((-80, 250), (0, 280), (80, 250), highway="footway")
    assert metres(town, b=(80, 250)) is None
    assert metres(town, (-80, 250), (80, 250)) == (171 if has_lanes else 160)


def test_an_address_joins_its_own_street_or_the_way_at_its_entrance(metres):
    town = block()
    town.node(100, 140, addr__housenumber="3", addr__street="Top Lane")
    town.way((-2000, 0), (-2000, 130), (200, 130), highway="service")
    assert metres(town, b=(100, 140)) == 300 + 200 + 200 + 60
    assert metres(town, b=(101, 140)) == 2000 + 130 + 2101 + 10
    town.way((150, 135), (160, 135), (170, 135), (170, 160), (150, 135), addr__housenumber="5", addr__street="Top Lane")
    town.node(160, 135, entrance="home")
    assert metres(town, b=(160, 135)) == 2000 + 130 + 2160 + 5


@pytest.mark.parametrize(
    ("site", "doors", "where"),
    [
        ({"tourism": "zoo", "barrier": "fence"}, {(0, 20): {"entrance": "yes"}}, (0, 20)),
        ({"tourism": "zoo"}, {(0, 20): {"barrier": "gate"}, (0, 180): {"entrance": "emergency"}}, (0, 20)),
        ({"amenity": "school"}, {(0, 20): {"entrance": "yes"}, (0, 180): {"entrance": "main"}}, (0, 180)),
        ({"leisure": "park"}, {(0, 20): {"barrier": "gate"}}, (0, 100)),
    ],
)
def test_a_site_is_at_its_entrance(read, site, doors, where):
    town = block()
    town.way((-80, 20), (0, 20), (80, 20), (80, 180), (0, 180), (-80, 180), (-80, 20), name="Site", **site)
    for place, tags in doors.items():
        town.node(*place, **tags)
    names = read(town).names
    assert straight_metres(names[names.name.index("Site")][3:5], town.at(*where)) < 1
