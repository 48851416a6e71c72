"""Reading a whole CSV into columns."""

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from ..arrays import Ints
from .columns import Column
from .decoding import Note
from .header import Header, Layout, find_header
from .packed import Piece, join_pieces, piece_of, split_block
from .quoting import one_line
from .records import RowCursor

#: Given the header, a line number and a row with more cells than names: the cells to keep, or None for none.
Mend = Callable[[Header, int, list[str]], list[str] | None]

_SMALL_BLOCK = 4096  # bytes that plain Python splits sooner than numpy does
_BATCH = 20_000  # rows held as Python lists at a time


@dataclass
class Sheet:
    """The rows of a file that are not blank. A column becomes text only when it is asked for."""

    lines: Ints = field(default_factory=lambda: np.zeros(0, np.int32))  # of each row
    pieces: dict[str, list[Piece]] = field(default_factory=dict)  # by column, for those that the file has
    decimal_comma: bool = False
    prose: Container[str] = ()

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, name: str) -> Column:
        """The named column, or blanks if the file lacks it."""
        if name not in self.pieces:
            return Column([""], np.zeros(len(self), np.int32))
        values, codes = join_pieces(self.pieces[name])
        return Column(list(map(one_line, values)) if name in self.prose else values, codes, self.decimal_comma)

    def rows(self, *names: str) -> Iterator[tuple[int, tuple[str, ...]]]:
        """Each row's line, and its text in the named columns."""
        return zip(self.lines.tolist(), zip(*(self[name].text() for name in names), strict=True), strict=True)


def read_sheet(blocks: Iterator[bytes], layout: Layout, note: Note, mend: Mend) -> Sheet:
    """Read blocks from a `Decoder`. An `InputError` says what is wrong, and leaves naming the file to the caller."""
    records = RowCursor(blocks)
    header = find_header(records, layout, note)
    if header is None:
        return Sheet()
    _keep_scratch_memory()
    lines = [np.zeros(0, np.int32)]
    pieces: dict[str, list[Piece]] = {name: [] for name in header.kept}
    for numbers, columns in _batches(records, header, mend):
        lines.append(numbers)
        for name, piece in zip(pieces, columns, strict=True):
            pieces[name].append(piece)
    return Sheet(np.concatenate(lines), pieces, header.decimal_comma, layout.prose)


def _keep_scratch_memory() -> None:
    """Halve the page faults of a first read, by freeing a large array that is never touched.

    glibc gives freed memory back to the system after each block, until it has seen a larger allocation freed.
    """
    np.empty(16 << 20, np.uint8)


def _batches(records: RowCursor, header: Header, mend: Mend) -> Iterator[tuple[Ints, list[Piece]]]:
    """Line numbers and kept columns, a block at a time: by numpy where the block is regular, else row by row."""
    width, wanted = len(header.names), list(header.kept.values())
    while (block := records.take_block()) is not None:
        filled = block.rstrip(b"\n") + b"\n" if block.endswith(b"\n\n") else block
        is_plain = len(block) > _SMALL_BLOCK and not (records.header and records.header.encode() in block)
        pieces = split_block(filled, header.separator, width, wanted) if is_plain else None
        if pieces is not None:
            count = len(pieces[0].codes)
            yield np.arange(records.line, records.line + count, dtype=np.int32), pieces
            records.line += count + len(block) - len(filled)
            continue
        records.put_back(block)
        rows = _fitted(records.waiting_rows(header.separator, width), header, mend)
        while batch := list(islice(rows, _BATCH)):
            numbers = np.array([line for line, _ in batch], np.int32)
            yield numbers, [piece_of([cells[position] for _, cells in batch]) for position in wanted]


def _fitted(rows: Iterator[tuple[int, list[str]]], header: Header, mend: Mend) -> Iterator[tuple[int, list[str]]]:
    for line, cells in rows:
        fitting = cells if len(cells) == len(header.names) else mend(header, line, cells)
        if fitting is not None:
            yield line, fitting
