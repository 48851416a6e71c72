import datetime

import pytest

from farewise.engine import Query
from tests.feeds import write_feed

DATE = datetime.date(2026, 3, 4)
QUERY = Query("A", "C", DATE, depart=8 * 3600, budget=400)

GRID = """
    trip  route  service  A     B     C
    slow  bus    weekday  8:00  8:20  -
    on    bus    weekday  -     8:25  8:50
    fast  rail   weekday  8:05  -     8:20
    rest  bus    weekend  9:00  9:20  9:50
"""
FILES = {
    "calendar": """
        service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
        weekday,1,1,1,1,1,0,0,20260101,20261231
        weekend,0,0,0,0,0,1,1,20260101,20261231
    """,
    "fare_attributes": """
        fare_id,price,currency_type,payment_method,transfers
        bus,2.00,USD,0,1
        rail,6.00,USD,0,0
    """,
    "fare_rules": """
        fare_id,route_id
        bus,bus
        rail,rail
    """,
}


def outcome(answer):
    return f"{answer.journey.arrival:%H:%M} for {answer.journey.fare} by {answer.answered_by}"


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("FAREWISE_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def town(tmp_path, home):
    """For $4, `QUERY` takes two buses on one ticket and arrives at 08:50."""
    return write_feed(tmp_path / "town", GRID, **FILES)
