"""Fares v1, the unpriced fare, currencies, passes and a user's own fares, as a planned journey meets them."""

from dataclasses import replace
from decimal import Decimal

import pytest

from farewise.engine import DistanceFare, FareSettings, FeedError, FlatFare, ModeFare
from tests.feeds import write_feed
from tests.journeys.city import CHAIN, DATE, agencies, only_on, routes, table, v1

ZONES = {"A": "1", "B": "2", "C": "3", "D": "3", "E": "4"}
TWO_AGENCIES = {
    "agency": agencies("east", "west"),
    "routes": routes("r1,,,east", "r2,,,west", "r3,,,east", "r4,,,east"),
}


@pytest.fixture
def onward(tmp_path):
    """Another feed, with one ride from where the chain's first ride ends."""

    def write(name="other", **files):
        at = {"P": (40 + 2000 / 111_194.9266, -75), "Q": (41, -75)}
        once = {"calendar": None, "calendar_dates": only_on(daily=DATE)}
        return write_feed(tmp_path / name, "trip P Q\nx 8:20 8:30", at=at, **once, **files)

    return write


@pytest.mark.parametrize(
    ("fare", "totals"),
    [
        ("f,2.00,0", "2.00 4.00 6.00 8.00"),
        ("f,2.00,1", "2.00 2.00 4.00 4.00"),
        ("f,2.00,2", "2.00 2.00 2.00 4.00"),
        ("f,2.00", "2.00 2.00 2.00 2.00"),
        ("f,2.00,,1200", "2.00 2.00 4.00 4.00"),  # the third ride is 20 min after the second, but 40 after the first
        ("f,2.00,,1199", "2.00 4.00 6.00 8.00"),
        ("f,2.00,,2400", "2.00 2.00 2.00 4.00"),  # only the last boarding must be in time, not the arrival
        ("f,2.00,,0", "2.00 4.00 6.00 8.00"),
        ("f,0,0", "0.00 0.00 0.00 0.00"),
    ],
)
def test_limits_on_transfers_and_time(city, fare, totals):
    chain = city(CHAIN, **v1(fare))
    assert [chain.fare("A", stop) for stop in "BCDE"] == totals.split()


def test_every_ride_of_a_ticket_must_match_a_rule(city):
    chain = city(CHAIN, **v1("bus,2.00", "rail,3.00", rules=["bus,r1", "bus,r2", "rail,r3", "bus,r4"]))
    assert chain.fare("A", "E") == "7.00"
    assert chain.tickets("A", "E") == [
        ("Agency ticket", 200, (0, 1)),
        ("Agency ticket", 300, (2,)),
        ("Agency ticket", 200, (3,)),
    ]


def test_zones_are_those_of_the_first_boarding_and_the_last_alighting(city):
    fares = v1("near,2.00", "far,3.00", rules=["near,,1,2", "near,,2,3", "far,,1,3"])
    chain = city(CHAIN, zones=ZONES, **fares)
    assert [chain.fare("A", stop) for stop in "BCD"] == ["2.00", "3.00", "3.00"]
    assert chain.journey("A", "C", "8:00").split_saving == 0


def test_a_split_ticket_is_used_and_its_saving_is_told(city):
    fares = v1("near,2.00", "far,4.75", rules=["near,,1,2", "near,,2,3", "far,,1,3"])
    chain = city(CHAIN, zones=ZONES, **fares)
    assert chain.fare("A", "C") == "4.00"
    assert chain.journey("A", "C", "8:00").split_saving == 75


def test_contains_must_hold_every_zone_passed(city):
    rules = ["all,,,,1", "all,,,,2", "all,,,,3", "ends,,,,1", "ends,,,,3"]
    town = city(
        """
        trip     A     B     C
        through  8:00  8:10  8:20
        around   8:00  -     8:40
        """,
        zones=ZONES,
        **v1("all,3.00,0", "ends,1.00,0", rules=rules),
    )
    assert town.plan("A", "C", "8:00") == "A 8:00 through C 8:20 = 3.00"
    assert town.plan("A", "C", "8:00", budget="2.99") == "A 8:00 around C 8:40 = 1.00"
    assert town.plan("A", "B", "8:00") == "A 8:00 through B 8:10 = 3.00"


def test_one_agencys_fare_is_not_used_on_anothers(city):
    chain = city(CHAIN, **TWO_AGENCIES, **v1("e,1.00,,,east", "w,5.00,,,west"))
    assert [chain.fare("A", stop) for stop in "BCDE"] == ["1.00", "6.00", "7.00", "7.00"]


def test_a_timed_ticket_outlasts_another_operators_ride(city):
    chain = city(CHAIN, **TWO_AGENCIES, **v1("e,2.00,,2400,east", "w,3.00,0,,west"))
    assert [chain.fare("A", stop) for stop in "BCDE"] == ["2.00", "5.00", "5.00", "7.00"]
    assert chain.tickets("A", "D") == [("East 40 min ticket", 200, (0, 2)), ("West ticket", 300, (1,))]


def test_a_ticket_stays_in_the_wallet_past_a_via_stop(city):
    """The via stop is on the west's ride, between two on the east's ticket, and the budget has no room for another."""
    grid = "route A B\nr1 8:00 8:10\n\nroute B V C\nr2 8:15 8:20 8:25\n\nroute C D\nr3 8:30 8:40"
    chain = city(grid, **TWO_AGENCIES, **v1("e,2.00,,2400,east", "w,3.00,0,,west"))
    for times in (("8:00",), (None, "9:00")):
        assert chain.plan("A", "D", *times, budget="5", via="V").endswith("D 8:40 = 5.00")


def test_a_ride_inside_a_tickets_zones_takes_the_cheapest_that_holds_them(city):
    rules = [f"{fare},,,,{zone}" for fare in ("12", "23", "123") for zone in fare]
    chain = city(
        CHAIN, zones=dict(zip("ABCDE", "11223", strict=True)), **v1("12,3", "23,3.10", "123,4.50", rules=rules)
    )
    assert [chain.fare(*ends) for ends in ("AB", "CD", "CE", "AE")] == ["3.00", "3.00", "3.10", "4.50"]


def test_the_default_rider_is_not_sold_a_childs_fare(city):
    files = v1("adult,3.00,0", "child,1.50,0", rules=["adult,r1", "child,r1"])
    assert city(CHAIN, **files).fare("A", "B") == "3.00"
    assert city(CHAIN, **files, fares=FareSettings(category="child")).fare("A", "B") == "1.50"


def test_one_seat_is_one_fare_where_a_fare_covers_both_routes(city):
    grid = "trip route A B\nt1 r1 8:00 8:10\n\ntrip route B C\nt2 r2 8:12 8:20"
    files = v1("both,2.00,0", "first,5.00,0", rules=["both,r1", "both,r2", "first,r1"])
    town = city(grid, **files, transfers=table("from_trip_id,to_trip_id,transfer_type", "t1,t2,4"))
    assert town.plan("A", "C", "8:00") == "A 8:00 t1 B 8:10, stay t2 C 8:20 = 2.00"


FAST_OR_SLOW = "trip route A B\nfast express 8:00 8:12\nslow bus 8:00 8:50"


@pytest.mark.parametrize("rows", [["low,,bus"], ["low,bus", "low,,,1", "low,,,2"]])
def test_a_row_with_no_route_id_does_not_open_a_fare_to_every_route(city, rows):
    rules = table("fare_id,route_id,contains_route_id,contains_id", "high,express", *rows)
    town = city(FAST_OR_SLOW, zones=ZONES, **v1("low,2.00,0", "high,9.00,0"), fare_rules=rules)
    assert town.plan("A", "B", "8:00") == "A 8:00 fast B 8:12 = 9.00"
    assert town.plan("A", "B", "8:00", budget="8") == "A 8:00 slow B 8:50 = 2.00"


def test_boarding_the_same_route_again_is_a_transfer(city):
    grid = CHAIN.replace("r2", "r1").replace("r3", "r1")
    assert city(grid, **v1("f,2.00,0")).fare("A", "C") == "4.00"
    assert city(grid, **v1("f,2.00,1")).fare("A", "D") == "4.00"


def test_a_later_first_vehicle_can_keep_the_ticket_valid(city):
    town = city(
        """
        trip   route  A     B
        early  r1     8:00  8:10
        late   r1     8:30  8:40

        trip   B     C
        on     9:15  9:30
        """,
        **v1("f,2.00,,3600"),
    )
    assert town.plan("A", "C", "7:50", budget="2.00") == "A 8:30 late B 8:40, B 9:15 on C 9:30 = 2.00"


def test_a_ticket_does_not_reach_into_another_feed(city, onward):
    assert city(CHAIN, **v1("f,2.00"), others=[onward(**v1("f,2.00"))]).fare("A", "Q") == "4.00"


def test_an_uncovered_ride_costs_the_feeds_dearest_fare(city):
    chain = city(CHAIN, **v1("low,1.00,0", "high,3.50,0", rules=["low,r1", "high,r3"]))
    assert chain.fare("A", "C") == "~4.50"
    assert [leg.estimated for leg in chain.journey("A", "C", "8:00").rides] == [False, True]


def test_the_unpriced_fare_never_undercuts_a_known_one(city):
    chain = city(CHAIN, **v1("f,3.00,0", rules=["f,r1"]), fares=FareSettings(unpriced_fare=Decimal("0.50")))
    assert [chain.fare("A", stop) for stop in "BC"] == ["3.00", "~3.50"]


def test_a_feed_without_fares_takes_the_median_of_the_others(city, onward):
    fares = v1("a,1.00,0", "b,2.00,0", "c,9.00,0", rules=["a,r1", "b,r2", "c,r3"])
    others = [onward()]
    assert city(CHAIN, **fares, others=others).fare("A", "Q") == "~3.00"
    settings = FareSettings(unpriced_fare=Decimal(7), unpriced_by_feed={"other": Decimal(5)})
    assert city(CHAIN, **fares, others=others, fares=settings).fare("A", "Q") == "~6.00"


def test_with_no_fares_anywhere_cost_counts_rides(city):
    chain = city(CHAIN)
    assert (chain.planner.currency.code, chain.fare("A", "D")) == ("rides", "~3")
    assert chain.plan("A", "D", "8:00", budget="2 rides") is None


def test_different_currencies_need_a_rate(city, onward):
    others = [onward(fare_attributes=table("fare_id,price,currency_type", "f,300,JPY"))]
    with pytest.raises(FeedError, match=r"(?=.*USD)(?=.*JPY)"):
        city(CHAIN, **v1("f,2.00"), others=others)
    settings = FareSettings(rates={"JPY": Decimal("0.0065")})
    assert city(CHAIN, **v1("f,2.00"), others=others, fares=settings).fare("A", "Q") == "3.95"


def test_no_budget_and_a_huge_budget_give_the_same_answer(city):
    town = city("trip A B\nfast 8:00 8:10\nslow 8:00 8:50", **v1("a,9.00", "b,1.00", rules=["a,fast", "b,slow"]))
    for times in (("8:00",), (None, "8:20"), ("7:00", "9:00")):
        for budget in (None, "10000000", "99999999999999"):
            assert town.plan("A", "B", *times, budget=budget) == "A 8:00 fast B 8:10 = 9.00"


def test_a_rider_category_has_its_own_prices_where_the_feed_gives_them(city):
    files = v1("a,2.00,0", "b,3.00,0", rules=["a,r1", "b,r2"]) | {
        "rider_categories": table("rider_category_id,rider_category_description", "2,Senior"),
        "fare_rider_categories": table("fare_id,rider_category_id,price", "a,2,0.75"),
    }
    assert city(CHAIN, **files).fare("A", "C") == "5.00"
    assert city(CHAIN, **files, fares=FareSettings(category="senior")).fare("A", "C") == "3.75"


@pytest.mark.parametrize(("held", "total"), [("East", "5.00"), ("city:west", "2.00"), ("city", "0.00"), ("w", "2.00")])
def test_a_pass_makes_its_rides_free(city, held, total):
    chain = city(CHAIN, **TWO_AGENCIES, **v1("e,1.00,,,east", "w,5.00,,,west"), fares=FareSettings(passes={held}))
    assert chain.fare("A", "E") == total


def test_a_pass_changes_which_journey_fits_the_budget(city):
    grid = "trip route A B\nfast r2 8:00 8:10\nslow r1 8:00 8:50"
    files = TWO_AGENCIES | v1("e,1.00,,,east", "w,5.00,,,west")
    assert city(grid, **files).plan("A", "B", "8:00", budget="1") == "A 8:00 slow B 8:50 = 1.00"
    holder = city(grid, **files, fares=FareSettings(passes={"West"}))
    assert holder.plan("A", "B", "8:00", budget="1") == "A 8:00 fast B 8:10 = 0.00"
    assert holder.tickets("A", "B") == [("West pass", 0, (0,))]


@pytest.mark.parametrize(
    ("own", "total"),
    [
        (FlatFare(Decimal("1.50")), "6.00"),
        (FlatFare(Decimal("1.50"), window=2400), "3.00"),
        (FlatFare(Decimal("1.50"), window=3600), "1.50"),
        (FlatFare(Decimal("1.50"), window=3600, transfers=1), "3.00"),
        (ModeFare({"bus": Decimal(1), "metro": Decimal("2.50"), "ferry": Decimal(4)}), "8.50"),
        (ModeFare({"bus": Decimal(1), "metro": Decimal("2.50")}), "~7.00"),
        (DistanceFare(Decimal("0.50"), Decimal("0.20")), "3.60"),  # four boardings and 8 km
    ],
)
def test_a_users_own_fare_replaces_the_feeds(city, own, total):
    files = v1("f,0.10") | {"routes": routes("r1", "r2,,1", "r3", "r4,,4")}
    assert city(CHAIN, **files, fares=FareSettings(custom={"city": own})).fare("A", "E") == total


def test_one_fare_of_the_riders_own_covers_two_feeds(city, onward):
    own, others = FlatFare(Decimal(2), window=3600, currency="USD"), [onward()]
    together = city(CHAIN, others=others, fares=FareSettings(custom={"city+other": own}))
    assert (together.fare("A", "Q"), together.tickets("A", "Q")) == ("2.00", [("Agency 60 min ticket", 200, (0, 1))])
    assert city(CHAIN, others=others, fares=FareSettings(custom={"city": own, "other": own})).fare("A", "Q") == "4.00"


def test_a_fare_by_distance_makes_the_long_way_dearer(city):
    settings = FareSettings(custom={"city": DistanceFare(Decimal(0), Decimal(1), "EUR")})
    town = city(
        "trip A B C D\nunused 6:00 6:10 6:20 6:30\n\ntrip A D B\nlong 8:00 8:05 8:10\nshort 8:00 - 8:30", fares=settings
    )
    assert town.plan("A", "B", "8:00") == "A 8:00 long B 8:10 = 10.00"
    assert town.plan("A", "B", "8:00", budget="9.99") == "A 8:00 short B 8:30 = 2.00"


def test_a_fare_that_is_tied_only_to_concessions_is_theirs_alone(city):
    names = table("rider_category_id,rider_category_description", "1,Regular (adult)", "5,Youth")
    tied = "fare_id,rider_category_id,price"
    files = v1("a,2.00,0", "b,1.00,0") | {"rider_categories": names}
    both = files | {"fare_rider_categories": table(tied, "a,1,2.00", "b,5,1.00")}
    assert city(CHAIN, **both).fare("A", "B") == "2.00"
    assert city(CHAIN, **both, fares=FareSettings(category="Youth")).fare("A", "B") == "1.00"
    for rows in (["b,5,1.00"], ["a,1,2.00", "b,5,0.50"]):  # no fare is tied to adults; it is a discount on theirs
        assert city(CHAIN, **files, fare_rider_categories=table(tied, *rows)).fare("A", "B") == "1.00"


def test_a_ticket_with_no_transfers_must_last_the_ride(city):
    grid = "trip A B C D\nt1 8:00 8:19 8:38 8:47"
    town = city(grid, **v1("short,4.10,0,1140", "middle,5.50,0,2280", "long,8.00,0,2700"))
    assert [town.fare("A", stop) for stop in "BCD"] == ["4.10", "5.50", "8.00"]
    assert town.tickets("A", "C") == [("Agency 38 min ticket", 550, (0,))]
    assert city(grid, **v1("only,4.10,0,1140")).fare("A", "D") == "4.10"
    slow = city("trip A B\nslow 8:00 8:25\nfast 8:30 8:45", **v1("short,1.00,0,1200", "long,2.00,0"))
    assert slow.plan("A", "B", "8:00", budget="1") == "A 8:30 fast B 8:45 = 1.00"


@pytest.mark.parametrize("name", ["Town", "city:town", "town+city:town"])
def test_fares_may_be_given_for_an_operator(city, name):
    files = {
        "agency": agencies("town", "coach"),
        "routes": routes("r1,,,town", "r2,,,town", "r3,,,coach", "r4,,,coach"),
    }
    own = FareSettings(custom={name: FlatFare("1.50", 3600, currency="USD")})
    assert city(CHAIN, **files, **v1("f,9.00,0"), fares=own).fare("A", "D") == "10.50"
    unpriced = city(CHAIN, **files, fares=replace(own, unpriced_fare=5, unpriced_by_feed={"Coach": 20}))
    assert unpriced.tickets("A", "D") == [("Town 60 min ticket", 150, (0, 1)), ("Coach fare (estimated)", 2000, (2,))]
    [report] = unpriced.planner.tariff.reports()
    assert [(each.name, each.version, each.unpriced_fare) for each in report.operators] == [
        ("Town", "custom", 500),
        ("Coach", "none", 2000),
    ]
    both = replace(own, custom={**own.custom, "city": FlatFare("4")})
    assert city(CHAIN, **files, fares=both).fare("A", "D") == "5.50"
