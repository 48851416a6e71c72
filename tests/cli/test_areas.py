"""Feeds in different currencies need a rate only where one trip could meet both."""

import shutil

import pytest

from farewise.engine import FeedError, Planner
from tests.feeds import METRES_PER_DEGREE, write_feed, zip_feed

WHEN = ("--date", "2026-03-02", "--depart", "7:30")
PARIS, KANSAS = (48.8, 2.3), (39.0, -95.0)


def line(folder, first, last, start, price="", metres=5000):
    """A bus that runs due north, with a flat fare such as "2.10,EUR"."""
    fares = {"fare_attributes": f"fare_id,price,currency_type,payment_method,transfers\nf,{price},0,0"} if price else {}
    return write_feed(folder, f"{first} {last}\n8:00 8:20", at={first: start, last: north(start, metres)}, **fares)


def north(point, metres):
    return point[0] + metres / METRES_PER_DEGREE, point[1]


@pytest.fixture
def world(tmp_path):
    line(tmp_path / "world" / "paris", "Central", "Louvre", PARIS, "2.10,EUR")
    line(tmp_path / "world" / "kansas", "Central", "Prairie", KANSAS, "1.50,USD")
    return tmp_path / "world"


def price(outcome):
    [answer] = outcome.records
    return answer["journey"]["fare"], answer["journey"]["currency"]


@pytest.mark.parametrize(
    ("origin", "destination", "fare", "left_out"),
    [
        ("Central", "Louvre", ("2.10", "EUR"), "kansas"),
        ("Central", "prairie", ("1.50", "USD"), "paris"),
        ("kansas:Central", "kansas:Prairie", ("1.50", "USD"), "paris"),
        ("48.8001,2.3001", "Museum@48.845,2.3", ("2.10", "EUR"), "kansas"),
    ],
)
def test_a_trip_is_planned_in_its_own_area(cli, world, origin, destination, fare, left_out):
    outcome = cli("plan", world, "--from", origin, "--to", destination, *WHEN, "--json")
    assert price(outcome) == fare
    assert f"Planning without {left_out}, which no walk or ride joins" in outcome.err
    assert "EUR and USD" in outcome.err


@pytest.mark.parametrize(
    ("origin", "destination", "message"),
    [
        ("Louvre", "Prairie", 'is in the area of paris, and "Prairie" in that of kansas'),
        ("39.0,-95.0", "Louvre", 'is in the area of kansas, and "Louvre" in that of paris'),
        ("Central", "Central", "names 2 places"),
        ("Central", "Luvre", "Did you mean:\n  paris:Louvre"),
    ],
)
def test_ends_that_settle_no_area_are_refused(cli, world, origin, destination, message):
    outcome = cli("plan", world, "--from", origin, "--to", destination, *WHEN)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(("gap", "status"), [(300, 2), (19_900, 2), (20_100, 0)])
def test_a_neighbour_in_another_currency_needs_a_rate(cli, world, gap, status):
    line(world / "swiss", "Border", "Alp", north(PARIS, 5000 + gap), "3.00,CHF")
    outcome = cli("plan", world, "--from", "Central", "--to", "Louvre", *WHEN)
    assert outcome.status == status
    assert ("what 1 EUR is worth in CHF" if status else "without kansas, swiss,") in outcome.err


def test_a_feed_with_no_fares_can_join_two_currencies(cli, world):
    line(world / "swiss", "Border", "Alp", north(PARIS, 400_000), "3.00,CHF")
    line(world / "coach", "Gare", "Douane", PARIS, metres=400_000)
    trip = ("plan", world, "--from", "Central", "--to", "Louvre", *WHEN, "--json")
    assert "what 1 EUR is worth in CHF" in cli(*trip).err
    assert price(cli(*trip, "--rate", "CHF=1.05")) == ("2.10", "EUR")


def test_feeds_meet_across_the_date_line(cli, tmp_path):
    line(tmp_path / "both" / "west", "A", "B", (-16.8, 179.999), "1.00,FJD")
    line(tmp_path / "both" / "east", "C", "D", (-16.8, -179.999), "1.00,NZD")
    assert "Give a rate" in cli("plan", tmp_path / "both", "--from", "A", "--to", "B", *WHEN).err


def test_prices_that_were_left_out_do_not_set_the_unpriced_fare(cli, world):
    line(world / "shuttle", "Gate", "Hall", north(PARIS, 8000))
    assert price(cli("plan", world, "--from", "Gate", "--to", "Hall", *WHEN, "--json")) == ("2.10", "EUR")


def test_a_feed_keeps_its_name_when_its_namesake_is_left_out(cli, world):
    zips = [zip_feed(shutil.copytree(world / town, world.parent / town / "gtfs")) for town in ("paris", "kansas")]
    outcome = cli("plan", *zips, "--from", "gtfs-2:Central", "--to", "Prairie", *WHEN, "--json")
    assert outcome.records[0]["journey"]["legs"][0]["feed"] == "gtfs-2"


def test_with_a_rate_nothing_is_left_out(cli, world):
    outcome = cli("plan", world, "--from", "paris:Central", "--to", "Louvre", *WHEN, "--json", "--rate", "EUR=2")
    assert price(outcome) == ("4.20", "USD")
    assert "warning" not in outcome.err


def test_places_need_no_rate_and_the_whole_set_does(cli, world):
    [found] = cli("places", world, "--search", "central", "--json").records
    assert {place["key"] for place in found["places"]} == {"paris:Central", "kansas:Central"}
    assert "Give a rate" in cli("info", world).err
    with pytest.raises(FeedError, match="Give a rate"):
        Planner.open([world])
