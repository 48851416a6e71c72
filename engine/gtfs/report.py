"""Collecting a feed's faults, one notice for each kind."""

from collections.abc import Container
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Flags, Ints
from ..text import quoted
from ..text.columns import BLANK, INVALID, Column
from ..text.sheet import Sheet
from .model import Notice


@dataclass
class FileReport:
    """The faults of one file. In a message, `{}` stands for the value in the first case."""

    feed: str
    file: str
    notices: dict[str, Notice] = field(default_factory=dict)

    def __call__(self, message: str, line: int | None, example: str = "", count: int = 1) -> None:
        """Record cases of a fault."""
        if known := self.notices.get(message):
            self.notices[message] = replace(known, count=known.count + count)
        else:
            self.notices[message] = Notice(self.feed, self.file, message.replace("{}", quoted(example)), line, count)

    def rows(self, faulty: Flags, lines: Ints, message: str, examples: Column | None = None) -> None:
        """Record a fault of the flagged rows, if there are any."""
        if faulty.any():
            rows = np.flatnonzero(faulty)
            first = rows[lines[rows].argmin()]
            self(message, int(lines[first]), "" if examples is None else examples[first], len(rows))

    def choices(self, sheet: Sheet, name: str, highest: int) -> Ints:
        """A column of the codes from 0 to `highest`. A blank is 0, and so is any other value, which is reported."""
        column = sheet[name]
        codes = column.integers()
        unknown = (codes == INVALID) | (codes > highest)
        self.rows(unknown, sheet.lines, f"The {name} {{}} is unknown, and counts as 0", column)
        codes[unknown | (codes == BLANK)] = 0
        return codes

    def is_new(self, identifier: str, known: Container[str], line: int, column: str) -> bool:
        """Whether a row's id is present and not yet among the known. If not, the row is reported as left out."""
        if not identifier:
            self(f"A row has no {column}, and is left out", line)
        elif identifier in known:
            self(f"The {column} {{}} is used again, and the later row is left out", line, identifier)
        else:
            return True
        return False
