"""Feeds as agencies pack them: several in one download, archives in archives, and tars."""

import gzip
import io
import shutil
import tarfile
import zipfile

import pytest

from farewise.engine.errors import FeedError
from farewise.engine.gtfs import bundles, fingerprint, read_region
from tests.feeds import write_feed

from .helpers import GRID, messages, timetable

RAIL = "trip route X Y\nr1 express 7:00 7:30"


def files_of(folder, inside=""):
    return {inside + file.name: file.read_bytes() for file in sorted(folder.iterdir())}


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(files, compression="gz"):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=f"w:{compression}") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


@pytest.fixture
def bus(tmp_path):
    return write_feed(tmp_path / "plain" / "bus", GRID)


@pytest.fixture
def rail(tmp_path):
    return write_feed(tmp_path / "plain" / "rail", RAIL)


@pytest.fixture
def read(tmp_path):
    def read(name, content):
        (tmp_path / name).write_bytes(content)
        return read_region([tmp_path / name])

    return read


def names(region):
    return [feed.name for feed in region.feeds]


def test_one_feed_is_named_after_what_was_opened(bus, read):
    files, expected = files_of(bus), read_region([bus])
    for name, content in {
        "city.zip": zipped({"gtfs.zip": zipped(files), "README.md": b"Hello"}),
        "city.tar.gz": tarred(files_of(bus, "./gtfs/") | {"./gtfs/._stops.txt": b"\0"}),
        "city.tgz": tarred({"a/gtfs.zip": zipped(files)}),
        "city.tar": tarred(files, ""),
        "city.tar.bz2": tarred(files, "bz2"),
        "city.TAR.XZ": tarred(files, "xz"),
        "city.zip.gz": gzip.compress(zipped(files)),
        "city.download": tarred(files),
    }.items():
        region = read(name, content)
        assert (names(region), messages(region)) == (["city"], ""), name
        assert (timetable(region), region.feeds[0].digest) == (timetable(expected), expected.feeds[0].digest)


def test_several_feeds_are_named_after_what_tells_them_apart(bus, rail, read, tmp_path):
    one, other = zipped(files_of(bus)), zipped(files_of(rail))
    for files in (
        {"bus.zip": one, "rail.zip": other},
        files_of(bus, "gtfs/bus/") | files_of(rail, "gtfs/rail/"),
        {"bus/google_transit.zip": one, "rail/google_transit.zip": other},
        files_of(bus, "bus/deep/") | {"rail.tar.gz": tarred(files_of(rail))},
    ):
        region = read("all.zip", zipped(files))
        assert (names(region), messages(region)) == (["bus", "rail"], "")
        assert timetable(region) == timetable(read_region([bus, rail]))
    assert region.feeds[1].path == tmp_path / "all.zip" / "rail.tar.gz"


def test_a_folder_names_all_that_it_does_not_read(bus, rail):
    folder = bus.parent
    (folder / "rail.zip").write_bytes(zipped(files_of(rail)))
    shutil.rmtree(rail)
    assert (names(region := read_region([folder])), messages(region)) == (["bus", "rail"], "")
    before = fingerprint([folder])
    (folder / "ferry.zip").write_bytes(zipped(files_of(bus))[:200])
    assert fingerprint([folder]) != before
    (folder / "tram.7z").write_bytes(b"7z\xbc\xaf\x27\x1c")
    (folder / "photos.zip").write_bytes(zipped({"a.jpg": b""}))
    (folder / "fares.pdf").touch()
    (folder / "a/b/c/d").mkdir(parents=True)
    (bus / "transfers (1).txt").touch()
    (bus / "levels.txt").touch()
    (bus / "old.zip").touch()
    shutil.copy(bus / "stops.txt", bus / "stops.csv")
    region = read_region([folder])
    assert names(region) == ["bus", "rail"]
    assert [notice.message for notice in region.feeds[0].notices] == [
        '"ferry.zip" is left out, as the archive is damaged or incomplete. Download it again',
        '"photos.zip" is left out, as it has no stop_times.txt',
        '"tram.7z" is left out, as it is a 7z archive, which is not read. Unpack it, and open the folder',
        'Not read in "plain": "bus/old.zip", "bus/stops.csv", "bus/transfers (1).txt", "fares.pdf", "a/b/c/d"',
    ]


def test_a_feed_below_another_is_named_and_not_opened(bus):
    write_feed(bus / "2019", RAIL)
    region = read_region([bus])
    assert names(region) == ["bus"]
    assert '"2019/stop_times.txt"' in messages(region)


def test_an_error_names_the_feed_inside(bus, rail, read):
    (rail / "stops.txt").unlink()
    with pytest.raises(FeedError, match=r"all.zip.rail.zip: it has no stops.txt"):
        read("all.zip", zipped({"bus.zip": zipped(files_of(bus)), "rail.zip": zipped(files_of(rail))}))


def test_nesting_and_numbers_are_limited(bus, read, monkeypatch):
    deepest = zipped({"b.zip": zipped({"c.zip": zipped(files_of(bus))})})
    assert names(read("a.zip", deepest)) == ["a"]
    with pytest.raises(FeedError, match=r'"a.zip/b.zip/c.zip" is of no use, .* limit of 3 archives'):
        read("outer.zip", zipped({"a.zip": deepest}))
    monkeypatch.setattr(bundles, "MOST_FEEDS", 2)
    with pytest.raises(FeedError, match="than the limit of 2"):
        read("many.zip", zipped(files_of(bus, "a/") | {"more.zip": zipped(files_of(bus, "b/") | files_of(bus, "c/"))}))


def test_small_files_cannot_add_up_to_a_bomb(read):
    blank = b"\n" * (15 << 20)
    inner = zipped({f"{number}/stop_times.txt": blank for number in range(9)})
    for name, content in {"a.zip": zipped({"b.zip": inner}), "a.tar.gz": gzip.compress(blank) * 9}.items():
        with pytest.raises(FeedError, match="would unpack to more than 128 MB"):
            read(name, content)


@pytest.mark.parametrize("compression", ["gz", "bz2", "xz"])
def test_a_damaged_tar(bus, read, compression):
    sound = tarred(files_of(bus), compression)
    for content in (sound[:-30], sound[:60] + bytes(20) + sound[80:]):
        with pytest.raises(FeedError, match="damaged or incomplete"):
            read("city.tgz", content)


def test_a_link_in_a_tar_is_not_followed(bus, tmp_path):
    with tarfile.open(tmp_path / "city.tar", "w") as archive:
        archive.add(bus, "")
        link = tarfile.TarInfo("transfers.txt")
        link.type, link.linkname = tarfile.SYMTYPE, str(bus / "stops.txt")
        archive.addfile(link)
    with pytest.raises(FeedError, match=r"transfers.txt is a link"):
        read_region([tmp_path / "city.tar"])
