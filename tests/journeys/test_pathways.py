"""pathways.txt, and what a wheelchair can do at a station."""

import pytest

from farewise.engine import Rules
from tests.journeys.city import DATE, stops, table
from tests.journeys.test_changes import FLAT, transfers

#: A ride to platform B, and one from platform P in each of the next 15 minutes.
GRID = "trip A B\nin 8:00 8:10\n\ntrip P C\n" + "\n".join(f"m{n} 8:{10 + n} 8:{30 + n}" for n in range(15))
PARTS = ("X,2000,S,2", "Y,2319,S,2", "N,2000,S,3", "b1,2000,B,4", "b2,2000,B,4", "p1,2011,P,4")


def station(b="", p="", *more):
    return stops("A,0", "S,2000,,1", f"B,2000,S,0,{b}", f"P,2011,S,0,{p}", "C,6000", *more, *PARTS)


def pathways(*rows):
    return table("from_stop_id,to_stop_id,pathway_mode,is_bidirectional,traversal_time,length,stair_count", *rows)


def minutes(town, **options):
    """How long the change takes, rounded up, or None."""
    journey = town.journey("A", "C", "8:00", **options)
    return journey and int(journey.rides[-1].trip_id[1:])


@pytest.mark.parametrize(
    ("rows", "on_foot", "on_wheels"),
    [
        (["B,X,1,1,180", "P,X,1,1,170"], 6, 6),
        (["B,P,1,1,10"], 2, 2),  # never less than the shortest change
        (["B,P,1,1,,329"], 5, 5),
        (["B,P,3,1,130,600"], 3, 3),  # a time goes before a length
        (["B,P,2,1,,110,-130"], 4, None),
        (["B,P,4,1,130"], 3, None),
        (["B,P,1,1,130,,3"], 3, None),
        (["B,P,2,1,60", "B,N,5,1,,110", "N,P,1,1,200"], 2, 6),
        (["P,B,1,0,60"], None, None),
        (["P,B,4,0,60", "B,N,1,1,200", "N,P,1,0,200"], 7, 7),
        (["b1,N,1,1,400", "b2,N,1,1,100", "N,p1,1,1,100"], 4, 4),  # the nearest boarding area
        (["B,X,1,1,60", "Y,P,1,1,60"], 7, 7),  # out by one entrance, and in by another
        (["B,X,1,1,60", "Y,P,1,1,60", "B,P,2,1,600"], 10, 10),
    ],
)
def test_a_change_follows_the_pathways(city, rows, on_foot, on_wheels):
    town = city(GRID, stops=station(), pathways=pathways(*rows))
    assert (minutes(town), minutes(town, wheelchair=True)) == (on_foot, on_wheels)
    assert not [notice for notice in town.planner.notices if notice.file == "pathways.txt"]


def test_the_walk_is_described_as_it_was_timed(city):
    town = city(GRID, stops=station(), pathways=pathways("B,P,2,1,200,40", "B,P,1,1,350,300"))
    walks = [town.journey("A", "C", "8:00", wheelchair=each).legs[1] for each in (False, True)]
    assert [(walk.duration, walk.metres) for walk in walks] == [(200, 40), (350, 300)]


def test_first_and_last_walks_keep_to_the_direction(city):
    town = city(GRID, stops=station(), pathways=pathways("B,P,1,0,60", "P,B,1,0,300"), **FLAT)
    assert town.plan("A", "P", "8:00") == "A 8:00 in B 8:10, walk P 8:11 = 1.00"
    assert town.plan("B", "C", "8:11") == "B 8:11 walk P 8:12, P 8:12 m2 C 8:32 = 1.00"
    assert town.plan("P", "B", "8:00") == "P 8:00 walk B 8:05 = 0.00"
    assert town.planner.reach("A", DATE, 8 * 3600)[town.planner.places.find("P").stops[0]] == 660


@pytest.mark.parametrize("rows", [["B,X,1,1,600"], ["B,N,1,1,600", "P,X,1,1,600"]])
def test_platforms_that_the_pathways_miss_are_joined_with_a_notice(city, rows):
    town = city(GRID, stops=station(), pathways=pathways(*rows))
    assert minutes(town) == minutes(town, wheelchair=True) == 2
    assert 'station "S" do not join all its platforms' in str(town.planner.notices[0])


def test_bad_values_cost_no_more_than_themselves(city):
    town = city(GRID, stops=station(), pathways=pathways("B,ghost,1,1,10", "P,B,9,,soon,329,many"))
    assert minutes(town) == 5
    assert [notice.line for notice in town.planner.notices if notice.file == "pathways.txt"] == [2, 3, 3, 3, 3]


def test_a_rule_times_the_change_but_takes_away_no_steps(city):
    files = {"stops": station(), "transfers": transfers("S,S,2,60")}
    stairs = city(GRID, pathways=pathways("B,P,2,1,300"), **files)
    lift = city(GRID, pathways=pathways("B,P,2,1,300", "B,P,5,1,400"), **files)
    assert (minutes(stairs), minutes(stairs, wheelchair=True), minutes(lift, wheelchair=True)) == (1, None, 7)


def test_a_platform_with_no_step_free_exit_serves_only_a_change_on_it(city):
    grid = GRID + "\n\ntrip B D\non 8:15 8:25\n\ntrip Q E\nbus 8:20 8:30"
    town = city(grid, stops=station("2", "", "D,9000", "Q,2050", "E,12000"))
    assert town.journey("A", "D", "8:00", wheelchair=True).changes == 1
    for ends in ("AB", "AS", "BD", "SD", "QD", "AQ", "AC", "AE", "BQ"):
        assert town.plan(*ends, "8:00") and town.plan(*ends, "8:00", wheelchair=True) is None, ends


def test_a_platform_takes_its_stations_mark(city):
    town = city(GRID, stops=stops("A,0", "S,2000,,1,2", "B,2000,S", "P,2011,S,0,1", "C,6000"))
    assert town.plan("A", "B", "8:00", wheelchair=True) is None
    assert town.plan("S", "C", "8:00", wheelchair=True)


def test_a_stop_with_no_station_that_is_marked_allows_no_boarding(city):
    town = city(GRID.replace("P", "B"), stops=stops("A,0", "B,2000,,0,2", "C,6000"))
    assert (minutes(town), minutes(town, wheelchair=True)) == (2, None)


@pytest.mark.parametrize(("mark", "can_start"), [("", False), ("1", True)])
def test_stairs_to_the_only_entrance_bar_the_start_but_not_the_change(city, mark, can_start):
    town = city(GRID, stops=station(mark, mark), pathways=pathways("B,P,1,1,30", "X,B,2,1,60"))
    assert minutes(town, wheelchair=True) == 2
    assert (town.plan("S", "C", "8:00", wheelchair=True) is not None) == can_start


def test_reach_follows_the_pathways_to_another_platform_whatever_the_end_walk(city):
    planner = city(GRID, stops=station(), pathways=pathways("B,P,1,1,300"), rules=Rules(end_walk=1200)).planner
    seconds = dict(zip((stop.id for stop in planner.stops), planner.reach("city:B", DATE, 0).tolist(), strict=True))
    assert seconds["P"] == 300
