"""The cache of what was kept of extracts. All of it can be read again, so nothing that goes wrong here is fatal.

8 bytes  "FWSTREET"
2 × u32  format version, CRC-32 of all that follows these 16 bytes
arrays   in numpy's .npy format, never pickled: first their names, and then each in turn
"""

import contextlib
import io
import json
import os
import struct
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from ..kernel import Records
from ..storage import atomic_write, cache_dir, evict

#: Raise it with any change to what is kept or how it is laid out.
VERSION = 2
CACHE_LIMIT = 1_000_000_000

Arrays = Mapping[str, Records]

_MAGIC, _SUFFIX = b"FWSTREET", ".streets"
_PREAMBLE = struct.Struct("<8sII")


def pack_texts(texts: Sequence[object]) -> Records:
    """A list of strings, or of lists of them, as an array: its JSON."""
    return np.frombuffer(json.dumps(texts, ensure_ascii=False, separators=(",", ":")).encode(), np.uint8)


def unpack_texts(array: Records) -> list[str]:
    """The list that `pack_texts` was given."""
    texts: list[str] = json.loads(array.tobytes())
    return texts


def load(key: str) -> Arrays | None:
    """The arrays, if their file is there and sound: kernels trust what they are given. Loading counts as a use."""
    try:
        content = _path(key).read_bytes()
        if _PREAMBLE.unpack_from(content) != (_MAGIC, VERSION, zlib.crc32(memoryview(content)[_PREAMBLE.size :])):
            return None
        file = io.BytesIO(content)
        file.seek(_PREAMBLE.size)
        stored_key, *names = unpack_texts(np.lib.format.read_array(file, allow_pickle=False))
        arrays = {name: np.lib.format.read_array(file, allow_pickle=False) for name in names}
    except (OSError, ValueError, struct.error):
        return None
    with contextlib.suppress(OSError):
        os.utime(_path(key))
    return arrays if stored_key == key else None


def save(key: str, arrays: Arrays) -> None:
    """Store the arrays if that is possible, after evicting the least recently used to make room."""
    content = io.BytesIO()
    for array in (pack_texts([key, *arrays]), *arrays.values()):
        np.lib.format.write_array(content, array, allow_pickle=False)
    path, room = _path(key), CACHE_LIMIT - _PREAMBLE.size - content.tell()
    if room >= 0:
        with contextlib.suppress(OSError), atomic_write(path) as file:
            evict(path.parent, _SUFFIX, room)
            file.write(_PREAMBLE.pack(_MAGIC, VERSION, zlib.crc32(content.getbuffer())))
            file.write(content.getbuffer())


def _path(key: str) -> Path:
    return cache_dir() / "streets" / f"{key}{_SUFFIX}"
