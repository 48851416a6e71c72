import pytest

from tests.feeds import write_feed
from tests.journeys.city import DATE, City, only_on


@pytest.fixture
def city(tmp_path_factory):
    """Takes what `write_feed` takes. Trips run on DATE alone, unless there is a calendar or `daily` is set."""

    def open_city(grid, *, rules=None, fares=None, others=(), daily=False, **files):
        if not daily and "calendar" not in files:
            files = {"calendar": None, "calendar_dates": only_on(daily=DATE)} | files
        return City([write_feed(tmp_path_factory.mktemp("feed") / "city", grid, **files), *others], rules, fares)

    return open_city
