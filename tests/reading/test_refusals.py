"""Feeds that cannot be used get one clear message, and those past a limit get it in little memory."""

import os
import struct
import subprocess
import sys
import threading
import zipfile

import pytest

from farewise.engine.errors import Cancelled, FeedError
from farewise.engine.gtfs import read_region
from farewise.engine.progress import Progress
from farewise.engine.text import decoding
from tests.feeds import write_feed, zip_feed

from .helpers import GRID, STOP_TIMES, read

CAPPED = """
import resource, sys
from farewise.engine.errors import FeedError
from farewise.engine.gtfs import read_region
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (150 << 20),) * 2)
for path in sys.argv[1:]:
    try:
        print(len(read_region([path]).calls.stop), "calls")
    except FeedError as error:
        print(error)
"""


@pytest.fixture
def feed(tmp_path):
    return write_feed(tmp_path / "city", GRID)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"stop_times": None}, "no stop_times.txt"),
        ({"stops": None}, "no stops.txt"),
        ({"trips": b""}, "trips.txt has no usable rows"),
        ({"calendar": None}, "neither calendar.txt nor calendar_dates.txt"),
        ({"trips": "route_id,trip_id\nred,t1"}, "trips.txt .* no column named service_id"),
        ({"frequencies": "trip_id,start_time\nt1,8:00"}, "frequencies.txt .* no column named end_time"),
        ({"stops": "stop_id,stop_lat,stop_lon\nZ,1,1"}, 'no trip has two .* The stop "A" is not in stops.txt'),
        ({"stops": b"PK\x03\x04..."}, "stops.txt .* workbook"),
    ],
)
def test_an_unusable_feed(tmp_path, files, cause):
    with pytest.raises(FeedError, match=f"Cannot read .*city: .*{cause}"):
        read(tmp_path, **files)


def test_what_is_not_a_feed(tmp_path, feed):
    (tmp_path / "page.zip").write_text("<html>")
    (tmp_path / "empty.zip").touch()
    for path, cause in {
        tmp_path / "gone.zip": "gone.zip",
        tmp_path / ("x" * 300): "Cannot read",
        tmp_path / "page.zip": "a web page",
        tmp_path / "empty.zip": "is empty",
        feed / "stops.txt": "one file of a feed",
    }.items():
        with pytest.raises(FeedError, match=cause):
            read_region([path])


def test_damaged_and_encrypted_zips(feed):
    path = zip_feed(feed)
    sound = path.read_bytes()
    content, entry = sound.index(b"stops.txt") + 12, sound.index(b"PK\x01\x02")
    for data, cause in (
        (sound[: len(sound) // 2], "damaged"),
        (sound[:content] + b"\xff\xff" + sound[content + 2 :], "damaged"),
        (sound[: entry + 8] + b"\x01" + sound[entry + 9 :], "encrypted"),
        (sound[: entry + 10] + b"\x0c" + sound[entry + 11 :], "compression method"),
    ):
        path.write_bytes(data)
        with pytest.raises(FeedError, match=cause):
            read_region([path])


def test_nothing_is_extracted(tmp_path):
    path = zip_feed(write_feed(tmp_path / "in" / "city", GRID), "../")
    before = set(tmp_path.rglob("*"))
    assert len(read_region([path]).stops) == 3
    assert set(tmp_path.rglob("*")) == before


def test_the_limit_on_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(decoding, "MOST_LINES", 7)
    assert len(read(tmp_path).calls.stop) == 6
    monkeypatch.setattr(decoding, "MOST_LINES", 6)
    with pytest.raises(FeedError, match=r"stop_times.txt .* more rows than the limit of 6"):
        read(tmp_path)


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory in a way that only Linux enforces")
def test_limits_hold_under_a_cap_on_memory(tmp_path, feed):
    bomb = zip_feed(write_feed(tmp_path / "bomb", GRID, stop_times=None))
    with zipfile.ZipFile(bomb, "a", zipfile.ZIP_DEFLATED) as archive, archive.open("stop_times.txt", "w") as member:
        for _ in range(200):
            member.write(b"\n" * (1 << 20))
    liar = bytearray(bomb.read_bytes())
    struct.pack_into("<I", liar, liar.rindex(b"PK\x01\x02") + 24, 1000)
    (tmp_path / "liar.zip").write_bytes(liar)
    huge, endless = write_feed(tmp_path / "huge", GRID), write_feed(tmp_path / "endless", GRID)
    os.truncate(huge / "stop_times.txt", 17 << 30)
    os.truncate(endless / "stop_times.txt", 1 << 30)
    periods = "".join(f"t1,0:00:00,100:{minute:02}:{second:02},1\n" for minute in range(60) for second in range(9))
    often = write_feed(tmp_path / "often", GRID, frequencies="trip_id,start_time,end_time,headway_secs\n" + periods)
    causes = {
        bomb: "200 times its packed size",
        tmp_path / "liar.zip": "damaged",
        huge: "limit of 16 GB",
        endless: "line longer than the limit",
        often: "limit of 150,000,000",
        feed: "6 calls",
    }
    result = subprocess.run([sys.executable, "-c", CAPPED, *causes], capture_output=True, text=True, check=True)
    for line, cause in zip(result.stdout.splitlines(), causes.values(), strict=True):
        assert cause in line


def test_progress_rises_and_cancelling_leaves_no_thread(tmp_path, feed):
    calls = "".join(f"t1,8:00:00,8:00:00,A,{number}\n" for number in range(150_000))
    large = zip_feed(write_feed(tmp_path / "large", GRID, stop_times=STOP_TIMES + calls))
    shares = []
    read_region([large, feed], Progress(lambda _, share: shares.append(share)))
    assert shares == sorted(shares)
    assert shares[0] < 0.1 < shares[-1] == 1
    threads = set(threading.enumerate())
    progress = Progress(lambda _, share: share > 0.2 and progress.cancel())
    with pytest.raises(Cancelled):
        read_region([large, feed], progress)
    assert set(threading.enumerate()) <= threads
