"""Keeps what lies in the vicinity, a batch at a time, so that memory follows what is kept.

The first pass keeps the nodes in the vicinity, the ways that have one of them, and the multipolygons that have one of
those ways. Two shorter passes then fetch the rest of each, so that a long bridge or a large lake is whole.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import osmium
from osmium.osm import NODE, RELATION, WAY, osm_entity_bits

from ...arrays import Flags, Integers, Longs, offsets, ranges
from ...errors import InputError
from ...kernel import Records
from ..vicinity import Bounds, Vicinity, distinct, positions_in
from .batches import ExtractBatch, batches, damaged
from .clipping import Clipping, Linked
from .street_relations import with_streets
from .unpacking import LOCATION, OsmObjects, Unpacked, Unpacker, degrees_of, member_key, scratch_folder

#: Coastlines are kept this many metres beyond the vicinity, so that the sea does not end at the edge of town.
SEA_MARGIN = 30_000
#: The share of the work that is done when the first, second and third pass end.
_SIFTED, _WAYS_FETCHED, _NODES_FETCHED = 0.75, 0.8, 1.0
#: So many batches of the first pass stay in memory, so that a small extract is decoded only once.
_MOST_REMEMBERED = 12

#: Areas that are not drawn, and whose outlines may run for hundreds of kilometres.
_VAST = re.compile(rb"\b(natural=(bay|strait|peninsula|mountain_range)|place=(sea|ocean|region|archipelago))\b")
#: Areas that may reach from near a stop to outside the vicinity, as a building does not.
_LANDSCAPE = re.compile(rb"\b(natural|water|waterway|landuse|leisure|aeroway)=")
_COASTLINE = b"natural=coastline"
_NO_IDS = np.zeros(0, np.int64)


class _IdRanges(NamedTuple):
    """The ids in one batch, by which later passes skip it."""

    nodes: range
    ways: range
    relations: range


class _Kept:
    """The objects of one kind that are kept so far. One that is in several extracts may be here several times."""

    def __init__(self) -> None:
        self._lots = [OsmObjects(_NO_IDS, [], np.zeros(0, np.int32), _NO_IDS)]
        self._ids: Longs | None = None

    def add(self, objects: OsmObjects, wanted: Flags) -> None:
        if wanted.any():
            tags = list(compress(objects.tags, wanted.tolist()))
            parts = objects.parts[np.repeat(wanted, objects.counts)]
            self._lots.append(OsmObjects(objects.ids[wanted], tags, objects.counts[wanted], parts))
            self._ids = None

    def ids(self) -> Longs:
        """Sorted."""
        if self._ids is None:
            self._ids = np.sort(np.concatenate([lot.ids for lot in self._lots]))
        return self._ids

    def merged(self) -> OsmObjects:
        """Each object once, by id. Of its copies it is the longest, since some tools trim ways at the border."""
        all_ids, all_tags, all_counts, all_parts = zip(*self._lots, strict=True)
        ids, counts, parts = np.concatenate(all_ids), np.concatenate(all_counts), np.concatenate(all_parts)
        tags = [line for lines in all_tags for line in lines]
        order = np.lexsort((-counts, ids))
        order = order[np.diff(ids[order], prepend=-1) != 0]
        parts = parts[ranges(offsets(counts)[order], counts[order])]
        self._lots = [OsmObjects(ids[order], [tags[each] for each in order.tolist()], counts[order], parts)]
        return self._lots[0]


def clip(paths: Sequence[Path], vicinity: Vicinity, report: Callable[[float], None]) -> Clipping:
    """Read the extracts. `report` is given the share that is done, after each batch."""
    try:
        with (
            scratch_folder() as folder,
            closing(Unpacker(Path(folder))) as unpacker,
        ):
            return _Sieve(paths, vicinity, unpacker, report).clipping()
    except OSError as error:
        raise InputError(f"Cannot read {paths[0].name} without a temporary folder: {error.strerror}.") from error


class _Sieve:
    def __init__(
        self, paths: Sequence[Path], vicinity: Vicinity, unpacker: Unpacker, report: Callable[[float], None]
    ) -> None:
        self._paths, self._vicinity, self._unpacker, self._report = paths, vicinity, unpacker, report
        sizes = np.array([0, *(path.stat().st_size for path in paths)])
        self._file_shares = np.cumsum(sizes) / max(1, sizes.sum())
        self._ranges: dict[Path, list[_IdRanges]] = {path: [] for path in paths}
        self._remembered: dict[tuple[Path, int], Unpacked] = {}
        self._locations = [np.zeros(0, LOCATION)]
        self._node_ids: Longs | None = None
        self._tagged_nodes, self._ways, self._multipolygons, self._coasts = _Kept(), _Kept(), _Kept(), _Kept()
        self._street_relations = _Kept()

    def clipping(self) -> Clipping:
        bounds = [self._sift(path) for path in self._paths]
        multipolygons = self._multipolygons.merged()
        is_large = np.array([bool(_LANDSCAPE.search(line)) for line in multipolygons.tags], bool)
        self._fetch_ways(_missing(self._ways.ids(), multipolygons.parts[np.repeat(is_large, multipolygons.counts)]))
        coasts = self._coasts.merged()
        self._fetch_nodes(*(_missing(self._known_nodes(), ways.parts) for ways in (self._ways.merged(), coasts)))
        self._ways.add(coasts, _any_part_in(coasts, self._known_nodes()))
        ways, named = self._ways.merged(), self._tagged_nodes.merged()
        named, ways, multipolygons = with_streets(self._street_relations.merged(), named, ways, multipolygons)
        locations = np.concatenate(self._locations)
        node_ids, firsts = np.unique(locations["id"], return_index=True)
        return Clipping(
            *degrees_of(locations[firsts]),
            Linked(named.tags, np.arange(len(named.ids) + 1, dtype=np.int32), positions_in(node_ids, named.ids)),
            Linked(ways.tags, offsets(ways.counts), positions_in(node_ids, ways.parts)),
            Linked(multipolygons.tags, offsets(multipolygons.counts), positions_in(ways.ids, multipolygons.parts)),
            bounds,
        )

    def _sift(self, path: Path) -> Bounds | None:
        """The first pass over one extract. Returns the bounds in its header."""
        seen, near, bounds, somewhere = self._ranges[path], 0, None, None
        for batch in self._read(path, NODE | WAY | RELATION, (0, _SIFTED)):
            bounds, somewhere = batch.bounds, batch.locations[:1].copy() if len(batch.locations) else somewhere
            relations = np.append(batch.multipolygons.ids, batch.street_relations.ids)
            seen.append(_IdRanges(*map(_id_range, (batch.locations["id"], batch.ways.ids, relations))))
            inside = batch.locations[self._vicinity.holds(*degrees_of(batch.locations))]
            near += len(inside)
            self._keep_nodes(inside)
            self._tagged_nodes.add(batch.tagged_nodes, positions_in(np.sort(inside["id"]), batch.tagged_nodes.ids) >= 0)
            self._sift_ways(batch.ways)
            self._sift_relations(batch.multipolygons, batch.street_relations)
        if somewhere is None:
            raise InputError(f"{path.name} has no map data in it.")
        if not near:
            lat, lon = (float(each[0]) for each in degrees_of(somewhere))
            raise InputError(f"{path.name} is a map of somewhere else, near {lat:.1f}, {lon:.1f}: no stop is in it.")
        kinds = [kind for batch_ranges in seen for kind, ids in enumerate(batch_ranges) if ids]
        if kinds != sorted(kinds):  # as in Overpass's files, where an object comes before its parts
            for batch in self._read(path, WAY, (_SIFTED, _SIFTED), lambda ids: bool(ids.ways)):
                self._sift_ways(batch.ways)
            for batch in self._read(path, RELATION, (_SIFTED, _SIFTED), lambda ids: bool(ids.relations)):
                self._sift_relations(batch.multipolygons, batch.street_relations)
        return bounds

    def _sift_ways(self, ways: OsmObjects) -> None:
        if len(ways.ids):
            self._ways.add(ways, _any_part_in(ways, self._known_nodes()))
        if _COASTLINE in b",".join(ways.tags):
            self._coasts.add(ways, np.array([line.find(_COASTLINE) >= 0 for line in ways.tags]))

    def _sift_relations(self, multipolygons: OsmObjects, streets: OsmObjects) -> None:
        if len(streets.ids):
            kept = np.append(member_key(b"n", self._tagged_nodes.ids()), member_key(b"w", self._ways.ids()))
            self._street_relations.add(streets, _any_part_in(streets, np.sort(kept)))
        if len(multipolygons.ids):
            is_local = np.array([not _VAST.search(line) for line in multipolygons.tags])
            self._multipolygons.add(multipolygons, is_local & _any_part_in(multipolygons, self._ways.ids()))

    def _fetch_ways(self, wanted: Longs) -> None:
        for path in self._paths:
            for batch in self._read(path, WAY, (_SIFTED, _WAYS_FETCHED), lambda ids: _any_within(wanted, ids.ways)):
                self._ways.add(batch.ways, positions_in(wanted, batch.ways.ids) >= 0)

    def _fetch_nodes(self, of_ways: Longs, of_coasts: Longs) -> None:
        wanted, sea = distinct(np.append(of_ways, of_coasts)), self._vicinity.bounds.widened(SEA_MARGIN)
        shares = (_WAYS_FETCHED, _NODES_FETCHED)
        for path in self._paths:
            for batch in self._read(path, NODE, shares, lambda ids: _any_within(wanted, ids.nodes)):
                found = batch.locations[positions_in(wanted, batch.locations["id"]) >= 0]
                lat, lon = degrees_of(found)
                is_valid = (np.abs(lat) <= 90) & (np.abs(lon) <= 180)
                self._keep_nodes(found[is_valid & (sea.holds(lat, lon) | (positions_in(of_ways, found["id"]) >= 0))])

    def _keep_nodes(self, locations: Records) -> None:
        if len(locations):
            self._locations.append(locations)
            self._node_ids = None

    def _known_nodes(self) -> Longs:
        if self._node_ids is None:
            self._node_ids = np.sort(np.concatenate([each["id"] for each in self._locations]))
        return self._node_ids

    def _read(
        self,
        path: Path,
        kinds: osm_entity_bits,
        shares: tuple[float, float],
        is_needed: Callable[[_IdRanges], bool] | None = None,
    ) -> Iterator[Unpacked]:
        """The batches that are needed. A pass over all the extracts takes the work from one share to the other."""
        needed = None if is_needed is None else {n for n, ids in enumerate(self._ranges[path]) if is_needed(ids)}
        if needed is not None and not needed:
            return
        position = self._paths.index(path)
        start, end = np.interp(self._file_shares[position : position + 2], (0, 1), shares)
        for number, batch in enumerate(batches(path)):
            if needed is None or number in needed:
                yield self._unpack(path, number, batch, kinds)
            elif number > max(needed):
                return
            self._report(float(start + (end - start) * batch.share))

    def _unpack(self, path: Path, number: int, batch: ExtractBatch, kinds: osm_entity_bits) -> Unpacked:
        if (unpacked := self._remembered.get((path, number))) is None:
            try:
                unpacked = self._unpacker.unpack(batch, kinds)
            except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
                raise damaged(path) from error
            if len(self._remembered) < _MOST_REMEMBERED:
                self._remembered[path, number] = unpacked
        return unpacked


def _missing(known: Longs, ids: Longs) -> Longs:
    ids = distinct(ids)
    return ids[positions_in(known, ids) < 0]


def _id_range(ids: Integers) -> range:
    return range(int(ids.min()), int(ids.max()) + 1) if len(ids) else range(0)


def _any_within(wanted: Longs, ids: range) -> bool:
    return bool(ids) and bool(np.searchsorted(wanted, ids[0]) < np.searchsorted(wanted, ids[-1], "right"))


def _any_part_in(objects: OsmObjects, ids: Longs) -> Flags:
    hits = offsets((positions_in(ids, objects.parts) >= 0).astype(np.int32))
    return np.diff(hits[offsets(objects.counts)]) > 0
