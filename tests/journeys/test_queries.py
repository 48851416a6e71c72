"""The kinds of query, their tie-breaks and their options."""

import pytest

from farewise.engine.search.relaxed import solutions
from tests.feeds import METRES_PER_DEGREE
from tests.journeys.city import DATE, agencies, routes, stops, v1

FLAT = v1("f,1.00")
RIVALS = """
    trip   route  A     B     C
    train  rail   8:20  -     8:35
    tram   tram   8:05  -     8:30
    bus    bus    8:00  8:20  8:50
    last   bus    8:25  8:45  9:15
"""
RIVAL_FILES = v1("rail,6.00,0", "tram,3.00,0", "bus,1.00,0", rules=["rail,rail", "tram,tram", "bus,bus"]) | {
    "agency": agencies("metro", "coach"),
    "routes": routes("rail,,2,metro", "tram,,0,metro", "bus,,3,coach"),
}
TRAIN, TRAM = "A 8:20 train C 8:35 = 6.00", "A 8:05 tram C 8:30 = 3.00"
BUS, LAST = "A 8:00 bus C 8:50 = 1.00", "A 8:25 last C 9:15 = 1.00"


@pytest.mark.parametrize(
    ("times", "by_budget"),
    [
        (("8:00",), [TRAM, TRAM, BUS, None]),
        (("8:06",), [TRAIN, LAST, LAST, None]),
        ((None, "9:00"), [TRAIN, TRAM, BUS, None]),
        (("8:00", "9:00"), [TRAIN, TRAM, BUS, None]),
        (("8:01", "8:34"), [TRAM, TRAM, None, None]),
    ],
)
def test_the_three_queries_under_a_budget(city, times, by_budget):
    town = city(RIVALS, **RIVAL_FILES)
    assert [town.plan("A", "C", *times, budget=budget) for budget in ("6.00", "5.99", "2.99", "0.99")] == by_budget


def test_the_cheapest_answer_is_the_best_in_time_at_the_lowest_fare(city):
    town = city(RIVALS, **RIVAL_FILES)
    assert town.cheapest("A", "C", "8:00") == BUS
    assert town.cheapest("A", "C", None, "10:00") == LAST
    assert town.cheapest("A", "C", "8:01", "9:00") == TRAM


def test_a_tie_on_time_goes_to_the_lower_fare(city):
    town = city("trip A B\ndear 8:00 8:30\ncheap 8:00 8:30", **v1("a,2.00", "b,1.99", rules=["a,dear", "b,cheap"]))
    for times in (("7:00",), (None, "9:00"), ("7:00", "9:00")):
        assert town.plan("A", "B", *times) == "A 8:00 cheap B 8:30 = 1.99"


def test_then_to_the_shorter_journey(city):
    town = city("trip A B\nslow 8:00 8:30\nshort 8:10 8:30\nlong 8:10 8:40", **FLAT)
    assert town.plan("A", "B", "7:00") == town.plan("A", "B", None, "9:00") == "A 8:10 short B 8:30 = 1.00"


def test_then_to_fewer_rides(city):
    town = city("trip A B C\nfeeder 8:00 8:05 -\nonward - 8:20 8:30\ndirect 8:00 8:10 8:30", **FLAT)
    for times in (("7:00",), (None, "9:00"), ("7:00", "9:00")):
        assert town.plan("A", "C", *times) == "A 8:00 direct C 8:30 = 1.00"


def test_a_walk_goes_before_a_free_ride_that_is_no_quicker(city):
    town = city("trip A B\nt 8:00 8:01", at={"B": ("A", 65.5)}, **v1("f,0"))
    assert town.plan("A", "B", "8:00") == town.plan("A", "B", "8:00", "9:00") == "A 8:00 walk B 8:01 = 0.00"


def test_a_later_trip_may_overtake_an_earlier_one(city):
    town = city("trip route A B C\nlocal r 8:00 8:30 9:00\nexpress r 8:10 8:20 8:40", **FLAT)
    assert town.plan("A", "C", "7:55") == "A 8:10 express C 8:40 = 1.00"


@pytest.mark.parametrize(
    ("options", "line"),
    [
        ({"avoid_modes": {"tram"}}, TRAIN),
        ({"avoid_modes": {"tram", "rail"}}, BUS),
        ({"avoid_operators": {"Metro"}}, BUS),
        ({"avoid_operators": {"city:metro"}, "avoid_modes": {"bus"}}, None),
        ({"via": "B"}, BUS),
    ],
)
def test_avoiding_and_going_via(city, options, line):
    assert city(RIVALS, **RIVAL_FILES).plan("A", "C", "8:00", **options) == line


def test_at_most_so_many_changes(city):
    grid = """
        trip    A     B     C     D
        direct  8:00  -     -     9:30
        ab      8:00  8:10  -     -
        bd      -     8:15  -     9:00
        bc      -     8:15  8:20  -
        cd      -     -     8:25  8:30
    """
    town = city(grid, **FLAT)
    assert [town.plan("A", "D", "8:00", max_changes=most) for most in (0, 1, 2)] == [
        "A 8:00 direct D 9:30 = 1.00",
        "A 8:00 ab B 8:10, B 8:15 bd D 9:00 = 1.00",
        "A 8:00 ab B 8:10, B 8:15 bc C 8:20, C 8:25 cd D 8:30 = 1.00",
    ]


def test_a_wheelchair_avoids_trips_and_stops_marked_inaccessible(city):
    grid = """
        trip     wheelchair  A     B     C
        steps    2           8:00  -     8:10
        feeder   1           8:00  8:05  -
        onward   1           -     8:10  8:20
        unknown  -           8:00  8:15  8:30
    """
    town = city(grid, stops=stops("A,0,,,1", "B,2000,,,2", "C,4000"), **FLAT)
    assert town.plan("A", "C", "8:00") == "A 8:00 steps C 8:10 = 1.00"
    assert town.plan("A", "C", "8:00", wheelchair=True) == "A 8:00 unknown C 8:30 = 1.00"
    assert town.plan("A", "B", "8:00", wheelchair=True) is None


def test_starting_and_ending_at_a_coordinate(city):
    def north(metres):
        return f"{40 + metres / METRES_PER_DEGREE:.7f},-75"

    town = city("trip A B\nt 8:00 8:10", **FLAT)
    line = "here 7:55 walk A 8:00, A 8:00 t B 8:10, walk there 8:11 = 1.00"
    assert (
        town.plan(north(-329.5), north(2065.5), "7:00") == town.plan(north(-329.5), north(2065.5), None, "9:00") == line
    )
    assert town.plan(north(900), north(1229.5), "7:00") == "here 7:00 walk there 7:05 = 0.00"


@pytest.mark.parametrize("most_labels", range(1, 40, 3))
def test_a_whole_day_is_found_wherever_the_search_for_the_best_time_s_fare_gives_up(city, monkeypatch, most_labels):
    """Each journey outlasts its ticket, so its relaxed fare is below the real fare of the journey before."""
    monkeypatch.setattr(solutions, "_MOST_LABELS", most_labels)
    first = [f"one {hour}:00 {hour}:10" for hour in (8, 11, 14)]
    second = [f"two {hour}:30 {hour}:40" for hour in (9, 12, 15)]
    town = city("\n".join(["route A B", *first, "", "route B C", *second]), **v1("bus,2.00,,3600"))
    day = town.planner.through_the_day(town.query("A", "C", "0:00"))
    assert [(each.depart // 3600, each.fare) for each in day] == [(8, 400), (11, 400), (14, 400)]


@pytest.mark.parametrize("engine", ["search", "index"])
def test_a_whole_day_ends_with_a_journey_that_one_after_midnight_would_beat(city, engine):
    town = city(
        "route A B\none 5:00 5:10\none 8:00 8:10\none 23:00 23:10\n\nroute B C\ntwo 5:20 5:30\ntwo 8:20 8:30",
        daily=True,
        **FLAT,
    )
    day = town.planner.through_the_day(town.query("A", "C", "0:00"), engine=engine)
    assert [(each.depart / 3600, each.arrive / 3600) for each in day] == [(5, 5.5), (8, 8.5), (23, 29.5)]


def test_reach_under_a_budget_waits_for_rides_that_fit_in_one_ticket(city):
    """The first buses would need two tickets, and the later ones connect within the hour."""
    grid = "route A B\none 8:00 8:10\none 9:40 9:50\n\nroute B C\ntwo 9:10 9:30\ntwo 10:00 10:20"
    planner = city(grid, **v1("bus,2.00,,3600")).planner
    at = [stop.id for stop in planner.stops].index("C")
    asked = ((None, 3), (400, 3), (200, 3), (200, 2))
    minutes = [planner.reach("A", DATE, 8 * 3600, budget=b, within=hours * 3600)[at] // 60 for b, hours in asked]
    assert minutes == [90, 90, 140, -1]
