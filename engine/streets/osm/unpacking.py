"""Has osmium decode a batch, and takes the result in bulk.

Handing an object to Python costs several microseconds, which is many minutes for a state, and osmium's own filter by
id takes 1.5 GB for today's ids. So osmium writes to two scratch files that can be read whole: node positions as its
array of (id, x, y), and all else in its line format, OPL (https://osmcode.org/opl-file-format/).
"""

import errno
import os
import re
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import osmium
from osmium.osm import NODE, RELATION, osm_entity_bits

from ...arrays import Floats, Ints, Longs
from ...kernel import Records
from ..vicinity import Bounds
from .batches import ExtractBatch

#: A node, with its longitude and latitude in ten-millionths of a degree.
LOCATION = np.dtype([("id", np.int64), ("x", np.int32), ("y", np.int32)])

Tags = dict[str, str]

#: The keys of the nodes that are kept with their tags: places, addresses, and what may stop a walker.
_NODE_KEYS = ("name", "amenity", "shop", "addr:housenumber", "entrance", "barrier", "kerb", "highway", "door")
_MULTIPOLYGON = re.compile(rb"[T,]type=multipolygon[, ]")
_MEMBER_WAY, _MEMBER = re.compile(rb"(?:^M|,)w(\d+)@"), re.compile(rb"(?:^M|,)([nwr])(\d+)@")
_MOST_DESCRIPTORS = 4096
_ESCAPE = re.compile("%([0-9a-f]+)%")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


class OsmObjects(NamedTuple):
    """Nodes, ways or relations. Object i has the next `counts[i]` of `parts`: a way's nodes, or a relation's ways."""

    ids: Longs
    tags: Sequence[bytes]  # for `parse_tags`
    counts: Ints
    parts: Longs


class Unpacked(NamedTuple):
    """What a batch holds."""

    bounds: Bounds | None  # of the whole extract, if its header has them
    locations: Records
    tagged_nodes: OsmObjects
    ways: OsmObjects
    multipolygons: OsmObjects
    street_relations: OsmObjects  # they tie houses to a street. Each part is a `member_key`


def member_key(kind: bytes, ids: Any) -> Any:
    """One number for the id of a node, a way or a relation, whose `kind` is its first letter."""
    return 3 * ids + b"nwr".index(kind)


def scratch_folder() -> tempfile.TemporaryDirectory[str]:
    """A new folder for an `Unpacker`: in the temporary folder or, if osmium would misread that name, in the system's.

    osmium takes files only by name. It cuts a name at a comma, and on Windows reads it in the local code page.
    """
    of_windows = [os.environ.get("PROGRAMDATA"), os.environ.get("PUBLIC")]
    for parent in (tempfile.gettempdir(), *(of_windows if os.name == "nt" else ("/tmp", "/var/tmp"))):
        if parent and parent.isascii() and "," not in parent:
            with suppress(OSError):
                return tempfile.TemporaryDirectory(prefix="farewise-", dir=parent, ignore_cleanup_errors=True)
    raise OSError(errno.ENOENT, "none can be written whose path is ASCII with no comma")


class Unpacker:
    """Decodes one batch after another. Close it before its folder is removed."""

    def __init__(self, folder: Path) -> None:
        self._locations, self._lines = folder / "locations", folder / "objects.opl"
        self._table = osmium.index.create_map(f"sparse_file_array,{self._locations}")
        self._threads = osmium.io.ThreadPool(min(4, os.cpu_count() or 1))
        self._filters = (
            osmium.filter.KeyFilter(*_NODE_KEYS),
            osmium.filter.TagFilter(("type", "multipolygon"), ("type", "associatedStreet"), ("type", "street")),
        )
        self._filters[0].enable_for(NODE)
        self._filters[1].enable_for(RELATION)

    def close(self) -> None:
        """Let go of the scratch files."""
        del self._table
        # osmium never closes the table's file, and Windows removes no file that is open.
        own = self._locations.stat()
        for descriptor in range(_MOST_DESCRIPTORS if own.st_ino else 0):
            with suppress(OSError):
                if os.path.samestat(os.fstat(descriptor), own):
                    os.close(descriptor)
                    break

    def unpack(self, batch: ExtractBatch, kinds: osm_entity_bits) -> Unpacked:
        """The objects of these kinds. osmium raises `RuntimeError` or `ValueError` for data that is not sound."""
        self._table.clear()
        locator = osmium.NodeLocationsForWays(self._table)
        locator.apply_nodes_to_ways = False
        target = osmium.io.File(self._lines, "opl,add_metadata=false")
        source = osmium.io.FileBuffer(batch.content, batch.format)
        with (
            osmium.io.Reader(source, kinds, thread_pool=self._threads) as reader,
            osmium.SimpleWriter(target, overwrite=True, thread_pool=self._threads) as writer,
        ):
            box = reader.header().box()
            osmium.apply(reader, locator, *self._filters, writer)
        low, high = box.bottom_left, box.top_right
        lines: dict[str, list[bytes]] = {"n": [], "w": [], "r": []}
        for letter, of_one_kind in groupby(self._lines.read_bytes().splitlines(), itemgetter(0)):
            lines[chr(letter)] += of_one_kind
        return Unpacked(
            Bounds(low.lon, low.lat, high.lon, high.lat) if box.valid() and box.size() > 0 else None,
            np.fromfile(self._locations, LOCATION, self._table.used_memory() // LOCATION.itemsize),
            _nodes(lines["n"]),
            _ways([line for line in lines["w"] if not line.endswith(b" N")]),  # those with nodes
            _multipolygons([line for line in lines["r"] if _MULTIPOLYGON.search(line)]),
            _street_relations([line for line in lines["r"] if not _MULTIPOLYGON.search(line)]),
        )


def degrees_of(locations: Records) -> tuple[Floats, Floats]:
    """Latitudes and longitudes."""
    return locations["y"] / 1e7, locations["x"] / 1e7


def parse_tags(line: bytes) -> Tags:
    """An object's tags."""
    text = line.decode(errors="replace").replace("=", ",")
    spaced = text.replace("%20%", " ")  # most have no other escape
    words = iter(map(unescaped, text.split(",")) if "%" in spaced else spaced.split(","))
    return dict(zip(words, words, strict=False))


def unescaped(value: str) -> str:
    """A key or a value as plain text, with no control characters."""
    if "%" not in (spaced := value.replace("%20%", " ")):
        return spaced
    return _UNPRINTABLE.sub(" ", _ESCAPE.sub(lambda code: chr(min(int(code[1], 16), 0x10FFFF)), value))


def _numbers(texts: Sequence[bytes]) -> Longs:
    return np.fromstring(b",".join(texts).translate(None, b"Nnwr"), np.int64, sep=",")


def _fields(lines: list[bytes], count: int) -> list[list[bytes]]:
    """The first three columns of lines of one kind, which have `count` fields: "w7 Tname=A Nn1,n2" has three."""
    text = b" ".join(lines)
    fields = text.replace(b" T", b" ").split(b" ") if text else []
    return [fields[column::count] for column in range(3)]


def _nodes(lines: list[bytes]) -> OsmObjects:
    ids, tags, _ = _fields(lines, 4)
    return OsmObjects(_numbers(ids), tags, np.zeros(len(ids), np.int32), np.zeros(0, np.int64))


def _ways(lines: list[bytes]) -> OsmObjects:
    ids, tags, nodes = _fields(lines, 3)
    return OsmObjects(_numbers(ids), tags, np.array([each.count(b"n") for each in nodes], np.int32), _numbers(nodes))


def _multipolygons(lines: list[bytes]) -> OsmObjects:
    ids, tags, members = _fields(lines, 3)
    ways = [_MEMBER_WAY.findall(each) for each in members]
    counts = np.array([len(each) for each in ways], np.int32)
    return OsmObjects(_numbers(ids), tags, counts, _numbers([way for each in ways for way in each]))


def _street_relations(lines: list[bytes]) -> OsmObjects:
    ids, tags, members = _fields(lines, 3)
    keys = [[member_key(kind, int(number)) for kind, number in _MEMBER.findall(each)] for each in members]
    counts = np.array([len(each) for each in keys], np.int32)
    return OsmObjects(_numbers(ids), tags, counts, np.array([key for each in keys for key in each], np.int64))
