"""Walks, changes and transfers.txt."""

import pytest

from farewise.engine import Rules
from tests.journeys.city import stops, table, v1

FLAT = v1("f,1.00,0")
#: One ride to B, and four onward from B: at once, and after 1, 2 and 5 minutes.
ONWARD = """
    trip  route  A     B
    in    r1     8:00  8:10

    trip  route  B     C
    m0    r2     8:10  8:30
    m1    r2     8:11  8:31
    m2    r2     8:12  8:32
    m5    r3     8:15  8:35
"""
STATION = stops("A,0", "S,2000,,1", "B,2000,S", "P,2100,S", "C,6000")
ACROSS = ONWARD.replace("route  B     C", "route  P     C")


def transfers(*rows):
    header = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,to_route_id,from_trip_id,to_trip_id"
    return table(header, *rows)


def caught(town):
    journey = town.journey("A", "C", "8:00")
    return journey and journey.rides[-1].trip_id


def test_a_change_takes_the_minimum_change_time(city):
    assert city(ONWARD, **FLAT).plan("A", "C", "8:00") == "A 8:00 in B 8:10, B 8:12 m2 C 8:32 = 2.00"
    assert [caught(city(ONWARD, rules=Rules(min_change=time))) for time in (0, 60, 121)] == ["m0", "m1", "m5"]


@pytest.mark.parametrize(("metres", "trip"), [(131, "m2"), (133, "m5"), (329, "m5"), (331, None)])
def test_a_change_takes_the_walk_if_that_is_longer(city, metres, trip):
    assert caught(city(ACROSS, at={"P": ("B", metres)})) == trip


def test_the_first_and_last_walk_take_only_their_own_time(city):
    town = city("trip B C\nt 8:00 8:10", at={"A": ("B", 65), "D": ("C", 100)}, **FLAT)
    line = "A 7:59 walk B 8:00, B 8:00 t C 8:10, walk D 8:11:31 = 1.00"
    assert town.plan("A", "D", "7:30") == town.plan("A", "D", "7:59") == town.plan("A", "D", None, "8:11:31") == line
    assert town.plan("A", "D", "7:59:01") is None
    assert town.plan("A", "D", None, "8:11:30") is None


def test_one_walk_alone_is_a_journey_but_walks_do_not_chain(city):
    town = city("trip A Z\nt 8:00 8:10", at={"B": ("A", 329), "C": ("A", 660)}, **FLAT)
    assert town.plan("A", "B", "9:00") == "A 9:00 walk B 9:05 = 0.00"
    assert town.plan("A", "B", None, "9:00") == "A 8:55 walk B 9:00 = 0.00"
    assert town.plan("A", "C", "9:00") is None
    assert town.plan("C", "Z", "7:00") is None


def test_walking_limits(city):
    def plan(**rules):
        return city("trip B C\nt 8:00 8:10", at={"A": ("B", 599)}, rules=Rules(**rules), **FLAT).plan("A", "C", "7:00")

    assert plan() is None
    assert plan(max_walk=600, walk_speed=2) == "A 7:55 walk B 8:00, B 8:00 t C 8:10 = 1.00"


def test_platforms_of_one_station_are_joined_at_any_distance(city):
    far = stops("A,0", "S,2000,,1", "B,2000,S", "P,2500,S", "C,6000")
    assert caught(city(ACROSS, stops=far, rules=Rules(walk_speed=2))) == "m5"


def test_a_station_stands_for_all_its_platforms(city):
    town = city(ACROSS, stops=STATION, **FLAT)
    assert town.plan("S", "C", "8:10") == "P 8:10 m0 C 8:30 = 1.00"
    assert town.plan("B", "C", "8:10") == "B 8:10:29 walk P 8:12, P 8:12 m2 C 8:32 = 1.00"
    assert town.plan("A", "S", "8:00") == "A 8:00 in B 8:10 = 1.00"


def test_only_type_1_forbids_boarding_or_alighting(city):
    town = city("trip A B\nnopick 8:00,p1 8:10\nnodrop 8:01 8:11,d1\nask 8:02,p2 8:12,d3", **FLAT)
    assert town.plan("A", "B", "8:00") == "A 8:02 ask B 8:12 = 1.00"
    assert len(town.journey("A", "B", "8:00").legs[0].notes) == 2


@pytest.mark.parametrize(
    ("rows", "trip"),
    [
        (["B,B,0"], "m2"),
        (["B,B,1"], "m0"),  # timed: the next vehicle waits
        (["B,B,2,60"], "m1"),  # a minimum time replaces the default, even a shorter one
        (["B,B,2,121"], "m5"),
        (["B,B,0,121"], "m5"),  # a time holds whatever the type
        (["B,B,1,60"], "m1"),
        (["B,B,0,0"], "m2"),  # but here a zero stands for a blank
        (["B,B,2,900", "B,B,5,,,,in,m2"], "m2"),
        (["B,B,3", ",,5,,,,in,m2"], "m2"),
        (["B,B,3"], None),
        (["B,B,3,,r1,r2"], "m5"),
        (["B,B,3,,r2,r1"], "m2"),
        (["B,B,3", "B,B,2,300,,r3"], "m5"),  # a rule for a route goes before one for the stop
        (["B,B,3,,r1,r2", "B,B,1,,,,in,m1"], "m1"),  # and one for trips before that
        (["B,B,1,,r1", "B,B,3,,,,,m0"], "m1"),
    ],
)
def test_transfer_rules_at_one_stop(city, rows, trip):
    assert caught(city(ONWARD, transfers=transfers(*rows))) == trip


@pytest.mark.parametrize(
    ("rows", "trip"),
    [(["S,S,2,240"], "m5"), (["S,S,3"], None), (["S,S,3", "B,P,2,60"], "m1"), (["P,B,3"], "m2"), (["B,S,1"], "m0")],
)
def test_a_stations_rules_apply_to_its_platforms(city, rows, trip):
    assert caught(city(ACROSS, stops=STATION, transfers=transfers(*rows))) == trip


@pytest.mark.parametrize(
    ("row", "trip", "notice"),
    [
        (",,1,,,,in,m1", "m1", "is taken to hold where"),
        (",,3,,r1,r2", "m5", "is taken to hold where"),
        ("B,,1,,r1", "m0", "is taken to hold where"),
        ("A,,1,,,,in,m1", "m2", "do not meet, so the row is left out"),
        ("B,,3", "m2", "neither both stops nor any route or trip, so the row is left out"),
        ("A,A,3,,,,in,m2", "m2", 'The trip "m2" does not call'),
        ("B,P,1,soon", "m0", "is ignored"),
    ],
)
def test_a_rule_that_is_guessed_at_or_left_out_gets_a_notice(city, row, trip, notice):
    town = city(ACROSS, stops=STATION, transfers=transfers(row))
    assert caught(town) == trip
    assert [(each.line, notice in each.message) for each in town.planner.notices if each.file == "transfers.txt"] == [
        (2, True)
    ]


def test_a_rule_with_no_stops_joins_the_end_of_one_trip_to_a_nearby_start(city):
    rule = transfers(",,1,,,,in,m1")
    assert [caught(city(ACROSS, at={"P": ("B", metres)}, transfers=rule)) for metres in (50, 500)] == ["m1", None]


def test_a_rule_allows_a_change_beyond_the_walking_limit(city):
    def trip(*rows):
        files = {"transfers": transfers(*rows)} if rows else {}
        return caught(city(ACROSS, at={"P": ("B", 500)}, rules=Rules(walk_speed=2), **files))

    assert (trip(), trip("B,P,0"), trip("B,P,2,100"), trip("P,B,0")) == (None, "m5", "m2", None)


def test_transfer_rules_leave_the_first_and_last_walk_alone(city):
    town = city(ACROSS, stops=STATION, transfers=transfers("B,P,3"), **FLAT)
    assert town.plan("A", "P", "8:00") == "A 8:00 in B 8:10, walk P 8:11:31 = 1.00"
    assert town.plan("B", "C", "8:12") == "B 8:13:29 walk P 8:15, P 8:15 m5 C 8:35 = 1.00"


def test_a_stop_visited_twice_by_a_trip(city):
    town = city("trip A B C B D\nloop 8:00 8:10 8:20 8:30 8:40", **FLAT)
    assert town.plan("A", "B", "8:00") == "A 8:00 loop B 8:10 = 1.00"
    assert town.plan("C", "B", "8:00") == "C 8:20 loop B 8:30 = 1.00"
    assert town.plan("B", "C", "8:00") == "B 8:10 loop C 8:20 = 1.00"
    assert town.plan("B", "D", "8:00") == town.plan("B", "D", None, "9:00") == "B 8:30 loop D 8:40 = 1.00"
    assert town.plan("B", "C", "8:11") is None
