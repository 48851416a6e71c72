"""shapes.txt, which is large and only for drawing, so it is parsed when a shape is first asked for."""

import threading
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, offsets
from ..errors import InputError
from ..text.decoding import Decoder
from ..text.sheet import Sheet, read_sheet
from .layouts import LAYOUTS
from .stops import usable_positions

NO_POINTS: Floats = np.zeros((0, 2))


@dataclass(eq=False, repr=False)
class LazyShapes:
    """One feed's shapes, from bytes taken when the feed was read. Any thread may call it.

    A bad point is skipped and a bad file gives no shapes, without a notice: a ride is then drawn stop to stop.
    """

    _ids: list[str]
    _chunks: list[bytes]  # until they are parsed
    _decoder: Decoder

    def __post_init__(self) -> None:
        self._lock = threading.Lock()
        self._parsed: tuple[Floats, Ints] | None = None

    def __call__(self, shape: int) -> Floats:
        """The (lat, lon) rows of the shape with this position among the ids."""
        if not 0 <= shape < len(self._ids):
            return NO_POINTS
        with self._lock:
            if self._parsed is None:
                self._parsed = self._parse()
                self._chunks = []
        points, first = self._parsed
        return points[first[shape] : first[shape + 1]]

    def _parse(self) -> tuple[Floats, Ints]:
        try:
            sheet = read_sheet(self._decoder.blocks(self._chunks, _ignore), LAYOUTS["shapes"], _ignore, _ignore)
        except InputError:
            sheet = Sheet()
        shape = sheet["shape_id"].positions({key: position for position, key in enumerate(self._ids)})
        sequence = sheet["shape_pt_sequence"].integers()
        lat, lon = usable_positions(sheet["shape_pt_lat"].floats(), sheet["shape_pt_lon"].floats())
        rows = np.flatnonzero((shape >= 0) & (sequence >= 0) & ~np.isnan(lat))
        rows = rows[np.argsort(shape[rows].astype(np.int64) << 32 | sequence[rows], kind="stable")]
        points = np.column_stack([lat[rows], lon[rows]])
        points.flags.writeable = False
        return points, offsets(np.bincount(shape[rows], minlength=len(self._ids)))


@dataclass(frozen=True, eq=False)
class JoinedShapes:
    """The shapes of several feeds, numbered through."""

    parts: list[Callable[[int], Floats]]
    starts: list[int]  # the number of each part's first shape

    def __call__(self, shape: int) -> Floats:
        """The (lat, lon) rows of the shape with this number."""
        part = max(0, bisect_right(self.starts, shape) - 1)
        return self.parts[part](shape - self.starts[part])


def _ignore(*_: object, **__: object) -> None:
    """Take a fault or an overlong row, and do nothing with it."""
