"""Dates on which only some feeds run."""

import datetime

import pytest

from farewise.engine import Planner
from tests.feeds import write_feed

DAYS = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
BUSES = "A B\n" + "\n".join(f"{hour}:00 {hour}:30" for hour in range(6, 22))
SUNDAY = datetime.date(2031, 6, 1)


def bus_and_ferry(folder, ferry_days):
    """Buses from A to B through 2030, and a ferry from B to the island C until the end of October."""
    at = {"A": (40, -75), "B": (40.1, -75), "C": (40.2, -75)}
    bus = write_feed(folder / "bus", BUSES, at=at, calendar=DAYS + "daily,1,1,1,1,1,1,1,20300101,20301231")
    agency = "agency_id,agency_name,agency_timezone\nagency,Island Ferry,UTC"
    calendar = DAYS + f"daily,{','.join(ferry_days)},20300101,20301031"
    return [
        bus,
        write_feed(
            folder / "ferry",
            "X Island\n9:00 9:30",
            at={"X": at["B"], "Island": at["C"]},
            agency=agency,
            calendar=calendar,
        ),
    ]


@pytest.mark.parametrize(("ferry_days", "expected"), [("1111111", "2030-10-27"), ("1111100", "2030-10-31")])
def test_the_nearest_date_has_every_feed_and_then_the_weekday(tmp_path, ferry_days, expected):
    planner = Planner.open(bus_and_ferry(tmp_path, ferry_days))
    assert str(date := planner.nearest_date(SUNDAY)) == expected
    assert not planner.notices_on(date)


def test_an_operator_that_does_not_run_is_named(tmp_path):
    planner, winter = Planner.open(bus_and_ferry(tmp_path, "1111111")), datetime.date(2030, 12, 1)
    assert planner.nearest_date(winter) == winter
    assert list(map(str, planner.notices_on(winter))) == ["Island Ferry does not run on 2030-12-01"]
    assert not planner.notices_on(SUNDAY)
