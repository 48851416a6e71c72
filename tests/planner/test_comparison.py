"""Which journeys are folded, and when a walk is what saves a fare."""

import datetime
from dataclasses import replace

import pytest

from farewise.engine import Planner, Query
from farewise.engine.planner.comparison import folded, walk_saving
from tests.feeds import write_feed

DATE, HOUR = datetime.date(2030, 5, 15), 3600
FAR = {"A": (40.0, -75.0), "B": (40.1, -75.0), "C": (40.2, -75.0), "D": (40.3, -75.0)}


def planner_for(tmp_path, grid, prices, at=FAR):
    """Each route has a fare of its own."""
    fares = "fare_id,price,currency_type,payment_method,transfers\n"
    fares += "\n".join(f"{route},{price},USD,0,0" for route, price in prices.items())
    rules = "fare_id,route_id\n" + "\n".join(f"{route},{route}" for route in prices)
    return Planner.open(write_feed(tmp_path / "town", grid, at=at, fare_attributes=fares, fare_rules=rules))


@pytest.mark.parametrize(
    ("slow", "price", "is_folded"),
    [
        ("2:46 3:30", "1.00", True),
        ("6:30 8:30", "4.90", True),
        ("6:30 8:30", "2.00", False),
        ("8:20 8:55", "4.90", False),
    ],
)
def test_a_slower_option_is_folded_unless_its_saving_is_worth_the_time(tmp_path, slow, price, is_folded):
    planner = planner_for(tmp_path, f"route A B\nfast 8:30 8:50\nslow {slow}", {"fast": "5.00", "slow": price})
    query = Query("A", "B", DATE, arrive=9 * HOUR)
    front = planner.front(query, engine="search").journeys
    assert (len(front), folded(query, front)) == (2, {1} if is_folded else set())


def test_the_same_buses_with_another_change_are_folded_and_the_next_ones_are_not(tmp_path):
    grid = (
        "route A B C\nred 8:00 8:10 8:15\nred 8:08 8:18 8:23\n\nroute B C D\nblue 8:14 8:19 8:30\nblue 8:22 8:27 8:38"
    )
    planner, query = planner_for(tmp_path, grid, {"red": "2", "blue": "2"}), Query("A", "D", DATE, 7 * HOUR)

    def changing_at(stop, depart):
        first = planner.plan(Query("A", stop, DATE, depart)).journey
        second = planner.plan(Query(stop, "D", DATE, depart + first.duration + 120)).journey
        return replace(first, arrival=second.arrival, legs=first.legs + second.legs)

    others = [changing_at("C", 8 * HOUR), changing_at("C", 8 * HOUR + 480)]
    assert folded(query, [changing_at("B", 8 * HOUR)], others) == {1}


@pytest.mark.parametrize(("cheap_line", "saving"), [("trunk", 200), ("other", 0)])
def test_a_walk_saves_a_fare_only_where_it_takes_the_place_of_a_ride(tmp_path, cheap_line, saving):
    grid = f"route A B\nfeeder 8:00 8:02\n\nroute B C\ntrunk 8:05 8:30\n{cheap_line} 8:20 8:45"
    prices = {"feeder": "2", "trunk": "3", cheap_line: "3"}
    planner = planner_for(tmp_path, grid, prices, {"A": FAR["A"], "B": ("A", 900), "C": FAR["C"]})
    front = planner.front(Query("A", "C", DATE, 8 * HOUR, end_walk=1000), engine="search").journeys
    assert [walk_saving(journey, front) for journey in front] == [0, saving]


@pytest.mark.parametrize(("from_c", "hidden"), [("4.60", {1}), ("4.10", {1}), ("2.90", set())])
def test_of_several_places_to_leave_one_bus_the_first_and_the_last_stand_for_the_rest(tmp_path, from_c, hidden):
    grid = "route A B C D\nbus 8:00 8:10 8:20 8:30\n\nroute B E\nred 8:14 8:40\n\n"
    grid += "route C E\nblue 8:24 8:52\n\nroute D E\ngreen 8:34 9:04"
    prices = {"bus": "2", "red": "5", "blue": from_c, "green": "2.80" if from_c == "2.90" else "4"}
    query = Query("A", "E", DATE, 8 * HOUR)
    front = planner_for(tmp_path, grid, prices).front(query, engine="search").journeys
    assert (len(front), folded(query, front)) == (3, hidden)
