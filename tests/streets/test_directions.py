"""A walk in words, and the roads and rails that a ride with no shape follows."""

import datetime as dt
import json
from itertools import pairwise

import pytest

from farewise.engine import Planner, Query
from farewise.engine.cli import main
from farewise.engine.messages import code_of
from farewise.engine.streets import Walker
from tests.feeds import write_feed

from .osm import Town, straight_metres
from .test_access import block


def test_directions_go_street_by_street(read):
    town = Town()
    town.way((-2000, 0), (-100, 0), (0, 0), highway="residential", name="Quay Road")
    town.way((0, 0), (0, 5), highway="footway", footway="crossing")
    town.way((0, 5), (0, 200), highway="footway", footway="sidewalk")
    town.way((-10, 20), (-10, 250), highway="primary", name="Hill Street")
    town.way((0, 200), (0, 210), highway="steps")
    town.way((0, 210), (80, 210), (80, 290), (0, 290), (0, 210), highway="pedestrian", area="yes", name="Corn Market")
    town.way((80, 290), (180, 290), highway="path")
    town.way((180, 290), (180, 190), highway="residential", name="Well Lane")
    walker, ends = Walker(read(town), [], []), (town.at(-300, -10), town.at(185, 200))
    steps, notes = walker.directions(*ends)
    assert (steps, notes) == (
        (
            ("Head east on Quay Road", 315),
            ("Turn left onto Hill Street", 195),
            ("Take the steps", 10),
            ("Cross Corn Market, heading north-east", 113),
            ("Bear right onto the path", 100),
            ("Turn right onto Well Lane", 95),
        ),
        (),
    )
    assert sum(step.metres for step in steps) == round(walker.between(*ends)[0])
    assert all(code_of(step.instruction) for step in steps)


@pytest.mark.parametrize(
    ("way", "node", "note"),
    [
        ({"name": "Arcade", "opening_hours": "Mo-Sa 08:00-18:00"}, {}, "Arcade, which is open only: Mo-Sa 08:00-18:00"),
        ({"foot__conditional": "no @ (Nov-Mar)"}, {}, "the path, which is closed: Nov-Mar"),
        ({"access__conditional": "private @ 22:00-06:00"}, {}, "the path, which is closed: 22:00-06:00"),
        ({"seasonal": "summer"}, {}, "the path, which is open only: summer"),
        ({"seasonal": "yes"}, {}, "the path, which is closed for part of the year"),
        ({}, {"barrier": "gate", "opening_hours": "dawn-dusk"}, "a gate, which is open only: dawn-dusk"),
        ({"opening_hours": "24/7"}, {}, ""),
        ({"highway": "residential", "access__conditional": "no @ (Tu 06:00-17:00)"}, {}, ""),
    ],
)
def test_a_walk_says_which_of_its_ways_are_not_always_open(read, way, node, note):
    town = block(node=node, **({"highway": "footway"} | way))
    walker = Walker(read(town), [], [])
    assert walker.directions(town.at(0, 0), town.at(0, 200)).notes == ((f"Uses {note}",) if note else ())
    assert walker.directions(town.at(0, 0), town.at(300, 100)).notes == ()


def test_the_command_gives_a_walk_s_notes_and_steps(tmp_path, capsys):
    town = block(highway="footway", opening_hours="06:00-22:00")
    feed = write_feed(tmp_path / "f", "trip A B\nt 8:00 8:10", at={"A": town.at(-2000, 0), "B": town.at(0, 0)})
    asked = ["plan", str(feed), "--streets", str(town.write(tmp_path / "t.osm")), "--from", "A", "--depart", "7:55"]
    asked += ["--to", "{},{}".format(*town.at(0, 200))]
    assert main(asked) == 0 and "open only: 06:00-22:00" in capsys.readouterr().out
    assert main([*asked, "--json"]) == 0
    walk = json.loads(capsys.readouterr().out)["journey"]["legs"][-1]
    assert (walk["steps"], len(walk["notes"])) == ([{"instruction": "Head north on the path", "metres": 200}], 1)


@pytest.mark.parametrize(
    ("route_type", "shape", "length"),
    [(3, None, 3000), (3, "stops", 3000), (3, "own", 2332), (2, None, 2600), (0, None, 2000), (4, None, 2000)],
)
def test_a_ride_with_no_shape_follows_the_ways_of_its_mode_or_else_a_straight_line(tmp_path, route_type, shape, length):
    town = Town()
    town.way((0, 0), (0, 500), (2000, 500), (2000, 0), highway="primary")
    town.way((2000, 0), (1000, 100), (0, 0), highway="primary", oneway="yes")
    town.way((0, 0), (2000, 0), highway="footway")
    # The track that is nearest to the first stop leads nowhere.
    town.way((0, -2), (300, -2), railway="rail")
    town.way((0, -10), (0, -300), (2000, -300), (2000, 0), railway="rail")
    at = {"A": town.at(0, 0), "B": town.at(2000, 0)}
    points = {None: [], "stops": at.values(), "own": [at["A"], town.at(1000, 600), at["B"]]}[shape]
    shapes = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence"
    shapes += "".join(f"\ns,{lat},{lon},{number}" for number, (lat, lon) in enumerate(points))
    routes = f"route_id,route_short_name,route_type\nt,t,{route_type}"
    feed = write_feed(tmp_path / "f", "trip shape A B\nt s 8:00 8:05", at=at, routes=routes, shapes=shapes)
    planner = Planner.open(feed, streets=town.write(tmp_path / "t.osm"))
    (ride,) = planner.plan(Query("A", "B", dt.date(2026, 3, 2), 8 * 3600)).journey.legs
    assert sum(straight_metres(*step) for step in pairwise(planner.path(ride))) == pytest.approx(length, abs=2)
