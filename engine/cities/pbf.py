"""Whether a downloaded extract is all there. A server need not say how long a file is, so the file itself must tell.

A PBF file is a row of blocks. Each is four bytes that give the length of a header, that header, which gives the length
of a blob, and the blob, whose data is packed by zlib. Headers and blobs are protocol buffers.
"""

import zlib
from pathlib import Path

from ..progress import Progress
from ..protobuf import fields_of

_START = b"\x0a\x09OSMHeader"
_BLOB_LENGTH, _ZLIB_DATA = 3, 3  # the numbers of fields, in a header and in a blob
_LONGEST_HEADER, _LONGEST_BLOB = 64 << 10, 32 << 20  # by the format's definition


def is_extract(path: Path) -> bool:
    """Whether a file begins as one."""
    with path.open("rb") as file:
        return _START in file.read(64)


def is_whole(path: Path, progress: Progress, unpacks: bool = False) -> bool:
    """Whether it has data, and ends where a block does. With `unpacks`, each block's checksum must hold too."""
    size, blocks = path.stat().st_size, 0
    with path.open("rb") as file:
        try:
            while file.tell() < size:
                progress.check()
                header = file.read(min(int.from_bytes(file.read(4)), _LONGEST_HEADER))
                length = dict(fields_of(header)).get(_BLOB_LENGTH)
                if not isinstance(length, int) or length > min(_LONGEST_BLOB, size - file.tell()):
                    return False
                if not unpacks:
                    file.seek(length, 1)
                elif isinstance(packed := dict(fields_of(file.read(length))).get(_ZLIB_DATA), bytes):
                    (unpacker := zlib.decompressobj()).decompress(packed, _LONGEST_BLOB)
                    if not unpacker.eof:
                        return False
                blocks += 1
        except (ValueError, zlib.error):
            return False
    return blocks > 1
