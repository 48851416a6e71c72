"""The fast way through a large, regular CSV: numpy finds the cells, and Python sees each distinct value once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Flags, Integers, Ints, Longs

#: A row for each cell: its UTF-8 bytes in 8-byte words, padded with zeros.
Words = NDArray[np.uint64]
_Bytes = NDArray[np.uint8]

_WIDEST = 128  # bytes in a cell that is packed
_MASKS = np.array([(1 << 8 * length) - 1 for length in range(9)], np.uint64)
_NEWLINE, _SPACE, _QUOTE = b'\n "'
_GOLDEN = 0x9E3779B97F4A7C15
_STEP = 50_000  # values decoded between two chances for another thread to run


class Piece(NamedTuple):
    """One column of one block. Row i holds `values[codes[i]]`."""

    values: Words | list[str]
    codes: Integers


def split_block(block: bytes, separator: str, width: int, wanted: Sequence[int]) -> list[Piece] | None:
    """The wanted columns, if each line is one well-formed row of `width` cells that is not blank. Otherwise None.

    The block comes from a `Decoder`, so it holds no zero byte that could be taken for padding.
    """
    padded = block + bytes(_WIDEST + 8) + b"\n"  # position -1 reads as a line end
    data = np.frombuffer(padded, np.uint8)
    text, mark = data[: len(block)], ord(separator)
    is_newline = text == _NEWLINE
    rows = np.count_nonzero(is_newline)
    ends: Longs | None = np.flatnonzero(is_newline | (text == mark))
    has_quotes = b'"' in block
    if has_quotes and ends is not None:
        ends = _outside_quotes(data, ends, mark)
    if ends is None or len(ends) != rows * width or not is_newline[ends[width - 1 :: width]].all():
        return None
    line_starts = np.append(0, ends[width - 1 : -1 : width] + 1)
    if _has_blank_row(text, line_starts, mark):
        return None
    pieces = []
    for position in wanted:
        start, end = ends[position - 1 :: width] + 1 if position else line_starts, ends[position::width]
        if has_quotes:
            is_quoted = data[start] == _QUOTE
            start, end = start + is_quoted, end - is_quoted
        pieces.append(_piece(padded, start, end - start))
    return pieces


def join_pieces(pieces: Sequence[Piece]) -> tuple[list[str], Ints]:
    """A whole column, as its trimmed values and each row's position among them."""
    packed = [piece.values for piece in pieces if isinstance(piece.values, np.ndarray)]
    values: list[str] = []
    shared = np.zeros(0, np.int32)
    if packed:
        widest = max(words.shape[1] for words in packed)
        words, shared = _distinct(np.concatenate([_widened(words, widest) for words in packed]))
        cells = words.astype("<u8", copy=False).view(f"S{8 * widest}").ravel()
        for start in range(0, len(cells), _STEP):
            values += _decoded(cells[start : start + _STEP].tolist())
    rest = codes = np.empty(sum(len(piece.codes) for piece in pieces), np.int32)
    for piece in pieces:
        part, rest = np.split(rest, [len(piece.codes)])
        if isinstance(piece.values, np.ndarray):
            part[:] = shared.take(piece.codes)
            shared = shared[len(piece.values) :]
        else:
            part[:] = piece.codes + len(values)
            values += piece.values
    return values, codes


def piece_of(cells: Sequence[str]) -> Piece:
    """A piece from cells that are already text."""
    positions: dict[str, int] = {}
    codes = [positions.setdefault(cell, len(positions)) for cell in cells]
    return Piece(list(positions), np.array(codes, np.int32))


def _outside_quotes(data: _Bytes, ends: Longs, separator: int) -> Longs | None:
    """The cell ends that no quotes enclose, or None if a quote stands where it should not."""
    quotes = np.flatnonzero(data == _QUOTE)
    beside = np.concatenate([data[quotes[0::2] - 1], data[quotes[1::2] + 1]])
    if len(quotes) % 2 or not ((beside == separator) | (beside == _NEWLINE) | (beside == _QUOTE)).all():
        return None
    outside: Longs = ends[np.searchsorted(quotes, ends) & 1 == 0]
    return outside


def _has_blank_row(text: _Bytes, line_starts: Longs, separator: int) -> bool:
    def is_content(letters: _Bytes) -> Flags:
        content: Flags = (letters > _SPACE) & (letters != separator) & (letters != _QUOTE)
        return content

    return not (is_content(text[line_starts]).all() or np.logical_or.reduceat(is_content(text), line_starts).all())


def _piece(padded: bytes, start: Longs, length: Longs) -> Piece:
    longest = int(length.max())
    if longest > _WIDEST:
        bounds = zip(start.tolist(), (start + length).tolist(), strict=True)
        return piece_of(_decoded([padded[first:end] for first, end in bounds]))
    word_at = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))
    words = np.empty((len(start), max(1, -(-longest // 8))), np.uint64)
    for column in range(words.shape[1]):
        words[:, column] = word_at[start + 8 * column] & _MASKS.take(length - 8 * column, mode="clip")
    words, codes = _distinct(words)
    return Piece(words, codes.astype(np.min_scalar_type(len(words))))


def _decoded(cells: list[bytes]) -> list[str]:
    return list(map(str.strip, b"\n".join(cells).decode().replace('""', '"').split("\n")))


def _widened(words: Words, width: int) -> Words:
    return words if words.shape[1] == width else np.pad(words, ((0, 0), (0, width - words.shape[1])))


def _distinct(words: Words) -> tuple[Words, Ints]:
    """The distinct rows, and each row's position among them. Hashing is several times quicker than a sort.

    Rows that hash to one slot elect one of themselves. Those that differ from it try again with another hash.
    """
    if (words[-1] == words[0]).all() and (words == words[0]).all():
        return words[:1].copy(), np.zeros(len(words), np.int32)
    leader = everyone = waiting = np.arange(len(words))
    columns, factor = list(words.T), _GOLDEN
    while len(waiting):
        bits = len(waiting).bit_length() + 1
        hashed = columns[0] * np.uint64(factor)
        for column in columns[1:]:
            hashed = ((hashed >> np.uint64(29)) ^ hashed ^ column) * np.uint64(factor)
        slots = (hashed >> np.uint64(64 - bits)).view(np.int64)
        table = np.empty(1 << bits, np.int32)
        table[slots] = everyone[: len(waiting)]
        elected = table.take(slots).astype(np.intp)
        if waiting is everyone:
            leader = elected
        else:
            leader[waiting] = waiting[elected]
        differs = np.flatnonzero(np.logical_or.reduce([column.take(elected) != column for column in columns]))
        waiting, columns = waiting[differs], [column[differs] for column in columns]
        factor = factor * _GOLDEN % (1 << 64)
    leaders = np.flatnonzero(leader == everyone)
    position = np.empty(len(words), np.int32)
    position[leaders] = everyone[: len(leaders)]
    return words.take(leaders, axis=0), position.take(leader)
