"""Deflate64, which Windows chooses for large zips and Python's own library cannot unpack."""

import contextlib
import io
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO, Any

import inflate64

METHOD = 9
# A byte can unpack to about 30,000, and the library unpacks all that it is given at once.
_STEP = 1024


@contextlib.contextmanager
def open_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    """Like `archive.open`. Reading raises `BadZipFile` if the size or the checksum is not as the zip states."""
    packed = zipfile.ZipInfo(entry.orig_filename)  # the same bytes as a stored file, with no checksum
    packed.header_offset, packed.flag_bits = entry.header_offset, entry.flag_bits
    packed.file_size = packed.compress_size = entry.compress_size
    with archive.open(packed) as stream, io.BufferedReader(_Unpacking(_blocks(stream, entry))) as unpacked:
        yield unpacked


def _blocks(packed: IO[bytes], entry: zipfile.ZipInfo) -> Iterator[bytes]:
    inflater, size, checksum = inflate64.Inflater(), 0, 0
    while size <= entry.file_size and (data := packed.read(_STEP)):
        block = inflater.inflate(data)
        size, checksum = size + len(block), zlib.crc32(block, checksum)
        if block:
            yield block
    if (size, checksum) != (entry.file_size, entry.CRC):
        raise zipfile.BadZipFile(entry.filename)


class _Unpacking(io.RawIOBase):
    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks, self._waiting = blocks, memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._waiting = self._waiting or memoryview(next(self._blocks, b""))
        count = min(len(buffer), len(self._waiting))
        buffer[:count], self._waiting = self._waiting[:count], self._waiting[count:]
        return count
