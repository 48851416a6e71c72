"""feed_info.txt, and editions of one feed."""

import datetime as dt

import pytest

from farewise.engine import Planner, cli
from farewise.engine.gtfs import read_region
from tests.feeds import write_feed
from tests.journeys.city import City, agencies, routes, table
from tests.reading.helpers import CALENDAR

OLD = "trip route A B\nold r1 8:00 8:10\n\ntrip route B C\nold2 r2 8:40 8:50"
NEW = "trip route A B\nnew r1 8:20 8:30\n\ntrip route B C\nnew2 r2 8:35 8:45"


def info(start="", end="", version=""):
    return table("feed_publisher_name,feed_start_date,feed_end_date,feed_version", f"Town,{start},{end},{version}")


def service(start=20260101, end=20261231, days="1111111"):
    return f"{CALENDAR}daily,{','.join(days)},{start},{end}"


def both(folder, old, new, grid=NEW):
    feeds = (("v10", grid, new), ("v9", OLD, old))
    return City(
        [write_feed(folder / name, trips, **{"calendar": service()} | files) for name, trips, files in feeds],
        None,
        None,
    )


@pytest.mark.parametrize(
    ("old", "new", "by_month"),
    [
        ({"feed_info": info(20260101, 20260228)}, {"feed_info": info(20260301, 20260331)}, "old new new"),
        ({"feed_info": info(20260101, 20261231)}, {"feed_info": info(20260301, 20260331)}, "old new old"),
        ({"feed_info": info(20260301, 20260331)}, {"feed_info": info(20260401)}, "old old new"),
        ({}, {"calendar": service(20260301)}, "old new new"),
        ({}, {}, "new new new"),
        ({"feed_info": info(version="b")}, {"feed_info": info(version="a")}, "old old old"),
    ],
)
def test_each_date_uses_the_edition_in_force(tmp_path, old, new, by_month):
    town = both(tmp_path, old, new)
    for month, edition in zip((2, 3, 4), by_month.split(), strict=True):
        date = dt.date(2026, month, 10)
        assert [ride.trip_id for ride in town.journey("A", "C", "7:00", date=date).rides] == [edition, f"{edition}2"]
        said = town.planner.notices_on(date)[0]
        assert said.feed == {"old": "v9", "new": "v10"}[edition] and f"edition is in force on {date}" in said.message
    assert sum("editions of one feed" in notice.message for notice in town.planner.notices) == 1


def test_a_new_network_is_an_edition_if_the_dates_say_so(tmp_path):
    town = both(
        tmp_path,
        {"feed_info": info(end=20260228)},
        {"feed_info": info(20260301)},
        NEW.replace(" r1", " x").replace(" r2", " y"),
    )
    assert town.planner.region.feeds[0].editions == ("v9",)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ({"feed_info": info(20260101)}, {"feed_info": info(20260201), "routes": routes("r1,,2", "r2,,2")}),
        ({}, {"agency": agencies("rival")}),
        ({}, {"at": {"A": (41, -75), "B": (41.1, -75)}}),
        ({"calendar": service(days="1111100")}, {"calendar": service(days="0000011")}),
    ],
)
def test_feeds_that_belong_together_are_not_editions(tmp_path, old, new):
    planner = both(tmp_path, old, new).planner
    assert not any(feed.editions for feed in planner.region.feeds)
    assert not planner.notices_on(dt.date(2026, 3, 4))


def test_the_bay_has_no_editions(shared):
    region = read_region(sorted((shared / "feeds").glob("bay*/*.zip")))
    assert len(region.feeds) == 29 and not any(feed.editions for feed in region.feeds)


@pytest.mark.parametrize(
    ("date", "warning"), [("2026-03-04", "until 2026-02-28"), ("2026-01-04", "from 2026-02-01"), ("2026-02-28", "")]
)
def test_the_only_feed_answers_outside_its_dates_with_a_warning(tmp_path, capsys, date, warning):
    feed = write_feed(tmp_path / "city", OLD, feed_info=info(20260201, 20260228))
    assert cli.main(["plan", str(feed), "--from", "A", "--to", "B", "--date", date, "--depart", "7:00"]) == 0
    printed = capsys.readouterr()
    assert "08:00 -> 08:10" in printed.out
    assert warning in printed.err and ("may be wrong" in printed.err) == bool(warning)


@pytest.mark.parametrize("dates", [("", "soon"), ("", "01/02/2026"), (20260301, 20260201)])
def test_dates_that_make_no_sense_are_ignored_with_a_notice(tmp_path, dates):
    planner = Planner.open(write_feed(tmp_path / "city", OLD, feed_info=info(*dates)))
    assert (planner.notices[0].file, planner.notices[0].line) == ("feed_info.txt", 2)
    assert not planner.notices_on(dt.date(2026, 6, 1))
