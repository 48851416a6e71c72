"""What a ride says about itself."""

import json

import pytest

from farewise.engine import cli
from tests.feeds import write_feed
from tests.journeys.city import routes, table

LINE = "trip route A B C\nt r 8:00 8:10 8:20"


def calls(columns, *cells, middle="8:10:00,8:10:00"):
    rows = ("t,8:00:00,8:00:00,A,1", f"t,{middle},B,2", "t,8:20:00,8:20:00,C,3")
    header = f"trip_id,arrival_time,departure_time,stop_id,stop_sequence,{columns}"
    return table(header, *(f"{row},{cell}" for row, cell in zip(rows, cells, strict=True)))


def trip(headsign="", name=""):
    return table("route_id,service_id,trip_id,trip_headsign,trip_short_name", f"r,daily,t,{headsign},{name}")


def ride(town, origin="A", destination="C", depart="7:00"):
    return town.journey(origin, destination, depart).rides[0]


def test_the_sign_at_the_boarding_stop_goes_before_the_trips(city, tmp_path):
    other = write_feed(
        tmp_path / "other", LINE, at=dict.fromkeys("ABC", (1, 1)), stop_times=calls("stop_headsign", "", "Far", "")
    )
    town = city(LINE, trips=trip("Depot"), stop_times=calls("stop_headsign", "r - Centre", "", "Out"), others=[other])
    first, second = ride(town, "city:A", "city:C"), ride(town, "city:B", "city:C")
    assert (first.headsign, first.direction, second.headsign) == ("r - Centre", "Centre", "Depot")
    region = town.planner.region
    assert [region.call_details[each].headsign for each in region.calls.detail[3:]] == ["", "Far", ""]


@pytest.mark.parametrize(("sign", "direction"), [("A - Depot", "Depot"), ("Depot - North", "Depot - North")])
def test_a_sign_that_names_both_ends_gives_only_the_far_one_as_the_direction(city, sign, direction):
    leg = ride(city(LINE, trips=trip(sign)), "B", "C")
    assert (leg.headsign, leg.direction) == (sign, direction)


def test_with_no_sign_a_ride_is_bound_for_its_last_stop_or_half_way_round(city):
    assert ride(city(LINE), "A", "B").headsign == "C"
    ring = city("A B C D A\n8:00 8:10 8:20 8:30 8:40")
    assert (ride(ring, "A", "B").headsign, ride(ring, "C", "D").headsign) == ("C", "A")


@pytest.mark.parametrize(
    ("kind", "name", "shown"), [(2, "17319", "17319"), (3, "731", "731"), (3, "1227013", ""), (2, "r", "")]
)
def test_a_trip_has_the_number_that_riders_use(city, kind, name, shown):
    assert ride(city(LINE, trips=trip(name=name), routes=routes(f"r,,{kind}"))).trip_name == shown


def test_a_headway_is_that_of_the_runs_period(city):
    periods = ("t,6:00:00,9:00:00,600,0", "t,9:00:00,12:00:00,900,1", "t,23:00:00,26:00:00,1800,")
    files = {"frequencies": table("trip_id,start_time,end_time,headway_secs,exact_times", *periods)}
    town = city(LINE, daily=True, timezone="Asia/Tokyo", **files)
    rides = [ride(town, "B", "C", time) for time in ("9:00", "9:01", "0:30", "26:00")]
    assert [each.headway for each in rides] == [600, 0, 1800, 600]
    assert "about every 10 min" in rides[0].notes[0] and rides[1].notes == ()


def test_a_call_with_only_a_window_gets_no_time(city):
    columns = "start_pickup_drop_off_window,end_pickup_drop_off_window"
    town = city(LINE, stop_times=calls(columns, "", "8:05:00,8:15:00", "", middle=","))
    assert [stop.id for stop in ride(town).stops] == ["A", "C"]
    assert town.planner.notices[0].line == 3 and "pickup window" in town.planner.notices[0].message


@pytest.mark.parametrize(("kind", "booked"), [(715, True), (1500, True), (1501, False), (3, False)])
def test_an_on_demand_route_says_so(city, kind, booked):
    found = ride(city(LINE, routes=routes(f"r,,{kind}")))
    assert (found.on_demand, found.notes) == (booked, ("On demand: book ahead",) * booked)


@pytest.mark.parametrize(
    ("rule", "notes"),
    [
        ("b,90,,,555-0100", ("On demand: book at least 90 min ahead, at 555-0100",)),
        ("b,,1,17:00:00,,Members only", ("On demand: book by 17:00 the day before", "Members only")),
        ("other,90", ("On demand: book ahead",)),
    ],
)
def test_a_booking_rule_holds_where_the_rider_gets_on_or_off(city, rule, notes):
    header = (
        "booking_rule_id,prior_notice_duration_min,prior_notice_last_day,prior_notice_last_time,phone_number,message"
    )
    times = calls("pickup_type,pickup_booking_rule_id,drop_off_booking_rule_id,stop_headsign", "", "2,b,b,Far", "")
    town = city(LINE, stop_times=times, booking_rules=table(header, rule))
    assert [ride(town, *ends).notes for ends in ("BC", "AB", "AC")] == [notes, notes, ()]
    assert ride(town, "B", "C").headsign == "Far"


def test_the_command_line_shows_it_all(tmp_path, capsys):
    periods = "trip_id,start_time,end_time,headway_secs\nt,6:00:00,9:00:00,600"
    feed = write_feed(tmp_path / "city", LINE, trips=trip("Sea", "71"), routes=routes("r,,715"), frequencies=periods)
    words = ["plan", str(feed), "--from", "A", "--to", "B", "--date", "2026-03-04", "--depart", "8:00"]
    assert cli.main(words) == 0
    text = capsys.readouterr().out
    assert all(part in text for part in ("bus r (71) to Sea", "about every 10 min", "On demand"))
    assert cli.main([*words, "--json"]) == 0
    leg = json.loads(capsys.readouterr().out)["journey"]["legs"][0]
    assert (leg["trip_name"], leg["headway"], leg["on_demand"]) == ("71", 600, True)
