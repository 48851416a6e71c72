import pytest

from farewise.engine.fares import FareSettings, Tariff
from farewise.engine.gtfs import read_region
from tests.feeds import write_feed
from tests.journeys.city import CHAIN


@pytest.fixture
def tariff(tmp_path_factory):
    """Takes the files of each feed, which are named feed0, feed1 and so on, and then fare settings."""

    def make(*feeds, grid=CHAIN, **settings):
        folder = tmp_path_factory.mktemp("feeds")
        paths = [write_feed(folder / f"feed{number}", grid, **files) for number, files in enumerate(feeds)]
        return Tariff(read_region(paths), FareSettings(**settings))

    return make
