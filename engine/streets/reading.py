"""Opens extracts: from the cache if they were read before for the same stops."""

import hashlib
import os
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ..arraycache import Arrays, pack_texts, unpack_texts
from ..arrays import Longs
from ..collection import no_collection
from ..errors import InputError
from ..progress import Progress, Stage
from . import store
from .basemap.building import build_basemap
from .basemap.model import Basemap
from .names.building import build_names
from .names.model import Names, unpack_names
from .osm.batches import opened
from .osm.sieve import clip
from .vehicles import VehicleRouter, pack_vehicle_ways
from .vicinity import CELLS_PER_DEGREE, WORLD, Vicinity, cell_keys
from .walking.access import WayLabel
from .walking.building import build_graph
from .walking.graph import EDGE, LINK, StreetGraph

_STAGE = Stage.READING_STREETS()
#: The share of the work that is done once the files are hashed and clipped, and once the names and the map are made.
_HASHED, _CLIPPED, _NAMED, _DRAWN = 0.03, 0.7, 0.8, 0.88


class Streets:
    """What is kept of some extracts. It never changes, and any thread may use it."""

    def __init__(self, paths: Sequence[Path], digest: str, arrays: Arrays) -> None:
        self.paths = tuple(paths)
        #: The same for the same extracts and stops, and different if anything that is kept could be.
        self.digest = digest
        graph = StreetGraph(*(arrays[name] for name in StreetGraph._fields))
        # The cache forgets that these records are aligned, and numba would compile each kernel again for that.
        self.graph = graph._replace(links=graph.links.view(LINK), edges=graph.edges.view(EDGE))
        self._arrays = arrays

    @cached_property
    def names(self) -> Names:
        """Addresses, streets, districts and landmarks. They are decoded on first use."""
        return unpack_names(self._arrays)

    @cached_property
    def way_labels(self) -> list[WayLabel]:
        """What directions say of the graph's edges."""
        return list(map(WayLabel._make, unpack_texts(self._arrays["way_labels"])))

    @cached_property
    def vehicles(self) -> VehicleRouter:
        """The roads and rails. They are linked on first use."""
        return VehicleRouter(self._arrays)

    @cached_property
    def basemap(self) -> Basemap:
        """The shapes to draw. They are decoded on first use."""
        return Basemap.unpacked(self._arrays)


def read_streets(
    paths: Iterable[str | os.PathLike[str]], lat: ArrayLike, lon: ArrayLike, progress: Progress | None = None
) -> Streets:
    """Read what lies near the stops at `lat` and `lon`, which may hold NaN. Raises `InputError` or `Cancelled`."""
    progress, files = progress or Progress(), [Path(path) for path in paths]
    if not files:
        raise InputError("No OpenStreetMap extract was given.")
    lat, lon = np.asarray(lat, np.float64), np.asarray(lon, np.float64)
    placed = WORLD.holds(lat, lon)
    stop_cells = np.unique(cell_keys(lat[placed], lon[placed], CELLS_PER_DEGREE))
    # Neither the order of the files nor a second copy of one makes a difference.
    by_content = dict(sorted(_hash_files(files, progress).items()))
    if not len(stop_cells):
        raise InputError(f"{files[0].name} cannot be used, because no stop has a position.")
    identity = b"%d %b %b" % (store.CACHE.version, b"".join(by_content), stop_cells.tobytes())
    digest = hashlib.sha256(identity).hexdigest()[:32]
    if (arrays := store.CACHE.load(digest)) is None:
        with no_collection():
            arrays = _read(list(by_content.values()), stop_cells, progress)
        store.CACHE.save(digest, arrays)
    progress.report(_STAGE, 1.0)
    return Streets(files, digest, arrays)


def _hash_files(paths: Sequence[Path], progress: Progress) -> dict[bytes, Path]:
    by_content: dict[bytes, Path] = {}
    for number, path in enumerate(paths):
        with opened(path) as file:
            digest, size = hashlib.sha256(), os.fstat(file.fileno()).st_size
            while block := file.read(1 << 22):
                digest.update(block)
                progress.report(_STAGE, _HASHED * (number + file.tell() / max(size, file.tell())) / len(paths))
        by_content.setdefault(digest.digest(), path)
    return by_content


def _read(paths: Sequence[Path], stop_cells: Longs, progress: Progress) -> Arrays:
    vicinity, done = Vicinity(stop_cells), 0.0

    def report(share: float) -> None:
        nonlocal done
        done = max(done, share)
        progress.report(_STAGE, _HASHED + (_CLIPPED - _HASHED) * done)

    clipping = clip(paths, vicinity, report)
    report(1.0)
    named, frontages = build_names(clipping, progress.check)
    progress.report(_STAGE, _NAMED)
    basemap = build_basemap(clipping, vicinity, progress.check)
    progress.report(_STAGE, _DRAWN)
    if (built := build_graph(clipping, vicinity, basemap, frontages)) is None:
        names = " and ".join(path.name for path in paths)
        raise InputError(f"There are no walkable streets near the stops in {names}.")
    walking = {**built[0]._asdict(), "way_labels": pack_texts(built[1])}
    return {**walking, **named, **basemap.packed(), **pack_vehicle_ways(clipping)}
