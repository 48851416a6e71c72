"""A walk between the street and a platform goes by an entrance, and stop_access says when it must."""

import pytest

from farewise.engine import Options, Planner, Query, Rules
from tests.feeds import write_feed
from tests.journeys.city import DATE
from tests.streets.osm import Town, straight_metres

TOWN = Town()
TOWN.way((-3000, 0), (3000, 0), highway="residential", name="High Street")
HOME = TOWN.at(300, 0)
HEAD = "from_stop_id,to_stop_id,pathway_mode,is_bidirectional,traversal_time,length"


def open_station(folder, *pathways, access="", entrances=(("East", 200), ("West", -200)), streets=False):
    """The platform P is at 0, and the station's own position at 50. A rider walks a metre a second."""
    rows = [("A", -2500, 0, ""), ("S", 50, 1, ""), ("P", 0, 0, "S"), *((name, at, 2, "S") for name, at in entrances)]
    stops = "stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station,stop_access"
    for key, east, kind, parent in rows:
        stops += "\n{0},{0},{1},{2},{3},{4},{5}".format(key, *TOWN.at(east, 0), kind, parent, access * (key == "P"))
    grid = "trip A P\nin 8:00 8:10\n\ntrip P A\nout 9:00 9:10"
    feed = write_feed(folder / "feed", grid, stops=stops, pathways="\n".join((HEAD, *pathways)) if pathways else None)
    extracts = [TOWN.write(folder / "town.osm")] * streets
    return Planner.open(feed, streets=extracts, rules=Rules(walk_speed=1, end_walk=600))


def walks(planner, **options):
    """From the platform to home, and back."""
    there = planner.plan(Query("A", HOME, DATE, 8 * 3600, options=Options(**options))).journey
    back = planner.plan(Query(HOME, "A", DATE, 8 * 3600, options=Options(**options))).journey
    return there.legs[-1], back.legs[0]


@pytest.mark.parametrize("streets", [False, True])
@pytest.mark.parametrize(
    ("pathways", "settings", "seconds"),
    [
        (["P,East,1,1,400"], {}, (500, 500)),
        (["P,East,1,1,900", "P,West,1,1,100"], {}, (600, 600)),
        (["P,East,4,0,60", "West,P,4,0,60"], {}, (160, 560)),
        (["P,East,1,1,400"], {"access": "1"}, (300, 300)),
        ([], {}, (300, 300)),
        ([], {"access": "0", "entrances": [("West", -200)]}, (700, 700)),
        ([], {"access": "0", "entrances": []}, (300, 300)),
    ],
)
def test_how_long_the_walk_to_a_platform_takes(tmp_path, streets, pathways, settings, seconds):
    legs = walks(open_station(tmp_path, *pathways, streets=streets, **settings))
    assert [leg.duration for leg in legs] == pytest.approx(seconds, abs=2)


def test_a_wheelchair_takes_the_entrance_with_the_lift_and_its_directions_say_so(tmp_path):
    planner = open_station(tmp_path, "P,East,2,1,60,200", "P,West,5,1,90,200", streets=True)
    assert walks(planner)[0].steps == (("Leave the station by East", 200), ("Head east on High Street", 100))
    back = walks(planner, wheelchair=True)[1]
    assert back.steps == (("Head west on High Street", 500), ("Enter the station by West", 200))
    assert back.metres == 700  # the longest walk is 600 m, and counts only the street
    assert straight_metres(planner.path(back)[-2], TOWN.at(-200, 0)) < 1


@pytest.mark.parametrize(("length", "metres", "notices"), [(660, 301, 1), (260, 360, 0)])
def test_lengths_that_are_feet_are_converted(tmp_path, length, metres, notices):
    planner = open_station(tmp_path, *[f"P,East,1,1,,{length}"] * 20)
    assert walks(planner)[0].metres == metres
    assert sum("feet" in notice.message for notice in planner.notices) == notices
