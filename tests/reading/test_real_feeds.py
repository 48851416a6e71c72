import zipfile

from farewise.engine.gtfs import read_region
from farewise.engine.gtfs.faults import FeedFault
from farewise.engine.messages import code_of

from .invariants import check_region


def test_every_real_feed_reads_with_all_its_stop_times(shared):
    paths = sorted((shared / "feeds").rglob("*.zip"))
    assert paths
    for path in paths:
        region = read_region([path])
        check_region(region)
        with zipfile.ZipFile(path) as archive:
            name = min((name for name in archive.namelist() if name.endswith("stop_times.txt")), key=len)
            rows = len(archive.read(name).strip().splitlines()) - 1
        notices = (each for each in region.feeds[0].notices if code_of(each.message) is not FeedFault.REPEATED_TIME)
        reported = sum(notice.count for notice in notices if notice.file == "stop_times.txt")
        assert len(region.calls.stop) == rows - reported, path.name
