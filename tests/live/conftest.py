import datetime as dt
from itertools import count

import pytest

from tests.captures import capture
from tests.cli.conftest import cli
from tests.fares.oracle import seconds
from tests.feeds import write_feed
from tests.journeys.city import DATE, City
from tests.web import web

__all__ = ["cli", "web"]

DAY = f"{DATE:%Y%m%d}"
GRID = """
    trip  route  A     B          C     D
    t1    red    8:00  8:10/8:12  8:20  8:30
    t2    red    9:00  9:10       9:20  9:30
"""


def unix(clock, days=0):
    return int(dt.datetime.combine(DATE, dt.time(), dt.UTC).timestamp()) + seconds(clock) + days * 86_400


@pytest.fixture
def live(tmp_path):
    """A `City` of one feed, on a capture of these entities that was made at 7:55."""
    numbers = count()

    def live(*entities, grid=GRID, made=None, languages=(), **files):
        city = City([write_feed(tmp_path / str(next(numbers)) / "city", grid, **files)], None, None)
        (path := tmp_path / "live.pb").write_bytes(capture(made or unix("7:55"), *entities))
        city.scheduled, city.planner = city.planner, city.planner.with_realtime(path, languages=languages)
        return city

    return live
