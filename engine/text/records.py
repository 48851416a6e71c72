"""Splitting CSV text into rows, forgiving what hand-edited files get wrong."""

import re
from collections import deque
from collections.abc import Iterator
from functools import cache

#: A quoted cell may span this many lines. Past that, its quote is taken for a stray one.
_MOST_LINES_IN_CELL = 50
_FENCE = "```"  # left over from a table that was pasted out of Markdown


class RowCursor:
    """A cursor over blocks of lines. It counts lines as an editor does, and reads no further than it must."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks = blocks
        self._waiting: deque[str] = deque()
        self.line = 1  # the number of the next line
        self.header = ""  # a line to pass over: files that were joined end to end repeat it

    def peek(self, ahead: int) -> str | None:
        """The line that many after the next one, or None past the end."""
        while len(self._waiting) <= ahead:
            block = next(self._blocks, None)
            if block is None:
                return None
            self.put_back(block)
        return self._waiting[ahead]

    def skip(self, count: int) -> None:
        """Pass over lines that were peeked at."""
        for _ in range(count):
            self._waiting.popleft()
        self.line += count

    def take_block(self) -> bytes | None:
        """The next lines, unsplit. The caller either adds their number to `line`, or puts them back."""
        if not self._waiting:
            return next(self._blocks, None)
        block = ("\n".join(self._waiting) + "\n").encode()
        self._waiting.clear()
        return block

    def put_back(self, block: bytes) -> None:
        """Make a block's lines wait to be split."""
        self._waiting.extend(block.decode().split("\n")[:-1])

    def waiting_rows(self, separator: str, width: int) -> Iterator[tuple[int, list[str]]]:
        """The line and the trimmed cells of each row at hand that is not blank, padded to at least `width`.

        A row is longer than `width` only if it has text beyond it.
        """
        while self._waiting:
            line, text = self.line, self._waiting.popleft()
            self.line += 1
            cells, is_open = split_cells(text, separator)
            if is_open:
                cells = self._continued(text, separator, width) or cells
            if any(cells) and text not in (self.header, _FENCE):
                while len(cells) > width and not cells[-1]:
                    cells.pop()
                yield line, cells + [""] * (width - len(cells))

    def _continued(self, text: str, separator: str, width: int) -> list[str] | None:
        """The cells of a row whose open quote closes on a later line. A stray quote must not swallow rows."""
        for ahead in range(_MOST_LINES_IN_CELL):
            more = self.peek(ahead)
            if more is None or (text.count(separator) >= width - 1 > 0 and more.count(separator) >= width - 1):
                break
            text += "\n" + more
            if '"' in more:
                cells, is_open = split_cells(text, separator)
                if not is_open and not any(cells[width:]):
                    self.skip(ahead + 1)
                    return cells
        return None


def split_cells(text: str, separator: str) -> tuple[list[str], bool]:
    """The trimmed cells of a row, and whether one starts with a quote that does not close."""
    if '"' not in text:
        return [cell.strip() for cell in text.split(separator)], False
    cells, is_open = [], False
    for inside, plain in _cell_pattern(separator).findall(text + separator):
        plain = plain.strip()
        is_open |= plain.startswith('"') and plain.count('"') % 2 == 1
        cells.append(plain or inside.replace('""', '"').strip())
    return cells, is_open


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    """A quoted cell, also as the ="007" that keeps a spreadsheet from dropping zeros, or else a plain one."""
    blank, end = "[ ]" if separator == "\t" else "[ \t]", re.escape(separator)
    return re.compile(f'{blank}*+=?"((?:[^"]++|"")*+)"{blank}*+{end}|([^{end}]*+){end}')
