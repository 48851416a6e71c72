"""Rows of CSV that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Iterable

_FORMULA_STARTS = ("=", "+", "-", "@")


def _cell(value: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running text as a formula. Numbers stay numbers."""
    if isinstance(value, str) and (value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r"))):
        return f"'{value}"
    return value


def csv_line(cells: Iterable[object]) -> str:
    """One row, without its line ending."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerow(map(_cell, cells))
    return text.getvalue().removesuffix("\r\n")
