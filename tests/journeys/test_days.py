"""Calendars, frequencies, nights, daylight saving and time zones."""

import datetime as dt

import pytest

from tests.feeds import write_feed
from tests.journeys.city import DATE, only_on, stops, table, v1

FLAT = v1("f,1.00,0")
DAY = dt.timedelta(1)
SPRING, AUTUMN = dt.date(2026, 3, 8), dt.date(2026, 11, 1)  # when New York's clocks change, at 2:00


def test_calendars_and_their_exceptions(city):
    town = city(
        "trip service A B\nweek weekday 8:00 8:10\nend weekend 8:30 8:40",
        calendar=table(
            "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
            "weekday,1,1,1,1,1,0,0,20260302,20260306",
            "weekend,0,0,0,0,0,1,1,20260302,20260331",
        ),
        calendar_dates=table("service_id,date,exception_type", "weekday,20260305,2", "weekend,20260305,1"),
    )
    journeys = [town.journey("A", "B", "7:00", "12:00", date=dt.date(2026, 3, day)) for day in range(4, 10)]
    assert [each and each.legs[0].trip_id for each in journeys] == ["week", "end", "week", "end", "end", None]


@pytest.mark.parametrize("exact", [0, 1])
def test_no_frequency_trip_starts_at_end_time(city, exact):
    runs = table("trip_id,start_time,end_time,headway_secs,exact_times", f"t,08:00:00,09:00:00,1200,{exact}")
    town = city("trip A B C\nt 5:00 5:10 5:25", frequencies=runs, **FLAT)
    assert town.plan("B", "C", "4:00") == "B 8:10 t C 8:25 = 1.00"
    assert town.plan("A", "C", "8:21") == town.plan("A", "C", None, "12:00") == "A 8:40 t C 9:05 = 1.00"
    assert town.plan("A", "C", "8:41") is None


def test_tradeoffs_past_midnight_are_on_the_clock_of_the_query(city):
    town = city("trip A B\nnight 25:00 25:30", **FLAT)
    assert town.planner.tradeoffs(town.query("A", "B", "24:30")) == ((25.5 * 3600, 100),)
    assert town.planner.tradeoffs(town.query("A", "B", None, "26:00")) == ((25 * 3600, 100),)


def test_blank_times_are_filled_in(city):
    assert city("trip A B C\nt 8:00 ? 8:20", **FLAT).plan("B", "C", "8:00") == "B 8:10 t C 8:20 = 1.00"


def test_yesterdays_trips_are_still_running(city):
    town = city("trip A B C\nowl 24:30 25:00 51:45", **FLAT)
    assert town.plan("A", "B", "0:10", date=DATE + DAY) == "A 0:30 owl B 1:00 = 1.00"
    assert town.plan("B", "C", "0:10", date=DATE + DAY) == "B 1:00 owl C 3:45+1 = 1.00"


def test_a_trip_from_two_days_ago_is_still_running(city):
    town = city("trip A B C\nsleeper 20:00 50:00 52:00", **FLAT)
    assert town.plan("B", "C", "1:00", date=DATE + 2 * DAY) == "B 2:00 sleeper C 4:00 = 1.00"


def test_a_journey_runs_into_tomorrows_service(city):
    town = city("trip A B\nlate 23:30 24:10\n\ntrip B C\nfirst 0:20 0:50", daily=True, **FLAT)
    assert town.plan("A", "C", "23:00") == "A 23:30 late B 0:10+1, B 0:20+1 first C 0:50+1 = 2.00"


def test_arriving_just_after_midnight_leaves_the_day_before(city):
    town = city("trip A B\nevening 23:20 23:50\nlate 23:45 24:15\nowl 24:00 24:30", daily=True, **FLAT)
    assert town.plan("A", "B", None, "0:20") == "A 23:45-1 late B 0:15 = 1.00"
    assert town.plan("A", "B", None, "0:05") == "A 23:20-1 evening B 23:50-1 = 1.00"


def test_the_first_journey_of_the_next_morning(city):
    town = city("trip A B\nfirst 6:00 6:30\nlast 21:00 21:30", daily=True, **FLAT)
    assert town.plan("A", "B", "22:00") == "A 6:00+1 first B 6:30+1 = 1.00"


def test_the_next_morning_when_today_has_no_service(city):
    town = city("trip A B\nfirst 6:00 6:30", **FLAT)
    assert town.plan("A", "B", "9:00", date=DATE - DAY) == "A 6:00+1 first B 6:30+1 = 1.00"
    assert town.plan("A", "B", "9:00", date=DATE - 2 * DAY) is None


def test_a_budget_can_mean_waiting_for_tomorrow(city):
    fares = v1("a,1.00,0", "b,9.00,0", rules=["a,bus", "b,taxi"])
    town = city("trip A B\nbus 6:00 6:30\ntaxi 22:30 23:00", daily=True, **fares)
    assert town.plan("A", "B", "22:00", budget="5") == "A 6:00+1 bus B 6:30+1 = 1.00"


@pytest.mark.parametrize(("date", "offset"), [(SPRING, -4), (AUTUMN, -5)])
def test_daytime_trips_keep_their_clock_times_on_a_daylight_saving_day(city, date, offset):
    town = city("trip A B\nt1 7:30 7:50\nt2 8:30 8:50\nt3 9:30 9:50", daily=True, timezone="America/New_York", **FLAT)
    assert town.plan("A", "B", "8:00", date=date) == town.plan("A", "B", None, "9:00", date=date)
    assert town.plan("A", "B", "8:00", date=date) == "A 8:30 t2 B 8:50 = 1.00"
    assert town.journey("A", "B", "8:00", date=date).departure.utcoffset() == dt.timedelta(hours=offset)


@pytest.mark.parametrize(("date", "arrival"), [(SPRING, "3:30"), (AUTUMN, "1:30")])
def test_a_night_trip_across_the_clock_change_keeps_its_length(city, date, arrival):
    town = city(
        "trip A B\nowl 24:30 26:30", calendar_dates=only_on(daily=date - DAY), timezone="America/New_York", **FLAT
    )
    assert town.plan("A", "B", "0:00", date=date) == f"A 0:30 owl B {arrival} = 1.00"
    assert town.journey("A", "B", "0:00", date=date).duration == 7200


def test_early_times_on_a_daylight_saving_day_count_back_from_noon(city):
    town = city("trip A B\nt 1:00 1:20", calendar_dates=only_on(daily=SPRING), timezone="America/New_York", **FLAT)
    assert town.plan("A", "B", "0:00", date=SPRING) == "A 0:00 t B 0:20 = 1.00"


def test_feeds_in_different_time_zones(city, tmp_path):
    grid = "trip P Q\nmissed 9:05 9:35\ncaught 9:15 9:45"
    east = write_feed(tmp_path / "east", grid, at={"P": (41, -75), "Q": (42, -75)}, timezone="America/New_York", **FLAT)
    town = city("trip A B\nt 7:30 8:10", at={"B": (41, -75)}, timezone="America/Chicago", others=[east], **FLAT)
    journey = town.journey("A", "Q", "7:00")
    assert [leg.trip_id for leg in journey.rides] == ["t", "caught"]
    assert (f"{journey.departure:%H:%M%z}", f"{journey.arrival:%H:%M%z}") == ("07:30-0600", "09:45-0500")
    assert town.journey("A", "Q", None, "9:45") == journey
    assert town.plan("A", "Q", None, "9:44") is None
    assert town.plan("P", "Q", "9:10") == "P 9:15 caught Q 9:45 = 1.00"


def test_times_in_a_feed_are_the_agencys_but_are_shown_on_the_stops_clock(city):
    town = city("trip A B\nt 8:00 8:30", stops=stops("A,0", "B,9000,,,,Europe/Paris"), **FLAT)
    assert town.plan("A", "B", "8:00") == town.plan("A", "B", None, "9:30") == "A 8:00 t B 9:30 = 1.00"
