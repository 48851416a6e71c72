"""A folder of the cache whose files hold named arrays. All of it can be made again, so nothing here is fatal.

8 bytes  the kind of file
2 × u32  format version, CRC-32 of all that follows these 16 bytes
arrays   in numpy's .npy format, never pickled: first the key and the others' names, and then each in turn
"""

import contextlib
import io
import json
import os
import struct
import zlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .storage import atomic_write, cache_dir, evict

Arrays = Mapping[str, NDArray[Any]]

_PREAMBLE = struct.Struct("<8sII")
_BLOCK = 1 << 20


def pack_texts(texts: Sequence[object]) -> NDArray[np.uint8]:
    """A list of strings, or of lists of them, as an array: its JSON."""
    text = json.dumps(texts, ensure_ascii=False, separators=(",", ":"))
    return np.frombuffer(text.encode(errors="surrogatepass"), np.uint8)  # a path may not be valid Unicode


def unpack_texts(array: NDArray[np.uint8]) -> list[str]:
    """The list that `pack_texts` was given."""
    texts: list[str] = json.loads(array.tobytes())
    return texts


class ArrayCache(NamedTuple):
    """Several processes may share the folder: a file is only ever replaced whole, or removed.

    A file is found by its key. It is used only if it was saved with the same stamp.
    """

    name: str  # of the folder, and the suffix of its files
    magic: bytes
    version: int
    limit: int  # in bytes

    def load(self, key: str, stamp: str = "") -> Arrays | None:
        """The arrays, if their file is there and sound: kernels trust what they are given. Loading counts as a use."""
        path = self._path(key)
        try:
            with path.open("rb") as file:
                preamble, checksum = file.read(_PREAMBLE.size), 0
                while block := file.read(_BLOCK):
                    checksum = zlib.crc32(block, checksum)
                if preamble != _PREAMBLE.pack(self.magic, self.version, checksum):
                    return None
                file.seek(_PREAMBLE.size)
                saved_as, *names = unpack_texts(np.lib.format.read_array(file, allow_pickle=False))
                if saved_as != key + stamp:
                    return None
                arrays = {name: np.lib.format.read_array(file, allow_pickle=False) for name in names}
        except (OSError, ValueError):
            return None
        with contextlib.suppress(OSError):
            os.utime(path)
        return arrays

    def save(self, key: str, arrays: Arrays, stamp: str = "") -> None:
        """Store the arrays if that is possible, after evicting the least recently used to make room."""
        pieces = [piece for array in (pack_texts([key + stamp, *arrays]), *arrays.values()) for piece in _npy(array)]
        path, room, checksum = self._path(key), self.limit - _PREAMBLE.size - sum(map(len, pieces)), 0
        if room < 0:
            return
        for piece in pieces:
            checksum = zlib.crc32(piece, checksum)
        # Nobody need wait for the disk: the checksum shows a file that a power cut has spoiled.
        with contextlib.suppress(OSError), atomic_write(path, durable=False) as file:
            evict(path.parent, path.suffix, room)
            file.write(_PREAMBLE.pack(self.magic, self.version, checksum))
            file.writelines(pieces)

    def _path(self, key: str) -> Path:
        return cache_dir() / self.name / f"{key}.{self.name}"


def _npy(array: NDArray[Any]) -> Iterator[bytes | memoryview]:
    """An array's header and then its content, which is not copied."""
    array, header = np.asarray(array, order="C"), io.BytesIO()
    np.lib.format.write_array_header_1_0(header, np.lib.format.header_data_from_array_1_0(array))
    yield header.getvalue()
    yield array.reshape(-1).view(np.uint8).data
