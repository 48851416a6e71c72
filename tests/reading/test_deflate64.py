import contextlib
import io
import random
import struct
import zipfile
import zlib

import inflate64
import pytest

from farewise.engine.errors import FeedError
from farewise.engine.gtfs import read_region
from tests.feeds import write_feed

from .helpers import GRID


def as_windows_packs(folder, wrong_by=(0, 0)):
    """A zip of deflate64 streams. `wrong_by` is added to the checksum and the size that it states for the stops."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for file in sorted(folder.iterdir()):
            content, deflater = file.read_bytes(), inflate64.Deflater()
            archive.writestr(file.name, deflater.deflate(content) + deflater.flush())
            entry, (checksum, size) = archive.getinfo(file.name), wrong_by if file.stem == "stops" else (0, 0)
            entry.compress_type, entry.CRC, entry.file_size = 9, zlib.crc32(content) ^ checksum, len(content) + size
            struct.pack_into("<H", packed.getbuffer(), entry.header_offset + 8, 9)
    (path := folder.with_suffix(".zip")).write_bytes(packed.getvalue())
    return path


@pytest.fixture
def feed(tmp_path):
    """A long name spans many steps of unpacking, and its run of one letter is longer than plain deflate's matches."""
    name = random.Random(1).randbytes(20_000).hex() + "x" * 5000
    stops = f"stop_id,stop_name,stop_lat,stop_lon\nA,{name},1,1\nB,{name},2,2\nC,C,3,3"
    return write_feed(tmp_path / "city", GRID, stops=stops)


def test_it_reads_as_the_folder_does(feed):
    path = as_windows_packs(feed)
    entry, plain = zipfile.ZipFile(path).getinfo("stops.txt"), b""
    with contextlib.suppress(zlib.error):
        plain = zlib.decompressobj(-15).decompress(path.read_bytes()[entry.header_offset + 30 + len(entry.filename) :])
    assert plain != (feed / "stops.txt").read_bytes()
    assert read_region([path]).feeds[0].digest == read_region([feed]).feeds[0].digest


@pytest.mark.parametrize("wrong_by", [(1, 0), (0, 1), (0, -50_000)])
def test_a_wrong_checksum_or_size_is_damage(feed, wrong_by):
    with pytest.raises(FeedError, match="damaged"):
        read_region([as_windows_packs(feed, wrong_by)])
