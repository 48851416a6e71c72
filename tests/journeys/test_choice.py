"""Which of equal journeys is shown, how safe its changes are, and the journeys beside the front."""

from dataclasses import replace

import pytest

from farewise.engine import InputError, Options, Rules
from tests.journeys.city import v1
from tests.journeys.test_changes import FLAT, ONWARD, transfers

ANY_RIDES = v1("any,2.00,,7200")
ALONGSIDE = """
    trip  A     B     C     D     E
    one   8:00  8:10  8:14  8:18  8:30

    trip  G     B     C     D     F
    two   8:10  8:20  8:27  8:28  8:40
"""
THREE_OR_ONE = """
    trip  A     B     C     D
    a     8:00  8:10  -     -
    b     -     8:15  8:25  -
    c     -     -     8:30  8:40
    whole 8:00  -     -     {}
"""


def change_at(town, destination):
    return town.journey("A", destination, "7:55").rides[0].destination.id


def test_a_rider_does_not_double_back_even_to_a_recommended_stop(city):
    grid = "trip A B C D\none 8:00 8:10 8:14 8:18\n\ntrip D C B G\ntwo 8:22 8:26 8:30 8:40"
    assert change_at(city(grid, **FLAT), "G") == "B"
    assert change_at(city(grid, transfers=transfers("D,D,0"), **FLAT), "G") == "B"


@pytest.mark.parametrize(("rules", "stop"), [(None, "C"), (transfers("B,B,0"), "B"), (transfers("D,D,0"), "D")])
def test_a_change_is_at_a_recommended_stop_or_else_where_there_is_most_time(city, rules, stop):
    assert change_at(city(ALONGSIDE, transfers=rules, **FLAT), "F") == stop


def test_a_later_middle_ride_is_taken_if_it_eases_the_tightest_change(city):
    grid = """
        trip   route  A     B     C     D
        first  r1     8:00  8:10  -     -
        rushed r2     -     8:12  8:22  -
        calm   r2     -     8:20  8:30  -
        last   r3     -     -     8:45  8:55
    """
    rides = city(grid, **FLAT).journey("A", "D", "7:55").rides
    assert [(ride.trip_id, ride.spare) for ride in rides] == [("first", None), ("calm", 480), ("last", 780)]


def test_a_change_with_no_minute_to_spare_is_marked_unless_the_vehicle_waits(city):
    def onward(town, **options):
        ride = town.journey("A", "C", "8:00", **options).rides[1]
        return ride.trip_id, ride.is_tight

    assert onward(city(ONWARD, **FLAT)) == ("m2", True)
    assert onward(city(ONWARD, **FLAT), spare_time=120) == ("m5", False)
    assert onward(city(ONWARD, transfers=transfers("B,B,1"), **FLAT)) == ("m0", False)
    assert city(ONWARD, **FLAT).plan("A", "C", "8:00", spare_time=181) is None
    with pytest.raises(InputError, match="spare time"):
        Options(spare_time=-1)


def others(town, *where, **how):
    found = town.planner.alternatives(town.query(*where, **how))
    return [(each.reason, *(ride.trip_id for ride in each.rides)) for each in found]


def test_a_direct_bus_that_is_a_little_slower_is_offered_and_agrees_with_a_limit_on_changes(city):
    town = city(THREE_OR_ONE.format("8:41"), **ANY_RIDES)
    assert town.journey("A", "D", "7:55").changes == 2
    (direct,) = town.planner.alternatives(town.query("A", "D", "7:55"))
    assert direct.reason == "fewer changes"
    assert replace(direct, reason="") == town.journey("A", "D", "7:55", max_changes=0)
    assert others(city(THREE_OR_ONE.format("9:30"), **ANY_RIDES), "A", "D", "7:55") == []


@pytest.mark.parametrize(("metres", "is_offered"), [(1000, True), (2200, False)])
@pytest.mark.parametrize("when", [("8:00",), (None, "8:10"), ("8:00", "9:00")])
def test_a_walk_that_is_a_little_slower_than_two_free_rides_is_offered(city, when, metres, is_offered):
    grid = "trip A B\none 8:00 8:03\n\ntrip B C\ntwo 8:07 8:10"
    town = city(grid, at={"A": (40.0, -75.0), "C": ("A", metres)}, rules=Rules(end_walk=1200), **v1("any,0.00,"))
    assert town.journey("A", "C", *when).changes == 1
    assert (("fewer changes",) in others(town, "A", "C", *when)) == is_offered


def test_a_direct_bus_that_is_slower_than_walking_is_not_offered(city):
    grid = "trip A B D\na 8:00 8:03 -\nb - 8:05 8:08\nwhole 8:00 - 8:20"
    town = city(grid, at={"D": ("A", 1000)}, rules=Rules(end_walk=600), **ANY_RIDES)
    assert town.journey("A", "D", "8:00").changes == 1
    assert town.plan("A", "D", "8:00", max_changes=0) == "A 8:00 walk D 8:15:10 = 0.00"
    assert others(town, "A", "D", "8:00") == []


def test_an_alternative_keeps_to_the_budget_and_is_not_on_the_front(city):
    dear = v1("any,2.00,,7200", "dear,9.00,0", rules=["any,a", "any,b", "any,c", "dear,whole"])
    assert others(city(THREE_OR_ONE.format("8:41"), **dear), "A", "D", "7:55", budget="5") == []
    assert others(city(THREE_OR_ONE.format("8:41"), **FLAT), "A", "D", "7:55") == []


def test_the_next_departures_follow_the_kind_of_query(city):
    town = city("trip route A B\n" + "\n".join(f"t{hour} r {hour}:00 {hour}:20" for hour in range(5, 14)), **FLAT)
    assert others(town, "A", "B", "7:30") == [("next departure", f"t{hour}") for hour in (9, 10, 11)]
    assert others(town, "A", "B", None, "7:30") == [("earlier departure", "t6"), ("earlier departure", "t5")]
    assert others(town, "A", "B", "7:30", "9:30") == [("next departure", "t9")]


@pytest.mark.parametrize(
    ("fares", "again", "expected"),
    [
        (FLAT, "9:00  -  9:20", [("again",)]),
        (FLAT, "10:00 -  10:20", [("a", "b"), ("again",)]),
        (ANY_RIDES, "8:20  -  8:40", [("again",)]),
        (ANY_RIDES, "9:00  -  9:20", [("a", "b"), ("again",)]),
    ],
)
def test_a_next_departure_costs_or_changes_more_only_if_that_saves_a_long_wait(city, fares, again, expected):
    town = city(f"trip A B C\nfirst 8:00 - 8:20\na 8:10 8:15 -\nb - 8:20 8:30\nagain {again}", **fares)
    assert [each[1:] for each in others(town, "A", "C", "7:55")] == expected


def test_a_bus_that_is_slower_than_walking_does_not_hide_the_next_one_at_the_same_fare(city):
    grid = "trip A B D\nfirst 8:00 - 8:05\na 8:20 8:23 -\nb - 8:26 8:29\nslow 8:10 - 8:30\nagain 8:40 - 8:45"
    town = city(grid, at={"D": ("A", 1000)}, rules=Rules(end_walk=600), **FLAT)
    assert others(town, "A", "D", "8:00") == [("next departure", "again")]


def test_a_departure_that_leaves_most_of_the_way_to_walk_is_passed_over(city):
    grid = "trip A B D\nfirst 8:00 - 8:05\nhop 8:20 8:21 -\nagain 8:40 - 8:45"
    at = {"A": (40.0, -75.0), "B": (40.0018, -75.0), "D": (40.009, -75.0)}
    town = city(grid, at=at, rules=Rules(end_walk=900), **FLAT)
    assert town.journey("A", "D", "8:20").rides[0].trip_id == "hop"
    assert others(town, "A", "D", "8:00") == [("next departure", "again")]


def test_a_departure_that_gains_a_moment_and_loses_far_more_is_passed_over(city):
    town = city("trip A B\nearly 7:51 8:19\nbest 8:00 8:20\nslow 8:01 8:28\nnext 8:30 8:50", **FLAT)
    assert others(town, "A", "B", "7:55") == [("next departure", "next")]
    assert others(town, "A", "B", None, "8:20") == []


def test_a_next_departure_does_not_cost_more_for_the_sake_of_fewer_changes(city):
    grid = "route trip A B C\nbus first 8:00 - 8:20\nbus a 8:10 8:15 -\nbus b - 8:20 8:30\ncoach dear 8:15 - 8:35"
    town = city(grid, **v1("local,2.00,,7200", "express,9.00,0", rules=("local,bus", "express,coach")))
    assert others(town, "A", "C", "7:55")[0] == ("next departure", "a", "b")


def test_a_departure_that_spends_the_night_at_a_change_is_passed_over(city):
    grid = "trip A B C\nlast 0:10 - 0:40\nlate 0:30 0:45 -\ndawn - 4:00 4:15\nfirst 4:30 - 5:00"
    assert others(city(grid, **FLAT), "A", "C", "0:00") == [("next departure", "first")]


def test_departures_with_no_timetable_are_listed_some_minutes_apart(city):
    every_2_minutes = "trip_id,start_time,end_time,headway_secs\nbrt,6:00:00,10:00:00,120"
    town = city("trip A B\nbrt 6:00 6:20", frequencies=every_2_minutes, **FLAT)
    found = town.planner.alternatives(town.query("A", "B", "8:00"))
    assert [f"{each.departure:%H:%M}" for each in found] == ["08:06", "08:12", "08:18"]


def test_much_less_walking_for_a_little_more_time_is_offered(city):
    grid = "trip FAR B\nquick 8:15 8:30\n\ntrip A B\ndoor 8:00 8:35"
    town = city(grid, at={"FAR": (40.0, -75.0), "A": ("FAR", 900)}, rules=Rules(end_walk=1200), **FLAT)
    assert town.journey("A", "B", "8:00").metres == 900
    assert others(town, "A", "B", "8:00") == [("less walking", "door")]


def test_a_departure_board_lists_what_can_be_boarded_in_order(city):
    grid = "trip A B C\nlate 8:20 8:30 8:40\nsoon 8:00 8:10 8:20\n"
    grid += "shut 8:05 8:15,p1 8:25\nends 8:05 8:12 -\ngone 7:00 7:10 7:20"
    town = city(grid, **FLAT)
    board = town.planner.departure_board(town.query("B", "B", "8:00"), 5)
    assert [(leg.trip_id, f"{leg.departure:%H:%M}", leg.destination.id) for leg in board] == [
        ("soon", "08:10", "C"),
        ("late", "08:30", "C"),
    ]


@pytest.mark.parametrize("by", ["PQ", "QP"])
def test_of_two_equal_rides_to_a_change_the_one_that_does_not_double_back_is_taken(city, by):
    grid = (
        f"trip A {by[0]} H\nx 8:00 8:05 8:10\n\ntrip A {by[1]} H\ny 8:00 8:05 8:10\n\ntrip H P Z\non 8:15 8:20,p1 8:30"
    )
    assert city(grid, **FLAT).journey("A", "Z", "7:55").rides[0].stops[1].id == "Q"


@pytest.mark.parametrize(("near", "far"), ["PQ", "QP"])
def test_of_two_equal_direct_rides_the_one_with_less_walking_is_taken(city, near, far):
    grid = f"trip A {near}\nnear 8:00 8:20\n\ntrip A {far}\nfar 8:00 8:17\n\ntrip Z Y\nother 6:00 6:10"
    town = city(grid, at={near: ("Z", -119), far: ("Z", 479)}, rules=Rules(walk_speed=2, max_walk=500), **FLAT)
    assert town.plan("A", "Z", "7:55") == f"A 8:00 near {near} 8:20, walk Z 8:21 = 1.00"
