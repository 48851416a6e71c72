"""Cuts an extract into *batches*: small OpenStreetMap files in memory, each with the extract's header.

osmium reads a file in one call, which can be neither watched nor stopped. A batch takes it some hundredths of a second.
"""

import bz2
import codecs
import gzip
import os
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from io import BufferedIOBase
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError

_PBF_BATCH, _XML_BATCH = 400_000, 2_000_000
#: The limits of the PBF format. No XML element comes near the second.
_LONGEST_BLOCK_HEADER, _LONGEST_BLOCK = 64 << 10, 32 << 20

_PBF_START = re.compile(rb"\x00\x00...{1,8}?OSMHeader", re.DOTALL)
_XML_START = re.compile(rb"(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*)*<osm[\s>]")
_DECLARED_ENCODING = re.compile(rb"""(<\?xml[^>]*?)\s+encoding\s*=\s*["']([\w.-]+)["']""")
_ELEMENTS = (b"<node ", b"<way ", b"<relation ")


class ExtractBatch(NamedTuple):
    """Some consecutive objects of an extract."""

    content: bytes
    format: str  # as osmium names it
    share: float  # of the file, up to the end of this batch


def damaged(path: Path) -> InputError:
    """The error for a file that begins as an extract does, but cannot be read to its end."""
    return InputError(f"{path.name} is cut short or damaged. Download it again.")


@contextmanager
def opened(path: Path) -> Iterator[BufferedIOBase]:
    """The file, for reading. A failure, now or later, becomes an `InputError`."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path.name or path} is not a file. Choose an OpenStreetMap extract (.osm.pbf).")
        with path.open("rb") as file:
            yield file
    except FileNotFoundError as error:
        raise InputError(f"There is no file {path}.") from error
    except (EOFError, zlib.error) as error:
        raise damaged(path) from error
    except OSError as error:
        # gzip and bz2 report bad data as an OSError with no number.
        raise InputError(f"Cannot read {path.name}: {error.strerror}.") if error.errno else damaged(path) from error


def batches(path: Path) -> Iterator[ExtractBatch]:
    """The batches of a file of any supported kind. They are the same each time."""
    with opened(path) as file:
        size, start = os.fstat(file.fileno()).st_size, file.read(32)
        file.seek(0)
        if _PBF_START.match(start):
            contents, form = _pbf_batches(file, path), "pbf"
        elif start.startswith(b"\x1f\x8b"):
            contents, form = _xml_batches(gzip.GzipFile(fileobj=file), path), "osm"
        else:
            contents, form = _xml_batches(bz2.BZ2File(file) if start.startswith(b"BZh") else file, path), "osm"
        for content in contents:
            yield ExtractBatch(content, form, file.tell() / size)


def _pbf_batches(file: BufferedIOBase, path: Path) -> Iterator[bytes]:
    header = _pbf_block(file, path)
    blocks, size = [header], 0
    while block := _pbf_block(file, path):
        blocks.append(block)
        size += len(block)
        if size >= _PBF_BATCH:
            yield b"".join(blocks)
            blocks, size = [header], 0
    yield b"".join(blocks)


def _pbf_block(file: BufferedIOBase, path: Path) -> bytes:
    """The next block as it is in the file: the length of its header, the header, and the packed data."""

    def exactly(count: int, most: int) -> bytes:
        if count > most or len(content := file.read(count)) < count:
            raise damaged(path)
        return content

    if not (start := file.read(1)):
        return b""
    start += exactly(3, 3)
    header = exactly(int.from_bytes(start, "big"), _LONGEST_BLOCK_HEADER)
    return start + header + exactly(_data_size(header), _LONGEST_BLOCK)


def _data_size(header: bytes) -> int:
    """The one number in a block's header, which is a protocol buffer whose other fields are strings."""
    rest = iter(header)

    def varint() -> int:
        number = 0
        for place, byte in enumerate(rest):
            number |= (byte & 127) << 7 * place
            if byte < 128:
                return number
        raise EOFError

    while varint() & 7:
        for _ in zip(range(varint()), rest, strict=False):
            pass
    return varint()


def _xml_batches(file: BufferedIOBase, path: Path) -> Iterator[bytes]:
    """A "<" is never part of a value, so the text can be cut wherever an object's element begins."""
    read = _as_utf8(file)
    text = _DECLARED_ENCODING.sub(rb"\1", read(_XML_BATCH), count=1)
    if not _XML_START.match(text):
        kind = "an OpenStreetMap extract (.osm.pbf, .osm, .osm.gz or .osm.bz2)"
        raise InputError(f"{path.name} is not {kind}." if text else f"{path.name} is empty.")
    first = min((found for element in _ELEMENTS if (found := text.find(element)) >= 0), default=len(text))
    header, text = text[:first], text[first:]
    while more := read(_XML_BATCH):
        if len(text) > _LONGEST_BLOCK:
            raise damaged(path)
        cut = max(0, *(text.rfind(element) for element in _ELEMENTS))
        yield header + text[:cut] + b"</osm>"
        text = text[cut:] + more
    yield header + text


def _as_utf8(file: BufferedIOBase) -> Callable[[int], bytes]:
    """A function like `file.read`, for XML that an editor may have saved in an encoding that it marks or declares."""
    start = file.read(200)
    file.seek(0)
    declared = _DECLARED_ENCODING.match(start)
    encoding = declared[2].decode() if declared else "utf-8"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    with suppress(LookupError, UnicodeError):
        if codecs.lookup(encoding).name != "utf-8" and start.decode(encoding, "replace").startswith("<"):
            reader = codecs.getreader(encoding)(file, "replace")
            return lambda size: reader.read(size).encode(errors="replace")
    return file.read
