import json
from typing import NamedTuple

import pytest

from farewise.engine.cli import main
from tests.feeds import write_feed


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def records(self):
        assert self.status == 0, self.err
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FAREWISE_HOME", str(tmp_path / "home"))


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    """From A to C in 2020: a train for 6.00, two buses by way of B for 2.00, and an unpriced boat from C to D."""
    return write_feed(
        tmp_path_factory.mktemp("cli") / "town",
        """
        route  wheelchair  A     B     C     D
        train  2           8:10  -     8:30  -
        bus1   1           8:05  8:25  -     -
        bus2   1           -     8:35  9:00  -
        boat   1           -     -     9:10  9:40
        """,
        at={"A": (-33.9, 151.2), "B": (-33.9, 151.25), "C": (-33.9, 151.3), "D": (-33.9, 151.35)},
        timezone="Asia/Tokyo",
        routes="route_id,route_short_name,route_type\ntrain,T,2\nbus1,1,3\nbus2,2,3\nboat,F,4",
        calendar="""
            service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
            daily,1,1,1,1,1,1,1,20200101,20201231
        """,
        fare_attributes="""
            fare_id,price,currency_type,payment_method,transfers
            rail,6.00,USD,0,0
            bus,2.00,USD,0,1
        """,
        fare_rules="fare_id,route_id\nrail,train\nbus,bus1\nbus,bus2",
        fare_rider_categories="fare_id,rider_category_id,price\nrail,child,1.50\nbus,child,0.50",
    )
