"""A column of text, and its values as numbers, times or references."""

import contextlib
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import INFINITY, Flags, Floats, Ints
from ..errors import InputError
from .amounts import parse_amount
from .quoting import normalized
from .times import clock_seconds

#: What a cell gives as a whole number or a time where it is empty, and where it is not one.
BLANK, INVALID = -1, -2

_TRUTHS = {"true": 1, "yes": 1, "false": 0, "no": 0}
_GROUPED = re.compile(r"\d{1,3}([,.' ]\d{3})+([.,]\d+)?")
_STEP = 50_000  # values converted between two chances for another thread to run
_FEW = 100  # values that a plain loop converts sooner than numpy does


@dataclass(frozen=True)
class Column:
    """Row i holds `values[codes[i]]`, so a value is converted once however often it occurs. Values may repeat."""

    values: list[str]
    codes: Ints
    decimal_comma: bool = False

    def __getitem__(self, row: int | np.integer) -> str:
        return self.values[int(self.codes[row])]

    def text(self) -> list[str]:
        """Each row's text."""
        cells: list[str] = []
        for start in range(0, len(self.codes), _STEP):
            cells += [self.values[code] for code in self.codes[start : start + _STEP].tolist()]
        return cells

    def map(self, convert: Callable[[str], int]) -> Ints:
        """A function of each row's text."""
        return np.fromiter((convert(value) for value in self.values), np.int32, len(self.values))[self.codes]

    def is_blank(self) -> Flags:
        """Which rows are empty."""
        return ~self.map(bool).astype(np.bool_)

    def positions(self, known: Mapping[str, int]) -> Ints:
        """What each row's id stands for: `BLANK` where it is empty and `INVALID` where it is unknown."""
        return self.map(lambda value: known.get(value, INVALID) if value else BLANK)

    def integers(self) -> Ints:
        """Whole numbers from 0 to `INFINITY`, or `BLANK` or `INVALID`."""
        return self.map(lambda value: whole_number(value, self.decimal_comma))

    def floats(self) -> Floats:
        """Measures such as degrees, with either decimal mark. NaN where there is no finite number."""
        return np.fromiter((_float(value) for value in self.values), np.float64, len(self.values))[self.codes]

    def lengths(self) -> Floats:
        """Like `floats`, for measures that may run into thousands and be written in groups, as `1,250.5` is."""
        measures = (_length(value, self.decimal_comma) for value in self.values)
        return np.fromiter(measures, np.float64, len(self.values))[self.codes]

    def times(self) -> Ints:
        """Seconds from clock times, or `BLANK` or `INVALID`."""
        seconds = np.full(len(self.values), INVALID, np.int32)
        if len(self.values) > _FEW:
            for start in range(0, len(seconds), _STEP):
                seconds[start : start + _STEP] = _plain_times(self.values[start : start + _STEP])
        for position in np.flatnonzero(seconds == INVALID):
            seconds[position] = time_seconds(self.values[position])
        return seconds[self.codes]


def whole_number(text: str, decimal_comma: bool = False) -> int:
    """A cell as a number from 0 to `INFINITY`, also as spreadsheets write one (`3.0`, `TRUE`); or why it is not."""
    if text.isascii() and text.isdigit() and len(text) < 10:
        return int(text)
    if not text:
        return BLANK
    with contextlib.suppress(InputError):
        number = parse_amount(text, decimal_comma=decimal_comma)
        return int(number) if 0 <= number <= INFINITY and number == int(number) else INVALID
    return _TRUTHS.get(text.lower(), INVALID)


def time_seconds(text: str) -> int:
    """A cell as seconds of a clock time, or `BLANK` or `INVALID`."""
    seconds = clock_seconds(text) if text else BLANK
    return INVALID if seconds is None or seconds > INFINITY else seconds


def _float(text: str) -> float:
    try:
        number = float((text if text.isascii() else normalized(text)).replace(",", ".").replace("_", "?"))
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan


def _length(text: str, decimal_comma: bool) -> float:
    if not _GROUPED.fullmatch(normalized(text)):
        return _float(text)
    try:
        return float(parse_amount(text, decimal_comma=decimal_comma))
    except InputError:
        return math.nan


def _plain_times(values: list[str]) -> Ints:
    """Seconds of those values that are H:MM:SS or HH:MM:SS, and `INVALID` for the rest."""
    points = np.array(values, "U9").view(np.uint32).reshape(-1, 9)
    letters = np.ascontiguousarray(np.minimum(points, 127, out=points).astype(np.int8).T) - ord("0")
    colon, end = ord(":") - ord("0"), -ord("0")
    is_short = letters[1] == colon
    clock = np.where(is_short, np.vstack([np.zeros_like(letters[0]), letters[:8]]), letters)
    digits = clock[[0, 1, 3, 4, 6, 7]]
    is_plain = (clock[2] == colon) & (clock[5] == colon) & (clock[8] == end)
    is_plain &= ((digits >= 0) & (digits <= np.array([[9], [9], [5], [9], [5], [9]]))).all(axis=0)
    seconds = np.array([36_000, 3600, 600, 60, 10, 1], np.int32) @ digits
    return np.where(is_plain, seconds, INVALID).astype(np.int32)
