"""Rules of type 4, and blocks."""

import datetime as dt

import pytest

from farewise.engine import Rules
from tests.journeys.city import DATE, only_on, routes, v1
from tests.journeys.test_changes import FLAT, transfers

THROUGH = """
    trip  route  block  A     B
    in    r1     b      8:00  8:10,d1

    trip  route  block  B        C
    out   r2     b      8:10,p1  8:30
"""
STAYS = "A 8:00 in B 8:10, stay out C 8:30 = 1.00"
#: A part of the train leaves at B as `part`, while the rest goes on.
DIVIDES = """
    trip  A     B          C     D
    main  8:00  8:20/8:22  8:26  8:29

    trip  B     E
    part  8:21  8:45
    next  9:21  9:45
"""
RING = """
    trip  route  block  A     B     C     D     A
    one   ring   k      7:40  7:45  7:50  7:55  8:00
    two   ring   k      8:00  8:05  8:10  8:15  8:20
    three ring   k      8:20  8:25  8:30  8:35  8:40
"""


@pytest.mark.parametrize("rules", [None, transfers("B,B,4,,,,in,out")], ids=["by its block", "by a rule"])
def test_staying_on_board_is_no_change_and_needs_no_second_ticket(city, rules):
    town = city(THROUGH, transfers=rules, **FLAT)
    assert town.plan("A", "C", "8:00", max_changes=0) == STAYS
    assert town.fare("A", "C") == "1.00"
    assert town.journey("A", "C", "8:00").changes == 0


def test_staying_on_board_onto_a_route_with_another_fare_pays_both(city):
    fares = v1("a,1.00,0", "b,2.50,0", rules=["a,r1", "b,r2"])
    town = city(THROUGH, transfers=transfers(",,4,,,,in,out"), routes=routes("r1", "r2"), **fares)
    assert town.fare("A", "C") == "3.50"


def test_a_rule_of_type_5_or_ignoring_blocks_parts_the_trips_but_a_rule_of_type_4_holds(city):
    ignoring = Rules(ignore_blocks=True)
    assert city(THROUGH, transfers=transfers("B,B,5,,,,in,out")).plan("A", "C", "8:00") is None
    assert city(THROUGH, rules=ignoring).plan("A", "C", "8:00") is None
    assert city(THROUGH, rules=ignoring, transfers=transfers(",,4,,,,in,out"), **FLAT).plan("A", "C", "8:00") == STAYS


@pytest.mark.parametrize(("leaves", "metres", "stays"), [("8:20", 0, True), ("8:21", 0, False), ("8:15", 300, False)])
def test_a_block_goes_on_within_ten_minutes_from_the_same_place(city, leaves, metres, stays):
    grid = f"trip block A B\nin b 8:00 8:10,d1\n\ntrip block P C\nout b {leaves},p1 8:30"
    town = city(grid, at={"P": ("B", metres)}, **FLAT)
    assert (town.plan("A", "C", "8:00") is not None) == stays


def test_a_ring_is_ridden_past_its_terminus_on_one_fare(city):
    town = city(RING, **FLAT)
    assert town.plan("D", "B", "7:50") == "D 7:55 one A 8:00, stay two B 8:05 = 1.00"
    assert town.plan("D", "B", None, "9:00") == "D 8:15 two A 8:20, stay three B 8:25 = 1.00"


def test_nobody_stays_on_a_bus_that_goes_back_the_way_it_came(city):
    grid = "trip block A B C\nup b 8:00 8:05 8:10\n\ntrip block C B A\ndown b 8:15 8:20,p1 8:25"
    assert city(grid, **FLAT).plan("B", "A", "8:00") == "B 8:05 up C 8:10, C 8:15 down A 8:25 = 2.00"


def test_the_next_trip_of_a_block_is_the_next_that_runs_that_day(city):
    grid = THROUGH.replace("block", "block service").replace("b      8", "b daily 8").replace("8:10,p1", "8:16,p1")
    grid += "\ntrip block service B D\nextra b once 8:11,p1 8:14"
    dates = only_on(daily=DATE, once=DATE) + f"daily,{DATE + dt.timedelta(7):%Y%m%d},1\n"
    town = city(grid, calendar=None, calendar_dates=dates, **FLAT)
    assert town.plan("A", "C", "8:00") is None
    assert town.plan("A", "D", "8:00") == "A 8:00 in B 8:10, stay extra D 8:14 = 1.00"
    assert town.plan("A", "C", "8:00", date=DATE + dt.timedelta(7)) == STAYS


def test_a_later_run_is_boarded_if_only_that_one_goes_on(city):
    grid = "trip route block A B\nearly r x 7:50 8:00\nin r b 8:00 8:10\n\ntrip route block B C\nout r b 8:10 8:30"
    assert city(grid, **FLAT).plan("A", "C", "7:00", budget="1") == STAYS


@pytest.mark.parametrize("stops", ["B,B", "B,", ",B", ","])
def test_a_train_divides_in_the_middle_of_its_trip(city, stops):
    town = city(DIVIDES, daily=True, transfers=transfers(f"{stops},4,,,,main,part"), **FLAT)
    assert town.plan("A", "E", "7:55") == "A 8:00 main B 8:20, stay part E 8:45 = 1.00"
    assert town.plan("C", "E", "7:55") is None


def test_a_train_joins_another_in_the_middle_of_that_one(city):
    grid = "trip E B\npart 8:00 8:19,d1\n\ntrip A B C\nmain 8:00 8:20/8:22 8:40"
    town = city(grid, transfers=transfers("B,B,4,,,,part,main"), **FLAT)
    assert town.plan("E", "C", "7:55") == "E 8:00 part B 8:19, stay main C 8:40 = 1.00"


@pytest.mark.parametrize("onward", ["trip C D\nout 8:11 8:30", "trip B D\nout 8:05 8:30"], ids=["too far", "too soon"])
def test_a_rule_that_no_vehicle_could_keep_to_is_left_out_with_a_notice(city, onward):
    grid = f"trip A B\nin 8:00 8:10,d1\n\n{onward}"
    town = city(grid, daily=True, at={"C": ("B", 4000)}, transfers=transfers(",,4,,,,in,out"))
    assert town.plan("A", "D", "7:55") is None
    assert any("type 4" in notice.message for notice in town.planner.notices)


def test_a_rider_boards_at_the_last_stop_of_a_trip_that_goes_on(city):
    grid = "trip A B\nin 8:00 8:10\n\ntrip P C\nout 8:13 8:20"
    town = city(grid, at={"P": ("B", 600)}, transfers=transfers(",,4,,,,in,out"), **FLAT)
    assert town.plan("B", "C", "8:09") == "B 8:10 out C 8:20 = 1.00"
    assert town.plan("A", "P", "8:00") == "A 8:00 in B 8:10, stay out P 8:13 = 1.00"


def test_staying_on_board_into_the_next_service_day(city):
    grid = "trip A B\nin 23:50 24:05\n\ntrip B C\nout 0:05 0:30"
    town = city(grid, daily=True, transfers=transfers(",,4,,,,in,out"), **FLAT)
    assert town.plan("A", "C", "23:00") == "A 23:50 in B 0:05+1, stay out C 0:30+1 = 1.00"


def test_each_run_of_a_frequency_goes_on_as_the_next_to_leave(city):
    headways = "trip_id,start_time,end_time,headway_secs\nin,8:00,9:00,1200\nout,8:12,9:12,1200"
    town = city(THROUGH, frequencies=headways, transfers=transfers(",,4,,,,in,out"), **FLAT)
    assert town.plan("A", "C", "8:10") == "A 8:20 in B 8:30, stay out C 8:52 = 1.00"


def test_a_later_run_is_taken_so_that_a_ticket_bought_on_board_still_lasts(city):
    grid = """
        trip  route  block  O     A     B           C     D
        feed  f      -      7:40  7:50  -           -     -
        a1    a      one    -     8:00  8:10,d1     -     -
        a2    a      two    -     8:30  8:40,d1     -     -
        b1    b      one    -     -     8:10,p1     8:20  -
        b2    b      two    -     -     8:40,p1     8:50  -
        last  c      -      -     -     -           9:30  9:40
    """
    fares = v1("single,1.00,0", "hour,2.00,,3600", rules=["single,f", "single,a", "hour,b", "hour,c"])
    journey = city(grid, **fares).journey("O", "D", "7:30", budget="4")
    assert [ride.trip_id for ride in journey.rides] == ["feed", "a2", "b2", "last"] and journey.fare == 400
