"""Fares v2. Every expected price follows from the GTFS reference."""

import pytest

from farewise.engine import FareSettings
from tests.journeys.city import CHAIN, DATE, LEGS, PRODUCTS, TRANSFERS, only_on, routes, stops, table, v1, v2

BUSES = routes("r1,bus", "r2,bus", "r3,bus", "r4,bus")
AREAS = table("area_id,stop_id", "a,A", "b,B", "c,C", "d,D")


def totals(town, ends="BCDE"):
    return " ".join(town.fare("A", stop) for stop in ends)


def each_ride(town):
    return " ".join(town.fare(*pair) for pair in ("AB", "BC", "CD", "DE"))


def test_networks_come_from_either_file(city):
    listed = table("network_id,route_id", "bus,r1", "rail,r2", "bus,r3", "rail,r4")
    for files in (v2(), v2(routes=routes("r1", "r2", "r3", "r4"), route_networks=listed)):
        assert totals(city(CHAIN, **files)) == "2.00 5.00 7.00 10.00"


def test_v2_is_used_alone_when_a_feed_has_both(city):
    assert each_ride(city(CHAIN, **v2(["bus,bus,bus"]), **v1("f,0.10,0"))) == "2.00 ~2.00 2.00 ~2.00"


def test_unusable_v2_falls_back_to_v1_with_a_warning(city):
    draft = table("network_id,fare_product_id,rider_category_id,amount,currency", "bus,,adult,1.00,USD")
    chain = city(CHAIN, **v2(fare_leg_rules=draft), **v1("f,0.10,0"))
    assert chain.fare("A", "B") == "0.10"
    assert any("Fares v1 is used" in notice.message for notice in chain.planner.notices)


def test_without_priority_an_empty_network_means_those_not_listed(city):
    assert each_ride(city(CHAIN, **v2([",rail,rail", ",,bus"]))) == "2.00 3.00 2.00 3.00"


def test_without_priority_an_empty_area_means_those_not_listed(city):
    # Area a is listed as an origin, even if only for rail, so the rule with no origin leaves it out.
    legs = [",bus,bus", ",rail,any,a", ",rail,rail,b"]
    assert each_ride(city(CHAIN, **v2(legs, stop_areas=AREAS))) == "~7.00 3.00 2.00 ~7.00"


def test_with_priority_an_empty_field_matches_anything(city):
    assert each_ride(city(CHAIN, **v2([",,rail,rail", ",,,bus"], priority=True))) == "2.00 2.00 2.00 2.00"


def test_the_highest_priority_wins_even_if_dearer(city):
    legs = [",,,bus", "1,,rail,rail", "2,,,any,,d"]
    assert each_ride(city(CHAIN, **v2(legs, priority=True, stop_areas=AREAS))) == "2.00 3.00 7.00 3.00"


def test_a_platform_is_in_its_stations_area_unless_it_has_its_own(city):
    town = city(
        "trip route A B C\nt1 r1 8:00 - 8:20\nt2 r1 - 8:00 8:20",
        **v2([",,bus,station", ",,rail,own"], stop_areas=table("area_id,stop_id", "station,S", "own,B")),
        stops=stops("S,0,,1", "A,0,S", "B,300,S", "C,5000"),
    )
    assert town.plan("A", "C", "8:00") == "A 8:00 t1 C 8:20 = 2.00"
    assert town.plan("B", "C", "8:00") == "B 8:00 t2 C 8:20 = 3.00"


def frames(*rows):
    return table("timeframe_group_id,start_time,end_time,service_id", *rows)


def test_a_timeframe_includes_its_start_but_not_its_end(city):
    times = frames("peak,08:20:00,09:00:00,daily", "off,00:00:00,08:20:00,daily", "off,09:00:00,24:00:00,daily")
    assert each_ride(city(CHAIN, **v2([",,rail,,,peak", ",,bus,,,off"], timeframes=times))) == "2.00 3.00 3.00 2.00"
    assert each_ride(city(CHAIN, **v2([",,rail,,,,peak", ",,bus,,,,off"], timeframes=times))) == "2.00 3.00 3.00 2.00"


def test_the_end_timeframe_is_tested_on_arrival(city):
    files = v2(["1,,,rail,,,,peak", "0,,,bus"], priority=True, timeframes=frames("peak,08:05:00,08:25:00,daily"))
    assert each_ride(city(CHAIN, **files)) == "3.00 2.00 2.00 2.00"


def test_waiting_for_the_off_peak_fits_a_smaller_budget(city):
    files = v2(["1,,,rail,,,peak", "0,,,bus"], priority=True, timeframes=frames("peak,07:00:00,09:00:00,daily"))
    town = city("trip route A B\nt1 r1 8:50 9:10\nt2 r1 9:00 9:20", **files)
    assert town.plan("A", "B", "8:00") == "A 8:50 t1 B 9:10 = 3.00"
    assert town.plan("A", "B", "8:00", budget="2") == "A 9:00 t2 B 9:20 = 2.00"


def test_a_timeframe_uses_the_calendar_day_and_not_the_service_day(city):
    dates = only_on(daily=DATE, thursday=DATE.replace(day=5))
    files = v2(["1,,,rail,,,day", "0,,,bus"], priority=True, timeframes=frames("day,,,thursday"), calendar_dates=dates)
    town = city("trip route A B\nt1 r1 23:50 24:10\nt2 r1 24:20 24:40", **files)
    assert town.plan("A", "B", "23:00") == "A 23:50 t1 B 0:10+1 = 2.00"
    assert town.plan("A", "B", "23:55") == "A 0:20+1 t2 B 0:40+1 = 3.00"


def test_a_timeframe_uses_the_stops_own_clock(city):
    files = v2(["1,,,rail,,,nine", "0,,,bus"], priority=True, timeframes=frames("nine,09:00:00,10:00:00,daily"))
    town = city("route A B C\nr1 8:00 8:10 8:20", **files, stops=stops("A,0", "B,2000,,,,Europe/Paris", "C,4000"))
    assert (town.fare("A", "C"), town.fare("B", "C")) == ("2.00", "3.00")


@pytest.mark.parametrize(
    ("transfers", "expected"),
    [
        (["bus,rail,0,fee"], "2.00 2.25 4.25 4.50"),  # A + AB, and no rule from rail to bus
        (["bus,rail,0,fee", "rail,bus,0"], "2.00 2.25 2.25 2.50"),  # S + BC, and no product is free
        (["bus,rail,1,off", "rail,bus,1,off"], "2.00 4.50 6.00 8.50"),  # A + AB + B, then S + BC + C
        (["bus,rail,2,rail", "rail,bus,2,bus"], "2.00 3.00 4.00 6.00"),  # AB; to D, A + BC is less than AB + BC
        (["bus,rail,2,fee", "rail,bus,2,fee"], "2.00 0.25 0.50 0.50"),  # AB, S + BC; to E, AB + CD
        (["bus,rail,2,fee"], "2.00 0.25 2.25 0.50"),  # AB may be less than A alone
        (["bus,rail,0,off"], "2.00 1.50 3.50 3.00"),  # a negative amount counts in full
        (["bus,rail,1,fee"], "2.00 5.25 7.25 10.50"),  # a surcharge cannot be dodged
        (["bus,rail,1,fee,,1199,1"], "2.00 5.00 7.00 10.00"),  # but it ends with its limit
        ([",bus,0,fee", "bus,rail,0"], "2.00 2.00 2.25 2.25"),  # an empty group means those not listed
        ([",,0,fee,-1", "bus,bus,0,,-1"], "2.00 5.00 7.00 10.00"),  # bus is listed, so the empty rule leaves it out
    ],
)
def test_transfer_types(city, transfers, expected):
    assert totals(city(CHAIN, **v2(transfers=transfers))) == expected


@pytest.mark.parametrize(("limit_type", "measured"), [(0, 1800), (1, 1200), (2, 900), (3, 1500)])
def test_the_four_duration_types(city, limit_type, measured):
    grid = "route A B\nr1 8:00 8:05\n\nroute B C\nr2 8:20 8:30"
    for limit, total in ((measured, "2.25"), (measured - 1, "5.00")):
        assert city(grid, **v2(transfers=[f"bus,rail,0,fee,,{limit},{limit_type}"])).fare("A", "C") == total


@pytest.mark.parametrize(
    ("transfers", "expected"),
    [
        (["bus,bus,0,,-1"], "2.00 2.00 2.00 2.00"),
        (["bus,bus,0,,1"], "2.00 2.00 4.00 4.00"),  # free transfers stop at transfer_count
        (["bus,bus,0,,2"], "2.00 2.00 2.00 4.00"),
        (["bus,bus,0,,-1,1800,1"], "2.00 2.00 4.00 4.00"),  # the window runs from the first ride
        (["bus,bus,0,,-1,1800,2"], "2.00 2.00 2.00 4.00"),
        (["bus,bus,0,fee,1", "bus,bus,0,,2"], "2.00 2.25 2.25 4.25"),  # the lowest count that is not used up
    ],
)
def test_runs_of_transfers_within_one_group(city, transfers, expected):
    assert totals(city(CHAIN, **v2(transfers=transfers, routes=BUSES))) == expected


def test_boarding_the_same_route_again_is_a_transfer(city):
    grid = CHAIN.replace("r2", "r1").replace("r3", "r1")
    assert totals(city(grid, **v2(transfers=["bus,bus,0,fee,1"])), "BCD") == "2.00 2.25 4.25"


@pytest.mark.parametrize(
    ("transfers", "expected"),
    [
        (["bus,rail,0,,,1200,1", "rail,bus,0,,,1200,1"], "2.00 2.00 4.00 4.00"),  # one limit runs from the first leg
        (["bus,rail,0,,,1200,1", "rail,bus,0,,,1260,1"], "2.00 2.00 2.00 2.00"),  # two each run from their own
        (["bus,rail,1,off,,1200,1", "rail,bus,1,off,,1200,1"], "2.00 4.50 6.00 8.50"),  # as when each leg is bought
    ],
)
def test_where_a_limit_between_groups_runs_from(city, transfers, expected):
    assert totals(city(CHAIN, **v2(transfers=transfers))) == expected


@pytest.mark.parametrize("column", ["nonconsecutive_transfers_allowed", "nonconsecutive_transfer_allowed"])
@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        (["bus,bus,0,,-1,5400,1,0"], "2.00 5.00 7.00"),
        (["bus,bus,0,,-1,5400,1,1"], "2.00 5.00 5.00"),  # over a leg on another ticket
        (
            ["bus,bus,0,,-1,5400,1,1", "bus,rail,0,,,5400,1,1", "rail,bus,0,fee,,5400,1,1"],
            "2.00 2.00 2.00",
        ),  # or its own
    ],
)
def test_a_nonconsecutive_transfer_skips_legs(city, column, rules, expected):
    assert totals(city(CHAIN, **v2(fare_transfer_rules=table(f"{TRANSFERS},{column}", *rules))), "BCD") == expected


def test_a_transfer_only_leg_is_reached_by_a_transfer_and_only_so(city):
    legs = table(f"transfer_only,{LEGS}", ",bus,bus,bus", ",rail,rail,rail", "1,onward,rail,fee")
    chain = city(CHAIN, **v2(transfers=["bus,onward,0"], fare_leg_rules=legs))
    assert (chain.fare("A", "C"), chain.fare("B", "C")) == ("2.00", "3.00")


def test_a_filtered_transfer_needs_its_product(city):
    rules = table(f"filter_fare_product_id,{TRANSFERS}", "steep,bus,rail,0")
    files = v2(["bus,bus,bus", "bus,bus,steep", "rail,rail,rail"], fare_transfer_rules=rules)
    assert city(CHAIN, **files).fare("A", "C") == "5.00"
    assert city(CHAIN, **files, fares=FareSettings(passes={"steep"})).fare("A", "C") == "0.00"


def test_a_column_that_is_not_understood_makes_its_prices_estimates(city):
    legs = table(f"max_distance_units,{LEGS}", "5,,bus,bus", ",,rail,rail")
    chain = city(CHAIN, **v2(fare_leg_rules=legs))
    assert each_ride(chain) == "~2.00 3.00 ~2.00 3.00"
    assert ["max_distance_units" in notice.message for notice in chain.planner.notices] == [True]


def test_one_medium_pays_for_a_whole_ticket(city):
    products = ["bus,1.00,,cash", "bus,2.00,,card", "rail,3.00,,cash", "rail,3.00,,card", "fee,0,,card"]
    media = table("fare_media_id,fare_media_name,fare_media_type", "card,Town Card,2", "cash,,0")
    chain = city(CHAIN, **v2(transfers=["bus,rail,0,fee"], products=products, fare_media=media))
    assert totals(chain, "BC") == "1.00 2.00"
    assert [[each.medium for each in chain.journey("A", end, "8:00").tickets] for end in "BC"] == [
        ["Cash"],
        ["Town Card"],
    ]


def test_the_highest_priority_applies_even_if_only_another_medium_pays_for_it(city):
    files = v2(
        ["0,,,bus", "1,,,steep,a"], products=["bus,2.00,,cash", "steep,9.00,,card"], priority=True, stop_areas=AREAS
    )
    assert each_ride(city(CHAIN, **files, fares=FareSettings(medium="cash"))) == "9.00 2.00 2.00 2.00"


def test_a_transfer_may_be_declined_when_a_new_ticket_leads_further(city):
    # Taking the first transfer would use up the count, and the third ride would cost 2.00 more, not 0.25.
    products = [*PRODUCTS, "long,6.00"]
    legs = ["bus,,bus,a", "bus,,bus,b", "bus,,long,c"]
    chain = city(CHAIN, **v2(legs, ["bus,bus,0,fee,1"], products, stop_areas=AREAS))
    assert chain.fare("A", "D") == "4.25"
    assert chain.tickets("A", "D") == [("Bus", 200, (0,)), ("Bus + Fee", 225, (1, 2))]
    assert chain.journey("A", "D", "8:00").split_saving == 400


def test_discounts_that_could_pay_the_rider_stop_at_zero(city):
    chain = city(CHAIN, **v2(transfers=["bus,bus,0,off,-1"], routes=BUSES))
    assert totals(chain) == "2.00 2.00 2.00 2.00"
    assert any("negative" in notice.message for notice in chain.planner.notices)


def joins(*rows):
    return table("from_network_id,to_network_id,from_stop_id,to_stop_id", *rows)


def test_joined_rides_are_one_leg_even_if_that_is_dearer(city):
    legs = [",bus,bus,a,b", ",bus,bus,b,c", ",bus,steep,a,c", ",bus,rail,a,d", ",bus,bus,c,d"]
    files = v2(legs, routes=BUSES, stop_areas=AREAS)
    assert totals(city(CHAIN, **files), "BCD") == "2.00 4.00 6.00"
    assert totals(city(CHAIN, **files, fare_leg_join_rules=joins("bus,bus")), "BCD") == "2.00 9.00 3.00"
    assert totals(city(CHAIN, **files, fare_leg_join_rules=joins("bus,bus,B,B")), "BCD") == "2.00 9.00 11.00"


def test_a_join_needs_one_station_unless_it_names_the_stops(city):
    grid = "route A B\nr1 8:00 8:10\n\nroute C D\nr2 8:20 8:30"
    apart, together = (
        stops("A,0", "B,2000", "C,2100", "D,5000"),
        stops("A,0", "S,2000,,1", "B,2000,S", "C,2100,S", "D,5000"),
    )
    for places, rule, total in (
        (apart, "bus,bus", "4.00"),
        (apart, "bus,bus,B,C", "2.00"),
        (together, "bus,bus", "2.00"),
    ):
        assert city(grid, **v2(routes=BUSES, stops=places, fare_leg_join_rules=joins(rule))).fare("A", "D") == total


RIDERS = v2(
    transfers=["bus,rail,0,fee"],
    products=[
        *("bus,1.00,senior", "bus,2.00,adult,card", "bus,2.50,adult,cash"),
        *("rail,3.00,adult,card", "rail,3.50,adult,cash", "fee,0.25,,card"),
    ],
    rider_categories=table(
        "rider_category_id,rider_category_name,is_default_fare_category", "senior,Over 65", "adult,Adult,1"
    ),
    fare_media=table("fare_media_id,fare_media_name,fare_media_type", "card,Smart Card,2", "cash,,0"),
)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, "2.00 2.25"),  # the adult fare, not the cheapest category's
        ({"category": "Over 65"}, "1.00 1.25"),
        ({"medium": "cash"}, "2.50 6.00"),  # the transfer is for cards only
        ({"medium": "smart card"}, "2.00 2.25"),
        ({"category": "senior", "medium": "cash"}, "1.00 4.50"),  # rail has no senior fare, so the adult one is due
        ({"passes": {"bus"}, "medium": "cash"}, "0.00 3.50"),
        ({"passes": {"Rail"}, "medium": "cash"}, "2.50 2.50"),
        ({"passes": {"Agency"}}, "0.00 0.00"),
    ],
)
def test_my_tickets(city, settings, expected):
    assert totals(city(CHAIN, **RIDERS, fares=FareSettings(**settings)), "BC") == expected


def test_tickets_are_named_after_their_products(city):
    assert city(CHAIN, **v2(transfers=["bus,rail,2,combo"])).tickets("A", "D") == [
        ("Combo", 400, (0, 1)),
        ("Bus", 200, (2,)),
    ]


def test_no_priority_hides_a_pass_that_is_held(city):
    files = v2(["1,,,any", "2,,,bus"], priority=True)
    assert [city(CHAIN, **files, fares=FareSettings(passes=held)).fare("A", "B") for held in ((), ["any"])] == [
        "2.00",
        "0.00",
    ]
